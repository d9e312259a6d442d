import { createConverter } from "../../../../types/casts/index.ts";
import { MICROS_PER_DAY } from "../../../../types/time/calendar.ts";
import { MONTHS_IN } from "../../../../types/time/parts.ts";
import { innermostElementType, STRING } from "../../../../types/type.ts";
import { decline } from "../../engine.ts";
import { writeLiteral } from "../../literals.ts";
import { anyOf, caseWhen, cast, infix } from "../../sql.ts";
import { SQL, type Sql } from "../../tree.ts";
import type { CallSite, Translations } from "../translation.ts";
import { checkCalendarRange, floorRemainder } from "./calendar.ts";
import { withIntervalArgument } from "./intervals.ts";
import { forEachKind } from "./shared.ts";
import { addStep, countSql, intervalSql, type IntervalStep, microsIn } from "./steps.ts";

function series(site: CallSite, [step = { count: 1n, part: "DAY" }]: readonly IntervalStep[] = []): Sql {
  const {
    args: [start = "", end = ""],
    call,
    writer,
    nullTests,
    fail,
  } = site;
  const { kind } = innermostElementType(call.type);
  // Like GoogleSQL, both engines step on from the last element, so a 31st that was moved back stays there.
  const [from, to] = [start, end].map((bound) => (kind === "DATE" ? cast(bound, "TIMESTAMP") : bound));
  const all = SQL`generate_series(${from}, ${to}, ${intervalSql(step, kind, writer)})`;
  const array = writer.engine.arrays.fromSeries(all);
  const tests = nullTests();
  return caseWhen(
    [
      tests.length > 0 && [anyOf(...tests), "NULL"],
      (typeof step.count !== "bigint" || step.count === 0n) && [
        infix("=", countSql(step.count), "0"),
        fail("The step cannot be 0"),
      ],
    ],
    kind === "DATE" ? cast(array, "DATE[]") : array,
  );
}

/** The origin is the start of a month. */
function monthBucket(
  {
    args: [value = ""],
    call: {
      type: { kind },
    },
    writer,
  }: CallSite,
  origin: Sql,
  months: bigint,
): Sql {
  const elapsed = writer.engine.time.boundaries(value, origin, "MONTH", kind);
  return addStep(
    origin,
    kind,
    "+",
    { count: infix("-", elapsed, floorRemainder(elapsed, months)), part: "MONTH" },
    writer,
  );
}

function bucket(site: CallSite, [width, another]: readonly IntervalStep[] = []): Sql {
  const {
    args: [value = "", , originArgument],
    call: { type },
    writer,
  } = site;
  if (!width || another || typeof width.count !== "bigint" || width.count <= 0n)
    return decline("this bucket width");
  const origin =
    originArgument ||
    writeLiteral(createConverter(STRING, type, { timeZone: writer.timeZone })("1950-01-01"), type, writer);
  const months = MONTHS_IN.get(width.part);
  if (months && !originArgument && type.kind !== "TIMESTAMP")
    return monthBucket(site, origin, width.count * BigInt(months));
  const size = width.count * microsIn(width.part);
  if (type.kind === "DATE")
    return microsIn(width.part) < MICROS_PER_DAY
      ? decline("this bucket width")
      : infix("-", value, cast(floorRemainder(infix("-", value, origin), size / MICROS_PER_DAY), "INTEGER"));
  const count = floorRemainder(
    infix("-", writer.engine.time.epochMicros(value), writer.engine.time.epochMicros(origin)),
    size,
  );
  return addStep(value, type.kind, "-", { count, part: "MICROSECOND" }, writer);
}

export const SERIES_TRANSLATIONS: Translations = {
  ...forEachKind("GENERATE_*_ARRAY", { ...withIntervalArgument(series), handlesSafe: true }, [
    "DATE",
    "TIMESTAMP",
  ]),
  ...forEachKind(
    "*_BUCKET",
    {
      ...withIntervalArgument((site, steps) => checkCalendarRange(bucket(site, steps), site)),
      handlesSafe: true,
      limits: "a width that is not a literal, or is in months or years with an origin",
    },
    ["DATE", "DATETIME", "TIMESTAMP"],
  ),
};
