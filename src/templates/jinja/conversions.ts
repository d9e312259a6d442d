// The ways to look at a value. `toText` and `toRepr` accept any: an unknown one becomes a hole. The others throw `NeedsValue`
// for a value that is unknown or holds a hole, so a built-in that uses them needs no case of its own for that. They
// also count the work of reading the value, which bounds every built-in that is linear in what it reads.

import { isData } from "../../base/documents/data.ts";
import { withArticle } from "../../base/spelling.ts";
import { causesIn, containsHole, holeText } from "../holes.ts";
import { addWork, checkSize, ITEM_WORK, JinjaError, NeedsValue } from "./errors.ts";
import { Dict, isTuple, PyIterator, PyObject, Undefined, Unknown, type Value } from "./values.ts";

export function typeNameOf(value: Value): string {
  if (value === null) return "NoneType";
  if (Array.isArray(value)) return isTuple(value) ? "tuple" : "list";
  if (value instanceof PyObject) return value.typeName;
  if (typeof value === "object") return value instanceof Dict ? "dict" : "Undefined";
  if (typeof value === "string") return "str";
  return typeof value === "boolean" ? "bool" : typeof value === "bigint" ? "int" : "float";
}

/** The unknown value that this is, or that a string holds. */
export function unknownIn(value: Value): Unknown | undefined {
  if (value instanceof Unknown) return value;
  if (typeof value !== "string") return undefined;
  addWork(value.length);
  if (!containsHole(value)) return undefined;
  addWork(ITEM_WORK * value.length);
  const [cause] = causesIn(value);
  return cause && new Unknown(cause, value);
}

/** The first unknown value at any depth of a list or a dict. */
export function findUnknown(value: Value): Unknown | undefined {
  const parts =
    value instanceof Dict ? value.entries().flat() : Array.isArray(value) ? iterate(value) : undefined;
  for (const part of parts ?? []) {
    const unknown = findUnknown(part);
    if (unknown) return unknown;
  }
  return unknownIn(value);
}

/** The result of the work, or the unknown value that it needs. */
export function orUnknown<T>(work: () => T): T | Unknown {
  try {
    return work();
  } catch (error) {
    if (error instanceof NeedsValue) return error.unknown;
    throw error;
  }
}

/** A value whose type is known. A string may still hold holes. */
export function typed(value: Value): Exclude<Value, Unknown> {
  if (value instanceof Unknown) throw new NeedsValue(value);
  return value;
}

export function known(value: Value): Exclude<Value, Unknown> {
  if (value instanceof Unknown) throw new NeedsValue(value);
  const unknown = unknownIn(value);
  if (unknown) throw new NeedsValue(unknown);
  return value;
}

export function wrongType(value: Value, expected: string): JinjaError {
  return new JinjaError(
    value instanceof Undefined
      ? `${value.name} is ${value.reason === "unsafe" ? "not accessible in the sandbox" : "undefined"}`
      : `expected ${expected}, not ${typeNameOf(value)}`,
  );
}

export function asString(value: Value): string {
  const own = known(value);
  if (typeof own !== "string") throw wrongType(own, "a string");
  return own;
}

/** A string that may hold holes. An unknown value becomes one. */
export function asText(value: Value): string {
  if (typeof value !== "string" && !(value instanceof Unknown)) throw wrongType(value, "a string");
  const text = toText(value);
  addWork(text.length);
  return text;
}

export function asNumber(value: Value): bigint | number {
  const own = known(value);
  if (typeof own === "boolean") return BigInt(own);
  if (typeof own !== "bigint" && typeof own !== "number") throw wrongType(own, "a number");
  return own;
}

export function asDict(value: Value): Dict {
  const own = known(value);
  if (!(own instanceof Dict)) throw wrongType(own, "a dict");
  return own;
}

export function asInteger(value: Value): number {
  const own = known(value);
  if (typeof own !== "bigint" && typeof own !== "boolean") throw wrongType(own, "an integer");
  return Number(own);
}

/** Python's `str`. */
export function toText(value: Value): string {
  if (typeof value === "string") return value;
  if (value instanceof Undefined && value.reason === "unsafe") throw wrongType(value, "");
  if (value instanceof Undefined) return "";
  return value instanceof PyObject ? value.toText() : toRepr(value);
}

