import { quoteName } from "../../syntax/escapes.ts";
import { implicitName, sameName } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { requiredArgument, type CallRewrite, defineCallRewrite } from "../calls.ts";
import { refuse, type RewriteContext } from "../rewrite.ts";
import { type Sql, withAlias } from "../sql.ts";
import { type ElementSource, unnestElements, emitArraySubquery, defineLowering } from "./elements.ts";
import { withGuards, nullWhen } from "./guards.ts";
import { nullTests } from "./operands.ts";
import { lambdaBody } from "./subqueries.ts";

function lowerLambdaCall(
  build: (elements: ElementSource, body: syntax.Node, context: RewriteContext) => Sql,
): CallRewrite {
  return defineLowering((call, operands, context) => {
    const lambda = requiredArgument(call, 1);
    if (lambda.kind !== "Lambda") refuse("its function is not a lambda");
    const array = operands.add(requiredArgument(call, 0), "elements");
    return withGuards(
      [nullWhen(nullTests([array]))],
      build(unnestElements(array, context, { lambda }), lambdaBody(lambda), context),
    );
  });
}

/** A field with the offset's name would give that name to the SELECT item, and ORDER BY would then sort by the item. */
function transformElements(elements: ElementSource, body: syntax.Node, context: RewriteContext): Sql {
  const name = body.kind === "Identifier" ? undefined : implicitName(body);
  const hidesOffset = name !== undefined && sameName(quoteName(name), elements.offset);
  return emitArraySubquery(elements, hidesOffset ? withAlias(body, context.freshName("item")) : body);
}

export const arrayLambdas = defineCallRewrite({
  name: "array-lambdas",
  summary: "ARRAY_FILTER and ARRAY_TRANSFORM to ARRAY subqueries.",
  functions: {
    ARRAY_FILTER: lowerLambdaCall((elements, body) => emitArraySubquery(elements, elements.element, body)),
    ARRAY_TRANSFORM: lowerLambdaCall(transformElements),
  },
});
