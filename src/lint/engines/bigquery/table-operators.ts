// The rules for FOR SYSTEM_TIME, TABLESAMPLE, PIVOT and UNPIVOT.

import type { Analysis } from "../../../analyze/index.ts";
import { isCallOf } from "../../../analyze/resolved/conditions.ts";
import type { Expression } from "../../../analyze/resolved/expression.ts";
import type { TableScan } from "../../../analyze/resolved/scan.ts";
import { someExpression } from "../../../analyze/resolved/traverse.ts";
import { targetName } from "../../../analyze/statements/dml.ts";
import { getOrCompute, groupBy } from "../../../base/collections.ts";
import { enclosingFinder } from "../../../base/span.ts";
import { pathParts, sameName } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, walk } from "../../../syntax/walk.ts";
import { contentKey } from "../../../types/compare.ts";
import { cteScansOf } from "../../facts.ts";
import { memoizePerFile } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { QUERY } from "./pages.ts";
import {
  creationOf,
  isTemporaryTable,
  readsColumn,
  scanOf,
  scansIn,
  statementAround,
  tableKey,
} from "./query-facts.ts";

const SYSTEM_TIME = `${QUERY}#for_system_time_as_of`;
const SAMPLING = "table-sampling#limitations";

/** The tables that a statement names, by `tableKey`. Those in a CTE that nothing reads are left out. */
const scansByTable = memoizePerFile((analysis) => {
  const unused = [...analysis.resolutions.ctes.keys()].filter((cte) => !cteScansOf(analysis).has(cte));
  const unusedAround = enclosingFinder(unused, (cte) => cte.syntax);
  const cache = new Map<syntax.Statement, ReadonlyMap<string | undefined, readonly TableScan[]>>();
  return (statement: syntax.Statement) =>
    getOrCompute(cache, statement, () =>
      groupBy(
        scansIn(statement, analysis).filter(
          (scan) =>
            statementAround(scan.syntax, analysis) === statement && unusedAround(scan.syntax).length === 0,
        ),
        ({ table }) => tableKey(table),
      ),
    );
});

/** The other scans of the same table in the same statement. */
function otherScans(scan: TableScan, analysis: Analysis): TableScan[] {
  const [statement, key] = [statementAround(scan.syntax, analysis), tableKey(scan.table)];
  const all = statement && key ? (scansByTable(analysis)(statement).get(key) ?? []) : [];
  return all.includes(scan) ? all.filter((other) => other !== scan) : [];
}

function isDmlTarget({ table, syntax: node }: TableScan, analysis: Analysis): boolean {
  const statement = statementAround(node, analysis);
  const isDml =
    statement?.kind === "Insert" ||
    statement?.kind === "Update" ||
    statement?.kind === "Delete" ||
    statement?.kind === "Merge";
  return isDml && targetName(statement.target).join(".") === tableKey(table);
}

/** Whether two scans are certain to read different versions of their table. The first has a time. */
function differInTime(
  time: syntax.SystemTime,
  other: syntax.SystemTime | undefined,
  { resolutions }: Analysis,
): boolean {
  const value = resolutions.expressions.get(time.time);
  if (!other) return value !== undefined && !isCallOf(value, "CURRENT_TIMESTAMP");
  const otherValue = resolutions.expressions.get(other.time);
  if (value?.kind !== "Literal" || otherValue?.kind !== "Literal") return false;
  return (
    other.start < time.start &&
    value.type.kind === "TIMESTAMP" &&
    otherValue.type.kind === "TIMESTAMP" &&
    contentKey(value.value) !== contentKey(otherValue.value)
  );
}

function describeVariablePart(value: Expression, { variables }: Analysis): string | undefined {
  if (value.kind === "Subquery") return "a subquery";
  if (value.kind === "RoutineCall") return "a user-defined function";
  return value.kind === "ColumnRef" && value.type.kind !== "UNKNOWN" && !variables.has(value.column)
    ? "a column"
    : undefined;
}

function describeUnsampled(node: syntax.TableExpression, analysis: Analysis): string | undefined {
  if (node.kind === "TableSubquery") return "a subquery";
  if (node.kind === "TableFunction") return "a table function";
  const scan = scanOf(node, analysis);
  const creation = scan && creationOf(scan.table, analysis);
  return creation?.kind === "CreateView" && !creation.variety ? "a view" : undefined;
}

