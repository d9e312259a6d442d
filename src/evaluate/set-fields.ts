import type { FieldStep, SetFields } from "../analyze/resolved/expression.ts";
import { pluralize } from "../base/spelling.ts";
import { runtimeError } from "../syntax/sql-error.ts";
import { fieldAt } from "../types/fields.ts";
import { fieldsOf } from "../types/protos/descriptor.ts";
import { checkComplete, emptyMessage, withField } from "../types/protos/message.ts";
import { elementOf, type Type } from "../types/type.ts";
import { asList, type Value } from "../types/value.ts";
import type { Compiler, Evaluate } from "./compiler.ts";

export function compileSetFields(node: SetFields, compiler: Compiler): Evaluate {
  const { type } = node;
  const base = compiler.expression(node.base);
  const values = compiler.rowWithoutSketches(node.changes.map(({ value }) => value));
  const createsMessages = node.changes.some(({ path }) =>
    path.some((step) => step !== "elements" && step.ifUnset === "create"),
  );
  return () => {
    const [original, given] = [base(), values()];
    if (original === null) return null;
    const changed = node.changes.reduce<Value>(
      (current, { path }, index) => replaceAt(type, current, path, given[index] ?? null),
      original,
    );
    return createsMessages && type.kind === "PROTO" ? checkComplete(type, asList(changed)) : changed;
  };
}

/** A copy of a struct, message or array with what the path leads to replaced. In an array, a step's index is an offset. */
export function replaceAt(
  type: Type,
  container: Value,
  [step, ...rest]: readonly FieldStep[],
  value: Value,
): Value {
  if (!step) return value;
  if (step === "elements")
    return asList(container ?? []).map((element) => replaceAt(elementOf(type), element, rest, value));
  if (container === null)
    throw runtimeError(
      `Cannot set a part of a NULL ${type.kind === "PROTO" ? type.name : type.kind.toLowerCase()}`,
    );
  const { index, ifUnset } = step;
  const parts = asList(container);
  if (index < 0 || index >= parts.length)
    throw runtimeError(`Cannot set the offset ${index} of an array of ${pluralize(parts.length, "element")}`);
  const inner = fieldAt(type, index)?.type ?? elementOf(type);
  let held = parts[index] ?? null;
  if (held === null && rest.length > 0) {
    if (ifUnset === "skip") return container;
    if (ifUnset === "create" && inner.kind === "PROTO") held = emptyMessage(inner);
  }
  const replaced = replaceAt(inner, held, rest, value);
  if (type.kind !== "PROTO") return parts.with(index, replaced);
  const field = fieldsOf(type)[index];
  if (replaced === null && field?.label === "required")
    throw runtimeError(`The required field ${field.name} of ${type.name} cannot be NULL`);
  return withField(type, parts, index, replaced);
}
