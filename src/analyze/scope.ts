// Name lookup through nested scopes. A table without a schema may have a column of any name, so a lookup that
// passes such a table yields a value of unknown type, never an error or an outer column.

import { lazy, memoizeLast } from "../base/collections.ts";
import { sameName } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import { fieldAt, starIndexesOf } from "../types/fields.ts";
import type { Type } from "../types/type.ts";
import { knownFieldsOf } from "../types/unknown.ts";
import type { ExpressionContext } from "./context.ts";
import type { CallSyntax } from "./expressions/calls.ts";
import { protoFieldsNamed } from "./expressions/protos/fields.ts";
import {
  columnRef,
  getField,
  indexesNamed,
  memoizeIfLong,
  type NameList,
  type RangeVariable,
  typeOfUnknowns,
  unknownField,
  type VisibleColumn,
} from "./names.ts";
import type { Column, Expression } from "./resolved/index.ts";
import { Session } from "./session.ts";

export type NameTarget =
  | {
      readonly kind: "value";
      readonly value: Expression;
      /** A weak alias of the same name. */
      readonly hides?: RangeVariable | undefined;
      /** The columns of the SELECT items whose alias the name is. */
      readonly items?: readonly { readonly column: Column }[];
    }
  | { readonly kind: "range"; readonly range: RangeVariable }
  | { readonly kind: "ambiguous" };

/** One level of nested names. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly find: (name: string, node: syntax.Node) => NameTarget | undefined;
  /** Values of unknown type, any of which may hold a name that `find` does not know. */
  readonly unknowns: readonly Column[];
  /** Resolves a call of a function that exists only here, such as PREV in MATCH_RECOGNIZE. */
  readonly call?: (call: CallSyntax, context: ExpressionContext) => Expression | undefined;
  /** The names that this level declares, for "did you mean" suggestions. */
  readonly visibleNames: () => string[];
}

export function scopeOf(names: NameList, parent: Scope | undefined): Scope {
  const rows = valueTableRows(names.columns);
  const unknownRows = rows.map(({ column }) => column).filter(({ type }) => type.kind === "UNKNOWN");
  return {
    parent,
    unknowns: unknownRows.length > 0 ? [...names.unknownColumns, ...unknownRows] : names.unknownColumns,
    find: (name, node) => findTarget(names, rows, name, node),
    visibleNames: () => visibleNamesIn(names),
  };
}

const valueTableRows = memoizeIfLong((columns: readonly VisibleColumn[]) =>
  columns.filter(({ isRow }) => isRow),
);

function findTarget(
  { columns, ranges }: NameList,
  rows: readonly VisibleColumn[],
  name: string,
  node: syntax.Node,
): NameTarget | undefined {
  const indexes = indexesNamed(columns, name);
  const column = indexes.length > 0 ? columns[indexes[0] ?? 0]?.column : undefined;
  const fields = rows.length > 0 ? rows.flatMap((row) => fieldsNamed(row, name, node)) : NO_FIELDS;
  const value = column ? columnRef(column, node) : fields[0];
  const range = ranges.find((candidate) => sameName(candidate.name, name));
  if (range && !(range.isWeak && value)) return { kind: "range", range };
  if (indexes.length + fields.length > 1) return { kind: "ambiguous" };
  return value && { kind: "value", hides: range, value };
}

const NO_FIELDS: readonly Expression[] = [];

function fieldsNamed({ column, hiddenFields }: VisibleColumn, name: string, node: syntax.Node): Expression[] {
  if (hiddenFields?.includes(name.toLowerCase())) return [];
  if (column.type.kind === "PROTO") return protoFieldsNamed(columnRef(column, node), column.type, name, node);
  if (column.type.kind !== "STRUCT") return [];
  return indexesNamed(column.type.fields, name).map((index) =>
    getField(columnRef(column, node), index, node),
  );
}

function visibleNamesIn({ columns, ranges }: NameList): string[] {
  const columnNames = columns.flatMap(({ name, isRow, column: { type }, hiddenFields }) => {
    const fields = isRow ? fieldNamesOf(type) : [];
    const visible = fields.filter((field) => !hiddenFields?.includes(field.toLowerCase()));
    return name === undefined ? visible : [name, ...visible];
  });
  return [...columnNames, ...ranges.map(({ name }) => name)];
}

function fieldNamesOf(type: Type): string[] {
  const fields =
    type.kind === "UNKNOWN" ? knownFieldsOf(type) : starIndexesOf(type).map((at) => fieldAt(type, at));
  return fields.flatMap((field) => field?.name ?? []);
}

/** Resolves a name, innermost scope first. If the match is only possible, its type is unknown. */
export function lookUp(
  innermost: Scope | undefined,
  name: string,
  node: syntax.Node,
): NameTarget | undefined {
  let unknowns = NO_COLUMNS;
  for (let scope = innermost; scope; scope = scope.parent) {
    const target = scope.find(name, node);
    // An inner table without a schema may have a column of this name, but is unlikely to shadow an alias.
    if (target && (unknowns.length === 0 || target.kind === "range")) return target;
    if (target) {
      const field = unknownField(undefined, name, node, typeOfUnknowns(unknowns));
      const shadowed = { value: target.kind === "value" ? target.value : undefined, by: unknowns };
      return { kind: "value", value: { ...field, shadowed } };
    }
    unknowns = addUnknowns(unknowns, scope);
  }
  const [only, another] = unknowns;
  if (!only) return undefined;
  return {
    kind: "value",
    value: another
      ? unknownField(undefined, name, node, typeOfUnknowns(unknowns), unknowns)
      : unknownField(columnRef(only, node), name, node),
  };
}

const NO_COLUMNS: readonly Column[] = [];

function addUnknowns(inner: readonly Column[], { unknowns }: Scope): readonly Column[] {
  return inner.length === 0 ? unknowns : unknowns.length === 0 ? inner : [...inner, ...unknowns];
}

/** The type of the unknown columns that `lookUp` falls back on, or `undefined` if a name that is not found is an error. */
export function fallbackType(innermost: Scope | undefined): Type | undefined {
  let unknowns = NO_COLUMNS;
  for (let scope = innermost; scope; scope = scope.parent) unknowns = addUnknowns(unknowns, scope);
  return typeOfUnknowns(unknowns);
}

/** The references of one clause share the list. */
const knownNamesOf = memoizeLast((scope: Scope | undefined) => lazy(() => allVisibleNames(scope)));

/** Records a reference that `lookUp` has resolved to the target, or has failed to. */
export function noteLookUp(
  scope: Scope | undefined,
  node: syntax.Identifier,
  target: NameTarget | undefined,
  session: Session,
): void {
  if (target) session.noteReferent(node, target);
  const value = target?.kind === "value" ? target.value : undefined;
  if (target?.kind === "range" || (value?.kind === "ColumnRef" && session.constants.has(value.column)))
    return;
  const knownNames = value?.kind === "UnknownField" ? knownNamesOf(scope) : undefined;
  session.noteReference(node, fallbackType(scope), knownNames);
}

/** Whether a name is in scope for certain. */
export function isDeclared(innermost: Scope | undefined, name: string, node: syntax.Node): boolean {
  for (let scope = innermost; scope; scope = scope.parent) if (scope.find(name, node)) return true;
  return false;
}

export function allVisibleNames(innermost: Scope | undefined): string[] {
  return innermost ? [...innermost.visibleNames(), ...allVisibleNames(innermost.parent)] : [];
}
