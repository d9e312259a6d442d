import { SqlError } from "../../syntax/sql-error.ts";
import { mayBeFilledIn } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { createConverter } from "../../types/casts/index.ts";
import { coerces, commonSupertype, type Operand } from "../../types/coercion.ts";
import { adoptCollations, collationConflict, isCollated } from "../../types/collated-types.ts";
import {
  compatible,
  containsUnknown,
  identical,
  innermostElementType,
  isDecimal,
  shortTypeName,
  STRING,
  type StructType,
  type Type,
  typeName,
  UNKNOWN,
} from "../../types/type.ts";
import { mergeUnknown } from "../../types/unknown.ts";
import type { Value } from "../../types/value.ts";
import { literalText } from "../resolved/conditions.ts";
import type { Expression, Literal } from "../resolved/index.ts";
import { opaque, type Session, TEMPLATE_HOLE } from "../session.ts";
import { hasTypeParameters } from "../type-syntax.ts";
import { typeBraces } from "./protos/constructors.ts";

export function literal(
  value: Value,
  type: Type,
  node: syntax.Node,
  form: Literal["form"] = "value",
): Literal {
  return { kind: "Literal", type, syntax: node, value, form };
}

export function operandOf(expression: Expression): Operand {
  const { kind, type } = expression;
  if (kind === "Literal") return expression;
  if (kind === "MakeStruct" && !expression.isTyped)
    return { type, form: "value", fields: expression.items.map(operandOf) };
  if (kind === "Call" && isUntyped(expression)) return { type, form: "null" };
  return { type, form: kind === "Parameter" ? "parameter" : "value" };
}

/** A type as a message shows it. */
export function describeOperand(expression: Expression): string {
  return expression.kind === "Literal" && expression.form === "null"
    ? "NULL"
    : shortTypeName(expression.type);
}

/** Converts an expression that is known to coerce. A literal is converted on the spot. */
export function convert(expression: Expression, type: Type, session: Session): Expression {
  if (expression.type === type || containsUnknown(type)) return expression;
  if (containsUnknown(expression.type)) return typeBraces(expression, type, session);
  if (identical(expression.type, type)) return withCollations(expression, type, session);
  if (
    expression.type.kind === "STRING" &&
    type.kind === "BYTES" &&
    (session.options.dialect !== "googlesql" || /[^\0-\x7f]/.test(literalText(expression) ?? ""))
  )
    return session.fail(
      "type-mismatch",
      expression.syntax,
      "This must be BYTES, not STRING: write b before the quote",
    );
  if (expression.kind === "Literal") {
    const result = convertLiteral(expression, type, session);
    // An engine parses a message's bytes only once it reads them.
    const isDeferred = expression.type.kind === "BYTES" && type.kind === "PROTO";
    if (result instanceof SqlError && result.phase === "runtime" && !isDeferred)
      return mayBeFilledIn(literalText(expression) ?? "")
        ? opaque(expression.syntax, TEMPLATE_HOLE, [], type)
        : session.fail("invalid-literal", expression.syntax, result.message);
    if (!(result instanceof SqlError)) return result;
  }
  if (expression.kind === "MakeStruct" && type.kind === "STRUCT") {
    return {
      ...expression,
      type,
      items: expression.items.map((item, index) =>
        convert(item, type.fields[index]?.type ?? UNKNOWN, session),
      ),
    };
  }
  if (operandOf(expression).form === "null") return retype(expression, type);
  return { kind: "Cast", type, syntax: expression.syntax, operand: expression, mode: "implicit" };
}

function withCollations(expression: Expression, other: Type, session: Session): Expression {
  if (!isCollated(other)) return expression;
  const conflict = collationConflict(expression.type, other);
  if (conflict) return session.fail("type-mismatch", expression.syntax, conflict);
  const type = adoptCollations(expression.type, other);
  if (expression.kind === "Literal" || type === expression.type) return { ...expression, type };
  return { kind: "Cast", type, syntax: expression.syntax, operand: expression, mode: "implicit" };
}

/** ERROR() has no type of its own, like a bare NULL, and neither has IFERROR of nothing else. */
function isUntyped(expression: Expression | undefined): boolean {
  if (expression?.kind !== "Call") return false;
  return (
    expression.fn.name === "ERROR" || (expression.fn.name === "IFERROR" && expression.args.every(isUntyped))
  );
}

