import type { Cause } from "../../base/cause.ts";
import { causesOfTable } from "../../catalog/causes.ts";
import { displayTableName } from "../../catalog/references.ts";
import type { Table } from "../../catalog/table.ts";
import type { Field } from "../../types/type.ts";
import { describeTable } from "../../workspace/descriptions.ts";
import type { SourceFile } from "../source-file.ts";
import { type Block, prose, sql } from "./blocks.ts";
import { because, fieldLines } from "./types.ts";

export function tableBlocks(table: Table, { workspace, path }: SourceFile): Block[] {
  return relationBlocks(
    `${table.definition?.kind === "CreateView" ? "VIEW" : "TABLE"} ${displayTableName(table.name)}`,
    table.columns,
    causesOfTable(table),
    describeTable(table, workspace, path)([]),
  );
}

/** `causes` say why there may be more columns. */
export function relationBlocks(
  title: string,
  columns: readonly Field[],
  causes: readonly Cause[],
  description?: string,
): Block[] {
  const hasColumns = columns.length > 0;
  return [
    sql(hasColumns ? `${title} (\n${fieldLines(columns, "column")}\n)` : title),
    ...prose(description),
    ...because(hasColumns ? "It may have more columns" : "Its columns are not known", causes),
  ];
}
