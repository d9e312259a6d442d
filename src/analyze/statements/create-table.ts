import { pluralize } from "../../base/spelling.ts";
import { splitName } from "../../catalog/catalog.ts";
import { type Table, type TableColumn, unknownTable, withPartitioning } from "../../catalog/table.ts";
import { findOption, pathParts, sameName, skipParentheses, stringValue } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import { INT64, UNKNOWN } from "../../types/type.ts";
import { causesOf } from "../../types/unknown.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { expectType, literal } from "../expressions/coerce.ts";
import { resolveCondition, resolveExpression } from "../expressions/index.ts";
import { columnRef } from "../names.ts";
import { resolveQuery } from "../queries/index.ts";
import {
  addFilter,
  findDuplicateOutput,
  opaqueRelation,
  outputValues,
  projectOutputs,
} from "../queries/relations.ts";
import { headOf } from "../queries/set-operations.ts";
import { findTable, scanKnownTable, typeOfUnknownColumns } from "../queries/tables.ts";
import type { CreateTable, Expression, Relation, View } from "../resolved/index.ts";
import type { SetInput } from "../resolved/scan.ts";
import { scopeOf } from "../scope.ts";
import { opaque, type Session } from "../session.ts";
import { applyCollation, declaredType, withoutTypeParameters } from "../type-syntax.ts";
import { declaredConstraints, declaredRules, primaryKeyOf } from "./constraints.ts";
import { resolveRowExpressions, resolveStorageKeys } from "./table-expressions.ts";
import { declaredSynonym } from "./table-names.ts";

export function resolveCreateTable(node: syntax.CreateTable, outer: QueryContext): CreateTable {
  const { session } = outer;
  const { name: path, elements, like, clone, options, variety } = node.table;
  const name = splitName(pathParts(path));
  const query = node.as && resolveDefiningQuery(node.as, outer);
  const model = like?.name ?? clone?.source.name;
  const original = model && !elements ? findTable(pathParts(model), model, session) : undefined;

  if (query && node.as && !elements) checkColumnNames(query, node.as, session);
  let table: Table = query ? tableOf(name, query) : unknownTable(name);
  if (elements) {
    const columns = elements.items.flatMap((item) =>
      item.kind === "ColumnDefinition" ? [declaredColumn(item, session, node.table.collate?.collate)] : [],
    );
    // An external table gets further columns from its files' paths.
    table = {
      name,
      synonym: declaredSynonym(node.table),
      columns: withKey(columns, node.table, session),
      open: variety === "EXTERNAL" || session.hasTag(elements),
    };
    const seen = new Set<string>();
    const duplicate = elements.items.find(
      (item) => item.kind === "ColumnDefinition" && seen.size === seen.add(item.name.name.toLowerCase()).size,
    );
    if (duplicate) session.report("invalid-query", duplicate, "The table already has a column of this name");
  } else if (model && original) {
    const { columns, open, isValueTable = false } = original;
    table = {
      name,
      columns,
      open: open || variety === "EXTERNAL",
      isValueTable,
      causes: open ? causesOf(typeOfUnknownColumns(original, model, session)) : undefined,
    };
  }
  const stored = withPartitioning(
    {
      ...table,
      ...privacyUnitIn(options),
      constraints: declaredConstraints(node.table),
      rules: declaredRules(node.table),
      definition: node,
      partitionUnit: partitionUnitOf(node.table.partitionBy) ?? original?.partitionUnit,
    },
    partitionColumnOf(node.table.partitionBy),
  );
  resolveStorageKeys(node.table, stored, session);
  if (elements) resolveRowExpressions(elements, stored, session);
  if (clone && original && !query)
    return {
      kind: "CreateTable",
      syntax: node,
      table: stored,
      rows: copiedRows(original, clone.source, outer),
    };
  if (!query || query.unknownColumns || !node.as || session.hasTag(elements))
    return {
      kind: "CreateTable",
      syntax: node,
      table: stored,
      rows: query && { scan: query.scan, values: [] },
    };

  if (query.outputs.length !== table.columns.length) {
    session.report(
      "type-mismatch",
      node.as,
      `The table has ${pluralize(table.columns.length, "column")}, but the query gives ${query.outputs.length}`,
    );
  }
  const values = outputValues(query, node.as).map((value, index) => {
    const column = table.columns[index];
    return expectType(value, column?.type ?? UNKNOWN, `Column ${column?.name}`, session);
  });
  return { kind: "CreateTable", syntax: node, table: stored, rows: { scan: query.scan, values } };
}

