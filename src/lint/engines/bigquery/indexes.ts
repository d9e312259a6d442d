import { withCommas } from "../../../base/spelling.ts";
import { findOption, pathParts, sameName } from "../../../syntax/names.ts";
import { expressionsIn } from "../../../syntax/settings.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants, findKind } from "../../../syntax/walk.ts";
import { containsType, containsUnknown, shortTypeName, structOf, type Type } from "../../../types/type.ts";
import type { ByKind, RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { expectColumn } from "./columns.ts";
import { plainText, wordOf } from "./option-lists.ts";
import { DDL } from "./pages.ts";
import { stateAt } from "./replay.ts";
import { describeObject } from "./table-state.ts";

const MAX_LISTS = 5000;
const MIN_LEAF_SIZE = 500;

function visitIndexes(
  object: syntax.CreateIndex["object"],
  visit: Visit<syntax.CreateIndex>,
): ByKind<syntax.Node> {
  return { CreateIndex: (node, context) => node.object === object && visit(node, context) };
}

/** The type of a column that the index names, if it is known. Reports a name that is no top-level column. */
function columnType(
  node: syntax.Expression,
  index: syntax.CreateIndex,
  context: RuleContext,
): Type | undefined {
  if (node.kind !== "Identifier") {
    if (!context.file.template) context.report(node, "An index takes top-level columns only");
    return undefined;
  }
  const table = context.resolutions.targets.get(index);
  const isCertain = stateAt(index.target.table, context)?.hasOwnColumns;
  const type = isCertain ? expectColumn(table, node, context)?.type : undefined;
  return type && !containsUnknown(type) ? type : undefined;
}

function isEmbedding(type: Type): boolean {
  const vector =
    type.kind === "STRUCT" ? type.fields.find(({ name }) => sameName(name, "result"))?.type : type;
  return vector?.kind === "ARRAY" && vector.element.kind === "FLOAT64";
}

/** A number in an option that is a JSON object. */
function numberIn(option: syntax.Option, key: string): number {
  return Number(new RegExp(`"${key}"\\s*:\\s*(-?\\d+)\\s*[,}]`).exec(plainText(option.value) ?? "")?.[1]);
}

export const INDEX_CHECKS: readonly EngineCheck[] = [
  {
    name: "index-table",
    rule: "A table has at most one search index and one vector index, with different names, and a view has none.",
    page: `${DDL}#create_search_index_statement`,
    bad: "CREATE TABLE d.t (a STRING, b STRING); CREATE SEARCH INDEX i ON d.t (a); CREATE SEARCH INDEX j ON d.t (b)",
    good: "CREATE TABLE d.t (a STRING, b STRING); CREATE SEARCH INDEX i ON d.t (a, b)",
    syntax: {
      CreateIndex({ object, name: path, create, ifNotExists, target: { table } }, context) {
        const state = stateAt(table, context);
        if (!state || !/^(SEARCH|VECTOR)/.test(object)) return;
        const name = pathParts(path).join(".");
        const rival = state.indexes.find((index) =>
          index.object === object
            ? !create.replace && !(ifNotExists && sameName(index.name, name))
            : index.name === name,
        );
        if (state.object.endsWith("VIEW") || (state.object === "EXTERNAL TABLE" && object === "VECTOR INDEX"))
          context.report(table, `There can be no ${object.toLowerCase()} on ${describeObject(state.object)}`);
        else if (rival)
          context.report(path, `The table already has the ${rival.object.toLowerCase()} ${rival.name}`);
      },
    },
  },
  {
    name: "index-search-column",
    rule: "A search index has top-level columns that hold STRING or JSON, or INT64 or TIMESTAMP if `data_types` says so.",
    page: `${DDL}#create_search_index_statement`,
    bad: "CREATE TABLE d.t (n INT64); CREATE SEARCH INDEX i ON d.t (n)",
    good: "CREATE TABLE d.t (n INT64); CREATE SEARCH INDEX i ON d.t (n) OPTIONS (data_types = ['INT64'])",
    syntax: visitIndexes("SEARCH INDEX", (node, context) => {
      const { table: path, keys } = node.target;
      const hasDataTypes = descendants(node, "Options").some((list) => findOption(list, "data_types"));
      const indexed = hasDataTypes ? ["STRING", "JSON", "INT64", "TIMESTAMP"] : ["STRING", "JSON"];
      const isSearchable = (type: Type): boolean =>
        containsType(type, ({ kind }) => kind === "UNKNOWN" || indexed.includes(kind));
      for (const { key } of keys.items) {
        const type = columnType(key.value, node, context);
        if (type && !isSearchable(type))
          context.report(key, `This search index cannot have a column of type ${shortTypeName(type)}`);
      }
      const table = context.resolutions.targets.get(node);
      if (
        keys.items.length === 0 &&
        stateAt(path, context)?.hasOwnColumns &&
        table?.open === false &&
        !isSearchable(structOf(table.columns))
      )
        context.report(keys, "The table has no column for a search index");
    }),
  },
  {
    name: "index-vector-column",
    rule: "A vector index has one column, of ARRAY<FLOAT64> or an embedding, and stores top-level columns of any type but RANGE.",
    page: `${DDL}#create_vector_index_statement`,
    bad: "CREATE TABLE d.t (v ARRAY<INT64>); CREATE VECTOR INDEX i ON d.t (v) OPTIONS (index_type = 'IVF')",
    good: "CREATE TABLE d.t (v ARRAY<FLOAT64>); CREATE VECTOR INDEX i ON d.t (v) OPTIONS (index_type = 'IVF')",
    syntax: visitIndexes("VECTOR INDEX", (node, context) => {
      const { keys } = node.target;
      const [first, second] = keys.items;
      if (!first || second)
        return context.report(second ?? keys, "A vector index must have exactly one column");
      const type = columnType(first.key.value, node, context);
      if (type && !isEmbedding(type))
        context.report(
          first,
          `A vector index needs a column of ARRAY<FLOAT64>, not of ${shortTypeName(type)}`,
        );
      const storing = findKind(node.clauses, "Setting");
      for (const column of storing ? expressionsIn(storing) : [])
        if (columnType(column, node, context)?.kind === "RANGE")
          context.report(column, "A vector index cannot store a RANGE");
    }),
  },
  {
    name: "index-vector-settings",
    rule: "A vector index has options; only TREE_AH is partitioned; IVF has at most 5,000 lists, and a leaf of TREE_AH at least 500 vectors.",
    page: `${DDL}#vector_index_option_list`,
    bad: "CREATE VECTOR INDEX i ON d.t (v) PARTITION BY day OPTIONS (index_type = 'IVF')",
    good: "CREATE VECTOR INDEX i ON d.t (v) PARTITION BY day OPTIONS (index_type = 'TREE_AH')",
    syntax: visitIndexes("VECTOR INDEX", ({ name, clauses }, { file, report }) => {
      const options = findKind(clauses, "Options");
      const partitionBy = findKind(clauses, "PartitionBy");
      const [ivf, tree] = [findOption(options, "ivf_options"), findOption(options, "tree_ah_options")];
      if (!options && !file.template) report(name, "A vector index needs OPTIONS with an index_type");
      if (partitionBy && wordOf(options, "index_type") === "IVF")
        report(partitionBy, "Only a TREE_AH index can be partitioned");
      if (ivf && numberIn(ivf, "num_lists") > MAX_LISTS)
        report(ivf.value, `num_lists must be at most ${withCommas(MAX_LISTS)}`);
      if (tree && numberIn(tree, "leaf_node_embedding_count") < MIN_LEAF_SIZE)
        report(tree.value, `leaf_node_embedding_count must be at least ${MIN_LEAF_SIZE}`);
    }),
  },
  {
    name: "index-rebuild",
    rule: "ALTER VECTOR INDEX has REBUILD, and so has ALTER SEARCH INDEX with more than one kind of action.",
    page: `${DDL}#alter_search_index_statement`,
    bad: "ALTER SEARCH INDEX i ON d.t ADD COLUMN a, DROP COLUMN b",
    good: "ALTER SEARCH INDEX i ON d.t ADD COLUMN a, DROP COLUMN b REBUILD",
    syntax: {
      Alter(node, { report }) {
        const { object, actions } = node;
        if (actions.some((action) => action.kind === "Setting" && action.words === "REBUILD")) return;
        if (object === "VECTOR INDEX") report(node, "ALTER VECTOR INDEX needs REBUILD");
        else if (object === "SEARCH INDEX" && actions.some(({ kind }) => kind !== actions[0]?.kind))
          report(node, "More than one kind of action needs REBUILD");
      },
    },
  },
];
