// A template is rewritten as it is written, with its tags as holes. Whether a rewrite holds shows only in the SQL that the
// template gives: a hole may turn out to be a list, an aggregate or a sum without parentheses. So both versions are rendered,
// and a rewrite must hold in every rendering that has its text.

import { analyzeForExecution, findHole, type RenderedSource, renderSource } from "../analyze/execution.ts";
import type { Analysis, Environment } from "../analyze/index.ts";
import { allStatements } from "../analyze/resolved/traverse-statements.ts";
import { getOrCompute, groupBy } from "../base/collections.ts";
import { applyEdits } from "../base/edits.ts";
import { contains, enclosingFinder, type Span, textOf } from "../base/span.ts";
import type { Node } from "../syntax/tree.ts";
import { childrenOf, walkWithAncestors } from "../syntax/walk.ts";
import { overlapsMacro } from "../templates/macros/tags.ts";
import { RenderedSql, type Rendering } from "../templates/rendering.ts";
import type { TransformSettings } from "../transform/round.ts";
import type { Attempt, Transformed } from "../transform/runner.ts";
import { enclosingFragment, verifyFragment, verifySingleEdit } from "./fragment.ts";
import type { GivenRows } from "./index.ts";
import { pairRenderings, qualifyVerdict, type RenderingPair } from "./renderings.ts";
import { RewrittenFile, type StatementVerdict } from "./statements.ts";
import { asReason, combineVerdicts, unverified, type Verdict } from "./verdict.ts";

/** A pair of renderings whose SQL differs. */
interface AnalyzedPair extends RenderingPair {
  readonly file: RewrittenFile;
}

function analyzePairs(
  before: RenderedSource,
  after: RenderedSource,
): { pairs: AnalyzedPair[]; gap: string | undefined } {
  const { pairs, gap } = pairRenderings(before, after);
  const analyses = new Map<Rendering, Analysis>();
  const analyze = (rendering: Rendering): Analysis =>
    getOrCompute(analyses, rendering, () => analyzeForExecution(rendering, before.environment));
  return {
    gap,
    pairs: pairs
      .filter((pair) => pair.before.sql.text !== pair.after.sql.text)
      .map((pair) => ({ ...pair, file: new RewrittenFile(analyze(pair.before), analyze(pair.after)) })),
  };
}

/** Like `verifyChanges`, for a template. `masked` is its analysis with holes, in which the attempts were made. */
export function verifyRenderedChanges(
  rendered: RenderedSource,
  masked: Analysis,
  newText: string,
  attempts: readonly Attempt[],
  given?: GivenRows,
): StatementVerdict[] {
  if (attempts.length === 0) return [];
  const { pairs, gap } = analyzePairs(rendered, renderSource(newText, rendered.environment));
  const statementsAround = enclosingFinder(allStatements(masked.statements), ({ syntax }) => syntax);
  return [...groupBy(attempts, ({ span }) => statementsAround(span)[0])].flatMap(
    ([statement, own]): StatementVerdict[] => {
      const isRendered = (attempt: Attempt): boolean =>
        pairs.some(({ before }) => copiesOf(attempt, before.sql).length > 0);
      const seen = own.filter(isRendered);
      const verdicts = pairs.flatMap((pair) =>
        verifyPair(pair, seen, given).map((verdict) => qualifyVerdict(verdict, pair)),
      );
      const whole = combineVerdicts([...verdicts, ...(gap ? [unverified(gap)] : [])]);
      const settled = whole.verdict === "unverified" ? [] : seen;
      const rest = own
        .filter((attempt) => !settled.includes(attempt))
        .map((attempt): StatementVerdict => {
          const part = verifyAlone(attempt, rendered.environment);
          const fallback = seen.includes(attempt)
            ? whole
            : unverified("it is in a template branch that is never rendered");
          return {
            span: attempt.at,
            changed: [attempt.span],
            verdict: part && part.verdict !== "unverified" ? part : fallback,
          };
        });
      const changed = settled.map(({ span }) => span);
      return settled.length > 0
        ? [{ span: statement?.syntax ?? own[0].span, changed, verdict: whole }, ...rest]
        : rest;
    },
  );
}

/** Where the text at which a rewrite was made stands in the SQL. A loop repeats it. */
function copiesOf({ at }: Attempt, { segments }: RenderedSql): Span[] {
  return segments.flatMap(({ start, origin, isLiteral }) => {
    const [from, to] = [Math.max(at.start, origin.start), Math.min(at.end, origin.end)];
    return isLiteral && from < to
      ? { start: start + from - origin.start, end: start + to - origin.start }
      : [];
  });
}

