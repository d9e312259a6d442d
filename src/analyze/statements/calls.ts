// CALL and EXECUTE IMMEDIATE. Their arguments are checked with the script, but what they run is resolved only when they are reached.

import { pluralize } from "../../base/spelling.ts";
import type { Routine } from "../../catalog/routine.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { STRING, UNKNOWN } from "../../types/type.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { SyntaxArgument } from "../expressions/arguments.ts";
import { expectType, literal } from "../expressions/coerce.ts";
import { makeStruct } from "../expressions/constructors.ts";
import { resolveExpression } from "../expressions/index.ts";
import { matchCall } from "../expressions/matching.ts";
import { argumentsOf, definitionOf } from "../expressions/routines.ts";
import { columnRef } from "../names.ts";
import { outputValues } from "../queries/relations.ts";
import type { Column, Expression } from "../resolved/expression.ts";
import type { Relation } from "../resolved/scan.ts";
import type { Assign, Statement } from "../resolved/statement.ts";
import { Session } from "../session.ts";
import { bodyContext } from "./routine-bodies.ts";
import { findVariable, resolveBlock } from "./scripts.ts";

export interface ProcedureCall {
  readonly routine: Routine;
  /** In the order of the parameters. */
  readonly args: readonly Expression[];
}

/** Gives `undefined` if the procedure is not known or does not take the arguments. */
export function resolveProcedureCall(
  node: syntax.CallStatement,
  outer: QueryContext,
): ProcedureCall | undefined {
  const { session } = outer;
  const parts = pathParts(node.name);
  session.probeAt(parts)?.expectRoutine("procedure", parts, session);
  const routine = session.catalog.routines.find(parts);
  const written = node.args.filter(
    (arg) => arg.kind !== "TableClause" && arg.kind !== "InputTable" && arg.kind !== "Descriptor",
  );
  const args = written.map((arg) => new SyntaxArgument(arg, scalarContext(outer, "CALL")));
  for (const arg of args) arg.expression();
  if (routine?.role !== "procedure" || written.length < node.args.length) return undefined;
  const call = matchCall(definitionOf(routine), args, node, session);
  if (call.kind !== "Call") return undefined;
  session.resolutions.routineCalls.set(node, { routine, args: call.args });
  for (const [index, { isOutput, name }] of routine.parameters.entries()) {
    const arg = call.args[index]?.syntax;
    if (isOutput && arg && arg.kind !== "Identifier")
      session.report("invalid-query", arg, `The procedure sets ${name}, so this must be a variable`);
  }
  return { routine, args: argumentsOf(call, routine) };
}

/** The statements that make up a call. */
export interface ExpandedCall {
  /** Gives the parameters their values. */
  readonly before: readonly Assign[];
  readonly body: Statement;
  /** Copies the OUT and INOUT parameters to the caller's variables. */
  readonly after: readonly Assign[];
}

/** Gives `undefined` if the procedure is not written in SQL. Its body is `Deferred`. */
export function expandCall(
  { routine, args }: ProcedureCall,
  node: syntax.CallStatement,
  outer: QueryContext,
): ExpandedCall | undefined {
  const { definition, context } = routine;
  if (definition?.kind !== "CreateProcedure" || definition.body.kind !== "Block") return undefined;
  const { options, catalog, constants } = outer.session;
  const session = new Session(options, catalog, context?.file, constants);
  const { params, ...inner } = bodyContext(
    routine,
    args.map(({ type }) => type),
    session,
  );
  const assign = (variable: Column, value: Expression): Assign => ({
    kind: "Assign",
    syntax: node,
    variables: [variable],
    value: expectType(value, variable.type, `The value for ${variable.name}`, outer.session),
    spread: false,
  });
  const before = params.map((param, index) => {
    const arg = definition.parameters.items[index]?.mode === "OUT" ? undefined : args[index];
    return assign(param, arg ?? literal(null, param.type, node));
  });
  const after = params.flatMap((param, index) => {
    const arg = routine.parameters[index]?.isOutput ? args[index]?.syntax : undefined;
    return arg?.kind === "Identifier" ? assign(findVariable(arg, outer), columnRef(param, arg)) : [];
  });
  return { before, body: resolveBlock(definition.body, undefined, inner), after };
}

export interface DynamicSql {
  readonly text: Expression;
  /** The values of USING. Those without a name are for `?`. */
  readonly args: readonly { readonly name: string | undefined; readonly value: Expression }[];
  readonly into: readonly Column[] | undefined;
}

export function resolveExecuteImmediate(node: syntax.ExecuteImmediate, outer: QueryContext): DynamicSql {
  const context = scalarContext(outer, "EXECUTE IMMEDIATE");
  return {
    text: expectType(resolveExpression(node.sql, context), STRING, "The SQL to execute", outer.session),
    args: (node.using?.args ?? []).map((arg) =>
      arg.kind === "Aliased"
        ? { name: arg.alias.name.name, value: resolveExpression(arg.value, context) }
        : { name: undefined, value: resolveExpression(arg, context) },
    ),
    into: node.into?.names.map((name) => findVariable(name, outer)),
  };
}

/** The assignment of EXECUTE IMMEDIATE … INTO, which reads the columns of the query's one row. */
export function assignRow(
  query: Relation,
  variables: readonly Column[],
  node: syntax.Query,
  session: Session,
): Assign {
  if (!query.unknownColumns && query.outputs.length !== variables.length)
    session.report(
      "type-mismatch",
      node,
      `INTO names ${pluralize(variables.length, "variable")}, but the query gives ${pluralize(query.outputs.length, "column")}`,
    );
  const fields = outputValues(query, node).map((value, index) => {
    const { name, type = UNKNOWN } = variables[index] ?? {};
    return { name, value: expectType(value, type, `The value for ${name}`, session) };
  });
  return { kind: "Assign", syntax: node, variables, value: makeStruct(fields, node), spread: true };
}
