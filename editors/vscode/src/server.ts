// The server as the extension ships it: one file, with its dependencies inside.

import { serveOverStdio } from "../../../src/host/language-server.ts";
import { loadBundledEngine } from "../../../src/sandbox/bundled.ts";

serveOverStdio({ cache: true }, loadBundledEngine);
