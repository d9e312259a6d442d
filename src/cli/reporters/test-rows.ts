// The rows behind a failed test, as a table of bounded size.

import { pluralize } from "../../base/spelling.ts";
import { columnNames, type RunResult } from "../../evaluate/run.ts";
import type { RowDifference } from "../../testing/rows.ts";
import type { EncodedValue } from "../../types/encode.ts";
import { drawTable } from "./rows.ts";

const MAX_ROWS = 10;
const MAX_CELL_LENGTH = 80;
/** Of a wider table, only the columns that differ and the first few are shown. */
const MAX_COLUMNS = 8;
const LEADING_COLUMNS = 2;
const NUMBER = /^(U?INT|FLOAT|NUMERIC|BIGNUMERIC)/;

/** Strings are quoted, so that neither white space nor the word NULL can hide. */
function cellText(value: EncodedValue, type: string): string {
  if (value === null) return "NULL";
  return typeof value === "object" || type.startsWith("STRING") ? JSON.stringify(value) : String(value);
}

/** Long cells are cut so that the place where they start to differ is shown. */
function clipColumn(cells: readonly string[]): string[] {
  const [first = "", ...others] = cells.filter(({ length }) => length > MAX_CELL_LENGTH);
  let shared = 0;
  while (shared < first.length && others.every((other) => other[shared] === first[shared])) shared++;
  const isSame = others.every((other) => other === first);
  const start = isSame ? 0 : Math.max(0, shared - MAX_CELL_LENGTH / 2);
  return cells.map((cell) =>
    cell.length <= MAX_CELL_LENGTH
      ? cell
      : (start > 0 ? "…" : "") +
        cell.slice(start, start + MAX_CELL_LENGTH) +
        (cell.length > start + MAX_CELL_LENGTH ? "…" : ""),
  );
}

interface ShownColumn {
  readonly heading: string;
  readonly cells: readonly string[];
  readonly isNumber: boolean;
}

function shownColumns({ columns, rows }: RunResult): ShownColumn[] {
  const headings = columnNames(columns);
  return columns.map(({ type }, index) => ({
    heading: headings[index] ?? "",
    cells: clipColumn(rows.map((row) => cellText(row[index] ?? null, type))),
    isNumber: NUMBER.test(type),
  }));
}

function draw(columns: readonly ShownColumn[]): string {
  return drawTable(
    columns.map(({ heading }) => heading),
    (columns[0]?.cells ?? []).map((_, row) => columns.map(({ cells }) => cells[row] ?? "")),
    columns.map(({ isNumber }) => isNumber),
  );
}

function describeRest(rows: readonly unknown[], noun: string): string {
  return rows.length > MAX_ROWS ? `And ${pluralize(rows.length - MAX_ROWS, `more ${noun}`)}.\n` : "";
}

export function evidenceTable({ columns, rows }: RunResult): string {
  return columns.length === 0
    ? ""
    : draw(shownColumns({ columns, rows: rows.slice(0, MAX_ROWS) })) + describeRest(rows, "row");
}

export function differenceTable({ columns, missing, unexpected }: RowDifference): string {
  const [lacking, extra] = [missing.slice(0, MAX_ROWS), unexpected.slice(0, MAX_ROWS)];
  const labels = [...lacking.map(() => "missing"), ...extra.map(() => "unexpected")];
  const valuesOf = (rows: RunResult["rows"], index: number): string =>
    JSON.stringify(rows.map((row) => row[index]));
  const shown = shownColumns({ columns, rows: [...lacking, ...extra] }).filter(
    (_, index) =>
      columns.length <= MAX_COLUMNS ||
      index < LEADING_COLUMNS ||
      valuesOf(lacking, index) !== valuesOf(extra, index),
  );
  const hidden = columns.length - shown.length;
  return [
    draw([{ heading: "", cells: labels, isNumber: false }, ...shown]),
    describeRest(missing, "missing row"),
    describeRest(unexpected, "unexpected row"),
    hidden > 0 ? `Not shown, since they agree: ${pluralize(hidden, "column")}.\n` : "",
    isClose(missing, unexpected) && JSON.stringify(missing) !== JSON.stringify(unexpected)
      ? "They differ only in the last digits of floats, which a warehouse may compute otherwise. Round them.\n"
      : "",
  ].join("");
}

function isClose(a: EncodedValue, b: EncodedValue): boolean {
  if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) <= 1e-12 * Math.abs(a);
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => isClose(item, b[index] ?? null));
  return a === b;
}
