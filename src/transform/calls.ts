import { splitCall } from "../analyze/expressions/calls.ts";
import type { Call, Expression } from "../analyze/resolved/index.ts";
import { Fingerprints } from "../analyze/resolved/properties.ts";
import type { FunctionDefinition } from "../functions/definition.ts";
import { findBuiltIn } from "../functions/index.ts";
import type * as syntax from "../syntax/tree.ts";
import {
  defineRewrite,
  type Edit,
  type MatchContext,
  refuse,
  type Rewrite,
  type RewriteContext,
} from "./rewrite.ts";
import { shouldLower } from "./target.ts";

/** The built-in that a call names, even if the call is invalid. */
export function builtInOf(node: syntax.Call, { resolutions }: MatchContext): FunctionDefinition | undefined {
  if (resolutions.expressions.get(node)?.kind === "RoutineCall") return undefined;
  return resolutions.callOf(node)?.fn ?? findBuiltIn(splitCall(node).name.join("."));
}

/** The last part of a call's name. */
export function calleeName({ callee }: syntax.Call): syntax.Identifier {
  if (callee.kind !== "ExtensionAccess") return callee.kind === "Identifier" ? callee : callee.field;
  const last = callee.extension.parts.at(-1);
  return last?.kind === "Identifier" ? last : refuse("its name is dashed");
}

export type CallRewrite = (call: Call, node: syntax.Call, context: RewriteContext) => readonly Edit[];

/** A rewrite of calls to the named built-ins, wherever they are deprecated or the target lacks them. */
export function defineCallRewrite(definition: {
  readonly name: string;
  readonly summary: string;
  readonly textPattern?: RegExp;
  readonly functions: Readonly<Record<string, CallRewrite>>;
}): Rewrite {
  const { functions, ...description } = definition;
  return defineRewrite(["Call"], {
    ...description,
    match(node, site) {
      const fn = builtInOf(node, site);
      // A private aggregate is a different function from the ordinary one of the same name.
      const needsRewrite =
        fn && !fn.privacy && fn.name in functions && (fn.deprecated ?? shouldLower(site.target, fn));
      return needsRewrite ? node.callee : undefined;
    },
    rewrite(node, context) {
      const call = context.resolutions.callOf(node);
      const rewrite = call && functions[call.fn.name];
      if (!rewrite) refuse("it is in a construct that is not analyzed");
      const edits = rewrite(call, node, context);
      return edits.some(({ layout }) => layout) ? (replaceKeyByPosition(node, context) ?? edits) : edits;
    },
  });
}

/** An argument that the signature requires. */
export function requiredArgument({ args }: Call, index: number): Expression {
  return args[index] ?? refuse("it lacks an argument");
}

/**
 * Two copies of a subquery or WITH expression never match. So a grouping or sort key that has to match an item of the
 * SELECT list is replaced by the item's position.
 */
function replaceKeyByPosition(
  node: syntax.Node,
  { ancestors, resolutions }: RewriteContext,
): Edit[] | undefined {
  const { block, key } = enclosingKey(node, ancestors) ?? {};
  const list = block && resolutions.selects.get(block)?.list;
  const value = key && resolutions.expressions.get(key);
  if (!value || !list || list.unknownColumns) return undefined;
  const fingerprints = new Fingerprints();
  const index = list.items.findIndex((item) => fingerprints.of(item.value) === fingerprints.of(value));
  return index < 0 ? undefined : [{ span: key, sql: index + 1 }];
}

/** The key of GROUP BY that holds the node, or that of ORDER BY after GROUP BY or DISTINCT. */
function enclosingKey(
  node: syntax.Node,
  ancestors: readonly syntax.Node[],
): { block: syntax.Select; key: syntax.Node } | undefined {
  const index = ancestors.findLastIndex(({ kind }) => kind === "GroupBy" || kind === "Query");
  const [parent, owner, child = node, ordering] = [-1, 0, 1, 2].map((step) => ancestors[index + step]);
  if (owner?.kind === "GroupBy") return parent?.kind === "Select" ? { block: parent, key: child } : undefined;
  if (owner?.kind !== "Query" || owner.body.kind !== "Select" || child !== owner.orderBy) return undefined;
  const mustMatch = owner.body.groupBy !== undefined || owner.body.clause.quantifier === "DISTINCT";
  return mustMatch && ordering?.kind === "Ordering" ? { block: owner.body, key: ordering.value } : undefined;
}
