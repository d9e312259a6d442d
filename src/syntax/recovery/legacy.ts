// Tells BigQuery's legacy SQL from GoogleSQL without parsing it. Few files have the marker, and much text is valid as both
// with different meanings. So a file is legacy SQL only if it has something that no other dialect has, never for a mistake alone.

import { type Finding, syntaxError } from "../../base/diagnostic.ts";
import { type Span, textOf } from "../../base/span.ts";
import type { ParsedFile } from "../parser.ts";
import type { Token } from "../token.ts";
import type { Call } from "../tree.ts";

/** The languages that `migrate` converts from. */
export const SOURCE_LANGUAGES = ["legacy"] as const;
export type SourceLanguage = (typeof SOURCE_LANGUAGES)[number];

type Lexed = Pick<ParsedFile, "source" | "tokens" | "comments">;

/** Both `[project:dataset.table]` and `[table]`, with any template tags. */
const BRACKETED_TABLE = /\[(?![\d.\s-]*\])(?:[\w.$@:*%<>-]|\(\w+\)|\{+[^{}\n]*\}+)+\]/y;
const TABLE_FUNCTION = /^(TABLE_DATE_RANGE(_STRICT)?|TABLE_QUERY|FLATTEN)$/;
const BEFORE_TABLE = /^(FROM|JOIN|EACH)$/;
const PHRASE =
  /^((GROUP EACH BY|JOIN EACH|IGNORE CASE|WITHIN RECORD) |OMIT \w+( \. \w+)* IF |CONTAINS R? ?['"]|\) WITHIN (?!GROUP )\w)/;
const PHRASE_STARTS: ReadonlySet<string> = new Set([
  "GROUP",
  "JOIN",
  "IGNORE",
  "WITHIN",
  "OMIT",
  "CONTAINS",
  ")",
]);
/** Not YEAR, NOW, NVL, GROUP_CONCAT and the like, which are common mistakes of those who know other databases. */
const OWN_FUNCTION =
  /^(EXACT_COUNT_DISTINCT|GROUP_CONCAT_UNQUOTED|IS_EXPLICITLY_DEFINED|NTH|QUANTILES|(STRFTIME|FORMAT|PARSE)_UTC_USEC|UTC_USEC_TO_\w+|[MU]?SEC_TO_TIMESTAMP|TIMESTAMP_TO_[MU]?SEC|(FORMAT|PARSE)_PACKED_IP)$/i;
const GOOGLESQL_PHRASE =
  /^(`|\|>|(UNNEST|EXTRACT|SAFE_CAST|STRUCT|ARRAY|USING|EXCEPT|EXISTS) [(<]|(UNION|INTERSECT|EXCEPT) (ALL|DISTINCT) |INTERVAL \d|SELECT DISTINCT )/;

function legacySql(span: Span, reason: string): Finding {
  return syntaxError(span, `${reason}; \`zetashift migrate\` converts it to GoogleSQL`, "legacy");
}

function recognizedAt(span: Span): Finding {
  return legacySql(span, "This is BigQuery's legacy SQL");
}

/** A `#legacySQL` or `#standardSQL` among the comments before the query. */
export function findMarker({ tokens, comments }: Lexed): (Span & { readonly isLegacy: boolean }) | undefined {
  for (const { start, end, text } of comments) {
    if (start > (tokens[0]?.start ?? 0)) break;
    // Further down, a comment may be prose that starts with the word.
    const [, dialect] =
      (start === comments[0]?.start ? /^#\s*(legacy|standard)SQL\b/i : /^#\s*(legacy|standard)SQL\s*$/i).exec(
        text,
      ) ?? [];
    if (dialect) return { start, end, isLegacy: dialect.toLowerCase() === "legacy" };
  }
  return undefined;
}

/** Finds the marker, or syntax that only legacy SQL has. `file` is the text as GoogleSQL reads it. */
export function findLegacySyntax(file: ParsedFile): Finding | undefined {
  const marker = findMarker(file);
  if (marker) return marker.isLegacy ? recognizedAt(marker) : undefined;
  // To GoogleSQL, `TABLE_QUERY([d], 'true')` calls a function with an array.
  const call = file.nodes
    .ofKind("TableCall")
    .find(({ name }) => TABLE_FUNCTION.test(textOf(file.source, name).toUpperCase()));
  if (!call && file.findings.length === 0) return undefined;
  const table = findBracketedTable(file);
  if (hasGoogleSql(file))
    return table && file.findings.length > 0
      ? syntaxError(
          table,
          "Brackets around a table's name are legacy SQL, but this file has GoogleSQL too: write `project.dataset.table`",
        )
      : undefined;
  const evidence = table ?? call?.name ?? findPhrase(file);
  return evidence && recognizedAt(evidence);
}

/** Finds why text that parses as GoogleSQL is legacy SQL all the same: the user says so, or it calls one of its functions. */
export function findLegacyMeaning(
  file: ParsedFile,
  from: SourceLanguage | undefined,
  isDeclared: (routine: string) => boolean,
): Finding | undefined {
  const isOwn = ({ callee }: Call): boolean =>
    callee.kind === "Identifier" && OWN_FUNCTION.test(callee.name) && !isDeclared(callee.name);
  const place = from ? file.tokens[0] : file.nodes.ofKind("Call").find(isOwn)?.callee;
  if (!place || file.findings[0]?.code === "legacy" || findMarker(file) || hasGoogleSql(file))
    return undefined;
  if (from) return legacySql(place, "The settings say that this is BigQuery's legacy SQL");
  // One function may be left over from a conversion by hand, and so cannot decide what a comma means.
  return file.nodes.ofKind("Join").some(({ type }) => type === ",")
    ? syntaxError(
        place,
        "This function is legacy SQL, in which the comma in FROM is a union; if the whole query is legacy SQL, `zetashift migrate --from legacy` converts it",
      )
    : recognizedAt(place);
}

/** Whether the text has something that legacy SQL lacks. */
function hasGoogleSql({ tokens, source }: Lexed): boolean {
  const isOtherStatement = /^(WITH|CREATE|INSERT|UPDATE|DELETE|MERGE|DECLARE|SET|BEGIN|FROM)$/;
  let commentEnd = 0;
  return tokens.some(({ key, start }, index) => {
    // Legacy SQL has comments after `//` too.
    if (start >= commentEnd && source.startsWith("//", start))
      commentEnd = source.indexOf("\n", start) + 1 || Infinity;
    if (start < commentEnd) return false;
    const opensStatement = index === 0 || tokens[index - 1]?.key === ";";
    return (
      (opensStatement && isOtherStatement.test(key)) || GOOGLESQL_PHRASE.test(phraseAt(tokens, index, 2))
    );
  });
}

function phraseAt(tokens: readonly Token[], index: number, length: number): string {
  return tokens
    .slice(index, index + length)
    .map(({ key }) => `${key} `)
    .join("");
}

function findPhrase({ tokens }: Lexed): Token | undefined {
  return tokens.find(({ key }, index) => PHRASE_STARTS.has(key) && PHRASE.test(phraseAt(tokens, index, 12)));
}

function findBracketedTable({ tokens, source }: Lexed): Span | undefined {
  for (const [index, { key, start }] of tokens.entries()) {
    if (key !== "[") continue;
    let before = index - 1;
    while (tokens[before]?.key === "(") before--;
    const [word = "", earlier = ""] = [tokens[before]?.key, tokens[before - 1]?.key];
    BRACKETED_TABLE.lastIndex = start;
    const [name] = BRACKETED_TABLE.exec(source) ?? [];
    if (!name) continue;
    // `IS DISTINCT FROM [a]`, `EXTRACT(x FROM [a.b][0])` and `FLATTEN([a.b])` have arrays.
    const isArray =
      earlier === "DISTINCT" ||
      source[start + name.length] === "[" ||
      (word === "FLATTEN" && source[start + name.length] === ")");
    const hasProject = (word === "," || before < index - 1) && /^\[[\w.-]+:[\w:-]+\./.test(name);
    if (!isArray && (BEFORE_TABLE.test(word) || TABLE_FUNCTION.test(word) || hasProject))
      return { start, end: start + name.length };
  }
  return undefined;
}
