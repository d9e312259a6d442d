import { list, nest } from "./text.ts";

/** SQL that is large in one way. The tests run these too. */
export interface LimitCase {
  readonly name: string;
  /** The number of repeated parts at full size. */
  readonly size: number;
  readonly sql: (size: number) => string;
  /** A `.proto` file for the SQL. */
  readonly protos?: (size: number) => string;
  /** The commands that are expected to exit with status 1, as `lint` does on a file with errors. */
  readonly failingCommands?: readonly Command[];
}

export const COMMANDS = ["lint", "format", "migrate", "verify", "run", "transpile", "lineage"] as const;
export type Command = (typeof COMMANDS)[number];

export const SCHEMA = "CREATE TABLE t (id INT64, name STRING);\n";

/** A table with a lowering in it, so that `migrate` has the whole statement to rewrite and to verify. */
const T = "(SELECT id, name FROM t GROUP BY ALL)";

/** Another version of a case with the same results, for `verify`. */
export const equivalentOf = (sql: string): string => sql.replace("GROUP BY ALL", "GROUP BY id, name");

export const withSyntaxError = (sql: string): string => `${sql} WHERE WHERE`;

/** Stores the query's result, so that `lineage` has edges to find. */
const createTableAs = (query: string): string => `CREATE TABLE result AS ${query}`;
const value = (expression: string): string => createTableAs(`SELECT ${expression} AS x FROM ${T}`);
const filter = (condition: string): string => createTableAs(`SELECT id FROM ${T} WHERE ${condition}`);
const columns = (size: number): string => list(size, (i) => `id AS c${i}`);
const names = (size: number): string => list(size, (i) => `c${i}`);
const wide = (size: number): string => `(SELECT ${columns(size)} FROM ${T})`;

const legacy = (name: string, size: number, sql: LimitCase["sql"]): LimitCase => ({
  name: `legacy-${name}`,
  size,
  sql: (n) => `#legacySQL\n${sql(n)}`,
  failingCommands: ["lint", "format", "verify", "run", "transpile", "lineage"],
});

