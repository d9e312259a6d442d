// Plants one mistake at a time in a repository, lints it, and counts how many are caught. The places are drawn evenly from all at
// which the mistake would be real, so a repository without schemas scores low. Each miss should be at a place of which
// `lint --coverage` says that it was not checked. The files on disk are never changed.
// Usage: npm run bench:mistakes -- [--count N] [--seed N] [--schema FILE] [--misses] DIR...

import { parseArgs } from "node:util";
import { analyzeSource, type SourceAnalysis } from "../src/analyze/renderings.ts";
import { distinctBy, getOrCompute, groupBy } from "../src/base/collections.ts";
import { type Diagnostic, locator } from "../src/base/diagnostic.ts";
import { applyEdits, type TextEdit } from "../src/base/edits.ts";
import { baseName } from "../src/base/paths.ts";
import type { Span } from "../src/base/span.ts";
import { lastPart } from "../src/catalog/catalog.ts";
import { sameShape, type Table } from "../src/catalog/table.ts";
import { loadEngine } from "../src/host/engine.ts";
import { DISK } from "../src/host/file-system.ts";
import { type BlindSpot, blindSpotsOf } from "../src/lint/coverage/index.ts";
import { findFiles, SQL_EXTENSIONS } from "../src/workspace/find.ts";
import { TASKS } from "../src/workspace/tasks/index.ts";
import { Workspaces } from "../src/workspace/workspaces.ts";
import { OverlayFileSystem } from "./mistakes/overlay.ts";
import { KINDS, type Mistake, mistakesIn, type Random, seededRandom } from "./mistakes/sites.ts";
import { columnKey, namedColumns, removableColumns } from "./mistakes/upstream.ts";

const { values: flags, positionals: folders } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: "string", default: "40" },
    seed: { type: "string", default: "1" },
    schema: { type: "string", multiple: true },
    misses: { type: "boolean", default: false },
  },
});

/** A finding of another rule, such as that of a column that is now unused, does not tell the user of the mistake. */
const TELLING_RULES =
  /^(unknown-|ambiguous-name|type-mismatch|ungrouped-column|invalid-(query|literal)|broken-contract|uncatalogued-column|misspelt-column)/;

const lintTask = await TASKS.lint();

type Outcome = "error" | "warning" | "downstream" | "owned" | "not owned";

class Repository {
  private readonly files = new OverlayFileSystem(DISK);
  private readonly workspaces: Workspaces;
  /** For each file as it is on disk, its findings and the last parts of the names that it depends on. */
  private readonly original: Map<string, [Diagnostic[], string[]]>;

  constructor(folder: string) {
    const workspaces = (this.workspaces = new Workspaces(
      { files: this.files, loadEngine },
      { dialect: "bigquery", schema: flags.schema },
      [folder],
    ));
    const paths = findFiles(workspaces.folders, [folder], SQL_EXTENSIONS).filter((path) =>
      workspaces.of(path).includes(path),
    );
    this.original = new Map(
      paths.map((path) => [path, workspaces.of(path).declarations.tracking(() => this.lint(path))]),
    );
  }

  findMistakes(random: Random): Mistake[] {
    const removable = new Map<string, { path: string; edit: TextEdit }>();
    const readers = new Map<string, { path: string; span: Span }>();
    const local = [...this.original.keys()].flatMap((path) => {
      const analyzed = this.analyze(path);
      const table = this.workspaces.of(path).placeOfFile(path).defines;
      for (const analysis of analyzed.analyses.slice(0, 1)) {
        if (table)
          for (const [name, edit] of removableColumns(analysis))
            removable.set(columnKey(table, name), { path, edit });
        for (const [key, span] of namedColumns(analysis)) readers.set(key, { path, span });
      }
      return mistakesIn(path, analyzed, random);
    });
    const upstream = [...removable].flatMap(([key, { path, edit }]): Mistake[] => {
      const reader = readers.get(key);
      return reader && reader.path !== path
        ? [{ kind: "column removed upstream", path, edits: [edit], place: { ...reader, check: "name" } }]
        : [];
    });
    return [...local, ...upstream];
  }

