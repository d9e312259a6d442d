import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { build, type BuildOptions } from "esbuild";

const shared: BuildOptions = { bundle: true, platform: "node", target: "node20.19", logLevel: "warning" };

rmSync("dist", { recursive: true, force: true });
await build({
  ...shared,
  entryPoints: {
    index: "src/index.ts",
    prettier: "src/plugins/prettier.ts",
    eslint: "src/plugins/eslint.ts",
  },
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
  packages: "external",
  // An ES module cannot load a package later without waiting, so this one is inside and runs on first use.
  alias: { protobufjs: "./node_modules/protobufjs" },
  format: "esm",
});

// One script, since V8 can keep the compiled form of a script but not of modules. A command's code still runs only on demand.
await build({
  ...shared,
  entryPoints: ["src/cli/start.ts"],
  outfile: "dist/cli.cjs",
  format: "cjs",
  mainFields: ["module", "main"],
  // What is large and seldom needed loads from node_modules.
  external: [
    "@duckdb/node-api",
    "@electric-sql/pglite",
    "fflate",
    "fzstd",
    "protobufjs",
    "tldts",
    "vscode-languageserver",
    "vscode-languageserver-textdocument",
    "vscode-uri",
    "write-file-atomic",
  ],
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  define: { ZETASHIFT_BUILD: JSON.stringify(randomUUID()), "import.meta.url": "__filename" },
});
// The bundle is loaded as Latin-1, and esbuild escapes nothing in a tagged template or a regular expression.
const [unescaped] = /.{0,60}\P{ASCII}/u.exec(readFileSync("dist/cli.cjs", "utf8")) ?? [];
if (unescaped) throw new Error(`The bundle has a character that is not ASCII: ${unescaped}`);
execFileSync(process.execPath, ["scripts/warm-up.cjs"], { stdio: ["ignore", "ignore", "inherit"] });
