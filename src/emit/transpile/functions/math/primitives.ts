import type { Type } from "../../../../types/type.ts";
import type { ConversionSite } from "../../casts/site.ts";
import type { Sql } from "../../tree.ts";
import type { Writer } from "../../writer.ts";
import type { CallSite } from "../translation.ts";

export type Operator = "+" | "-" | "*" | "/";

type Conversion = (site: ConversionSite) => Sql;

/** What the translations of arithmetic, math and numeric casts need from an engine. */
export interface NumberPrimitives {
  /** Whether dividing by zero is an error, rather than infinity or NULL. */
  readonly failsOnZeroDivisor: boolean;
  /** Whether a result beyond a double's range, too large or too small, is an error. */
  readonly checksFloatRange: boolean;
  /** Whether `/` of two integers divides them as doubles. */
  readonly dividesIntegersAsFloats: boolean;
  /** Whether `sqrt`, `exp`, `ln` and `power` of decimals keep all digits. */
  readonly hasDecimalFunctions: boolean;
  /** The type of an integer's 64 bits. */
  readonly bitsType: string;
  isFinite(float: Sql): Sql;
  /** Rounds a double to an integer, with halves away from zero. */
  roundHalfAway(float: Sql): Sql;
  /** ROUND or TRUNC of a double, with digits. GoogleSQL rounds its exact value, which for 2.675 is a little less than it reads. */
  roundFloat(site: CallSite, name: "round" | "trunc"): Sql;
  /** Whether a decimal's precision and scale are part of its type, which arithmetic keeps and rounding changes. */
  readonly hasFixedScale: boolean;
  /** Rounded to the type's scale. The caller must rule out a zero divisor. */
  decimalQuotient(a: Sql, b: Sql, type: Type, writer: Writer): Sql;
  /** Rounded to the type's scale. */
  decimalProduct(a: Sql, b: Sql, type: Type, writer: Writer): Sql;
  /** The quotient of exact numbers without its fraction, in a type that is wide enough for any. */
  wideQuotient(a: Sql, b: Sql, type: Type): Sql;
  /** The remainder of two INT64, also of the least and -1. */
  integerRemainder(a: Sql, b: Sql): Sql;
  /** The operator's result, or NULL if it overflows. `plain` is the form that may fail. */
  nullOnOverflow(site: CallSite, operator: Operator, plain: Sql): Sql;
  /** Casts an exact number to an exact type, rounding halves away from zero. */
  readonly narrow: Conversion;
  readonly integerFromText: Conversion;
  readonly decimalFromText: Conversion;
  readonly integerFromFloat: Conversion;
  readonly decimalFromFloat: Conversion;
  readonly decimalToText: Conversion;
  /** Prints 15 significant digits, or 17 if 15 would not round-trip. */
  readonly floatToText: Conversion;
}
