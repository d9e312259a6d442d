// Time to live: ROW DELETION POLICY.

import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { findKind } from "../../../syntax/walk.ts";
import type { EngineCheck } from "../check.ts";
import { checkColumnsExist, describeType, isScalar, onTables } from "./changes.ts";
import { PORTS } from "./examples.ts";
import { lineageOf } from "./keys.ts";
import type { Database } from "./schema/database.ts";
import { findColumn, foreignKeysOf, type Table } from "./schema/objects.ts";
import { calleeOf } from "./schema/reads.ts";

const PAGE = "ttl/working-with-ttl";
const POLICY = "ROW DELETION POLICY (OLDER_THAN(Seen, INTERVAL 9 DAY))";

function policyIn(node: syntax.Node): syntax.Node | undefined {
  if (node.kind === "CreateTable") return findKind(node.table.settings, "DeletionPolicy")?.condition;
  return node.kind === "PartChange" && node.words.endsWith("DELETION POLICY") ? node.values[0] : undefined;
}

function isOlderThan(node: syntax.Node): boolean {
  if (node.kind !== "Call" || !sameName(calleeOf(node)?.name, "OLDER_THAN") || node.args.length !== 2)
    return false;
  const [column, age] = node.args;
  return (
    column?.kind === "Identifier" &&
    age?.kind === "IntervalExpression" &&
    age.amount.kind === "IntegerLiteral" &&
    sameName(age.unit.name, "DAY") &&
    !age.lastUnit
  );
}

/** The table whose policy deletes rows of this one: itself, or one in which it is interleaved. */
function expiringAncestor(name: string, database: Database): Table | undefined {
  const last = lineageOf(database.find("TABLE", name), database).find(
    ({ expiresBy, parent }) => expiresBy ?? !parent?.isEnforced,
  );
  return last?.expiresBy && last;
}

/** The first thing that would keep the table's rows, or their children, from being deleted. */
function findObstacle(name: string, database: Database): string | undefined {
  const names = new Set([name]);
  for (const deleted of names)
    for (const { object } of database.dependentsOf("TABLE", deleted)) {
      if (object.kind !== "TABLE") continue;
      if (
        foreignKeysOf(object).some(
          (key) => key.isEnforced && !key.cascades && sameName(key.table.name, deleted),
        )
      )
        return `the foreign key from ${object.name} to ${deleted}`;
      if (!object.parent?.isEnforced || !sameName(object.parent.table.name, deleted)) continue;
      if (!object.parent.cascades) return `the interleaved table ${object.name}`;
      names.add(object.name);
    }
  return undefined;
}

export const ROW_DELETION_CHECKS: readonly EngineCheck[] = [
  {
    name: "row-deletion-column",
    rule: "A row deletion policy is `OLDER_THAN(column, INTERVAL n DAY)`, with a TIMESTAMP column and a number that is not negative.",
    page: PAGE,
    bad: `CREATE TABLE Calls (Seen DATE) PRIMARY KEY (Seen), ${POLICY}`,
    good: `CREATE TABLE Calls (Seen TIMESTAMP) PRIMARY KEY (Seen), ${POLICY}`,
    file: onTables(({ node, table }, context) => {
      const policy = policyIn(node);
      if (!policy) return;
      if (!isOlderThan(policy) || !table.expiresBy)
        return context.report(
          policy,
          "A row deletion policy is OLDER_THAN(column, INTERVAL n DAY), where n is 0 or more",
        );
      checkColumnsExist([table.expiresBy], table, "any case", context);
      const type = findColumn(table, table.expiresBy.name)?.type;
      if (type && !isScalar(type, "TIMESTAMP"))
        context.report(table.expiresBy, `A row deletion policy needs a TIMESTAMP, not ${describeType(type)}`);
    }),
  },
  {
    name: "one-row-deletion-policy",
    rule: "A row deletion policy is added to a table that has none, and replaced or dropped on a table that has one.",
    page: PAGE,
    bad: `${PORTS} ALTER TABLE Ports REPLACE ${POLICY}`,
    good: `${PORTS} ALTER TABLE Ports ADD ${POLICY}`,
    file: onTables(({ node, oldTable }, { report }) => {
      if (
        node.kind !== "PartChange" ||
        !node.words.endsWith("DELETION POLICY") ||
        node.condition ||
        !oldTable
      )
        return;
      const isAdded = node.words.startsWith("ADD");
      if (isAdded && oldTable.expiresBy)
        report(node, `${oldTable.name} already has a row deletion policy; write REPLACE`);
      if (!isAdded && !oldTable.expiresBy && !oldTable.isOpen)
        report(node, `${oldTable.name} has no row deletion policy`);
    }),
  },
  {
    name: "row-deletion-cascade",
    rule: "Each table that is interleaved in one with a row deletion policy, and each enforced foreign key to them, has ON DELETE CASCADE.",
    page: PAGE,
    bad: `${PORTS} ALTER TABLE Ports ADD ${POLICY}; CREATE TABLE Boats (PortId INT64) PRIMARY KEY (PortId), INTERLEAVE IN PARENT Ports`,
    good: `${PORTS} ALTER TABLE Ports ADD ${POLICY}; CREATE TABLE Boats (PortId INT64) PRIMARY KEY (PortId), INTERLEAVE IN PARENT Ports ON DELETE CASCADE`,
    file: onTables(({ node, table, oldTable, after }, { report }) => {
      const obstacle = oldTable && !oldTable.expiresBy && table.expiresBy && findObstacle(table.name, after);
      if (obstacle) report(node, `A row deletion policy needs ON DELETE CASCADE on ${obstacle}`);
      const isNewParent = table.parent !== oldTable?.parent && table.name === (oldTable ?? table).name;
      const links = [
        ...(table.parent && isNewParent ? [table.parent] : []),
        ...table.constraints
          .slice(oldTable?.constraints.length)
          .filter((constraint) => constraint.kind === "FOREIGN KEY"),
      ];
      for (const link of links) {
        const expiring = link.isEnforced && !link.cascades && expiringAncestor(link.table.name, after);
        if (expiring)
          report(
            oldTable ? node : link.table,
            `This needs ON DELETE CASCADE, since ${expiring.name} has a row deletion policy`,
          );
      }
    }),
  },
];
