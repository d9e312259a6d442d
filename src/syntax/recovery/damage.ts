/**
 * Tells which parts of a repaired statement may mean something other than its author did. A parser notices a mistake
 * late, and a repair is a guess. So the suspect text is widened: first to the tokens among which the mistake may be,
 * and then to the parts of the tree whose meaning depends on those.
 */

import { contains, type Span, spanning, touches } from "../../base/span.ts";
import { IDENTIFIER } from "../automaton.ts";
import { isUnclosed } from "../lexer.ts";
import { bracketDelta } from "../limits.ts";
import { MISSING_NAME, type Token } from "../token.ts";
import type * as syntax from "../tree.ts";
import { childrenOf, descendants } from "../walk.ts";
import type { Repair } from "./search.ts";

/** Tokens that keep their meaning, and that of the text beyond them, next to a mistake. */
const BOUNDARY = /^(SELECT|FROM|WHERE|GROUP|HAVING|QUALIFY|WINDOW|ORDER|UNION|\|>|[,;)]|)$/;

/** The text in which the mistakes may be. `tokens` are the statement's own, with its terminator, and the repairs count from its first. */
export function suspectText(tokens: readonly Token[], repairs: readonly Repair[], source: string): Span {
  const lastIndex = tokens.length - 2;
  const first = Math.min(lastIndex, ...repairs.map((repair) => firstSuspect(tokens, repair, source)));
  const last = Math.max(first, ...repairs.map((repair) => lastSuspect(tokens, repair)));
  return { start: tokens[Math.max(first, 0)]?.start ?? 0, end: tokens[Math.min(last, lastIndex)]?.end ?? 0 };
}

function firstSuspect(tokens: readonly Token[], repair: Repair, source: string): number {
  const { first, next, failure, inserted } = repair;
  const nearest = Math.min(first, failure - 1);
  // A keyword, an operator or a comma that lacks what follows it casts no doubt on what precedes it.
  const isUnfinished =
    first === failure && (next === failure || tokens[failure]?.kind === "error") && lacksRest(tokens, repair);
  // No one slip takes several tokens from the end.
  const isCutOff = tokens[first]?.kind === "end" && inserted.length > 1;
  const surplus = isCutOff ? 0 : tokens.reduce((sum, token) => sum + bracketDelta(token), 0);
  const before = tokens[nearest - 1];
  const startsPart =
    before &&
    !before.soft &&
    before.terminal !== IDENTIFIER &&
    before.key !== ")" &&
    BOUNDARY.test(before.key);
  // In `COUNT, (*)`, the comma is the mistake.
  const lacksCallee = before?.key === "," && tokens[nearest]?.key === "(";
  return Math.min(
    lacksCallee ? nearest - 2 : failure,
    isUnfinished || startsPart ? nearest : nearest - 1,
    surplus > 0 ? afterOpenBracket(tokens, failure) : failure,
    surplus < 0 ? beforeStrayCloser(tokens, failure) : failure,
    startOfUnclosedLine(tokens, failure, source),
  );
}

function lacksRest(tokens: readonly Token[], { failure, inserted }: Repair): boolean {
  const [token, next] = [tokens[failure - 1], tokens[failure]];
  if (!token || !next) return false;
  const isKeyword = token.kind === "word" && token.terminal !== IDENTIFIER && !token.soft;
  if (!isKeyword && (token.kind !== "punctuation" || bracketDelta(token) < 0)) return false;
  // In `a AND = b`, the operator may belong to what precedes the token.
  const mayReachBack = next.kind === "punctuation" && !(isKeyword && BOUNDARY.test(token.key));
  return BOUNDARY.test(next.key) || (inserted[0]?.key === MISSING_NAME && !mayReachBack);
}

function lastSuspect(tokens: readonly Token[], repair: Repair): number {
  if (mayHideQuery(tokens, repair) || mayBeOtherStatement(tokens, repair)) return tokens.length;
  const next = Math.max(repair.next, repair.failure);
  const key = tokens[next]?.key ?? "";
  // In `a = AND b` and in `a AS , b`, the separator may be the mistake.
  const lacksName = repair.inserted.at(-1)?.key === MISSING_NAME && repair.first === next;
  if (/^(AND|OR|LIMIT)$/.test(key) || (key === "," && lacksName)) return next + 1;
  return BOUNDARY.test(key) ? next - 1 : next;
}

/** Whether the mistake is among the words that tell the kind of statement. */
function mayBeOtherStatement([head]: readonly Token[], { first }: Repair): boolean {
  return first === 0 || (first <= 3 && head?.key !== "SELECT" && head?.key !== "FROM");
}

/** The index of the innermost bracket that is open before the token at `position`, or -1. */
function openBracketAt(tokens: readonly Token[], position: number): number {
  let depth = 0;
  return tokens.slice(0, position).findLastIndex((token) => (depth += bracketDelta(token)) > 0);
}

/** A closer may be missing anywhere after the open bracket. Unless a query follows, the bracket itself may be the mistake. */
function afterOpenBracket(tokens: readonly Token[], failure: number): number {
  const opener = openBracketAt(tokens, failure);
  return /^(SELECT|WITH)$/.test(tokens[opener + 1]?.key ?? "") ? opener + 1 : opener - 1;
}

/** A stray closer ends a query early, and is noticed soon after. */
function beforeStrayCloser(tokens: readonly Token[], failure: number): number {
  const before = tokens.slice(0, failure);
  const closer = before.findLastIndex((token) => bracketDelta(token) < 0);
  const select = before.findLastIndex(({ key }) => key === "SELECT");
  return closer < 0 ? select : Math.min(select, openBracketAt(tokens, closer));
}

