import { groupBy } from "../../base/collections.ts";
import { pluralize } from "../../base/spelling.ts";
import { displayTableName } from "../../catalog/references.ts";
import type { Table, TableColumn } from "../../catalog/table.ts";
import { identifiersOf, pathParts } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { unknownColumnType } from "../../types/unknown.ts";
import { type ExpressionContext, type QueryContext, scalarContext } from "../context.ts";
import { expectAssignable } from "../expressions/coerce.ts";
import { resolveCondition } from "../expressions/index.ts";
import { itemsNamed, mergeNames, type NameList, NO_NAMES } from "../names.ts";
import { resolveFrom, resolveTable } from "../queries/from.ts";
import { resolveQuery, resolveTerm } from "../queries/index.ts";
import { outputValues } from "../queries/relations.ts";
import { expandNames } from "../queries/select-list.ts";
import { findTable, scanTable, type Source, typeOfUnknownColumns } from "../queries/tables.ts";
import type { Expression, ModifyClause, RowAction, SetInput, Statement } from "../resolved/index.ts";
import { scopeOf } from "../scope.ts";
import type { Session } from "../session.ts";
import { defaultOf } from "./create-table.ts";
import { resolveOnConflict, resolveReturning, type SimpleDml } from "./dml-clauses.ts";
import { resolveUpdateItems, resolveValue } from "./update-items.ts";

const NO_SOURCE: Source = { scan: { kind: "SingleRow" }, names: NO_NAMES };

export function targetName(target: syntax.Insert["target"]): string[] {
  return target.kind === "Path" ? pathParts(target) : (identifiersOf(target)?.map(({ name }) => name) ?? []);
}

/** Names a clause that changes the statement's effect but is not in the resolved tree, if there is one. */
function unmodelledClause(node: SimpleDml): string | undefined {
  if (node.returning) return "THEN RETURN";
  if (node.rowsModified) return "ASSERT_ROWS_MODIFIED";
  return node.kind === "Insert" && (node.mode ?? node.onConflict)
    ? "INSERT with a rule for conflicts"
    : undefined;
}

function wrapIfUnmodelled(statement: Statement, node: SimpleDml): Statement {
  const what = unmodelledClause(node);
  return what ? { kind: "Opaque", syntax: node, what, body: statement } : statement;
}

export function resolveInsert(node: syntax.Insert, outer: QueryContext): Statement {
  const { session } = outer;
  const table = findTable(targetName(node.target), node.target, session);
  const arrange = rowArranger(table, node.columns, session);
  const { source } = node;
  let rows: SetInput[];
  if (source.kind === "Values") {
    rows = source.rows.map((row) => ({
      scan: NO_SOURCE.scan,
      values: arrange(resolveRow(row, scalarContext(outer, "VALUES")), row),
    }));
  } else {
    const query = source.kind === "Query" ? resolveQuery(source, outer) : resolveTerm(source, outer);
    rows = [
      { scan: query.scan, values: query.unknownColumns ? [] : arrange(outputValues(query, source), source) },
    ];
  }
  checkClauses(node, table, outer);
  return wrapIfUnmodelled({ kind: "Insert", syntax: node, table, rows }, node);
}

/** What THEN RETURN and ON CONFLICT may hold is for an engine to say, so the `googlesql` dialect takes anything until they run. */
function checkClauses(node: SimpleDml, table: Table, outer: QueryContext, from?: NameList): void {
  if (outer.session.options.dialect === "googlesql") return;
  resolveReturning(node, table, outer, from);
  if (node.kind === "Insert") resolveOnConflict(node, table, outer);
}

function resolveRow(row: syntax.ValuesRow, context: ExpressionContext): Expression[] {
  return row.values.map((value) => resolveValue(value, context));
}