/** A verdict for each statement of the pair that holds one of the attempts. */
function verifyPair(
  pair: AnalyzedPair,
  attempts: readonly Attempt[],
  given: GivenRows | undefined,
): Verdict[] {
  const { before, file } = pair;
  const copies = attempts.flatMap((attempt) => copiesOf(attempt, before.sql));
  const oldStatements = allStatements(file.before.statements);
  const statementsAround = enclosingFinder([...oldStatements.entries()], ([, { syntax }]) => syntax);
  return Array.from(
    groupBy(copies, (span) => statementsAround(span)[0]?.[0] ?? -1),
    ([index, spans]) => {
      const oldStatement = oldStatements[index];
      if (!oldStatement) return unverified("it is in a part that the evaluator does not run");
      const [oldError, newError] = [file.errorAt(file.before, index), file.errorAt(file.after, index)];
      if (oldError) return unverified(`the rendered SQL has an error: ${oldError.message}`);
      if (newError)
        return { verdict: "differ", reason: `the rendered SQL would have an error: ${newError.message}` };
      const hole = findHole(before, file.before.file);
      if (hole) return unverified(asReason(hole.message));
      // The data must reach the whole of what was rewritten, and not only the name or keyword at which it is reported.
      const changed = spans.map((span) => nodeAround(span, oldStatement.syntax));
      return file.verify(index, changed, given);
    },
  );
}

/** The smallest node that is more than the span. */
function nodeAround(span: Span, node: Node): Node {
  const child = childrenOf(node).find((own) => contains(own, span) && !contains(span, own));
  return child ? nodeAround(span, child) : node;
}

/** Verifies the smallest part around one change. If that part has tags, it is taken from each rendering. */
function verifyAlone({ made }: Attempt, environment: Environment): Verdict | undefined {
  if (!made) return undefined;
  const { change, analysis } = made;
  const { source } = analysis.file;
  const unit = enclosingFragment([...change.ancestors, change.node], change.edits, analysis);
  if (!unit) return undefined;
  if (!/\{[{%]|\$\{/.test(textOf(source, unit)) && !overlapsMacro(source, unit))
    return verifyFragment(analysis, unit, change.edits);
  const { pairs, gap } = analyzePairs(
    renderSource(source, environment),
    renderSource(applyEdits(source, change.edits), environment),
  );
  const verdicts = pairs.map((pair) =>
    qualifyVerdict(
      verifySingleEdit(pair.file.before, pair.file.after) ?? unverified("it cannot be run on its own"),
      pair,
    ),
  );
  return combineVerdicts([...verdicts, ...(gap ? [unverified(gap)] : [])]);
}

/** What is left to rewrite in the renderings of the new text and has not been refused, such as a construct that a macro writes. */
export function findUnreachedConstructs(
  { analysis: { file, environment }, attempts, sourceMap }: Transformed,
  { rewrites, target }: TransformSettings,
  rendered: RenderedSource,
): Attempt[] {
  const { renderings } = file.source === rendered.source ? rendered : renderSource(file.source, environment);
  const refused = attempts.filter(({ refusal }) => refusal !== undefined);
  const found: Attempt[] = [];
  for (const rendering of renderings) {
    const analysis = analyzeForExecution(rendering, environment);
    const { sql } = rendering;
    const visit = (node: Node, ancestors: readonly Node[]): void => {
      const site = { ...analysis, target, ancestors };
      for (const { name, match } of rewrites) {
        const matched = match(node, site);
        const segment = matched && sql.segmentAt(matched.start);
        if (!matched || !segment) continue;
        const at = sourceMap.originOf(segment.isLiteral ? sql.sourceMap.originOf(matched) : segment.origin);
        const overlaps = ({ start, end }: Span): boolean => start < at.end && at.start < end;
        // A macro's call within a refused construct may hold another of the same kind.
        const isReported = (attempt: Attempt): boolean =>
          attempt.rewrite === name &&
          overlaps(segment.via && contains(segment, matched) ? attempt.at : attempt.span);
        if (refused.some(isReported)) continue;
        const where = segment.isLiteral
          ? "it shows only once the template is rendered"
          : segment.via
            ? "a macro writes it"
            : "this tag writes it";
        const refusal = `${where}; change it by hand${sql.macroNoteAt(matched.start)}`;
        found.push({ rewrite: name, at, span: at, refusal, notes: [] });
      }
    };
    for (const statement of analysis.file.statements) walkWithAncestors(statement, visit);
  }
  return found;
}
