// Name lists: the columns and table aliases that a FROM item makes visible.

import { getOrCompute, groupBy, memoizeLast } from "../base/collections.ts";
import { sameName } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import { fieldAt } from "../types/fields.ts";
import { structOf, type Type, UNKNOWN } from "../types/type.ts";
import { knownFieldsOf, mergeUnknown, unknownColumnType } from "../types/unknown.ts";
import type { GetField } from "./resolved/expression.ts";
import type { Column, ColumnRef, Expression, Output, Relation, UnknownField } from "./resolved/index.ts";
import { opaque, UNKNOWN_ROW } from "./session.ts";

export interface VisibleColumn extends Output {
  /** A pseudo-column, which `*` leaves out. */
  readonly pseudo?: boolean | undefined;
  /** The row of a value table: its fields are in scope, and `*` expands them. */
  readonly isRow?: boolean;
  /** The column of WITH OFFSET, whose name is an alias like a table's. */
  readonly isOffset?: boolean;
  /** The lower-case names of the row's fields that USING has merged into another column. */
  readonly hiddenFields?: readonly string[];
}

/** A table alias, and the names that it qualifies. */
export interface RangeVariable {
  readonly name: string;
  readonly names: NameList;
  /** The alias is the last part of a backquoted `a.b.c`. A column shadows it, and other tables may share it. */
  readonly isWeak?: boolean;
  /** The alias, or else the name of the table. */
  readonly namedBy?: syntax.Node | undefined;
}

/** The names that a FROM clause, or a part of one, puts in scope. */
export interface NameList {
  readonly columns: readonly VisibleColumn[];
  readonly ranges: readonly RangeVariable[];
  /** One placeholder for the unknown columns of each table without a full schema. */
  readonly unknownColumns: readonly Column[];
}

export const NO_NAMES: NameList = { columns: [], ranges: [], unknownColumns: [] };

type NamedItems = readonly { readonly name: string | undefined }[];

/** Below this length a linear search is cheaper than an index. */
const MIN_INDEXED_LENGTH = 32;

/** Memoizes a function of an immutable list, but only for long lists. */
export function memoizeIfLong<L extends NamedItems, T>(compute: (items: L) => T): (items: L) => T {
  const cache = new WeakMap<L, T>();
  return (items) =>
    items.length < MIN_INDEXED_LENGTH ? compute(items) : getOrCompute(cache, items, () => compute(items));
}

const nameIndexOf = memoizeIfLong((items: NamedItems) =>
  groupBy(items.keys(), (index) => items[index]?.name?.toLowerCase()),
);

const NO_INDEXES: readonly number[] = [];

/** The indexes of the items with this name. The list must not change afterwards. */
export function indexesNamed(items: NamedItems, name: string): readonly number[] {
  if (items.length >= MIN_INDEXED_LENGTH) return nameIndexOf(items).get(name.toLowerCase()) ?? NO_INDEXES;
  let indexes = NO_INDEXES;
  for (let index = 0; index < items.length; index++)
    if (sameName(items[index]?.name, name)) indexes = indexes === NO_INDEXES ? [index] : [...indexes, index];
  return indexes;
}

export function itemsNamed<T extends NamedItems[number]>(items: readonly T[], name: string): T[] {
  return indexesNamed(items, name).flatMap((index) => items[index] ?? []);
}

export function columnRef(column: Column, node: syntax.Node): ColumnRef {
  return { kind: "ColumnRef", type: column.type, syntax: node, column };
}

export function namesOfColumns(columns: readonly Column[]): NameList {
  return {
    columns: columns.map((column) => ({ name: column.name, column })),
    ranges: [],
    unknownColumns: [],
  };
}

export function namesOfRelation({ outputs, unknownColumns, isValueTable }: Relation): NameList {
  const columns = isValueTable
    ? outputs.map(({ column }) => ({ name: undefined, column, isRow: true }))
    : outputs;
  return { columns, ranges: [], unknownColumns: unknownColumns ? [unknownColumns] : [] };
}

/** The names under a table alias. A value table's row is then a column of that name. */
export function withAlias(names: NameList, alias: string | undefined, namedBy?: syntax.Node): NameList {
  if (alias === undefined) return names;
  const row = rowOf(names);
  const columns = row
    ? names.columns.map((column) => (column === row ? { ...row, name: alias } : column))
    : names.columns;
  const { unknownColumns } = names;
  const range = { name: alias, names: { columns, ranges: NO_NAMES.ranges, unknownColumns }, namedBy };
  return { columns, ranges: [range], unknownColumns };
}

export function mergeNames(left: NameList, right: NameList): NameList {
  return {
    columns: [...left.columns, ...right.columns],
    ranges: [...left.ranges, ...right.ranges],
    unknownColumns: [...left.unknownColumns, ...right.unknownColumns],
  };
}

/** The row of a value table, if the names are those of one. */
export function rowOf({ columns }: NameList): VisibleColumn | undefined {
  const first = columns.find(({ pseudo }) => !pseudo);
  return first?.isRow && columns.every((other) => other === first || other.pseudo) ? first : undefined;
}

/** The value of a table alias that is used as an expression. */
export function rowValue(names: NameList, node: syntax.Node): Expression {
  const row = rowOf(names);
  if (row) return columnRef(row.column, node);
  const columns = names.columns.filter(({ pseudo }) => !pseudo);
  const items = columns.map(({ column }) => columnRef(column, node));
  const unknown = typeOfUnknowns(names.unknownColumns);
  if (unknown)
    return opaque(
      node,
      UNKNOWN_ROW,
      [...items, ...names.unknownColumns.map((column) => columnRef(column, node))],
      unknownColumnType(unknown),
    );
  const type = structOf(columns.map(({ name, column }) => ({ name, type: column.type })));
  return { kind: "MakeStruct", type, syntax: node, items, isTyped: true };
}

export function getField(base: Expression, index: number, node: syntax.Node): GetField {
  return { kind: "GetField", type: fieldAt(base.type, index)?.type ?? UNKNOWN, syntax: node, base, index };
}

/** `source` is the type of what the field is read from. */
export function unknownField(
  base: Expression | undefined,
  name: string,
  node: syntax.Node,
  source: Type = base?.type ?? UNKNOWN,
  candidates?: readonly Column[],
): UnknownField {
  const known = base && itemsNamed(knownFieldsOf(base.type), name)[0];
  const type = known?.type ?? (source.kind === "UNKNOWN" ? unknownColumnType(source) : UNKNOWN);
  return { kind: "UnknownField", type, syntax: node, base, name, candidates };
}

/** The type that has the causes of all the placeholders, or `undefined` if there are none. */
export function typeOfUnknowns(unknowns: readonly Column[]): Type | undefined {
  return unknowns.length > 1 ? mergeUnknownsOf(unknowns) : unknowns[0]?.type;
}

/** The names of a clause are looked up one after another in the same list. */
const mergeUnknownsOf = memoizeLast((unknowns: readonly Column[]) =>
  mergeUnknown(unknowns.map(({ type }) => type)),
);

/** A copy of the name list, with each column replaced by its entry in `copies`. */
export function replaceColumns(
  { columns, ranges, unknownColumns }: NameList,
  copies: ReadonlyMap<Column, Column | undefined>,
): NameList {
  return {
    columns: columns.map((visible) => ({ ...visible, column: copies.get(visible.column) ?? visible.column })),
    ranges: ranges.map((range) => ({ ...range, names: replaceColumns(range.names, copies) })),
    unknownColumns: unknownColumns.map((column) => copies.get(column) ?? column),
  };
}
