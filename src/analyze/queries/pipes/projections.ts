import type * as syntax from "../../../syntax/tree.ts";
import { type ExpressionContext, type QueryContext, scalarContext, type WindowSink } from "../../context.ts";
import { checkNamedWindows } from "../../expressions/windows.ts";
import { columnRef, mergeNames } from "../../names.ts";
import type { Scan } from "../../resolved/index.ts";
import { scopeOf } from "../../scope.ts";
import { opaque, Session } from "../../session.ts";
import { sourceOf } from "../from.ts";
import { GroupingKeys } from "../keys.ts";
import { addSort, addWindow, resolveOrderValue, resolveOrdinal, resolveSortKey } from "../ordering.ts";
import { addCompute } from "../relations.ts";
import { expandNames, resolveSelectList } from "../select-list.ts";
import { applyDistinct, finishSelect } from "../select.ts";
import type { Source } from "../tables.ts";

/** Runs `resolve` with window calls allowed. Returns the input with those calls computed, and the result. */
export function withWindows<T>(
  { scan, names }: Source,
  clause: string,
  windows: syntax.WindowClause | undefined,
  outer: QueryContext,
  resolve: (context: ExpressionContext) => T,
): [Scan, T] {
  const scope = scopeOf(names, outer.scope);
  const sink: WindowSink = { calls: [], named: windows?.definitions ?? [] };
  checkNamedWindows(sink.named, outer.session);
  const result = resolve({ ...scalarContext(outer, clause, scope), windows: { sink, scope } });
  return [addWindow(scan, sink.calls), result];
}

export function resolvePipeSelect(
  source: Source,
  { clause, windows }: syntax.PipeSelect,
  outer: QueryContext,
): Source {
  const { session } = outer;
  if (clause.mode)
    session.report("invalid-query", clause.mode, "A privacy clause belongs on the pipe operator AGGREGATE");
  const [input, list] = withWindows(source, "pipe SELECT", windows, outer, (context) =>
    resolveSelectList(clause.items, source.names, context),
  );
  const scan = addCompute(input, [...list.items, ...(list.unknownColumns ? [list.unknownColumns] : [])]);
  return sourceOf(
    finishSelect(
      clause.quantifier === "DISTINCT" ? applyDistinct(scan, list.items, list, [], session)[0] : scan,
      list,
      clause,
      session,
    ),
    undefined,
  );
}

export function resolveExtend(
  source: Source,
  node: syntax.PipeExtend | syntax.PipeWindow,
  outer: QueryContext,
): Source {
  const isWindow = node.kind === "PipeWindow";
  const [input, { items, unknownColumns }] = withWindows(
    source,
    `pipe ${isWindow ? "WINDOW" : "EXTEND"}`,
    isWindow ? undefined : node.windows,
    outer,
    (context) => resolveSelectList(node.items, source.names, context),
  );
  const withoutWindow =
    isWindow && items.find(({ hasWindow, value }) => !hasWindow && value.kind !== "Opaque");
  if (withoutWindow)
    outer.session.report(
      "invalid-query",
      withoutWindow.value.syntax,
      "Each item of pipe WINDOW needs a window function",
    );
  const added = {
    columns: items.map(({ name, column }) => ({ name, column })),
    ranges: [],
    unknownColumns: unknownColumns ? [unknownColumns.column] : [],
  };
  return {
    scan: addCompute(input, unknownColumns ? [...items, unknownColumns] : items),
    names: mergeNames(source.names, added),
  };
}

export function resolvePipeOrder(source: Source, node: syntax.OrderBy, outer: QueryContext): Source {
  const { session } = outer;
  const [input, keys] = withWindows(source, "pipe ORDER BY", undefined, outer, (context) =>
    node.items.map((ordering) => {
      if (ordering.value.kind !== "IntegerLiteral")
        return resolveSortKey(ordering, resolveOrderValue(ordering.value, context), context);
      const { known, unknown } = expandNames(source.names, ordering.value, false, session);
      const item = resolveOrdinal(ordering.value, known, unknown.length > 0, session);
      return resolveSortKey(
        ordering,
        item && !("kind" in item) ? item.value : (item ?? opaque(ordering, "a position")),
        context,
      );
    }),
  );
  return { scan: addSort(input, keys), names: source.names };
}

/** After DISTINCT, a table alias keeps only the columns that are still in the table. */
export function resolvePipeDistinct({ scan, names }: Source, node: syntax.Node, session: Session): Source {
  const visible = names.columns.filter(({ pseudo }) => !pseudo);
  const keys = new GroupingKeys(session);
  for (const { column } of visible) keys.add(columnRef(column, node));
  const columns = [...visible.map(({ column }) => column), ...names.unknownColumns];
  const kept = new Set(columns);
  const ranges = names.ranges.map(({ name, names: rangeNames, namedBy }) => ({
    name,
    namedBy,
    names: { ...rangeNames, columns: rangeNames.columns.filter(({ column }) => kept.has(column)) },
  }));
  return {
    scan: { kind: "Project", input: scan, columns, distinct: true },
    names: { ...names, columns: visible, ranges },
  };
}
