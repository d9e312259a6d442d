// How Tag Engine fills fields. It is a Python program, and converts values with Python's `str`, `float` and `bool`.

import { pluralize } from "../../base/spelling.ts";
import type { RunResult } from "../../evaluate/run.ts";
import type { EncodedValue } from "../../types/encode.ts";
import type { Type } from "../../types/type.ts";
import type { TagValue, TemplateField } from "../model.ts";
import { checkResultType, coerceToField } from "../values.ts";
import type { Conventions, Reading } from "./conventions.ts";

/** Static and dynamic table configs. A query's first column counts, and but for rich text only its first row. */
export const TAG_ENGINE_TABLES: Conventions = {
  name: "tag-engine",
  readStatic,
  readResult(result, field) {
    const cells = result.rows
      .slice(0, field.type === "richtext" ? undefined : 1)
      .map(([cell = null]) => cell);
    const reading = readCells(cells, result, field);
    return cells.includes(null)
      ? { ...reading, warning: `the query gives NULL, which Tag Engine ${fateOfNull(field)}; use IFNULL` }
      : reading;
  },
  checkColumns: (types, field) => checkColumns(types.slice(0, 1), field),
};

/** Dynamic column configs. Each query runs as a scalar subquery. */
export const TAG_ENGINE_COLUMNS: Conventions = {
  name: "tag-engine",
  readStatic,
  readResult: (result, field) =>
    result.rows.length > 1
      ? {
          fault: `the query gives ${pluralize(result.rows.length, "row")}, and Tag Engine takes one for a column`,
        }
      : readCells(result.rows.flat(), result, field),
  checkColumns,
};

function readStatic(value: TagValue, { name, type }: TemplateField): Reading {
  if (!value)
    return {
      value,
      warning: `Tag Engine takes ${JSON.stringify(value)} for a missing value of ${name}, and fails${value === "" ? "" : `; write "${String(value).toUpperCase()}"`}`,
    };
  const text = pythonText(value, undefined);
  if (type === "string") return { value: text };
  if (type === "richtext") return { value: text.replaceAll(",", "<br>") };
  if (type === "bool" && typeof value === "string" && !/^(TRUE|false|False|FALSE)$/.test(value))
    return { value: false, warning: `Tag Engine sets ${name} to false for any text but "TRUE"` };
  // Tag Engine reads no further than the minutes, and takes them for UTC.
  const minute = type === "timestamp" ? /^\d{4}-\d\d-\d\d.\d\d:\d\d/.exec(text)?.[0] : undefined;
  return { value: minute === undefined ? value : `${minute}:00` };
}

function readCells(all: readonly EncodedValue[], { columns }: RunResult, field: TemplateField): Reading {
  const [cells, type] = [all.filter((cell) => cell !== null), columns[0]?.type];
  const [first] = cells;
  if (first === undefined) return {};
  switch (field.type) {
    case "string":
    case "richtext":
      return coerceToField(cells.map((cell) => pythonText(cell, type)).join("<br>"), field);
    case "bool":
      return { value: isTruthy(first, type) };
    case "double":
      return coerceToField(typeof first === "boolean" ? Number(first) : String(first).trim(), field);
    default:
      return coerceToField(typeof first === "object" ? JSON.stringify(first) : first, field);
  }
}

function fateOfNull({ type }: TemplateField): string {
  if (type === "string" || type === "richtext") return 'stores as "None"';
  return type === "bool" ? "stores as false" : "does not leave out";
}

function checkColumns(types: readonly Type[], field: TemplateField): string | undefined {
  const kind = types[0]?.kind;
  const isConverted =
    field.type === "double"
      ? kind === "STRING" || kind === "BOOL"
      : field.type !== "enum" && field.type !== "timestamp";
  return types.length === 1 && isConverted ? undefined : checkResultType(types, field);
}

function isTruthy(cell: NonNullable<EncodedValue>, type: string | undefined): boolean {
  if (Array.isArray(cell)) return cell.length > 0;
  return /^(INT64|FLOAT64|(BIG)?NUMERIC)$/.test(type ?? "") ? Number(cell) !== 0 : Boolean(cell);
}

/** Python's `str` of a scalar as BigQuery's client gives it. Arrays and structs are JSON. */
function pythonText(cell: NonNullable<EncodedValue>, type: string | undefined): string {
  if (typeof cell === "boolean") return cell ? "True" : "False";
  if (Array.isArray(cell)) return JSON.stringify(cell);
  if (type === "FLOAT64") return pythonFloat(Number(cell));
  const text = String(cell);
  return type === "TIMESTAMP" || type === "DATETIME" || type === "TIME"
    ? text
        .replace("T", " ")
        .replace(/\.\d+/, (fraction) => fraction.padEnd(7, "0"))
        .replace("Z", "+00:00")
    : text;
}

function pythonFloat(value: number): string {
  if (!Number.isFinite(value))
    return String(value)
      .slice(0, value < 0 ? 4 : 3)
      .toLowerCase();
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return value.toExponential().replace(/(?<=e[+-])\d$/, "0$&");
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}
