// The report of `lint --coverage`: the causes of what was not checked, by kind and by how much each hides, with their remedies.

import { causeKey } from "../../base/cause.ts";
import { groupBy } from "../../base/collections.ts";
import { pluralize, withCommas } from "../../base/spelling.ts";
import { CAUSES, describeCause, NO_SCHEMA } from "../../lint/coverage/causes.ts";
import type { Check, Coverage, Hidden } from "../../lint/coverage/index.ts";
import { type Colors, oneLine } from "../terminal.ts";
import { EXPORT_FILE, exportCommand, isExportable } from "./schema-export.ts";

export interface FileCoverage extends Coverage {
  readonly path: string;
}

type FileHidden = Hidden & { readonly path: string };

const SECTIONS: readonly { title: string; checks: readonly Check[]; maxCauses: number }[] = [
  { title: "Column references that were not checked", checks: ["name", "sql"], maxCauses: 20 },
  { title: "Values whose types are unknown", checks: ["type"], maxCauses: 5 },
  { title: "GROUP BY clauses that were not fully checked", checks: ["grouping"], maxCauses: 5 },
  { title: "Calls of ref and source that were not checked", checks: ["ref"], maxCauses: 5 },
];

export function coverageReport(files: readonly FileCoverage[], colors: Colors): string {
  const all = files.flatMap(({ path, hidden }) => hidden.map((own): FileHidden => ({ ...own, path })));
  const explained = new Set<string>();
  const sections = SECTIONS.flatMap(({ title, checks, maxCauses }) => {
    const own = all.filter(({ check }) => checks.includes(check));
    const ranked = [...groupBy(own, ({ cause }) => causeKey(cause)).values()].sort(
      (a, b) => countOf(b) - countOf(a),
    );
    // Of each kind of cause, the worst is always shown.
    const worst = new Set([...groupBy(ranked, ([{ cause }]) => cause.kind).values()].map(([first]) => first));
    const isShown = (group: (typeof ranked)[number], rank: number): boolean =>
      files.length === 1 || rank < maxCauses || worst.has(group);
    const width = withCommas(countOf(ranked[0] ?? [])).length + 2;
    const rows = ranked.filter(isShown).flatMap((group) => {
      const [{ cause }] = group;
      const { remedy } = CAUSES[cause.kind];
      const advice =
        NO_SCHEMA.remedy === remedy && !isExportable(cause.subject)
          ? "Its name is not a full BigQuery table name. Give a schema under exactly that name, or set dataset in the config."
          : remedy;
      const isNew = explained.size < explained.add(advice).size;
      return [
        `${withCommas(countOf(group)).padStart(width)}  ${oneLine(describeCause(cause))}  ${colors.dim(describePlaces(group, files.length === 1))}`,
        ...(isNew ? [`${" ".repeat(width)}  ${colors.cyan(advice)}`] : []),
      ];
    });
    const others = ranked.filter((group, rank) => !isShown(group, rank));
    if (others.length > 0)
      rows.push(
        `${withCommas(countOf(others.flat())).padStart(width)}  from ${pluralize(others.length, "other cause")}`,
      );
    return rows.length > 0 ? [colors.bold(title), ...rows].join("\n") : [];
  });
  const tables = all.flatMap(({ cause }) => (CAUSES[cause.kind] === NO_SCHEMA ? cause.subject : []));
  const command = exportCommand([...new Set(tables)]);
  if (command)
    sections.push(
      `${colors.bold("Export the missing schemas, beside the config")}\n${command}`,
      `${colors.bold("Then add this line to the config")}\nschemas: [${EXPORT_FILE}]`,
    );
  return sections.map((section) => `${section}\n\n`).join("");
}

function countOf(group: readonly Hidden[]): number {
  return group.reduce((count, { lines }) => count + lines.length, 0);
}

/** The first place in the file that has the most, or in a run on one file all the lines. */
function describePlaces(group: readonly FileHidden[], listsAll: boolean): string {
  const files = [...groupBy(group, ({ path }) => path)].sort(([, a], [, b]) => countOf(b) - countOf(a));
  const [path = "", own = []] = files[0] ?? [];
  const lines = [...new Set(own.flatMap((hidden) => hidden.lines))].sort((a, b) => a - b);
  const rest = files.length > 1 ? ` and ${pluralize(files.length - 1, "other file")}` : "";
  return `(${oneLine(path)}:${listsAll ? lines.join(", ") : lines[0]}${rest})`;
}
