import type { QueryStatement } from "../../../analyze/resolved/index.ts";
import { contains, type Span } from "../../../base/span.ts";
import { sameName, skipParentheses } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import type { Type } from "../../../types/type.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { callSitesOf } from "./call-sites.ts";
import { QUERY_SYNTAX } from "./pages.ts";
import { SEARCH_PREDICATES } from "./search-queries.ts";

const SAMPLE_UNITS: Readonly<Record<string, syntax.Sample["unit"]>> = {
  BERNOULLI: "PERCENT",
  RESERVOIR: "ROWS",
};

/** The SELECT that names the columns of a query's result. */
function resultClause(node: syntax.Node): syntax.SelectClause | undefined {
  if (node.kind === "Query") return node.pipes.length === 0 ? resultClause(node.body) : undefined;
  if (node.kind === "ParenthesizedQuery") return resultClause(node.query);
  if (node.kind === "SetOperation") return resultClause(node.first);
  return node.kind === "Select" ? node.clause : undefined;
}

/** Visits the queries whose rows go to the client. The body of a function is a query too, but is none of these. */
function visitResults(
  visit: (statement: QueryStatement, context: RuleContext) => void,
): (context: RuleContext) => void {
  return (context) =>
    context.statements.forEach((statement) => statement.kind === "Query" && visit(statement, context));
}

function checkStructColumns({ syntax: node, query }: QueryStatement, { report }: RuleContext): void {
  const clause = resultClause(node);
  if (clause?.as) return;
  const isOneToOne = clause?.items.every(({ kind }) => kind === "SelectItem");
  // A pipe or a bare FROM may keep the rows of a value table, which the client gets as columns.
  for (const [index, { column }] of query.isValueTable ? [] : query.outputs.entries())
    if (column.type.kind === "STRUCT")
      reportStruct((isOneToOne ? clause?.items[index] : clause) ?? node, report);
}

function reportStruct(at: Span, report: RuleContext["report"]): void {
  report(at, "Spanner cannot return a STRUCT as a column; select its fields, or an ARRAY of it");
}

function isStructArray(type: Type | undefined): boolean {
  return type?.kind === "ARRAY" && type.element.kind === "STRUCT";
}

function isNull(node: syntax.Expression): boolean {
  const value = skipParentheses(node);
  return value.kind === "NullLiteral" || (value.kind === "Cast" && isNull(value.operand));
}

export const QUERY_CHECKS: readonly EngineCheck[] = [
  {
    name: "struct-result",
    rule: "No column of a result is a STRUCT.",
    page: `${QUERY_SYNTAX}#using_structs_with_select`,
    bad: "SELECT STRUCT(1 AS a) AS s",
    good: "SELECT ARRAY(SELECT AS STRUCT 1 AS a) AS s",
    file: visitResults(checkStructColumns),
    syntax: {
      Returning({ items }, { resolutions, report }) {
        for (const item of items)
          if (item.kind === "SelectItem" && resolutions.expressions.get(item.value)?.type.kind === "STRUCT")
            reportStruct(item, report);
      },
    },
  },
  {
    name: "value-table-result",
    rule: "The outermost query cannot be SELECT AS STRUCT or SELECT AS VALUE.",
    page: `${QUERY_SYNTAX}#return_query_results_as_a_value_table`,
    bad: "SELECT AS STRUCT 1 AS a",
    good: "SELECT * FROM (SELECT AS STRUCT 1 AS a)",
    file: visitResults(({ syntax: node }, { report }) => {
      const as = resultClause(node)?.as;
      // The reference shows SELECT AS with the name of a proto at the top.
      const isNamedType = as?.name?.parts.some(
        (part) => part.kind !== "Identifier" || !sameName(part.name, "VALUE"),
      );
      if (as && !isNamedType)
        report(as, "Spanner cannot return a value table, so this can only be a subquery");
    }),
  },
  {
    name: "null-struct-result",
    rule: "An array of structs in a result is not NULL, and has no NULL element.",
    page: `${QUERY_SYNTAX}#using_structs_with_select`,
    bad: "SELECT CAST(NULL AS ARRAY<STRUCT<a INT64>>)",
    good: "SELECT ARRAY(SELECT AS STRUCT CAST(NULL AS INT64) AS a)",
    file: visitResults(({ syntax: node }, { resolutions, report }) => {
      for (const item of resultClause(node)?.items ?? []) {
        const value = item.kind === "SelectItem" ? skipParentheses(item.value) : undefined;
        const hasNull =
          value && (isNull(value) || (value.kind === "ArrayConstructor" && value.elements.some(isNull)));
        if (hasNull && isStructArray(resolutions.expressions.get(value)?.type))
          report(value, "Spanner cannot return an array of structs that is NULL or holds a NULL");
      }
    }),
  },
  {
    name: "sample-method",
    rule: "TABLESAMPLE is BERNOULLI with PERCENT, or RESERVOIR with ROWS.",
    page: `${QUERY_SYNTAX}#tablesample_operator`,
    bad: "SELECT Id FROM Boat TABLESAMPLE SYSTEM (10 PERCENT)",
    good: "SELECT Id FROM Boat TABLESAMPLE BERNOULLI (10 PERCENT)",
    syntax: {
      // The reference's example of the pipe operator has SYSTEM.
      TableOperation({ operator: node }, { report }) {
        if (node.kind !== "Sample") return;
        const method = node.method.name.toUpperCase();
        const unit = SAMPLE_UNITS[method];
        if (!unit && !hasHole(method))
          report(node.method, `Spanner samples with BERNOULLI or RESERVOIR, not with ${method}`);
        else if (unit && unit !== node.unit) report(node.size, `${method} takes a size in ${unit}`);
      },
    },
  },
  {
    name: "for-update",
    rule: "A query with FOR UPDATE has no hint LOCK_SCANNED_RANGES, and does not search.",
    page: `${QUERY_SYNTAX}#for_update_clause`,
    bad: "@{LOCK_SCANNED_RANGES=exclusive} SELECT Id FROM Boat FOR UPDATE",
    good: "SELECT Id FROM Boat FOR UPDATE",
    file(context) {
      const { file, report } = context;
      const locks = file.nodes.ofKind("Lock");
      if (locks.length === 0) return;
      const lockIn = (statement: Span | undefined): Span | undefined =>
        statement && locks.find((lock) => contains(statement, lock));
      for (const { hint, statement } of file.nodes.ofKind("HintedStatement")) {
        const lock =
          hint.entries.some(({ name }) => sameName(name.name, "LOCK_SCANNED_RANGES")) && lockIn(statement);
        if (lock) report(lock, "FOR UPDATE cannot go with the hint LOCK_SCANNED_RANGES");
      }
      for (const { ancestors } of callSitesOf(SEARCH_PREDICATES, context)) {
        const lock = lockIn(ancestors.at(-1));
        if (lock) report(lock, "FOR UPDATE cannot go with a full-text search");
      }
    },
  },
];
