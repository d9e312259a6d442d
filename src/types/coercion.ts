/**
 * Which conversions are allowed: implicit coercions with their costs, common supertypes, and explicit casts. The
 * answers depend on an expression's form as well as its type, since literals and parameters coerce more freely than
 * other values. This file only decides; `casts/` converts the values.
 */
import { adoptCollations } from "./collated-types.ts";
import { fits } from "./numbers.ts";
import { entryStruct, isMapEntry } from "./protos/message.ts";
import {
  arrayOf,
  BIGNUMERIC,
  compatible,
  containsType,
  containsUnknown,
  DATETIME,
  equivalent,
  FLOAT64,
  INT64,
  isFloat,
  isInteger,
  isNumber,
  NUMERIC,
  structOf,
  type StructType,
  type Type,
  UINT64,
  UNKNOWN,
} from "./type.ts";
import { mergeUnknown } from "./unknown.ts";
import type { Value } from "./value.ts";

/**
 * An expression as coercion sees it. Literals and parameters convert more freely than other values,
 * and a bare NULL or [] has no type of its own yet.
 */
export interface Operand {
  readonly type: Type;
  readonly form: "value" | "literal" | "parameter" | "null" | "emptyArray";
  /** For a struct constructor, whose fields each keep their own form. */
  readonly fields?: readonly Operand[];
  readonly value?: Value;
}

export function valueOperand(type: Type): Operand {
  return { type, form: "value" };
}

type Kind = Type["kind"];

/** The types that any value of a kind coerces to, the most specific first. */
const SUPERTYPES: Partial<Record<Kind, readonly Type[]>> = {
  INT32: [INT64, NUMERIC, BIGNUMERIC, FLOAT64],
  UINT32: [UINT64, INT64, NUMERIC, BIGNUMERIC, FLOAT64],
  INT64: [NUMERIC, BIGNUMERIC, FLOAT64],
  UINT64: [NUMERIC, BIGNUMERIC, FLOAT64],
  NUMERIC: [BIGNUMERIC, FLOAT64],
  BIGNUMERIC: [FLOAT64],
  FLOAT32: [FLOAT64],
  DATE: [DATETIME],
};

const STRING_CONSTANT_TARGETS: readonly Kind[] = ["DATE", "TIME", "DATETIME", "TIMESTAMP", "UUID", "ENUM"];

/** The distance of a coercion is the difference between the ranks of its two kinds. */
const RANKS: Partial<Record<Kind, number>> = {
  ENUM: 1,
  TIMESTAMP: 2,
  DATE: 7,
  TIME: 8,
  DATETIME: 9,
  BOOL: 10,
  UINT32: 13,
  INT32: 14,
  UINT64: 16,
  INT64: 17,
  NUMERIC: 18,
  BIGNUMERIC: 19,
  FLOAT64: 20,
  FLOAT32: 21,
  STRING: 23,
  BYTES: 24,
};

// Converting a value is worse than any distance, and any distance is worse than converting literals.
const VALUE_COERCION_COST = 1e9;
const VALUE_DISTANCE_COST = 1e6;
const LITERAL_COERCION_COST = 1e3;

/** The cost of the implicit conversion, for choosing among signatures; `undefined` if there is none. */
export function coercionCost(operand: Operand, to: Type): number | undefined {
  const { type: from, form } = operand;
  if (form === "null") return to.kind === "INT64" ? 0 : LITERAL_COERCION_COST;
  if (form === "emptyArray" && to.kind === "ARRAY")
    return to.element.kind === "INT64" ? 0 : LITERAL_COERCION_COST;
  if (compatible(from, to)) return 0;
  if (from.kind === "STRUCT" && to.kind === "STRUCT") return structCost(operand, from, to);
  if (from.kind === "STRUCT" && isMapEntry(to)) return structCost(operand, from, entryStruct(to));
  if (from.kind === "ARRAY" && to.kind === "ARRAY") {
    const isFixed = form === "value" && !isMapEntry(to.element);
    return isFixed ? undefined : coercionCost({ type: from.element, form }, to.element);
  }
  if (!convertsImplicitly(from.kind, to.kind, form)) return undefined;
  if (
    typeof operand.value === "bigint" &&
    isInteger(from.kind) &&
    isInteger(to.kind) &&
    !fits(operand.value, to.kind)
  )
    return undefined;
  const distance = Math.abs((RANKS[from.kind] ?? 0) - (RANKS[to.kind] ?? 0));
  return form === "literal"
    ? LITERAL_COERCION_COST + distance
    : VALUE_COERCION_COST + distance * VALUE_DISTANCE_COST;
}

