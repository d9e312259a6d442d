/** The functions of months and weekdays that GoogleSQL shares with Oracle. */

import { MICROS_PER_DAY } from "../../../../types/time/calendar.ts";
import { WEEKDAY_NAMES } from "../../../../types/time/parts.ts";
import { FLOAT64 } from "../../../../types/type.ts";
import { quotedString } from "../../engine.ts";
import { writeLiteral } from "../../literals.ts";
import { allOf, anyOf, caseWhen, infix } from "../../sql.ts";
import { type Sql, SQL } from "../../tree.ts";
import { Writer } from "../../writer.ts";
import { type CallSite, type Translations, unlessNull } from "../translation.ts";
import { checkCalendarRange, floorRemainder } from "./calendar.ts";
import { asDate } from "./shared.ts";
import { addStep, type IntervalStep } from "./steps.ts";

const ONE_DAY: IntervalStep = { count: 1n, part: "DAY" };

function isMonthEnd(civil: Sql, kind: string, writer: Writer): Sql {
  return SQL`extract(DAY FROM ${addStep(civil, kind, "+", ONE_DAY, writer)}) = 1`;
}

/** The last day of a month stays the last day. */
function addMonths({
  args: [value = "", count = ""],
  call: {
    type: { kind },
  },
  writer,
}: CallSite): Sql {
  const move = (civil: Sql): Sql => addStep(civil, kind, "+", { count, part: "MONTH" }, writer);
  const byNextDay = addStep(move(addStep(value, kind, "+", ONE_DAY, writer)), kind, "-", ONE_DAY, writer);
  return caseWhen([[isMonthEnd(value, kind, writer), byNextDay]], move(value));
}

/** The fraction counts 31 days to a month. There is none between the same days of two months, or their last days. */
function monthsBetween({ args: [end = "", start = ""], term, writer }: CallSite): Sql {
  const { kind } = term(0).type;
  const { time } = writer.engine;
  const difference = (measure: (civil: Sql) => Sql): Sql => infix("-", measure(end), measure(start));
  const days = difference((civil) => time.field("DAY", civil));
  const micros = difference((civil) => floorRemainder(time.epochMicros(civil), MICROS_PER_DAY));
  const exactDays =
    kind === "DATE"
      ? days
      : infix("+", days, infix("/", micros, writeLiteral(Number(MICROS_PER_DAY), FLOAT64, writer)));
  const isWhole = anyOf(
    infix("=", days, "0"),
    allOf([end, start].map((civil) => isMonthEnd(civil, kind, writer))),
  );
  return infix(
    "+",
    time.boundaries(end, start, "MONTH", kind),
    caseWhen([[isWhole, "0"]], infix("/", exactDays, writeLiteral(31, FLOAT64, writer))),
  );
}

function nextDay({ args: [value = "", name = ""], term, nullTests, fail, writer }: CallSite): Sql {
  const weekday = caseWhen(
    WEEKDAY_NAMES.flatMap((full, number) =>
      [full, full.slice(0, 3)].map((form): [Sql, Sql] => [quotedString(form.toLowerCase()), String(number)]),
    ),
    undefined,
    SQL`lower(${name})`,
  );
  const skipped = infix(
    "%",
    infix("-", infix("+", weekday, "6"), writer.engine.time.field("DOW", value)),
    "7",
  );
  const day = addStep(
    asDate(value, term(0).type.kind),
    "DATE",
    "+",
    { count: infix("+", skipped, "1"), part: "DAY" },
    writer,
  );
  return unlessNull(nullTests(), SQL`coalesce(${day}, ${fail("Unknown day of week")})`);
}

export const MONTH_TRANSLATIONS: Translations = {
  ADD_MONTHS: { write: (site) => checkCalendarRange(addMonths(site), site), handlesSafe: true },
  MONTHS_BETWEEN: { write: monthsBetween, handlesSafe: true },
  NEXT_DAY: { write: (site) => checkCalendarRange(nextDay(site), site), handlesSafe: true },
};
