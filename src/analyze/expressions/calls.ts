import { splitName } from "../../catalog/catalog.ts";
import { displayName, type FunctionDefinition } from "../../functions/definition.ts";
import { BUILT_INS, findBuiltIn } from "../../functions/index.ts";
import { identifiersOf, pathParts } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import { unknownType } from "../../types/unknown.ts";
import { type ExpressionContext, withFlattening } from "../context.ts";
import type { Call, Expression } from "../resolved/index.ts";
import { opaque } from "../session.ts";
import { resolveAggregateCall, resolveWindowCall } from "./aggregates.ts";
import { isAlwaysValue, resolveLambda, SyntaxArgument } from "./arguments.ts";
import { checkAvailable, matchCall } from "./matching.ts";
import { withFieldDefault } from "./protos/extract.ts";
import { resolveFilterFields } from "./protos/filter-fields.ts";
import { resolveRoutineCall } from "./routines.ts";

/** A call's syntax, split into its name, SAFE prefix and arguments. */
export interface CallSyntax {
  readonly node: syntax.Call;
  readonly name: readonly string[];
  readonly safe: boolean;
  /** In a chained call, the expression before the dot is the first argument. */
  readonly args: readonly (syntax.Argument | syntax.Star)[];
  /** For a user-defined aggregate: turns its call into a call of the built-in that collects its arguments. */
  readonly toCollectingCall?: (call: Call) => Call;
}

export function splitCall(node: syntax.Call): CallSyntax {
  const { callee, args } = node;
  if (callee.kind === "Identifier" && !callee.name.includes("."))
    return { node, name: [callee.name], safe: false, args };
  const path = identifiersOf(callee);
  if (!path && callee.kind === "FieldAccess")
    return { node, name: [callee.field.name], safe: false, args: [callee.base, ...args] };
  if (callee.kind === "ExtensionAccess" && callee.base) {
    const name = pathParts(callee.extension);
    const safe = name.length > 1 && name[0]?.toUpperCase() === "SAFE";
    return { node, name: safe ? name.slice(1) : name, safe, args: [callee.base, ...args] };
  }
  const parts = splitName(path?.map(({ name }) => name) ?? []);
  const safe = parts.length > 1 && parts[0]?.toUpperCase() === "SAFE";
  return { node, name: safe ? parts.slice(1) : parts, safe, args };
}

export function resolveCall(node: syntax.Call, context: ExpressionContext): Expression {
  const call = splitCall(node);
  context.session.probeAt(call.name)?.expectRoutine("scalar", call.name, context.session);
  const positional = node.args.find(followsNamed);
  // At an editor's cursor, the name may be still to come.
  if (positional && !(positional.kind === "Identifier" && context.session.probeAt(positional.name)))
    return context.session.fail(
      "invalid-query",
      positional,
      "An argument without a name cannot follow one with a name",
    );
  for (let { scope } = context; scope; scope = scope.parent) {
    const local = scope.call?.(call, context);
    if (local) return local;
  }
  const found = context.session.catalog.routines.find(call.name);
  const routine = found?.role === "scalar" || found?.role === "aggregate" ? found : undefined;
  if (routine) return resolveRoutineCall(routine, call, context);
  const name = call.name.join(".");
  const fn = name.startsWith("$") ? undefined : findBuiltIn(name, context.privacy);
  return fn ? resolveBuiltInCall(fn, call, context) : resolveUnknownCall(call, context);
}

export function resolveBuiltInCall(
  fn: FunctionDefinition,
  call: CallSyntax,
  context: ExpressionContext,
): Expression {
  const { node } = call;
  const isChained = call.args.length > node.args.length;
  if (isChained && (fn.name === "GROUPING" || node.modifiers.some(({ kind }) => kind === "GroupBy")))
    return context.session.fail(
      "invalid-query",
      node,
      `This use of ${displayName(fn)} cannot be a chained call`,
    );
  const aliased = fn.takesAliases ? undefined : findKind(call.args, "Aliased");
  if (aliased)
    return context.session.fail(
      "invalid-query",
      aliased,
      `An argument of ${displayName(fn)} cannot have an alias`,
    );
  if (node.over) return resolveWindowCall(fn, call, context);
  if (fn.role === "window")
    return context.session.fail("invalid-query", node, `${displayName(fn)} needs an OVER clause`);
  return fn.role === "aggregate"
    ? resolveAggregateCall(fn, call, context)
    : resolveScalarCall(fn, call, context);
}

function followsNamed(arg: syntax.Node, index: number, args: readonly syntax.Node[]): boolean {
  return index > 0 && args[index - 1]?.kind === "NamedArgument" && arg.kind !== "NamedArgument";
}

export function resolveScalarCall(
  fn: FunctionDefinition,
  { node, args, safe }: CallSyntax,
  context: ExpressionContext,
): Expression {
  const { session } = context;
  if (node.distinct || node.modifiers.length > 0) {
    return session.fail(
      "invalid-query",
      node.modifiers[0] ?? node,
      `${displayName(fn)} is not an aggregate function, so it takes no ${node.distinct ?? "such modifier"}`,
    );
  }
  if (fn.name === "FILTER_FIELDS") {
    checkAvailable(fn, node, session);
    return resolveFilterFields(node, args, context);
  }
  const inner = withFlattening(context, fn.name === "FLATTEN");
  const written = args.map((arg) => new SyntaxArgument(arg, inner));
  // Resolved here, not on demand during overload resolution, where nested calls would take twice the stack.
  for (const arg of written) if (isAlwaysValue(arg.syntax)) arg.expression();
  const call = matchCall(fn, written, node, session);
  if (call.kind === "Call" && fn.name === "PROTO_DEFAULT_IF_NULL") return withFieldDefault(call, session);
  return call.kind === "Call" && safe ? { ...call, safe } : call;
}

/** A call of an unknown function has the type unknown, but its arguments are still checked. */
function resolveUnknownCall({ node, name: parts, args }: CallSyntax, context: ExpressionContext): Expression {
  const { session } = context;
  const name = parts.join(".");
  if (session.options.strict && !hasHole(name) && session.catalog.routines.find(parts)?.role !== "unknown") {
    const known = (): string[] => [...BUILT_INS.map((fn) => fn.name), ...session.catalog.routines.names()];
    return session.fail(
      "unknown-name",
      node.callee,
      `Unknown function ${name}${session.suggestion(name, known)}`,
    );
  }
  const inputs = args.flatMap((arg) =>
    arg.kind === "Lambda"
      ? resolveLambda(arg, [], context)
      : (new SyntaxArgument(arg, context).expression() ?? []),
  );
  const type = session.options.assumedTypes?.get(node) ?? unknownType("function", name);
  const call = opaque(node, `the function ${name}`, inputs, type);
  const isScalar =
    !node.over && !node.distinct && node.modifiers.length === 0 && inputs.length === args.length;
  return isScalar ? { ...call, callee: name } : call;
}
