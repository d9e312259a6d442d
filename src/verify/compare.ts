import { columnNames } from "../evaluate/run.ts";
import type { Row } from "../evaluate/runtime.ts";
import type { QueryResult } from "../evaluate/script.ts";
import { contentKey } from "../types/compare.ts";
import { componentTypeAt, type Field, type Type, typeName, UNKNOWN } from "../types/type.ts";
import { isList, type Value } from "../types/value.ts";
import type { Outcome } from "./outcome.ts";

/** The tolerance for floats: relative, but absolute for numbers near zero. */
const TOLERANCE = 1e-9;

/** Describes how two outcomes differ, if they do. Row order counts only where the first is ordered. */
export function compareOutcomes(
  before: Outcome,
  after: Outcome,
  checksOrder: boolean,
  tolerance = TOLERANCE,
): string | undefined {
  if ("error" in before) return "error" in after ? undefined : `only the old version fails: ${before.error}`;
  if ("error" in after) return `only the new version fails: ${after.error}`;
  for (const name of new Set([...before.results.keys(), ...after.results.keys()])) {
    const [oldResult, newResult] = [before.results.get(name), after.results.get(name)];
    if (!oldResult || !newResult) return `only the ${oldResult ? "old" : "new"} version gives ${name}`;
    if (!sameColumns(oldResult.columns, newResult.columns))
      return `the columns of ${name} were (${describeColumns(oldResult.columns)}) and are now (${describeColumns(newResult.columns)})`;
    if (!sameBag(oldResult.rows, newResult.rows, tolerance)) return `the rows of ${name} differ`;
    if (checksOrder && oldResult.isOrdered && !sameValue(oldResult.rows, newResult.rows, tolerance))
      return `the rows of ${name} come in a different order`;
  }
  return undefined;
}

/** A part of an outcome that does not depend on any order. */
export type Aspect = (outcome: Outcome) => Outcome;

/** The aspects in which two outcomes differ, among the number of a result's rows and each of its columns with arrays sorted. */
export function differingAspects(before: Outcome, after: Outcome): Aspect[] {
  const aspects = [...("results" in before && "results" in after ? before.results : [])].flatMap(
    ([name, { columns }]) =>
      [[], ...columns.map((_, index) => [index])].map((indexes): Aspect => (outcome) => {
        const rows = "results" in outcome ? outcome.results.get(name)?.rows : undefined;
        const project = (row: Row): Row =>
          indexes.map((index) => sortArrays(row[index] ?? null, columns[index]?.type ?? UNKNOWN));
        return rows
          ? { results: new Map([[name, { columns: [], rows: rows.map(project), isOrdered: false }]]) }
          : outcome;
      }),
  );
  return aspects.filter((aspect) => compareOutcomes(aspect(before), aspect(after), false) !== undefined);
}

function sortArrays(value: Value, type: Type): Value {
  if (!isList(value)) return value;
  const parts = value.map((part, index) => sortArrays(part, componentTypeAt(type, index)));
  return type.kind === "ARRAY" ? parts.sort((a, b) => (contentKey(a) < contentKey(b) ? -1 : 1)) : parts;
}

/** The columns in which the only result of two outcomes has other values, if it has the same columns and as many rows. */
export function differingColumns(before: Outcome, after: Outcome): string[] {
  const [old, fresh] = [before, after].map((own) =>
    "results" in own && own.results.size === 1 ? [...own.results.values()][0] : undefined,
  );
  if (!old || old.rows.length !== fresh?.rows.length || !sameColumns(old.columns, fresh.columns)) return [];
  return old.columns.flatMap(({ name }, index) => {
    const valuesOf = ({ rows }: QueryResult): Row[] => rows.map((row) => [row[index] ?? null]);
    return name === undefined || sameBag(valuesOf(old), valuesOf(fresh), TOLERANCE) ? [] : name;
  });
}

/** A column without a name is the same as one with the name that BigQuery would make up for it. */
function sameColumns(a: QueryResult["columns"], b: QueryResult["columns"]): boolean {
  const types = (columns: typeof a): string[] => columns.map(({ type }) => typeName(type));
  return JSON.stringify([columnNames(a), types(a)]) === JSON.stringify([columnNames(b), types(b)]);
}

function describeColumns(columns: QueryResult["columns"]): string {
  return columns
    .map(({ name, type }: Field) => (name === undefined ? "" : `${name} `) + typeName(type))
    .join(", ");
}

function sameValue(a: Value, b: Value, tolerance: number): boolean {
  if (typeof a === "number" && typeof b === "number") {
    if (!Number.isFinite(a) || !Number.isFinite(b)) return Object.is(a, b);
    return Math.abs(a - b) <= tolerance * Math.max(1, Math.abs(a), Math.abs(b));
  }
  if (isList(a) && isList(b))
    return a.length === b.length && a.every((item, index) => sameValue(item, b[index] ?? null, tolerance));
  return a === b || contentKey(a) === contentKey(b);
}

/** Compares multisets. Identical rows are paired by key, and only the rest need the slow search with a tolerance. */
function sameBag(a: readonly Row[], b: readonly Row[], tolerance: number): boolean {
  if (a.length !== b.length) return false;
  // Most often the rows come in one order, and keys for long values are costly.
  if (sameValue(a, b, tolerance)) return true;
  const rowsByKey = new Map<string, Row[]>();
  for (const row of a) {
    const key = contentKey(row);
    if (!rowsByKey.get(key)?.push(row)) rowsByKey.set(key, [row]);
  }
  const unmatched = b.filter((row) => !rowsByKey.get(contentKey(row))?.pop());
  const remaining = [...rowsByKey.values()].flat();
  return unmatched.every((row) => {
    const index = remaining.findIndex((other) => sameValue(other, row, tolerance));
    return index >= 0 && remaining.splice(index, 1);
  });
}
