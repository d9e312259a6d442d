// Keys, check constraints, foreign keys and interleaving. BigQuery enforces none of them. Spanner checks them after each statement.

import { withoutIndex, withUniqueIndex } from "../../analyze/statements/constraints.ts";
import { sameFullName } from "../../catalog/catalog.ts";
import { displayTableName } from "../../catalog/references.ts";
import { findColumn, type Table, type TableRule } from "../../catalog/table.ts";
import { pathParts } from "../../syntax/names.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import type { GroupKey } from "../../types/compare.ts";
import { BOOL } from "../../types/type.ts";
import { rowKeyOf } from "../keys.ts";
import { applyChanges, type RowChange } from "../modify.ts";
import type { Row } from "../runtime.ts";
import { findTarget, storeTable } from "./definitions.ts";
import { compileOverRow } from "./generated.ts";
import type { Database } from "./index.ts";

export interface UniqueKey {
  /** `undefined` for the primary key. */
  readonly index: string | undefined;
  readonly columns: readonly string[];
  /** Gives `undefined` for a row that the index leaves out. */
  readonly keyOf: (row: Row) => GroupKey | undefined;
}

/** A foreign key, or the tie of an interleaved table to its parent. */
interface Reference {
  readonly parent: Table;
  readonly columns: readonly string[];
  readonly parentColumns: readonly string[];
  /** A NULL in a foreign key refers to nothing. In the key of an interleaved table it is a value like any other. */
  readonly skipsNulls: boolean;
  readonly cascades: boolean;
}

function enforcedRules({ rules = [] }: Table, { catalog }: Database): TableRule[] {
  if (catalog.options.dialect === "bigquery") return [];
  return rules.filter(({ node }) =>
    node.kind === "Interleave"
      ? node.enforced
      : node.kind === "CreateIndex" || node.enforcement !== "NOT ENFORCED",
  );
}

function primaryKeyColumns({ columns }: Table): string[] {
  return columns.flatMap(({ name, isKey }) => (isKey && name) || []);
}

function compileKey(table: Table, names: readonly string[], skipsNulls: boolean): UniqueKey["keyOf"] {
  const columns = names.map((name) => {
    const column = findColumn(table, name);
    if (!column)
      throw unsupported(`a key on ${name}, which is not a column of ${displayTableName(table.name)}`);
    return column;
  });
  const [positions, keyOf] = [columns.map((column) => table.columns.indexOf(column)), rowKeyOf(columns)];
  return (row) => {
    const values = positions.map((position) => row[position] ?? null);
    return skipsNulls && values.includes(null) ? undefined : keyOf(values);
  };
}

/** The keys that the engine enforces, the primary key first. */
export function uniqueKeysOf(table: Table, database: Database): UniqueKey[] {
  const rules = enforcedRules(table, database);
  const columns = primaryKeyColumns(table);
  const hasPrimaryKey =
    rules.some(({ node }) => node.kind === "PrimaryKey") ||
    (database.catalog.options.dialect !== "bigquery" &&
      table.definition?.kind === "CreateTable" &&
      table.definition.table.key !== undefined) ||
    (database.catalog.options.dialect === "spanner" && columns.length > 0);
  const indexes = rules.flatMap(({ node, name }): UniqueKey[] => {
    if (node.kind !== "CreateIndex") return [];
    const keys = node.target.keys.items.map(({ key: { value } }) => {
      if (value.kind !== "Identifier") throw unsupported("a unique index on an expression");
      return value.name;
    });
    const keyOf = compileKey(table, keys, node.nullFiltered !== undefined);
    const where = findKind(node.clauses, "Where");
    const isIndexed = where && compileOverRow(table, where.condition, BOOL, database);
    return [
      {
        index: name,
        columns: keys,
        keyOf: (row) => (!isIndexed || isIndexed(row) === true ? keyOf(row) : undefined),
      },
    ];
  });
  return hasPrimaryKey
    ? [{ index: undefined, columns, keyOf: compileKey(table, columns, false) }, ...indexes]
    : indexes;
}

function parentPathOf({ node }: TableRule): syntax.Path | undefined {
  return node.kind === "Interleave"
    ? node.parent
    : node.kind === "ForeignKey"
      ? node.references.table
      : undefined;
}

function referenceOf(rule: TableRule, { catalog }: Database): Reference[] {
  const [{ node, column }, path] = [rule, parentPathOf(rule)];
  if (!path) return [];
  const parent = catalog.schema.tables.find(pathParts(path));
  if (!parent) throw unsupported(`a reference to ${pathParts(path).join(".")}, whose columns are not known`);
  if (node.kind !== "ForeignKey") {
    const columns = primaryKeyColumns(parent);
    const cascades = node.kind === "Interleave" && node.onDelete?.action === "CASCADE";
    return [{ parent, columns, parentColumns: columns, skipsNulls: false, cascades }];
  }
  const { actions, match = "SIMPLE", columns } = node.references;
  const cascades = actions.some(({ action, event }) => action === "CASCADE" && event === "DELETE");
  if (
    match !== "SIMPLE" ||
    actions.filter(({ action }) => action === "CASCADE" || action === "SET NULL").length > Number(cascades)
  )
    throw unsupported("this kind of foreign key");
  return [
    {
      parent,
      columns: column === undefined ? (node.columns?.names.map(({ name }) => name) ?? []) : [column],
      parentColumns: columns.names.map(({ name }) => name),
      skipsNulls: true,
      cascades,
    },
  ];
}

