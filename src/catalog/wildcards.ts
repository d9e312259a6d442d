// `dataset.prefix*` is the union of the tables whose names start so. It has the columns of the newest, and `_TABLE_SUFFIX`.

import { groupBy, memoizeLast } from "../base/collections.ts";
import { sameName } from "../syntax/names.ts";
import { STRING } from "../types/type.ts";
import { lastPart, type Lookup, matchingCandidates, splitName } from "./catalog.ts";
import type { Shard, Table, TableColumn } from "./table.ts";

export const TABLE_SUFFIX: TableColumn & { readonly name: string } = {
  name: "_TABLE_SUFFIX",
  type: STRING,
  pseudo: true,
  required: true,
};

export function isTableSuffix({ name }: TableColumn): boolean {
  return sameName(name, TABLE_SUFFIX.name);
}

export function isWildcard({ name }: Table): boolean {
  return lastPart(name).endsWith("*");
}

/** Whether a name is among those that a wildcard stands for. It may be another wildcard. */
export function matchesWildcard(pattern: readonly string[], name: readonly string[]): boolean {
  const [parts, stem] = [splitName(pattern), lastPart(splitName(pattern)).slice(0, -1)];
  const own = splitName(name);
  return (
    lastPart(own).startsWith(stem) &&
    matchingCandidates(parts, [{ name: [...own.slice(0, -1), lastPart(parts)] }]).length > 0
  );
}

/** A repository's list of tables is the same for all its files. */
const indexOf = memoizeLast((names: readonly string[]) => {
  const named = groupBy(names, (name) => name.slice(name.lastIndexOf(".") + 1).toLowerCase());
  return { named, parts: [...named.keys()] };
});

/** For a schema that may be incomplete. The newest table is taken to be the last by name, and it alone is resolved. */
export function wildcardTable(pattern: string, tables: Lookup<Table>): Table | undefined {
  const name = pattern.split(".");
  const stem = lastPart(name).slice(0, -1);
  const { parts, named } = indexOf(tables.names());
  const newest = parts
    .filter((part) => part.startsWith(stem))
    .flatMap((part) => named.get(part) ?? [])
    .filter((other) => matchesWildcard(name, [other]))
    .sort()
    .at(-1);
  const model = newest === undefined ? undefined : tables.find([newest]);
  // A newer table that we have not been told of may have more columns.
  return model && { name, open: true, columns: columnsFrom(model) };
}

/** For a schema that has all the tables there are. */
export function shardedTable(pattern: string, tables: Lookup<Table>): Table | undefined {
  const name = pattern.split(".");
  const shards = shardsOf(name, tables);
  const newest = shards.at(-1)?.table;
  return (
    newest && {
      name,
      open: newest.open,
      columns: columnsFrom(newest),
      partitionColumn: newest.partitionColumn,
      shards,
    }
  );
}

/** The oldest first. Tables that were there before the script are taken to be in the order of their names. */
export function shardsOf(pattern: readonly string[], tables: Lookup<Table>): Shard[] {
  const stem = lastPart(pattern).slice(0, -1);
  const { parts, named } = indexOf(tables.names());
  return parts
    .filter((part) => part.startsWith(stem) && !part.endsWith("*"))
    .sort()
    .flatMap((part) => {
      const table = tables.find([...pattern.slice(0, -1), part]);
      const names = named.get(part) ?? [part];
      const written = names.find((name) => matchesWildcard(pattern, [name])) ?? names[0];
      return table ? { table, suffix: written.slice(written.length - part.length + stem.length) } : [];
    })
    .sort((a, b) => (a.table.createdAt ?? -1) - (b.table.createdAt ?? -1));
}

function columnsFrom({ columns }: Table): TableColumn[] {
  return [...columns.filter((column) => !isTableSuffix(column)), TABLE_SUFFIX];
}
