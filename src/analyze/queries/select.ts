import { spanning } from "../../base/span.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { unknownColumnType } from "../../types/unknown.ts";
import {
  type ExpressionContext,
  newAggregateSink,
  type QueryContext,
  scalarContext,
  type WindowSink,
} from "../context.ts";
import { makeStruct } from "../expressions/constructors.ts";
import { resolveCondition } from "../expressions/index.ts";
import { selectAsProto } from "../expressions/protos/constructors.ts";
import { checkNamedWindows } from "../expressions/windows.ts";
import { columnRef, mergeNames, namesOfRelation, NO_NAMES } from "../names.ts";
import type { Binding, Column, Expression, Relation, Scan, SortKey } from "../resolved/index.ts";
import { columnsOf, type Mapper, mapWindowCall, someExpression } from "../resolved/traverse.ts";
import { scopeOf } from "../scope.ts";
import { newColumn, opaque, type Session, TEMPLATE_HOLE, UNKNOWN_COLUMNS } from "../session.ts";
import { Aliases } from "./aliases.ts";
import { resolveFrom, sourceOf } from "./from.ts";
import { buildAggregate, groupByAllKeys, inlineItem, resolveGroupBy } from "./group-by.ts";
import { GroupingKeys } from "./keys.ts";
import { addSort, addWindow, resolveOrder } from "./ordering.ts";
import { privacyClauseOf, resolvePrivacy } from "./privacy.ts";
import {
  addCompute,
  addFilter,
  lateralJoin,
  opaqueRelation,
  outputValues,
  projectOutputs,
} from "./relations.ts";
import { type ResolvedSelectItem, resolveSelectList, type SelectList } from "./select-list.ts";
import type { Source } from "./tables.ts";

/** The latest point at which a SELECT item can be computed: before HAVING, before QUALIFY, or at the end. */
type Stage = "HAVING" | "QUALIFY" | "SELECT";

const UNCHANGED: Mapper = { expression: (expression) => expression, scan: (scan) => scan };

/**
 * Resolves a SELECT in two passes. First every clause is resolved against the rows of FROM, while sinks
 * collect the aggregate and window calls. Then, if the block aggregates, grouping keys replace the
 * expressions that equal them, and the scans are stacked in evaluation order. ORDER BY is resolved here
 * because it can read more than the output columns.
 */
