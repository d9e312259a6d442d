import { quotedString } from "../transpile/engine.ts";
import { dateTruncSql } from "../transpile/functions/time/calendar.ts";
import type { TimeFormatter, TimePrimitives } from "../transpile/functions/time/primitives.ts";
import { microsIn, scaleCount } from "../transpile/functions/time/steps.ts";
import { toCivilTime } from "../transpile/functions/time/zones.ts";
import { infix } from "../transpile/sql.ts";
import { SQL, type Sql } from "../transpile/tree.ts";

const STRFTIME: TimeFormatter = {
  name: "strftime",
  // DuckDB's %Y and %G pad a year to four digits, and GoogleSQL's do not.
  patterns: {
    E4Y: "%Y",
    y: "%y",
    m: "%m",
    "-m": "%-m",
    B: "%B",
    b: "%b",
    h: "%b",
    U: "%U",
    W: "%W",
    V: "%V",
    j: "%j",
    d: "%d",
    "-d": "%-d",
    A: "%A",
    a: "%a",
    u: "%u",
    w: "%w",
    H: "%H",
    "-H": "%-H",
    I: "%I",
    "-I": "%-I",
    p: "%p",
    M: "%M",
    S: "%S",
    E0S: "%S",
    E3S: "%S.%g",
    E6S: "%S.%f",
  },
  escape: (text) => text.replaceAll("%", "%%"),
  join: (first, second) => first + second,
  hoursAndMinutes: (minutes, separator) =>
    SQL`printf(${quotedString(`%02d${separator}%02d`)}, ${minutes} // 60, ${minutes} % 60)`,
};

const epochMicros = (time: Sql): Sql => SQL`epoch_us(${time})`;

function wholeParts(micros: Sql, part: string): Sql {
  const length = microsIn(part);
  return length === 1n ? micros : infix("//", micros, String(length));
}

export const TIME_PRIMITIVES: TimePrimitives = {
  now: "now()",
  integerDivision: "//",
  partArgument: (integer) => integer,
  field: (name, civil) => SQL`extract(${name} FROM ${civil})`,
  epochMicros,
  epochParts: (timestamp, part) =>
    wholeParts(epochMicros(dateTruncSql(toCivilTime(timestamp, 0), part)), part),
  // The factor of an interval has 32 bits.
  shortInterval: (count, part) => SQL`to_microseconds(${scaleCount({ count, part }, microsIn(part))})`,
  elapsedParts: (end, start, part) => wholeParts(infix("-", epochMicros(end), epochMicros(start)), part),
  boundaries: (end, start, part) => SQL`date_diff(${quotedString(part.toLowerCase())}, ${start}, ${end})`,
  truncatableDate: (date) => date,
  lastDayOfMonth: (civil) => SQL`last_day(${civil})`,
  // DuckDB misorders intervals whose parts have different signs.
  intervalKey: epochMicros,
  formatter: STRFTIME,
};
