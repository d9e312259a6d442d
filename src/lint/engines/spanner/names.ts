// The names that DDL gives, and the objects that it names.

import { distinctBy } from "../../../base/collections.ts";
import { contains } from "../../../base/span.ts";
import { findBuiltIn } from "../../../functions/index.ts";
import { stringValue } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import type { EngineCheck } from "../check.ts";
import { capitalized, columnDefinitionsIn, hasError, indefinite, onSteps, onTables } from "./changes.ts";
import { PORTS } from "./examples.ts";
import { DDL } from "./pages.ts";
import type { Database } from "./schema/database.ts";
import { creationOf, type Subject, subjectOf } from "./schema/declarations.ts";
import { inSchemaOf, readFunctionOf } from "./schema/dependencies.ts";
import {
  describeObject,
  foreignKeysOf,
  type Name,
  type ObjectKind,
  type Reference,
  type SchemaObject,
  schemaOf,
} from "./schema/objects.ts";
import { nameOf } from "./schema/reads.ts";
import type { Step } from "./schema/replay.ts";
import { synonymOf } from "./schema/tables.ts";

const PAGE = `${DDL}#names`;
const MAX_LENGTH = 128;

const RESERVED_SCHEMAS =
  /^(information_schema|definition_schema|safe|aead|kll_quantiles|keys|hll_count|net|ml|public|default|pg|spanner|spanner_sys|spanner_placement|pg_catalog|pg_information_schema)$/i;

/** The names that Spanner keeps for itself. */
const RESERVED: Readonly<Partial<Record<ObjectKind, readonly RegExp[]>>> = {
  INDEX: [/^PRIMARY_KEY$/i, /^Dir_/],
  CONSTRAINT: [/^(PK_|CK_IS_NOT_NULL_)/i],
  SCHEMA: [RESERVED_SCHEMAS, /^(spanner|pg)_/],
  ROLE: [/^public$|^spanner_/i],
  "LOCALITY GROUP": [/^default$/],
};

const UNQUALIFIED_KINDS: readonly ObjectKind[] = [
  "SCHEMA",
  "ROLE",
  "PLACEMENT",
  "LOCALITY GROUP",
  "DATABASE",
];

interface NewName extends Subject {
  /** The name with its schema, which a constraint does not write. */
  readonly fullName: string;
}

function newNames({ node, object, old }: Step): NewName[] {
  const named = (kind: ObjectKind, target: Name | undefined, fullName = target?.name): NewName[] =>
    target && fullName !== undefined ? [{ kind, target, fullName }] : [];
  const creation = creationOf(node);
  const own = creation ? named(creation.kind, creation.target) : [];
  if (object?.kind !== "TABLE") return own;
  if (node.kind === "RenameTo" || node.kind === "Move")
    return named("TABLE", nameOf(node.kind === "Move" ? node.to : node.name));
  const before = !creation && old?.kind === "TABLE" ? old : undefined;
  return [
    ...own,
    ...named("SYNONYM", before?.synonym ? undefined : object.synonym),
    ...object.constraints
      .slice(before?.constraints.length)
      .flatMap(({ name }) => named("CONSTRAINT", name, name && inSchemaOf(object.name, name.name))),
  ];
}

function spellingFault(name: string): string | undefined {
  if (!/^[A-Za-z]\w*$/.test(name))
    return "A name must start with a letter, and have only letters, digits and underscores";
  return name.length > MAX_LENGTH ? `The name is too long: the limit is ${MAX_LENGTH} characters` : undefined;
}

function nameFault({ kind, target: { name } }: Subject): string | undefined {
  if (kind === "DATABASE")
    return /^[a-z][a-z\d_-]{0,28}[a-z\d]$/.test(name)
      ? undefined
      : "A database's name has 2 to 30 lower-case letters, digits, underscores and hyphens, starts with a letter and ends with a letter or a digit";
  const parts = name.split(".");
  const mostParts = UNQUALIFIED_KINDS.includes(kind) ? 1 : 2;
  if (parts.length > mostParts)
    return mostParts === 1
      ? `The name of ${indefinite(kind)} cannot have a dot`
      : "The name has too many dots: it can have one, after its schema";
  return parts.map(spellingFault).find((fault) => fault !== undefined);
}

/** An object that must exist. */
interface Use extends Subject {
  /** The other kinds that will do. */
  readonly alternatives?: readonly ObjectKind[];
  readonly isCaseSensitive?: boolean;
}

