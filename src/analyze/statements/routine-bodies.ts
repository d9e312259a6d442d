// Resolves the bodies of SQL routines. A body is checked once at its declaration, where ANY TYPE is unknown.
// A templated function or a table function is resolved again for the arguments of a call.

import type { Routine } from "../../catalog/routine.ts";
import type * as syntax from "../../syntax/tree.ts";
import { childrenOf, findKind } from "../../syntax/walk.ts";
import { arrayOf, structOf, type Type, UNKNOWN } from "../../types/type.ts";
import { newAggregateSink, type QueryContext, scalarContext } from "../context.ts";
import { checkTypeParameters, expectType } from "../expressions/coerce.ts";
import { resolveExpression } from "../expressions/index.ts";
import type { SqlFunction } from "../expressions/routines.ts";
import { columnRef, getField, namesOfColumns } from "../names.ts";
import { buildAggregate } from "../queries/group-by.ts";
import { resolveQuery } from "../queries/index.ts";
import { GroupingKeys } from "../queries/keys.ts";
import {
  addCompute,
  coerceToColumns,
  lateralJoin,
  opaqueRelationOfShape,
  projectOutputs,
  singleValueRelation,
  unnestOf,
} from "../queries/relations.ts";
import type { SqlTableFunction, TableArgument } from "../queries/table-functions.ts";
import type { Column, Lambda, Relation } from "../resolved/index.ts";
import { scopeOf } from "../scope.ts";
import { newColumn, Session } from "../session.ts";
import { declaredType } from "../type-syntax.ts";

interface ResolvedRoutine {
  readonly routine: Routine;
  /** The body as it is declared, in which ANY TYPE is unknown. */
  readonly body?: Relation;
}

/** The context of a routine's body, which sees the parameters but not the script's variables. */
export function bodyContext(
  { parameters, definition }: Routine,
  types: readonly (Type | undefined)[],
  session: Session,
): QueryContext & { params: Column[] } {
  const written = definition ? childrenOf(definition).filter(({ kind }) => kind === "RoutineParameters") : [];
  const names = written
    .flatMap(childrenOf)
    .map((own) => (own.kind === "RoutineParameter" ? own.name : undefined));
  const params = parameters.map(({ name, type, table, declared }, index) => ({
    ...newColumn(table ? undefined : name, type ?? types[index] ?? UNKNOWN, names[index]),
    declared,
  }));
  for (const param of params) session.constants.add(param);
  return { session, scope: scopeOf(namesOfColumns(params), undefined), ctes: undefined, params };
}

/**
 * Makes a function that resolves a body in a separate session, because the body's spans may be in another
 * file. That function returns the body, its first error message, or `undefined` for a recursive call.
 */
function createInstantiator(
  session: Session,
): <T>(resolve: (bodySession: Session) => T) => T | string | undefined {
  let isResolving = false;
  return (resolve) => {
    if (isResolving) return undefined;
    isResolving = true;
    const bodySession = new Session({ ...session.options, strict: false }, session.catalog);
    const body = resolve(bodySession);
    isResolving = false;
    return bodySession.findings[0]?.message ?? body;
  };
}

export function withFunctionBody(
  routine: Routine,
  node: syntax.CreateFunction,
  session: Session,
): ResolvedRoutine {
  const written = findKind(node.definition, "SqlBody")?.value;
  if (!written) return { routine };
  const resolveBody = (types: readonly Type[], bodySession: Session): Lambda => {
    const { params, ...outer } = bodyContext(routine, types, bodySession);
    const lambda = node.aggregate
      ? aggregateBody(written, routine, params, outer)
      : {
          params,
          body: resolveExpression(
            written,
            scalarContext(outer, "the body of a function that is not an aggregate"),
          ),
        };
    const body = routine.returns
      ? checkTypeParameters(
          expectType(lambda.body, routine.returns, "The function's body", bodySession),
          node.returns && declaredType(node.returns.type, bodySession),
        )
      : lambda.body;
    return { kind: "Lambda", type: body.type, syntax: written, params: lambda.params, body };
  };
  const errorsBefore = session.findings.length;
  const asDeclared = resolveBody([], session);
  const isValid = session.findings.length === errorsBefore;
  const instances = new Map<string, Lambda | string | undefined>();
  const resolveIsolated = createInstantiator(session);
  const instantiate: SqlFunction["instantiate"] = (types) => {
    if (!isValid) return undefined;
    if (routine.parameters.every(({ type }) => type)) return asDeclared;
    const key = JSON.stringify(types);
    if (!instances.has(key))
      instances.set(
        key,
        resolveIsolated((bodySession) => resolveBody(types, bodySession)),
      );
    return instances.get(key);
  };
  const sqlFunction: SqlFunction = { ...routine, instantiate };
  return { routine: sqlFunction, body: singleValueRelation(asDeclared.body) };
}

