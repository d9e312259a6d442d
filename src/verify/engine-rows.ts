import type { Table } from "../catalog/table.ts";
import { isTableSuffix, isWildcard, TABLE_SUFFIX } from "../catalog/wildcards.ts";
import type { EngineName, TargetEngine } from "../emit/transpile/engine.ts";
import type { Row } from "../evaluate/runtime.ts";
import { type EncodedValue, encodeValue } from "../types/encode.ts";
import { parseJson } from "../types/json/parse.ts";
import { formatJson } from "../types/json/print.ts";
import { formatInterval, makeInterval } from "../types/time/interval.ts";
import { parseIntervalParts } from "../types/time/parse-interval.ts";
import { componentsOf, componentTypeAt, mapComponents, STRING, type Type } from "../types/type.ts";
import { asList, Interval, type Value } from "../types/value.ts";

/**
 * The table as the engine holds it. Text stands for each type that the engine lacks, since a translation can only pass such
 * values on, and a wildcard table has its `_TABLE_SUFFIX`.
 */
export function asStored(table: Table, rows: readonly Row[], { scalarTypes }: TargetEngine): [Table, Row[]] {
  const isText = (type: Type): boolean => componentsOf(type).length === 0 && !(type.kind in scalarTypes);
  const storedType = (type: Type): Type => (isText(type) ? STRING : mapComponents(type, storedType));
  const storedValue = (value: Value, type: Type): Value => {
    if (value === null) return null;
    if (type.kind === "ARRAY" || type.kind === "STRUCT")
      return asList(value).map((item, index) => storedValue(item, componentTypeAt(type, index)));
    return isText(type) ? String(encodeValue(value, type)) : value;
  };
  const suffix = isWildcard(table) && !table.columns.some(isTableSuffix) ? [TABLE_SUFFIX] : [];
  const columns = [
    ...table.columns.map((column) => (isWildcard(table) && isTableSuffix(column) ? TABLE_SUFFIX : column)),
    ...suffix,
  ];
  return [
    { ...table, columns: columns.map((column) => ({ ...column, type: storedType(column.type) })) },
    rows.map((row) => columns.map(({ type }, index) => storedValue(row[index] ?? null, type))),
  ];
}

const padMicroseconds = (text: string): string =>
  text.replace(/\.(\d+)/, (_, digits: string) => `.${digits.padEnd(6, "0")}`);

/** Splits PostgreSQL's text for an array or a record into its items. */
function splitComposite(text: string): (string | null)[] {
  const isRecord = text.startsWith("(");
  const inner = text.slice(1, -1);
  const items =
    inner === "" && !isRecord
      ? []
      : Array.from(`${inner},`.matchAll(/("(?:[^"\\]|\\[^]|"")*"|[^,]*),/g), ([, item = ""]) => item);
  return items.map((item) =>
    item === (isRecord ? "" : "NULL")
      ? null
      : item.startsWith('"')
        ? item.slice(1, -1).replace(/\\([^])|"(")/g, "$1$2")
        : item,
  );
}

/** Converts an engine's value, JSON or text, to the encoding that `run` uses. The engine's time zone is UTC. */
export function encodeEngineValue(value: unknown, type: Type, engine: EngineName): EncodedValue {
  if (value === null || value === undefined) return null;
  if (type.kind === "ARRAY" || type.kind === "STRUCT") {
    const items: unknown[] = typeof value === "object" ? Object.values(value) : splitComposite(String(value));
    return items.map((item, index) => encodeEngineValue(item, componentTypeAt(type, index), engine));
  }
  const text = type.kind === "INTERVAL" && typeof value === "object" ? wordsOfFields(value) : String(value);
  switch (type.kind) {
    case "BOOL":
      return text.startsWith("t");
    case "FLOAT64":
      return Number.isFinite(Number(text)) ? Number(text) : text;
    case "INT64":
    case "NUMERIC":
    case "BIGNUMERIC":
      return text.replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "");
    case "TIME":
    case "DATETIME":
      return padMicroseconds(text.replace(" ", "T"));
    case "TIMESTAMP":
      return padMicroseconds(text.replace(" ", "T").replace(/(\+00)?$/, "Z"));
    case "INTERVAL":
      return formatInterval(intervalOfText(text));
    case "BYTES":
      return btoa(bytesOf(text, engine));
    case "JSON":
      return formatJson(parseJson(text, "round"));
    default:
      return text;
  }
}

/** PostgreSQL writes `\x` once before all bytes, and DuckDB before each one that is not printable. */
function bytesOf(text: string, engine: EngineName): string {
  const byte = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return engine === "postgres" ? text.slice(2).replace(/(..)/g, byte) : text.replace(/\\x(..)/g, byte);
}

/** DuckDB's driver gives an interval as an object of months, days and microseconds. */
function wordsOfFields(fields: object): string {
  return Object.entries(fields)
    .map(([unit, count]) => `${String(count)} ${unit}`)
    .join(" ");
}

/** Reads an interval such as `1 year 2 mons -3 days +04:05:06.5`. */
function intervalOfText(text: string): Interval {
  const count = (unit: string): bigint => BigInt(new RegExp(`(-?\\d+) ${unit}`).exec(text)?.[1] ?? 0);
  const clock = /-?\d+:[\d:.]+/.exec(text)?.[0];
  const nanoseconds = clock
    ? parseIntervalParts(clock, "HOUR", "SECOND").nanoseconds
    : count("micros") * 1000n;
  return makeInterval(count("year") * 12n + count("mon"), count("day"), nanoseconds);
}
