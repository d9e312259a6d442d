import type { Scan, TableScan, Unnest } from "../../analyze/resolved/index.ts";
import { isView } from "../../analyze/resolved/scan.ts";
import { columnsOf } from "../../analyze/resolved/traverse.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import { asList } from "../../types/value.ts";
import { collect, type Compiler, type RowProducer } from "../compiler.ts";
import { zipLength } from "../functions/collections/array-zip.ts";
import type { Row } from "../runtime.ts";
import { wildcardRows } from "../wildcards.ts";

/** All of a scan's rows at once. */
export function compileAllRows(node: Scan, compiler: Compiler): () => Row[] {
  const rows = compiler.scan(node);
  const frame = compiler.frame(columnsOf(node));
  return () => collect(rows, frame.save);
}

export function compileTable({ table, columns, time }: TableScan, compiler: Compiler): RowProducer {
  const { runtime } = compiler;
  const { shards } = table;
  const stored = shards?.map((shard) => shard.table) ?? [table];
  if (time && stored.some(({ name }) => runtime.written.get(name)))
    throw unsupported("FOR SYSTEM_TIME on a table that the script has written", time);
  // Loading the rows now reports a missing table before any error that follows from it.
  if (!isView(table)) for (const own of stored) runtime.rowsOf(own);
  const rows = isView(table)
    ? compileAllRows(table.query.scan, compiler)
    : (): readonly Row[] =>
        shards ? wildcardRows(table, shards, (shard) => runtime.rowsOf(shard)) : runtime.rowsOf(table);
  const frame = compiler.frame(columns);
  return (emit) => compiler.replay(rows(), frame, emit);
}

export function compileUnnest(node: Unnest, compiler: Compiler): RowProducer {
  const arrays = compiler.row(node.arrays.map(({ value }) => value));
  const mode = node.mode && compiler.expression(node.mode);
  const frame = compiler.frame(columnsOf(node));
  return (emit) => {
    const lists = arrays().map((array) => asList(array ?? []));
    const chosen = mode ? mode() : "PAD";
    if (chosen === null) throw runtimeError("The mode of UNNEST cannot be NULL");
    const rows = Array.from({ length: zipLength(lists, chosen) }, (_, index): Row => [
      ...lists.map((list) => list[index] ?? null),
      BigInt(index),
    ]);
    return compiler.replay(rows, frame, emit);
  };
}
