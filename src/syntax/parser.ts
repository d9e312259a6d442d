/**
 * The parser's entry point: text in, a lossless syntax tree and findings out. Each statement is parsed from the
 * LALR tables (`driver.ts`), or by the Earley parser (`earley.ts`) if its conflicts cost too much. A statement with
 * a syntax error becomes an `InvalidStatement`, and parsing goes on with the next. Bad input never throws, and
 * nothing in this folder resolves a name or infers a type.
 */

import type { Cause } from "../base/cause.ts";
import { extend } from "../base/collections.ts";
import { type Finding, syntaxError } from "../base/diagnostic.ts";
import { SourceMap } from "../base/source-map.ts";
import { type Span, within } from "../base/span.ts";
import { checkSyntax } from "./checks/index.ts";
import { nextTerminator, type ParsedStatement, type ParseFailure, parseFromTables } from "./driver.ts";
import { parseWithEarley } from "./earley.ts";
import { describeFailure } from "./errors.ts";
import type { Node, Statement } from "./generated/tree.ts";
import { KindIndex } from "./kind-index.ts";
import { type LexResult, tokenize } from "./lexer.ts";
import { checkBrackets, checkNesting, checkSize, isStackOverflow, STACK_OVERFLOW_MESSAGE } from "./limits.ts";
import { findLegacySyntax } from "./recovery/legacy.ts";
import type { Comment, Token } from "./token.ts";
import { indexNodes } from "./walk.ts";

export interface ParsedFile {
  readonly source: string;
  readonly statements: readonly Statement[];
  readonly nodes: KindIndex<Node>;
  readonly tokens: readonly Token[];
  readonly comments: readonly Comment[];
  readonly findings: readonly Finding[];
  /** Set if the file has template tags outside its strings, quoted names and comments. */
  readonly template?: Template;
  /** In the SQL that a template gave, the places of the holes in order, with their causes. */
  readonly holes?: readonly (Span & { readonly cause: Cause })[];
  /** Set if the text is a file with its macros expanded, and leads back to that file. */
  readonly sourceMap?: SourceMap | undefined;
  /** Set if broken statements have been recovered: the parts of them that are guesses, in order. */
  readonly damage?: readonly Span[];
}

/** The template structure of a file. Tags are never executed. */
export interface Template {
  readonly tags: readonly Span[];
  /** Places where more, or other, SQL may stand than was parsed: control flow, and holes that are whole clauses. */
  readonly gaps: readonly Span[];
  /** The gaps that are holes rather than control flow. */
  readonly clauses: readonly Span[];
  /** Tags and branches that this rendering leaves out. */
  readonly hidden: readonly Span[];
  /** The other renderings of the file, in which its conditions take other branches. */
  readonly otherRenderings: readonly ParsedFile[];
}

/** The parts of a parsed file that the analyzer reads. */
export type Outline = Pick<
  ParsedFile,
  "statements" | "tokens" | "template" | "holes" | "sourceMap" | "damage"
> &
  Partial<Pick<ParsedFile, "source">>;

/** Trims a file for caching. Tokens take more memory than the tree, and only templates need them. */
export function outlineOf({ statements, tokens, template, sourceMap }: ParsedFile): Outline {
  return template ? { statements, tokens, template, sourceMap } : { statements, tokens: [], sourceMap };
}

/** Keywords that continue a block. After an error in the block's header, they raise no second error. */
const BLOCK_CONTINUATIONS = new Set(["END", "ELSE", "ELSEIF", "WHEN", "EXCEPTION", "UNTIL"]);

/** A second parser, tried on text that has syntax errors as plain SQL. */
type Fallback = (asPlainSql: ParsedFile) => ParsedFile | undefined;

export function parseSql(source: string, fallback?: Fallback): ParsedFile {
  // JavaScript callers forget to decode a file.
  if (typeof source !== "string") throw new TypeError(`SQL must be a string, not ${typeof source}`);
  const reject = (finding: Finding): ParsedFile => skippedFile({ ...tokenize(""), source }, finding);
  const tooLong = checkSize(source);
  try {
    return tooLong ? reject(tooLong) : parseText(source, fallback);
  } catch (error) {
    // Code within a template tag can nest too.
    if (isStackOverflow(error))
      return reject(syntaxError({ start: 0, end: 0 }, STACK_OVERFLOW_MESSAGE, "too-deep"));
    throw error;
  }
}

