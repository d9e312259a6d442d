/** The rows that a statement writes, in the form in which a table holds them. */

import type { Expression, SetInput } from "../../analyze/resolved/index.ts";
import { columnsReadBy } from "../../analyze/resolved/traverse.ts";
import { newColumn } from "../../analyze/session.ts";
import type { TableColumn } from "../../catalog/table.ts";
import { containsType, containsUnknown, type Type, typeName } from "../../types/type.ts";
import { closeBlock, dropUnusedOrder } from "./block.ts";
import { addComputedColumns } from "./computed-columns.ts";
import { isBigint } from "./facts.ts";
import { distinctNames } from "./names.ts";
import { writeScan } from "./scans.ts";
import { caseWhen, cast } from "./sql.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";
import type { Writer } from "./writer.ts";

type Target = Pick<TableColumn, "name" | "type">;

/** Whether a table cannot hold every value of the type as it is: BigQuery stores a NULL array as an empty one. */
export function changesWhenStored(type: Type, { analysis }: Writer): boolean {
  const { dialect, destination = dialect } = analysis.environment;
  return destination === "bigquery" && containsType(type, ({ kind }) => kind === "ARRAY");
}

/** The value that a table holds for this one. A struct's SQL is repeated. */
export function storedValue(sql: Sql, type: Type, writer: Writer): Sql {
  const { engine } = writer;
  if (!changesWhenStored(type, writer)) return sql;
  if (type.kind === "ARRAY") {
    const array = changesWhenStored(type.element, writer)
      ? writer.withAlias("item", (item) =>
          engine.mapArray(sql, item, (element) => storedValue(element, type.element, writer)),
        )
      : sql;
    return SQL`coalesce(${array}, ${engine.array([], writer.type(type))})`;
  }
  if (type.kind !== "STRUCT") return sql;
  const names = writer.fieldNames(type);
  const struct = engine.struct(
    type.fields.map((field, index) => [
      names[index] ?? "",
      storedValue(writer.field(sql, type, index), field.type, writer),
    ]),
    () => writer.type(type),
  );
  return caseWhen([[writer.isNull(sql, type), "NULL"]], struct);
}

/** A SELECT of the values, with the names and types of the target columns. A view's rows are not stored. */
export function writeRows(
  rows: SetInput,
  targets: readonly Target[],
  writer: Writer,
  { isStored = true } = {},
): Sql {
  const read = columnsReadBy(({ expression }) => rows.values.forEach((value) => expression(value)));
  return writer.needing(read, () => selectRows(rows, targets, isStored, writer));
}

function selectRows(
  { scan, values }: SetInput,
  targets: readonly Target[],
  isStored: boolean,
  writer: Writer,
): Sql {
  const input = writeScan(scan, writer);
  const names = distinctNames(targets);
  // Converting in an outer query leaves the query's `*` as it is.
  const keepsStar =
    writer.engine.hasStarModifiers &&
    values.some(
      (value) => value.kind === "ColumnRef" && writer.boundColumns.get(value.column)?.stars?.length,
    );
  const outputs = values.map((value, index) => {
    const type = targets[index]?.type ?? value.type;
    const needsWidening =
      containsType(type, ({ kind }) => kind === "INT64") &&
      !containsUnknown(type) &&
      !isBigint(value, writer);
    const own: Expression =
      needsWidening && !keepsStar
        ? { kind: "Cast", type, syntax: value.syntax, operand: value, mode: "explicit" }
        : value;
    const isCopy = own.kind === "ColumnRef" && typeName(own.type) === typeName(type);
    const name = writer.name(names[index] ?? "");
    const widened = needsWidening && keepsStar ? cast(name, writer.type(type)) : name;
    return {
      name: names[index],
      column: isCopy ? own.column : newColumn(names[index], type),
      value: isCopy ? undefined : own,
      quoted: name,
      converted: isStored ? storedValue(widened, type, writer) : widened,
    };
  });
  const bindings = outputs.flatMap(({ column, value }) => (value ? { column, value } : []));
  const block = bindings.length > 0 ? addComputedColumns(input, bindings, writer) : input;
  const query = closeBlock(isStored ? dropUnusedOrder(block) : block, outputs, writer);
  const items = outputs.map(({ quoted, converted }) =>
    converted === quoted ? quoted : SQL`${converted} AS ${quoted}`,
  );
  const changed = items.filter((item, index) => item !== outputs[index]?.quoted);
  if (changed.length === 0) return query;
  const list = writer.engine.hasStarModifiers ? SQL`* REPLACE (${joinSql(changed)})` : joinSql(items);
  return SQL`SELECT ${list}\nFROM (${query}) AS new_rows`;
}
