// SQL that never reached the analyzer still has column references. They are estimated from its tokens.

import type { Analysis } from "../../analyze/index.ts";
import type { SourceAnalysis } from "../../analyze/renderings.ts";
import type { Cause } from "../../base/cause.ts";
import { applyEdits, sortSpans } from "../../base/edits.ts";
import { contains, enclosingFinder, firstFrom, type Span, within } from "../../base/span.ts";
import { RESERVED_WORDS } from "../../syntax/keywords.ts";
import { tokenize } from "../../syntax/lexer.ts";
import { checkSize } from "../../syntax/limits.ts";
import type { Token } from "../../syntax/token.ts";
import { TEMPLATE_RULE } from "../../templates/index.ts";
import { findTags } from "../../templates/macros/tags.ts";
import { type RenderedFile, UNRENDERED_TAG } from "../../templates/rendering.ts";
import { findType } from "../../types/type-names.ts";
import { branchesOf } from "../templates.ts";
import type { BlindSpot } from "./index.ts";

/** An operand follows each of these keywords, as it does most punctuation. */
const BEFORE_OPERAND = new Set(
  "SELECT DISTINCT WHERE AND OR NOT ON BY HAVING QUALIFY CASE WHEN THEN ELSE BETWEEN LIKE INTERVAL SET".split(
    " ",
  ),
);
const DATE_PART = /^(YEAR|QUARTER|MONTH|WEEK|DAY|HOUR|MINUTE|(MILLI|MICRO)?SECOND)$/;
const BUILT_IN_VALUE = /^(CURRENT_(DATE|TIME)\w*|_PARTITION\w+|_TABLE_SUFFIX)$/;

/** Many a column is named like a date part or a type, so the tokens around the word decide. */
function isKeywordHere({ key }: Token, before: Token, next: Token | undefined): boolean {
  if (DATE_PART.test(key))
    return next?.key === "FROM" ? before.key === "(" : before.key === "," && next?.key === ")";
  return findType(key) ? next?.kind === "string" || before.key === "<" : BUILT_IN_VALUE.test(key);
}

/** The tokens outside tags that stand where a column would. */
export function estimateReferences(source: string): Span[] {
  if (checkSize(source)) return [];
  const masks = (source.includes("{") ? (findTags(source) ?? []) : []).map(({ start, end, role }) => ({
    start,
    end,
    text: (role === "value" ? "0" : " ").repeat(end - start),
  }));
  const { tokens } = tokenize(applyEdits(source, masks));
  const isName = (token: Token | undefined): boolean =>
    token?.kind === "quotedName" || (token?.kind === "word" && !RESERVED_WORDS.has(token.key));
  let isInOperand = false;
  return tokens.filter((token, index) => {
    const [before, next] = [tokens[index - 1], tokens[index + 1]];
    if (!isName(token) || !before) return false;
    if (before.key !== "." && (before.key !== "-" || before.end < token.start))
      isInOperand =
        before.kind === "punctuation" ? !/^[)\];@]/.test(before.key) : BEFORE_OPERAND.has(before.key);
    const isQualifier = next?.key === "." && before.key !== ".";
    const isDefinition =
      next?.key === "(" || next?.key === "=>" || (next?.key === "AS" && tokens[index + 2]?.key === "(");
    const isKeyword = before.key !== "." && isKeywordHere(token, before, next);
    return isInOperand && !isQualifier && !isDefinition && !isKeyword && within(masks, token).length === 0;
  });
}

/** The likely references in the parts of the user's file that no analysis has read. */
export function unanalyzedReferences(analyzed: SourceAnalysis): BlindSpot[] {
  const { source, rendered, analyses } = analyzed;
  const isWhole = analyses.every(({ file }) => file.findings.length === 0 && !file.template?.hidden.length);
  // A file of macros has no renderings. Its SQL is checked where they are called.
  const hasUnrendered =
    rendered && (rendered.unrendered.length > 0 || (analyses.length === 0 && rendered.findings.length > 0));
  if (isWhole && !hasUnrendered) return [];
  const read = new Set(analyses.flatMap(offsetsReadBy));
  const causeAt = causeFinder(analyzed);
  return estimateReferences(source).flatMap((span) =>
    read.has(span.start) ? [] : { check: "sql", span, causes: [causeAt(span)] },
  );
}

/** The starts, in the user's file, of the tokens of the statements that were analyzed. */
function offsetsReadBy(analysis: Analysis): number[] {
  const sourceMap = analysis.rendering?.sql.sourceMap;
  return branchesOf(analysis).flatMap(({ file: { statements, nodes, tokens } }) => {
    const invalid = new Set(nodes.ofKind("InvalidStatement").flatMap((node) => within(tokens, node)));
    const read = statements.length > 0 ? tokens.filter((token) => !invalid.has(token)) : [];
    return read.map((token) => (sourceMap?.originOf(token) ?? token).start);
  });
}

/** Gives a way to tell why a place was not analyzed. */
export function causeFinder({ source, rendered, analyses }: SourceAnalysis): (span: Span) => Cause {
  const unrendered = sortSpans(rendered?.unrendered ?? []);
  const isUnrendered = (span: Span): boolean =>
    contains(unrendered[firstFrom(unrendered, span.start + 1) - 1] ?? NOWHERE, span);
  const printed = sortSpans(
    analyses.flatMap(({ rendering }) => rendering?.sql.segments.map(({ origin }) => origin) ?? []),
  );
  const ruledOut = rendered
    ? branchesIn(source).filter((branch) => within(printed, branch).length === 0)
    : [];
  const branchesAround = enclosingFinder(ruledOut, (branch) => branch);
  const failure = analyses.flatMap(causeOfFailure)[0];
  return (span) => {
    if (rendered && analyses.length === 0) return causeOfNoRendering(rendered);
    if (isUnrendered(span)) return { kind: "branch", subject: branchesAround(span).at(-1)?.guard ?? "" };
    return failure ?? { kind: rendered ? "branch" : "template", subject: "" };
  };
}

const NOWHERE: Span = { start: 0, end: 0 };

function causeOfNoRendering({ findings }: RenderedFile): Cause {
  const [first] = findings;
  if (first?.rule !== UNRENDERED_TAG) return { kind: first ? "invalid" : "disabled", subject: "" };
  // The notice ends in its reason.
  return { kind: "error", subject: first.message.replace(/^.*?: /, "") };
}

/** Why some of a text did not parse. A file that is skipped has the hole nearest to the failure to blame. */
function causeOfFailure({ file: { findings, holes = [] } }: Analysis): Cause[] {
  return findings.slice(0, 1).map(({ rule, span }): Cause => {
    if (rule !== TEMPLATE_RULE) return { kind: "invalid", subject: "" };
    return (holes[firstFrom(holes, span.end) - 1] ?? holes[0])?.cause ?? { kind: "template", subject: "" };
  });
}

/** The bodies of a template's conditions and loops, each with the condition that decides it. */
function branchesIn(source: string): (Span & { readonly guard: string })[] {
  const branches: (Span & { guard: string })[] = [];
  const open: { end: number; guard: string }[] = [];
  for (const { role, start, end, condition } of findTags(source) ?? []) {
    const closed = role === "else" || role === "end" ? open.pop() : undefined;
    if (closed) branches.push({ start: closed.end, end: start, guard: closed.guard });
    if (role !== "if" && role !== "for" && role !== "else") continue;
    const guard = condition && `${role === "for" ? "for" : "if"} ${condition.replace(/\s+/g, " ")}`;
    open.push({ end, guard: guard || (closed?.guard ?? "") });
  }
  return branches;
}
