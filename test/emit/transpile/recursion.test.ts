import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines } from "../../support/engines.ts";

const recursion = (union: string, step: string, bounds: string): string =>
  `WITH RECURSIVE t AS (SELECT 0 AS n UNION ${union} ${step}) WITH DEPTH AS d ${bounds} SELECT n, d FROM t ORDER BY d, n`;
const CYCLE = "SELECT MOD(n + 1, 3) FROM t";
const EDGES = "UNNEST([STRUCT(0 AS a, 1 AS b), (0, 2), (1, 2), (2, 3)]) AS e";

describe("transpile: WITH DEPTH", () => {
  agreesOnEngines({
    "ends a cycle at the greatest depth": recursion("ALL", CYCLE, "BETWEEN 1 AND 4"),
    "gives only the start at depth 0": recursion("ALL", CYCLE, "MAX 0"),
    "gives a distinct row once": recursion("DISTINCT", CYCLE, "BETWEEN 1 AND 7"),
    "counts through a join": recursion("ALL", `SELECT b FROM ${EDGES} JOIN t ON a = n`, ""),
    "counts through a subquery": recursion(
      "DISTINCT",
      `SELECT b FROM (SELECT * FROM t) JOIN ${EDGES} ON a = n`,
      "MAX 9",
    ),
    "counts in a pipe":
      "SELECT 1 AS k |> RECURSIVE UNION ALL WITH DEPTH MAX 2 (|> SELECT k * 2) |> ORDER BY depth",
  });

  it("declines what might not end, or has rows without a depth", () => {
    for (const sql of [
      recursion("DISTINCT", CYCLE, ""),
      recursion("ALL", `(${CYCLE} UNION ALL SELECT 5)`, "MAX 2"),
    ])
      expect(transpile(sql, { to: "duckdb" }).diagnostics[0]?.message, sql).to.match(
        /The translation to \w+ does not support/,
      );
  });
});
