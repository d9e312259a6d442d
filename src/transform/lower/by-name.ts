import { outputValues } from "../../analyze/queries/relations.ts";
import type { SetTerm } from "../../analyze/queries/set-operations.ts";
import type { Output } from "../../analyze/resolved/index.ts";
import { spanning, within } from "../../base/span.ts";
import { FEATURES } from "../../functions/features.ts";
import { quoteName } from "../../syntax/escapes.ts";
import { sameName } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { descendants } from "../../syntax/walk.ts";
import { identical, typeName } from "../../types/type.ts";
import { defineRewrite, type Edit, refuse, replaceQuery, type RewriteContext } from "../rewrite.ts";
import { type Fragment, joinSql, keyword, sql, withAlias } from "../sql.ts";
import { shouldLower } from "../target.ts";
import { collateAs } from "./collations.ts";
import { requireSubqueries } from "./subqueries.ts";

export const byName = defineRewrite(["SetOperation"], {
  name: "by-name",
  summary: "Set operations with BY NAME or CORRESPONDING to ones by position.",
  match: ({ rest }, { target }) =>
    shouldLower(target, FEATURES.byName) ? rest[0]?.operator.byName : undefined,
  rewrite({ rest }, context) {
    const last = rest.at(-1)?.operator;
    const resolved =
      (last && context.resolutions.setOperations.get(last)) ??
      refuse("it is in a construct that is not analyzed");
    requireSubqueries(context);
    if (resolved.result.unknownColumns)
      refuse("the columns of an input are not known; give the schema with --schema");
    // A recursion's count of rounds comes from no input.
    const outputs = resolved.result.outputs.filter(({ name }) =>
      resolved.terms.some(({ relation }) => relation.outputs.some((own) => sameName(own.name, name))),
    );
    const operators = rest.map(({ operator }): Edit => ({
      span: operator,
      sql: joinSql([keyword(operator.operation), operator.hint, keyword(operator.quantifier)], " "),
    }));
    return [
      ...operators,
      ...resolved.terms.flatMap((term, index) => alignColumns(term, outputs, index === 0, context)),
    ];
  },
});

/** Makes the term give the result's columns in their order. Only the first term's spelling counts. */
function alignColumns(
  { relation, syntax: node }: SetTerm,
  outputs: readonly Output[],
  isFirst: boolean,
  context: RewriteContext,
): Edit[] {
  const positions = outputs.map(({ name }) => relation.outputs.findIndex((own) => sameName(own.name, name)));
  const hasOutputName = (index: number): boolean =>
    !isFirst || relation.outputs[positions[index] ?? -1]?.name === outputs[index]?.name;
  if (
    relation.outputs.length === outputs.length &&
    positions.every((position, index) => position === index && hasOutputName(index))
  )
    return [];
  const items = movableItems(node, positions, context);
  if (items && positions.every((position, index) => position < 0 || hasOutputName(index)))
    return reorderItems(
      items,
      outputs.map(({ name }, index) => items[positions[index] ?? -1] ?? withAlias(sql`NULL`, name)),
      context,
    );
  const values = outputValues(relation, node);
  const columns = outputs.map(({ name, column }, index) => {
    const value = values[positions[index] ?? -1];
    if (!value) return withAlias(sql`NULL`, name);
    const own = quoteName(name ?? "");
    // From within a subquery, a literal no longer takes the type that is wanted.
    if (value.kind === "Literal" || value.kind === "Parameter") return withAlias(value.syntax, name);
    return value.kind === "MakeStruct" && !identical(value.type, column.type)
      ? withAlias(collateAs(sql`CAST(${own} AS ${typeName(column.type)})`, column.type), name)
      : own;
  });
  return [
    replaceQuery(
      node,
      sql`SELECT ${columns} FROM ${node.kind === "ParenthesizedQuery" ? node : sql`(${node})`}`,
    ),
  ];
}

/** The items of a SELECT, if they can be reordered and padded with NULLs in place. None may need dropping. */
function movableItems(
  node: syntax.Node,
  positions: readonly number[],
  { file }: RewriteContext,
): readonly syntax.SelectListItem[] | undefined {
  if (node.kind !== "Select") return undefined;
  const { clause, groupBy } = node;
  const isPadded = positions.includes(-1);
  const keepsAll = clause.items.every(
    (item, index) => item.kind === "SelectItem" && positions.includes(index),
  );
  // A new alias could hide a column from the later clauses.
  const isSafe =
    !groupBy?.items.some((key) => descendants(key, "IntegerLiteral").length > 0) &&
    !(isPadded && (groupBy ?? node.having ?? node.qualify));
  return keepsAll &&
    isSafe &&
    within(file.comments, node).every(({ start }) => start > (node.from?.start ?? Infinity))
    ? clause.items
    : undefined;
}

function reorderItems(
  items: readonly syntax.Node[],
  wanted: readonly Fragment[],
  { file }: RewriteContext,
): Edit[] {
  const [first, last] = [items[0], items.at(-1)];
  if (!first || !last) return [];
  const separator =
    /\r?\n[ \t]*$/.exec(file.source.slice(Math.max(0, first.start - 200), first.start))?.[0] ?? " ";
  return [{ span: spanning(first, last), sql: joinSql(wanted, `,${separator}`) }];
}