/** The rows that COPY or CLONE takes. */
function copiedRows(
  original: Table,
  { name, time, where }: syntax.CloneSource,
  outer: QueryContext,
): SetInput {
  const { scan, names } = scanKnownTable(original, pathParts(name), name, undefined, outer.session);
  const condition =
    where && resolveCondition(where.condition, scalarContext(outer, "WHERE", scopeOf(names, outer.scope)));
  return {
    scan: addFilter(time ? { ...scan, time } : scan, condition),
    values: original.open ? [] : scan.columns.map((column) => columnRef(column, name)),
  };
}

const ROW_ID: TableColumn = {
  name: "rowid",
  type: INT64,
  required: true,
  isFilled: true,
  isIdentity: true,
  isKey: true,
  pseudo: true,
};

/** Marks the columns of the primary key. Spanner gives a table without one a hidden key. */
function withKey(columns: TableColumn[], node: syntax.TableDefinition, session: Session): TableColumn[] {
  const key = primaryKeyOf(node);
  if (key)
    return columns.map((column) =>
      key.some((name) => sameName(name, column.name)) ? { ...column, isKey: true } : column,
    );
  const hasRowId =
    session.options.dialect === "spanner" && !columns.some(({ name }) => sameName(name, ROW_ID.name));
  return hasRowId ? [...columns, ROW_ID] : columns;
}

export function resolveCreateView(node: syntax.CreateView, outer: QueryContext): CreateTable {
  const name = splitName(pathParts(node.name));
  if (node.recursive) outer.session.catalog.tables.define(name, unknownTable(name));
  const defined =
    node.as.kind === "Replica" ? opaqueRelation(node.as, "a replica") : resolveDefiningQuery(node.as, outer);
  if (outer.session.hasTag(node.columns))
    return {
      kind: "CreateTable",
      syntax: node,
      table: unknownTable(name),
      rows: { scan: defined.scan, values: [] },
    };
  const names = node.columns?.items.map((column) => column.name.name);
  if (node.columns && !defined.unknownColumns && names?.length !== defined.outputs.length) {
    outer.session.report(
      "type-mismatch",
      node.columns,
      `The view names ${pluralize(names?.length ?? 0, "column")}, but the query gives ${defined.outputs.length}`,
    );
  }
  if (!names && node.as.kind === "AsQuery") checkColumnNames(defined, node.as, outer.session);
  const outputs =
    names && !defined.unknownColumns
      ? defined.outputs.map(({ column }, index) => ({ name: names[index], column }))
      : defined.outputs;
  const query = projectOutputs({ ...defined, outputs: names && defined.unknownColumns ? [] : outputs });
  const view: View = { ...tableOf(name, query), query, definition: node, ...privacyUnitIn(node.options) };
  resolveStorageKeys(node, withPartitioning(view, partitionColumnOf(node.partitionBy)), outer.session);
  return { kind: "CreateTable", syntax: node, table: view, rows: undefined };
}

function checkColumnNames(query: Relation, node: syntax.AsQuery, session: Session): void {
  const place = node.query.kind === "Query" ? headOf(node.query.body) : node;
  const duplicate = findDuplicateOutput(query);
  const unnamed =
    query.isValueTable || query.unknownColumns
      ? -1
      : query.outputs.findIndex(({ name }) => name === undefined);
  if (duplicate)
    session.report("invalid-query", place, `A table or view cannot have two columns named ${duplicate.name}`);
  // BigQuery makes up names such as f0_ only for a plain query.
  else if (unnamed >= 0)
    session.report("invalid-query", place, `Column ${unnamed + 1} needs a name to be in a table or view`);
}

function resolveDefiningQuery({ query }: syntax.AsQuery, outer: QueryContext): Relation {
  return query.kind === "Query" ? resolveQuery(query, outer) : opaqueRelation(query, "graph queries");
}

export function tableOf(name: readonly string[], { outputs, unknownColumns, isValueTable }: Relation): Table {
  return {
    name,
    columns: outputs.map((output) => ({ name: output.name, type: output.column.type })),
    open: unknownColumns !== undefined,
    causes: unknownColumns && causesOf(unknownColumns.type),
    isValueTable,
  };
}

export interface ColumnWithDefault extends TableColumn {
  readonly fallback: Expression | undefined;
}

/** The description of the placeholder for a value that the engine computes when it writes the row. */
export const GENERATED_VALUE = "a generated column";

