/** The value of a YAML node with a custom tag, such as `!include`. */
export const UNRESOLVED = Symbol("unresolved");

export type Data = Readonly<Record<string, unknown>>;

export function isData(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A member of a value, which may be no object at all. */
export function member(value: unknown, key: string): unknown {
  return isData(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

export function textAt(value: unknown, key: string): string | undefined {
  const text = member(value, key);
  return typeof text === "string" ? text : undefined;
}

/** Like `String`, which throws for a mapping with the key `toString` and for a list with a custom tag. */
export function asText(value: unknown): string {
  return Array.isArray(value) ? value.map(asText).join() : isData(value) ? "{...}" : String(value);
}

export function listOf(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

/** The keys and indexes that lead to a value. */
export type DataPath = readonly (string | number)[];

export function valueAtPath(data: unknown, path: DataPath): unknown {
  return path.reduce(
    (parent: unknown, step) => (typeof step === "number" ? listOf(parent)[step] : member(parent, step)),
    data,
  );
}
