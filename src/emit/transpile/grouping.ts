import { literalValue } from "../../analyze/resolved/conditions.ts";
import type {
  Aggregate,
  Binding,
  Column,
  Expression,
  FrameBound,
  Scan,
  SortKey,
  Window,
  WindowCall,
} from "../../analyze/resolved/index.ts";
import { isRepeatable, isVolatile } from "../../analyze/resolved/properties.ts";
import {
  columnsOf,
  columnsReadBy,
  mapAggregation,
  type Mapper,
  mapWindowCall,
  readsAny,
  someExpression,
} from "../../analyze/resolved/traverse.ts";
import { getOrCompute } from "../../base/collections.ts";
import { contains, type Span } from "../../base/span.ts";
import type { GroupBy } from "../../syntax/tree.ts";
import { type Block, dropUnusedOrder, type GroupByStyle, STAGE } from "./block.ts";
import { sortItems, termOf } from "./comparisons.ts";
import { precompute } from "./computed-columns.ts";
import { decline } from "./engine.ts";
import { writeExpression } from "./expressions.ts";
import { dividesOrRaises, isGuardFree } from "./facts.ts";
import { writeAggregation } from "./functions/aggregates.ts";
import { writeInBlock } from "./inlining.ts";
import { lowerAggregates, lowerWindowCalls } from "./lower-aggregates.ts";
import { writeScan } from "./scans.ts";
import { parenthesize } from "./sql.ts";
import { joinSql, sameSql, SQL, type Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

function expressionsIn(visit: (mapper: Mapper) => unknown): Expression[] {
  const found: Expression[] = [];
  visit({ expression: (node) => (found.push(node), node), scan: (scan) => scan });
  return found;
}

/** In standard SQL, an aggregate that reads only outer columns belongs to the outer query. */
function mayBindToOuterQuery(node: Expression, inputColumns: ReadonlySet<Column>, writer: Writer): boolean {
  const read = [...columnsReadBy((mapper) => mapper.expression(node))];
  return (
    (read.some((column) => !inputColumns.has(column) && writer.boundColumns.has(column)) &&
      !read.some((column) => inputColumns.has(column))) ||
    read.some((column) => inputColumns.has(column) && writer.boundColumns.get(column)?.kind === "computed")
  );
}

function needsColumn(node: Expression, inputColumns: ReadonlySet<Column>, writer: Writer): boolean {
  return isVolatile(node) || mayBindToOuterQuery(node, inputColumns, writer);
}

/** The GROUP BY of the innermost SELECT around the key. */
function groupByClauseAt(key: Span, writer: Writer): GroupBy | undefined {
  const selects = writer.analysis.file.nodes.ofKind("Select").filter((select) => contains(select, key));
  return selects.toSorted((a, b) => b.start - a.start)[0]?.groupBy;
}

function styleOf(clause: GroupBy | undefined): GroupByStyle {
  if (clause?.all) return "all";
  return clause?.items.some(({ kind }) => kind === "IntegerLiteral") ? "positions" : "names";
}

/** The aggregate without its constant keys, which are computed after it. They split no group, as long as one key is left. */
function withoutConstantKeys(scan: Aggregate): Scan | undefined {
  const isConstant = ({ value }: Binding): boolean =>
    isRepeatable(value) &&
    !someExpression(value, ({ kind }) => kind === "ColumnRef" || kind === "UnknownField");
  const [constants, keys] = [scan.keys.filter(isConstant), scan.keys.filter((key) => !isConstant(key))];
  const isPlain =
    scan.sets.length === 1 && scan.sets[0]?.length === scan.keys.length && scan.groupingCalls.length === 0;
  return isPlain && constants.length > 0 && keys.length > 0
    ? {
        kind: "Compute",
        input: { ...scan, keys, sets: [keys.map(({ column }) => column)] },
        bindings: constants,
      }
    : undefined;
}

export function writeAggregate(original: Aggregate, writer: Writer): Block {
  if (original.privacy)
    decline("private aggregation, whose noise the engine cannot add", original.privacy.syntax);
  const lowered = withoutConstantKeys(original) ?? lowerAggregates(original, writer.engine);
  if (lowered) return writeScan(lowered, writer);
  const source = dropUnusedOrder(writeScan(original.input, writer));
  const inputColumns = new Set(source.columns);
  const hasGroupingSets = original.sets.length !== 1 || original.sets[0]?.length !== original.keys.length;
  const storedSql = (node: Expression): Sql | undefined => {
    const bound =
      node.kind === "ColumnRef" && inputColumns.has(node.column)
        ? writer.boundColumns.get(node.column)
        : undefined;
    return bound?.kind === "stored" ? bound.sql : undefined;
  };
  const storedKeys = original.keys.map(({ value }) => storedSql(value));
  // A constant key would be read as a position, and grouping sets tell their keys apart by their text.
  const keysToPrecompute = original.keys
    .map(({ value }) => value)
    .filter((value, index) =>
      storedKeys[index]
        ? hasGroupingSets && storedKeys.findIndex((key) => sameSql(key, storedKeys[index])) < index
        : hasGroupingSets ||
          value.kind === "ColumnRef" ||
          !isRepeatable(value) ||
          !readsAny(value, inputColumns) ||
          source.columns.some((column) => writer.boundColumns.get(column)?.kind === "constant"),
    );
  const operands = expressionsIn((mapper) =>
    original.aggregations.forEach((aggregation) => mapAggregation(aggregation, mapper)),
  );
  const [input, mapper] = precompute(
    source,
    [...keysToPrecompute, ...operands.filter((node) => needsColumn(node, inputColumns, writer))],
    [...original.keys.map(({ value }) => value), ...operands],
    writer,
  );
  const keys = original.keys.map(({ value }) => mapper.expression(value));
  const aggregations = original.aggregations.map((aggregation) => mapAggregation(aggregation, mapper));
  const [block, written] = writeInBlock(
    input,
    STAGE.from,
    [...keys, ...operands.map(mapper.expression)],
    writer,
    () => [
      ...keys.map((key) => writeExpression(key, writer)),
      ...aggregations.map((aggregation) => writeAggregation(aggregation, "", writer)),
    ],
  );
  for (const { column, call } of original.aggregations)
    if (dividesOrRaises(call)) writer.fallibleAggregates.add(column);
  const keySql = new Map(original.keys.map(({ column }, index) => [column, written[index] ?? ""]));
  [...original.keys, ...aggregations].forEach(({ column }, index) => {
    const value = keys[index] ?? aggregations[index - keys.length]?.call;
    writer.boundColumns.set(column, {
      sql: written[index] ?? "",
      kind: value?.kind === "ColumnRef" && !hasGroupingSets ? "stored" : "derived",
      isAggregated: index >= keys.length,
    });
    writer.guardFreeColumns[value && isGuardFree(value, writer) ? "add" : "delete"](column);
  });
  for (const { column, key } of original.groupingCalls)
    writer.boundColumns.set(
      column,
      original.sets.some((set) => set.includes(key))
        ? { sql: SQL`grouping(${keySql.get(key)})`, kind: "derived" }
        : { sql: "1", kind: "constant" },
    );
  const list = (set: readonly Column[]): Sql => joinSql(set.map((key) => keySql.get(key)));
  const first = original.keys[0]?.value.syntax;
  const clause = first && groupByClauseAt(first, writer);
  const anchor = first ? writer.anchor(clause ?? first) : "";
  const grouping = hasGroupingSets
    ? { anchor, sets: SQL`GROUPING SETS (${joinSql(original.sets.map((set) => SQL`(${list(set)})`))})` }
    : { anchor, keys: [...keySql.values()], style: styleOf(clause) };
  return { ...block, grouping, order: [], stage: STAGE.grouped, columns: columnsOf(original) };
}

export function writeWindow(original: Window, writer: Writer): Block {
  const lowered = lowerWindowCalls(original, writer.engine);
  if (lowered) return writeScan(lowered, writer);
  const source = dropUnusedOrder(writeScan(original.input, writer));
  const operands = expressionsIn((mapper) => original.calls.forEach((call) => mapWindowCall(call, mapper)));
  const [input, mapper] = precompute(source, operands.filter(isVolatile), operands, writer);
  const calls = original.calls.map((call) => mapWindowCall(call, mapper));
  const [block, written] = writeInBlock(input, STAGE.grouped, operands.map(mapper.expression), writer, () =>
    calls.map((call) => writeWindowCall(call, writer)),
  );
  calls.forEach(({ aggregation: { column, call } }, index) => {
    getOrCompute(writer.suggestedNames, column, () => call.fn.name.toLowerCase().replace("$", ""));
    writer.boundColumns.set(column, { sql: written[index] ?? "", kind: "derived", isWindowCall: true });
    writer.guardFreeColumns[isGuardFree(call, writer) ? "add" : "delete"](column);
  });
  return {
    ...block,
    order: [],
    stage: STAGE.windowed,
    columns: [...block.columns, ...calls.map(({ aggregation }) => aggregation.column)],
  };
}

/** Whether the frame may end before it starts, as in `1 PRECEDING AND 2 PRECEDING`. */
function mayBeReversed({ frame }: WindowCall): boolean {
  if (!frame?.low.offset || !frame.high.offset || frame.low.direction !== frame.high.direction) return false;
  const [low, high] = [frame.low.offset, frame.high.offset].map(literalValue);
  if (typeof low !== "bigint" || typeof high !== "bigint") return true;
  return frame.low.direction === "PRECEDING" ? low < high : low > high;
}

function writeWindowCall(call: WindowCall, writer: Writer): Sql {
  const { aggregation } = call;
  const sql = writeAggregation(aggregation, SQL` OVER (${writeWindowSpecification(call, writer)})`, writer);
  // DuckDB counts a frame's rows by subtracting its bounds.
  return /^COUNT(IF)?$/.test(aggregation.call.fn.name) && mayBeReversed(call)
    ? SQL`greatest(${sql}, 0)`
    : sql;
}

export function writeSortKeys(keys: readonly SortKey[], writer: Writer): Sql[] {
  // A constant orders nothing, and a number would be read as a position.
  const varies = ({ value }: SortKey): boolean =>
    value.kind !== "Literal" &&
    !(value.kind === "ColumnRef" && writer.boundColumns.get(value.column)?.kind === "constant");
  return keys
    .filter(varies)
    .flatMap((key) => sortItems(termOf(key.value, writeExpression(key.value, writer), writer), key, writer));
}

/** Whether adding the frame's offsets to the key could overflow. An INT64 is taken not to lie within 2^32 of its limits. */
function frameMayOverflow({ type }: Expression, offsets: readonly Expression[]): boolean {
  const isSmall = (node: Expression): boolean =>
    node.kind === "Literal" && typeof node.value === "bigint" && node.value < 2n ** 32n;
  return (
    offsets.length > 0 && (type.kind === "NUMERIC" || (type.kind === "INT64" && !offsets.every(isSmall)))
  );
}

function writeWindowSpecification(
  { partitionBy, orderBy, frame, aggregation }: WindowCall,
  writer: Writer,
): Sql {
  const offsets =
    frame?.unit === "RANGE" ? [frame.low, frame.high].flatMap(({ offset }) => offset ?? []) : [];
  const [key] = orderBy;
  const isWidened = key !== undefined && frameMayOverflow(key.value, offsets);
  const writeOperand = (node: Expression): Sql =>
    isWidened
      ? writer.engine.widenFrameOperand(writeExpression(node, writer), key.value.type)
      : writeExpression(node, writer);
  const plainOrder = writeSortKeys(orderBy, writer);
  const writeRangeKey = (): Sql[] => {
    if (!key || plainOrder.length === 0)
      return decline("a RANGE frame over a constant key", aggregation.call.syntax);
    const term = termOf(key.value, writeOperand(key.value), writer);
    if (!term.mayBeNaN) return sortItems(term, key, writer);
    if (!offsets.every((offset) => Number.isFinite(literalValue(offset))))
      decline("a RANGE frame of FLOAT64 whose offset is not a finite literal", aggregation.call.syntax);
    // The frame needs a single key. NaN stays the greatest when negated, so the reverse order puts it first.
    const negated = { ...term, sql: SQL`-${parenthesize(term.sql)}`, mayBeNaN: false };
    return sortItems(negated, { ...key, descending: !key.descending }, writer);
  };
  const order = offsets.length > 0 ? writeRangeKey() : plainOrder;
  const writeBound = ({ direction, offset }: FrameBound): Sql =>
    direction === "CURRENT"
      ? "CURRENT ROW"
      : SQL`${offset ? parenthesize(writeOperand(offset)) : "UNBOUNDED"} ${direction}`;
  return joinSql(
    [
      partitionBy.length > 0 &&
        SQL`PARTITION BY ${joinSql(partitionBy.map((key) => writeExpression(key, writer)))}`,
      order.length > 0 && SQL`ORDER BY ${joinSql(order)}`,
      frame && SQL`${frame.unit} BETWEEN ${writeBound(frame.low)} AND ${writeBound(frame.high)}`,
    ],
    "\n",
  );
}
