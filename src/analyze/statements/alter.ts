import { splitName } from "../../catalog/catalog.ts";
import { findColumn, type Table, type TableColumn, type TableRule } from "../../catalog/table.ts";
import { pathParts, sameName } from "../../syntax/names.ts";
import { newDefaultOf } from "../../syntax/settings.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import { UNKNOWN } from "../../types/type.ts";
import type { Statement } from "../resolved/index.ts";
import { Session } from "../session.ts";
import { declaredType, withoutTypeParameters } from "../type-syntax.ts";
import { declaredConstraints, declaredRules } from "./constraints.ts";
import { type ColumnWithDefault, commitTimestampIn, declaredColumn, resolveDefault } from "./create-table.ts";
import { resolveRowExpressions, resolveTarget } from "./table-expressions.ts";
import { declaredSynonym, namesGivenBy, removeTable, renamedTo, storeTable } from "./table-names.ts";

export function resolveDrop(node: syntax.Drop, session: Session): Statement {
  const { catalog } = session;
  const name = node.name && pathParts(node.name);
  if (name && /FUNCTION|PROCEDURE/.test(node.object)) catalog.routines.define(name, undefined);
  else if (name && /TABLE|VIEW/.test(node.object)) {
    session.probeAt(name)?.expectTable(name, node, { session });
    removeTable(name, catalog);
  }
  return { kind: "Definition", syntax: node };
}

/**
 * A migration script may or may not have run on the schema that we were given, so an action that does not fit the table is no
 * error here. The engines' checks report it where the table's state is certain.
 */
export function resolveAlter(node: syntax.Alter, session: Session): Statement {
  const statement: Statement = { kind: "Opaque", syntax: node, what: "ALTER" };
  if (node.name?.kind !== "Path" || !/^(TABLE|VIEW)$/.test(node.object)) return statement;
  const { tables } = session.catalog;
  const before = resolveTarget(node, node.name, session);
  // A name that it is given must no longer stand for another table.
  const isKnown = tables.find(before.name) !== undefined || namesGivenBy(node).length > 0;
  const isChecked = session.options.dialect !== "googlesql";
  if (!isKnown && !isChecked) return statement;
  let table = before;
  for (const action of node.actions) {
    session.resolutions.targets.set(action, table);
    if (action.kind === "DropColumn" || action.kind === "RenameColumn" || action.kind === "AlterColumn")
      session.probeAt(action.name.name)?.expectColumn(table.columns.filter(({ pseudo }) => !pseudo));
    if (isChecked && action.kind === "AlterColumn") resolveNewDefault(action, table, session);
    if (node.object === "TABLE") table = applyAlterAction(table, action, session);
    // The table that we were given may have lost a column since.
    if (node.object === "TABLE") resolveRowExpressions(action, { ...table, open: true }, session);
  }
  if (isKnown && table !== before) {
    const [written, rename] = [splitName(pathParts(node.name)), findKind(node.actions, "RenameTo")];
    removeTable(written, session.catalog);
    tables.define(rename ? renamedTo(written, rename) : written, table);
    storeTable(table, session.catalog);
  }
  return statement;
}

function resolveNewDefault({ name, change }: syntax.AlterColumn, table: Table, session: Session): void {
  const column = findColumn(table, name.name) ?? { name: name.name, type: UNKNOWN };
  const redefined = change.kind === "SetType" ? findKind(change.clauses, "ColumnDefault")?.value : undefined;
  const value = redefined ?? newDefaultOf(change);
  if (value) resolveDefault(value, redefined ? alteredColumn(column, change, session) : column, session);
}

