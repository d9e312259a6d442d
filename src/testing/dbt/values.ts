// A value in a fixture becomes SQL as in dbt's `format_row` and BigQuery's `safe_cast`, and the evaluator gives its value. So a
// backslash in a string starts an escape, and what does not fit its column is NULL.

import { analyzeFile, type Environment } from "../../analyze/index.ts";
import type { Expression } from "../../analyze/resolved/expression.ts";
import { createVisitor } from "../../analyze/resolved/traverse.ts";
import { getOrCompute } from "../../base/collections.ts";
import { asText, isData } from "../../base/documents/data.ts";
import { executeScript, prepareScript, type RunLimits } from "../../evaluate/run.ts";
import type { Row } from "../../evaluate/runtime.ts";
import { quoteName, quoteString } from "../../syntax/escapes.ts";
import { sameName } from "../../syntax/names.ts";
import { SqlError } from "../../syntax/sql-error.ts";
import { parseFile } from "../../templates/index.ts";
import { toRepr } from "../../templates/jinja/conversions.ts";
import {
  arrayOf,
  componentTypeAt,
  containsUnknown,
  type Field,
  mapComponents,
  structOf,
  type Type,
  typeName,
  UNKNOWN,
} from "../../types/type.ts";
import { type Records, valuesOf } from "./fixtures.ts";
import type { Property } from "./property.ts";
import type { Reading } from "./samples.ts";

/** The records as rows of the columns. What a record leaves out is NULL. */
export function rowsOfRecords(
  { rows }: Records,
  columns: readonly Field[],
  environment: Environment,
  limits: RunLimits,
): Row[] {
  const cells = new Map<string, { index: number; start: number; place: Property }>();
  let sql = "SELECT ";
  const cellOf = (place: Property, type: Type): number => {
    const expression = expressionOf(place.data, type, tripleQuoted);
    return getOrCompute(cells, expression, () => {
      const start = sql.length;
      sql += `${expression},\n`;
      return { index: cells.size, start, place };
    }).index;
  };
  const fields = columns.map(({ name = "", type }) => ({ key: name.toLowerCase(), type }));
  const indexes = rows.map((row) =>
    fields.map(({ key, type }) => {
      const place = row.get(key);
      return place?.isGiven ? cellOf(place, type) : undefined;
    }),
  );
  try {
    const script = prepareScript({ ...environment, renderer: undefined }, `${sql}NULL`);
    const [values = []] = executeScript(script, () => undefined, limits).rows;
    return indexes.map((row) => row.map((index) => (index === undefined ? null : (values[index] ?? null))));
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const cell = [...cells.values()].findLast(({ start }) => start <= (error.span?.start ?? 0));
    throw new SqlError(error.phase, `This value does not fit its column: ${error.message}`, cell?.place.span);
  }
}

function expressionOf(value: unknown, type: Type, quote: (text: string) => string): string {
  return `SAFE_CAST(${operandOf(value, type, quote)} AS ${sqlOfType(type)})`;
}

function operandOf(value: unknown, type: Type, quote: (text: string) => string): string {
  if (value === null || value === undefined) return "NULL";
  if (type.kind === "JSON")
    return `SAFE.PARSE_JSON(${quoteString(typeof value === "string" ? value : jsonOf(value))})`;
  if (Array.isArray(value))
    return `[${value.map((item) => expressionOf(item, type.kind === "ARRAY" ? type.element : type, quoteString)).join(", ")}]`;
  if (isData(value)) {
    if (type.kind !== "STRUCT") return `JSON ${quoteString(jsonOf(value))}`;
    const find = (name: string | undefined): unknown =>
      Object.entries(value).find(([key]) => sameName(key, name))?.[1];
    return `STRUCT(${type.fields.map((field) => expressionOf(find(field.name), field.type, quoteString)).join(", ")})`;
  }
  if (typeof value === "string")
    return type.kind === "STRUCT" || type.kind === "GEOGRAPHY" ? value : quote(value);
  return typeof value === "number" ? toRepr(value) : asText(value);
}

function tripleQuoted(text: string): string {
  return `'''${text.replaceAll("'", "\\'")}'''`;
}

function jsonOf(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(jsonOf).join()}]`;
  if (isData(value))
    return `{${Object.entries(value)
      .map(([key, item]) => `${JSON.stringify(key)}:${jsonOf(item)}`)
      .join()}}`;
  return typeof value === "string"
    ? JSON.stringify(value)
    : typeof value === "number"
      ? toRepr(value)
      : String(value);
}

function sqlOfType(type: Type): string {
  if (type.kind === "ARRAY") return `ARRAY<${sqlOfType(type.element)}>`;
  if (type.kind !== "STRUCT") return typeName(type);
  return `STRUCT<${type.fields.map(({ name, type: own }) => `${name ? quoteName(name) : ""} ${sqlOfType(own)}`).join(", ")}>`;
}

const STRUCT_SQL = /^\s*struct\s*[(<]/i;

/** A column's type, with the arrays and structs that its values show in place of its unknown parts. */
export function withShapeOfValues(
  type: Type,
  records: Records,
  key: string,
  reading: Reading,
  environment: Environment,
): Type {
  const shapeOf = (value: unknown, isField: boolean): Type => {
    if (Array.isArray(value))
      return arrayOf(value.map((item) => shapeOf(item, isField)).reduce(fillIn, UNKNOWN));
    if (isData(value) && reading === "struct")
      return structOf(Object.entries(value).map(([name, item]) => ({ name, type: shapeOf(item, true) })));
    if (typeof value === "string" && STRUCT_SQL.test(value)) return typeOfSql(value, environment);
    return isField && value !== null
      ? typeOfSql(operandOf(value, UNKNOWN, quoteString), environment)
      : UNKNOWN;
  };
  return valuesOf(records, key).reduce(
    (known: Type, value) => (containsUnknown(known) ? fillIn(known, shapeOf(value, false)) : known),
    type,
  );
}

function fillIn(type: Type, other: Type): Type {
  if (type.kind === "UNKNOWN") return other.kind === "UNKNOWN" ? type : other;
  return type.kind === other.kind
    ? mapComponents(type, (part, index) => fillIn(part, componentTypeAt(other, index)))
    : type;
}

/** Unknown if the SQL has an error, and so is a field that is written as a bare NULL. */
function typeOfSql(sql: string, environment: Environment): Type {
  const { statements, findings, file } = analyzeFile(parseFile(`SELECT ${sql}`), environment);
  const [statement] = findings.length + file.findings.length === 0 ? statements : [];
  const scan = statement?.kind === "Query" ? statement.query.scan : undefined;
  let type: Type = UNKNOWN;
  if (scan) createVisitor({ expression: (node) => ((type = typeWithoutNulls(node)), false) }).scan(scan);
  return type;
}

function typeWithoutNulls(node: Expression): Type {
  if (node.kind === "Literal" && node.form === "null") return UNKNOWN;
  if (node.kind !== "MakeStruct") return node.type;
  return mapComponents(node.type, (part, index) => {
    const item = node.items[index];
    return item ? typeWithoutNulls(item) : part;
  });
}