function retype(untyped: Expression, type: Type): Expression {
  if (untyped.kind !== "Call" || untyped.fn.name === "ERROR") return { ...untyped, type };
  return { ...untyped, type, args: untyped.args.map((arg) => arg && retype(arg, type)) };
}

/** Folds a cast of a literal, or returns the error that prevents it. */
export function convertLiteral(source: Literal, type: Type, session: Session): Literal | SqlError {
  if (source.form === "null" || source.form === "emptyArray")
    return literal(source.value, type, source.syntax);
  // A decimal gets the digits as they were written, not the nearest FLOAT64.
  const digits = isDecimal(type.kind) && source.form === "literal" ? writtenDigits(source.syntax) : undefined;
  try {
    const value = digits
      ? createConverter(STRING, type, session.options)(digits)
      : createConverter(source.type, type, session.options)(source.value);
    return literal(value, type, source.syntax);
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

function writtenDigits(node: syntax.Node): string | undefined {
  if (node.kind === "FloatLiteral") return node.text;
  return node.kind === "Unary" && node.operand.kind === "FloatLiteral"
    ? node.operator + node.operand.text
    : undefined;
}

/** Converts, or reports that `what` must have the type. */
export function expectType(expression: Expression, type: Type, what: string, session: Session): Expression {
  if (expression.type === type) return expression;
  if (coerces(operandOf(expression), type)) return convert(expression, type, session);
  const coerced = session.options.language?.coerce(expression, type, session);
  if (coerced && coerced !== expression) return convert(coerced, type, session);
  return session.fail(
    "type-mismatch",
    expression.syntax,
    `${what} must be ${shortTypeName(type)}, not ${describeOperand(expression)}${describeDifference([type, expression.type])}`,
  );
}

/** Like `expectType`, but an assignment may also narrow an integer from 64 bits to 32. */
export function expectAssignable(value: Expression, type: Type, what: string, session: Session): Expression {
  const from = value.type.kind;
  const narrows =
    (from === "INT64" && type.kind === "INT32") || (from === "UINT64" && type.kind === "UINT32");
  return narrows && !coerces(operandOf(value), type)
    ? { kind: "Cast", type, syntax: value.syntax, operand: value, mode: "explicit" }
    : expectType(value, type, what, session);
}

/** The common supertype of the expressions. If there is none, that is reported and the type is unknown. */
export function supertypeOf(
  expressions: readonly Expression[],
  what: string,
  node: syntax.Node,
  session: Session,
): Type {
  const type = commonSupertype(expressions.map(operandOf));
  if (type) return type.kind === "UNKNOWN" ? mergeUnknown(expressions.map((value) => value.type)) : type;
  const types = [...new Set(expressions.map(describeOperand))];
  return session.fail(
    "type-mismatch",
    node,
    `${what} have no common type: ${types.join(", ")}${describeDifference(expressions.map(({ type }) => type))}`,
  ).type;
}

/** For two struct types that are too long to print, describes the first field in which they differ. */
export function describeDifference(types: readonly Type[]): string {
  const [first, ...others] = types.filter(
    (type) => type.kind === "STRUCT" && shortTypeName(type) !== typeName(type),
  );
  const second = first && others.find((other) => !compatible(first, other));
  if (first?.kind !== "STRUCT" || second?.kind !== "STRUCT") return "";
  return describeFirstMismatch(first, second, "");
}

function describeFirstMismatch(first: StructType, second: StructType, within: string): string {
  const index = first.fields.findIndex(
    ({ type }, at) => !second.fields[at] || !compatible(type, second.fields[at].type),
  );
  const place = index < 0 ? first.fields.length : index;
  const fields = [first.fields[place], second.fields[place]];
  const [left, right] = fields.map((field) => field && innermostElementType(field.type));
  if (left?.kind === "STRUCT" && right?.kind === "STRUCT" && !compatible(left, right))
    return describeFirstMismatch(left, right, ` of ${fields[0]?.name ?? `field ${place + 1}`}${within}`);
  const [a, b] = fields.map((field) =>
    field ? `${field.name ?? ""} ${shortTypeName(field.type)}`.trim() : "nothing",
  );
  return `; field ${place + 1}${within} is ${a} in one and ${b} in the other`;
}

/** Wraps the value in a check of a declared type's parameters, as in NUMERIC(5, 2), if it has any. */
export function checkTypeParameters(value: Expression, declared: Type | undefined): Expression {
  return declared && hasTypeParameters(declared)
    ? { kind: "Cast", type: value.type, syntax: value.syntax, operand: value, mode: "implicit", declared }
    : value;
}
