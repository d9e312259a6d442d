// An engine may compute the part of a filter that depends on no row even if no row gets that far, and the evaluator does not.
// GoogleSQL allows both, so data on which such a part fails cannot tell whether a translation is right.

import type { Expression, Scan, Statement, With } from "../analyze/resolved/index.ts";
import { canFail } from "../analyze/resolved/properties.ts";
import { visitStatement } from "../analyze/resolved/traverse-statements.ts";
import { createVisitor, outerColumnsOf, someExpression } from "../analyze/resolved/traverse.ts";
import { newColumn } from "../analyze/session.ts";

/** A query for each part of a filter that depends on no row and may fail. */
export function eagerQueries(statements: readonly Statement[]): Statement[] {
  // The tables that a subquery reads must be those of the data set.
  const isScript = statements.filter(({ kind }) => kind !== "Definition").length > 1;
  return statements.flatMap((statement) => {
    const definitions: With["definitions"][number][] = [];
    const parts: Expression[] = [];
    let hasDependentCte = false;
    const visitor = createVisitor({
      scan(scan) {
        if (scan.kind === "Filter") parts.push(...constantParts(scan.condition));
        if (scan.kind === "With") definitions.push(...scan.definitions);
        hasDependentCte ||=
          scan.kind === "Recursion" ||
          (scan.kind === "With" &&
            scan.definitions.some((own) => outerColumnsOf((mapper) => mapper.scan(own.scan)).length > 0));
      },
    });
    visitStatement(statement, visitor);
    return parts
      .filter(
        (part) => !((isScript || hasDependentCte) && someExpression(part, ({ kind }) => kind === "Subquery")),
      )
      .map((value): Statement => {
        const column = newColumn(undefined, value.type);
        const input: Scan = { kind: "Compute", input: { kind: "SingleRow" }, bindings: [{ column, value }] };
        const scan: Scan = { kind: "With", definitions, input };
        const query = {
          scan,
          outputs: [{ name: undefined, column }],
          unknownColumns: undefined,
          isValueTable: false,
        };
        return { kind: "Query", syntax: statement.syntax, query };
      });
  });
}

/** The largest such parts, apart from those in a branch. */
function constantParts(node: Expression): Expression[] {
  if (outerColumnsOf(({ expression }) => expression(node)).length === 0) return canFail(node) ? [node] : [];
  const isEager = node.kind === "Call" && (!node.fn.shortCircuits || node.fn.name === "$and");
  return isEager ? node.args.flatMap((arg) => (arg ? constantParts(arg) : [])) : [];
}