function alteredColumn(
  column: TableColumn,
  change: syntax.ColumnChange,
  session: Session,
): TableColumn | ColumnWithDefault {
  // The table that we were given may be older or newer than the statement, so a default that does not fit it is no error here.
  const withDefault = (own: TableColumn, value: syntax.ColumnValue | undefined): ColumnWithDefault => ({
    ...own,
    value,
    isFilled: value !== undefined,
    fallback:
      value?.kind === "ColumnDefault"
        ? resolveDefault(value.value, own, new Session(session.options, session.catalog))
        : undefined,
  });
  if (change.kind === "SetOptions")
    return {
      ...column,
      allowsCommitTimestamp: commitTimestampIn(change.options, column.allowsCommitTimestamp),
    };
  if (change.kind === "Setting") {
    if (change.words === "DROP NOT NULL") return { ...column, required: false };
    if (change.words === "DROP DEFAULT") return withDefault(column, undefined);
    const old = column.value?.kind === "ColumnDefault" ? column.value : undefined;
    const value = newDefaultOf(change);
    const { start, end } = change;
    return value
      ? withDefault(column, { kind: "ColumnDefault", start, end, value, onUpdate: old?.onUpdate })
      : column;
  }
  const declared = declaredType(change.type, session);
  const type = withoutTypeParameters(declared);
  const retyped = { ...column, type, declared: declared === type ? undefined : declared };
  if (change.type.kind === "FieldSchema") return column.value ? withDefault(retyped, column.value) : retyped;
  // Spanner's form defines the column anew.
  return {
    ...withDefault(
      retyped,
      findKind(change.clauses, "ColumnDefault") ?? findKind(change.clauses, "Generated"),
    ),
    allowsCommitTimestamp: commitTimestampIn(
      findKind(change.clauses, "Options"),
      column.allowsCommitTimestamp,
    ),
    required: change.clauses.some(({ kind }) => kind === "NotNull"),
  };
}

function alteredRules({ rules = [] }: Table, action: syntax.Setting | syntax.PartChange): TableRule[] {
  const added = declaredRules(action);
  const onDelete = findKind(action.values, "KeyAction");
  const dropped =
    action.kind === "PartChange" && action.words === "DROP CONSTRAINT" ? action.name?.name : undefined;
  const kept = rules.flatMap((rule): TableRule[] => {
    const { node, name } = rule;
    if (dropped !== undefined && sameName(name, dropped)) return [];
    if (node.kind !== "Interleave") return [rule];
    if (findKind(action.values, "Interleave")) return [];
    return [onDelete ? { node: { ...node, onDelete } } : rule];
  });
  return [...kept, ...added];
}

export function applyAlterAction(
  table: Table,
  action: syntax.Alter["actions"][number],
  session: Session,
): Table {
  const replaceColumn = (name: syntax.Identifier, change: (column: TableColumn) => TableColumn[]): Table => ({
    ...table,
    columns: table.columns.flatMap((column) =>
      sameName(column.name, name.name) ? change(column) : [column],
    ),
  });
  switch (action.kind) {
    case "AddColumn": {
      const column = declaredColumn(action.column, session);
      if (action.ifNotExists && findColumn(table, action.column.name.name)) return table;
      return {
        ...table,
        columns: [...replaceColumn(action.column.name, () => []).columns, column],
        rules: [...(table.rules ?? []), ...declaredRules(action.column)],
      };
    }
    case "DropColumn": {
      const constraints = table.constraints?.filter(
        ({ columns }) => !columns.some((name) => sameName(name, action.name.name)),
      );
      return { ...replaceColumn(action.name, () => []), constraints };
    }
    case "RenameColumn": {
      const rename = (name: string): string =>
        sameName(name, action.name.name) ? action.newName.name : name;
      const constraints = table.constraints?.map((own) => ({ ...own, columns: own.columns.map(rename) }));
      return {
        ...replaceColumn(action.name, (column) => [{ ...column, name: action.newName.name }]),
        constraints,
      };
    }
    case "Setting":
    case "PartChange":
      if (action.kind === "PartChange" && action.words.endsWith("SYNONYM"))
        return { ...table, synonym: declaredSynonym(action) };
      // Constraints do not keep their names, so none is trusted once one is dropped.
      return /^DROP (CONSTRAINT|PRIMARY KEY)/.test(action.words)
        ? { ...table, constraints: [], rules: alteredRules(table, action) }
        : {
            ...table,
            constraints: [...(table.constraints ?? []), ...declaredConstraints(action)],
            rules: alteredRules(table, action),
          };
    case "AlterColumn": {
      const { name, change } = action;
      const column = findColumn(table, name.name);
      const altered = alteredColumn(column ?? { name: name.name, type: UNKNOWN }, change, session);
      return replaceColumn(name, () => [altered]);
    }
    case "RenameTo":
      return { ...table, name: renamedTo(table.name, action) };
    default:
      return table;
  }
}
