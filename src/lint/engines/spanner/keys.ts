import { sameName } from "../../../syntax/names.ts";
import { findKind } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import {
  checkColumnsExist,
  columnDefinitionsIn,
  describeType,
  isScalar,
  onSteps,
  onTables,
  repeatedNames,
  sameType,
} from "./changes.ts";
import { PORTS, repeated } from "./examples.ts";
import { DDL, QUOTAS } from "./pages.ts";
import type { Database } from "./schema/database.ts";
import {
  type Column,
  type DeclaredType,
  findColumn,
  type KeyPart,
  type Name,
  type Table,
} from "./schema/objects.ts";
import { nameOf } from "./schema/reads.ts";
import { declaredKeys } from "./schema/tables.ts";

export const MAX_KEY_COLUMNS = 16;
const MAX_DEPTH = 7;
const NOT_KEY_TYPES = ["FLOAT32", "JSON", "STRUCT", "TOKENLIST"];

export function isKeyType({ base, isArray }: DeclaredType): boolean {
  return !isArray && !NOT_KEY_TYPES.includes(base);
}

/** How a column of an interleaved table or index differs from its parent's, in all but name and nullability. */
export function keyMismatch(
  part: KeyPart,
  column: Column,
  parentPart: KeyPart,
  parentColumn: Column,
): string | undefined {
  const [type, parentType] = [describeType(column.type), describeType(parentColumn.type)];
  const differs = sameType(column.type, parentColumn.type)
    ? column.type.length && parentColumn.type.length && type !== parentType
    : true;
  if (differs) return `be ${parentType}`;
  return part.isDescending === parentPart.isDescending
    ? undefined
    : `be ${parentPart.isDescending ? "DESC" : "ASC"}`;
}

/** The table and those in which it is interleaved, the nearest first. */
export function lineageOf(table: Table | undefined, database: Database): Table[] {
  const tables: Table[] = [];
  for (
    let next = table;
    next && !tables.includes(next);
    next = next.parent && database.find("TABLE", next.parent.table.name)
  )
    tables.push(next);
  return tables;
}

function checkKeyPrefix(table: Table, at: Name, parent: Table, { report }: RuleContext): void {
  if (table.key.some(({ name }) => !findColumn(table, name))) return;
  for (const [position, parentPart] of parent.key.entries()) {
    const [part, parentColumn] = [table.key[position], findColumn(parent, parentPart.name)];
    const column = part && findColumn(table, part.name);
    if (!parentColumn) return;
    if (!part || column?.name !== parentColumn.name) {
      const names = parent.key.map(({ name }) => name).join(", ");
      return report(
        part ?? at,
        `The key of ${table.name} must start with that of its parent ${parent.name}: (${names})`,
      );
    }
    const nullability =
      column.isNotNull === parentColumn.isNotNull
        ? undefined
        : `be ${parentColumn.isNotNull ? "NOT NULL" : "nullable"}`;
    const mismatch = keyMismatch(part, column, parentPart, parentColumn) ?? nullability;
    if (mismatch)
      return report(part, `The key column ${part.name} must ${mismatch}, as in the parent ${parent.name}`);
  }
}