function aggregateBody(
  node: syntax.Expression,
  { parameters }: Routine,
  params: readonly Column[],
  outer: QueryContext,
): Pick<Lambda, "params" | "body"> {
  const { session, scope } = outer;
  const fields = params.filter((_, index) => !parameters[index]?.isConstant);
  for (const field of fields) session.constants.delete(field);
  const row = newColumn(undefined, structOf(fields));
  const rows = newColumn(undefined, arrayOf(row.type));
  const input = addCompute(
    unnestOf(columnRef(rows, node), row),
    fields.map((column, index) => ({ column, value: getField(columnRef(row, node), index, node) })),
  );
  const sink = newAggregateSink(new Set(fields));
  const value = resolveExpression(node, {
    ...scalarContext(outer, "the function's body"),
    aggregates: { sink, scope },
  });
  const keys = new GroupingKeys(
    session,
    "is not aggregated; mark it NOT AGGREGATE if it is the same for all rows",
  );
  const result = keys.keyRewriter(sink.rows).expression(value);
  const scan = buildAggregate(input, keys, [[]], sink, undefined, session);
  return {
    params: [rows, ...params.filter((param) => !fields.includes(param))],
    body: { kind: "Subquery", type: result.type, syntax: node, mode: "scalar", scan, result },
  };
}

export function withTableBody(
  routine: Routine,
  node: syntax.CreateTableFunction,
  session: Session,
): ResolvedRoutine {
  const query = node.body?.kind === "AsQuery" ? node.body.query : undefined;
  if (query?.kind !== "Query") return { routine };
  const resolveBody = (args: readonly TableArgument[], bodySession: Session): Relation => {
    const { params, ...outer } = bodyContext(
      routine,
      args.map((arg) => ("type" in arg ? arg.type : undefined)),
      bodySession,
    );
    const tables = routine.parameters.flatMap(({ name = "", table }, index) => {
      const arg = args[index];
      return table
        ? {
            cte: { name, syntax: node },
            relation: arg && !("type" in arg) ? arg : opaqueRelationOfShape(node, "a table parameter", table),
          }
        : [];
    });
    const entries = new Map(
      tables.map(({ cte, relation }) => [
        cte.name.toLowerCase(),
        { cte, relation: (): Relation => relation },
      ]),
    );
    const written = resolveQuery(query, { ...outer, ctes: { entries, parent: undefined } });
    const result = routine.columns
      ? coerceToColumns(written, routine.columns, "The query", query, bodySession)
      : written;
    const bindings = params.flatMap((column, index) => {
      const value = args[index];
      return value && "type" in value ? { column, value } : [];
    });
    const definitions = tables.map(({ cte, relation }) => ({ cte, scan: projectOutputs(relation).scan }));
    const scan = lateralJoin(
      addCompute({ kind: "SingleRow" }, bindings),
      { kind: "With", definitions, input: result.scan },
      node,
    );
    return projectOutputs({ ...result, scan });
  };
  const errorsBefore = session.findings.length;
  const body = resolveBody([], session);
  if (session.findings.length > errorsBefore) return { routine, body };
  const resolveIsolated = createInstantiator(session);
  const tableFunction: SqlTableFunction = {
    ...routine,
    expand: (args) => resolveIsolated((bodySession) => resolveBody(args, bodySession)),
  };
  return { routine: tableFunction, body };
}
