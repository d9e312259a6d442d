// The rules for calls of the user's functions, and the further ones for aggregate functions and masking routines.

import { isTemporary } from "../../../analyze/schema.ts";
import { findBuiltIn } from "../../../functions/index.ts";
import { findOption, pathParts, stringValue } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { findKind, walk } from "../../../syntax/walk.ts";
import { compatible, typeName } from "../../../types/type.ts";
import type { ByKind, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";
import { isWrittenHere } from "./query-facts.ts";
import { runtimeOf } from "./routines.ts";

const MASKING = "user-defined-functions#custom-mask";

function onMaskingRoutines(visit: Visit<syntax.CreateFunction>): ByKind<syntax.Node> {
  return {
    CreateFunction(node, context) {
      const value = findOption(findKind(node.definition, "Options"), "data_governance_type")?.value;
      if (value?.kind === "StringLiteral" && stringValue(value) === "DATA_MASKING") visit(node, context);
    },
  };
}

export const SPECIAL_FUNCTION_CHECKS: readonly EngineCheck[] = [
  {
    name: "function-safe",
    rule: "A user-defined function takes no `SAFE.` prefix.",
    page: "reference/standard-sql/functions-reference#safe_prefix",
    bad: "CREATE TEMP FUNCTION root(x FLOAT64) AS (SQRT(x)); SELECT SAFE.root(-1)",
    good: "CREATE TEMP FUNCTION root(x FLOAT64) AS (SAFE.SQRT(x)); SELECT root(-1)",
    expressions: {
      RoutineCall(call, context) {
        if (call.safe && isWrittenHere(call, context))
          context.report(call.syntax, "A user-defined function cannot have the prefix SAFE.");
      },
    },
  },
  {
    name: "temporary-aggregate-name",
    rule: "A temporary aggregate function does not have the name of a built-in function.",
    page: `${DDL}#sql-create-udaf-function`,
    bad: "CREATE TEMP AGGREGATE FUNCTION avg(x INT64) AS (SUM(x) / COUNT(x))",
    good: "CREATE TEMP AGGREGATE FUNCTION mean(x INT64) AS (SUM(x) / COUNT(x))",
    syntax: {
      CreateFunction(node, { report }) {
        const fn =
          node.aggregate && isTemporary(node) && findBuiltIn(pathParts(node.name).join(".").toUpperCase());
        if (fn && fn.engines.includes("bigquery"))
          report(node.name, `${fn.name} is the name of a built-in function`);
      },
    },
  },
  {
    name: "javascript-aggregate-parameter",
    rule: "The NOT AGGREGATE parameters of a JavaScript aggregate come last.",
    page: `${DDL}#javascript-create-udaf-function`,
    bad: "CREATE AGGREGATE FUNCTION d.f(k FLOAT64 NOT AGGREGATE, x FLOAT64) RETURNS FLOAT64 LANGUAGE js AS '…'",
    good: "CREATE AGGREGATE FUNCTION d.f(x FLOAT64, k FLOAT64 NOT AGGREGATE) RETURNS FLOAT64 LANGUAGE js AS '…'",
    syntax: {
      CreateFunction(node, { report }) {
        const { items } = node.parameters;
        const early = items.find(
          ({ notAggregate }, index) => notAggregate && items[index + 1] && !items[index + 1]?.notAggregate,
        );
        if (early && node.aggregate && runtimeOf(node) === "JS")
          report(early, "In a JavaScript aggregate, a NOT AGGREGATE parameter must come last");
      },
    },
  },
  {
    name: "javascript-aggregate-order",
    rule: "A call of a JavaScript aggregate has no ORDER BY.",
    page: "user-defined-aggregates#limitations",
    bad: "CREATE AGGREGATE FUNCTION d.f(x FLOAT64) RETURNS FLOAT64 LANGUAGE js AS '…'; SELECT d.f(x ORDER BY x) FROM d.t",
    good: "CREATE AGGREGATE FUNCTION d.f(x FLOAT64) RETURNS FLOAT64 LANGUAGE js AS '…'; SELECT d.f(x) FROM d.t",
    expressions: {
      RoutineCall(call, context) {
        const { definition } = call.routine;
        const orderBy = call.syntax.kind === "Call" && findKind(call.syntax.modifiers, "OrderBy");
        if (
          orderBy &&
          definition?.kind === "CreateFunction" &&
          runtimeOf(definition) === "JS" &&
          isWrittenHere(call, context)
        )
          context.report(orderBy, "A call of a JavaScript aggregate cannot have ORDER BY");
      },
    },
  },
  {
    name: "masking-signature",
    rule: "A masking routine is a scalar SQL function with RETURNS. It takes at most one value, of that same type, and no STRUCT, GEOGRAPHY or ANY TYPE.",
    page: MASKING,
    bad: "CREATE FUNCTION d.mask(x STRING) RETURNS BYTES OPTIONS (data_governance_type = 'DATA_MASKING') AS (SHA256(x))",
    good: "CREATE FUNCTION d.mask(x STRING) RETURNS STRING OPTIONS (data_governance_type = 'DATA_MASKING') AS (TO_HEX(SHA256(x)))",
    syntax: onMaskingRoutines((node, { resolutions, report }) => {
      const routine = resolutions.routines.get(node);
      if (!routine) return;
      const [first, second] = node.parameters.items;
      const input = routine.parameters[0]?.type;
      if (runtimeOf(node) !== "SQL" || node.aggregate)
        report(node.name, "Only a scalar function in SQL can mask data");
      else if (second) report(second, "A masking routine cannot take a second argument");
      else if (first && (!input || input.kind === "STRUCT" || input.kind === "GEOGRAPHY"))
        report(first.type, `A masking routine cannot take ${input?.kind ?? "ANY TYPE"}`);
      else if (!node.returns) report(node.name, "A masking routine needs RETURNS");
      else if (input && routine.returns && !compatible(input, routine.returns))
        report(node.returns.type, `A masking routine must return the type that it takes, ${typeName(input)}`);
    }),
  },
  {
    name: "masking-body",
    rule: "A masking routine has no subquery, and calls no other routine.",
    page: MASKING,
    bad: "CREATE FUNCTION d.mask(x STRING) RETURNS STRING OPTIONS (data_governance_type = 'DATA_MASKING') AS ((SELECT 'x'))",
    good: "CREATE FUNCTION d.mask(x STRING) RETURNS STRING OPTIONS (data_governance_type = 'DATA_MASKING') AS ('x')",
    syntax: onMaskingRoutines((root, { resolutions, report }) =>
      walk(root, (node) => {
        if (node.kind === "Query") report(node, "A masking routine cannot hold a subquery");
        else if (node.kind === "Call" && resolutions.expressions.get(node)?.kind === "RoutineCall")
          report(node.callee, "A masking routine cannot call another routine");
        return node.kind !== "Query";
      }),
    ),
  },
];
