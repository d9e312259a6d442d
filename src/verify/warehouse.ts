import type { Analysis } from "../analyze/index.ts";
import { visitReachable } from "../analyze/resolved/reachable.ts";
import { isTemporary } from "../analyze/schema.ts";
import { locator } from "../base/diagnostic.ts";
import { type Span, textOf } from "../base/span.ts";
import { printFile } from "../emit/googlesql/printer.ts";
import { DEFAULT_STYLE } from "../emit/googlesql/style.ts";
import { tokenize } from "../syntax/lexer.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { parseFile } from "../templates/index.ts";

function cannotCompare({ file }: Analysis, reason: string, at?: Span): SqlError {
  const line = at && ` on line ${locator(file.source)(at).line}`;
  return new SqlError(
    "unsupported",
    `The versions cannot be compared in a warehouse: ${reason}${line ?? ""}`,
  );
}

/** The statements before the last query, and that query. */
function splitScript(analysis: Analysis): { prelude: string; query: string } {
  const { file, statements } = analysis;
  const last = file.statements.at(-1);
  if (last?.kind !== "Query") throw cannotCompare(analysis, "each file must end in a query");
  visitReachable(statements, {
    scan(scan) {
      if (scan.kind === "Aggregate" && scan.privacy)
        throw cannotCompare(analysis, "private aggregates add different noise on each run");
    },
    expression(node) {
      if (node.kind === "Call" && node.fn.volatility === "volatile")
        throw cannotCompare(analysis, `${node.fn.name} gives different values on each run`);
    },
  });
  const effect = statements
    .slice(0, -1)
    .find(
      ({ syntax }) => syntax.kind !== "Declare" && syntax.kind !== "SetStatement" && !isTemporary(syntax),
    );
  if (effect) throw cannotCompare(analysis, "a statement would change the warehouse", effect.syntax);
  return {
    prelude: file.source.slice(0, last.start).replace(/^\uFEFF/, ""),
    query: textOf(file.source, last),
  };
}

/** One query that counts the rows which only one version gives. As JSON text, rows with NULLs, NaN and arrays can be grouped. */
export function comparisonQuery(before: Analysis, after: Analysis): string {
  const [oldScript, newScript] = [splitScript(before), splitScript(after)];
  const normalize = (prelude: string): string =>
    tokenize(prelude)
      .tokens.map(({ key }) => key)
      .join();
  if (normalize(oldScript.prelude) !== normalize(newScript.prelude))
    throw cannotCompare(before, "the statements before the last query must be the same in both");
  const side = (query: string, sign: number): string =>
    `SELECT TO_JSON_STRING(compared_row) AS content, ${sign} AS side FROM (\n${query}\n) AS compared_row`;
  const balances = `SELECT SUM(side) AS balance FROM (${side(oldScript.query, 1)} UNION ALL ${side(newScript.query, -1)}) GROUP BY content`;
  const totals =
    "IFNULL(SUM(ABS(balance)), 0) AS differing_rows, IFNULL(SUM(GREATEST(balance, 0)), 0) AS only_before, IFNULL(SUM(GREATEST(-balance, 0)), 0) AS only_after";
  return printFile(parseFile(`${oldScript.prelude}\nSELECT ${totals} FROM (${balances});`), DEFAULT_STYLE);
}