export function resolveSelect(
  node: syntax.Select,
  orderBy: syntax.OrderBy | undefined,
  outer: QueryContext,
): Relation {
  const { session } = outer;
  const from = node.from
    ? withTemplateTables(resolveFrom(node.from, outer), node.from, session)
    : session.hasGap(node, "clauses")
      ? sourceOf(templateTables(node, session), undefined)
      : undefined;
  const scope = from ? scopeOf(from.names, outer.scope) : outer.scope;
  const source: Scan = from?.scan ?? { kind: "SingleRow" };
  const input = addFilter(
    source,
    node.where && resolveCondition(node.where.condition, scalarContext(outer, "WHERE", scope)),
  );

  const sink = newAggregateSink(new Set(columnsOf(input)), from?.names);
  const windowSink: WindowSink = { calls: [], named: node.windows?.definitions ?? [] };
  const context: ExpressionContext = {
    session,
    scope,
    ctes: outer.ctes,
    clause: from ? "SELECT" : "a SELECT without FROM",
    aggregates: from && { sink, scope },
    windows: from && { sink: windowSink, scope },
    privacy: privacyClauseOf(node.clause.mode),
    flattens: false,
  };
  checkNamedWindows(windowSink.named, session);
  const list = resolveSelectList(
    node.clause.items,
    from?.names,
    context,
    session.hasGap(spanning(node.clause.items[0] ?? node, node.clause)) ? node.clause : undefined,
  );
  const listAggregates = sink.aggregations.length > 0;
  const aliases = new Aliases(list.items, scope);
  const inliningScope = (clause: string): ExpressionContext["scope"] =>
    aliases.scope((item, at) => inlineItem(item, at, clause, session), clause === "GROUP BY");

  const keys = new GroupingKeys(session);
  const sets = node.groupBy
    ? resolveGroupBy(
        node.groupBy,
        list,
        keys,
        sink.rows,
        scalarContext(outer, "GROUP BY", inliningScope("GROUP BY")),
      )
    : [[]];

  if (session.hasGap(node, "clauses")) keys.unknownKeys ??= session.holeType(node, "clauses");
  if (node.groupBy && session.hasGap(node.groupBy))
    keys.unknownKeys ??= session.holeType(node.groupBy, "gaps");
  if (node.groupBy && session.hasTag(node.groupBy)) keys.unknownKeys ??= session.holeType(node.groupBy);
  keys.prefersPaths = sets.length > 1;

  const stages = new Map<ResolvedSelectItem, Stage>();
  const aliasScopeFor = (stage: Stage): ExpressionContext["scope"] =>
    aliases.scope((item, at) => {
      if (stage === "HAVING" && item.hasWindow)
        return session.fail(
          "invalid-query",
          at,
          `${item.name} refers to a window function, which is computed after this clause`,
        );
      if (stage !== "SELECT" && stages.get(item) !== "HAVING") stages.set(item, stage);
      return columnRef(item.column, at);
    });
  const postGroupingContext = (clause: string, stage: Stage): ExpressionContext => ({
    ...context,
    clause,
    scope: aliasScopeFor(stage),
    aggregates: from && { sink, scope: inliningScope("the argument of another aggregate") },
    windows: from && stage !== "HAVING" ? { sink: windowSink, scope: aliasScopeFor("HAVING") } : undefined,
  });

  const having =
    node.having && resolveCondition(node.having.condition, postGroupingContext("HAVING", "HAVING"));
  const qualify =
    node.qualify && resolveCondition(node.qualify.condition, postGroupingContext("QUALIFY", "QUALIFY"));
  const hadWindow = windowSink.calls.length > 0;
  const isGrouped = node.groupBy !== undefined || sink.aggregations.length > 0;
  const orderContext = (): ExpressionContext =>
    isGrouped
      ? postGroupingContext("ORDER BY", "SELECT")
      : {
          ...postGroupingContext("the ORDER BY of a query that does not aggregate", "SELECT"),
          aggregates: undefined,
        };
  const order = orderBy ? resolveOrder(orderBy, list, orderContext()) : [];
  if (!from) checkFrom(node, session);
  if (having ?? qualify) {
    const values = [
      ...list.items.map(({ value }) => value),
      ...[having, qualify].flatMap((value) => value ?? []),
    ];
    checkFilters(
      node,
      { isGrouped: node.groupBy !== undefined || listAggregates, hadWindow, values },
      session,
    );
  }

  const privacy = resolvePrivacy(
    node.clause.mode,
    input,
    sink,
    node.groupBy?.items,
    scalarContext(outer, "a privacy option", scope),
  );
  const aggregate =
    isGrouped || sink.groupingCalls.length > 0
      ? buildAggregate(input, keys, sets, sink, privacy, session)
      : undefined;
  const regroup = aggregate ? keys.keyRewriter(sink.rows) : UNCHANGED;
  const items = list.items.map((item) => ({
    item,
    column: item.column,
    value: regroup.expression(item.value),
  }));
  const bindingsAt = (stage: Stage): Binding[] =>
    items.filter(({ item }) => (stages.get(item) ?? (qualify ? "QUALIFY" : "SELECT")) === stage);

  let scan = addFilter(
    addCompute(aggregate ?? input, bindingsAt("HAVING")),
    having && regroup.expression(having),
  );
  scan = addWindow(
    scan,
    windowSink.calls.map((call) => mapWindowCall(call, regroup)),
  );
  scan = addFilter(addCompute(scan, bindingsAt("QUALIFY")), qualify && regroup.expression(qualify));
  scan = addCompute(scan, [...bindingsAt("SELECT"), ...(list.unknownColumns ? [list.unknownColumns] : [])]);
  let sortKeys = order.map((key) => ({ ...key, value: regroup.expression(key.value) }));
  if (node.clause.quantifier === "DISTINCT")
    [scan, sortKeys] = applyDistinct(scan, items, list, sortKeys, session);

  session.resolutions.selects.set(node, {
    from: source,
    aggregate,
    windows: windowSink.calls.map(({ aggregation }) => aggregation),
    names: from?.names ?? NO_NAMES,
    list,
    allKeys: node.groupBy?.all ? groupByAllKeys(list, sink.rows) : undefined,
    unknownKeys: keys.unknownKeys,
  });
  return finishSelect(addSort(scan, sortKeys), list, node.clause, session);
}

