// Columns whose values Spanner supplies: defaults, ON UPDATE, identities, commit timestamps and generated columns.

import { distinctBy } from "../../../base/collections.ts";
import { skipParentheses } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import type { EngineCheck } from "../check.ts";
import { columnDefinitionsIn, describeType, isScalar, onColumns, onTables } from "./changes.ts";
import { DDL } from "./pages.ts";
import { type Column, findColumn, isKeyColumn, type Table } from "./schema/objects.ts";
import { calleeOf } from "./schema/reads.ts";
import { inputsOf } from "./table-expressions.ts";

const GENERATED = "generated-column/how-to";

function isCommitTimestamp(expression: syntax.Expression | undefined): boolean {
  const node = expression && skipParentheses(expression);
  return node?.kind === "Call" && /^PENDING_COMMIT_TIMESTAMP(_INT64)?$/i.test(calleeOf(node)?.name ?? "");
}

function commitTimestampFault(column: Column): string | undefined {
  const { name, type, allowsCommitTimestamp, generated } = column;
  const isPending = isCommitTimestamp(column.default?.node);
  if (!allowsCommitTimestamp)
    return isPending && allowsCommitTimestamp === false
      ? `${name} needs OPTIONS (allow_commit_timestamp = true) for this default`
      : undefined;
  if (!isScalar(type, "TIMESTAMP") && !(isScalar(type, "INT64") && isPending))
    return `Only a TIMESTAMP allows commit timestamps, and ${name} is ${describeType(type)}`;
  if (generated) return "A generated column cannot allow commit timestamps";
  return column.default && !isPending
    ? `${name} allows commit timestamps, so its default can only be PENDING_COMMIT_TIMESTAMP()`
    : undefined;
}

function onUpdateFault({ name, onUpdate, default: fallback }: Column, table: Table): string | undefined {
  if (!onUpdate) return undefined;
  if (isKeyColumn(table, name)) return "A key column cannot have ON UPDATE";
  if (!isCommitTimestamp(onUpdate)) return "ON UPDATE can only be PENDING_COMMIT_TIMESTAMP()";
  return isCommitTimestamp(fallback?.node)
    ? undefined
    : "A column with ON UPDATE needs the same expression as its DEFAULT";
}

function generatedKeyFault({ generated }: Column, table: Table): string | undefined {
  const inputs = distinctBy(
    generated?.columns.flatMap(({ name }) => findColumn(table, name) ?? []) ?? [],
    ({ name }) => name,
  );
  const others = inputs.filter(({ name }) => !isKeyColumn(table, name));
  if (!generated?.isStored) return "must be STORED";
  if (inputs.some((input) => input.generated)) return "cannot read another generated column";
  if (others.length > 1) return "can read only one column that is not in the key";
  return others[0]?.default && `cannot read ${others[0].name}, which has a default and is not in the key`;
}

