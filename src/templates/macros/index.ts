/**
 * GoogleSQL's own macros, expanded as google/googlesql does in its lenient mode. `outline.ts` finds the definitions and
 * `expander.ts` substitutes tokens. The result here is a list of edits that take the definitions out and put each expansion in
 * place of its invocation, and that keep every comment. `rendering.ts` makes those a rendering, and `migrate` writes them to
 * the file. An invocation that fails becomes a hole, so that it gives one error and the rest is still checked.
 */

import type { Cause } from "../../base/cause.ts";
import { distinctBy } from "../../base/collections.ts";
import { type Finding, locator, syntaxError } from "../../base/diagnostic.ts";
import { applyEdits, sortSpans } from "../../base/edits.ts";
import { SourceMap } from "../../base/source-map.ts";
import { contains, firstFrom, type Span, spanning, within } from "../../base/span.ts";
import { parseSql } from "../../syntax/parser.ts";
import type { FragmentEdit } from "../edit.ts";
import { holeText } from "../holes.ts";
import { UNRENDERED_TAG } from "../rendering.ts";
import { removeDefinitions, replaceInvocations } from "./edits.ts";
import { Expander, LimitError, type Reporter } from "./expander.ts";
import { type Definition, lengthOfDefineMacro, type MacroOutline, outlineMacros } from "./outline.ts";
import { printTokens } from "./printer.ts";
import { areAdjacent, isInvocation, MacroError, type MacroToken, readInvocation } from "./tokens.ts";

export const SUSPICIOUS_MACRO = "suspicious-macro";

export interface Expansion {
  /** In order. Their fragments have origins in the same text. */
  readonly edits: readonly FragmentEdit[];
  readonly findings: readonly Finding[];
  /** What shows that the text has macros: the start of each definition, or else each built-in macro. */
  readonly uses: readonly Span[];
}

/** `undefined` for text without macros. `lineOf` gives the line in the user's file, if the text is derived from that. */
export function expandMacros(source: string, lineOf?: (offset: number) => number): Expansion | undefined {
  const outline = outlineMacros(source);
  if (!outline) return undefined;
  const { definitions, tokens, tags } = outline;
  const uses =
    definitions.length > 0
      ? definitions.map(({ header }) => header)
      : tokens.filter(({ kind }) => kind === "builtIn");
  const control = tags.find(({ role }) => role === "if" || role === "for");
  if (control) {
    const message = "Macros are not expanded in text that still has the conditions or loops of a template";
    return {
      edits: [],
      uses,
      findings: [{ rule: UNRENDERED_TAG, severity: "info", message, span: control }],
    };
  }
  const locate = locator(source);
  const file = new FileExpansion(
    source,
    outline,
    lineOf ?? ((start): number => locate({ start, end: start }).line),
  );
  for (const statement of outline.statements)
    if (statement.kind === "definition") file.define(statement);
    else file.expandStatement(statement.tokens);
  const edits = sortSpans([...removeDefinitions(source, outline), ...file.edits]);
  const findings = [...file.findings, ...findNestedDefinitions(source, outline, edits)];
  return { edits, uses, findings: distinctBy(findings, ({ span, message }) => `${span.start} ${message}`) };
}

class FileExpansion implements Reporter {
  readonly edits: FragmentEdit[] = [];
  readonly findings: Finding[] = [];
  private readonly expander = new Expander(this);
  private readonly limitsHit = new Set<string>();

  constructor(
    private readonly source: string,
    private readonly outline: MacroOutline,
    private readonly lineOf: (offset: number) => number,
  ) {}

  warn({ start, end }: Span, message: string): void {
    this.findings.push({ rule: SUSPICIOUS_MACRO, severity: "warning", message, span: { start, end } });
  }

  recover(at: Span, error: MacroError): MacroToken {
    const { definitions } = this.outline;
    const definition = definitions[firstFrom(definitions, error.at.start + 1) - 1];
    const isLimit = error instanceof LimitError;
    const note =
      definition && contains(definition, error.at) && !isLimit
        ? `\nIn $${definition.name}, at line ${this.lineOf(error.at.start)}`
        : "";
    if (!this.limitsHit.has(error.message))
      this.findings.push(
        syntaxError(contains(at, error.at) && !isLimit ? error.at : at, error.message + note),
      );
    if (isLimit) this.limitsHit.add(error.message);
    return holeAt(at);
  }

