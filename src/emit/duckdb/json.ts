import type { Term } from "../transpile/comparisons.ts";
import { quotedString } from "../transpile/engine.ts";
import {
  isOneOf,
  type JsonPrimitives,
  nodeAt,
  type NodeKind,
  NUMBER,
  SCALARS,
  STRING_CONTENT,
  type TextReader,
} from "../transpile/functions/json/nodes.ts";
import { regexpReplaceAll } from "../transpile/functions/text/shared.ts";
import { allOf, caseWhen, cast, infix, not } from "../transpile/sql.ts";
import { SQL, type Sql } from "../transpile/tree.ts";
import type { Writer } from "../transpile/writer.ts";
import { bind } from "./bind.ts";

const TYPE_NAMES: Readonly<Record<NodeKind, readonly string[]>> = {
  null: ["NULL"],
  boolean: ["BOOLEAN"],
  number: ["BIGINT", "UBIGINT", "DOUBLE"],
  string: ["VARCHAR"],
  array: ["ARRAY"],
  object: ["OBJECT"],
};

/** The tokens that DuckDB reads as numbers although JSON has none such. */
const NOT_FINITE = "-?(?i:nan|inf|infinity)";
/** Text with a number or an escape that DuckDB may print differently. It may also match within a string. */
const RESPELLED = String.raw`(^|[:,\[])\s*(-0|-?(\d+\.\d+0|[\d.]+[eE][-+]?\d+|0\.0{5}\d*|[\d.]{17,})|${NOT_FINITE})\s*([,\]}]|$)|\\u00[01]`;
/** What json_extract_string may give for a node that is not a string, a boolean or an integer that it prints exactly. */
const UNSURE_SCALAR = String.raw`^([\[{]|(-?\d+[.eE][-+.\deE]+|-?\d{19,}|0|${NOT_FINITE})$)`;
/** A fraction that GoogleSQL prints without an exponent. */
const PLAIN_FRACTION = String.raw`^-?([1-9]\d{0,13}\.\d+|0\.0{0,3}[1-9]\d*|0\.0)$|^0$`;

const matches = (text: Sql, pattern: string): Sql => SQL`regexp_matches(${text}, ${quotedString(pattern)})`;

/** A test that the text has a token outside its strings that matches. */
export const hasToken = (text: Sql, pattern: string): Sql =>
  matches(text, `^([^"]|"${STRING_CONTENT}")*(${pattern})`);

/** DuckDB also takes a comma before a closing bracket, as GoogleSQL does in a STRING. */
export const isValidJson = (text: Sql): Sql =>
  allOf(SQL`json_valid(${text})`, not(hasToken(text, NOT_FINITE)));

const hasKind = (json: Sql, kinds: readonly NodeKind[]): Sql =>
  isOneOf(
    SQL`json_type(${json})`,
    kinds.flatMap((kind) => TYPE_NAMES[kind]),
  );
const content = (json: Sql): Sql => SQL`json_extract_string(${json}, '$')`;
const tryCast = (text: Sql, type: string): Sql => SQL`TRY_CAST(${text} AS ${type})`;

/** A JSON Pointer, whose keys of digits also match array elements. */
const pointerTo = (keys: readonly string[]): string =>
  keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");

/**
 * DuckDB writes `\u001F` for `\u001f`. During the replacement, U+0001 stands for an escaped backslash: JSON
 * text cannot hold that character.
 */
function withLowerCaseEscapes(json: Sql): Sql {
  const lowered = SQL`list_reduce(string_split('0B 0E 0F 1A 1B 1C 1D 1E 1F', ' '), lambda done, code: replace(done, '\\u00' || code, '\\u00' || lower(code)), replace(${json}, '\\\\', chr(1)))`;
  return SQL`replace(${lowered}, chr(1), '\\\\')`;
}

const scalarText = (json: Sql): Sql => caseWhen([[hasKind(json, SCALARS), content(json)]]);
const compactText = (json: Sql): Sql => SQL`json(${json})::VARCHAR`;

function nativeReader(text: Sql, keys: readonly string[], writer: Writer): TextReader {
  return {
    isReadable: allOf(SQL`json_valid(${text})`, not(matches(text, RESPELLED))),
    node: nodeAt(tryCast(text, "JSON"), keys, writer),
    scalarText,
    jsonText: compactText,
  };
}

/** Keeps the spelling of numbers by quoting them first. */
function quotingReader(
  text: Sql,
  keys: readonly string[],
  output: "scalars" | "text",
  writer: Writer,
): TextReader {
  const isReadable = isValidJson(text);
  // DuckDB may compute a branch for rows that do not take it.
  const quoted = (replacement: string): Sql =>
    tryCast(regexpReplaceAll(text, `"(${STRING_CONTENT})"|(${NUMBER})`, replacement), "JSON");
  if (output === "scalars")
    return {
      isReadable,
      node: nodeAt(quoted(String.raw`"\1\2"`), keys, writer),
      scalarText,
      jsonText: (json) => json,
    };
  // To tell them apart later, a number gets a `|` after it and a string one before it. A key of digits may be an array
  // index.
  const node = keys.reduce(
    (json, key) =>
      /^\d+$/.test(key)
        ? SQL`coalesce(${nodeAt(json, [key], writer)}, ${nodeAt(json, [`|${key}`], writer)})`
        : nodeAt(json, [`|${key}`], writer),
    quoted(String.raw`"\2|\1"`),
  );
  return {
    isReadable,
    node,
    scalarText,
    jsonText: (json) =>
      regexpReplaceAll(
        withLowerCaseEscapes(compactText(json)),
        String.raw`"(${NUMBER})\|"|(")\|(${STRING_CONTENT}")`,
        String.raw`\1\2\3`,
      ),
  };
}