export const COLUMN_VALUE_CHECKS: readonly EngineCheck[] = [
  {
    name: "commit-timestamp-column",
    rule: "Only a TIMESTAMP that is not generated allows commit timestamps. PENDING_COMMIT_TIMESTAMP() is its only default, and no other column's.",
    page: "commit-timestamp",
    bad: "ALTER TABLE Ports ADD COLUMN Saved TIMESTAMP DEFAULT (CURRENT_TIMESTAMP()) OPTIONS (allow_commit_timestamp = true)",
    good: "ALTER TABLE Ports ADD COLUMN Saved TIMESTAMP DEFAULT (PENDING_COMMIT_TIMESTAMP()) OPTIONS (allow_commit_timestamp = true)",
    file: onColumns((change, { report }) => {
      const fault = commitTimestampFault(change.column);
      if (fault) report(change.definition.name, fault);
    }),
  },
  {
    name: "on-update",
    rule: "ON UPDATE is PENDING_COMMIT_TIMESTAMP(), on a column that has this default and is not in the key.",
    page: `${DDL}#spanner-on-update`,
    bad: "ALTER TABLE Ports ADD COLUMN Saved TIMESTAMP DEFAULT (CURRENT_TIMESTAMP()) ON UPDATE (CURRENT_TIMESTAMP())",
    good: "ALTER TABLE Ports ADD COLUMN Saved TIMESTAMP ON UPDATE (PENDING_COMMIT_TIMESTAMP()) DEFAULT (PENDING_COMMIT_TIMESTAMP()) OPTIONS (allow_commit_timestamp = true)",
    file: onColumns(({ column, table, definition }, { report }) => {
      const fault = commitTimestampFault(column) ? undefined : onUpdateFault(column, table);
      if (fault) report(definition.name, fault);
    }),
  },
  {
    name: "identity-column",
    rule: "An identity column is an INT64 that has no default and is not generated.",
    page: `${DDL}#spanner-identity-column`,
    bad: "CREATE TABLE Boats (Id STRING(36) AUTO_INCREMENT) PRIMARY KEY (Id)",
    good: "CREATE TABLE Boats (Id INT64 AUTO_INCREMENT) PRIMARY KEY (Id)",
    file: onColumns(({ column, definition }, { report }) => {
      if (!column.isIdentity) return;
      if (!isScalar(column.type, "INT64"))
        report(definition.name, `An identity column must be an INT64, not ${describeType(column.type)}`);
      else if (column.default || column.generated)
        report(definition.name, "An identity column cannot have a default or be generated");
    }),
  },
  {
    name: "virtual-column",
    rule: "A generated column is NOT NULL, or has a `vector_length`, only if it is STORED.",
    page: GENERATED,
    bad: "ALTER TABLE Ports ADD COLUMN Shard INT64 NOT NULL AS (MOD(PortId, 4))",
    good: "ALTER TABLE Ports ADD COLUMN Shard INT64 NOT NULL AS (MOD(PortId, 4)) STORED",
    file: onColumns(({ column: { generated, isNotNull, type }, definition }, { report }) => {
      const fault = isNotNull ? "be NOT NULL" : type.vectorLength !== undefined && "have a vector_length";
      if (generated && !generated.isStored && fault)
        report(definition.name, `A generated column that is not STORED cannot ${fault}`);
    }),
  },
  {
    name: "generated-length",
    rule: "A generated STRING or BYTES that is not STORED has the length MAX.",
    page: GENERATED,
    isWarning: true,
    bad: "ALTER TABLE Ports ADD COLUMN Upper STRING(40) AS (UPPER(Name))",
    good: "ALTER TABLE Ports ADD COLUMN Upper STRING(MAX) AS (UPPER(Name))",
    file: onColumns(({ column: { generated, type }, definition }, { report }) => {
      if (generated && !generated.isStored && Number.isFinite(type.length))
        report(definition.name, `A generated ${type.base} that is not STORED needs the length MAX`);
    }),
  },
  {
    name: "generated-cycle",
    rule: "A generated column does not depend on itself.",
    page: GENERATED,
    bad: "CREATE TABLE Boats (Id INT64, A INT64 AS (B + 1) STORED, B INT64 AS (A + 1) STORED) PRIMARY KEY (Id)",
    good: "CREATE TABLE Boats (Id INT64, A INT64 AS (B + 1) STORED, B INT64 AS (Id + 1) STORED) PRIMARY KEY (Id)",
    file: onTables(({ node, table }, { report }) => {
      const cyclic = columnDefinitionsIn(node).find(({ name }) => {
        const column = findColumn(table, name.name);
        return column?.generated && inputsOf(column.generated, table).has(column);
      });
      if (cyclic) report(cyclic.name, `The generated column ${cyclic.name.name} depends on itself`);
    }),
  },
  {
    name: "generated-key",
    rule: "A generated key column is STORED, and reads no generated column and at most one column outside the key, which has no default.",
    page: GENERATED,
    isWarning: true,
    bad: "CREATE TABLE Boats (A INT64, B INT64, Id INT64 AS (A + B) STORED) PRIMARY KEY (Id)",
    good: "CREATE TABLE Boats (A INT64, B INT64, Id INT64 AS (A + B) STORED) PRIMARY KEY (Id, A)",
    file: onColumns(({ column, table, oldTable, definition }, { report }) => {
      const fault =
        !oldTable && column.generated && isKeyColumn(table, column.name) && generatedKeyFault(column, table);
      if (fault) report(definition.name, `A generated key column ${fault}`);
    }),
  },
];
