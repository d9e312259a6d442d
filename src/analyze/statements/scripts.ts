import { isStackOverflow, STACK_OVERFLOW_MESSAGE } from "../../syntax/limits.ts";
import { systemVariableName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { structOf, UNKNOWN } from "../../types/type.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { expectType, literal } from "../expressions/coerce.ts";
import { resolveCondition, resolveExpression } from "../expressions/index.ts";
import { callBuiltIn } from "../expressions/matching.ts";
import { columnRef, indexesNamed, namesOfRelation, rowValue } from "../names.ts";
import { resolveQuery } from "../queries/index.ts";
import type { Assign, Block, Column, Conditional, Expression, Loop, Statement } from "../resolved/index.ts";
import { allVisibleNames, isDeclared, lookUp, type Scope } from "../scope.ts";
import { newColumn, Session } from "../session.ts";
import { declaredType, resolveType } from "../type-syntax.ts";
import { resolveAlternatives, resolveOptional } from "./branches.ts";
import { resolveStatement } from "./index.ts";

/** The variables of one statement list. They share one scope, so lookup does not slow down with their number. */
class VariableScope implements Scope {
  readonly unknowns = [];
  readonly parent: Scope | undefined;
  private readonly byName = new Map<string | undefined, Column>();

  constructor(private readonly outer: QueryContext) {
    this.parent = outer.scope;
  }

  readonly find: Scope["find"] = (name, node) => {
    const variable = this.byName.get(name.toLowerCase());
    return variable && { kind: "value", value: columnRef(variable, node) };
  };

  readonly visibleNames = (): string[] => [...this.byName.values()].flatMap(({ name }) => name ?? []);

  /** Adds the variables, and returns the context for the statements that follow. */
  declare(variables: readonly Column[]): QueryContext {
    for (const variable of variables) {
      this.outer.session.constants.add(variable);
      this.byName.set(variable.name?.toLowerCase(), variable);
    }
    return { ...this.outer, scope: this };
  }
}

export function resolveStatements(nodes: readonly syntax.Statement[], outer: QueryContext): Statement[] {
  const [first] = nodes;
  if (first && outer.session.options.defersBodies)
    return [{ kind: "Deferred", syntax: first, nodes, context: outer }];
  const list = new StatementList(outer);
  return nodes.map((node) => list.resolve(node, outer.session));
}

/** Resolves the statements of a list in their order. Each DECLARE puts its variables in scope for the rest. */
export class StatementList {
  scope: Scope | undefined;
  private readonly variables: VariableScope;
  private previous: syntax.Statement | undefined;

  constructor(outer: QueryContext) {
    this.scope = outer.scope;
    this.variables = new VariableScope(outer);
  }

  resolve(node: syntax.Statement, session: Session): Statement {
    if (
      node.kind === "Declare" &&
      !mayPrecedeDeclare(this.previous) &&
      session.options.dialect === "bigquery"
    )
      session.report("invalid-query", node, "DECLARE must come at the start of the script or of a block");
    this.previous = node;
    const statement = resolveCatchingOverflow(node, { session, scope: this.scope, ctes: undefined });
    if (node.kind === "Declare" && statement.kind === "Assign")
      this.scope = this.variables.declare(statement.variables).scope;
    return statement;
  }
}

function mayPrecedeDeclare(node: syntax.Statement | undefined): boolean {
  if (node?.kind === "SetStatement") return systemVariableName(node.target) === "location";
  return !node || node.kind === "Declare" || node.kind === "InvalidStatement";
}

function resolveCatchingOverflow(node: syntax.Statement, outer: QueryContext): Statement {
  try {
    return resolveStatement(node, outer);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    outer.session.report("invalid-query", node, STACK_OVERFLOW_MESSAGE);
    return { kind: "Opaque", syntax: node, what: "a statement with an error" };
  }
}

export function resolveDeclare(node: syntax.Declare, outer: QueryContext): Assign {
  const { session } = outer;
  for (const [index, name] of node.names.entries()) {
    const isTaken =
      isDeclared(outer.scope, name.name, name) || indexesNamed(node.names, name.name)[0] !== index;
    if (isTaken) session.report("invalid-query", name, `The variable ${name.name} is already declared`);
  }
  const written = node.value && resolveExpression(node.value, scalarContext(outer, "DECLARE"));
  const type = node.type ? resolveType(node.type, session) : (written?.type ?? UNKNOWN);
  const value = written
    ? expectType(written, type, "The variable's value", session)
    : literal(null, type, node);
  const declared = node.type && declaredType(node.type, session);
  return {
    kind: "Assign",
    syntax: node,
    variables: node.names.map((own) => ({ ...newColumn(own.name, type, own), declared })),
    value,
    spread: false,
  };
}

export function resolveSet(node: syntax.SetStatement, outer: QueryContext): Statement {
  const { target } = node;
  // Spanner has no variables. Its drivers take this for a setting of the connection.
  if (target.kind === "Identifier" && outer.session.options.dialect === "spanner" && !outer.scope)
    return { kind: "Opaque", syntax: node, what: "a setting of the connection" };
  const written = resolveExpression(node.value, scalarContext(outer, "SET"));
  if (target.kind !== "Identifier" && target.kind !== "ColumnList")
    return { kind: "Opaque", syntax: node, what: "setting a parameter or system variable" };
  const spread = target.kind === "ColumnList";
  const variables = (spread ? target.names : [target]).map((name) => findVariable(name, outer));
  const type = spread
    ? structOf(variables.map((variable) => ({ name: undefined, type: variable.type })))
    : (variables[0]?.type ?? UNKNOWN);
  return {
    kind: "Assign",
    syntax: node,
    variables,
    value: expectType(written, type, "The assigned value", outer.session),
    spread,
  };
}

export function findVariable(node: syntax.Identifier, { session, scope }: QueryContext): Column {
  session.probeAt(node.name)?.expectName(node, scope);
  const target = lookUp(scope, node.name, node);
  if (target) session.noteReferent(node, target);
  if (target?.kind === "value" && target.value.kind === "ColumnRef") return target.value.column;
  if (!hasHole(node.name))
    session.report(
      "unknown-name",
      node,
      `Unknown variable ${node.name}${session.suggestion(node.name, () => allVisibleNames(scope))}`,
    );
  return newColumn(node.name, UNKNOWN);
}

export function resolveBlock(node: syntax.Block, label: string | undefined, outer: QueryContext): Block {
  const resolve = ({ body }: syntax.Block | syntax.Handler): Statement[] =>
    resolveStatements(body.statements, outer);
  const { handler } = node;
  // An error or a BREAK may end the body early.
  const body = handler || label ? resolveOptional(outer.session, () => resolve(node)) : resolve(node);
  return {
    kind: "Block",
    syntax: node,
    label,
    body,
    handler: handler && resolveOptional(outer.session, () => resolve(handler)),
  };
}

export function resolveConditional(
  node: syntax.IfStatement | syntax.CaseStatement,
  outer: QueryContext,
): Conditional {
  const context = scalarContext(outer, node.kind === "IfStatement" ? "IF" : "WHEN");
  const value =
    node.kind === "CaseStatement" && node.operand ? resolveExpression(node.operand, context) : undefined;
  const operand = value && { column: newColumn(undefined, value.type), value };
  const test = (condition: syntax.Expression): Expression =>
    operand
      ? callBuiltIn(
          "$equal",
          [columnRef(operand.column, condition), resolveExpression(condition, context)],
          condition,
          outer,
        )
      : resolveCondition(condition, context);
  const branches = resolveAlternatives(
    outer.session,
    [...node.branches, node.otherwise].map(
      (branch) => () =>
        branch && {
          condition: branch.kind === "Branch" ? test(branch.condition) : undefined,
          body: resolveStatements(branch.body.statements, outer),
        },
    ),
  ).filter((branch) => branch !== undefined);
  return { kind: "Conditional", syntax: node, operand, branches };
}

export function resolveLoop(
  node: syntax.Loop | syntax.While | syntax.Repeat | syntax.ForIn,
  label: string | undefined,
  outer: QueryContext,
): Loop {
  const loop = (inner: QueryContext): Loop => ({
    kind: "Loop",
    syntax: node,
    label,
    body: resolveOptional(outer.session, () => resolveStatements(node.body.statements, inner)),
  });
  switch (node.kind) {
    case "Loop":
      return loop(outer);
    case "While":
      return { while: resolveCondition(node.condition, scalarContext(outer, "WHILE")), ...loop(outer) };
    case "Repeat":
      return { ...loop(outer), until: resolveCondition(node.until, scalarContext(outer, "UNTIL")) };
    case "ForIn": {
      const rows = resolveQuery(node.rows.query, outer);
      const value = rowValue(namesOfRelation(rows), node.rows);
      const column = newColumn(node.variable.name, value.type, node.variable);
      if (isDeclared(outer.scope, node.variable.name, node.variable))
        outer.session.resolutions.redeclarations.add(node.variable);
      return {
        ...loop(new VariableScope(outer).declare([column])),
        each: { scan: rows.scan, row: { column, value } },
      };
    }
  }
}
