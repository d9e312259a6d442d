/** Prints and reads times by a format model of CAST, such as `DD/MM/YYYY`. */

import { escapeRegExp } from "../../../base/regexp.ts";
import { WIDTHS } from "../../../types/formats/parse-time.ts";
import { type ModelElement, STRFTIME_EQUIVALENTS } from "../../../types/formats/time-model.ts";
import type { TemporalKind } from "../../../types/time/kinds.ts";
import { MONTH_NAMES } from "../../../types/time/parts.ts";
import { DATETIME } from "../../../types/type.ts";
import { decline, quotedString } from "../engine.ts";
import { formatTemporal } from "../functions/time/formatting.ts";
import { castTemporalText } from "../functions/time/parsing.ts";
import { addStep } from "../functions/time/steps.ts";
import { toCivilTime, toInstant, type Zone } from "../functions/time/zones.ts";
import { caseWhen, cast, chain, infix } from "../sql.ts";
import { SQL, type Sql } from "../tree.ts";
import type { ConversionSite } from "./site.ts";

/** The format of FORMAT_TIMESTAMP's that prints the same as the element, if there is one. */
function strftimeOf({ name, part, text }: ModelElement): string | undefined {
  if (!part) return text.replaceAll("%", "%%");
  if (name === "YYYY" || name === "RRRR") return "%E4Y";
  if (name === "YY" || name === "RR") return "%y";
  if (name === "AM" || name === "PM") return /^[A-Z]{2}/.test(text) ? "%p" : undefined;
  return /^(MON|DA?Y)/.test(name) && !/^[A-Z][a-z]/.test(text) ? undefined : STRFTIME_EQUIVALENTS[name];
}

function printElement({ name, part, text }: ModelElement, print: (format: string) => Sql): Sql {
  if (part === "fraction") return SQL`substr(${infix("||", print("%E6S"), "'000'")}, 4, ${name.slice(2)})`;
  if (name === "TZH") return SQL`left(${print("%z")}, 3)`;
  if (name === "TZM") return SQL`right(${print("%z")}, 2)`;
  if (name === "Y" || name === "YYY") return SQL`right(${print("%E4Y")}, ${name.length})`;
  if (name === "D") return SQL`translate(${print("%w")}, '0123456', '1234567')`;
  const word =
    part === "meridian"
      ? name.includes(".")
        ? SQL`replace(${print("%p")}, 'M', '.M.')`
        : print("%p")
      : print(STRFTIME_EQUIVALENTS[name] ?? decline(`the format element ${name}`));
  return SQL`${/^[a-z]/.test(text) ? "lower" : "upper"}(${word})`;
}

export function printByModelSql(
  { sql, writer }: ConversionSite,
  kind: TemporalKind,
  model: readonly ModelElement[],
  zone: () => Zone,
): Sql {
  const print = (format: string): Sql => formatTemporal(sql, kind, format, zone, writer);
  const pieces: Sql[] = [];
  let pending = "";
  for (const element of model) {
    const format = strftimeOf(element);
    if (format === undefined) pieces.push(...(pending ? [print(pending)] : []), printElement(element, print));
    pending = format === undefined ? "" : pending + format;
  }
  if (pending) pieces.push(print(pending));
  return chain("||", pieces) || decline("an empty format");
}

const anyCase = (word: string): string =>
  word.replace(/./g, (letter) => `[${letter.toUpperCase()}${letter.toLowerCase()}]`);

const SHORT_MONTHS = MONTH_NAMES.map((month) => month.slice(0, 3));
const UNREADABLE = /^(Y,YYY|RR|DDD|SSSSS|FF[7-9])$/;

/** A regular expression for the element. GoogleSQL never gives back what it has read, so none may be ambiguous. */
function patternOf(
  { name, part, text }: ModelElement,
  index: number,
  model: readonly ModelElement[],
): string {
  const [previous, next] = [model[index - 1], model[index + 1]];
  const isSpace = (element?: ModelElement): boolean =>
    !element || (!element.part && element.text.trim() === "");
  if (!part) {
    if (/^\d|\s\S|\S\s|^$/.test(text) || (previous && next && text.trim() === "" && isSpace(next)))
      decline("this text in a format");
    if (text.trim() === "") return previous && next ? "\\s+" : "";
    return escapeRegExp(text);
  }
  if (UNREADABLE.test(name) || next?.part === "fraction") decline(`the format element ${name} here`);
  if (name === "MONTH" || name === "MON")
    return (name === "MON" ? SHORT_MONTHS : MONTH_NAMES).map(anyCase).join("|");
  if (part === "meridian") return name.includes(".") ? "[AaPp][.][Mm][.]" : "[AaPp][Mm]";
  const precedesDigits = WIDTHS[next?.name ?? ""] !== undefined;
  const optional = precedesDigits ? "" : "?";
  if (name === "TZH") return `[-+${isSpace(previous) ? "" : " "}](?:1[0-4]|0${optional}[0-9])`;
  if (name === "HH" || name === "HH12") return `1[0-2]|0${optional}[1-9]`;
  if (name === "TZM" || name === "SS") return `[0-5]${optional}[0-9]`;
  const width = part === "fraction" ? Number(name.slice(2)) : (WIDTHS[name] ?? 0);
  return precedesDigits ? `[0-9]{${width}}` : `[0-9]{1,${width === 4 ? 5 : width}}`;
}

