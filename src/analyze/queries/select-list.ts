import { extend } from "../../base/collections.ts";
import { implicitAlias } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { fieldAt, mayHaveFields, starIndexesOf } from "../../types/fields.ts";
import { type Type, typeName } from "../../types/type.ts";
import { mergeUnknown } from "../../types/unknown.ts";
import type { ExpressionContext } from "../context.ts";
import { resolveExpression } from "../expressions/index.ts";
import { resolveNameTarget } from "../expressions/paths.ts";
import { columnRef, getField, indexesNamed, itemsNamed, type NameList, unknownField } from "../names.ts";
import type { Binding, Column, Expression, Output } from "../resolved/index.ts";
import { readsAny } from "../resolved/traverse.ts";
import { newColumn, type Session, unknownColumnsOf } from "../session.ts";

export interface ResolvedSelectItem extends Output, Binding {
  readonly hasAggregate: boolean;
  readonly hasWindow: boolean;
}

export interface SelectList {
  readonly items: readonly ResolvedSelectItem[];
  /** Stands for the columns that a `*` or a template hole adds, if they are not known. */
  readonly unknownColumns: Binding | undefined;
}

interface NamedValue {
  readonly name: string | undefined;
  readonly value: Expression;
  /** Set if the text names it, and not the value. */
  readonly alias?: syntax.Identifier | undefined;
}

interface StarExpansion {
  readonly known: readonly NamedValue[];
  readonly unknown: readonly Expression[];
}

/** `extensible` is the clause, if a template may add to it. */
export function resolveSelectList(
  nodes: readonly syntax.SelectListItem[],
  from: NameList | undefined,
  context: ExpressionContext,
  extensible?: syntax.Node,
): SelectList {
  const items: ResolvedSelectItem[] = [];
  const unknown: Expression[] = extensible ? [context.session.hole(extensible, [], "gaps")] : [];
  const causes = unknown.map(({ type }) => type);
  const { aggregations = [], groupingCalls = [] } = context.aggregates?.sink ?? {};
  const calls = context.windows?.sink.calls ?? [];
  for (const node of nodes) {
    const aggregationsBefore = aggregations.length;
    const indicatorsBefore = groupingCalls.length;
    const callsBefore = calls.length;
    if (node.kind === "SelectItem") {
      const value = unlessDamaged(node, resolveExpression(node.value, context), context.session);
      const alias = node.alias?.name ?? implicitAlias(node.value);
      const name = alias?.name;
      const hasAggregate =
        aggregations.length > aggregationsBefore || groupingCalls.length > indicatorsBefore;
      if (name !== undefined && hasHole(name)) {
        unknown.push(value);
        causes.push(context.session.holeType(node.alias ?? node));
      } else items.push(newItem({ name, value, alias }, hasAggregate, calls.length > callsBefore));
      continue;
    }
    const expansion = expandStar(node, from, context);
    const aggregated = [...aggregations.slice(aggregationsBefore), ...groupingCalls.slice(indicatorsBefore)];
    const windowed = calls.slice(callsBefore).map(({ aggregation }) => aggregation);
    for (const { name, value: own, alias } of expansion.known) {
      const value = unlessDamaged(node, own, context.session);
      items.push(
        newItem({ name, value, alias }, readsResult(value, aggregated), readsResult(value, windowed)),
      );
    }
    extend(unknown, expansion.unknown);
    for (const { type } of expansion.unknown) causes.push(type);
  }
  const first = unknown[0];
  return { items, unknownColumns: first && unknownColumnsOf(first.syntax, unknown, mergeUnknown(causes)) };
}

/** An item that is in part a guess has the unknown type. */
function unlessDamaged(node: syntax.SelectListItem, value: Expression, session: Session): Expression {
  return session.isDamaged(node) ? session.hole(node, [value]) : value;
}

function newItem(
  { name, value, alias }: NamedValue,
  hasAggregate: boolean,
  hasWindow: boolean,
): ResolvedSelectItem {
  return { name, value, column: newColumn(name, value.type, alias ?? value), hasAggregate, hasWindow };
}

/** Whether the value reads the result of one of the calls. Within a star, only some columns do. */
function readsResult(value: Expression, calls: readonly { readonly column: Column }[]): boolean {
  return calls.length > 0 && readsAny(value, new Set(calls.map(({ column }) => column)));
}

function expandStar(
  node: syntax.SelectStar,
  from: NameList | undefined,
  context: ExpressionContext,
): StarExpansion {
  const { session } = context;
  const target = node.base && resolveNameTarget(node.base, context);
  let expansion: StarExpansion;
  if (target?.kind === "value") expansion = expandValue(target.value, node, session);
  else if (target) expansion = expandNames(target.range.names, node, true, session);
  else if (from) expansion = expandNames(from, node, false, session);
  else
    expansion = { known: [], unknown: [session.fail("invalid-query", node, "SELECT * needs a FROM clause")] };
  return applyReplace(applyExcept(expansion, node, session), node, context);
}

