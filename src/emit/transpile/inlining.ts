/** Decides whether a block's computed columns can be inlined where they are read, or need a subquery first. */

import type { Column, ColumnRef, Expression } from "../../analyze/resolved/index.ts";
import { columnsReadBy, createVisitor, someExpression } from "../../analyze/resolved/traverse.ts";
import { newColumn } from "../../analyze/session.ts";
import { type Block, STAGE, wrapInSubquery } from "./block.ts";
import { addComputedColumns } from "./computed-columns.ts";
import { MacroCall, Phrase, phraseOf, type Sql } from "./tree.ts";
import { type BoundColumn, Writer } from "./writer.ts";

/** A computed column with longer SQL is named in a subquery instead of being inlined. */
const MAX_INLINED_LENGTH = 300;

function boundColumnsReadBy(block: Block, nodes: readonly Expression[], writer: Writer): BoundColumn[] {
  const read = columnsReadBy((mapper) => nodes.forEach((node) => mapper.expression(node)));
  return block.columns.flatMap((column) => (read.has(column) && writer.boundColumns.get(column)) || []);
}

/** The columns of queries around the block, and the parameters, that the expressions read outside their own subqueries. */
function outerColumnsReadBy(block: Block, nodes: readonly Expression[], writer: Writer): ColumnRef[] {
  const found = new Map<Column, ColumnRef>();
  const own = new Set(block.columns);
  const { expression } = createVisitor({
    expression(node) {
      if (node.kind === "Lambda") for (const column of node.params) own.add(column);
      if (node.kind === "Let") for (const { column } of node.bindings) own.add(column);
      if (node.kind === "Quantified") own.add(node.operand.column).add(node.item);
      if (
        node.kind === "ColumnRef" &&
        !own.has(node.column) &&
        writer.boundColumns.get(node.column)?.kind === "stored"
      )
        found.set(node.column, node);
      return node.kind !== "Subquery";
    },
  });
  nodes.forEach(expression);
  return [...found.values()];
}

/** Whether the phrase has a subquery other than those of the columns that are inlined into it. */
function addsSubquery(phrase: Phrase, inlined: ReadonlySet<Sql>): boolean {
  if (!phrase.hasSubquery || inlined.has(phrase)) return false;
  return (
    phrase instanceof MacroCall ||
    phrase.parts.some((part) => (part instanceof Phrase ? addsSubquery(part, inlined) : part === "SELECT"))
  );
}

/** Calls `write` with each outer column bound to a copy that a subquery selects. */
function writeOverCopies(
  input: Block,
  outer: readonly ColumnRef[],
  writer: Writer,
  write: () => readonly Sql[],
): [Block, readonly Sql[]] {
  const { boundColumns } = writer;
  const copies = outer.map((value) => ({
    column: newColumn(undefined, value.type),
    value,
    original: boundColumns.get(value.column),
  }));
  const block = writer.needing(
    copies.map(({ column }) => column),
    () => wrapInSubquery(addComputedColumns(input, copies, writer), writer),
  );
  const rebind = (column: Column, bound: BoundColumn | undefined): unknown =>
    bound && boundColumns.set(column, bound);
  for (const { column, value } of copies) rebind(value.column, boundColumns.get(column));
  const written = write();
  for (const { value, original } of copies) rebind(value.column, original);
  return [block, written];
}

/**
 * Writes expressions over the block's rows. The block is wrapped first if it is past `maxStage`, or if the
 * columns that the expressions read cannot be inlined.
 */
export function writeInBlock(
  original: Block,
  maxStage: number,
  nodes: readonly Expression[],
  writer: Writer,
  write: () => readonly Sql[],
): [Block, readonly Sql[]] {
  const read = boundColumnsReadBy(original, nodes, writer);
  const outer = outerColumnsReadBy(original, nodes, writer);
  const inlined = new Set(read.map(({ sql }) => sql));
  const mustWrap =
    original.stage > maxStage ||
    // DuckDB takes a macro's parameter beside an aggregate for an ungrouped column.
    (writer.aliasPrefix !== "" && original.stage === STAGE.grouped && outer.length > 0) ||
    read.some(
      ({ kind, sql }) => kind === "volatile" || (kind === "computed" && sql.length > MAX_INLINED_LENGTH),
    );
  // Within a subquery, an aggregate or window call would belong to that subquery.
  const subqueryMayCapture =
    original.stage > STAGE.from && read.some(({ kind }) => kind === "derived" || kind === "computed");
  if (
    !mustWrap &&
    !(subqueryMayCapture && nodes.some((node) => someExpression(node, ({ kind }) => kind === "Subquery")))
  ) {
    const written = write();
    if (
      outer.length > 0 &&
      writer.engine.flattensSubqueries &&
      written.some((sql) => phraseOf(sql).hasLambda)
    )
      return writeOverCopies(original, outer, writer, write);
    if (
      !subqueryMayCapture ||
      nodes.length === 0 ||
      !written.some((sql) => addsSubquery(phraseOf(sql), inlined))
    )
      return [original, written];
  }
  return writeInBlock(wrapInSubquery(original, writer), maxStage, nodes, writer, write);
}
