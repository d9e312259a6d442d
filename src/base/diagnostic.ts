import { memoizeLast } from "./collections.ts";
import type { TextEdit } from "./edits.ts";
import { firstFrom, type Span } from "./span.ts";

export type Severity = "error" | "warning" | "info";

/** The kind of a syntax error. Code branches on this, never on the text of a message. */
export type FindingCode =
  /** The nesting is past the limit. */
  | "too-deep"
  /** A bracket, literal, quoted name or comment is never closed. */
  | "unclosed"
  /** A `)` is out of place, or is among the tokens named as expected. */
  | "closing-parenthesis"
  /** The input ends in the middle of a statement. */
  | "unexpected-end"
  /** The file is BigQuery's legacy SQL. */
  | "legacy";

/** A problem to report, located by offsets. The API turns it into a `Diagnostic`. */
export interface Finding {
  readonly rule: string;
  readonly severity: Severity;
  readonly message: string;
  readonly span: Span;
  readonly fix?: Fix | undefined;
  /** Internal: a `Diagnostic` does not have it. */
  readonly code?: FindingCode;
  /** The number of a line, with which the message ends. */
  readonly citedLine?: number | undefined;
}

export interface Fix {
  readonly title: string;
  /** A safe fix keeps the query's results and the comments. */
  readonly safe: boolean;
  readonly edits: readonly TextEdit[];
}

/** Lines and columns count from 1, columns in UTF-16 units; the end is exclusive. */
export interface Location {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Diagnostic extends Location {
  rule: string;
  severity: Severity;
  message: string;
  /** The fix that `lint --fix` would apply. One that is not safe needs `--unsafe-fixes`. */
  fix?: { title: string; safe: boolean };
}

export function syntaxError({ start, end }: Span, message: string, code?: FindingCode): Finding {
  return { rule: "syntax", severity: "error", message, span: { start, end }, ...(code && { code }) };
}

/** The span of each line, without its line end. A byte order mark belongs to no line. */
export const lineSpans = memoizeLast((source: string): readonly Span[] => {
  const lines: Span[] = [];
  let start = source.startsWith("\uFEFF") ? 1 : 0;
  for (const { 0: ending, index } of source.matchAll(/\r\n?|\n/g)) {
    lines.push({ start, end: index });
    start = index + ending.length;
  }
  lines.push({ start, end: source.length });
  return lines;
});

export function lineStartAt(source: string, offset: number): number {
  const lines = lineSpans(source);
  return lines[firstFrom(lines, offset + 1) - 1]?.start ?? 0;
}

export function locator(source: string): (span: Span) => Location {
  let lines: readonly Span[] | undefined;
  const position = (offset: number): [line: number, column: number] => {
    lines ??= lineSpans(source);
    const line = Math.max(1, firstFrom(lines, offset + 1));
    return [line, Math.max(0, offset - (lines[line - 1]?.start ?? 0)) + 1];
  };
  return (span) => {
    const [line, column] = position(span.start);
    const [endLine, endColumn] = position(span.end);
    return { line, column, endLine, endColumn };
  };
}

/** The reverse of `locator`. */
export function spanOfLocation(source: string, { line, column, endLine, endColumn }: Location): Span {
  const lines = lineSpans(source);
  const offset = (own: number, within: number): number => (lines[own - 1]?.start ?? 0) + within - 1;
  return { start: offset(line, column), end: offset(endLine, endColumn) };
}

export function toDiagnostics(source: string, findings: readonly Finding[]): Diagnostic[] {
  const locate = locator(source);
  return findings
    .toSorted((a, b) => a.span.start - b.span.start)
    .map(({ rule, severity, message, span, fix }) => ({
      rule,
      severity,
      message,
      ...locate(span),
      ...(fix && { fix: { title: fix.title, safe: fix.safe } }),
    }));
}
