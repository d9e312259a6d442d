/**
 * Functions of dates and times. A translation must not depend on the session's time zone, so a TIMESTAMP is
 * converted to civil time in an explicit zone, computed on there, and converted back.
 */

import { decline } from "../../engine.ts";
import { CONVERTER_TRANSLATIONS } from "../json/converters.ts";
import type { Translations } from "../translation.ts";
import { TIME_ARITHMETIC_TRANSLATIONS } from "./arithmetic.ts";
import { CONSTRUCTOR_TRANSLATIONS } from "./constructors.ts";
import { FORMAT_TRANSLATIONS, timestampString } from "./formatting.ts";
import { INTERVAL_TRANSLATIONS } from "./intervals.ts";
import { MONTH_TRANSLATIONS } from "./months.ts";
import { PARSE_TRANSLATIONS } from "./parse-formats.ts";
import { RANGE_TRANSLATIONS } from "./ranges.ts";
import { SERIES_TRANSLATIONS } from "./series.ts";
import { ZONE_LIMITS } from "./shared.ts";
import { WINDOW_TRANSLATIONS } from "./windows.ts";

export const TIME_TRANSLATIONS: Translations = {
  ...CONSTRUCTOR_TRANSLATIONS,
  ...TIME_ARITHMETIC_TRANSLATIONS,
  ...SERIES_TRANSLATIONS,
  ...FORMAT_TRANSLATIONS,
  ...PARSE_TRANSLATIONS,
  ...INTERVAL_TRANSLATIONS,
  ...RANGE_TRANSLATIONS,
  ...MONTH_TRANSLATIONS,
  ...WINDOW_TRANSLATIONS,
  STRING: {
    write: (site) =>
      site.term(0).type.kind === "JSON"
        ? (CONVERTER_TRANSLATIONS["STRING"]?.write ?? decline("STRING of JSON"))(site)
        : timestampString(site),
    handlesSafe: true,
    limits: ZONE_LIMITS,
  },
};
