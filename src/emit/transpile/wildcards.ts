import { isView } from "../../analyze/resolved/scan.ts";
import { displayTableName } from "../../catalog/references.ts";
import { findColumn, type Shard, type Table } from "../../catalog/table.ts";
import { isWildcard, TABLE_SUFFIX } from "../../catalog/wildcards.ts";
import { typeName } from "../../types/type.ts";
import { decline, declineWithoutSchema } from "./engine.ts";
import { cast } from "./sql.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";
import type { Writer } from "./writer.ts";

/** A wildcard with no known shard is one table of that very name, with the rows of all shards and their `_TABLE_SUFFIX`. */
export function isMergedWildcard(table: Table): boolean {
  return isWildcard(table) && !table.shards;
}

/** What the translation of a wildcard table takes for granted. */
export function wildcardAssumption({ name, shards }: Table, writer: Writer): string {
  return shards
    ? `Assumed that ${displayTableName(name)} matches only ${shards.map(({ table }) => displayTableName(table.name)).join(", ")}`
    : `Assumed that one table, ${writer.qualifiedName(name)}, has the rows of all shards and a column ${writer.name(TABLE_SUFFIX.name)}`;
}

/** A wildcard table as the union of its shards. Columns go by name, and one that a shard lacks is NULL. */
export function writeShards({ columns }: Table, shards: readonly Shard[], writer: Writer): Sql {
  const selects = shards.map(({ table, suffix }) => {
    const shard = displayTableName(table.name);
    if (isView(table)) decline(`a wildcard that matches the view ${shard}`);
    if (table.open) declineWithoutSchema(`the columns of ${shard}`);
    const items = columns.flatMap((column): Sql[] => {
      const name = writer.name(column.name ?? "");
      if (column === TABLE_SUFFIX) return [SQL`${writer.engine.string(suffix)} AS ${name}`];
      if (column.pseudo) return [];
      const own = findColumn(table, column.name ?? "");
      if (!own) return [SQL`${cast("NULL", writer.type(column.type))} AS ${name}`];
      if (typeName(own.type) !== typeName(column.type))
        decline(`a wildcard whose tables differ in the type of ${column.name}`);
      return [own.name === column.name ? name : `${writer.name(own.name ?? "")} AS ${name}`];
    });
    return SQL`SELECT ${joinSql(items)}\nFROM ${writer.qualifiedName(table.name)}`;
  });
  return SQL`(${joinSql(selects, "\nUNION ALL\n")})`;
}
