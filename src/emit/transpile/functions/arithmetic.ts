import { literal } from "../../../analyze/expressions/coerce.ts";
import type { Call, Expression } from "../../../analyze/resolved/expression.ts";
import { displayName } from "../../../functions/definition.ts";
import { EXACT } from "../../../types/numbers.ts";
import { isTemporal } from "../../../types/time/kinds.ts";
import { INT64, isDecimal, isNumber } from "../../../types/type.ts";
import { decline } from "../engine.ts";
import { isBigint } from "../facts.ts";
import { writeLiteral } from "../literals.ts";
import { allOf, caseWhen, cast, infix, not, parenthesize } from "../sql.ts";
import { joinSql, SQL, type Sql } from "../tree.ts";
import { Writer } from "../writer.ts";
import { bigintArgument } from "./math/numbers.ts";
import type { Operator } from "./math/primitives.ts";
import { applyTemporalOperator } from "./time/arithmetic.ts";
import { withIntervalArgument, withIntervalValues } from "./time/intervals.ts";
import type { CallSite, Translation, Translations } from "./translation.ts";

/** The integer that an operand was converted from, or that a literal equals. */
function integerWithin(node: Expression | undefined): Expression | undefined {
  if (node?.kind === "Cast" && !node.declared && node.operand.type.kind === "INT64") return node.operand;
  if (node?.kind !== "Literal") return undefined;
  const { value, type, syntax } = node;
  const unit = 10n ** BigInt(EXACT.NUMERIC.scale);
  const whole =
    typeof value === "number" && Number.isSafeInteger(value) && value !== 0
      ? BigInt(value)
      : type.kind === "NUMERIC" && typeof value === "bigint" && value % unit === 0n
        ? value / unit
        : undefined;
  return whole !== undefined && BigInt.asIntN(32, whole) === whole
    ? literal(whole, INT64, syntax)
    : undefined;
}

/** Drops the conversions of integers that the engine's operator makes by itself, given one operand of the result's type. */
function keepIntegers(call: Call, keepsBoth = false): Call {
  const [a, b] = call.args;
  const [left, right] = call.args.map(integerWithin);
  if (call.type.kind === "INT64" || !isNumber(call.type.kind)) return call;
  return { ...call, args: [right && !keepsBoth ? a : (left ?? a), right ?? b] };
}

function prepareDivision(call: Call, { engine }: Writer): Call {
  const prepared = keepIntegers(call, call.type.kind === "FLOAT64" && engine.numbers.dividesIntegersAsFloats);
  return isDecimal(call.type.kind) ? { ...call, args: [call.args[0], prepared.args[1]] } : prepared;
}

/** The operands, with the first cast to BIGINT if all might be 32-bit integers. */
function widenOperands({ call, args: [first = "", ...rest], writer }: CallSite): Sql[] {
  return call.type.kind !== "INT64" || call.args.some((arg) => arg && isBigint(arg, writer))
    ? [first, ...rest]
    : [SQL`${parenthesize(first)}::BIGINT`, ...rest];
}

function requireNumbers({ call }: CallSite): void {
  if (!isNumber(call.type.kind)) decline(`${displayName(call.fn)} for ${call.type.kind}`);
}

function applyOperator(site: CallSite, operator: Operator): Sql {
  const {
    args: [a = "", b = ""],
    call,
    writer,
  } = site;
  requireNumbers(site);
  const { numbers } = writer.engine;
  if (isDecimal(call.type.kind) && operator === "/") return numbers.decimalQuotient(a, b, call.type, writer);
  if (operator === "*" && call.args.every((arg) => arg && isDecimal(arg.type.kind)))
    return numbers.decimalProduct(a, b, call.type, writer);
  const sql = infix(operator, ...widenOperands(site));
  // Only the cast holds a decimal of unlimited precision to its type's range.
  return operator === "*" && isDecimal(call.type.kind) && !numbers.hasFixedScale
    ? cast(sql, writer.type(call.type))
    : sql;
}

/** PostgreSQL fails by itself, where DuckDB gives infinity or NULL. */
function divide(site: CallSite): Sql {
  const {
    args: [, b = ""],
    literal: valueAt,
    writer,
    nullTests,
    fail,
  } = site;
  return caseWhen(
    [
      !valueAt(1) &&
        !writer.engine.numbers.failsOnZeroDivisor && [
          allOf(infix("=", b, "0"), ...nullTests(0).map(not)),
          fail("Division by zero"),
        ],
    ],
    applyOperator(site, "/"),
  );
}

function applySafeOperator(site: CallSite, operator: Operator): Sql {
  return site.writer.engine.numbers.nullOnOverflow(site, operator, applyOperator(site, operator));
}

function safeDivide(site: CallSite): Sql {
  const {
    args: [a = "", b = ""],
    call,
    literal: valueAt,
  } = site;
  const [, divisor] = call.args;
  const constant = valueAt(1);
  const nonZero: CallSite = { ...site, args: [a, constant ? b : SQL`nullif(${b}, 0)`] };
  // Nothing overflows when it is divided by a whole number.
  const cannotOverflow =
    divisor?.type.kind === "INT64" || (typeof constant === "number" && Math.abs(constant) >= 1);
  return cannotOverflow ? applyOperator(nonZero, "/") : applySafeOperator(nonZero, "/");
}

/** The argument, or NULL if it is its type's minimum, whose negation overflows. */
export function nullIfMinimum(site: CallSite): Sql {
  const {
    call: { type },
    writer,
  } = site;
  const sql = bigintArgument(site, 0);
  return type.kind === "INT64" || type.kind === "BIGNUMERIC"
    ? SQL`nullif(${sql}, ${writeLiteral(EXACT[type.kind].min, type, writer)})`
    : sql;
}

const addOrSubtract = (sign: "+" | "-"): Translation => ({
  ...withIntervalArgument((site, steps) =>
    isTemporal(site.call.type.kind) ? applyTemporalOperator(site, sign, steps) : applyOperator(site, sign),
  ),
  limits: "the difference of two TIME values",
});

export const ARITHMETIC_TRANSLATIONS: Translations = {
  $add: withIntervalValues("+", addOrSubtract("+")),
  $subtract: withIntervalValues("-", addOrSubtract("-")),
  $multiply: { prepare: (call) => keepIntegers(call), write: (site) => applyOperator(site, "*") },
  $divide: { prepare: prepareDivision, write: divide },
  $negate: { write: (site) => (requireNumbers(site), SQL`-${parenthesize(joinSql(widenOperands(site)))}`) },
  $plus: { write: ({ args }) => joinSql(args) },
  SAFE_ADD: { write: (site) => applySafeOperator(site, "+") },
  SAFE_SUBTRACT: { write: (site) => applySafeOperator(site, "-") },
  SAFE_MULTIPLY: { write: (site) => applySafeOperator(site, "*") },
  SAFE_DIVIDE: { prepare: prepareDivision, write: safeDivide },
  SAFE_NEGATE: { write: (site) => (requireNumbers(site), SQL`-${parenthesize(nullIfMinimum(site))}`) },
};
