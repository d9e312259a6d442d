// Offsets and paths on our side, positions and URIs on the protocol's. Columns are UTF-16 units on both.

import { diffLines } from "diff";
import type * as lsp from "vscode-languageserver";
import { URI } from "vscode-uri";
import { lineSpans, locator } from "../base/diagnostic.ts";
import type { TextEdit } from "../base/edits.ts";
import type { Span } from "../base/span.ts";

/** A position past the end of its line means that end. */
export function offsetAt(text: string, { line, character }: lsp.Position): number {
  const span = lineSpans(text)[line];
  return span ? Math.min(span.start + character, span.end) : text.length;
}

export function spanAt(text: string, { start, end }: lsp.Range): Span {
  return { start: offsetAt(text, start), end: offsetAt(text, end) };
}

export function rangeOf(text: string, span: Span): lsp.Range {
  const { line, column, endLine, endColumn } = locator(text)(span);
  return {
    start: { line: line - 1, character: column - 1 },
    end: { line: endLine - 1, character: endColumn - 1 },
  };
}

export function toTextEdits(text: string, edits: readonly TextEdit[]): lsp.TextEdit[] {
  return edits.map((edit) => ({ range: rangeOf(text, edit), newText: edit.text }));
}

/** Past so many changed lines, finding them takes too long. */
const MAX_DIFF_LENGTH = 1000;

/** Edits of the lines that differ, so that the cursor and the marks on the others stay. */
export function editsBetween(before: string, after: string): TextEdit[] {
  const changes = diffLines(before, after, { maxEditLength: MAX_DIFF_LENGTH });
  if (!changes) return [{ start: 0, end: before.length, text: after }];
  const edits: TextEdit[] = [];
  let offset = 0;
  for (const { value, added, removed } of changes) {
    const end = added ? offset : offset + value.length;
    if (added || removed) {
      const previous = edits.at(-1)?.end === offset ? edits.pop() : undefined;
      edits.push({
        start: previous?.start ?? offset,
        end,
        text: (previous?.text ?? "") + (added ? value : ""),
      });
    }
    offset = end;
  }
  return edits;
}

/** The path of a `file:` URI. */
export function pathOfUri(uri: string): string | undefined {
  const parsed = URI.parse(uri);
  return parsed.scheme === "file" ? parsed.fsPath : undefined;
}

export function uriOfPath(path: string): string {
  return URI.file(path).toString();
}
