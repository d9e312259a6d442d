import { type Type, typeName } from "../../../types/type.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";
import { typedKeys, visitStorage } from "./storage.ts";

const MAX_KEYS = 4;
const KEY_TYPES: readonly Type["kind"][] = [
  "BIGNUMERIC",
  "BOOL",
  "DATE",
  "DATETIME",
  "GEOGRAPHY",
  "INT64",
  "NUMERIC",
  "RANGE",
  "STRING",
  "TIMESTAMP",
];

export const CLUSTERING_CHECKS: readonly EngineCheck[] = [
  {
    name: "cluster-column",
    rule: "A table is clustered by top-level columns, and not of the types FLOAT64, BYTES, TIME, INTERVAL, JSON, ARRAY or STRUCT.",
    page: "clustered-tables#cluster_column_types",
    bad: "CREATE TABLE d.t (weight FLOAT64) CLUSTER BY weight",
    good: "CREATE TABLE d.t (weight NUMERIC) CLUSTER BY weight",
    syntax: visitStorage(({ clusterBy }, context) => {
      for (const { kind, type, syntax } of typedKeys(clusterBy, context)) {
        if (kind !== "ColumnRef") context.report(syntax, "BigQuery clusters only by top-level columns");
        else if (!KEY_TYPES.includes(type.kind))
          context.report(syntax, `BigQuery cannot cluster by a column of type ${typeName(type)}`);
      }
    }),
  },
  {
    name: "cluster-collation",
    rule: "A clustering column has no collation.",
    page: `${DDL}#clustering_column_list`,
    bad: "CREATE TABLE d.t (name STRING COLLATE 'und:ci') CLUSTER BY name",
    good: "CREATE TABLE d.t (name STRING) CLUSTER BY name",
    syntax: visitStorage(({ clusterBy }, context) => {
      for (const { type, syntax } of typedKeys(clusterBy, context))
        if (type.kind === "STRING" && type.collation)
          context.report(syntax, "BigQuery cannot cluster by a column that has a collation");
    }),
  },
  {
    name: "cluster-count",
    rule: "A table is clustered by at most four columns.",
    page: `${DDL}#clustering_column_list`,
    bad: "CREATE TABLE d.t (a INT64, b INT64, c INT64, d INT64, e INT64) CLUSTER BY a, b, c, d, e",
    good: "CREATE TABLE d.t (a INT64, b INT64, c INT64, d INT64, e INT64) CLUSTER BY a, b, c, d",
    syntax: visitStorage(({ clusterBy }, { report }) => {
      const excess = clusterBy?.keys[MAX_KEYS];
      if (excess) report(excess, `CLUSTER BY has too many columns: the limit is ${MAX_KEYS}`);
    }),
  },
];
