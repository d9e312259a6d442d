import { isSqlFunction } from "../../analyze/expressions/routines.ts";
import { columnRef } from "../../analyze/names.ts";
import type { CreateTable, Definition, Statement } from "../../analyze/resolved/index.ts";
import { isView } from "../../analyze/resolved/scan.ts";
import { allStatements, visitStatement } from "../../analyze/resolved/traverse-statements.ts";
import { createVisitor } from "../../analyze/resolved/traverse.ts";
import { isTemporary } from "../../analyze/schema.ts";
import { defaultOf } from "../../analyze/statements/create-table.ts";
import { hasTypeParameters } from "../../analyze/type-syntax.ts";
import { nameKey } from "../../catalog/catalog.ts";
import type { TableColumn } from "../../catalog/table.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { containsType, isDecimal, typeName } from "../../types/type.ts";
import { requireComparable } from "./comparable.ts";
import { writeDml } from "./dml.ts";
import { decline, declineWithoutSchema } from "./engine.ts";
import { markUsedColumns, writeExpression } from "./expressions.ts";
import { distinctNames, NamePool } from "./names.ts";
import { isCreatable, writeFunction } from "./routine-calls.ts";
import { writeQuery } from "./scans.ts";
import { writeAssign, writeRaise } from "./scripts.ts";
import { parenthesize } from "./sql.ts";
import { storedValue, writeRows } from "./storage.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

/** Translates one statement to any number of the engine's statements. */
export function writeStatement(statement: Statement, writer: Writer, warn: (message: string) => void): Sql[] {
  requireComparable(statement, writer.engine);
  writer.aliases = new NamePool();
  writer.cteNames = new NamePool();
  writer.aliasPrefix = "";
  writer.takesParameters =
    statement.kind === "CreateTable" ? statement.rows !== undefined : statement.kind !== "Definition";
  // A CTE must not hide a table whose schema was mapped away.
  for (const part of allStatements([statement])) {
    markUsedColumns(writer, (mapper) => visitStatement(part, mapper));
    visitStatement(
      part,
      createVisitor({
        scan: (scan) =>
          void (
            scan.kind === "Table" &&
            scan.table.name.length === 1 &&
            writer.cteNames.reserve(scan.table.name.join())
          ),
      }),
    );
  }
  const resultColumns =
    statement.kind === "Query"
      ? statement.query.outputs.map(({ column }) => column)
      : statement.kind === "CreateTable"
        ? statement.table.columns
        : [];
  if (
    resultColumns.some(({ type }) =>
      containsType(type, (part) => part.kind === "STRUCT" && part.fields.length === 0),
    )
  )
    decline("a struct without fields");
  switch (statement.kind) {
    case "Query":
      return [writeQuery(statement.query, writer)];
    case "CreateTable":
      return writeCreateTable(statement, writer);
    case "Insert":
    case "Modify":
      return writeDml(statement, writer);
    case "Definition":
      return writeDefinition(statement, writer, warn);
    case "Assign":
      return writeAssign(statement, writer);
    case "Raise":
      return writeRaise(statement, writer);
    default:
      return decline(statement.kind === "Opaque" ? statement.what : "a script's control flow");
  }
}

function writeDefinition(
  { syntax: node }: Definition,
  writer: Writer,
  warn: (message: string) => void,
): Sql[] {
  if (
    node.kind === "Drop" &&
    (node.object === "TABLE" || node.object === "VIEW") &&
    node.name?.kind === "Path"
  )
    return [
      `DROP ${node.object} ${node.ifExists ? "IF EXISTS " : ""}${writer.qualifiedName(pathParts(node.name))}`,
    ];
  if (node.kind !== "CreateFunction" && node.kind !== "CreateTableFunction" && node.kind !== "CreateConstant")
    return decline("this kind of statement");
  const routine = writer.analysis.resolutions.routines.get(node);
  if (!routine || !isCreatable(routine)) {
    if (!isTemporary(node))
      warn(`${pathParts(node.name).join(".")} is not created: its SQL is put wherever it is used`);
    return [];
  }
  const body = isSqlFunction(routine) ? routine.instantiate([]) : undefined;
  if (typeof body !== "object") return decline("a function that is not written in SQL");
  // Several files may run in one session, each with a temporary function of the same name.
  const mode = {
    isTemporary: isTemporary(node),
    orReplace: isTemporary(node) || node.create.replace !== undefined,
  };
  return writeFunction(routine, body, mode, writer).statements;
}

