import { arrayLength, offsetSeries } from "../../comparisons.ts";
import { decline } from "../../engine.ts";
import { allOf, caseWhen, infix, parenthesize } from "../../sql.ts";
import { joinSql, SQL, type Sql } from "../../tree.ts";
import { type CallSite, nativeFunction, type Translations, unlessNull } from "../translation.ts";
import {
  countAt,
  forStrings,
  literalText,
  nonNegativeCheck,
  nullResult,
  sizeOf,
  takesBytes,
  withArgumentChecks,
  withSafe,
} from "./shared.ts";

/** `needsEscapeClause` says that the backslash is not the engine's default escape character. */
export function like(site: CallSite, { needsEscapeClause }: { readonly needsEscapeClause: boolean }): Sql {
  const {
    args: [text = "", pattern = ""],
    writer,
  } = site;
  const constant = site.literal(1);
  const backslash = takesBytes(site) ? writer.engine.bytes("5c") : "'\\'";
  const isValidLiteral = typeof constant === "string" && !constant.replaceAll("\\\\", "").endsWith("\\");
  const endsInEscape = SQL`(length(${pattern}) - length(rtrim(${pattern}, ${backslash}))) % 2 = 1`;
  const needsEscape = needsEscapeClause && (typeof constant !== "string" || constant.includes("\\"));
  return withArgumentChecks(
    site,
    [!isValidLiteral && [endsInEscape, "A LIKE pattern cannot end with a backslash"]],
    needsEscape ? SQL`${infix("LIKE", text, pattern)} ESCAPE ${backslash}` : infix("LIKE", text, pattern),
  );
}

/** The arguments as text. BYTES become hexadecimal, which keeps their prefixes and suffixes. */
export function asTexts(site: CallSite): readonly Sql[] {
  return takesBytes(site) ? site.args.map((arg) => site.writer.engine.text.toHex(arg)) : site.args;
}

export const INSTR_LIMITS = "of BYTES, a position that is not a positive literal, or a later occurrence";

/** Tries each position, since occurrences may overlap. A negative position searches backward. */
function nthPosition(site: CallSite): Sql {
  const {
    args: [text = "", needle = "", from = "", occurrence],
    writer,
  } = site;
  if (takesBytes(site)) decline("INSTR of BYTES with this position or occurrence");
  const nth = occurrence || "1";
  const length = SQL`length(${text})`;
  const found = writer.withAlias("places", (places) => {
    const at = `${places}.place`;
    const last = infix("+", length, from, caseWhen([[infix("=", needle, "''"), "2"]], "1"));
    const isMatch = allOf(
      SQL`substr(${text}, ${writer.engine.text.count(at)}, length(${needle})) = ${parenthesize(needle)}`,
      caseWhen([[infix(">", from, "0"), infix(">=", at, from)]], infix("<=", at, last)),
    );
    const all = SQL`SELECT ${offsetSeries(SQL`${length} + 1`, writer)} + 1 AS place`;
    const index = caseWhen([[infix(">", from, "0"), nth]], infix("-", "count(*) + 1", nth));
    const chosen = caseWhen(
      [[infix(">=", "count(*)", nth), SQL`(array_agg(${at} ORDER BY ${at}))[${index}]`]],
      "0",
    );
    return SQL`(SELECT ${chosen}\nFROM (${all}) AS ${places}\nWHERE ${isMatch})`;
  });
  const limit = SQL`greatest(${length}, 1)`;
  return unlessNull(
    site.nullTests(),
    caseWhen(
      [
        Boolean(occurrence) && [infix("<", nth, "1"), site.fail("The occurrence must be positive")],
        [infix("=", from, "0"), site.fail("The position cannot be 0")],
        [SQL`${parenthesize(from)} BETWEEN -${limit} AND ${limit}`, found],
      ],
      "0",
    ),
  );
}

export function position(site: CallSite): Sql {
  const {
    args: [text = "", needle = "", from, occurrence],
  } = site;
  const start = from ? site.literal(2) : 1n;
  if (typeof start !== "bigint" || start < 1n || (occurrence && site.literal(3) !== 1n))
    return nthPosition(site);
  const findIn = (haystack: Sql): Sql =>
    takesBytes(site)
      ? SQL`position(${parenthesize(needle)} IN ${parenthesize(haystack)})`
      : SQL`strpos(${haystack}, ${needle})`;
  if (start === 1n) return findIn(text);
  const first = countAt(site, 2);
  const found = findIn(SQL`substr(${text}, ${first})`);
  return caseWhen([
    [allOf(SQL`${found} > 0`, SQL`${sizeOf(text, site)} >= ${first}`), SQL`${found} + ${first} - 1`],
    [SQL`${found} >= 0`, "0"],
  ]);
}

/** Joins the chosen pieces again. A negative position counts from the end, and stops at the first piece. */
function splitSubstring(site: CallSite): Sql {
  const {
    args: [text = "", , first = "", count],
    writer,
  } = site;
  const delimiter = literalText(site, 1, "a delimiter");
  if (delimiter === null) return nullResult(site);
  if (delimiter === "") return unlessNull(site.nullTests(), "''");
  const separator = writer.engine.string(delimiter);
  const pieces = SQL`string_to_array(${text}, ${separator})`;
  const length = arrayLength(pieces, writer);
  const start = SQL`greatest(${caseWhen([[infix("<", first, "0"), infix("+", length, first, "1")]], first)}, 1)`;
  const from = SQL`least(${start}, ${length} + 1)`;
  const to = count ? SQL`${from} + least(${count}, ${length}) - 1` : length;
  const joined = SQL`coalesce(array_to_string((${pieces})[${from}:${to}], ${separator}), '')`;
  const check = nonNegativeCheck(site, 3);
  return unlessNull(
    site.nullTests(),
    caseWhen([check && [check[0], site.fail("The count cannot be negative")]], joined),
  );
}

export const SEARCH_TRANSLATIONS: Translations = {
  SPLIT_SUBSTR: withSafe(splitSubstring, "a delimiter that is not a literal"),
  // Any collation but the default and `binary` is declined with the result's type.
  COLLATE: withSafe(({ args: [text = ""] }) => text, "collations other than `binary`"),
  STARTS_WITH: withSafe((site) => SQL`starts_with(${joinSql(asTexts(site))})`),
  REPLACE: forStrings(nativeFunction("replace")),
};
