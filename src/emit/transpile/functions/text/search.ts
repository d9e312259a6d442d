import { decline } from "../../engine.ts";
import { allOf, caseWhen, infix, parenthesize } from "../../sql.ts";
import { joinSql, SQL, type Sql } from "../../tree.ts";
import { type CallSite, nativeFunction, type Translations } from "../translation.ts";
import { countAt, forStrings, sizeOf, takesBytes, withArgumentChecks, withSafe } from "./shared.ts";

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

export const INSTR_LIMITS = "a position that is not a positive literal, or a later occurrence";

export function position(site: CallSite): Sql {
  const {
    args: [text = "", needle = "", from, occurrence],
  } = site;
  const start = from ? site.literal(2) : 1n;
  if (typeof start !== "bigint" || start < 1n || (occurrence && site.literal(3) !== 1n))
    return decline("INSTR with this position or occurrence");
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

export const SEARCH_TRANSLATIONS: Translations = {
  STARTS_WITH: withSafe((site) => SQL`starts_with(${joinSql(asTexts(site))})`),
  REPLACE: forStrings(nativeFunction("replace")),
};
