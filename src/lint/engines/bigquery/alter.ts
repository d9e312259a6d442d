import { splitName } from "../../../catalog/catalog.ts";
import { findColumn } from "../../../catalog/table.ts";
import { pathParts, sameName } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { findKind } from "../../../syntax/walk.ts";
import { compatible, componentsOf, shortTypeName, type Type, UNKNOWN } from "../../../types/type.ts";
import type { ByKind, RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { expectColumn } from "./columns.ts";
import { hasColumn, primaryKeyOf } from "./declared-keys.ts";
import { DDL } from "./pages.ts";
import { certainColumn, certainTable, stateAt } from "./replay.ts";
import { describeObject, type TableState } from "./table-state.ts";

type Action = syntax.Alter["actions"][number];

const WIDER_TYPES: Readonly<Partial<Record<Type["kind"], readonly Type["kind"][]>>> = {
  INT64: ["NUMERIC", "BIGNUMERIC", "FLOAT64"],
  NUMERIC: ["BIGNUMERIC", "FLOAT64"],
};

function visitActions(visit: Visit<Action>): ByKind<syntax.Node> {
  return {
    Alter({ object, actions }, context) {
      if (object === "TABLE" || object === "VIEW") for (const action of actions) visit(action, context);
    },
  };
}

function widens(from: Type, to: Type): boolean {
  if (from.kind === "UNKNOWN" || to.kind === "UNKNOWN") return true;
  if (from.kind !== to.kind && !WIDER_TYPES[from.kind]?.includes(to.kind)) return false;
  const [before, after] = [from, to].map((type) => ("parameters" in type ? type.parameters : undefined));
  if (after)
    return before ? before.every((limit, index) => limit <= (after[index] ?? 0)) : from.kind !== to.kind;
  const [old, parts] = [componentsOf(from), componentsOf(to)];
  return old.length === parts.length && old.every((part, index) => widens(part, parts[index] ?? UNKNOWN));
}

/** A type with its parameters. */
function describeType(type: Type): string {
  return (
    shortTypeName(type) + ("parameters" in type && type.parameters ? `(${type.parameters.join(", ")})` : "")
  );
}

/** What ties the column to its table, if anything does. */
function roleOf(name: string, state: TableState): string | undefined {
  if (state.partitionColumns.some((own) => sameName(own, name))) return "the table is partitioned by it";
  if (state.clusterColumns.some((own) => sameName(own, name))) return "the table is clustered by it";
  if (state.keys.some((key) => hasColumn(key, name))) return "it is part of a key";
  if (sameName(state.embedding?.source, name)) return `${state.embedding?.column} is generated from it`;
  return state.policies.length > 0 ? "the table has a row access policy" : undefined;
}

function checkObject(
  { object, name, ifExists }: syntax.Alter | syntax.Drop,
  expected: (actual: string) => boolean,
  context: RuleContext,
): void {
  const actual = stateAt(name, context)?.object;
  if (!actual || name?.kind !== "Path") return;
  const written = pathParts(name).join(".");
  if (actual === "DROPPED") return ifExists ? undefined : context.report(name, `${written} has been dropped`);
  if (actual !== object && !expected(actual))
    context.report(name, `${written} is ${describeObject(actual)}, not ${describeObject(object)}`);
}

export const ALTER_CHECKS: readonly EngineCheck[] = [
  {
    name: "alter-object",
    rule: "ALTER and DROP name an object that exists and is of their kind.",
    page: `${DDL}#drop_external_table_statement`,
    bad: "CREATE VIEW d.v AS SELECT 1 AS a; DROP TABLE d.v",
    good: "CREATE VIEW d.v AS SELECT 1 AS a; DROP VIEW d.v",
    syntax: {
      Drop: (node, context) =>
        checkObject(node, (actual) => node.object === "TABLE" && actual.endsWith("TABLE"), context),
      Alter(node, context) {
        const isGeneral = node.actions.every(({ kind }) => kind === "SetOptions" || kind === "RenameTo");
        checkObject(
          node,
          (actual) => node.object === "TABLE" && (isGeneral || actual.endsWith("TABLE")),
          context,
        );
      },
    },
  },
  {
    name: "alter-external-table",
    rule: "An external table cannot be renamed, nor can its columns be altered.",
    page: `${DDL}#alter_table_add_column_statement`,
    bad: "CREATE EXTERNAL TABLE d.t OPTIONS (format = 'CSV', uris = ['gs://b/*']); ALTER TABLE d.t ADD COLUMN a INT64",
    good: "CREATE OR REPLACE EXTERNAL TABLE d.t (a INT64) OPTIONS (format = 'CSV', uris = ['gs://b/*'])",
    syntax: visitActions((action, context) => {
      if (/Column$|^RenameTo$/.test(action.kind) && stateAt(action, context)?.object === "EXTERNAL TABLE")
        context.report(action, "BigQuery cannot do this to an external table");
    }),
  },
  {
    name: "alter-column-exists",
    rule: "Without IF EXISTS or IF NOT EXISTS, an action names a column that exists, and a new name is free.",
    page: `${DDL}#alter_table_drop_column_statement`,
    bad: "CREATE TABLE d.t (a INT64); ALTER TABLE d.t ADD COLUMN a INT64",
    good: "CREATE TABLE d.t (a INT64); ALTER TABLE d.t ADD COLUMN IF NOT EXISTS a INT64",
    syntax: visitActions((action, context) => {
      const table = certainTable(action, context);
      const expectFree = (node: syntax.Identifier): void => {
        if (table && findColumn(table, node.name))
          context.report(node, `The table already has a column ${node.name}`);
      };
      if (action.kind === "AddColumn" && !action.ifNotExists) expectFree(action.column.name);
      if (!table || !("ifExists" in action) || (action.ifExists && !findColumn(table, action.name.name)))
        return;
      if (
        expectColumn(table, action.name, context) &&
        action.kind === "RenameColumn" &&
        !sameName(action.name.name, action.newName.name)
      )
        expectFree(action.newName);
    }),
  },
  {
    name: "alter-add-column",
    rule: "A column that is added to a table cannot be NOT NULL or have a default.",
    page: "default-values#limitations",
    bad: "ALTER TABLE d.t ADD COLUMN n INT64 DEFAULT 0",
    good: "ALTER TABLE d.t ADD COLUMN n INT64; ALTER TABLE d.t ALTER COLUMN n SET DEFAULT 0",
    syntax: visitActions((action, { report }) => {
      if (action.kind !== "AddColumn") return;
      const { type, attributes, value } = action.column;
      const notNull = findKind(attributes, "NotNull");
      if (notNull && type?.kind !== "ArrayType")
        report(notNull, "BigQuery cannot add a NOT NULL column to a table");
      else if (value?.kind === "ColumnDefault")
        report(value, "BigQuery cannot add a column with a default: add it first, and then use SET DEFAULT");
    }),
  },
  {
    name: "alter-column-in-use",
    rule: "A column cannot be dropped or renamed if it partitions or clusters its table, is part of a key or the source of an embedding, or the table has a row access policy.",
    page: `${DDL}#alter_table_drop_column_statement`,
    bad: "CREATE TABLE d.t (a INT64, b INT64) CLUSTER BY a; ALTER TABLE d.t DROP COLUMN a",
    good: "CREATE TABLE d.t (a INT64, b INT64) CLUSTER BY a; ALTER TABLE d.t DROP COLUMN b",
    syntax: visitActions((action, context) => {
      if (action.kind !== "DropColumn" && action.kind !== "RenameColumn") return;
      const state = stateAt(action, context);
      const table = context.resolutions.targets.get(action);
      const role = state && table && findColumn(table, action.name.name) && roleOf(action.name.name, state);
      if (role)
        context.report(
          action.name,
          `${action.name.name} cannot be ${action.kind === "DropColumn" ? "dropped" : "renamed"}: ${role}`,
        );
    }),
  },
  {
    name: "alter-column-type",
    rule: "SET DATA TYPE only widens: INT64 to NUMERIC, BIGNUMERIC or FLOAT64, NUMERIC to BIGNUMERIC or FLOAT64, or a type's parameters. A key's columns keep their types.",
    page: `${DDL}#alter_column_set_data_type_statement`,
    bad: "CREATE TABLE d.t (n NUMERIC); ALTER TABLE d.t ALTER COLUMN n SET DATA TYPE INT64",
    good: "CREATE TABLE d.t (n INT64); ALTER TABLE d.t ALTER COLUMN n SET DATA TYPE NUMERIC",
    syntax: visitActions((action, context) => {
      if (action.kind !== "AlterColumn" || action.change.kind !== "SetType") return;
      const { name, change } = action;
      const column = certainColumn(action, context);
      const type = context.resolutions.types.get(change.type);
      if (!column || !type) return;
      const before = column.declared ?? column.type;
      if (!widens(before, type))
        context.report(
          change.type,
          `BigQuery cannot change a column from ${describeType(before)} to ${describeType(type)}`,
        );
      else if (
        !compatible(before, type) &&
        stateAt(action, context)?.keys.some((key) => hasColumn(key, name.name))
      )
        context.report(name, `The type of ${name.name} cannot change: it is part of a key`);
    }),
  },
  {
    name: "alter-column-setting",
    rule: "DROP NOT NULL and DROP DEFAULT need a column that has one, and SET DEFAULT a column outside the primary key.",
    page: `${DDL}#alter_column_drop_not_null_statement`,
    bad: "CREATE TABLE d.t (a INT64); ALTER TABLE d.t ALTER COLUMN a DROP NOT NULL",
    good: "CREATE TABLE d.t (a INT64 NOT NULL); ALTER TABLE d.t ALTER COLUMN a DROP NOT NULL",
    syntax: visitActions((action, context) => {
      if (action.kind !== "AlterColumn" || action.change.kind !== "Setting") return;
      const { name, change } = action;
      const column = certainColumn(action, context);
      const key = primaryKeyOf(stateAt(action, context)?.keys ?? []);
      if (!column) return;
      if (change.words === "DROP NOT NULL" && !column.required)
        context.report(change, `${name.name} has no NOT NULL to drop`);
      else if (change.words === "DROP DEFAULT" && !column.isFilled)
        context.report(change, `${name.name} has no default to drop`);
      else if (change.words === "SET DEFAULT" && key && hasColumn(key, name.name))
        context.report(change, `${name.name} cannot get a default: it is part of the primary key`);
    }),
  },
  {
    name: "alter-drop-key",
    rule: "Without IF EXISTS, DROP PRIMARY KEY and DROP CONSTRAINT need a key to drop.",
    page: `${DDL}#alter_table_drop_primary_key_statement`,
    bad: "CREATE TABLE d.t (a INT64); ALTER TABLE d.t DROP PRIMARY KEY",
    good: "CREATE TABLE d.t (a INT64); ALTER TABLE d.t DROP PRIMARY KEY IF EXISTS",
    syntax: visitActions((action, context) => {
      if (action.kind !== "PartChange" || action.condition) return;
      const state = stateAt(action, context);
      const { words, name } = action;
      if (!state?.isComplete) return;
      if (words === "DROP PRIMARY KEY" && !primaryKeyOf(state.keys))
        context.report(action, "The table has no primary key");
      // The names that BigQuery makes up have a $.
      else if (
        words === "DROP CONSTRAINT" &&
        name &&
        !name.name.includes("$") &&
        !state.keys.some((key) => sameName(key.name?.name, name.name))
      )
        context.report(name, `The table has no constraint ${name.name}`);
    }),
  },
  {
    name: "alter-rename-table",
    rule: "RENAME TO takes a free name without project or dataset, and a table without a primary key.",
    page: `${DDL}#alter_table_rename_to_statement`,
    bad: "ALTER TABLE d.t RENAME TO d.u",
    good: "ALTER TABLE d.t RENAME TO u",
    syntax: visitActions((action, context) => {
      if (action.kind !== "RenameTo") return;
      const parts = pathParts(action.name);
      if (splitName(parts).length > 1 && !parts.some(hasHole))
        context.report(action.name, "RENAME TO takes the table's name alone, without project or dataset");
      else if ((stateAt(action.name, context)?.object ?? "DROPPED") !== "DROPPED")
        context.report(action.name, `${parts.join(".")} already exists`);
      else if (primaryKeyOf(stateAt(action, context)?.keys ?? []))
        context.report(action, "A table with a primary key cannot be renamed");
    }),
  },
  {
    name: "alter-rename-column",
    rule: "RENAME COLUMN does not go with other kinds of action in one statement.",
    page: `${DDL}#alter_table_rename_column_statement`,
    bad: "ALTER TABLE d.t RENAME COLUMN a TO b, DROP COLUMN c",
    good: "ALTER TABLE d.t RENAME COLUMN a TO b, RENAME COLUMN c TO d",
    syntax: {
      Alter({ actions }, { report }) {
        const other =
          findKind(actions, "RenameColumn") && actions.find(({ kind }) => kind !== "RenameColumn");
        if (other) report(other, "This action cannot be in one statement with RENAME COLUMN");
      },
    },
  },
];
