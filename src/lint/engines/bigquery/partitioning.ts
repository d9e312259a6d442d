import {
  isCallOf,
  literalText,
  literalValue,
  pathName,
  withoutImplicitCasts,
} from "../../../analyze/resolved/conditions.ts";
import type { Call, Expression } from "../../../analyze/resolved/index.ts";
import { sameName } from "../../../syntax/names.ts";
import { descendants } from "../../../syntax/walk.ts";
import { arrayOf, compatible, INT64, type Type } from "../../../types/type.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";
import { typedKeys, visitStorage } from "./storage.ts";

const TRUNCATIONS = ["DATE_TRUNC", "DATETIME_TRUNC", "TIMESTAMP_TRUNC"];
const PARTS = ["HOUR", "DAY", "MONTH", "YEAR"];

function isColumn(node: Expression | undefined, ...kinds: readonly Type["kind"][]): boolean {
  const inner = node && withoutImplicitCasts(node);
  return inner?.type.kind === "UNKNOWN" || (inner?.kind === "ColumnRef" && kinds.includes(inner.type.kind));
}

function isPartitionKey(key: Expression): boolean {
  if (key.kind !== "Call") return isColumn(key, "DATE");
  const [first, second, third] = key.args;
  if (isCallOf(key, "DATE")) return isColumn(first, "TIMESTAMP", "DATETIME") && !second;
  if (isCallOf(key, ...TRUNCATIONS))
    return (
      isColumn(first, "DATE", "DATETIME", "TIMESTAMP") &&
      PARTS.includes(literalText(second) ?? "DAY") &&
      !third
    );
  return isCallOf(key, "RANGE_BUCKET") && isColumn(first, "INT64") && isCallOf(second, "GENERATE_ARRAY");
}

function rangeFault({ type, args }: Call): string | undefined {
  const [start, end, interval] = args.map(literalValue);
  if (!compatible(type, arrayOf(INT64))) return "A range of partitions must be given in INT64";
  if (typeof interval === "bigint" && interval <= 0n)
    return "The interval of a range of partitions must be positive";
  const isEmpty = typeof start === "bigint" && typeof end === "bigint" && end <= start;
  return isEmpty ? "A range of partitions must end above its start" : undefined;
}

function adviceFor(key: Expression): string {
  const name = key.kind === "ColumnRef" ? key.column.name : undefined;
  if (name && isColumn(key, "TIMESTAMP", "DATETIME")) return `write DATE(${name})`;
  if (name && isColumn(key, "INT64"))
    return `write RANGE_BUCKET(${name}, GENERATE_ARRAY(start, end, interval))`;
  return "it takes a DATE column, DATE of a TIMESTAMP or DATETIME column, such a column truncated to HOUR, DAY, MONTH or YEAR, or RANGE_BUCKET of an INT64 column";
}

export const PARTITIONING_CHECKS: readonly EngineCheck[] = [
  {
    name: "partition-expression",
    rule: "A table is partitioned by a date, a truncated time or a range of integers, in one of a few fixed forms.",
    page: `${DDL}#partition_expression`,
    bad: "CREATE TABLE d.t (seen TIMESTAMP) PARTITION BY seen",
    good: "CREATE TABLE d.t (seen TIMESTAMP) PARTITION BY DATE(seen)",
    syntax: visitStorage(({ kind, partitionBy }, context) => {
      for (const key of typedKeys(partitionBy, context))
        if (!isPartitionKey(key) && !(kind === "LoadData" && sameName(pathName(key), "_PARTITIONTIME")))
          context.report(key.syntax, `BigQuery cannot partition by this; ${adviceFor(key)}`);
    }),
  },
  {
    name: "partition-range",
    rule: "A range of integers ends above its start, and has a positive interval.",
    page: `${DDL}#partition_expression`,
    bad: "CREATE TABLE d.t (n INT64) PARTITION BY RANGE_BUCKET(n, GENERATE_ARRAY(100, 0, 10))",
    good: "CREATE TABLE d.t (n INT64) PARTITION BY RANGE_BUCKET(n, GENERATE_ARRAY(0, 100, 10))",
    syntax: visitStorage(({ partitionBy }, context) => {
      for (const key of typedKeys(partitionBy, context)) {
        const range = isCallOf(key, "RANGE_BUCKET") && isPartitionKey(key) ? key.args[1] : undefined;
        const fault = range?.kind === "Call" && rangeFault(range);
        if (fault) context.report(range.syntax, fault);
      }
    }),
  },
  {
    name: "partition-count",
    rule: "A table is partitioned by one expression only.",
    page: `${DDL}#partition_expression`,
    bad: "CREATE TABLE d.t (a DATE, b DATE) PARTITION BY a, b",
    good: "CREATE TABLE d.t (a DATE, b DATE) PARTITION BY a CLUSTER BY b",
    syntax: visitStorage(({ partitionBy }, { report }) => {
      const second = partitionBy?.keys[1];
      if (second) report(second, "BigQuery partitions a table by one expression only");
    }),
  },
  {
    name: "partition-ingestion-time",
    rule: "A table that a query fills cannot be partitioned by the time of ingestion.",
    page: `${DDL}#partition_expression`,
    bad: "CREATE TABLE d.t PARTITION BY _PARTITIONDATE AS SELECT 1 AS a",
    good: "CREATE TABLE d.t (a INT64) PARTITION BY _PARTITIONDATE",
    syntax: {
      CreateTable({ table, as }, { report }) {
        for (const name of as && table.partitionBy ? descendants(table.partitionBy, "Identifier") : [])
          if (/^_PARTITION(DATE|TIME)$/i.test(name.name))
            report(name, `A table with AS SELECT cannot be partitioned by ${name.name}`);
      },
    },
  },
];
