import type { Call, Lambda } from "../../analyze/resolved/index.ts";
import { canFail } from "../../analyze/resolved/properties.ts";
import { createVisitor } from "../../analyze/resolved/traverse.ts";
import { contains } from "../../base/span.ts";
import { FEATURES } from "../../functions/features.ts";
import { quoteName } from "../../syntax/escapes.ts";
import type * as syntax from "../../syntax/tree.ts";
import { walkWithAncestors } from "../../syntax/walk.ts";
import { refuse, type RewriteContext } from "../rewrite.ts";
import { type Fragment, splice, type Sql, sql, withAlias } from "../sql.ts";
import { engineName, engineOf, targetSupports } from "../target.ts";

const CONSTANT_CONTEXTS: Partial<Record<syntax.Node["kind"], string>> = {
  Limit: "LIMIT",
  FrameBound: "a window frame",
  Option: "an option",
  HintEntry: "a hint",
  SystemTime: "FOR SYSTEM_TIME AS OF",
  TableDefinition: "a table's definition",
  AddColumn: "a column's definition",
  RoutineParameter: "a parameter's default",
};

export function hasSubqueries({ target }: RewriteContext): boolean {
  return targetSupports(target, FEATURES.subqueries);
}

export function requireSubqueries(context: RewriteContext): void {
  if (!hasSubqueries(context))
    refuse(`${engineName(context.target)} has no subqueries, and there is no other way to write it`);
  const place = context.ancestors.map(({ kind }) => CONSTANT_CONTEXTS[kind]).find(Boolean);
  if (place) refuse(`it would need a subquery, which is not allowed in ${place}`);
  refuseInWindowDefault("a subquery", context);
}

/** The default of LAG and LEAD must be a constant, which neither a subquery nor a WITH expression is. */
export function refuseInWindowDefault(
  construct: string,
  { ancestors, node, resolutions }: RewriteContext,
): void {
  for (const ancestor of ancestors) {
    const call = ancestor.kind === "Call" ? resolutions.callOf(ancestor) : undefined;
    const fallback = call && ["LAG", "LEAD"].includes(call.fn.name) ? call.args[2] : undefined;
    if (fallback && contains(fallback.syntax, node))
      refuse(`it would need ${construct}, which is not allowed in the default of ${call?.fn.name}`);
  }
}

/** An array with an element for each offset below `length`. With a list of fields, each element is a struct. */
export function arrayByOffset(
  length: Fragment,
  elementAt: (offset: string) => Element | readonly Sql[],
  context: RewriteContext,
): Sql {
  const offset = context.freshName("i");
  const offsets = sql`GENERATE_ARRAY(0, ${typeof length === "number" ? length - 1 : sql`${length} - 1`})`;
  const element = elementAt(offset);
  if (!hasSubqueries(context)) {
    if ("value" in element && element.variables.length > 0) requireSubqueries(context);
    return sql`ARRAY_TRANSFORM(${offsets}, ${offset} -> ${"value" in element ? element.value : sql`STRUCT(${element})`})`;
  }
  requireSubqueries(context);
  const rows = sql`UNNEST(${offsets}) AS ${offset}`;
  if (!("value" in element)) return sql`ARRAY(SELECT AS STRUCT ${element} FROM ${rows} ORDER BY ${offset})`;
  const source =
    element.variables.length > 0 ? sql`(SELECT ${offset}, ${element.variables} FROM ${rows})` : rows;
  return sql`ARRAY(SELECT ${element.value} FROM ${source} ORDER BY ${offset})`;
}

/** An expression, and the SELECT items that must be in scope for it. */
export interface Element {
  readonly value: Fragment;
  readonly variables: readonly Sql[];
}

/** Refuses a lambda that would mean something else outside its function. */
export function checkLambda(lambda: Lambda, call: Call, context: RewriteContext): void {
  if (call.safe && canFail(lambda.body))
    refuse(
      "SAFE. also covers errors in the lambda, and there is no IFERROR to do that; use SAFE functions within the lambda instead",
      lambda.syntax,
    );
  let readsTable = false;
  createVisitor({ scan: ({ kind }) => !(readsTable ||= kind === "Table" || kind === "Cte") }).expression(
    lambda,
  );
  if (readsTable && engineOf(context.target) === "bigquery")
    refuse(
      "the lambda reads a table, and BigQuery rejects most correlated subqueries that do; join the table instead",
      lambda.syntax,
    );
}

/** The lambda's body for these arguments, each of which must be cheap to repeat and able to stand beside any operator. */
export function applyLambda(lambda: Lambda, args: readonly Fragment[], context: RewriteContext): Element {
  const body = lambdaBody(lambda);
  const uses = findInlinableUses(body, lambda, context);
  if (!uses)
    return { value: body, variables: lambda.params.map(({ name }, index) => withAlias(args[index], name)) };
  return {
    value: splice(
      body,
      uses.map(({ node, index }) => [node, args[index]]),
    ),
    variables: [],
  };
}

const BINDERS: readonly syntax.Node["kind"][] = ["Query", "Lambda", "WithExpression"];

/** Each use of a parameter, unless pasting an argument there could capture a name or rename a field. */
function findInlinableUses(
  body: syntax.Node,
  { params }: Lambda,
  context: RewriteContext,
): { node: syntax.Node; index: number }[] | undefined {
  const names = params.map(({ name = "" }) => quoteName(name).toLowerCase());
  const uses: { node: syntax.Node; index: number }[] = [];
  let canInline = true;
  walkWithAncestors(body, (node, ancestors) => {
    canInline &&= !BINDERS.includes(node.kind);
    const index = node.kind === "Identifier" ? names.indexOf(quoteName(node.name).toLowerCase()) : -1;
    const parent = ancestors.findLast(({ kind }) => kind !== "Parenthesized");
    if (index < 0 || (parent?.kind === "FieldAccess" && parent.field === node) || parent?.kind === "Alias")
      return;
    const isValue = context.resolutions.expressions.has(node) || parent?.kind === "FieldAccess";
    const givesName =
      parent?.kind === "StructConstructor" ||
      (parent?.kind === "Call" && context.resolutions.callOf(parent)?.fn.takesAliases);
    canInline &&= isValue && !givesName;
    uses.push({ node, index });
  });
  return canInline ? uses : undefined;
}

export function lambdaBody({ syntax, body }: Lambda): syntax.Node {
  return syntax.kind === "Lambda" ? syntax.body : body.syntax;
}
