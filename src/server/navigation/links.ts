// A link joins a column of a table that a file defines to what gives it its name there. Links lead a search from file to file.

import { itemsNamed } from "../../analyze/names.ts";
import { findColumn, type Table } from "../../catalog/table.ts";
import { sameName } from "../../syntax/names.ts";
import type { Type } from "../../types/type.ts";
import { type Meaning, meaningOf } from "./entities.ts";
import { memberKey, type Mentions } from "./mentions.ts";
import type { DefinedTable } from "./outputs.ts";
import { fieldsWithin, type Tracer } from "./tracer.ts";

export interface Link {
  readonly table: Table;
  /** The column, and the fields that lead to a field within it. */
  readonly path: readonly string[];
  readonly key: string;
  readonly source: Meaning;
  /** The table has the column only if one of its unknown columns has the name. */
  readonly isGuess: boolean;
}

/** The links of the columns and fields of one name. */
export function linksOf(mentions: Mentions, name: string): Link[] {
  return mentions.tables.flatMap((defined) => {
    const { table, query } = defined;
    const link = (path: readonly string[], source: Meaning, isGuess = false): Link => ({
      table,
      path,
      key: memberKey(mentions.keyOfTable(table), path),
      source,
      isGuess,
    });
    const columns = sourcesOf(defined, name, mentions.tracer).map((source) => link([name], source));
    const rest = columns.length === 0 ? query?.unknownColumns : undefined;
    const fieldsIn = (type: Type, outer: readonly string[]): Link[] =>
      fieldsWithin(type).flatMap((field) => {
        const path = [...outer, field.name ?? ""];
        const own = sameName(field.name, name) ? [link(path, mentions.tracer.ofField(field))] : [];
        return [...own, ...fieldsIn(field.type, path)];
      });
    return [
      ...columns,
      ...(rest ? [link([name], mentions.tracer.ofUnknown(rest, name), true)] : []),
      ...table.columns.flatMap((column) => fieldsIn(column.type, [column.name ?? ""])),
    ];
  });
}

function sourcesOf({ query, like }: DefinedTable, name: string, tracer: Tracer): Meaning[] {
  if (query) return itemsNamed(query.outputs, name).map(({ column }) => tracer.ofColumn(column));
  const [original] = like ? tracer.ofName(like).entities : [];
  return original?.kind === "table" && findColumn(original.table, name)
    ? [meaningOf({ kind: "member", table: original.table, path: [name] })]
    : [];
}
