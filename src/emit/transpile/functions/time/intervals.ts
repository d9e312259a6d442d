import { literal } from "../../../../analyze/expressions/coerce.ts";
import { literalValue } from "../../../../analyze/resolved/conditions.ts";
import type { Call, Expression } from "../../../../analyze/resolved/index.ts";
import { catchRuntimeError } from "../../../../syntax/sql-error.ts";
import { isIntervalPart } from "../../../../types/time/interval.ts";
import { parseIntervalParts } from "../../../../types/time/parse-interval.ts";
import { CLOCK_PARTS } from "../../../../types/time/parts.ts";
import { INT64 } from "../../../../types/type.ts";
import { asString, Interval } from "../../../../types/value.ts";
import { foldCast } from "../../casts/index.ts";
import { decline } from "../../engine.ts";
import { inlineOrCallHelper } from "../../helpers.ts";
import type { Sql } from "../../tree.ts";
import { Writer } from "../../writer.ts";
import { createCallSite, writeArguments } from "../index.ts";
import type { CallSite, Translation, Translations } from "../translation.ts";
import { applyIntervalOperator, intervalLiteral } from "./interval-values.ts";
import { partAt } from "./shared.ts";
import { intervalSql, type IntervalStep, microsIn } from "./steps.ts";

// An INTERVAL that is written in place becomes steps of single date parts, which need no guard when the query runs.

interface SourceStep {
  readonly amount: Expression;
  readonly part: string;
}

function intervalOfText({ args }: Call): Interval | undefined {
  const [text, from, to] = args.map(literalValue);
  if (typeof text !== "string" || !isIntervalPart(from)) return undefined;
  return catchRuntimeError(() => parseIntervalParts(text, from, isIntervalPart(to) ? to : undefined));
}

function stepsOfValue({ months, days, nanoseconds }: Interval, node: Expression): SourceStep[] {
  const clockPart =
    CLOCK_PARTS.find((part) => nanoseconds % (microsIn(part) * 1000n) === 0n) ??
    decline("times finer than a microsecond");
  const counts: [bigint, string][] = [
    [BigInt(months), "MONTH"],
    [BigInt(days), "DAY"],
    [nanoseconds / (microsIn(clockPart) * 1000n), clockPart],
  ];
  return counts
    .filter(([count]) => count !== 0n)
    .map(([count, part]) => ({ amount: literal(count, INT64, node.syntax), part }));
}

function sourceStepsOf(node: Expression, writer: Writer): SourceStep[] {
  const name = node.kind === "Call" ? node.fn.name : "";
  const [amount, unit] =
    node.kind === "MakeStruct" ? node.items : node.kind === "Call" && name === "$interval" ? node.args : [];
  if (amount)
    return [
      {
        amount: (amount.kind === "Cast" && foldCast(amount, writer)) || amount,
        part: asString(literalValue(unit)),
      },
    ];
  const value = node.kind === "Call" && name === "$interval_text" ? intervalOfText(node) : literalValue(node);
  return value instanceof Interval
    ? stepsOfValue(value, node)
    : decline("an INTERVAL that is computed elsewhere", node.syntax);
}

function isWrittenInPlace(node: Expression): boolean {
  return node.kind === "Call" ? node.fn.name.startsWith("$interval") : literalValue(node) instanceof Interval;
}

/** `+` or `-`, which is left to `otherwise` unless it has an INTERVAL value as an operand or as its result. */
export function withIntervalValues(sign: "+" | "-", otherwise: Translation): Translation {
  return {
    ...otherwise,
    write(site) {
      const { call, writer } = site;
      const hasValue =
        call.type.kind === "INTERVAL" ||
        call.args.some((arg) => arg?.type.kind === "INTERVAL" && !isWrittenInPlace(arg));
      if (!hasValue) return otherwise.write(site);
      return inlineOrCallHelper(call, writeArguments(call, {}, writer), writer, (args) =>
        applyIntervalOperator(createCallSite(call, args, writer), sign),
      );
    },
  };
}

export const INTERVAL_TRANSLATIONS: Translations = {
  $interval: {
    write: (site) => {
      const count = site.literal(0);
      const step = { count: typeof count === "bigint" ? count : (site.args[0] ?? ""), part: partAt(site, 1) };
      return intervalSql(step, "DATETIME", site.writer);
    },
  },
  $interval_text: {
    write: ({ call }) =>
      intervalLiteral(intervalOfText(call) ?? decline("an INTERVAL whose text is not a valid literal")),
  },
};

/** A translation of a call that may take an INTERVAL. In `args`, the interval's count takes its place. */
export function withIntervalArgument(
  translate: (site: CallSite, steps: readonly IntervalStep[] | undefined) => Sql,
): Translation {
  return {
    writesOwnArgs: true,
    write: ({ call, writer }) => {
      const interval = call.args.find((arg) => arg?.type.kind === "INTERVAL" || arg?.kind === "MakeStruct");
      const steps = interval && sourceStepsOf(interval, writer);
      const callWithCount: Call = {
        ...call,
        args: call.args.map((arg) => (arg === interval ? steps?.[0]?.amount : arg)),
      };
      return inlineOrCallHelper(callWithCount, writeArguments(callWithCount, {}, writer), writer, (args) =>
        translate(
          createCallSite(callWithCount, args, writer),
          steps?.map(({ amount, part }) => {
            const constant = literalValue(amount);
            return {
              count: typeof constant === "bigint" ? constant : (args[call.args.indexOf(interval)] ?? ""),
              part,
            };
          }),
        ),
      );
    },
  };
}

/** The microseconds in a constant INTERVAL, with days of 24 hours. */
export function constantLength(node: Expression, writer: Writer): bigint {
  return sourceStepsOf(node, writer).reduce((sum, { amount, part }) => {
    const count = literalValue(amount);
    return typeof count === "bigint"
      ? sum + count * microsIn(part)
      : decline("an INTERVAL that is not a literal here", node.syntax);
  }, 0n);
}
