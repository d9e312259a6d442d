import { lazy } from "../base/collections.ts";
import { type Diagnostic, type Finding, toDiagnostics } from "../base/diagnostic.ts";
import { printFile } from "../emit/googlesql/printer.ts";
import { DEFAULT_STYLE, KEYWORD_CASES, type KeywordCase, type Style } from "../emit/googlesql/style.ts";
import { layOutTemplate } from "../emit/googlesql/templates/index.ts";
import type { Render } from "../emit/googlesql/templates/renderings.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { findLegacyMeaning, type SourceLanguage } from "../syntax/recovery/legacy.ts";
import { parseFile, PART_KEPT, TEMPLATE_RULE } from "../templates/index.ts";
import { renderJinja } from "../templates/jinja/index.ts";
import { findQuotedMacros } from "../templates/mask/quoted-macros.ts";
import { OptionError } from "./errors.ts";
import { oneOf, type Options } from "./options.ts";

export interface FormatOptions {
  /** 80 by default. */
  lineWidth?: number | undefined;
  /** Spaces for each level, 2 by default. */
  indent?: number | undefined;
  /** For keywords and the names of built-in functions and types, `upper` by default. */
  keywordCase?: KeywordCase | undefined;
}

/** Changes only white space and the case of keywords. SQL that does not parse comes back as it is. */
export function format(sql: string, options: FormatOptions & Pick<Options, "dialect"> = {}): string {
  return formatIn(sql, options).text;
}

/** What the other files of a repository tell about a file. Each is asked only if it matters. */
export interface FormatContext {
  /** The file may be a bare expression. */
  readonly isRoutineBody: () => boolean;
  readonly isQuotedMacro: (name: string) => boolean;
  readonly render: Render;
  readonly isDeclared: (routine: string) => boolean;
  readonly from: SourceLanguage | undefined;
}

/** With the reason, if the text or a part of it is left alone. */
export function formatIn(
  sql: string,
  options: FormatOptions,
  context?: FormatContext,
): { text: string; diagnostics: Diagnostic[] } {
  const style = styleOf(options);
  const file = parseFile(sql);
  const legacy = context && findLegacyMeaning(file, context.from, context.isDeclared);
  if (legacy) return { text: sql, diagnostics: toDiagnostics(sql, [legacy]) };
  const errors = file.findings.filter(({ rule }) => rule !== TEMPLATE_RULE);
  if (errors.length > 0 && !context?.isRoutineBody())
    return { text: sql, diagnostics: toDiagnostics(sql, errors) };
  if (!isTemplate(file)) return { text: printFile(file, style), diagnostics: [] };
  const quotedHere = lazy(() => findQuotedMacros([sql]));
  const isQuotedMacro = (name: string): boolean => quotedHere().has(name) || !!context?.isQuotedMacro(name);
  const { text, kept, tokenCount } = layOutTemplate(sql, style, {
    isQuotedMacro,
    render: context?.render ?? renderJinja,
  });
  const isLeftAlone = kept.length > 0 && tokenCount === 0;
  const notices = (isLeftAlone ? kept.slice(0, 1) : kept).map(({ cause, reason }): Finding => ({
    rule: TEMPLATE_RULE,
    severity: "info",
    message: `${isLeftAlone ? "This file is left alone" : PART_KEPT}: ${reason}`,
    span: cause,
  }));
  return { text: isLeftAlone ? sql : text, diagnostics: toDiagnostics(sql, notices) };
}

/** Jinja also runs the tags within comments. */
function isTemplate({ template, findings, comments }: ParsedFile): boolean {
  return (
    template !== undefined ||
    findings.length > 0 ||
    comments.some(({ text }) => /\{\{.*\}\}|\{%.*%\}/.test(text))
  );
}

export function styleOf({ lineWidth, indent, keywordCase }: FormatOptions): Style {
  return {
    width: wholeNumber("lineWidth", lineWidth ?? DEFAULT_STYLE.width),
    indent: wholeNumber("indent", indent ?? DEFAULT_STYLE.indent),
    keywordCase: oneOf("keywordCase", keywordCase ?? DEFAULT_STYLE.keywordCase, KEYWORD_CASES),
  };
}

function wholeNumber(option: string, value: number): number {
  if (!Number.isInteger(value) || value < 1)
    throw new OptionError(`${option} must be a whole number above 0, not ${value}`);
  return value;
}
