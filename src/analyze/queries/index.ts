// Resolves a query to a `Relation`. Each clause takes the scan and the names so far, and returns a larger
// scan and the names that the next clause sees. Standard and pipe syntax produce the same kinds of scan.

import type * as syntax from "../../syntax/tree.ts";
import { type ExpressionContext, type QueryContext, scalarContext } from "../context.ts";
import { resolveCondition } from "../expressions/index.ts";
import type { Relation } from "../resolved/index.ts";
import { scopeOf } from "../scope.ts";
import { resolveWith } from "./ctes.ts";
import { relationOfSource, resolveFrom, resolveTable, sourceOf } from "./from.ts";
import { orderRelation, resolveLimit } from "./ordering.ts";
import { resolvePipes } from "./pipes/index.ts";
import { addFilter, invalidRelation, withScan } from "./relations.ts";
import { resolveSelect } from "./select.ts";
import { checkOperators, resolveSetOperation, type SetTerm } from "./set-operations.ts";
import { resolveNamedTable } from "./tables.ts";

/** For a subquery in an expression, `outer` has the enclosing block's aggregates, which GROUP ROWS needs. */
export function resolveQuery(
  node: syntax.Query,
  outer: QueryContext & Partial<Pick<ExpressionContext, "aggregates">>,
): Relation {
  const { session, scope, ctes } = outer;
  const relation =
    session.options.language?.resolveQuery(node, outer) ??
    (node.with
      ? resolveWith(node.with, outer, (inner) => resolveBody(node, inner))
      : resolveBody(node, { session, scope, ctes }));
  session.resolutions.queries.set(node, relation);
  // A SELECT sees to its own damage. A broken operator or table may give any columns.
  const last = node.pipes.at(-1) ?? (node.body.kind === "From" ? node.body : undefined);
  return last && session.isDamaged(last) ? invalidRelation(node, [relation.scan]) : relation;
}

function resolveBody({ body, orderBy, limit, lock, pipes }: syntax.Query, outer: QueryContext): Relation {
  const from =
    body.kind === "ParenthesizedQuery" && !body.alias && !orderBy && !limit
      ? bareFrom(body.query)
      : undefined;
  if (from) return resolvePipes(resolveFrom(from, outer), pipes, body, outer);
  if (body.kind === "From") return resolvePipes(resolveFrom(body, outer), pipes, body, outer);
  const needsFrom = body.kind === "Select" && !body.from ? (orderBy ?? lock) : undefined;
  if (needsFrom && !outer.session.hasGap(body, "clauses"))
    outer.session.report("invalid-query", needsFrom, "This clause needs a FROM clause before it");
  let relation = body.kind === "Select" ? resolveSelect(body, orderBy, outer) : resolveTerm(body, outer);
  if (orderBy && body.kind !== "Select") relation = orderRelation(relation, orderBy, outer);
  if (limit) relation = withScan(relation, resolveLimit(relation.scan, limit, outer));
  if (pipes.length === 0) return relation;
  return resolvePipes(
    sourceOf(relation, body.kind === "ParenthesizedQuery" ? body.alias : undefined),
    pipes,
    body,
    outer,
  );
}

export function resolveTerm(node: syntax.QueryTerm | syntax.SetOperation, outer: QueryContext): Relation {
  const { session } = outer;
  switch (node.kind) {
    case "Select":
      return resolveSelect(node, undefined, outer);
    case "ParenthesizedQuery":
      return resolveQuery(node.query, outer);
    case "TableClause": {
      const { scan, names } =
        node.table.kind === "Path"
          ? resolveNamedTable(node.table, undefined, outer)
          : resolveTable(node.table, undefined, outer);
      const condition =
        node.where &&
        resolveCondition(node.where.condition, scalarContext(outer, "WHERE", scopeOf(names, outer.scope)));
      return relationOfSource({ scan: addFilter(scan, condition), names }, node, session);
    }
    case "SetOperation": {
      checkOperators(node, session);
      const term = (query: syntax.QueryTerm): SetTerm => ({
        relation: resolveTerm(query, outer),
        syntax: query,
      });
      const last = node.rest.at(-1);
      const earlier = [node.first, ...node.rest.slice(0, -1).map(({ query }) => query)].map(term);
      return last
        ? resolveSetOperation(last.operator, earlier, () => term(last.query), outer)
        : resolveTerm(node.first, outer);
    }
  }
}

/** In parentheses, a query that is only a FROM clause keeps its tables' aliases. */
export function bareFrom({ body, pipes, with: ctes }: syntax.Query): syntax.From | undefined {
  return body.kind === "From" && pipes.length === 0 && !ctes ? body : undefined;
}
