import { agreesOnEngines } from "../../support/engines.ts";
import { forEachWord, queryOver } from "./samples.ts";

const over = (values: string, aggregates: string): string =>
  `SELECT ${aggregates} FROM UNNEST([${values}]) AS x WITH OFFSET AS n`;
const SPREADS = `${forEachWord("VAR_POP VAR_SAMP STDDEV_POP STDDEV_SAMP", "#(x)")}, COVAR_POP(x, n), COVAR_SAMP(-x, x)`;
const PERCENTILES = forEachWord("0 0.000000001 0.25 0.5 0.75 1", "PERCENTILE_CONT(x, NUMERIC '#')");
const MAX = "99999999999999999999999999999.999999999";

describe("transpile: statistics", () => {
  agreesOnEngines({
    "of ordinary values": over("1.5, -2, NULL, 7", SPREADS),
    "of one value": over("1.5, NULL", SPREADS),
    "of values whose squares overflow": over("1.0, 2.2e304, -2.2e304, 1e-300", SPREADS),
    "of huge values with a finite variance": over("1e145, 3e145, 0", SPREADS),
    "of an infinity": over("1.0, CAST('inf' AS FLOAT64), 1e300", SPREADS),
    "over a frame": queryOver("1e200, 1, 2, 4", "STDDEV(x) OVER (ORDER BY n ROWS 1 PRECEDING)"),
    "interpolates the widest decimals": over(
      `NUMERIC '${MAX}', NUMERIC '-${MAX}', NUMERIC '${MAX}'`,
      PERCENTILES,
    ),
    "rounds a half away from zero": over("NUMERIC '-0.000000001', 2", PERCENTILES),
    "rounds a negative half away from zero": over("NUMERIC '0.000000001', -2", PERCENTILES),
    "finds the most frequent values": over(
      "'a', 'b', 'b', NULL, NULL, NULL",
      "APPROX_TOP_COUNT(x, 2), APPROX_TOP_SUM(x, 9 - n * n / 3, 5)",
    ),
    "finds no top values without rows": `${over("1", "APPROX_TOP_COUNT(x, 2)")} WHERE x > 1`,
    "finds the top value of each group": `${over("1, 1, 2, 3, 4, 4", "APPROX_TOP_COUNT(x, 1)[OFFSET(0)].value AS top")} GROUP BY n < 3 ORDER BY top`,
    "fails on a negative weight": over("1, 1", "APPROX_TOP_SUM(x, 2 * n - 1, 1)"),
    "sorts by an array":
      "SELECT a FROM UNNEST([STRUCT([2] AS a), STRUCT([1, NULL]), STRUCT([1])]) ORDER BY a",
    "finds the least and greatest array": `SELECT MIN(a), MAX(DISTINCT a), MAX(MIN(a)) OVER () FROM UNNEST([STRUCT([1.5, NULL] AS a), STRUCT([1.5]), STRUCT([CAST('nan' AS FLOAT64)]), STRUCT(NULL)])`,
  });
});