/** Python's `repr`. */
export function toRepr(value: Value): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "bigint") return integerText(value);
  if (typeof value === "number") return floatText(value);
  if (typeof value === "string") return quote(value);
  if (value instanceof Unknown) return holeText(value.cause);
  if (value instanceof Undefined) return "Undefined";
  if (value instanceof PyObject) return value.toRepr();
  if (value instanceof Dict)
    return `{${joinBounded(value.entries(), ([key, item]) => `${toRepr(key)}: ${toRepr(item)}`, ", ")}}`;
  const items = joinBounded(value, toRepr, ", ");
  return isTuple(value) ? `(${items}${value.length === 1 ? "," : ""})` : `[${items}]`;
}

/** Joins texts, and stops as soon as the result is too long. A list may hold one large value many times. */
export function joinBounded<T>(items: readonly T[], textOf: (item: T) => string, separator: string): string {
  let text = "";
  for (const [index, item] of items.entries()) {
    addWork(ITEM_WORK);
    checkSize((text += (index > 0 ? separator : "") + textOf(item)).length);
  }
  return text;
}

function integerText(value: bigint): string {
  const text = String(value);
  addWork(text.length);
  return text;
}

function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (value !== 0 && (Math.abs(value) >= 1e16 || Math.abs(value) < 1e-4))
    return value.toExponential().replace(/e([-+])(\d)$/, "e$10$2");
  return Number.isInteger(value) ? `${Object.is(value, -0) ? "-" : ""}${value}.0` : String(value);
}

function quote(text: string): string {
  addWork(text.length);
  const mark = text.includes("'") && !text.includes('"') ? '"' : "'";
  const escaped = text.replace(/[\\']|(?![ \uE000-\uE07F\uFDD0-\uFDD3])[\p{C}\p{Z}]/gu, (character) => {
    addWork(ITEM_WORK);
    if (character === "'") return mark === "'" ? "\\'" : character;
    if ("\\\n\r\t".includes(character)) return JSON.stringify(character).slice(1, -1);
    const code = (character.codePointAt(0) ?? 0).toString(16);
    const [letter, width] = code.length <= 2 ? ["x", 2] : code.length <= 4 ? ["u", 4] : ["U", 8];
    return `\\${letter}${code.padStart(width, "0")}`;
  });
  return mark + escaped + mark;
}

export function isHashable(key: Value): boolean {
  return Array.isArray(key) ? isTuple(key) : !(key instanceof Dict);
}

/** The same for two keys of a dict that are equal. */
export function keyOf(key: Value): string {
  addWork(4 * ITEM_WORK + (typeof key === "string" ? key.length : 0));
  if (typeof key === "string") return `'${key}`;
  if (key instanceof Unknown) return `?${key.isNegated} ${key.key}`;
  if (typeof key === "boolean" || typeof key === "number") return String(Number(key));
  if (!isHashable(key)) throw new JinjaError(`${withArticle(typeNameOf(key))} cannot be a key`);
  return toRepr(key);
}

export function isTruthy(value: Value): boolean {
  // Whatever its holes stand for, a string with other text in it is not empty.
  if (typeof value === "string" && /[^\uFDD0-\uFDD3\uE000-\uE07F]/.test(value)) return true;
  const own = known(value);
  if (own instanceof Undefined) return false;
  if (own instanceof Dict) return own.size > 0;
  if (own instanceof PyObject) return own.isTruthy();
  return Array.isArray(own) ? own.length > 0 : Boolean(own) || Number.isNaN(own);
}

/** Gives the items of an iterable one at a time, then `undefined`. As in Python, it sees what is appended meanwhile. */
export function iterateLazily(value: Value): () => Value | undefined {
  if (value instanceof PyIterator) return () => value.next();
  const items = Array.isArray(value) ? value : iterate(value);
  let index = 0;
  return () => items[index++];
}

/** The items of an iterable. For a list this is the list itself. */
export function iterate(value: Value): readonly Value[] {
  const own = known(value);
  if (own instanceof Dict) return own.entries().map(([key]) => key);
  if (own instanceof Undefined) return [];
  const items = own instanceof PyObject ? own.items?.() : typeof own === "string" ? [...own] : own;
  if (!Array.isArray(items)) throw wrongType(own, "something to iterate");
  addWork(ITEM_WORK * items.length);
  return items;
}

/** The value of data from YAML or JSON. A whole number becomes an int. */
export function fromData(data: unknown): Value {
  // Aliases in YAML can make a little text stand for a great deal of data.
  let count = 0;
  const convert = (own: unknown): Value => {
    checkSize((count += 10));
    if (typeof own === "number") return Number.isInteger(own) ? BigInt(own) : own;
    if (typeof own === "string" || typeof own === "boolean") return own;
    if (Array.isArray(own)) return own.map(convert);
    return isData(own) ? new Dict(Object.entries(own).map(([key, item]) => [key, convert(item)])) : null;
  };
  return convert(data);
}
