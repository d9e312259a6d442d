import { pluralize } from "../../../base/spelling.ts";
import { expressionOfPath, pathParts } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { adoptCollations } from "../../../types/collated-types.ts";
import { arrayOf, compatible, STRING, structOf, typeName, UNKNOWN } from "../../../types/type.ts";
import { type QueryContext, scalarContext } from "../../context.ts";
import { literal } from "../../expressions/coerce.ts";
import { resolveExpression } from "../../expressions/index.ts";
import { callBuiltIn } from "../../expressions/matching.ts";
import { columnRef, getField, type NameList, rowOf } from "../../names.ts";
import type { Column, Expression, Relation } from "../../resolved/index.ts";
import { columnsReadBy } from "../../resolved/traverse.ts";
import { scopeOf } from "../../scope.ts";
import { newColumn, opaque, Session, TEMPLATE_HOLE } from "../../session.ts";
import {
  addFilter,
  invalidRelation,
  lateralJoin,
  opaqueRelation,
  projectBindings,
  unnestOf,
  withUnknownColumns,
} from "../relations.ts";
import type { Source } from "../tables.ts";

/** UNPIVOT joins each row with an array that has a struct for each group of columns. */
export function resolveUnpivot(
  { scan: input, names }: Source,
  node: syntax.Unpivot,
  outer: QueryContext,
): Relation {
  const { session } = outer;
  const items = node.items.filter((item) => item.kind === "UnpivotItem");
  const isModelled =
    items.length === node.items.length &&
    [node.values, ...items.map(({ columns }) => columns)].every((list) =>
      list.names.every(({ kind }) => kind === "Path"),
    );
  if (!isModelled) return opaqueRelation(node, "the ** operator", [input]);
  if (session.hasTag(node)) return opaqueRelation(node, TEMPLATE_HOLE, [input], session.holeType(node));
  if (rowOf(names)) {
    session.report("invalid-query", node, "UNPIVOT cannot take a value table");
    return invalidRelation(node, [input]);
  }
  const valueNames = pathsOf(node.values).map((path) => newName(path, session));
  const groups = items.map((item) => ({
    item,
    values: pathsOf(item.columns).map((path) => inputColumn(path, names, session)),
  }));
  const errorsBefore = session.findings.length;
  checkGroups(groups, valueNames.length, session);

  const types = valueNames.map((_, index) =>
    groups
      .map(({ values }) => values[index]?.type ?? UNKNOWN)
      .reduce((a, b) => (a.kind === "UNKNOWN" ? b : adoptCollations(a, b))),
  );
  const labels = items.map((item) =>
    item.label
      ? resolveExpression(item.label, scalarContext(outer, "UNPIVOT"))
      : literal(
          pathsOf(item.columns)
            .map((path) => pathParts(path).at(-1))
            .join("_"),
          STRING,
          item,
        ),
  );
  const mismatch = labels.find(({ type }) => type.kind !== labels[0]?.type.kind);
  if (mismatch)
    session.report(
      "type-mismatch",
      mismatch.syntax,
      "The labels of an UNPIVOT must all be strings, or all be integers",
    );
  const fields = [
    ...valueNames.map((name, index) => newColumn(name, types[index] ?? UNKNOWN)),
    newColumn(newName(node.label, session), labels[0]?.type ?? STRING),
  ];
  const entry = newColumn(undefined, structOf(fields));
  const structs = groups.map(({ item, values }, index): Expression => ({
    kind: "MakeStruct",
    type: entry.type,
    syntax: item,
    items: [...values, ...labels.slice(index, index + 1)],
    isTyped: true,
  }));
  const array: Expression =
    session.findings.length > errorsBefore
      ? opaque(node, "a query with an error")
      : { kind: "MakeArray", type: arrayOf(entry.type), syntax: node, items: structs };

  const bindings = fields.map((column, index) => ({
    column,
    value: getField(columnRef(entry, node), index, node),
  }));
  const nulls = bindings.slice(0, -1).map(({ value }) => callBuiltIn("$is_null", [value], node, outer));
  const hasValue =
    node.nulls === "INCLUDE"
      ? undefined
      : callBuiltIn("$not", [callBuiltIn("$and", nulls, node, outer)], node, outer);
  const referenced = columnsReadBy((mapper) =>
    groups.flatMap(({ values }) => values.map((value) => mapper.expression(value))),
  );
  const kept = names.columns
    .filter(({ column, pseudo }) => !pseudo && !referenced.has(column))
    .map(({ name, column }) => ({
      column: newColumn(name, column.type, column),
      value: columnRef(column, node),
    }));
  const result = projectBindings(addFilter(lateralJoin(input, unnestOf(array, entry), node), hasValue), [
    ...kept,
    ...bindings,
  ]);
  return names.unknownColumns.length > 0
    ? withUnknownColumns(
        result,
        node,
        names.unknownColumns.map(({ type }) => type),
      )
    : result;
}

function pathsOf({ names }: syntax.UnpivotColumns): syntax.Path[] {
  return names.filter((name) => name.kind === "Path");
}

function newName(path: syntax.Path, session: Session): string | undefined {
  if (path.parts.length > 1)
    session.report("invalid-query", path, "The name of a new column cannot have dots");
  return pathParts(path).at(-1);
}

function inputColumn(path: syntax.Path, names: NameList, session: Session): Expression {
  const value = resolveExpression(
    expressionOfPath(path),
    scalarContext({ session, scope: scopeOf(names, undefined), ctes: undefined }, "UNPIVOT"),
  );
  return value.kind === "ColumnRef" || value.type.kind === "UNKNOWN"
    ? value
    : session.fail("invalid-query", path, "UNPIVOT takes columns of its table, not fields");
}

function checkGroups(
  groups: readonly { item: syntax.UnpivotItem; values: readonly Expression[] }[],
  width: number,
  session: Session,
): void {
  const seen = new Set<Column>();
  for (const { item, values } of groups) {
    if (values.length !== width)
      session.report(
        "type-mismatch",
        item,
        `Each group of this UNPIVOT must have ${pluralize(width, "column")}, not ${values.length}`,
      );
    // BigQuery lets several groups share a column.
    if (session.options.dialect === "bigquery") seen.clear();
    for (const [index, value] of values.entries()) {
      const expected = groups[0]?.values[index]?.type ?? UNKNOWN;
      if (!compatible(value.type, expected))
        session.report(
          "type-mismatch",
          value.syntax,
          `This column is ${typeName(value.type)}, but the matching column of the first group is ${typeName(expected)}`,
        );
      if (value.kind === "ColumnRef" && seen.size === seen.add(value.column).size)
        session.report("invalid-query", value.syntax, `UNPIVOT names ${value.column.name} twice`);
    }
  }
}
