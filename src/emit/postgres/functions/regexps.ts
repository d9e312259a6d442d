import { STRING } from "../../../types/type.ts";
import { withBinaryCollation } from "../../transpile/comparisons.ts";
import { decline } from "../../transpile/engine.ts";
import { regexpTranslations } from "../../transpile/functions/text/regexps.ts";
import { type Translations, unlessNull } from "../../transpile/functions/translation.ts";
import { SQL } from "../../transpile/tree.ts";
import { toPostgresPattern } from "./pattern.ts";

export const REGEXP_TRANSLATIONS: Translations = regexpTranslations({
  limits:
    "BYTES, and a pattern that is not a literal, has Unicode classes or flags, or may pick another match",
  isRe2: false,
  search(regexp, purpose, { args: [text = ""], writer }) {
    const translated = toPostgresPattern(regexp.pattern());
    if (purpose !== "test" && !translated.picksSameMatch)
      decline("a regular expression for which PostgreSQL may pick a different match");
    return {
      regexp,
      text: translated.needsCollation ? withBinaryCollation(text, STRING, writer) : text,
      pattern: writer.engine.string(translated.text),
      differsOnEmpty: translated.mayMatchEmpty && !/^\^[^|]*$/.test(translated.text),
    };
  },
  extract({ regexp, text, pattern }, nth) {
    const group = regexp.groupCount();
    return SQL`regexp_substr(${text}, ${pattern}${nth === "1" && group === 0 ? "" : SQL`, 1, ${nth}, '', ${group}`})`;
  },
  // In GoogleSQL a group that does not participate in the match gives '', not NULL.
  extractAll: ({ text, pattern }, { writer, nullTests }) =>
    writer.withAlias("found", (found) =>
      unlessNull(
        nullTests(),
        SQL`ARRAY(SELECT coalesce(${found}.parts[1], '')\nFROM regexp_matches(${text}, ${pattern}, 'g') AS ${found}(parts))`,
      ),
    ),
  locate: ({ regexp, text, pattern }, nth, isEnd) =>
    SQL`regexp_instr(${text}, ${pattern}, 1, ${nth}, ${Number(isEnd)}, '', ${regexp.groupCount()})`,
  replacement: (text) => text.replace(/\\[^]/g, (escape) => (escape === "\\0" ? "\\&" : escape)),
});
