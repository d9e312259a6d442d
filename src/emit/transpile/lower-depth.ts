/** Lowers WITH DEPTH, within the resolved tree, to a recursion that counts its iterations in a column of its own. */

import { makeAggregation } from "../../analyze/expressions/aggregates.ts";
import { literal } from "../../analyze/expressions/coerce.ts";
import { makeCall } from "../../analyze/expressions/matching.ts";
import { columnRef } from "../../analyze/names.ts";
import { addFilter } from "../../analyze/queries/relations.ts";
import { literalValue } from "../../analyze/resolved/conditions.ts";
import type { Column, Cte, Expression, Recursion, Scan } from "../../analyze/resolved/index.ts";
import { createVisitor } from "../../analyze/resolved/traverse.ts";
import { newColumn } from "../../analyze/session.ts";
import { BOOL, INT64, type Type } from "../../types/type.ts";
import { asBigint } from "../../types/value.ts";
import { decline } from "./engine.ts";
import { aggregateOf } from "./lower-aggregates.ts";

function readsCte(root: Scan, cte: Cte): boolean {
  let found = false;
  createVisitor({ scan: (scan) => !(found ||= scan.kind === "Cte" && scan.cte === cte) }).scan(root);
  return found;
}

/**
 * The step, with the depth of the row that each of its rows stems from. Only operators that take the previous
 * iteration's rows one by one can pass it on.
 */
function carryDepth(step: Scan, cte: Cte, depth: Column, continues: Expression | undefined): Scan {
  const carry = (scan: Scan): Scan => {
    if (scan.kind === "Cte" && scan.cte === cte)
      return addFilter({ ...scan, columns: [...scan.columns, depth] }, continues);
    if (scan.kind === "Project")
      return { ...scan, input: carry(scan.input), columns: [...scan.columns, depth] };
    if (scan.kind === "Compute" || scan.kind === "Filter" || scan.kind === "Sort" || scan.kind === "With")
      return { ...scan, input: carry(scan.input) };
    if (scan.kind === "Join" && ["INNER", "LEFT"].includes(scan.type) && readsCte(scan.left, cte))
      return { ...scan, left: carry(scan.left) };
    if (scan.kind === "Join" && ["INNER", "RIGHT"].includes(scan.type))
      return { ...scan, right: carry(scan.right) };
    return decline("WITH DEPTH of this recursion", cte.syntax);
  };
  return carry(step);
}

function boundOf(node: Expression | undefined): bigint | undefined {
  const value = literalValue(node);
  if (!node || (typeof value === "bigint" && value >= 0n)) return node && asBigint(value);
  return decline("a depth that is not a literal", node.syntax);
}

export function lowerDepth(recursion: Recursion): Scan {
  const { cte, distinct: isDistinct, start, step, columns } = recursion;
  const node = cte.syntax;
  const [low = 0n, high] = [recursion.depth?.low, recursion.depth?.high].map(boundOf);
  if (high !== undefined && low > high) decline("a minimum depth above the maximum", node);
  // A row that comes again has a new depth, so UNION would never end on a cycle.
  if (isDistinct && high === undefined) decline("WITH DEPTH of UNION DISTINCT without a maximum depth", node);
  const withNumber = (name: string, type: Type, column: Column, number: bigint): Expression =>
    makeCall(name, type, [columnRef(column, node), literal(number, INT64, node)], node);
  const previous = newColumn("depth", INT64);
  const continues = high === undefined ? undefined : withNumber("$less", BOOL, previous, high);
  const counted: Recursion = {
    ...recursion,
    depth: undefined,
    start: { ...start, values: [...start.values, literal(0n, INT64, node)] },
    step: {
      scan: carryDepth(step.scan, cte, previous, continues),
      values: [...step.values, withNumber("$add", INT64, previous, 1n)],
    },
  };
  const depth = columns.at(-1);
  return addFilter(
    isDistinct ? keepLeastDepth(counted) : counted,
    depth && low > 0n ? withNumber("$greater_or_equal", BOOL, depth, low) : undefined,
  );
}

/** Under UNION DISTINCT, a row belongs only to the first iteration that gives it. */
function keepLeastDepth(recursion: Recursion): Scan {
  const node = recursion.cte.syntax;
  const pairs = recursion.columns.map((column) => ({
    column,
    value: columnRef(newColumn(column.name, column.type), node),
  }));
  return aggregateOf(
    { ...recursion, columns: pairs.map(({ value }) => value.column) },
    {
      keys: pairs.slice(0, -1),
      aggregations: pairs
        .slice(-1)
        .map(({ column, value }) => makeAggregation(makeCall("MIN", INT64, [value], node), column)),
    },
  );
}
