import { catchRuntimeError } from "../../../../syntax/sql-error.ts";
import { createTextParser } from "../../../../types/casts/index.ts";
import { MICROS_PER_DAY } from "../../../../types/time/calendar.ts";
import { isTemporal } from "../../../../types/time/kinds.ts";
import { DATETIME, TIMESTAMP } from "../../../../types/type.ts";
import { convert } from "../../casts/index.ts";
import { type ConversionSite, fullMatch } from "../../casts/site.ts";
import { decline } from "../../engine.ts";
import { writeLiteral } from "../../literals.ts";
import { anyOf, caseWhen, infix, not, parenthesize } from "../../sql.ts";
import { joinSql, PRECEDENCE, SQL, type Sql } from "../../tree.ts";
import { asInteger, type CallSite, type Translation, type Translations } from "../translation.ts";
import { checkCalendarRange, partSql } from "./calendar.ts";
import { intervalPart } from "./interval-values.ts";
import { civilFromText, timestampFromText } from "./parsing.ts";
import { forEachKind, partAt, ZONE_LIMITS } from "./shared.ts";
import { addStep } from "./steps.ts";
import { asDatetime, datetimeAs, toCivilTime, toInstant, type Zone, zoneAt } from "./zones.ts";

const DATE_BOUNDS = [
  [1n, 9999n],
  [1n, 12n],
  [1n, 31n],
] as const;
const TIME_BOUNDS = [
  [0n, 23n],
  [0n, 59n],
  [0n, 60n],
] as const;

/** The engines take years beyond GoogleSQL's and the hour 24, but fail by themselves for any other bad part. */
function fromParts(site: CallSite): Sql {
  const { args, call, writer, literal: valueAt, nullTests, fail } = site;
  const { kind } = call.type;
  const bounds =
    kind === "DATE" ? DATE_BOUNDS : kind === "TIME" ? TIME_BOUNDS : [...DATE_BOUNDS, ...TIME_BOUNDS];
  const outside = bounds.flatMap(([low, high], index) => {
    const constant = valueAt(index);
    const isInRange = typeof constant === "bigint" && constant >= low && constant <= high;
    return isInRange || (!call.safe && (high === 12n || high === 31n))
      ? []
      : SQL`${parenthesize(args[index] ?? "", PRECEDENCE.sum)} NOT BETWEEN ${low} AND ${high}`;
  });
  const parts = bounds.map((_, index) => writer.engine.time.partArgument(args[index] ?? ""));
  const make = (name: string, operands: readonly Sql[]): Sql => SQL`make_${name}(${joinSql(operands)})`;
  const dayExists = (): Sql =>
    infix(
      "<=",
      parts[2] ?? "",
      SQL`extract(DAY FROM ${make("date", [...parts.slice(0, 2), "1"])} + INTERVAL '1 month' - INTERVAL '1 day')`,
    );
  // The last second of a day may be a leap second, after which a TIME starts again.
  const constructed =
    kind === "TIME" && (valueAt(2) ?? 60n) === 60n
      ? addStep(
          make("time", [...parts.slice(0, 2), "0"]),
          kind,
          "+",
          { count: args[2] ?? "", part: "SECOND" },
          writer,
        )
      : make(kind === "DATETIME" ? "timestamp" : kind.toLowerCase(), parts);
  const tests =
    outside.length > 1 || args.filter((_, index) => nullTests(index).length > 0).length > 1
      ? nullTests()
      : [];
  return caseWhen(
    [
      outside.length > 0 && tests.length > 0 && [anyOf(...tests), "NULL"],
      outside.length > 0 && [anyOf(...outside), fail(`There is no ${kind} with these parts`)],
      call.safe && kind !== "TIME" && [not(dayExists()), "NULL"],
    ],
    constructed,
  );
}

