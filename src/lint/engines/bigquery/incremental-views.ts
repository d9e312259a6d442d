// The restricted SQL of a materialized view that is refreshed incrementally.

import { withoutImplicitCasts } from "../../../analyze/resolved/conditions.ts";
import type { Expression } from "../../../analyze/resolved/expression.ts";
import { createVisitor } from "../../../analyze/resolved/traverse.ts";
import type { Span } from "../../../base/span.ts";
import { withArticle } from "../../../base/spelling.ts";
import type { Routine } from "../../../catalog/routine.ts";
import { canonicalName } from "../../../functions/definition.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, walk } from "../../../syntax/walk.ts";
import type { Type } from "../../../types/type.ts";
import type { RuleContext, Visitors } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import {
  aggregateColumnTest,
  isIncremental,
  type MaterializedView,
  onMaterializedViews,
} from "./materialized-views.ts";
import { scanOf, tableKey } from "./query-facts.ts";
import { runtimeOf } from "./routines.ts";

const PAGE = "materialized-views-create#query_limitations";

/** The aggregates that can be maintained, each with the types that it cannot take. */
const AGGREGATES: Readonly<Record<string, readonly Type["kind"][]>> = {
  ANY_VALUE: ["STRUCT"],
  APPROX_COUNT_DISTINCT: [],
  ARRAY_AGG: ["STRUCT"],
  AVG: [],
  BIT_AND: [],
  BIT_OR: [],
  BIT_XOR: [],
  COUNT: [],
  COUNTIF: [],
  "HLL_COUNT.INIT": [],
  LOGICAL_AND: [],
  LOGICAL_OR: [],
  MAX: [],
  MAX_BY: ["STRUCT"],
  MIN: [],
  MIN_BY: ["STRUCT"],
  SUM: [],
};

type Reject = (at: Span, what: string) => void;

function onIncrementalViews(
  visit: (view: MaterializedView, reject: Reject, context: RuleContext) => void,
): Visitors {
  return onMaterializedViews((view, context) => {
    const reject: Reject = (at, what) =>
      context.report(
        at,
        `A materialized view cannot ${what}, unless it has allow_non_incremental_definition`,
      );
    if (isIncremental(view.node, context)) visit(view, reject, context);
  });
}

function describeUnsupported(node: syntax.Node): string | undefined {
  switch (node.kind) {
    case "Join":
      return node.type === "RIGHT" || node.type === "FULL" ? `a ${node.type} JOIN` : undefined;
    case "Call":
      return node.over && "a window function";
    case "Subquery":
      return node.modifier === "ARRAY" ? "an ARRAY subquery" : undefined;
    case "Sample":
      return "TABLESAMPLE";
    case "SystemTime":
      return "FOR SYSTEM_TIME";
    default:
      return undefined;
  }
}

function isForeign({ definition }: Routine): boolean {
  return definition?.kind === "CreateFunction" && runtimeOf(definition) !== "SQL";
}

/** The clauses of the outermost query that the documented pattern leaves out. */
function clausesBeyondPattern({
  body,
  orderBy,
  limit,
}: syntax.Query): (readonly [Span | undefined, string])[] {
  const operator = body.kind === "SetOperation" ? body.rest[0]?.operator : undefined;
  const isUnionAll = operator?.operation === "UNION" && operator.quantifier === "ALL";
  return [
    [orderBy, "ORDER BY"],
    [limit, "LIMIT"],
    [isUnionAll ? undefined : operator, "a set operation other than UNION ALL"],
  ];
}

