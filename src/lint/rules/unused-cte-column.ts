import { canFail } from "../../analyze/resolved/properties.ts";
import { findKind } from "../../syntax/walk.ts";
import { cteScansOf, usageOf } from "../facts.ts";
import { removeItem, safeFix, unsafeFix } from "../fixes.ts";
import { defineRule } from "../rule.ts";

export const unusedCteColumn = defineRule({
  name: "unused-cte-column",
  category: "dead code",
  level: "off",
  why: "No query that reads the common table expression uses the column.",
  example: {
    bad: "WITH paid AS (SELECT id, total FROM orders) SELECT id FROM paid",
    good: "WITH paid AS (SELECT id FROM orders) SELECT id FROM paid",
  },
  fix: "removes the item, if the query has no GROUP BY or ORDER BY that could count on it.",
  scans: {
    With({ definitions }, context) {
      const { reads, unresolvedNames } = usageOf(context);
      for (const { cte } of definitions) {
        const query = cte.syntax.kind === "Cte" ? cte.syntax.query : undefined;
        const readers = cteScansOf(context).get(cte);
        if (!readers || query?.body.kind !== "Select" || query.pipes.length > 0) continue;
        const { clause, groupBy } = query.body;
        const select = context.resolutions.selects.get(query.body);
        if (
          !select ||
          clause.quantifier === "DISTINCT" ||
          clause.as ||
          clause.items.length < 2 ||
          findKind(clause.items, "SelectStar")
        )
          continue;
        for (const [index, { name = "", column, value, hasAggregate }] of select.list.items.entries()) {
          const isRead =
            reads.has(column) ||
            unresolvedNames.has(name.toLowerCase()) ||
            readers.some(({ columns }) => reads.has(columns[index] ?? column));
          const item = clause.items[index];
          if (isRead || !item || (groupBy && !hasAggregate)) continue;
          const fix =
            (select.aggregate ?? query.orderBy)
              ? undefined
              : (canFail(value) ? unsafeFix : safeFix)("Remove it", ...removeItem(item, context.file));
          context.report(item, `This column of ${cte.name} is never used`, fix);
        }
      }
    },
  },
});
