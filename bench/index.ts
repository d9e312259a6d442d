// Benchmarks the built command. Names select goals, `parsers` and `python`; without any, all run.
// Usage: npm run bench -- [--corpus FOLDER] [--project FOLDER]... [NAME...]

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { lazy } from "../src/base/collections.ts";
import { readCorpus } from "./corpus.ts";
import { type Comparison, GOALS, type Inputs, MAX_MEGABYTES } from "./goals.ts";
import { compareParsers } from "./parsing.ts";
import { comparePython } from "./python.ts";

const NAMES = [...Object.keys(GOALS), "parsers", "python"];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { corpus: { type: "string" }, project: { type: "string", multiple: true, default: [] } },
});
const stray = positionals.find((name) => !NAMES.includes(name));
if (stray !== undefined) {
  console.error(
    `There is no benchmark ${stray}. The names are ${NAMES.join(", ")}; a folder goes after --corpus or --project.`,
  );
  process.exit(2);
}

function print({ work, against, seconds: [own, baseline], maxRatio, megabytes }: Comparison): void {
  const isMet = own / baseline <= maxRatio && (megabytes ?? 0) < MAX_MEGABYTES;
  const cells = [
    work + (megabytes === undefined ? "" : `, in ${megabytes} MB`),
    own.toFixed(3),
    `${against}, ${baseline.toFixed(3)}`,
    (own / baseline).toFixed(2),
    `${maxRatio}${isMet ? "" : ", not met"}`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

const root = mkdtempSync(join(tmpdir(), "zetashift-bench-"));
process.on("exit", () => rmSync(root, { recursive: true }));
process.env.ZETASHIFT_CACHE = join(root, "cache");
const corpus: Inputs["corpus"] = lazy(() => ({
  folder: flags.corpus ?? "",
  files: readCorpus(flags.corpus),
}));
const projects = flags.project.map((folder) => resolve(folder));

console.log(
  `Node ${process.version}\n\n| Work | Seconds | Against | Ratio | Goal |\n| --- | --- | --- | --- | --- |`,
);
for (const name of positionals.length > 0 ? positionals : NAMES) {
  const scratch = mkdtempSync(join(root, name));
  if (name === "parsers") compareParsers(corpus().files, scratch);
  else if (name === "python") comparePython(corpus().files, scratch);
  else GOALS[name]?.({ scratch, corpus, projects }).forEach(print);
}
