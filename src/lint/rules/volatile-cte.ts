import { createVisitor } from "../../analyze/resolved/traverse.ts";
import { countReaders } from "../facts.ts";
import { defineRule } from "../rule.ts";

export const volatileCte = defineRule({
  name: "volatile-cte",
  category: "bugs",
  level: "warning",
  why: "BigQuery may run a common table expression again for each reference, and each then sees different random values. Use a temporary table.",
  example: {
    bad: "WITH picked AS (SELECT id FROM users WHERE RAND() < 0.1)\nSELECT id FROM picked UNION ALL SELECT -id FROM picked",
    good: "CREATE TEMP TABLE picked AS SELECT id FROM users WHERE RAND() < 0.1;\nSELECT id FROM picked UNION ALL SELECT -id FROM picked",
  },
  scans: {
    With({ definitions }, context) {
      for (const { cte, scan } of definitions) {
        const readers = countReaders(cte, context);
        if (readers < 2 || scan.kind !== "Project" || scan.input.kind === "Recursion") continue;
        createVisitor({
          expression(node) {
            if (node.kind === "Call" && node.fn.volatility === "volatile")
              context.report(
                node.syntax,
                `${cte.name} is read ${readers} times, and ${node.fn.name} may give different values each time`,
              );
          },
        }).scan(scan);
      }
    },
  },
});