  /** How the mistake is reported, if at all. `invalid` if the edit has broken the syntax, as a slip that spells a keyword does. */
  plant({ path, edits, place }: Mistake): "error" | "warning" | "downstream" | "invalid" | undefined {
    const before = this.tableOf(path);
    this.edit(path, applyEdits(this.files.read(path).text, edits));
    try {
      const found = [...new Set([path, place.path])].flatMap((own) => this.newFindings(own));
      if (found.some(({ rule }) => rule === "syntax" || rule === "template")) return "invalid";
      const telling = found.filter(({ rule }) => TELLING_RULES.test(rule));
      if (telling.length > 0)
        return telling.some(({ severity }) => severity === "error") ? "error" : "warning";
      const after = this.tableOf(path);
      if (!before || !after || sameShape(before, after)) return undefined;
      const isReported = ([other, [, uses]]: [string, [Diagnostic[], string[]]]): boolean =>
        uses.includes(lastPart(before.name)) &&
        this.newFindings(other).some(({ rule }) => TELLING_RULES.test(rule));
      return [...this.original].some(isReported) ? "downstream" : undefined;
    } finally {
      this.edit(path, undefined);
    }
  }

  /** What `--coverage` says of the place in the file as it is on disk. */
  blindSpotAt({ path, span, check }: Mistake["place"]): BlindSpot | undefined {
    return blindSpotsOf(this.analyze(path), this.workspaces.of(path).settingsFor(path).rules ?? {}).find(
      (spot) =>
        (spot.check === check || spot.check === "sql") &&
        spot.span.start < span.end &&
        span.start < spot.span.end,
    );
  }

  describe({ path, span }: Mistake["place"]): string {
    const { line, column } = locator(this.files.read(path).text)(span);
    return `${path}:${line}:${column}`;
  }

  private edit(path: string, text: string | undefined): void {
    this.files.set(path, text);
    this.workspaces.invalidate(path);
  }

  private lint(path: string): Diagnostic[] {
    return lintTask(this.files.read(path), this.workspaces.of(path), {}).diagnostics;
  }

  private analyze(path: string): SourceAnalysis {
    return analyzeSource(this.files.read(path).text, this.workspaces.of(path).environmentFor(path));
  }

  private tableOf(path: string): Table | undefined {
    const workspace = this.workspaces.of(path);
    const { defines } = workspace.placeOfFile(path);
    return defines && workspace.environmentFor(path).catalog.tables.find(defines);
  }

  /** The findings of the rules that now report more often in the file. */
  private newFindings(path: string): Diagnostic[] {
    const [before = []] = this.original.get(path) ?? [];
    return [...groupBy(this.lint(path), ({ rule }) => rule)].flatMap(([rule, now]) =>
      now.length > before.filter((old) => old.rule === rule).length ? now : [],
    );
  }
}

const rows = new Map<string, Record<Outcome, number>>();
const causes = new Map<string, number>();
for (const folder of folders) {
  const name = baseName(DISK.resolve(folder));
  const repository = new Repository(folder);
  const random = seededRandom(Number(flags.seed));
  const mistakes = groupBy(repository.findMistakes(random), ({ kind }) => kind);
  for (const kind of KINDS) {
    const pool: Mistake[] = mistakes.get(kind) ?? [];
    for (let planted = 0; planted < Number(flags.count) && pool.length > 0;) {
      const [mistake] = pool.splice(random(pool.length), 1);
      const reported = mistake && repository.plant(mistake);
      if (!mistake || reported === "invalid") continue;
      planted++;
      const spot = reported ? undefined : repository.blindSpotAt(mistake.place);
      const outcome = reported ?? (spot ? "owned" : "not owned");
      for (const row of [`${name}: ${kind}`, `${name}: all`])
        getOrCompute(rows, row, () => ({ error: 0, warning: 0, downstream: 0, owned: 0, "not owned": 0 }))[
          outcome
        ]++;
      const blamed = distinctBy(spot?.causes ?? [], (cause) => cause.kind);
      for (const cause of blamed)
        causes.set(`${name}: ${cause.kind}`, (causes.get(`${name}: ${cause.kind}`) ?? 0) + 1);
      if (outcome === "not owned" || (spot && flags.misses))
        console.error(
          `${outcome}: ${kind} at ${repository.describe(mistake.place)}`,
          ...blamed.map((cause) => `(${cause.kind} ${cause.subject})`),
        );
    }
  }
  // The total comes after its parts.
  const total = rows.get(`${name}: all`);
  if (total && rows.delete(`${name}: all`)) rows.set(`${name}: all`, total);
}
console.table(
  Object.fromEntries(
    [...rows].map(([row, counts]) => {
      const planted = Object.values(counts).reduce((sum, count) => sum + count);
      const caught = counts.error + counts.warning + counts.downstream;
      return [row, { planted, ...counts, "% caught": Math.floor((100 * caught) / planted) }];
    }),
  ),
);
console.log("Misses by cause:", Object.fromEntries(causes));
