import { displayName, type FunctionDefinition, type Modifier } from "../../functions/definition.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import { INT64, typeName } from "../../types/type.ts";
import { type AggregateSink, type ExpressionContext, newAggregateSink, scalarContext } from "../context.ts";
import { columnRef } from "../names.ts";
import { GroupingKeys } from "../queries/keys.ts";
import { resolveCount, resolveSortKey } from "../queries/ordering.ts";
import { withoutImplicitCasts } from "../resolved/conditions.ts";
import type { Aggregation, Call, Expression, Opaque } from "../resolved/index.ts";
import { Fingerprints } from "../resolved/properties.ts";
import { mapAggregation, someExpression } from "../resolved/traverse.ts";
import { newColumn, type Session } from "../session.ts";
import { SyntaxArgument } from "./arguments.ts";
import type { CallSyntax } from "./calls.ts";
import { resolveCondition, resolveExpression } from "./index.ts";
import { matchCall } from "./matching.ts";
import { isExpressionArgument } from "./operators.ts";
import { resolvePrivacyArguments } from "./privacy-arguments.ts";
import { resolveWindow } from "./windows.ts";

export function resolveAggregateCall(
  fn: FunctionDefinition,
  call: CallSyntax,
  context: ExpressionContext,
): Expression {
  const { session, aggregates } = context;
  const { node } = call;
  if (!aggregates)
    return session.fail(
      "invalid-query",
      node,
      `The aggregate function ${displayName(fn)} is not allowed in ${context.clause}`,
    );
  const inner = scalarContext(context, "the argument of an aggregate function", aggregates.scope);
  if (fn.name === "GROUPING") {
    const [key, another] = call.args;
    if (!key || another || !isExpressionArgument(key) || node.modifiers.length > 0)
      return session.fail("invalid-query", node, "GROUPING takes one key of the GROUP BY");
    const column = newColumn(undefined, INT64);
    aggregates.sink.groupingCalls.push({ column, key: resolveExpression(key, inner) });
    return columnRef(column, node);
  }
  const aggregation = resolveAggregation(fn, call, inner, aggregates.sink);
  if ("kind" in aggregation) return aggregation;
  aggregates.sink.aggregations.push(aggregation);
  return columnRef(aggregation.column, node);
}

export function resolveWindowCall(
  fn: FunctionDefinition,
  call: CallSyntax,
  context: ExpressionContext,
): Expression {
  const { session, windows } = context;
  const { node } = call;
  if (!fn.role || fn.over === false || node.over?.kind !== "Over")
    return session.fail("invalid-query", node, `${describeKind(fn)} cannot have an OVER clause`);
  if (!windows)
    return session.fail(
      "invalid-query",
      node,
      `The window function ${displayName(fn)} is not allowed in ${context.clause}`,
    );
  const inner = {
    ...context,
    scope: windows.scope,
    clause: "the argument of a window function",
    windows: undefined,
    flattens: false,
  };
  const aggregation = resolveAggregation(fn, call, inner, newAggregateSink(new Set()));
  const window = resolveWindow(node.over, fn, windows.sink.named, { ...inner, clause: "an OVER clause" });
  if ("kind" in aggregation) return aggregation;
  if (aggregation.distinct && (window.orderBy.length > 0 || window.frame)) {
    session.report(
      "invalid-query",
      node.over,
      "A window call with DISTINCT can have neither ORDER BY nor a frame",
    );
  }
  windows.sink.calls.push({ aggregation, ...window });
  return columnRef(aggregation.column, node);
}

function describeKind(fn: FunctionDefinition): string {
  const name = displayName(fn);
  return fn.privacy === "DIFFERENTIAL_PRIVACY"
    ? `Under DIFFERENTIAL_PRIVACY ${name} is the private aggregate, which`
    : name;
}

export function resolveAggregation(
  fn: FunctionDefinition,
  { node, args, safe, toCollectingCall }: CallSyntax,
  rows: ExpressionContext,
  outer: AggregateSink,
): Aggregation | Opaque {
  const { session } = rows;
  const { modifiers } = node;
  const disallowed = findDisallowedModifier(fn, node);
  if (disallowed)
    return session.fail("invalid-query", node, `${displayName(fn)} does not take ${disallowed}`);

  const groupBy = findKind(modifiers, "GroupBy");
  const sink = groupBy && newAggregateSink(outer.rows);
  const context: ExpressionContext = sink ? { ...rows, aggregates: { sink, scope: rows.scope } } : rows;
  const matched = matchCall(
    fn,
    [...args.map((arg) => new SyntaxArgument(arg, context)), ...resolvePrivacyArguments(fn, node, rows)],
    node,
    session,
  );
  if (matched.kind !== "Call") return matched;
  const [first] = matched.args;
  if (node.distinct && (!first || !session.supports(first.type, "grouping"))) {
    return session.fail(
      "type-mismatch",
      node,
      `DISTINCT cannot apply to ${first ? typeName(first.type) : "*"}`,
    );
  }

  const where = findKind(modifiers, "Where");
  const havingModifier = findKind(modifiers, "HavingExtreme");
  const limit = findKind(modifiers, "Limit")?.count;
  const call = toCollectingCall?.(matched) ?? (safe ? { ...matched, safe } : matched);
  const aggregation: Aggregation = {
    column: newColumn(undefined, call.type),
    call,
    distinct: node.distinct !== undefined,
    nulls: findKind(modifiers, "NullHandling")?.mode,
    where: where && resolveCondition(where.condition, scalarContext(rows, "WHERE")),
    havingModifier: havingModifier && {
      value: resolveExpression(havingModifier.value, rows),
      max: havingModifier.extreme === "MAX",
    },
    inner: undefined,
    orderBy:
      findKind(modifiers, "OrderBy")?.items.map((item) =>
        resolveSortKey(item, resolveExpression(item.value, context), context),
      ) ?? [],
    limit: limit && resolveCount(limit, "LIMIT", rows),
  };
  if (aggregation.orderBy.length > 0) checkOrdering(aggregation, session);
  const result =
    groupBy && sink
      ? withInnerGroups(aggregation, groupBy, findKind(modifiers, "Having"), { sink, outer }, context)
      : aggregation;
  session.resolutions.aggregations.set(node, result);
  return result;
}