export const INCREMENTAL_VIEW_CHECKS: readonly EngineCheck[] = [
  {
    name: "incremental-aggregate",
    rule: "An incremental materialized view has only the listed aggregates, some of them not over a STRUCT.",
    page: "materialized-views-create#aggregate_requirements",
    bad: "CREATE MATERIALIZED VIEW d.v AS SELECT shop, STDDEV(price) AS spread FROM d.t GROUP BY shop",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT shop, AVG(price) AS mean FROM d.t GROUP BY shop",
    ...onIncrementalViews(({ text }, reject, { resolutions }) => {
      for (const node of descendants(text, "Call")) {
        const call = node.over ? undefined : resolutions.aggregations.get(node)?.call;
        if (!call || resolutions.expressions.get(node)?.kind === "RoutineCall") continue;
        const excluded = AGGREGATES[canonicalName(call.fn)];
        const kind = call.args[0]?.type.kind;
        if (!excluded) reject(node, `call ${call.fn.name}`);
        else if (kind && excluded.includes(kind))
          reject(node, `call ${call.fn.name} on ${withArticle(kind)}`);
      }
    }),
  },
  {
    name: "incremental-aggregate-use",
    rule: "An incremental materialized view outputs its aggregates as they are, and does not compute, filter or join on them.",
    page: "materialized-views-create#aggregate_requirements",
    bad: "CREATE MATERIALIZED VIEW d.v AS SELECT shop, COUNT(*) / 10 AS tens FROM d.t GROUP BY shop",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT shop, COUNT(*) AS n FROM d.t GROUP BY shop",
    ...onIncrementalViews(({ query }, reject, context) => {
      const isAggregate = aggregateColumnTest(query.scan, context);
      const allowed = new Set<Expression>();
      let use: Expression | undefined;
      createVisitor({
        scan(scan) {
          if (scan.kind === "Compute") for (const { value } of scan.bindings) allowed.add(value);
          if (scan.kind === "Sort") for (const { value } of scan.keys) allowed.add(value);
          if (scan.kind === "SetOperation")
            for (const value of scan.inputs.flatMap(({ values }) => values))
              allowed.add(withoutImplicitCasts(value));
        },
        expression(value) {
          if (value.kind === "ColumnRef" && !allowed.has(value) && isAggregate(value.column)) use ??= value;
          // What a template hole does with its inputs is not known.
          return value.kind !== "Opaque";
        },
      }).scan(query.scan);
      if (use) reject(use.syntax, "compute, filter or join on an aggregate");
    }),
  },
  {
    name: "incremental-syntax",
    rule: "An incremental materialized view has no RIGHT or FULL JOIN, window function, ARRAY subquery, TABLESAMPLE or FOR SYSTEM_TIME.",
    page: PAGE,
    bad: "CREATE MATERIALIZED VIEW d.v AS SELECT RANK() OVER (ORDER BY id) AS place FROM d.t",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT id FROM d.t LEFT JOIN d.u USING (id)",
    ...onIncrementalViews(({ text }, reject) =>
      walk(text, (node) => {
        const what = describeUnsupported(node);
        if (what) reject(node, `have ${what}`);
      }),
    ),
  },
  {
    name: "incremental-self-join",
    rule: "An incremental materialized view does not join a table with itself.",
    page: PAGE,
    bad: "CREATE MATERIALIZED VIEW d.v AS SELECT a.id FROM d.t AS a JOIN d.t AS b USING (shop)",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT a.id FROM d.t AS a JOIN d.u AS b USING (shop)",
    ...onIncrementalViews(({ text }, reject, context) => {
      for (const { first, joins } of descendants(text, "From")) {
        const seen = new Set<string>();
        for (const item of [first, ...joins.map(({ table }) => table)]) {
          const scan = scanOf(item, context);
          const key = scan && tableKey(scan.table);
          if (key && seen.size === seen.add(key).size) reject(item, "join a table with itself");
        }
      }
    }),
  },
  {
    name: "incremental-function",
    rule: "An incremental materialized view calls no function that is written in JavaScript or Python or is remote, and none whose result varies, such as RAND or CURRENT_DATE.",
    page: PAGE,
    bad: "CREATE MATERIALIZED VIEW d.v AS SELECT id FROM d.t WHERE day < CURRENT_DATE",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT id FROM d.t WHERE day < '2030-01-01'",
    ...onIncrementalViews(({ text }, reject, { resolutions }) =>
      walk(text, (node) => {
        const value =
          node.kind === "Call" || node.kind === "Identifier" ? resolutions.expressions.get(node) : undefined;
        if (value?.syntax !== node) return;
        if (value.kind === "RoutineCall" && isForeign(value.routine))
          reject(node, "call a function that is not written in SQL");
        else if (
          value.kind === "Call" &&
          (value.fn.volatility === "volatile" || /^(CURRENT_|SESSION_USER)/.test(value.fn.name))
        )
          reject(node, `call ${value.fn.name}, whose result varies`);
      }),
    ),
  },
  {
    name: "incremental-sql-function",
    rule: "An incremental materialized view calls no user-defined function. Views that call one in SQL are known to run all the same.",
    page: PAGE,
    isWarning: true,
    bad: "CREATE FUNCTION d.next(x INT64) AS (x + 1); CREATE MATERIALIZED VIEW d.v AS SELECT d.next(id) AS n FROM d.t",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT id + 1 AS n FROM d.t",
    ...onIncrementalViews(({ text }, _, { resolutions, report }) => {
      for (const node of descendants(text, "Call")) {
        const call = resolutions.expressions.get(node);
        if (call?.kind === "RoutineCall" && !isForeign(call.routine))
          report(
            node,
            "BigQuery's reference allows no user-defined function in an incremental materialized view",
          );
      }
    }),
  },
  {
    name: "incremental-pattern",
    rule: "The documented pattern of an incremental materialized view has no ORDER BY or LIMIT, and no set operation but UNION ALL.",
    page: "materialized-views-create#supported-mvs",
    isWarning: true,
    bad: "CREATE MATERIALIZED VIEW d.v AS SELECT id FROM d.t LIMIT 10",
    good: "CREATE MATERIALIZED VIEW d.v AS SELECT id FROM d.t UNION ALL SELECT id FROM d.u",
    ...onIncrementalViews(({ text }, reject) => {
      for (const [at, what] of clausesBeyondPattern(text)) if (at) reject(at, `have ${what}`);
    }),
  },
];
