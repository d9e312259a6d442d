import { canFail } from "../../analyze/resolved/properties.ts";
import { contains } from "../../base/span.ts";
import { FEATURES } from "../../functions/features.ts";
import { isCollated } from "../../types/collated-types.ts";
import { elementOf } from "../../types/type.ts";
import { defineRewrite, refuse, replaceExpression } from "../rewrite.ts";
import { type Fragment, joinSql, keyword, parenthesize, Sql, sql } from "../sql.ts";
import { shouldLower } from "../target.ts";
import { collateAs } from "./collations.ts";
import { Operands, withExplicitType } from "./operands.ts";
import { requireSubqueries } from "./subqueries.ts";

export const quantifiedLike = defineRewrite(["Quantified"], {
  name: "quantified-like",
  summary: "LIKE ANY and LIKE ALL to OR, AND or a subquery.",
  match(node, { target }) {
    const feature =
      node.right.kind === "ParenthesizedQuery" ? FEATURES.quantifiedLikeSubquery : FEATURES.quantifiedLike;
    return node.operator.includes("LIKE") && shouldLower(target, feature) ? node : undefined;
  },
  rewrite(node, context) {
    const resolved = context.resolutions.expressions.get(node);
    if (resolved?.kind !== "Quantified") refuse("it is in a construct that is not analyzed");
    const { operand, candidates, quantifier } = resolved;
    const operands = new Operands(context);
    const text = operands.add(operand.value, "subject").sql;
    // One pattern's collation applies to the tests of all.
    const subject = isCollated(operand.value.type) ? text : collateAs(text, elementOf(candidates.type));
    const test = (pattern: Fragment): Sql => sql`${subject} ${keyword(node.operator)} ${pattern}`;
    if (node.right.kind === "ExpressionList" && candidates.kind === "MakeArray") {
      const hole = candidates.items.find(({ syntax }) =>
        context.file.template?.tags.some((tag) => contains(tag, syntax)),
      );
      if (hole) refuse("this tag may give a list of patterns; change it by hand", hole.syntax);
      const patterns = candidates.items.map((item) =>
        canFail(item)
          ? operands.add(item, "pattern").sql
          : withExplicitType(item, context, parenthesize(item.syntax)),
      );
      return [
        replaceExpression(
          node,
          operands.wrap(joinSql(patterns.map(test), quantifier === "ANY" ? " OR " : " AND "), resolved.type),
        ),
      ];
    }
    requireSubqueries(context);
    const array =
      node.right.kind === "Unnest"
        ? operands.addSingleUse(candidates, "patterns").sql
        : sql`ARRAY${node.right}`;
    const pattern = context.freshName("pattern");
    // IN has just the three-valued logic of ANY, where LOGICAL_OR would lose the NULLs.
    const results = sql`(SELECT ${test(pattern)} FROM UNNEST(${array}) AS ${pattern})`;
    return [
      replaceExpression(
        node,
        operands.wrap(
          quantifier === "ANY" ? sql`TRUE IN ${results}` : sql`FALSE NOT IN ${results}`,
          resolved.type,
        ),
      ),
    ];
  },
});