export const LONG_CASES: readonly LimitCase[] = [
  legacy("in-list", 100_000, (n) => `SELECT id FROM [t] WHERE id IN (${list(n, String)})`),
  legacy("columns", 5000, (n) => `SELECT ${list(n, (i) => `id / ${i} AS c${i}`)} FROM [t]`),
  legacy("ors", 5000, (n) => `SELECT id FROM [t] WHERE ${list(n, (i) => `name CONTAINS '${i}'`, " OR ")}`),
  legacy("unions", 500, (n) => `SELECT id FROM ${list(n, () => "[t]")}`),
  legacy("tags", 5000, (n) => `SELECT id FROM [t] WHERE id IN (${list(n, (i) => `{{ v${i} }}`)})`),
  { name: "in-list", size: 100_000, sql: (n) => filter(`id IN (${list(n, String)})`) },
  { name: "array", size: 100_000, sql: (n) => filter(`id IN UNNEST([${list(n, String)}])`) },
  {
    name: "proto-fields",
    size: 2000,
    protos: (n) => `message M { ${list(n, (i) => `optional int64 f${i} = ${i + 1};`, "\n")} }`,
    sql: (n) => createTableAs(`SELECT ${list(n, (i) => `m.f${i}`)} FROM ${T}, UNNEST(ARRAY<M>[NULL]) AS m`),
    failingCommands: ["transpile"],
  },
  {
    name: "proto-messages",
    size: 10_000,
    protos: (n) =>
      list(n, (i) => `message M${i} { optional int64 id = 1; optional M${(i + 1) % n} child = 2; }`, "\n"),
    sql: (n) => createTableAs(`SELECT ${list(n, (i) => `CAST(NULL AS M${i}).child.id AS c${i}`)} FROM ${T}`),
    failingCommands: ["transpile"],
  },
  { name: "arguments", size: 200_000, sql: (n) => value(`COALESCE(${list(n, () => "id")})`) },
  {
    name: "unions",
    size: 5000,
    sql: (n) =>
      createTableAs(`SELECT id FROM ${T}${list(n, (i) => `\nUNION ALL SELECT id + ${i} FROM t`, "")}`),
  },
  { name: "columns", size: 10_000, sql: (n) => createTableAs(`SELECT ${columns(n)} FROM ${T}`) },
  {
    name: "grouped-columns",
    size: 10_000,
    sql: (n) =>
      createTableAs(`SELECT ${names(n)} FROM ${wide(n)} AS w GROUP BY ${names(n)} ORDER BY ${names(n)}`),
  },
  {
    name: "replaced-columns",
    size: 10_000,
    sql: (n) =>
      createTableAs(`SELECT DISTINCT * REPLACE (${list(n, (i) => `w.c${i} AS c${i}`)}) FROM ${wide(n)} AS w`),
  },
  {
    name: "inserted-columns",
    size: 10_000,
    sql: (n) =>
      `CREATE TABLE w (${list(n, (i) => `c${i} INT64`)});\nINSERT w (${names(n)}) SELECT * FROM ${wide(n)}`,
  },
  {
    name: "struct-fields",
    size: 10_000,
    sql: (n) =>
      createTableAs(`SELECT ${list(n, (i) => `s.c${i}`)} FROM (SELECT STRUCT(${columns(n)}) AS s FROM ${T})`),
  },
  { name: "ands", size: 5000, sql: (n) => filter(list(n, (i) => `id != ${i + 9}`, " AND ")) },
  { name: "ors", size: 5000, sql: (n) => filter(list(n, (i) => `id = ${i}`, " OR ")) },
  { name: "sum", size: 5000, sql: (n) => value(list(n, () => "MOD(id, 7)", " + ")) },
  { name: "concatenation", size: 5000, sql: (n) => value(list(n, () => "name", " || ")) },
  {
    name: "whens",
    size: 5000,
    sql: (n) => value(`CASE ${list(n, (i) => `WHEN id = ${i} THEN 'v${i}'`, " ")} END`),
  },
  {
    name: "ctes",
    size: 2000,
    sql: (n) =>
      createTableAs(
        `WITH q0 AS ${T},\n${list(n, (i) => `q${i + 1} AS (SELECT id, name FROM q${i})`, ",\n")}\nSELECT * FROM q${n}`,
      ),
  },
  {
    name: "insert",
    size: 200_000,
    sql: (n) =>
      `CREATE TABLE w (id INT64, name STRING, price FLOAT64, day DATE);\nINSERT w VALUES\n${list(n, (i) => `(${i}, 'customer ${i}', ${i}.25, '2024-03-10')`, ",\n")}`,
  },
  { name: "string", size: 1_000_000, sql: (n) => value(`'${"it\\'s ok\\n".repeat(n)}'`) },
  { name: "comment", size: 1_000_000, sql: (n) => value(`/* ${"a * line\n ".repeat(n)} */ id`) },
  { name: "comments", size: 200_000, sql: (n) => value(`${"-- a line\n".repeat(n)} id`) },
  {
    name: "statements",
    size: 5000,
    sql: (n) => `${list(n, (i) => `CREATE TABLE w${i} AS SELECT ${i} AS id;\n`, "")}${value("id")}`,
  },
  {
    name: "variables",
    size: 5000,
    sql: (n) =>
      `DECLARE v0 INT64;\n${list(n, (i) => `DECLARE v${i + 1} DEFAULT v${i};\n`, "")}${value(`v${n}`)}`,
  },
  {
    name: "rewrites",
    size: 2000,
    sql: (n) => createTableAs(`SELECT ${list(n, (i) => `ARRAY_FIRST([id, ${i}]) AS c${i}`)} FROM ${T}`),
  },
  {
    name: "rewritten-unions",
    size: 2000,
    sql: (n) =>
      createTableAs(
        list(
          n,
          (i) => `SELECT id + ${i} AS id FROM t QUALIFY RANK() OVER (ORDER BY id) = 1`,
          "\nUNION ALL\n",
        ),
      ),
  },
  {
    name: "rewritten-statements",
    size: 2000,
    sql: (n) => list(n, (i) => `SELECT ARRAY_FIRST([${i}])`, ";\n"),
  },
  { name: "tuple", size: 10_000, sql: (n) => value(`IFNULL((${list(n, () => "id")}), NULL)`) },
  {
    name: "parenthesized-query",
    size: 100_000,
    sql: (n) => filter(`id IN ((SELECT id FROM t WHERE id IN (${list(n, String)})) UNION ALL SELECT 1)`),
  },
  { name: "warnings", size: 10_000, sql: (n) => filter(list(n, () => "id = id", " AND ")) },
  {
    name: "unknown-names",
    size: 5000,
    sql: (n) => createTableAs(`SELECT ${list(n, (i) => `d${i}`)} FROM ${wide(n)}`),
    failingCommands: ["lint", "migrate", "verify", "run", "transpile"],
  },
  {
    name: "syntax-errors",
    size: 5000,
    sql: (n) => list(n, () => "SELECT (1 FROM t", ";\n"),
    failingCommands: COMMANDS,
  },
  {
    name: "errors-in-one-statement",
    size: 20_000,
    sql: (n) => `SELECT ${list(n, (i) => `id + AS c${i}`)} FROM ${T}`,
    failingCommands: COMMANDS,
  },
  {
    name: "errors-in-one-block",
    size: 5000,
    sql: (n) => `BEGIN ${list(n, () => "SELECT id FROM t WHERE;", "\n")} END`,
    failingCommands: COMMANDS,
  },
  {
    name: "skipped-tokens",
    size: 50_000,
    sql: (n) => `SELECT id FROM ${T} WHERE id ${list(n, () => "? ]", " ")}`,
    failingCommands: COMMANDS,
  },
  {
    name: "template",
    size: 5000,
    sql: (n) =>
      createTableAs(
        `SELECT\n${list(n, (i) => `{% if a${i} %} {{ b }} AS c${i}, {% endif %}\n`, "")} id FROM ${T}`,
      ),
    // `verify` agrees only if it has compared every outcome of the conditions.
    failingCommands: ["verify", "run", "transpile"],
  },
  {
    name: "macros",
    size: 3000,
    sql: (n) =>
      list(n, (i) => `DEFINE MACRO m${i} $1 + ${i} AS c$2;\n`, "") +
      createTableAs(`SELECT ${list(n, (i) => `$m${i}(id, ${i})`)} FROM ${T}`),
  },
];

