// The expressions within DDL that read a table's own columns, such as the keys of PARTITION BY. They are no part of the resolved
// tree. The engines' checks find them in `Resolutions`.

import { splitName } from "../../catalog/catalog.ts";
import { findColumn, type Table, unknownTable } from "../../catalog/table.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { descendants, walk } from "../../syntax/walk.ts";
import { BOOL, type Type, UNKNOWN } from "../../types/type.ts";
import { type ExpressionContext, scalarContext } from "../context.ts";
import { expectType } from "../expressions/coerce.ts";
import { resolveExpression } from "../expressions/index.ts";
import { scanKnownTable } from "../queries/tables.ts";
import type { Column } from "../resolved/expression.ts";
import type { Expression } from "../resolved/index.ts";
import { scopeOf } from "../scope.ts";
import type { Session } from "../session.ts";

/** What such a clause may hold is for each engine to say, so the `googlesql` dialect takes anything. */
export function resolveOverTable(
  nodes: readonly syntax.Expression[],
  table: Table,
  clause: string,
  session: Session,
): Expression[] {
  const [first] = nodes;
  if (!first || session.options.dialect === "googlesql") return [];
  const { context } = rowContext(table, first, clause, session);
  return nodes.map((node) => resolveExpression(node, context));
}

/** The context of an expression that reads one row of the table. */
export function rowContext(
  table: Table,
  node: syntax.Node,
  clause: string,
  session: Session,
): { readonly columns: readonly Column[]; readonly context: ExpressionContext } {
  const { scan, names } = scanKnownTable(table, table.name, node, undefined, session);
  const scope = scopeOf(names, undefined);
  return {
    columns: scan.columns,
    context: scalarContext({ session, scope, ctes: undefined }, clause, scope),
  };
}

/** Resolves the check constraints and generated columns in a table's elements or in an action, over the table that results. */
export function resolveRowExpressions(root: syntax.Node, table: Table, session: Session): void {
  if (session.options.dialect !== "spanner") return;
  const resolve = (node: syntax.Expression | undefined, type: Type, clause: string, what: string): void => {
    for (const value of resolveOverTable(node ? [node] : [], table, clause, session))
      expectType(value, type, what, session);
  };
  walk(root, (node) => {
    if (node.kind === "Check") resolve(node.condition, BOOL, "CHECK", "A check constraint");
    if (node.kind !== "ColumnDefinition" && node.kind !== "AlterColumn") return node.kind !== "Check";
    const { name } = node.name;
    const [generated] = descendants(node, "Generated");
    resolve(
      generated?.value,
      findColumn(table, name)?.type ?? UNKNOWN,
      "a generated column",
      `The value of ${name}`,
    );
    return false;
  });
}

/** Records the table that the node defines, and resolves its keys of partitioning and clustering. */
export function resolveStorageKeys(
  node: syntax.TableDefinition | syntax.CreateView | syntax.LoadData,
  table: Table,
  session: Session,
): void {
  session.resolutions.targets.set(node, table);
  resolveOverTable(node.partitionBy?.keys ?? [], table, "PARTITION BY", session);
  resolveOverTable(node.clusterBy?.keys ?? [], table, "CLUSTER BY", session);
}

/** Records the table that a node names. DDL may name one that is created elsewhere, so an unknown name is no error. */
export function resolveTarget(node: syntax.Node, path: syntax.Path, session: Session): Table {
  const name = splitName(pathParts(path));
  session.probeAt(name)?.expectTable(name, path, { session });
  const table = session.catalog.tables.find(name) ?? unknownTable(name);
  session.resolutions.targets.set(node, table);
  session.noteReferent(path, { kind: "table", table });
  return table;
}

export function resolveRowFilter(node: syntax.CreatePolicy, session: Session): void {
  const [path] = node.on.names;
  if (node.filter && path?.kind === "Path")
    resolveOverTable([node.filter.condition], resolveTarget(node, path, session), "FILTER USING", session);
}
