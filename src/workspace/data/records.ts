import { distinctBy } from "../../base/collections.ts";
import { readCsv } from "../../base/documents/csv.ts";
import { isData } from "../../base/documents/data.ts";
import { readYaml } from "../../base/documents/yaml.ts";
import type { Source } from "../../base/source.ts";
import { pluralize } from "../../base/spelling.ts";
import { UserError } from "../../base/user-error.ts";
import { sameName } from "../../syntax/names.ts";
import { SqlError } from "../../syntax/sql-error.ts";
import { isJsonObject, type JsonObject } from "../../types/json/node.ts";
import { parseJson } from "../../types/json/parse.ts";
import { fits } from "../../types/numbers.ts";
import type { Type } from "../../types/type.ts";
import type { JsonNode, Value } from "../../types/value.ts";

/** The content of a data file, before it has types. */
export interface Records {
  readonly path: string;
  readonly names: readonly string[];
  /** `place` is a line of the file, or for a JSON array or YAML the number of the object. */
  readonly rows: readonly { readonly place: number; readonly cells: readonly JsonNode[] }[];
  /** Every cell is text, which may spell a value of any type. */
  readonly isText: boolean;
}

/** The content of a data file that states its types. */
export interface TypedRecords {
  readonly path: string;
  readonly rowCount: number;
  /** `valueAt` throws a runtime error for a value that the type cannot hold. */
  readonly columns: readonly {
    readonly name: string;
    readonly type: Type;
    readonly valueAt: (row: number) => Value;
  }[];
}

export function csvRecords(source: Source): Records {
  const { path } = source;
  const [header, ...body] = readCsv(source);
  const width = (header?.cells.findLastIndex((cell) => cell?.trim()) ?? -1) + 1;
  const names = header?.cells.slice(0, width).map((cell = "") => cell.trim()) ?? [];
  const odd = names.findIndex(
    (name, index) => name === "" || names.findIndex((other) => sameName(other, name)) < index,
  );
  if (odd >= 0 || width === 0)
    throw new UserError(
      `${path}, row ${header?.line ?? 1}, column ${Math.max(odd, 0) + 1}: each column needs a unique name`,
    );
  const rows = body.map(({ line, cells }) => {
    if (cells.length < width || cells.slice(width).some((cell) => cell?.trim()))
      throw new UserError(
        `${path}, row ${line}: it has ${pluralize(cells.length, "cell")}, but the header has ${width}`,
      );
    return { place: line, cells: cells.slice(0, width).map((cell) => cell ?? null) };
  });
  return { path, names, rows, isText: true };
}

export function jsonRecords({ path, text: marked }: Source): Records {
  const text = marked.replace(/^\uFEFF/, "");
  const parse = (piece: string, where: string): JsonNode => {
    try {
      return parseJson(piece, "round");
    } catch (error) {
      throw error instanceof SqlError ? new UserError(`${where}: ${error.message}`) : error;
    }
  };
  const isWhole = /^\s*(\[|\{\s*[\r\n])/.test(text);
  const nodes = isWhole
    ? [parse(text, path)].flat()
    : text
        .split(/\r\n?|\n/)
        .map((line, index) => (line.trim() ? parse(line, `${path}, row ${index + 1}`) : undefined));
  return objectRecords(path, nodes, "a JSON object");
}

/** Aliases let a small YAML file stand for a huge one, or for one that holds itself. */
const MAX_YAML_NODES = 10_000_000;
const MAX_YAML_DEPTH = 100;

/** `undefined` if the file is no list, as a file of settings is not. */
export function yamlRecords(source: Source): Records | undefined {
  const { path } = source;
  const document = readYaml(source, { hasUniqueKeys: true, keepsDigits: true });
  if (!Array.isArray(document)) return undefined;
  let count = 0;
  const nodeOf = (data: unknown, depth: number): JsonNode => {
    if (++count > MAX_YAML_NODES || depth > MAX_YAML_DEPTH)
      throw new UserError(`${path}: its aliases make it too large`);
    if (Array.isArray(data)) return data.map((item) => nodeOf(item, depth + 1));
    if (isData(data))
      return new Map(Object.entries(data).map(([key, item]) => [key, nodeOf(item, depth + 1)]));
    if (typeof data === "bigint") return fits(data, "INT64") ? data : String(data);
    if (data === null || typeof data === "string" || typeof data === "number" || typeof data === "boolean")
      return data;
    throw new UserError(`${path}: a value with a tag such as !include cannot be read`);
  };
  return objectRecords(
    path,
    document.map((row) => nodeOf(row, 0)),
    "a mapping of columns to values",
  );
}

function objectRecords(path: string, nodes: readonly (JsonNode | undefined)[], rowForm: string): Records {
  const objects = nodes.flatMap((node, index) => {
    if (node !== undefined && !isJsonObject(node))
      throw new UserError(`${path}, row ${index + 1}: a row must be ${rowForm}`);
    return node ? [{ place: index + 1, node }] : [];
  });
  const names = keysOfAny(objects.map(({ node }) => node));
  return {
    path,
    names,
    rows: objects.map(({ place, node }) => ({ place, cells: names.map((name) => memberNamed(node, name)) })),
    isText: false,
  };
}

/** The first spelling of each key. */
export function keysOfAny(objects: readonly JsonObject[]): string[] {
  return distinctBy(
    objects.flatMap((object) => [...object.keys()]),
    (key) => key.toLowerCase(),
  );
}

export function memberNamed(object: JsonObject, name: string | undefined): JsonNode {
  return object.get(name ?? "") ?? [...object].find(([key]) => sameName(key, name))?.[1] ?? null;
}
