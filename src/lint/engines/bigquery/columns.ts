import { didYouMean } from "../../../base/spelling.ts";
import { findColumn, type Table, type TableColumn } from "../../../catalog/table.ts";
import { identifiersOf, sameName, skipParentheses } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, findKind } from "../../../syntax/walk.ts";
import {
  arrayOf,
  compatible,
  componentsOf,
  FLOAT64,
  STRING,
  structOf,
  type Type,
  typeName,
  UNKNOWN,
} from "../../../types/type.ts";
import type { ByKind, RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";

const MAX_NAME_LENGTH = 300;
const MAX_NESTING = 15;
const RESERVED_PREFIX =
  /^(_TABLE_|_FILE_|_PARTITION|_ROW_TIMESTAMP|__ROOT__|_COLIDENTIFIER|_CHANGE_(SEQUENCE_NUMBER|TYPE|TIMESTAMP))/i;
/** A `$` before a word may be a placeholder of some script, and so may the characters of `hasHole`. */
const FORBIDDEN_CHARACTER = /[!"()*,./;?[\\\]^`}~]|\$(?!\w)/;
const EMBEDDING = structOf<Type>([
  { name: "result", type: arrayOf(FLOAT64) },
  { name: "status", type: STRING },
]);

/** Visits the columns that CREATE TABLE, LOAD DATA and ALTER TABLE define, and not those of a model or an index. */
export function visitColumns(visit: Visit<syntax.ColumnDefinition>): ByKind<syntax.Node> {
  const visitList: Visit<syntax.TableDefinition | syntax.LoadData> = ({ elements }, context) => {
    for (const item of elements?.items ?? []) if (item.kind === "ColumnDefinition") visit(item, context);
  };
  return {
    TableDefinition: visitList,
    LoadData: visitList,
    Alter({ object, actions }, context) {
      for (const action of object === "TABLE" ? actions : [])
        if (action.kind === "AddColumn") visit(action.column, context);
    },
  };
}

/** The table's column of this name. Reports the name if the table is known to lack it. */
export function expectColumn(
  table: Table | undefined,
  node: syntax.Identifier,
  { report }: RuleContext,
): TableColumn | undefined {
  const column = table && findColumn(table, node.name);
  if (table && !column && !table.open && !hasHole(node.name))
    report(
      node,
      `The table has no column ${node.name}${didYouMean(
        node.name,
        table.columns.flatMap(({ name }) => name ?? []),
      )}`,
    );
  return column;
}

function nameFault(name: string): string | undefined {
  if (hasHole(name)) return undefined;
  const [prefix] = RESERVED_PREFIX.exec(name) ?? [];
  if (prefix) return `A column's name cannot start with ${prefix.toUpperCase()}`;
  const [character] = FORBIDDEN_CHARACTER.exec(name) ?? [];
  if (character) return `A column's name cannot have the character ${character}`;
  return name.length > MAX_NAME_LENGTH
    ? `The column's name is too long: the limit is ${MAX_NAME_LENGTH} characters`
    : undefined;
}

function checkName(node: syntax.Identifier, { report }: RuleContext): void {
  const fault = nameFault(node.name);
  if (fault) report(node, fault);
}

/** Checks the names that a table or view takes from its query. */
function checkQueryNames(
  node: syntax.TableDefinition | syntax.CreateView,
  query: syntax.Node,
  context: RuleContext,
): void {
  for (const { name, pseudo } of context.resolutions.targets.get(node)?.columns ?? []) {
    const fault = name !== undefined && !pseudo && nameFault(name);
    if (fault)
      context.report(descendants(query, "Identifier").find((own) => own.name === name) ?? node.name, fault);
  }
}

function nestingOf(type: Type): number {
  const inner = componentsOf(type).reduce((deepest, part) => Math.max(deepest, nestingOf(part)), 0);
  return type.kind === "STRUCT" ? inner + 1 : inner;
}

export const COLUMN_CHECKS: readonly EngineCheck[] = [
  {
    name: "column-name",
    rule: "A stored column's name has at most 300 characters, no reserved prefix such as `_TABLE_` or `_PARTITION`, and no character such as a dot or a parenthesis.",
    page: "schemas#column_names",
    bad: "CREATE TABLE d.t AS SELECT _TABLE_SUFFIX FROM `d.events_*`",
    good: "CREATE TABLE d.t AS SELECT _TABLE_SUFFIX AS day FROM `d.events_*`",
    syntax: {
      ...visitColumns(({ name, type }, context) => {
        checkName(name, context);
        for (const field of type ? descendants(type, "TypeField") : [])
          if (field.name) checkName(field.name, context);
      }),
      RenameColumn: ({ newName }, context) => checkName(newName, context),
      CreateTable({ table, as }, context) {
        if (as && !table.elements && !table.like) checkQueryNames(table, as, context);
      },
      CreateView: (node, context) => checkQueryNames(node, node.columns ?? node.as, context),
    },
  },
  {
    name: "column-fields",
    rule: "The fields of a STRUCT column have distinct names, and nest at most 15 deep.",
    page: "nested-repeated#limitations",
    bad: "CREATE TABLE d.t (place STRUCT<x INT64, X INT64>)",
    good: "CREATE TABLE d.t (place STRUCT<x INT64, y INT64>)",
    syntax: visitColumns(({ name: column, type }, { report, resolutions }) => {
      if (!type) return;
      if (nestingOf(resolutions.types.get(type) ?? UNKNOWN) > MAX_NESTING)
        report(
          column,
          `The column's type is nested too deeply: the limit is ${MAX_NESTING} levels of STRUCT`,
        );
      for (const { fields } of descendants(type, "StructType")) {
        const seen = new Set<string>();
        for (const { name } of fields)
          if (name && !hasHole(name.name) && seen.size === seen.add(name.name.toLowerCase()).size)
            report(name, "The struct already has a field of this name");
      }
    }),
  },
  {
    name: "column-array-not-null",
    rule: "A column or field of an ARRAY type cannot be NOT NULL.",
    page: `${DDL}#column_name_and_column_schema`,
    bad: "CREATE TABLE d.t (tags ARRAY<STRING> NOT NULL)",
    good: "CREATE TABLE d.t (tags ARRAY<STRING NOT NULL>)",
    syntax: visitColumns(({ type, attributes }, { report }) => {
      if (!type) return;
      for (const { base, notNull } of [
        { base: type, notNull: findKind(attributes, "NotNull") },
        ...descendants(type, "FieldSchema"),
      ])
        if (notNull && base.kind === "ArrayType")
          report(notNull, "An ARRAY cannot be NOT NULL: BigQuery stores a NULL array as an empty one");
    }),
  },
  {
    name: "column-type",
    rule: "Each column in the list of CREATE TABLE or ADD COLUMN has a type.",
    page: `${DDL}#column_name_and_column_schema`,
    bad: "CREATE TABLE d.t (a, b INT64)",
    good: "CREATE TABLE d.t (a INT64, b INT64)",
    syntax: visitColumns(({ name, type, value }, { file, report }) => {
      if (type || value || file.template || hasHole(name.name)) return;
      // LOAD DATA may list the columns of an existing table by name alone.
      if (!file.nodes.ofKind("LoadData").some(({ start, end }) => start <= name.start && name.end <= end))
        report(name, `The column ${name.name} needs a type`);
    }),
  },
  {
    name: "column-generated",
    rule: "A generated column is an embedding: a call of AI.EMBED, of the type `STRUCT<result ARRAY<FLOAT64>, status STRING>`.",
    page: `${DDL}#column_name_and_column_schema`,
    bad: "CREATE TABLE d.t (a INT64, b INT64 GENERATED ALWAYS AS (a + 1) STORED)",
    good: "CREATE TABLE d.t (a STRING, b STRUCT<result ARRAY<FLOAT64>, status STRING> GENERATED ALWAYS AS (AI.EMBED(a, connection_id => 'us.c', endpoint => 'm')) STORED OPTIONS (asynchronous = TRUE))",
    syntax: visitColumns(({ type, value }, { file, report, resolutions }) => {
      const call = value?.kind === "Generated" && value.value && skipParentheses(value.value);
      if (!call || file.template) return;
      const callee = call.kind === "Call" ? identifiersOf(call.callee)?.map(({ name }) => name) : undefined;
      if (call.kind !== "Call" || !sameName(callee?.join("."), "AI.EMBED"))
        return report(call, "BigQuery generates a column only by AI.EMBED");
      const isGiven = (name: string): boolean =>
        call.args.some((arg) => arg.kind === "NamedArgument" && sameName(arg.name.name, name));
      if (type && !compatible(resolutions.types.get(type) ?? UNKNOWN, EMBEDDING))
        report(type, `A generated column must have the type ${typeName(EMBEDDING)}`);
      else if (isGiven("endpoint") && !isGiven("connection_id"))
        report(call, "In a generated column, AI.EMBED with an endpoint needs a connection_id");
    }),
  },
];
