// Breaks the syntax of valid SQL by one slip, and tells what the slip does to the findings. The fuzz tests use it too.

import type { Environment } from "../../src/analyze/index.ts";
import { analyzeSource, type SourceAnalysis, withoutRecovery } from "../../src/analyze/renderings.ts";
import type { Finding } from "../../src/base/diagnostic.ts";
import { applyEdits, type TextEdit } from "../../src/base/edits.ts";
import { mergeSpans, textOf, touchesAny } from "../../src/base/span.ts";
import { lintSource } from "../../src/lint/runner.ts";
import { tokenize } from "../../src/syntax/lexer.ts";
import { findTags } from "../../src/templates/macros/tags.ts";
import type { Random } from "./sites.ts";

export const SLIPS = ["delete", "insert", "replace", "cut off"] as const;
export type Slip = (typeof SLIPS)[number];

/** A token that is inserted is one of the same text. Template tags stay whole. */
export function slipIn(source: string, slip: Slip, random: Random): TextEdit | undefined {
  const tags = mergeSpans(findTags(source) ?? []);
  const masks = tags.map(({ start, end }) => ({ start, end, text: " ".repeat(end - start) }));
  const tokens = tokenize(applyEdits(source, masks))
    .tokens.slice(0, -1)
    .filter((token) => !touchesAny(tags, token));
  const [token, other] = [tokens[random(tokens.length)], tokens[random(tokens.length)]];
  if (!token || !other) return undefined;
  const { start, end } = token;
  if (slip === "cut off") return { start: start + 1 + random(end - start), end: source.length, text: "" };
  const text = slip === "delete" ? " " : ` ${textOf(source, other)} `;
  return { start, end: slip === "insert" ? start : end, text };
}

export interface SlipOutcome {
  readonly isRecovered: boolean;
  /** The share of the broken statements' column references that are still checked. */
  readonly references: { readonly all: number; readonly checked: number };
  /** The findings that the valid text lacks and that recovery brings. */
  readonly falseFindings: readonly Finding[];
}

const keyOf = ({ rule, span }: Finding, source: string): string =>
  `${rule} ${textOf(source, span).slice(0, 20)}`;

const keysOf = (analyzed: SourceAnalysis): string[] =>
  lintSource(analyzed).map((finding) => keyOf(finding, analyzed.source));

const hasInvalidStatement = ({ analyses }: SourceAnalysis): boolean =>
  analyses.some(({ file }) => file.nodes.has("InvalidStatement"));

/** Gives a way to try edits of a text. There is no outcome unless the text parses and the edit makes a statement invalid. */
export function slipTester(
  source: string,
  environment: Environment,
): (edit: TextEdit) => SlipOutcome | undefined {
  const valid = analyzeSource(source, environment);
  if (valid.analyses.some(({ file }) => file.findings.length > 0)) return () => undefined;
  const keys = keysOf(valid);
  return (edit) => outcomeOf(analyzeSource(applyEdits(source, [edit]), environment), keys);
}

function outcomeOf(broken: SourceAnalysis, validKeys: readonly string[]): SlipOutcome | undefined {
  const asWritten = withoutRecovery(broken);
  if (!hasInvalidStatement(asWritten)) return undefined;
  const expected = new Set([...validKeys, ...keysOf(asWritten)]);
  const references = broken.analyses.slice(0, 1).flatMap(({ file, resolutions, asWritten: own }) => {
    const invalid = mergeSpans(own?.file.nodes.ofKind("InvalidStatement") ?? []);
    return resolutions.references
      .filter(({ node }) => touchesAny(invalid, node))
      .map(({ node }) => !touchesAny(file.damage ?? [], node));
  });
  return {
    isRecovered: !hasInvalidStatement(broken),
    references: { all: references.length, checked: references.filter(Boolean).length },
    falseFindings: lintSource(broken).filter((finding) => !expected.has(keyOf(finding, broken.source))),
  };
}
