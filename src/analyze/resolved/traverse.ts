import { extend } from "../../base/collections.ts";
import type { Binding, Column, Expression } from "./expression.ts";
import type { Aggregation, FrameBound, Grouping, Scan, SetInput, SortKey, WindowCall } from "./scan.ts";

export interface Mapper {
  readonly expression: (expression: Expression) => Expression;
  readonly scan: (scan: Scan) => Scan;
}

const mapOptional = (value: Expression | undefined, map: Mapper): Expression | undefined =>
  value && map.expression(value);
/** Maps a list, and returns the same list if no item changes. */
function mapAll<T>(items: readonly T[], mapItem: (item: T, map: Mapper) => T, map: Mapper): readonly T[] {
  let copy: T[] | undefined;
  let index = 0;
  for (const item of items) {
    const mapped = mapItem(item, map);
    if (mapped !== item) (copy ??= [...items])[index] = mapped;
    index++;
  }
  return copy ?? items;
}

const mapRequired = (value: Expression, map: Mapper): Expression => map.expression(value);
const mapExpressions = (values: readonly Expression[], map: Mapper): readonly Expression[] =>
  mapAll(values, mapRequired, map);
const mapBinding = (binding: Binding, map: Mapper): Binding => {
  const value = map.expression(binding.value);
  return value === binding.value ? binding : { column: binding.column, value };
};
const bindings = (all: readonly Binding[], map: Mapper): readonly Binding[] => mapAll(all, mapBinding, map);
const mapSortKeys = (keys: readonly SortKey[], map: Mapper): SortKey[] =>
  keys.map((key) => ({ ...key, value: map.expression(key.value) }));
const mapSetInput = ({ scan, values }: SetInput, map: Mapper): SetInput => ({
  scan: map.scan(scan),
  values: mapExpressions(values, map),
});

/**
 * Maps the direct children of an expression. Routine bodies and parameter values are not children. The most
 * common kinds are copied only if a child changes, because visitors also use this function.
 */
export function mapExpression(node: Expression, map: Mapper): Expression {
  switch (node.kind) {
    case "Literal":
    case "ColumnRef":
    case "Parameter":
      return node;
    case "UnknownField": {
      const base = mapOptional(node.base, map);
      return base === node.base ? node : { ...node, base };
    }
    case "Call": {
      const args = mapAll(node.args, mapOptional, map);
      return args === node.args ? node : { ...node, args };
    }
    case "MakeArray":
    case "MakeStruct": {
      const items = mapExpressions(node.items, map);
      return items === node.items ? node : { ...node, items };
    }
    case "Cast": {
      const operand = map.expression(node.operand);
      if (!node.format && !node.timeZone) return operand === node.operand ? node : { ...node, operand };
      return {
        ...node,
        operand,
        format: mapOptional(node.format, map),
        timeZone: mapOptional(node.timeZone, map),
      };
    }
    case "RoutineCall":
      return { ...node, args: mapExpressions(node.args, map) };
    case "Lambda":
      return { ...node, body: map.expression(node.body) };
    case "GetField":
      return { ...node, base: map.expression(node.base) };
    case "SetFields":
      return {
        ...node,
        base: map.expression(node.base),
        changes: node.changes.map(({ path, value }) => ({ path, value: map.expression(value) })),
      };
    case "Let":
      return { ...node, bindings: bindings(node.bindings, map), body: map.expression(node.body) };
    case "Subquery":
      return { ...node, scan: map.scan(node.scan), result: map.expression(node.result) };
    case "Quantified":
      return {
        ...node,
        operand: mapBinding(node.operand, map),
        candidates: map.expression(node.candidates),
        test: map.expression(node.test),
      };
    case "Opaque":
      return { ...node, inputs: mapExpressions(node.inputs, map) };
  }
}

/** Copies a scan with its direct inputs and expressions mapped. */
export function mapScan(node: Scan, map: Mapper): Scan {
  switch (node.kind) {
    case "SingleRow":
    case "Table":
    case "Cte":
      return node;
    case "With":
      return {
        ...node,
        definitions: node.definitions.map(({ cte, scan }) => ({ cte, scan: map.scan(scan) })),
        input: map.scan(node.input),
      };
    case "Recursion":
      return { ...node, start: mapSetInput(node.start, map), step: mapSetInput(node.step, map) };
    case "Unnest":
      return { ...node, arrays: bindings(node.arrays, map), mode: mapOptional(node.mode, map) };
    case "Join":
      return {
        ...node,
        left: map.scan(node.left),
        right: map.scan(node.right),
        condition: mapOptional(node.condition, map),
      };
    case "Filter":
      return { ...node, input: map.scan(node.input), condition: map.expression(node.condition) };
    case "Compute":
      return { ...node, input: map.scan(node.input), bindings: bindings(node.bindings, map) };
    case "Project":
      return { ...node, input: map.scan(node.input) };
    case "Aggregate": {
      const privacy = node.privacy && { ...node.privacy, unit: mapOptional(node.privacy.unit, map) };
      return { ...node, input: map.scan(node.input), ...mapGrouping(node, map), privacy };
    }
    case "Window":
      return {
        ...node,
        input: map.scan(node.input),
        calls: node.calls.map((call) => mapWindowCall(call, map)),
      };
    case "Sort":
      return { ...node, input: map.scan(node.input), keys: mapSortKeys(node.keys, map) };
    case "Limit":
      return {
        ...node,
        input: map.scan(node.input),
        count: mapOptional(node.count, map),
        offset: mapOptional(node.offset, map),
      };
    case "SetOperation":
      return { ...node, inputs: node.inputs.map((input) => mapSetInput(input, map)) };
    case "Sample":
      return {
        ...node,
        input: map.scan(node.input),
        size: map.expression(node.size),
        partitionBy: mapExpressions(node.partitionBy, map),
      };
    case "Match":
      return {
        ...node,
        input: map.scan(node.input),
        ...mapGrouping(node, map),
        orderBy: mapSortKeys(node.orderBy, map),
        symbols: node.symbols.map(({ name, condition }) => ({ name, condition: map.expression(condition) })),
      };
    case "Opaque":
      return { ...node, inputs: node.inputs.map((input) => map.scan(input)) };
  }
}

