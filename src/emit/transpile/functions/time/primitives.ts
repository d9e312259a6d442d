import type { Sql } from "../../tree.ts";

/** An engine's own operations on times, from which the translations are built. Parts have GoogleSQL's names. */
export interface TimePrimitives {
  /** The time at which the statement began. */
  readonly now: string;
  /** The operator that divides integers, and truncates toward zero. */
  readonly integerDivision: string;
  /** Names of time zones that mean something else to the engine. */
  readonly misreadZones?: RegExp;
  /** An integer as an argument of `make_date` and its kin. */
  partArgument(integer: Sql): Sql;
  /** A field of a civil time as a BIGINT, by the name that `extract` has for it. */
  field(name: string, civil: Sql): Sql;
  /** The microseconds since 1970 of a DATETIME or TIMESTAMP. */
  epochMicros(time: Sql): Sql;
  /** The seconds or milliseconds since 1970 of a TIMESTAMP, rounded down. */
  epochParts(timestamp: Sql, part: string): Sql;
  /** An exact interval of seconds or shorter parts, or `undefined` if multiplying an interval of one part is exact. */
  shortInterval(count: Sql, part: string): Sql | undefined;
  /** The number of whole parts between two times. */
  elapsedParts(end: Sql, start: Sql, part: string): Sql;
  /** The number of boundaries of a part between two civil times of this kind. The part is not based on weeks. */
  boundaries(end: Sql, start: Sql, part: string, kind: string): Sql;
  /** A DATE as an argument of `date_trunc`, which must not make a TIMESTAMP of it. */
  truncatableDate(date: Sql): Sql;
  lastDayOfMonth?(civil: Sql): Sql;
  /** A value that compares as the interval's total length does, if the engine's intervals do not. */
  readonly intervalKey?: (interval: Sql) => Sql;
  readonly formatter: TimeFormatter;
}

/** The engine's function that prints a civil time by a pattern. */
export interface TimeFormatter {
  readonly name: string;
  /** The pattern for each of GoogleSQL's format elements that has one. */
  readonly patterns: Readonly<Record<string, string>>;
  /** The pattern that prints this text. */
  escape(text: string): string;
  join(first: string, second: string): string;
  /** Prints a number of minutes as hours and minutes of two digits each. */
  hoursAndMinutes(minutes: Sql, separator: string): Sql;
}
