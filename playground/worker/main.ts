// The language server in a web worker, over files in memory.

import { BrowserMessageReader, BrowserMessageWriter, createConnection } from "vscode-languageserver/browser";
import { startServer } from "../../src/server/index.ts";
import { MemoryFileSystem } from "../../src/workspace/memory-file-system.ts";
import { loadBundledEngine as loadEngine } from "../../src/sandbox/bundled.ts";
import { outputs } from "./outputs.ts";

declare const self: ConstructorParameters<typeof BrowserMessageReader>[0];

// The page opens every file, so none needs to be there before.
startServer(createConnection(new BrowserMessageReader(self), new BrowserMessageWriter(self)), {
  host: { files: new MemoryFileSystem(), loadEngine },
  features: [outputs],
});
