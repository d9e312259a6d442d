/** An INTERVAL that is a value of its own. Like GoogleSQL, both engines keep its months, days and time apart. */

import { isTemporal } from "../../../../types/time/kinds.ts";
import type { Interval } from "../../../../types/value.ts";
import { decline } from "../../engine.ts";
import { anyOf, caseWhen, infix } from "../../sql.ts";
import { SQL, type Sql } from "../../tree.ts";
import type { Writer } from "../../writer.ts";
import type { CallSite } from "../translation.ts";
import { integerQuotient } from "./calendar.ts";
import { intervalSql, microsIn } from "./steps.ts";
import { toCivilTime, toInstant } from "./zones.ts";

export function intervalLiteral({ months, days, nanoseconds }: Interval): Sql {
  if (nanoseconds % 1000n !== 0n) decline("times finer than a microsecond");
  const terms = [`${months} months`, `${days} days`, `${nanoseconds / 1000n} microseconds`];
  return `'${terms.filter((term) => !term.startsWith("0")).join(" ") || "0 days"}'::INTERVAL`;
}

export function intervalPart(part: string, interval: Sql, writer: Writer): Sql {
  const { time } = writer.engine;
  if (!part.endsWith("SECOND")) return time.field(part, interval);
  const micros = time.field("MICROSECONDS", interval);
  return integerQuotient(
    part === "SECOND" ? micros : infix("%", micros, "1000000"),
    String(microsIn(part)),
    writer,
  );
}

/** `+` or `-` whose result is an INTERVAL, or that moves a time by an INTERVAL that is computed elsewhere. */
export function applyIntervalOperator({ args, term, call, writer, fail }: CallSite, sign: "+" | "-"): Sql {
  const [a = "", b = ""] = args;
  if (call.type.kind === "INTERVAL") {
    const { kind } = term(0).type;
    const micros = (time: Sql): Sql => writer.engine.time.epochMicros(time);
    if (kind === "TIME") return decline("the difference of two TIME values");
    if (kind === "DATE") return intervalSql({ count: infix("-", a, b), part: "DAY" }, kind, writer);
    // The engines would carry 24 hours into a day.
    return kind === "TIMESTAMP"
      ? intervalSql({ count: infix("-", micros(a), micros(b)), part: "MICROSECOND" }, kind, writer)
      : infix(sign, a, b);
  }
  const [time, interval] = isTemporal(term(0).type.kind) ? [a, b] : [b, a];
  if (call.type.kind !== "TIMESTAMP") return infix(sign, time, interval);
  const hasMonths = anyOf(["YEAR", "MONTH"].map((part) => SQL`extract(${part} FROM ${interval}) <> 0`));
  return caseWhen(
    [[hasMonths, fail("A TIMESTAMP cannot move by months")]],
    toInstant(infix(sign, toCivilTime(time, 0), interval), 0),
  );
}
