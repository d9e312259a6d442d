/**
 * Lays out a translated statement and puts the source's comments back.
 *
 * The layout works on the tree's tokens: brackets nest, and a line feed separates clauses. The writer leaves anchors in the SQL that hold source offsets, and each comment is
 * printed before one near it. A comment with no anchor follows the statement, so none is lost.
 */

import { builders, printer } from "prettier/doc";
import { extend, groupBy } from "../../base/collections.ts";
import { lineStartAt } from "../../base/diagnostic.ts";
import { firstFrom } from "../../base/span.ts";
import type { ParsedFile } from "../../syntax/parser.ts";
import type { Comment } from "../../syntax/token.ts";
import type { Style } from "../googlesql/style.ts";
import { CLOSERS, OPENERS, type Sql, type Token, tokensOf } from "./tree.ts";

const { breakParent, fill, group, hardline, indent, join, line, softline } = builders;
type Doc = builders.Doc;

const BREAKS_BEFORE = new Set(["AND", "OR", "THEN", "ORDER", "ON"]);
const SHORT_LITERAL = /^[\d'].{0,24}$/;
const COMPARISON = /^(=|<>|<=?|>=?|BETWEEN)$/;
/** Stands for the space before a comparison, until `breakBeforeComparisons` replaces it. */
const BEFORE_COMPARISON: Doc = [" "];
/** Keywords that introduce an item or a condition. The item's comments go before them. */
const LEADING_KEYWORD =
  /^(AND|OR|WHEN|THEN|ELSE|WITH|RECURSIVE|FROM|LEFT|RIGHT|FULL|CROSS|JOIN|LATERAL|ON|WHERE|GROUP|HAVING|ORDER|BY|LIMIT| )$/;

const offsetOfAnchor = (token: Token | undefined): number | undefined =>
  typeof token === "object" ? token.offset : undefined;
const wordOf = (token: Token | undefined): string => (typeof token === "string" ? token : "");

/** Groups the comments by the source offset of the anchor that they are printed before. */
function placeComments(
  { source }: ParsedFile,
  comments: readonly Comment[],
  offsets: readonly number[],
): Map<number | undefined, Comment[]> {
  const anchors = [...new Set(offsets)].sort((a, b) => a - b).map((start) => ({ start, end: start }));
  return groupBy(comments, ({ start }) => {
    const lineStart = lineStartAt(source, start);
    const [next, firstOnLine] = [firstFrom(anchors, start), firstFrom(anchors, lineStart)];
    // A comment at the end of a line goes before the first anchor on that line.
    return anchors[Math.min(next, firstOnLine)]?.start;
  });
}

/** Both engines nest block comments and lack `#`, so every comment becomes lines that start with `--`. */
export function commentLines({ text }: Comment): string[] {
  return text.startsWith("/*")
    ? text
        .slice(2, -2)
        .trim()
        .split(/\r\n?|\n/)
        .map((text) => `-- ${text.trim().replace(/^\*( |$)/, "")}`.trimEnd())
    : [text.replace(/^#/, "--").trimEnd()];
}

/** Lets a long comparison break before its operator, rather than within its right operand. */
function breakBeforeComparisons(parts: readonly Doc[]): Doc[] {
  const result: Doc[] = [];
  let target = result;
  for (const part of parts) {
    if (part === line) target = result;
    if (part === BEFORE_COMPARISON) result.push(group(indent((target = [line]))));
    else target.push(part);
  }
  return result;
}

/** A list of short literals fills its lines, where any other list takes a line for each item. */
function fillIfLiterals(parts: Doc[]): Doc {
  const items = parts.filter((part) => part !== "," && part !== line);
  const isLiterals =
    parts.length === 3 * items.length - 2 &&
    items.every((item) => typeof item === "string" && SHORT_LITERAL.test(item));
  return isLiterals
    ? fill(
        join(
          line,
          items.map((item, index) => (index < items.length - 1 ? [item, ","] : item)),
        ),
      )
    : parts;
}

/** Breaks a statement by its brackets and clauses, and puts the source's comments in. */
export function layOutStatement(
  sql: Sql,
  file: ParsedFile,
  comments: readonly Comment[],
  style: Style,
): string {
  const tokens = tokensOf(sql);
  const placed = placeComments(
    file,
    comments,
    tokens.flatMap((token) => offsetOfAnchor(token) ?? []),
  );
  const takeCommentsAt = (offset: number | undefined): string[] => {
    const lines = placed.get(offset)?.flatMap(commentLines) ?? [];
    placed.delete(offset);
    return lines;
  };
  let position = 0;
  const takeCommentsAfterKeywords = (start: number): string[] => {
    let at = start;
    while (LEADING_KEYWORD.test(wordOf(tokens[at]))) at++;
    if (at === start) return [];
    while (tokens[at] === "(") at++;
    const lines: string[] = [];
    for (let offset; (offset = offsetOfAnchor(tokens[at++])) !== undefined;)
      extend(lines, takeCommentsAt(offset));
    return lines;
  };
  /** A comment is a clause of its own, so that it indents nothing. */
  const startClause = (): Doc[][] => [
    ...takeCommentsAfterKeywords(position).map((text) => [text, breakParent]),
    [],
  ];
  const ownLines = (lines: readonly string[]): Doc[] => lines.flatMap((text) => [text, hardline]);

  /** Reads clauses up to the next closing bracket. A branch of CASE counts as a clause. */
  const readClauses = (): { clauses: Doc[][]; isQuery: boolean } => {
    const isQuery = /^(SELECT|WITH)$/.test(wordOf(tokens[position]));
    const clauses = isQuery ? startClause() : [[]];
    let isInBetween = false;
    let isInParameters = false;
    for (let token = tokens[position]; token !== undefined && !CLOSERS.has(token); token = tokens[position]) {
      const parts = clauses.at(-1) ?? [];
      const [previous, next] = [tokens[position - 1], wordOf(tokens[++position])];
      if (typeof token === "object") extend(parts, ownLines(takeCommentsAt(token.offset)));
      else if (OPENERS.has(token)) parts.push(readBracket(token));
      else if (token === "\n" || (token === " " && (next === "WHEN" || next === "ELSE")))
        extend(clauses, startClause());
      else if (token !== " ") parts.push(token);
      else if (next === "END") continue;
      else if (next === "AND" && isInBetween) {
        isInBetween = false;
        parts.push(BEFORE_COMPARISON);
      } else if (COMPARISON.test(next)) parts.push(BEFORE_COMPARISON);
      else {
        const isListStart =
          previous === "SELECT"
            ? next !== "DISTINCT"
            : (previous === "DISTINCT" && tokens[position - 4] === "SELECT") ||
              (previous === "BY" && tokens[position - 5] === "\n");
        const startsOperand = BREAKS_BEFORE.has(next) && previous !== "CREATE" && previous !== "DISTINCT";
        const lines = startsOperand ? ownLines(takeCommentsAfterKeywords(position)) : [];
        const breaks =
          startsOperand || isListStart || (previous === "," && !isInParameters) || lines.length > 0;
        extend(parts, [breaks ? line : token, ...lines]);
      }
      isInBetween ||= token === "BETWEEN";
      isInParameters = token === "lambda" || (isInParameters && token !== ":");
    }
    return { clauses: clauses.map(breakBeforeComparisons), isQuery: isQuery || clauses.length > 1 };
  };
  // A clause that ends in a bracket, like `FROM (…)`, needs no indentation of its own.
  const joinClauses = (clauses: readonly Doc[][], separator: Doc): Doc =>
    join(
      separator,
      clauses.map((parts) => group(parts.includes(line) ? indent(parts) : parts)),
    );
  const readBracket = (opener: string): Doc => {
    const [start, { clauses, isQuery }] = [position, readClauses()];
    const closer = wordOf(tokens[position++]);
    const [parts = [], ...branches] = clauses;
    if (opener === "CASE") {
      return group([opener, parts, indent([line, joinClauses(branches, line)]), line, closer]);
    }
    // Empty brackets, those around one short word, and a type's precision and scale never break.
    const inner = position - start <= 5 ? tokens.slice(start, position - 1) : undefined;
    const short = inner?.every((token) => typeof token === "string") ? inner.join("") : undefined;
    if (short !== undefined && /^(\d+, \d+|\w{0,20})$/.test(short)) return opener + short + closer;
    const content = isQuery ? joinClauses(clauses, line) : fillIfLiterals(parts);
    return group([opener, indent([softline, content]), softline, closer]);
  };
  const doc = [
    joinClauses(readClauses().clauses, hardline),
    ";",
    takeCommentsAt(undefined).map((text) => [hardline, text]),
  ];
  return printer.printDocToString(doc, { printWidth: style.width, tabWidth: style.indent }).formatted;
}

/** A sentence as a comment, with its lines broken after commas. */
export function noteLines(message: string): string {
  const lines = `${message.replace(/\s+/g, " ")}.`.replace(/(.{1,96}$|.{1,96},(?= )) ?/g, "$1\n");
  return `-- ${lines.trimEnd().replaceAll("\n", "\n--   ")}`;
}