function usesIn(step: Step): Use[] {
  const schemas = newNames(step).flatMap(({ kind, target }): Use[] => {
    const name = UNQUALIFIED_KINDS.includes(kind) ? "" : schemaOf(target.name);
    return name ? [{ kind: "SCHEMA", target: { ...target, name } }] : [];
  });
  return [
    ...subjectUses(step),
    ...schemas,
    ...declaredUses(step).filter(({ target }) => contains(step.node, target)),
    ...localityGroupUses(step.node),
  ];
}

function subjectUses({ statement, node }: Step): Use[] {
  if (node.kind === "Move") return [{ kind: "TABLE", target: nameOf(node.from), isCaseSensitive: true }];
  if (statement.kind !== "Drop" && (statement.kind !== "Alter" || statement.actions[0] !== node)) return [];
  const subject = statement.ifExists ? undefined : subjectOf(statement);
  if (!subject || subject.kind === "DATABASE") return [];
  const isCaseSensitive =
    subject.kind === "TABLE" ||
    (statement.kind === "Drop" && ["INDEX", "VIEW", "FUNCTION"].includes(subject.kind));
  return [{ ...subject, isCaseSensitive }];
}

function declaredUses({ node, object }: Step): Use[] {
  const tables = (names: readonly (Name | undefined)[]): Use[] =>
    names.flatMap((target) => (target ? { kind: "TABLE", target, isCaseSensitive: true } : []));
  const queried = (reads: readonly Reference[]): Use[] =>
    reads.flatMap((read) =>
      read.column ? [] : { ...read, alternatives: read.kind === "TABLE" ? ["VIEW", "SYNONYM"] : [] },
    );
  // After a rename, only the new name is in this step.
  if (node.kind === "RenameTo" || node.kind === "Move") return [];
  switch (object?.kind) {
    case "TABLE": {
      const referenced = foreignKeysOf(object).map(({ table }) =>
        table.name === object.name ? undefined : table,
      );
      const expressions = [
        ...[...object.columns.values()].map((column) => column.default ?? column.generated),
        ...object.constraints.map((constraint) =>
          constraint.kind === "CHECK" ? constraint.condition : undefined,
        ),
      ];
      return [
        ...tables([object.parent?.table, ...referenced]),
        ...queried(expressions.flatMap((expression) => expression?.objects ?? [])),
      ];
    }
    case "INDEX":
      return tables([object.table, object.parent]);
    case "CHANGE STREAM":
      return object.watches === "ALL"
        ? []
        : object.watches.map(({ table }) => ({ kind: "TABLE", target: table, alternatives: ["SYNONYM"] }));
    case "VIEW":
    case "FUNCTION":
    case "PROPERTY GRAPH":
      return queried(object.reads);
    default:
      return [];
  }
}

function localityGroupUses(node: syntax.Node): Use[] {
  return descendants(node, "Option").flatMap(({ name, value }) =>
    name.name === "locality_group" && value.kind === "StringLiteral"
      ? { kind: "LOCALITY GROUP", target: { ...value, name: stringValue(value) } }
      : [],
  );
}

/** Why the database has no such object, if that is certain. */
export function absenceOf(
  { kind, target, alternatives = [], isCaseSensitive }: Use,
  database: Database,
): string | undefined {
  const entry = database.lookUp(kind, target.name);
  if (!entry) return undefined;
  const kinds = [kind, ...alternatives];
  if (entry.kind === "ABSENT")
    return kinds.includes(entry.of)
      ? `${capitalized(describeObject({ kind: entry.of, name: target.name }))} ${entry.reason}`
      : undefined;
  if (!kinds.includes(entry.kind))
    return `${entry.name} is ${indefinite(entry.kind)}, not ${indefinite(kind)}`;
  const isMisspelt =
    isCaseSensitive && entry.name !== target.name && !(entry.kind === "TABLE" && entry.isOpen);
  return isMisspelt
    ? `Write ${entry.name}: DDL must spell a name in the case in which it was created`
    : undefined;
}

