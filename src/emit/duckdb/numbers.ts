/**
 * Arithmetic on DuckDB. A NUMERIC is a 128-bit integer there, and dividing one takes microseconds, also to change
 * its scale. So products and quotients take a fast path wherever that is sure to give the same digits.
 */

import { abs, EXACT } from "../../types/numbers.ts";
import type { Type } from "../../types/type.ts";
import { DECIMAL_TEXT, isNumberText } from "../transpile/casts/numbers.ts";
import { castOrTryCast, castText, type ConversionSite } from "../transpile/casts/site.ts";
import { isNaNSql } from "../transpile/comparisons.ts";
import { decline, quotedString } from "../transpile/engine.ts";
import { failUnlessFinite } from "../transpile/functions/math/numbers.ts";
import type { NumberPrimitives, Operator } from "../transpile/functions/math/primitives.ts";
import type { CallSite } from "../transpile/functions/translation.ts";
import { writeLiteral } from "../transpile/literals.ts";
import { allOf, caseWhen, cast, infix } from "../transpile/sql.ts";
import { SQL, type Sql } from "../transpile/tree.ts";
import type { Writer } from "../transpile/writer.ts";

const NUMERIC = "DECIMAL(38, 9)";

/** With enough digits to round the double as its exact value would be. */
const exactDigits = (float: Sql): Sql => SQL`printf('%.40f', ${float})`;

/** A NUMERIC as an integer count of its smallest unit. */
const unscaled = (decimal: Sql): Sql =>
  cast(SQL`replace(${cast(cast(decimal, NUMERIC), "VARCHAR")}, '.', '')`, "HUGEINT");

/**
 * `/` divides decimals as doubles, with a relative error below 2e-15. If both ends of that range round to the same
 * nine decimals, so does the true quotient.
 */
function decimalQuotient(a: Sql, b: Sql): Sql {
  const estimate = infix("/", a, b);
  const isInDoubt = SQL`round(${estimate} * 999999999.999998e0) <> round(${estimate} * 1000000000.000002e0)`;
  // Dividing the unscaled values gives the integer part, and the remainder gives ten exact decimals to round from.
  const [dividend, divisor] = [unscaled(a), unscaled(b)];
  const fraction = SQL`${cast(SQL`${dividend} % ${divisor} * 10000000000 // ${divisor}`, "DECIMAL(38, 0)")} * 0.0000000001`;
  const exact = infix("+", cast(SQL`${dividend} // ${divisor}`, NUMERIC), cast(fraction, NUMERIC));
  return caseWhen([[isInDoubt, exact]], cast(estimate, NUMERIC));
}

/** Factors that fit 64 bits and have nine decimals between them need no rounding. */
function decimalProduct(a: Sql, b: Sql, type: Type, writer: Writer): Sql {
  const shortened = (factor: Sql, scale: number): Sql =>
    SQL`TRY_CAST(TRY_CAST(${factor} AS DECIMAL(18, 9)) AS DECIMAL(18, ${scale}))`;
  const [left, right] = [shortened(a, 4), shortened(b, 5)];
  return caseWhen(
    [[allOf(infix("=", left, a), infix("=", right, b)), infix("*", cast(left, "DECIMAL(38, 4)"), right)]],
    cast(infix("*", a, b), writer.type(type)),
  );
}

/** Very near NUMERIC's limit, a product or quotient may still fail. */
function nullOnOverflow(site: CallSite, operator: Operator, plain: Sql): Sql {
  const {
    args: [a = "", b = ""],
    call: { type },
    writer,
  } = site;
  if (type.kind === "FLOAT64") return failUnlessFinite(plain, { ...site, fail: () => "NULL" });
  if (type.kind === "INT64") return SQL`TRY_CAST(${infix(operator, cast(a, "HUGEINT"), b)} AS BIGINT)`;
  const overflows =
    operator === "*" || operator === "/"
      ? SQL`abs(${infix(operator, cast(a, "DOUBLE"), cast(b, "DOUBLE"))}) > 1.000000000001e29`
      : allOf(
          infix(operator === "+" ? "=" : "<>", SQL`sign(${a})`, SQL`sign(${b})`),
          SQL`abs(${a}) > ${writeLiteral(EXACT.NUMERIC.max, type, writer)} - abs(${b})`,
        );
  return caseWhen([[overflows, "NULL"]], plain);
}

