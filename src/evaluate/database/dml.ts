import type { QueryContext } from "../../analyze/context.ts";
import { resolveCount } from "../../analyze/queries/ordering.ts";
import { lateralJoin, singleValueRelation } from "../../analyze/queries/relations.ts";
import type { Expression } from "../../analyze/resolved/expression.ts";
import type { Insert, Modify, RowAction, Statement } from "../../analyze/resolved/statement.ts";
import { GENERATED_VALUE } from "../../analyze/statements/create-table.ts";
import {
  resolveOnConflict,
  resolveReturning,
  type Returning,
  type SimpleDml,
} from "../../analyze/statements/dml-clauses.ts";
import { resolveStatement } from "../../analyze/statements/index.ts";
import { pluralize } from "../../base/spelling.ts";
import { displayTableName } from "../../catalog/references.ts";
import { findColumn, type Table } from "../../catalog/table.ts";
import { identifiersOf, sameName } from "../../syntax/names.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import type * as syntax from "../../syntax/tree.ts";
import { descendants } from "../../syntax/walk.ts";
import { changesOf, type RowChange, targetOf } from "../modify.ts";
import type { Row } from "../runtime.ts";
import type { QueryResult } from "../script.ts";
import { compileStorage } from "../storage.ts";
import { compileConflicts } from "./conflicts.ts";
import { compileGeneration, compileOnUpdate, isGenerated } from "./generated.ts";
import { type Database, RejectedStatement, type Step } from "./index.ts";
import { writeChecked } from "./integrity.ts";
import { checkReads } from "./reads.ts";

type Dml = SimpleDml | syntax.Truncate | syntax.Merge;

export function prepareDml(node: Dml, context: QueryContext, database: Database): Step {
  const { compiler, runtime } = database;
  const resolved = resolveStatement(node, context);
  const statement = resolved.kind === "Opaque" ? resolved.body : resolved;
  database.rejectErrors(context.session);
  if (statement?.kind !== "Insert" && statement?.kind !== "Modify") throw unsupported("this kind of DML");
  const table = targetOf(statement);
  if (table.shards) throw new RejectedStatement("analysis", "DML cannot change a wildcard table");
  const simple = node.kind === "Truncate" || node.kind === "Merge" ? undefined : node;
  if (simple?.version) throw unsupported("the versions of rows", simple.version);
  if (table.open && database.catalog.isDropped("tables", table.name))
    throw runtimeError(`The table ${displayTableName(table.name)} was dropped`);
  const returning = simple && resolveReturning(simple, table, context);
  const conflictUpdate = node.kind === "Insert" ? resolveOnConflict(node, table, context) : undefined;
  const count =
    simple?.rowsModified && resolveCount(simple.rowsModified.count, "ASSERT_ROWS_MODIFIED", context);
  const { update, condition } = conflictUpdate ?? {};
  const updates = [
    ...(statement.kind === "Modify" ? statement.clauses.map(({ action }) => action) : []),
    ...(update ? [update] : []),
  ];
  const further = [condition, ...(update?.assignments.map(({ value }) => value) ?? [])].flatMap((value) =>
    value ? singleValueRelation(value) : [],
  );
  database.check(
    [
      statement,
      ...[...further, ...(returning ? [returning.query] : [])].map((query): Statement => ({
        kind: "Query",
        syntax: node,
        query,
      })),
    ],
    context.session,
  );
  if (statement.kind === "Insert")
    for (const { values } of statement.rows) for (const value of values) database.columnValues.add(value);
  for (const action of updates)
    if (action.kind === "Update")
      for (const { value } of action.assignments) database.columnValues.add(value);

  const assigned = assignedColumns(node, table);
  checkWritable(table, statement, updates, database);
  const generate = compileGeneration(table, database);
  const onUpdate = compileOnUpdate(table, assigned, database);
  const store = compileStorage(table, runtime.settings);
  const complete = (row: Row): Row => store(generate(row));
  const completeUpdate = (row: Row, before: Row): Row => store(generate(onUpdate(row)), before);
  const resolveConflicts =
    node.kind === "Insert" && (node.mode ?? node.onConflict)
      ? compileConflicts(node, table, conflictUpdate, { generate, complete, completeUpdate }, database)
      : undefined;
  const expectedCount = count && compiler.expression(count);

  return () => {
    database.transaction.write(() => {
      const asked = changesOf(statement, compiler);
      const changes =
        resolveConflicts?.(asked.flatMap(({ after }) => (after ? [after] : []))) ??
        asked.map(({ before, after }) => ({
          before,
          after: after && (before ? completeUpdate(after, before.row) : complete(after)),
        }));
      if (expectedCount && expectedCount() !== BigInt(changes.length))
        throw runtimeError(
          `ASSERT_ROWS_MODIFIED fails: the statement changed ${pluralize(changes.length, "row")}`,
        );
      // A subquery in THEN RETURN sees the table as it was.
      const result = returning && returnedRows(returning, changes, node, database);
      writeChecked(table, changes, database);
      database.result = result ?? database.result;
      database.systemVariables.rowCount = BigInt(changes.length);
    });
    return undefined;
  };
}

