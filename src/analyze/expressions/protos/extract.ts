// The ways to read a field other than the dot: EXTRACT and PROTO_DEFAULT_IF_NULL.

import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { fieldsOf } from "../../../types/protos/descriptor.ts";
import { rawTypeOf, rawValueOf } from "../../../types/protos/raw.ts";
import { BOOL, type ProtoType, STRING } from "../../../types/type.ts";
import { type ExpressionContext, withFlattening } from "../../context.ts";
import { withoutImplicitCasts } from "../../resolved/conditions.ts";
import type { Call, Expression } from "../../resolved/index.ts";
import { opaque, type Session } from "../../session.ts";
import { literal } from "../coerce.ts";
import { resolveExpression } from "../index.ts";
import { isExpressionArgument } from "../operators.ts";
import { dottedName } from "../paths.ts";
import { type FieldName, fieldNamesOf, findFieldNamed } from "./field-paths.ts";
import { expectProto, presenceOf, readFound, whyNoPresence } from "./fields.ts";

const ACCESSORS = ["FIELD", "RAW", "HAS", "ONEOF_CASE"];

/** `EXTRACT(FIELD(x) FROM message)` and its like. Gives `undefined` for any other EXTRACT. */
export function resolveProtoExtract(
  node: syntax.Extract,
  context: ExpressionContext,
): Expression | undefined {
  const { part } = node;
  const accessor = part.kind === "Call" ? dottedName(part.callee) : undefined;
  if (part.kind !== "Call" || !accessor || !ACCESSORS.includes(accessor)) return undefined;
  const { session } = context;
  const base = resolveExpression(node.operand, withFlattening(context, false));
  const [argument, another] = part.args;
  const [name, further] = (argument && isExpressionArgument(argument) && fieldNamesOf(argument)) || [];
  if (!name || another || further)
    return session.fail("invalid-query", part, `${accessor} takes one name, or an extension in parentheses`);
  if (node.timeZone) return session.fail("invalid-query", node.timeZone, `${accessor} takes no time zone`);

  const type = expectProto(base, `${accessor} reads from a protocol buffer`, session);
  const what = `${accessor} of ${"field" in name ? name.field : name.extension.join(".")}`;
  if (accessor === "ONEOF_CASE")
    return type.kind === "PROTO"
      ? oneofCase(base, type, name, node, session)
      : opaque(node, what, [base], STRING);
  const found = findFieldNamed(type, name, session);
  if (typeof found !== "number" || type.kind !== "PROTO")
    return readFound(base, accessor === "HAS" ? BOOL : found, what, node);
  const field = fieldsOf(type)[found];
  if (accessor === "RAW" && field)
    return { kind: "GetField", type: rawTypeOf(field), syntax: node, base, index: found, reading: "raw" };
  if (accessor !== "HAS") return readFound(base, found, what, node);
  const reason = field?.label === "repeated" && whyNoPresence(type, found);
  return reason ? session.fail("type-mismatch", part, reason) : presenceOf(base, found, node);
}

function oneofCase(
  base: Expression,
  type: ProtoType,
  name: FieldName,
  node: syntax.Node,
  session: Session,
): Expression {
  if (!("field" in name))
    return session.fail("invalid-query", name.node, "ONEOF_CASE takes the name of a oneof");
  const oneofs = fieldsOf(type).map(({ oneof }) => oneof);
  const index = oneofs.findIndex((oneof) => sameName(oneof, name.field));
  if (index >= 0) return { kind: "GetField", type: STRING, syntax: node, base, index, reading: "oneofCase" };
  const suggestion = session.suggestion(name.field, () => oneofs.flatMap((oneof) => oneof ?? []));
  return session.fail("unknown-name", name.node, `${type.name} has no oneof ${name.field}${suggestion}`);
}

/** Gives a call of PROTO_DEFAULT_IF_NULL the default of its field as a second argument. */
export function withFieldDefault(call: Call, session: Session): Expression {
  const value = call.args[0] && withoutImplicitCasts(call.args[0]);
  if (!value || value.type.kind === "UNKNOWN") return value ? { ...call, type: value.type } : call;
  const refuse = (fault: string): Expression =>
    session.fail("type-mismatch", value.syntax, `PROTO_DEFAULT_IF_NULL ${fault}`);
  if (value.kind !== "GetField" || value.base.type.kind !== "PROTO")
    return refuse("takes a field of a protocol buffer");
  const field = fieldsOf(value.base.type)[value.index];
  if (!field || (value.reading && value.reading !== "raw"))
    return refuse("takes a field, not a test of its presence");
  if (field.label === "required") return refuse("cannot take a required field");
  if (value.type.kind === "PROTO") return refuse("cannot take a message, which has no default");
  if (field.valueIfUnset === null)
    return refuse("cannot take a field whose annotation turns its default off");
  const fallback = literal(
    value.reading ? rawValueOf(field, null) : field.valueIfUnset,
    value.type,
    call.syntax,
  );
  return { ...call, type: value.type, args: [value, fallback] };
}
