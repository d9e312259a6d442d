import type { Span } from "../../base/span.ts";
import { scalarDefault } from "./defaults.ts";
import {
  DescriptorError,
  type FieldDeclaration,
  fullNameOf,
  MAX_NAME_LENGTH,
  type ProtoFile,
} from "./file.ts";

const MAX_FIELD_NUMBER = 2 ** 29 - 1;

/** Throws a `DescriptorError` for the faults that would leave a type ill-defined. It is not all that protoc checks. */
export function validate({ types, extensions }: ProtoFile): void {
  refuseRepeats(types, fullNameOf, (name) => `${name} is defined twice`);
  extensions.forEach(validateField);
  for (const type of types) {
    if (fullNameOf(type).length > MAX_NAME_LENGTH)
      throw new DescriptorError(`A type's full name has more than ${MAX_NAME_LENGTH} characters`, type.span);
    const members = type.kind === "enum" ? type.values : type.fields;
    for (const { name, span } of [type, ...members])
      if (!/^[A-Za-z_]\w*$/.test(name))
        throw new DescriptorError(`${JSON.stringify(name)} is not a name`, span);
    refuseRepeats(
      members,
      ({ name }) => name,
      (name) => `${type.name} has the name ${name} twice`,
    );
    if (type.kind === "message" || type.options.get("allow_alias") !== "true")
      refuseRepeats(
        members,
        ({ number }) => String(number),
        (number) => `${type.name} uses the number ${number} twice`,
      );
    if (type.kind === "message") type.fields.forEach(validateField);
    else if (members.length === 0)
      throw new DescriptorError(`The enum ${type.name} has no values`, type.span);
    const wide = members.find(({ number }) => (number | 0) !== number);
    if (wide) throw new DescriptorError(`The number of ${wide.name} is out of range`, wide.span);
    const isEntry = type.kind === "message" && type.fields.map(({ name }) => name).join() === "key,value";
    if (type.options.get("map_entry") === "true" && !isEntry)
      throw new DescriptorError(`The map entry ${type.name} must have the fields key and value`, type.span);
  }
}

function refuseRepeats<T extends { readonly span: Span }>(
  items: readonly T[],
  keyOf: (item: T) => string,
  describe: (key: string) => string,
): void {
  const seen = new Set<string>();
  for (const item of items) {
    const key = keyOf(item);
    if (seen.has(key)) throw new DescriptorError(describe(key), item.span);
    seen.add(key);
  }
}

function validateField(field: FieldDeclaration): void {
  const { name, number, span, kind } = field;
  if (number < 1 || number > MAX_FIELD_NUMBER)
    throw new DescriptorError(`The number of ${name} must be from 1 to ${MAX_FIELD_NUMBER}`, span);
  if (kind && field.default !== undefined && scalarDefault(kind, field.default) === undefined)
    throw new DescriptorError(`The default of ${name} is not a valid ${kind}`, span);
}
