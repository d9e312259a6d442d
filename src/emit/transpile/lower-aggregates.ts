/**
 * Lowers aggregate calls that the target engines lack to simpler ones, within the resolved tree.
 *
 * If such a call is the only aggregate of an ungrouped query, its clauses become relational operators, one at
 * a time: HAVING MAX becomes a window and a filter, DISTINCT a grouping, LIMIT a sort and a limit. Any other
 * such call collects its rows with ARRAY_AGG and is evaluated in a subquery over that array, where it is the
 * only aggregate. Each step may leave a call that needs lowering again.
 */

import { makeAggregation } from "../../analyze/expressions/aggregates.ts";
import { literal } from "../../analyze/expressions/coerce.ts";
import { makeStruct } from "../../analyze/expressions/constructors.ts";
import { makeCall } from "../../analyze/expressions/matching.ts";
import { columnRef, getField } from "../../analyze/names.ts";
import { addCompute, addFilter, unnestOf } from "../../analyze/queries/relations.ts";
import { literalValue } from "../../analyze/resolved/conditions.ts";
import type {
  Aggregate,
  Aggregation,
  Binding,
  Call,
  Expression,
  Grouping,
  Scan,
  Window,
  WindowCall,
} from "../../analyze/resolved/index.ts";
import { columnsOf, columnsReadBy, createRewriter, mapAggregation } from "../../analyze/resolved/traverse.ts";
import { newColumn } from "../../analyze/session.ts";
import { canonicalName } from "../../functions/definition.ts";
import { arrayOf, BOOL, elementOf, FLOAT64, INT64, isDecimal, STRING } from "../../types/type.ts";
import { decline, type TargetEngine } from "./engine.ts";

export function aggregateOf(input: Scan, { keys, aggregations }: Grouping): Aggregate {
  return {
    kind: "Aggregate",
    input,
    keys,
    aggregations,
    sets: [keys.map(({ column }) => column)],
    groupingCalls: [],
    privacy: undefined,
  };
}

const STATISTICS = /^((VAR|STDDEV|COVAR)_(POP|SAMP)|CORR)$/;

function isDecimalStatistic({ fn, args }: Call): boolean {
  return STATISTICS.test(canonicalName(fn)) && args.some((arg) => arg && isDecimal(arg.type.kind));
}

/** Whether the engine cannot compute the call as one aggregate. */
function needsLowering(
  { inner, havingModifier, distinct: isDistinct, orderBy, limit, call }: Aggregation,
  engine: TargetEngine,
): boolean {
  // With DISTINCT, ORDER BY must be the bare argument, so it can have no guard.
  const needsSortGuard = orderBy.some(
    ({ value: { type } }) =>
      type.kind === "FLOAT64" ||
      type.kind === "ARRAY" ||
      type.kind === "RANGE" ||
      (type.kind === "STRING" && engine.binaryCollation !== undefined),
  );
  // ANY_VALUE with HAVING MAX is the first value in order, unless the key may be NaN or has components.
  const takesFirst =
    call.fn.name === "ANY_VALUE" &&
    !isDistinct &&
    (call.type.kind !== "ARRAY" || engine.hasNestedArrays) &&
    !["FLOAT64", "ARRAY", "STRUCT"].includes(havingModifier?.value.type.kind ?? "");
  return (
    inner !== undefined ||
    (havingModifier !== undefined && !takesFirst) ||
    (isDistinct && (needsSortGuard || call.fn.name === "APPROX_QUANTILES")) ||
    (limit !== undefined && call.fn.name !== "ARRAY_AGG") ||
    isDecimalStatistic(call) ||
    call.fn.name.startsWith("APPROX_TOP_") ||
    call.fn.name.startsWith("ELEMENTWISE_")
  );
}

