import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { decline, quotedString, type TargetEngine } from "../transpile/engine.ts";
import { caseWhen, cast, infix, parenthesize } from "../transpile/sql.ts";
import { joinSql, SQL, tokensOf } from "../transpile/tree.ts";
import { AGGREGATE_TRANSLATIONS, AGGREGATION } from "./aggregates.ts";
import { ARRAY_PRIMITIVES } from "./arrays.ts";
import { CAST_PRIMITIVES } from "./casts.ts";
import { FUNCTIONS } from "./functions/index.ts";
import { JSON_PRIMITIVES } from "./json.ts";
import { NUMBERS } from "./numbers.ts";
import { TEXT_PRIMITIVES } from "./text.ts";
import { TIME_PRIMITIVES } from "./time.ts";

export const POSTGRES: TargetEngine = {
  name: "postgres",
  title: "PostgreSQL",
  scalarTypes: {
    BOOL: "BOOLEAN",
    INT64: "BIGINT",
    FLOAT64: "FLOAT8",
    NUMERIC: "NUMERIC(38, 9)",
    BIGNUMERIC: "NUMERIC(77, 38)",
    STRING: "TEXT",
    BYTES: "BYTEA",
    DATE: "DATE",
    TIME: "TIME",
    DATETIME: "TIMESTAMP",
    TIMESTAMP: "TIMESTAMPTZ",
    INTERVAL: "INTERVAL",
    UUID: "UUID",
    // JSONB would not tell 1e2 from 100.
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
  maxNameBytes: 63,
  hasNestedArrays: false,
  keepsNameCase: false,
  hasQualify: false,
  hasGroupByAll: false,
  hasStarModifiers: false,
  hasFieldPaths: false,
  unnestExpandsStructs: true,
  flattensSubqueries: false,
  widenFrameOperand: (sql) => sql,
  fullJoinNeedsEquality: true,
  infersNestedIntegers: false,
  binaryCollation: '"C"',
  temporarySchema: "pg_temp",
  // The fields of an anonymous record cannot be read. Named after its content, a type can be shared by all files.
  structType(fields, declare) {
    const members = fields.map((field) => field.join(" ")).join(", ");
    const name = `struct_${bytesToHex(sha256(utf8ToBytes(members))).slice(0, 12)}`;
    declare(
      `DO ${quotedString(`BEGIN CREATE TYPE ${name} AS (${members}); EXCEPTION WHEN duplicate_object THEN NULL; END`)}`,
    );
    return name;
  },
  struct: (fields, type) => cast(SQL`ROW(${joinSql(fields.map(([, value]) => value))})`, type()),
  // Arrays of INTEGER and of BIGINT do not mix.
  array: (items, type) =>
    SQL`ARRAY[${joinSql(items)}]${items.length === 0 || type === "BIGINT[]" ? `::${type}` : ""}`,
  mapArray: (array, variable, map) =>
    caseWhen([
      [
        SQL`${parenthesize(array)} IS NOT NULL`,
        SQL`ARRAY(SELECT ${map(`${variable}.element`)}\nFROM (SELECT unnest(${array}) AS element) AS ${variable})`,
      ],
    ]),
  isNullStruct: (struct) => SQL`${parenthesize(struct)} IS NOT DISTINCT FROM NULL`,
  string: (text) =>
    text.includes("\0") ? decline("a string with the character U+0000") : quotedString(text),
  bytes: (hex) => `'\\x${hex}'::BYTEA`,
  float: (digits) => `${digits.startsWith("-") ? quotedString(digits) : digits}::FLOAT8`,
  // SQL has no RAISE. This is volatile, so the planner leaves it alone, and its error quotes the message.
  fail: (message, type) => cast(SQL`set_config(${infix("||", "'error: '", message)}, '', TRUE)`, type),
  // A variable is a temporary table of one row.
  variables: {
    declare: (name, value) => [
      `DROP TABLE IF EXISTS pg_temp.variable_${name}`,
      SQL`CREATE TEMP TABLE ${`variable_${name}`} AS\nSELECT ${value} AS value`,
    ],
    set: (name, value) => [SQL`UPDATE ${`variable_${name}`}\nSET value = ${value}`],
    read: (name) => SQL`(SELECT ${`variable_${name}.value`} FROM ${`pg_temp.variable_${name}`})`,
  },
  hasAllCreateModes: false,
  unionSeesOwnInserts: false,
  parameter: (_name, position) => `$${position}`,
  createFunction: ({ name, orReplace: replaces, parameters, returns, body }) =>
    SQL`CREATE ${replaces ? "OR REPLACE " : ""}FUNCTION ${name}(${joinSql(parameters.map((parameter) => joinSql(parameter, " ")))})\nRETURNS ${returns}\nRETURN ${body}`,
  // The planner inlines a function only if it is declared as volatile as its body, which `fail` makes volatile.
  createHelper: ({ name, parameters, returns, body }) =>
    SQL`CREATE OR REPLACE FUNCTION ${name}(${joinSql(parameters.map((parameter) => joinSql(parameter, " ")))})\nRETURNS ${returns}${tokensOf(body).includes("set_config") ? "" : " STABLE"}\nRETURN ${body}`,
};