function mapGrouping({ keys, aggregations }: Grouping, map: Mapper): Grouping {
  return {
    keys: bindings(keys, map),
    aggregations: aggregations.map((aggregation) => mapAggregation(aggregation, map)),
  };
}

export function mapAggregation(node: Aggregation, map: Mapper): Aggregation {
  const { call, havingModifier, inner } = node;
  return {
    ...node,
    call: { ...call, args: mapAll(call.args, mapOptional, map) },
    where: mapOptional(node.where, map),
    havingModifier: havingModifier && { ...havingModifier, value: map.expression(havingModifier.value) },
    inner: inner && { ...mapGrouping(inner, map), having: mapOptional(inner.having, map) },
    orderBy: mapSortKeys(node.orderBy, map),
    limit: mapOptional(node.limit, map),
  };
}

export function mapWindowCall(
  { aggregation, partitionBy, orderBy, frame }: WindowCall,
  map: Mapper,
): WindowCall {
  const bound = ({ direction, offset }: FrameBound): FrameBound => ({
    direction,
    offset: mapOptional(offset, map),
  });
  return {
    aggregation: mapAggregation(aggregation, map),
    partitionBy: mapExpressions(partitionBy, map),
    orderBy: mapSortKeys(orderBy, map),
    frame: frame && { unit: frame.unit, low: bound(frame.low), high: bound(frame.high) },
  };
}

/** A top-down rewriter that enters subqueries. It does not descend into an expression that `replace` returns. */
export function createRewriter(replace: (expression: Expression) => Expression | undefined): Mapper {
  const map: Mapper = {
    expression: (expression) => replace(expression) ?? mapExpression(expression, map),
    scan: (scan) => mapScan(scan, map),
  };
  return map;
}

/** A callback returns `false` to skip the node's children. */
export interface Visitor {
  readonly expression?: (expression: Expression) => unknown;
  readonly scan?: (scan: Scan) => unknown;
}

/** Turns a visitor into a preorder traversal, which starts at the node passed to `scan` or `expression`. */
export function createVisitor(visitor: Visitor): Mapper {
  const map: Mapper = {
    expression(expression) {
      if (visitor.expression?.(expression) !== false) mapExpression(expression, map);
      return expression;
    },
    scan: (scan) => (visitor.scan?.(scan) === false ? scan : mapScan(scan, map)),
  };
  return map;
}

/** Whether the expression or any subexpression, including those of subqueries, passes the test. */
export function someExpression(root: Expression, test: (expression: Expression) => boolean): boolean {
  let found = false;
  createVisitor({ expression: (expression) => !(found ||= test(expression)) }).expression(root);
  return found;
}

export function readsAny(expression: Expression, columns: ReadonlySet<Column>): boolean {
  return someExpression(expression, (part) => part.kind === "ColumnRef" && columns.has(part.column));
}

/** The columns that are read by the nodes that `visit` passes to the mapper. */
export function columnsReadBy(visit: (mapper: Mapper) => unknown): Set<Column> {
  const read = new Set<Column>();
  visit(createVisitor({ expression: (part) => void (part.kind === "ColumnRef" && read.add(part.column)) }));
  return read;
}

/** Those of the columns that are read which no scan among the nodes gives. */
export function outerColumnsOf(visit: (mapper: Mapper) => unknown): Column[] {
  const own = new Set<Column>();
  visit(createVisitor({ scan: (scan) => columnsOf(scan).forEach((column) => own.add(column)) }));
  return [...columnsReadBy(visit)].filter((column) => !own.has(column));
}

export function childExpressions(node: Expression): Expression[] {
  if (node.kind === "Call") return node.args.filter((arg) => arg !== undefined);
  const children: Expression[] = [];
  mapExpression(node, { expression: (child) => (children.push(child), child), scan: (scan) => scan });
  return children;
}

/** The columns that each row of a scan has. */
export function columnsOf(scan: Scan): readonly Column[] {
  if ("columns" in scan) return scan.columns;
  const columns: Column[] = [];
  addColumns(scan, columns);
  return columns;
}

function addColumns(scan: Scan, columns: Column[]): void {
  const add = (all: readonly { readonly column: Column | undefined }[]): void => {
    for (const { column } of all) if (column) columns.push(column);
  };
  if ("columns" in scan) return extend(columns, scan.columns);
  switch (scan.kind) {
    case "SingleRow":
      return;
    case "Unnest":
      return add([...scan.arrays, { column: scan.offset }]);
    case "Join":
      addColumns(scan.left, columns);
      return addColumns(scan.right, columns);
    case "Aggregate":
      return add([...scan.keys, ...scan.aggregations, ...scan.groupingCalls]);
    case "Match":
      return add([...scan.keys, ...scan.aggregations, { column: scan.matchNumber }]);
    default:
      addColumns(scan.input, columns);
      if (scan.kind === "Compute") add(scan.bindings);
      else if (scan.kind === "Window") add(scan.calls.map(({ aggregation }) => aggregation));
      else if (scan.kind === "Sample") add([{ column: scan.weight }]);
  }
}