/** Splits a call into an ARRAY_AGG of its rows and a subquery that computes the call over that array. */
function lowerToArraySubquery(aggregation: Aggregation, input: Scan): [rows: Aggregation, result: Binding] {
  const inputColumns = new Set(columnsOf(input));
  const node = aggregation.call.syntax;
  const read = [...columnsReadBy((mapper) => mapAggregation(aggregation, mapper))].filter((column) =>
    inputColumns.has(column),
  );
  const row = makeStruct(
    [
      ...read.map((column) => columnRef(column, node)),
      ...(read.length > 0 ? [] : [literal(true, BOOL, node)]),
    ].map((value) => ({ name: undefined, value })),
    node,
  );
  const rows = makeAggregation(makeCall("ARRAY_AGG", arrayOf(row.type), [row], node));
  const element = newColumn("row", row.type);
  const fields = createRewriter((part) =>
    part.kind === "ColumnRef" && read.includes(part.column)
      ? getField(columnRef(element, node), read.indexOf(part.column), node)
      : undefined,
  );
  const result = newColumn(undefined, aggregation.column.type);
  const scan = aggregateOf(unnestOf(columnRef(rows.column, node), element), {
    keys: [],
    aggregations: [{ ...mapAggregation(aggregation, fields), column: result }],
  });
  return [
    rows,
    {
      column: aggregation.column,
      value: {
        kind: "Subquery",
        mode: "scalar",
        type: result.type,
        syntax: node,
        scan,
        result: columnRef(result, node),
      },
    },
  ];
}

/** An equivalent scan with simpler aggregates, or `undefined` if none needs lowering. */
export function lowerAggregates(scan: Aggregate, engine: TargetEngine): Scan | undefined {
  const [only, another] = scan.aggregations;
  if (!scan.aggregations.some((aggregation) => needsLowering(aggregation, engine))) return undefined;
  if (only && !another && scan.keys.length === 0 && scan.sets.length === 1)
    return lowerFirstClause(only, scan.input);
  const parts = scan.aggregations.map((aggregation) =>
    needsLowering(aggregation, engine)
      ? lowerToArraySubquery(aggregation, scan.input)
      : ([aggregation] as const),
  );
  return addCompute(
    { ...scan, aggregations: parts.map(([rows]) => rows) },
    parts.flatMap(([, result]) => result ?? []),
  );
}

/** Like `lowerAggregates`, for window calls. PostgreSQL also lacks DISTINCT, ORDER BY and percentiles over windows. */
export function lowerWindowCalls(scan: Window, engine: TargetEngine): Scan | undefined {
  const isUnsupported = ({ distinct: isDistinct, havingModifier, orderBy, call }: Aggregation): boolean =>
    !engine.aggregation.hasWindowModifiers &&
    (isDistinct ||
      havingModifier !== undefined ||
      orderBy.length > 0 ||
      /^(PERCENTILE_|APPROX_|M(IN|AX)_BY)/.test(call.fn.name) ||
      (/^(MIN|MAX)$/.test(call.fn.name) && call.type.kind === "ARRAY"));
  const parts = scan.calls.map(({ aggregation }) =>
    needsLowering(aggregation, engine) || isUnsupported(aggregation)
      ? lowerToArraySubquery(aggregation, scan.input)
      : ([aggregation] as const),
  );
  const results = parts.flatMap(([, result]) => result ?? []);
  return results.length > 0
    ? addCompute(
        {
          ...scan,
          calls: scan.calls.map((call, index) => ({
            ...call,
            aggregation: parts[index]?.[0] ?? call.aggregation,
          })),
        },
        results,
      )
    : undefined;
}

/**
 * The engines compute statistics in doubles. Subtracting the minimum first keeps the digits in which the
 * decimals differ.
 */
