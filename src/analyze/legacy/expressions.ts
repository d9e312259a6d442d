import { CASTS, isLimited } from "../../functions/legacy/casts.ts";
import { findLegacyFunction } from "../../functions/legacy/index.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findType } from "../../types/type-names.ts";
import { FLOAT64, STRING, type Type } from "../../types/type.ts";
import type { ExpressionContext } from "../context.ts";
import { SyntaxArgument } from "../expressions/arguments.ts";
import { resolveBuiltInCall, splitCall } from "../expressions/calls.ts";
import { expectType } from "../expressions/coerce.ts";
import { resolveExpression } from "../expressions/index.ts";
import { matchCall } from "../expressions/matching.ts";
import { negateIf } from "../expressions/operators.ts";
import type { Expression } from "../resolved/index.ts";
import { isCallTo, resolveLegacyAggregate } from "./aggregates.ts";
import { resolveLegacyName } from "./names.ts";
import { oneOf } from "./repeated/nodes.ts";
import { resolveImplicitScope, resolvePosition, resolveScoped } from "./repeated/scoped.ts";
import { resolveAntiJoin } from "./semi-joins.ts";

export function resolveLegacyExpression(
  node: syntax.Expression,
  context: ExpressionContext,
): Expression | undefined {
  switch (node.kind) {
    case "Identifier":
      return resolveLegacyName(node, context);
    case "Call":
      return resolveImplicitScope(node, context) ?? resolveLegacyCall(node, context);
    case "Binary":
      return resolveImplicitScope(node, context);
    case "ScopedCall":
      return resolveScoped(node.call, node.scope, context);
    case "Cast":
      return resolveLegacyCast(node, context);
    case "In":
      return node.negated && node.right.kind === "ParenthesizedQuery"
        ? resolveAntiJoin(node, context)
        : undefined;
    case "LegacyOperation":
      return resolveOperation(node, context);
    default:
      return undefined;
  }
}

function resolveLegacyCall(node: syntax.Call, context: ExpressionContext): Expression {
  const call = splitCall(node);
  const name = call.name.join(".");
  if (isCallTo(node, "POSITION")) return resolvePosition(node, context);
  const fn = findLegacyFunction(name.toUpperCase());
  if (!fn) return context.session.fail("unknown-name", node.callee, `Legacy SQL has no function ${name}`);
  return fn.role
    ? resolveLegacyAggregate(fn, call, context)
    : oneOf(resolveBuiltInCall(fn, call, context), context.session);
}

function resolveOperation(node: syntax.LegacyOperation, context: ExpressionContext): Expression | undefined {
  const fn = findLegacyFunction(node.operator.replace("NOT ", ""));
  const args = [node.left, node.right].map((operand) => new SyntaxArgument(operand, context));
  return fn && negateIf(node.operator.startsWith("NOT"), matchCall(fn, args, node, context.session), context);
}

function resolveLegacyCast(node: syntax.Cast, context: ExpressionContext): Expression {
  const { session } = context;
  const name = node.type.kind === "NamedType" ? pathParts(node.type.name).join(".") : "";
  const type = findLegacyType(name);
  const fn = type && CASTS.get(type.kind);
  if (fn) return matchCall(fn, [new SyntaxArgument(node.operand, context)], node, session);
  if (!type || !isLimited(type))
    return session.fail("unknown-name", node.type, `Legacy SQL has no type ${name}`);
  const operand = expectType(
    resolveExpression(node.operand, context),
    STRING,
    `The value cast to ${type.kind}`,
    session,
  );
  return { kind: "Cast", type, syntax: node, operand, mode: "safe" };
}

function findLegacyType(name: string): Type | undefined {
  return /^(FLOAT|DOUBLE)$/i.test(name) ? FLOAT64 : findType(name);
}
