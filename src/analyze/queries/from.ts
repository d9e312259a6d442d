import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { TIMESTAMP } from "../../types/type.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { expectType } from "../expressions/coerce.ts";
import { resolveExpression } from "../expressions/index.ts";
import { type NameList, namesOfRelation, rowOf, withAlias } from "../names.ts";
import type { Relation, Scan } from "../resolved/index.ts";
import { isDeclared, scopeOf } from "../scope.ts";
import { newColumn, type Session, unknownColumnsOf } from "../session.ts";
import { findGroupRows, scanGroupRows } from "./group-rows.ts";
import { bareFrom, resolveQuery } from "./index.ts";
import { resolveJoins } from "./joins.ts";
import { applyTableOperator, type TableOperator } from "./operators/index.ts";
import { addCompute, invalidRelation, opaqueRelation, projectOutputs } from "./relations.ts";
import { expandNames } from "./select-list.ts";
import { resolveTableCall } from "./table-functions.ts";
import { resolveNamedTable, type Source } from "./tables.ts";
import { resolveArrayPath, resolveUnnest } from "./unnest.ts";

export function resolveFrom(
  { first, joins }: syntax.From | syntax.ParenthesizedJoin,
  outer: QueryContext,
): Source {
  if (first.kind === "Lateral")
    outer.session.report("invalid-query", first, "LATERAL needs a table before it");
  return resolveJoins(resolveTable(first, undefined, outer), joins, outer);
}

export function sourceOf(relation: Relation, alias: syntax.Alias | undefined): Source {
  return {
    scan: relation.scan,
    names: withAlias(namesOfRelation(relation), alias?.name.name, alias?.name),
    relation,
  };
}

/** The result of `SELECT *` over a source, except that a value table stays a value table. */
export function relationOfSource(
  { scan: input, names, relation }: Source,
  node: syntax.Node,
  session: Session,
): Relation {
  if (relation?.scan === input) return relation;
  const row = rowOf(names);
  return projectOutputs(
    row
      ? { scan: input, outputs: [row], unknownColumns: undefined, isValueTable: true }
      : starRelation(input, names, node, session),
  );
}

/** Expands `*` into new columns that are computed over `input`. */
export function starRelation(input: Scan, names: NameList, node: syntax.Node, session: Session): Relation {
  const { known, unknown } = expandNames(names, node, false, session);
  const bindings = known.map(({ name, value }) => ({ column: newColumn(name, value.type, value), value }));
  const unknownColumns = unknown.length > 0 ? unknownColumnsOf(node, unknown) : undefined;
  const outputs = bindings.map(({ column }) => ({ name: column.name, column }));
  return {
    scan: addCompute(input, unknownColumns ? [...bindings, unknownColumns] : bindings),
    outputs,
    unknownColumns: unknownColumns?.column,
    isValueTable: false,
  };
}

/** `left` has the names of the preceding FROM items, which only arrays and LATERAL items can read. */
export function resolveTable(
  node: syntax.TableExpression,
  left: NameList | undefined,
  outer: QueryContext,
): Source {
  // Drop `relation`: literal coercions do not apply to the columns of a subquery.
  const { scan, names } = resolveByKind(node, left, outer);
  outer.session.resolutions.tables.set(node, { scan, names });
  return { scan, names };
}

function resolveByKind(
  node: syntax.TableExpression,
  left: NameList | undefined,
  outer: QueryContext,
): Source {
  const lateral = left
    ? { session: outer.session, scope: scopeOf(left, outer.scope), ctes: outer.ctes }
    : outer;
  const withOperator = (source: Source, reshape: TableOperator | undefined): Source =>
    reshape ? applyToTable(source, reshape, outer) : source;
  switch (node.kind) {
    case "TableReference":
      return withOperator(resolveReference(node, lateral), node.reshape);
    case "TableSubquery": {
      const from = node.alias ? undefined : bareFrom(node.query);
      return withOperator(
        from
          ? resolveFrom(from, outer)
          : sourceOf(projectOutputs(resolveQuery(node.query, outer), true), node.alias),
        node.reshape,
      );
    }
    case "ParenthesizedJoin":
      return resolveFrom(node, outer);
    case "Lateral":
      return resolveTable(node.table, undefined, lateral);
    case "TableOperation":
      if (node.table.kind === "Lateral")
        outer.session.report(
          "invalid-query",
          node.operator,
          "A LATERAL table cannot be followed by a table operator",
        );
      return withOperator(resolveTable(node.table, left, outer), node.operator);
    case "TableFunction": {
      const group = findGroupRows(outer.ctes, pathParts(node.call.name).join("."));
      // BigQuery lets a table function's arguments read the tables before it.
      return withOperator(
        group ? scanGroupRows(group, node, node.alias) : resolveTableCall(node.call, node.alias, lateral),
        node.reshape,
      );
    }
    case "GroupRows":
      return sourceOf(opaqueRelation(node, "GROUP ROWS"), node.alias);
    case "Flatten":
    case "LegacyTableCall":
    case "LegacyTables":
      return sourceOf(opaqueRelation(node, "legacy SQL"), node.alias);
    case "GraphTable":
      return sourceOf(opaqueRelation(node, "graph queries"), node.alias);
  }
}

function resolveReference(node: syntax.TableReference, lateral: QueryContext): Source {
  const { source: path, time } = node;
  const { session } = lateral;
  const [head, second] = path.kind === "Path" ? path.parts : [];
  const isArrayPath = head?.kind === "Identifier" && second && isDeclared(lateral.scope, head.name, head);
  const source =
    path.kind === "Unnest"
      ? resolveUnnest(path, node, lateral)
      : isArrayPath
        ? resolveArrayPath(path, node, lateral)
        : resolveNamedTable(path, node.alias, lateral);
  if (node.offset && source.scan.kind !== "Unnest")
    session.report("invalid-query", node.offset, "WITH OFFSET applies only to an array");
  if (time && source.scan.kind !== "Table")
    session.report("invalid-query", time, "FOR SYSTEM_TIME applies only to a stored table");
  if (time)
    expectType(
      resolveExpression(time.time, scalarContext(lateral, "FOR SYSTEM_TIME")),
      TIMESTAMP,
      "FOR SYSTEM_TIME",
      session,
    );
  return time && source.scan.kind === "Table" ? { ...source, scan: { ...source.scan, time } } : source;
}

function applyToTable(source: Source, operator: TableOperator, outer: QueryContext): Source {
  if (source.scan.kind !== "Unnest") return applyTableOperator(source, operator, outer);
  outer.session.report(
    "invalid-query",
    operator,
    "This operator cannot follow an array; put the UNNEST in a subquery",
  );
  // These two would report the array again, as a value table.
  return operator.kind === "Pivot" || operator.kind === "Unpivot"
    ? sourceOf(invalidRelation(operator, [source.scan]), operator.alias)
    : applyTableOperator(source, operator, outer);
}