/** DuckDB's own `round` would multiply first. */
function roundFloat({ args: [x = ""], literal }: CallSite, name: "round" | "trunc"): Sql {
  const digits = literal(1);
  if (typeof digits !== "bigint" || abs(digits) > 15n)
    return decline("a number of digits other than a literal from -15 to 15");
  if (digits < 0n) return SQL`${name}(${infix("/", x, `1e${-digits}`)}) * ${`1e${-digits}`}`;
  if (name === "trunc")
    return cast(
      SQL`regexp_replace(${exactDigits(x)}, ${quotedString(`[0-9]{${40n - digits}}$`)}, '')`,
      "DOUBLE",
    );
  // Only a product that is near a half, or has no fraction left, can have been rounded the wrong way.
  const scaled = SQL`abs(${x}) * ${`1e${digits}`}`;
  const isClear = allOf(SQL`${scaled} < 1e12`, SQL`abs(${scaled} - floor(${scaled}) - 0.5) > 0.001`);
  // printf is exact, but takes a true half to the even side.
  const isHalf = SQL`abs(${x}) * ${2n ** (digits + 1n)} % 2 = 1`;
  return caseWhen(
    [[infix("OR", isClear, isHalf), SQL`round(${x}, ${digits})`]],
    cast(SQL`printf(${quotedString(`%.${digits}f`)}, ${x})`, "DOUBLE"),
  );
}

/** DuckDB reads no sign before a hexadecimal number. */
function integerFromText(site: ConversionSite): Sql {
  const { sql } = site;
  const magnitude = cast(SQL`TRY_CAST(regexp_extract(${sql}, '0[xX]\\w+') AS UBIGINT)`, "HUGEINT");
  const sign = caseWhen([[SQL`contains(${sql}, '-')`, "-1"]], "1");
  return caseWhen(
    [
      [
        isNumberText(site, "0x[0-9a-f]+"),
        castOrTryCast(site, SQL`coalesce(${magnitude}, ${2n ** 64n}) * ${sign}`),
      ],
    ],
    castText(site, isNumberText(site, "[0-9]+")),
  );
}

function floatToText({ sql }: ConversionSite): Sql {
  const short = SQL`printf('%.15g', ${sql})`;
  return caseWhen(
    [
      [infix("=", sql, "0"), "'0'"],
      [isNaNSql(sql), "'nan'"],
      [infix("=", cast(short, "DOUBLE"), sql), short],
    ],
    SQL`printf('%.17g', ${sql})`,
  );
}

export const NUMBERS: NumberPrimitives = {
  failsOnZeroDivisor: false,
  checksFloatRange: false,
  dividesIntegersAsFloats: true,
  hasDecimalFunctions: false,
  hasFixedScale: true,
  bitsType: "BIT",
  isFinite: (float) => SQL`isfinite(${float})`,
  roundHalfAway: (float) => SQL`round(${float})`,
  roundFloat,
  decimalQuotient,
  decimalProduct,
  wideQuotient: (a, b, type) =>
    type.kind === "INT64" ? infix("//", cast(a, "HUGEINT"), b) : infix("//", unscaled(a), unscaled(b)),
  integerRemainder: (a, b) => cast(infix("%", cast(a, "HUGEINT"), b), "BIGINT"),
  nullOnOverflow,
  narrow: (site) => castOrTryCast(site, site.sql),
  integerFromText,
  // DuckDB rounds 5e-11 by its first digit, however far down that is.
  decimalFromText: (site) =>
    castText(
      site,
      isNumberText(site, DECIMAL_TEXT),
      caseWhen([[SQL`abs(TRY_CAST(${site.sql} AS DOUBLE)) < 1e-10`, "'0'"]], site.sql),
    ),
  integerFromFloat: (site) => castOrTryCast(site, SQL`round(${site.sql})`),
  decimalFromFloat: (site) => castOrTryCast(site, exactDigits(site.sql)),
  decimalToText: ({ sql }) => SQL`rtrim(rtrim(${cast(cast(sql, NUMERIC), "VARCHAR")}, '0'), '.')`,
  floatToText,
};