/** Puts the fields into the order that a plain cast reads. A text that does not fit the model becomes empty. */
export function parseByModelSql(site: ConversionSite, model: readonly ModelElement[], zone: () => Zone): Sql {
  const { sql, to, writer } = site;
  if (!model.some(({ part }) => part)) decline("a format without an element");
  const patterns = model.map(patternOf);
  const whole = (captured?: ModelElement): string =>
    `^\\s*${patterns.map((pattern, index) => (model[index] === captured ? `(${pattern})` : pattern.includes("|") ? `(?:${pattern})` : pattern)).join("")}\\s*$`;
  const elementFor = (key: string): ModelElement | undefined =>
    model.find(({ name, part }) => part === key || name === key);
  const textOf = (element: ModelElement): Sql =>
    SQL`regexp_replace(${sql}, ${writer.engine.string(`${whole(element)}|^[\\s\\S]*$`)}, '\\1')`;
  const field = (key: string, otherwise: Sql): Sql => {
    const element = elementFor(key);
    return element ? textOf(element) : otherwise;
  };
  const number = (key: string): Sql =>
    cast(infix("||", "'0'", SQL`ltrim(${field(key, "''")}, '+- ')`), "INTEGER");
  const today = (format: string): Sql =>
    formatTemporal(toCivilTime(writer.engine.time.now, zone()), "DATETIME", format, zone, writer);

  const date = (): Sql[] => {
    const [year, month] = [elementFor("year"), elementFor("month")];
    const digits = year?.name.length ?? 0;
    const yearText =
      year && digits === 4
        ? SQL`regexp_replace(${infix("||", "'000'", textOf(year))}, '^0*([0-9]{4})', '\\1')`
        : infix(
            "||",
            SQL`left(${today("%E4Y")}, ${4 - digits})`,
            SQL`lpad(${field("year", "''")}, ${digits}, '0')`,
          );
    const monthText =
      month && month.name !== "MM"
        ? caseWhen(
            SHORT_MONTHS.map((name, index) => [quotedString(name.toUpperCase()), `'${index + 1}'`]),
            "''",
            SQL`upper(left(${textOf(month)}, 3))`,
          )
        : month
          ? textOf(month)
          : today("%m");
    return [yearText, "'-'", monthText, "'-'", field("day", "'1'")];
  };
  const hour = elementFor("meridian")
    ? cast(
        infix(
          "+",
          infix("%", number("hour"), "12"),
          caseWhen([[infix("LIKE", SQL`upper(${field("meridian", "")})`, "'P%'"), "12"]], "0"),
        ),
        "TEXT",
      )
    : field("hour", "'0'");
  const time = [
    hour,
    "':'",
    field("minute", "'0'"),
    "':'",
    field("second", "'0'"),
    "'.'",
    field("fraction", "'0'"),
  ];
  const fields = to.kind === "DATE" ? date() : to.kind === "TIME" ? time : [...date(), "' '", ...time];
  const fitsNot = infix("=", SQL`regexp_replace(${sql}, ${writer.engine.string(whole())}, '')`, sql);
  const text = caseWhen([[fitsNot, "''"]], chain("||", fields));
  if (to.kind !== "TIMESTAMP") return castTemporalText({ ...site, sql: text });
  const civil = castTemporalText({ ...site, sql: text, to: DATETIME });
  if (!elementFor("zone")) return toInstant(civil, zone());
  const sign = caseWhen([[infix("LIKE", field("TZH", "''"), "'-%'"), "-1"]], "1");
  const count = infix("*", sign, infix("+", infix("*", number("TZH"), "60"), number("TZM")));
  return toInstant(addStep(civil, "DATETIME", "-", { count, part: "MINUTE" }, writer), 0);
}
