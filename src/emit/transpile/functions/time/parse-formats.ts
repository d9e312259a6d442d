/** PARSE_DATE and its kin. A regular expression made from the format puts the fields into the order that a cast reads. */

import { quoteString } from "../../../../syntax/escapes.ts";
import { type TemporalKind, temporalKind } from "../../../../types/time/kinds.ts";
import { MONTH_NAMES, WEEKDAY_NAMES } from "../../../../types/time/parts.ts";
import { INAPPLICABLE_ELEMENTS, SHORTHANDS } from "../../../../types/time/strftime.ts";
import { DATETIME } from "../../../../types/type.ts";
import type { ConversionSite } from "../../casts/site.ts";
import { decline, quotedString } from "../../engine.ts";
import { shareOperands } from "../../expressions.ts";
import { caseWhen, infix } from "../../sql.ts";
import { type Sql, SQL } from "../../tree.ts";
import type { CallSite, Translations } from "../translation.ts";
import { civilFromText, timestampFromText } from "./parsing.ts";
import { forEachKind } from "./shared.ts";
import { addStep } from "./steps.ts";
import { toInstant, zoneAt } from "./zones.ts";

/** The field that each format element sets, and its greatest number of digits. */
const ELEMENTS: Readonly<Record<string, readonly [field: string, digits: number]>> = {
  Y: ["year", 4],
  E4Y: ["year", 4],
  y: ["year", 2],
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

const inAnyCase = (word: string): string =>
  word.replace(/./g, (letter) => `[${letter.toUpperCase()}${letter.toLowerCase()}]`);

/** Each name, in full or as its first three letters. */
const namesPattern = (names: readonly string[]): string =>
  names
    .map((name) => inAnyCase(name.slice(0, 3)) + (name.length > 3 ? `(?:${inAnyCase(name.slice(3))})?` : ""))
    .join("|");

/** A pattern for the texts of a format. */
interface FormatPattern {
  readonly pattern: string;
  /** The field that each of the pattern's groups holds. */
  readonly fields: readonly string[];
  /** The format's elements, with shorthands expanded. */
  readonly elements: ReadonlySet<string>;
}

function patternOf(format: string, kind: TemporalKind): FormatPattern {
  const elements = new Set<string>();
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
      elements.add(name);
      const spaces = isShorthand || /^[ekIl]$/.test(name) ? SPACES : "";
      const isBeforeNumber = /^\s*%(?!E?z|[aAbBhpP])/.test(rest);
      // Beside the other elements, a weekday is read and ignored.
      if (/^[aA]$/.test(name)) return `${spaces}(?:${namesPattern(WEEKDAY_NAMES)})`;
      if (/^[bBh]$/.test(name)) return spaces + add("month", namesPattern(MONTH_NAMES));
      if (/^[pP]$/.test(name)) return spaces + add("meridiem", namesPattern(["AM", "PM"]));
      if (/^[Il]$/.test(name))
        return (
          spaces +
          add("hour", isBeforeNumber ? decline(`a number after ${piece} in a format`) : "1[0-2]|0?[1-9]")
        );
      const [field, digits] = ELEMENTS[name] ?? decline(`the format element ${piece}`);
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
      return (
        spaces + add(field, number) + (name === "E*S" ? `(?:${add("fraction", "[.][0-9]{1,6}")}[0-9]*)?` : "")
      );
    });
  return { pattern: SPACES + translate(format, false, "") + SPACES, fields, elements };
}

const replaceFirst = (sql: Sql, pattern: string, replacement: string): Sql =>
  SQL`regexp_replace(${sql}, ${quotedString(pattern)}, ${quotedString(replacement)})`;

/** Gives the year that starts the text four digits. A short year means one from 1969 to 2068. */
function withFullYear(text: Sql, isShort: boolean): Sql {
  const padded = replaceFirst(text, "^0*([0-9]{4})", "\\1");
  return isShort ? replaceFirst(replaceFirst(padded, "^00(69|[7-9])", "19\\1"), "^00", "20") : padded;
}

function withMonthNumber(text: Sql): Sql {
  return MONTH_NAMES.reduce(
    (sql, name, index) =>
      SQL`replace(${sql}, ${quotedString(name.slice(0, 3).toUpperCase())}, ${quotedString(String(index + 1))})`,
    replaceFirst(SQL`upper(${text})`, "([A-Z]{3})[A-Z]*", "\\1"),
  );
}

/** The hours by which a time such as `12AM` or `3PM` lies after its number. */
function meridiemShift(hour: Sql): Sql {
  const twelveIf = (pattern: string): Sql =>
    caseWhen([[infix("LIKE", hour, quotedString(pattern)), "12"]], "0");
  return infix("-", twelveIf("%PM"), twelveIf("12%"));
}

/** A text that does not fit the format leaves the fields empty, which no cast takes. */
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
  if (zoneArgument && term(2).type.kind !== "STRING") decline("a precision argument");
  const { pattern, fields, elements } = patternOf(format, kind);
  const uses = (names: string): boolean => [...names].some((name) => elements.has(name));
  if (fields.every((name) => name === "zone")) decline("a format without a number");
  if (uses("Il") !== uses("pP")) decline("a format with only one of %I and %p");
  const field = (name: string, otherwise: string): string =>
    fields.includes(name) ? `\\${fields.indexOf(name) + 1}` : otherwise;
  const date = `000${field("year", "1970")}-${field("month", "1")}-${field("day", "1")}`;
  const time = `${field("hour", "0")}:${field("minute", "0")}:${field("second", "0")}${field("fraction", "")}${field("zone", "")}`;
  const enginePattern = pattern.replaceAll("\\b", writer.engine.casts.endOfNumber);
  const rearranged = (replacement: string): Sql =>
    replaceFirst(text, `^${enginePattern}$|^[\\s\\S]*$`, replacement);
  const ordered =
    kind === "TIME"
      ? rearranged(time)
      : withFullYear(rearranged(kind === "DATE" ? date : `${date} ${time}`), uses("y"));
  const onFullClock = (sql: Sql, ownKind: string): Sql => {
    const count = meridiemShift(SQL`upper(${rearranged(field("hour", "") + field("meridiem", ""))})`);
    return uses("Il") ? addStep(sql, ownKind, "+", { count, part: "HOUR" }, writer) : sql;
  };
  return shareOperands(
    [call.args[1]],
    [uses("bBh") ? withMonthNumber(ordered) : ordered],
    writer,
    ([shared = ""]) => {
      const conversion: ConversionSite = { sql: shared, to: call.type, writer, isSafe: call.safe };
      if (kind !== "TIMESTAMP") return onFullClock(civilFromText(conversion), kind);
      return fields.includes("zone")
        ? onFullClock(timestampFromText(conversion, 0), kind)
        : toInstant(onFullClock(civilFromText({ ...conversion, to: DATETIME }), "DATETIME"), zoneAt(site, 2));
    },
  );
}

export const PARSE_TRANSLATIONS: Translations = forEachKind("PARSE_*", {
  write: parse,
  handlesSafe: true,
  limits:
    "a format that is not a literal; %C, %G, %g, %J, %j, %Q, %s, %U, %u, %V, %W, %w, %Z, and a fixed number of fractional digits",
});
