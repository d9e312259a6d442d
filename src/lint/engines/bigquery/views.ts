import { isTemporary } from "../../../analyze/schema.ts";
import { nameKey, splitName } from "../../../catalog/catalog.ts";
import { SYSTEM_TABLE } from "../../../catalog/system/index.ts";
import { pathParts } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import { memoizePerFile, type RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL, QUERY } from "./pages.ts";
import { isTemporaryTable, ownDefinitionOf, scansIn } from "./query-facts.ts";

const LIMITATIONS = "views-intro#limitations";

const hasTemporaryFunction = memoizePerFile(({ file }) =>
  file.nodes.ofKind("CreateFunction").some(isTemporary),
);

function checkTemporaryCalls(
  node: syntax.CreateView | syntax.CreateFunction | syntax.CreateTableFunction,
  context: RuleContext,
): void {
  if (isTemporary(node) || !hasTemporaryFunction(context)) return;
  for (const call of descendants(node, "Call")) {
    const resolved = context.resolutions.expressions.get(call);
    const definition = resolved?.kind === "RoutineCall" && ownDefinitionOf(resolved.routine, context);
    const caller = node.kind === "CreateView" ? "A view" : "A persistent function";
    if (definition && isTemporary(definition))
      context.report(call.callee, `${caller} cannot call a temporary function`);
  }
}

export const VIEW_CHECKS: readonly EngineCheck[] = [
  {
    name: "view-parameter",
    rule: "A view cannot use a query parameter.",
    page: LIMITATIONS,
    bad: "CREATE VIEW d.v AS SELECT id FROM d.t WHERE id > @least",
    good: "CREATE TABLE d.c AS SELECT id FROM d.t WHERE id > @least",
    syntax: {
      CreateView({ as }, { file, report }) {
        if (!file.nodes.has("Parameter")) return;
        for (const node of descendants(as, "Parameter")) report(node, "A view cannot use a query parameter");
      },
    },
  },
  {
    name: "view-variable",
    rule: "A view outlives its script, so it cannot read the script's variables.",
    page: "multi-statement-queries#declare_a_user-created_variable",
    bad: "DECLARE least INT64 DEFAULT 1; CREATE VIEW d.v AS SELECT least",
    good: "DECLARE least INT64 DEFAULT 1; CREATE TABLE d.c AS SELECT least",
    syntax: {
      CreateView({ as }, { variables, resolutions, report }) {
        if (variables.size === 0) return;
        for (const node of descendants(as, "Identifier")) {
          const value = resolutions.expressions.get(node);
          if (value?.kind === "ColumnRef" && variables.has(value.column))
            report(node, `A view cannot read the variable ${node.name}`);
        }
      },
    },
  },
  {
    name: "view-table",
    rule: "A view names each table with its dataset, and reads no temporary table.",
    page: LIMITATIONS,
    bad: "CREATE TEMP TABLE t (id INT64); CREATE VIEW d.v AS SELECT id FROM t",
    good: "CREATE TABLE d.t (id INT64); CREATE VIEW d.v AS SELECT id FROM d.t",
    syntax: {
      CreateView({ name, as, variety }, context) {
        // A view that has no dataset itself is taken for a sketch of a schema.
        const needsDataset = !variety && splitName(pathParts(name)).length > 1;
        for (const { table, syntax: node } of scansIn(as, context)) {
          const written = node.kind === "Path" ? splitName(pathParts(node)) : [];
          const text = nameKey(written);
          if (isTemporaryTable(table, context) || text.startsWith("_session."))
            context.report(node, "A view cannot read a temporary table");
          else if (
            needsDataset &&
            written.length === 1 &&
            !hasHole(written.join()) &&
            !SYSTEM_TABLE.test(text)
          )
            context.report(node, `In a view, the table ${written.join()} needs its dataset`);
        }
      },
    },
  },
  {
    name: "temporary-function-call",
    rule: "A view or a persistent function cannot call a temporary function.",
    page: "user-defined-functions#limitations",
    bad: "CREATE TEMP FUNCTION one() AS (1); CREATE FUNCTION d.two() AS (one() + 1)",
    good: "CREATE FUNCTION d.one() AS (1); CREATE FUNCTION d.two() AS (d.one() + 1)",
    syntax: {
      CreateView: checkTemporaryCalls,
      CreateFunction: checkTemporaryCalls,
      CreateTableFunction: checkTemporaryCalls,
    },
  },
  {
    name: "view-column-list",
    rule: "The names in a view's list of columns are unique.",
    page: `${DDL}#view_column_name_list`,
    bad: "CREATE VIEW d.v (a, A) AS SELECT 1, 2",
    good: "CREATE VIEW d.v (a, b) AS SELECT 1, 2",
    syntax: {
      ViewColumns({ items }, { report }) {
        const seen = new Set<string>();
        for (const { name } of items)
          if (seen.size === seen.add(name.name.toLowerCase()).size && !hasHole(name.name))
            report(name, `The view already has a column ${name.name}`);
      },
    },
  },
  {
    name: "recursive-view",
    rule: "There is no CREATE RECURSIVE VIEW.",
    page: `${QUERY}#cte_rules`,
    bad: "CREATE RECURSIVE VIEW d.v AS SELECT 1 AS n UNION ALL SELECT n + 1 FROM d.v WHERE n < 3",
    good: "CREATE VIEW d.v AS WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE n < 3) SELECT n FROM r",
    syntax: {
      CreateView: ({ recursive, name }, { report }) =>
        recursive && report(name, "BigQuery has no recursive views; use WITH RECURSIVE in the query"),
    },
  },
];
