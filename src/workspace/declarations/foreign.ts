// A repository may keep DDL for PostgreSQL or MySQL beside its GoogleSQL. Much of that parses as GoogleSQL but means something
// else: PostgreSQL's TIMESTAMP is GoogleSQL's DATETIME. So it must not give schemas to other files.

import type { Token } from "../../syntax/token.ts";

const OTHER_ENGINE =
  /(?<![a-z])(?:postgres(?:ql)?|pgsql|mysql|mariadb|sqlite|duckdb|oracle|mssql|sql_?server|redshift|snowflake|athena|presto|teradata|trino|clickhouse|vertica|monetdb)(?![a-z])/i;
const OWN_ENGINE = /big_?query|spanner|bigtable|googlesql|zetasql|(?<![a-z])bq(?![a-z])/i;

const OWN_WORDS = new Set(["INT64", "FLOAT64", "BIGNUMERIC", "SAFE_CAST", "SAFE_DIVIDE"]);

const OTHER_TYPES = new Set(
  `VARCHAR VARCHAR2 NVARCHAR NVARCHAR2 CHAR NCHAR CHARACTER TEXT TINYTEXT MEDIUMTEXT LONGTEXT CITEXT CLOB BLOB MEDIUMBLOB LONGBLOB
  BYTEA BINARY VARBINARY SERIAL SMALLSERIAL BIGSERIAL INT2 INT4 INT8 MEDIUMINT HUGEINT FLOAT4 FLOAT8 REAL NUMBER MONEY JSONB VARIANT
  TIMESTAMPTZ TIMESTAMP_NTZ TIMESTAMP_LTZ TIMESTAMP_TZ DATETIME2 DATETIMEOFFSET UNIQUEIDENTIFIER`.split(
    /\s+/,
  ),
);

/** Sequences of token keys that GoogleSQL does not have. */
const OTHER_PHRASES = [
  "DOUBLE PRECISION",
  "WITH TIME ZONE",
  "WITHOUT TIME ZONE",
  "CREATE EXTENSION",
  "LANGUAGE PLPGSQL",
  "SET SEARCH_PATH TO",
  "OWNER TO",
  ") ENGINE =",
  "ROW FORMAT SERDE",
  "ROW FORMAT DELIMITED",
].map((phrase) => phrase.split(" "));

export function namesOtherEngine(path: string): boolean {
  return OTHER_ENGINE.test(path) && !OWN_ENGINE.test(path);
}

/** The language that a file is evidently in. Most DDL could be in either. */
export type EvidentLanguage = "googlesql" | "foreign" | undefined;

/** What GoogleSQL alone has counts first, so that one VARCHAR among INT64s is only a mistake. */
export function evidentLanguageOf(path: string, tokens: readonly Token[]): EvidentLanguage {
  if (tokens.some(isOwnSyntax)) return "googlesql";
  const isForeign =
    namesOtherEngine(path) ||
    tokens.some(isOtherSyntax) ||
    hasOtherColumnType(tokens) ||
    hasOtherCastType(tokens);
  return isForeign ? "foreign" : undefined;
}

function isOwnSyntax({ kind, key, value }: Token, index: number, tokens: readonly Token[]): boolean {
  if (kind === "quotedName") return value.includes(".");
  return OWN_WORDS.has(key) || (key === "OPTIONS" && tokens[index + 3]?.key === "=");
}

function isOtherSyntax({ key }: Token, index: number, tokens: readonly Token[]): boolean {
  const keyAt = (offset: number): string => tokens[index + offset]?.key ?? "";
  if (key === ":") return keyAt(1) === ":";
  return OTHER_PHRASES.some((phrase) => phrase[0] === key && phrase.every((own, at) => keyAt(at) === own));
}

/** In a query such a word may be an alias, so only column definitions count. */
function hasOtherColumnType(tokens: readonly Token[]): boolean {
  let isInDefinition = false;
  return tokens.some(({ key }, index) => {
    if (key === "CREATE" || key === "ALTER") isInDefinition = true;
    else if (key === ";" || key === "SELECT") isInDefinition = false;
    const [before, name] = [tokens[index - 2]?.key ?? "", tokens[index - 1]];
    return (
      isInDefinition &&
      OTHER_TYPES.has(key) &&
      ["(", ",", "COLUMN"].includes(before) &&
      ["word", "quotedName", "string"].includes(name?.kind ?? "")
    );
  });
}

function hasOtherCastType(tokens: readonly Token[]): boolean {
  /** The key before each open parenthesis. */
  const callees: (string | undefined)[] = [];
  return tokens.some(({ key }, index) => {
    if (key === "(") callees.push(tokens[index - 1]?.key);
    else if (key === ")") callees.pop();
    return key === "AS" && callees.at(-1) === "CAST" && OTHER_TYPES.has(tokens[index + 1]?.key ?? "");
  });
}
