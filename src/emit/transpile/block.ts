/**
 * Merges the resolved tree's operators into as few SELECTs as possible.
 *
 * The tree has a node for each relational operator, and a subquery for each would be unreadable. A `Block` is
 * a SELECT under construction: an operator adds its clause to the block of its input, and a computed column
 * is inlined where it is read. The block is wrapped in a subquery only when merging would change the meaning:
 * the clause would take effect too early, a volatile expression would be evaluated twice, or an aggregate
 * would move into a subquery.
 */

import type { Column, Output, Scan, SortKey } from "../../analyze/resolved/index.ts";
import { declineWithoutSchema } from "./engine.ts";
import { distinctNames, quoteName } from "./names.ts";
import { asColumn, Reference, type Source } from "./references.ts";
import { orderItemsOf, selectListOf, withoutUnreadColumns, writeSelect } from "./select.ts";
import { sameSql, SQL, type Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

/** The clauses of a SELECT in the order in which they take effect. An operator that comes too late needs a new block. */
export const STAGE = { from: 0, grouped: 1, windowed: 2, distinct: 3, limited: 4 } as const;

interface OrderKey extends Omit<SortKey, "value"> {
  readonly column: Column;
  readonly anchor?: Sql;
}

/** How the author wrote the keys of GROUP BY. */
export type GroupByStyle = "all" | "positions" | "names";

type GroupBy = { readonly anchor: Sql } & (
  { readonly keys: readonly Sql[]; readonly style: GroupByStyle } | { readonly sets: Sql }
);

/** A SELECT under construction. Its select list is written last, from the SQL that its columns are bound to. */
export interface Block {
  readonly ctes: readonly Sql[];
  readonly isRecursive?: boolean;
  readonly from: Sql | undefined;
  readonly isJoin: boolean;
  /** The aliases that FROM brings into scope. */
  readonly aliases: readonly string[];
  readonly sources: readonly Source[];
  /** The columns that a bare name can mean. */
  readonly visible: readonly Reference[];
  /** The folded names of the columns that USING merges. */
  readonly mergedNames: readonly string[];
  readonly where: readonly Sql[];
  readonly grouping: GroupBy | undefined;
  readonly having: readonly Sql[];
  readonly qualify: readonly Sql[];
  /** The columns of SELECT DISTINCT. */
  readonly distinct: readonly Column[] | undefined;
  readonly order: readonly OrderKey[];
  readonly limit: Sql | undefined;
  readonly stage: number;
  readonly columns: readonly Column[];
  /** Set if FROM is a single subquery, which can replace the block as long as no clause is added. */
  readonly soleSubquery?: Sql | undefined;
}

export const EMPTY_BLOCK: Block = {
  ctes: [],
  from: undefined,
  isJoin: false,
  aliases: [],
  sources: [],
  visible: [],
  mergedNames: [],
  where: [],
  grouping: undefined,
  having: [],
  qualify: [],
  distinct: undefined,
  order: [],
  limit: undefined,
  stage: STAGE.from,
  columns: [],
};

interface SourceOptions {
  /** The quoted name that the source has without an alias. */
  readonly ownName?: string | undefined;
  /** What `*` gives, if not all the names. */
  readonly starNames?: readonly string[];
  /** Stored columns that are pseudo-columns in GoogleSQL. They are among `starNames`. */
  readonly pseudoNames?: readonly string[];
  /** Follows the alias. */
  readonly columnList?: string;
}

/** A block over a table or subquery whose columns have these quoted names. */
export function blockFromSource(
  sql: Sql,
  alias: string,
  columns: readonly Column[],
  names: readonly string[],
  writer: Writer,
  { ownName, starNames = names, pseudoNames, columnList = "" }: SourceOptions = {},
): Block {
  const source = { alias: writer.name(alias), names: starNames, pseudoNames };
  const visible = columns.map((column, index) => {
    const reference = new Reference(source, names[index] ?? "");
    writer.boundColumns.set(column, { sql: reference, kind: "stored", stars: [] });
    return reference;
  });
  return {
    ...EMPTY_BLOCK,
    from: source.alias === ownName ? sql : SQL`${sql} AS ${source.alias}${columnList}`,
    aliases: [alias],
    sources: [source],
    visible,
    columns,
  };
}

export function blockFromQuery(
  sql: Sql,
  columns: readonly Column[],
  writer: Writer,
  scan?: Scan,
  plainNames = distinctNames(columns),
): Block {
  const names = quotedColumnNames(columns, writer, plainNames);
  return {
    ...blockFromSource(SQL`(${sql})`, writer.takeAlias("q", scan), columns, names, writer),
    soleSubquery: sql,
  };
}

function isStar(column: Column, writer: Writer): boolean {
  return asColumn(writer.boundColumns.get(column)?.sql)?.name === "*";
}

export function quotedColumnNames(
  columns: readonly Column[],
  writer: Writer,
  names = distinctNames(columns),
): string[] {
  return names.map((name, index) =>
    columns[index] && isStar(columns[index], writer) ? "*" : quoteName(name, writer.engine),
  );
}

/** Makes the block a subquery in the FROM of a new block, which keeps its order. */
export function wrapInSubquery(block: Block, writer: Writer, scan?: Scan): Block {
  const keys = block.order.map(({ column }) => column);
  const needed = [
    ...new Set([
      ...(block.distinct ?? []),
      ...withoutUnreadColumns(
        block,
        block.columns.filter((column) => writer.isNeeded(column)),
        writer,
      ),
      ...keys,
    ]),
  ];
  // The columns of `*` could not be selected again from a subquery that also has other columns.
  const columns =
    needed.length > 1
      ? needed.filter(
          (column) =>
            !isStar(column, writer) ||
            (block.distinct
              ? declineWithoutSchema("columns that are not known")
              : !writer.boundColumns.delete(column)),
        )
      : needed;
  // In a function's body, a suggested name could capture a parameter.
  const names = distinctNames(columns, (column) =>
    writer.aliasPrefix ? undefined : writer.suggestedNames.get(column),
  );
  const sql = closeBlock(
    dropUnusedOrder(block),
    columns.map((column, index) => ({ column, name: names[index] })),
    writer,
  );
  // A column that was left out must not keep SQL that is valid only within the subquery.
  const kept = new Set(columns);
  for (const column of block.columns)
    if (writer.unreadColumns.has(column) && !kept.has(column)) writer.boundColumns.delete(column);
  return { ...blockFromQuery(sql, columns, writer, scan, names), order: block.order };
}

/** Drops the block's ORDER BY, unless a LIMIT depends on it. */
export function dropUnusedOrder(block: Block): Block {
  return block.limit === undefined ? { ...block, order: [] } : block;
}

/** The text of the block as a SELECT of these columns. The block's aliases go out of scope. */
export function closeBlock(block: Block, outputs: readonly Output[], writer: Writer): Sql {
  const list = selectListOf(block, outputs, writer);
  const order = orderItemsOf(block, list, writer);
  const sortsByExpression = order.filter(({ sortsByLabel }) => !sortsByLabel);
  const isSelected = (column: Column): boolean =>
    list.items.some(({ sql }) => sameSql(sql, writer.boundColumns.get(column)?.sql));
  if (
    (block.distinct && (sortsByExpression.length > 0 || !block.distinct.every(isSelected))) ||
    sortsByExpression.some(({ column }) => writer.boundColumns.get(column)?.kind === "volatile")
  ) {
    const wrapped = writer.needing(
      outputs.map(({ column }) => column),
      () => wrapInSubquery({ ...block, limit: undefined }, writer),
    );
    return closeBlock(
      { ...wrapped, limit: block.limit, stage: block.limit ? STAGE.limited : STAGE.from },
      outputs,
      writer,
    );
  }
  const sql = writeSelect(block, list, order, writer);
  for (const alias of block.aliases) writer.aliases.release(alias);
  return sql;
}
