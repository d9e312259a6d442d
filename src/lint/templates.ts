import { type Analysis, analyzeFile } from "../analyze/index.ts";
import { withRecovery } from "../analyze/recovery.ts";
import { getOrCompute } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import { type Span, within } from "../base/span.ts";
import { referencedTable } from "../catalog/references.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { containsTemplateTag, hasHole } from "../syntax/token.ts";
import { isHidden, TEMPLATE_RULE, templateHazard } from "../templates/index.ts";
import { memoizePerFile } from "./rule.ts";

/** The tokens that hold a hole, other than references to tables. */
const holesOf = memoizePerFile(({ file }): Span[] =>
  file.source.includes("{") || file.template
    ? file.tokens.filter(({ kind, value }) =>
        kind === "string"
          ? containsTemplateTag(value)
          : kind === "quotedName" && hasHole(value) && !referencedTable(value),
      )
    : [],
);

const otherBranches = new WeakMap<Analysis, Analysis[]>();

/** The analysis of a text, and those under the other outcomes of the tags that are left in it. */
export function branchesOf(analysis: Analysis): Analysis[] {
  const { file, environment } = analysis;
  const others = file.template?.otherRenderings ?? [];
  const analyzeOthers = (): Analysis[] =>
    others
      .map((other) => analyzeFile({ ...other, holes: file.holes ?? [] }, environment))
      .map((other) => (analysis.asWritten ? withRecovery(other) : other));
  return others.length > 0 ? [analysis, ...getOrCompute(otherBranches, analysis, analyzeOthers)] : [analysis];
}

/** Whether a template tag may expand to SQL that uses the file's definitions. */
export function mayHideSql(analysis: Analysis): boolean {
  const { template, source } = analysis.file;
  return (
    template !== undefined &&
    (template.gaps.length > 0 || holesOf(analysis).some(({ start }) => !/['"`]/.test(source.charAt(start))))
  );
}

/** Drops the findings that a hole in their span could explain, and the fixes that could change the rendering. */
export function filterForHoles(findings: readonly Finding[], analysis: Analysis): Finding[] {
  const { file } = analysis;
  const isCertain = ({ rule, span }: Finding): boolean =>
    rule === "syntax" ||
    rule === TEMPLATE_RULE ||
    rule === "deprecated-syntax" ||
    (within(holesOf(analysis), span).every(({ start }) => file.source[start] === "`") &&
      within(file.template?.gaps ?? [], span).length === 0);
  return findings
    .filter(isCertain)
    .map((finding) =>
      finding.fix && templateHazard(file, finding.fix.edits) ? { ...finding, fix: undefined } : finding,
    );
}

/**
 * Keeps the findings that hold in every rendering that includes their position, since a template's conditions may
 * depend on each other in unknown ways.
 */
export function intersectRenderings(
  renderings: readonly { readonly file: ParsedFile; readonly findings: readonly Finding[] }[],
): Finding[] {
  const keyOf = ({ rule, span }: Finding): string => `${rule} ${span.start}`;
  const keys = renderings.map(({ findings }) => new Set(findings.map(keyOf)));
  return renderings.flatMap(({ findings }, ownIndex) =>
    findings.filter((finding) =>
      renderings.every(
        ({ file }, index) =>
          isHidden(finding.span, file.template) || (index >= ownIndex && keys[index]?.has(keyOf(finding))),
      ),
    ),
  );
}
