import { agreesOnEngines } from "../../support/engines.ts";

const T =
  "CREATE TEMP TABLE t AS SELECT * FROM UNNEST([STRUCT(1 AS k, 'b' AS s, 1.5 AS x, [3, 1] AS a), (1, 'B', CAST('nan' AS FLOAT64), []), (2, NULL, NULL, NULL), (NULL, 'é', -2.0, [NULL, 7])]);";

describe("translated queries", () => {
  agreesOnEngines({
    "NULL and NaN come first": `${T} SELECT x FROM t ORDER BY x`,
    "a column without an alias does not make a sort key ambiguous": `${T} SELECT CAST(n AS STRING), n, CAST(NULL AS INT64), n + 1 AS int8 FROM (SELECT LENGTH(s) AS n FROM t) ORDER BY n, int8`,
    "strings sort by code point": `${T} SELECT s FROM t ORDER BY s DESC`,
    "NaN is not greater": `${T} SELECT x > 0, x = x, x <> x, GREATEST(x, 0), LEAST(x, 0) FROM t ORDER BY x`,
    "aggregates over no rows": `${T} SELECT SUM(k), COUNTIF(k > 0), MIN(x), ARRAY_AGG(k) FROM t WHERE FALSE`,
    "integers have 64 bits": "SELECT n * n, 2000000000 + 2000000000, 7 / 2 FROM (SELECT 100000 AS n)",
    "division by zero fails": `${T} SELECT k / (k - 1) FROM t`,
    "NUMERIC has nine digits":
      "SELECT NUMERIC '2' / 3, NUMERIC '0.000000001' * NUMERIC '0.5', -NUMERIC '1' / 3",
    "offsets count from zero": `${T} SELECT e, o, a[SAFE_OFFSET(o - 1)] FROM t LEFT JOIN UNNEST(a) e WITH OFFSET o ORDER BY s, o`,
    "a path through an array":
      "SELECT v, o FROM UNNEST([STRUCT([1, 2] AS a), NULL, STRUCT([3, 4])].a[OFFSET(1)]) v WITH OFFSET o ORDER BY o",
    "an offset beyond 32 bits is out of range":
      "SELECT a[SAFE_OFFSET(5000000000)], a[SAFE_ORDINAL(-5000000000)], a[SAFE_OFFSET(n)] FROM UNNEST([STRUCT([1] AS a, 5000000000 AS n), (NULL, 5000000000), ([1], 0), ([1], NULL)])",
    "any offset of a NULL array gives NULL":
      "SELECT a[OFFSET(n)], a[ORDINAL(n + 1)] FROM UNNEST([STRUCT([1] AS a, 0 AS n), (NULL, 5000000000), (NULL, -1), ([1], NULL)])",
    "a negative offset fails": "SELECT [1][OFFSET(n)] FROM UNNEST([-1]) n",
    "an offset out of range fails": "SELECT [1][OFFSET(1)]",
    "structs compare by place":
      "SELECT STRUCT(1 AS a, NULL AS b) = (1, 2), STRUCT(1 AS a) = STRUCT(1 AS b), IF(FALSE, STRUCT(1 AS a), STRUCT(2 AS b))",
    "arrays compare element by element":
      "SELECT [1, 2] < [1, 3], [1] < [1, 0], [NULL] < [1], [1, NULL] = [1, NULL], [1] = [1, 2]",
    "aggregates with clauses that the engines lack": `${T} SELECT k, ANY_VALUE(s HAVING MAX s), ARRAY_AGG(DISTINCT x IGNORE NULLS ORDER BY x), STRING_AGG(s ORDER BY s LIMIT 1), SUM(COUNT(*) GROUP BY s) FROM t GROUP BY k ORDER BY k`,
    "statistics of NUMERIC keep their digits":
      "SELECT VAR_POP(x) FROM UNNEST([NUMERIC '1e20', NUMERIC '100000000000000000000.1']) x",
    "percentiles and DISTINCT over windows": `${T} SELECT PERCENTILE_CONT(k, 0.75) OVER (), PERCENTILE_DISC(s, 0.5) OVER (), COUNT(DISTINCT k) OVER () FROM t`,
    "grouping sets": `${T} SELECT k + 1 AS j, GROUPING(k + 1) AS g, SUM(k + 1) FROM t GROUP BY ROLLUP(j) ORDER BY j, g`,
    recursion:
      "WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n * 100000 FROM r WHERE n < 1000000) SELECT n FROM r ORDER BY n",
    functions: `${T} CREATE TEMP FUNCTION f(k INT64) AS ((SELECT COUNT(*) FROM t WHERE x > 0) + k); CREATE TEMP FUNCTION g(v ANY TYPE) AS ([v, v]); SELECT f(id), g(id) FROM UNNEST([1, 2]) id ORDER BY id`,
    DML: `${T} CREATE TEMP TABLE u (k INT64 NOT NULL, s STRING DEFAULT 'new'); INSERT u (k) VALUES (2), (3), (4); UPDATE u SET s = t.s FROM t WHERE t.k = u.k; DELETE u WHERE k = 4;
  MERGE u USING (SELECT 3 AS k UNION ALL SELECT 5) AS m ON u.k = m.k WHEN MATCHED THEN UPDATE SET s = 'met' WHEN NOT MATCHED THEN INSERT (k) VALUES (m.k); SELECT * FROM u ORDER BY k`,
    "an INSERT that reads its own table twice":
      "CREATE TEMP TABLE u AS SELECT 1 AS k; INSERT u SELECT k + 1 FROM u UNION ALL SELECT k + 10 FROM u; SELECT k FROM u ORDER BY k",
    "the last of several queries": `${T} SELECT 1; SELECT k FROM t ORDER BY k; DELETE t WHERE TRUE`,
    "a subquery in the condition of a join with UNNEST": `${T} SELECT k, e, n FROM t JOIN UNNEST(a) e WITH OFFSET o ON k IN UNNEST(a) AND e > 1 LEFT JOIN UNNEST([3]) n ON n = e ORDER BY k, e`,
    "a function's call as a field in a correlated subquery": `${T} CREATE TEMP FUNCTION f(v INT64) AS (v + 1); SELECT (SELECT AS STRUCT k, f(k) AS next) FROM t ORDER BY s`,
    "a function with a subquery, applied to each element": `${T} CREATE TEMP FUNCTION f(v INT64) AS ((SELECT MAX(n) FROM UNNEST([v, 2]) n)); SELECT ARRAY(SELECT f(e) FROM UNNEST(a) e WITH OFFSET o ORDER BY o), (SELECT f(e) FROM UNNEST(a) e WHERE e = 3) FROM t ORDER BY s`,
    "the JSON_EXTRACT family": `SELECT JSON_EXTRACT_SCALAR(j, "$['a.b'][0]"), JSON_EXTRACT(j, '$.c'), JSON_EXTRACT_ARRAY(j, "$['a.b']"), JSON_EXTRACT_STRING_ARRAY(j, "$['a.b']") FROM UNNEST(['{"a.b": [1, "x"], "c": {}}']) j`,
    "LIKE ANY over literals": `${T} SELECT s LIKE ANY ('%b', NULL), s NOT LIKE ALL ('_', 'b%') FROM t ORDER BY s`,
    "a view that converts one long column keeps the others": `${T} CREATE TEMP VIEW v AS SELECT k, e, ARRAY_LENGTH(JSON_VALUE_ARRAY(FORMAT('[%d]', e))) AS n FROM t, UNNEST(a) e WHERE e > 0; SELECT * FROM v ORDER BY e`,
    "bytes and quotes": String.raw`SELECT b'\x00a\xff\\', 'it\'s \\ "x"'`,
  });
  agreesOnEngines(
    {
      "a path through two arrays":
        "SELECT FLATTEN([STRUCT([STRUCT(2 AS y), STRUCT(NULL)] AS x), STRUCT(NULL), STRUCT([STRUCT(4 AS y)])].x.y)",
    },
    { engines: ["duckdb"] },
  );
});
