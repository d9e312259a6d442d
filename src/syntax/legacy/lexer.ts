// The tokens of legacy SQL. A whole dotted or bracketed name is one token, whose value has the dots and no brackets.

import moo from "moo";
import { lazy } from "../../base/collections.ts";
import { type Finding, syntaxError } from "../../base/diagnostic.ts";
import { IDENTIFIER, terminal } from "../automaton.ts";
import { unquote } from "../escapes.ts";
import { SOFT_KEYWORDS, TERMINALS } from "../generated/legacy-tables.ts";
import type { LexResult } from "../lexer.ts";
import { MAX_DEPTH, TOO_DEEP } from "../limits.ts";
import type { Comment, Token, TokenKind } from "../token.ts";
import { LEGACY_RESERVED_WORDS } from "./keywords.ts";

const BRACKETED = String.raw`\[[^[\]\r\n]+\]`;
/** Stands for a template's tag. */
const HOLE = String.raw`\{Tag\d+\}`;
const WORD_PART = String.raw`(?:\w|${HOLE})`;
const DECORATORS = String.raw`(?:\$\w+)?(?:@-?\d+(?:--?\d+)?)?`;
const quoted = (quote: string): string => String.raw`${quote}[^${quote}\\]*(?:\\[^][^${quote}\\]*)*${quote}`;

const lexer = lazy(() =>
  moo.compile({
    space: { match: /\s+/, lineBreaks: true },
    comment: { match: /(?:--|#|\/\/)[^\r\n]*|\/\*[^]*?\*\//, lineBreaks: true },
    string: { match: new RegExp(`[rR]?(?:${quoted("'")}|${quoted('"')})`), lineBreaks: true },
    // Taking the rest of the text saves searching it again from each later opener.
    unclosed: { match: /(?:\/\*|[rR]?['"])[^]*/, lineBreaks: true },
    name: new RegExp(
      String.raw`(?:(?:[A-Za-z_]|${HOLE})${WORD_PART}*|${BRACKETED})(?:[.:](?:${WORD_PART}+|${BRACKETED}))*${DECORATORS}`,
    ),
    float: /(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d+)?|\d+[eE][-+]?\d+/,
    integer: /0[xX][0-9a-fA-F]+|\d+/,
    punctuation: /[=!<>]=|<[<>]|>>|&&|\|\||[-+*/%<>=|&^~.(),;]/,
    stray: { match: /[\uD800-\uDBFF][\uDC00-\uDFFF]|[^]/, lineBreaks: true },
  }),
);

/** Other spellings of the grammar's operators. */
const SYNONYMS: Readonly<Record<string, string>> = { "==": "=", "&&": "AND", "||": "OR" };

const TERMINAL_IDS: ReadonlyMap<string, number> = new Map(TERMINALS.map((name, id) => [name, id]));
const SOFT_WORDS: ReadonlySet<string> = new Set(SOFT_KEYWORDS);

const terminalOf = (text: string): number => TERMINAL_IDS.get(`"${text}"`) ?? -1;

export function tokenizeLegacy(source: string): LexResult {
  const tokens: Token[] = [];
  const comments: Comment[] = [];
  const findings: Finding[] = [];
  let hasJavaScript = false;
  for (const { type, text, offset: start } of lexer().reset(source)) {
    const span = { start, end: start + text.length };
    const add = (kind: TokenKind, id: number, value = text, key = text, soft = false): void =>
      void tokens.push({ kind, terminal: id, soft, ...span, key, value });
    // The strings of js(…) follow JavaScript's rules, and no file that has it is converted.
    hasJavaScript ||= text === "(" && tokens.at(-1)?.key === "JS";
    const report = (message: string): void =>
      void (hasJavaScript || findings.push(syntaxError(span, message)));
    if (type === "comment") comments.push({ ...span, text });
    else if (type === "string") add(type, terminal("%string"), unquote(text, report));
    else if (type === "integer" || type === "float") add(type, terminal(`%${type}`));
    else if (type === "punctuation") add(type, terminalOf(SYNONYMS[text] ?? text));
    else if (type === "stray")
      add("error", terminal("%error"), `Unexpected character ${JSON.stringify(text)}`);
    else if (type === "unclosed")
      add(
        "error",
        terminal("%error"),
        `This ${text.startsWith("/*") ? "comment" : "literal"} is never closed`,
      );
    // Each part of a name is a level, as in GoogleSQL.
    else if (type === "name" && text.length > MAX_DEPTH && text.split(".").length > MAX_DEPTH)
      add("error", terminal("%error"), TOO_DEEP);
    else if (type === "name" && text.startsWith("{") && /^(LIMIT|OFFSET)$/.test(tokens.at(-1)?.key ?? ""))
      add("integer", terminal("%integer"), "1");
    else if (type === "name" && /\W/.test(text))
      add("quotedName", IDENTIFIER, text.replace(/[[\]]/g, "").trim());
    else if (type === "name") {
      const key = text.toUpperCase();
      const isSoft = SOFT_WORDS.has(key);
      add("word", isSoft || LEGACY_RESERVED_WORDS.has(key) ? terminalOf(key) : IDENTIFIER, text, key, isSoft);
    }
  }
  const end = tokens.at(-1)?.end ?? 0;
  tokens.push({ kind: "end", terminal: terminal("%end"), soft: false, start: end, end, key: "", value: "" });
  return { tokens, comments, findings };
}
