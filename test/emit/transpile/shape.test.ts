import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines } from "../../support/engines.ts";

const LONG = "n".repeat(70);
const schema = `CREATE TABLE s.t (k INT64, v STRING, info STRUCT<a INT64, b INT64>, tags ARRAY<STRING>);
CREATE TABLE s.u (k INT64, w STRING); CREATE TABLE s.wide (id INT64, ${LONG} INT64, place GEOGRAPHY)`;

function translate(sql, to) {
  const { text, diagnostics } = transpile(sql, { to, schema });
  expect(diagnostics).to.eql([]);
  return text.replace(/\s+/g, " ").replaceAll("( ", "(").replaceAll(" )", ")").replace(/; $/, "");
}

describe("the shape of a translation", () => {
  for (const sql of [
    "WITH l AS (SELECT * FROM s.wide) SELECT id FROM l",
    "SELECT * FROM s.u UNION ALL SELECT * FROM s.u",
    "SELECT k, v, w FROM s.t JOIN s.u USING (k)",
    "SELECT a.*, b.w FROM s.u AS a LEFT JOIN s.u AS b ON a.k = b.k",
    "SELECT v, count(*) AS n FROM s.t GROUP BY 1",
    "SELECT v IS NULL AS missing, count(*) AS n FROM s.t GROUP BY missing",
    "SELECT k FROM s.t WHERE v NOT LIKE 'a%' AND k NOT IN (1, 2)",
  ])
    for (const to of ["duckdb", "postgres"])
      it(`keeps ${sql}, on ${to}`, () => expect(translate(sql, to)).to.equal(sql));

  for (const sql of [
    "SELECT v, count(*) AS n FROM s.t GROUP BY ALL",
    "SELECT info.a, row_number() OVER (PARTITION BY v) AS n FROM s.t QUALIFY n = 1",
    "SELECT k, info.* FROM s.t",
    "SELECT * EXCEPT (tags) REPLACE (info.a AS k) FROM s.t",
  ])
    it(`keeps ${sql}, on duckdb`, () =>
      expect(translate(sql, "duckdb")).to.equal(sql.replace("EXCEPT", "EXCLUDE")));

  it("makes a struct without a subquery", () =>
    expect(translate("SELECT (SELECT AS STRUCT info.* REPLACE (k AS b)) AS s FROM s.t", "duckdb")).to.equal(
      "SELECT {a: info.a, b: k} AS s FROM s.t",
    ));

  it("declines to list the fields of a struct that has no schema", () => {
    const sql = "SELECT (SELECT AS STRUCT info.* REPLACE (1 AS b)) AS s FROM s.unknown";
    expect(transpile(sql, { to: "duckdb" }).diagnostics[0].message).to.contain("does not name");
  });

  it("puts a subscript straight after a column", () =>
    expect(translate("SELECT tags[SAFE_OFFSET(0)] AS tag FROM s.t", "postgres")).to.equal(
      "SELECT tags[1] AS tag FROM s.t",
    ));

  it("fills lines with a list of literals, and starts a long join's condition on its own line", () => {
    const numbers = Array.from({ length: 20 }, (_, index) => 1000 + index);
    const sql = `SELECT w FROM s.t JOIN s.u ON t.k = u.k AND u.k IN (${numbers.join()})`;
    expect(transpile(sql, { to: "duckdb", schema }).text.split("\n").slice(2, 7)).to.eql([
      "JOIN s.u",
      "  ON t.k = u.k",
      "  AND u.k IN (",
      `    ${numbers.slice(0, 12).join(", ")},`,
      `    ${numbers.slice(12).join(", ")}`,
    ]);
  });

  it("writes no * that the author did not", () =>
    expect(translate("SELECT * FROM (SELECT k, w FROM s.u)", "duckdb")).to.equal("SELECT k, w FROM s.u"));

  it("lists only the columns of a * that are read", () =>
    expect(
      translate("WITH l AS (SELECT * EXCEPT (place) FROM s.wide) SELECT id FROM l", "postgres"),
    ).to.equal("WITH l AS (SELECT id FROM s.wide) SELECT id FROM l"));

  it("declines a name that is too long once it is read", () =>
    expect(
      transpile("SELECT * EXCEPT (place) FROM s.wide", { to: "postgres", schema }).diagnostics[0].message,
    ).to.contain("63 bytes"));

  it("computes the operand of .* once", () =>
    expect(
      translate("SELECT IF(a.k > 0, a, b).* FROM s.t AS a, s.t AS b", "duckdb").match(/a\.k > 0/g),
    ).to.have.length(1));

  const T = `CREATE TEMP TABLE t AS SELECT 1 AS k, 5 AS x, 'é' AS value, STRUCT(7 AS k) AS u UNION ALL SELECT 2, 4, 'b', NULL;
CREATE TEMP TABLE u AS SELECT 8 AS y, 2 AS k UNION ALL SELECT 9, 3;`;
  agreesOnEngines({
    "aliases that swap names": `${T} SELECT k AS x, x AS k FROM t GROUP BY t.k, t.x HAVING t.k < 3 ORDER BY t.k + 0`,
    "an alias of an aggregate named like its column": `${T} SELECT SUM(x) AS x, MAX(x) AS m FROM t HAVING MIN(t.x) = 4`,
    "a key named like a column": `${T} SELECT k > 0 AS x, COUNT(*) AS n FROM t GROUP BY x`,
    "a window named like a column": `${T} SELECT ROW_NUMBER() OVER (ORDER BY k) AS x FROM t QUALIFY t.x = 4 AND ROW_NUMBER() OVER (ORDER BY k) = 2`,
    "a struct named like a table": `${T} SELECT t.u.k, u.k FROM t, u ORDER BY 1, 2`,
    "stars over FULL JOIN USING": `${T} SELECT *, t.*, u.* FROM t FULL JOIN u USING (k) ORDER BY 1`,
    "one side's star over FULL JOIN USING": `${T} SELECT u.* FROM t FULL JOIN u USING (k) ORDER BY 1`,
    "one side's star over LEFT JOIN USING": `${T} SELECT u.*, t.* FROM t LEFT JOIN u USING (k) ORDER BY 1`,
    "a field named like a column": `${T} SELECT k FROM (SELECT t.u.k FROM t ORDER BY k LIMIT 1)`,
    "a field out of a subquery": `${T} SELECT k FROM (SELECT t.u.k FROM t WHERE x = 5)`,
    "FULL JOIN in a correlated subquery":
      "SELECT ARRAY(SELECT n FROM (SELECT n FROM UNNEST(a) n) FULL JOIN (SELECT n FROM UNNEST(b) n) USING (n) ORDER BY n) FROM (SELECT [1, 2, 2] AS a, [2, 5, NULL] AS b)",
    "a parameter beside an aggregate":
      "CREATE TEMP FUNCTION g(s STRING) AS ((SELECT IF(s = '', s, MAX(w)) FROM UNNEST(SPLIT(s)) w)); SELECT g(v) FROM (SELECT 'a,b' AS v)",
    "an outer column in a lambda":
      "SELECT (SELECT ARRAY_TO_STRING([p, p], glue) FROM UNNEST([v]) p) FROM (SELECT 'a' AS v, '+' AS glue)",
    "a RANGE frame at the limits of its key":
      "SELECT COUNT(*) OVER (ORDER BY n RANGE BETWEEN 1.5 PRECEDING AND 2 FOLLOWING) FROM UNNEST([NUMERIC '99999999999999999999999999999', 0.5, -1, -1.1]) n ORDER BY n",
    "a struct's star":
      "SELECT n, p.* EXCEPT (b) REPLACE (n + 1 AS c) FROM (SELECT 1 AS n, STRUCT(2 AS a, 3 AS b, 4 AS c) AS p)",
    "an aggregate of a subquery beside one in a subquery": `${T} SELECT k > 0 AS x, IFNULL(SUM((SELECT MAX(y) FROM u)), 0) AS k, (SELECT MAX(n) FROM UNNEST([1]) n) FROM t GROUP BY 1`,
    "constant keys": `${T} SELECT 7 AS c, 1 + 1 AS d, k, COUNT(*) AS n FROM t GROUP BY c, d, k ORDER BY c, d, k`,
    "a chain of USING": `${T} SELECT k, c.y FROM t FULL JOIN u USING (k) FULL JOIN u AS c USING (k) ORDER BY k`,
    "a bare key after RIGHT JOIN USING": `${T} SELECT k FROM t RIGHT JOIN u USING (k) ORDER BY k`,
    "a column in a function whose body has its name": `${T} CREATE TEMP FUNCTION f(n INT64) AS ((SELECT MAX(k) + n FROM u)); SELECT f(k), UPPER(value) FROM t ORDER BY 1`,
    "the fields of a choice of rows": `${T} SELECT IF(a.k > 2, a, b).* FROM u AS a, u AS b ORDER BY 1`,
    "GROUP BY ALL with a key within an item": `${T} SELECT k, k + SUM(x) AS n, 1 AS one FROM t GROUP BY ALL ORDER BY k`,
    "DISTINCT over columns that are not read": `${T} SELECT COUNT(*) FROM (SELECT DISTINCT * FROM (SELECT * FROM u))`,
  });
});