function checkOrdering({ call, distinct, orderBy }: Aggregation, session: Session): void {
  const fingerprints = new Fingerprints();
  const isArgument = (key: Expression): boolean =>
    call.args.some(
      (arg) =>
        arg && fingerprints.of(withoutImplicitCasts(arg)) === fingerprints.of(withoutImplicitCasts(key)),
    );
  for (const { value } of orderBy) {
    if (value.syntax.kind === "IntegerLiteral")
      session.report("invalid-query", value.syntax, "ORDER BY in a call cannot use a column number");
    else if (distinct && !isArgument(value) && !someExpression(value, ({ type }) => type.kind === "UNKNOWN"))
      session.report(
        "invalid-query",
        value.syntax,
        "With DISTINCT, a call can be ordered only by its arguments",
      );
  }
}

function withInnerGroups(
  aggregation: Aggregation,
  groupBy: syntax.GroupBy,
  having: syntax.Having | undefined,
  { sink, outer }: { sink: AggregateSink; outer: AggregateSink },
  context: ExpressionContext,
): Aggregation {
  const { session } = context;
  const reject = (node: syntax.Node, what: string): void =>
    session.report("invalid-query", node, `A call with GROUP BY cannot have ${what}`);
  const keys = new GroupingKeys(session);
  for (const item of groupBy.items) {
    if (isGroupingConstruct(item) || item.kind.endsWith("Literal"))
      reject(item, "literals or grouping sets as keys");
    else keys.add(resolveExpression(item, scalarContext(context, "GROUP BY")));
  }
  const condition = having && resolveCondition(having.condition, { ...context, clause: "HAVING" });
  if (aggregation.havingModifier) reject(groupBy, "HAVING MAX or HAVING MIN");
  for (const { key } of sink.groupingCalls) reject(key.syntax, "GROUPING within it");
  for (const { call } of sink.aggregations)
    if (call.fn.privacy) reject(call.syntax, "a private aggregate within it");
  // A key of an enclosing GROUP BY is the same for all these rows, so it can be a key here too.
  const regroup = keys.keyRewriter(
    sink.rows,
    (path) => (outer.requiredKeys.push(path), columnRef(keys.add(path), path.syntax)),
  );
  for (const path of sink.requiredKeys) regroup.expression(path);
  const regrouped = mapAggregation({ ...aggregation, where: undefined }, regroup);
  for (const { value } of regrouped.orderBy) {
    if (value.kind === "Call") reject(value.syntax, "an ORDER BY of anything but its keys and aggregates");
  }
  const inner = {
    having: condition && regroup.expression(condition),
    keys: keys.bindings,
    aggregations: sink.aggregations,
  };
  return { ...regrouped, where: aggregation.where, inner };
}

export function isGroupingConstruct(
  item: syntax.Node,
): item is Exclude<syntax.GroupingItem, syntax.Expression> {
  return ["EmptyGrouping", "Rollup", "Cube", "GroupingSets"].includes(item.kind);
}

function findDisallowedModifier(
  { modifiers: allowed = [], privacy, role }: FunctionDefinition,
  node: syntax.Call,
): string | undefined {
  const has = (modifier: Modifier): boolean => allowed.includes(modifier);
  if (node.distinct && !has("DISTINCT")) return "DISTINCT";
  for (const { kind } of node.modifiers) {
    if (kind === "NullHandling" && !has("NULLS")) return "IGNORE NULLS or RESPECT NULLS";
    if (kind === "OrderBy" && (!has("ORDER BY") || node.over)) return "ORDER BY among its arguments here";
    if (kind === "Limit" && (!has("LIMIT") || node.over)) return "LIMIT here";
    if (kind === "Clamped" && privacy !== "ANONYMIZATION")
      return "CLAMPED BETWEEN, which only the ANON_ functions have";
    if (kind === "WithReport" && privacy !== "ANONYMIZATION")
      return "WITH REPORT, which only the ANON_ functions have";
    if (["Where", "HavingExtreme", "GroupBy"].includes(kind) && (privacy || role === "window"))
      return "WHERE, HAVING or GROUP BY";
  }
  return undefined;
}

export function makeAggregation(call: Call, column = newColumn(undefined, call.type)): Aggregation {
  return {
    column,
    call,
    distinct: false,
    nulls: undefined,
    where: undefined,
    havingModifier: undefined,
    inner: undefined,
    orderBy: [],
    limit: undefined,
  };
}
