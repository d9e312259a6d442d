import { didYouMean } from "../../base/spelling.ts";
import type { Routine } from "../../catalog/routine.ts";
import { pathParts, sameName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { unknownType } from "../../types/unknown.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { type CallArgument, ResolvedArgument, SyntaxArgument } from "../expressions/arguments.ts";
import { matchCall } from "../expressions/matching.ts";
import { argumentsOf, definitionOf } from "../expressions/routines.ts";
import { withAlias } from "../names.ts";
import type { Expression, Relation } from "../resolved/index.ts";
import { opaque, Session } from "../session.ts";
import { relationOfSource, sourceOf } from "./from.ts";
import { resolveQuery, resolveTerm } from "./index.ts";
import { resolveWindowing, WINDOWING_FUNCTIONS } from "./operators/windowing.ts";
import { coerceToColumns, opaqueRelation, opaqueRelationOfShape } from "./relations.ts";
import type { Source } from "./tables.ts";

export type TableArgument = Expression | Relation;

/** A table function whose body is SQL. */
export interface SqlTableFunction extends Routine {
  /** Returns the body resolved for these arguments, or an error message. */
  readonly expand: (args: readonly TableArgument[]) => Relation | string | undefined;
}

function isSql(routine: Routine): routine is SqlTableFunction {
  return "expand" in routine;
}

/** The engines' own table functions. Their columns are not modelled. */
const BUILT_IN =
  /^(SAFE\.)?((ML|AI|VECTOR_INDEX|SPANNER_SYS)\..*|(EXTERNAL|APPENDS|CHANGES|READ|AI|VECTOR)(_.*)?|GAP_FILL|GRAPH_EXPAND|RANGE_SESSIONIZE|UNPACK)$/i;

/** `pipe` is the input of a pipe CALL. */
export function resolveTableCall(
  node: syntax.TableCall,
  alias: syntax.Alias | undefined,
  outer: QueryContext,
  pipe?: Source,
): Source {
  const { session } = outer;
  const piped = pipe && relationOfSource(pipe, node, session);
  const parts = pathParts(node.name);
  const name = parts.join(".");
  session.probeAt(name)?.expectRoutine("table", parts, session);
  const found = session.catalog.routines.find(parts) ?? WINDOWING_FUNCTIONS.get(name.toUpperCase());
  const routine = found?.role === "unknown" ? undefined : found;
  const tables = new Map<Expression | undefined, Relation>();
  const tableArgument = (relation: Relation, at: syntax.Node, label?: string): CallArgument => {
    const placeholder = opaque(at, "a table");
    tables.set(placeholder, relation);
    return {
      name: label,
      syntax: at,
      label: () => undefined,
      expression: () => placeholder,
      operand: () => undefined,
      body: () => undefined,
      has: ({ kind }) => kind === "OBJECT",
      asForm: () => placeholder,
      describe: () => "TABLE",
    };
  };
  const isPipedByName = node.args.some((arg) => valueOf(arg).kind === "InputTable");
  const pipedAt =
    piped && !isPipedByName
      ? Math.max(0, routine?.parameters.findIndex(({ table }) => table) ?? 0)
      : Infinity;
  const args = node.args.map((arg, index): CallArgument => {
    const value = valueOf(arg);
    const label = arg.kind === "NamedArgument" ? arg.name.name : undefined;
    const parameter = routine?.parameters.find((candidate, at) =>
      label ? sameName(candidate.name, label) : at === index + Number(index >= pipedAt),
    );
    if (value.kind === "InputTable" && piped) return tableArgument(piped, value, label);
    if (value.kind === "TableClause") return tableArgument(resolveTerm(value, outer), value, label);
    // Where the parameter is not known, a query in parentheses may be a table of several columns.
    if (value.kind === "Subquery" && !value.modifier && (!routine || parameter?.table))
      return tableArgument(resolveQuery(value.query, outer), value, label);
    const isValue =
      routine !== undefined &&
      value.kind !== "Descriptor" &&
      arg.kind !== "Descriptor" &&
      arg.kind !== "TableClause" &&
      arg.kind !== "InputTable";
    return isValue
      ? new SyntaxArgument(arg, scalarContext(outer, "a table function's argument"))
      : new ResolvedArgument(opaque(value, "an argument"), label);
  });
  if (piped && pipedAt < Infinity) args.splice(pipedAt, 0, tableArgument(piped, node));
  const what = `the table function ${name}`;
  const inputs = [...tables.values()].map(({ scan }) => scan);
  if (routine?.role !== "table") {
    // Bigtable passes options to a table as if it were a function.
    if (
      session.options.strict &&
      found?.role !== "unknown" &&
      !BUILT_IN.test(name) &&
      !hasHole(name) &&
      !session.catalog.tables.find(parts)
    )
      session.report(
        "unknown-name",
        node.name,
        `Unknown table function ${name}${didYouMean(name, session.catalog.routines.names())}`,
      );
    return sourceOf(
      opaqueRelation(node, what, inputs, BUILT_IN.test(name) ? undefined : unknownType("function", name)),
      alias,
    );
  }
  const call = matchCall(definitionOf(routine), args, node, session);
  const given = call.kind === "Call" ? argumentsOf(call, routine) : undefined;
  if (given) session.resolutions.routineCalls.set(node, { routine, args: given });
  const input = tables.get(given?.[0]);
  if (given && input && WINDOWING_FUNCTIONS.get(routine.name.join()) === routine) {
    const source = pipe && input === piped ? pipe : sourceOf(input, undefined);
    const windowed = resolveWindowing(source, given.slice(1), node, session);
    if (windowed)
      return { scan: windowed.scan, names: withAlias(windowed.names, alias?.name.name, alias?.name) };
  }
  const expanded =
    given &&
    expand(
      routine,
      given.map((arg) => tables.get(arg) ?? arg),
      node,
      session,
    );
  if (typeof expanded === "string")
    session.report("type-mismatch", node, `${name} cannot take these arguments. In its body: ${expanded}`);
  const shape = { columns: routine.columns ?? [], open: !routine.columns };
  return sourceOf(
    typeof expanded === "object" ? expanded : opaqueRelationOfShape(node, what, shape, inputs),
    alias,
  );
}

function valueOf(arg: syntax.TableArgument): syntax.TableArgument | syntax.Lambda {
  return arg.kind === "NamedArgument" ? arg.value : arg;
}

function expand(
  routine: Routine,
  given: readonly TableArgument[],
  node: syntax.Node,
  session: Session,
): Relation | string | undefined {
  const args = given.map((arg, index) => {
    const table = routine.parameters[index]?.table;
    return !("type" in arg) && table && !table.open
      ? coerceToColumns(arg, table.columns, "The table", node, session)
      : arg;
  });
  return isSql(routine) ? routine.expand(args) : undefined;
}
