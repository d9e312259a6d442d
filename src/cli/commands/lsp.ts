import { loadEngine } from "../../host/engine.ts";
import { serveOverStdio } from "../../host/language-server.ts";
import type { Settings } from "../../workspace/settings.ts";

export function lspCommand(flags: Settings): void {
  serveOverStdio(flags, loadEngine);
}
