// Breaks the syntax of a repository's files by one slip at a time, and counts the statements that are recovered and the findings
// that recovery wrongly adds. The files on disk are never changed.
// Usage: npm run bench:recovery -- [--count N] [--seed N] [--strict] [--show] DIR...

import { parseArgs } from "node:util";
import { getOrCompute } from "../src/base/collections.ts";
import { baseName } from "../src/base/paths.ts";
import { loadEngine } from "../src/host/engine.ts";
import { DISK } from "../src/host/file-system.ts";
import { findFiles, SQL_EXTENSIONS } from "../src/workspace/find.ts";
import { Workspaces } from "../src/workspace/workspaces.ts";
import { seededRandom } from "./mistakes/sites.ts";
import { slipIn, type SlipOutcome, SLIPS, slipTester } from "./mistakes/syntax.ts";

const { values: flags, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: "string", default: "1000" },
    seed: { type: "string", default: "1" },
    strict: { type: "boolean", default: false },
    show: { type: "boolean", default: false },
  },
});

/** Most slips break the syntax, unless the files have no SQL. */
const TRIES_PER_SLIP = 20;

function summarize(outcomes: readonly SlipOutcome[]): Record<string, number> {
  const sum = (count: (outcome: SlipOutcome) => number): number =>
    outcomes.reduce((total, outcome) => total + count(outcome), 0);
  const percent = (part: number, whole: number): number => Math.floor((1000 * part) / whole) / 10;
  return {
    slips: outcomes.length,
    "% recovered": percent(
      sum(({ isRecovered }) => Number(isRecovered)),
      outcomes.length,
    ),
    "% of names still checked": percent(
      sum(({ references }) => references.checked),
      sum(({ references }) => references.all),
    ),
    "with a false finding": sum(({ falseFindings }) => Number(falseFindings.length > 0)),
  };
}

function measure(folder: string): [string, Record<string, number>][] {
  const settings = { dialect: "bigquery", strict: flags.strict } as const;
  const workspaces = new Workspaces({ files: DISK, loadEngine }, settings, [folder]);
  const paths = findFiles(workspaces.folders, [folder], SQL_EXTENSIONS);
  const random = seededRandom(Number(flags.seed));
  const count = Number(flags.count);
  const testers = new Map<string, ReturnType<typeof slipTester>>();
  const rows = SLIPS.map((slip) => {
    const outcomes: SlipOutcome[] = [];
    for (let tries = 0; outcomes.length < count && tries < count * TRIES_PER_SLIP; tries++) {
      const path = paths[random(paths.length)] ?? "";
      const { text } = DISK.read(path);
      const edit = slipIn(text, slip, random);
      const test = getOrCompute(testers, path, () =>
        slipTester(text, workspaces.of(path).environmentFor(path)),
      );
      const outcome = edit && test(edit);
      if (!outcome) continue;
      outcomes.push(outcome);
      const problem = outcome.falseFindings[0]?.message ?? (outcome.isRecovered ? "" : "Not recovered");
      const place = `${text.slice(Math.max(0, edit.start - 80), edit.start)}«${text.slice(edit.start, edit.end).slice(0, 30)}→${edit.text}»${text.slice(edit.end, edit.end + 60)}`;
      if (problem && flags.show)
        console.error(`${baseName(path)}: ${problem}\n  ${place.replace(/\s+/g, " ")}`);
    }
    return { slip, outcomes };
  });
  return [...rows, { slip: "all", outcomes: rows.flatMap(({ outcomes }) => outcomes) }].map(
    ({ slip, outcomes }) => [`${baseName(DISK.resolve(folder))}: ${slip}`, summarize(outcomes)],
  );
}

console.table(Object.fromEntries(folders.flatMap(measure)));
