// The items of SET: assignments, and nested statements, which treat an array within the row as a table of its elements.

import { getOrCompute } from "../../base/collections.ts";
import { implicitName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { arrayOf, elementOf, INT64, shortTypeName, type Type, UNKNOWN } from "../../types/type.ts";
import { type ExpressionContext, scalarContext } from "../context.ts";
import { expectAssignable } from "../expressions/coerce.ts";
import { resolveCondition, resolveExpression } from "../expressions/index.ts";
import { DisjointPaths } from "../expressions/protos/field-paths.ts";
import { mergeNames, type NameList, namesOfColumns, NO_NAMES, withAlias } from "../names.ts";
import { resolveQuery, resolveTerm } from "../queries/index.ts";
import { resolveCount } from "../queries/ordering.ts";
import { outputValues } from "../queries/relations.ts";
import { isCallOf } from "../resolved/conditions.ts";
import type { Assignment, Expression, NestedStatement, RowUpdate } from "../resolved/index.ts";
import type { TableScan } from "../resolved/scan.ts";
import { scopeOf } from "../scope.ts";
import { newColumn, opaque, type Session, UNKNOWN_COLUMNS } from "../session.ts";
import { defaultOf } from "./create-table.ts";

type NestedSyntax = syntax.NestedDml["statement"];

const NESTED_ORDER: readonly NestedSyntax["kind"][] = ["Delete", "Update", "Insert"];

export function resolveValue(
  node: syntax.Expression | syntax.Default,
  context: ExpressionContext,
): Expression {
  return node.kind === "Default" ? opaque(node, "DEFAULT") : resolveExpression(node, context);
}

/** `row` has the names of what may be changed, and the context those of all that may be read. `scan` gives the defaults. */
export function resolveUpdateItems(
  { items }: syntax.SetClause,
  row: NameList,
  context: ExpressionContext,
  scan?: TableScan,
): RowUpdate {
  const { session } = context;
  const targetContext = scalarContext(context, "SET", scopeOf(row, undefined));
  const changed = new DisjointPaths();
  const checkDisjoint = (target: Expression): void => {
    if (!changed.add(pathOf(target) ?? []))
      session.report(
        "invalid-query",
        target.syntax,
        "SET assigns this value, or a part of it, more than once",
      );
  };
  const assignments: Assignment[] = [];
  const arrays = new Map<unknown, { target: Expression; statements: NestedStatement[] }>();
  for (const item of items) {
    if (item.kind === "Assignment") {
      const target = resolveTarget(item.target, hasSubscript(item.target) ? context : targetContext);
      checkDisjoint(target);
      const type = target.type.kind === "JSON" && target.kind === "Call" ? UNKNOWN : target.type;
      const column =
        target.kind === "ColumnRef" ? scan?.table.columns[scan.columns.indexOf(target.column)] : undefined;
      const written =
        item.value.kind === "Default" && column
          ? { ...defaultOf(column, item.value), syntax: item.value }
          : resolveValue(item.value, context);
      const value = expectAssignable(written, type, "The assigned value", session);
      assignments.push({ target, value });
      continue;
    }
    const target = resolveArrayTarget(item.statement, targetContext);
    const { statements } = getOrCompute(arrays, JSON.stringify(pathOf(target)) || item, () => {
      checkDisjoint(target);
      return { target, statements: [] };
    });
    checkOrder(statements.at(-1)?.syntax, item.statement, session);
    statements.push(resolveNestedStatement(item.statement, elementOf(target.type), context));
  }
  return { kind: "Update", assignments, arrays: [...arrays.values()] };
}

function hasSubscript(node: syntax.Node | undefined): boolean {
  return node?.kind === "FieldAccess" || node?.kind === "ExtensionAccess"
    ? hasSubscript(node.base)
    : node?.kind === "Subscript";
}

/** A target as a path from its column, or `undefined` if that is not known before the statement runs. */
function pathOf(target: Expression): (number | string)[] | undefined {
  if (target.kind === "ColumnRef") return [target.column.id];
  if (target.kind !== "GetField" && (target.kind !== "UnknownField" || hasHole(target.name)))
    return undefined;
  const base = target.base && pathOf(target.base);
  return base && [...base, target.kind === "GetField" ? target.index : target.name.toLowerCase()];
}

function resolveTarget(node: syntax.Expression, context: ExpressionContext): Expression {
  const target = resolveExpression(node, context);
  const reason = whyReadOnly(target);
  return reason ? context.session.fail("invalid-query", node, reason) : target;
}

function whyReadOnly(target: Expression | undefined): string | undefined {
  if (target?.kind === "GetField")
    return target.reading ? "The presence of a field cannot be set; set the field" : whyReadOnly(target.base);
  if (target?.kind !== "Call") return undefined;
  if (target.fn.name.startsWith("$proto_"))
    return "SET cannot change a map's entry by its key; use PROTO_MODIFY_MAP or a nested statement";
  return isCallOf(target, "$offset", "$ordinal") ? whyReadOnly(target.args[0]) : undefined;
}

function resolveArrayTarget({ kind, target: node }: NestedSyntax, context: ExpressionContext): Expression {
  const refuse = (found: string): Expression =>
    context.session.fail(
      "type-mismatch",
      node,
      `A nested ${kind.toUpperCase()} changes an array, not ${found}`,
    );
  if (node.kind === "Path") return refuse("a table");
  if (hasSubscript(node)) return refuse("what is within an element");
  const target = resolveTarget(node, context);
  return ["ARRAY", "UNKNOWN"].includes(target.type.kind) ? target : refuse(shortTypeName(target.type));
}

function checkOrder(previous: NestedSyntax | undefined, node: NestedSyntax, session: Session): void {
  if (previous && NESTED_ORDER.indexOf(previous.kind) > NESTED_ORDER.indexOf(node.kind))
    session.report(
      "invalid-query",
      node,
      `A nested ${node.kind.toUpperCase()} must come before the ${previous.kind.toUpperCase()} on the same field`,
    );
}

function forbiddenClause(node: NestedSyntax): string | undefined {
  if (node.returning) return "THEN RETURN";
  if (node.hint) return "hint";
  if (node.kind === "Insert") return (node.mode ?? node.onConflict) && "rule for conflicts";
  return node.kind === "Update" && node.from ? "FROM" : undefined;
}

function resolveNestedStatement(node: NestedSyntax, type: Type, outer: ExpressionContext): NestedStatement {
  const { session } = outer;
  const verb = node.kind.toUpperCase();
  const clause = forbiddenClause(node);
  if (clause) session.report("invalid-query", node, `A nested ${verb} has no ${clause}`);
  const expectedCount =
    node.rowsModified && resolveCount(node.rowsModified.count, "ASSERT_ROWS_MODIFIED", outer);
  if (node.kind === "Insert")
    return { kind: "Insert", syntax: node, expectedCount, elements: resolveNewElements(node, type, outer) };

  const alias = node.alias?.name.name ?? implicitName(node.target);
  const element = newColumn(undefined, type);
  const offset = node.offset && newColumn(node.offset.alias?.name.name ?? "offset", INT64);
  const row = withAlias({ ...NO_NAMES, columns: [{ name: undefined, column: element, isRow: true }] }, alias);
  const scope = scopeOf(mergeNames(row, namesOfColumns(offset ? [offset] : [])), outer.scope);
  if (!node.where)
    session.report("invalid-query", node, `${verb} needs a WHERE clause; WHERE TRUE means every element`);
  return {
    kind: "Modify",
    syntax: node,
    expectedCount,
    element,
    offset,
    condition: node.where && resolveCondition(node.where.condition, scalarContext(outer, "WHERE", scope)),
    update:
      node.kind === "Update"
        ? resolveUpdateItems(node.set, row, scalarContext(outer, "SET", scope))
        : undefined,
  };
}

function resolveNewElements({ source }: syntax.Insert, type: Type, context: ExpressionContext): Expression {
  const { session } = context;
  const elementOfRow = ([only, another]: readonly Expression[], node: syntax.Node): Expression =>
    only && !another
      ? expectAssignable(only, type, "The inserted element", session)
      : session.fail("type-mismatch", node, "A nested INSERT takes one value for each element");
  if (source.kind === "Values") {
    const items = source.rows.map((row) =>
      elementOfRow(
        row.values.map((value) => resolveValue(value, context)),
        row,
      ),
    );
    return { kind: "MakeArray", type: arrayOf(type), syntax: source, items };
  }
  const query = source.kind === "Query" ? resolveQuery(source, context) : resolveTerm(source, context);
  const result = query.unknownColumns
    ? opaque(source, UNKNOWN_COLUMNS, [], query.unknownColumns.type)
    : elementOfRow(outputValues(query, source), source);
  return { kind: "Subquery", type: arrayOf(type), syntax: source, mode: "array", scan: query.scan, result };
}
