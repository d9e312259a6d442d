/**
 * IFERROR, NULLIFERROR and ISERROR. The engines cannot catch an error, so the argument is rewritten to two
 * expressions that never fail: its value, from the SAFE forms of its operations, and a test for its failure.
 */

import { literal } from "../../../analyze/expressions/coerce.ts";
import { makeCall } from "../../../analyze/expressions/matching.ts";
import type { Call, Cast, Expression } from "../../../analyze/resolved/index.ts";
import { isNeverNull, isVolatile } from "../../../analyze/resolved/properties.ts";
import { readsAny, someExpression } from "../../../analyze/resolved/traverse.ts";
import { BOOL, isNumber, type Type } from "../../../types/type.ts";
import { decline } from "../engine.ts";
import { writeAs } from "../expressions.ts";
import { mayRaise } from "../facts.ts";
import { Writer } from "../writer.ts";
import type { Translation, Translations } from "./translation.ts";

interface Outcome {
  /** NULL where the expression fails. */
  readonly value: Expression;
  /** Conditions that are never NULL. The expression fails if one of them holds. */
  readonly failures: readonly Expression[];
}

const SAFE_OPERATORS: Readonly<Record<string, string>> = {
  $add: "SAFE_ADD",
  $subtract: "SAFE_SUBTRACT",
  $multiply: "SAFE_MULTIPLY",
  $divide: "SAFE_DIVIDE",
  $negate: "SAFE_NEGATE",
};

/** An operand is repeated in each test above it, so the number of nodes needs a limit. */
const MAX_SIZE = 400;

const test = (name: string, ...args: [Expression, ...Expression[]]): Expression =>
  makeCall(name, BOOL, args, args[0].syntax);

function fails({ value, failures: [first, ...rest] }: Outcome): Expression {
  return first && rest.length > 0
    ? test("$or", first, ...rest)
    : (first ?? literal(false, BOOL, value.syntax));
}

function choose(condition: Expression, a: Expression, b: Expression, type: Type): Expression {
  return makeCall("IF", type, [condition, a, b], condition.syntax);
}

/** An operation whose SAFE form gives NULL only for a NULL operand, or in place of an error. */
function strictOutcome(value: Expression, operands: readonly Outcome[]): Outcome {
  const present = operands.flatMap((own) =>
    isNeverNull(own.value) ? [] : test("$not", test("$is_null", own.value)),
  );
  const isNull = test("$is_null", value);
  const failure = present.length > 0 ? test("$and", isNull, ...present) : isNull;
  return { value, failures: [...operands.flatMap(({ failures }) => failures), failure] };
}

function outcomeOfCast(node: Cast, writer: Writer): Outcome | undefined {
  const operand = outcomeOf(node.operand, writer);
  if (!operand || node.format || node.timeZone) return undefined;
  if (node.mode !== "explicit") return { ...operand, value: { ...node, operand: operand.value } };
  // JSON's null converts to NULL.
  if (node.operand.type.kind === "JSON") return undefined;
  return strictOutcome({ ...node, operand: operand.value, mode: "safe" }, [operand]);
}

function outcomeOfCall(call: Call, writer: Writer): Outcome | undefined {
  const { fn, type, syntax: node } = call;
  const operands = call.args.flatMap((arg) => (arg && outcomeOf(arg, writer)) ?? []);
  const [a, b, c] = operands;
  if (!a || operands.length < call.args.length) return undefined;
  const values = operands.map(({ value }) => value);
  const none = literal(null, type, node);
  const unlessFailed = (value: Expression, failures: readonly Expression[]): Outcome => ({
    value: failures.length > 0 ? choose(fails({ value, failures }), none, value, type) : value,
    failures,
  });
  const ifHolds = (condition: Expression, branch: Outcome): Expression[] =>
    branch.failures.length > 0 ? [test("$and", condition, fails(branch))] : [];
  if (fn.name === "NULLIFERROR") return { value: a.value, failures: [] };
  if (fn.name === "ISERROR") return { value: fails(a), failures: [] };
  if (fn.name === "IFERROR" && b)
    return { value: choose(fails(a), b.value, a.value, type), failures: ifHolds(fails(a), b) };
  if (fn.name === "IFNULL" && b)
    return unlessFailed({ ...call, args: values }, [...a.failures, ...ifHolds(test("$is_null", a.value), b)]);
  if (fn.name === "IF" && b && c) {
    const holds = test("$is_true", a.value);
    return unlessFailed({ ...call, args: values }, [
      ...a.failures,
      ...ifHolds(holds, b),
      ...ifHolds(test("$not", holds), c),
    ]);
  }
  if (call.safe) return undefined;
  if (fn.name === "ERROR") return { value: none, failures: [literal(true, BOOL, node)] };
  const safeName = SAFE_OPERATORS[fn.name];
  if (safeName && isNumber(type.kind)) return strictOutcome(makeCall(safeName, type, values, node), operands);
  if (fn.name === "DIV" || fn.name === "MOD")
    return strictOutcome({ ...call, args: values, safe: true }, operands);
  // AND, OR and IN may or may not evaluate an operand that fails.
  return fn.neverFails && !fn.shortCircuits && !/^\$(and|or|in|between)$/.test(fn.name)
    ? unlessFailed(
        { ...call, args: values },
        operands.flatMap(({ failures }) => failures),
      )
    : undefined;
}

/** `undefined` if the expression has an operation whose failure cannot be tested for. */
function outcomeOf(node: Expression, writer: Writer): Outcome | undefined {
  if (!mayRaise(node, writer) && !readsAny(node, writer.fallibleAggregates))
    return { value: node, failures: [] };
  const outcome =
    node.kind === "Cast"
      ? outcomeOfCast(node, writer)
      : node.kind === "Call"
        ? outcomeOfCall(node, writer)
        : undefined;
  return outcome && sizeOf(outcome) <= MAX_SIZE ? outcome : undefined;
}

/** Stops counting past the limit. */
function sizeOf({ value, failures }: Outcome): number {
  let size = 0;
  [value, ...failures].some((root) => someExpression(root, () => ++size > MAX_SIZE));
  return size;
}

/** The call as an expression that catches no error. The fallback of IFERROR may still raise one. */
function withoutHandler(call: Call, writer: Writer): Expression {
  const [attempt, fallback] = call.args;
  const outcome = attempt && outcomeOf(attempt, writer);
  if (!outcome || (outcome.value !== attempt && isVolatile(outcome.value)))
    return decline(`${call.fn.name} of an expression that can fail in this way`);
  if (call.fn.name === "ISERROR") return fails(outcome);
  return fallback && outcome.failures.length > 0
    ? choose(fails(outcome), fallback, outcome.value, call.type)
    : outcome.value;
}

const HANDLER: Translation = {
  writesOwnArgs: true,
  handlesSafe: true,
  limits: "what can fail, other than arithmetic, CAST and ERROR",
  write: ({ call, writer }) => writeAs(withoutHandler(call, writer), call.type, writer),
};

export const ERROR_TRANSLATIONS: Translations = { IFERROR: HANDLER, NULLIFERROR: HANDLER, ISERROR: HANDLER };
