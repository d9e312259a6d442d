/** Declines statements that compare values which the engine would compare differently. */

import type { Aggregation, Call, Grouping, Scan, Statement } from "../../analyze/resolved/index.ts";
import { allStatements, visitStatement } from "../../analyze/resolved/traverse-statements.ts";
import { createVisitor } from "../../analyze/resolved/traverse.ts";
import { containsType, type Type } from "../../types/type.ts";
import { decline, type TargetEngine } from "./engine.ts";

/** The functions whose translations compare through `comparisons.ts`. */
const KEYED_FUNCTIONS = /^(\$(equal|not_equal|less\w*|greater\w*|between|in|in_array)|NULLIF|MIN|MAX)$/;
const NATIVE_FUNCTIONS =
  /^(\$is_distinct|GREATEST|LEAST|APPROX_\w+|PERCENTILE_DISC|ARRAY_(IS_DISTINCT|DISTINCT|INCLUDES\w*|MIN|MAX|FIND\w*|OFFSETS?))$/;

type Typed = { readonly type: Type } | undefined;

interface Comparison {
  readonly type: Type;
  /** The engine compares the values themselves, so no key can stand in for them. */
  readonly isNative: boolean;
}

const comparing =
  (isNative: boolean) =>
  (values: readonly Typed[]): Comparison[] =>
    values.flatMap((value) => (value ? { type: value.type, isNative } : []));
const natively = comparing(true);
const byKey = comparing(false);

function comparedByCall({ fn, args }: Call): Comparison[] {
  if (fn.name === "$case_value") return byKey(args.slice(0, 1));
  if (/^(MIN|MAX)_BY$/.test(fn.name)) return byKey(args.slice(1));
  return KEYED_FUNCTIONS.test(fn.name) ? byKey(args) : NATIVE_FUNCTIONS.test(fn.name) ? natively(args) : [];
}

function comparedByAggregation({
  call,
  distinct,
  havingModifier,
  inner,
  orderBy,
}: Aggregation): Comparison[] {
  return [
    ...(distinct ? natively(call.args) : comparedByCall(call)),
    ...byKey([havingModifier?.value, ...orderBy.map(({ value }) => value)]),
    ...(inner ? comparedByGrouping(inner) : []),
  ];
}

function comparedByGrouping({ keys, aggregations }: Grouping): Comparison[] {
  return [...natively(keys.map(({ value }) => value)), ...aggregations.flatMap(comparedByAggregation)];
}

function comparedByScan(scan: Scan): Comparison[] {
  switch (scan.kind) {
    case "Project":
    case "Recursion":
      return scan.distinct ? natively(scan.columns) : [];
    case "SetOperation":
      return scan.distinct || scan.operation !== "UNION" ? natively(scan.columns) : [];
    case "Sort":
      return byKey(scan.keys.map(({ value }) => value));
    case "Aggregate":
      return comparedByGrouping(scan);
    case "Window":
      return scan.calls.flatMap(({ partitionBy, orderBy, aggregation }) => [
        ...natively(partitionBy),
        ...byKey(orderBy.map(({ value }) => value)),
        ...comparedByAggregation(aggregation),
      ]);
    default:
      return [];
  }
}

export function requireComparable(statement: Statement, engine: TargetEngine): void {
  const compared: Comparison[] = [];
  const visitor = createVisitor({
    expression: (node) => void (node.kind === "Call" && compared.push(...comparedByCall(node))),
    scan: (scan) => void compared.push(...comparedByScan(scan)),
  });
  for (const part of allStatements([statement])) visitStatement(part, visitor);
  for (const { type, isNative } of compared) {
    // DuckDB compares JSON as text, and PostgreSQL not at all.
    if (containsType(type, ({ kind }) => kind === "JSON")) decline("comparing, sorting or grouping JSON");
    if (isNative && engine.time.intervalKey && containsType(type, ({ kind }) => kind === "INTERVAL"))
      decline("grouping by an INTERVAL, or this comparison of intervals");
  }
}
