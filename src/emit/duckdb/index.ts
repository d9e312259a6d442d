/** DuckDB's syntax for types, literals, structs, arrays and macros. */

import { quotedString, type TargetEngine } from "../transpile/engine.ts";
import { cast, chain, hasSubquery, parenthesize } from "../transpile/sql.ts";
import { joinSql, SQL, type Sql } from "../transpile/tree.ts";
import { AGGREGATE_TRANSLATIONS, AGGREGATION } from "./aggregates.ts";
import { ARRAY_PRIMITIVES } from "./arrays.ts";
import { fieldValue, keepFieldName } from "./bind.ts";
import { CAST_PRIMITIVES } from "./casts.ts";
import { FUNCTIONS } from "./functions/index.ts";
import { JSON_PRIMITIVES } from "./json.ts";
import { NUMBERS } from "./numbers.ts";
import { TEXT_PRIMITIVES } from "./text.ts";
import { TIME_PRIMITIVES } from "./time.ts";

const setVariable = (name: string, value: Sql): Sql[] => [SQL`SET VARIABLE ${`"${name}"`} = ${value}`];

export const DUCKDB: TargetEngine = {
  name: "duckdb",
  title: "DuckDB",
  scalarTypes: {
    BOOL: "BOOLEAN",
    INT64: "BIGINT",
    FLOAT64: "DOUBLE",
    NUMERIC: "DECIMAL(38, 9)",
    STRING: "VARCHAR",
    BYTES: "BLOB",
    DATE: "DATE",
    TIME: "TIME",
    DATETIME: "TIMESTAMP",
    TIMESTAMP: "TIMESTAMPTZ",
    INTERVAL: "INTERVAL",
    UUID: "UUID",
    JSON: "JSON",
  },
  time: TIME_PRIMITIVES,
  arrays: ARRAY_PRIMITIVES,
  casts: CAST_PRIMITIVES,
  functions: FUNCTIONS,
  aggregates: AGGREGATE_TRANSLATIONS,
  aggregation: AGGREGATION,
  numbers: NUMBERS,
  text: TEXT_PRIMITIVES,
  json: JSON_PRIMITIVES,
  maxNameBytes: Infinity,
  hasNestedArrays: true,
  keepsNameCase: true,
  hasQualify: true,
  hasGroupByAll: true,
  hasStarModifiers: true,
  hasFieldPaths: true,
  unnestExpandsStructs: false,
  flattensSubqueries: true,
  widenFrameOperand: (sql, { kind }) =>
    cast(
      kind === "NUMERIC" ? SQL`replace(${cast(cast(sql, "DECIMAL(38, 9)"), "VARCHAR")}, '.', '')` : sql,
      "HUGEINT",
    ),
  fullJoinNeedsEquality: false,
  infersNestedIntegers: true,
  structType: (fields) => `STRUCT(${fields.map((field) => field.join(" ")).join(", ")})`,
  struct: (fields) => SQL`{${joinSql(fields.map(([name, value]) => SQL`${name}: ${fieldValue(value)}`))}}`,
  array: (items, type) => (items.length > 0 ? SQL`[${joinSql(items)}]` : cast("[]", type)),
  mapArray: (array, variable, map) => SQL`list_transform(${array}, lambda ${variable}: ${map(variable)})`,
  isNullStruct: (struct) => SQL`${parenthesize(struct)} IS NULL`,
  string: (text) =>
    chain(
      "||",
      text.split(/(\0)/).map((part) => (part === "\0" ? "chr(0)" : quotedString(part))),
    ),
  bytes: (hex) => `from_hex('${hex}')`,
  // Without an exponent it would be a DECIMAL.
  float: (digits) => (digits.includes("e") ? digits : `${digits}e0`),
  fail: (message, type) => cast(SQL`error(${message})`, type),
  variables: {
    declare: setVariable,
    set: setVariable,
    read: (name, type) => cast(`getvariable('${name}')`, type),
  },
  hasAllCreateModes: true,
  unionSeesOwnInserts: true,
  parameter: (name, position) => `$${/^[a-z_]\w*$/.test(name) ? name : `p${position}`}`,
  orNull: (sql) => SQL`try(${sql})`,
  createFunction: ({ name, isTemporary, orReplace, parameters, body }) =>
    SQL`CREATE ${orReplace ? "OR REPLACE " : ""}${isTemporary ? "TEMP " : ""}MACRO ${name}(${parameters.map(([parameter]) => parameter).join(", ")}) AS (${body})`,
  createHelper: ({ name, isTemporary, parameters, body }) =>
    SQL`CREATE ${isTemporary ? "TEMP " : ""}MACRO IF NOT EXISTS ${name}(${parameters.map(([parameter]) => parameter).join(", ")}) AS (${body})`,
  bindMacroArguments(parameters, write) {
    const fieldOf = (parameter: string): string => `${parameter}_value`;
    const body = write((parameter) => `_args.${fieldOf(parameter)}`);
    // A lambda is faster than a subquery, but cannot hold one.
    return hasSubquery(body)
      ? SQL`(SELECT ${body}\nFROM (SELECT ${parameters.map((name) => `${name} AS ${fieldOf(name)}`).join(", ")}) AS _args)`
      : SQL`list_transform([{${joinSql(parameters.map((name) => SQL`${fieldOf(name)}: ${keepFieldName(name)}`))}}], lambda _args: ${write((name) => `_args['${fieldOf(name)}']`)})[1]`;
  },
};