function templateTables(node: syntax.Node, session: Session): Relation {
  return opaqueRelation(node, TEMPLATE_HOLE, [], session.holeType(node, "clauses"));
}

/** A template hole next to FROM may join further tables. */
function withTemplateTables(source: Source, node: syntax.From, session: Session): Source {
  if (!session.hasGap(node, "clauses")) return source;
  const unknownTables = templateTables(node, session);
  return {
    scan: lateralJoin(source.scan, unknownTables.scan, node),
    names: mergeNames(source.names, namesOfRelation(unknownTables)),
  };
}

function checkFrom({ where, groupBy, having, qualify, windows }: syntax.Select, session: Session): void {
  const needsFrom = where ?? groupBy ?? having ?? qualify ?? windows;
  if (needsFrom) session.report("invalid-query", needsFrom, "This clause needs a FROM clause before it");
}

function checkFilters(
  node: syntax.Select,
  block: { isGrouped: boolean; hadWindow: boolean; values: readonly Expression[] },
  session: Session,
): void {
  if (session.hasGap(node)) return;
  // An unknown function may be the aggregate or window call that seems to be missing.
  if (block.values.some((value) => someExpression(value, (part) => part.kind === "Opaque"))) return;
  if (node.having && !block.isGrouped)
    session.report(
      "invalid-query",
      node.having,
      "HAVING needs a GROUP BY, or an aggregate function in the SELECT list",
    );
  if (node.qualify && !block.hadWindow)
    session.report(
      "invalid-query",
      node.qualify,
      "QUALIFY needs a window function, in it or in the SELECT list",
    );
}

export function applyDistinct(
  input: Scan,
  items: readonly Binding[],
  { unknownColumns }: SelectList,
  order: readonly SortKey[],
  session: Session,
): [Scan, SortKey[]] {
  const keys = new GroupingKeys(session, "must be in the SELECT list, since the query has DISTINCT");
  keys.unknownKeys = unknownColumns?.column.type;
  for (const { value, column } of items) keys.add(value, column);
  const columns = [...items, ...(unknownColumns ? [unknownColumns] : [])].map(({ column }) => column);
  const dropped = new Set<Column>(columnsOf(input));
  for (const column of columns) dropped.delete(column);
  const regroup = keys.keyRewriter(dropped);
  return [
    { kind: "Project", input, columns, distinct: true },
    order.map((key) => ({ ...key, value: regroup.expression(key.value) })),
  ];
}

/** Projects to the SELECT items, as one value for AS STRUCT and AS VALUE. */
export function finishSelect(
  input: Scan,
  { items, unknownColumns }: SelectList,
  clause: syntax.SelectClause,
  session: Session,
): Relation {
  const outputs = items.map(({ name, column }) => ({ name, column }));
  const { as } = clause;
  if (!as)
    return projectOutputs({
      scan: input,
      outputs,
      unknownColumns: unknownColumns?.column,
      isValueTable: false,
    });

  const fields = items.map(({ name, column, value }) => ({ name, value: columnRef(column, value.syntax) }));
  const typeName = as.name && pathParts(as.name).join(".").toUpperCase();
  let value: Expression = opaque(
    as,
    UNKNOWN_COLUMNS,
    fields.map((field) => field.value),
    unknownColumns && unknownColumnType(unknownColumns.column.type),
  );
  if (typeName === undefined && !unknownColumns) value = makeStruct(fields, as);
  else if (typeName === "VALUE" && fields.length > 1)
    value = session.fail("invalid-query", as, "SELECT AS VALUE takes exactly one column");
  else if (typeName === "VALUE" && !unknownColumns) value = fields[0]?.value ?? value;
  else if (as.name && typeName !== "VALUE") {
    // A literal stays one, so that it coerces to its field's type.
    const values = outputValues({ scan: input, outputs }, as);
    const args = fields.map(({ name, value: own }, index) => ({
      name,
      value: values[index]?.kind === "ColumnRef" ? own : (values[index] ?? own),
    }));
    value = selectAsProto(as, as.name, args, unknownColumns !== undefined, session);
  }
  const column = newColumn(undefined, value.type);
  return projectOutputs({
    scan: addCompute(input, [{ column, value }]),
    outputs: [{ name: undefined, column }],
    unknownColumns: undefined,
    isValueTable: true,
  });
}
