import { withCommas } from "../../../base/spelling.ts";
import { splitName } from "../../../catalog/catalog.ts";
import { pathParts, sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, findKind } from "../../../syntax/walk.ts";
import type { RuleContext } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";
import { stateAt } from "./replay.ts";
import { columnsIn, describeObject } from "./table-state.ts";

const MAX_NAME_BYTES = 1024;
const NOT_IN_TABLE_NAME = /[^\p{L}\p{M}\p{N}\p{Pc}\p{Pd}\p{Zs}]/u;
const NOT_IN_DATASET_NAME = /\W/u;
/** A placeholder of some template or script, a decorator, or a project with a domain. */
const NOT_A_PLAIN_NAME = /[{}@$%<>[\]:]/;

function nameFault(name: string, what: string, forbidden: RegExp): string | undefined {
  const [character] = forbidden.exec(name) ?? [];
  if (character) return `A ${what}'s name cannot have the character ${JSON.stringify(character)}`;
  return new TextEncoder().encode(name).length > MAX_NAME_BYTES
    ? `The ${what}'s name is too long: the limit is ${withCommas(MAX_NAME_BYTES)} bytes`
    : undefined;
}

/** The parts of a name that has no more than the given number. A longer one is in another catalog, with its own rules. */
function plainParts(path: syntax.Path | syntax.Default, maxParts: number): readonly string[] {
  const parts = path.kind === "Path" ? splitName(pathParts(path)) : [];
  return parts.length > maxParts || parts.some((part) => NOT_A_PLAIN_NAME.test(part)) ? [] : parts;
}

function checkTableName({ name }: { readonly name: syntax.Path }, { report }: RuleContext): void {
  const [table = "", dataset = ""] = plainParts(name, 3).toReversed();
  const fault =
    nameFault(table, "table", NOT_IN_TABLE_NAME) ?? nameFault(dataset, "dataset", NOT_IN_DATASET_NAME);
  if (fault) report(name, fault);
}

function checkReplace(
  { create, ifNotExists }: Pick<syntax.CreateView, "create" | "ifNotExists">,
  { report }: RuleContext,
): void {
  if (create.replace && ifNotExists) report(create, "OR REPLACE cannot go with IF NOT EXISTS");
}

function checkTemporaryName(name: syntax.Path, { report }: RuleContext): void {
  const [first, second] = splitName(pathParts(name));
  if (second !== undefined && !sameName(first, "_SESSION") && !NOT_A_PLAIN_NAME.test(first ?? ""))
    report(name, "A temporary table's name cannot have a project or dataset");
}

function checkExisting(node: syntax.TableDefinition | syntax.CreateView, context: RuleContext): void {
  const { name, create, ifNotExists } = node;
  const state = stateAt(name, context);
  if (!state || state.object === "DROPPED" || ifNotExists || state.isTemporary !== (create.scope === "TEMP"))
    return;
  if (!create.replace) return context.report(name, `${pathParts(name).join(".")} already exists`);
  if (state.object.endsWith("VIEW") !== (node.kind === "CreateView"))
    return context.report(
      name,
      `OR REPLACE cannot replace ${describeObject(state.object)} with another kind of object: drop it first`,
    );
  const isPlain =
    node.kind === "TableDefinition" && !node.variety && !node.like && !node.clone && state.object === "TABLE";
  if (
    isPlain &&
    state.isComplete &&
    !state.isTemporary &&
    partitioningOf(columnsIn(node.partitionBy)) !== partitioningOf(state.partitionColumns)
  )
    context.report(
      node.partitionBy ?? name,
      "OR REPLACE cannot change a table's partitioning: drop it first",
    );
}

function partitioningOf(columns: readonly string[]): string {
  return columns.join().toUpperCase().replace("_PARTITIONTIME", "_PARTITIONDATE");
}

