import type { Compute, Limit, ProjectScan, Scan, Sort } from "../../analyze/resolved/index.ts";
import { isOrdered } from "../../analyze/resolved/properties.ts";
import { columnsOf } from "../../analyze/resolved/traverse.ts";
import { groupBy } from "../../base/collections.ts";
import { unsupported } from "../../syntax/sql-error.ts";
import { collationOf, isCollated } from "../../types/collated-types.ts";
import { isValidCollation } from "../../types/collation.ts";
import { contentKey, type GroupKey } from "../../types/compare.ts";
import { throwInvalidText } from "../../types/invalid.ts";
import { compileCount } from "../aggregation.ts";
import { collect, type Compiler, type RowProducer } from "../compiler.ts";
import { rowComparatorOf, rowKeyOf } from "../keys.ts";
import type { Row } from "../runtime.ts";
import { compileAggregate } from "./aggregate.ts";
import { compileJoin } from "./join.ts";
import { compileMatch } from "./match.ts";
import { compileSample } from "./sample.ts";
import { compileRecursion, compileSetOperation } from "./set-operations.ts";
import { compileTable, compileUnnest } from "./sources.ts";
import { compileWindow } from "./window.ts";
import { compileCteScan, compileWith } from "./with.ts";

export function compileScan(node: Scan, compiler: Compiler): RowProducer {
  switch (node.kind) {
    case "SingleRow":
      return (emit) => emit();
    case "Table":
      return compileTable(node, compiler);
    case "Cte":
      return compileCteScan(node, compiler);
    case "With":
      return compileWith(node, compiler);
    case "Recursion":
      return compileRecursion(node, compiler);
    case "Unnest":
      return compileUnnest(node, compiler);
    case "Join":
      return compileJoin(node, compiler);
    case "Filter": {
      const input = compiler.scan(node.input);
      const passes = compiler.test(node.condition);
      return (emit) => input(() => !passes() || emit());
    }
    case "Compute":
      return compileCompute(node, compiler);
    case "Project":
      return node.distinct ? compileDistinct(node, compiler) : compiler.scan(node.input);
    case "Aggregate":
      return compileAggregate(node, compiler);
    case "Window":
      return compileWindow(node, compiler);
    case "Sort":
      return compileSort(node, compiler);
    case "Limit":
      return compileLimit(node, compiler);
    case "SetOperation":
      return compileSetOperation(node, compiler);
    case "Sample":
      return compileSample(node, compiler);
    case "Match":
      return compileMatch(node, compiler);
    case "Opaque":
      // If an input is unsupported too, its error is nearer to the cause.
      for (const input of node.inputs) compiler.scan(input);
      throw unsupported(node.what, node.syntax);
  }
}

function compileCompute(node: Compute, compiler: Compiler): RowProducer {
  const input = compiler.scan(node.input);
  const bindings = node.bindings.map(({ column, value }) => ({
    cell: compiler.cell(column),
    value: compiler.expression(value),
  }));
  return (emit) =>
    input(() => {
      for (const { cell, value } of bindings) cell.value = value();
      return emit();
    });
}

function compileDistinct(node: ProjectScan, compiler: Compiler): RowProducer {
  const input = compiler.scan(node.input);
  const frame = compiler.frame(node.columns);
  const keyOf = rowKeyOf(node.columns);
  if (node.columns.some(({ type }) => isCollated(type))) {
    // Which of several strings that are equal under a collation is kept must not depend on the order of the rows.
    const smallest = (group: readonly Row[]): Row =>
      group.reduce((a, b) => (contentKey(b) < contentKey(a) ? b : a));
    return (emit) =>
      compiler.replay([...groupBy(collect(input, frame.save), keyOf).values()].map(smallest), frame, emit);
  }
  return (emit) => {
    const seen = new Set<GroupKey>();
    return input(() => seen.size === seen.add(keyOf(frame.save())).size || emit());
  };
}

/** The scan's rows in an order that the seed chooses. */
export function compileUnordered(node: Scan, compiler: Compiler): RowProducer {
  return compileWhole(node, compiler, false);
}

/** An engine may compute rows that nothing reads, and fail on them. Under any seed but 0, all are computed first. */
function compileWhole(node: Scan, compiler: Compiler, hasOrder: boolean): RowProducer {
  const input = compiler.scan(node);
  const { choices } = compiler.runtime;
  if (choices.keepsOrder) return input;
  const frame = compiler.frame(columnsOf(node));
  return (emit) => {
    const rows = collect(input, frame.save);
    return compiler.replay(hasOrder ? rows : choices.arrange(rows, (row) => row), frame, emit);
  };
}

function compileSort(node: Sort, compiler: Compiler): RowProducer {
  const input = compileUnordered(node.input, compiler);
  const frame = compiler.frame(columnsOf(node));
  const keys = compiler.row(node.keys.map(({ value }) => value));
  const invalid = node.keys
    .map(({ value }) => collationOf(value.type))
    .find((name) => name && !isValidCollation(name));
  if (invalid) throwInvalidText(invalid, "collation");
  const compare = rowComparatorOf(node.keys);
  return (emit) => {
    const entries = collect(input, () => ({ row: frame.save(), keys: keys() })).sort((a, b) =>
      compare(a.keys, b.keys),
    );
    return compiler.replay(
      entries.map(({ row }) => row),
      frame,
      emit,
    );
  };
}

function compileLimit(node: Limit, compiler: Compiler): RowProducer {
  const input = compileWhole(node.input, compiler, isOrdered(node.input));
  const count = node.count && compileCount(node.count, compiler, Infinity);
  const offset = node.offset && compileCount(node.offset, compiler);
  return (emit) => {
    let [remaining, skip] = [count?.() ?? Infinity, offset?.() ?? 0];
    let wantsMore = true;
    if (remaining > 0) input(() => skip-- > 0 || ((wantsMore = emit()) && --remaining > 0));
    return wantsMore;
  };
}
