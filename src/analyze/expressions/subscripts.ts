import { pluralize } from "../../base/spelling.ts";
import type * as syntax from "../../syntax/tree.ts";
import { isMapEntry } from "../../types/protos/message.ts";
import { componentsOf, elementOf, isInteger, typeName } from "../../types/type.ts";
import { type ExpressionContext, withFlattening } from "../context.ts";
import { getField } from "../names.ts";
import { literalValue } from "../resolved/conditions.ts";
import type { Expression } from "../resolved/index.ts";
import { opaque, UNKNOWN_SUBSCRIPT } from "../session.ts";
import { extendPath } from "./array-paths.ts";
import { operandOf } from "./coerce.ts";
import { resolveExpression } from "./index.ts";
import { callBuiltIn } from "./matching.ts";
import { isExpressionArgument } from "./operators.ts";
import { dottedName } from "./paths.ts";
import { accessProtoMap } from "./protos/fields.ts";

const POSITION_WRAPPERS = ["OFFSET", "ORDINAL", "SAFE_OFFSET", "SAFE_ORDINAL"];
const KEY_WRAPPERS = ["KEY", "SAFE_KEY"];

export function resolveSubscript(node: syntax.Subscript, context: ExpressionContext): Expression {
  const base = resolveExpression(node.base, context);
  const { wrapper, index: written } = unwrapIndex(node.index);
  const index = resolveExpression(written, withFlattening(context, false));
  return extendPath(base, node, (value) => applySubscript(value, wrapper, index, node, context));
}

function applySubscript(
  base: Expression,
  wrapper: string | undefined,
  index: Expression,
  node: syntax.Subscript,
  context: ExpressionContext,
): Expression {
  const { session } = context;
  const call = (name: string): Expression =>
    callBuiltIn(`$${name.toLowerCase()}`, [base, index], node, context);
  switch (operandOf(base).form === "null" ? "ARRAY" : base.type.kind) {
    case "ARRAY": {
      const entry = elementOf(base.type);
      // Spanner's reference has no subscript of a map, so there a bare integer is a position.
      const isBarePosition = session.options.dialect === "spanner" && isInteger(index.type.kind);
      const isKey = wrapper ? KEY_WRAPPERS.includes(wrapper) : !isBarePosition;
      if (isKey && isMapEntry(entry))
        return accessProtoMap(base, entry, wrapper ?? "KEY", index, node, session);
      return call(wrapper ?? "OFFSET");
    }
    case "MAP":
      return call(wrapper ?? "SAFE_KEY");
    case "JSON":
      return wrapper
        ? session.fail("type-mismatch", node.index, `JSON takes a plain index, without ${wrapper}`)
        : call("json_member");
    case "UNKNOWN":
      return wrapper ? call(wrapper) : opaque(node, UNKNOWN_SUBSCRIPT, [base, index], base.type);
    case "STRUCT":
      return structSubscript(base, wrapper, index, node, context);
    default:
      return session.fail("type-mismatch", node, `Cannot take a subscript of ${typeName(base.type)}`);
  }
}

function structSubscript(
  base: Expression,
  wrapper: string | undefined,
  index: Expression,
  node: syntax.Subscript,
  { session }: ExpressionContext,
): Expression {
  const { length } = componentsOf(base.type);
  const constant = literalValue(
    index.kind === "Parameter" && index.syntax.kind === "Identifier" ? index.value : index,
  );
  const position = typeof constant === "bigint" ? Number(constant) - Number(wrapper === "ORDINAL") : -1;
  if (position >= 0 && position < length && !wrapper?.startsWith("SAFE"))
    return getField(base, position, node);
  return session.fail(
    "type-mismatch",
    node.index,
    `A struct's subscript must be a literal position among its ${pluralize(length, "field")}`,
  );
}

function unwrapIndex(index: syntax.Expression): { wrapper: string | undefined; index: syntax.Expression } {
  const wrapper = index.kind === "Call" ? dottedName(index.callee) : undefined;
  const [inner, another] = index.kind === "Call" ? index.args : [];
  const isWrapped =
    wrapper !== undefined && [...POSITION_WRAPPERS, ...KEY_WRAPPERS].includes(wrapper) && !another;
  return isWrapped && inner && isExpressionArgument(inner)
    ? { wrapper, index: inner }
    : { wrapper: undefined, index };
}
