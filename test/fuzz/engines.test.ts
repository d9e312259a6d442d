import { expectAgreement } from "../support/engines.ts";
import { sentences } from "./grammar.ts";
import { itHolds } from "./hold.ts";

const TABLE = `CREATE TEMP TABLE t AS SELECT * FROM UNNEST([
  STRUCT(1 AS id, 2 AS n, 0.5 AS x, 'a' AS s, [1, NULL, 3] AS a), (2, NULL, CAST('nan' AS FLOAT64), 'B', []), (3, -4, NULL, NULL, NULL),
  (4, 2, -3.0, '', [2]), (5, 0, CAST('inf' AS FLOAT64), 'é', [0, 0])]);`;

/** The grammar has only constructs that translate to both engines. */
const GRAMMAR = {
  int: [
    "n",
    "id",
    "0",
    "3",
    "CAST(NULL AS INT64)",
    "($int + $int)",
    "($int - $int * 2)",
    "IF($bool, $int, $int)",
    "GREATEST($int, $int)",
    "NULLIF($int, $int)",
    "a[SAFE_OFFSET($int)]",
    "(SELECT SUM(e + $int) FROM UNNEST(a) e)",
    "CASE $int WHEN 2 THEN $int END",
    "IFERROR($failing, $int)",
    "NULLIFERROR($failing)",
    "EXTRACT($part FROM $interval)",
    "(SELECT AS STRUCT $int AS p, $text AS q).p",
    "(SELECT AS STRUCT e AS p, $int AS q FROM UNNEST(a) e ORDER BY e LIMIT 1).q",
    "ARRAY(SELECT AS STRUCT e AS p, $int AS q FROM UNNEST(a) e ORDER BY e)[SAFE_OFFSET(1)].p",
  ],
  // These do not nest, since IFERROR of a large expression is declined.
  failing: [
    "CAST(6 / n AS INT64)",
    "DIV(6, n)",
    "MOD(id, n)",
    "DIV(-9223372036854775807 - 1, n - 3)",
    "CAST(x AS INT64)",
    "(9223372036854775806 + n - 9223372036854775806)",
    "CAST(s AS INT64)",
    "IF(n > 0, ERROR('no'), CAST(6 / n AS INT64))",
  ],
  part: ["DAY", "YEAR", "MONTH", "HOUR", "MINUTE"],
  interval: ["INTERVAL n DAY", "INTERVAL $int $part", "($interval + $interval)", "($interval - $interval)"],
  statistic: [
    "VAR_POP(n)",
    "VAR_SAMP($int)",
    "STDDEV($int)",
    "STDDEV_POP($int)",
    "COVAR_POP($int, id)",
    "CORR(id, $int)",
  ],
  float: [
    "x",
    "1.5",
    "SAFE_DIVIDE($int, $int)",
    "LEAST($float, $float)",
    "COALESCE($float, $int)",
    "($float + $int)",
  ],
  text: [
    "s",
    "'b'",
    "($text || $text)",
    "IFNULL($text, $text)",
    "GREATEST($text, $text)",
    "CAST($int AS STRING)",
    "FORMAT_DATETIME('%F %T', DATETIME '2024-01-31' + $interval)",
  ],
  bool: [
    "n > 0",
    "s IS NULL",
    "($int <= $int)",
    "($float > $float)",
    "($float != $float)",
    "($text < $text)",
    "($bool AND NOT $bool)",
    "($bool OR $bool)",
    "($int IN UNNEST(a))",
    "($float BETWEEN $float AND $float)",
    "($int NOT IN ($int, $int))",
    "ISERROR($failing)",
    "($interval < $interval)",
  ],
  any: ["$int", "$float", "$text", "$bool"],
  query: [
    "SELECT $any, $any FROM t WHERE $bool ORDER BY id",
    "SELECT id, $any AS k FROM t ORDER BY k DESC, id LIMIT 3",
    "SELECT k, COUNTIF(b), MIN(v), MAX(v) FROM (SELECT $any AS k, $bool AS b, $any AS v FROM t) GROUP BY k ORDER BY k",
    "SELECT b, ROUND($statistic, 6) + 1 FROM (SELECT *, $bool AS b FROM t) GROUP BY b ORDER BY b",
    "SELECT id, ROUND($statistic OVER (ORDER BY id), 6) + 1 FROM t ORDER BY id",
    "SELECT DISTINCT $any AS k FROM t ORDER BY k",
    "SELECT id, SUM($int) OVER (PARTITION BY $text ORDER BY $float, id) FROM t QUALIFY RANK() OVER (ORDER BY $float) > 1 ORDER BY id",
    "SELECT id, v FROM t LEFT JOIN (SELECT id AS other, $any AS v FROM t WHERE $bool) ON id = other ORDER BY id",
  ],
};

describe("fuzzing", () => {
  for (const to of ["duckdb", "postgres"])
    itHolds(`a translated query gives the evaluator's rows on ${to}`, {
      runs: 40,
      inputs: [sentences(GRAMMAR, "query", 14)],
      check: (sql) => expectAgreement(to, TABLE + sql),
    });
});
