import { implicitAlias } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { type ExpressionContext, newAggregateSink, type QueryContext, scalarContext } from "../../context.ts";
import { isGroupingConstruct } from "../../expressions/aggregates.ts";
import { resolveExpression } from "../../expressions/index.ts";
import { columnRef } from "../../names.ts";
import type { Binding } from "../../resolved/index.ts";
import { columnsOf, someExpression } from "../../resolved/traverse.ts";
import { scopeOf } from "../../scope.ts";
import { newColumn } from "../../session.ts";
import { sourceOf } from "../from.ts";
import { buildAggregate, expandGroupingSets, type GroupingSets } from "../group-by.ts";
import { GroupingKeys } from "../keys.ts";
import { addSort, isBareLiteral, resolveSortKey } from "../ordering.ts";
import { privacyClauseOf, resolvePrivacy } from "../privacy.ts";
import { projectBindings, withUnknownColumns } from "../relations.ts";
import { resolveSelectList } from "../select-list.ts";
import type { Source } from "../tables.ts";

type Direction = Pick<syntax.Ordering, "direction" | "nulls">;

interface Result extends Binding {
  readonly order: Direction | undefined;
}

/** The keys come first in the result, and first in any order that it asks for. */
export function resolvePipeAggregate(
  { scan: input, names }: Source,
  node: syntax.PipeAggregate,
  outer: QueryContext,
): Source {
  const { session } = outer;
  const scope = scopeOf(names, outer.scope);
  const sink = newAggregateSink(new Set(columnsOf(input)), names);
  const context: ExpressionContext = {
    ...scalarContext(outer, "pipe AGGREGATE", scope),
    aggregates: { sink, scope },
    privacy: privacyClauseOf(node.mode),
  };
  const keys = new GroupingKeys(session);
  const { sets, results } = resolvePipeKeys(node.groupBy, keys, scalarContext(outer, "GROUP BY", scope));
  if (node.items.length === 0 && results.length === 0)
    session.report("invalid-query", node, "AGGREGATE needs an aggregate or a key");

  const regroup = keys.keyRewriter(sink.rows);
  const lists = node.items.map((item) =>
    resolveSelectList([item.kind === "OrderedItem" ? item.item : item], names, context),
  );
  for (const [index, { items }] of lists.entries()) {
    const written = node.items[index];
    for (const { column, value } of items) {
      const lacksAggregate =
        !items.some(({ hasAggregate }) => hasAggregate) &&
        !someExpression(value, ({ kind }) => kind === "Opaque");
      if (lacksAggregate)
        session.report(
          "invalid-query",
          value.syntax,
          "Each item of AGGREGATE needs an aggregate function; keys belong in its GROUP BY",
        );
      results.push({
        column,
        value: lacksAggregate ? value : regroup.expression(value),
        order: written?.kind === "OrderedItem" ? written : undefined,
      });
    }
  }
  const privacy = resolvePrivacy(
    node.mode,
    input,
    sink,
    node.groupBy?.items,
    scalarContext(outer, "a privacy option", scope),
  );
  const aggregate = buildAggregate(input, keys, sets, sink, privacy, session);
  session.resolutions.selects.set(node, {
    from: input,
    aggregate,
    windows: [],
    names,
    list: { items: lists.flatMap(({ items }) => items), unknownColumns: undefined },
  });
  const relation = projectBindings(aggregate, results);
  const order = results.flatMap(({ column, value, order }) =>
    order ? resolveSortKey(order, columnRef(column, value.syntax), outer) : [],
  );
  const result = { ...relation, scan: addSort(relation.scan, order) };
  const unknown = lists.flatMap(({ unknownColumns }) => unknownColumns?.column.type ?? []);
  return sourceOf(unknown.length > 0 ? withUnknownColumns(result, node, unknown) : result, undefined);
}

function resolvePipeKeys(
  node: syntax.PipeGroupBy | undefined,
  keys: GroupingKeys,
  context: ExpressionContext,
): { sets: GroupingSets; results: Result[] } {
  const { session } = context;
  const results: Result[] = [];
  const written = new Map<
    syntax.Node,
    { name: syntax.Identifier | undefined; order: Direction | undefined }
  >();
  const items = (node?.items ?? []).map((item) => {
    if (isGroupingConstruct(item)) {
      if (node?.ordered) session.report("invalid-query", item, "GROUP AND ORDER BY takes plain keys");
      return item;
    }
    const { value, alias } = item.kind === "OrderedItem" ? item.item : item;
    const order =
      item.kind === "OrderedItem"
        ? item
        : node?.ordered
          ? { direction: undefined, nulls: undefined }
          : undefined;
    if (order && !order.direction && !node?.ordered)
      session.report("invalid-query", item, "NULLS needs ASC or DESC before it, or GROUP AND ORDER BY");
    written.set(value, { name: alias?.name ?? implicitAlias(value), order });
    return value;
  });
  const sets = expandGroupingSets(items, session, (key) => {
    const value = resolveExpression(key, context);
    const { name, order } = written.get(key) ?? { name: implicitAlias(key) };
    if (isBareLiteral(value, key))
      session.report("invalid-query", key, "Pipe AGGREGATE cannot group by a literal or a column number");
    else if (name === undefined && !written.has(key))
      session.report(
        "invalid-query",
        key,
        "A key of grouping sets needs a name here; add it with EXTEND first",
      );
    const isRepeat = !written.has(key) && keys.find(value) !== undefined;
    const column = keys.add(value);
    if (!isRepeat)
      results.push({
        column: newColumn(name?.name, column.type, name),
        value: columnRef(column, key),
        order,
      });
    return column;
  });
  return { sets, results };
}
