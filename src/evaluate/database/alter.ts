// ALTER and RENAME. The analyzer gives the table's new definition, and its rows are brought into that shape here.

import type { QueryContext } from "../../analyze/context.ts";
import { isView } from "../../analyze/resolved/scan.ts";
import { Session } from "../../analyze/session.ts";
import { applyAlterAction } from "../../analyze/statements/alter.ts";
import { defaultOf } from "../../analyze/statements/create-table.ts";
import { sameFullName } from "../../catalog/catalog.ts";
import { displayTableName } from "../../catalog/references.ts";
import { findColumn, type Table, type TableColumn } from "../../catalog/table.ts";
import type { Dialect } from "../../functions/engines.ts";
import { findOption, pathParts, sameName } from "../../syntax/names.ts";
import { newDefaultOf } from "../../syntax/settings.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import type * as syntax from "../../syntax/tree.ts";
import { descendants, findKind } from "../../syntax/walk.ts";
import { createConverter } from "../../types/casts/index.ts";
import { identical, type Type, typeName } from "../../types/type.ts";
import type { Row } from "../runtime.ts";
import { compileStorage } from "../storage.ts";
import { checkRoundingMode, findTarget, removeTable, storeTable } from "./definitions.ts";
import { compileGeneration, compileOverRow } from "./generated.ts";
import type { Database } from "./index.ts";
import { checkRows, isReferenced } from "./integrity.ts";

interface FilledTable {
  readonly table: Table;
  readonly rows: readonly Row[];
}

/** The options of these change nothing that a query gives. */
const INERT_OBJECTS =
  /^(?:SCHEMA|(?:MATERIALIZED )?VIEW|(?:SEARCH |VECTOR )?INDEX|CHANGE STREAM|LOCALITY GROUP|MODEL)$/;

export function alter(node: syntax.Alter, context: QueryContext, database: Database): void {
  const { object, name, actions } = node;
  checkRoundingMode(node);
  const isInert =
    INERT_OBJECTS.test(object) && (/INDEX|STREAM/.test(object) || actions.every(setsOnlyOptions));
  if (descendants(node, "Option").some((option) => /privacy/i.test(option.name.name)))
    throw unsupported("changing a privacy policy");
  if (isInert) return;
  if (object !== "TABLE" || name?.kind !== "Path") throw unsupported(`this kind of ALTER ${object}`);
  const original = findTarget(name, node.ifExists !== undefined, database);
  if (!original || actions.every(setsOnlyOptions)) return;
  if (isView(original))
    throw runtimeError(`ALTER TABLE cannot change the view ${displayTableName(original.name)}`);
  let current: FilledTable = { table: original, rows: database.runtime.rowsOf(original) };
  for (const action of actions) current = applyAction(current, action, context.session, database);
  checkRows(current.table, current.rows, database);
  replaceTable(original, current, database);
}

function setsOnlyOptions(action: syntax.Alter["actions"][number]): boolean {
  if (action.kind !== "AlterColumn") return action.kind === "SetOptions";
  return action.change.kind === "SetOptions" && !findOption(action.change.options, "allow_commit_timestamp");
}

function replaceTable(original: Table, { table, rows }: FilledTable, database: Database): void {
  if (!sameFullName(original.name, table.name)) {
    if (database.catalog.ownTable(table.name) && !sameFullName(original.synonym ?? [], table.name))
      throw runtimeError(`The table ${table.name.join(".")} already exists`);
    if (isReferenced(original, database)) throw unsupported("renaming a table to which another refers");
  }
  removeTable(original, database);
  database.runtime.write(table, rows);
  storeTable(table, database);
}

export function rename(node: syntax.Rename, database: Database): void {
  if (!sameName(node.object.name, "TABLE")) throw unsupported(`RENAME ${node.object.name.toUpperCase()}`);
  for (const { from, to } of node.moves) {
    const table = findTarget(from, false, database);
    if (!table || isView(table)) throw unsupported("renaming a view");
    const name = database.catalog.fullName(pathParts(to));
    replaceTable(table, { table: { ...table, name }, rows: database.runtime.rowsOf(table) }, database);
  }
}

function applyAction(
  current: FilledTable,
  action: syntax.Alter["actions"][number],
  session: Session,
  database: Database,
): FilledTable {
  const { table: before, rows } = current;
  const named =
    action.kind === "AddColumn" ? action.column.name : "ifExists" in action ? action.name : undefined;
  const column = named && findColumn(before, named.name);
  const index = column ? before.columns.indexOf(column) : -1;
  const label = displayTableName(before.name);
  if (action.kind === "AddColumn" && column) {
    if (action.ifNotExists) return current;
    throw runtimeError(`${label} already has a column ${column.name}`);
  }
  if ("ifExists" in action && !column) {
    if (action.ifExists) return current;
    throw runtimeError(`${label} has no column ${action.name.name}`);
  }
  const table = applyAlterAction(before, action, session);
  database.rejectErrors(session);
  switch (action.kind) {
    case "AddColumn":
      return { table, rows: withNewColumn(table, rows, action, database) };
    case "DropColumn":
      if (table.columns.every(({ pseudo }) => pseudo))
        throw runtimeError(`The last column of ${label} cannot be dropped`);
      checkUnused(before, action.name.name);
      return { table, rows: rows.map((row) => row.toSpliced(index, 1)) };
    case "RenameColumn":
      if (![column, undefined].includes(findColumn(before, action.newName.name)))
        throw runtimeError(`${label} already has a column ${action.newName.name}`);
      checkUnused(before, action.name.name);
      return { table, rows };
    case "AlterColumn":
      return { table, rows: withAlteredColumn(current, table, index, action.change, database) };
    case "RenameTo":
    case "SetOptions":
      return { table, rows };
    default:
      if (
        action.kind === "RowFilter" ||
        !KNOWN_SETTINGS.test(action.words) ||
        findKind(action.values, "DefaultCollate")
      )
        throw unsupported("this kind of ALTER TABLE", action);
      if (descendants(action, "PrimaryKey").some(({ enforcement }) => enforcement !== "NOT ENFORCED"))
        throw unsupported("adding a primary key", action);
      if (
        action.words.startsWith("DROP") &&
        database.catalog.options.dialect !== "bigquery" &&
        /CONSTRAINT|KEY/.test(action.words) &&
        table.rules?.length === before.rules?.length
      )
        throw unsupported("dropping a constraint that is not known by this name", action);
      return { table, rows };
  }
}

