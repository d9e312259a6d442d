/**
 * Lowers pipe syntax to nested SELECTs. Operators are merged into one SELECT (a `Block`) for as long as they come in
 * the order in which SQL applies its clauses. When one does not, the block becomes a subquery of a new one. A
 * subquery has no order and hides its table aliases, so sort keys and aliases that later operators need are passed
 * on as helper columns, which must never reach the result.
 */
import { canFail, isOrdered } from "../../../analyze/resolved/properties.ts";
import { spanning } from "../../../base/span.ts";
import { EXTENDED_PIPE_OPERATORS, FEATURES } from "../../../functions/features.ts";
import { quoteName } from "../../../syntax/escapes.ts";
import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import { mayHaveFields } from "../../../types/fields.ts";
import { defineRewrite, type MatchContext, refuse, replaceQuery } from "../../rewrite.ts";
import { piecesOf, sql } from "../../sql.ts";
import { shouldLower } from "../../target.ts";
import { hasSubqueries, requireSubqueries } from "../subqueries.ts";
import { Block, type SortItem } from "./block.ts";
import { Chain } from "./chain.ts";
import { lowerAggregate, lowerDrop, lowerExtend, lowerRename, lowerSelect, lowerSet } from "./projections.ts";
import { lowerCall, lowerRecursion, lowerSetOperation, lowerTableOperator, lowerWith } from "./tables.ts";

/** Whether the target has the operator. */
function isSupported({ operator }: syntax.Pipe, { target }: MatchContext): boolean {
  if (EXTENDED_PIPE_OPERATORS.includes(operator.kind))
    return !shouldLower(target, FEATURES.extendedPipeOperators);
  return !(
    operator.kind === "PipeSetOperation" &&
    operator.operator.byName &&
    shouldLower(target, FEATURES.byName)
  );
}

