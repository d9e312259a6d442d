import { abs } from "../../../../types/numbers.ts";
import { MICROS_PER_DAY, MICROS_PER_HOUR } from "../../../../types/time/calendar.ts";
import { MICROS_IN, MONTHS_IN } from "../../../../types/time/parts.ts";
import { decline, quotedString } from "../../engine.ts";
import { cast, infix, parenthesize } from "../../sql.ts";
import { PRECEDENCE, SQL, type Sql } from "../../tree.ts";
import { Writer } from "../../writer.ts";
import { asInteger } from "../translation.ts";

/** An interval of a single date part: `INTERVAL count part`. */
export interface IntervalStep {
  /** The number if it is known, and otherwise its SQL. */
  readonly count: bigint | Sql;
  readonly part: string;
}

export const countSql = (count: bigint | Sql): Sql => (typeof count === "bigint" ? String(count) : count);

export function scaleCount({ count }: IntervalStep, factor: bigint): bigint | Sql {
  return typeof count === "bigint"
    ? count * factor
    : factor === 1n
      ? count
      : infix("*", SQL`${parenthesize(count)}::BIGINT`, String(factor));
}

export function microsIn(part: string): bigint {
  return MICROS_IN.get(part) ?? decline(`the date part ${part} here`);
}

/**
 * The step in a unit that both engines know. Their days follow the session's time zone, so a TIMESTAMP moves
 * by hours.
 */
function normalizeUnit(step: IntervalStep, kind: string): IntervalStep {
  if (step.part === "QUARTER") return { count: scaleCount(step, 3n), part: "MONTH" };
  if (MONTHS_IN.has(step.part)) return kind === "TIMESTAMP" ? decline("months added to a TIMESTAMP") : step;
  const length = microsIn(step.part);
  return kind === "TIMESTAMP" && length > MICROS_PER_HOUR
    ? { count: scaleCount(step, length / MICROS_PER_HOUR), part: "HOUR" }
    : step;
}

/** The step as an interval of the engine's, for a value of this kind. */
export function intervalSql(original: IntervalStep, kind: string, { engine }: Writer): Sql {
  const step = normalizeUnit(original, kind);
  const { count, part } = step;
  const unit = part.toLowerCase();
  if (typeof count === "bigint") return `INTERVAL '${count} ${unit}${abs(count) === 1n ? "" : "s"}'`;
  const exact = part.endsWith("SECOND") && engine.time.shortInterval(count, part);
  if (exact) return exact;
  return SQL`${parenthesize(count, PRECEDENCE.product)} * INTERVAL ${quotedString(`1 ${unit}`)}`;
}

/** Adds or subtracts the step. The result for a DATE is a DATE. */
export function addStep(sql: Sql, kind: string, sign: "+" | "-", step: IntervalStep, writer: Writer): Sql {
  if (kind === "DATE" && !MONTHS_IN.has(step.part))
    return infix(sign, sql, asInteger(countSql(scaleCount(step, microsIn(step.part) / MICROS_PER_DAY))));
  const moved = SQL`${parenthesize(sql, PRECEDENCE.sum)} ${sign} ${intervalSql(step, kind, writer)}`;
  return kind === "DATE" ? cast(moved, "DATE") : moved;
}
