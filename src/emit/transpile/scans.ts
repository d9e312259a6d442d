import type {
  Binding,
  Compute,
  Expression,
  ProjectScan,
  Recursion,
  Relation,
  Scan,
  TableScan,
  With,
} from "../../analyze/resolved/index.ts";
import { isView } from "../../analyze/resolved/scan.ts";
import { columnsOf, columnsReadBy, readsAny } from "../../analyze/resolved/traverse.ts";
import { newColumn, UNKNOWN_COLUMNS } from "../../analyze/session.ts";
import { getOrCompute } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import { splitName } from "../../catalog/catalog.ts";
import { displayTableName } from "../../catalog/references.ts";
import { isTableSuffix, isWildcard, TABLE_SUFFIX } from "../../catalog/wildcards.ts";
import {
  type Block,
  blockFromSource,
  closeBlock,
  dropUnusedOrder,
  EMPTY_BLOCK,
  quotedColumnNames,
  STAGE,
  wrapInSubquery,
} from "./block.ts";
import { addComputedColumns } from "./computed-columns.ts";
import { decline, Declined, declineWithoutSchema } from "./engine.ts";
import { writeExpression } from "./expressions.ts";
import { writeAggregate, writeWindow } from "./grouping.ts";
import { writeInBlock } from "./inlining.ts";
import { isCorrelated, writeJoin, writeUnnest } from "./joins.ts";
import { columnsNeededBy } from "./liveness.ts";
import { lowerDepth } from "./lower-depth.ts";
import { keepElementOrder } from "./lower-joins.ts";
import { distinctNames, quoteName } from "./names.ts";
import { withoutUnreadColumns } from "./select.ts";
import { writeRecursion, writeRounds, writeSetOperation } from "./set-operations.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";
import { isMergedWildcard, wildcardAssumption, writeShards } from "./wildcards.ts";
import { Writer } from "./writer.ts";

export function writeQuery({ scan, outputs, unknownColumns }: Relation, writer: Writer): Sql {
  const columns = [...outputs.map(({ column }) => column), ...(unknownColumns ? [unknownColumns] : [])];
  const block = writer.needing(columns, () => writeScan(scan, writer));
  if (unknownColumns && outputs.length > 0) declineWithoutSchema("the positions of the columns of *");
  return closeBlock(block, unknownColumns ? [{ name: undefined, column: unknownColumns }] : outputs, writer);
}

export function writeScan(scan: Scan, writer: Writer): Block {
  if (scan.kind === "Compute") return writeWithColumns(scan.input, scan.bindings, writer);
  const operator = scan.kind === "Aggregate" ? keepElementOrder(scan) : scan;
  return writer.needing(columnsNeededBy(operator), () => writeOperator(operator, writer));
}

/** Writes the scan, and computes more columns from its rows. */
export function writeWithColumns(scan: Scan, bindings: readonly Binding[], writer: Writer): Block {
  for (const { column, value } of bindings) {
    const [input, another] = columnsReadBy(({ expression }) => expression(value));
    if (input && !another && column.name && (value.kind === "ColumnRef" || !writer.suggestedNames.has(input)))
      writer.suggestedNames.set(input, column.name);
  }
  const read = columnsReadBy(({ expression }) => bindings.forEach(({ value }) => expression(value)));
  return addComputedColumns(
    writer.needing(read, () => writeScan(scan, writer)),
    bindings,
    writer,
  );
}

