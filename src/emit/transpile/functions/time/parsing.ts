import { quoteString } from "../../../../syntax/escapes.ts";
import { temporalKind, type TemporalKind } from "../../../../types/time/kinds.ts";
import { INAPPLICABLE_ELEMENTS, SHORTHANDS } from "../../../../types/time/strftime.ts";
import { DATETIME } from "../../../../types/type.ts";
import { castText, type ConversionSite, fullMatch } from "../../casts/site.ts";
import { decline, quotedString } from "../../engine.ts";
import { shareOperands } from "../../expressions.ts";
import { allOf, caseWhen, infix } from "../../sql.ts";
import { SQL, type Sql } from "../../tree.ts";
import type { CallSite, Translations } from "../translation.ts";
import { forEachKind } from "./shared.ts";
import { toInstant, type Zone, zoneAt, zoneNamed } from "./zones.ts";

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

/** The field that each format element sets, and its greatest number of digits. */
const ELEMENTS: Readonly<Record<string, readonly [field: string, digits: number]>> = {
  Y: ["year", 4],
  E4Y: ["year", 4],
  m: ["month", 2],
  d: ["day", 2],
  e: ["day", 2],
  H: ["hour", 2],
  k: ["hour", 2],
  M: ["minute", 2],
  S: ["second", 2],
  "E*S": ["second", 2],
};
const SPACES = "\\s*";

/** A pattern for the texts of a format, and the field that each of its groups holds. */
function patternOf(format: string, kind: TemporalKind): { pattern: string; fields: string[] } {
  const fields: string[] = [];
  const add = (field: string, pattern: string): string => {
    if (fields.includes(field)) decline(`a format that gives the ${field} twice`);
    fields.push(field);
    return `(${pattern})`;
  };
  const translate = (text: string, isShorthand: boolean, after: string): string =>
    text.replace(/%(E\*S|E4Y|Ez|[^]?)|\s+|[^]/gu, (piece, name: string | undefined, index: number) => {
      const rest = text.slice(index + piece.length) + after;
      if (name === undefined)
        return /^[ \t-\r]+$/.test(piece)
          ? SPACES
          : /^[-/:,_TZ]$/.test(piece)
            ? piece
            : piece === "."
              ? "[.]"
              : decline(`${quoteString(piece)} in a format`);
      if (INAPPLICABLE_ELEMENTS[kind].includes(name.slice(-1)))
        decline(`the format element ${piece} for a ${kind}`);
      const shorthand = SHORTHANDS[name];
      if (shorthand) return translate(shorthand, true, rest);
      if (name === "Ez" || name === "z")
        return add("zone", name === "z" ? "[-+][0-9]{2}(?:[0-5][0-9])?" : "Z|[-+][0-9]{2}(?::?[0-5][0-9])?");
      const [field, digits] = ELEMENTS[name] ?? decline(`the format element ${piece}`);
      const isBeforeNumber = /^\s*%(?!E?z)/.test(rest);
      if (name === "E*S" && isBeforeNumber) decline("a number after the fraction in a format");
      // A number is read greedily, so it has its full width where another number follows.
      const [fullWidth, anyWidth] = [`[0-9]{${digits}}`, `[0-9]{1,${digits}}`];
      const beforeSpace = name === "Y" && !isShorthand ? `${anyWidth}\\b` : `${fullWidth}|${anyWidth}\\b`;
      const number =
        name === "E4Y" || (isBeforeNumber && rest.startsWith("%"))
          ? fullWidth
          : isBeforeNumber
            ? beforeSpace
            : anyWidth;
      const spaces = isShorthand || name === "e" || name === "k" ? SPACES : "";
      return (
        spaces + add(field, number) + (name === "E*S" ? `(?:${add("fraction", "[.][0-9]{1,6}")}[0-9]*)?` : "")
      );
    });
  return { pattern: SPACES + translate(format, false, "") + SPACES, fields };
}

/** Puts the fields into the order that a cast reads. A text that does not fit the format leaves them empty. */
function parse(site: CallSite): Sql {
  const {
    args: [, text = "", zoneArgument],
    literal: valueAt,
    term,
    call,
    writer,
  } = site;
  const format = valueAt(0);
  const kind = temporalKind(call.type);
  if (typeof format !== "string") return decline("a format that is not a literal");
  if (zoneArgument && term(2).type.kind !== "STRING") decline("a precision");
  const { pattern, fields } = patternOf(format, kind);
  if (fields.every((name) => name === "zone")) decline("a format without a number");
  const field = (name: string, otherwise: string): string =>
    fields.includes(name) ? `\\${fields.indexOf(name) + 1}` : otherwise;
  const date = `000${field("year", "1970")}-${field("month", "1")}-${field("day", "1")}`;
  const time = `${field("hour", "0")}:${field("minute", "0")}:${field("second", "0")}${field("fraction", "")}${field("zone", "")}`;
  const enginePattern = pattern.replaceAll("\\b", writer.engine.casts.endOfNumber);
  const ordered = SQL`regexp_replace(${text}, ${quotedString(`^${enginePattern}$|^[\\s\\S]*$`)}, ${quotedString(`${kind === "DATE" ? date : kind === "TIME" ? time : `${date} ${time}`}`)})`;
  const sql = kind === "TIME" ? ordered : SQL`regexp_replace(${ordered}, '^0*([0-9]{4})', '\\1')`;
  return shareOperands([call.args[1]], [sql], writer, ([shared = ""]) => {
    const conversion: ConversionSite = { sql: shared, to: call.type, writer, isSafe: call.safe };
    if (kind !== "TIMESTAMP") return civilFromText(conversion);
    return fields.includes("zone")
      ? timestampFromText(conversion, 0)
      : toInstant(civilFromText({ ...conversion, to: DATETIME }), zoneAt(site, 2));
  });
}

export const PARSE_TRANSLATIONS: Translations = forEachKind("PARSE_*", {
  write: parse,
  handlesSafe: true,
  limits:
    "a format that is not a literal; elements other than %Y, %E4Y, %m, %d, %e, %H, %k, %M, %S, %E*S, %F, %T, %R, %z and %Ez",
});