export const pipes = defineRewrite(["Query", "PipedStatement"], {
  name: "pipes",
  summary: "Pipe syntax to standard queries.",
  match(node, site) {
    const first =
      node.pipes[0] ?? (node.kind === "Query" && node.body.kind === "From" ? node.body : undefined);
    const at = shouldLower(site.target, FEATURES.pipes)
      ? first
      : node.pipes.find((pipe) => !isSupported(pipe, site));
    return at && { start: at.start, end: at.start + (at.kind === "Pipe" ? "|>" : "FROM").length };
  },
  rewrite(node, context) {
    if (node.kind !== "Query") refuse("only a query can be the input of a standard query");
    const result =
      context.resolutions.queries.get(node) ?? refuse("it is in a construct that is not analyzed");
    const [row] =
      result.isValueTable &&
      !["PipeSelect", "PipeSetOperation"].includes(node.pipes.at(-1)?.operator.kind ?? "")
        ? result.outputs
        : [];
    const isStructRow = row !== undefined && mayHaveFields(row.column.type);
    const chain = new Chain(firstBlock(node), node.pipes, context, isStructRow ? row.name : undefined);
    if (node.body.kind !== "From") carryOrder(node, chain);
    for (const { operator } of node.pipes) {
      lowerOperator(operator, chain);
      chain.position++;
    }
    if (
      isStructRow &&
      !(chain.block.sourceQuery && chain.block.isPassThrough) &&
      !chain.block.selectModifier
    ) {
      if (row.name === undefined && row.column.type.kind === "UNKNOWN")
        refuse("its rows may or may not be structs; give them an alias, or the schema with --schema");
      keepValueTable(row.name, chain);
    }
    const query = chain.close(true);
    if (
      !hasSubqueries(context) &&
      /\(\s*SELECT/.test(
        piecesOf(query)
          .map((piece) => ("code" in piece ? piece.code : " "))
          .join(""),
      )
    )
      requireSubqueries(context);
    const whole =
      chain.ctes.length > 0
        ? sql`WITH ${chain.isRecursive ? sql`RECURSIVE ` : undefined}${chain.ctes} ${query}`
        : query;
    return [
      replaceQuery(
        { start: node.body.start, end: node.end },
        chain.ctes.length > 0 && node.with ? sql`(${whole})` : whole,
      ),
    ];
  },
});

function firstBlock({ body, orderBy, limit }: syntax.Query): Block {
  if (body.kind === "From") return new Block(spanning(body.first, body));
  const whole = spanning(body, limit ?? orderBy ?? body);
  return body.kind === "ParenthesizedQuery" && !orderBy && !limit
    ? new Block(body)
    : new Block(sql`(${whole})`, [], whole);
}

/** A subquery has no order, so that of a standard query before the first operator is stated again. */
function carryOrder({ orderBy }: syntax.Query, chain: Chain): void {
  const { input } = chain;
  if (!input || !isOrdered(input.scan) || !chain.needsOrder) return;
  const isOutput = ({ value }: syntax.Ordering): boolean =>
    value.kind === "IntegerLiteral" ||
    (value.kind === "Identifier" && input.names.columns.some(({ name }) => sameName(name, value.name)));
  if (!orderBy?.items.every(isOutput))
    refuse("the order of the query before the first operator would be lost; sort with |> ORDER BY instead");
  lowerOrder(orderBy, chain);
}

function keepValueTable(alias: string | undefined, chain: Chain): void {
  if (chain.block.isProjected) chain.wrap();
  chain.block.selectModifier = alias === undefined ? sql`AS STRUCT` : sql`AS VALUE`;
  if (alias === undefined) return;
  chain.block.star = undefined;
  chain.block.items.push(quoteName(alias));
}

function lowerOperator(node: syntax.PipeOperator, chain: Chain): void {
  switch (node.kind) {
    case "PipeSelect":
      return lowerSelect(node, chain);
    case "PipeExtend":
    case "PipeWindow":
      return lowerExtend(node, chain);
    case "PipeSet":
      return lowerSet(node, chain);
    case "PipeDrop":
      return lowerDrop(node, chain);
    case "PipeRename":
      return lowerRename(node, chain);
    case "PipeAggregate":
      return lowerAggregate(node, chain);
    case "Where":
      return lowerWhere(node, chain);
    case "OrderBy":
      return lowerOrder(node, chain);
    case "Limit":
      if (chain.block.limit) chain.wrap();
      chain.block.limit = node;
      return;
    case "PipeDistinct":
      if (chain.block.limit || chain.block.helpers.length > 0 || chain.block.selectModifier) chain.wrap();
      chain.block.isDistinct = true;
      return chain.sortBy([]);
    case "PipeAs":
      return chain.applyAlias(node.name.name);
    case "Join":
      if (!chain.block.isPassThrough) chain.wrap();
      chain.block = new Block(sql`${chain.block.from} ${node}`, chain.block.inheritedHelpers);
      return;
    case "PipeSetOperation":
      return lowerSetOperation(node, chain);
    case "PipeRecursive":
      return lowerRecursion(node, chain);
    case "PipeCall":
      return lowerCall(node, chain);
    case "With":
      return lowerWith(node, chain);
    case "Sample":
    case "Pivot":
    case "Unpivot":
    case "MatchRecognize":
      return lowerTableOperator(node, chain);
    default:
      refuse("this pipe operator has no standard form", node);
  }
}

function lowerWhere({ condition }: syntax.Where, chain: Chain): void {
  const value = chain.context.resolutions.expressions.get(condition);
  const hasWindow = descendants(condition, "Over").length > 0;
  const old = chain.block;
  // An earlier filter may be what keeps this one from failing.
  const isGuarded = old.where.length + old.having.length > 0 && (!value || canFail(value));
  const text = condition.kind === "Logical" && condition.operator === "OR" ? sql`(${condition})` : condition;
  if (old.isAggregate && !old.limit && !old.isDistinct && !hasWindow && !(isGuarded && old.having.length > 0))
    return void old.having.push(text);
  if (old.isProjected || old.limit || isGuarded) chain.wrap();
  if (!hasWindow) return void chain.block.where.push(text);
  const name = chain.addHelper(condition, "is_kept");
  chain.wrap();
  chain.block.where.push(name);
}

function lowerOrder({ items }: syntax.OrderBy, chain: Chain): void {
  const hasSimpleKeys = items.every(
    ({ value }) => value.kind === "Identifier" || value.kind === "IntegerLiteral",
  );
  if (chain.block.limit || (chain.block.isProjected && (!hasSimpleKeys || chain.block.selectModifier)))
    chain.wrap();
  const columns = chain.input?.names.columns.filter(({ pseudo }) => !pseudo) ?? [];
  const isPositional =
    chain.input?.names.unknownColumns.length === 0 &&
    columns.every(({ isRow, column }) => !isRow || !mayHaveFields(column.type));
  chain.sortBy(
    items.map(({ value, end }): SortItem => {
      const modifiers = { start: value.end, end };
      if (value.kind !== "IntegerLiteral") return { value, modifiers, node: value };
      const name = isPositional ? columns[Number(value.text) - 1]?.name : undefined;
      const isUnique = columns.filter((column) => sameName(column.name, name)).length === 1;
      return { value: name !== undefined && isUnique ? quoteName(name) : Number(value.text), modifiers };
    }),
  );
}
