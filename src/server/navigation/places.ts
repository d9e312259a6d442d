import type * as lsp from "vscode-languageserver";
import { type DataPath, listOf, textAt, valueAtPath } from "../../base/documents/data.ts";
import { JsonText } from "../../base/documents/json-text.ts";
import { isJsonFile, readJson } from "../../base/documents/json.ts";
import type { DocumentText } from "../../base/documents/positions.ts";
import { spanFinder } from "../../base/documents/yaml-text.ts";
import { DBT_SCHEMA, readDbtYaml } from "../../base/documents/yaml.ts";
import { type Source, type SourceLocation, withoutByteOrderMark } from "../../base/source.ts";
import type { Span } from "../../base/span.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { sameName } from "../../syntax/names.ts";
import type { Documents } from "../documents.ts";
import { rangeOf } from "../positions.ts";
import { findWord } from "./words.ts";

/** A span of a file's text. The path is absolute. */
export interface Place {
  readonly path: string;
  readonly text: string;
  readonly span: Span;
}

/** A YAML or JSON file, with the positions of its values. */
export interface DataFile extends Pick<DocumentText, "text" | "spanOf"> {
  readonly data: unknown;
}

/** `undefined` for a broken file, or one of another format. YAML is read as leniently as dbt reads it. */
export function readDataFile(source: Source): DataFile | undefined {
  const { path, text } = source;
  return unlessUserError((): DataFile | undefined => {
    if (/\.ya?ml$/i.test(path)) {
      const document = readDbtYaml(source, DBT_SCHEMA);
      return { text, data: document.data, spanOf: spanFinder(text, document) };
    }
    const json = new JsonText(text);
    return isJsonFile(path) ? { text, data: readJson(source), spanOf: json.spanOf.bind(json) } : undefined;
  });
}

/** The span of a string of YAML or JSON, without its quotes. */
export function spanOfString(document: DataFile, path: DataPath, wantsKey = false): Span {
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
  const document = readDataFile({ path, text });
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

/** The keys under which a schema file has the name of a column. */
const NAME_KEYS = ["name", "column_name", "COLUMN_NAME"];

/** The path to the name of a column of a schema file, or to that of a field within it as far as the file lists it. */
export function pathOfName(data: unknown, column: DataPath, fields: readonly string[] = []): DataPath {
  let path = NAME_KEYS.includes(String(column.at(-1))) ? column.slice(0, -1) : column;
  for (const name of fields) {
    const index = listOf(valueAtPath(data, [...path, "fields"])).findIndex((own) =>
      sameName(textAt(own, "name"), name),
    );
    if (index < 0) break;
    path = [...path, "fields", index];
  }
  const key = NAME_KEYS.find((own) => textAt(valueAtPath(data, path), own) !== undefined);
  return key === undefined ? path : [...path, key];
}

/** The name of a column or field in the file that declares it. `names` lead from the column to the field. */
export function placeOfColumn(
  location: SourceLocation,
  [name = "", ...fields]: readonly string[],
  documents: Documents,
): Place | undefined {
  const place = placeOf(location, documents);
  if (!place) return undefined;
  if (/\.csv$/i.test(place.path))
    return { ...place, span: findWord(place.text.split("\n", 1).join(), name)[0] ?? place.span };
  if ("span" in location) return place;
  const data = readDataFile(place)?.data;
  return placeOf({ file: location.file, path: pathOfName(data, location.path, fields) }, documents);
}
