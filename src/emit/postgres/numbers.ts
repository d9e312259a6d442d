/** Arithmetic on PostgreSQL, whose NUMERIC has no limit of its own and keeps as many digits as the operands have. */

import { EXACT, type ExactKind, formatDecimal, isExact } from "../../types/numbers.ts";
import { DECIMAL_TEXT, isNumberText } from "../transpile/casts/numbers.ts";
import { castText, type ConversionSite, ifValid } from "../transpile/casts/site.ts";
import { quotedString } from "../transpile/engine.ts";
import type { NumberPrimitives, Operator } from "../transpile/functions/math/primitives.ts";
import { asInteger, type CallSite, unlessNull } from "../transpile/functions/translation.ts";
import { allOf, caseWhen, cast, infix, parenthesize } from "../transpile/sql.ts";
import { PRECEDENCE, SQL, type Sql } from "../transpile/tree.ts";

/** To PostgreSQL, NaN exceeds infinity. */
const isFinite = (float: Sql): Sql => SQL`abs(${float}) < 'Infinity'`;

/** PostgreSQL's `round` takes halves to even. */
const roundHalfAway = (float: Sql): Sql =>
  SQL`trunc(${infix("+", float, SQL`sign(${float}) * 0.49999999999999994`)})`;

/** With enough digits to round the double as its exact value would be. A cast loses some. */
const exactDigits = (float: Sql): Sql => SQL`to_char(${float}, '9.' || repeat('9', 99) || 'EEEE')`;

const withSpareDigits = (decimal: Sql): Sql => SQL`round(${decimal}, 80)`;

function isInRange(rounded: Sql, kind: ExactKind): Sql {
  const { min, max, scale } = EXACT[kind];
  return kind === "NUMERIC"
    ? SQL`abs(${rounded}) < 1e29`
    : SQL`${parenthesize(rounded, PRECEDENCE.sum)} BETWEEN ${formatDecimal(min, scale)} AND ${formatDecimal(max, scale)}`;
}

function narrow(site: ConversionSite): Sql {
  const { sql, to, isSafe, writer } = site;
  // The engine's type for a BIGNUMERIC has a wider range.
  if (!isExact(to.kind) || (!isSafe && to.kind !== "BIGNUMERIC")) return cast(sql, writer.type(to));
  return cast(
    ifValid(site, isInRange(SQL`round(${sql}, ${EXACT[to.kind].scale})`, to.kind), sql),
    writer.type(to),
  );
}

/** Very near a double's limit, the operator may still fail. */
function nullOnOverflow(
  { args: [a = "", b = ""], call: { type }, writer }: CallSite,
  operator: Operator,
  plain: Sql,
): Sql {
  if (type.kind === "FLOAT64") {
    const size = SQL`abs(${infix(operator, cast(a, "NUMERIC"), cast(b, "NUMERIC"))})`;
    return caseWhen([[SQL`${size} BETWEEN 1.7976931348624e308 AND 1e999`, "NULL"]], plain);
  }
  const wide = type.kind === "INT64" ? cast(a, "NUMERIC") : operator === "/" ? withSpareDigits(a) : a;
  return narrow({ sql: infix(operator, wide, b), to: type, isSafe: true, writer });
}

function roundFloat({ args: [x = "", digits = ""], nullTests }: CallSite, name: "round" | "trunc"): Sql {
  const exact = cast(SQL`${name}(${cast(exactDigits(x), "NUMERIC")}, ${asInteger(digits)})`, "FLOAT8");
  return unlessNull(nullTests(1), caseWhen([[isFinite(x), exact]], x));
}

function decimalFromText(site: ConversionSite): Sql {
  const sql = castText(site, isNumberText(site, DECIMAL_TEXT));
  return site.to.kind === "BIGNUMERIC" ? narrow({ ...site, sql }) : sql;
}

function integerFromFloat(site: ConversionSite): Sql {
  const { sql, isSafe } = site;
  const fits = allOf(infix(">=", sql, String(-(2n ** 63n))), infix("<", sql, String(2n ** 63n)));
  return cast(isSafe ? ifValid(site, fits, roundHalfAway(sql)) : roundHalfAway(sql), "BIGINT");
}

function decimalFromFloat(site: ConversionSite): Sql {
  const { sql, to, isSafe, writer } = site;
  const digits = exactDigits(sql);
  if (!isSafe && to.kind === "NUMERIC") return cast(digits, writer.type(to));
  return narrow({ ...site, sql: cast(isSafe ? caseWhen([[isFinite(sql), digits]]) : digits, "NUMERIC") });
}

/** A cast to NUMERIC keeps fifteen digits, and one to TEXT as many as are needed. */
function floatToText({ sql }: ConversionSite): Sql {
  const shortest = cast(sql, "TEXT");
  const long = SQL`to_char(${sql}, ${quotedString(`9.${"9".repeat(16)}EEEE`)})`;
  return caseWhen(
    [
      [infix("=", sql, "0"), "'0'"],
      [
        infix("=", cast(sql, "NUMERIC"), cast(shortest, "NUMERIC")),
        SQL`replace(lower(${shortest}), 'infinity', 'inf')`,
      ],
      [
        SQL`abs(${sql}) >= 1e-4 AND abs(${sql}) < 1e17`,
        cast(SQL`trim_scale(${cast(long, "NUMERIC")})`, "TEXT"),
      ],
    ],
    SQL`regexp_replace(ltrim(${long}), '[.]?0*e', 'e')`,
  );
}

export const NUMBERS: NumberPrimitives = {
  failsOnZeroDivisor: true,
  checksFloatRange: true,
  dividesIntegersAsFloats: false,
  hasDecimalFunctions: true,
  hasFixedScale: false,
  bitsType: "BIT(64)",
  isFinite,
  roundHalfAway,
  roundFloat,
  decimalQuotient: (a, b, type, writer) => cast(infix("/", withSpareDigits(a), b), writer.type(type)),
  decimalProduct: (a, b, type, writer) => cast(infix("*", a, b), writer.type(type)),
  wideQuotient: (a, b) => SQL`div(${a}, ${b})`,
  integerRemainder: (a, b) => infix("%", a, b),
  nullOnOverflow,
  narrow,
  integerFromText: (site) => castText(site, isNumberText(site, "[0-9]+|0x[0-9a-f]+")),
  decimalFromText,
  integerFromFloat,
  decimalFromFloat,
  decimalToText: ({ sql }) => cast(SQL`trim_scale(${sql})`, "TEXT"),
  floatToText,
};
