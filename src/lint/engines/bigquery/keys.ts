import type { Table } from "../../../catalog/table.ts";
import { pathParts } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { shortTypeName, type Type } from "../../../types/type.ts";
import type { ByKind, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { expectColumn } from "./columns.ts";
import { hasColumn, type Key, keysIn, primaryKeyOf } from "./declared-keys.ts";
import { DDL } from "./pages.ts";
import { certainTable, stateAt } from "./replay.ts";

const PAGE = "primary-foreign-keys#limitations";
const MAX_KEY_COLUMNS = 16;
const MAX_FOREIGN_KEYS = 64;
const KEY_TYPES: readonly Type["kind"][] = [
  "BIGNUMERIC",
  "BOOL",
  "BYTES",
  "DATE",
  "DATETIME",
  "INT64",
  "NUMERIC",
  "STRING",
  "TIMESTAMP",
  "UNKNOWN",
];

/** The keys that one statement or action adds to a table. */
interface NewKeys {
  readonly keys: readonly Key[];
  /** Those that the table is certain to have before. */
  readonly existing: readonly Key[];
  readonly name: syntax.Path;
  /** Set if its columns are certain. */
  readonly table: Table | undefined;
}

function visitKeys(visit: Visit<NewKeys>): ByKind<syntax.Node> {
  const visitDefinition: Visit<syntax.TableDefinition | syntax.LoadData> = (node, context) =>
    visit(
      {
        keys: keysIn(node.elements),
        existing: [],
        name: node.name,
        table: context.resolutions.targets.get(node),
      },
      context,
    );
  return {
    TableDefinition: visitDefinition,
    LoadData: visitDefinition,
    Alter({ name, actions }, context) {
      if (name?.kind !== "Path") return;
      for (const action of actions) {
        const keys = keysIn(action);
        if (keys.length === 0) continue;
        const table = action.kind === "AddColumn" ? undefined : certainTable(action, context);
        const isSkipped = action.kind === "PartChange" && action.condition !== undefined;
        visit(
          { keys, existing: isSkipped ? [] : (stateAt(action, context)?.keys ?? []), name, table },
          context,
        );
      }
    },
  };
}

export const KEY_CHECKS: readonly EngineCheck[] = [
  {
    name: "key-enforcement",
    rule: "A primary or foreign key is written with NOT ENFORCED.",
    page: `${DDL}#create_table_statement`,
    bad: "CREATE TABLE d.t (id INT64 PRIMARY KEY)",
    good: "CREATE TABLE d.t (id INT64 PRIMARY KEY NOT ENFORCED)",
    syntax: {
      ...visitKeys(({ keys }, { report }) => {
        for (const { node } of keys)
          if (node.enforcement !== "NOT ENFORCED")
            report(node, "BigQuery does not enforce keys: write NOT ENFORCED");
      }),
      TableKey: (node, { report }) =>
        report(node, "In BigQuery a primary key goes in the list of columns, with NOT ENFORCED"),
    },
  },
  {
    name: "key-column",
    rule: "A key has distinct columns of its table, of the types BIGNUMERIC, BOOL, BYTES, DATE, DATETIME, INT64, NUMERIC, STRING or TIMESTAMP.",
    page: PAGE,
    bad: "CREATE TABLE d.t (weight FLOAT64, PRIMARY KEY (weight) NOT ENFORCED)",
    good: "CREATE TABLE d.t (weight NUMERIC, PRIMARY KEY (weight) NOT ENFORCED)",
    syntax: visitKeys(({ keys, table }, context) => {
      for (const { columns } of keys) {
        const seen = new Set<string>();
        for (const name of columns) {
          const type = expectColumn(table, name, context)?.type;
          if (seen.size === seen.add(name.name.toLowerCase()).size)
            context.report(name, `The key already has the column ${name.name}`);
          else if (type && !KEY_TYPES.includes(type.kind))
            context.report(name, `A key cannot have a column of type ${shortTypeName(type)}`);
        }
      }
    }),
  },
  {
    name: "key-primary",
    rule: "A table has at most one primary key, which has no name and at most 16 columns.",
    page: PAGE,
    bad: "CREATE TABLE d.t (id INT64, CONSTRAINT pk PRIMARY KEY (id) NOT ENFORCED)",
    good: "CREATE TABLE d.t (id INT64, PRIMARY KEY (id) NOT ENFORCED)",
    syntax: visitKeys(({ keys, existing }, { report }) => {
      const first = primaryKeyOf([...existing, ...keys]);
      for (const key of keys.filter(({ node }) => node.kind === "PrimaryKey")) {
        const excess = key.columns[MAX_KEY_COLUMNS];
        if (key !== first) report(key.node, "The table already has a primary key");
        else if (key.name) report(key.name, "A primary key cannot have a name");
        else if (excess)
          report(excess, `The primary key has too many columns: the limit is ${MAX_KEY_COLUMNS}`);
      }
    }),
  },
  {
    name: "key-foreign",
    rule: "A table has at most 64 foreign keys, with distinct names, and none refers to the table itself.",
    page: PAGE,
    bad: "CREATE TABLE d.t (id INT64 PRIMARY KEY NOT ENFORCED, parent INT64 REFERENCES d.t (id) NOT ENFORCED)",
    good: "CREATE TABLE d.t (id INT64 PRIMARY KEY NOT ENFORCED, parent INT64 REFERENCES d.parents (id) NOT ENFORCED)",
    syntax: visitKeys(({ keys, existing, name: own }, { report }) => {
      const earlier = existing.filter(({ node }) => node.kind === "ForeignKey");
      for (const key of keys) {
        const { node, name } = key;
        if (node.kind !== "ForeignKey" || earlier.length > MAX_FOREIGN_KEYS) continue;
        if (pathParts(node.references.table).join(".") === pathParts(own).join("."))
          report(node.references.table, "A foreign key cannot refer to its own table");
        else if (name && earlier.some((other) => other.name?.name === name.name))
          report(name, `The table already has a constraint named ${name.name}`);
        else if (earlier.length === MAX_FOREIGN_KEYS)
          report(node, `The table has too many foreign keys: the limit is ${MAX_FOREIGN_KEYS}`);
        earlier.push(key);
      }
    }),
  },
  {
    name: "key-reference",
    rule: "A foreign key refers to as many columns as it has, and those are in the other table's primary key.",
    page: `${DDL}#alter_table_add_foreign_key_statement`,
    bad: "CREATE TABLE d.p (id INT64); CREATE TABLE d.t (p INT64 REFERENCES d.p (id) NOT ENFORCED)",
    good: "CREATE TABLE d.p (id INT64 PRIMARY KEY NOT ENFORCED); CREATE TABLE d.t (p INT64 REFERENCES d.p (id) NOT ENFORCED)",
    syntax: visitKeys(({ keys }, context) => {
      for (const { node, columns } of keys) {
        if (node.kind !== "ForeignKey" || context.file.template) continue;
        const { table, columns: referenced } = node.references;
        const state = stateAt(table, context);
        const primary = primaryKeyOf(state?.keys ?? []);
        const stray =
          state?.isComplete && referenced.names.find(({ name }) => !primary || !hasColumn(primary, name));
        if (referenced.names.length !== columns.length)
          context.report(
            referenced,
            `The foreign key must refer to as many columns as it has, which is ${columns.length}`,
          );
        else if (stray)
          context.report(stray, `${stray.name} is not in the primary key of ${pathParts(table).join(".")}`);
      }
    }),
  },
];