/** Checks the listed columns once, and gives a function that puts a row's values in the table's order. */
function rowArranger(
  table: Table,
  list: syntax.ColumnList | undefined,
  session: Session,
): (values: readonly Expression[], node: syntax.Node) => Expression[] {
  const targets: readonly (TableColumn | undefined)[] =
    list?.names.map((name) => {
      const [column] = itemsNamed(table.columns, name.name);
      session.noteReferent(name, { kind: "listed", table });
      session.probeAt(name.name)?.expectColumn(table.columns.filter(({ pseudo }) => !pseudo));
      session.noteReference(
        name,
        table.open ? unknownColumnType(typeOfUnknownColumns(table, list, session)) : undefined,
      );
      if (!column && !table.open && !hasHole(name.name) && !name.name.startsWith("_")) {
        const suggestion = session.suggestion(name.name, () =>
          table.columns.flatMap((candidate) => candidate.name ?? []),
        );
        session.report(
          "unknown-name",
          name,
          `${displayTableName(table.name)} has no column ${name.name}${suggestion}`,
        );
      }
      return column;
    }) ?? table.columns.filter(({ pseudo }) => !pseudo);

  const positions = groupBy(targets.keys(), (index) => targets[index]);
  const duplicate = list?.names.find(
    (_, index) => targets[index] && positions.get(targets[index])?.[0] !== index,
  );
  if (duplicate) session.report("invalid-query", duplicate, `The column ${duplicate.name} is listed twice`);
  return (values, node) => {
    if (list ? session.hasTag(list) : table.open) return [...values];
    if (values.length !== targets.length) {
      session.report(
        "type-mismatch",
        node,
        `The statement inserts into ${pluralize(targets.length, "column")}, but this gives ${pluralize(values.length, "value")}`,
      );
      return [];
    }
    const arranged = table.columns.map((column) => {
      const value = values[positions.get(column)?.[0] ?? -1];
      return value && value.syntax.kind !== "Default"
        ? expectAssignable(value, column.type, `The value for ${column.name}`, session)
        : defaultOf(column, node);
    });
    return table.open ? [...arranged, ...values.filter((_, index) => !targets[index])] : arranged;
  };
}

export function resolveUpdateOrDelete(
  node: syntax.Update | syntax.Delete | syntax.Truncate,
  outer: QueryContext,
): Statement {
  const { session } = outer;
  const target = scanTable(
    targetName(node.target),
    node.target,
    node.kind === "Truncate" ? undefined : node.alias,
    session,
  );
  const source = node.kind === "Update" && node.from ? resolveFrom(node.from, outer) : NO_SOURCE;
  const scope = scopeOf(mergeNames(target.names, source.names), outer.scope);
  if (!node.where && node.kind !== "Truncate")
    session.report(
      "invalid-query",
      node,
      `${node.kind.toUpperCase()} needs a WHERE clause; WHERE TRUE means every row`,
    );
  const on = node.where && resolveCondition(node.where.condition, scalarContext(outer, "WHERE", scope));
  const action: RowAction =
    node.kind === "Update"
      ? resolveUpdateItems(node.set, target.names, scalarContext(outer, "SET", scope), target.scan)
      : { kind: "Delete" };
  const statement: Statement = {
    kind: "Modify",
    syntax: node,
    target: target.scan,
    source: source.scan,
    on,
    clauses: [{ match: "MATCHED", condition: undefined, action }],
  };
  if (node.kind === "Truncate") return statement;
  checkClauses(node, target.scan.table, outer, source.names);
  return wrapIfUnmodelled(statement, node);
}

export function resolveMerge(node: syntax.Merge, outer: QueryContext): Statement {
  const { session } = outer;
  const target = scanTable(pathParts(node.target), node.target, node.alias, session);
  const source = resolveTable(node.source.table, undefined, outer);
  const visible = {
    MATCHED: mergeNames(target.names, source.names),
    "NOT MATCHED": source.names,
    "NOT MATCHED BY SOURCE": target.names,
  };
  const on = resolveCondition(
    node.on.condition,
    scalarContext(outer, "ON", scopeOf(visible.MATCHED, outer.scope)),
  );

  const resolveAction = (action: syntax.MergeAction, context: ExpressionContext): RowAction => {
    if (action.kind === "MergeDelete") return { kind: "Delete" };
    if (action.kind === "MergeUpdate")
      return resolveUpdateItems(action.set, target.names, context, target.scan);
    const arrange = rowArranger(target.scan.table, action.columns, session);
    if (action.row) return { kind: "Insert", values: arrange(resolveRow(action.row, context), action.row) };
    const { known, unknown } = expandNames(source.names, action, false, session);
    return {
      kind: "Insert",
      values:
        unknown.length > 0
          ? []
          : arrange(
              known.map(({ value }) => value),
              action,
            ),
    };
  };
  const clauses = node.clauses.map(({ match, condition, action }): ModifyClause => {
    if ((action.kind === "MergeInsert") !== (match === "NOT MATCHED")) {
      session.report(
        "invalid-query",
        action,
        `WHEN ${match} can only ${match === "NOT MATCHED" ? "INSERT" : "UPDATE or DELETE"}`,
      );
    }
    const context = scalarContext(outer, "WHEN", scopeOf(visible[match], outer.scope));
    return {
      match,
      condition: condition && resolveCondition(condition, context),
      action: resolveAction(action, context),
    };
  });
  return { kind: "Modify", syntax: node, target: target.scan, source: source.scan, on, clauses };
}
