import { STRING } from "../../../types/type.ts";
import { asString } from "../../../types/value.ts";
import { withBinaryCollation } from "../../transpile/comparisons.ts";
import { asTexts, INSTR_LIMITS, like, position } from "../../transpile/functions/text/search.ts";
import {
  forStrings,
  isAscii,
  requireStringSearch,
  takesBytes,
  type Translate,
  withSafe,
  wordDelimiters,
} from "../../transpile/functions/text/shared.ts";
import { trim } from "../../transpile/functions/text/trimming.ts";
import {
  type CallSite,
  nativeFunction,
  type Translation,
  type Translations,
  unlessNull,
} from "../../transpile/functions/translation.ts";
import { caseWhen, cast, infix, parenthesize } from "../../transpile/sql.ts";
import { joinSql, SQL, type Sql } from "../../transpile/tree.ts";

/** Unicode's White_Space. PostgreSQL's patterns have no Unicode classes. */
const WHITE_SPACE = String.raw`[\t-\r \u0085\u00a0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]`;

function split({ args: [text = "", delimiterArgument], literal: valueAt, nullTests }: CallSite): Sql {
  const delimiter = delimiterArgument || "','";
  // On PostgreSQL a NULL delimiter splits into characters, and an empty text gives an empty array.
  const pieces = SQL`string_to_array(${text}, ${!delimiterArgument || valueAt(1) ? delimiter : SQL`nullif(${delimiter}, '')`})`;
  return unlessNull(nullTests(1), caseWhen([[infix("=", text, "''"), "ARRAY['']"]], pieces));
}

/** The result takes the collation of all other text, since two explicit ones cannot meet. */
function caseMapping(name: "lower" | "upper"): Translation {
  return forStrings(({ args: [text = ""], call, writer }) =>
    isAscii(call.args[0])
      ? SQL`${name}(${withBinaryCollation(text, STRING, writer)})`
      : withBinaryCollation(SQL`${name}(${parenthesize(text)} COLLATE "unicode")`, STRING, writer),
  );
}

/** A character whose other case has several characters stays as it is. */
function initialCapitals(site: CallSite): Sql {
  const {
    args: [text],
    writer,
  } = site;
  const joined = writer.withAlias("letters", (alias) => {
    const letter = `${alias}.letter`;
    const mapped = (name: string): Sql => {
      const other = withBinaryCollation(SQL`${name}(${letter} COLLATE "unicode")`, STRING, writer);
      return caseWhen([[SQL`length(${other}) = 1`, other]], letter);
    };
    const startsWord = SQL`strpos(${wordDelimiters(site)}, substr(${text}, ${alias}.n::INTEGER - 1, 1)) > 0`;
    return SQL`(SELECT string_agg(${caseWhen([[startsWord, mapped("upper")]], mapped("lower"))}, '' ORDER BY ${alias}.n)\nFROM string_to_table(${text}, NULL) WITH ORDINALITY AS ${alias}(letter, n))`;
  });
  return unlessNull(site.nullTests(), SQL`coalesce(${joined}, '')`);
}

function containsSubstring(site: CallSite): Sql {
  requireStringSearch(site);
  const folded = site.args
    .slice(0, 2)
    .map((text) => SQL`replace(lower(upper(normalize(${text}, NFKC) COLLATE "unicode")), ${"'ς', 'σ'"})`);
  return SQL`strpos(${joinSql(folded)}) > 0`;
}

const codePoints: Translate = ({ args: [text = ""], writer }) =>
  writer.withAlias("item", (item) =>
    writer.engine.mapArray(SQL`string_to_array(${text}, NULL)`, item, (character) =>
      cast(`ascii(${character})`, "BIGINT"),
    ),
  );

function hash(name: string): Translation {
  return withSafe(
    (site) =>
      SQL`${name}(${takesBytes(site) ? joinSql(site.args) : SQL`convert_to(${joinSql(site.args)}, 'UTF8')`})`,
  );
}

export const STRING_TRANSLATIONS: Translations = {
  LOWER: caseMapping("lower"),
  UPPER: caseMapping("upper"),
  INITCAP: withSafe(initialCapitals),
  CONTAINS_SUBSTR: withSafe(containsSubstring, "all but a STRING"),
  BYTE_LENGTH: withSafe(nativeFunction("octet_length")),
  TRIM: withSafe(trim("btrim", WHITE_SPACE)),
  LTRIM: withSafe(trim("ltrim", WHITE_SPACE)),
  RTRIM: withSafe(trim("rtrim", WHITE_SPACE)),
  REVERSE: forStrings(nativeFunction("reverse")),
  ARRAY_TO_STRING: forStrings((site) =>
    unlessNull(site.nullTests(2), nativeFunction("array_to_string")(site)),
  ),
  $like: withSafe((site) => like(site, { needsEscapeClause: false })),
  ENDS_WITH: withSafe((site) => {
    const [text = "", needle = ""] = asTexts(site);
    return infix("=", SQL`right(${text}, length(${needle}))`, needle);
  }),
  STRPOS: withSafe(position),
  INSTR: withSafe(position, INSTR_LIMITS),
  SPLIT: forStrings(split),
  TO_CODE_POINTS: forStrings(codePoints),
  MD5: withSafe((site) => SQL`decode(${nativeFunction("md5")(site)}, 'hex')`),
  SHA256: hash("sha256"),
  SHA512: hash("sha512"),
  NORMALIZE: {
    handlesSafe: true,
    write: ({ args: [text], literal }) => SQL`normalize(${text}, ${asString(literal(1) ?? "NFC")})`,
  },
};
