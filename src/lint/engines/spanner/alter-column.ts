// What ALTER TABLE may do to a column, given what the column is and what uses it.

import type * as syntax from "../../../syntax/tree.ts";
import { findKind, walk } from "../../../syntax/walk.ts";
import type { DescriptorPool } from "../../../types/protos/descriptor.ts";
import type { EngineCheck } from "../check.ts";
import {
  checkColumnsExist,
  type ColumnChange,
  describeType,
  onAlteredColumns,
  onColumns,
  onTables,
  sameType,
} from "./changes.ts";
import { describeUser, usersOf } from "./drops.ts";
import { PORTS } from "./examples.ts";
import { isFiltered } from "./indexes.ts";
import { DDL } from "./pages.ts";
import type { Dependent } from "./schema/database.ts";
import { type Column, type DeclaredType, findColumn, hasName, isKeyColumn } from "./schema/objects.ts";
import { mayBeGeneratedName } from "./schema/tables.ts";
import { passesOn } from "./views.ts";

const PAGE = `${DDL}#alter_table`;
const UPDATES = "schema-updates#supported-updates";
const SHARDED = "CREATE TABLE Boats (Id INT64, Shard INT64 AS (MOD(Id, 4)) STORED) PRIMARY KEY (Id);";

const CONVERSIONS = ["BYTES STRING", "BYTES PROTO", "ENUM INT64", "PROTO PROTO", "ENUM ENUM"];

function isConvertible(from: DeclaredType, to: DeclaredType, protos?: DescriptorPool): boolean {
  // A name without a descriptor may be a proto's or an enum's.
  const kindsOf = ({ base, isBuiltIn }: DeclaredType): string[] => {
    const kind = isBuiltIn ? base : protos?.find(base)?.kind;
    return kind ? [kind] : ["PROTO", "ENUM"];
  };
  const pairs = kindsOf(from).flatMap((old) => kindsOf(to).map((fresh) => [old, fresh].sort().join(" ")));
  return (
    from.isArray === to.isArray && (from.base === to.base || pairs.some((pair) => CONVERSIONS.includes(pair)))
  );
}

/** The same for two expressions that differ only in layout and in the case of their names. */
function shapeOf(root: syntax.Node): string {
  const parts: unknown[] = [];
  walk(root, (node) => {
    if (node.kind === "Identifier") parts.push(node.name.toLowerCase());
    else if (node.kind !== "Parenthesized")
      parts.push(
        Object.values(node).filter((value) => typeof value === "string" || typeof value === "boolean"),
      );
  });
  return JSON.stringify(parts);
}

function generationFault(old: Column, { column, table, before }: ColumnChange): string | undefined {
  if (!old.generated) return column.generated && "A column cannot become a generated one";
  if (!column.generated) return "A generated column cannot become a plain one";
  if (column.default) return "A generated column cannot have a default";
  if (column.generated.isStored !== old.generated.isStored)
    return "A generated column cannot gain or lose STORED";
  const isIndexed = usersOf(table, old.name, before).some(({ object }) => object.kind === "INDEX");
  if (!old.generated.isStored && !isIndexed) return undefined;
  const what = `a generated column that is ${old.generated.isStored ? "STORED" : "indexed"}`;
  if (!sameType(old.type, column.type) && isConvertible(old.type, column.type))
    return `The type of ${what} cannot change`;
  return shapeOf(old.generated.node) === shapeOf(column.generated.node)
    ? undefined
    : `The expression of ${what} cannot change`;
}

