import { didYouMean } from "../base/spelling.ts";
import { pathParts, stringValue } from "../syntax/names.ts";
import { hasHole } from "../syntax/token.ts";
import type * as syntax from "../syntax/tree.ts";
import { findType, TYPE_NAMES } from "../types/type-names.ts";
import {
  arrayOf,
  containsType,
  type DecimalKind,
  FLOAT64,
  INTERVAL,
  mapComponents,
  mapOf,
  rangeOf,
  structOf,
  type Type,
  typeName,
  UNKNOWN,
} from "../types/type.ts";
import { unknownType } from "../types/unknown.ts";
import type { Session } from "./session.ts";

type TypeSyntax = syntax.ParameterType | syntax.FieldSchema;

/** Resolves a type and drops its parameters: the 10 of STRING(10) constrains a declaration, not a value. */
export function resolveType(node: TypeSyntax, session: Session): Type {
  return withoutTypeParameters(declaredType(node, session));
}

export function withoutTypeParameters(type: Type): Type {
  if (!hasTypeParameters(type)) return type;
  return "parameters" in type
    ? { ...type, parameters: undefined }
    : mapComponents(type, withoutTypeParameters);
}

export function hasTypeParameters(type: Type): boolean {
  return containsType(type, (part) => "parameters" in part && part.parameters !== undefined);
}

export function declaredType(node: TypeSyntax, session: Session): Type {
  const type = typeOf(node, session);
  session.resolutions.types.set(node, type);
  return type;
}

function typeOf(node: TypeSyntax, session: Session): Type {
  switch (node.kind) {
    case "NamedType":
      return resolveNamedType(node, session);
    case "IntervalType":
      return INTERVAL;
    case "ArrayType":
      return checkedArrayOf(declaredType(node.element, session), node, session);
    case "RangeType": {
      const element = declaredType(node.element, session);
      if (["DATE", "DATETIME", "TIMESTAMP", "UNKNOWN"].includes(element.kind)) return rangeOf(element);
      return session.fail(
        "type-mismatch",
        node,
        `A RANGE holds DATE, DATETIME or TIMESTAMP, not ${typeName(element)}`,
      ).type;
    }
    case "MapType":
      return mapOf(declaredType(node.key, session), declaredType(node.value, session));
    case "StructType":
      if (session.hasTag(node)) return UNKNOWN;
      return structOf(
        node.fields.map(({ name, type }) => ({ name: name?.name, type: declaredType(type, session) })),
      );
    case "ModifiedType":
      return applyCollation(
        applyTypeParameters(declaredType(node.base, session), node.parameters, session),
        node.collate,
        session,
      );
    case "FieldSchema":
      return applyCollation(declaredType(node.base, session), node.collate, session);
    case "FunctionType":
    case "AnyType":
    case "TableType":
      return UNKNOWN;
  }
}

export function applyCollation(type: Type, node: syntax.Collate | undefined, session: Session): Type {
  if (!node || type.kind === "UNKNOWN") return type;
  if (type.kind !== "STRING")
    return session.fail("type-mismatch", node, `COLLATE applies to STRING, not to ${typeName(type)}`).type;
  return node.name.kind === "StringLiteral" ? { ...type, collation: stringValue(node.name) } : type;
}

/** The maximum number of digits before and after the decimal point. */
const MAX_DIGITS: Readonly<Record<DecimalKind, readonly [number, number]>> = {
  NUMERIC: [29, 9],
  BIGNUMERIC: [38, 38],
};

function applyTypeParameters(type: Type, node: syntax.TypeParameters | undefined, session: Session): Type {
  // An array's only parameter is Spanner's vector_length.
  if (!node || type.kind === "UNKNOWN" || node.values[0]?.kind === "NamedArgument") return type;
  const parameters = node.values.map((value) =>
    value.kind === "MaxLength" ? Infinity : value.kind === "IntegerLiteral" ? Number(value.text) : NaN,
  );
  const [size = NaN, scale = 0] = parameters;
  const invalid = (rule: string): Type =>
    session.fail("invalid-query", node, `${typeName(type)} takes ${rule}`).type;
  switch (type.kind) {
    case "STRING":
    case "BYTES":
      return parameters.length === 1 && size > 0 && (size < 2 ** 63 || size === Infinity)
        ? { ...type, parameters }
        : invalid("one length above 0, or MAX");
    case "NUMERIC":
    case "BIGNUMERIC": {
      const [whole, fraction] = MAX_DIGITS[type.kind];
      const fits =
        size >= Math.max(1, scale) &&
        (size <= scale + whole || (size === Infinity && type.kind === "BIGNUMERIC"));
      if (parameters.length <= 2 && scale <= fraction && fits) return { ...type, parameters };
      return invalid(`a scale up to ${fraction}, and a precision from the scale to ${whole} above it`);
    }
    case "TIMESTAMP":
      return parameters.length === 1 && [0, 3, 6, 9, 12].includes(size)
        ? type
        : invalid("a precision of 0, 3, 6, 9 or 12");
    default:
      return invalid("no parameters");
  }
}

function resolveNamedType(node: syntax.NamedType, session: Session): Type {
  const name = pathParts(node.name).join(".");
  const { dialect, strict, protos } = session.options;
  session.probeAt(name)?.expectType(session);
  const builtIn = findType(name);
  if (builtIn) return builtIn.kind === "FLOAT32" && dialect === "bigquery" ? FLOAT64 : builtIn;
  if (hasHole(name)) return UNKNOWN;
  if (dialect !== "bigquery") {
    // Bigtable puts the name of a schema bundle before that of the package.
    const names = dialect === "bigtable" ? [name, name.slice(name.indexOf(".") + 1)] : [name];
    const full = names.find((own) => protos?.declares(own) || protos?.faultOf(own));
    const fault = full && protos?.faultOf(full);
    if (fault) return session.fail("unknown-name", node, `${name} cannot be read: ${fault}`).type;
    if (full !== undefined || !strict || name.includes("."))
      return protos?.find(full ?? name) ?? unknownType("descriptor", name);
  }
  return session.fail("unknown-name", node, `Unknown type ${name}${didYouMean(name, TYPE_NAMES)}`).type;
}

/** Upstream has arrays of arrays, but BigQuery and Spanner do not. */
export function checkedArrayOf(element: Type, node: syntax.Node, session: Session): Type {
  const { dialect } = session.options;
  if (element.kind !== "ARRAY" || dialect === "googlesql" || dialect === "bigtable") return arrayOf(element);
  return session.fail("type-mismatch", node, "An array cannot hold arrays: wrap the inner one in a STRUCT")
    .type;
}
