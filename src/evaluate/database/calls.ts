import type { QueryContext } from "../../analyze/context.ts";
import { literal } from "../../analyze/expressions/coerce.ts";
import { resolveQuery } from "../../analyze/queries/index.ts";
import { singleValueRelation } from "../../analyze/queries/relations.ts";
import type { Column } from "../../analyze/resolved/expression.ts";
import type { Jump } from "../../analyze/resolved/statement.ts";
import { type AnalysisOptions, Session } from "../../analyze/session.ts";
import {
  assignRow,
  type DynamicSql,
  expandCall,
  resolveExecuteImmediate,
  resolveProcedureCall,
} from "../../analyze/statements/calls.ts";
import { resolveStatements } from "../../analyze/statements/scripts.ts";
import { Catalog } from "../../catalog/catalog.ts";
import { pathParts } from "../../syntax/names.ts";
import { type ParsedFile, parseSql } from "../../syntax/parser.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import type * as syntax from "../../syntax/tree.ts";
import { asString } from "../../types/value.ts";
import { type Database, RejectedStatement, type Step } from "./index.ts";

/** BigQuery's limit on nested calls. */
const MAX_CALL_DEPTH = 50;

export function prepareCall(node: syntax.CallStatement, context: QueryContext, database: Database): Step {
  const name = pathParts(node.name);
  if (database.catalog.isDropped("routines", name))
    throw runtimeError(`The procedure ${name.join(".")} was dropped`);
  const call = resolveProcedureCall(node, context);
  const expanded = call && expandCall(call, node, context);
  database.check(expanded?.before ?? [], context.session);
  if (!expanded) throw unsupported(`the procedure ${name.join(".")}`);
  return () => {
    if (database.callDepth >= MAX_CALL_DEPTH)
      throw runtimeError(`Procedures are nested more than ${MAX_CALL_DEPTH} deep`);
    database.runtime.countSteps();
    database.run(expanded.before);
    database.callDepth++;
    try {
      database.runBody([expanded.body]);
    } finally {
      database.callDepth--;
    }
    return database.run(expanded.after);
  };
}

/** EXECUTE IMMEDIATE takes these only within a block. */
const SCRIPT_STATEMENTS: ReadonlySet<syntax.Statement["kind"]> = new Set([
  "Break",
  "CaseStatement",
  "Continue",
  "Declare",
  "ForIn",
  "IfStatement",
  "Labeled",
  "Loop",
  "Raise",
  "Repeat",
  "Return",
  "While",
]);

export function prepareExecuteImmediate(
  node: syntax.ExecuteImmediate,
  context: QueryContext,
  database: Database,
): Step {
  const { text, args, into } = resolveExecuteImmediate(node, context);
  const inputs = [text, ...args.map(({ value }) => value)];
  database.check(
    inputs.map((value) => ({ kind: "Query", syntax: node, query: singleValueRelation(value) })),
    context.session,
  );
  const evaluate = database.compiler.row(inputs);
  return () => {
    const [sql = null, ...values] = evaluate();
    if (sql === null) throw runtimeError("The SQL of EXECUTE IMMEDIATE cannot be NULL");
    const file = parseSql(asString(sql));
    const statement = onlyStatementOf(file);
    const bound = args.map(({ name, value }, index) => ({
      name: name?.toLowerCase(),
      value: value.kind === "Literal" ? value : literal(values[index] ?? null, value.type, value.syntax),
    }));
    const options = { ...database.catalog.options, ...parametersOf(file, bound) };
    const session = new Session(
      options,
      new Catalog(database.catalog.schema),
      file,
      context.session.constants,
    );
    // The script's variables are out of its scope.
    const inner = { session, scope: undefined, ctes: undefined };
    if (!into) return void database.runBody(resolveStatements([statement], inner));
    if (statement.kind !== "Query") throw unsupported("INTO for a statement that is not a query");
    return runInto(statement, into, inner, database);
  };
}

function runInto(
  node: syntax.Query,
  variables: readonly Column[],
  context: QueryContext,
  database: Database,
): Jump | undefined {
  const query = resolveQuery(node, context);
  const assign = assignRow(query, variables, node, context.session);
  database.stepOf({ kind: "Query", syntax: node, query }, context)();
  const [row, another] = database.result?.rows ?? [];
  if (another) throw runtimeError("The query of EXECUTE IMMEDIATE … INTO gave more than one row");
  database.compiler.frame(query.outputs.map(({ column }) => column)).restore(row);
  return database.run([row ? assign : { ...assign, value: literal(null, assign.value.type, node) }]);
}

function onlyStatementOf({
  findings: [error],
  statements: [statement, another],
  nodes,
}: ParsedFile): syntax.Statement {
  if (error) throw new RejectedStatement("syntax", `In the SQL to execute: ${error.message}`);
  if (!statement) throw new RejectedStatement("syntax", "The SQL to execute has no statement");
  if (nodes.has("ExecuteImmediate")) throw runtimeError("EXECUTE IMMEDIATE cannot be nested");
  if (another || SCRIPT_STATEMENTS.has(statement.kind) || nodes.has("Return"))
    throw unsupported("this kind of script within EXECUTE IMMEDIATE");
  return statement;
}

function parametersOf(
  file: ParsedFile,
  args: DynamicSql["args"],
): Pick<AnalysisOptions, "params" | "positionalParams"> {
  const unnamed = args.filter(({ name }) => name === undefined);
  const marks = file.nodes
    .ofKind("Parameter")
    .filter(({ name }) => !name)
    .sort((a, b) => a.start - b.start);
  return {
    params: new Map(args.flatMap(({ name, value }) => (name === undefined ? [] : [[name, value]]))),
    positionalParams: new Map(
      marks.flatMap((mark, index) => (unnamed[index] ? [[mark, unnamed[index].value]] : [])),
    ),
  };
}
