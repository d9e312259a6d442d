/** Writes the clauses of a finished block, in the shortest form whose names cannot be captured. */

import type { Column, Output } from "../../analyze/resolved/index.ts";
import { getOrCompute, groupBy } from "../../base/collections.ts";
import { sameName } from "../../syntax/names.ts";
import { type Block, STAGE } from "./block.ts";
import { sortItems, withBinaryCollation } from "./comparisons.ts";
import { declineWithoutSchema } from "./engine.ts";
import { foldedName, quoteName } from "./names.ts";
import { asColumn, Reference, replaceInScope, type Source } from "./references.ts";
import { allOf } from "./sql.ts";
import { findStarRuns, isPlainStar, type SelectItem, type StarRun, writeStar } from "./stars.ts";
import { joinSql, Phrase, sameSql, SQL, type Sql, startsWith, textOfSql } from "./tree.ts";
import type { BoundColumn, Writer } from "./writer.ts";

interface Item extends SelectItem {
  readonly output: Output;
  readonly bound: BoundColumn;
}

export interface SelectList {
  readonly items: readonly Item[];
  readonly runs: readonly StarRun[];
}

export interface OrderItem {
  readonly sql: Sql;
  readonly column: Column;
  /** It names a select item, by alias or position. */
  readonly sortsByLabel: boolean;
}

function boundColumn(column: Column, writer: Writer): BoundColumn {
  return writer.boundColumns.get(column) ?? declineWithoutSchema("columns that are not known");
}

export function selectListOf(block: Block, outputs: readonly Output[], writer: Writer): SelectList {
  const structs = new Map<string, Source>();
  const memberOf = ({ sql, siblings }: BoundColumn): Item["member"] => {
    if (!(sql instanceof Reference) || sql.fields.length === 0) return asColumn(sql);
    const [name, deeper] = sql.fields;
    // DuckDB takes `column.*` only for a bare column.
    const isBare =
      block.sources.length === 1 &&
      sql.source === block.sources[0] &&
      !writer.aliasPrefix &&
      !writer.aliases.has(foldedName(sql.name));
    return siblings && name && !deeper && isBare
      ? { source: getOrCompute(structs, sql.name, () => ({ alias: sql.name, names: siblings })), name }
      : undefined;
  };
  const items = outputs.map((output): Item => {
    const bound = boundColumn(output.column, writer);
    const name = output.name === undefined ? undefined : quoteName(output.name, writer.engine);
    return { output, bound, name, sql: bound.sql, stars: bound.stars ?? [], member: memberOf(bound) };
  });
  // ORDER BY would not see the names of a struct's fields.
  const runs = findStarRuns(items, block.mergedNames).filter(
    ({ source }) => block.order.length === 0 || block.sources.includes(source),
  );
  return { items, runs: writer.engine.hasStarModifiers ? runs : runs.filter(isPlainStar) };
}

/** Leaves out the columns of a `*` that nothing reads, unless a `*` can be written for them. */
export function withoutUnreadColumns(
  block: Block,
  columns: readonly Column[],
  writer: Writer,
): readonly Column[] {
  const isUnread = (column: Column): boolean => writer.unreadColumns.has(column);
  if (!columns.some(isUnread)) return columns;
  const bound = columns.filter((column) => !isUnread(column) || writer.boundColumns.has(column));
  const { runs } = selectListOf(
    block,
    bound.map((column) => ({ column, name: column.name })),
    writer,
  );
  const names = groupBy(bound, ({ name }) => name?.toLowerCase());
  return bound.filter(
    (column, index) =>
      !isUnread(column) ||
      (names.get(column.name?.toLowerCase())?.length === 1 &&
        runs.some(({ start, end }) => start <= index && index < end)),
  );
}

/** Names that PostgreSQL gives an unaliased column although they may not appear in its expression. */
const IMPLICIT_COLUMN_NAME =
  /^(int[248]|float[48]|bool|varchar|numeric|timestamptz|timezone|[blr]trim|\?column\?)$/i;

/** An engine names a column without an alias after some word of its expression: `CAST(t.id AS TEXT)` is `id`. */
function mayBeNamed(name: string, { output, sql: value }: Item): boolean {
  if (output.name !== undefined) return sameName(output.name, name);
  const sql = textOfSql(value);
  return (
    IMPLICIT_COLUMN_NAME.test(name) ||
    (sql.includes(`"`) && /\W/.test(name)) ||
    sql.split(/\W+/).some((word) => sameName(word, name))
  );
}

