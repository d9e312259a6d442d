// The tables that a file defines.

import type { Analysis } from "../../analyze/index.ts";
import type { Relation } from "../../analyze/resolved/index.ts";
import { tableOf } from "../../analyze/statements/create-table.ts";
import type { Table } from "../../catalog/table.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { SourceFile } from "../source-file.ts";

export interface DefinedTable {
  readonly table: Table;
  /** Its name, if a statement has it. */
  readonly path?: syntax.Path | undefined;
  /** The names of its columns, if a statement lists them. */
  readonly listed?: readonly syntax.Identifier[] | undefined;
  /** The query or the table from which it takes the names of its columns. */
  readonly query?: Relation | undefined;
  readonly like?: syntax.Path | undefined;
}

export function definedTables(file: SourceFile, analysis: Analysis): DefinedTable[] {
  const { targets, queries } = analysis.resolutions;
  const { nodes } = analysis.file;
  const queryOf = (as: syntax.Node | undefined): Relation | undefined =>
    as?.kind === "AsQuery" && as.query.kind === "Query" ? queries.get(as.query) : undefined;
  const defined = (node: syntax.Node, parts: Omit<DefinedTable, "table">): DefinedTable[] => {
    const table = targets.get(node);
    return table ? [{ table, ...parts }] : [];
  };
  return [
    ...nodes.ofKind("CreateTable").flatMap(({ table: node, as }) => {
      const listed = node.elements?.items.flatMap((item) =>
        item.kind === "ColumnDefinition" ? item.name : [],
      );
      const like = node.like?.name ?? node.clone?.source.name;
      return defined(
        node,
        listed ? { path: node.name, listed } : { path: node.name, query: queryOf(as), like },
      );
    }),
    ...nodes.ofKind("CreateView").flatMap((node) => {
      const listed = node.columns?.items.map(({ name }) => name);
      return defined(node, { path: node.name, listed, query: listed ? undefined : queryOf(node.as) });
    }),
    ...nodes.ofKind("AddColumn").flatMap((node) => defined(node, { listed: [node.column.name] })),
    ...modelOf(file, analysis),
  ];
}

/** The table that the last bare query fills. */
function modelOf(
  { workspace, path }: SourceFile,
  { file, rendering, resolutions }: Analysis,
): DefinedTable[] {
  const output = rendering?.output;
  const name = output ? output.query && output.table : workspace.tableOf(path);
  const end = output?.query?.end ?? Infinity;
  const last = file.statements.findLast(({ kind, start }) => kind === "Query" && start < end);
  const query = last?.kind === "Query" ? resolutions.queries.get(last) : undefined;
  return name && query ? [{ table: tableOf(name, query), query }] : [];
}
