// The ways in which a check may see a file's DDL: by step, or by the table, column, constraint or index that a step declares.

import type { Analysis } from "../../../analyze/index.ts";
import type { Span } from "../../../base/span.ts";
import { didYouMean, withArticle } from "../../../base/spelling.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { memoizePerFile, type RuleContext, type Visit } from "../../rule.ts";
import { creationOf } from "./schema/declarations.ts";
import { stepsIn } from "./schema/index.ts";
import {
  type Column,
  type Constraint,
  type DeclaredType,
  findColumn,
  type Index,
  type Name,
  type Table,
} from "./schema/objects.ts";
import type { Step } from "./schema/replay.ts";
import { redefinedColumn } from "./schema/tables.ts";

/** A step of CREATE TABLE or ALTER TABLE. */
export interface TableChange extends Step {
  readonly table: Table;
  /** Set for ALTER TABLE. */
  readonly oldTable: Table | undefined;
}

export interface ColumnChange extends TableChange {
  readonly column: Column;
  /** Set for ALTER COLUMN, if the column is known. */
  readonly oldColumn: Column | undefined;
  readonly definition: syntax.ColumnDefinition | syntax.AlterColumn;
}

export interface ConstraintChange extends TableChange {
  readonly constraint: Constraint;
}

export interface IndexCreation extends Step {
  readonly node: syntax.CreateIndex;
  readonly index: Index;
  readonly table: Table | undefined;
}

/** Makes a function that turns a visitor of such items into a check's `file`. */
function visitorOf<T>(
  itemsOf: (analysis: Analysis) => readonly T[],
): (visit: Visit<T>) => (context: RuleContext) => void {
  return (visit) => (context) => itemsOf(context).forEach((item) => visit(item, context));
}

/** Spanner does not look into a CREATE … IF NOT EXISTS whose name is taken. */
const effectiveSteps = memoizePerFile((analysis) =>
  stepsIn(analysis).filter(({ node, before }) => {
    const creation = creationOf(node);
    return !creation?.ifNotExists || before.isFree(creation.kind, creation.target.name);
  }),
);

const tableChanges = memoizePerFile((analysis) =>
  effectiveSteps(analysis).flatMap((step): TableChange[] => {
    const { node, object, old } = step;
    if (object?.kind !== "TABLE") return [];
    return [
      {
        ...step,
        table: object,
        oldTable: node.kind !== "CreateTable" && old?.kind === "TABLE" ? old : undefined,
      },
    ];
  }),
);

const columnChanges = memoizePerFile((analysis) =>
  tableChanges(analysis).flatMap((change) =>
    columnDefinitionsIn(change.node).flatMap((definition): ColumnChange[] => {
      const oldColumn = findColumn(change.oldTable, definition.name.name);
      const column =
        findColumn(change.table, definition.name.name) ??
        (definition.kind === "AlterColumn" ? redefinedColumn(definition) : undefined);
      return column && (definition.kind === "AlterColumn" || !oldColumn)
        ? [{ ...change, column, oldColumn, definition }]
        : [];
    }),
  ),
);

export function columnDefinitionsIn(node: syntax.Node): ColumnChange["definition"][] {
  if (node.kind === "CreateTable")
    return node.table.elements?.items.filter((item) => item.kind === "ColumnDefinition") ?? [];
  return node.kind === "AddColumn" ? [node.column] : node.kind === "AlterColumn" ? [node] : [];
}

const constraintChanges = memoizePerFile((analysis) =>
  tableChanges(analysis).flatMap((change) =>
    change.table.constraints
      .slice(change.oldTable?.constraints.length)
      .map((constraint): ConstraintChange => ({ ...change, constraint })),
  ),
);

const indexCreations = memoizePerFile((analysis) =>
  effectiveSteps(analysis).flatMap((step): IndexCreation[] => {
    const { node, object, before } = step;
    if (node.kind !== "CreateIndex" || object?.kind !== "INDEX") return [];
    return [{ ...step, node, index: object, table: before.find("TABLE", object.table.name) }];
  }),
);

export const onSteps = visitorOf(effectiveSteps);
export const onTables = visitorOf(tableChanges);
export const onColumns = visitorOf(columnChanges);
export const onConstraints = visitorOf(constraintChanges);
export const onIndexes = visitorOf(indexCreations);

/** Visits each ALTER COLUMN of a known column. */
export function onAlteredColumns(
  visit: (change: ColumnChange, old: Column, context: RuleContext) => void,
): (context: RuleContext) => void {
  return onColumns((change, context) => change.oldColumn && visit(change, change.oldColumn, context));
}

/** Reports each name that is no column of the table. Most DDL must spell a column in its own case. */
export function checkColumnsExist(
  names: readonly Name[],
  table: Table | undefined,
  matching: "exact" | "any case",
  { report }: RuleContext,
): void {
  if (!table) return;
  for (const written of names) {
    const column = findColumn(table, written.name);
    if (!column && !table.isOpen) {
      const known = [...table.columns.values()].map(({ name }) => name);
      report(
        written,
        `The table ${table.name} has no column ${written.name}${didYouMean(written.name, known)}`,
      );
    } else if (column && matching === "exact" && column.name !== written.name)
      report(written, `Write ${column.name}: DDL must spell a name in the case in which it was created`);
  }
}

/** The names that an earlier one of the list has already. */
export function repeatedNames<T extends Pick<Name, "name">>(names: readonly T[]): T[] {
  const seen = new Set<string>();
  return names.filter(({ name }) => seen.size === seen.add(name.toLowerCase()).size);
}

/** Whether the analyzer has found an error there, which one mistake should not add to. */
export function hasError({ start, end }: Span, { findings }: Analysis): boolean {
  return findings.some(({ span }) => span.start < end && span.end > start);
}

export function describeType({ base, isArray, length }: DeclaredType): string {
  const element = length === undefined ? base : `${base}(${length === Infinity ? "MAX" : length})`;
  return isArray ? `ARRAY<${element}>` : element;
}

/** Whether two types are the same but for their lengths. */
export function sameType(a: DeclaredType, b: DeclaredType): boolean {
  return a.base === b.base && a.isArray === b.isArray;
}

export function isScalar({ base, isArray }: DeclaredType, name: string): boolean {
  return base === name && !isArray;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** The value of an integer literal, with its sign. */
export function integerOf(node: syntax.Node | undefined): bigint | undefined {
  if (node?.kind === "IntegerLiteral") return BigInt(node.text);
  return node?.kind === "Unary" && node.operator === "-" && node.operand.kind === "IntegerLiteral"
    ? -BigInt(node.operand.text)
    : undefined;
}

/** "an index" for INDEX. */
export function indefinite(kind: string): string {
  return withArticle(kind.toLowerCase());
}