/** The two searches are much faster than the pattern, and rule out most texts. */
function mayHaveNonFinite(text: Sql): Sql {
  const has = (word: string): Sql => SQL`contains(lower(${text}), ${quotedString(word)})`;
  return caseWhen([
    [infix("OR", has("nan"), has("inf")), matches(text, String.raw`(^|[:,\[])\s*${NOT_FINITE}`)],
  ]);
}

/** Only a result that may be a fraction, an array or an object needs a second look. */
function scalarAt(
  { sql, type }: Term,
  keys: readonly string[],
  exact: (source: Sql) => Sql,
  writer: Writer,
): Sql {
  const extract = (json: Sql): Sql =>
    SQL`json_extract_string(${json}, ${writer.engine.string(pointerTo(keys) || "$")})`;
  // DuckDB compiles a lambda's patterns again for each batch of rows, so the exact form stays outside. The lambda gives
  // its result in a list, and NULL if it is not sure.
  const orExact = (sure: Sql): Sql => SQL`coalesce(${sure}, [${exact(sql)}])[1]`;
  if (type.kind === "JSON")
    return orExact(
      bind({ found: extract(sql) }, writer, (at) => {
        const isUnsure = allOf(
          matches(at("found"), UNSURE_SCALAR),
          not(matches(at("found"), PLAIN_FRACTION)),
        );
        return caseWhen([[isUnsure, "NULL"]], SQL`[${at("found")}]`);
      }),
    );
  const sure = bind({ found: extract(sql) }, writer, (at) => {
    const found = at("found");
    const isSure = caseWhen(
      [
        [SQL`${found} IS NULL`, "TRUE"],
        [SQL`ascii(${found}) > ascii('9')`, SQL`ascii(${found}) NOT IN (ascii('['), ascii('{'))`],
        // DuckDB prints -0 as 0.
        [SQL`TRY_CAST(${found} AS BIGINT)::VARCHAR = nullif(${found}, '0')`, "TRUE"],
      ],
      SQL`TRY_CAST(${found} AS DOUBLE) IS NULL`,
    );
    return caseWhen([[isSure, SQL`[${found}]`]]);
  });
  return orExact(
    caseWhen([
      [mayHaveNonFinite(sql), "NULL"],
      [SQL`json_valid(${sql})`, sure],
    ]),
  );
}

/** Of members with equal keys, GoogleSQL keeps the first. */
function children(json: Sql): Sql {
  const values = SQL`json_extract(${json}, '$.*') || json_extract(${json}, '$[*]')`;
  return SQL`SELECT *\nFROM (SELECT unnest(json_keys(${json})) AS key, generate_subscripts(${values}, 1) AS position, unnest(${values}) AS value)\nWHERE key IS NULL OR list_position(json_keys(${json}), key) = position`;
}

export const JSON_PRIMITIVES: JsonPrimitives = {
  isKind: hasKind,
  content,
  isInteger: (json) => SQL`json_type(${json}) IN ('BIGINT', 'UBIGINT')`,
  descendant: (json, keys, { engine }) => SQL`json_extract(${json}, ${engine.string(pointerTo(keys))})`,
  mapElements: (json, variable, map, { engine }) =>
    engine.mapArray(cast(SQL`json_extract(${json}, '$[*]')`, "JSON[]"), variable, map),
  isNoneTrue: (array) => SQL`NOT list_contains(${array}, TRUE)`,
  formatFloat: (float) =>
    regexpReplaceAll(
      regexpReplaceAll(cast(float, "VARCHAR"), String.raw`^(-?\d)(\d{15})\.(\d+)$`, String.raw`\1.\2\3e+15`),
      String.raw`\.?0*e`,
      "e",
    ),
  normalizeEscapes: (text, writer) =>
    bind({ text }, writer, (at) =>
      caseWhen([[SQL`contains(${at("text")}, '\\u00')`, withLowerCaseEscapes(at("text"))]], at("text")),
    ),
  children,
  isPlainKey: (key) => matches(key, String.raw`^[-\pL\pN\pZ_:\t-\r\x{feff}]+$`),
  scalarAt,
  round: (float) => SQL`round(${float})`,
  tryCast,
  tryRound: (text) => tryCast(text, "BIGINT"),
  textReaders: (text, keys, output, writer) => [
    nativeReader(text, keys, writer),
    quotingReader(text, keys, output, writer),
  ],
};
