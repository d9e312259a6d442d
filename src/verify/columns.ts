// Two versions with different columns can still be compared on those that they share. Each query gets a closing `|> SELECT` of
// those columns. That keeps its order and its line numbers, and the comparison needs to know nothing of it.

import { analyzeForExecution, type RenderedAnalysis, type RenderedSource } from "../analyze/execution.ts";
import { outputQueryOf } from "../analyze/renderings.ts";
import { tableOf } from "../analyze/statements/create-table.ts";
import type { Span } from "../base/span.ts";
import type { Table } from "../catalog/table.ts";
import { quoteName } from "../syntax/escapes.ts";
import { sameName } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import { editRendering } from "../templates/edit.ts";
import { INCREMENTAL_SCENARIO, MAIN_SCENARIO, type Rendering } from "../templates/rendering.ts";
import { castable, valueOperand } from "../types/coercion.ts";
import { componentsOf, containsUnknown, type Type, typeName } from "../types/type.ts";

/** The columns of a query, each with a name of its own. */
export interface ResultShape {
  readonly columns: readonly { readonly name: string; readonly type: Type }[];
  /** It has further columns, which are not known. */
  readonly open: boolean;
}

export interface ColumnChanges {
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** The old values are compared after a cast to the new type. They are not compared if there is no such cast. */
  readonly retyped: readonly { name: string; before: string; after: string; isCompared: boolean }[];
  /** The columns that both versions have come in a different order. */
  readonly reordered: boolean;
}

/** The query of a CREATE statement whose columns are just those of that query. */
export function definingQueryOf(node: syntax.Statement): Span | undefined {
  const isPlain =
    (node.kind === "CreateView" && !node.columns && !node.recursive) ||
    (node.kind === "CreateTable" && !node.table.elements);
  return isPlain && node.as?.kind === "AsQuery" ? node.as.query : undefined;
}

/** The query that gives a model's rows, or that a script ends with. */
export function resultQueryOf(analysis: RenderedAnalysis): { span: Span; table: Table } | undefined {
  const { rendering, statements } = analysis;
  if (![MAIN_SCENARIO, INCREMENTAL_SCENARIO].includes(rendering.scenario)) return undefined;
  const last = rendering.output?.query ? outputQueryOf(analysis) : statements.at(-1);
  if (last?.kind === "Query") return { span: last.syntax, table: tableOf([], last.query) };
  const span = last && definingQueryOf(last.syntax);
  return span && last.kind === "CreateTable" ? { span, table: last.table } : undefined;
}

/** The columns of the first build, if they can be told apart by name. */
export function resultShapeOf({ renderings: [first], environment }: RenderedSource): ResultShape | undefined {
  const table = first && resultQueryOf(analyzeForExecution(first, environment))?.table;
  if (!table || table.isValueTable) return undefined;
  const own = table.columns.filter(({ pseudo }) => !pseudo);
  const columns = own.flatMap(({ name, type }) => (name === undefined ? [] : { name, type }));
  return new Set(columns.map(({ name }) => name.toLowerCase())).size === own.length
    ? { columns, open: table.open }
    : undefined;
}

function findColumn({ columns }: ResultShape, name: string): ResultShape["columns"][number] | undefined {
  return columns.find((column) => sameName(column.name, name));
}

function namesOf({ columns }: ResultShape, isKept: (name: string) => boolean): string[] {
  return columns.map(({ name }) => name).filter(isKept);
}

export function commonColumns(before: ResultShape, after: ResultShape): string[] {
  return namesOf(after, (name) => findColumn(before, name) !== undefined);
}

/** The new type of a column that both versions have, if both types are known and differ. */
function changedTypeOf(
  before: ResultShape,
  after: ResultShape,
  name: string,
): { from: Type; to: Type } | undefined {
  const [from, to] = [findColumn(before, name)?.type, findColumn(after, name)?.type];
  return from && to && !containsUnknown(from) && !containsUnknown(to) && typeName(from) !== typeName(to)
    ? { from, to }
    : undefined;
}

/** A cast of a struct goes by position, and would hide a field that was moved. */
function canCompare({ from, to }: { from: Type; to: Type }): boolean {
  return componentsOf(from).length === 0 && castable(valueOperand(from), to);
}

/** How the columns have changed, if they have. */
export function compareShapes(before: ResultShape, after: ResultShape): ColumnChanges | undefined {
  const common = commonColumns(before, after);
  const changes = {
    added: namesOf(after, (name) => !findColumn(before, name)),
    removed: namesOf(before, (name) => !findColumn(after, name)),
    retyped: common.flatMap((name) => {
      const types = changedTypeOf(before, after, name);
      return types
        ? { name, before: typeName(types.from), after: typeName(types.to), isCompared: canCompare(types) }
        : [];
    }),
    reordered: commonColumns(after, before).some((name, index) => !sameName(name, common[index])),
  };
  return changes.reordered || changes.added.length + changes.removed.length + changes.retyped.length > 0
    ? changes
    : undefined;
}

export interface ShapedSource {
  readonly rendered: RenderedSource;
  readonly shape: ResultShape;
}

/**
 * Both versions with only these columns, in this order. Open versions keep their unknown columns too, and their own order.
 * It gives `undefined` if no column would be left.
 */
export function selectColumns(
  before: ShapedSource,
  after: ShapedSource,
  names: readonly string[],
): [RenderedSource, RenderedSource] | undefined {
  const casts = new Map(names.map((name) => [name, changedTypeOf(before.shape, after.shape, name)]));
  const kept = [...casts].flatMap(([name, types]) => (types && !canCompare(types) ? [] : name));
  const isOpen = before.shape.open && after.shape.open;
  if (kept.length === 0 && !isOpen) return undefined;
  const select = (version: ShapedSource): RenderedSource => {
    const items = kept.map((name) => {
      const to = version === before ? casts.get(name)?.to : undefined;
      return to ? `SAFE_CAST(${quoteName(name)} AS ${typeName(to)}) AS ${quoteName(name)}` : quoteName(name);
    });
    const known = version.shape.columns.map(({ name }) => quoteName(name));
    const rest = known.length > 0 ? `* EXCEPT (${known.join(", ")})` : "*";
    return appendToQuery(version.rendered, ` |> SELECT ${[...items, ...(isOpen ? [rest] : [])].join(", ")}`);
  };
  return [select(before), select(after)];
}

function appendToQuery(rendered: RenderedSource, text: string): RenderedSource {
  return mapRenderings(rendered, (rendering) => {
    const end = resultQueryOf(analyzeForExecution(rendering, rendered.environment))?.span.end;
    return end === undefined ? rendering : editRendering(rendering, [{ start: end, end, text }]);
  });
}

export function mapRenderings(
  rendered: RenderedSource,
  map: (rendering: Rendering) => Rendering,
): RenderedSource {
  return { ...rendered, renderings: rendered.renderings.map(map), omitted: rendered.omitted?.map(map) };
}