export const KEY_CHECKS: readonly EngineCheck[] = [
  {
    name: "one-primary-key",
    rule: "A table declares its primary key once. If it declares none, it has no column named `rowid`.",
    page: `${DDL}#create_table`,
    bad: "CREATE TABLE Boats (Id INT64 PRIMARY KEY) PRIMARY KEY (Id)",
    good: "CREATE TABLE Boats (Id INT64 PRIMARY KEY)",
    file: onTables(({ node }, { report }) => {
      if (node.kind !== "CreateTable") return;
      const [first, second] = declaredKeys(node.table);
      if (second) report(second.node, "The table already has a primary key");
      const rowId = columnDefinitionsIn(node).find(({ name }) => sameName(name.name, "rowid"));
      if (!first && rowId)
        report(
          rowId.name,
          "A table without a primary key gets a column named rowid, and cannot declare another",
        );
    }),
  },
  {
    name: "key-columns",
    rule: "A primary key names at most 16 of the table's columns, each once.",
    page: "schema-and-data-model#primary_keys",
    bad: "CREATE TABLE Boats (Id INT64) PRIMARY KEY (BoatId)",
    good: "CREATE TABLE Boats (BoatId INT64) PRIMARY KEY (BoatId)",
    file: onTables(({ node, table }, context) => {
      if (node.kind !== "CreateTable" || declaredKeys(node.table).length === 0) return;
      checkColumnsExist(table.key, table, "exact", context);
      for (const part of repeatedNames(table.key))
        context.report(part, `The key already has the column ${part.name}`);
      const excess = table.key[MAX_KEY_COLUMNS];
      if (excess) context.report(excess, `The key has too many columns: the limit is ${MAX_KEY_COLUMNS}`);
    }),
  },
  {
    name: "key-type",
    rule: "A key column is not of the types FLOAT32, ARRAY, JSON, STRUCT or TOKENLIST.",
    page: "reference/standard-sql/data-types#valid_key_column_types",
    bad: "CREATE TABLE Boats (Papers JSON) PRIMARY KEY (Papers)",
    good: "CREATE TABLE Boats (Papers STRING(MAX)) PRIMARY KEY (Papers)",
    file: onTables(({ table, oldTable }, { report }) => {
      for (const part of oldTable ? [] : table.key) {
        const type = findColumn(table, part.name)?.type;
        if (type && !isKeyType(type))
          report(part, `A column of type ${describeType(type)} cannot be part of a key`);
      }
    }),
  },
  {
    name: "interleave-key",
    rule: "The key of an interleaved table starts with its parent's: the same names, types, lengths, directions and nullability.",
    page: "schema-and-data-model#parent-child",
    bad: `${PORTS} CREATE TABLE Boats (Id INT64, PortId INT64) PRIMARY KEY (Id, PortId), INTERLEAVE IN PARENT Ports`,
    good: `${PORTS} CREATE TABLE Boats (Id INT64, PortId INT64) PRIMARY KEY (PortId, Id), INTERLEAVE IN PARENT Ports`,
    file: onTables(({ table, oldTable, before }, context) => {
      const name = oldTable ? undefined : table.parent?.table;
      const parent = name && before.find("TABLE", name.name);
      if (parent) checkKeyPrefix(table, name, parent, context);
    }),
  },
  {
    name: "interleave-depth",
    rule: "Tables are interleaved at most seven deep.",
    page: `${QUOTAS}#tables`,
    bad: `CREATE TABLE T0 (K INT64) PRIMARY KEY (K); ${repeated(7, (n) => `CREATE TABLE T${n} (K INT64) PRIMARY KEY (K), INTERLEAVE IN T${n - 1}`, "; ")}`,
    good: "CREATE TABLE T0 (K INT64) PRIMARY KEY (K); CREATE TABLE T1 (K INT64) PRIMARY KEY (K), INTERLEAVE IN T0",
    file: onSteps(({ object, old, before }, { report }) => {
      const parent = old
        ? undefined
        : object?.kind === "TABLE"
          ? object.parent?.table
          : object?.kind === "INDEX"
            ? object.parent
            : undefined;
      if (parent && lineageOf(before.find("TABLE", parent.name), before).length === MAX_DEPTH)
        report(parent, `The table is interleaved too deeply: the limit is ${MAX_DEPTH} levels`);
    }),
  },
  {
    name: "interleave-on-delete",
    rule: "ON DELETE is CASCADE or NO ACTION, and only for a table that is INTERLEAVE IN PARENT.",
    page: `${DDL}#create_table`,
    bad: "CREATE TABLE Boats (Id INT64) PRIMARY KEY (Id), INTERLEAVE IN Ports ON DELETE CASCADE",
    good: "CREATE TABLE Boats (Id INT64) PRIMARY KEY (Id), INTERLEAVE IN PARENT Ports ON DELETE CASCADE",
    syntax: {
      Interleave({ enforced, onDelete }, { report }) {
        if (onDelete && !enforced) report(onDelete, "ON DELETE needs INTERLEAVE IN PARENT");
      },
      KeyAction(node, { report }) {
        if (node.event === "UPDATE") report(node, "Spanner has no ON UPDATE action");
        else if (node.action !== "CASCADE" && node.action !== "NO ACTION")
          report(node, `Spanner has no ON DELETE ${node.action}: only CASCADE and NO ACTION`);
      },
    },
    file: onTables(({ node, oldTable }, { report }) => {
      if (node.kind !== "Setting" || !findKind(node.values, "KeyAction") || !oldTable) return;
      if (oldTable.parent ? !oldTable.parent.isEnforced : !oldTable.isOpen)
        report(node, `ON DELETE needs INTERLEAVE IN PARENT, which ${oldTable.name} does not have`);
    }),
  },
  {
    name: "set-interleave",
    rule: "SET INTERLEAVE keeps the table's parent, and does not go from INTERLEAVE IN straight to ON DELETE CASCADE.",
    page: `${DDL}#alter_table`,
    bad: `${PORTS} ALTER TABLE Ports SET INTERLEAVE IN Seas`,
    good: "CREATE TABLE Boats (Id INT64) PRIMARY KEY (Id), INTERLEAVE IN Ports; ALTER TABLE Boats SET INTERLEAVE IN PARENT Ports",
    file: onTables(({ node, oldTable }, { report }) => {
      const clause = node.kind === "Setting" ? findKind(node.values, "Interleave") : undefined;
      if (!clause || !oldTable) return;
      const { name, parent, isOpen } = oldTable;
      if (!parent) {
        if (!isOpen) report(clause, `${name} was not created as an interleaved table, and cannot become one`);
      } else if (!sameName(parent.table.name, nameOf(clause.parent).name))
        report(
          clause.parent,
          `${name} is interleaved in ${parent.table.name}, and cannot get another parent`,
        );
      else if (!parent.isEnforced && clause.enforced && clause.onDelete?.action === "CASCADE")
        report(clause.onDelete, "First SET INTERLEAVE IN PARENT without CASCADE, then SET ON DELETE CASCADE");
    }),
  },
  {
    name: "placement-key",
    rule: "A table has one placement key, a STRING that is NOT NULL, from its creation to its end.",
    page: "create-manage-data-placements",
    isWarning: true,
    bad: "ALTER TABLE Boats ADD COLUMN Sea STRING(MAX) NOT NULL DEFAULT ('north') PLACEMENT KEY",
    good: "CREATE TABLE Boats (Id INT64, Sea STRING(MAX) NOT NULL PLACEMENT KEY) PRIMARY KEY (Id)",
    file: onTables(({ node, table, oldTable }, { report }) => {
      const keysOf = ({ columns }: Table): Column[] =>
        [...columns.values()].filter(({ isPlacementKey }) => isPlacementKey);
      const keys = keysOf(table);
      if (oldTable) {
        if (keys.length !== keysOf(oldTable).length)
          report(node, "A table cannot gain or lose a placement key");
        return;
      }
      for (const { name } of columnDefinitionsIn(node)) {
        const key = keys.find((column) => column.name === name.name);
        if (key && key !== keys[0]) report(name, "The table already has a placement key");
        else if (key && !(isScalar(key.type, "STRING") && key.isNotNull))
          report(name, "A placement key must be a STRING that is NOT NULL");
      }
    }),
  },
];
