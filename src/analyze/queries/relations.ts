import type { Table, TableColumn } from "../../catalog/table.ts";
import { sameName } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Type } from "../../types/type.ts";
import { mergeUnknown, unknownType } from "../../types/unknown.ts";
import { checkTypeParameters, expectType } from "../expressions/coerce.ts";
import { makeStruct } from "../expressions/constructors.ts";
import { columnRef, getField } from "../names.ts";
import type { Binding, Column, Expression, Output, Relation, Scan } from "../resolved/index.ts";
import { INVALID, newColumn, opaque, Session, UNKNOWN_COLUMNS, unknownColumnsOf } from "../session.ts";

export function addFilter(input: Scan, condition: Expression | undefined): Scan {
  return condition ? { kind: "Filter", input, condition } : input;
}

export function addCompute(input: Scan, bindings: readonly Binding[]): Scan {
  return bindings.length > 0 ? { kind: "Compute", input, bindings } : input;
}

function relationColumns({
  outputs,
  unknownColumns,
}: Pick<Relation, "outputs" | "unknownColumns">): Column[] {
  const columns = outputs.map(({ column }) => column);
  if (unknownColumns) columns.push(unknownColumns);
  return columns;
}

export function withScan({ outputs, unknownColumns, isValueTable }: Relation, scan: Scan): Relation {
  return { scan, outputs, unknownColumns, isValueTable };
}

/** Projects the relation's scan to its output columns, in their order. */
export function projectOutputs(relation: Relation, discardsOrder = false): Relation {
  const columns = relationColumns(relation);
  return withScan(relation, {
    kind: "Project",
    input: relation.scan,
    columns,
    distinct: false,
    discardsOrder,
  });
}

/** A relation whose rows and columns are unknown. */
export function opaqueRelation(
  node: syntax.Node,
  what: string,
  inputs: readonly Scan[] = [],
  type: Type = unknownType("unmodelled", what),
): Relation {
  const unknownColumns = newColumn(undefined, type);
  return {
    scan: { kind: "Opaque", what, inputs, columns: [unknownColumns], syntax: node },
    outputs: [],
    unknownColumns,
    isValueTable: false,
  };
}

export function invalidRelation(node: syntax.Node, inputs: readonly Scan[] = []): Relation {
  return opaqueRelation(node, "a query with an error", inputs, INVALID);
}

/** A relation of the same shape with new columns, which `scanOf` provides. */
export function copyRelation(original: Relation, scanOf: (columns: readonly Column[]) => Scan): Relation {
  const outputs = original.outputs.map(({ name, column }) => ({
    name,
    column: newColumn(name, column.type, column),
  }));
  const unknownColumns =
    original.unknownColumns && newColumn(undefined, original.unknownColumns.type, original.unknownColumns);
  return {
    scan: scanOf(relationColumns({ outputs, unknownColumns })),
    outputs,
    unknownColumns,
    isValueTable: original.isValueTable,
  };
}

/**
 * The relation's columns as expressions. A literal column stays a literal, so that in UNION and INSERT
 * `SELECT NULL` coerces to any type.
 */
export function outputValues(
  { scan, outputs }: Pick<Relation, "scan" | "outputs">,
  node: syntax.Node,
): Expression[] {
  const constants = new Map<Column, Expression>();
  for (
    let at = scan;
    at.kind === "Project" ||
    at.kind === "Compute" ||
    at.kind === "Sort" ||
    at.kind === "Limit" ||
    at.kind === "With" ||
    at.kind === "Filter";
    at = at.input
  ) {
    if (at.kind === "Compute") for (const { column, value } of at.bindings) constants.set(column, value);
  }
  // A pipe's columns are copies of those that its last operator made.
  const definitionOf = (column: Column): Expression | undefined => {
    const value = constants.get(column);
    return value?.kind === "ColumnRef" && value.syntax.kind.startsWith("Pipe")
      ? constants.get(value.column)
      : value;
  };
  return outputs.map(({ column }) =>
    withLiterals(columnRef(column, constants.get(column)?.syntax ?? node), definitionOf(column)),
  );
}

