/**
 * Window functions. For each call the rows are partitioned and sorted, and each row gets two ranges of positions:
 * its peers and its frame. A function with a window body computes a whole partition at once. Any other aggregate is
 * computed anew for each distinct frame.
 */
import type {
  Aggregation,
  Frame as WindowFrame,
  FrameBound,
  SortKey,
  Window,
  WindowCall,
} from "../../analyze/resolved/index.ts";
import { columnsOf } from "../../analyze/resolved/traverse.ts";
import { groupBy } from "../../base/collections.ts";
import { canonicalName } from "../../functions/definition.ts";
import { runtimeError } from "../../syntax/sql-error.ts";
import { asList, type Value } from "../../types/value.ts";
import { compileAggregation } from "../aggregation.ts";
import { collect, type Compiler, type Frame, type RowProducer } from "../compiler.ts";
import { locateErrors, nullOnError } from "../errors.ts";
import { type Extent, siteOf } from "../functions/body.ts";
import { WINDOW_BODIES } from "../functions/index.ts";
import { rowComparatorOf, rowKeyOf } from "../keys.ts";
import type { Row } from "../runtime.ts";
import { compileUnordered } from "./index.ts";

interface PartitionRow {
  readonly index: number;
  readonly row: Row;
  readonly order: Row;
}

export function compileWindow(node: Window, compiler: Compiler): RowProducer {
  const input = compileUnordered(node.input, compiler);
  const inputFrame = compiler.frame(columnsOf(node.input));
  const frame = compiler.frame(columnsOf(node));
  const calls = node.calls.map((call) => compileWindowCall(call, inputFrame, compiler));
  return (emit) => {
    const rows = collect(input, inputFrame.save);
    const results = calls.map((call) => call(rows));
    return compiler.replay(
      rows.map((row, index) => [...row, ...results.map((values) => values[index] ?? null)]),
      frame,
      emit,
    );
  };
}

/** Gives the call's value for each of the rows. */
function compileWindowCall(
  node: WindowCall,
  frame: Frame,
  compiler: Compiler,
): (rows: readonly Row[]) => Value[] {
  const partitionValues = compiler.row(node.partitionBy);
  const partitionKey = rowKeyOf(node.partitionBy);
  const orderValues = compiler.row(node.orderBy.map(({ value }) => value));
  const compare = rowComparatorOf(node.orderBy);
  const framesOf = locateErrors(node.aggregation.call, compileFrames(node, compiler));
  const evaluate = compileFunction(node, frame, compiler);
  return (rows) => {
    const results = rows.map((): Value => null);
    const members = rows.map(
      (row, index) => (
        frame.restore(row),
        { index, row, order: orderValues(), partition: partitionValues() }
      ),
    );
    for (const partition of groupBy(members, (member) => partitionKey(member.partition)).values()) {
      partition.sort((a, b) => compare(a.order, b.order));
      const peers = peersOf(partition, compare);
      const values = evaluate(
        partition.map(({ row }) => row),
        peers,
        framesOf(partition, peers),
      );
      partition.forEach(({ index }, position) => (results[index] = values[position] ?? null));
    }
    return results;
  };
}

function compileFunction(
  { aggregation }: WindowCall,
  frame: Frame,
  compiler: Compiler,
): (rows: readonly Row[], peers: readonly Extent[], frames: readonly Extent[]) => readonly Value[] {
  const { call, nulls } = aggregation;
  const body = WINDOW_BODIES.get(canonicalName(call.fn));
  if (body && (call.fn.role === "window" || isUnmodified(aggregation))) {
    const args = compiler.row(call.args);
    const evaluate = locateErrors(call, body({ ...siteOf(call, compiler.runtime), nulls }));
    // Upstream checks the arguments of the other window functions before SAFE applies.
    const guarded = call.safe && call.fn.name.startsWith("IS_") ? nullOnError(evaluate) : evaluate;
    return (rows, peers, frames) =>
      asList(guarded({ args: rows.map((row) => (frame.restore(row), args())), peers, frames }) ?? []);
  }
  const aggregate = compileAggregation(aggregation, frame, compiler, true);
  return (rows, _, frames) => {
    let last: { extent: Extent; value: Value } | undefined;
    return frames.map((extent) => {
      if (last?.extent.start === extent.start && last.extent.end === extent.end) return last.value;
      compiler.runtime.countSteps(extent.end - extent.start);
      last = { extent, value: aggregate(rows.slice(extent.start, extent.end)) };
      return last.value;
    });
  };
}

