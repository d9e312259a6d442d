import { readFileSync } from "node:fs";
import { accepts, rejects } from "../support/sql.ts";

const schema = readFileSync("fixtures/schema.sql", "utf8");
const strict = { schema, strict: true };

describe("analyzer", () => {
  describe("calls that differ only in a literal", () => {
    const options = { dialect: "googlesql", schema: "CREATE TABLE t (u UINT64)" };
    rejects([["SELECT u & 1, u & -1 FROM t", /cannot take \(UINT64, INT64\)/]], options);
  });

  // Long lists of names are indexed, and short ones searched.
  for (const width of [1, 40])
    describe(`names among ${width} more columns`, () => {
      const more = Array.from({ length: width }, (_, index) => `c${index} INT64`).join();
      const options = { schema: `CREATE TABLE w (k INT64, rows_ ARRAY<STRUCT<K INT64, f INT64>>, ${more})` };
      accepts(["SELECT F + C0 + w.K FROM w, UNNEST(rows_)"], options);
      rejects([["SELECT k FROM w, UNNEST(rows_)", /k is ambiguous/]], options);
    });

  describe("names", () => {
    accepts(
      [
        "SELECT p.k, offset FROM t, t.pairs AS p WITH OFFSET",
        "SELECT id FROM t JOIN u USING (id)",
        "SELECT id FROM t CROSS JOIN UNNEST(words) AS w WITH OFFSET AS o ON o = id",
        "SELECT kv.id FROM (FROM t AS kv)",
        "SELECT (SELECT MAX(n) FROM u WHERE u.id = t.id) FROM t",
      ],
      strict,
    );
    accepts(
      [
        "SELECT `p.d.age`.id, age.id, age + 1 FROM `p.d.age`",
        "SELECT 1 FROM `p.a.age` JOIN `p.b.age` USING (id)",
      ],
      { schema: "CREATE TABLE p.d.age (id INT64, age INT64)" },
    );
    rejects(
      [
        ["SELECT wrods FROM t", /Unknown name wrods; did you mean words/],
        ["SELECT g FROM t JOIN u ON t.id = u.id", /g is ambiguous/],
        ["SELECT LOWER(UPPER(nope)) || 1 FROM t WHERE id > 0", /Unknown name nope/],
        ["SELECT pairs.k FROM t", /UNNEST the array/],
        ["SELECT 1 FROM tt", /Unknown table tt/],
        ["SELECT LOWR(g) FROM t", /did you mean LOWER/],
      ],
      strict,
    );
  });

  describe("nanoseconds", () => {
    const literal = "'2031-01-01 00:00:00.123456789+00'";
    accepts([`SELECT TIMESTAMP ${literal}`, `SELECT CURRENT_TIMESTAMP() > ${literal}`], {
      dialect: "spanner",
    });
    rejects([[`SELECT TIMESTAMP ${literal}`, /not a valid TIMESTAMP/]], { dialect: "bigquery" });
    rejects([["SELECT TIMESTAMP '2031-02-30 00:00:00.123456789'", /no such day/]], { dialect: "spanner" });
  });

  describe("without a schema", () => {
    accepts([
      "SELECT a.b.c[0] + f(x), COUNT(*) FROM anywhere GROUP BY 1",
      "SELECT * EXCEPT (a) FROM x UNION ALL SELECT 1",
    ]);
    rejects([
      ["WITH c AS (SELECT a FROM anywhere) SELECT b FROM c", /Unknown name b/],
      ["SELECT 1 + 'a'", /Operator \+ cannot take \(INT64, STRING\)/],
      ["SELECT '1.5' - 1", /Operator - cannot take \(STRING, INT64\)/],
      ["SELECT 1 + '2031-13-01'", /not a valid DATE/],
      ["SELECT DATE_ADD('a', INTERVAL 1 DAY)", /not a valid DATE/],
      ["SELECT LENGTH(x) + TRUE FROM anywhere", /Operator \+ cannot take \(INT64, BOOL\)/],
    ]);
  });

  describe("grouping and windows", () => {
    accepts(
      [
        "SELECT TRIM(g) AS g FROM t GROUP BY TRIM(g)",
        "SELECT * REPLACE (SUM(n) AS n) FROM u GROUP BY id, g",
        "SELECT g, GROUPING(g), SUM(AVG(x) GROUP BY k) FROM t GROUP BY ROLLUP (g)",
        "SELECT g, RANK() OVER (ORDER BY COUNT(*)) AS r FROM t GROUP BY ALL QUALIFY r = 1",
      ],
      strict,
    );
    rejects(
      [
        ["SELECT g, k FROM t GROUP BY g", /k is neither grouped nor aggregated/],
        ["SELECT id FROM t WHERE SUM(k) > 0", /not allowed in WHERE/],
        ["SELECT RANK() OVER () FROM t", /needs an ORDER BY/],
        ["SELECT DISTINCT g FROM t ORDER BY k", /since the query has DISTINCT/],
      ],
      strict,
    );
  });

  describe("types", () => {
    accepts(
      [
        "SELECT g || id, x + n, DATE '2031-01-01' = '2031-01-01', [1, 2.5], IF(TRUE, NULL, g) FROM t JOIN (SELECT n FROM u) ON TRUE",
        "SELECT NULL UNION ALL SELECT 'a'",
        "SELECT 1 |> EXTEND NULL |> UNION ALL (SELECT 1, 'a')",
      ],
      strict,
    );
    rejects(
      [
        ["SELECT id = g FROM t", /Operator = cannot take \(INT64, STRING\)/],
        [
          "SELECT SUBSTR(id, 1) FROM t",
          /SUBSTR cannot take \(INT64, INT64\); it takes \(STRING, INT64, \[INT64\]\)/,
        ],
        ["SELECT id FROM t UNION ALL SELECT g FROM t", /no common type: INT64, STRING/],
        ["SELECT DATE '2031-02-30'", /not a valid DATE/],
        ["SELECT COLLATE(g, 'und:ci') = COLLATE(s, 'de') FROM t", /conflict/],
        [
          "SELECT IF(TRUE, t, (SELECT AS STRUCT * EXCEPT (j) FROM t)) FROM t",
          /field 7 is j JSON in one and b BYTES in the other/,
        ],
        [
          "SELECT IF(TRUE, STRUCT(t AS kept), STRUCT((SELECT AS STRUCT * EXCEPT (j) FROM t) AS kept)) FROM t",
          /field 7 of kept is j JSON in one and b BYTES in the other/,
        ],
      ],
      strict,
    );
  });

  describe("pipes and table operators", () => {
    accepts(
      [
        "FROM t |> EXTEND k + 1 AS next |> SET g = UPPER(g) |> AGGREGATE SUM(next) AS total GROUP BY g |> WHERE total > 0",
        "SELECT a, b FROM (SELECT g, k FROM t) PIVOT (SUM(k) FOR g IN ('a', 'b'))",
        "WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE n < 3) SELECT n FROM r",
      ],
      strict,
    );
    rejects(
      [
        ["FROM t |> DROP g |> WHERE g = 'a'", /Unknown name g/],
        ["SELECT id FROM t UNION ALL BY NAME SELECT n FROM u", /has no column id/],
      ],
      strict,
    );
  });

  describe("statements", () => {
    accepts(
      [
        "CREATE TEMP FUNCTION twice(v ANY TYPE) AS (v + v); DECLARE n DEFAULT twice(1); SET n = n + 1",
        "CREATE TEMP TABLE c AS SELECT 1 AS one; ALTER TABLE c ADD COLUMN two INT64; SELECT one + two FROM c",
      ],
      strict,
    );
    rejects(
      [
        [
          "CREATE TEMP FUNCTION twice(v ANY TYPE) AS (v + v); SELECT twice('a')",
          /twice cannot take \(STRING\)/,
        ],
        ["INSERT u (id) VALUES ('a')", /must be INT64, not STRING/],
        ["UPDATE u SET n = 1", /needs a WHERE clause/],
        ["BEGIN DECLARE n INT64; END; SELECT n", /Unknown name n/],
        ["CREATE VIEW v AS SELECT id, id FROM t", /two columns named id/],
        ["CREATE TABLE v AS SELECT id + 1 FROM t", /needs a name/],
      ],
      strict,
    );
  });

  describe("wildcard tables and pseudo-columns", () => {
    const shards = {
      schema: "CREATE TABLE d.day_1 (a INT64); CREATE TABLE d.day_2 (a STRING) PARTITION BY _PARTITIONDATE",
    };
    accepts(["SELECT LOWER(a), LOWER(_TABLE_SUFFIX), added_since FROM `d.day_*`"], shards);
    rejects(
      [
        ["SELECT _TABLE_SUFFIX + 1 FROM `d.day_*`", /STRING, INT64/],
        ["SELECT _PARTITIONTIME + 1 FROM `d.day_2$20310101`", /TIMESTAMP, INT64/],
      ],
      shards,
    );
  });
});
