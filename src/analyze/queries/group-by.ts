import { extend } from "../../base/collections.ts";
import { identifiersOf, skipParentheses } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { AggregateSink, ExpressionContext } from "../context.ts";
import { isGroupingConstruct } from "../expressions/aggregates.ts";
import { resolveExpression } from "../expressions/index.ts";
import type { Aggregate, Column, Expression, Privacy, Scan } from "../resolved/index.ts";
import { Fingerprints } from "../resolved/properties.ts";
import { readsAny, someExpression } from "../resolved/traverse.ts";
import type { Session } from "../session.ts";
import type { GroupingKeys } from "./keys.ts";
import { isBareLiteral, resolveOrdinal } from "./ordering.ts";
import type { ResolvedSelectItem, SelectList } from "./select-list.ts";

export type GroupingSets = readonly (readonly Column[])[];

const MAX_GROUPING_SETS = 4096;

/** The value of a SELECT item in a clause that allows neither aggregate nor window calls. */
export function inlineItem(
  item: ResolvedSelectItem,
  node: syntax.Node,
  clause: string,
  session: Session,
): Expression {
  if (!item.hasAggregate && !item.hasWindow) return item.value;
  const call = item.hasAggregate ? "an aggregate" : "a window function";
  return session.fail(
    "invalid-query",
    node,
    `${item.name ?? "This item"} refers to ${call} in the SELECT list, which is not allowed in ${clause}`,
  );
}

/** Adds the clause's keys to `keys`, and returns the grouping sets. */
export function resolveGroupBy(
  node: syntax.GroupBy,
  list: SelectList,
  keys: GroupingKeys,
  rows: ReadonlySet<Column>,
  context: ExpressionContext,
): GroupingSets {
  if (node.all) {
    keys.unknownKeys = list.unknownColumns?.column.type;
    return [groupByAllKeys(list, rows).map(({ value }) => keys.add(value))];
  }
  const { session } = context;
  return expandGroupingSets(node.items, session, (written) => {
    const item = resolveOrdinal(written, list.items, list.unknownColumns !== undefined, session);
    if (item) keys.unknownKeys ??= list.unknownColumns?.column.type;
    if (item) return keys.add("kind" in item ? item : inlineItem(item, written, "GROUP BY", session));
    // Only a bare path can mean an alias of the SELECT list.
    const value = resolveExpression(
      written,
      identifiersOf(skipParentheses(written)) ? context : { ...context, scope: context.scope?.parent },
    );
    if (isBareLiteral(value, written)) session.report("invalid-query", written, "Cannot group by a literal");
    return keys.add(value);
  });
}

/** Expands ROLLUP, CUBE and GROUPING SETS, and returns the cross product of the items' sets. */
export function expandGroupingSets(
  items: readonly syntax.GroupingItem[],
  session: Session,
  addKey: (node: syntax.Expression) => Column,
): GroupingSets {
  const element = (node: syntax.Expression): Column[] =>
    node.kind === "Tuple" ? node.items.map(addKey) : [addKey(node)];
  const product = (factors: readonly GroupingSets[], node: syntax.Node | undefined): GroupingSets => {
    if (node && factors.reduce((count, sets) => count * sets.length, 1) > MAX_GROUPING_SETS) {
      session.report(
        "invalid-query",
        node,
        `The query has too many grouping sets: the limit is ${MAX_GROUPING_SETS}`,
      );
      return [factors.flat(2)];
    }
    let sets: Column[][] = [[]];
    for (const factor of factors) {
      // Most factors are one key, and copying the sets for each would be quadratic.
      if (factor.length === 1) for (const set of sets) extend(set, factor.flat());
      else sets = sets.flatMap((set) => factor.map((more) => [...set, ...more]));
    }
    return sets;
  };
  const setsOf = (item: syntax.GroupingItem): GroupingSets => {
    switch (item.kind) {
      case "EmptyGrouping":
        return [[]];
      case "Rollup": {
        const elements = item.items.map(element);
        return [...elements.map((_, index) => elements.slice(0, elements.length - index).flat()), []];
      }
      case "Cube":
        return product(
          item.items.map((node) => [element(node), []]),
          item,
        );
      case "GroupingSets":
        return item.sets.flatMap(setsOf);
      default:
        return [element(item)];
    }
  };
  if (items.every((item) => !isGroupingConstruct(item))) return [items.map(addKey)];
  return product(
    items.map((item) => (isGroupingConstruct(item) ? setsOf(item) : [[addKey(item)]])),
    items[0],
  );
}

/** The items that GROUP BY ALL stands for. A path is no key if its prefix is one. */
export function groupByAllKeys({ items }: SelectList, rows: ReadonlySet<Column>): ResolvedSelectItem[] {
  const usesRows = (value: Expression): boolean =>
    readsAny(value, rows) || someExpression(value, (part) => part.kind === "UnknownField" && !part.base);
  const candidates = items.filter((item) => !item.hasAggregate && !item.hasWindow && usesRows(item.value));
  const fingerprints = new Fingerprints();
  const all = new Set(candidates.map(({ value }) => fingerprints.of(value)));
  const hasPrefix = (path: Expression): boolean =>
    path.kind === "GetField" && (all.has(fingerprints.of(path.base)) || hasPrefix(path.base));
  return candidates.filter(({ value }) => !hasPrefix(value));
}

export function buildAggregate(
  input: Scan,
  keys: GroupingKeys,
  sets: GroupingSets,
  sink: AggregateSink,
  privacy: Privacy | undefined,
  session: Session,
): Aggregate {
  for (const path of sink.requiredKeys) keys.keyRewriter(sink.rows).expression(path);
  const groupingCalls = sink.groupingCalls.flatMap(({ column, key: value }) => {
    const key = keys.find(value);
    if (!key && !keys.unknownKeys && value.type.kind !== "UNKNOWN")
      session.report(
        "ungrouped-column",
        value.syntax,
        "The argument of GROUPING must be a key of the GROUP BY",
      );
    return key ? [{ column, key }] : [];
  });
  return {
    kind: "Aggregate",
    input,
    keys: keys.bindings,
    sets,
    aggregations: sink.aggregations,
    groupingCalls,
    privacy,
  };
}
