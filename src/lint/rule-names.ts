import type { AnalysisRule } from "../analyze/session.ts";
import { SUSPICIOUS_MACRO } from "../templates/macros/index.ts";
import { INVALID_TEMPLATE, UNKNOWN_REF, UNRENDERED_TAG } from "../templates/rendering.ts";
import { RULES } from "./rules/index.ts";

export const UNUSED_IGNORE = "unused-ignore";
export const BROKEN_CONTRACT = "broken-contract";
export const UNKNOWN_CONFIG_COLUMN = "unknown-config-column";
export const UNCATALOGUED_COLUMN = "uncatalogued-column";
export const MISSPELT_COLUMN = "misspelt-column";
export const INVALID_ROUTINE = "invalid-routine";
export const INVALID_TAG = "invalid-tag";
export const SENSITIVE_COLUMN_EXPOSED = "sensitive-column-exposed";

/** The names under which the parser, the analyzer and the runner itself report. */
export const CORE_CHECKS: Readonly<
  Record<
    | Exclude<AnalysisRule, "missing-in-engine">
    | "syntax"
    | "template"
    | typeof UNRENDERED_TAG
    | typeof INVALID_TEMPLATE
    | typeof SUSPICIOUS_MACRO
    | typeof UNKNOWN_REF
    | typeof BROKEN_CONTRACT
    | typeof UNKNOWN_CONFIG_COLUMN
    | typeof UNCATALOGUED_COLUMN
    | typeof MISSPELT_COLUMN
    | typeof UNUSED_IGNORE
    | typeof INVALID_ROUTINE
    | typeof INVALID_TAG
    | typeof SENSITIVE_COLUMN_EXPOSED,
    string
  >
> = {
  syntax: "The text is not GoogleSQL.",
  template: "The file is skipped, since its template tags could stand for anything.",
  [UNRENDERED_TAG]:
    "A template tag fails or exceeds a limit, so the SQL that it gives is not checked. It is a notice.",
  [INVALID_TEMPLATE]: "A file of a dbt or Dataform project is not a valid template.",
  [SUSPICIOUS_MACRO]:
    "A macro of DEFINE MACRO gets too few or too many arguments, or is defined again. It is a warning.",
  [UNKNOWN_REF]:
    "ref() or source() names nothing that the project has. With a package absent, only a likely misspelling counts, as a warning.",
  [BROKEN_CONTRACT]: "The columns of a dbt model are not those of its enforced contract.",
  [UNKNOWN_CONFIG_COLUMN]:
    "A setting such as partition_by, cluster_by, unique_key or an assertion names a column that the model lacks.",
  "unknown-name":
    "A column, field, variable, type or function is not in scope. Unknown tables count only with --strict.",
  [UNCATALOGUED_COLUMN]:
    "dbt's catalog.json lists the columns of every table in scope, and none has this name. It is a warning, since that file may be stale.",
  [MISSPELT_COLUMN]:
    "No schema confirms a name, and it is one letter from a known column, or from a name that the file reads more than once from that table. It is a warning, since the table may have both.",
  "ambiguous-name": "A name could mean more than one thing.",
  "type-mismatch": "An operator, function or clause does not take a value of this type.",
  "ungrouped-column": "A column is neither grouped nor aggregated.",
  "invalid-literal": "A literal is not a value of its type.",
  "invalid-query": "The statement breaks another rule of the language.",
  [INVALID_ROUTINE]: "A Routine resource in a JSON file breaks a rule of BigQuery's API.",
  [INVALID_TAG]: "A value or a query in a tag file does not fit its template.",
  [SENSITIVE_COLUMN_EXPOSED]:
    "A column tagged sensitive reaches a dataset tagged public other than through a private aggregate. It needs tag files, and is a warning.",
  [UNUSED_IGNORE]: "A zetashift-ignore comment ignores nothing.",
};

export const ALL_RULE_NAMES: readonly string[] = [
  ...new Set([...Object.keys(CORE_CHECKS), ...RULES.map(({ name }) => name)]),
];

export function ruleDescription(name: string): string {
  return (
    RULES.find((rule) => rule.name === name)?.why ??
    Object.entries(CORE_CHECKS).find(([check]) => check === name)?.[1] ??
    name
  );
}
