import { expect } from "chai";
import { run } from "../../src/index.ts";
import { evaluates, fails, gives } from "../support/sql.ts";

const T = "CREATE TABLE t AS SELECT * FROM UNNEST([STRUCT(1 AS id, 'a' AS g), (2, 'a'), (3, NULL)]);";
const PRIVATE = `${T} CREATE VIEW p OPTIONS (anonymization_userid_column = 'id') AS SELECT * FROM t;`;

describe("queries", () => {
  gives([
    [
      "a full join",
      `${T} SELECT id, n FROM t FULL JOIN (SELECT * FROM UNNEST([3, 4]) AS n) ON id = n WHERE IFNULL(id, 9) > 2 ORDER BY n`,
      [
        ["3", "3"],
        [null, "4"],
      ],
    ],
    [
      "a rollup",
      `${T} SELECT g, GROUPING(g), COUNT(*) FROM t GROUP BY ROLLUP (g) ORDER BY 2, 1`,
      [
        [null, "0", "1"],
        ["a", "0", "2"],
        [null, "1", "3"],
      ],
    ],
    [
      "an alias from before a pipe's TUMBLE",
      "FROM (SELECT TIMESTAMP '2025-01-01 10:00:00' AS ts, 'a' AS window_start) AS e |> CALL TUMBLE('ts', INTERVAL 1 DAY) |> SELECT e.window_start, window_start",
      [["a", "2025-01-01T00:00:00Z"]],
    ],
    ["an error in a branch that is not taken", `${T} SELECT IF(TRUE, 0, SUM(1 / (id - 1))) FROM t`, [[0]]],
    [
      "a frame and QUALIFY",
      `${T} SELECT SUM(id) OVER (ORDER BY id ROWS 1 PRECEDING) AS s FROM t QUALIFY s > 3`,
      [["5"]],
    ],
    [
      "recursion",
      "WITH RECURSIVE r AS (SELECT 1 AS n UNION DISTINCT SELECT MOD(n + 1, 3) FROM r) SELECT SUM(n) FROM r",
      [["3"]],
    ],
    [
      "pipes and PIVOT",
      `${T} FROM t |> PIVOT (SUM(id) FOR g IN ('a', NULL AS none)) |> SELECT a - none`,
      [["0"]],
    ],
    [
      "a row pattern",
      `${T} SELECT n FROM t MATCH_RECOGNIZE (ORDER BY id MEASURES COUNT(*) AS n PATTERN (x+) DEFINE x AS g = 'a')`,
      [["2"]],
    ],
    ["two levels of aggregation", `${T} SELECT MAX(COUNT(*) GROUP BY g) FROM t`, [["2"]]],
    [
      "MERGE",
      `${T} MERGE t USING (SELECT 3 AS id) AS s ON t.id = s.id WHEN MATCHED THEN UPDATE SET g = 'b' WHEN NOT MATCHED BY SOURCE THEN DELETE; SELECT * FROM t`,
      [["3", "b"]],
    ],
    [
      "a script",
      "DECLARE n DEFAULT 0; WHILE n < 3 DO BEGIN SET n = n + 1; SELECT 1 / (n - 2); EXCEPTION WHEN ERROR THEN SET n = 10; END; END WHILE; SELECT n",
      [["10"]],
    ],
    ["a parameter's limits", "CREATE TEMP FUNCTION f(n NUMERIC(5, 1)) AS (n); SELECT f(1.25)", [["1.3"]]],
    [
      "a threshold",
      `${PRIVATE} SELECT WITH ANONYMIZATION OPTIONS(epsilon = 1e20, k_threshold = 2) g, ANON_COUNT(*) FROM p GROUP BY g`,
      [["a", "2"]],
    ],
    [
      "public groups",
      `${PRIVATE} SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1e20, delta = 0.1, group_selection_strategy = PUBLIC_GROUPS) g, COUNT(*) FROM p RIGHT JOIN (SELECT DISTINCT g FROM UNNEST(['a', 'z']) AS g) USING (g) GROUP BY g ORDER BY g`,
      [
        ["a", "2"],
        ["z", "0"],
      ],
    ],
  ]);

  it("does not follow a recursion whose columns are not known", () => {
    const sql =
      "WITH RECURSIVE r AS (SELECT 1 UNION ALL SELECT {% for a in b %}1,{% endfor %} 2 FROM r) FROM r";
    expect(() => run(sql)).to.throw(/loop are not known/);
  });

  it("does not cast to a type that is not known", () =>
    expect(() => run("SELECT CAST('' AS pkg.Ship FORMAT '')")).to.throw(/a type that is not known/));

  it("names what it does not support", () => {
    expect(() => run("SELECT ST_GEOGPOINT(1, 2)"))
      .to.throw(/ST_GEOGPOINT/)
      .with.property("phase", "unsupported");
    expect(() => run("CREATE TEMP FUNCTION f() RETURNS INT64 LANGUAGE python AS 'return 1'; SELECT f()"))
      .to.throw(/function f/)
      .with.property("phase", "unsupported");
  });

  describe("a literal beyond the range of FLOAT64", () =>
    evaluates([["[12e345, -12e345]", ["Infinity", "-Infinity"]]]));

  describe("an invalid pattern after one that matches", () => {
    evaluates([["(SELECT 'a' LIKE ANY ('a', p) FROM (SELECT '\\\\' AS p))", true]]);
    fails([
      ["(SELECT 'a' LIKE ANY UNNEST(['a', p]) FROM (SELECT '\\\\' AS p))", /cannot end with a backslash/],
    ]);
  });
});
