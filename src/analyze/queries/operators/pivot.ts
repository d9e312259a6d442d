import { skipParentheses } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { encodeValue } from "../../../types/encode.ts";
import { isExact } from "../../../types/numbers.ts";
import { typeName } from "../../../types/type.ts";
import { unknownType } from "../../../types/unknown.ts";
import { type ExpressionContext, newAggregateSink, type QueryContext, scalarContext } from "../../context.ts";
import { expectType } from "../../expressions/coerce.ts";
import { resolveExpression } from "../../expressions/index.ts";
import { callBuiltIn } from "../../expressions/matching.ts";
import { columnRef, rowOf } from "../../names.ts";
import type { Aggregation, Binding, Expression, Relation } from "../../resolved/index.ts";
import { isConstant } from "../../resolved/properties.ts";
import { columnsReadBy, createRewriter, mapAggregation, someExpression } from "../../resolved/traverse.ts";
import { scopeOf } from "../../scope.ts";
import { newColumn, Session } from "../../session.ts";
import { buildAggregate } from "../group-by.ts";
import { GroupingKeys } from "../keys.ts";
import { addCompute, projectBindings, withUnknownColumns } from "../relations.ts";
import type { Source } from "../tables.ts";

/** PIVOT groups by the columns that it does not reference, and filters each aggregate once per pivot value. */
export function resolvePivot(
  { scan: input, names }: Source,
  node: syntax.Pivot,
  outer: QueryContext,
): Relation {
  const { session } = outer;
  const scope = scopeOf(names, outer.scope);
  const context = scalarContext(outer, "PIVOT", scope);
  if (rowOf(names)) session.report("invalid-query", node, "PIVOT cannot take a value table");
  const measures = node.aggregates.flatMap((item) => {
    if (!item.alias && node.aggregates.length > 1)
      session.report("invalid-query", item, "Each of several aggregates in a PIVOT needs an alias");
    return resolveMeasure(item, context) ?? [];
  });
  const written = resolveExpression(node.key, context);
  const key = { column: newColumn(undefined, written.type), value: written };
  if (!session.supports(written.type, "grouping"))
    session.report("type-mismatch", node.key, `Cannot pivot on ${typeName(written.type)}`);

  // A volatile argument is computed once per row, and shared by all cells.
  const shared: Binding[] = [];
  const share = createRewriter((part) => {
    if (part.kind !== "Call" || part.fn.volatility !== "volatile") return undefined;
    const binding = shared.find(({ value }) => value === part) ?? {
      column: newColumn(undefined, part.type),
      value: part,
    };
    if (!shared.includes(binding)) shared.push(binding);
    return columnRef(binding.column, part.syntax);
  });
  const cells = node.values.flatMap((item) => {
    const value = expectType(
      resolveExpression(item.value, scalarContext(outer, "PIVOT")),
      written.type,
      "A value of this PIVOT",
      session,
    );
    if (!isConstant(value, session.constants))
      session.report("invalid-query", item.value, "A value of this PIVOT must be a constant");
    const label = item.alias?.name.name ?? defaultLabel(value, session);
    const isSame = callBuiltIn("$is_distinct", [columnRef(key.column, node.key), value], item, outer);
    const where = isSame.kind === "Call" ? callBuiltIn("$not", [isSame], item, outer) : isSame;
    return measures.map(({ alias, aggregation, result }) => {
      const column = newColumn(undefined, aggregation.column.type);
      const cellRewriter = createRewriter((part) =>
        part.kind === "ColumnRef" && part.column === aggregation.column
          ? columnRef(column, part.syntax)
          : undefined,
      );
      const name =
        alias === undefined
          ? label
          : label && `${alias}${label.startsWith("_") && !item.alias ? "" : "_"}${label}`;
      return {
        aggregation: { ...mapAggregation(aggregation, share), column, where },
        column: newColumn(name, result.type),
        value: cellRewriter.expression(result),
      };
    });
  });

  const referenced = columnsReadBy((mapper) => [
    mapper.expression(written),
    measures.map(({ aggregation }) => mapAggregation(aggregation, mapper)),
  ]);
  const keys = new GroupingKeys(session);
  const kept = names.columns
    .filter(({ column, pseudo }) => !pseudo && !referenced.has(column))
    .map(({ name, column }) => {
      const value = columnRef(keys.add(columnRef(column, node)), node);
      return { column: newColumn(name, column.type, column), value };
    });
  const sink = { ...newAggregateSink(new Set()), aggregations: cells.map(({ aggregation }) => aggregation) };
  const result = projectBindings(
    buildAggregate(
      addCompute(input, [key, ...shared]),
      keys,
      [keys.bindings.map(({ column }) => column)],
      sink,
      undefined,
      session,
    ),
    [...kept, ...cells],
  );
  const areCellsKnown =
    measures.length === node.aggregates.length && cells.every(({ column }) => column.name !== undefined);
  const unknown = names.unknownColumns.map(({ type }) => type);
  if (!areCellsKnown || session.hasTag(node))
    unknown.push(
      session.hasTag(node)
        ? session.holeType(node)
        : unknownType("unmodelled", "a PIVOT with computed values"),
    );
  return unknown.length > 0 ? withUnknownColumns(result, node, unknown) : result;
}

interface Measure {
  readonly alias: string | undefined;
  readonly aggregation: Aggregation;
  /** The measure's value in terms of the aggregate's column. For a built-in, that column itself. */
  readonly result: Expression;
}

function resolveMeasure(
  { value: node, alias }: syntax.SelectItem,
  context: ExpressionContext,
): Measure | undefined {
  const { session, scope } = context;
  const sink = newAggregateSink(new Set());
  const result = resolveExpression(node, { ...context, aggregates: { sink, scope } });
  const [aggregation] = sink.aggregations;
  if (result.kind === "Opaque") return undefined;
  if (aggregation?.call.syntax !== skipParentheses(node))
    session.report("invalid-query", node, "PIVOT takes calls of aggregate functions here");
  else if (aggregation.where ?? aggregation.inner)
    session.report("invalid-query", node, "An aggregate in a PIVOT takes neither WHERE nor GROUP BY");
  else return { alias: alias?.name.name, aggregation, result };
  return undefined;
}

function defaultLabel(value: Expression, session: Session): string | undefined {
  const label = labelOf(value);
  const isKnown = !someExpression(
    value,
    (part) => part.type.kind === "UNKNOWN" || part.kind === "Parameter" || part.kind === "Cast",
  );
  if (label === undefined && isKnown)
    session.report("invalid-query", value.syntax, "This value gives no column name, so it needs an alias");
  return label;
}

function labelOf(constant: Expression): string | undefined {
  const { type } = constant;
  if (constant.kind === "MakeStruct" && type.kind === "STRUCT") {
    const labels = constant.items.map((item) => labelOf(item)?.replace(/^_(?=\d)/, ""));
    return labels.includes(undefined)
      ? undefined
      : labels
          .flatMap((label, index) => [type.fields[index]?.name ?? [], label].flat())
          .join("_")
          .replace(/^\d/, "_$&");
  }
  if (constant.kind !== "Literal") return undefined;
  if (constant.value === null) return "NULL";
  const text = (): string => String(encodeValue(constant.value, type));
  if (isExact(type.kind))
    return text()
      .replace(/^-?/, (sign) => (sign ? "minus_" : "_"))
      .replace(".", "_point_");
  if (type.kind === "DATE") return `_${text().replaceAll("-", "_")}`;
  return type.kind === "BOOL"
    ? text().toUpperCase()
    : type.kind === "STRING" || type.kind === "ENUM"
      ? text()
      : undefined;
}
