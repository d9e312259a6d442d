import { lazy } from "../../../base/collections.ts";
import { foldCase } from "../../../functions/families/text/casing.ts";
import { decline, quotedString } from "../../transpile/engine.ts";
import {
  charactersUpTo,
  forStrings,
  isAscii,
  literalText,
  nullResult,
  regexpReplaceAll,
  requireStringSearch,
  withSafe,
  wordDelimiters,
} from "../../transpile/functions/text/shared.ts";
import {
  type CallSite,
  type Translation,
  type Translations,
  unlessNull,
} from "../../transpile/functions/translation.ts";
import { caseWhen } from "../../transpile/sql.ts";
import { SQL, type Sql } from "../../transpile/tree.ts";
import { bind } from "../bind.ts";

const CASED = String.raw`\p{Lu}\p{Ll}\p{Lt}`;
const CASE_IGNORABLE = String.raw`\p{Mn}\p{Me}\p{Cf}\p{Lm}\p{Sk}` + "'.:·‘’";
const FINAL_SIGMA = `([${CASED}][${CASE_IGNORABLE}]*)Σ([${CASE_IGNORABLE}]*(?:[^${CASED}${CASE_IGNORABLE}]|$))`;

/** The characters whose upper case has several characters. */
const expanding = lazy(() =>
  charactersUpTo(0x10000).filter((character) => character.toUpperCase().length > 1),
);

/** Replaces each of the characters by what `map` gives for it. */
function replaceEach(text: Sql, characters: readonly string[], map: (character: string) => string): Sql {
  if (characters.length === 0) return text;
  const pairs = quotedString(characters.map((character) => character + map(character)).join("|"));
  return SQL`list_reduce(string_split(${pairs}, '|'), lambda done, pair: replace(done, left(pair, 1), substr(pair, 2)), ${text})`;
}

const isAsciiText = (text: Sql): Sql => SQL`strlen(${text}) = length(${text})`;

/** DuckDB maps case one character to one, without context. These apply Unicode's special casing first. */
const SPECIAL_CASING = {
  lower: (text: Sql): Sql =>
    regexpReplaceAll(
      SQL`replace(${text}, ${quotedString("İ")}, ${quotedString("i\u0307")})`,
      FINAL_SIGMA,
      "\\1ς\\2",
    ),
  upper: (text: Sql): Sql => replaceEach(text, expanding(), (character) => character.toUpperCase()),
};

function caseMapping(name: keyof typeof SPECIAL_CASING): Translation {
  return forStrings(({ args: [text = ""], call }) => {
    if (isAscii(call.args[0])) return SQL`${name}(${text})`;
    return SQL`${name}(${caseWhen([[isAsciiText(text), text]], SPECIAL_CASING[name](text))})`;
  });
}

/** A character whose other case has several characters stays as it is. */
function initialCapitals(site: CallSite): Sql {
  const values = { characters: SQL`string_split(${site.args[0]}, '')`, delimiters: wordDelimiters(site) };
  const mapped = bind(values, site.writer, (at) => {
    const mapUnless = (kept: string, name: string): Sql =>
      caseWhen([[SQL`contains(${quotedString(kept)}, _letter)`, "_letter"]], SQL`${name}(_letter)`);
    const startsWord = SQL`_index = 1 OR contains(${at("delimiters")}, ${at("characters")}[_index - 1])`;
    const letter = caseWhen(
      [[startsWord, mapUnless(expanding().join(""), "upper")]],
      mapUnless("İ", "lower"),
    );
    return SQL`array_to_string(list_transform(${at("characters")}, lambda _letter, _index: ${letter}), '')`;
  });
  return unlessNull(site.nullTests(1), mapped);
}

/** The characters that NFKC changes, and those whose folded case is not their lower case by DuckDB's rules. */
const irregular = lazy(() => {
  const all = charactersUpTo(0x20000);
  return {
    compatible: all.filter((character) => character.normalize("NFKC") !== character),
    folding: all.filter((character) => character === "İ" || foldCase(character) !== character.toLowerCase()),
  };
});

/** DuckDB has neither NFKC nor case folding. Only the characters that can become part of the literal are replaced. */
function containsSubstring(site: CallSite): Sql {
  requireStringSearch(site);
  const [text = ""] = site.args;
  const literal = literalText(site, 1, "a search value");
  if (literal === null) return nullResult(site);
  const toCompatible = (value: string): string => value.normalize("NFKC");
  const needle = foldCase(toCompatible(literal));
  if (/[^ -{}~]/.test(needle)) decline("CONTAINS_SUBSTR with this search value");
  const replace = (sql: Sql, characters: readonly string[], map: (character: string) => string): Sql =>
    replaceEach(
      sql,
      characters.filter((character) => [...foldCase(map(character))].some((part) => needle.includes(part))),
      map,
    );
  const { compatible, folding } = irregular();
  const normalized = replace(
    SQL`nfc_normalize(${replace(text, compatible, toCompatible)})`,
    folding,
    foldCase,
  );
  return SQL`contains(lower(${caseWhen([[isAsciiText(text), text]], normalized)}), ${quotedString(needle)})`;
}

export const CASING_TRANSLATIONS: Translations = {
  LOWER: caseMapping("lower"),
  UPPER: caseMapping("upper"),
  INITCAP: withSafe(initialCapitals),
  CONTAINS_SUBSTR: withSafe(
    containsSubstring,
    "all but a STRING and a search value that is a literal in ASCII",
  ),
};
