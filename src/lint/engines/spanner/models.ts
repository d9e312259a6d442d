import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { repeatedNames } from "./changes.ts";
import { DDL } from "./pages.ts";
import { declaredType } from "./schema/tables.ts";

const PAGE = `${DDL}#create_model`;
const REMOTE = "REMOTE OPTIONS (endpoint = '//aiplatform.googleapis.com/projects/p/locations/l/endpoints/e')";
const TYPES = ["BOOL", "BYTES", "FLOAT32", "FLOAT64", "INT64", "STRING", "STRUCT"];

function columnsOf({ columns }: syntax.CreateModel): syntax.ColumnDefinition[] {
  return columns.flatMap((list) => descendants(list, "ColumnDefinition"));
}

function checkStruct(node: syntax.StructType, { report }: RuleContext): void {
  if (node.fields.length === 0) report(node, "A model's STRUCT needs a field");
  for (const field of node.fields)
    if (!field.name) report(field, "Each field of a model's STRUCT needs a name");
  for (const name of repeatedNames(node.fields.flatMap(({ name }) => name ?? [])))
    report(name, `The STRUCT already has a field ${name.name}`);
}

export const MODEL_CHECKS: readonly EngineCheck[] = [
  {
    name: "model-columns",
    rule: "A model's columns have distinct names and no clause but OPTIONS.",
    page: PAGE,
    bad: `CREATE MODEL Tide INPUT (Hour INT64 NOT NULL) OUTPUT (Height FLOAT64) ${REMOTE}`,
    good: `CREATE MODEL Tide INPUT (Hour INT64) OUTPUT (Height FLOAT64) ${REMOTE}`,
    syntax: {
      CreateModel(node, { report }) {
        const columns = columnsOf(node);
        for (const name of repeatedNames(columns.map(({ name }) => name)))
          report(name, `The model already has a column ${name.name}`);
        for (const clause of columns.flatMap(({ value, attributes }) => value ?? attributes[0] ?? []))
          report(clause, "A model's column takes only a type and OPTIONS");
        for (const list of node.columns)
          if (descendants(list, "ColumnDefinition").length === 0)
            report(list, `${list.words} needs a column`);
      },
    },
  },
  {
    name: "model-column-type",
    rule: "A model's columns are BOOL, BYTES(MAX), FLOAT32, FLOAT64, INT64 or STRING(MAX), or arrays or structs of those with named fields.",
    page: PAGE,
    bad: `CREATE MODEL Tide INPUT (Day DATE) OUTPUT (Height FLOAT64) ${REMOTE}`,
    good: `CREATE MODEL Tide INPUT (Day STRING(MAX)) OUTPUT (Height FLOAT64) ${REMOTE}`,
    syntax: {
      CreateModel(node, context) {
        for (const { type } of columnsOf(node)) {
          if (!type) continue;
          const { length, isArray } = declaredType(type);
          if (Number.isFinite(length) && !isArray)
            context.report(type, "A model's column must have the length MAX");
          for (const struct of descendants(type, "StructType")) checkStruct(struct, context);
          for (const part of descendants(type, "NamedType")) {
            const { base, isBuiltIn } = declaredType(part);
            if (isBuiltIn && !TYPES.includes(base))
              context.report(part, `A model's column cannot be of type ${base}`);
          }
        }
      },
    },
  },
];
