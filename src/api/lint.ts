import type { Environment } from "../analyze/index.ts";
import { analyzeSource, type SourceAnalysis } from "../analyze/renderings.ts";
import { type Diagnostic, toDiagnostics } from "../base/diagnostic.ts";
import { fixFile } from "../lint/fixer.ts";
import { ALL_RULE_NAMES } from "../lint/rule-names.ts";
import { LEVELS } from "../lint/rule.ts";
import { type Levels, lintSource, type ProjectCheck } from "../lint/runner.ts";
import { environmentOf, oneOf, type Options } from "./options.ts";

export interface LintOptions extends Options {
  /** The level of each rule that should not have its default. */
  rules?: Levels | undefined;
}

export function lint(sql: string, options: LintOptions = {}): Diagnostic[] {
  for (const [name, level] of Object.entries(options.rules ?? {}))
    oneOf(oneOf("A rule", name, ALL_RULE_NAMES), level, LEVELS);
  return lintIn(environmentOf(options), sql, options.rules);
}

export function lintIn(environment: Environment, sql: string, levels: Levels = {}): Diagnostic[] {
  return checkIn(environment, sql, levels).diagnostics;
}

/** What there is to report, and the analysis that it rests on. */
interface Checked {
  readonly diagnostics: Diagnostic[];
  readonly analysis: SourceAnalysis;
}

export function checkIn(
  environment: Environment,
  sql: string,
  levels: Levels,
  outer?: ProjectCheck,
): Checked {
  const analysis = analyzeSource(sql, environment);
  return { diagnostics: toDiagnostics(sql, lintSource(analysis, levels, outer)), analysis };
}

/** The fixed text, the number of fixes, and what is left to report in it. */
export function fixIn(
  environment: Environment,
  sql: string,
  levels: Levels,
  includesUnsafe: boolean,
  outer?: ProjectCheck,
): Checked & { text: string; count: number } {
  const { text, count, findings, analysis } = fixFile(
    analyzeSource(sql, environment),
    levels,
    includesUnsafe,
    outer,
  );
  return { text, count, diagnostics: toDiagnostics(text, findings), analysis };
}
