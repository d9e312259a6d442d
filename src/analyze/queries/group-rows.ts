import type * as syntax from "../../syntax/tree.ts";
import { arrayOf, elementOf } from "../../types/type.ts";
import type { CteScope, ExpressionContext, QueryContext } from "../context.ts";
import { makeAggregation } from "../expressions/aggregates.ts";
import { makeStruct } from "../expressions/constructors.ts";
import { makeCall } from "../expressions/matching.ts";
import { columnRef, getField, type NameList, replaceColumns, withAlias } from "../names.ts";
import type { Column } from "../resolved/index.ts";
import { newColumn } from "../session.ts";
import { addCompute, unnestOf } from "./relations.ts";
import type { Source } from "./tables.ts";

/** The rows of the enclosing block's current group, which that block aggregates into an array. */
export interface GroupRows {
  readonly names: NameList;
  readonly columns: readonly Column[];
  readonly array: Column;
}

export function collectGroupRows(
  node: syntax.GroupRowsEntry,
  { aggregates, session }: QueryContext & Partial<Pick<ExpressionContext, "aggregates">>,
): GroupRows | undefined {
  if (!aggregates) {
    session.report(
      "invalid-query",
      node,
      "GROUP ROWS is allowed only in the WITH of a subquery, where an aggregate would be allowed",
    );
    return undefined;
  }
  const { names, rows, aggregations } = aggregates.sink;
  const columns = [...rows];
  const row = makeStruct(
    columns.map((column) => ({ name: undefined, value: columnRef(column, node) })),
    node,
  );
  const aggregation = makeAggregation(makeCall("ARRAY_AGG", arrayOf(row.type), [row], node));
  aggregations.push(aggregation);
  return { names, columns, array: aggregation.column };
}

/** The group's rows, under the names and aliases that they had in the enclosing FROM. */
export function scanGroupRows(
  { names, columns, array }: GroupRows,
  node: syntax.Node,
  alias: syntax.Alias | undefined,
): Source {
  const row = newColumn(undefined, elementOf(array.type));
  const bindings = columns.map(({ name, type }, index) => ({
    column: newColumn(name, type),
    value: getField(columnRef(row, node), index, node),
  }));
  const copies = new Map(columns.map((column, index) => [column, bindings[index]?.column]));
  return {
    scan: addCompute(unnestOf(columnRef(array, node), row), bindings),
    names: withAlias(replaceColumns(names, copies), alias?.name.name, alias?.name),
  };
}

export function findGroupRows(ctes: CteScope | undefined, name: string): GroupRows | undefined {
  return ctes && (ctes.groups?.get(name.toLowerCase()) ?? findGroupRows(ctes.parent, name));
}
