import type { Expression, Lambda, Scan, Statement, View } from "./index.ts";
import { isView } from "./scan.ts";
import { allStatements, visitStatement } from "./traverse-statements.ts";
import { createVisitor } from "./traverse.ts";

/** Visits every scan and expression that the statements may run, including those of the views and functions they use. */
export function visitReachable(
  statements: readonly Statement[],
  visit: { readonly expression?: (expression: Expression) => void; readonly scan?: (scan: Scan) => void },
  entersView: (view: View) => boolean = () => true,
): void {
  // A worklist rather than recursion, since a chain of definitions may be deeper than the stack.
  const definitions = new Set<Lambda | View>();
  const visitor = createVisitor({
    expression(expression) {
      visit.expression?.(expression);
      if (expression.kind === "RoutineCall" && expression.body) definitions.add(expression.body);
    },
    scan(scan) {
      visit.scan?.(scan);
      if (scan.kind === "Table" && isView(scan.table) && entersView(scan.table)) definitions.add(scan.table);
    },
  });
  for (const statement of allStatements(statements)) visitStatement(statement, visitor);
  for (const definition of definitions) {
    if ("query" in definition) visitor.scan(definition.query.scan);
    else visitor.expression(definition);
  }
}
