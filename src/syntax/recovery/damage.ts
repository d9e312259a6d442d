/**
 * Tells which parts of a repaired statement may mean something other than its author did. A parser notices a mistake
 * late, and a repair is a guess. So the suspect text is widened: first to the tokens among which the mistake may be,
 * and then to the parts of the tree whose meaning depends on those.
 */

import { contains, type Span, spanning, touches } from "../../base/span.ts";
import { isUnclosed } from "../lexer.ts";
import { bracketDelta } from "../limits.ts";
import { MISSING_NAME, type Token } from "../token.ts";
import type * as syntax from "../tree.ts";
import { childrenOf, descendants } from "../walk.ts";
import type { Repair } from "./search.ts";

/** The text in which the mistakes may be. `tokens` are the statement's own, with its terminator, and the repairs count from its first. */
export function suspectText(tokens: readonly Token[], repairs: readonly Repair[], source: string): Span {
  const surplus = tokens.reduce((sum, token) => sum + bracketDelta(token), 0);
  const lastIndex = tokens.length - 2;
  let [first, last] = [lastIndex, 0];
  for (const repair of repairs) {
    const { failure, next } = repair;
    // After an operator, a comma or a keyword that lacks its operand, the tokens on either side are what they seem.
    const lacksOperand =
      repair.first === failure && next === failure && repair.inserted[0]?.key === MISSING_NAME;
    first = Math.min(
      first,
      repair.first,
      failure - (lacksOperand ? 1 : 2),
      surplus > 0
        ? afterOpenBracket(tokens, failure)
        : surplus < 0
          ? beforeStrayCloser(tokens, failure)
          : first,
      startOfUnclosedLine(tokens, failure, source),
    );
    last = mayHideQuery(tokens, repair)
      ? lastIndex
      : lacksOperand
        ? failure - 1
        : Math.max(failure, next - 1);
  }
  return { start: tokens[Math.max(first, 0)]?.start ?? 0, end: tokens[Math.min(last, lastIndex)]?.end ?? 0 };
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
    tokens.slice(first, next).some(({ key }) => /\b(SELECT|WITH)\b/i.test(key))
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
  if (!touches(select, suspect)) return [];
  const { clause, from, where, groupBy, having, qualify, windows } = select;
  const inClause = (own: syntax.Node | undefined): Span[] => (own ? damagedParts(own, suspect) : []);
  const inFrom = inClause(from);
  // Every other clause reads the names of FROM, which may yet be missing.
  if (!from || inFrom.includes(from)) return [spanning(select, orderBy ?? select)];
  const aliasReaders = [groupBy, having, qualify, orderBy].flatMap((own) => own ?? []);
  return [
    ...clause.items.flatMap(inClause),
    ...inFrom,
    ...[where, groupBy, having, qualify, windows].flatMap(inClause),
    ...(touches(clause, suspect) ? aliasReaders : []),
    // The WINDOW clause comes last, so a definition may be in the text that is broken or missing.
    ...descendants(select, "WindowSpecification").flatMap(({ base }) => base ?? []),
    ...descendants(select, "Over").flatMap(({ window }) => (window.kind === "Identifier" ? window : [])),
  ];
}
