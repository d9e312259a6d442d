// The rules within expressions: for the arguments and modifiers of built-in functions, for operators and for parameters.

import type { Expression } from "../../../analyze/resolved/expression.ts";
import type { Aggregation } from "../../../analyze/resolved/scan.ts";
import { groupBy } from "../../../base/collections.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { supports } from "../../../types/capabilities.ts";
import { isCollated } from "../../../types/collated-types.ts";
import { typeName } from "../../../types/type.ts";
import { onCalls } from "../../facts.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { AGGREGATE_CALLS, WINDOW_CALLS } from "./pages.ts";
import { isWrittenHere, onAggregations, readsColumn, statementAround } from "./query-facts.ts";

const FUNCTIONS = "reference/standard-sql";

function checkConstant(value: Expression | undefined, subject: string, context: RuleContext): void {
  if (value && readsColumn(value, context) && isWrittenHere(value, context))
    context.report(value.syntax, `${subject} must be a constant`);
}

function isNegative(value: Expression | undefined): boolean {
  return value?.kind === "Literal" && Number(value.value) < 0;
}

function checkDistinctFrom(node: syntax.Binary, { resolutions, report }: RuleContext): void {
  if (!node.operator.endsWith("DISTINCT FROM") || resolutions.expressions.get(node)?.kind !== "Call") return;
  if ([node.left, node.right].some((operand) => resolutions.expressions.get(operand)?.type.kind === "ARRAY"))
    report(node, `${node.operator} cannot compare whole arrays`);
}

function findMultiLevelMistake({ inner, call }: Aggregation, node: syntax.Call): string | undefined {
  if (!inner) return undefined;
  if (node.modifiers.some(({ kind }) => kind === "OrderBy" || kind === "Limit" || kind === "NullHandling"))
    return "ORDER BY, LIMIT, IGNORE NULLS or RESPECT NULLS";
  if (inner.keys.some(({ value }) => isCollated(value.type))) return "a key with a collation";
  if (inner.aggregations.some((nested) => nested.inner?.aggregations.length))
    return "more than two levels of aggregates";
  return call.args.every((arg) => !arg) ? "* as its argument" : undefined;
}

