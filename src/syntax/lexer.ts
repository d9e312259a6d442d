import moo from "moo";
import { IDENTIFIER, terminal } from "./automaton.ts";
import { memoized } from "./collections.ts";
import { settleByContext } from "./context.ts";
import { type Finding, syntaxError } from "./diagnostic.ts";
import { unquote } from "./escapes.ts";
import { SOFT_KEYWORDS, TERMINALS } from "./generated/tables.ts";
import type { Comment, Token, TokenKind } from "./token.ts";

const quoted = (mark: string): string =>
  String.raw`${mark}[^${mark}\\\r\n]*(?:\\[^][^${mark}\\\r\n]*)*${mark}`;
// Up to the first three marks after an even number of backslashes. A repeated group would take stack for each escape.
const tripleQuoted = (mark: string): string => String.raw`${mark}{3}[^]*?(?<!\\)(?:\\\\)*${mark}{3}`;
const PREFIX = "(?:[rR][bB]?|[bB][rR]?)?";
const EXPONENT = String.raw`(?:[eE][-+]?\d+)`;

// moo tries the rules in order, and looks up one-character literals directly if they come first.
const lexer = moo.compile({
  single: ["(", ")", ",", ";", "[", "]"],
  word: new RegExp(String.raw`(?!${PREFIX}["'])[A-Za-z_]\w*`),
  space: { match: /[\s\b]+/, lineBreaks: true },
  comment: /(?:--|#)[^\r\n]*|\/\*[^]*?\*\//,
  // In my-project-1.dataset the dot is no decimal point.
  number: new RegExp(
    String.raw`(?<=\w[-/:])\d+(?=\.(?!${EXPONENT})[A-Za-z_\x60])|0[xX][0-9a-fA-F]+|(?:\d+(?:\.\d*)?|\.\d+)${EXPONENT}?`,
  ),
  unclosed: new RegExp(
    String.raw`\/\*[^]*|${PREFIX}(?!${tripleQuoted("'")}|${tripleQuoted('"')})(?:'''|""")[^]*`,
  ),
  literal: new RegExp(
    `${PREFIX}(?:${[tripleQuoted("'"), tripleQuoted('"'), quoted("'"), quoted('"')].join("|")})`,
  ),
  quotedName: new RegExp(quoted("`")),
  unclosedLine: new RegExp(`${PREFIX}["'\`][^\\r\\n]*`),
  punctuation: /\|[|>]|<[<=>]|>=|[-=]>|[-+!]=|@@|\*\*|[-+*/<>=|&^~.:@?{}$%!]/,
  stray: { match: /[\uD800-\uDBFF][\uDC00-\uDFFF]|[^]/, lineBreaks: true },
});

const MOST_SPELLINGS = 20_000;
const SOFT: ReadonlySet<string> = new Set(SOFT_KEYWORDS);
const QUOTED_TERMINALS: ReadonlyMap<string, number> = new Map(
  TERMINALS.flatMap((spelling, id) => (spelling.startsWith('"') ? [[spelling.slice(1, -1), id]] : [])),
);
const TERMINAL_OF_KIND = {
  integer: terminal("%integer"),
  float: terminal("%float"),
  string: terminal("%string"),
  bytes: terminal("%bytes"),
  quotedName: IDENTIFIER,
  error: terminal("%error"),
  end: terminal("%end"),
};

export interface Lexed {
  /** Ends with a token of the kind `end`. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Comment[];
  /** Misspelt literals. Text that is no token at all becomes an `error` token, for the parser to report. */
  readonly findings: readonly Finding[];
}

export function tokenize(source: string): Lexed {
  const tokens: Token[] = [];
  const comments: Comment[] = [];
  const findings: Finding[] = [];
  lexer.reset(source);
  let previous: Token | undefined;
  for (let raw = nextAfterSpace(source); raw; raw = nextAfterSpace(source)) {
    const { type, text, offset: start } = raw;
    if (type === "comment") {
      comments.push({ start, end: start + text.length, text });
      continue;
    }
    previous =
      type === "word"
        ? word(text, start, previous)
        : (type === "number" && pathPiece(source, start, previous)) ||
          classify(type, text, start, source, findings);
    tokens.push(previous);
    lexer.index = previous.end;
  }
  lexer.reset();
  tokens.push(plain("end", "", previous?.end ?? 0, ""));
  settleByContext(tokens);
  return { tokens, comments, findings };
}

/** Where the token or comment with this index starts, if there are so many. Keeps none of them. */
export function offsetOfToken(source: string, index: number): number | undefined {
  lexer.reset(source);
  let raw = nextAfterSpace(source);
  for (let count = 0; raw && count < index; count++) raw = nextAfterSpace(source);
  lexer.reset();
  return raw?.offset;
}

const [BLANK, LINE_FEED] = [32, 10];

/** Nearly half of all tokens would be blanks and line ends, so moo is moved past those. */
function nextAfterSpace(source: string): moo.Token | undefined {
  let { index } = lexer;
  for (; index < source.length; index++) {
    const code = source.charCodeAt(index);
    if (code !== BLANK && code !== LINE_FEED) break;
  }
  lexer.index = index;
  const raw = lexer.next();
  return raw?.type === "space" ? lexer.next() : raw;
}

const DIGITS_FIRST = /\w+/y;

/** In `a.1b.2` what looks like a number is a dot or a name. */
function pathPiece(source: string, start: number, previous: Token | undefined): Token | undefined {
  if (!previous) return undefined;
  if (source[start] === ".") {
    const endsValue = previous.terminal === IDENTIFIER || previous.key === ")" || previous.key === "]";
    const touchesName =
      previous.end === start && (previous.soft || previous.key === "}" || previous.key === "?");
    return endsValue || touchesName
      ? token("punctuation", terminal('"."'), false, start, ".", ".")
      : undefined;
  }
  DIGITS_FIRST.lastIndex = start;
  return previous.key === "." ? word(DIGITS_FIRST.exec(source)?.[0] ?? "", start, previous) : undefined;
}

function classify(
  type: string | undefined,
  text: string,
  start: number,
  source: string,
  findings: Finding[],
): Token {
  const end = start + text.length;
  switch (type) {
    case "single":
    case "punctuation": {
      const spelling = text === ">" && source[end] === ">" ? ">>" : text;
      return token("punctuation", QUOTED_TERMINALS.get(spelling) ?? 0, false, start, text, text);
    }
    case "number":
      if (/[A-Za-z_]/.test(source.charAt(end)) && !text.endsWith(".")) {
        findings.push(
          syntaxError(
            { start, end: end + 1 },
            "Expected white space between the number and the word after it",
          ),
        );
      }
      return plain(/^(?:\d+$|0x)/i.test(text) ? "integer" : "float", text, start, text);
    case "literal":
    case "quotedName":
      return quotedToken(text, start, findings);
    case "stray":
      return plain("error", text, start, `Unexpected character ${describeCharacter(text)}`);
    default:
      return plain(
        "error",
        text,
        start,
        `This ${text.startsWith("/*") ? "comment" : text.startsWith("`") ? "quoted name" : "literal"} is never closed`,
      );
  }
}

function quotedToken(text: string, start: number, findings: Finding[]): Token {
  const report = (message: string): void =>
    void findings.push(syntaxError({ start, end: start + text.length }, message));
  if (text === "``") report("A name cannot be empty");
  const kind = text[0] === "`" ? "quotedName" : /^r?b/i.test(text) ? "bytes" : "string";
  return plain(kind, text, start, unquote(text, report));
}

/** Files use few words, over and over. Sharing their strings also speeds up every later lookup by name. */
const spellingOf = memoized(MOST_SPELLINGS, (value: string) => {
  const key = value.toUpperCase();
  return { value, key, keyword: QUOTED_TERMINALS.get(key), isSoft: SOFT.has(key) };
});

function word(text: string, start: number, previous: Token | undefined): Token {
  const { value, key, keyword, isSoft } = spellingOf(text);
  if (keyword === undefined || startsName(previous))
    return token("word", IDENTIFIER, false, start, key, value);
  return token("word", keyword, isSoft, start, key, value);
}

/** Any word is a name after a dot or an at sign. */
function startsName(previous: Token | undefined): boolean {
  if (previous?.kind !== "punctuation") return false;
  return previous.key === "." || previous.key === "@@" || previous.key === "@";
}

function plain(kind: keyof typeof TERMINAL_OF_KIND, text: string, start: number, value: string): Token {
  return token(kind, TERMINAL_OF_KIND[kind], false, start, text, value);
}

function token(kind: TokenKind, id: number, soft: boolean, start: number, key: string, value: string): Token {
  return { kind, terminal: id, soft, start, end: start + (kind === "word" ? value : key).length, key, value };
}

function describeCharacter(character: string): string {
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  return /\p{C}/u.test(character) ? code : `"${character}" (${code})`;
}
