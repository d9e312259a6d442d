// Secondary indexes, and what all kinds of index share.

import { distinctBy } from "../../../base/collections.ts";
import { findOption, sameName } from "../../../syntax/names.ts";
import { findKind } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import {
  checkColumnsExist,
  describeType,
  type IndexCreation,
  onIndexes,
  onSteps,
  repeatedNames,
} from "./changes.ts";
import { PORTS, repeated } from "./examples.ts";
import { isKeyType, keyMismatch, MAX_KEY_COLUMNS } from "./keys.ts";
import { DDL, QUOTAS } from "./pages.ts";
import { conjunctsOf, isNotNullTest } from "./schema/declarations.ts";
import {
  findColumn,
  hasName,
  type Index,
  indexedColumns,
  isKeyColumn,
  type KeyPart,
  type Name,
  schemaOf,
  type Table,
} from "./schema/objects.ts";

const PAGE = `${DDL}#create-index`;
const MAX_PER_TABLE = 128;

/** The index's key as Spanner stores it: the declared columns, then the rest of the table's key. */
function fullKey({ keys }: Index, table: Table): (KeyPart | undefined)[] {
  return [...keys, ...table.key.filter(({ name }) => !hasName(keys, name))];
}

function keySize({ node, index, table }: IndexCreation): number {
  if (index.variety !== "SEARCH INDEX") return table ? fullKey(index, table).length : index.keys.length;
  // A search index adds the token and, unless told not to, a unique id.
  const disabled = findOption(findKind(node.clauses, "Options"), "disable_automatic_uid_column")?.value;
  const added = disabled?.kind === "BooleanLiteral" && disabled.value ? 1 : 2;
  return (table?.key.length ?? 0) + index.partitionBy.length + index.orderBy.length + added;
}

/** Why the index cannot store a column. */
function storingFault({ name }: Name, index: Index, table: Table | undefined): string | undefined {
  if (hasName(index.keys, name)) return `${name} is a key of the index, so it cannot be stored too`;
  return table && isKeyColumn(table, name)
    ? `Every index already holds the key column ${name}, so it cannot be stored too`
    : undefined;
}

export function isFiltered({ isNullFiltered, notNull }: Index, column: string): boolean {
  return isNullFiltered || hasName(notNull, column);
}

function checkInterleaving(
  index: Index,
  at: Name,
  table: Table,
  parent: Table,
  { report }: RuleContext,
): void {
  const key = fullKey(index, table);
  const isInherited = parent.key.every(({ name }, position) => key[position]?.name === name);
  const names = parent.key.map(({ name }) => name).join(", ");
  if (!isInherited && index.keys.length < parent.key.length)
    return report(
      at,
      `An index that is interleaved in ${parent.name} must start with a column for each of (${names})`,
    );
  for (const [position, parentPart] of parent.key.entries()) {
    const part = key[position];
    const [column, parentColumn] = [
      part && findColumn(table, part.name),
      findColumn(parent, parentPart.name),
    ];
    if (!part || !column || !parentColumn) return;
    const mayBeNull = !column.isNotNull && !isFiltered(index, column.name);
    const mismatch =
      keyMismatch(part, column, parentPart, parentColumn) ??
      (mayBeNull && parentColumn.isNotNull ? "be NOT NULL" : undefined);
    if (mismatch)
      return report(
        index.keys[position] ?? at,
        `The index must start with the key of ${parent.name}, (${names}), so ${part.name} must ${mismatch}`,
      );
  }
}