function lowerDecimalStatistic(aggregation: Aggregation, input: Scan): Scan {
  const { call } = aggregation;
  const node = call.syntax;
  const asDouble = (value: Expression): Expression => ({
    kind: "Cast",
    type: FLOAT64,
    syntax: node,
    operand: value,
    mode: "implicit",
  });
  const calls: WindowCall[] = [];
  const args = call.args.map((arg) => {
    if (!arg || !isDecimal(arg.type.kind)) return arg;
    const minimum = makeAggregation(makeCall("MIN", arg.type, [arg], node));
    calls.push({ aggregation: minimum, partitionBy: [], orderBy: [], frame: undefined });
    const pair = [arg, columnRef(minimum.column, node)];
    const signs = pair.map((value) => makeCall("$less", BOOL, [value, literal(0n, arg.type, node)], node));
    // Across zero, the difference may not fit the type.
    return makeCall(
      "IF",
      FLOAT64,
      [
        makeCall("$equal", BOOL, signs, node),
        asDouble(makeCall("$subtract", arg.type, pair, node)),
        makeCall("$subtract", FLOAT64, pair.map(asDouble), node),
      ],
      node,
    );
  });
  return aggregateOf(
    { kind: "Window", input, calls },
    { keys: [], aggregations: [{ ...aggregation, call: { ...call, args } }] },
  );
}

/** Lowers ELEMENTWISE_SUM or ELEMENTWISE_AVG to an aggregate for each offset, collected in order. */
function lowerElementwise({ column, call }: Aggregation, arrays: Expression, input: Scan): Scan {
  const node = call.syntax;
  const [element, offset, key] = [
    newColumn("element", elementOf(arrays.type)),
    newColumn("position", INT64),
    newColumn("position", INT64),
  ];
  const hasElement = makeCall("$not", BOOL, [makeCall("$is_null", BOOL, [columnRef(key, node)], node)], node);
  const elements: Scan = {
    kind: "Join",
    type: "LEFT",
    lateral: true,
    condition: undefined,
    syntax: node,
    left: addFilter(input, makeCall("$not", BOOL, [makeCall("$is_null", BOOL, [arrays], node)], node)),
    right: { kind: "Unnest", arrays: [{ column: element, value: arrays }], mode: undefined, offset },
  };
  const total = makeAggregation(
    makeCall(
      call.fn.name.slice("ELEMENTWISE_".length),
      elementOf(call.type),
      [columnRef(element, node)],
      node,
    ),
  );
  const all = {
    ...makeAggregation(makeCall("ARRAY_AGG", call.type, [columnRef(total.column, node)], node)),
    where: hasElement,
    orderBy: [{ value: columnRef(key, node), descending: false, nullsFirst: true }],
  };
  const count = makeAggregation(makeCall("COUNT", INT64, [literal(true, BOOL, node)], node));
  const totals = aggregateOf(
    aggregateOf(elements, { keys: [{ column: key, value: columnRef(offset, node) }], aggregations: [total] }),
    { keys: [], aggregations: [all, count] },
  );
  const hasArrays = makeCall(
    "$greater",
    BOOL,
    [columnRef(count.column, node), literal(0n, INT64, node)],
    node,
  );
  return addCompute(totals, [
    {
      column,
      value: makeCall(
        "IF",
        call.type,
        [
          hasArrays,
          makeCall("IFNULL", call.type, [columnRef(all.column, node), literal([], call.type, node)], node),
          literal(null, call.type, node),
        ],
        node,
      ),
    },
  ]);
}

const MAX_TOP_VALUES = 100_000n;

/** Fails on a weight that is negative or NaN. */
function checkedWeight(weight: Expression): Expression {
  const { type, syntax: node } = weight;
  const isValid = makeCall(
    "$greater_or_equal",
    BOOL,
    [weight, literal(type.kind === "FLOAT64" ? 0 : 0n, type, node)],
    node,
  );
  const failure = makeCall(
    "ERROR",
    type,
    [literal("A weight can be neither negative nor NaN", STRING, node)],
    node,
  );
  return makeCall("IF", type, [makeCall("$is_false", BOOL, [isValid], node), failure, weight], node);
}