export function coerces(operand: Operand, to: Type): boolean {
  return coercionCost(operand, to) !== undefined;
}

function convertsImplicitly(from: Kind, to: Kind, form: Operand["form"]): boolean {
  if (SUPERTYPES[from]?.some((type) => type.kind === to)) return true;
  if (form === "value") return false;
  if (to === "PROTO") return from === "STRING" || from === "BYTES";
  if (from === "STRING")
    return (to === "BYTES" && form === "literal") || STRING_CONSTANT_TARGETS.includes(to);
  if (to === "ENUM") return form === "literal" ? isInteger(from) : from === "INT32" || from === "INT64";
  return form === "literal" && isNumber(to) && (isInteger(from) || (from === "FLOAT64" && !isInteger(to)));
}

function fieldOperands({ fields, form }: Operand, type: StructType): readonly Operand[] {
  return fields ?? type.fields.map((field) => ({ type: field.type, form }));
}

function structCost(operand: Operand, from: StructType, to: StructType): number | undefined {
  if (from.fields.length !== to.fields.length) return undefined;
  let total = 0;
  for (const [index, field] of fieldOperands(operand, from).entries()) {
    const cost = coercionCost(field, to.fields[index]?.type ?? UNKNOWN);
    if (cost === undefined) return undefined;
    total += cost;
  }
  return total;
}

/** The most specific type that all the operands convert to, if there is one. */
export function commonSupertype(operands: readonly Operand[]): Type | undefined {
  const typed = operands.filter(({ form }) => form !== "null" && form !== "emptyArray");
  const known = typed.filter(({ type }) => type.kind !== "UNKNOWN");
  const hasEmptyArray = operands.some(({ form }) => form === "emptyArray");
  if (typed.length === 0) return hasEmptyArray ? arrayOf(INT64) : INT64;
  if (known.length === 0) return UNKNOWN;
  const type = supertypeOfKnown(known);
  if (!type || (hasEmptyArray && type.kind !== "ARRAY")) return undefined;
  if (known.length < typed.length && !isFinalSupertype(type, known)) return UNKNOWN;
  return known.reduce((merged, operand) => adoptCollations(merged, operand.type), type);
}

/** Whether no further operand could make the supertype another one. */
function isFinalSupertype(type: Type, operands: readonly Operand[]): boolean {
  if (type.kind === "STRING") return operands.some(({ form }) => form === "value");
  return ["BOOL", "BYTES", "TIME", "DATETIME", "TIMESTAMP", "INTERVAL", "JSON", "GEOGRAPHY"].includes(
    type.kind,
  );
}

function supertypeOfKnown(operands: readonly Operand[]): Type | undefined {
  // The first operand that is not a literal gives the names of fields.
  const dominant = (operands.find(({ form }) => form === "value") ?? operands[0])?.type ?? UNKNOWN;
  if (dominant.kind === "STRUCT") return structSupertype(operands, dominant);
  if (operands.every(({ type }) => equivalent(type, dominant))) return dominant;
  if (dominant.kind === "ARRAY") {
    const elements = operands.flatMap(({ type, form }) =>
      type.kind === "ARRAY" ? [{ type: type.element, form }] : [],
    );
    const element = elements.length === operands.length ? commonSupertype(elements) : undefined;
    return element && operands.every((operand) => coerces(operand, arrayOf(element)))
      ? arrayOf(element)
      : undefined;
  }
  if (operands.some(({ type }) => containsUnknown(type)))
    return operands.every(({ type }) => compatible(type, dominant)) ? dominant : undefined;
  const excluding = (...forms: Operand["form"][]): Operand[] =>
    operands.filter(({ form }) => !forms.includes(form));
  for (const deciding of [excluding("literal"), excluding("literal", "parameter"), operands]) {
    const type = scalarSupertype(deciding, operands);
    if (type) return type;
  }
  return undefined;
}

