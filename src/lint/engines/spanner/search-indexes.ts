// Search indexes and vector indexes.

import { findOption } from "../../../syntax/names.ts";
import { findKind } from "../../../syntax/walk.ts";
import type { RuleContext, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { describeType, type IndexCreation, integerOf, isScalar, onColumns, onIndexes } from "./changes.ts";
import { isFiltered } from "./indexes.ts";
import { DDL } from "./pages.ts";
import { type Column, findColumn, type Index } from "./schema/objects.ts";

const SEARCH = `${DDL}#create-search-index`;
const VECTOR = `${DDL}#create_vector_index`;
const MAX_VECTOR_LENGTH = 8000;

const LOGS =
  "CREATE TABLE Logs (Id INT64 NOT NULL, Body STRING(MAX), Words TOKENLIST AS (TOKENIZE_FULLTEXT(Body)) HIDDEN) PRIMARY KEY (Id);";
const SHAPES = "CREATE TABLE Shapes (Id INT64, Outline ARRAY<FLOAT32>(vector_length=>4)) PRIMARY KEY (Id);";

function onIndexesOf(variety: Index["variety"], visit: Visit<IndexCreation>): (context: RuleContext) => void {
  return onIndexes((creation, context) => creation.index.variety === variety && visit(creation, context));
}

function embeddingFault({ name, type, isNotNull }: Column, index: Index): string | undefined {
  if (!type.isArray || !type.base.startsWith("FLOAT"))
    return `A vector index needs an array of FLOAT32 or FLOAT64, not ${describeType(type)}`;
  if (type.vectorLength === undefined) return `${name} needs a vector_length to be in a vector index`;
  if (type.vectorLength > MAX_VECTOR_LENGTH)
    return `The vector_length of ${name} is too large for a vector index: the limit is ${MAX_VECTOR_LENGTH}`;
  return isNotNull || isFiltered(index, name)
    ? undefined
    : `${name} may be NULL, so the index needs WHERE ${name} IS NOT NULL`;
}

export const SEARCH_INDEX_CHECKS: readonly EngineCheck[] = [
  {
    name: "hidden-tokens",
    rule: "A TOKENLIST column is HIDDEN.",
    page: "full-text-search/tokenization",
    bad: "ALTER TABLE Logs ADD COLUMN Words TOKENLIST AS (TOKENIZE_FULLTEXT(Body))",
    good: "ALTER TABLE Logs ADD COLUMN Words TOKENLIST AS (TOKENIZE_FULLTEXT(Body)) HIDDEN",
    file: onColumns(({ column, definition }, { report }) => {
      if (definition.kind === "ColumnDefinition" && isScalar(column.type, "TOKENLIST") && !column.isHidden)
        report(definition.name, "A TOKENLIST column must be HIDDEN");
    }),
  },
  {
    name: "search-index-tokens",
    rule: "A search index is on TOKENLIST columns, without ASC or DESC.",
    page: SEARCH,
    bad: `${LOGS} CREATE SEARCH INDEX ByWords ON Logs (Body)`,
    good: `${LOGS} CREATE SEARCH INDEX ByWords ON Logs (Words)`,
    file: onIndexesOf("SEARCH INDEX", ({ node, table }, { report }) => {
      for (const { key } of node.target.keys.items) {
        const type = key.value.kind === "Identifier" ? findColumn(table, key.value.name)?.type : undefined;
        if (type && type.base !== "TOKENLIST")
          report(key, `A search index needs a TOKENLIST, not ${describeType(type)}`);
        else if (key.direction) report(key, "The tokens of a search index cannot have ASC or DESC");
      }
    }),
  },
  {
    name: "search-index-order",
    rule: "A search index is ordered by an INT64 that is NOT NULL, or that the index filters.",
    page: SEARCH,
    bad: `${LOGS} CREATE SEARCH INDEX ByWords ON Logs (Words) ORDER BY Body`,
    good: `${LOGS} CREATE SEARCH INDEX ByWords ON Logs (Words) ORDER BY Id DESC`,
    file: onIndexesOf("SEARCH INDEX", ({ index, table }, { report }) => {
      for (const key of index.orderBy) {
        const column = findColumn(table, key.name);
        if (column && !isScalar(column.type, "INT64"))
          report(key, `A search index must be ordered by an INT64, not by ${describeType(column.type)}`);
        else if (column && !column.isNotNull && !isFiltered(index, key.name))
          report(key, `${key.name} may be NULL, so the index needs WHERE ${key.name} IS NOT NULL`);
      }
    }),
  },
  {
    name: "search-index-layout",
    rule: "A search index is ordered by one column. It is interleaved only with `sort_order_sharding`, in a top-level table whose key starts its PARTITION BY.",
    page: SEARCH,
    isWarning: true,
    bad: `${LOGS} CREATE SEARCH INDEX ByWords ON Logs (Words) PARTITION BY Id, INTERLEAVE IN Logs`,
    good: `${LOGS} CREATE SEARCH INDEX ByWords ON Logs (Words) PARTITION BY Id, INTERLEAVE IN Logs OPTIONS (sort_order_sharding = true)`,
    file: onIndexesOf("SEARCH INDEX", ({ node, index, before }, { report }) => {
      if (index.orderBy[1]) report(index.orderBy[1], "A search index cannot be ordered by a second column");
      if (!index.parent) return;
      const parent = before.find("TABLE", index.parent.name);
      const sharding = findOption(findKind(node.clauses, "Options"), "sort_order_sharding")?.value;
      if (sharding?.kind !== "BooleanLiteral" || !sharding.value)
        report(index.parent, "An interleaved search index needs sort_order_sharding = true");
      else if (parent?.parent)
        report(index.parent, "A search index can only be interleaved in a top-level table");
      else if (parent && parent.key.length > index.partitionBy.length)
        report(index.parent, `PARTITION BY must start with the key of ${parent.name}`);
    }),
  },
  {
    name: "vector-index-embedding",
    rule: "The first key of a vector index is an array of FLOAT32 or FLOAT64 with a `vector_length`, which is NOT NULL or which the index filters.",
    page: VECTOR,
    bad: `${SHAPES} CREATE VECTOR INDEX Near ON Shapes (Outline) OPTIONS (distance_type = 'COSINE')`,
    good: `${SHAPES} CREATE VECTOR INDEX Near ON Shapes (Outline) WHERE Outline IS NOT NULL OPTIONS (distance_type = 'COSINE')`,
    file: onIndexesOf("VECTOR INDEX", ({ index, table }, { report }) => {
      const [key] = index.keys;
      const column = key && findColumn(table, key.name);
      const fault = column && embeddingFault(column, index);
      if (key && fault) report(key, fault);
    }),
  },
  {
    name: "vector-index-branches",
    rule: "A vector index has no more branches than leaves.",
    page: `${DDL}#vector_index_option_list`,
    bad: "CREATE VECTOR INDEX Near ON Shapes (Outline) OPTIONS (distance_type = 'COSINE', tree_depth = 3, num_branches = 99, num_leaves = 9)",
    good: "CREATE VECTOR INDEX Near ON Shapes (Outline) OPTIONS (distance_type = 'COSINE', tree_depth = 3, num_branches = 9, num_leaves = 99)",
    file: onIndexesOf("VECTOR INDEX", ({ node }, { report }) => {
      const [branches, leaves] = ["num_branches", "num_leaves"].map(
        (name) => findOption(findKind(node.clauses, "Options"), name)?.value,
      );
      const most = integerOf(leaves);
      if (branches && most && (integerOf(branches) ?? 0n) > most)
        report(branches, "A vector index cannot have more branches than leaves");
    }),
  },
  {
    name: "vector-index-tree",
    rule: "A vector index has a `distance_type`, and has branches only if its `tree_depth` is 3.",
    page: `${DDL}#vector_index_option_list`,
    isWarning: true,
    bad: "CREATE VECTOR INDEX Near ON Shapes (Outline)",
    good: "CREATE VECTOR INDEX Near ON Shapes (Outline) OPTIONS (distance_type = 'COSINE')",
    file: onIndexesOf("VECTOR INDEX", ({ node }, { report }) => {
      const options = findKind(node.clauses, "Options");
      if (!findOption(options, "distance_type"))
        report(node.name, "A vector index needs the option distance_type");
      const branches = findOption(options, "num_branches");
      if (branches && integerOf(findOption(options, "tree_depth")?.value) === 2n)
        report(branches, "Only a tree of depth 3 has branches");
    }),
  },
];
