import type { Binding, ColumnRef, Expression } from "../../analyze/resolved/index.ts";
import { isVolatile } from "../../analyze/resolved/properties.ts";
import { columnsReadBy, type Mapper } from "../../analyze/resolved/traverse.ts";
import { UNKNOWN_COLUMNS } from "../../analyze/session.ts";
import { lazy } from "../../base/collections.ts";
import { isBuiltInEnum } from "../../types/type-names.ts";
import {
  containsType,
  containsUnknown,
  innermostElementType,
  type Type,
  typeName,
  UNKNOWN,
} from "../../types/type.ts";
import { convert, writeCast } from "./casts/index.ts";
import { decline, Declined, declineWithoutSchema } from "./engine.ts";
import { isBigint, isGuardFree } from "./facts.ts";
import { writeCall } from "./functions/index.ts";
import { writeLiteral } from "./literals.ts";
import { unreadStarColumns } from "./liveness.ts";
import { unquoteName } from "./names.ts";
import { writeParameter } from "./parameters.ts";
import { asColumn, Reference } from "./references.ts";
import { writeRoutineCall } from "./routine-calls.ts";
import { parenthesize } from "./sql.ts";
import { writeQuantified, writeSubquery } from "./subqueries.ts";
import { countOccurrences, joinSql, SQL, type Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

/** A longer operand that is needed twice is bound to a name, so that nesting cannot grow the text exponentially. */
const MAX_DUPLICATED_LENGTH = 600;

export function writeExpression(node: Expression, writer: Writer): Sql {
  if (node.kind !== "Literal") writer.expressionCount++;
  try {
    if (
      node.type.kind !== "UNKNOWN" &&
      !isBuiltInEnum(node.type) &&
      node.kind !== "Lambda" &&
      !containsUnknown(node.type) &&
      node.type.kind !== "STRUCT"
    )
      writer.type(node.type);
    return translate(node, writer);
  } catch (error) {
    if (!(error instanceof Declined) || error.span) throw error;
    throw node.kind === "Call" ? error.inCall(node) : new Declined(error.messageFor, node.syntax);
  }
}

function translate(node: Expression, writer: Writer): Sql {
  switch (node.kind) {
    case "Literal":
      return writeLiteral(node.value, node.type, writer);
    case "ColumnRef":
      return writeColumnRef(node, writer);
    case "Parameter":
      return writeParameter(node, writer);
    case "Call":
      return writeCall(node, writer);
    case "RoutineCall":
      return writeRoutineCall(node, writer);
    case "Cast":
      return writeCast(node, writer);
    case "MakeArray":
    case "MakeStruct":
      return writeAs(node, node.type, writer);
    case "GetField": {
      const { base, index } = node;
      const item = base.kind === "MakeStruct" ? base.items[index] : undefined;
      if (item) return writeAs(item, node.type, writer);
      return base.type.kind === "STRUCT"
        ? writer.field(writeExpression(base, writer), base.type, index)
        : decline("a field of a protocol buffer");
    }
    case "SetFields":
      return decline(node.type.kind === "PROTO" ? "a protocol buffer" : "REPLACE_FIELDS");
    case "UnknownField": {
      const table =
        node.base?.kind === "ColumnRef" ? asColumn(writeExpression(node.base, writer)) : undefined;
      return table?.name === "*" && !/^_[A-Z]/.test(node.name)
        ? new Reference(table.source, writer.name(node.name.toLowerCase()))
        : declineWithoutSchema(`what ${node.name} refers to`);
    }
    case "Let":
      return withBindings(node.bindings, writer, () => writeExpression(node.body, writer));
    case "Subquery":
      return writer.engine.arrays.subquery?.(node, writer) ?? writeSubquery(node, writer);
    case "Quantified":
      return writeQuantified(node, writer);
    case "Lambda":
      return decline("a lambda");
    case "Opaque": {
      const [only, another] = node.inputs;
      if (node.what !== UNKNOWN_COLUMNS) return decline(node.what);
      const isBareStar =
        only?.kind === "ColumnRef" &&
        !another &&
        node.syntax.kind === "SelectStar" &&
        !node.syntax.except &&
        !node.syntax.replace;
      return isBareStar ? writeExpression(only, writer) : declineWithoutSchema("columns that are not known");
    }
  }
}

function writeColumnRef({ column, type, syntax: node }: ColumnRef, writer: Writer): Sql {
  const sql =
    writer.boundColumns.get(column)?.sql ??
    (type.kind === "UNKNOWN"
      ? declineWithoutSchema("columns that are not known")
      : decline(`the variable ${column.name}`));
  if (!(sql instanceof Reference) || sql.name === "*") return sql;
  // A source's names are checked only where they are read.
  writer.name(unquoteName(sql.name));
  return node.kind === "Identifier" ? sql : new Reference(sql.source, sql.name, sql.fields, true);
}

/** Writes the value with the field names of `type`. GoogleSQL matches fields by position, the engines by name. */
export function writeAs(node: Expression, type: Type, writer: Writer): Sql {
  if (node.kind === "MakeArray" && type.kind === "ARRAY")
    return writer.engine.array(
      node.items.map((item) => writeAs(item, type.element, writer)),
      writer.type(type),
    );
  if (node.kind === "MakeStruct" && type.kind === "STRUCT") {
    if (node.items.length === 0) return "TRUE";
    const names = writer.fieldNames(type);
    writer.type(type);
    return writer.engine.struct(
      node.items.map((item, index) => [
        names[index] ?? "",
        writeAs(item, type.fields[index]?.type ?? UNKNOWN, writer),
      ]),
      () => writer.type(type),
    );
  }
  if (innermostElementType(type).kind !== "STRUCT" || typeName(type) === typeName(node.type))
    return writeExpression(node, writer);
  return node.kind === "Literal"
    ? writeLiteral(node.value, type, writer)
    : shareOperands([node], [writeExpression(node, writer)], writer, ([sql = ""]) =>
        convert(sql, node.type, type, writer),
      );
}

/** Like `writeAs`, but casts integers to BIGINT, for contexts in which a 32-bit integer would give the wrong type. */
export function writeWithExactType(node: Expression, type: Type, writer: Writer): Sql {
  const sql = writeAs(node, type, writer);
  const needsCast =
    type.kind === "INT64"
      ? !isBigint(node, writer)
      : containsType(type, ({ kind }) => kind === "INT64") &&
        writer.engine.infersNestedIntegers &&
        node.kind !== "ColumnRef";
  return needsCast ? SQL`${parenthesize(sql)}::${writer.type(type)}` : sql;
}

/**
 * Lets `write` repeat operands freely. A repeated operand is bound once in a subquery if it is long, and
 * declined if it is volatile.
 */
export function shareOperands(
  nodes: readonly (Expression | undefined)[],
  operands: readonly Sql[],
  writer: Writer,
  write: (operands: readonly Sql[]) => Sql,
): Sql {
  const sql = write(operands);
  const counts = lazy(() => countOccurrences(sql, operands));
  const needsBinding = operands.map((text, index) => {
    const node = nodes[index];
    const isLong = text.length > MAX_DUPLICATED_LENGTH;
    if (!node || (!isLong && !isVolatile(node))) return false;
    // One phrase may be several of the operands.
    if ((counts()[index] ?? 0) <= operands.filter((other) => other === text).length) return false;
    return isVolatile(node) ? decline("a random value that it would have to compute twice") : true;
  });
  if (!needsBinding.includes(true)) return sql;
  return writer.withAlias(
    "operands",
    (alias) =>
      SQL`(SELECT ${write(operands.map((text, index) => (needsBinding[index] ? `${alias}.v${index + 1}` : text)))}\nFROM (SELECT ${joinSql(operands.flatMap((text, index) => (needsBinding[index] ? SQL`${text} AS v${index + 1}` : [])))}) AS ${alias})`,
  );
}

/** Calls `write` with each binding's column bound to the SQL of its value. */
export function withBindings(bindings: readonly Binding[], writer: Writer, write: () => Sql): Sql {
  const [first, ...rest] = bindings;
  if (!first) return write();
  const { column, value } = first;
  return shareOperands([value], [writeAs(value, column.type, writer)], writer, ([sql = ""]) => {
    writer.boundColumns.set(column, { sql, kind: value.kind === "Literal" ? "constant" : "stored" });
    writer.guardFreeColumns[isGuardFree(value, writer) ? "add" : "delete"](column);
    return withBindings(rest, writer, write);
  });
}

/** Finds the columns that the nodes which `visit` passes to the mapper need, and those that they can do without. */
export function markUsedColumns(writer: Writer, visit: (mapper: Mapper) => unknown): void {
  const read = columnsReadBy(({ expression }) => visit({ expression, scan: (scan) => scan }));
  for (const column of read) writer.usedColumns.add(column);
  for (const column of unreadStarColumns(visit)) writer.unreadColumns.add(column);
}
