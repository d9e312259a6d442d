import { conjuncts, isCallOf } from "../../analyze/resolved/conditions.ts";
import type { Column, Expression, Join } from "../../analyze/resolved/index.ts";
import {
  childExpressions,
  columnsOf,
  columnsReadBy,
  readsAny,
  someExpression,
} from "../../analyze/resolved/traverse.ts";
import { hasAtMostOneRow, joinsOf } from "../facts.ts";
import { defineRule } from "../rule.ts";

export const unconditionedJoin = defineRule({
  name: "unconditioned-join",
  category: "bugs",
  level: "warning",
  why: "Nothing links the two sides, so every row is paired with every other. Write CROSS JOIN if that is meant. A join that picks one side's rows by a constant is not reported.",
  example: {
    bad: "SELECT u.id, o.total FROM users AS u, orders AS o",
    good: "SELECT u.id, o.total FROM users AS u JOIN orders AS o ON o.user_id = u.id",
  },
  syntax: {
    Select(node, context) {
      const from = node.from?.joins.length ? context.resolutions.selects.get(node)?.from : undefined;
      const joins = from ? joinsOf(from) : [];
      const conditions = joins.flatMap(({ condition }) => conjuncts(condition));
      const unlinked = joins.filter((join) => needsLink(join) && !isLinked(join, conditions));
      if (unlinked.length === 0) return;
      const filters = conjuncts(node.where && context.resolutions.expressions.get(node.where.condition));
      if ([...filters, ...conditions].some(mayReadAnything)) return;
      for (const join of unlinked) {
        if (
          isLinked(join, filters) ||
          (!join.condition && isPicked(join, filters)) ||
          hasAtMostOneRow(join.left, context) ||
          hasAtMostOneRow(join.right, context)
        )
          continue;
        if (join.syntax.kind === "Join")
          context.report(join.syntax.table, "No condition links this table to the others");
      }
    },
  },
});

function needsLink({ left, right, lateral, condition, syntax: node }: Join): boolean {
  if (node.kind !== "Join" || node.type === "CROSS" || lateral) return false;
  if (right.kind === "Unnest" || left.kind === "Unnest") return false;
  // An ON that only picks rows by constants is meant. One that compares two columns has most likely named a wrong table.
  return condition ? conjuncts(condition).some(comparesColumns) : right.kind === "Table";
}

function comparesColumns(test: Expression): boolean {
  return isCallOf(test, "$equal") && childExpressions(test).every((operand) => columnsIn(operand).length > 0);
}

/** Some test picks the right side's rows by a constant, as from a table of settings. */
function isPicked({ right }: Join, tests: readonly Expression[]): boolean {
  const rightColumns = new Set(columnsOf(right));
  return tests.some(
    (test) => isCallOf(test, "$equal") && !comparesColumns(test) && readsAny(test, rightColumns),
  );
}

function isLinked({ right }: Join, tests: readonly Expression[]): boolean {
  const rightColumns = new Set(columnsOf(right));
  return tests.some((test) => {
    const read = columnsIn(test);
    return (
      read.some((column) => rightColumns.has(column)) && read.some((column) => !rightColumns.has(column))
    );
  });
}

function columnsIn(test: Expression): Column[] {
  return [...columnsReadBy((mapper) => mapper.expression(test))];
}

function mayReadAnything(test: Expression): boolean {
  return someExpression(
    test,
    (part) => part.kind === "Opaque" || (part.kind === "UnknownField" && !part.base),
  );
}
