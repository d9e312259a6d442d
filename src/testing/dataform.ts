// Dataform runs a test's two queries through BigQuery's JavaScript client, and compares what that gives: rows by position,
// columns by name, and values as JavaScript sees them. So INT64 equals FLOAT64, but neither equals NUMERIC.

import type { Environment } from "../analyze/index.ts";
import type { Finding } from "../base/diagnostic.ts";
import { displayTableName } from "../catalog/references.ts";
import type { Table } from "../catalog/table.ts";
import {
  columnNames,
  encodeResult,
  executeScript,
  prepareScript,
  type RunLimits,
  type Script,
  type ScriptResult,
} from "../evaluate/run.ts";
import type { Row } from "../evaluate/runtime.ts";
import { SqlError } from "../syntax/sql-error.ts";
import type { DataformTest } from "../templates/dataform/tests.ts";
import type { RenderedFile } from "../templates/rendering.ts";
import { encodeValue } from "../types/encode.ts";
import { type Field, type Type, typeName, UNKNOWN } from "../types/type.ts";
import { asList, type Value } from "../types/value.ts";
import { surplus } from "./rows.ts";
import type { Failure, Test, Trial } from "./test.ts";

type Rows = Pick<ScriptResult, "columns" | "rows">;

export function errorOfFinding({ severity, message, span }: Finding): SqlError {
  return new SqlError(severity === "error" ? "analysis" : "unsupported", message, span);
}

/** `text` is that of the test's file. */
export function dataformTest(
  { name, site, render }: DataformTest,
  text: string,
  environment: Environment,
): Test {
  const prepareQuery = (file: RenderedFile): Script =>
    prepareScript({ ...environment, renderer: () => file }, text);
  const prepare = (): Trial => {
    const queries = render();
    if ("message" in queries) throw errorOfFinding(queries);
    const [expectation, query] = [prepareQuery(queries.expected), prepareQuery(queries.actual)];
    return (limits) => {
      // The expected rows are meant in the order in which they are written.
      const expected = run(expectation, { ...limits, seed: 0 });
      const actual = run(query, limits);
      // Without ORDER BY, the first run must not fail for the order that this evaluator happens to give.
      return compare(actual, expected, actual.isOrdered || Boolean(limits.seed));
    };
  };
  return { name, span: site, prepare };
}

function run(script: Script, limits: RunLimits): ScriptResult {
  const load = ({ name }: Table): never => {
    throw new SqlError(
      "unsupported",
      `The test has no input for ${displayTableName(name)}, so its rows are not known`,
    );
  };
  return executeScript(script, load, limits);
}

function compare(actual: ScriptResult, unaligned: Rows, checksOrder: boolean): Failure | undefined {
  if (actual.rows.length + unaligned.rows.length === 0) return undefined;
  const expected = alignColumns(unaligned, actual.columns);
  if (!expected) {
    const [wanted, given] = [unaligned, actual].map(({ columns }) => columnNames(columns).join(", "));
    return { reason: `The test expects the columns ${wanted}, but the query gives ${given}` };
  }
  const [given, wanted] = [keyRows(actual), keyRows(expected)];
  const [missing, unexpected] = [
    surplus(wanted, given, ({ key }) => key),
    surplus(given, wanted, ({ key }) => key),
  ];
  const differenceOf = (
    missingRows: readonly KeyedRow[],
    unexpectedRows: readonly KeyedRow[],
  ): NonNullable<Failure["difference"]> => {
    const { columns, rows } = encodeResult(
      actual.columns,
      unexpectedRows.map(({ row }) => row),
    );
    return {
      columns,
      missing: encodeResult(
        expected.columns,
        missingRows.map(({ row }) => row),
      ).rows,
      unexpected: rows,
    };
  };
  if (missing.length + unexpected.length > 0)
    return {
      reason: describeTypes(actual, expected) ?? "The rows differ",
      difference: differenceOf(missing, unexpected),
    };
  const notANumber = actual.columns.findIndex((_, index) =>
    actual.rows.some((row) => Number.isNaN(row[index])),
  );
  if (notANumber >= 0)
    return {
      reason: `The column ${columnNames(actual.columns)[notANumber]} has a NaN, which Dataform never treats as equal`,
    };
  const place = checksOrder ? given.findIndex(({ key }, index) => key !== wanted[index]?.key) : -1;
  if (place < 0) return undefined;
  return actual.isOrdered
    ? {
        reason: `Dataform compares rows in order, and row ${place + 1} differs`,
        difference: differenceOf(wanted.slice(place, place + 1), given.slice(place, place + 1)),
      }
    : { reason: "Dataform compares rows in order, and the query has no ORDER BY" };
}

/** The rows with their columns in the order of these, or `undefined` if the names differ. */
function alignColumns({ columns, rows }: Rows, order: readonly Field[]): Rows | undefined {
  const names = columnNames(columns).map((name) => name.toUpperCase());
  const places = columnNames(order).map((name) => names.indexOf(name.toUpperCase()));
  return places.length === names.length && !places.includes(-1)
    ? {
        columns: places.flatMap((place) => columns[place] ?? []),
        rows: rows.map((row) => places.map((place) => row[place] ?? null)),
      }
    : undefined;
}

/** The first column that has values on both sides, of types that never compare equal. */
function describeTypes(actual: Rows, expected: Rows): string | undefined {
  for (const [index, name] of columnNames(actual.columns).entries()) {
    const [given = UNKNOWN, wanted = UNKNOWN] = [actual, expected].map(({ columns }) => columns[index]?.type);
    const hasValues = [actual, expected].every(({ rows }) => rows.some((row) => row[index] !== null));
    if (hasValues && shapeOf(given) !== shapeOf(wanted))
      return `The column ${name} is ${typeName(given)}, but the test expects ${typeName(wanted)}`;
  }
  return undefined;
}

/** The kinds that the client gives as it does another. */
const SAME_TO_CLIENT: Partial<Record<Type["kind"], Type["kind"]>> = {
  INT64: "FLOAT64",
  BIGNUMERIC: "NUMERIC",
  JSON: "STRING",
  INTERVAL: "STRING",
};

function shapeOf(type: Type): string {
  if (type.kind === "ARRAY") return `[${shapeOf(type.element)}]`;
  if (type.kind === "STRUCT")
    return `{${type.fields.map(({ name, type: own }) => `${name}:${shapeOf(own)}`).join()}}`;
  return SAME_TO_CLIENT[type.kind] ?? type.kind;
}

interface KeyedRow {
  readonly row: Row;
  /** The same for rows that Dataform takes as equal. */
  readonly key: string;
}

function keyRows({ columns, rows }: Rows): KeyedRow[] {
  return rows.map((row) => ({
    row,
    key: JSON.stringify(columns.map(({ type }, index) => clientValue(row[index] ?? null, type))),
  }));
}

function clientValue(value: Value, type: Type): unknown {
  // BigQuery gives a NULL array as an empty one.
  if (type.kind === "ARRAY")
    return asList(value ?? []).map((item) => {
      if (item === null)
        throw new SqlError("runtime", "An array in a query's result cannot have a NULL element");
      return clientValue(item, type.element);
    });
  if (value === null) return null;
  if (type.kind === "STRUCT")
    return {
      fields: type.fields.map(({ name, type: own }, index) => [
        name,
        clientValue(asList(value)[index] ?? null, own),
      ]),
    };
  const shape = shapeOf(type);
  return `${shape} ${shape === "FLOAT64" ? Number(value) : JSON.stringify(encodeValue(value, type))}`;
}
