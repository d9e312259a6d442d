import { conjuncts, isCallOf, rootColumn, withoutImplicitCasts } from "../../analyze/resolved/conditions.ts";
import { isExact } from "../../types/numbers.ts";
import { containsUnknown, typeName } from "../../types/type.ts";
import { defineRule } from "../rule.ts";

export const mismatchedJoinKeys = defineRule({
  name: "mismatched-join-keys",
  category: "bugs",
  level: "warning",
  why: "One key is converted silently. A DATE then matches only midnight, and large integers that differ can be the same FLOAT64.",
  example: {
    schema: "CREATE TABLE rates (day DATE); CREATE TABLE sales (sold DATETIME);",
    bad: "SELECT 1 FROM sales JOIN rates ON sold = day",
    good: "SELECT 1 FROM sales JOIN rates ON DATE(sold) = day",
  },
  scans: {
    Join({ condition }, { report }) {
      for (const test of conjuncts(condition)) {
        const [a, b] = isCallOf(test, "$equal")
          ? test.args.map((arg) => arg && withoutImplicitCasts(arg))
          : [];
        if (
          !a ||
          !b ||
          !rootColumn(a) ||
          !rootColumn(b) ||
          containsUnknown(a.type) ||
          containsUnknown(b.type)
        )
          continue;
        if (a.type.kind !== b.type.kind && !(isExact(a.type.kind) && isExact(b.type.kind)))
          report(
            test.syntax,
            `The join keys have different types: ${typeName(a.type)} and ${typeName(b.type)}`,
          );
      }
    },
  },
});
