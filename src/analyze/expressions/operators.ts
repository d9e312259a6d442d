import { builtIn } from "../../functions/index.ts";
import { MAX_CHAIN_SEGMENT } from "../../syntax/limits.ts";
import { skipParentheses } from "../../syntax/names.ts";
import { isArithmetic } from "../../syntax/precedence.ts";
import type * as syntax from "../../syntax/tree.ts";
import { isTemporal } from "../../types/time/kinds.ts";
import { BOOL, INT64, isInteger, isNumber, JSON_TYPE, type Type } from "../../types/type.ts";
import type { ExpressionContext } from "../context.ts";
import { columnRef } from "../names.ts";
import type { Binding, Expression } from "../resolved/index.ts";
import { newColumn } from "../session.ts";
import { ResolvedArgument, SyntaxArgument } from "./arguments.ts";
import { expectType, literal, operandOf } from "./coerce.ts";
import { resolveExpression } from "./index.ts";
import { resolveNumber } from "./literals.ts";
import { callBuiltIn, makeCall, matchCall } from "./matching.ts";

const BINARY_FUNCTIONS: Readonly<Record<syntax.Binary["operator"], string>> = {
  "+": "$add",
  "-": "$subtract",
  "*": "$multiply",
  "/": "$divide",
  "|": "$bit_or",
  "^": "$bit_xor",
  "&": "$bit_and",
  "<<": "$shift_left",
  ">>": "$shift_right",
  "=": "$equal",
  "!=": "$not_equal",
  "<>": "$not_equal",
  "<": "$less",
  "<=": "$less_or_equal",
  ">": "$greater",
  ">=": "$greater_or_equal",
  LIKE: "$like",
  "NOT LIKE": "$like",
  "IS DISTINCT FROM": "$is_distinct",
  "IS NOT DISTINCT FROM": "$is_distinct",
};
const UNARY_FUNCTIONS: Readonly<Record<syntax.Unary["operator"], string>> = {
  NOT: "$not",
  "+": "$plus",
  "-": "$negate",
  "~": "$bit_not",
};

export function negateIf(negated: unknown, test: Expression, context: ExpressionContext): Expression {
  return negated ? callBuiltIn("$not", [test], test.syntax, context) : test;
}

/** `a + b + c` nests to the left. Each stretch of a long chain is bound to a column, so that no later pass recurses through it all. */
export function resolveBinary(node: syntax.Binary, context: ExpressionContext): Expression {
  const links = [node];
  let first = node.left;
  for (; first.kind === "Binary" && isArithmetic(node); first = first.left) links.push(first);

  const bindings: Binding[] = [];
  let value = resolveExpression(first, context);
  for (let count = 0, link = links.pop(); link; count++, link = links.pop()) {
    if (count > 0 && count % MAX_CHAIN_SEGMENT === 0) {
      const column = newColumn(undefined, value.type);
      bindings.push({ column, value });
      value = columnRef(column, link.left);
    }
    value = applyBinary(link.operator, [value, resolveExpression(link.right, context)], link, context);
    if (link !== node) context.session.resolutions.record(link, value);
  }
  return bindings.length > 0 ? { kind: "Let", type: value.type, syntax: node, bindings, body: value } : value;
}

export function applyBinary(
  operator: syntax.Binary["operator"],
  operands: readonly Expression[],
  node: syntax.Node,
  context: ExpressionContext,
): Expression {
  const name = BINARY_FUNCTIONS[operator];
  const isComparison = COMPARISON.test(name);
  const error = isComparison || name === "$like" ? undefined : checkOperands(operator, operands);
  if (error) return context.session.fail("type-mismatch", node, error);
  const args = isComparison ? coerceToJson(operands, operands, context) : operands;
  return negateIf(operator.includes("NOT"), callBuiltIn(name, args, node, context), context);
}

/**
 * Rejects operands that the signatures of arithmetic and bitwise operators would accept. Comparisons with NULL are
 * left to the engine.
 */
function checkOperands(
  operator: syntax.Binary["operator"],
  operands: readonly Expression[],
): string | undefined {
  if (operands.some(isBareNull)) return `An operand of ${operator} cannot be a bare NULL`;
  const name = BINARY_FUNCTIONS[operator];
  if (!/^\$(bit|shift)_/.test(name)) return undefined;
  const [a, b] = operands.map(operandOf);
  const isMixed =
    a?.form === "value" &&
    b?.form === "value" &&
    isInteger(a.type.kind) &&
    isInteger(b.type.kind) &&
    a.type.kind !== b.type.kind;
  if (isMixed && name.startsWith("$bit_"))
    return `Operator ${operator} needs integers of one type, not ${a.type.kind} and ${b.type.kind}`;
  return a?.type.kind === "STRING" && b?.type.kind !== "BYTES"
    ? `Operator ${operator} takes integers or BYTES, not STRING`
    : undefined;
}