function writeOperator(scan: Exclude<Scan, Compute>, writer: Writer): Block {
  switch (scan.kind) {
    case "SingleRow":
      return EMPTY_BLOCK;
    case "Table":
      return writeTable(scan, writer);
    case "Cte": {
      const { name, columns, guardFree } =
        writer.ctes.get(scan.cte) ?? decline(`this use of ${scan.cte.name}`, scan.syntax);
      scan.columns.forEach((column, index) =>
        writer.guardFreeColumns[guardFree[index] ? "add" : "delete"](column),
      );
      const kept = scan.columns.filter((_, index) => columns[index] !== undefined);
      const names = columns.filter((quoted) => quoted !== undefined);
      const ownName = writer.name(name);
      return withAnchor(
        blockFromSource(ownName, writer.takeAlias(name, scan), kept, names, writer, { ownName }),
        scan.syntax,
        writer,
      );
    }
    case "With":
      return writeWith(scan, writer);
    case "Recursion":
      return scan.depth ? writeScan(lowerDepth(scan), writer) : writeRecursion(scan, writer);
    case "Unnest":
      return writeUnnest(scan, writer);
    case "Join":
      return writeJoin(scan, writer);
    case "Filter":
      // The engine would apply the correlated conditions last, and so test rows that they drop.
      if (
        scan.condition.syntax.kind === "PipeAssert" &&
        writer.engine.flattensSubqueries &&
        isCorrelated(scan.input, writer)
      )
        decline("ASSERT on the rows of a correlated subquery", scan.condition.syntax);
      return addFilter(writeScan(scan.input, writer), scan.condition, writer);
    case "Project":
      return writeProject(scan, writer);
    case "Aggregate":
      return writeAggregate(scan, writer);
    case "Window":
      return writeWindow(scan, writer);
    case "Sort": {
      const input = writeScan(scan.input, writer);
      const keys = scan.keys.map(({ value, ...direction }) => ({
        ...direction,
        value,
        anchor: writer.anchor(value.syntax),
        column: newColumn(value.kind === "ColumnRef" ? value.column.name : undefined, value.type),
      }));
      const block = addComputedColumns(
        input.limit === undefined ? input : wrapInSubquery(input, writer),
        keys,
        writer,
      );
      // A key that is a column sorts by that column itself, so that a subquery need not output it twice.
      return {
        ...block,
        order: keys.map((key) =>
          key.value.kind === "ColumnRef" && block.columns.includes(key.value.column)
            ? { ...key, column: key.value.column }
            : key,
        ),
      };
    }
    case "Limit": {
      const input = writeScan(scan.input, writer);
      const clauses = [
        scan.count && SQL`LIMIT ${writer.anchor(scan.count.syntax)}${writeExpression(scan.count, writer)}`,
        scan.offset && SQL`OFFSET ${writeExpression(scan.offset, writer)}`,
      ].filter(Boolean);
      return clauses.length === 0
        ? input
        : {
            ...(input.limit === undefined ? input : wrapInSubquery(input, writer)),
            limit: joinSql(clauses, " "),
            stage: STAGE.limited,
          };
    }
    case "SetOperation":
      return writeSetOperation(scan, writer);
    case "Sample":
      return decline("TABLESAMPLE", scan.size.syntax);
    case "Match":
      return decline("MATCH_RECOGNIZE", scan.symbols[0]?.condition.syntax);
    case "Opaque":
      return scan.what === UNKNOWN_COLUMNS
        ? declineWithoutSchema(scan.what, scan.syntax)
        : decline(scan.what, scan.syntax);
  }
}

function withAnchor(block: Block, node: Span, writer: Writer): Block {
  return { ...block, from: SQL`${writer.anchor(node)}${block.from}` };
}

function writeTable(scan: TableScan, writer: Writer): Block {
  const { table, columns, syntax: node } = scan;
  const isMerged = isMergedWildcard(table);
  if (isMerged && writer.analysis.environment.strict)
    declineWithoutSchema("the tables that a wildcard matches", node);
  if (isMerged && table.open) declineWithoutSchema(`the columns of ${displayTableName(table.name)}`, node);
  const pseudo = table.columns.find(
    (tableColumn, index) =>
      tableColumn.pseudo &&
      !(isWildcard(table) && isTableSuffix(tableColumn)) &&
      columns[index] &&
      writer.isNeeded(columns[index]),
  );
  if (pseudo) decline(`the pseudo-column ${pseudo.name}`, node);
  const names = [
    ...distinctNames(
      table.columns.map((column) => (isMerged && isTableSuffix(column) ? TABLE_SUFFIX : column)),
    ).map((name) => quoteName(name, writer.engine)),
    "*",
  ].slice(0, columns.length);
  const pseudoNames = isMerged ? [quoteName(TABLE_SUFFIX.name, writer.engine)] : [];
  const starNames = [
    ...names.filter((name, index) => !table.columns[index]?.pseudo && !pseudoNames.includes(name)),
    ...pseudoNames,
  ];
  const ownName = splitName(table.name).at(-1) ?? "t";
  for (const column of columns)
    if (column.type.kind === "INT64" && !isView(table)) writer.guardFreeColumns.add(column);
  try {
    if (isWildcard(table)) getOrCompute(writer.assumptions, wildcardAssumption(table, writer), () => node);
    return withAnchor(
      blockFromSource(
        table.shards ? writeShards(table, table.shards, writer) : writer.qualifiedName(table.name),
        writer.takeAlias(ownName, scan),
        columns,
        names,
        writer,
        table.shards ? {} : { ownName: writer.name(ownName), starNames, pseudoNames },
      ),
      node,
      writer,
    );
  } catch (error) {
    throw error instanceof Declined ? new Declined(error.messageFor, node) : error;
  }
}