export const TABLE_OPERATOR_CHECKS: readonly EngineCheck[] = [
  {
    name: "system-time-constant",
    rule: "The time of FOR SYSTEM_TIME has no subquery, column or user-defined function.",
    page: SYSTEM_TIME,
    bad: "SELECT id FROM d.t FOR SYSTEM_TIME AS OF (SELECT MAX(loaded) FROM d.log)",
    good: "DECLARE loaded_at DEFAULT (SELECT MAX(loaded) FROM d.log); SELECT id FROM d.t FOR SYSTEM_TIME AS OF loaded_at",
    syntax: {
      SystemTime({ time }, context) {
        const value = context.resolutions.expressions.get(time);
        if (!value) return;
        someExpression(value, (part) => {
          const what = describeVariablePart(part, context);
          if (what) context.report(part.syntax, `The time of FOR SYSTEM_TIME cannot depend on ${what}`);
          return what !== undefined;
        });
      },
    },
  },
  {
    name: "system-time-versions",
    rule: "A statement reads a table at one point in time, which for the target of DML is the present.",
    page: SYSTEM_TIME,
    bad: "SELECT id FROM d.t EXCEPT DISTINCT SELECT id FROM d.t FOR SYSTEM_TIME AS OF '2030-01-01'",
    good: "CREATE OR REPLACE TABLE d.t AS SELECT id FROM d.t FOR SYSTEM_TIME AS OF '2030-01-01'",
    syntax: {
      TableReference(node, context) {
        const { time } = node;
        const scan = time && scanOf(node, context);
        if (!time || !scan) return;
        const others = otherScans(scan, context).map((other) => other.time);
        if (isDmlTarget(scan, context)) others.push(undefined);
        if (others.some((other) => differInTime(time, other, context)))
          context.report(time, "A statement cannot use one table at two points in time");
      },
    },
  },
  {
    name: "system-time-source",
    rule: "FOR SYSTEM_TIME is not for a temporary table, nor for the body of a table function.",
    page: SYSTEM_TIME,
    isWarning: true,
    bad: "CREATE TEMP TABLE t (id INT64); SELECT id FROM t FOR SYSTEM_TIME AS OF '2030-01-01'",
    good: "SELECT id FROM d.t FOR SYSTEM_TIME AS OF '2030-01-01'",
    syntax: {
      TableReference(node, context) {
        const scan = node.time && scanOf(node, context);
        if (!node.time || !scan) return;
        if (isTemporaryTable(scan.table, context))
          context.report(node.time, "A temporary table has no history");
        else if (statementAround(node, context)?.kind === "CreateTableFunction")
          context.report(node.time, "A table function cannot use FOR SYSTEM_TIME");
      },
    },
  },
  {
    name: "sample-source",
    rule: "TABLESAMPLE applies to a table that its statement names once, and not within an IN subquery.",
    page: SAMPLING,
    bad: "SELECT id FROM (SELECT id FROM d.t) TABLESAMPLE SYSTEM (10 PERCENT)",
    good: "SELECT id FROM d.t TABLESAMPLE SYSTEM (10 PERCENT)",
    syntax: {
      TableOperation({ table, operator }, context) {
        if (operator.kind !== "Sample") return;
        const what = describeUnsampled(table, context);
        const scan = scanOf(table, context);
        if (what) context.report(operator, `BigQuery cannot sample ${what}`);
        else if (scan && otherScans(scan, context).length > 0)
          context.report(operator, "A table that is sampled can appear only once in its statement");
      },
      In({ right }, { file, report }) {
        if (right.kind !== "ParenthesizedQuery" || !file.nodes.has("Sample")) return;
        for (const sample of descendants(right, "Sample"))
          report(sample, "BigQuery cannot sample within an IN subquery");
      },
    },
  },
  {
    name: "pivot-value",
    rule: "A value of PIVOT cannot be a variable or a query parameter.",
    page: `${QUERY}#rules_value`,
    bad: "SELECT * FROM d.t PIVOT(SUM(n) FOR year IN (@year AS this_year))",
    good: "SELECT * FROM d.t PIVOT(SUM(n) FOR year IN (2030 AS this_year))",
    syntax: {
      Pivot({ values }, { resolutions, variables, report }) {
        for (const { value } of values)
          walk(value, (node) => {
            const resolved = node.kind === "Identifier" ? resolutions.expressions.get(node) : undefined;
            if (node.kind === "Parameter") report(node, "A value of PIVOT cannot be a query parameter");
            else if (resolved?.kind === "ColumnRef" && variables.has(resolved.column))
              report(node, "A value of PIVOT cannot be a variable");
          });
      },
    },
  },
  {
    name: "pivot-aggregate",
    rule: "An aggregate of PIVOT takes one value from the rows.",
    page: `${QUERY}#rules_for_pivot_agg_function`,
    bad: "SELECT * FROM (SELECT 1 AS x, 2 AS y, 3 AS k) PIVOT(CORR(x, y) FOR k IN (3))",
    good: "SELECT * FROM (SELECT 'a' AS x, 3 AS k) PIVOT(STRING_AGG(x, ',') FOR k IN (3))",
    syntax: {
      Pivot({ aggregates }, context) {
        for (const { value } of aggregates) {
          const call = context.resolutions.aggregations.get(value)?.call;
          const second = call?.args[1];
          // MAX_BY and MIN_BY stand for ANY_VALUE with HAVING, which has one argument.
          if (second && !call.fn.name.endsWith("_BY") && readsColumn(second, context))
            context.report(value, "An aggregate in a PIVOT takes only one value from the rows");
        }
      },
    },
  },
  {
    name: "unpivot-names",
    rule: "The name column of UNPIVOT is not called like one of its value columns.",
    page: `${QUERY}#rules_for_name_column`,
    bad: "SELECT * FROM d.t UNPIVOT(sales FOR sales IN (q1, q2))",
    good: "SELECT * FROM d.t UNPIVOT(sales FOR quarter IN (q1, q2))",
    syntax: {
      Unpivot({ values, label }, { report }) {
        const name = pathParts(label).join(".");
        if (
          !hasHole(name) &&
          values.names.some((other) => other.kind === "Path" && sameName(pathParts(other).join("."), name))
        )
          report(label, `${name} is already the name of a value column of this UNPIVOT`);
      },
    },
  },
];
