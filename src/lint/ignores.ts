import { type Finding, locator } from "../base/diagnostic.ts";
import { firstFrom, type Span } from "../base/span.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import type { Comment } from "../syntax/token.ts";
import { outlineMacros } from "../templates/macros/outline.ts";
import { remove, unsafeFix } from "./fixes.ts";
import { ALL_RULE_NAMES, UNUSED_IGNORE } from "./rule-names.ts";

/** The names may be followed by `--` or `:` and a reason. */
const DIRECTIVE = /^(?:--|#|\/\*)\s*zetashift-ignore(-file)?(?=\s|$|\*\/)(.*?)(?:\s--.*|:.*|\*\/)?$/s;
const NOQA = /^(?:--|#|\/\*)\s*noqa\s*(?:\*\/)?$/i;

interface Ignore {
  readonly comment: Comment;
  /** `undefined` for the whole file. */
  readonly line: number | undefined;
  /** `undefined` for all rules. */
  readonly rule: string | undefined;
  /** A bare `noqa` may be meant for another linter. */
  readonly reportsIfUnused: boolean;
}

/** A `noqa` with a list of rules is another linter's. */
export function mayHaveIgnores(source: string): boolean {
  return /zetashift-ignore|noqa(?![ \t]*:)/i.test(source);
}

/** Drops the findings that comments ignore, and reports the comments that ignore nothing. */
export function applyIgnores(
  findings: Finding[],
  file: ParsedFile,
  isEnabled: (rule: string) => boolean,
): Finding[] {
  const locate = locator(file.source);
  // To the parser a definition is a comment, and an invocation hides those within it.
  const { tokens, comments } = outlineMacros(file.source) ?? file;
  const ignores = comments.flatMap((comment) => ignoresIn(comment, tokens, (span) => locate(span).line));
  if (ignores.length === 0) return findings;
  const used = new Set<Ignore>();
  const kept = findings.filter(({ rule, span }) => {
    const { line } = locate(span);
    const matching = ignores.filter(
      (ignore) => (ignore.rule ?? rule) === rule && (ignore.line ?? line) === line,
    );
    for (const ignore of matching) used.add(ignore);
    return matching.length === 0;
  });
  const isUnused = (ignore: Ignore): boolean =>
    ignore.reportsIfUnused && !used.has(ignore) && isEnabled(ignore.rule ?? "");
  const unused = ignores.filter(isUnused).map(({ comment, rule, line }): Finding => {
    const isWhollyUnused = ignores.every((other) => other.comment !== comment || isUnused(other));
    const isKnown = rule === undefined || ALL_RULE_NAMES.includes(rule);
    const where = line === undefined ? "in this file" : `on line ${line}`;
    return {
      rule: UNUSED_IGNORE,
      severity: "warning",
      message: isKnown ? `There is no ${rule ?? "finding"} to ignore ${where}` : `There is no rule ${rule}`,
      citedLine: isKnown ? line : undefined,
      span: { start: comment.start, end: comment.end },
      fix: isWhollyUnused && isKnown ? unsafeFix("Remove the comment", remove(comment, file)) : undefined,
    };
  });
  return [...kept, ...unused];
}

/** A comment after code is about its own line, and one on a line of its own about the next line of code. */
function ignoresIn(comment: Comment, tokens: readonly Span[], lineOf: (span: Span) => number): Ignore[] {
  if (NOQA.test(comment.text))
    return [{ comment, line: lineOf(comment), rule: undefined, reportsIfUnused: false }];
  const [isDirective, wholeFile, names = ""] = DIRECTIVE.exec(comment.text) ?? [];
  if (!isDirective) return [];
  const next = firstFrom(tokens, comment.end);
  const before = tokens[firstFrom(tokens, comment.start) - 1];
  const followsCode = before && lineOf({ start: before.end, end: before.end }) === lineOf(comment);
  const line = wholeFile ? undefined : lineOf(followsCode ? comment : (tokens[next] ?? comment));
  return (names.match(/[^\s,]+/g) ?? [undefined]).map((rule) => ({
    comment,
    line,
    rule,
    reportsIfUnused: true,
  }));
}