/** Lowers APPROX_TOP_COUNT or APPROX_TOP_SUM to the exact answer: a score for each value, collected in order. */
function lowerTopValues({ column, call }: Aggregation, value: Expression, input: Scan): Scan {
  const node = call.syntax;
  const [limit, weight] = call.args.slice(1).reverse();
  const count = literalValue(limit);
  if (call.safe) decline(`SAFE.${call.fn.name}`, node);
  if (typeof count !== "bigint" || count < 1n || count > MAX_TOP_VALUES)
    decline(`a number of values that is not a literal from 1 to ${MAX_TOP_VALUES}`, node);
  const key = newColumn("value", value.type);
  const score = makeAggregation(
    weight
      ? makeCall("SUM", weight.type, [checkedWeight(weight)], node)
      : makeCall("COUNT", INT64, [literal(true, BOOL, node)], node),
  );
  const items = [key, score.column].map((own) => columnRef(own, node));
  const pair: Expression = {
    kind: "MakeStruct",
    type: elementOf(call.type),
    syntax: node,
    items,
    isTyped: false,
  };
  const top = {
    ...makeAggregation(makeCall("ARRAY_AGG", call.type, [pair], node), column),
    orderBy: [{ value: columnRef(score.column, node), descending: true, nullsFirst: false }],
    limit,
  };
  return aggregateOf(aggregateOf(input, { keys: [{ column: key, value }], aggregations: [score] }), {
    keys: [],
    aggregations: [top],
  });
}

/** Lowers a sole aggregate without keys by turning the clause that takes effect first into a relational operator. */
function lowerFirstClause(aggregation: Aggregation, input: Scan): Scan {
  const { call, where, havingModifier, inner, distinct: isDistinct, orderBy, limit } = aggregation;
  const node = call.syntax;
  const aggregateWith = (changes: Partial<Aggregation>, rows: Scan): Scan =>
    aggregateOf(rows, { keys: [], aggregations: [{ ...aggregation, ...changes }] });
  if (where) return aggregateWith({ where: undefined }, addFilter(input, where));
  if (havingModifier) {
    const best = makeAggregation(
      makeCall(havingModifier.max ? "MAX" : "MIN", havingModifier.value.type, [havingModifier.value], node),
    );
    const window: Scan = {
      kind: "Window",
      input,
      calls: [{ aggregation: best, partitionBy: [], orderBy: [], frame: undefined }],
    };
    return aggregateWith(
      { havingModifier: undefined },
      addFilter(window, makeCall("$equal", BOOL, [havingModifier.value, columnRef(best.column, node)], node)),
    );
  }
  if (inner) return aggregateWith({ inner: undefined }, addFilter(aggregateOf(input, inner), inner.having));
  const [value = literal(null, BOOL, node), ...others] = call.args;
  if (isDistinct) {
    const column = newColumn(undefined, value.type);
    const key = columnRef(column, node);
    return aggregateWith(
      {
        distinct: false,
        call: { ...call, args: [key, ...others] },
        orderBy: orderBy.map((sortKey) => ({ ...sortKey, value: key })),
      },
      aggregateOf(input, { keys: [{ column, value }], aggregations: [] }),
    );
  }
  if (call.fn.name.startsWith("APPROX_TOP_")) return lowerTopValues(aggregation, value, input);
  if (isDecimalStatistic(call)) return lowerDecimalStatistic(aggregation, input);
  if (call.fn.name.startsWith("ELEMENTWISE_")) return lowerElementwise(aggregation, value, input);
  const nonNullRows = addFilter(
    input,
    makeCall("$not", BOOL, [makeCall("$is_null", BOOL, [value], node)], node),
  );
  return aggregateWith(
    { limit: undefined },
    {
      kind: "Limit",
      input: { kind: "Sort", input: nonNullRows, keys: orderBy },
      count: limit,
      offset: undefined,
    },
  );
}
