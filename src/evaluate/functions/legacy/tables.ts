import { runtimeError } from "../../../syntax/sql-error.ts";
import { dateOf } from "../../../types/time/calendar.ts";
import { toMicros } from "../../../types/time/kinds.ts";
import { formatDate } from "../../../types/time/print.ts";
import { asList, asString, type Value } from "../../../types/value.ts";
import { type Bodies, strict } from "../body.ts";

const dayOf = (time: Value | undefined): number => dateOf(toMicros(time));
const digitsOf = (day: number): string => formatDate(day).replaceAll("-", "");

export const TABLES: Bodies = {
  TABLE_DATE_RANGE: strict((suffix, first, last) => {
    const day = /^\d{8}$/.test(asString(suffix)) ? Number(suffix) : NaN;
    return Number(digitsOf(dayOf(first))) <= day && day <= Number(digitsOf(dayOf(last)));
  }),
  TABLE_DATE_RANGE_STRICT: strict((suffixes, first, last) => {
    const present = new Set(asList(suffixes));
    for (let day = dayOf(first); day <= dayOf(last); day++)
      if (!present.has(digitsOf(day))) throw runtimeError(`There is no table for the day ${digitsOf(day)}`);
    return true;
  }),
};
