// The report of `lint --coverage`: the causes of what was not checked, by kind and by how much each hides, with their remedies.

import { type Cause, causeKey } from "../../base/cause.ts";
import { groupBy } from "../../base/collections.ts";
import { pluralize, withCommas } from "../../base/spelling.ts";
import type { Check, Coverage, Hidden } from "../../lint/coverage/index.ts";
import { type Colors, oneLine } from "../terminal.ts";
import { EXPORT_FILE, exportCommand, isExportable } from "./schema-export.ts";

export interface FileCoverage extends Coverage {
  readonly path: string;
}

type FileHidden = Hidden & { readonly path: string };

const NO_SCHEMA = {
  describe: (table: string): string => `${table} has no schema`,
  remedy: "Give its schema, or export it as below.",
};

const CAUSES: Readonly<Record<Cause["kind"], { describe: (subject: string) => string; remedy: string }>> = {
  schema: NO_SCHEMA,
  catalog: NO_SCHEMA,
  system: {
    describe: (view) => `${view} may have more columns than are documented`,
    remedy: "Types and near misspellings are checked. Give the view a schema to have every name checked.",
  },
  source: {
    describe: (table) => `${table} has no schema, and its name in the warehouse is not known`,
    remedy:
      "Give the values that its name is made of, under vars, env, project and dataset in the config, or run dbt docs generate.",
  },
  model: {
    describe: (model) => `the columns of ${model} cannot be told from its code`,
    remedy:
      "It is not SQL, has an error, or selects other columns under other conditions. Enforce a contract on it, or run dbt docs generate.",
  },
  ref: {
    describe: (call) => `${call} names nothing in sight`,
    remedy: "A package that is not installed may define it: run dbt deps.",
  },
  package: {
    describe: (name) => `the package ${name} is not installed`,
    remedy: "Run dbt deps, or dataform install.",
  },
  macro: {
    describe: (name) => `${name} is defined nowhere in sight`,
    remedy: "Install the package that defines it, or put its file in the repository.",
  },
  var: {
    describe: (name) => `the variable ${name} has no value`,
    remedy: "Give it one under vars in the config.",
  },
  env: {
    describe: (name) => `the environment variable ${name} has no value`,
    remedy: "Give it one under env in the config.",
  },
  target: {
    describe: (name) => `${name} is not known`,
    remedy: "The config's project and dataset stand for the target's. Its other properties stay unknown.",
  },
  warehouse: {
    describe: (call) => `${call} asks the warehouse`,
    remedy:
      "No offline tool can know the answer. Enforce a contract on the model, so that those downstream are checked.",
  },
  runtime: {
    describe: (name) => `${name} is known only at run time`,
    remedy: "Print it within a string or a CAST, where it hides nothing.",
  },
  limit: {
    describe: (reason) => `a tag ran past a bound: ${reason}`,
    remedy: "See its unrendered-tag notice.",
  },
  error: {
    describe: (reason) => `a tag or script failed: ${reason}`,
    remedy: "See its unrendered-tag notice.",
  },
  template: {
    describe: () => "template tags are not rendered",
    remedy:
      "Jinja is rendered once the config has vars, unless it sets render: false. For other templates, lint the SQL that they give.",
  },
  branch: {
    describe: (condition) =>
      condition ? `the condition ${condition} rules a branch out` : "a template leaves some SQL out",
    remedy: "Lint again with a config whose vars take the branch.",
  },
  disabled: {
    describe: () => "the model is disabled",
    remedy: "Enable it, or list it under exclude in the config.",
  },
  invalid: { describe: () => "the SQL has an error", remedy: "Mend the errors that lint reports." },
  function: {
    describe: (name) => `the function ${name} is not declared`,
    remedy: "Put its CREATE FUNCTION in the repository, or among the schemas.",
  },
  parameter: { describe: (name) => `the parameter @${name} has no type`, remedy: "CAST it to its type." },
  descriptor: {
    describe: (name) => `the type ${name} has no descriptor, or several that differ`,
    remedy: "Put its .proto file in the repository, or name that file or a descriptor set among the schemas.",
  },
  unmodelled: {
    describe: (what) => `${what} is not modelled`,
    remedy: "Select the columns by name, with a CAST, so that what reads them is checked.",
  },
  ignored: {
    describe: (rule) => `${rule} is turned off or ignored`,
    remedy: "Turn the rule on, or name other rules in the comment.",
  },
};

export function describeCause({ kind, subject }: Cause): string {
  return CAUSES[kind].describe(subject);
}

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
          ? "Its name is not a whole one of BigQuery. Give a schema under that very name, or set dataset in the config."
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
