import { stringValue } from "../../syntax/names.ts";
import { SqlError } from "../../syntax/sql-error.ts";
import { mayBeFilledIn } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { parseJson } from "../../types/json/parse.ts";
import { fits } from "../../types/numbers.ts";
import { findType } from "../../types/type-names.ts";
import { FLOAT64, INT64, STRING, type Type, UINT64, UNKNOWN } from "../../types/type.ts";
import { Json } from "../../types/value.ts";
import type { Expression } from "../resolved/index.ts";
import { opaque, type Session, TEMPLATE_HOLE } from "../session.ts";
import { resolveType } from "../type-syntax.ts";
import { convertLiteral, literal } from "./coerce.ts";

/** `signed` is the literal with its sign, if any. The least INT64 fits only when the two are read together. */
export function resolveNumber(
  node: syntax.IntegerLiteral | syntax.FloatLiteral,
  signed: syntax.Node,
  session: Session,
): Expression {
  const isNegative = signed.kind === "Unary" && signed.operator === "-";
  if (node.kind === "FloatLiteral") {
    const value = Number(node.text);
    return literal(isNegative ? -value : value, FLOAT64, signed, "literal");
  }
  const value = isNegative ? -BigInt(node.text) : BigInt(node.text);
  if (fits(value, "INT64")) return literal(value, INT64, signed, "literal");
  if (fits(value, "UINT64") && session.options.dialect === "googlesql")
    return literal(value, UINT64, signed, "literal");
  return session.fail("invalid-literal", signed, `${value} does not fit an INT64`);
}

export function resolveString(node: syntax.StringLiteral): Expression {
  return literal(stringValue(node), STRING, node, "literal");
}

export function resolveTypedLiteral(
  node: syntax.TypedLiteral | syntax.RangeLiteral,
  session: Session,
): Expression {
  const type: Type =
    node.kind === "RangeLiteral" ? resolveType(node.type, session) : (findType(node.type) ?? UNKNOWN);
  const text = stringValue(node.text);
  if (type.kind === "UNKNOWN") return opaque(node, "a literal of unknown type");
  const result =
    type.kind === "JSON"
      ? jsonLiteral(text, type, node)
      : convertLiteral(literal(text, STRING, node), type, session);
  if (!(result instanceof SqlError)) return result;
  if (result.phase === "unsupported") return opaque(node, "this literal", [], type);
  return mayBeFilledIn(text)
    ? opaque(node, TEMPLATE_HOLE, [], type)
    : session.fail("invalid-literal", node, result.message);
}

function jsonLiteral(text: string, type: Type, node: syntax.Node): Expression | SqlError {
  try {
    return literal(new Json(parseJson(text, "round")), type, node);
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}
