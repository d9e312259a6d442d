import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { writeDbtProject } from "../bench/dbt-project.ts";

const shared: BuildOptions = { bundle: true, platform: "node", target: "node20.19", logLevel: "warning" };

/** Gives a package `contents` in place of a module that it imports. */
function replacing(module: RegExp, importer: string, contents: string): Plugin {
  return {
    name: importer,
    setup(own) {
      own.onResolve({ filter: module }, (args) =>
        args.importer.includes(join("node_modules", importer))
          ? { path: args.path, namespace: importer }
          : undefined,
      );
      own.onLoad({ filter: module, namespace: importer }, () => ({ contents }));
    },
  };
}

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
  // These two load at every start what only features that we do not use need: external subcommands, and fdir's own globs.
  plugins: [
    replacing(/^node:child_process$/, "commander", ""),
    replacing(/^module$/, "fdir", "export const createRequire = () => undefined;"),
  ],
  supported: { "dynamic-import": false },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // For bin/load.cjs, which would have to copy the whole text to add this.
  banner: { js: "(function (module, require, __filename) {" },
  footer: { js: "})" },
  define: { ZETASHIFT_BUILD: JSON.stringify(randomUUID()), "import.meta.url": "__filename" },
});
// The bundle is loaded as Latin-1, and esbuild escapes nothing in a tagged template or a regular expression.
const [unescaped] = /.{0,60}\P{ASCII}/u.exec(readFileSync("dist/cli.cjs", "utf8")) ?? [];
if (unescaped) throw new Error(`The bundle has a character that is not ASCII: ${unescaped}`);

const scratch = mkdtempSync(join(tmpdir(), "zetashift-warm-up-"));
try {
  writeDbtProject(join(scratch, "project"), { models: 12, depth: 3 });
  execFileSync(process.execPath, ["scripts/warm-up.cjs", join(scratch, "project")], {
    env: { ...process.env, ZETASHIFT_CACHE: join(scratch, "cache") },
    stdio: ["ignore", "ignore", "inherit"],
  });
} finally {
  rmSync(scratch, { recursive: true });
}
