import { joinDate, splitDate, weekdayOf } from "./calendar.ts";
import { MONTHS_IN, WEEK_STARTS } from "./parts.ts";

/** A division of the calendar into consecutively numbered periods of whole days. Nothing here checks a range. */
export interface Periods {
  readonly numberOf: (date: number) => number;
  readonly startOf: (period: number) => number;
}

function months(length: number): Periods {
  return {
    numberOf(date): number {
      const { year, month } = splitDate(date);
      return Math.floor((year * 12 + month - 1) / length);
    },
    startOf: (period) => joinDate({ year: 0, month: period * length + 1, day: 1 }),
  };
}

function weeks(firstWeekday: number): Periods {
  const origin = firstWeekday - weekdayOf(0);
  return { numberOf: (date) => Math.floor((date - origin) / 7), startOf: (period) => origin + period * 7 };
}

/** An ISO week belongs to the year of its Thursday, so the first one holds 4 January. */
const ISO_YEARS: Periods = {
  numberOf: (date) => splitDate(periodStart(date, "ISOWEEK") + 3).year,
  startOf: (year) => periodStart(joinDate({ year, month: 1, day: 4 }), "ISOWEEK"),
};

const PERIODS: ReadonlyMap<string, Periods> = new Map([
  ...Array.from(MONTHS_IN, ([part, length]): [string, Periods] => [part, months(length)]),
  ...Array.from(WEEK_STARTS, ([part, weekday]): [string, Periods] => [part, weeks(weekday)]),
  ["ISOYEAR", ISO_YEARS],
  ["DAY", { numberOf: (date): number => date, startOf: (date): number => date }],
]);

export function isPeriod(part: string): boolean {
  return PERIODS.has(part);
}

export function periodsOf(part: string): Periods {
  const periods = PERIODS.get(part);
  if (!periods) throw new TypeError(`${part} is not a period of whole days`);
  return periods;
}

/** The first day of the period that holds the date, or of a later one. */
export function periodStart(date: number, part: string, later = 0): number {
  const { numberOf, startOf } = periodsOf(part);
  return startOf(numberOf(date) + later);
}

/** The day's number within its YEAR or ISOYEAR, from 1. */
export function dayOfYear(date: number, year: "YEAR" | "ISOYEAR" = "YEAR"): number {
  return date - periodStart(date, year) + 1;
}

/** Days before the year's first whole week are in week 0, except with ISOWEEK. */
export function weekOfYear(date: number, week: string): number {
  const { numberOf } = periodsOf(week);
  return numberOf(date) - numberOf(periodStart(date, week === "ISOWEEK" ? "ISOYEAR" : "YEAR") - 1);
}

export function isMonthEnd(date: number): boolean {
  return splitDate(date + 1).day === 1;
}
