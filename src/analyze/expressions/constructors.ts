import { pluralize } from "../../base/spelling.ts";
import { implicitName, sameName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { withoutCollations } from "../../types/collated-types.ts";
import { fieldAt } from "../../types/fields.ts";
import {
  arrayOf,
  containsUnknown,
  elementOf,
  INT64,
  structOf,
  type Type,
  UNKNOWN,
} from "../../types/type.ts";
import { type ExpressionContext, withFlattening } from "../context.ts";
import { namesOfColumns } from "../names.ts";
import type { Binding, Expression } from "../resolved/index.ts";
import { scopeOf } from "../scope.ts";
import { newColumn, opaque, type Session } from "../session.ts";
import { checkedArrayOf, declaredType, resolveType } from "../type-syntax.ts";
import { checkTypeParameters, expectType, literal, operandOf, supertypeOf } from "./coerce.ts";
import { resolveExpression } from "./index.ts";

export function resolveArray(node: syntax.ArrayConstructor, context: ExpressionContext): Expression {
  return checkTypeParameters(
    resolveArrayElements(node, context),
    node.type && declaredType(node.type, context.session),
  );
}

function resolveArrayElements(node: syntax.ArrayConstructor, context: ExpressionContext): Expression {
  const { session } = context;
  const written = node.elements.map((element) => resolveExpression(element, withFlattening(context, false)));
  if (!node.type && written.length === 0) return literal([], arrayOf(INT64), node, "emptyArray");
  const type = node.type
    ? resolveType(node.type, session)
    : checkedArrayOf(supertypeOf(written, "The array's elements", node, session), node, session);
  const items = written.map((item) => expectType(item, elementOf(type), "An element of this array", session));
  if (!items.every((item) => item.kind === "Literal") || containsUnknown(type))
    return { kind: "MakeArray", type, syntax: node, items };
  return literal(
    items.map(({ value }) => value),
    type,
    node,
    !node.type && written.every((item) => operandOf(item).form !== "value") ? "literal" : "value",
  );
}

export function makeStruct(
  fields: readonly { name: string | undefined; value: Expression }[],
  node: syntax.Node,
): Expression {
  const type = structOf(fields.map(({ name, value }) => ({ name, type: value.type })));
  return { kind: "MakeStruct", type, syntax: node, items: fields.map(({ value }) => value), isTyped: false };
}

export function resolveTuple(node: syntax.Tuple, context: ExpressionContext): Expression {
  return makeStruct(
    node.items.map((item) => ({ name: undefined, value: resolveExpression(item, context) })),
    node,
  );
}

/** Resolves an expression that may have an alias, and gives its alias or implicit name. */
function resolveAliased(
  node: syntax.Expression | syntax.Aliased,
  context: ExpressionContext,
): { name: string | undefined; value: Expression } {
  if (node.kind === "Aliased")
    return { name: node.alias.name.name, value: resolveExpression(node.value, context) };
  return { name: implicitName(node), value: resolveExpression(node, context) };
}

export function resolveStruct(node: syntax.StructConstructor, context: ExpressionContext): Expression {
  const { session } = context;
  const fields = node.fields.map((field) => resolveAliased(field, context));
  if (session.hasGap(node) || fields.some(({ name = "" }) => hasHole(name)))
    return session.hole(
      node,
      fields.map(({ value }) => value),
      "gaps",
    );
  if (!node.type) return makeStruct(fields, node);
  const aliased = node.fields.find((field) => field.kind === "Aliased");
  if (aliased)
    return session.fail(
      "invalid-query",
      aliased,
      "A STRUCT whose type is spelled out takes its field names from the type, not from AS",
    );
  return checkTypeParameters(
    makeTypedStruct(resolveType(node.type, session), fields, node, session),
    declaredType(node.type, session),
  );
}

/** `STRUCT {a: 1}`. Braces with other keys than names are a protocol buffer's. */
export function resolveBracedStruct(node: syntax.BracedStruct, context: ExpressionContext): Expression {
  const fields = node.braces.fields.flatMap(({ key, value }) =>
    key.kind === "Identifier" ? { name: key.name, value: resolveExpression(value, context) } : [],
  );
  if (fields.length < node.braces.fields.length) return opaque(node, "braced constructors");
  if (!node.type) return makeStruct(fields, node);
  const values = fields.map(({ value }) => value);
  return typeBracedStruct(
    resolveType(node.type, context.session),
    node.braces,
    values,
    node,
    context.session,
  );
}

/** The keys in the braces must be the names of the type's fields, in their order. */
export function typeBracedStruct(
  type: Type,
  { fields }: syntax.Braces,
  values: readonly Expression[],
  node: syntax.Node,
  session: Session,
): Expression {
  for (const [index, { key }] of fields.entries()) {
    if (key.kind !== "Identifier")
      return session.fail("invalid-query", key, "This must name a field of the struct");
    if (!sameName(key.name, fieldAt(type, index)?.name ?? key.name))
      return session.fail("type-mismatch", node, `The type has no field ${key.name} at that position`);
  }
  return makeTypedStruct(
    type,
    values.map((value) => ({ value })),
    node,
    session,
  );
}

export function makeTypedStruct(
  type: Type,
  fields: readonly { value: Expression }[],
  node: syntax.Node,
  session: Session,
): Expression {
  const declared = type.kind === "STRUCT" ? type.fields : [];
  if (declared.length !== fields.length)
    return session.fail(
      "type-mismatch",
      node,
      `The type has ${pluralize(declared.length, "field")}, but this gives ${fields.length}`,
    );
  const items = fields.map(({ value }, index) =>
    expectType(
      value,
      declared[index]?.type ?? UNKNOWN,
      `Field ${declared[index]?.name ?? index + 1}`,
      session,
    ),
  );
  return { kind: "MakeStruct", type, syntax: node, items, isTyped: true };
}

/** A WITH expression passes on no collation: neither to its variables nor from its body to its result. */
export function resolveWithExpression(node: syntax.WithExpression, context: ExpressionContext): Expression {
  const bindings: Binding[] = [];
  let { scope } = context;
  for (const { name, value: written } of node.bindings) {
    if (bindings.some(({ column }) => sameName(column.name, name.name)))
      context.session.report("invalid-query", name, `The variable ${name.name} is defined twice`);
    const value = resolveExpression(written, { ...context, scope });
    const column = newColumn(name.name, withoutCollations(value.type), name);
    bindings.push({ column, value });
    scope = scopeOf(namesOfColumns([column]), scope);
  }
  const body = resolveExpression(node.body, { ...context, scope });
  return { kind: "Let", type: withoutCollations(body.type), syntax: node, bindings, body };
}
