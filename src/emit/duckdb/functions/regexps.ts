import { decline } from "../../transpile/engine.ts";
import { regexpTranslations, type Search } from "../../transpile/functions/text/regexps.ts";
import type { CallSite, Translations } from "../../transpile/functions/translation.ts";
import { cast } from "../../transpile/sql.ts";
import { SQL, type Sql } from "../../transpile/tree.ts";

const allMatches = ({ regexp, text, pattern }: Search): Sql =>
  SQL`regexp_extract_all(${text}, ${pattern}${regexp.groupCount() > 0 ? ", 1" : ""})`;

/** DuckDB has no function for this, so the pattern is extended to match all the text before the position. */
function locate({ regexp, text }: Search, nth: Sql, isEnd: boolean, { writer }: CallSite): Sql {
  // A quotation without its end would take in the parenthesis after it.
  if (nth !== "1" || regexp.groupCount() > 0 || regexp.pattern().includes("\\Q"))
    decline("REGEXP_INSTR of a group or a later occurrence");
  const pattern = writer.engine.string(`^((?s:.*?))(?:${regexp.pattern()})`);
  const before = SQL`regexp_extract(${text}, ${pattern}, ${isEnd ? "0" : "1"})`;
  return SQL`(length(${before}) + 1) * ${cast(SQL`regexp_matches(${text}, ${pattern})`, "INTEGER")}`;
}

export const REGEXP_TRANSLATIONS: Translations = regexpTranslations({
  limits: "BYTES, and a pattern that is not a literal",
  locateLimits: "BYTES, a later occurrence, and a pattern that is not a literal or has a group",
  isRe2: true,
  search: (regexp, purpose, { args: [text = "", pattern = ""] }) => ({
    regexp,
    text,
    pattern,
    // DuckDB finds an extra empty match at the end of the text.
    differsOnEmpty:
      purpose === "extract" && ["", "a"].some((sample) => regexp.matcher(sample).find(sample.length)),
  }),
  // DuckDB's regexp_extract gives '' where nothing matches.
  extract: (search, nth) => SQL`${allMatches(search)}[${nth}]`,
  // In GoogleSQL a group that does not participate in the match gives '', not NULL.
  extractAll: (search, { writer }) =>
    search.regexp.groupCount() === 0
      ? allMatches(search)
      : writer.withAlias("found", (found) =>
          writer.engine.mapArray(allMatches(search), found, (group) => `coalesce(${group}, '')`),
        ),
  locate,
  replacement: (text) => text,
});