function withLiterals(value: Expression, definition: Expression | undefined): Expression {
  if (definition?.kind === "Literal" || definition?.kind === "Parameter") return definition;
  const { type } = value;
  if (definition?.kind !== "MakeStruct" || definition.isTyped || type.kind !== "STRUCT") return value;
  return makeStruct(
    definition.items.map((item, index) => ({
      name: type.fields[index]?.name,
      value: withLiterals(getField(value, index, value.syntax), item),
    })),
    value.syntax,
  );
}

/** A query of one row that holds the value. */
export function singleValueRelation(value: Expression): Relation {
  const column = newColumn(undefined, value.type);
  const scan: Scan = { kind: "Compute", input: { kind: "SingleRow" }, bindings: [{ column, value }] };
  return { scan, outputs: [{ name: undefined, column }], unknownColumns: undefined, isValueTable: false };
}

/** A relation with known columns and unknown rows. */
export function opaqueRelationOfShape(
  node: syntax.Node,
  what: string,
  shape: Pick<Table, "columns" | "open">,
  inputs: readonly Scan[] = [],
  typeOfOthers?: Type,
): Relation {
  const unknown = opaqueRelation(node, what, [], typeOfOthers);
  const outputs = shape.columns.map(({ name, type }) => ({ name, column: newColumn(name, type) }));
  const relation = { ...unknown, outputs, unknownColumns: shape.open ? unknown.unknownColumns : undefined };
  return {
    ...relation,
    scan: { kind: "Opaque", what, inputs, columns: relationColumns(relation), syntax: node },
  };
}

/** Picks the declared columns from the relation by name, and coerces them to their declared types. */
export function coerceToColumns(
  relation: Relation,
  columns: readonly TableColumn[],
  what: string,
  node: syntax.Node,
  session: Session,
): Relation {
  const values = outputValues(relation, node);
  const bindings = columns.map(({ name, type, declared }): Binding => {
    const given =
      values[name === undefined ? 0 : relation.outputs.findIndex((output) => sameName(output.name, name))];
    const isKnown = !relation.unknownColumns && !relation.isValueTable;
    const value =
      given ??
      (isKnown
        ? session.fail("unknown-name", node, `${what} has no column ${name}`)
        : opaque(node, UNKNOWN_COLUMNS));
    return {
      column: newColumn(name, type),
      value: checkTypeParameters(expectType(value, type, `Column ${name ?? 1}`, session), declared),
    };
  });
  return projectBindings(
    relation.scan,
    bindings,
    columns.some(({ name }) => name === undefined),
  );
}

/** Computes the bindings over `input`, and outputs only their columns. */
export function projectBindings(input: Scan, bindings: readonly Binding[], isValueTable = false): Relation {
  const outputs = bindings.map(({ column }) => ({ name: column.name, column }));
  return projectOutputs({
    scan: addCompute(input, bindings),
    outputs,
    unknownColumns: undefined,
    isValueTable,
  });
}

export function unnestOf(array: Expression, element: Column): Scan {
  return { kind: "Unnest", arrays: [{ column: element, value: array }], mode: undefined, offset: undefined };
}

/** Each row of `left` with each of the rows that `right` gives for it. */
export function lateralJoin(left: Scan, right: Scan, node: syntax.Node): Scan {
  return left.kind === "SingleRow"
    ? right
    : { kind: "Join", type: "INNER", left, right, condition: undefined, lateral: true, syntax: node };
}

/** Adds a placeholder for unknown columns to the relation, with the causes of the types. */
export function withUnknownColumns(
  { scan, outputs }: Relation,
  node: syntax.Node,
  types: readonly Type[],
): Relation {
  const placeholder = unknownColumnsOf(node, [], mergeUnknown(types));
  return projectOutputs({
    scan: addCompute(scan, [placeholder]),
    outputs,
    unknownColumns: placeholder.column,
    isValueTable: false,
  });
}

/** The first column that has the name of an earlier one. */
export function findDuplicateOutput({ outputs }: Relation): Output | undefined {
  const seen = new Set<string>();
  return outputs.find(({ name }) => name !== undefined && seen.size === seen.add(name.toLowerCase()).size);
}
