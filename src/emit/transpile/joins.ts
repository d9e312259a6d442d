import type { Column, Expression, Join, Scan, Unnest } from "../../analyze/resolved/index.ts";
import { isVolatile } from "../../analyze/resolved/properties.ts";
import { columnsOf, columnsReadBy, outerColumnsOf, readsAny } from "../../analyze/resolved/traverse.ts";
import type { Using } from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import { containsUnknown, UNKNOWN } from "../../types/type.ts";
import { type Block, blockFromSource, dropUnusedOrder, EMPTY_BLOCK, wrapInSubquery } from "./block.ts";
import { arrayLength, offsetSeries } from "./comparisons.ts";
import { decline, declineWithoutSchema } from "./engine.ts";
import { writeExpression } from "./expressions.ts";
import { lowerFullJoin } from "./lower-joins.ts";
import { distinctNames, foldedName } from "./names.ts";
import type { Reference } from "./references.ts";
import { addFilter, isBareFrom, writeScan } from "./scans.ts";
import { allOf, caseWhen, hasSubquery, infix } from "./sql.ts";
import { joinSql, sameSql, SQL, type Sql, startsWith } from "./tree.ts";
import { Writer } from "./writer.ts";

/** In a select list, both engines run several `unnest` calls side by side and pad the shorter ones with NULL. */
export function writeUnnest(scan: Unnest, writer: Writer): Block {
  const { arrays, mode, offset } = scan;
  const modeName = !mode
    ? "PAD"
    : mode.kind === "Literal" && typeof mode.value === "string"
      ? mode.value
      : decline("a mode of UNNEST that is not a literal", mode.syntax);
  const columns = [
    ...arrays.map(({ column }) => column),
    ...(offset && writer.isNeeded(offset) ? [offset] : []),
  ];
  const names = distinctNames(columns.map((column) => ({ name: column.name ?? "element" })));
  const sqls = arrays.map(({ value }) => {
    if (containsUnknown(value.type)) declineWithoutSchema("the type of this array", value.syntax);
    return isVolatile(value) && columns.length > 1
      ? decline("the offsets of a random array", value.syntax)
      : writeExpression(value, writer);
  });
  const quoted = names.map((name) => writer.name(name));
  const [array = ""] = sqls;
  const expands = writer.engine.unnestExpandsStructs && columns[0]?.type.kind === "STRUCT";
  if (columns.length === 1 && !expands && !hasSubquery(array))
    return blockFromSource(SQL`unnest(${array})`, writer.takeAlias("u"), columns, quoted, writer, {
      columnList: `(${quoted.join()})`,
    });
  const lengths = sqls.map((sql) =>
    sqls.length > 1 ? SQL`coalesce(${arrayLength(sql, writer)}, 0)` : arrayLength(sql, writer),
  );
  const [shortest, longest] = ["least", "greatest"].map((pick) =>
    lengths.length > 1 ? SQL`${pick}(${joinSql(lengths)})` : joinSql(lengths),
  );
  const zipped = sqls.map((sql, index) => {
    if (modeName === "PAD" || sqls.length === 1) return sql;
    return modeName === "TRUNCATE"
      ? SQL`(${sql})[1:${shortest}]`
      : caseWhen(
          [[SQL`${shortest} = ${longest}`, sql]],
          writer.fail("The arrays of UNNEST differ in length", arrays[index]?.value.type ?? UNKNOWN),
        );
  });
  const count = modeName === "TRUNCATE" ? shortest : longest;
  const items = [...zipped.map((sql) => SQL`unnest(${sql})`), offsetSeries(count ?? "", writer)];
  const sql = SQL`SELECT ${joinSql(names.map((name, index) => SQL`${items[index]} AS ${writer.name(name)}`))}`;
  return blockFromSource(SQL`(${sql})`, writer.takeAlias("u"), columns, quoted, writer);
}

/** Whether the scan reads a column of a query around it, or a function's parameter. */
export function isCorrelated(root: Scan, writer: Writer): boolean {
  return outerColumnsOf((mapper) => mapper.scan(root)).some((column) => writer.boundColumns.has(column));
}

