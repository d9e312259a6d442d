import type { Recursion, SetInput, SetOperation } from "../../analyze/resolved/index.ts";
import { distinctBy, groupBy } from "../../base/collections.ts";
import { runtimeError } from "../../syntax/sql-error.ts";
import type { GroupKey } from "../../types/compare.ts";
import { compileCount } from "../aggregation.ts";
import { collect, type Compiler, type RowProducer } from "../compiler.ts";
import { rowKeyOf } from "../keys.ts";
import type { Row } from "../runtime.ts";

const MAX_ITERATIONS = 10_000;

export function compileSetInput({ scan, values }: SetInput, compiler: Compiler): () => Row[] {
  const rows = compiler.scan(scan);
  const row = compiler.row(values);
  return () => collect(rows, row);
}

export function compileSetOperation(
  { operation, distinct, inputs, columns }: SetOperation,
  compiler: Compiler,
): RowProducer {
  const terms = inputs.map((input) => compileSetInput(input, compiler));
  const frame = compiler.frame(columns);
  const keyOf = rowKeyOf(columns);
  const unique = (rows: Row[]): Row[] => (distinct ? distinctBy(rows, keyOf) : rows);
  const apply = (left: Row[], right: Row[]): Row[] => {
    const rightRows = groupBy(right, keyOf);
    return unique(left).filter(
      (row) => (rightRows.get(keyOf(row))?.pop() !== undefined) === (operation === "INTERSECT"),
    );
  };
  return (emit) => {
    const all = terms.map((term) => term());
    return compiler.replay(operation === "UNION" ? unique(all.flat()) : all.reduce(apply), frame, emit);
  };
}

export function compileRecursion(node: Recursion, compiler: Compiler): RowProducer {
  let latest: Row[] = [];
  const start = compileSetInput(node.start, compiler);
  const outer = compiler.ctes.get(node.cte);
  compiler.ctes.set(node.cte, () => () => latest);
  const step = compileSetInput(node.step, compiler);
  if (outer) compiler.ctes.set(node.cte, outer);
  const frame = compiler.frame(node.columns);
  const keyOf = rowKeyOf(node.columns.slice(0, node.start.values.length));
  const [low, high] = [node.depth?.low, node.depth?.high].map(
    (bound) => bound && compileCount(bound, compiler),
  );
  return (emit) => {
    const seen = new Set<GroupKey>();
    const unseen = (rows: Row[]): Row[] =>
      node.distinct ? rows.filter((row) => seen.size < seen.add(keyOf(row)).size) : rows;
    const [first, last] = [low?.() ?? 0, high?.() ?? Infinity];
    if (first > last) throw runtimeError("The minimum depth is above the maximum");
    let rows = unseen(start());
    // The step runs at least once, since it may have rows of its own.
    for (let iteration = 0; iteration === 0 || rows.length > 0; iteration++) {
      if (iteration > MAX_ITERATIONS)
        throw runtimeError(`The recursion of ${node.cte.name} has not ended after ${MAX_ITERATIONS} rounds`);
      if (
        iteration >= first &&
        !compiler.replay(node.depth ? rows.map((row) => [...row, BigInt(iteration)]) : rows, frame, emit)
      )
        return false;
      latest = rows;
      rows = iteration < last ? unseen(step()) : [];
    }
    return true;
  };
}