function expandValue(value: Expression, node: syntax.Node, session: Session): StarExpansion {
  const { type } = value;
  if (type.kind === "STRUCT" || type.kind === "PROTO") {
    const known = starIndexesOf(type).map((index) => ({
      name: fieldAt(type, index)?.name,
      value: getField(value, index, node),
    }));
    if (known.length === 0)
      session.report(
        "invalid-query",
        node,
        `${type.kind === "PROTO" ? type.name : "This struct"} has no fields for * to expand`,
      );
    return { known, unknown: [] };
  }
  return {
    known: [],
    unknown: [
      type.kind === "UNKNOWN"
        ? value
        : session.fail("type-mismatch", node, `.* needs a table or a STRUCT, not ${typeName(type)}`),
    ],
  };
}

export function expandNames(
  { columns, unknownColumns }: NameList,
  node: syntax.Node,
  isDotStar: boolean,
  session: Session,
): StarExpansion {
  const known: NamedValue[] = [];
  const unknown: Expression[] = unknownColumns.map((rest) => columnRef(rest, node));
  for (const { name, column, pseudo, isRow, hiddenFields } of columns) {
    if (pseudo) continue;
    const value = columnRef(column, node);
    if (isRow && (isDotStar || isExpandedByStar(column.type))) {
      const fields = expandValue(value, node, session);
      extend(
        known,
        fields.known.filter((field) => !hiddenFields?.includes(field.name?.toLowerCase() ?? "")),
      );
      unknown.push(...fields.unknown);
    } else known.push({ name, value });
  }
  return { known, unknown };
}

/** `*` gives the row of a value table itself if it is a scalar, or a protocol buffer without fields. */
function isExpandedByStar(type: Type): boolean {
  return type.kind === "PROTO" ? starIndexesOf(type).length > 0 : mayHaveFields(type);
}

function probeColumns(known: readonly NamedValue[], { name }: syntax.Identifier, session: Session): void {
  session.probeAt(name)?.expectColumn(known.map((own) => ({ name: own.name, type: own.value.type })));
}

function reportMissing(
  { known, unknown }: StarExpansion,
  name: syntax.Identifier,
  clause: string,
  session: Session,
): void {
  probeColumns(known, name, session);
  const named = itemsNamed(known, name.name);
  const isKnown = named.length > 0;
  for (const { value } of named) session.noteReferent(name, { kind: "value", value });
  for (const base of isKnown ? [] : unknown)
    session.noteReferent(name, { kind: "value", value: unknownField(base, name.name, name) });
  const knownNames = (): string[] => known.flatMap((column) => column.name ?? []);
  const hiddenBy = unknown.length > 0 ? mergeUnknown(unknown.map(({ type }) => type)) : undefined;
  session.noteReference(name, hiddenBy, isKnown ? undefined : knownNames);
  if (hiddenBy || hasHole(name.name) || isKnown) return;
  const suggestion = session.suggestion(name.name, knownNames);
  session.report("unknown-name", name, `${clause} names ${name.name}, which * does not have${suggestion}`);
}

function applyExcept(
  expansion: StarExpansion,
  { except }: syntax.SelectStar,
  session: Session,
): StarExpansion {
  if (!except) return expansion;
  const names = except.names.filter((name) => name.kind === "Identifier");
  if (names.some(({ name }) => hasHole(name)) || session.hasGap(except)) {
    const hole = session.hole(
      except,
      expansion.known.map(({ value }) => value),
      "gaps",
    );
    for (const name of names) {
      probeColumns(expansion.known, name, session);
      session.noteReference(name, hole.type);
    }
    return { known: [], unknown: [hole] };
  }
  const dropped = new Set<string>();
  for (const node of names) {
    const key = node.name.toLowerCase();
    if (dropped.has(key)) session.report("invalid-query", node, `EXCEPT names ${node.name} twice`);
    else reportMissing(expansion, node, "EXCEPT", session);
    dropped.add(key);
  }
  const known = expansion.known.filter(({ name }) => name === undefined || !dropped.has(name.toLowerCase()));
  if (known.length > 0 || expansion.unknown.length > 0) return { ...expansion, known };
  return { known, unknown: [session.fail("invalid-query", except, "EXCEPT leaves no column")] };
}

function applyReplace(
  expansion: StarExpansion,
  { replace }: syntax.SelectStar,
  context: ExpressionContext,
): StarExpansion {
  if (!replace) return expansion;
  const { session } = context;
  const withoutWindows = { ...context, clause: "REPLACE", windows: undefined };
  const known = [...expansion.known];
  const added = new Map<string, number>();
  for (const { value: node, alias } of replace.items) {
    const { name } = alias.name;
    reportMissing(expansion, alias.name, "REPLACE", session);
    const [index = added.get(name.toLowerCase()) ?? known.length, other] = indexesNamed(
      expansion.known,
      name,
    );
    if (other !== undefined)
      session.report("ambiguous-name", alias.name, `REPLACE names ${name}, which * has more than once`);
    else if (added.has(name.toLowerCase()) && !hasHole(name))
      session.report("invalid-query", alias.name, `REPLACE names ${name} twice`);
    added.set(name.toLowerCase(), index);
    known[index] = { name, value: resolveExpression(node, withoutWindows), alias: alias.name };
  }
  return { ...expansion, known };
}
