// FILTER_FIELDS. Its paths are known before it runs, so it resolves to the list of the fields that it clears.

import { getOrCompute } from "../../../base/collections.ts";
import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { type FieldDescriptor, fieldsOf } from "../../../types/protos/descriptor.ts";
import { innermostElementType, type ProtoType } from "../../../types/type.ts";
import type { Value } from "../../../types/value.ts";
import { type ExpressionContext, withFlattening } from "../../context.ts";
import type { Expression, FieldChange, FieldStep } from "../../resolved/index.ts";
import { opaque, type Session } from "../../session.ts";
import type { CallSyntax } from "../calls.ts";
import { literal } from "../coerce.ts";
import { resolveExpression } from "../index.ts";
import { isExpressionArgument } from "../operators.ts";
import { resolveFieldPath } from "./field-paths.ts";
import { expectProto } from "./fields.ts";

/** Whether a message's fields are kept, but for those that have a filter of their own. */
interface Filter {
  isKept: boolean;
  readonly exceptions: Map<number, Filter>;
}

const newFilter = (isKept: boolean): Filter => ({ isKept, exceptions: new Map() });

const RESET = "reset_cleared_required_fields";

export function resolveFilterFields(
  node: syntax.Call,
  args: CallSyntax["args"],
  context: ExpressionContext,
): Expression {
  const { session } = context;
  const [message, ...rest] = args;
  const paths = rest.filter((arg) => arg.kind !== "NamedArgument");
  if (!message || !isExpressionArgument(message) || paths.length === 0)
    return session.fail(
      "invalid-query",
      node,
      "FILTER_FIELDS takes a protocol buffer and paths of its fields",
    );
  const base = resolveExpression(message, withFlattening(context, false));
  const type = expectProto(base, "FILTER_FIELDS takes a protocol buffer", session);

  const [option, another] = rest.filter((arg) => arg.kind === "NamedArgument");
  if (option && (another || !sameName(option.name.name, RESET) || option.value.kind !== "BooleanLiteral"))
    return session.fail("invalid-query", option, `The only named argument is ${RESET} => TRUE or FALSE`);
  const resets = option?.value.kind === "BooleanLiteral" && option.value.value;

  let root: Filter | undefined;
  for (const path of paths) {
    if (path.kind !== "Unary" || (path.operator !== "+" && path.operator !== "-"))
      return session.fail("invalid-query", path, "A path of FILTER_FIELDS starts with + or -");
    const indexes = resolveFieldPath(type, path.operand, true, session).fields.map(({ index }) => index);
    if (indexes.length === 0) return opaque(node, "a filter of fields that are not known", [base], type);
    const isKept = path.operator === "+";
    const mistake = addPath((root ??= newFilter(!isKept)), indexes, isKept);
    if (mistake) return session.fail("invalid-query", path, mistake);
  }
  const changes = root && type.kind === "PROTO" ? clearings(type, root, resets, node, session) : [];
  return { kind: "SetFields", type, syntax: node, base, changes };
}

/** Gives a message if the path cannot follow those that were added. */
function addPath(root: Filter, indexes: readonly number[], isKept: boolean): string | undefined {
  let filter = root;
  let isNew = false;
  for (const index of indexes) {
    const parent = filter;
    isNew = !parent.exceptions.has(index);
    if (isNew && parent.isKept === isKept) return `This field is already ${isKept ? "included" : "excluded"}`;
    filter = getOrCompute(parent.exceptions, index, () => newFilter(parent.isKept));
  }
  if (!isNew)
    return filter.exceptions.size > 0
      ? "This path must come before the paths within it"
      : "This path is given twice";
  filter.isKept = isKept;
  return undefined;
}

function clearings(
  type: ProtoType,
  { isKept, exceptions }: Filter,
  resets: boolean,
  node: syntax.Node,
  session: Session,
): FieldChange[] {
  return fieldsOf(type).flatMap((field, index): FieldChange[] => {
    const own = exceptions.get(index);
    const step: FieldStep = { index, ifUnset: "skip" };
    const inner = innermostElementType(field.type);
    if (own && own.exceptions.size > 0 && inner.kind === "PROTO") {
      const prefix: FieldStep[] = field.label === "repeated" ? [step, "elements"] : [step];
      return clearings(inner, own, resets, node, session).map(({ path, value }) => ({
        path: [...prefix, ...path],
        value,
      }));
    }
    if (own?.isKept ?? isKept) return [];
    const isRequired = field.label === "required";
    if (isRequired && !resets)
      session.report(
        "invalid-query",
        node,
        `This would clear the required field ${field.name} of ${type.name}`,
      );
    const value = isRequired || type.descriptor().isMapEntry ? leastValueOf(field, []) : null;
    return [{ path: [step], value: literal(value, field.type, node) }];
  });
}

/** A field's default, or a message of nothing but required fields. `within` ends the descent into a message that requires itself. */
function leastValueOf({ type, declaredDefault }: FieldDescriptor, within: readonly string[]): Value {
  if (type.kind !== "PROTO") return declaredDefault;
  if (within.includes(type.name)) return null;
  return fieldsOf(type).map((field) =>
    field.label === "required" ? leastValueOf(field, [...within, type.name]) : null,
  );
}
