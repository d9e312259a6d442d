import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines } from "../../support/engines.ts";
import { forEachWord, queryOver } from "./samples.ts";

const HANDLERS = "ISERROR(#), NULLIFERROR(#), IFERROR(#, -1)";
const handled = (values: string, attempt: string): string =>
  queryOver(values, HANDLERS.replaceAll("#", attempt));

describe("transpile: caught errors", () => {
  agreesOnEngines({
    "catches a division by zero": handled("0, 4", "1 + 2 / x"),
    "catches an overflow": handled("1, 9223372036854775807, -9223372036854775808", "-x + x * 2"),
    "catches DIV and MOD by zero": handled("0, 4, -3, NULL", "DIV(9, x) + MOD(9, x + 3)"),
    "catches DIV and MOD of the least integer": queryOver(
      "-9223372036854775808, 5",
      forEachWord("DIV(x,-1) MOD(x,-1) DIV(x,n-n-1) MOD(x,n-n-1)", "ISERROR(#), NULLIFERROR(#)"),
    ),
    "catches DIV and MOD of decimals": handled(
      "NUMERIC '0', 1.5, 0.000000001",
      "DIV(NUMERIC '1e25', x) + MOD(7, x)",
    ),
    "catches a cast": handled("'1', 'one'", "CAST(x AS INT64) - 1"),
    "catches ERROR only in the branch that is taken": handled("1, 2", "IF(x = 1, ERROR('one'), x)"),
    "does not take an error for NULL": handled("0, 1", "IFNULL(1 / x, 7)"),
    "passes an error through a test": queryOver("0, 1", "NULLIFERROR(1 / x IS NULL), ISERROR(1 / x > 0)"),
    "takes a caught error in a branch's subquery for none": queryOver(
      "0, 2",
      "IF(n > 0, (SELECT IFERROR(6 / x, y) FROM UNNEST([7]) AS y), 1)",
    ),
    nests: handled("0, 1, 2", "IFERROR(1 / x, 1 / (x * n))"),
    "raises the fallback's error": queryOver("0", "IFERROR(1 / x, 2 / x)"),
  });

  it("declines errors that it can neither test for nor avoid", () => {
    for (const sql of [
      queryOver("1", "ISERROR(LN(x))"),
      queryOver("1", "NULLIFERROR(1 / RAND())"),
      "SELECT WITH(s AS NULLIFERROR(SUM(1 / x)), [(SELECT s)]) FROM UNNEST([0]) AS x",
      queryOver("0", "IF(x = 0, 0, (SELECT SUM(1 / y) FROM UNNEST([0]) AS y))"),
      queryOver("0", "IF(x = 0, 0, (SELECT DIV(1, x)))"),
      queryOver("0", "IF(x = 0, 0, (SELECT MOD(1, x)))"),
      queryOver("1", "(FROM UNNEST([1, 2]) AS y |> WHERE y > x |> ASSERT y > 1)"),
    ])
      expect(transpile(sql, { to: "duckdb" }).diagnostics[0]?.message, sql).to.match(
        /The translation to \w+ does not support/,
      );
  });
});

describe("transpile: APPLY, TYPEOF and COLLATE", () => {
  agreesOnEngines({
    "applies a lambda": queryOver("1, 2", "APPLY(x + 1, y -> y * y + n), APPLY(x, y -> 'a')"),
    "names a type without computing the value": queryOver("0", forEachWord("x 1/x [(x,'a')]", "TYPEOF(#)")),
    "names the type of an aggregate": "SELECT TYPEOF(SUM(x)) FROM UNNEST([1, 2]) AS x",
    "compares in the binary collation": queryOver(
      "'a', 'B'",
      "COLLATE(x, 'binary') < 'a', COLLATE(x, '') LIKE 'b'",
    ),
  });

  it("declines other collations", () => {
    for (const sql of [queryOver("'a'", "COLLATE(x, 'und:ci') = 'A'")])
      expect(transpile(sql, { to: "duckdb" }).diagnostics[0]?.message, sql).to.match(
        /The translation to \w+ does not support/,
      );
  });
});
