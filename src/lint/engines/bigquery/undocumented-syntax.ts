// Syntax of upstream GoogleSQL or Spanner that BigQuery's reference leaves out. An omission proves nothing, so these are warnings.

import type { Span } from "../../../base/span.ts";
import { sameName } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import type { RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL, DML, QUERY } from "./pages.ts";
import { onAggregations } from "./query-facts.ts";

function warn(at: Span, what: string, { report }: RuleContext): void {
  report(at, `BigQuery's reference has no ${what}`);
}

const absent =
  (what: string): Visit<Span> =>
  (node, context) =>
    warn(node, what, context);

const PIPE_OPERATORS: Partial<Record<syntax.PipeOperator["kind"], string>> = {
  PipeAssert: "ASSERT",
  PipeCreateTable: "CREATE TABLE",
  PipeDescribe: "DESCRIBE",
  PipeExport: "EXPORT DATA",
  PipeFinish: "FINISH",
  PipeFork: "FORK",
  PipeIf: "IF",
  PipeInsert: "INSERT",
  PipeLog: "LOG",
  PipeRecursive: "RECURSIVE UNION",
  PipeTee: "TEE",
};

function checkTemporary(what: string): Visit<{ readonly create: syntax.Create }> {
  return ({ create }, context) => create.scope === "TEMP" && warn(create, `temporary ${what}`, context);
}

export const UNDOCUMENTED_SYNTAX_CHECKS: readonly EngineCheck[] = [
  {
    name: "undocumented-dml",
    rule: "DML has no THEN RETURN, ASSERT_ROWS_MODIFIED, INSERT OR, ON CONFLICT, nested DML, assignment to an element or TRUNCATE with WHERE.",
    page: DML,
    isWarning: true,
    bad: "INSERT OR UPDATE d.t (id) VALUES (1)",
    good: "INSERT d.t (id) VALUES (1)",
    syntax: {
      Returning: absent("THEN RETURN"),
      RowsModified: absent("ASSERT_ROWS_MODIFIED"),
      OnConflict: absent("ON CONFLICT; use MERGE"),
      NestedDml: absent("nested DML"),
      Insert: ({ mode, target }, context) => mode && warn(target, `INSERT OR ${mode}; use MERGE`, context),
      Assignment: ({ target }, context) =>
        target.kind === "Subscript" && warn(target, "assignment to an element", context),
      Truncate: ({ where }, context) => where && warn(where, "TRUNCATE with WHERE; use DELETE", context),
    },
  },
  {
    name: "undocumented-query",
    rule: "A query has no LATERAL, FOR UPDATE, WITH DEPTH, INTERSECT ALL, EXCEPT ALL or comparison with ANY or ALL, no sample but of SYSTEM and PERCENT, and only the listed pipe operators.",
    page: QUERY,
    isWarning: true,
    bad: "SELECT id FROM d.t EXCEPT ALL SELECT id FROM d.u",
    good: "SELECT id FROM d.t EXCEPT DISTINCT SELECT id FROM d.u",
    syntax: {
      Lateral: absent("LATERAL"),
      Lock: absent("FOR UPDATE"),
      Depth: absent("WITH DEPTH"),
      SetOperator: (node, context) =>
        node.operation !== "UNION" &&
        node.quantifier === "ALL" &&
        warn(node, `${node.operation} ALL`, context),
      Quantified: (node, context) =>
        !node.operator.includes("LIKE") && warn(node, `${node.operator} ${node.quantifier}`, context),
      Sample(node, context) {
        const isSystem = sameName(node.method.name, "SYSTEM") || hasHole(node.method.name);
        if (!isSystem || node.unit === "ROWS" || (node.repeatable ?? node.weight))
          warn(node, "sampling other than TABLESAMPLE SYSTEM (n PERCENT)", context);
      },
      Pipe({ operator }, context) {
        const name = PIPE_OPERATORS[operator.kind];
        if (name) warn(operator, `pipe operator ${name}`, context);
      },
    },
  },
  {
    name: "undocumented-percentile",
    rule: "PERCENTILE_CONT and PERCENTILE_DISC are window functions only.",
    page: "reference/standard-sql/navigation_functions#percentile_cont",
    isWarning: true,
    bad: "SELECT PERCENTILE_CONT(price, 0.5) FROM d.t",
    good: "SELECT PERCENTILE_CONT(price, 0.5) OVER () FROM d.t",
    ...onAggregations(({ call: { fn } }, node, context) => {
      if (fn.name.startsWith("PERCENTILE_") && !fn.privacy && !node.over)
        warn(node, `${fn.name} without OVER`, context);
    }),
  },
  {
    name: "undocumented-definition",
    rule: "There is no temporary view or procedure, and a parameter has no default.",
    page: DDL,
    isWarning: true,
    bad: "CREATE TEMP VIEW v AS SELECT 1 AS n",
    good: "CREATE TEMP TABLE t AS SELECT 1 AS n",
    syntax: {
      CreateView: checkTemporary("views"),
      CreateProcedure: checkTemporary("procedures"),
      RoutineParameter: (node, context) =>
        node.default && warn(node.default, "defaults for parameters", context),
    },
  },
];
