/**
 * A field's value as a message stores it, which the wire format and the text format share. It differs from the SQL value for an enum,
 * which is stored as its number, and for a date or time, which is stored as an integer in the field's annotated format.
 */
import { decodeUtf8 } from "../../base/bytes.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import { enumNumberOf, enumValueOf } from "../enums.ts";
import { fits } from "../numbers.ts";
import {
  dateOf,
  floorDiv,
  isCalendarDay,
  isTimeOfDay,
  joinDate,
  joinDatetime,
  joinTime,
  MAX_DATE,
  MAX_MICROS,
  MICROS_PER_SECOND,
  MIN_DATE,
  MIN_MICROS,
  splitDate,
  splitTime,
  timeOf,
} from "../time/calendar.ts";
import { innermostElementType, type IntegerKind, type Type } from "../type.ts";
import { asBigint, asNumber, asString, type Value } from "../value.ts";
import type { FieldDescriptor, FieldKind } from "./descriptor.ts";

/** The range of each kind of field that is stored as an integer. */
export const INTEGER_KINDS: Readonly<Partial<Record<FieldKind, IntegerKind>>> = {
  int32: "INT32",
  sint32: "INT32",
  sfixed32: "INT32",
  enum: "INT32",
  uint32: "UINT32",
  fixed32: "UINT32",
  int64: "INT64",
  sint64: "INT64",
  sfixed64: "INT64",
  uint64: "UINT64",
  fixed64: "UINT64",
};

/** The type of the field, or of its elements if it is repeated. */
export function itemTypeOf(field: FieldDescriptor): Type {
  return innermostElementType(field.type);
}

interface Format {
  readonly store: (value: Value) => bigint;
  /** Gives `undefined` for an integer that stands for no value. */
  readonly load: (stored: bigint) => Value | undefined;
}

const checkedTimestamp = (micros: bigint): bigint | undefined =>
  micros >= MIN_MICROS && micros <= MAX_MICROS ? micros : undefined;

const timestampIn = (unit: bigint): Format => ({
  store: (value) => floorDiv(asBigint(value), unit),
  load: (stored) => checkedTimestamp(stored * unit),
});

const bitsOf = (packed: bigint, start: number, count: number): number =>
  Number(BigInt.asUintN(count, packed >> BigInt(start)));

/** From the lowest bit: 20 for the microsecond, 6 for the second, 6 for the minute and 5 for the hour. */
function packTime(time: bigint): bigint {
  const { hour, minute, second, microsecond } = splitTime(time);
  return (BigInt((hour << 12) | (minute << 6) | second) << 20n) | BigInt(microsecond);
}

function unpackTime(packed: bigint): bigint | undefined {
  const parts = {
    hour: bitsOf(packed, 32, 5),
    minute: bitsOf(packed, 26, 6),
    second: bitsOf(packed, 20, 6),
    microsecond: bitsOf(packed, 0, 20),
  };
  return isTimeOfDay(parts) && parts.second < 60 && parts.microsecond < 1e6 ? joinTime(parts) : undefined;
}

function dateFrom(year: number, month: number, day: number): number | undefined {
  const parts = { year, month, day };
  return year >= 1 && year <= 9999 && isCalendarDay(parts) ? joinDate(parts) : undefined;
}

