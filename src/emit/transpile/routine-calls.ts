import type { Lambda } from "../../analyze/resolved/expression.ts";
import type { RoutineCall } from "../../analyze/resolved/index.ts";
import { canFail, isVolatile } from "../../analyze/resolved/properties.ts";
import type { Span } from "../../base/span.ts";
import { nameKey } from "../../catalog/catalog.ts";
import type { Routine } from "../../catalog/routine.ts";
import { decline, Declined, type Member } from "./engine.ts";
import { markUsedColumns, withBindings, writeExpression, writeWithExactType } from "./expressions.ts";
import { distinctNames, NamePool } from "./names.ts";
import { createSchemaFor } from "./statements.ts";
import { joinSql, MacroCall, phraseOf, SQL, type Sql } from "./tree.ts";
import type { CreatedFunction, Writer } from "./writer.ts";

/** Whether the function can be created in the engine. Any other routine is inlined at each call. */
export function isCreatable({ role, parameters }: Routine): boolean {
  return role === "scalar" && parameters.every(({ type }) => type);
}

export function writeRoutineCall(
  { routine, args, body, safe, syntax: node }: RoutineCall,
  writer: Writer,
): Sql {
  const name = routine.name.join(".");
  if (!body) return decline(`the function ${name}, whose SQL is not known`);
  if (safe && canFail(body.body)) decline(`SAFE.${name}`);
  if (isCreatable(routine)) {
    // A macro repeats its arguments.
    if (args.some(isVolatile) && writer.engine.bindMacroArguments)
      decline(`a random value as the argument of ${name}`);
    const created =
      writer.functions.get(nameKey(routine.name)) ?? importFunction(routine, body, node, writer);
    const operands = args.map((arg, index) =>
      writeWithExactType(arg, routine.parameters[index]?.type ?? arg.type, writer),
    );
    const call = phraseOf(SQL`${created.name}(${joinSql(operands)})`);
    if (!writer.engine.bindMacroArguments) return call;
    const { hasSubquery, hasLambda } = phraseOf(created.body);
    return new MacroCall(call, call.length, hasSubquery || call.hasSubquery, hasLambda || call.hasLambda);
  }
  try {
    markUsedColumns(writer, (mapper) => mapper.expression(body));
    return withBindings(
      body.params.flatMap((column, index) => (args[index] ? { column, value: args[index] } : [])),
      writer,
      () => writeExpression(body.body, writer),
    );
  } catch (error) {
    // The body's own positions may be those of another file.
    throw error instanceof Declined ? new Declined(error.messageFor, node) : error;
  }
}

/** Creates a function that another file defines. */
function importFunction(routine: Routine, body: Lambda, call: Span, writer: Writer): CreatedFunction {
  const { aliases, aliasPrefix, cteNames } = writer;
  writer.aliases = new NamePool();
  writer.cteNames = new NamePool();
  try {
    const { statements, ...created } = writeFunction(
      routine,
      body,
      { isTemporary: false, orReplace: true },
      writer,
    );
    writer.importedFunctions.push(...statements);
    return created;
  } catch (error) {
    throw error instanceof Declined
      ? new Declined((engine) => `${error.messageFor(engine)}, in ${routine.name.join(".")}`, call)
      : error;
  } finally {
    Object.assign(writer, { aliases, aliasPrefix, cteNames });
  }
}

/** The statements that create a function, and the name by which it is called. */
export function writeFunction(
  routine: Routine,
  body: Lambda,
  mode: { readonly isTemporary: boolean; readonly orReplace: boolean },
  writer: Writer,
): CreatedFunction & { statements: Sql[] } {
  const { engine } = writer;
  const schema = mode.isTemporary && engine.temporarySchema ? `${engine.temporarySchema}.` : "";
  const name = schema + writer.qualifiedName(routine.name);
  const key = nameKey(routine.name);
  if (
    routine.name.length > 2 &&
    [...writer.functions].some(
      ([other, own]) => own.name === name && other !== key && other.split(".").length > 2,
    )
  )
    decline(`two functions named ${name} in different projects`);
  writer.aliasPrefix = `${routine.name.at(-1)?.slice(0, 30)}_`;
  const names = distinctNames(body.params).map((parameterName) => writer.name(parameterName));
  body.params.forEach((column, index) =>
    writer.boundColumns.set(column, { sql: names[index] ?? "", kind: "stored" }),
  );
  markUsedColumns(writer, (mapper) => mapper.expression(body));
  const created = { name, body: writeWithExactType(body.body, body.type, writer) };
  const definition = engine.createFunction({
    ...mode,
    ...created,
    parameters: body.params.map(({ type }, index): Member => [names[index] ?? "", writer.type(type)]),
    returns: writer.type(body.type),
  });
  writer.functions.set(key, created);
  return { ...created, statements: [...(schema ? [] : createSchemaFor(name)), definition] };
}
