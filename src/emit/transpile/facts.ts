import type { Expression } from "../../analyze/resolved/index.ts";
import { canFail } from "../../analyze/resolved/properties.ts";
import { someExpression } from "../../analyze/resolved/traverse.ts";
import { isNumber } from "../../types/type.ts";
import { Writer } from "./writer.ts";

/** Both engines take NaN for the greatest number, so what may be NaN needs a guard. */
export function mayBeNaN(node: Expression, writer: Writer): boolean {
  if (node.type.kind !== "FLOAT64") return false;
  if (node.kind === "Literal") return Number.isNaN(node.value);
  if (node.kind === "ColumnRef") return !writer.guardFreeColumns.has(node.column);
  if (node.kind === "Cast") return !isNumber(node.operand.type.kind) || mayBeNaN(node.operand, writer);
  if (node.kind !== "Call") return true;
  const { fn, args } = node;
  return fn.neverCreatesNaN ? args.some((arg) => arg && mayBeNaN(arg, writer)) : !isFinite(node);
}

/** Arithmetic on finite numbers fails rather than give NaN. */
function isFinite(node: Expression | undefined): boolean {
  if (node?.type.kind !== "FLOAT64") return true;
  if (node.kind === "Literal") return node.value === null || Number.isFinite(node.value);
  if (node.kind === "Cast") return isNumber(node.operand.type.kind) && isFinite(node.operand);
  return node.kind === "Call" && node.fn.staysFinite === true && node.args.every(isFinite);
}

/** Both engines read a small literal as a 32-bit INTEGER, which overflows where INT64 does not. */
export function isBigint(node: Expression, writer: Writer): boolean {
  if (node.kind === "ColumnRef") return writer.guardFreeColumns.has(node.column);
  if (node.kind === "Literal") return typeof node.value !== "bigint" || node.value > 2n ** 31n;
  return (
    node.kind === "Cast" ||
    (node.kind === "Call" &&
      /^(\$(add|subtract|multiply)|COUNT|COUNTIF|SUM|ROW_NUMBER|(DENSE_)?RANK)$/.test(node.fn.name))
  );
}

/** Whether the value is sure to be a BIGINT if it is an integer, and otherwise sure not to be NaN. */
export function isGuardFree(node: Expression, writer: Writer): boolean {
  return node.type.kind === "INT64" ? isBigint(node, writer) : !mayBeNaN(node, writer);
}

/** Whether the expression can fail, itself or through an aggregate or computed column that is inlined into it. */
export function mayRaise(node: Expression, { boundColumns: bound }: Writer): boolean {
  return (
    canFail(node) ||
    someExpression(
      node,
      (part) =>
        part.kind === "ColumnRef" && !["stored", "constant"].includes(bound.get(part.column)?.kind ?? ""),
    )
  );
}

/** Whether the expression calls ERROR or may divide by zero, and does not catch that. Authors put conditions around these. */
export function dividesOrRaises(node: Expression): boolean {
  const caught = new Set<Expression>();
  return someExpression(node, (part) => {
    if (part.kind !== "Call") return false;
    const [first, second] = part.args;
    if (first && part.fn.catchesErrors && !caught.has(part))
      someExpression(first, (inner) => !caught.add(inner));
    return (
      !part.safe &&
      !caught.has(part) &&
      ["$divide", "DIV", "MOD", "ERROR"].includes(part.fn.name) &&
      !(second?.kind === "Literal" && second.value)
    );
  });
}
