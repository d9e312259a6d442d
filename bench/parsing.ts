import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { CorpusFile } from "./corpus.ts";
import { measure } from "./measure.ts";

const TOOLS = ["zetashift", "bq2cst", "@polyglot-sql/sdk", "sql-parser-cst"];

/** The command that runs a tool of `parsers.js` on the files. The first call installs the tools. */
export function peerCommand(tool: string, files: readonly CorpusFile[], scratch: string): string[] {
  if (!existsSync("bench/node_modules"))
    execFileSync("npm", ["ci", "--silent"], { cwd: "bench", stdio: "inherit" });
  const list = join(scratch, "files.json");
  writeFileSync(list, JSON.stringify(files.map(({ path }) => path)));
  return [process.execPath, "bench/parsers.js", tool, list];
}

/** Prints each parser's speed. */
export function compareParsers(files: readonly CorpusFile[], scratch: string): void {
  const megabytes = files.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0) / 1e6;
  const results = TOOLS.map((tool) => {
    const { seconds, output } = measure(peerCommand(tool, files, scratch), 2);
    const inner: { accepted: number; seconds: number } = JSON.parse(output);
    return { tool, processSeconds: seconds, ...inner };
  });
  console.log(`Parsing ${files.length} files, ${megabytes.toFixed(1)} MB`);
  console.table(
    results.map(({ tool, accepted, seconds, processSeconds }) => ({
      tool,
      accepted,
      "MB/s": Number((megabytes / seconds).toFixed(2)),
      "times ours": Number((seconds / (results[0]?.seconds ?? 0)).toFixed(1)),
      "process, s": Number(processSeconds.toFixed(2)),
    })),
  );
}
