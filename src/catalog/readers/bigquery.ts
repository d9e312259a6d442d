import { asText, listOf, member, textAt, UNRESOLVED, valueAtPath } from "../../base/documents/data.ts";
import type { SourceLocation } from "../../base/source.ts";
import { findType } from "../../types/type-names.ts";
import { arrayOf, FLOAT64, rangeOf, structOf, type Type, UNKNOWN } from "../../types/type.ts";
import {
  primaryKey,
  type Table,
  type TableColumn,
  type TableConstraint,
  withPartitioning,
} from "../table.ts";

/** The names that the API keeps from legacy SQL. */
const LEGACY_TYPES: Readonly<Record<string, Type>> = { FLOAT: FLOAT64 };

/** A table from `bq show`, with or without `--schema`, or from a schema.yaml of the same shape. */
export function readTableResource(
  data: unknown,
  fallbackName: readonly string[],
  file: string,
): Table | undefined {
  const path = Array.isArray(data) ? [] : member(data, "fields") ? ["fields"] : ["schema", "fields"];
  const fields = valueAtPath(data, path);
  if (
    fields !== UNRESOLVED &&
    !(
      Array.isArray(fields) &&
      fields.every((field) => field === UNRESOLVED || textAt(field, "name") !== undefined)
    )
  )
    return undefined;
  const reference = readReference(member(data, "tableReference"));
  const partitioning = member(data, "timePartitioning") ?? member(data, "rangePartitioning");
  const table = {
    name: reference.length > 0 ? reference : fallbackName,
    location: { file, path: [] },
    constraints: readConstraints(member(data, "tableConstraints")),
    partitionUnit: textAt(partitioning, "type"),
    sourceUris: readSourceUris(member(data, "externalDataConfiguration")),
    ...(valueAtPath(data, ["view", "useLegacySql"]) === true && { isLegacyView: true }),
    ...readFields(fields, 0, (index) => ({ file, path: [...path, index, "name"] })),
  };
  return withPartitioning(
    table,
    partitioning ? (textAt(partitioning, "field") ?? "_PARTITIONTIME") : undefined,
  );
}

function readSourceUris(external: unknown): string[] | undefined {
  return external
    ? listOf(member(external, "sourceUris")).filter((uri) => typeof uri === "string")
    : undefined;
}

function readReference(reference: unknown): string[] {
  return ["projectId", "datasetId", "tableId"].flatMap((key) => textAt(reference, key) ?? []);
}

function readConstraints(data: unknown): TableConstraint[] {
  const key = listOf(member(member(data, "primaryKey"), "columns")).map(asText);
  const foreignKeys = listOf(member(data, "foreignKeys")).map((own): TableConstraint => {
    const names = (side: string): string[] =>
      listOf(member(own, "columnReferences")).map((pair) => textAt(pair, side) ?? "");
    return {
      kind: "foreignKey",
      columns: names("referencingColumn"),
      table: readReference(member(own, "referencedTable")),
      references: names("referencedColumn"),
    };
  });
  return [...(key.length > 0 ? primaryKey(key) : []), ...foreignKeys];
}

/** BigQuery allows 15. A record below this has the type unknown. */
const MAX_RECORD_DEPTH = 100;

function readFields(
  fields: unknown,
  depth: number,
  locate?: (index: number) => SourceLocation,
): Pick<Table, "columns" | "open"> {
  const listed = listOf(fields);
  const columns = listed.flatMap((field, index): TableColumn[] => {
    const name = textAt(field, "name");
    const mode = member(field, "mode") ?? "NULLABLE";
    const type = readType(field, depth);
    const repeats = typeof mode === "string" && mode.toUpperCase() === "REPEATED";
    const required = typeof mode === "string" && mode.toUpperCase() === "REQUIRED";
    return name === undefined
      ? []
      : [
          {
            name,
            type: typeof mode !== "string" ? UNKNOWN : repeats ? arrayOf(type) : type,
            required,
            location: locate?.(index),
            isFilled: member(field, "defaultValueExpression") !== undefined,
          },
        ];
  });
  return { columns, open: columns.length === 0 || columns.length < listed.length };
}

function readType(field: unknown, depth: number): Type {
  if (depth > MAX_RECORD_DEPTH) return UNKNOWN;
  const name = textAt(field, "type")?.toUpperCase() ?? "";
  const collation = textAt(field, "collation");
  if (name === "STRING" && collation) return { kind: "STRING", collation };
  if (name === "RANGE") return rangeOf(readType(member(field, "rangeElementType"), depth + 1));
  if (name !== "RECORD" && name !== "STRUCT") return LEGACY_TYPES[name] ?? findType(name) ?? UNKNOWN;
  const { columns, open } = readFields(member(field, "fields"), depth + 1);
  return open ? UNKNOWN : structOf(columns.map(({ name, type }) => ({ name, type })));
}