const FORMATS: Readonly<Record<string, Format>> = {
  DATE: {
    store: (value) => BigInt(asNumber(value)),
    load: (stored) => (stored >= MIN_DATE && stored <= MAX_DATE ? Number(stored) : undefined),
  },
  DATE_DECIMAL: {
    store(value) {
      const { year, month, day } = splitDate(asNumber(value));
      return BigInt(year * 10_000 + month * 100 + day);
    },
    load: (stored) =>
      dateFrom(Number(stored / 10_000n), Number((stored / 100n) % 100n), Number(stored % 100n)),
  },
  TIMESTAMP_SECONDS: timestampIn(MICROS_PER_SECOND),
  TIMESTAMP_MILLIS: timestampIn(1000n),
  TIMESTAMP_MICROS: { store: asBigint, load: (stored) => checkedTimestamp(BigInt.asIntN(64, stored)) },
  TIMESTAMP_NANOS: {
    store: (value) => asBigint(value) * 1000n,
    load: (stored) => (stored % 1000n === 0n ? stored / 1000n : undefined),
  },
  TIME_MICROS: {
    store: (value) => packTime(asBigint(value)),
    load: (stored) => (stored >> 37n === 0n ? unpackTime(stored) : undefined),
  },
  // Above the bits of the time: 5 for the day, 4 for the month, and the year.
  DATETIME_MICROS: {
    store(value) {
      const { year, month, day } = splitDate(dateOf(asBigint(value)));
      return (BigInt((year << 9) | (month << 5) | day) << 37n) | packTime(timeOf(asBigint(value)));
    },
    load(stored) {
      const date = dateFrom(Number(stored >> 46n), bitsOf(stored, 42, 4), bitsOf(stored, 37, 5));
      const time = unpackTime(stored);
      return date === undefined || time === undefined ? undefined : joinDatetime(date, time);
    },
  },
};

function formatOf({ format, name }: FieldDescriptor): Format | undefined {
  if (format === undefined) return undefined;
  const known = FORMATS[format];
  if (!known) throw unsupported(`the format ${format} of the field ${name}`);
  return known;
}

/** Whether the evaluator has values for the field. */
export function isRepresentable(field: FieldDescriptor): boolean {
  return itemTypeOf(field).kind !== "UNKNOWN" && (field.format === undefined || field.format in FORMATS);
}

/** Fails if the field is too narrow for the value. */
export function toStored(field: FieldDescriptor, value: Value): Value {
  const type = itemTypeOf(field);
  if (type.kind === "ENUM") return BigInt(enumNumberOf(type, asString(value)));
  if (field.kind === "float") return toFloat32(field, asNumber(value));
  const formatted = formatOf(field)?.store(value);
  const range = INTEGER_KINDS[field.kind];
  if (!range) return value;
  if (formatted !== undefined && range === "UINT64") return BigInt.asUintN(64, formatted);
  const stored = formatted ?? asBigint(value);
  return fits(stored, range) ? stored : throwOutOfRange(field, stored);
}

function toFloat32(field: FieldDescriptor, value: number): number {
  const rounded = Math.fround(value);
  return Number.isFinite(rounded) || !Number.isFinite(value) ? rounded : throwOutOfRange(field, value);
}

function throwOutOfRange({ kind, name }: FieldDescriptor, value: bigint | number): never {
  throw runtimeError(`${value} is out of range for the ${kind} field ${name}`);
}

/** Declines what has no SQL value: an engine carries that along, and fails only once the field is read. */
export function fromStored(field: FieldDescriptor, stored: Value): Value {
  const type = itemTypeOf(field);
  const format = formatOf(field);
  if (type.kind === "UNKNOWN") throw unsupported(`the field ${field.name}, whose type is unknown`);
  if (type.kind !== "ENUM" && !format) {
    // Spanner reads a uint64 as an INT64.
    if (type.kind !== "INT64" || fits(asBigint(stored), "INT64")) return stored;
  }
  const number = asBigint(stored);
  const value = type.kind === "ENUM" ? enumValueOf(type, Number(number)) : format?.load(number);
  if (value === undefined)
    throw unsupported(
      `a message whose field ${field.name} holds ${number}, which is not a valid ${type.kind}`,
    );
  return value;
}

/** What a string or bytes field with these bytes stores. Only proto2 lets a string be malformed, and SQL has no such value. */
export function decodeText(field: FieldDescriptor, bytes: string): string {
  const text = field.kind === "string" ? decodeUtf8(bytes) : bytes;
  if (text === undefined) throw unsupported(`a message whose field ${field.name} is not valid UTF-8`);
  return text;
}

/** Whether a field without presence leaves the value out. */
export function isZero(stored: Value): boolean {
  return stored === 0n || stored === "" || stored === false || Object.is(stored, 0);
}

/** What a scalar field stores if nothing else is said. */
export function storedZero({ kind }: Pick<FieldDescriptor, "kind">): Value {
  if (INTEGER_KINDS[kind]) return 0n;
  return kind === "bool" ? false : kind === "string" || kind === "bytes" ? "" : 0;
}