/** A file without statements, whose only finding says why it is not analyzed. */
export function skippedFile(
  { source, tokens, comments }: Pick<ParsedFile, "source" | "tokens" | "comments">,
  reason: Finding,
): ParsedFile {
  return { source, statements: [], nodes: indexNodes([]), tokens, comments, findings: [reason] };
}

function parseText(source: string, fallback: Fallback | undefined): ParsedFile {
  const file = parseTokens(source, tokenize(source));
  const best = (file.findings.length > 0 ? fallback?.(file) : undefined) ?? file;
  const legacy = findLegacySyntax({ ...best, tokens: file.tokens, comments: file.comments });
  // In legacy SQL, any other finding would be noise.
  return legacy ? skippedFile(file, legacy) : best;
}

export function parseTokens(
  source: string,
  { tokens, comments, findings: lexErrors }: LexResult,
  isTemplate = false,
): ParsedFile {
  const statements: Statement[] = [];
  const findings = [...lexErrors];
  const createdNodes = new KindIndex<Node>();
  let failedBefore = false;
  let isIndexExact = true;

  for (let position = 0; position < tokens.length - 1;) {
    // Empty statements are allowed, but the first only where a template tag may have stood for one.
    if (tokens[position]?.key === ";" && (position > 0 || isTemplate)) {
      position++;
      continue;
    }
    const failures: Finding[] = [];
    const onFailure = (failure: ParseFailure): void => {
      isIndexExact = false;
      const isCascading =
        (failedBefore || failures.length > 0) && BLOCK_CONTINUATIONS.has(tokens[failure.first]?.key ?? "");
      if (!isCascading) failures.push(describeFailure(source, tokens, failure));
    };
    let parsed = parseFromTables(tokens, position, onFailure, createdNodes);
    const tooDeep = parsed
      ? checkNesting(parsed.statement)
      : checkBrackets(tokens.slice(position, nextTerminator(tokens, position)));
    if (tooDeep || !parsed) isIndexExact = false;
    if (tooDeep) {
      parsed = skipStatement(tokens, position, parsed ? parsed.next - 1 : position);
      failures.splice(0, failures.length, tooDeep);
    } else if (!parsed) {
      failures.length = 0;
      parsed = parseWithFallback(tokens, position, onFailure);
    }
    failedBefore ||= failures.length > 0;
    extend(findings, failures);
    statements.push(parsed.statement);
    position = parsed.next;
  }
  const nodes = isIndexExact ? createdNodes : indexNodes(statements);
  extend(findings, checkSyntax(nodes, tokens));
  findings.sort((a, b) => a.span.start - b.span.start);
  return { source, statements, nodes, tokens, comments, findings };
}

function parseWithFallback(
  tokens: readonly Token[],
  first: number,
  onFailure: (failure: ParseFailure) => void,
): ParsedStatement {
  const { parses, position } = parseWithEarley(tokens, first);
  if (parses[0]) return { statement: parses[0], next: position + 1 };
  onFailure({ first, position, allows: () => false });
  return skipStatement(tokens, first, position);
}

/** Gives up on the tokens from `first` to the semicolon at or after `position`. */
function skipStatement(tokens: readonly Token[], first: number, position: number): ParsedStatement {
  const terminator = nextTerminator(tokens, position);
  const span = { start: tokens[first]?.start ?? 0, end: tokens[terminator - 1]?.end ?? 0 };
  return { statement: { kind: "InvalidStatement", ...span }, next: terminator + 1 };
}

/** The text of a span with white space, the case of words and the quotes of strings normalized. */
export function normalizedText(node: Span, { tokens }: ParsedFile): string {
  return within(tokens, node)
    .map(({ kind, key, value }) => (kind === "string" ? `'${value}` : key))
    .join(" ");
}