/** The columns that a statement names as those to set in a row that exists. */
function assignedColumns(node: Dml, table: Table): string[] {
  if (node.kind === "Insert" && !node.onConflict)
    return node.columns?.names.map(({ name }) => name) ?? table.columns.flatMap(({ name }) => name ?? []);
  const rootOf = (target: syntax.Node): string[] =>
    target.kind === "Subscript" && target.base
      ? rootOf(target.base)
      : (identifiersOf(target) ?? []).map(({ name }) => name);
  const items = descendants(node, "SetClause").flatMap((set) => set.items);
  // The first name of a path may be the table's alias.
  return items.flatMap(
    (item) =>
      rootOf(item.kind === "Assignment" ? item.target : item.statement.target).find((name) =>
        findColumn(table, name),
      ) ?? [],
  );
}

function checkWritable(
  table: Table,
  statement: Insert | Modify,
  actions: readonly RowAction[],
  { catalog }: Database,
): void {
  const isDefault = (value: Expression | undefined): boolean =>
    value?.kind === "Opaque" && value.what === GENERATED_VALUE;
  const rows =
    statement.kind === "Insert"
      ? statement.rows
      : actions.flatMap((action) => (action.kind === "Insert" ? action : []));
  const assignments = actions.flatMap((action) => (action.kind === "Update" ? action.assignments : []));
  for (const [index, column] of table.columns.entries()) {
    const { name, isKey } = column;
    const own = assignments.filter(
      ({ target }) => target.kind === "ColumnRef" && sameName(target.column.name, name),
    );
    const values = [...rows.map((row) => row.values[index]), ...own.map(({ value }) => value)];
    if (isGenerated(column) && !values.every(isDefault))
      throw new RejectedStatement("analysis", `The generated column ${name} cannot be written`);
    if (isKey && own.length > 0 && catalog.options.dialect === "spanner")
      throw statement.kind === "Insert"
        ? unsupported("setting the primary key in ON CONFLICT")
        : new RejectedStatement("analysis", `The key column ${name} cannot be updated`);
  }
}

function returnedRows(
  { row, action, query }: Returning,
  changes: readonly RowChange[],
  node: Dml,
  database: Database,
): QueryResult {
  const { compiler, runtime, transaction } = database;
  if (query.unknownColumns) throw unsupported("a query whose columns are not known");
  // What is pending is known only now that the rows are made.
  if (transaction.hasPendingTimestamp(row.table))
    checkReads(
      [{ kind: "Query", syntax: node, query: { ...query, scan: lateralJoin(row, query.scan, row.syntax) } }],
      database,
    );
  const frame = compiler.frame([action, ...row.columns]);
  const rows = changes.flatMap(({ before, after }) => {
    frame.restore([after ? (before ? "UPDATE" : "INSERT") : "DELETE", ...(after ?? before?.row ?? [])]);
    return database.query(query).rows;
  });
  const columns = query.outputs.map(({ name, column }) => ({ name, type: column.type }));
  return { columns, rows: runtime.choices.arrange(rows, (values) => values), isOrdered: false };
}