export function createSchemaFor(name: string): string[] {
  const schema = /^("(?:[^"]|"")*"|\w+)\./.exec(name)?.[1];
  return schema ? [`CREATE SCHEMA IF NOT EXISTS ${schema}`] : [];
}

function writeCreateTable({ table, rows, syntax: node }: CreateTable, writer: Writer): Sql[] {
  const head =
    node.kind === "CreateTable"
      ? node.table
      : node.kind === "CreateView"
        ? node
        : decline("this kind of table");
  if (node.kind === "CreateTable" && (node.table.variety ?? node.table.clone))
    decline("an external table, a clone or a snapshot");
  if (table.privacyUnit && table.hasPrivacyPolicy) decline("a privacy policy");
  if (table.open && !isView(table)) declineWithoutSchema("columns that are not known");
  const name = writer.qualifiedName(table.name);
  const columns = table.columns.filter(({ pseudo }) => !pseudo);
  const orReplace = head.create.replace !== undefined;
  const create = (object: string, canReplace: boolean): string =>
    `CREATE ${orReplace && canReplace ? "OR REPLACE " : ""}${isTemporary(node) ? "TEMP " : ""}${object} ${head.ifNotExists ? "IF NOT EXISTS " : ""}${name}`;
  const { hasAllCreateModes } = writer.engine;
  if (isView(table)) {
    if (head.ifNotExists && !hasAllCreateModes) decline("CREATE VIEW IF NOT EXISTS");
    const { scan, outputs, unknownColumns } = table.query;
    const values = outputs.map(({ column }) => columnRef(column, node));
    const query = unknownColumns
      ? writeQuery(table.query, writer)
      : writeRows(
          { scan, values },
          outputs.map(({ name: own, column }) => ({ name: own, type: column.type })),
          writer,
          { isStored: false },
        );
    return [...createSchemaFor(name), SQL`${create("VIEW", true)} AS\n${query}`];
  }
  let readsItself = false;
  if (rows)
    createVisitor({
      scan: (scan) =>
        void (readsItself ||= scan.kind === "Table" && nameKey(scan.table.name) === nameKey(table.name)),
    }).scan(rows.scan);
  if (orReplace && readsItself && !hasAllCreateModes) decline("replacing a table by a query that reads it");
  const prelude = [
    ...createSchemaFor(name),
    ...(orReplace && !hasAllCreateModes
      ? [`DROP TABLE IF EXISTS ${isTemporary(node) ? "pg_temp." : ""}${name}`]
      : []),
  ];
  if (rows && !columns.some(({ required, declared, isFilled }) => required || declared || isFilled))
    return [...prelude, SQL`${create("TABLE", hasAllCreateModes)} AS\n${writeRows(rows, columns, writer)}`];
  if (rows && (head.ifNotExists || readsItself)) decline("a table with both constraints and a query");
  const names = distinctNames(columns);
  const definitions = columns.map((column, index) =>
    writeColumn(column, writer.name(names[index] ?? ""), node, writer),
  );
  return [
    ...prelude,
    SQL`${create("TABLE", hasAllCreateModes)} (${joinSql(definitions)})`,
    ...(rows ? [SQL`INSERT INTO ${name}\n${writeRows(rows, columns, writer)}`] : []),
  ];
}

function writeColumn(column: TableColumn, name: string, node: syntax.Node, writer: Writer): Sql {
  const { type, declared = type, required, isFilled } = column;
  const [limit, scale = 0] = ("parameters" in declared && declared.parameters) || [];
  if (hasTypeParameters(declared) && limit === undefined)
    decline(`a length or precision within ${typeName(declared)}`);
  const typeSql = writer.type(type);
  const sizedType = limit !== undefined && isDecimal(type.kind) ? `DECIMAL(${limit}, ${scale})` : typeSql;
  const check =
    limit !== undefined &&
    !isDecimal(type.kind) &&
    Number.isFinite(limit) &&
    `CHECK (${type.kind === "BYTES" ? "octet_length" : "length"}(${name}) <= ${limit})`;
  return joinSql(
    [
      name,
      sizedType,
      required && "NOT NULL",
      isFilled &&
        SQL`DEFAULT ${parenthesize(storedValue(writeExpression(defaultOf(column, node), writer), type, writer))}`,

      check,
    ],
    " ",
  );
}
