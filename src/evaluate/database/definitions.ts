// CREATE and DROP. A script may create a table that its schema declares, which is how a test gives it rows. So a name is taken
// only once the script itself has defined it.

import type { QueryContext } from "../../analyze/context.ts";
import { LiveCatalog } from "../../analyze/live-catalog.ts";
import { isView } from "../../analyze/resolved/scan.ts";
import { isTemporary, withoutCondition } from "../../analyze/schema.ts";
import { Session } from "../../analyze/session.ts";
import type { CreateRoutine } from "../../analyze/statements/create-routine.ts";
import { resolveStatement } from "../../analyze/statements/index.ts";
import { type DefinitionContext, type Lookup, matchingCandidates, splitName } from "../../catalog/catalog.ts";
import { type Table, unknownTable } from "../../catalog/table.ts";
import { pathParts, stringValue } from "../../syntax/names.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import type * as syntax from "../../syntax/tree.ts";
import { descendants, findKind } from "../../syntax/walk.ts";
import type { Database } from "./index.ts";
import { checkRows, dropIndex, isReferenced } from "./integrity.ts";

export function createTable(
  node: syntax.CreateTable | syntax.CreateView,
  context: QueryContext,
  database: Database,
): void {
  const { catalog, runtime } = database;
  const { session } = context;
  const head = node.kind === "CreateTable" ? node.table : node;
  const name = catalog.fullName(pathParts(head.name), isTemporary(node));
  const own = catalog.ownTable(name);
  if (own && catalog.options.dialect === "bigquery" && differInCase(own.name, name))
    throw unsupported("tables whose names differ only in case");
  if (head.ifNotExists && (own ?? (!isTemporary(node) && isGiven(name, database)))) return;
  if (own && (!head.create.replace || isView(own) !== (node.kind === "CreateView")))
    throw runtimeError(`The ${isView(own) ? "view" : "table"} ${name.join(".")} already exists`);
  checkSchemaExists(name, database);
  if (head.variety === "LIVE") throw unsupported("live tables");
  checkRoundingMode(head);

  const statement = resolveStatement(withoutCondition(node), context);
  database.rejectErrors(session);
  if (statement.kind !== "CreateTable") throw unsupported("this kind of table");
  const table = {
    ...statement.table,
    name,
    context: definitionContext(session, catalog),
    createdAt: catalog.version,
  };
  if (node.kind === "CreateTable") {
    database.check([statement], session);
    if (table.open && statement.rows) throw unsupported("a query whose columns are not known");
    const rows = database.initialRows(statement);
    if (statement.rows) checkRows(table, rows, database);
    runtime.write(table, rows);
    database.sequences.forgetIdentities(table);
  } else runtime.write(table, undefined);
  storeTable(table, database);
}

/** Enters a table in the catalog under its name and its synonym. */
export function storeTable(table: Table, { catalog }: Database): void {
  catalog.defineTable(table.name, table);
  if (table.synonym) catalog.defineTable(table.synonym, table);
}

export function removeTable(table: Table, { catalog, runtime }: Database): void {
  catalog.defineTable(table.name, undefined);
  if (table.synonym) catalog.defineTable(table.synonym, undefined);
  runtime.write(table, undefined);
}

/** A table that is only declared has no rows, and does not exist yet. */
function isGiven(name: readonly string[], { catalog, runtime }: Database): boolean {
  const table = catalog.schema.tables.find(name);
  return table !== undefined && (isView(table) || runtime.settings.load(table) !== undefined);
}

function differInCase(a: readonly string[], b: readonly string[]): boolean {
  return a.length > 1 && a.slice(-2).join(".") !== b.slice(-2).join(".");
}

function definitionContext({ file }: Session, { defaults }: LiveCatalog): DefinitionContext | undefined {
  return file && { file, defaults };
}

function checkSchemaExists(name: readonly string[], { schemas }: Database): void {
  const schema = schemas.get(schemaKey(name.slice(0, -1)));
  if (schema?.exists === false) throw runtimeError(`The schema ${name.at(-2)} was dropped`);
}

/** A schema's name as that of a table within it, so that it matches with or without its project. */
function schemaKey(schema: readonly string[]): readonly string[] {
  return [...schema, ""];
}

/** Type parameters are applied by rounding half away from zero. */
export function checkRoundingMode(node: syntax.Node): void {
  for (const option of descendants(node, "Option")) {
    const isMode = /rounding_mode$/i.test(option.name.name);
    if (
      isMode &&
      (option.value.kind !== "StringLiteral" || !/AWAY_FROM_ZERO/i.test(stringValue(option.value)))
    )
      throw unsupported("this rounding mode", option);
  }
}

