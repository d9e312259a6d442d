// The columns that DDL names outside any expression: in keys, indexes and ALTER COLUMN.

import type { Analysis } from "../../analyze/index.ts";
import { splitName } from "../../catalog/catalog.ts";
import { type Table, unknownTable } from "../../catalog/table.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { walk } from "../../syntax/walk.ts";

export interface KeyColumn {
  readonly node: syntax.Identifier;
  readonly table: Table;
}

export function keyColumnsIn({ file, resolutions }: Analysis): KeyColumn[] {
  const found: KeyColumn[] = [];
  const add = (nodes: readonly (syntax.Node | undefined)[], table: Table): void => {
    for (const node of nodes) if (node?.kind === "Identifier") found.push({ node, table });
  };
  const tableAt = (path: syntax.Path): Table => unknownTable(splitName(pathParts(path)));
  for (const [root, table] of resolutions.targets)
    walk(root, (node) => {
      if (node.kind === "PrimaryKey" || node.kind === "TableKey")
        add(
          node.columns.map(({ value }) => value),
          table,
        );
      else if (node.kind === "ForeignKey") add(node.columns?.names ?? [], table);
      else if (node.kind === "AlterColumn") add([node.name], table);
      return node.kind !== "Query";
    });
  for (const { table, columns } of file.nodes.ofKind("References")) add(columns.names, tableAt(table));
  for (const { table, keys } of file.nodes.ofKind("IndexTarget"))
    add(keys?.items.map(({ key }) => key.value) ?? [], tableAt(table));
  return found;
}
