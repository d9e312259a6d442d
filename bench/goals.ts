// Each goal times whole processes, and limits their ratio to a baseline that is measured in the same run.

import { appendFileSync, cpSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { BIGQUERY_ETL_CONFIG, type CorpusFile } from "./corpus.ts";
import { writeDbtProject } from "./dbt-project.ts";
import { alternate, measure } from "./measure.ts";
import { peerCommand } from "./parsing.ts";

export interface Inputs {
  /** An empty folder. */
  readonly scratch: string;
  /** A folder of plain SQL, and its files. */
  readonly corpus: () => { readonly folder: string; readonly files: readonly CorpusFile[] };
  /** The folders of templated projects. */
  readonly projects: readonly string[];
}

export interface Comparison {
  readonly work: string;
  readonly against: string;
  /** Those of the work, and of the baseline. */
  readonly seconds: readonly [number, number];
  readonly maxRatio: number;
  /** The work's peak memory. */
  readonly megabytes?: number;
}

export const MAX_MEGABYTES = 1024;

const CLI = resolve("bin/zetashift.js");
const LINT = ["lint", "--no-cache"];
const [MODELS, DEPTH] = [2000, 30];
/** A preloaded module that prints the peak memory of the process, in kilobytes. */
const PEAK_MEMORY =
  "data:text/javascript,import{isMainThread as m}from'node:worker_threads';m&&process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";

export const GOALS: Readonly<Record<string, (inputs: Inputs) => Comparison[]>> = {
  start({ scratch, corpus }) {
    writeFile(join(scratch, "query.sql"), smallQuery(corpus().files).text);
    const seconds = alternate(20, timer(scratch, "lint", "query.sql"), bareNode);
    return [{ work: "lint, one 3 KB file", against: "node -e 0", seconds, maxRatio: 3.5 }];
  },

  plain(inputs) {
    const seconds = alternate(3, timer(copyCorpus(inputs), ...LINT), peerTimer("bq2cst", inputs));
    return [{ work: "lint, plain SQL", against: "bq2cst parsing it", seconds, maxRatio: 0.54 }];
  },

  templates({ scratch, projects }) {
    return [...projects, generateProject(scratch, MODELS)].map((project, index) => {
      const rendered = join(scratch, `rendered-${index}`);
      timer(project, "render", "--no-cache", "--out", rendered)();
      const seconds = alternate(3, timer(project, ...LINT), timer(rendered, ...LINT));
      return { work: `lint, ${basename(project)}`, against: "its rendered SQL", seconds, maxRatio: 2 };
    });
  },

  models({ scratch }) {
    const [few, many] = [generateProject(scratch, MODELS), generateProject(scratch, 10 * MODELS)];
    return [growth(`lint, ${10 * MODELS} models`, many, few)];
  },

  files(inputs) {
    const [{ folder, files }, many] = [inputs.corpus(), join(inputs.scratch, "tenfold")];
    // Each copy has a project of its own, so that its tables are other tables.
    for (let copy = 0; copy < 10; copy++)
      for (const { path, text } of files)
        writeFile(
          join(many, String(copy), relative(folder, path)),
          text.replaceAll("moz-fx-", `copy${copy}-`),
        );
    return [growth(`lint, ${10 * files.length} plain files`, many, copyCorpus(inputs))];
  },

  length({ scratch, corpus }) {
    const statement = `${smallQuery(corpus().files).text.trim().replace(/;$/, "")}\n;\n`;
    writeFile(join(scratch, "long.txt"), statement.repeat(100));
    writeFile(join(scratch, "longer.txt"), statement.repeat(1000));
    const seconds = alternate(2, timer(scratch, "lint", "longer.txt"), timer(scratch, "lint", "long.txt"));
    return [{ work: "lint, a file of 3 MB", against: "a tenth of it", seconds, maxRatio: 12 }];
  },

  format(inputs) {
    const ours = timer(copyCorpus(inputs), "format", "--check", "--no-cache");
    const against = "prettier-plugin-sql-cst";
    const seconds = alternate(2, ours, peerTimer(against, inputs));
    return [{ work: "format --check, plain SQL", against, seconds, maxRatio: 0.2 }];
  },

  cache(inputs) {
    const [{ folder, files }, whole] = [inputs.corpus(), join(inputs.scratch, "whole")];
    const lintAll = timer(copyCorpus(inputs), "lint");
    const [first, ...again] = [lintAll(), lintAll(), lintAll(), lintAll()];
    cpSync(folder, join(whole, "sql"), {
      recursive: true,
      filter: (path) => statSync(path, { throwIfNoEntry: false }) !== undefined,
    });
    writeFile(join(whole, "zetashift.yaml"), BIGQUERY_ETL_CONFIG);
    const changed = join(whole, "sql", relative(folder, smallQuery(files).path));
    const lintChanged = (): number => {
      appendFileSync(changed, "\n");
      return timer(whole, "lint", changed)();
    };
    return [
      {
        work: "lint, plain SQL again",
        against: "the first run",
        seconds: [Math.min(...again), first],
        maxRatio: 0.2,
      },
      {
        work: "lint, one changed file with schemas",
        against: "node -e 0",
        seconds: alternate(10, lintChanged, bareNode),
        maxRatio: 6,
      },
    ];
  },
};

function timer(folder: string, ...args: string[]): () => number {
  return () => measure([process.execPath, CLI, ...args], 1, folder).seconds;
}

function peerTimer(tool: string, { corpus, scratch }: Inputs): () => number {
  const command = peerCommand(tool, corpus().files, scratch);
  return () => measure(command, 1).seconds;
}

function bareNode(): number {
  return measure([process.execPath, "-e", "0"], 1).seconds;
}

/** Compares linting a folder with linting one that holds a tenth as much. */
function growth(work: string, folder: string, tenth: string): Comparison {
  const before = timer(tenth, ...LINT)();
  const { seconds, output } = measure([process.execPath, "--import", PEAK_MEMORY, CLI, ...LINT], 1, folder);
  return {
    work,
    against: "a tenth of them",
    seconds: [seconds, Math.min(before, timer(tenth, ...LINT)())],
    maxRatio: 12,
    megabytes: Math.round(Number(output.trim().split("\n").at(-1)) / 1024),
  };
}

/** The query whose size is nearest to 3 KB. */
function smallQuery(files: readonly CorpusFile[]): CorpusFile {
  const queries = files.filter(({ path }) => path.endsWith("query.sql"));
  const distance = ({ text }: CorpusFile): number => Math.abs(text.length - 3000);
  return (queries.length > 0 ? queries : files).reduce((best, file) =>
    distance(file) < distance(best) ? file : best,
  );
}

/** Gives a folder that has the plain SQL files alone. */
function copyCorpus({ corpus, scratch }: Inputs): string {
  const [{ folder, files }, copy] = [corpus(), join(scratch, "plain")];
  for (const { path, text } of files) writeFile(join(copy, relative(folder, path)), text);
  return copy;
}

function generateProject(scratch: string, models: number): string {
  const folder = join(scratch, `generated-${models}`);
  writeDbtProject(folder, { models, depth: DEPTH });
  return folder;
}

function writeFile(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
