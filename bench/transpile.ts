// Translates the plain `query.sql` files of mozilla/bigquery-etl, the models of a dbt or Dataform project, or any other
// folder's SQL, and counts the outcomes:
//   npm run bench:transpile -- [--to ENGINE] [--run] [--verify] [--every N] [--only REGEX] [--show] [--print] REPOSITORY
// `--run` runs each translation over empty tables, `--every` takes each Nth file, `--show` lists each file and its faults, and
// `--print` prints the translations.

import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { oneOf } from "../src/api/options.ts";
import { translateFile } from "../src/api/transpile.ts";
import { failureOnEmptyTables, verifyTranslation } from "../src/api/verify-translation.ts";
import { groupBy } from "../src/base/collections.ts";
import type { Source } from "../src/base/source.ts";
import { TARGET_ENGINES } from "../src/emit/transpile/engine.ts";
import { openDatabase } from "../src/host/databases.ts";
import { loadEngine } from "../src/host/engine.ts";
import { DISK } from "../src/host/file-system.ts";
import { findFiles, SQL_EXTENSIONS } from "../src/workspace/find.ts";
import { OverlayFileSystem } from "../src/workspace/overlay-file-system.ts";
import { Workspaces } from "../src/workspace/workspaces.ts";
import { BIGQUERY_ETL_CONFIG } from "./corpus.ts";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    to: { type: "string", default: "duckdb" },
    run: { type: "boolean" },
    verify: { type: "boolean" },
    every: { type: "string", default: "1" },
    only: { type: "string", default: "" },
    show: { type: "boolean" },
    print: { type: "boolean" },
  },
});
const root = resolve(positionals[0] ?? ".");
const options = { to: oneOf("to", flags.to, TARGET_ENGINES), createsModels: true };

const isBigQueryEtl = existsSync(`${root}/bqetl_project.yaml`);
const config = { path: `${root}/zetashift.yaml`, text: BIGQUERY_ETL_CONFIG };
const reader = { read: (): Source => config, readBytes: (): Uint8Array => Buffer.from(config.text) };
const files = isBigQueryEtl ? new OverlayFileSystem(DISK, new Map([[config.path, reader]])) : DISK;
const workspaces = new Workspaces({ files, loadEngine }, { dialect: "bigquery" }, [root]);
const isProject = ["dbt_project.yml", "dataform.json", "workflow_settings.yaml"].some((name) =>
  existsSync(`${root}/${name}`),
);
const isWanted = (path: string): boolean =>
  isBigQueryEtl
    ? path.endsWith("/query.sql") && !/\{[{%#]/.test(DISK.read(path).text)
    : !isProject || workspaces.of(path).placeOfFile(path).defines !== undefined;
const paths = findFiles(workspaces.folders, [isBigQueryEtl ? `${root}/sql` : root], SQL_EXTENSIONS)
  .filter((path) => new RegExp(flags.only).test(path) && isWanted(path))
  .filter((_, index) => index % Number(flags.every) === 0);

const database = flags.run || flags.verify ? await openDatabase(options.to) : undefined;
const faults: { readonly kind: string; readonly reason: string; readonly place: string }[] = [];
const ratios: number[] = [];
let skipped = 0;
for (const path of paths) {
  const note = (kind: string, message: string, line = 1): void => {
    const [reason = "", place] = [message.split("\n")[0], `${relative(root, path)}:${line}`];
    faults.push({ kind, reason, place });
    if (flags.show) console.log(`${kind} ${place} ${reason}`);
  };
  if (flags.show) console.log(`at ${process.uptime().toFixed(1)} s: ${relative(root, path)}`);
  try {
    const { diagnostics, translation } = translateFile(
      workspaces.of(path).environmentFor(path),
      DISK.read(path).text,
      options,
    );
    const error = diagnostics.find(({ severity }) => severity === "error");
    if (error) note("refused", error.message, error.line);
    else if (!translation) skipped++;
    if (!translation) continue;
    if (flags.print) console.log(`-- ${path}\n${translation.text}`);
    ratios.push(translation.sizeWithoutHelpers / translation.analysis.file.source.length);
    const failure =
      database && flags.run && (await failureOnEmptyTables(translation, options, database.query));
    // A query may assert that its tables have rows.
    const isAsserted =
      failure && translation.analysis.file.source.includes(failure.replace(/^[\w ]+: /, "").slice(0, 20));
    if (failure) note(isAsserted ? "raises an error over empty tables" : "does not run", failure);
    const verdict =
      database && flags.verify && (await verifyTranslation(translation, options, database.query));
    if (verdict && verdict.verdict !== "agree") note(verdict.verdict, verdict.reason);
    else if (verdict && verdict.unreadable) note("agree on part of the data", verdict.unreadable.join(", "));
  } catch (error) {
    note(
      "crashed",
      error instanceof Error ? (error.stack ?? "").replaceAll("\n", " ").slice(0, 300) : String(error),
    );
  }
}
await database?.close();

const total = paths.length - skipped;
const ratioAt = (share: number): string =>
  ratios.toSorted((a, b) => a - b)[Math.floor(share * (ratios.length - 1))]?.toFixed(2) ?? "none";
console.log(`${ratios.length} of ${total} translate (${((100 * ratios.length) / total).toFixed(1)}%)`);
console.log(
  `Size against the rendered SQL: median ${ratioAt(0.5)}, 90th percentile ${ratioAt(0.9)}, most ${ratioAt(1)}`,
);
for (const [kind, own] of groupBy(faults, (fault) => fault.kind)) {
  console.log(`\n${own.length} ${kind}`);
  const reasons = [
    ...groupBy(own, ({ reason }) => reason.replace(/^The translation to \w+ does not support /, "")),
  ];
  for (const [reason, same] of reasons.sort(([, a], [, b]) => b.length - a.length).slice(0, 60))
    console.log(`${String(same.length).padStart(5)} ${reason.slice(0, 200)}  (${same[0].place})`);
}