const KNOWN_SETTINGS =
  /^(?:SET|ADD|(?:ADD|DROP) (?:CONSTRAINT|SYNONYM)|DROP PRIMARY KEY|\w+ ROW DELETION POLICY)$/;

/** The engines refuse to drop or rename a column that the table's definition uses, each by rules of its own. */
function checkUnused(table: Table, name: string): void {
  const { columns, rules = [], partitionColumn, definition } = table;
  const clustering = definition?.kind === "CreateTable" ? definition.table.clusterBy : undefined;
  const nodes = [clustering, ...rules.map(({ node }) => node), ...columns.map(({ value }) => value)];
  const isUsed =
    findColumn(table, name)?.isKey === true ||
    sameName(partitionColumn, name) ||
    rules.some(({ column }) => sameName(column, name)) ||
    nodes.some((node) => node && descendants(node, "Identifier").some((own) => sameName(own.name, name)));
  if (isUsed)
    throw unsupported(`changing the column ${name}, which a key, a constraint or another column uses`);
}

function withNewColumn(
  table: Table,
  rows: readonly Row[],
  action: syntax.AddColumn,
  database: Database,
): Row[] {
  const column = table.columns.at(-1);
  const { dialect } = database.catalog.options;
  if (!column || action.position || action.fill) throw unsupported("this kind of ADD COLUMN", action);
  if (dialect === "bigquery" && (column.required || column.isFilled))
    throw runtimeError(
      `A column that is added cannot ${column.required ? "be NOT NULL" : "have a default yet"}`,
    );
  if (dialect === "spanner" && column.required && !column.isFilled)
    throw runtimeError("A column that is added cannot be NOT NULL without a default");
  const value = database.compiler.expression(defaultOf(column, action));
  const [generate, store] = [
    compileGeneration(table, database),
    compileStorage(table, database.runtime.settings),
  ];
  return rows.map((row) => store(generate([...row, value()])));
}

function withAlteredColumn(
  { table: before, rows }: FilledTable,
  table: Table,
  index: number,
  change: syntax.ColumnChange,
  database: Database,
): readonly Row[] {
  const [old, column] = [before.columns[index], table.columns[index]];
  if (!old || !column || (change.kind === "Setting" && !/DEFAULT|NOT NULL/.test(change.words)))
    throw unsupported("this kind of ALTER COLUMN", change);
  if (change.kind !== "SetType") {
    const value = change.kind === "Setting" ? newDefaultOf(change) : undefined;
    if (value) compileOverRow(table, value, column.type, database);
    return rows;
  }
  const { settings } = database.runtime;
  if (!canRetype(old, column, settings.dialect))
    throw unsupported(
      `changing a column from ${typeName(old.declared ?? old.type)} to ${typeName(column.declared ?? column.type)}`,
      change,
    );
  const convert = createConverter(old.type, column.type, settings);
  const [generate, store] = [compileGeneration(table, database), compileStorage(table, settings)];
  return rows.map((row) => store(generate(row.with(index, convert(row[index] ?? null)))));
}

const WIDENING_ORDER = ["INT64", "NUMERIC", "BIGNUMERIC", "FLOAT64"];

/** The changes that the engine is known to make. */
function canRetype(old: TableColumn, column: TableColumn, dialect: Dialect | undefined): boolean {
  const kinds = [old.type.kind, column.type.kind];
  if (dialect === "spanner")
    return identical(old.type, column.type) || kinds.every((kind) => kind === "STRING" || kind === "BYTES");
  const [from = -1, to = -1] = kinds.map((kind) => WIDENING_ORDER.indexOf(kind));
  if (column.declared)
    return (
      old.declared !== undefined &&
      identical(old.type, column.type) &&
      holdsAll(old.declared, column.declared)
    );
  return identical(old.type, column.type) || (from >= 0 && from < to);
}

/** Whether a parameterized type has room for every value of another. */
function holdsAll(narrow: Type, wide: Type): boolean {
  if (!("parameters" in narrow) || !("parameters" in wide)) return false;
  const [[size = 0, scale = 0], [newSize = 0, newScale = 0]] = [
    narrow.parameters ?? [],
    wide.parameters ?? [],
  ];
  return newScale >= scale && newSize - newScale >= size - scale;
}