export function writeJoin(scan: Join, writer: Writer): Block {
  const { type, left, right, condition, lateral, syntax: node } = scan;
  if (type === "FULL" && writer.engine.flattensSubqueries && isCorrelated(scan, writer))
    return writeScan(
      lowerFullJoin(
        scan,
        columnsOf(scan).filter((column) => writer.isNeeded(column)),
      ),
      writer,
    );
  const asJoinOperand = (block: Block, operand: Scan): Block =>
    isBareFrom(block, writer) ? block : wrapInSubquery(dropUnusedOrder(block), writer, operand);
  const first = asJoinOperand(writeScan(left, writer), left);
  const leftColumns = new Set(first.columns);
  const isLateral =
    lateral && [...columnsReadBy((mapper) => mapper.scan(right))].some((column) => leftColumns.has(column));
  // DuckDB takes hardly any condition on a lateral outer join, but the subquery can apply it itself.
  const pushesCondition = isLateral && type === "LEFT" && condition !== undefined;
  let second = asJoinOperand(
    pushesCondition ? addFilter(writeScan(right, writer), condition, writer) : writeScan(right, writer),
    right,
  );
  if (isLateral && second.isJoin) second = wrapInSubquery(second, writer);
  if (
    type === "FULL" &&
    writer.engine.fullJoinNeedsEquality &&
    condition &&
    !isEquiJoin(condition, leftColumns)
  )
    decline("a FULL JOIN without an equality between its two sides", node);
  const test = condition && !pushesCondition ? writeExpression(condition, writer) : undefined;
  // Nor does it take a subquery in the condition of a lateral inner join, which means the same in WHERE.
  const where = test && isLateral && type === "INNER" && hasSubquery(test) ? [test] : [];
  const on = where.length > 0 ? undefined : test;
  const table = second.isJoin
    ? SQL`(${second.from})`
    : SQL`${isLateral && startsWith(second.from ?? "", "(") ? "LATERAL " : ""}${second.from}`;
  const using = node.kind === "Join" ? findKind(node.conditions, "Using") : undefined;
  const keys = on && using ? usingKeys(first, second, using, on) : undefined;
  const match = keys ? `USING (${keys.map(({ name }) => name).join(", ")})` : SQL`ON ${on ?? "TRUE"}`;
  // After any other USING, a bare key is not the left side's column.
  const hidden = new Set(type === "INNER" || type === "LEFT" ? keys : []);
  const join =
    type === "INNER" && !on
      ? SQL`CROSS JOIN ${table}`
      : SQL`${type === "INNER" ? "" : `${type} `}JOIN ${table} ${match}`;
  return {
    ...EMPTY_BLOCK,
    from: SQL`${first.from}\n${join}`,
    where,
    isJoin: true,
    aliases: [...first.aliases, ...second.aliases],
    sources: [...first.sources, ...second.sources],
    visible: [...first.visible, ...second.visible.filter((column) => !hidden.has(column))],
    mergedNames: [
      ...first.mergedNames,
      ...second.mergedNames,
      ...(keys ?? []).map(({ name }) => foldedName(name)),
    ],
    columns: [...first.columns, ...second.columns],
  };
}

/** The right side's key columns, if the engine's USING means just the condition `on`. */
function usingKeys(left: Block, right: Block, { columns }: Using, on: Sql): Reference[] | undefined {
  const pairs = columns.flatMap(({ name }) => {
    const [[a, otherA] = [], [b, otherB] = []] = [left, right].map(({ visible }) =>
      visible.filter((column) => column.name === "*" || foldedName(column.name) === name.toLowerCase()),
    );
    return a && b && a.name === b.name && !otherA && !otherB ? { a, b } : [];
  });
  return sameSql(on, allOf(pairs.map(({ a, b }) => infix("=", a, b)))) && pairs.length === columns.length
    ? pairs.map(({ b }) => b)
    : undefined;
}

function isEquiJoin(condition: Expression, left: ReadonlySet<Column>): boolean {
  if (condition.kind !== "Call") return condition.kind === "Literal";
  const [a, b] = condition.args;
  if (condition.fn.name === "$and")
    return condition.args.some((part) => part?.kind === "Call" && isEquiJoin(part, left));
  return (
    condition.fn.name === "$equal" &&
    a !== undefined &&
    b !== undefined &&
    a.type.kind !== "ARRAY" &&
    a.kind !== "Literal" &&
    b.kind !== "Literal" &&
    readsAny(a, left) !== readsAny(b, left)
  );
}