function construct(site: CallSite): Sql {
  const {
    args: [value = "", second],
    call,
    term,
    literal: valueAt,
    writer,
  } = site;
  const [from, to] = [term(0).type, call.type];
  if (from.kind === "INT64") return fromParts(site);
  if (second && term(1).type.kind === "TIME") return infix("+", value, second);
  if (from.kind !== "STRING") {
    const zone = (): Zone => zoneAt(site, 1);
    return from.kind === to.kind
      ? value
      : checkCalendarRange(datetimeAs(asDatetime(value, from.kind, zone), to.kind, zone), site);
  }
  const conversion: ConversionSite = { sql: value, to, writer, isSafe: call.safe };
  if (second)
    return to.kind === "TIMESTAMP"
      ? toInstant(civilFromText({ ...conversion, to: DATETIME }), zoneAt(site, 1))
      : decline("this text with a time zone");
  const text = valueAt(0);
  const constant =
    text === undefined
      ? undefined
      : catchRuntimeError(() => text && createTextParser(to, { timeZone: writer.timeZone })(text));
  if (constant) return writeLiteral(constant, to, writer);
  if (to.kind === "TIMESTAMP" || to.kind === "DATETIME") return convert(value, from, to, writer, call.safe);
  // DATE and TIME also take the text of a timestamp.
  const viaTimestamp = convert(timestampFromText({ ...conversion, to: TIMESTAMP }), TIMESTAMP, to, writer);
  return caseWhen(
    [[fullMatch(value, "[0-9-]+[ t][0-9].*", writer), viaTimestamp]],
    civilFromText(conversion),
  );
}

function extract(site: CallSite): Sql {
  const {
    args: [, value = ""],
    term,
    writer,
  } = site;
  const part = partAt(site, 0);
  if (term(1).type.kind === "INTERVAL") return intervalPart(part, value, writer);
  const civil = term(1).type.kind === "TIMESTAMP" ? toCivilTime(value, zoneAt(site, 2)) : value;
  return isTemporal(part) ? datetimeAs(civil, part, () => 0) : partSql(part, civil, writer);
}

function current(site: CallSite): Sql {
  const { now } = site.writer.engine.time;
  const { kind } = site.call.type;
  return kind === "TIMESTAMP" ? now : datetimeAs(toCivilTime(now, zoneAt(site, 0)), kind, () => 0);
}

/** Guards `sql` so that it fails unless the count since 1970 lies in the years 1 to 9999. */
function checkEpochRange(
  { args: [count = ""], literal: valueAt, fail }: CallSite,
  length: bigint,
  sql: Sql,
): Sql {
  const [low, high] = [(-719_162n * MICROS_PER_DAY) / length, (2_932_897n * MICROS_PER_DAY) / length - 1n];
  const constant = valueAt(0);
  const isInRange = typeof constant === "bigint" && constant >= low && constant <= high;
  return caseWhen(
    [
      !isInRange && [
        SQL`${parenthesize(count, PRECEDENCE.sum)} NOT BETWEEN ${low} AND ${high}`,
        fail("The time is out of range"),
      ],
    ],
    sql,
  );
}

function epochTranslations(unit: string, part: string, length: bigint): Translations {
  const fromCount: Translation = {
    handlesSafe: true,
    write: (site) => {
      const {
        args: [count = ""],
        term,
        writer,
      } = site;
      return term(0).type.kind === "TIMESTAMP"
        ? count
        : checkEpochRange(
            site,
            length,
            addStep("TIMESTAMPTZ '1970-01-01 00:00:00+00'", "TIMESTAMP", "+", { count, part }, writer),
          );
    },
  };
  const toCount = ({ args: [value = ""], writer: { engine } }: CallSite): Sql =>
    length === 1n ? engine.time.epochMicros(value) : engine.time.epochParts(value, part);
  return {
    [`UNIX_${unit}`]: { write: toCount, handlesSafe: true },
    [`TIMESTAMP_${unit}`]: fromCount,
    [`TIMESTAMP_FROM_UNIX_${unit}`]: fromCount,
  };
}

export const CONSTRUCTOR_TRANSLATIONS: Translations = {
  ...forEachKind("*", { write: construct, handlesSafe: true, limits: ZONE_LIMITS }),
  ...forEachKind("CURRENT_*", { write: current, handlesSafe: true, limits: ZONE_LIMITS }),
  $extract: { write: extract, handlesSafe: true, limits: ZONE_LIMITS },
  ...epochTranslations("SECONDS", "SECOND", 1_000_000n),
  ...epochTranslations("MILLIS", "MILLISECOND", 1000n),
  ...epochTranslations("MICROS", "MICROSECOND", 1n),
  UNIX_DATE: { write: ({ args: [date = ""] }) => infix("-", date, "DATE '1970-01-01'"), handlesSafe: true },
  DATE_FROM_UNIX_DATE: {
    write: (site) =>
      checkEpochRange(site, MICROS_PER_DAY, infix("+", "DATE '1970-01-01'", asInteger(joinSql(site.args)))),
    handlesSafe: true,
  },
};
