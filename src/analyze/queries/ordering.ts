import { pluralize } from "../../base/spelling.ts";
import { stringValue } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { INT64, STRING, typeName } from "../../types/type.ts";
import { type ExpressionContext, type QueryContext, scalarContext } from "../context.ts";
import { expectType, operandOf } from "../expressions/coerce.ts";
import { resolveExpression } from "../expressions/index.ts";
import { columnRef, namesOfRelation } from "../names.ts";
import type { Column, Expression, Relation, Scan, SortKey, WindowCall } from "../resolved/index.ts";
import { isConstant } from "../resolved/properties.ts";
import { someExpression } from "../resolved/traverse.ts";
import { scopeOf } from "../scope.ts";
import { opaque, type Session } from "../session.ts";

export function resolveSortKey(
  item: Pick<syntax.Ordering, "direction" | "nulls"> & { readonly collate?: syntax.Collate | undefined },
  written: Expression,
  { session }: QueryContext,
): SortKey {
  const descending = item.direction === "DESC";
  let value = session.supports(written.type, "ordering")
    ? written
    : session.fail("type-mismatch", written.syntax, `Cannot order by ${typeName(written.type)}`);
  if (item.collate)
    value = applyCollate(expectType(value, STRING, "The operand of COLLATE", session), item.collate, session);
  return { value, descending, nullsFirst: item.nulls ? item.nulls === "FIRST" : !descending };
}

function applyCollate(operand: Expression, { name }: syntax.Collate, session: Session): Expression {
  const parameter =
    name.kind === "Parameter" ? session.options.params.get(name.name?.name.toLowerCase() ?? "") : undefined;
  const collation =
    name.kind === "StringLiteral"
      ? stringValue(name)
      : parameter?.kind === "Literal"
        ? parameter.value
        : undefined;
  if (parameter && parameter.type.kind !== "STRING")
    return session.fail("type-mismatch", name, "COLLATE takes a string");
  if (typeof collation !== "string") return opaque(name, "a collation that is not a literal", [operand]);
  return {
    kind: "Cast",
    type: { kind: "STRING", collation },
    syntax: operand.syntax,
    operand,
    mode: "implicit",
  };
}

/**
 * Resolves an ordinal in ORDER BY or GROUP BY to its SELECT item. Returns `undefined` if the node is not an
 * integer literal, and a placeholder if the item is unknown.
 */
export function resolveOrdinal<T>(
  node: syntax.Expression,
  items: readonly T[],
  isOpen: boolean,
  session: Session,
): T | Expression | undefined {
  if (node.kind !== "IntegerLiteral") return undefined;
  if (isOpen) return opaque(node, "a position among unknown columns");
  return (
    items[Number(node.text) - 1] ??
    session.fail(
      "invalid-query",
      node,
      `There is no column ${node.text}: the query has ${pluralize(items.length, "column")}`,
    )
  );
}

export function isBareLiteral(value: Expression, written: syntax.Expression): boolean {
  return value.kind === "Literal" && value.form !== "value" && value.syntax === written;
}

export function resolveOrderValue(node: syntax.Expression, context: ExpressionContext): Expression {
  const value = resolveExpression(node, context);
  return isBareLiteral(value, node)
    ? context.session.fail("invalid-query", node, "Cannot order by a literal")
    : value;
}

export function addSort(input: Scan, keys: readonly SortKey[]): Scan {
  return keys.length > 0 ? { kind: "Sort", input, keys } : input;
}

export function addWindow(input: Scan, calls: readonly WindowCall[]): Scan {
  return calls.length > 0 ? { kind: "Window", input, calls } : input;
}

/** Resolves ORDER BY, in which an ordinal refers to one of `items`. */
export function resolveOrder(
  orderBy: syntax.OrderBy,
  {
    items,
    unknownColumns,
  }: { readonly items: readonly { readonly column: Column }[]; readonly unknownColumns: object | undefined },
  context: ExpressionContext,
): SortKey[] {
  return orderBy.items.map((ordering) => {
    const item = resolveOrdinal(ordering.value, items, unknownColumns !== undefined, context.session);
    const value = !item
      ? resolveOrderValue(ordering.value, context)
      : "kind" in item
        ? item
        : columnRef(item.column, ordering.value);
    return resolveSortKey(ordering, value, context);
  });
}

/** ORDER BY after a set operation or parentheses, where only the result's columns are in scope. */
export function orderRelation(relation: Relation, orderBy: syntax.OrderBy, outer: QueryContext): Relation {
  const scope = scopeOf(namesOfRelation(relation), outer.scope);
  const sink = { calls: [], named: [] };
  const context = { ...scalarContext(outer, "this ORDER BY", scope), windows: { sink, scope } };
  const keys = resolveOrder(
    orderBy,
    { items: relation.outputs, unknownColumns: relation.unknownColumns },
    context,
  );
  return { ...relation, scan: addSort(addWindow(relation.scan, sink.calls), keys) };
}

export function resolveCount(node: syntax.Expression, clause: string, outer: QueryContext): Expression {
  const { session } = outer;
  const written = resolveExpression(node, scalarContext(outer, clause));
  const isUnsigned =
    written.type.kind === "UINT64" &&
    operandOf(written).form !== "literal" &&
    !someExpression(written, ({ kind }) => kind === "Call");
  const value: Expression = isUnsigned
    ? { kind: "Cast", type: INT64, syntax: node, operand: written, mode: "implicit" }
    : expectType(written, INT64, clause, session);
  if (!isConstant(value, session.constants))
    return session.fail("invalid-query", node, `${clause} must be a constant`);
  // Upstream takes any constant here, and so finds a negative one only when it runs.
  const isNegative =
    value.kind === "Literal" && Number(value.value) < 0 && session.options.dialect !== "googlesql";
  return isNegative ? session.fail("invalid-query", node, `${clause} cannot be negative`) : value;
}

export function resolveLimit(input: Scan, { count, offset }: syntax.Limit, outer: QueryContext): Scan {
  return {
    kind: "Limit",
    input,
    count: count && resolveCount(count, "LIMIT", outer),
    offset: offset && resolveCount(offset, "OFFSET", outer),
  };
}
