/** Finds out which columns a translation can leave out. */

import type { Binding, Column, Cte, CteScan, Scan } from "../../analyze/resolved/index.ts";
import {
  columnsOf,
  columnsReadBy,
  createVisitor,
  type Mapper,
  mapScan,
} from "../../analyze/resolved/traverse.ts";
import { extend, getOrCompute } from "../../base/collections.ts";

/** The columns that the scan itself takes from its inputs. */
export function columnsNeededBy(scan: Scan): Iterable<Column> {
  if (scan.kind === "Project") return scan.columns;
  return columnsReadBy((mapper) => {
    mapScan(scan, { expression: mapper.expression, scan: (input) => input });
    if (scan.kind === "Join" && scan.lateral) mapper.scan(scan.right);
  });
}

function comesFromStar({ value }: Binding): boolean {
  return value.syntax.kind === "SelectStar" && (value.kind === "ColumnRef" || value.kind === "GetField");
}

/** The columns that only a `*` brings, and that nothing reads, in the nodes that `visit` passes to the mapper. */
export function unreadStarColumns(visit: (mapper: Mapper) => unknown): Column[] {
  const starColumns: Column[] = [];
  const pending: Column[] = [];
  /** What is read if the key is. */
  const inputs = new Map<Column, Column[]>();
  const addInputs = (column: Column, read: Iterable<Column>): void =>
    extend(
      getOrCompute(inputs, column, () => []),
      [...read],
    );
  const definitions = new Map<Cte, readonly Column[]>();
  const references: CteScan[] = [];
  const visitor: Mapper = createVisitor({
    expression: (node) => void (node.kind === "ColumnRef" && pending.push(node.column)),
    scan(scan) {
      if (scan.kind === "Cte") references.push(scan);
      if (scan.kind === "Project" && scan.distinct) extend(pending, scan.columns);
      if (scan.kind === "With")
        for (const { cte, scan: query } of scan.definitions) definitions.set(cte, columnsOf(query));
      if (scan.kind !== "Compute") return true;
      for (const binding of scan.bindings) {
        const { column, value } = binding;
        const base = value.kind === "GetField" ? value.base : value;
        if (comesFromStar(binding)) starColumns.push(column);
        if (comesFromStar(binding) && base.kind === "ColumnRef") addInputs(column, [base.column]);
        else if (!visited.has(base)) visitor.expression(base);
        visited.add(base);
      }
      visitor.scan(scan.input);
      return false;
    },
  });
  // The fields of `expression.*` share their base.
  const visited = new Set<Binding["value"]>();
  visit({
    expression: visitor.expression,
    scan: (scan) => (extend(pending, columnsOf(scan)), visitor.scan(scan)),
  });
  for (const { cte, columns } of references)
    columns.forEach((column, index) =>
      addInputs(column, definitions.get(cte)?.slice(index, index + 1) ?? []),
    );
  const read = new Set<Column>();
  for (let column = pending.pop(); column; column = pending.pop())
    if (read.size < read.add(column).size) extend(pending, inputs.get(column) ?? []);
  return starColumns.filter((column) => !read.has(column));
}