function scalarSupertype(deciding: readonly Operand[], all: readonly Operand[]): Type | undefined {
  // Among literals alone, strings become bytes and integers unsigned, never the other way round.
  const required =
    deciding === all ? all.find(({ type }) => type.kind === "BYTES" || type.kind === "UINT64") : undefined;
  if (required && all.every((operand) => coerces(operand, required.type))) return required.type;
  const first = deciding[0]?.type;
  if (!first) return undefined;
  const hasKind = (test: (kind: Kind) => boolean): boolean => all.some(({ type }) => test(type.kind));
  // Integers alone never widen to a fractional type, so INT64 and UINT64 have no supertype.
  const isEligible = ({ kind }: Type): boolean =>
    kind === "FLOAT64"
      ? hasKind(isFloat)
      : !isNumber(kind) || isInteger(kind) || hasKind((other) => other === kind);
  return [first, ...(SUPERTYPES[first.kind] ?? [])].find(
    (candidate) =>
      isEligible(candidate) &&
      deciding.every(({ type }) => coerces(valueOperand(type), candidate)) &&
      all.every((operand) => coerces(operand, candidate)),
  );
}

function structSupertype(operands: readonly Operand[], dominant: StructType): Type | undefined {
  const rows: (readonly Operand[])[] = [];
  for (const operand of operands) {
    if (operand.type.kind !== "STRUCT" || operand.type.fields.length !== dominant.fields.length)
      return undefined;
    rows.push(fieldOperands(operand, operand.type));
  }
  const named = operands[0]?.type.kind === "STRUCT" ? operands[0].type : dominant;
  const fields = [];
  for (const [index, { name }] of named.fields.entries()) {
    const own = rows.flatMap((row) => row[index] ?? []);
    const type = commonSupertype(own);
    if (!type) return undefined;
    fields.push({
      name,
      type: type.kind === "UNKNOWN" ? mergeUnknown(own.map((field) => field.type)) : type,
    });
  }
  return structOf(fields);
}

const EXPLICIT_CASTS: Partial<Record<Kind, readonly Kind[]>> = {
  STRING: [
    "BOOL",
    "BYTES",
    "DATE",
    "TIME",
    "DATETIME",
    "TIMESTAMP",
    "INTERVAL",
    "RANGE",
    "UUID",
    "ENUM",
    "PROTO",
  ],
  BYTES: ["STRING", "UUID", "TOKENLIST", "PROTO"],
  DATE: ["STRING", "DATETIME", "TIMESTAMP"],
  DATETIME: ["STRING", "DATE", "TIME", "TIMESTAMP"],
  TIMESTAMP: ["STRING", "DATE", "TIME", "DATETIME"],
  UUID: ["STRING", "BYTES"],
  TOKENLIST: ["BYTES"],
  BOOL: ["STRING"],
  TIME: ["STRING"],
  INTERVAL: ["STRING"],
  RANGE: ["STRING"],
  ENUM: ["STRING"],
  PROTO: ["STRING", "BYTES"],
};

/** Whether CAST accepts the pair. It may still fail on a value. */
export function castable(operand: Operand, to: Type): boolean {
  if (coerces(operand, to)) return true;
  const { type: from } = operand;
  if (from.kind === "ARRAY" && to.kind === "ARRAY") return castable(valueOperand(from.element), to.element);
  if (from.kind === "MAP" && to.kind === "MAP")
    return castable(valueOperand(from.key), to.key) && castable(valueOperand(from.value), to.value);
  if (from.kind === "STRUCT" && to.kind === "STRUCT") {
    const fields = fieldOperands(operand, from);
    return (
      fields.length === to.fields.length &&
      fields.every((field, index) => castable(field, to.fields[index]?.type ?? UNKNOWN))
    );
  }
  if (from.kind === "STRUCT" && isMapEntry(to)) return castable(operand, entryStruct(to));
  if (to.kind === "JSON")
    return !containsType(from, ({ kind }) => ["GEOGRAPHY", "MAP", "TOKENLIST"].includes(kind));
  if (isNumber(from.kind))
    return (
      isNumber(to.kind) ||
      to.kind === "STRING" ||
      (isInteger(from.kind) && ["BOOL", "ENUM"].includes(to.kind))
    );
  if (isNumber(to.kind))
    return from.kind === "STRING" || (isInteger(to.kind) && ["BOOL", "ENUM"].includes(from.kind));
  return EXPLICIT_CASTS[from.kind]?.includes(to.kind) ?? false;
}
