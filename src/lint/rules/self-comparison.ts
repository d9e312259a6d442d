import { pathName, rootColumn } from "../../analyze/resolved/conditions.ts";
import { Fingerprints } from "../../analyze/resolved/properties.ts";
import { textOf } from "../../base/span.ts";
import { sameName } from "../../syntax/names.ts";
import { isFloat } from "../../types/type.ts";
import { onCalls } from "../facts.ts";
import { defineRule } from "../rule.ts";

export const selfComparison = defineRule({
  name: "self-comparison",
  category: "bugs",
  level: "warning",
  why: "Comparing a column with itself tests nothing. Usually one side was meant to be another table's, or a variable that the column hides.",
  example: {
    bad: "SELECT 1 FROM users AS u JOIN orders AS o ON u.id = u.id",
    good: "SELECT 1 FROM users AS u JOIN orders AS o ON u.id = o.user_id",
  },
  calls: onCalls(
    ["$equal", "$not_equal", "$less", "$less_or_equal", "$greater", "$greater_or_equal", "$is_distinct"],
    ({ args: [a, b], syntax: node }, { report, file }) => {
      // For a float, `x != x` is an idiom that tests for NaN.
      if (
        node.kind !== "Binary" ||
        !a ||
        !b ||
        pathName(a) === undefined ||
        !sameName(pathName(a), pathName(b)) ||
        isFloat(a.type.kind)
      )
        return;
      const [left, right] = [node.left, node.right].map((side) => textOf(file.source, side));
      const fingerprints = new Fingerprints();
      if (sameName(left, right) || (rootColumn(a) && fingerprints.of(a) === fingerprints.of(b)))
        report(node, `${left} is compared with itself`);
    },
  ),
});