const isBareNull = (value: Expression): boolean => value.kind === "Literal" && value.form === "null";

const COMPARISON = /^\$((not_)?equal|less|greater|is_distinct)/;

/** Upstream compares JSON with plain values, and with arrays of them, as if those were JSON. */
function coerceToJson(
  operands: readonly Expression[],
  deciding: readonly Expression[],
  { session }: ExpressionContext,
): readonly Expression[] {
  if (session.options.dialect !== "googlesql" || !deciding.some(({ type }) => type.kind === "JSON"))
    return operands;
  const convertsToJson = (type: Type): boolean =>
    type.kind === "ARRAY"
      ? type.element.kind === "JSON" || convertsToJson(type.element)
      : isNumber(type.kind) || isTemporal(type.kind) || ["BOOL", "STRING"].includes(type.kind);
  return operands.map((operand) =>
    convertsToJson(operand.type) && operandOf(operand).form !== "null"
      ? { kind: "Cast", type: JSON_TYPE, syntax: operand.syntax, operand, mode: "implicit" }
      : operand,
  );
}

export function applyOperator(
  name: string,
  operands: readonly syntax.Expression[],
  node: syntax.Node,
  context: ExpressionContext,
): Expression {
  const values = operands.map((operand) => resolveExpression(operand, context));
  const compares = name === "$in" || name === "$between";
  return callBuiltIn(
    name,
    compares ? coerceToJson(values, values.slice(0, 1), context) : values,
    node,
    context,
  );
}

/** Unless its operands are arrays or bytes, || accepts the same arguments as CONCAT. */
export function resolveConcatenation(node: syntax.Concatenation, context: ExpressionContext): Expression {
  const values = node.operands.map((operand) => resolveExpression(operand, context));
  const kinds = values.flatMap((value) => (operandOf(value).form === "null" ? [] : value.type.kind));
  const isMixed =
    !kinds.includes("ARRAY") &&
    !kinds.includes("BYTES") &&
    kinds.some((kind) => kind !== "STRING" && kind !== "UNKNOWN");
  return callBuiltIn(isMixed ? "CONCAT" : "$concat", values, node, context);
}

export function resolveUnary(node: syntax.Unary, context: ExpressionContext): Expression {
  const { operator, operand } = node;
  if (
    (operator === "-" && operand.kind === "IntegerLiteral") ||
    (/[-+]/.test(operator) && operand.kind === "FloatLiteral")
  )
    return resolveNumber(operand, node, context.session);
  if (skipParentheses(operand).kind === "NullLiteral")
    return context.session.fail("type-mismatch", node, `The operand of ${operator} cannot be a bare NULL`);
  return applyOperator(UNARY_FUNCTIONS[operator], [operand], node, context);
}

export function resolveLogical(node: syntax.Logical, context: ExpressionContext): Expression {
  const what = `An operand of ${node.operator}`;
  const operands = node.operands.map((operand) =>
    expectType(resolveExpression(operand, context), BOOL, what, context.session),
  );
  return makeCall(node.operator === "AND" ? "$and" : "$or", BOOL, operands, node);
}

export function resolveCase(node: syntax.Case, context: ExpressionContext): Expression {
  const args = node.operand ? [resolveExpression(node.operand, context)] : [];
  for (const { condition, result } of node.branches) {
    const test = resolveExpression(condition, context);
    args.push(node.operand ? test : expectType(test, BOOL, "A WHEN condition", context.session));
    args.push(resolveExpression(result, context));
  }
  args.push(
    node.otherwise ? resolveExpression(node.otherwise.result, context) : literal(null, INT64, node, "null"),
  );
  return callBuiltIn(node.operand ? "$case_value" : "$case", args, node, context);
}

export function resolveExtract(node: syntax.Extract, context: ExpressionContext): Expression {
  const args = [node.part, node.operand, ...(node.timeZone ? [node.timeZone] : [])].map(
    (arg) => new SyntaxArgument(arg, context),
  );
  return matchCall(builtIn("$extract"), args, node, context.session);
}

export function resolveInterval(node: syntax.IntervalExpression, context: ExpressionContext): Expression {
  const amount = resolveExpression(node.amount, context);
  const units = [node.unit, ...(node.lastUnit ? [node.lastUnit] : [])].map(
    (unit) => new SyntaxArgument(unit, context),
  );
  const name = amount.type.kind === "STRING" || node.lastUnit ? "$interval_text" : "$interval";
  return matchCall(builtIn(name), [new ResolvedArgument(amount), ...units], node, context.session);
}

export function isExpressionArgument(node: syntax.Argument | syntax.Star): node is syntax.Expression {
  return !["Lambda", "Star", "ObjectArgument", "NamedArgument", "Aliased"].includes(node.kind);
}
