// Tables as JSON. The types that are constants come back as those very objects, since the analyzer compares some by identity.

import type { Table } from "../../catalog/table.ts";
import * as types from "../../types/type.ts";

const CONSTANTS = new Map<unknown, string>(
  Object.entries(types).flatMap(([name, value]) => ("kind" in value ? [[value, name]] : [])),
);
const CONSTANTS_BY_NAME = new Map(Array.from(CONSTANTS, ([value, name]) => [name, value]));

/** The members of tables and columns that hold syntax trees. */
const TREES = new Set(["definition", "rules", "context", "value"]);

/** Types may share their parts, so a small one can be huge as text. */
const [MAX_VALUES, MAX_DEPTH] = [200_000, 100];

function isPlainData(table: Table): boolean {
  let count = 0;
  const isPlain = (value: unknown, depth: number): boolean => {
    if (++count > MAX_VALUES || depth > MAX_DEPTH) return false;
    if (typeof value === "number") return Number.isFinite(value);
    if (typeof value === "string" || typeof value === "boolean" || value === null) return true;
    if (Array.isArray(value)) return value.every((item) => isPlain(item, depth + 1));
    return (
      typeof value === "object" &&
      Object.getPrototypeOf(value) === Object.prototype &&
      Object.entries(value).every(
        ([key, member]) => member === undefined || (!TREES.has(key) && isPlain(member, depth + 1)),
      )
    );
  };
  return isPlain(table, 0);
}

/** `undefined` for a table that is not plain data, such as one with a tree or a protocol buffer message. */
export function tableToJson(table: Table): string | undefined {
  const replace = (_key: string, value: unknown): unknown =>
    CONSTANTS.has(value) ? { constant: CONSTANTS.get(value) } : value;
  return isPlainData(table) ? JSON.stringify(table, replace) : undefined;
}

/** Quotes within a string are escaped, so only the members of locations match. */
export function withoutSpans(json: string): string {
  return json.replace(/,"span":\{"start":\d+,"end":\d+\}/g, "");
}

export function tableFromJson(json: string): Table {
  return JSON.parse(json, (_key, value: unknown) =>
    typeof value === "object" && value !== null && "constant" in value
      ? CONSTANTS_BY_NAME.get(String(value.constant))
      : value,
  );
}