function allTables({ catalog }: Database): Table[] {
  const { tables } = catalog.schema;
  return [...new Set(tables.names().flatMap((name) => tables.find([name]) ?? []))];
}

/** The rules by which tables refer to this one. */
function rulesTo(parent: Table, database: Database): { readonly child: Table; readonly rule: TableRule }[] {
  if (database.catalog.options.dialect === "bigquery") return [];
  return allTables(database).flatMap((child) =>
    enforcedRules(child, database).flatMap((rule) => {
      const path = parentPathOf(rule);
      const target = path && database.catalog.schema.tables.find(pathParts(path));
      return target && sameFullName(target.name, parent.name) ? { child, rule } : [];
    }),
  );
}

/** Gives a function that tells whether a row of `child` refers to one of the parent's rows, or `undefined` if it refers to none. */
function compileLookup(
  child: Table,
  reference: Reference,
  parentRows: readonly Row[],
): (row: Row) => boolean | undefined {
  const { parent, columns, parentColumns, skipsNulls } = reference;
  const keys = new Set(parentRows.map(compileKey(parent, parentColumns, skipsNulls)));
  const keyOf = compileKey(child, columns, skipsNulls);
  return (row) => {
    const key = keyOf(row);
    return key === undefined ? undefined : keys.has(key);
  };
}

/** Checks rows that have been written against the table's rules. `all` has them and the table's other rows. */
export function checkRows(table: Table, written: readonly Row[], database: Database, all = written): void {
  if (written.length === 0) return;
  const label = displayTableName(table.name);
  for (const { index, keyOf } of uniqueKeysOf(table, database)) {
    const keys = new Set(written.map(keyOf).filter((key) => key !== undefined));
    const holders = all.filter((row) => {
      const key = keyOf(row);
      return key !== undefined && keys.has(key);
    });
    if (holders.length > keys.size)
      throw runtimeError(
        `Two rows of ${label} have the same ${index ? `key in the unique index ${index}` : "primary key"}`,
      );
  }
  for (const rule of enforcedRules(table, database)) {
    const check =
      rule.node.kind === "Check" ? compileOverRow(table, rule.node.condition, BOOL, database) : undefined;
    if (check && written.some((row) => check(row) === false))
      throw runtimeError(
        `A row of ${label} violates ${rule.name ? `the check constraint ${rule.name}` : "a check constraint"}`,
      );
    for (const reference of referenceOf(rule, database)) {
      const { parent } = reference;
      const hasParent = compileLookup(
        table,
        reference,
        sameFullName(parent.name, table.name) ? all : database.runtime.rowsOf(parent),
      );
      if (written.some((row) => hasParent(row) === false))
        throw runtimeError(`A row of ${label} refers to no row of ${displayTableName(parent.name)}`);
    }
  }
}

/** Makes the changes, with the deletes that cascade from them, and checks the result. */
export function writeChecked(table: Table, changes: readonly RowChange[], database: Database): void {
  const { runtime } = database;
  const checks: (() => void)[] = [];
  // A worklist, since a table that refers to itself may cascade through any number of rows.
  const pending = [{ table, changes }];
  applyChanges(table, changes, runtime);
  for (const { table: parent, changes: made } of pending) {
    const old = made.flatMap(({ before }) => (before ? [before.row] : []));
    const deleted = made.flatMap(({ before, after }) => (before && !after ? [before.row] : []));
    for (const { child, rule } of old.length > 0 ? rulesTo(parent, database) : []) {
      for (const reference of referenceOf(rule, database)) {
        const isOrphan = compileLookup(child, reference, reference.cascades ? deleted : []);
        const cascaded = runtime
          .rowsOf(child)
          .flatMap((row, index) => (isOrphan(row) ? { before: { row, index }, after: undefined } : []));
        runtime.countSteps(runtime.rowsOf(child).length);
        if (cascaded.length > 0) {
          applyChanges(child, cascaded, runtime);
          pending.push({ table: child, changes: cascaded });
        }
        checks.push(() => {
          const [had, has] = [
            compileLookup(child, reference, old),
            compileLookup(child, reference, runtime.rowsOf(parent)),
          ];
          if (runtime.rowsOf(child).some((row) => had(row) && !has(row)))
            throw runtimeError(
              `A row of ${displayTableName(child.name)} still refers to a row of ${displayTableName(parent.name)}`,
            );
        });
      }
    }
  }
  checkRows(
    table,
    changes.flatMap(({ after }) => (after ? [after] : [])),
    database,
    runtime.rowsOf(table),
  );
  for (const check of checks) check();
}

/** Whether an enforced rule of another table names this one. */
export function isReferenced(table: Table, database: Database): boolean {
  return rulesTo(table, database).some(({ child }) => !sameFullName(child.name, table.name));
}

export function createIndex(node: syntax.CreateIndex, database: Database): void {
  const table = findTarget(node.target.table, false, database);
  if (!node.unique || !table) return;
  const name = pathParts(node.name);
  const isOwn = database.catalog.ownTable(table.name) !== undefined;
  if (isOwn && withoutIndex(table, name) !== table) {
    if (node.ifNotExists) return;
    throw runtimeError(`The index ${name.join(".")} already exists`);
  }
  const indexed = withUniqueIndex(table, node);
  checkRows(indexed, database.runtime.rowsOf(table), database);
  storeTable(indexed, database);
}

export function dropIndex(name: readonly string[], database: Database): void {
  for (const table of allTables(database)) {
    const changed = withoutIndex(table, name);
    if (changed !== table) storeTable(changed, database);
  }
}
