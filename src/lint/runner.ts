/**
 * The linter's entry point. It takes an analyzed file, runs every enabled rule (`rules/`) over it, merges their
 * findings with the errors of the parser and the analyzer, and applies ignore comments and configured levels. A
 * template is linted once for each rendering. Rules read the analysis: they never resolve a name or infer a type
 * themselves.
 */

import type { Analysis } from "../analyze/index.ts";
import { certainFindings } from "../analyze/recovery.ts";
import { asSourceAnalysis, type SourceAnalysis, withoutRecovery } from "../analyze/renderings.ts";
import type { Finding } from "../base/diagnostic.ts";
import { contains } from "../base/span.ts";
import { parseFile } from "../templates/index.ts";
import type { RenderedFile } from "../templates/rendering.ts";
import { createDispatcher } from "./dispatch.ts";
import { demoteIfDropsComment } from "./fixes.ts";
import { applyIgnores, mayHaveIgnores } from "./ignores.ts";
import { checkModelOutput } from "./model-output.ts";
import { mergeRenderings } from "./renderings.ts";
import { SENSITIVE_COLUMN_EXPOSED, UNUSED_IGNORE } from "./rule-names.ts";
import type { Level, RuleContext } from "./rule.ts";
import { RULES } from "./rules/index.ts";
import { checkMacros } from "./rules/missing-in-engine.ts";
import { branchesOf, filterForHoles, intersectRenderings, mayHideSql } from "./templates.ts";
import { checkUnconfirmedNames } from "./unconfirmed-names.ts";

/** Overrides of the default levels, by rule name. The parser's and the analyzer's errors have rule names too. */
export type Levels = Readonly<Record<string, Level>>;

/** A check that needs the whole project, not only the file and its schemas: the exposure of sensitive columns. */
export type ProjectCheck = (analyzed: SourceAnalysis) => Finding[];

export function lintFile(analysis: Analysis, levels: Levels = {}, projectCheck?: ProjectCheck): Finding[] {
  return lintSource(asSourceAnalysis(analysis), levels, projectCheck);
}

/** The errors of the parser and the analyzer and the findings of the rules, except those that comments ignore. */
export function lintSource(
  analyzed: SourceAnalysis,
  levels: Levels = {},
  projectCheck?: ProjectCheck,
): Finding[] {
  const { source, rendered, analyses } = analyzed;
  // If the project check does not run, a comment that ignores it cannot be called unused.
  const isEnabled = (name: string): boolean =>
    (projectCheck !== undefined || name !== SENSITIVE_COLUMN_EXPOSED) &&
    (levels[name] ?? RULES.find((rule) => rule.name === name)?.level) !== "off";
  const exposures = isEnabled(SENSITIVE_COLUMN_EXPOSED)
    ? (projectCheck?.(withoutRecovery(analyzed)) ?? [])
    : [];
  const own = rendered
    ? lintRenderings(analyzed, rendered, levels)
    : analyses.flatMap((analysis) => lintBranches(analysis, levels, true));
  const file = rendered ? mayHaveIgnores(source) && parseFile(source) : analyses[0]?.file;
  const findings = [...own, ...exposures];
  // A comment in SQL that was not rendered may well be needed there.
  const isChecked = ({ rule, span }: Finding): boolean =>
    rule !== UNUSED_IGNORE ||
    !rendered ||
    analyses.some(({ rendering }) => rendering?.sql.segments.some(({ origin }) => contains(origin, span)));
  return (file ? applyIgnores(findings, file, isEnabled).filter(isChecked) : findings).flatMap((finding) => {
    const severity = levels[finding.rule] ?? finding.severity;
    return severity === "off" ? [] : { ...finding, severity };
  });
}

function lintRenderings(
  { source, analyses, environment }: SourceAnalysis,
  rendered: RenderedFile,
  levels: Levels,
): Finding[] {
  const all = analyses.flatMap((analysis) =>
    analysis.rendering
      ? {
          rendering: analysis.rendering,
          analysis,
          findings: lintBranches(analysis, levels, rendered.unrendered.length === 0),
          outputFindings: checkModelOutput(analysis),
        }
      : [],
  );
  return [
    ...rendered.findings,
    ...checkMacros(rendered.macros ?? [], environment.dialect),
    ...mergeRenderings(all, source),
  ];
}

/** Lints a text under each outcome of the tags that are left in it. `isWhole` unless some of the file's SQL is missing from it. */
function lintBranches(analysis: Analysis, levels: Levels, isWhole: boolean): Finding[] {
  return intersectRenderings(
    branchesOf(analysis).map((branch) => ({
      file: branch.file,
      findings: filterForHoles(runRules(branch, levels, isWhole), branch),
    })),
  );
}

const dispatch = createDispatcher(RULES);

function runRules(recovered: Analysis, levels: Levels, isWhole: boolean): Finding[] {
  // Most rules judge what a statement lacks, so none sees one that is broken.
  const analysis = recovered.asWritten ?? recovered;
  const { file, environment, statements, resolutions, variables, findings } = analysis;
  const errors = [...file.findings, ...recovered.findings];
  const found = new Map<string, Finding>();
  let currentRule: Pick<Finding, "rule" | "severity"> = { rule: "", severity: "info" };
  const report: RuleContext["report"] = ({ start, end }, message, fix) => {
    const { rule, severity } = currentRule;
    // One piece of text can stand in the resolved tree more than once.
    found.set(`${rule} ${start} ${message}`, {
      rule,
      severity,
      message,
      span: { start, end },
      fix: fix && demoteIfDropsComment(fix, file),
    });
  };
  const context = { file, environment, statements, resolutions, variables, findings, report };
  // Code with an error may hold the only use of a definition, so the dead-code rules need a clean file.
  const seesAllUses = isWhole && errors.length === 0 && !mayHideSql(analysis);
  dispatch(analysis, ({ name, level, category }) => {
    const severity = levels[name] ?? level;
    if (severity === "off" || (category === "dead code" && !seesAllUses)) return undefined;
    currentRule = { rule: name, severity };
    return context;
  });
  // Outer spans come first, since the first of two overlapping fixes is the one applied.
  const reports = [...found.values()].sort(({ span: a }, { span: b }) => a.start - b.start || b.end - a.end);

  // A rule's error replaces the analyzer's at the same position, since it says more.
  const explained = new Set(reports.flatMap(({ rule, span }) => (ERROR_RULES.has(rule) ? span.start : [])));
  const unexplained = errors.filter(({ rule, span }) => rule === "syntax" || !explained.has(span.start));
  return [...unexplained, ...certainFindings(recovered, checkUnconfirmedNames), ...reports];
}

const ERROR_RULES = new Set(RULES.filter(({ level }) => level === "error").map(({ name }) => name));
