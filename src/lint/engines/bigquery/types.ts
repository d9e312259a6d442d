import { hasTypeParameters } from "../../../analyze/type-syntax.ts";
import { pathParts } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";

const PAGE = "reference/standard-sql/data-types";

/** The types of the language that BigQuery lacks, and what it has in their place. */
export const REPLACEMENTS: ReadonlyMap<string, string> = new Map([
  ["DOUBLE", "FLOAT64"],
  ["FLOAT", "FLOAT64"],
  ["FLOAT32", "FLOAT64"],
  ["INT32", "INT64"],
  ["TOKENLIST", "ARRAY<STRING>"],
  ["UINT32", "INT64"],
  ["UINT64", "NUMERIC"],
  ["UUID", "STRING"],
]);

function checkNoParameters(
  { type }: { readonly type: syntax.Node | undefined },
  { report, resolutions }: RuleContext,
): void {
  for (const node of type ? descendants(type, "ModifiedType") : []) {
    const declared = resolutions.types.get(node);
    if (node.parameters && declared && hasTypeParameters(declared))
      report(node.parameters, "Only a column or a script variable can have a type with parameters");
  }
}

export const TYPE_CHECKS: readonly EngineCheck[] = [
  {
    name: "type-name",
    rule: "BigQuery has one integer and one floating-point type, so no INT32, UINT32, UINT64, FLOAT, FLOAT32 or DOUBLE, and no UUID or TOKENLIST.",
    page: `${PAGE}#data_type_list`,
    bad: "SELECT CAST('1.5' AS FLOAT)",
    good: "SELECT CAST('1.5' AS FLOAT64)",
    syntax: {
      NamedType(node, { report }) {
        const name = pathParts(node.name).join(".").toUpperCase();
        const replacement = REPLACEMENTS.get(name);
        if (replacement) report(node, `BigQuery has no type ${name}: write ${replacement}`);
      },
    },
  },
  {
    name: "type-parameters",
    rule: "Only columns and script variables have types with parameters, such as STRING(10).",
    page: `${PAGE}#parameterized_data_types`,
    bad: "SELECT CAST(1.234 AS NUMERIC(5, 2))",
    good: "SELECT ROUND(CAST(1.234 AS NUMERIC), 2)",
    syntax: {
      Cast: checkNoParameters,
      ArrayConstructor: checkNoParameters,
      StructConstructor: checkNoParameters,
      RoutineParameter: checkNoParameters,
      Returns: checkNoParameters,
    },
  },
];
