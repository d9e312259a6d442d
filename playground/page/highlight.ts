// Colours for SQL. They come from its words alone, since they must follow each keystroke without waiting for the server.

import { type Language, StreamLanguage, type StringStream } from "@codemirror/language";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";
import { RESERVED_WORDS } from "../../src/syntax/keywords.ts";
import { type Child, element } from "./dom.ts";

const wordsOf = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** Those that are not reserved, but are seldom names. */
const KEYWORDS =
  wordsOf(`AGGREGATE ALTER ASSERT BEGIN CALL CLAMPED DECLARE DELETE DO DROP EACH ELSEIF ENFORCED EXTEND FILTER
  FOREIGN FUNCTION INSERT KEY LANGUAGE LOOP MACRO MATCHED OFFSET OPTIONS PIVOT PRIMARY PROCEDURE QUALIFY REFERENCES REPLACE
  RETURN RETURNS TABLE TEMP TEMPORARY UNPIVOT UPDATE VALUES VIEW WHILE`);
const TYPES =
  wordsOf(`BIGINT BIGNUMERIC BOOL BOOLEAN BYTEA BYTES DATE DATETIME DECIMAL DOUBLE FLOAT32 FLOAT64 GEOGRAPHY INT64
  INTEGER JSON JSONB NUMERIC STRING TEXT TIME TIMESTAMP TIMESTAMPTZ VARCHAR`);

/** A token that may go on for several lines. */
interface Delimited {
  readonly style: string;
  readonly start: RegExp;
  /** Matches up to and with the closing delimiter. */
  readonly rest: RegExp;
}

const BLOCK_COMMENT: Delimited = { style: "comment", start: /^\/\*/, rest: /^.*?\*\// };

function defineLanguage(
  delimited: readonly Delimited[],
  patterns: readonly [RegExp, string | null][],
): Language {
  return StreamLanguage.define<{ open: Delimited | undefined }>({
    name: "sql",
    languageData: { commentTokens: { line: "--" }, closeBrackets: { brackets: ["(", "[", "'", '"', "`"] } },
    startState: () => ({ open: undefined }),
    token(stream, state) {
      if (stream.eatSpace()) return state.open?.style ?? null;
      const open = (state.open ??= delimited.find(({ start }) => stream.match(start)));
      if (!open) {
        const found = patterns.find(([pattern]) => stream.match(pattern));
        return found ? found[1] : readWord(stream);
      }
      if (stream.match(open.rest)) state.open = undefined;
      else stream.skipToEnd();
      return open.style;
    },
  });
}

function readWord(stream: StringStream): string | null {
  if (stream.match(/^(?:0x[\da-f]+|\d+\.?\d*(?:e[+-]?\d+)?)/i)) return "number";
  if (!stream.match(/^\w+/)) {
    stream.next();
    return "punctuation";
  }
  const word = stream.current().toUpperCase();
  const isField = stream.string[stream.start - 1] === ".";
  if (!isField && (RESERVED_WORDS.has(word) || KEYWORDS.has(word))) return "keyword";
  if (stream.peek() === "(") return "variableName.function";
  return !isField && TYPES.has(word) ? "typeName" : null;
}

export const GOOGLESQL = defineLanguage(
  [
    BLOCK_COMMENT,
    { style: "string", start: /^[rb]{0,2}"""/i, rest: /^(?:\\.|[^\\])*?"""/ },
    { style: "string", start: /^[rb]{0,2}'''/i, rest: /^(?:\\.|[^\\])*?'''/ },
    { style: "comment", start: /^\{#/, rest: /^.*?#\}/ },
    { style: "meta", start: /^\{[{%]/, rest: /^.*?[%}]\}/ },
  ],
  [
    [/^(?:--|#).*/, "comment"],
    [/^[rb]{0,2}(["'])(?:\\.|[^\\])*?(?:\1|\\?$)/i, "string"],
    [/^`[^`]*`?/, null],
    [/^@+\w+/, "meta"],
    [/^\|>/, "keyword"],
  ],
);

/** For translations. */
export const STANDARD_SQL = defineLanguage(
  [BLOCK_COMMENT, { style: "string", start: /^'/, rest: /^[^']*'/ }],
  [
    [/^--.*/, "comment"],
    [/^E'(?:\\.|[^\\'])*'/, "string"],
    [/^"[^"]*"/, null],
  ],
);

export const HIGHLIGHTER = tagHighlighter([
  { tag: tags.keyword, class: "sql-keyword" },
  { tag: tags.string, class: "sql-string" },
  { tag: tags.number, class: "sql-number" },
  { tag: tags.comment, class: "sql-comment" },
  { tag: tags.typeName, class: "sql-type" },
  { tag: tags.function(tags.variableName), class: "sql-function" },
  { tag: tags.meta, class: "sql-tag" },
  { tag: tags.punctuation, class: "sql-punctuation" },
]);

/** Colouring more would hold up the page. */
const MAX_HIGHLIGHTED_LENGTH = 100_000;

/** The nodes of each line. */
export function highlightLines(text: string, language: Language): Child[][] {
  if (text.length > MAX_HIGHLIGHTED_LENGTH) return text.split("\n").map((line) => [line]);
  const lines: Child[][] = [[]];
  highlightCode(
    text,
    language.parser.parse(text),
    HIGHLIGHTER,
    (token, classes) => lines.at(-1)?.push(classes ? element("span", classes, token) : token),
    () => lines.push([]),
  );
  return lines;
}