export function orderItemsOf(block: Block, { items }: SelectList, writer: Writer): OrderItem[] {
  return block.order
    .filter(({ column }) => writer.boundColumns.get(column)?.kind !== "constant")
    .flatMap((key) => {
      const { column } = key;
      const term = {
        sql: boundColumn(column, writer).sql,
        type: column.type,
        mayBeNaN: column.type.kind === "FLOAT64" && !writer.guardFreeColumns.has(column),
        mayBeNull: true,
      };
      const position = items.findIndex(({ sql }) => sameSql(sql, term.sql));
      const sortsByLabel =
        position >= 0 &&
        !term.mayBeNaN &&
        column.type.kind !== "ARRAY" &&
        withBinaryCollation("", column.type, writer) === "";
      const name = items[position]?.output.name;
      const label =
        name !== undefined && items.filter((item) => mayBeNamed(name, item)).length === 1
          ? writer.name(name)
          : String(position + 1);
      return sortItems(sortsByLabel ? { ...term, sql: label } : term, key, writer).map((sql) => ({
        sql,
        sortsByLabel,
        column,
      }));
    });
}

function isField({ sql, name }: SelectItem): boolean {
  return name !== undefined && sql instanceof Reference && sql.fields.length > 0;
}

function needsAlias({ sql, name }: SelectItem): boolean {
  return (
    name !== undefined && !(sql instanceof Reference && [name, "*"].includes(sql.fields.at(-1) ?? sql.name))
  );
}

/** Whether the block only hands on the rows of its one subquery. */
function isIdentity(block: Block, { items }: SelectList, order: readonly OrderItem[]): boolean {
  const [source] = block.sources;
  return (
    block.stage === STAGE.from &&
    block.where.length + order.length === 0 &&
    items.length === source?.names.length &&
    items.every((item, index) => {
      const column = asColumn(item.sql);
      return column?.source === source && column.name === source.names[index] && !needsAlias(item);
    })
  );
}

/** Drops the qualifier of each reference that means the same without one. `aliases` are select items that could capture a name. */
function unqualifier(block: Block, writer: Writer): (sql: Sql, aliases?: readonly Item[]) => Sql {
  // The parameters of a function would capture bare names.
  if (writer.aliasPrefix) return (sql) => sql;
  const isSole = block.sources.length === 1;
  const columns = groupBy(block.visible, ({ name }) => foldedName(name));
  const isUnambiguous = ({ source, name, isQualified }: Reference): boolean => {
    if (isSole) return source === block.sources[0];
    const [only, another] = columns.get(foldedName(name)) ?? [];
    return !isQualified && !columns.has("*") && only?.source === source && !another;
  };
  return (sql, aliases = []) =>
    replaceInScope(sql, (phrase) => {
      if (!(phrase instanceof Reference) || !isUnambiguous(phrase)) return undefined;
      const name = foldedName(phrase.name);
      const isCaptured =
        (phrase.fields.length > 0 && writer.aliases.has(name)) ||
        aliases.some((item) => {
          const column = asColumn(item.sql);
          return mayBeNamed(name, item) && !(column?.source === phrase.source && column.name === phrase.name);
        });
      return isCaptured ? undefined : phrase.unqualified;
    });
}

function writeItems(block: Block, { items, runs }: SelectList, writer: Writer): Sql {
  const { sources } = block;
  const starts = new Map(runs.map((run) => [run.start, run]));
  const isOneStar =
    block.mergedNames.length === 0 &&
    runs.length === sources.length &&
    runs.every(
      (run, index) =>
        isPlainStar(run) &&
        run.source === sources[index] &&
        run.start === (runs[index - 1]?.end ?? run.start),
    );
  // DuckDB names a column after its field, but ORDER BY does not see that name.
  const isLabeled = block.order.length > 0;
  const written: Sql[] = [];
  for (let index = 0, item; (item = items[index]);) {
    const run = starts.get(index);
    const { sql, bound, output } = item;
    const text = run
      ? writeStar(run, !isOneStar && (sources.length > 1 || run.source !== sources[0]))
      : needsAlias(item) || (isLabeled && isField(item))
        ? SQL`${sql} AS ${writer.name(output.name ?? "")}`
        : sql;
    written.push(SQL`${bound.anchor}${text}`);
    index = (run && isOneStar ? runs.at(-1) : run)?.end ?? index + 1;
  }
  return joinSql(written) || "1";
}

