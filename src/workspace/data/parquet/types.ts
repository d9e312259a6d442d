// The types of a Parquet file's columns, as BigQuery loads them with list inference. hyparquet's own conversions round decimals and
// timestamps, so values come here in their physical form.

import type { SchemaElement, SchemaTree } from "hyparquet";
import { decodeUtf8, fromByteArray } from "../../../base/bytes.ts";
import { listOf, member } from "../../../base/documents/data.ts";
import { runtimeError } from "../../../syntax/sql-error.ts";
import { parseJson } from "../../../types/json/parse.ts";
import { checkRange, EXACT, rescale } from "../../../types/numbers.ts";
import { encodeBytes } from "../../../types/radix.ts";
import { checkDate, checkTimestamp, MICROS_PER_DAY } from "../../../types/time/calendar.ts";
import { makeInterval } from "../../../types/time/interval.ts";
import {
  arrayOf,
  BIGNUMERIC,
  BOOL,
  BYTES,
  DATE,
  FLOAT64,
  INT64,
  INTERVAL,
  JSON_TYPE,
  NUMERIC,
  STRING,
  structOf,
  TIME,
  TIMESTAMP,
  type Type,
} from "../../../types/type.ts";
import { Json, type Value } from "../../../types/value.ts";

/** `decode` gets a value that is not NULL. It throws a runtime error if the type cannot hold it. */
export interface Decoder {
  readonly type: Type;
  readonly decode: (raw: unknown) => Value;
}

export function decodeNullable({ decode }: Decoder, raw: unknown): Value {
  return raw === null || raw === undefined ? null : decode(raw);
}

/** A map becomes an array of its keys and values. Throws a runtime error for a type that has no counterpart. */
export function decoderOf(node: SchemaTree): Decoder {
  const one = singleDecoder(node);
  return node.element.repetition_type === "REPEATED" ? listDecoder(one) : one;
}

function listDecoder(item: Decoder): Decoder {
  return { type: arrayOf(item.type), decode: (raw) => listOf(raw).map((own) => decodeNullable(item, own)) };
}

function memberDecoder({ element: { name } }: SchemaTree, decoder: Decoder): Decoder {
  return { type: decoder.type, decode: (raw) => decodeNullable(decoder, member(raw, name)) };
}

function singleDecoder({ element, children }: SchemaTree): Decoder {
  const [first, second] = children;
  if (!first) return leafDecoder(element);
  const annotation = annotationOf(element);
  if (annotation === "VARIANT") throw runtimeError("the Parquet type VARIANT is not read");
  if (!second && first.element.repetition_type === "REPEATED" && /^(LIST|MAP)/.test(annotation)) {
    const [only, another] = first.children;
    // Older writers repeat the element itself, and mark that by these names.
    const isWrapper =
      annotation === "LIST" && !another && !["array", `${element.name}_tuple`].includes(first.element.name);
    return memberDecoder(
      first,
      listDecoder(only && isWrapper ? memberDecoder(only, decoderOf(only)) : singleDecoder(first)),
    );
  }
  const fields = children.map((child) => ({
    name: child.element.name,
    ...memberDecoder(child, decoderOf(child)),
  }));
  return {
    type: structOf(fields.map(({ name, type }) => ({ name, type }))),
    decode: (raw) => fields.map(({ decode }) => decode(raw)),
  };
}

function annotationOf({ logical_type: logical, converted_type: converted }: SchemaElement): string {
  return logical?.type ?? converted ?? "";
}

function damaged(): never {
  throw runtimeError("the value does not have the column's type");
}

const byteArrayOf = (raw: unknown): Uint8Array => (raw instanceof Uint8Array ? raw : damaged());
const bytesOf = (raw: unknown): string => fromByteArray(byteArrayOf(raw));

function textOf(raw: unknown): string {
  const text = decodeUtf8(bytesOf(raw));
  if (text === undefined) throw runtimeError("it is not valid UTF-8");
  return text;
}

/** From an INT32, an INT64, or two's complement bytes with the most significant first. */
function integerOf(raw: unknown): bigint {
  if (typeof raw === "bigint" || (typeof raw === "number" && Number.isInteger(raw))) return BigInt(raw);
  const bytes = byteArrayOf(raw);
  return BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
}