export const INDEX_CHECKS: readonly EngineCheck[] = [
  {
    name: "index-columns",
    rule: "An index names columns of its table, and has each key once.",
    page: PAGE,
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Nmae)`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name)`,
    file: onIndexes(({ index, table }, context) => {
      checkColumnsExist(
        distinctBy(indexedColumns(index), ({ name }) => name),
        table,
        "exact",
        context,
      );
      for (const key of repeatedNames(index.keys.filter((key) => key !== undefined)))
        context.report(key, `The index already has the key ${key.name}`);
    }),
  },
  {
    name: "index-key-type",
    rule: "The keys of an index have types that a primary key may have, but for the tokens of a search index and the embedding of a vector index.",
    page: "reference/standard-sql/data-types#valid_key_column_types",
    bad: "CREATE TABLE Boats (Id INT64, Flags ARRAY<INT64>) PRIMARY KEY (Id); CREATE INDEX ByFlags ON Boats (Flags)",
    good: "CREATE TABLE Boats (Id INT64, Flags ARRAY<INT64>) PRIMARY KEY (Id); CREATE INDEX ById ON Boats (Id DESC) STORING (Flags)",
    file: onIndexes(({ index: { variety, keys, partitionBy }, table }, { report }) => {
      for (const key of variety === "SEARCH INDEX"
        ? partitionBy
        : keys.slice(variety === "VECTOR INDEX" ? 1 : 0)) {
        const type = key && findColumn(table, key.name)?.type;
        if (type && !isKeyType(type))
          report(key, `A column of type ${describeType(type)} cannot be a key of an index`);
      }
    }),
  },
  {
    name: "index-storing",
    rule: "STORING names each column once, and no key of the index or of the table.",
    page: "secondary-indexes#storing-clause",
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Name) STORING (PortId)`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name) STORING (Seen)`,
    file: onIndexes(({ index, table }, { report }) => {
      const repeats = repeatedNames(index.stored);
      for (const name of index.stored) {
        const fault = repeats.includes(name)
          ? `The index already stores ${name.name}`
          : storingFault(name, index, table);
        if (fault) report(name, fault);
      }
    }),
  },
  {
    name: "alter-stored-column",
    rule: "ALTER INDEX adds a column of the table that the index lacks, or drops one that it stores.",
    page: `${DDL}#alter-index`,
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Name); ALTER INDEX ByName DROP STORED COLUMN Seen`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name); ALTER INDEX ByName ADD STORED COLUMN Seen`,
    file: onSteps(({ node, old: index, before }, context) => {
      if (index?.kind !== "INDEX") return;
      const table = before.find("TABLE", index.table.name);
      if (node.kind === "DropColumn" && !hasName(index.keys, node.name.name))
        context.report(node.name, `${index.name} does not index ${node.name.name}`);
      if (node.kind === "AddColumn") checkColumnsExist([node.column.name], table, "exact", context);
      if (node.kind !== "PartChange" || !node.name) return;
      const isStored = hasName(index.stored, node.name.name);
      if (node.words === "DROP STORED COLUMN" && !isStored)
        context.report(node.name, `${index.name} does not store ${node.name.name}`);
      if (node.words !== "ADD STORED COLUMN") return;
      checkColumnsExist([node.name], table, "exact", context);
      const fault = isStored
        ? `The index already stores ${node.name.name}`
        : storingFault(node.name, index, table);
      if (fault) context.report(node.name, fault);
    }),
  },
  {
    name: "index-filter",
    rule: "The WHERE of an index is `column IS NOT NULL`, or several of those with AND.",
    page: PAGE,
    bad: "CREATE INDEX ByName ON Ports (Name) WHERE Name != ''",
    good: "CREATE INDEX ByName ON Ports (Name) WHERE Name IS NOT NULL",
    file: onIndexes(({ node }, { report }) => {
      const filter = findKind(node.clauses, "Where");
      const other = filter && conjunctsOf(filter.condition).find((test) => !isNotNullTest(test));
      if (other) report(other, "An index can only be filtered by IS NOT NULL");
    }),
  },
  {
    name: "index-filter-column",
    rule: "An index is filtered by columns that it holds.",
    page: PAGE,
    isWarning: true,
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Name) WHERE Seen IS NOT NULL`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name) STORING (Seen) WHERE Seen IS NOT NULL`,
    file: onIndexes(({ index, table }, { report }) => {
      if (!table || table.isOpen) return;
      const held = [...indexedColumns({ ...index, notNull: [] }), ...table.key];
      for (const column of index.notNull)
        if (findColumn(table, column.name) && !hasName(held, column.name))
          report(
            column,
            `The index is filtered by ${column.name}, which it does not hold; add it to STORING`,
          );
    }),
  },
  {
    name: "index-interleave-key",
    rule: "The keys of an interleaved index start with columns that match the parent's key in type, length, direction and nullability.",
    page: `${DDL}#create-index-interleave`,
    bad: `${PORTS} CREATE INDEX ByName ON Ports (Name), INTERLEAVE IN Ports`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (PortId, Name), INTERLEAVE IN Ports`,
    file: onIndexes(({ index, table, before }, context) => {
      const parent = index.parent && before.find("TABLE", index.parent.name);
      if (index.variety === "INDEX" && index.parent && parent && table && !table.isOpen)
        checkInterleaving(index, index.parent, table, parent, context);
    }),
  },
  {
    name: "index-schema",
    rule: "An index is in the schema of its table.",
    page: "named-schemas",
    bad: "CREATE INDEX ByName ON fleet.Ports (Name)",
    good: "CREATE INDEX fleet.ByName ON fleet.Ports (Name)",
    file: onIndexes(({ node, index }, { report }) => {
      if (!sameName(schemaOf(index.name), schemaOf(index.table.name)))
        report(node.name, `The index must be in the same schema as ${index.table.name}`);
    }),
  },
  {
    name: "index-limits",
    rule: "A table has at most 128 indexes, and an index at most 16 key columns, with those of the table's key.",
    page: `${QUOTAS}#indexes`,
    bad: `CREATE INDEX Wide ON Boats (${repeated(17, (n) => `C${n}`)})`,
    good: "CREATE INDEX Narrow ON Boats (C1, C2)",
    file: onIndexes((creation, { report }) => {
      const { node, index, after } = creation;
      if (keySize(creation) > MAX_KEY_COLUMNS)
        report(
          node.target.keys,
          `The index has too many key columns: the limit is ${MAX_KEY_COLUMNS}, counting those of the table's key`,
        );
      const indexes = after
        .dependentsOf("TABLE", index.table.name)
        .flatMap(({ object }) =>
          object.kind === "INDEX" && sameName(object.table.name, index.table.name) ? object : [],
        );
      if (new Set(indexes).size === MAX_PER_TABLE + 1)
        report(node.name, `The table has too many indexes: the limit is ${MAX_PER_TABLE}`);
    }),
  },
];
