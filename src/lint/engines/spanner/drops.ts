// What may be dropped or renamed, given what depends on it.

import { sameName } from "../../../syntax/names.ts";
import type { EngineCheck } from "../check.ts";
import { isSystemRole } from "./access.ts";
import { capitalized, onSteps, onTables } from "./changes.ts";
import { PORTS } from "./examples.ts";
import { DDL } from "./pages.ts";
import type { Database, Dependent } from "./schema/database.ts";
import { subjectOf } from "./schema/declarations.ts";
import { databaseAt } from "./schema/index.ts";
import { describeObject, findColumn, isKeyColumn, type Table } from "./schema/objects.ts";

const NAMES = "CREATE VIEW Names SQL SECURITY INVOKER AS SELECT p.Name FROM Ports AS p;";

export function usersOf({ name }: Pick<Table, "name">, column: string, database: Database): Dependent[] {
  return database.dependentsOf("TABLE", name).filter(({ need }) => sameName(need.column, column));
}

export function describeUser({ object, need }: Dependent): string {
  return need.part ? `${need.part} of ${object.name}` : describeObject(object);
}

export const DROP_CHECKS: readonly EngineCheck[] = [
  {
    name: "drop-used-object",
    rule: "An object is not dropped while an index, an interleaved table, a foreign key, a view, a change stream or another object depends on it.",
    page: `${DDL}#drop_table`,
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Name); DROP TABLE Ports`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name); DROP INDEX ByName; DROP TABLE Ports`,
    file: onSteps(({ node, old, before, after }, { report }) => {
      const subject = node.kind === "Drop" && after !== before ? subjectOf(node) : undefined;
      if (!subject || subject.kind === "DATABASE") return;
      const { kind, target } = subject;
      const user = before
        .dependentsOf(kind, target.name)
        .find(({ object, need }) => object !== old && (need.kind === kind || (kind === "VIEW" && old)));
      if (user)
        report(
          target,
          `${target.name} cannot be dropped while ${describeUser(user)} ${kind === "SCHEMA" ? "is in" : "uses"} it`,
        );
    }),
  },
  {
    name: "drop-used-column",
    rule: "A column is not dropped while an index, a constraint, a generated column, a row deletion policy, a view or a change stream names it.",
    page: "schema-updates#supported-updates",
    bad: `${PORTS} ${NAMES} ALTER TABLE Ports DROP COLUMN Name`,
    good: `${PORTS} ${NAMES} ALTER TABLE Ports DROP COLUMN Seen`,
    file: onTables(({ node, table, oldTable, after }, { report }) => {
      if (node.kind !== "DropColumn" || isKeyColumn(table, node.name.name)) return;
      const [user] =
        table.isOpen || findColumn(oldTable, node.name.name) ? usersOf(table, node.name.name, after) : [];
      if (user) report(node.name, `${node.name.name} cannot be dropped while ${describeUser(user)} uses it`);
    }),
  },
  {
    name: "drop-system-object",
    rule: "The default locality group and the system roles are not dropped.",
    page: "fgac-system-roles",
    bad: "DROP ROLE spanner_info_reader",
    good: "DROP ROLE crew",
    syntax: {
      Drop(node, { report }) {
        const subject = subjectOf(node);
        const isSystem =
          subject?.kind === "ROLE"
            ? isSystemRole(subject.target.name)
            : subject?.kind === "LOCALITY GROUP" && subject.target.name === "default";
        if (subject && isSystem)
          report(
            subject.target,
            `${capitalized(describeObject({ kind: subject.kind, name: subject.target.name }))} is built into Spanner, and cannot be dropped`,
          );
      },
    },
  },
  {
    name: "rename-under-view",
    rule: "A view does not follow a table to its new name, and a table that is interleaved does not take the name of one of its columns.",
    page: "table-name-synonym",
    isWarning: true,
    bad: `${PORTS} ${NAMES} RENAME TABLE Ports TO Harbours`,
    good: `${PORTS} ${NAMES} ALTER TABLE Ports RENAME TO Harbours, ADD SYNONYM Ports`,
    file: onTables(({ statement, node, table, oldTable, before }, context) => {
      if (!oldTable || oldTable.name === table.name) return;
      if (table.parent && findColumn(table, table.name))
        context.report(node, "An interleaved table cannot take the name of one of its columns");
      const view = before.dependentsOf("TABLE", oldTable.name).find(({ object }) => object.kind === "VIEW");
      if (view && databaseAt(statement, context).isFree("TABLE", oldTable.name))
        context.report(
          node,
          `${capitalized(describeUser(view))} still reads ${oldTable.name}; replace the view, or keep the name as a synonym`,
        );
    }),
  },
];
