import { countReaders } from "../facts.ts";
import { defineRule } from "../rule.ts";
import { workOfCtes } from "../work.ts";

export const repeatedCte = defineRule({
  name: "repeated-cte",
  category: "cost",
  level: "off",
  why: "BigQuery may compute a common table expression again for each reference. If it joins, groups or windows stored tables, a temporary table does that work once.",
  example: {
    bad: "WITH spent AS (SELECT user_id, SUM(total) AS total FROM orders GROUP BY user_id)\nSELECT user_id FROM spent WHERE total > (SELECT AVG(total) FROM spent)",
    good: "CREATE TEMP TABLE spent AS SELECT user_id, SUM(total) AS total FROM orders GROUP BY user_id;\nSELECT user_id FROM spent WHERE total > (SELECT AVG(total) FROM spent)",
  },
  scans: {
    With({ definitions }, context) {
      for (const { cte, scan } of definitions) {
        const readers = countReaders(cte, context);
        // BigQuery stores the result of a recursive CTE.
        if (readers < 2 || (scan.kind === "Project" && scan.input.kind === "Recursion")) continue;
        const work = workOfCtes(context).get(cte);
        if (work?.readsTable && work.shuffles)
          context.report(
            cte.syntax.kind === "Cte" ? cte.syntax.name : cte.syntax,
            `${cte.name} is read ${readers} times, and may be computed each time`,
          );
      }
    },
  },
});