export const DEEP_CASES: readonly LimitCase[] = [
  legacy("calls", 500, (n) => `SELECT ${nest(n, "NVL(", "id", ", 1)")} AS x FROM [t]`),
  legacy("subqueries", 190, (n) => nest(n, "SELECT id FROM (", "SELECT id FROM [t]", ")")),
  { name: "parentheses", size: 500, sql: (n) => value(nest(n, "(", "id", ")")) },
  { name: "calls", size: 500, sql: (n) => value(nest(n, "IFNULL(", "id", ", 1)")) },
  { name: "conditions", size: 250, sql: (n) => filter(nest(n, "id > 0 AND (id < 9 OR ", "TRUE", ")")) },
  { name: "cases", size: 250, sql: (n) => value(nest(n, "CASE WHEN id = 1 THEN 2 ELSE ", "id", " END")) },
  { name: "casts", size: 500, sql: (n) => value(nest(n, "SAFE_CAST(", "id", " AS INT64)")) },
  { name: "divisions", size: 100, sql: (n) => value(nest(n, "SAFE_DIVIDE(1, ", "id", ")")) },
  {
    name: "subqueries",
    size: 200,
    sql: (n) => createTableAs(nest(n, "SELECT id FROM (", `SELECT id FROM ${T}`, ")")),
  },
  { name: "scalar-subqueries", size: 200, sql: (n) => value(nest(n, "(SELECT ", "id", ")")) },
  { name: "structs", size: 200, sql: (n) => value(nest(n, "STRUCT(", "id", " AS f)")) },
  {
    name: "types",
    size: 150,
    sql: (n) => value(`CAST(NULL AS ${nest(n, "ARRAY<STRUCT<f ", "INT64", ">>")})`),
  },
  { name: "blocks", size: 200, sql: (n) => nest(n, "BEGIN\n", value("id"), ";\nEND") },
  {
    name: "joins",
    size: 500,
    sql: (n) =>
      createTableAs(
        `WITH u AS (SELECT MAX(id) AS id FROM ${T}) SELECT u.id FROM u${list(n, (i) => `\nJOIN u AS u${i} ON u${i}.id = u.id`, "")}`,
      ),
  },
  {
    name: "pipes",
    size: 400,
    sql: (n) =>
      createTableAs(
        `FROM ${T}${list(n, (i) => (i % 2 ? "\n|> SELECT id" : `\n|> WHERE id != ${i + 9}`), "")}`,
      ),
  },
  {
    name: "lowerings",
    size: 20,
    sql: (n) => value(nest(n, "ARRAY_FILTER(", "[id]", ", e -> e IS NOT NULL)")),
  },
  {
    name: "nested-macros",
    size: 190,
    sql: (n) => `DEFINE MACRO m IFNULL($1, 1);\n${value(nest(n, "$m(", "id", ")"))}`,
  },
  { name: "repeating-lowerings", size: 20, sql: (n) => value(nest(n, "ARRAY_SLICE(", "[1, 2]", ", 0, id)")) },
];

/** Inputs over a limit. Every command must reject them with a clear error, even with a small heap. */
export const OVERSIZED_CASES: Readonly<Record<string, () => string>> = {
  characters: () => filter(`name IN (${"'a long name',\n".repeat(7_000_000)}'')`),
  tokens: () => filter(`id IN (${"1,\n".repeat(2_500_000)}1)`),
  brackets: () => value(nest(500_000, "(", "id", ")")),
  negations: () => filter(nest(500_000, "NOT ", "TRUE", "")),
  queries: () => createTableAs(nest(100_000, "SELECT * FROM (", "SELECT 1", ")")),
  "doubling-arguments": () => `DEFINE MACRO m $1 + $1;\n${value(nest(100, "$m(", "id", ")"))}`,
  "doubling-macros": () =>
    list(100, (i) => `DEFINE MACRO m${i} $m${i + 1} + $m${i + 1};\n`, "") + value("$m0"),
};

export const CASES: readonly LimitCase[] = [...LONG_CASES, ...DEEP_CASES];
