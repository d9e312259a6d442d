// Table wildcard functions and partition decorators become a query that filters the table.

import type { LegacyTable, Selection } from "../../analyze/legacy/model.ts";
import { quoteName, quoteString } from "../../syntax/escapes.ts";
import { toMicros } from "../../types/time/kinds.ts";
import { formatDatetime } from "../../types/time/print.ts";
import type { Type } from "../../types/type.ts";
import type { Value } from "../../types/value.ts";
import { keyword, type Sql, sql } from "../sql.ts";
import type { Converter } from "./converter.ts";
import { aligned, indented, LINE, selectList, subquery } from "./layout.ts";
import { print } from "./printer.ts";

type Of<K extends Selection["kind"]> = Extract<Selection, { kind: K }>;

const SUFFIX = "_TABLE_SUFFIX";

/** The query for the rows that the table stands for, if it takes one. */
export function convertSelection(table: LegacyTable, converter: Converter): Sql | undefined {
  const { selection, node } = table;
  if (!selection || selection.kind === "snapshot") return undefined;
  if (selection.kind === "unsupported") return converter.refuse(node, selection.reason);
  if (selection.kind === "summary") return convertSummary(table, selection, converter);
  const pseudo = converter.names
    .fieldsOf(table)
    .find(({ path }) => /^_PARTITION(TIME|DATE)$/i.test(path[0] ?? ""));
  if (pseudo)
    converter.refuse(
      pseudo.value.syntax,
      `the subquery that this table becomes would hide ${pseudo.path[0]}; select it there under another name`,
    );
  if (selection.kind === "partition") {
    if (selection.isAssumed)
      converter.warn(
        node,
        "Without a schema, the table is assumed to be partitioned by the time of ingestion",
      );
    return filtered(sql`*`, selection.name, partitionTest(selection));
  }
  const strictness =
    selection.kind === "days" && selection.isStrict
      ? "; an empty table counts as missing, and a range without any rows is not an error"
      : "";
  converter.warnOnce(
    node,
    `The wildcard ${selection.name} has the columns of the newest table that it matches, and fails if it matches a view${strictness}`,
  );
  return filtered(
    sql`*`,
    selection.name,
    selection.kind === "days" ? dayTest(selection, converter) : tableTest(selection, converter),
  );
}

function filtered(item: Sql, table: string, condition: Sql): Sql {
  return aligned(sql`SELECT ${item} FROM ${quoteName(table)}${LINE}WHERE ${condition}`);
}

function dayTest({ name, days, digits, isStrict }: Of<"days">, converter: Converter): Sql {
  const [first, last] = days.map((day) =>
    day.digits ? quoteString(day.digits) : sql`FORMAT_TIMESTAMP('%Y%m%d', ${converter.convert(day.node)})`,
  );
  const pattern = String.raw`r'^\d{${digits}}$'`;
  const test = (more?: Sql): Sql =>
    sql`${SUFFIX} BETWEEN ${first} AND ${last}${indented(sql`${LINE}AND REGEXP_CONTAINS(${SUFFIX}, ${pattern})${more}`)}`;
  if (!isStrict) return test();
  const [start, end] = days.map(({ node }) => sql`DATE(${converter.convert(node)})`);
  const count = subquery(filtered(sql`COUNT(DISTINCT ${SUFFIX})`, name, test()));
  return test(
    sql`${LINE}AND IF(${count} > DATE_DIFF(${end}, ${start}, DAY), TRUE, ERROR('A daily table is missing'))`,
  );
}

function tableTest({ text, file, resolutions, predicate }: Of<"tables">, converter: Converter): Sql {
  const own = converter.forAnalysis({ ...converter.analysis, file, resolutions });
  const code = print(own.convert(predicate), file);
  const span = { start: text.start, end: text.end };
  for (const warning of own.warnings) converter.warnings.push({ ...warning, span });
  for (const refusal of own.refusals) converter.refusals.push({ ...refusal, span });
  return sql`${code}${file.comments.length > 0 ? "\n" : ""}`;
}

function partitionTest({ column, type, bounds }: Of<"partition">): Sql {
  const name = quoteName(column);
  if (!bounds) return sql`${name} IS NULL`;
  const [low, high] = bounds.map((bound) => boundLiteral(bound, type));
  return sql`${name} >= ${low} AND ${name} < ${high}`;
}

function boundLiteral(bound: Value, { kind }: Type): Sql {
  if (kind === "INT64") return sql`${String(bound)}`;
  return sql`${keyword(kind)} ${quoteString(formatDatetime(toMicros(bound)).replace(" 00:00:00", ""))}`;
}

export function snapshotTime({ milliseconds }: Of<"snapshot">): Sql {
  return milliseconds < 0n
    ? sql`TIMESTAMP_SUB(CURRENT_TIMESTAMP(), INTERVAL ${String(-milliseconds)} MILLISECOND)`
    : sql`TIMESTAMP_MILLIS(${String(milliseconds)})`;
}

function convertSummary(table: LegacyTable, { name }: Of<"summary">, converter: Converter): Sql {
  if (converter.names.fieldsOf(table).some(({ path }) => path[0] === "creation_time"))
    converter.refuse(table.node, "INFORMATION_SCHEMA.PARTITIONS has no creation_time; leave that column out");
  converter.warn(
    table.node,
    "INFORMATION_SCHEMA.PARTITIONS needs different permissions than __PARTITIONS_SUMMARY__, and is billed",
  );
  const dot = name.lastIndexOf(".");
  const items = selectList([
    sql`table_catalog AS project_id`,
    sql`table_schema AS dataset_id`,
    sql`table_name AS table_id`,
    sql`partition_id`,
    sql`UNIX_MILLIS(last_modified_time) AS last_modified_time`,
  ]);
  const view = `${quoteName(name.slice(0, dot))}.INFORMATION_SCHEMA.PARTITIONS`;
  return aligned(sql`${items}FROM ${view}${LINE}WHERE table_name = ${quoteString(name.slice(dot + 1))}`);
}
