import { decline } from "../../transpile/engine.ts";
import { asTexts, like, position } from "../../transpile/functions/text/search.ts";
import { forStrings, takesBytes, type Translate, withSafe } from "../../transpile/functions/text/shared.ts";
import { trim } from "../../transpile/functions/text/trimming.ts";
import {
  type CallSite,
  nativeFunction,
  type Translation,
  type Translations,
  unlessNull,
} from "../../transpile/functions/translation.ts";
import { caseWhen, cast, infix } from "../../transpile/sql.ts";
import { joinSql, SQL, type Sql } from "../../transpile/tree.ts";
import { bind } from "../bind.ts";

const WHITE_SPACE = String.raw`[\t-\r\x85\pZ]`;

/** DuckDB's `reverse` keeps graphemes whole, where GoogleSQL reverses code points. */
const reverse: Translate = ({ args: [text], nullTests }) =>
  unlessNull(nullTests(), SQL`array_to_string(list_reverse(string_split(${text}, '')), '')`);

/** The delimiter of array_to_string must be a constant, and an array of NULLs gives NULL there. */
function arrayToString(site: CallSite): Sql {
  const {
    args: [array = "", delimiter = "", nullText],
    writer,
  } = site;
  if (typeof site.literal(1) === "string" && !nullText)
    return unlessNull(site.nullTests(), SQL`coalesce(array_to_string(${array}, ${delimiter}), '')`);
  const joined = bind({ items: array, delimiter, missing: nullText || "NULL" }, writer, (at) =>
    writer.withAlias("item", (item) => {
      const delimited = SQL`list_transform(${at("items")}, lambda ${item}: ${at("delimiter")} || coalesce(${item}, ${at("missing")}))`;
      return SQL`substr(coalesce(array_to_string(${delimited}, ''), ''), length(${at("delimiter")}) + 1)`;
    }),
  );
  return unlessNull(site.nullTests(), joined);
}

const codePoints: Translate = ({ args: [text = ""], writer }) =>
  caseWhen(
    [[infix("=", text, "''"), "[]"]],
    writer.withAlias("item", (item) =>
      writer.engine.mapArray(SQL`string_split(${text}, '')`, item, (character) =>
        cast(`unicode(${character})`, "BIGINT"),
      ),
    ),
  );

const hash = (name: string): Translation => withSafe((site) => SQL`from_hex(${nativeFunction(name)(site)})`);

export const STRING_TRANSLATIONS: Translations = {
  BYTE_LENGTH: withSafe((site) => nativeFunction(takesBytes(site) ? "octet_length" : "strlen")(site)),
  TRIM: forStrings(trim("trim", WHITE_SPACE)),
  LTRIM: forStrings(trim("ltrim", WHITE_SPACE)),
  RTRIM: forStrings(trim("rtrim", WHITE_SPACE)),
  REVERSE: forStrings(reverse),
  ARRAY_TO_STRING: forStrings(arrayToString),
  $like: forStrings((site) => like(site, { needsEscapeClause: true })),
  ENDS_WITH: withSafe((site) => SQL`ends_with(${joinSql(asTexts(site))})`),
  STRPOS: forStrings(position),
  INSTR: forStrings(position),
  SPLIT: forStrings(({ args: [text, delimiter], nullTests }) =>
    unlessNull(nullTests(1), SQL`string_split(${text}, ${delimiter || "','"})`),
  ),
  TO_CODE_POINTS: forStrings(codePoints),
  MD5: hash("md5"),
  SHA1: hash("sha1"),
  SHA256: hash("sha256"),
  NORMALIZE: {
    handlesSafe: true,
    limits: "forms other than NFC",
    write: ({ args: [text], literal }) =>
      (literal(1) ?? "NFC") === "NFC" ? SQL`nfc_normalize(${text})` : decline("this normal form"),
  },
};
