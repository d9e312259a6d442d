import type { Binding, Column, Recursion, SetInput, SetOperation } from "../../analyze/resolved/index.ts";
import { newColumn } from "../../analyze/session.ts";
import { containsUnknown } from "../../types/type.ts";
import { type Block, blockFromQuery, closeBlock, dropUnusedOrder } from "./block.ts";
import { declineWithoutSchema } from "./engine.ts";
import { distinctNames } from "./names.ts";
import { writeWithColumns } from "./scans.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";
import type { Writer } from "./writer.ts";

/** Writes one input of a set operation, in parentheses if its clauses could be read as the operation's. */
function writeBranch(
  { scan, values }: SetInput,
  columns: readonly Column[],
  writer: Writer,
  { castsColumns = false, namesColumns = true },
): { sql: Sql; guardFree: boolean[] } {
  // Only the first branch names the result.
  const names = namesColumns
    ? distinctNames(columns)
    : values.map((value) => (value.kind === "ColumnRef" ? value.column.name : undefined));
  const bindings = values.map((value, index): Binding => {
    const column = newColumn(names[index], columns[index]?.type ?? value.type);
    return {
      column,
      value: castsColumns
        ? { kind: "Cast", type: column.type, syntax: value.syntax, operand: value, mode: "explicit" }
        : value,
    };
  });
  const block = dropUnusedOrder(writeWithColumns(scan, bindings, writer));
  const sql = closeBlock(
    block,
    bindings.map(({ column }) => ({ column, name: column.name })),
    writer,
  );
  return {
    sql: block.limit !== undefined || block.ctes.length > 0 || block.soleSubquery ? SQL`(${sql})` : sql,
    guardFree: bindings.map(({ column }) => writer.guardFreeColumns.has(column)),
  };
}

export function writeSetOperation(scan: SetOperation, writer: Writer): Block {
  const { operation, distinct: isDistinct, inputs, columns } = scan;
  if (columns.some(({ type }) => containsUnknown(type)))
    declineWithoutSchema("the types of a set operation", inputs[0]?.values[0]?.syntax);
  const branches = inputs.map((input, index) =>
    writeBranch(input, columns, writer, { namesColumns: index === 0 }),
  );
  columns.forEach((column, index) =>
    writer.guardFreeColumns[branches.every(({ guardFree }) => guardFree[index]) ? "add" : "delete"](column),
  );
  return blockFromQuery(
    joinSql(
      branches.map(({ sql }) => sql),
      `\n${operation}${isDistinct ? "" : " ALL"}\n`,
    ),
    columns,
    writer,
    scan,
  );
}

/** The definition of a recursive CTE, and the quoted names of its columns. */
export function writeRounds(
  { cte, distinct: isDistinct, start, step, columns }: Recursion,
  name: string,
  writer: Writer,
): { sql: Sql; names: string[] } {
  const outer = writer.ctes.get(cte);
  const first = writeBranch(start, columns, writer, { castsColumns: true });
  const names = distinctNames(columns).map((columnName) => writer.name(columnName));
  writer.ctes.set(cte, { name, columns: names, guardFree: [] });
  const next = writeBranch(step, columns, writer, { castsColumns: true });
  if (outer) writer.ctes.set(cte, outer);
  return {
    sql: SQL`${writer.name(name)} AS (${first.sql}\nUNION${isDistinct ? "" : " ALL"}\n${next.sql})`,
    names,
  };
}

export function writeRecursion(scan: Recursion, writer: Writer): Block {
  const name = writer.cteNames.take(`${scan.cte.name}_rounds`);
  const { sql } = writeRounds(scan, name, writer);
  return blockFromQuery(
    SQL`WITH RECURSIVE ${sql}\nSELECT *\nFROM ${writer.name(name)}`,
    scan.columns,
    writer,
  );
}
