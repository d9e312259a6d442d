import { agreesOnEngines } from "../../support/engines.ts";
import { forEachWord, queryOver } from "./samples.ts";

const EVENTS =
  "(SELECT t FROM UNNEST([TIMESTAMP '2025-03-09 09:30:00.5+00', '1969-12-31 23:00:00+00', '2025-01-01 00:00:00+00', NULL]) AS t)";
const windows = (name: string, args: string): string =>
  `SELECT * FROM ${name}(${EVENTS}, 't', ${args}) ORDER BY 1, 2`;
const FLOATS =
  "1.0, 2.5, 3, CAST('nan' AS FLOAT64), CAST('nan' AS FLOAT64), CAST('inf' AS FLOAT64), CAST('-inf' AS FLOAT64)";
const FRAMES = [
  "2 PRECEDING AND 0.5 PRECEDING",
  "UNBOUNDED PRECEDING AND 1 FOLLOWING",
  "1 FOLLOWING AND UNBOUNDED FOLLOWING",
];

describe("transpile: windows", () => {
  agreesOnEngines({
    tumbles: windows("TUMBLE", "INTERVAL 1 DAY"),
    "tumbles from an origin": windows("TUMBLE", "INTERVAL 7 MINUTE, TIMESTAMP '2030-01-01 00:00:01+00'"),
    hops: windows("HOP", "INTERVAL 2 DAY, INTERVAL 1 DAY"),
    "hops by a step that does not divide the size": windows("HOP", "INTERVAL 1 HOUR, INTERVAL 25 MINUTE"),
    "fails on a NULL origin": windows("TUMBLE", "INTERVAL 1 DAY, NULL"),
    "finds the first and last rows": queryOver(
      "1, 2, 3, 4",
      forEachWord(
        "0 1 2 9",
        "IS_FIRST(#) OVER (ORDER BY n), IS_LAST(#) OVER (PARTITION BY n > 1 ORDER BY n)",
      ),
    ),
    "fails on a negative number of rows": queryOver("1", "IS_FIRST(-1) OVER (ORDER BY n)"),
    "counts no rows in a frame that ends before it starts": queryOver(
      "1, 2, 3, 4, 5",
      forEachWord(
        "ROWS RANGE",
        "COUNT(*) OVER (ORDER BY x # BETWEEN 1 PRECEDING AND 4 PRECEDING), COUNT(1) OVER (ORDER BY x # BETWEEN 3 FOLLOWING AND 1 FOLLOWING)",
      ),
    ),
    "orders within a window's aggregate": queryOver(
      "3, 9, 1, 5",
      [
        "MAX_BY(n, x)",
        "MIN_BY(n, x)",
        "ANY_VALUE(n HAVING MAX x)",
        "APPROX_QUANTILES(x, 2)",
        "MIN([x])",
        "MAX(INTERVAL x DAY)",
      ]
        .map((call) => `${call} OVER (ORDER BY n ROWS 2 PRECEDING), ${call} OVER ()`)
        .join(),
    ),
    ...Object.fromEntries(
      ["ASC", "DESC", "ASC NULLS LAST"].map((order) => [
        `frames a RANGE over NaN, ${order}`,
        queryOver(
          FLOATS,
          FRAMES.map((frame) => `SUM(1 << n) OVER (ORDER BY x ${order} RANGE BETWEEN ${frame})`).join(),
        ),
      ]),
    ),
  });
});
