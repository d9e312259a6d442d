import {
  conjuncts,
  nullRejectedOperands,
  rootColumn,
  withoutImplicitCasts,
} from "../../analyze/resolved/conditions.ts";
import type { Column } from "../../analyze/resolved/index.ts";
import { columnsOf } from "../../analyze/resolved/traverse.ts";
import { textOf } from "../../base/span.ts";
import { joinsOf } from "../facts.ts";
import { defineRule } from "../rule.ts";

export const undoneOuterJoin = defineRule({
  name: "undone-outer-join",
  category: "bugs",
  level: "warning",
  why: "A LEFT JOIN gives NULLs for rows without a match, and a comparison in WHERE then drops those very rows. Move it to ON, or write INNER JOIN.",
  example: {
    bad: "SELECT u.id FROM users AS u LEFT JOIN orders AS o ON o.user_id = u.id WHERE o.state = 'paid'",
    good: "SELECT u.id FROM users AS u LEFT JOIN orders AS o ON o.user_id = u.id AND o.state = 'paid'",
  },
  scans: {
    Filter({ input, condition }, { report, file }) {
      for (const { type, right } of joinsOf(input)) {
        if (type !== "LEFT" || right.kind === "Unnest") continue;
        const padded = new Set<Column | undefined>(columnsOf(right));
        const operand = conjuncts(condition)
          .flatMap(nullRejectedOperands)
          .find((value) => value && padded.has(rootColumn(withoutImplicitCasts(value))));
        if (operand)
          report(
            operand.syntax,
            `${textOf(file.source, operand.syntax)} is NULL where the LEFT JOIN finds no match, so this test makes it an inner join`,
          );
      }
    },
  },
});