export function addFilter(input: Block, condition: Expression, writer: Writer): Block {
  const write = (maxStage: number): [Block, readonly Sql[]] =>
    writeInBlock(dropUnusedOrder(input), maxStage, [condition], writer, () => [
      SQL`${writer.anchor(condition.syntax)}${writeExpression(condition, writer)}`,
    ]);
  // QUALIFY must have a window call of its own block.
  const mayQualify =
    writer.engine.hasQualify &&
    input.stage === STAGE.windowed &&
    readsAny(
      condition,
      new Set(input.columns.filter((column) => writer.boundColumns.get(column)?.isWindowCall)),
    );
  const [block, written] = write(mayQualify ? STAGE.windowed : STAGE.grouped);
  if (block.stage === STAGE.windowed) return { ...block, qualify: [...block.qualify, ...written] };
  return block.stage === STAGE.grouped
    ? { ...block, having: [...block.having, ...written] }
    : { ...block, order: [], where: [...block.where, ...written] };
}

function writeProject(scan: ProjectScan, writer: Writer): Block {
  const input = writeScan(scan.input, writer);
  const { columns } = scan;
  if (scan.distinct) {
    for (const { type } of columns) if (type.kind !== "UNKNOWN") writer.type(type);
    return {
      ...(input.stage >= STAGE.distinct ? wrapInSubquery(input, writer) : input),
      order: [],
      columns,
      distinct: columns,
      stage: STAGE.distinct,
    };
  }
  if (!scan.discardsOrder) return { ...input, columns };
  // A subquery of the source stays a subquery, unless it does nothing.
  const block = dropUnusedOrder({ ...input, columns });
  return { ...(isBareFrom(block, writer) ? block : wrapInSubquery(block, writer, scan)), order: [] };
}

/** Whether the block has only a FROM clause, and no computed column that is used. */
export function isBareFrom({ stage, where, ctes, from, columns }: Block, writer: Writer): boolean {
  return (
    stage === STAGE.from &&
    where.length === 0 &&
    ctes.length === 0 &&
    from !== undefined &&
    columns.every((column) => {
      const bound = writer.boundColumns.get(column);
      return !writer.isNeeded(column) || !bound || bound.kind === "stored" || bound.isMergedKey;
    })
  );
}

/** The recursive union, if the scan does nothing else. */
function recursionOf(scan: Scan): Recursion | undefined {
  if (scan.kind !== "Project") return scan.kind === "Recursion" && !scan.depth ? scan : undefined;
  const inner = scan.distinct ? undefined : recursionOf(scan.input);
  return inner?.columns.length === scan.columns.length &&
    inner.columns.every((column, index) => column === scan.columns[index])
    ? inner
    : undefined;
}

function writeWith({ definitions, input }: With, writer: Writer): Block {
  const ctes = definitions.map(({ cte, scan }) => {
    const recursion = recursionOf(scan);
    if (recursion) {
      const name = writer.cteNames.take(cte.name);
      const { sql, names } = writeRounds(recursion, name, writer);
      writer.ctes.set(cte, { name, columns: names, guardFree: [] });
      return SQL`${writer.anchor(cte.syntax)}${sql}`;
    }
    const all = columnsOf(scan);
    const block = dropUnusedOrder(writer.needing(all, () => writeScan(scan, writer)));
    const columns = withoutUnreadColumns(block, all, writer);
    const names = distinctNames(columns);
    const quoted = quotedColumnNames(columns, writer);
    if (quoted.includes("*") && quoted.length > 1)
      declineWithoutSchema("the positions of the columns of *", cte.syntax);
    const sql = closeBlock(
      block,
      columns.map((column, index) => ({ column, name: names[index] })),
      writer,
    );
    const name = writer.cteNames.take(cte.name);
    writer.ctes.set(cte, {
      name,
      columns: all.map((column) => quoted[columns.indexOf(column)]),
      guardFree: all.map((column) => writer.guardFreeColumns.has(column)),
    });
    return SQL`${writer.anchor(cte.syntax)}${writer.name(name)} AS (${sql})`;
  });
  const block = writeScan(input, writer);
  return {
    ...block,
    ctes: [...ctes, ...block.ctes],
    isRecursive: block.isRecursive === true || definitions.some(({ scan }) => recursionOf(scan)),
  };
}
