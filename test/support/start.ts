// The command, run from its source.

import { start } from "../../src/cli/start.ts";

await start(process.argv[1]);
