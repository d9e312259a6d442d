import { columnNames, encodeResult } from "../../evaluate/run.ts";
import type { Row } from "../../evaluate/runtime.ts";
import { type Field, isNumber } from "../../types/type.ts";
import { printable, widthOf } from "../terminal.ts";
import { cellText } from "./cells.ts";
import { toJson } from "./findings.ts";

type Printer = (columns: readonly Field[], rows: readonly Row[]) => string;

/** As JSON, only the decimals with a fraction would have quotes. */
const DECIMALS = ["NUMERIC", "BIGNUMERIC"] as const;

const table: Printer = (columns, rows) => {
  if (columns.length === 0) return "";
  const body = rows.map((row) =>
    columns.map(({ type }, index) =>
      row[index] === null ? "NULL" : cellText(row[index] ?? null, type, DECIMALS),
    ),
  );
  return drawTable(
    columnNames(columns),
    body,
    columns.map(({ type }) => isNumber(type.kind)),
  );
};

export function drawTable(
  headings: readonly string[],
  body: readonly (readonly string[])[],
  alignsRight: readonly boolean[],
): string {
  const lines = [headings, ...body].map((cells) =>
    cells.map((cell) => printable(cell.replaceAll("\n", "\\n").replaceAll("\t", "\\t"))),
  );
  const widths = headings.map((_, index) =>
    lines.reduce((widest, cells) => Math.max(widest, widthOf(cells[index] ?? "")), 0),
  );
  const [head, ...others] = lines.map((cells) => {
    const padded = cells.map((cell, index) => {
      const gap = " ".repeat((widths[index] ?? 0) - widthOf(cell));
      return alignsRight[index] ? gap + cell : cell + gap;
    });
    return `| ${padded.join(" | ")} |\n`;
  });
  const rule = `+${widths.map((width) => "-".repeat(width + 2)).join("+")}+\n`;
  return rule + head + rule + (others.length > 0 ? others.join("") + rule : "");
}

/** NULL is an empty cell, and the empty string a pair of quotes. A spreadsheet must not take text for a formula. */
function csvCell(text: string, isText: boolean): string {
  const escaped = isText && /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /^$|^\s|\s$|[",\r\n]/.test(escaped) ? `"${escaped.replaceAll('"', '""')}"` : escaped;
}

const csv: Printer = (columns, rows) => {
  const body = rows.map((row) =>
    columns.map(({ type }, index) =>
      row[index] === null ? "" : csvCell(cellText(row[index] ?? null, type), type.kind === "STRING"),
    ),
  );
  return [columnNames(columns).map((name) => csvCell(name, true)), ...body]
    .map((cells) => `${cells.join()}\n`)
    .join("");
};

const json: Printer = (columns, rows) => toJson(encodeResult(columns, rows));

export const ROW_PRINTERS = { pretty: table, csv, json };