/** What the change does that this user of the column does not allow. */
function forbiddenChange({ object, need }: Dependent, old: Column, column: Column): string | undefined {
  const isRetyped = !sameType(old.type, column.type) && isConvertible(old.type, column.type);
  const changesNullability = old.isNotNull !== column.isNotNull;
  switch (object.kind) {
    case "INDEX":
      return changesNullability &&
        object.variety === "INDEX" &&
        hasName(object.keys, old.name) &&
        !isFiltered(object, old.name)
        ? "gain or lose NOT NULL"
        : undefined;
    case "VIEW":
      return isRetyped && passesOn(object, old.name) ? "change its type" : undefined;
    case "TABLE":
      if (isRetyped) return "change its type";
      if (
        column.allowsCommitTimestamp &&
        !old.allowsCommitTimestamp &&
        need.part !== "the row deletion policy"
      )
        return "allow commit timestamps";
      return changesNullability && need.part === "a foreign key" ? "gain or lose NOT NULL" : undefined;
    default:
      return undefined;
  }
}

export const ALTER_COLUMN_CHECKS: readonly EngineCheck[] = [
  {
    name: "altered-column-exists",
    rule: "ALTER TABLE adds a column that the table lacks, and alters or drops a column or a constraint that it has.",
    page: PAGE,
    bad: `${PORTS} ALTER TABLE Ports ADD COLUMN name STRING(MAX)`,
    good: `${PORTS} ALTER TABLE Ports ADD COLUMN IF NOT EXISTS Name STRING(40)`,
    file: onTables(({ node, oldTable }, context) => {
      if (!oldTable) return;
      if ((node.kind === "AlterColumn" || node.kind === "DropColumn") && !node.ifExists)
        checkColumnsExist([node.name], oldTable, "any case", context);
      const existing =
        node.kind === "AddColumn" && !node.ifNotExists && findColumn(oldTable, node.column.name.name);
      if (existing)
        context.report(node.column.name, `${oldTable.name} already has the column ${existing.name}`);
      if (
        node.kind !== "PartChange" ||
        node.words !== "DROP CONSTRAINT" ||
        !node.name ||
        node.condition ||
        oldTable.isOpen
      )
        return;
      const names = oldTable.constraints.map(({ name }) => name);
      if (!hasName(names, node.name.name) && !mayBeGeneratedName(node.name.name))
        context.report(node.name, `${oldTable.name} has no constraint ${node.name.name}`);
    }),
  },
  {
    name: "add-not-null",
    rule: "A new column is NOT NULL only if it has a default or is generated, and an ARRAY column does not become NOT NULL.",
    page: UPDATES,
    bad: "ALTER TABLE Ports ADD COLUMN Depth INT64 NOT NULL",
    good: "ALTER TABLE Ports ADD COLUMN Depth INT64 NOT NULL DEFAULT (0)",
    file: onColumns(({ node, column, oldColumn, definition }, { report }) => {
      if (!column.isNotNull) return;
      // The guide to commit timestamps adds such a column without a default.
      const isFilled =
        column.default ?? column.generated ?? (column.isIdentity || column.allowsCommitTimestamp);
      if (node.kind === "AddColumn" && !isFilled)
        report(definition.name, "A column that is added to a table needs a DEFAULT to be NOT NULL");
      if (oldColumn && !oldColumn.isNotNull && column.type.isArray)
        report(definition.name, "An ARRAY column cannot become NOT NULL");
    }),
  },
  {
    name: "column-type-change",
    rule: "A column changes its type only between STRING and BYTES, BYTES and a proto, INT64 and an enum, or two protos or enums.",
    page: UPDATES,
    bad: `${PORTS} ALTER TABLE Ports ALTER COLUMN Seen STRING(MAX)`,
    good: `${PORTS} ALTER TABLE Ports ALTER COLUMN Name BYTES(MAX)`,
    file: onAlteredColumns(({ column, definition }, old, { report, environment }) => {
      if (!isConvertible(old.type, column.type, environment.protos))
        report(
          definition.name,
          `A column cannot change from ${describeType(old.type)} to ${describeType(column.type)}`,
        );
    }),
  },
  {
    name: "key-column-change",
    rule: "A key column is not added or dropped, and keeps its nullability. One that interleaved tables share keeps its type and length too.",
    page: UPDATES,
    bad: `${PORTS} ALTER TABLE Ports DROP COLUMN PortId`,
    good: `${PORTS} ALTER TABLE Ports DROP COLUMN Name`,
    file: onTables(({ node, table, oldTable, before }, { report }) => {
      const addedKey = node.kind === "AddColumn" && findKind(node.column.attributes, "PrimaryKey");
      if (addedKey) report(addedKey, "A key column cannot be added to a table");
      if ((node.kind !== "DropColumn" && node.kind !== "AlterColumn") || !isKeyColumn(table, node.name.name))
        return;
      const [old, column] = [oldTable, table].map((version) => findColumn(version, node.name.name));
      if (!old) return;
      if (!column) return report(node.name, `${old.name} is a key column, and cannot be dropped`);
      if (old.isNotNull !== column.isNotNull)
        return report(node.name, `${old.name} is a key column, and cannot gain or lose NOT NULL`);
      if (describeType(old.type) === describeType(column.type) || !isConvertible(old.type, column.type))
        return;
      const parent = table.parent && before.find("TABLE", table.parent.table.name);
      const child = before
        .dependentsOf("TABLE", table.name)
        .find(({ need }) => need.part === "the interleaving")?.object;
      const other = parent && isKeyColumn(parent, old.name) ? parent : child;
      if (other)
        report(
          node.name,
          `The key column ${old.name} is shared with ${other.name}, and cannot change its type or length`,
        );
    }),
  },
  {
    name: "generated-column-change",
    rule: "A column stays generated or not, and STORED or not. If it is STORED or indexed, it keeps its expression and its type.",
    page: "generated-column/how-to#modify-generated-column",
    bad: `${SHARDED} ALTER TABLE Boats ALTER COLUMN Shard INT64 AS (MOD(Id, 8)) STORED`,
    good: `${SHARDED} ALTER TABLE Boats ALTER COLUMN Shard INT64 NOT NULL AS (MOD(Id, 4)) STORED`,
    file: onAlteredColumns((change, old, { report }) => {
      const fault = generationFault(old, change);
      if (fault) report(change.definition.name, fault);
    }),
  },
  {
    name: "identity-column-change",
    rule: "A column stays an identity column or not, and ALTER IDENTITY needs one.",
    page: PAGE,
    bad: `${PORTS} ALTER TABLE Ports ALTER COLUMN PortId ALTER IDENTITY RESTART COUNTER WITH 9`,
    good: "CREATE TABLE Boats (Id INT64 AUTO_INCREMENT PRIMARY KEY); ALTER TABLE Boats ALTER COLUMN Id ALTER IDENTITY RESTART COUNTER WITH 9",
    file: onAlteredColumns(({ node, column, definition }, old, { report }) => {
      const altersIdentity =
        node.kind === "AlterColumn" &&
        node.change.kind === "Setting" &&
        node.change.words.startsWith("ALTER IDENTITY");
      if (altersIdentity && !old.isIdentity) report(definition.name, `${old.name} is not an identity column`);
      if (old.isIdentity !== column.isIdentity)
        report(
          definition.name,
          old.isIdentity
            ? "An identity column cannot become a plain one"
            : "A column cannot become an identity column",
        );
    }),
  },
  {
    name: "used-column-change",
    rule: "A column keeps its type while a constraint, a generated column or a view's result has it, and its nullability while it is a key of an index or in a foreign key.",
    page: PAGE,
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Name); ALTER TABLE Ports ALTER COLUMN Name STRING(40) NOT NULL`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name); ALTER TABLE Ports ALTER COLUMN Name STRING(MAX)`,
    file: onAlteredColumns(({ table, column, definition, before }, old, { report }) => {
      if (isKeyColumn(table, old.name) && old.isNotNull !== column.isNotNull) return;
      for (const user of usersOf(table, old.name, before)) {
        const change = forbiddenChange(user, old, column);
        if (change)
          return report(definition.name, `${old.name} cannot ${change} while ${describeUser(user)} uses it`);
      }
    }),
  },
];
