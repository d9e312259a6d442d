import type * as lsp from "vscode-languageserver";
import type { DataPath } from "../../base/documents/data.ts";
import { JsonText } from "../../base/documents/json-text.ts";
import type { DocumentText } from "../../base/documents/positions.ts";
import { YamlText } from "../../base/documents/yaml-text.ts";
import { type SourceLocation, withoutByteOrderMark } from "../../base/source.ts";
import type { Span } from "../../base/span.ts";
import { unlessUserError } from "../../base/user-error.ts";
import type { Documents } from "../documents.ts";
import { rangeOf } from "../positions.ts";

/** A span of a file's text. The path is absolute. */
export interface Place {
  readonly path: string;
  readonly text: string;
  readonly span: Span;
}

export function documentOf(path: string, text: string): DocumentText | undefined {
  return /\.ya?ml$/i.test(path) ? new YamlText(text) : /json/i.test(path) ? new JsonText(text) : undefined;
}

/** The span of a string of YAML or JSON, without its quotes. */
export function spanOfString(document: DocumentText, path: DataPath, wantsKey = false): Span {
  const { start, end } = document.spanOf(path, wantsKey);
  const isQuoted = /^(["']).*\1$/.test(document.text.slice(start, end));
  return isQuoted ? { start: start + 1, end: end - 1 } : { start, end };
}

/** `undefined` if the file is gone. */
export function placeOf(location: SourceLocation, { files }: Documents): Place | undefined {
  const path = files.resolve(location.file);
  const text = unlessUserError(() => files.read(path).text);
  if (text === undefined) return undefined;
  if ("span" in location) return { path, text, span: location.span };
  const document = documentOf(path, text);
  return { path, text, span: document ? spanOfString(document, location.path) : { start: 0, end: 0 } };
}

/** An editor does not count a byte order mark. */
export function toLocation({ path, text, span }: Place, documents: Documents): lsp.Location {
  const shown = withoutByteOrderMark(text);
  const shift = (offset: number): number => Math.max(0, offset - (text.length - shown.length));
  return {
    uri: documents.uriOf(path),
    range: rangeOf(shown, { start: shift(span.start), end: shift(span.end) }),
  };
}
