// Packs the VS Code extension, with the server inside, as build/zetashift.vsix.

import { execSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { build } from "esbuild";
import manifest from "../package.json" with { type: "json" };

const FOLDER = "editors/vscode";

function run(command: string): void {
  execSync(command, { cwd: FOLDER, stdio: "inherit" });
}

run("npm ci --ignore-scripts --no-audit --no-fund");
run("tsc");
rmSync(`${FOLDER}/dist`, { recursive: true, force: true });
await build({
  entryPoints: [`${FOLDER}/src/extension.ts`, `${FOLDER}/src/server.ts`],
  outdir: `${FOLDER}/dist`,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  target: "node22",
  mainFields: ["module", "main"],
  // This picks the build of QuickJS's loader that does not wait.
  conditions: ["iife"],
  external: ["vscode"],
  loader: { ".wasm": "binary" },
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: "warning",
  define: { ZETASHIFT_BUILD: JSON.stringify(randomUUID()), "import.meta.url": "__filename" },
});
mkdirSync("build", { recursive: true });
run(
  `npx vsce package ${manifest.version} --no-update-package-json --no-dependencies --allow-missing-repository --skip-license --out ../../build/zetashift.vsix`,
);