export const CALL_CHECKS: readonly EngineCheck[] = [
  {
    name: "aggregate-of-arrays",
    rule: "ARRAY_AGG cannot collect arrays.",
    page: `${FUNCTIONS}/aggregate_functions#array_agg`,
    bad: "SELECT ARRAY_AGG([id]) FROM d.t",
    good: "SELECT ARRAY_AGG(STRUCT([id] AS ids)) FROM d.t",
    ...onAggregations(({ call: { fn, type } }, node, { report }) => {
      if (type.kind === "ARRAY" && type.element.kind === "ARRAY")
        report(
          node,
          `${fn.name} cannot collect arrays: wrap each in a STRUCT, or join them with ARRAY_CONCAT_AGG`,
        );
    }),
  },
  {
    name: "aggregate-safe",
    rule: "An aggregate or window function takes no `SAFE.` prefix.",
    page: `${FUNCTIONS}/functions-reference#safe_prefix`,
    bad: "SELECT SAFE.SUM(n) FROM d.t",
    good: "SELECT SUM(SAFE.SQRT(n)) FROM d.t",
    ...onAggregations(
      ({ call }, node, { report }) =>
        call.safe && report(node.callee, `${call.fn.name} cannot have the prefix SAFE.`),
    ),
  },
  {
    name: "aggregate-having",
    rule: "HAVING MAX and HAVING MIN take a value that can be ordered, and do not go with OVER.",
    page: `${AGGREGATE_CALLS}#max_min_clause`,
    bad: "SELECT ANY_VALUE(name HAVING MAX price) OVER () FROM d.t",
    good: "SELECT ANY_VALUE(name HAVING MAX price) FROM d.t",
    ...onAggregations(({ havingModifier }, node, { report }) => {
      if (!havingModifier) return;
      const { value, max } = havingModifier;
      const clause = max ? "HAVING MAX" : "HAVING MIN";
      if (node.over) report(node.over, `A call with ${clause} cannot have OVER`);
      else if (!supports(value.type, "ordering", "bigquery"))
        report(value.syntax, `${clause} cannot order ${typeName(value.type)}`);
    }),
  },
  {
    name: "aggregate-levels",
    rule: "A call with GROUP BY has an argument, at most two levels of aggregates, no key with a collation, and no ORDER BY, LIMIT or handling of NULLs.",
    page: `${AGGREGATE_CALLS}#multi_level_aggregation`,
    bad: "SELECT ARRAY_AGG(SUM(price) GROUP BY shop LIMIT 3) FROM d.t",
    good: "SELECT ARRAY_AGG(SUM(price) GROUP BY shop) FROM d.t",
    ...onAggregations((aggregation, node, { report }) => {
      const mistake = findMultiLevelMistake(aggregation, node);
      if (mistake) report(node, `A call with GROUP BY cannot have ${mistake}`);
    }),
  },
  {
    name: "navigation-arguments",
    rule: "The offset of LAG and LEAD is not negative, and their default is a constant.",
    page: `${FUNCTIONS}/navigation_functions#lag`,
    bad: "SELECT LAG(n, 1, n) OVER (ORDER BY n) FROM UNNEST([1]) AS n",
    good: "SELECT IFNULL(LAG(n) OVER (ORDER BY n), n) FROM UNNEST([1]) AS n",
    ...onAggregations(({ call: { fn, args } }, _, context) => {
      if (fn.name !== "LAG" && fn.name !== "LEAD") return;
      const [, offset, fallback] = args;
      if (offset && isNegative(offset))
        context.report(offset.syntax, `The offset of ${fn.name} cannot be negative`);
      checkConstant(fallback, `The default of ${fn.name}`, context);
    }),
  },
  {
    name: "search-value",
    rule: "The search value of CONTAINS_SUBSTR and SEARCH is a constant.",
    page: `${FUNCTIONS}/string_functions#contains_substr`,
    bad: "SELECT CONTAINS_SUBSTR('abc', part) FROM UNNEST(['b']) AS part",
    good: "SELECT CONTAINS_SUBSTR(whole, 'b') FROM UNNEST(['abc']) AS whole",
    calls: onCalls(["CONTAINS_SUBSTR", "SEARCH"], ({ fn, args }, context) =>
      checkConstant(args[1], `The search value of ${fn.name}`, context),
    ),
  },
  {
    name: "window-partition",
    rule: "A window cannot be partitioned by an ARRAY or a STRUCT.",
    page: `${WINDOW_CALLS}#def_window_spec`,
    bad: "SELECT COUNT(*) OVER (PARTITION BY (shop, day)) FROM d.t",
    good: "SELECT COUNT(*) OVER (PARTITION BY shop, day) FROM d.t",
    scans: {
      Window({ calls }, context) {
        for (const key of calls.flatMap(({ partitionBy }) => partitionBy))
          if ((key.type.kind === "ARRAY" || key.type.kind === "STRUCT") && isWrittenHere(key, context))
            context.report(
              key.syntax,
              `BigQuery cannot partition a window by a value of type ${key.type.kind}`,
            );
      },
    },
  },
  {
    name: "window-frame",
    rule: "A frame's offset is a constant that is not negative, and a bounded RANGE frame has an ORDER BY.",
    page: `${WINDOW_CALLS}#def_window_frame`,
    bad: "SELECT SUM(n) OVER (ORDER BY n ROWS n PRECEDING) FROM UNNEST([1]) AS n",
    good: "SELECT SUM(n) OVER (ORDER BY n ROWS 2 PRECEDING) FROM UNNEST([1]) AS n",
    scans: {
      Window({ calls }, context) {
        for (const {
          frame,
          orderBy,
          aggregation: { call },
        } of calls) {
          if (!frame || !context.resolutions.aggregations.has(call.syntax)) continue;
          const bounds = [frame.low, frame.high];
          for (const { offset } of bounds) {
            if (offset && isNegative(offset))
              context.report(offset.syntax, "A frame's offset cannot be negative");
            checkConstant(offset, "A frame's offset", context);
          }
          // The analyzer reports a RANGE frame that has an offset.
          const needsOrder =
            frame.unit === "RANGE" &&
            bounds.every(({ offset }) => !offset) &&
            bounds.some(({ direction }) => direction === "CURRENT");
          if (needsOrder && orderBy.length === 0 && !context.file.template)
            context.report(call.syntax, "A RANGE frame that is bounded by the current row needs an ORDER BY");
        }
      },
    },
  },
  {
    name: "parameter-style",
    rule: "A statement has named parameters or positional ones, not both.",
    page: "parameterized-queries",
    bad: "SELECT @least, ?",
    good: "SELECT @least, @most",
    file(context) {
      const parameters = context.file.nodes.ofKind("Parameter");
      if (parameters.every(({ name }) => name)) return;
      for (const own of groupBy(parameters, (node) => statementAround(node, context)).values()) {
        const positional = own.find(({ name }) => !name);
        if (positional && own.some(({ name }) => name))
          context.report(positional, "A statement cannot have both named and positional parameters");
      }
    },
  },
  {
    name: "distinct-from-array",
    rule: "IS DISTINCT FROM does not compare whole arrays.",
    page: `${FUNCTIONS}/operators#is_distinct`,
    bad: "SELECT [1] IS DISTINCT FROM [2]",
    good: "SELECT [1][0] IS DISTINCT FROM [2][0]",
    syntax: { Binary: checkDistinctFrom },
  },
];
