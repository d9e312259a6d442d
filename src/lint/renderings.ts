// Brings the findings in a template's renderings back to the user's file.

import type { Analysis } from "../analyze/index.ts";
import { distinctBy, groupBy, lazy } from "../base/collections.ts";
import type { Finding, Fix } from "../base/diagnostic.ts";
import { contains, mergeSpans, type Span, touchesAny } from "../base/span.ts";
import { parseFile, TEMPLATE_RULE, templateHazard } from "../templates/index.ts";
import type { RenderedSegment, Rendering } from "../templates/rendering.ts";
import { UNCATALOGUED_COLUMN } from "./rule-names.ts";

export interface RenderingFindings {
  readonly rendering: Rendering;
  readonly analysis: Analysis;
  /** With spans in the rendered SQL. */
  readonly findings: readonly Finding[];
  /** About the result as a whole, with spans in the user's file. */
  readonly outputFindings: readonly Finding[];
}

/** A finding in the user's file, and the segment of SQL in which it starts. */
interface Relocated {
  readonly finding: Finding;
  readonly segment: RenderedSegment | undefined;
  readonly key: string;
  /** Set if it is a finding in a statement that has a syntax error too. */
  readonly isRecovered?: boolean;
}

/**
 * Every scenario runs, so a finding in any counts. Within one, the conditions may depend on each other in unknown ways, so a
 * finding counts only if it holds in every rendering that has its place.
 */
export function mergeRenderings(all: readonly RenderingFindings[], source: string): Finding[] {
  const masked = lazy(() => parseFile(source));
  const relocated = all.map(({ rendering, analysis, findings, outputFindings }) => ({
    rendering,
    isParsed: analysis.file.findings.length === 0,
    findings: [
      ...relocateAll(findings, rendering, analysis),
      ...outputFindings.map((finding): Relocated => ({ finding, segment: undefined, key: finding.message })),
    ],
  }));
  const holds = (own: Relocated, { rendering, isParsed, findings }: (typeof relocated)[number]): boolean =>
    findings.some(({ key }) => key === own.key) ||
    // A rendering that does not parse says nothing about the names in it.
    (!isParsed && !isSyntactic(own.finding) && !own.isRecovered) ||
    (own.segment !== undefined && own.finding.rule !== TEMPLATE_RULE && countCopies(own, rendering) === 0);
  const kept = [
    ...groupBy(relocated, ({ rendering }) => `${rendering.scenario} ${rendering.output?.table}`).values(),
  ].flatMap((group) =>
    group.flatMap(({ findings }) => findings.filter((own) => group.every((other) => holds(own, other)))),
  );
  // Without a syntax error that holds, a rendering that does not parse is one of conditions that never hold together.
  const isBroken = kept.some(({ finding }) => finding.rule === "syntax");
  // A finding that is no error may be a matter of one scenario, as a CTE that only an incremental run reads.
  const isGeneral = (own: Relocated): boolean =>
    !DEPENDS_ON_USES.test(own.finding.rule) || relocated.every((other) => holds(own, other));
  /** A fix must be right for every copy of its text, and for the branches that no rendering takes. */
  const isFixable = (own: Relocated, fix: Fix): boolean =>
    relocated.every(({ rendering, findings }) => {
      const same = findings.filter(
        ({ key, finding }) => key === own.key && JSON.stringify(finding.fix) === JSON.stringify(fix),
      );
      return same.length === countCopies(own, rendering);
    }) && !templateHazard(masked(), fix.edits);
  return distinctBy(
    kept
      .filter((own) => isGeneral(own) && (isBroken || !own.isRecovered))
      .sort((a, b) => Number(b.finding.severity === "error") - Number(a.finding.severity === "error")),
    ({ key }) => key,
  ).map((own) =>
    own.finding.fix && !isFixable(own, own.finding.fix) ? { ...own.finding, fix: undefined } : own.finding,
  );
}

const DEPENDS_ON_USES = /^unused-/;

function isSyntactic({ rule }: Finding): boolean {
  return rule === "syntax" || rule === TEMPLATE_RULE;
}

/** How often a rendering has the text in which a finding starts. */
function countCopies({ finding, segment }: Relocated, { sql }: Rendering): number {
  const { start } = finding.span;
  return sql.segments.filter(
    ({ origin, via }) =>
      origin.start <= start &&
      start <= origin.end - Number(origin.end > origin.start) &&
      via?.offset === segment?.via?.offset,
  ).length;
}

function relocateAll(
  findings: readonly Finding[],
  rendering: Rendering,
  { asWritten }: Analysis,
): Relocated[] {
  const broken = mergeSpans(asWritten?.file.nodes.ofKind("InvalidStatement") ?? []);
  return findings.flatMap((finding) =>
    relocate(finding, rendering).map((own) =>
      !isSyntactic(finding) && touchesAny(broken, finding.span) ? { ...own, isRecovered: true } : own,
    ),
  );
}

function relocate(finding: Finding, { sql, isDormant }: Rendering): Relocated[] {
  const segment = sql.segmentAt(Math.min(finding.span.start, sql.text.length - 1));
  const { via } = segment ?? {};
  // Advice on a macro's text would be repeated at each of its calls, and that on a package's cannot be followed. A macro
  // of DEFINE MACRO is the file's own, and nothing else checks its text.
  if (
    via &&
    via.line === undefined &&
    finding.severity !== "error" &&
    !(via.file && finding.rule === "deprecated-syntax") &&
    finding.rule !== TEMPLATE_RULE &&
    finding.rule !== UNCATALOGUED_COLUMN
  )
    return [];
  const mapped = sql.sourceMap.originOf(finding.span);
  const span = segment && !segment.isLiteral ? segment.origin : mapped;
  const message =
    finding.citedLine === undefined ? finding.message : `${finding.message} of the rendered SQL`;
  // A variable's value in the project is often no more than a default, which each run overrides.
  const isFilledIn =
    finding.rule === "invalid-literal" &&
    sql.segmentAt(finding.span.end - 1)?.via?.line === undefined &&
    !(segment?.isLiteral && contains(segment, finding.span));
  const relocatedFinding: Finding = {
    ...finding,
    span,
    message: message + sql.macroNoteAt(finding.span.start),
    citedLine: undefined,
    severity: (isDormant || isFilledIn) && finding.severity === "error" ? "warning" : finding.severity,
    fix: finding.fix && segment && relocateFix(finding.fix, finding.span, segment),
  };
  // One tag may give many names, each with a finding of its own.
  const subject = segment?.isLiteral
    ? ""
    : sql.text.slice(finding.span.start, finding.span.end).slice(0, 100);
  return [{ finding: relocatedFinding, segment, key: `${finding.rule} ${span.start} ${subject}` }];
}

/** A fix is kept only if all that it reads and changes is one run of the user's own text. */
function relocateFix(fix: Fix, span: Span, segment: RenderedSegment): Fix | undefined {
  if (!segment.isLiteral || ![span, ...fix.edits].every((part) => contains(segment, part))) return undefined;
  const shift = segment.origin.start - segment.start;
  return {
    ...fix,
    edits: fix.edits.map(({ start, end, text }) => ({ start: start + shift, end: end + shift, text })),
  };
}
