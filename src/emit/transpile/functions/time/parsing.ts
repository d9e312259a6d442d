import { DATETIME } from "../../../../types/type.ts";
import { castText, type ConversionSite, fullMatch } from "../../casts/site.ts";
import { allOf, caseWhen, infix } from "../../sql.ts";
import { SQL, type Sql } from "../../tree.ts";
import { toInstant, type Zone, zoneNamed } from "./zones.ts";

// The engines read more forms of a time than GoogleSQL does, so a pattern decides which texts get to them.
const DATE_TEXT = "[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}";
const TIME_TEXT = "([01]?[0-9]|2[0-3]):[0-5]?[0-9]:[0-5]?[0-9]([.][0-9]{1,6})?";
const OFFSET_TEXT = "(z| utc|[-+]((0[0-9]|1[0-3])(:?[0-5][0-9])?|14(:?00)?))";
const SHAPES: Readonly<Record<string, string>> = {
  DATE: DATE_TEXT,
  TIME: TIME_TEXT,
  DATETIME: `${DATE_TEXT}([ t]${TIME_TEXT})?`,
  TIMESTAMP: `${DATE_TEXT}[ t]${TIME_TEXT}${OFFSET_TEXT}`,
};

/** Forms that GoogleSQL may read and the engines do not: a leap second, and the rarer ways to give a zone. */
const LEAP_SECOND = "[-0-9 t]+:[0-9]+:60([.][0-9]+)?";
const OTHER_ZONE = "[0-9-]+[ t]([0-9:.]+ [a-z].*|[0-9:.]*[-+][0-9:]+|[0-9:]+:60.*)";

/** A branch that fails on such a form even under SAFE, where NULL might be the wrong answer. */
function failIfUnreadable({ sql, to, writer, isSafe }: ConversionSite, pattern: string): [Sql, Sql] | false {
  return isSafe && [fullMatch(sql, pattern, writer), writer.failToRead("this form of a time", to)];
}

/** Casts a text in the most common form of its type, without a leap second. */
export function castTemporalText(site: ConversionSite): Sql {
  const {
    sql,
    to: { kind },
    writer,
  } = site;
  const hasShape = fullMatch(sql, SHAPES[kind] ?? "", writer);
  const isValid =
    kind !== "TIME" && writer.engine.casts.readsYearZero
      ? allOf(hasShape, infix("NOT LIKE", sql, "'0000%'"))
      : hasShape;
  return castText(site, isValid, kind === "DATE" || kind === "TIME" ? sql : SQL`upper(${sql})`);
}

/** Casts text to a DATE, TIME or DATETIME. */
export function civilFromText(site: ConversionSite): Sql {
  return caseWhen([site.to.kind !== "DATE" && failIfUnreadable(site, LEAP_SECOND)], castTemporalText(site));
}

export function timestampFromText(
  site: ConversionSite,
  zone: Zone = zoneNamed(site.writer.timeZone, site.writer),
): Sql {
  const { sql, writer } = site;
  return caseWhen(
    [
      [fullMatch(sql, SHAPES.TIMESTAMP ?? "", writer), castTemporalText(site)],
      failIfUnreadable(site, OTHER_ZONE),
    ],
    toInstant(castTemporalText({ ...site, to: DATETIME }), zone),
  );
}
