// Reading a protocol buffer: fields, their presence, extensions and the values of maps.

import { pathParts, sameName } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { fieldsOf } from "../../../types/protos/descriptor.ts";
import { BOOL, type ProtoType, shortTypeName, type Type, UNKNOWN } from "../../../types/type.ts";
import { unknownColumnType, unknownType } from "../../../types/unknown.ts";
import type { ExpressionContext } from "../../context.ts";
import { getField } from "../../names.ts";
import type { Expression, GetField } from "../../resolved/index.ts";
import { INVALID, opaque, type Session } from "../../session.ts";
import { enterArray } from "../array-paths.ts";
import { expectType } from "../coerce.ts";
import { makeCall } from "../matching.ts";

const PRESENCE_PREFIX = /^has_/i;

/** The position of a field, or else the unknown type of whatever depends on it. */
export type FoundField = number | Type;

function indexOfField(type: ProtoType, name: string): number {
  return fieldsOf(type).findIndex((field) => !field.isExtension && sameName(field.name, name));
}

export function findField(type: ProtoType, name: string, node: syntax.Node, session: Session): FoundField {
  if (hasHole(name)) return session.holeType(node);
  if (node.kind === "Identifier") session.noteReference(node);
  session.probeAt(name)?.expectField(type, session);
  const index = indexOfField(type, name);
  if (index >= 0) return index;
  const suggestion = session.suggestion(name, () =>
    fieldsOf(type).flatMap((field) => (field.isExtension ? [] : field.name)),
  );
  return session.fail("unknown-name", node, `${type.name} has no field ${name}${suggestion}`).type;
}

/** An extension may be declared in a file that is not in sight, so only a complete catalog makes an unknown one an error. */
export function findExtension(
  type: ProtoType,
  parts: readonly string[],
  node: syntax.Node,
  session: Session,
): FoundField {
  const name = parts.join(".");
  const fields = fieldsOf(type);
  const index = fields.findIndex((field) => field.isExtension && field.name === name);
  if (index < 0) {
    if (hasHole(name)) return session.holeType(node);
    if (!session.options.strict) return unknownType("unmodelled", `the extension ${name}`);
    const suggestion = session.suggestion(name, () =>
      fields.flatMap((field) => (field.isExtension ? field.name : [])),
    );
    return session.fail("unknown-name", node, `${type.name} has no extension ${name}${suggestion}`).type;
  }
  // Only the name of the message that declares the extension may be quoted as a whole.
  const [scope = "", own, another] = parts;
  const isQuotedScope = own !== undefined && another === undefined && session.options.protos?.find(scope);
  if (parts.some((part, at) => part.includes(".") && !(at === 0 && isQuotedScope)))
    return session.fail("unknown-name", node, "Quote each part of an extension's name by itself").type;
  return index;
}

/** What `base.name` may stand for: the field of that name, and the presence of the field named after `has_`. */
export function protoFieldsNamed(
  base: Expression,
  type: ProtoType,
  name: string,
  node: syntax.Node,
): GetField[] {
  const index = indexOfField(type, name);
  const tested = PRESENCE_PREFIX.test(name) ? indexOfField(type, name.replace(PRESENCE_PREFIX, "")) : -1;
  return [
    ...(index >= 0 ? [getField(base, index, node)] : []),
    ...(tested >= 0 && !whyNoPresence(type, tested) ? [presenceOf(base, tested, node)] : []),
  ];
}

export function presenceOf(base: Expression, index: number, node: syntax.Node): GetField {
  return { kind: "GetField", type: BOOL, syntax: node, base, index, reading: "presence" };
}

export function whyNoPresence(type: ProtoType, index: number): string | undefined {
  const { fields, isMapEntry } = type.descriptor();
  if (isMapEntry) return "The key and the value of a map's entry are always present";
  return fields[index]?.label === "repeated"
    ? `The field ${fields[index].name} is repeated, so it is neither set nor unset; test its ARRAY_LENGTH`
    : undefined;
}

/** Resolves `base.x` or `base.has_x`. */
export function accessProtoField(
  base: Expression,
  type: ProtoType,
  field: syntax.Identifier,
  node: syntax.Node,
  session: Session,
): Expression {
  const { name } = field;
  const [only, another] = protoFieldsNamed(base, type, name, node);
  if (another)
    return session.fail(
      "ambiguous-name",
      field,
      `${name} is both a field of ${type.name} and the presence of another; use EXTRACT with FIELD or HAS`,
    );
  if (only) {
    session.noteReference(field);
    return only;
  }
  const tested = indexOfField(type, name.replace(PRESENCE_PREFIX, ""));
  const reason = tested >= 0 && whyNoPresence(type, tested);
  if (reason) return session.fail("type-mismatch", field, reason);
  return readFound(base, findField(type, name, field, session), `the field ${name}`, node);
}

export function readFound(base: Expression, found: FoundField, what: string, node: syntax.Node): Expression {
  return typeof found === "number" ? getField(base, found, node) : opaque(node, what, [base], found);
}

/** Resolves `base.(package.extension)`. */
export function accessExtension(
  base: Expression,
  node: syntax.ExtensionAccess,
  context: ExpressionContext,
): Expression {
  const { session } = context;
  if (base.type.kind === "ARRAY" && context.flattens && session.options.dialect === "googlesql")
    return enterArray(base, node, (element) => accessExtension(element, node, context));
  const parts = pathParts(node.extension);
  const type = expectProto(base, "Only a protocol buffer has extensions", session);
  const found = type.kind === "PROTO" ? findExtension(type, parts, node.extension, session) : type;
  return readFound(base, found, `the extension ${parts.join(".")}`, node);
}

/** The value's type if it is a protocol buffer, and otherwise the unknown type of whatever is made of it. */
export function expectProto({ type, syntax: node }: Expression, rule: string, session: Session): Type {
  if (type.kind === "PROTO") return type;
  if (type.kind === "UNKNOWN") return unknownColumnType(type);
  session.report("type-mismatch", node, `${rule}, not ${shortTypeName(type)}`);
  return INVALID;
}

/** Resolves `map[KEY(key)]` or `map[SAFE_KEY(key)]` on an array of map entries. */
export function accessProtoMap(
  map: Expression,
  entry: ProtoType,
  wrapper: string,
  key: Expression,
  node: syntax.Node,
  session: Session,
): Expression {
  const [keyType = UNKNOWN, valueType = UNKNOWN] = fieldsOf(entry).map(({ type }) => type);
  const args = [map, expectType(key, keyType, "The map's key", session)];
  return makeCall(`$proto_${wrapper.toLowerCase()}`, valueType, args, node);
}
