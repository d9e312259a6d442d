import type * as syntax from "../../syntax/tree.ts";
import { remove, unsafeFix } from "../fixes.ts";
import { defineRule, type RuleContext } from "../rule.ts";

function check(query: syntax.Node | undefined, context: RuleContext): void {
  if (query?.kind === "ParenthesizedQuery") return check(query.query, context);
  if (query?.kind !== "Query" || query.limit || query.pipes.length > 0) return;
  // Unsafe: some readers of a small table rely on the order in practice.
  if (!query.orderBy) check(query.body, context);
  else
    context.report(
      query.orderBy,
      "This ORDER BY has no effect, since a table does not keep its rows in order",
      unsafeFix("Remove the ORDER BY", remove(query.orderBy, context.file)),
    );
}

export const storedOrder = defineRule({
  name: "stored-order",
  category: "cost",
  level: "info",
  why: "A table has no order, and ORDER BY without LIMIT sorts all its rows for nothing, and may run out of memory. CLUSTER BY is what orders storage.",
  example: {
    bad: "CREATE TABLE shop.recent AS SELECT id FROM orders ORDER BY id",
    good: "CREATE TABLE shop.recent CLUSTER BY id AS SELECT id FROM orders",
  },
  fix: "removes the clause (unsafe).",
  syntax: {
    // With PARTITION BY or CLUSTER BY, BigQuery rejects the ORDER BY.
    CreateTable: ({ table, as }, context) =>
      table.partitionBy ?? table.clusterBy ?? check(as?.query, context),
    Insert: ({ source }, context) => check(source, context),
  },
});