  define({ name, header, body }: Definition): void {
    const unclosed = body.find(({ kind }) => kind === "unclosed");
    if (unclosed)
      this.findings.push(syntaxError(unclosed, "This literal, name or comment is never closed", "unclosed"));
    if (name === undefined)
      this.findings.push(syntaxError(header, "Expected the name of a macro after DEFINE MACRO"));
    else {
      if (this.expander.macros.has(`$${name}`))
        this.warn(header, `The macro $${name} is defined again, which an engine may reject`);
      this.expander.macros.set(`$${name}`, unclosed ? [holeAt(unclosed)] : body);
    }
  }

  expandStatement(tokens: readonly MacroToken[]): void {
    this.expander.startStatement();
    const runs = runsOf(tokens).map((written) => ({ written, expanded: this.expander.expand(written) }));
    const [first, last] = [tokens[0], tokens.at(-1)];
    if (
      first &&
      last &&
      lengthOfDefineMacro(
        runs.flatMap(({ expanded }) => expanded),
        0,
      ) > 0
    ) {
      const span = spanning(first, last);
      return this.replaceRun(span, [
        this.recover(span, new MacroError("A macro cannot write DEFINE MACRO", span)),
      ]);
    }
    for (const { written, expanded } of runs) {
      const result = expanded.map((token) =>
        token.kind === "invocation" ? this.undefinedMacro(token) : token,
      );
      if (result.length !== written.length || result.some((token, index) => token !== written[index]))
        this.replaceRun(spanning(written[0], written.at(-1) ?? written[0]), result);
    }
  }

  /** Its name may be what a tag completes, and its definition what a tag gives. */
  private undefinedMacro(token: MacroToken): MacroToken {
    const at = token.origin ?? token;
    if (!this.outline.tags.some(({ role }) => role === "value"))
      return {
        ...this.recover(at, new MacroError(`The macro ${token.text} is not defined here`, token)),
        space: token.space,
      };
    const message = `The macro ${token.text} is not defined, unless by a tag, so its SQL is not checked`;
    this.findings.push({
      rule: UNRENDERED_TAG,
      severity: "info",
      message,
      span: { start: at.start, end: at.end },
    });
    return { ...holeAt(at, { kind: "macro", subject: token.text }), space: token.space };
  }

  private replaceRun(run: Span, [first, ...rest]: readonly MacroToken[]): void {
    const expansion = printTokens(this.source, first ? [{ ...first, space: "" }, ...rest] : [], this.lineOf);
    this.edits.push(replaceInvocations(this.source, this.outline, run, expansion));
  }
}

function holeAt({ start, end }: Span, cause: Cause = { kind: "invalid", subject: "" }): MacroToken {
  const text = holeText(cause);
  return { kind: "hole", text, space: "", start, end, origin: { start, end } };
}

/** Cuts a statement where white space or a comment stands outside argument lists. Nothing splices across those places. */
function runsOf(tokens: readonly MacroToken[]): [MacroToken, ...MacroToken[]][] {
  const runs: [MacroToken, ...MacroToken[]][] = [];
  let listEnd = 0;
  for (const [index, token] of tokens.entries()) {
    if (index < listEnd || areAdjacent(tokens[index - 1], token)) runs.at(-1)?.push(token);
    else runs.push([token]);
    if (index >= listEnd && isInvocation(token)) listEnd = readInvocation(tokens, index, token).next;
  }
  return runs;
}

/** Only the parser knows where a block ends. It is not asked if the definitions come first, as they mostly do. */
function findNestedDefinitions(
  source: string,
  { statements, definitions }: MacroOutline,
  edits: readonly FragmentEdit[],
): Finding[] {
  if (statements[definitions.length - 1] === definitions.at(-1)) return [];
  const sourceMap = SourceMap.ofEdits(edits);
  return parseSql(applyEdits(source, edits))
    .statements.flatMap((statement) => within(definitions, sourceMap.originOf(statement)))
    .map(({ header }) => syntaxError(header, "DEFINE MACRO is not allowed within a block"));
}