export const NAME_CHECKS: readonly EngineCheck[] = [
  {
    name: "name-spelling",
    rule: "A name starts with a letter and has at most 128 letters, digits and underscores. A database's has 2 to 30, in lower case, and may have hyphens.",
    page: PAGE,
    bad: "CREATE TABLE _Boats (Id INT64) PRIMARY KEY (Id)",
    good: "CREATE TABLE Boats (Id INT64) PRIMARY KEY (Id)",
    file: onSteps((step, { report }) => {
      const columns =
        step.object?.kind === "TABLE"
          ? columnDefinitionsIn(step.node).filter(({ kind }) => kind === "ColumnDefinition")
          : [];
      const faults = [
        ...newNames(step).map((name) => ({ at: name.target, fault: nameFault(name) })),
        ...columns.map(({ name }) => ({ at: name, fault: spellingFault(name.name) })),
      ];
      for (const { at, fault } of faults) if (fault) report(at, fault);
    }),
  },
  {
    name: "reserved-name",
    rule: "Spanner keeps some names of indexes, constraints, schemas, roles and locality groups for itself, and those of its functions.",
    page: PAGE,
    bad: "CREATE INDEX PRIMARY_KEY ON Ports (Name)",
    good: "CREATE INDEX ByName ON Ports (Name)",
    file: onSteps((step, { report }) => {
      for (const { kind, target } of newNames(step)) {
        const isBuiltIn = kind === "FUNCTION" && findBuiltIn(target.name)?.engines.includes("spanner");
        if (isBuiltIn) report(target, `${target.name} is a built-in function`);
        else if (RESERVED[kind]?.some((pattern) => pattern.test(target.name)))
          report(target, `Spanner reserves the name ${target.name}, so ${indefinite(kind)} cannot have it`);
      }
    }),
  },
  {
    name: "name-taken",
    rule: "Tables, views, indexes, constraints, sequences and the other objects of a schema have distinct names, whatever their case.",
    page: PAGE,
    bad: `${PORTS} CREATE INDEX PORTS ON Ports (Name)`,
    good: `${PORTS} CREATE INDEX PortsByName ON Ports (Name)`,
    file: onSteps((step, { report }) => {
      const { node, old, before } = step;
      if (old && creationOf(node)?.create.replace) return;
      const names = newNames(step).filter(({ kind }) => kind !== "DATABASE");
      const taken = new Map<string, Pick<SchemaObject, "kind" | "name">>();
      for (const { kind, target, fullName } of names) {
        const wanted = kind === "CHANGE STREAM" ? [fullName, readFunctionOf(fullName)] : [fullName];
        const holder = wanted
          .map((name) => taken.get(name.toLowerCase()) ?? before.lookUp(kind, name))
          .find((entry) => entry && entry.kind !== "ABSENT");
        if (holder) return report(target, `The name is taken by ${describeObject(holder)}`);
        taken.set(fullName.toLowerCase(), { kind, name: fullName });
      }
    }),
  },
  {
    name: "missing-object",
    rule: "DDL names objects that exist by then, by their own kind, and a table or an index in its own case and not by a synonym.",
    page: PAGE,
    bad: `${PORTS} CREATE INDEX ByName ON ports (Name)`,
    good: `${PORTS} CREATE INDEX ByName ON Ports (Name)`,
    file: onSteps((step, context) => {
      for (const use of distinctBy(usesIn(step), ({ target }) => target.name)) {
        const fault = absenceOf(use, step.before);
        if (fault && !hasError(use.target, context)) context.report(use.target, fault);
      }
      const { statement, old } = step;
      if ((statement.kind !== "Drop" && statement.kind !== "Alter") || old?.kind !== "INDEX") return;
      if (statement.object !== "INDEX" && statement.object !== old.variety)
        context.report(statement.name ?? statement, `${old.name} is not ${indefinite(statement.object)}`);
    }),
  },
  {
    name: "one-synonym",
    rule: "A table has at most one synonym, and DROP SYNONYM names it.",
    page: "table-name-synonym",
    bad: `${PORTS} ALTER TABLE Ports DROP SYNONYM Harbours`,
    good: `${PORTS} ALTER TABLE Ports ADD SYNONYM Harbours`,
    file: onTables(({ node, oldTable }, { report }) => {
      const second =
        node.kind === "CreateTable"
          ? node.table.elements?.items.filter(({ kind }) => kind === "Setting")[1]
          : undefined;
      if (second) report(second, "The table already has a synonym");
      if (node.kind !== "PartChange" || !oldTable) return;
      const [{ name, synonym, isOpen }, written] = [oldTable, synonymOf(node)];
      if (node.words === "ADD SYNONYM" && synonym)
        report(node, `${name} already has the synonym ${synonym.name}`);
      if (node.words === "DROP SYNONYM" && written && (synonym ? synonym.name !== written.name : !isOpen))
        report(written, `${name} has no synonym ${written.name}`);
    }),
  },
];
