/**
 * Limits on the size and nesting of the input. They are checked once, while parsing, so that later passes may
 * recurse over the tree without running out of stack or memory.
 */

import { type Finding, syntaxError } from "../base/diagnostic.ts";
import type { Span } from "../base/span.ts";
import { withCommas } from "../base/spelling.ts";
import { type Lookahead, terminal } from "./automaton.ts";
import { forEachChild, type Node } from "./generated/tree.ts";
import { offsetOfToken } from "./lexer.ts";
import type { Token } from "./token.ts";

/** Sixteen times BigQuery's limit on the length of a query. */
export const MAX_CHARACTERS = 16 * 1024 * 1024;
/** Memory use grows with the number of tokens. This many fit a heap of 2 GB in every command. */
export const MAX_TOKENS = 4_000_000;
/** The passes over the resolved tree recurse, with about 1 KB a level, and Node's stack has under 1 MB. */
export const MAX_DEPTH = 600;
/** The analyzer cuts a chain such as `a + b + c` into segments of this many operators, to bound its depth. */
export const MAX_CHAIN_SEGMENT = 200;

const at = (start: number): Span => ({ start, end: start + 1 });

export const TOO_LONG_MESSAGE = `The text is too long: the limit is ${withCommas(MAX_CHARACTERS)} characters`;

export function checkSize(source: string): Finding | undefined {
  if (source.length > MAX_CHARACTERS) return syntaxError(at(MAX_CHARACTERS), TOO_LONG_MESSAGE);
  const excess = source.length > MAX_TOKENS ? offsetOfToken(source, MAX_TOKENS) : undefined;
  return excess === undefined
    ? undefined
    : syntaxError(at(excess), `The text is too long: the limit is ${withCommas(MAX_TOKENS)} tokens`);
}

export const TOO_DEEP = `This is nested too deeply: the limit is ${MAX_DEPTH} levels of brackets, operators, joins and pipes`;

const tooDeep = ({ start }: Span): Finding => syntaxError(at(start), TOO_DEEP, "too-deep");

const BRACKET_DELTAS: ReadonlyMap<number, number> = new Map(
  [..."([{)]}"].map((bracket, index) => [terminal(`"${bracket}"`), index < 3 ? 1 : -1]),
);

/** 1 for an opening bracket, -1 for a closing one, and 0 for any other token. */
export function bracketDelta(token: Lookahead): number {
  return BRACKET_DELTAS.get(token.terminal) ?? 0;
}

/** Checks the depth of brackets in a statement that has no tree yet. */
export function checkBrackets(tokens: readonly Token[]): Finding | undefined {
  let depth = 0;
  const excess = tokens.find((token) => (depth += bracketDelta(token)) > MAX_DEPTH);
  return excess && tooDeep(excess);
}

/** Nodes that add no depth: each can nest in itself only through a node that does add depth. */
const TRANSPARENT_KINDS: ReadonlySet<Node["kind"]> = new Set<Node["kind"]>([
  "Select",
  "SelectClause",
  "SelectItem",
  "From",
  "Where",
  "When",
  "Else",
  "Aliased",
  "StatementList",
]);

/** In legacy SQL a comma in FROM is a union, whose inputs do not nest. */
export function checkNesting(statement: Node, isCommaUnion = false): Finding | undefined {
  const pending = [{ node: statement, depth: 0, links: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, links } = next;
    const depth = next.depth + depthAddedBy(node, links, isCommaUnion);
    if (depth > MAX_DEPTH) return tooDeep(node);
    forEachChild(node, (child) => {
      // Each level takes a character, so most nodes are too short to matter.
      if (depth + child.end - child.start <= MAX_DEPTH) return;
      const isLink = node.kind === "Binary" && child === node.left && child.kind === "Binary";
      pending.push({ node: child, depth, links: isLink ? links + 1 : 0 });
    });
  }
  return undefined;
}

/** `links` is the number of operators after the node in its chain. */
function depthAddedBy(node: Node, links: number, isCommaUnion: boolean): number {
  if (links >= MAX_CHAIN_SEGMENT) return Number(links % MAX_CHAIN_SEGMENT === 0);
  if (node.kind === "Parenthesized") return Number(node.inner.kind === "Parenthesized");
  // These lists are flat as written, but each item takes all before it as its input.
  const steps =
    "joins" in node
      ? node.joins.filter(({ type }) => !isCommaUnion || type !== ",").length
      : "pipes" in node
        ? node.pipes.length
        : 0;
  return steps + Number(!TRANSPARENT_KINDS.has(node.kind));
}

export const STACK_OVERFLOW_MESSAGE =
  "This is too deep to check, counting the views, functions and CTEs that it uses";

/**
 * `MAX_DEPTH` does not bound a chain of views or functions that use each other, so the stack can still overflow.
 * The runtime gives that error no code, only a message.
 */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && error.message.includes("call stack");
}
