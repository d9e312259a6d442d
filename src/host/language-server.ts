import { createConnection } from "vscode-languageserver/node";
import type { Engine } from "../sandbox/engine.ts";
import { startServer } from "../server/index.ts";
import type { Settings } from "../workspace/settings.ts";
import { Stamps } from "./cache/stamps.ts";
import { CachingHost } from "./file-system.ts";
import { ObservedDisk } from "./observed-disk.ts";

/** Serves the files on disk over standard input and output, until the editor ends the process. */
export function serveOverStdio(settings: Settings, loadEngine: () => Engine): void {
  const files = new ObservedDisk();
  const caching = new CachingHost(settings, new Stamps((path) => files.observe(path)));
  startServer(createConnection(process.stdin, process.stdout), {
    host: {
      files,
      loadEngine,
      digest: caching.digest,
      cacheOf: caching.cacheOf,
      saveCache: () => caching.saveCache(),
    },
    settings,
    takeChanges: () => files.takeChanges(),
  });
}