/** The value that a column gets when an INSERT leaves it out. */
export function defaultOf(column: TableColumn | ColumnWithDefault, node: syntax.Node): Expression {
  if ("fallback" in column && column.fallback) return column.fallback;
  return column.isFilled ? opaque(node, GENERATED_VALUE, [], column.type) : literal(null, column.type, node);
}

export function declaredColumn(
  node: syntax.ColumnDefinition,
  session: Session,
  collate?: syntax.Collate,
): TableColumn | ColumnWithDefault {
  const { name, attributes, value } = node;
  const written = node.type ? declaredType(node.type, session) : UNKNOWN;
  const declared = applyCollation(
    written,
    node.collate ?? (written.kind === "STRING" ? collate : undefined),
    session,
  );
  const type = withoutTypeParameters(declared);
  const hasSetting = (words: string): boolean =>
    attributes.some((attribute) => attribute.kind === "Setting" && attribute.words === words);
  const column: TableColumn = {
    name: name.name,
    type,
    declared: declared === type ? undefined : declared,
    required: findKind(attributes, "NotNull") !== undefined,
    isFilled: value !== undefined || hasSetting("AUTO_INCREMENT"),
    value,
    isIdentity: hasSetting("AUTO_INCREMENT") || (value?.kind === "Generated" && value.identity !== undefined),
    requiredFields: node.type && requiredFieldsOf(node.type),
    pseudo: hasSetting("HIDDEN"),
    generator: value?.kind === "Generated" && value.value ? generatorOf(value.value) : undefined,
    allowsCommitTimestamp: commitTimestampIn(node.options, false),
  };
  if (value?.kind !== "ColumnDefault") return column;
  return { ...column, fallback: resolveDefault(value.value, column, session) };
}

function requiredFieldsOf(node: syntax.Node): number[][] {
  if (node.kind === "FieldSchema" || node.kind === "ModifiedType") return requiredFieldsOf(node.base);
  if (node.kind === "ArrayType") return requiredFieldsOf(node.element);
  if (node.kind !== "StructType") return [];
  return node.fields.flatMap(({ type }, index) => [
    ...(type.kind === "FieldSchema" && type.notNull ? [[index]] : []),
    ...requiredFieldsOf(type).map((path) => [index, ...path]),
  ]);
}

function generatorOf(expression: syntax.Expression): string {
  const node = skipParentheses(expression);
  return node.kind === "Call" && node.callee.kind === "Identifier" ? node.callee.name.toUpperCase() : "";
}

/** Whether a column allows commit timestamps once it has been given these options. */
export function commitTimestampIn(
  options: syntax.Options | undefined,
  before: boolean | undefined,
): boolean | undefined {
  const value = findOption(options, "allow_commit_timestamp")?.value;
  if (!value) return before;
  return value.kind === "BooleanLiteral" ? value.value : value.kind === "NullLiteral" ? false : undefined;
}

export function resolveDefault(node: syntax.Expression, column: TableColumn, session: Session): Expression {
  const context = scalarContext({ session, scope: undefined, ctes: undefined }, "a default value");
  return expectType(resolveExpression(node, context), column.type, `The default of ${column.name}`, session);
}

/** The column within `DATE(ts)` and the like. */
export function partitionColumnOf(node: syntax.PartitionBy | undefined): string | undefined {
  const columnIn = (key: syntax.Node | undefined): string | undefined =>
    key?.kind === "Identifier"
      ? key.name
      : key?.kind === "Call"
        ? columnIn(key.args[0])
        : key?.kind === "Parenthesized"
          ? columnIn(key.inner)
          : undefined;
  return columnIn(node?.keys[0]);
}

/** The part within `TIMESTAMP_TRUNC(ts, HOUR)` and the like. */
function partitionUnitOf(node: syntax.PartitionBy | undefined): string | undefined {
  const [key] = node?.keys ?? [];
  const part = key?.kind === "Call" ? key.args[1] : undefined;
  return part?.kind === "Identifier" ? part.name.toUpperCase() : undefined;
}

/** Upstream's option for it, or BigQuery's analysis rule. */
function privacyUnitIn(options: syntax.Options | undefined): Pick<Table, "privacyUnit" | "hasPrivacyPolicy"> {
  const text = (name: string): string | undefined => {
    const value = findOption(options, name)?.value;
    return value?.kind === "StringLiteral" ? stringValue(value) : undefined;
  };
  const fromRule = /"privacy_unit_column"\s*:\s*"([^"]+)"/.exec(text("privacy_policy") ?? "")?.[1];
  return {
    privacyUnit: (text("anonymization_userid_column") ?? fromRule)?.split("."),
    hasPrivacyPolicy: fromRule !== undefined,
  };
}