export const CREATE_TABLE_CHECKS: readonly EngineCheck[] = [
  {
    name: "create-replace-if-not-exists",
    rule: "OR REPLACE and IF NOT EXISTS exclude each other.",
    page: `${DDL}#create_table_statement`,
    bad: "CREATE OR REPLACE TABLE IF NOT EXISTS d.t (a INT64)",
    good: "CREATE OR REPLACE TABLE d.t (a INT64)",
    syntax: {
      TableDefinition: checkReplace,
      CreateIndex: checkReplace,
      CreatePolicy: checkReplace,
      CreateObject: checkReplace,
      CreateModel: checkReplace,
      CreateView: checkReplace,
      CreateFunction: checkReplace,
      CreateTableFunction: checkReplace,
      CreateProcedure: checkReplace,
    },
  },
  {
    name: "table-name",
    rule: "A table's name has letters, digits, underscores, dashes and spaces, and a dataset's only letters, digits and underscores.",
    page: `${DDL}#table_path`,
    bad: "CREATE TABLE `raw-data.t` (a INT64)",
    good: "CREATE TABLE `my-project.raw_data.t` (a INT64)",
    syntax: {
      TableDefinition: checkTableName,
      CreateView: checkTableName,
      LoadData: checkTableName,
      CreateObject({ object, name }, { report }) {
        const fault =
          object.endsWith("SCHEMA") &&
          nameFault(plainParts(name, 2).at(-1) ?? "", "dataset", NOT_IN_DATASET_NAME);
        if (fault) report(name, fault);
      },
    },
  },
  {
    name: "table-temporary",
    rule: "A temporary table is named without a project or dataset, and is not external.",
    page: "multi-statement-queries#create_a_temporary_table",
    bad: "CREATE TEMP TABLE d.t (a INT64)",
    good: "CREATE TEMP TABLE t (a INT64)",
    syntax: {
      TableDefinition({ create, variety, name }, context) {
        if (create.scope !== "TEMP") return;
        if (variety === "EXTERNAL") context.report(create, "An external table cannot be temporary");
        else checkTemporaryName(name, context);
      },
    },
  },
  {
    name: "table-columns",
    rule: "CREATE TABLE has a list of columns, a query or both; LIKE, COPY and CLONE stand in place of the list.",
    page: `${DDL}#create_table_statement`,
    bad: "CREATE TABLE d.t (a INT64) LIKE d.other",
    good: "CREATE TABLE d.t LIKE d.other",
    syntax: {
      CreateTable({ table: { name, variety, elements, like, clone }, as }, { file, report }) {
        const model = like ?? clone;
        if (model && elements)
          report(model, "A table takes its columns from a list or from another table, not from both");
        else if (
          !model &&
          !as &&
          !variety &&
          !file.template &&
          !findKind(elements?.items ?? [], "ColumnDefinition")
        )
          report(name, "A table needs a list of columns or a query");
      },
    },
  },
  {
    name: "table-exists",
    rule: "CREATE needs a free name, and OR REPLACE keeps the kind of object and the partitioning.",
    page: `${DDL}#create_table_statement`,
    bad: "CREATE TABLE d.t (day DATE); CREATE OR REPLACE TABLE d.t (day DATE) PARTITION BY day",
    good: "CREATE TABLE d.t (day DATE); DROP TABLE d.t; CREATE TABLE d.t (day DATE) PARTITION BY day",
    syntax: { TableDefinition: checkExisting, CreateView: checkExisting },
  },
  {
    name: "table-copy-source",
    rule: "A copy, clone or snapshot is made of a table, a clone or a snapshot, and a snapshot has no earlier versions.",
    page: `${DDL}#create_snapshot_table_statement`,
    bad: "CREATE VIEW d.v AS SELECT 1 AS a; CREATE SNAPSHOT TABLE d.s CLONE d.v",
    good: "CREATE TABLE d.t AS SELECT 1 AS a; CREATE SNAPSHOT TABLE d.s CLONE d.t",
    syntax: {
      CloneTable({ method, source: { name, time } }, context) {
        const object = stateAt(name, context)?.object;
        if (object === "SNAPSHOT TABLE" && time)
          context.report(time, "FOR SYSTEM_TIME does not apply to a snapshot");
        else if (object === "EXTERNAL TABLE" || object?.endsWith("VIEW"))
          context.report(name, `${method} cannot read ${describeObject(object)}`);
      },
    },
  },
  {
    name: "table-external-column",
    rule: "An external table has no column `_object_metadata`, and none that is also a column of its partitioning.",
    page: "hive-partitioned-queries#limitations",
    bad: "CREATE EXTERNAL TABLE d.t (day DATE) WITH PARTITION COLUMNS (day DATE) OPTIONS (format = 'CSV', uris = ['gs://b/*'], hive_partition_uri_prefix = 'gs://b')",
    good: "CREATE EXTERNAL TABLE d.t (n INT64) WITH PARTITION COLUMNS (day DATE) OPTIONS (format = 'CSV', uris = ['gs://b/*'], hive_partition_uri_prefix = 'gs://b')",
    isWarning: true,
    syntax: {
      TableDefinition({ variety, elements, partitionColumns }, { report }) {
        if (variety !== "EXTERNAL" || !elements) return;
        const keys = partitionColumns ? descendants(partitionColumns, "ColumnDefinition") : [];
        for (const { name } of descendants(elements, "ColumnDefinition"))
          if (sameName(name.name, "_object_metadata"))
            report(name, "The name _object_metadata is reserved in an external table");
          else if (keys.some((key) => sameName(key.name.name, name.name)))
            report(name, `${name.name} is a partition column too`);
      },
    },
  },
];