function isUnmodified({ call, distinct, where, havingModifier, inner }: Aggregation): boolean {
  return !call.safe && !distinct && !where && !havingModifier && !inner;
}

function peersOf(partition: readonly PartitionRow[], compare: (a: Row, b: Row) => number): Extent[] {
  let current = { start: 0, end: 0 };
  return partition.map(({ order }, position) => {
    if (compare(order, partition[current.start]?.order ?? order) !== 0)
      current = { start: position, end: position };
    current.end = position + 1;
    return current;
  });
}

const DEFAULT_FRAME: WindowFrame = {
  unit: "RANGE",
  low: { direction: "PRECEDING", offset: undefined },
  high: { direction: "CURRENT", offset: undefined },
};

function compileFrames(
  { frame = DEFAULT_FRAME, orderBy }: WindowCall,
  compiler: Compiler,
): (partition: readonly PartitionRow[], peers: readonly Extent[]) => Extent[] {
  const offsets = compiler.row([frame.low.offset, frame.high.offset]);
  return (partition, peers) => {
    const [lowOffset = null, highOffset = null] = offsets();
    const edge = (
      { direction, offset }: FrameBound,
      amount: Value,
      side: keyof Extent,
      position: number,
    ): number => {
      const current =
        frame.unit === "ROWS"
          ? { start: position, end: position + 1 }
          : (peers[position] ?? { start: 0, end: 0 });
      if (direction === "CURRENT") return current[side];
      if (!offset) return direction === "PRECEDING" ? 0 : partition.length;
      if ((typeof amount !== "bigint" && typeof amount !== "number") || !(amount >= 0))
        throw runtimeError("A frame's offset can be neither NULL nor negative");
      const signed = direction === "PRECEDING" ? -amount : amount;
      if (frame.unit === "ROWS")
        return Math.min(Math.max(current[side] + Number(signed), 0), partition.length);
      return rangeEdge(partition, position, signed, side, orderBy) ?? current[side];
    };
    return partition.map((_, position) => {
      const start = edge(frame.low, lowOffset, "start", position);
      return { start, end: Math.max(start, edge(frame.high, highOffset, "end", position)) };
    });
  };
}

/** Where the key moved by the offset falls among the rows; `undefined` if the key is NULL or NaN. */
function rangeEdge(
  partition: readonly PartitionRow[],
  position: number,
  offset: number | bigint,
  side: keyof Extent,
  orderBy: readonly SortKey[],
): number | undefined {
  const key = partition[position]?.order[0];
  const move = orderBy[0]?.descending ? -offset : offset;
  const target =
    typeof key === "bigint"
      ? key + BigInt(move)
      : typeof key === "number"
        ? shiftKey(key, Number(move))
        : NaN;
  if (Number.isNaN(target) && Math.abs(Number(key)) === Infinity)
    throw runtimeError("A frame cannot have an infinite offset from an infinite key");
  if (Number.isNaN(target)) return undefined;
  const compare = rowComparatorOf(orderBy);
  let [low, high] = [0, partition.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const order = compare(partition[middle]?.order ?? [], [target]);
    if (order < 0 || (order === 0 && side === "end")) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A finite offset never reaches an infinite key. */
function shiftKey(key: number, offset: number): number {
  const sum = key + offset;
  return Number.isFinite(key) && Number.isFinite(offset)
    ? Math.max(-Number.MAX_VALUE, Math.min(sum, Number.MAX_VALUE))
    : sum;
}
