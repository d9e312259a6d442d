import { nullOnError } from "../../evaluate/errors.ts";
import { runtimeError } from "../../syntax/sql-error.ts";
import { fits } from "../../types/numbers.ts";
import {
  BOOL,
  DATE,
  DATETIME,
  FLOAT64,
  INT64,
  STRING,
  TIME,
  TIMESTAMP,
  type Type,
} from "../../types/type.ts";

/** Turns a cell as a spreadsheet wrote it into text that CAST reads. Throws a runtime error rather than guess. */
export type Normalizer = (text: string) => string;

export const boolNormalizer: Normalizer = (text) =>
  /^(1|t|y|yes)$/i.test(text) ? "true" : /^(0|f|n|no)$/i.test(text) ? "false" : text;

const LOCAL_DATE = /^(\d{1,2})([/.-])(\d{1,2})\2(\d{4})(?=$|[ T])/;

/** Day and month can be told apart only if some cell of the column settles it. */
export function dateNormalizer(column: readonly string[]): Normalizer {
  const pairs = column.map((text) => LOCAL_DATE.exec(text));
  const [isDayFirst, isMonthFirst] = [1, 3].map((group) => pairs.some((pair) => Number(pair?.[group]) > 12));
  return (text) =>
    text
      .replace(/^(\d{4})\/(\d\d?)\/(\d\d?)/, "$1-$2-$3")
      .replace(/(?<=^[\d/.-]+[ T]\d\d?:\d\d)(?![:\d])/, ":00")
      .replace(/(?<=\d) (?=Z$|[-+]\d)/, "")
      .replace(LOCAL_DATE, (written, first: string, _, second: string, year: string) => {
        if (isDayFirst === isMonthFirst && Number(first) !== Number(second))
          throw runtimeError(`${written} could have the day or the month first; write it as YYYY-MM-DD`);
        return isDayFirst ? `${year}-${second}-${first}` : `${year}-${first}-${second}`;
      });
}

/** Spaces of any width, and the Swiss apostrophe. These never mark decimals. */
const GAP = /[ \u00A0\u2009\u202F'\u2019]/;
const MINUS = "\u2212";

/** Digits in threes, or in India's twos before the last three. */
function notation(separator: string, point: string): RegExp {
  const groups = String.raw`[1-9]\d{0,2}(${separator}|${GAP.source})\d{3}(\2\d{3})*|[1-9]\d?(${separator}\d\d)+${separator}\d{3}`;
  return new RegExp(String.raw`^[-+${MINUS}]?(\d+|${groups})(${point}\d+)?(e[-+]?\d+)?$`, "i");
}

const WITH_POINT = notation(",", "\\.");
const WITH_COMMA = notation("\\.", ",");
const OTHER_FLOAT = /^[-+]?((\d+\.|\.\d+)(e[-+]?\d+)?|nan|inf|infinity)$/i;

export function isNonFinite(text: string): boolean {
  return /^[-+]?(nan|inf|infinity)$/i.test(text);
}

function looksLikeNumber(text: string): boolean {
  return WITH_POINT.test(text) || WITH_COMMA.test(text) || OTHER_FLOAT.test(text);
}

/** A comma marks decimals or thousands, if the column as a whole says which. Without a comma, one point marks decimals. */
export function numberNormalizer(column: readonly string[]): Normalizer {
  const numbers = column.filter((text) => looksLikeNumber(text) && !isNonFinite(text));
  const fitsPoint = numbers.every((text) => WITH_POINT.test(text) || OTHER_FLOAT.test(text));
  const fitsComma = numbers.every((text) => WITH_COMMA.test(text));
  return (text) => {
    if (!looksLikeNumber(text)) return text;
    if (fitsPoint === fitsComma && text.includes(","))
      throw runtimeError(
        `the comma of ${text} could mark decimals or thousands; write a point for decimals and no separator`,
      );
    const bare = text.replace(MINUS, "-").split(GAP).join("");
    return fitsComma && !fitsPoint ? bare.replaceAll(".", "").replace(",", ".") : bare.replaceAll(",", "");
  };
}

const DAY = String.raw`(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[/.-]\d\d?[/.-]\d{4})`;
const CLOCK = String.raw`\d\d?:\d\d(:\d\d(\.\d+)?)?`;

const SHAPES: readonly (readonly [Type, RegExp])[] = [
  [BOOL, /^(true|false)$/i],
  [DATE, new RegExp(`^${DAY}$`)],
  [DATETIME, new RegExp(`^${DAY}([ T]${CLOCK})?$`)],
  [TIMESTAMP, new RegExp(`^${DAY}([ T]${CLOCK} ?(Z|UTC|[-+]\\d\\d(:\\d\\d)?)?)?$`)],
  [TIME, /^\d\d:\d\d:\d\d(\.\d+)?$/],
];

/** A leading zero marks a code, not a number. So do groups of digits that are all of one length, as in telephone numbers. */
function areCodes(texts: readonly string[]): boolean {
  const isGrouped = (text: string): boolean => /^\+?\d+([ .]\d{3}){2,}$/.test(text);
  return (
    texts.some((text) => /^[-+]?0\d/.test(text)) ||
    (texts.length > 1 && texts.every((text) => isGrouped(text) && text.length === texts[0]?.length))
  );
}

/** The type that all the texts spell. */
export function typeOfTexts(texts: readonly string[], mayBeNumbers: boolean): Type {
  if (texts.length === 0) return STRING;
  if (mayBeNumbers && texts.every(looksLikeNumber) && !areCodes(texts)) {
    const respell = nullOnError(numberNormalizer(texts));
    const plain = texts.map((text) => respell(text));
    if (!plain.every((text) => /^[-+]?\d+$/.test(String(text)))) return FLOAT64;
    return plain.every((text) => fits(BigInt(String(text)), "INT64")) ? INT64 : STRING;
  }
  return (
    SHAPES.find(
      ([type, shape]) => (mayBeNumbers || type !== BOOL) && texts.every((text) => shape.test(text)),
    )?.[0] ?? STRING
  );
}
