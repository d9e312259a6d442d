import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines } from "../../support/engines.ts";
import { forEachWord, queryOver } from "./samples.ts";

const DAYS =
  "INTERVAL 1 DAY, INTERVAL 24 HOUR, INTERVAL '30 -1:2:3.5' DAY TO SECOND, INTERVAL '-1 26:0:0' DAY TO SECOND";
const ALL = `${DAYS}, INTERVAL 1 MONTH, INTERVAL '-1-2 3' YEAR TO DAY, INTERVAL '1 -1' MONTH TO DAY`;

describe("transpile: INTERVAL values", () => {
  agreesOnEngines({
    "takes intervals apart": queryOver(
      ALL,
      `x, x + INTERVAL n HOUR, ${forEachWord("YEAR MONTH DAY HOUR MINUTE SECOND MILLISECOND", "EXTRACT(# FROM x)")}, DATE '2020-01-31' + x`,
    ),
    "compares intervals": queryOver(
      ALL,
      forEachWord("= < >", "x # INTERVAL 2 HOUR, x # INTERVAL 29 DAY, x # INTERVAL 30 DAY"),
    ),
    "tests for an interval in a list": queryOver(
      ALL,
      "x IN (INTERVAL 29 DAY, INTERVAL 1 DAY), x BETWEEN INTERVAL 2 HOUR AND INTERVAL 29 DAY, NULLIF(x, INTERVAL 2 HOUR), [x] = [INTERVAL 29 DAY], x IN (SELECT INTERVAL 2 HOUR), CASE x WHEN INTERVAL 29 DAY THEN 1 END",
    ),
    "sorts intervals": `SELECT x, RANK() OVER (ORDER BY x) FROM UNNEST([${ALL}, INTERVAL 2 HOUR, INTERVAL 29 DAY, INTERVAL 3 HOUR]) AS x WITH OFFSET AS n ORDER BY x, n`,
    "finds the extremes":
      "SELECT MIN(x), MAX(x), MAX(MAX(x)) OVER () FROM UNNEST([INTERVAL '1 -1' MONTH TO DAY, INTERVAL '29 1' DAY TO HOUR, NULL]) AS x",
    "moves timestamps": queryOver(DAYS, "TIMESTAMP '2021-03-14 01:00:00+00' - x"),
    "subtracts times": queryOver(
      "DATETIME '2020-02-29 01:00:00', '2020-04-30 23:00:00'",
      `${forEachWord("DATE DATETIME TIMESTAMP", "#(x) - # '2020-03-05'")}`,
    ),
    "reads a literal": "SELECT CAST('P1Y2M3DT4H' AS INTERVAL), CAST('-0:00:01.5' AS INTERVAL)",
  });
  const grouping = `SELECT COUNT(DISTINCT x) FROM UNNEST([${ALL}, INTERVAL 29 DAY]) AS x`;
  agreesOnEngines({ "groups intervals by their length": grouping }, { engines: ["postgres"] });

  it("declines to group intervals on DuckDB", () =>
    void expect(transpile(grouping, { to: "duckdb" }).diagnostics[0]?.message).to.match(
      /grouping by an INTERVAL/,
    ));
});