function microsOf(count: bigint, unit: string): bigint {
  if (unit.endsWith("MILLIS")) return count * 1000n;
  if (unit.endsWith("MICROS")) return count;
  if (count % 1000n !== 0n) throw runtimeError("it has nanoseconds, and times here have microseconds");
  return count / 1000n;
}

const JULIAN_DAY_OF_1970 = 2_440_588n;

function leafDecoder(element: SchemaElement): Decoder {
  const { logical_type: logical, type: physical = "" } = element;
  const annotation = annotationOf(element);
  const unit = logical && "unit" in logical ? logical.unit : annotation;
  const bits = physical === "INT32" ? 32 : 64;
  if (annotation.startsWith("UINT") || (logical?.type === "INTEGER" && !logical.isSigned))
    return { type: INT64, decode: (raw) => checkRange(BigInt.asUintN(bits, integerOf(raw)), "INT64") };
  switch (annotation.replace(/_(MILLIS|MICROS|\d+)$/, "") || `plain ${physical}`) {
    case "plain BOOLEAN":
      return { type: BOOL, decode: Boolean };
    case "plain INT32":
    case "plain INT64":
    case "INT":
    case "INTEGER":
    case "NULL":
      return { type: INT64, decode: integerOf };
    case "plain FLOAT":
    case "plain DOUBLE":
      return { type: FLOAT64, decode: Number };
    case "plain BYTE_ARRAY":
    case "plain FIXED_LEN_BYTE_ARRAY":
    case "BSON":
      return { type: BYTES, decode: bytesOf };
    case "plain INT96":
      return {
        type: TIMESTAMP,
        decode(raw) {
          const [day, nanos] = [
            (integerOf(raw) >> 64n) - JULIAN_DAY_OF_1970,
            BigInt.asUintN(64, integerOf(raw)),
          ];
          return checkTimestamp(day * MICROS_PER_DAY + microsOf(nanos, "NANOS"));
        },
      };
    case "UTF8":
    case "STRING":
    case "ENUM":
      return { type: STRING, decode: textOf };
    case "UUID":
      return {
        type: STRING,
        decode: (raw) => encodeBytes(bytesOf(raw), 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
      };
    case "JSON":
      return { type: JSON_TYPE, decode: (raw) => new Json(parseJson(textOf(raw), "round")) };
    case "DATE":
      return { type: DATE, decode: (raw) => checkDate(Number(integerOf(raw))) };
    case "TIME":
      return {
        type: TIME,
        decode(raw) {
          const time = microsOf(integerOf(raw), unit);
          if (time < 0n || time >= MICROS_PER_DAY) throw runtimeError("it is not a time of day");
          return time;
        },
      };
    case "TIMESTAMP":
      return { type: TIMESTAMP, decode: (raw) => checkTimestamp(microsOf(integerOf(raw), unit)) };
    case "INTERVAL":
      return { type: INTERVAL, decode: decodeInterval };
    case "DECIMAL":
      return decimalDecoder(logical?.type === "DECIMAL" ? logical : element);
    default:
      throw runtimeError(`the Parquet type ${annotation || physical} is not read`);
  }
}

/** Months, days and milliseconds. */
function decodeInterval(raw: unknown): Value {
  const bytes = byteArrayOf(raw);
  if (bytes.length !== 12) damaged();
  const part = (offset: number): bigint =>
    BigInt(new DataView(bytes.buffer, bytes.byteOffset).getUint32(offset, true));
  return makeInterval(part(0), part(4), part(8) * 1_000_000n);
}

function decimalDecoder({ precision = 0, scale = 0 }: Pick<SchemaElement, "precision" | "scale">): Decoder {
  const kind = scale <= 9 && precision - scale <= 29 ? "NUMERIC" : "BIGNUMERIC";
  if (scale < 0 || scale > EXACT[kind].scale)
    throw runtimeError(`no type holds a DECIMAL with ${scale} places`);
  return {
    type: kind === "NUMERIC" ? NUMERIC : BIGNUMERIC,
    decode: (raw) => checkRange(rescale(integerOf(raw), scale, EXACT[kind].scale), kind),
  };
}