function isSourceName(name: string, { visible }: Block): boolean {
  return visible.some((column) => column.name === "*" || foldedName(column.name) === foldedName(name));
}

function writeGroupBy(
  block: Block,
  { items, runs }: SelectList,
  order: readonly OrderItem[],
  writer: Writer,
): Sql | undefined {
  const { grouping } = block;
  if (!grouping) return undefined;
  if ("sets" in grouping) return SQL`${grouping.anchor}${grouping.sets}`;
  const { keys, style, anchor } = grouping;
  // `GROUP BY ()` is needed only if no aggregate in the select list shows that the block aggregates.
  if (keys.length === 0) return items.some(({ bound }) => bound.isAggregated) ? undefined : "()";
  const positions = keys.map((key) => items.findIndex(({ sql }) => sameSql(sql, key)));
  const isAll =
    style === "all" &&
    writer.engine.hasGroupByAll &&
    block.stage === STAGE.grouped &&
    block.having.length === 0 &&
    order.every(({ sortsByLabel }) => sortsByLabel) &&
    // DuckDB does not group by an item that reads no column of this block.
    keys.every((key, index) => positions[index] !== -1 && !(key instanceof Phrase && key.hasSubquery)) &&
    items.every(
      ({ bound }, index) => positions.includes(index) || bound.isAggregated || bound.kind === "constant",
    );
  if (isAll) return SQL`${anchor}ALL`;
  const labels = keys.map((key, index) => {
    const position = positions[index] ?? -1;
    const item = items[position];
    if (!item || runs.length > 0 || (style !== "positions" && key instanceof Reference)) return key;
    const { name } = item;
    const isNamed =
      style === "names" &&
      name !== undefined &&
      !writer.aliasPrefix &&
      !isSourceName(name, block) &&
      items.every((other) => other === item || !mayBeNamed(foldedName(name), other));
    return isNamed ? name : String(position + 1);
  });
  return SQL`${anchor}${joinSql(labels)}`;
}

/** Refers to a selected window call by its alias. */
function writeQualify(block: Block, { items }: SelectList, writer: Writer): Sql {
  return replaceInScope(allOf(block.qualify), (phrase) => {
    const item = items.find(({ sql }) => sql === phrase);
    const name = item?.bound.isWindowCall && !writer.aliasPrefix ? item.name : undefined;
    return name !== undefined &&
      !isSourceName(name, block) &&
      items.every((other) => other === item || !mayBeNamed(foldedName(name), other))
      ? new Phrase([name])
      : undefined;
  });
}

export function writeSelect(
  block: Block,
  list: SelectList,
  order: readonly OrderItem[],
  writer: Writer,
): Sql {
  const { soleSubquery, from, where, having, qualify } = block;
  const ctes =
    block.ctes.length > 0
      ? SQL`WITH ${block.isRecursive ? "RECURSIVE " : ""}${joinSql(block.ctes, ",\n")}\n`
      : "";
  if (soleSubquery && isIdentity(block, list, order) && !(ctes && startsWith(soleSubquery, "WITH")))
    return SQL`${ctes}${soleSubquery}`;
  const unqualify = unqualifier(block, writer);
  const { items } = list;
  const keys = writeGroupBy(block, list, order, writer);
  return joinSql(
    [
      SQL`${ctes}SELECT ${block.distinct ? "DISTINCT " : ""}${unqualify(writeItems(block, list, writer))}`,
      from && SQL`FROM ${from}`,
      where.length > 0 && SQL`WHERE ${unqualify(allOf(where))}`,
      keys && SQL`GROUP BY ${unqualify(keys, items)}`,
      having.length > 0 && SQL`HAVING ${unqualify(allOf(having), items)}`,
      qualify.length > 0 && SQL`QUALIFY ${unqualify(writeQualify(block, list, writer), items)}`,
      order.length > 0 &&
        SQL`ORDER BY ${block.order[0]?.anchor}${unqualify(joinSql(order.map(({ sql }) => sql)), items)}`,
      block.limit,
    ],
    "\n",
  );
}