export function createRoutine(
  node: CreateRoutine | syntax.CreateConstant,
  context: QueryContext,
  database: Database,
): void {
  const { catalog } = database;
  const { session } = context;
  const name = splitName(pathParts(node.name));
  if (node.ifNotExists && catalog.schema.routines.find(name)) return;
  if (catalog.ownRoutine(name) && !node.create.replace)
    throw runtimeError(`The routine ${name.join(".")} already exists`);
  checkSchemaExists(name, database);
  resolveStatement(node, context);
  database.rejectErrors(session);
  const routine = session.catalog.routines.findOwn(name);
  catalog.defineRoutine(name, routine && { ...routine, context: definitionContext(session, catalog) });
}

export function createObject(node: syntax.CreateObject, database: Database): void {
  const { object, name: path, clauses, ifNotExists, create } = node;
  if (object === "SNAPSHOT SCHEMA" || object === "EXTERNAL SCHEMA") throw unsupported(`CREATE ${object}`);
  if (object === "SEQUENCE") database.sequences.create(node);
  if (object !== "SCHEMA" || path.kind !== "Path") return;
  if (findKind(clauses, "DefaultCollate")) throw unsupported("the default collation of a schema");
  checkRoundingMode(node);
  const name = splitName(pathParts(path));
  if (database.schemas.get(schemaKey(name))?.exists) {
    if (ifNotExists) return;
    throw create.replace
      ? unsupported("replacing a schema")
      : runtimeError(`The schema ${name.join(".")} already exists`);
  }
  database.schemas.set({ name: schemaKey(name), exists: true });
}

/**
 * The table that DDL names. Gives `undefined` if there is none and the statement allows for that. Where the schema may be
 * incomplete, a name that it lacks stands for a table whose columns are not known.
 */
export function findTarget(path: syntax.Path, isOptional: boolean, { catalog }: Database): Table | undefined {
  const written = splitName(pathParts(path));
  const table = catalog.schema.tables.find(written);
  if (table ?? isOptional) return table;
  if (catalog.options.strict || catalog.isDropped("tables", written))
    throw runtimeError(`There is no table ${written.join(".")}`);
  return unknownTable(catalog.fullName(written));
}

export function drop(node: syntax.Drop, database: Database): void {
  const { catalog } = database;
  const { object, name: path, ifExists } = node;
  if (!path) return;
  const name = splitName(pathParts(path));
  if (/FUNCTION|PROCEDURE|CONSTANT/.test(object)) {
    const isMissing = catalog.options.strict
      ? !catalog.schema.routines.find(name)
      : catalog.isDropped("routines", name);
    if (isMissing && !ifExists) throw runtimeError(`There is no routine ${name.join(".")}`);
    catalog.defineRoutine(name, undefined);
  } else if (/TABLE|VIEW/.test(object)) {
    const table = findTarget(path, ifExists !== undefined, database);
    if (table && catalog.ownTable(table.name) && isView(table) !== object.endsWith("VIEW"))
      throw runtimeError(
        `DROP ${object} cannot drop the ${isView(table) ? "view" : "table"} ${name.join(".")}`,
      );
    if (table && isReferenced(table, database))
      throw runtimeError(`Another table refers to ${name.join(".")}`);
    removeTable(table ?? unknownTable(catalog.fullName(name)), database);
  } else if (object.endsWith("SCHEMA")) dropSchema(name, node, database);
  else if (object === "INDEX") dropIndex(name, database);
  else if (object === "SEQUENCE") database.sequences.drop(name);
  else if (object === "DATABASE") throw unsupported("DROP DATABASE");
}

function dropSchema(schema: readonly string[], { ifExists, mode }: syntax.Drop, database: Database): void {
  const { catalog, schemas } = database;
  const key = schemaKey(schema);
  const { tables, routines } = catalog.schema;
  const [tableNames, routineNames] = [namesWithin(schema, tables), namesWithin(schema, routines)];
  const isEmpty = tableNames.length + routineNames.length === 0;
  if (schemas.get(key)?.exists === false && !ifExists)
    throw runtimeError(`There is no schema ${schema.join(".")}`);
  if (!isEmpty && mode !== "CASCADE") throw runtimeError(`The schema ${schema.join(".")} is not empty`);
  for (const name of tableNames) removeTable(unknownTable(name), database);
  for (const name of routineNames) catalog.defineRoutine(name, undefined);
  schemas.set({ name: key, exists: false });
}

/** The names of a schema's tables or routines. */
function namesWithin(schema: readonly string[], lookup: Lookup<unknown>): (readonly string[])[] {
  return lookup
    .names()
    .map((name) => name.split("."))
    .filter(
      (name) => matchingCandidates(schemaKey(schema), [{ name: schemaKey(name.slice(0, -1)) }]).length > 0,
    );
}