/** The quote that is missing may be that of any literal on the line. */
function startOfUnclosedLine(tokens: readonly Token[], failure: number, source: string): number {
  const token = tokens[failure];
  if (!token || !isUnclosed(token)) return failure;
  const lineStart = source.lastIndexOf("\n", token.start);
  return tokens.findIndex(({ start, key }) => start > lineStart && /["'`]|^\/\*/.test(key));
}

/** Whether the repair splits the statement or drops a query, which may have declared any table that the rest reads. */
function mayHideQuery(tokens: readonly Token[], { first, next, inserted }: Repair): boolean {
  return (
    inserted.some(({ key }) => key === ";") ||
    tokens.slice(first, next).some(({ key }) => /\b(SELECT|WITH|FROM)\b/i.test(key))
  );
}

/** The parts of a node whose meaning depends on the suspect text. */
export function damagedParts(node: syntax.Node, suspect: Span): Span[] {
  if (!touches(node, suspect)) return [];
  if (node.kind === "Query") return inQuery(node, suspect);
  if (node.kind === "Where" || node.kind === "Having" || node.kind === "Qualify")
    return conjunctsOf(node.condition).flatMap((conjunct) => damagedParts(conjunct, suspect));
  if (node.kind === "StatementList") return node.statements.flatMap((own) => damagedParts(own, suspect));
  const inner = independentPartAround(node, suspect);
  return inner ? damagedParts(inner, suspect) : [node];
}

function conjunctsOf(condition: syntax.Expression): readonly syntax.Expression[] {
  return condition.kind === "Logical" ? condition.operands : [condition];
}

/** The outermost query, filter or list of statements that is within the node and holds the span. */
function independentPartAround(node: syntax.Node, span: Span): syntax.Node | undefined {
  let inner: syntax.Node | undefined = node;
  do inner = childrenOf(inner).find((child) => contains(child, span));
  while (inner && inner.kind !== "Query" && inner.kind !== "Where" && inner.kind !== "StatementList");
  return inner;
}

function inQuery(query: syntax.Query, suspect: Span): Span[] {
  const { body, orderBy, limit, pipes } = query;
  // A recursive query may read a CTE that is defined after the mistake.
  if (query.with?.recursive) return [query];
  if (query.with && touches(query.with, suspect)) {
    const entry = query.with.entries.find(({ end }) => end >= suspect.start) ?? query.with;
    const isWithin = entry.kind === "Cte" && contains({ start: entry.query.start, end: entry.end }, suspect);
    return isWithin ? damagedParts(entry.query, suspect) : [spanning(entry, query)];
  }
  const pipe = pipes.find((own) => touches(own, suspect));
  const inBody = body.kind === "Select" ? inSelect(body, orderBy, suspect) : inTerm(body, suspect);
  return [
    ...inBody,
    ...[orderBy, limit].flatMap((clause) => (clause && touches(clause, suspect) ? clause : [])),
    // Each operator reads the columns of the one before it.
    ...(pipe ? [spanning(pipe, query)] : []),
    ...(body.kind === "From" && inBody.includes(body) ? [query] : []),
  ];
}

function inTerm(term: syntax.Query["body"], suspect: Span): Span[] {
  if (term.kind === "Select") return inSelect(term, undefined, suspect);
  if (term.kind !== "SetOperation") return damagedParts(term, suspect);
  return [term.first, ...term.rest.map(({ query }) => query)].flatMap((own) => inTerm(own, suspect));
}

function inSelect(select: syntax.Select, orderBy: syntax.OrderBy | undefined, suspect: Span): Span[] {
  const { clause, from, where, groupBy, having, qualify, windows } = select;
  if (from && !touches(select, suspect)) return [];
  const inClause = (own: syntax.Node | undefined): Span[] => (own ? damagedParts(own, suspect) : []);
  const inFrom = inClause(from);
  // Every other clause reads the names of FROM, which may be in the text that is broken or missing.
  if (!from || inFrom.includes(from)) return [spanning(select, orderBy ?? select)];
  // What follows `SELECT WITH` or `SELECT AS` looks like an item.
  if ((clause.mode ?? clause.as) && touches(clause, suspect)) return [spanning(select, orderBy ?? select)];
  const aliasReaders = [groupBy, having, qualify, orderBy].flatMap((own) => own ?? []);
  return [
    ...clause.items.flatMap((item, index) => {
      const parts = inClause(item);
      // In `f, (a, b AS c)`, the comma may be the mistake.
      return parts.length > 0 && startsWithParenthesis(item)
        ? spanning(clause.items[index - 1] ?? item, item)
        : parts;
    }),
    ...inFrom,
    ...[where, groupBy, having, qualify, windows].flatMap(inClause),
    ...(touches(clause, suspect) ? aliasReaders : []),
    // The WINDOW clause comes last, so a definition may be in the text that is broken or missing.
    ...descendants(select, "WindowSpecification").flatMap(({ base }) => base ?? []),
    ...descendants(select, "Over").flatMap(({ window }) => (window.kind === "Identifier" ? window : [])),
  ];
}

function startsWithParenthesis(node: syntax.Node): boolean {
  let first: syntax.Node | undefined = node;
  while (first?.start === node.start && first.kind !== "Tuple" && first.kind !== "Parenthesized")
    [first] = childrenOf(first);
  return first?.start === node.start;
}
