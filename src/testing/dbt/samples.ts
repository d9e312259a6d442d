// What the values in a fixture say of their column's type, where no schema gives it.

import type { Sample } from "../../analyze/inference/index.ts";
import { asText, isData } from "../../base/documents/data.ts";
import { type Records, valuesOf } from "./fixtures.ts";

/**
 * A way to take values that several types hold. `usual` takes them as they look. The others each differ in one thing: numbers are
 * NUMERIC, times are strings or DATETIMEs, or mappings are structs and not JSON.
 */
export type Reading = "usual" | "decimal" | "text" | "civil" | "struct";

export const READINGS: readonly Reading[] = ["usual", "decimal", "text", "civil", "struct"];

const FRACTION: Sample = ["FLOAT64", "NUMERIC", "BIGNUMERIC", "STRING"];
const INTEGER: Sample = ["INT64", ...FRACTION];
const BOOLEAN: Sample = ["BOOL", "STRING"];

const DATE = String.raw`\d{4}-\d\d?-\d\d?`;
const TIME = String.raw`\d\d?:\d\d?:\d\d?(\.\d+)?`;

/** The first match holds. */
const SPELLINGS: readonly (readonly [RegExp, Sample])[] = [
  [new RegExp(`^${DATE}$`), ["DATE", "TIMESTAMP", "DATETIME", "STRING"]],
  [new RegExp(`^${DATE}[ T]${TIME}$`), ["TIMESTAMP", "DATETIME", "STRING"]],
  [new RegExp(`^${DATE}[ T]${TIME} ?(Z|UTC|[-+][\\d:]+|\\w+/\\w+)$`), ["TIMESTAMP", "STRING"]],
  [new RegExp(`^${TIME}$`), ["TIME", "STRING"]],
  [/^st_\w+\(.*\)$/is, ["GEOGRAPHY", "STRING"]],
  [/^\s*[[{]/, ["STRING", "JSON"]],
];

/** For a column of lists, that of their items. */
export function sampleOf(records: Records, key: string, reading: Reading): Sample | undefined {
  const samples = valuesOf(records, key)
    .flat()
    .flatMap((value) => (value === null ? [] : [sampleOfValue(value, records.isCsv, reading)]));
  const sample = samples[0]?.filter((kind) => samples.every((other) => other.includes(kind)));
  if (!sample) return undefined;
  if (reading === "decimal" && sample[0] !== "STRING") return withFirst("NUMERIC", sample);
  if (!/DATE|TIME/.test(sample[0] ?? "")) return sample;
  return reading === "text"
    ? withFirst("STRING", sample)
    : reading === "civil"
      ? withFirst("DATETIME", sample)
      : sample;
}

function sampleOfValue(value: unknown, isCsv: boolean, reading: Reading): Sample {
  if (typeof value === "boolean") return BOOLEAN;
  if (typeof value === "bigint") return sampleOfInteger(value);
  if (typeof value === "number") return Number.isInteger(value) ? [...FRACTION, "INT64"] : FRACTION;
  if (isData(value)) return [reading === "struct" ? "STRUCT" : "JSON"];
  const text = asText(value);
  const spelled = /^-?\d+$/.test(text)
    ? sampleOfInteger(BigInt(text))
    : /^-?(\d+\.\d*|\.?\d+)(e[-+]?\d+)?$/i.test(text)
      ? FRACTION
      : /^(true|false)$/i.test(text)
        ? BOOLEAN
        : undefined;
  // In YAML a number has quotes for a reason, and in CSV a leading zero.
  if (spelled) return isCsv && !/^0\d/.test(text) ? spelled : withFirst("STRING", spelled);
  return SPELLINGS.find(([pattern]) => pattern.test(text))?.[1] ?? ["STRING", "BYTES"];
}

function sampleOfInteger(value: bigint): Sample {
  return BigInt.asIntN(64, value) === value ? INTEGER : ["NUMERIC", "BIGNUMERIC", "STRING", "FLOAT64"];
}

export function withFirst(kind: Sample[number], sample: Sample): Sample {
  return sample.includes(kind) ? [kind, ...sample.filter((other) => other !== kind)] : sample;
}
