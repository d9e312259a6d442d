/** Adds computed columns to a block, and records what is known of each. */

import { columnRef } from "../../analyze/names.ts";
import type { Binding, Column, Expression } from "../../analyze/resolved/index.ts";
import { isRepeatable } from "../../analyze/resolved/properties.ts";
import { columnsReadBy, type Mapper } from "../../analyze/resolved/traverse.ts";
import { newColumn } from "../../analyze/session.ts";
import { groupBy } from "../../base/collections.ts";
import { type Block, STAGE, wrapInSubquery } from "./block.ts";
import { writeAs } from "./expressions.ts";
import { isGuardFree } from "./facts.ts";
import { writeInBlock } from "./inlining.ts";
import { asColumn } from "./references.ts";
import { hasSubquery } from "./sql.ts";
import { countOccurrences, Phrase, type Sql } from "./tree.ts";
import { type BoundColumn, Writer } from "./writer.ts";

/**
 * Computes the `nodes` as columns of a subquery. The mapper replaces each by its column. `others` are the
 * operator's further expressions.
 */
export function precompute(
  input: Block,
  nodes: readonly Expression[],
  others: readonly Expression[],
  writer: Writer,
): [Block, Mapper] {
  const columns = new Map(nodes.map((node) => [node, newColumn(undefined, node.type)]));
  const mapper: Mapper = {
    expression: (node) => {
      const column = columns.get(node);
      return column ? columnRef(column, node.syntax) : node;
    },
    scan: (scan) => scan,
  };
  if (nodes.length === 0) return [input, mapper];
  const block = addComputedColumns(
    input,
    Array.from(columns, ([value, column]) => ({ column, value })),
    writer,
  );
  writer.needInstead(
    columnsReadBy(({ expression }) => [...nodes, ...others].map(mapper.expression).forEach(expression)),
  );
  return [wrapInSubquery(block, writer), mapper];
}

function isPath(node: Expression): boolean {
  return node.kind === "ColumnRef" || (node.kind === "GetField" && isPath(node.base));
}

/** Computes the operand of each `expression.*` once, rather than for each field. */
function shareStarOperands(
  input: Block,
  bindings: readonly Binding[],
  writer: Writer,
): [Block, readonly Binding[]] {
  const operands = bindings.flatMap(({ value }) =>
    value.kind === "GetField" && value.base.kind !== "MakeStruct" && !isPath(value.base) ? value.base : [],
  );
  const shared = [...groupBy(operands, (operand) => operand)].flatMap(([operand, uses]) =>
    uses.length > 1 ? operand : [],
  );
  const [block, mapper] = precompute(
    input,
    shared,
    bindings.map(({ value }) => (value.kind === "GetField" ? value.base : value)),
    writer,
  );
  return [
    block,
    bindings.map(({ column, value }) => ({
      column,
      value: value.kind === "GetField" ? { ...value, base: mapper.expression(value.base) } : value,
    })),
  ];
}

export function addComputedColumns(original: Block, all: readonly Binding[], writer: Writer): Block {
  const isRead = ({ column }: Binding): boolean => !writer.unreadColumns.has(column);
  const read = columnsReadBy((mapper) => all.forEach(({ value }) => mapper.expression(value)));
  const copied = all.flatMap(({ value }) => (value.kind === "ColumnRef" ? value.column : []));
  const isReadTwice = (column: Column): boolean =>
    writer.isNeeded(column) ||
    original.order.length > 0 ||
    original.distinct !== undefined ||
    copied.indexOf(column) !== copied.lastIndexOf(column);
  const shared = new Set(
    copied.filter((column) => writer.boundColumns.get(column)?.kind === "volatile" && isReadTwice(column)),
  );
  return writer.needing(read, () => {
    const [input, bindings] = shareStarOperands(original, all.filter(isRead), writer);
    const boundOf = (value: Expression): BoundColumn | undefined =>
      value.kind === "ColumnRef" ? writer.boundColumns.get(value.column) : undefined;
    const values = bindings.map(({ value }) => value);
    const computed = values.filter((value) => !boundOf(value));
    const volatileCopies = values.filter(
      (value) =>
        value.kind === "ColumnRef" &&
        shared.has(value.column) &&
        input.columns.includes(value.column) &&
        values.length > 1,
    );
    const maxStage = computed.length > 0 && input.distinct ? STAGE.windowed : STAGE.limited;
    const [block, written] = writeInBlock(input, maxStage, [...computed, ...volatileCopies], writer, () =>
      bindings.map(({ column, value }) => writeAs(value, column.type, writer)),
    );
    bindings.forEach((binding, index) => bind(binding, written[index] ?? "", writer));
    // An unread column is not translated, so it may have any name and type.
    for (const binding of all.filter((binding) => !isRead(binding))) {
      const sql = asColumn(boundOf(binding.value)?.sql);
      if (sql) bind(binding, sql, writer);
      else writer.boundColumns.delete(binding.column);
    }
    return { ...block, columns: [...block.columns, ...all.map(({ column }) => column)] };
  });
}

function kindOf(value: Expression): BoundColumn["kind"] {
  if (value.kind === "Literal") return "constant";
  if (value.kind === "ColumnRef" || value.kind === "UnknownField" || value.kind === "Opaque") return "stored";
  return isRepeatable(value) ? "computed" : "volatile";
}

function bind({ column, value }: Binding, sql: Sql, writer: Writer): void {
  const { boundColumns } = writer;
  const { syntax: node } = value;
  const copied = value.kind === "ColumnRef" ? boundColumns.get(value.column) : undefined;
  const inputs = [...columnsReadBy((mapper) => mapper.expression(value))].map((input) =>
    boundColumns.get(input),
  );
  const isStarOfColumn =
    value.kind === "GetField" && value.base.kind === "ColumnRef" && node.kind === "SelectStar";
  const struct = isStarOfColumn && value.base.type.kind === "STRUCT" ? value.base.type : undefined;
  const inherited = struct ? [] : copied?.stars;
  boundColumns.set(column, {
    kind: kindOf(value),
    // Only USING makes a call out of a bare name.
    isMergedKey:
      value.kind === "Call" &&
      value.fn.name === "COALESCE" &&
      node.kind === "Identifier" &&
      inputs.every((input) => input?.kind === "stored" || input?.isMergedKey),
    isAggregated:
      inputs.length > 0 &&
      !hasSubquery(sql) &&
      inputs.every((input) => input?.isAggregated && input.sql instanceof Phrase && occursIn(sql, input.sql)),
    ...copied,
    sql,
    anchor: writer.anchor(node),
    stars: inherited && node.kind === "SelectStar" ? [...inherited, node] : undefined,
    siblings: struct ? writer.fieldNames(struct) : copied?.siblings,
  });
  writer.guardFreeColumns[isGuardFree(value, writer) ? "add" : "delete"](column);
}

function occursIn(whole: Sql, part: Sql): boolean {
  return countOccurrences(whole, [part])[0] !== 0;
}
