// Reads a Parquet file without waiting. hyparquet's entry points are asynchronous, for the sake of remote files, so this calls the
// parts below them that decode pages and put nested values together.

import type { RowGroup, SchemaElement, SchemaTree } from "hyparquet";
import { assembleColumn } from "hyparquet/src/assemble.js";
import { readColumn } from "hyparquet/src/column.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import { getTreePath, isFlatColumn } from "hyparquet/src/schema.js";
import { pluralize } from "../../../base/spelling.ts";
import { UserError } from "../../../base/user-error.ts";
import { sameName } from "../../../syntax/names.ts";
import { runtimeError, SqlError } from "../../../syntax/sql-error.ts";
import type { TypedRecords } from "../records.ts";
import COMPRESSORS from "./codecs.cts";
import { decodeNullable, decoderOf } from "./types.ts";

const CODECS = ["UNCOMPRESSED", "SNAPPY", ...Object.keys(COMPRESSORS)];

/** A few bytes can stand for any number of equal rows. */
const MAX_VALUES = 50_000_000;

export function parquetRecords(path: string, bytes: Uint8Array): TypedRecords {
  try {
    return readFile(path, new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof UserError || !(error instanceof Error)) throw error;
    // The library checks little, so damage shows as any kind of error.
    const reason = /^parquet (.*)/.exec(error.message)?.[1] ?? "it is damaged";
    throw new UserError(`${path}: invalid Parquet: ${reason}`);
  }
}

function readFile(path: string, buffer: ArrayBuffer): TypedRecords {
  const metadata = parquetMetadata(buffer, { geoparquet: false });
  const groups = metadata.row_groups;
  const chunks = groups.flatMap(({ columns }) => columns.flatMap((chunk) => chunk.meta_data ?? []));
  const codec = chunks.find((chunk) => !CODECS.includes(chunk.codec))?.codec;
  if (codec)
    throw new UserError(
      `${path}: Parquet compressed with ${codec} is not read; write it with Snappy, gzip or Zstandard`,
    );
  const rowCount = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  if (
    Math.max(
      rowCount,
      chunks.reduce((sum, chunk) => sum + Number(chunk.num_values), 0),
    ) > MAX_VALUES
  )
    throw new UserError(`${path}: it has more than ${MAX_VALUES.toLocaleString("en-US")} values`);
  const physical = parquetSchema({ ...metadata, schema: metadata.schema.map(withoutAnnotations) });
  const columns = parquetSchema(metadata).children.map((node, index, all) => {
    const { name } = node.element;
    try {
      if (all.findIndex(({ element }) => sameName(element.name, name)) < index)
        throw runtimeError("each column needs a unique name");
      const decoder = decoderOf(node);
      const values = groups.flatMap((group) => readValues(buffer, group, physical, name));
      if (values.length !== rowCount)
        throw runtimeError(`it has ${pluralize(values.length, "value")} for ${pluralize(rowCount, "row")}`);
      return { name, type: decoder.type, valueAt: (row: number) => decodeNullable(decoder, values[row]) };
    } catch (error) {
      throw error instanceof SqlError ? new UserError(`${path}, column ${name}: ${error.message}`) : error;
    }
  });
  return { path, rowCount, columns };
}

/** The library leaves the values of such an element as they are stored. It would convert an INT96, though. */
function withoutAnnotations(element: SchemaElement): SchemaElement {
  const { converted_type: _converted, logical_type: _logical, ...rest } = element;
  return rest.type === "INT96" ? { ...rest, type: "INT64" } : rest;
}

/** A top-level column's values in one group of rows. */
function readValues(buffer: ArrayBuffer, group: RowGroup, root: SchemaTree, name: string): unknown[] {
  const rowCount = Number(group.num_rows);
  const chunks = group.columns.flatMap(({ meta_data: chunk }) =>
    chunk?.path_in_schema[0] === name ? chunk : [],
  );
  const leaves = new Map(
    chunks.map(({ path_in_schema: pathInSchema, type, codec, ...place }) => {
      const start = Number(place.dictionary_page_offset ?? 0n) || Number(place.data_page_offset);
      const schemaPath = getTreePath(root, pathInSchema);
      const pages = readColumn(
        { view: new DataView(buffer, start, Number(place.total_compressed_size)), offset: 0 },
        { groupStart: 0, groupRows: rowCount, selectStart: 0, selectEnd: rowCount },
        {
          pathInSchema,
          type,
          element: (schemaPath.at(-1) ?? root).element,
          schemaPath,
          codec,
          parsers: DEFAULT_PARSERS,
          compressors: COMPRESSORS,
          utf8: false,
        },
      );
      return [pathInSchema.join("."), pages];
    }),
  );
  const path = getTreePath(root, [name]);
  if (isFlatColumn(path)) return leaves.get(name)?.data.flatMap((page) => Array.from<unknown>(page)) ?? [];
  if ([...leaves.values()].some(({ numRows }) => numRows !== rowCount))
    throw runtimeError("some of its rows are missing");
  return assembleColumn(path[1] ?? root, leaves, DEFAULT_PARSERS, 0, rowCount);
}
