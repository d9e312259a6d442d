import { pluralize } from "../../base/spelling.ts";
import type { ColumnChanges } from "../../verify/columns.ts";
import { explainVerdict } from "../../verify/explanation.ts";
import type { Reached } from "../../workspace/changes/downstream.ts";
import { type ChangeReport, STATUSES } from "../../workspace/changes/index.ts";
import { type Colors, oneLine, printable } from "../terminal.ts";
import { toJson } from "./findings.ts";
import { codeBlock, codeSpan } from "./markdown.ts";
import { EVIDENCE_NOTE } from "./verdict.ts";

const MAX_NAMES = 8;
const MAX_TABLES = 10;
const MAX_LINE_LENGTH = 600;
const MAX_BLOCK_LENGTH = 5000;
/** GitHub takes a comment of 65,536 characters. */
const MAX_COMMENT_LENGTH = 60_000;

const LABELS: Readonly<Record<ChangeReport["status"], string>> = {
  differ: "different",
  columns: "other columns",
  unverified: "unverified",
  agree: "same results",
  added: "added",
  deleted: "deleted",
};

function listOf(names: readonly string[], max = MAX_NAMES): string {
  return names.slice(0, max).join(", ") + (names.length > max ? ` and ${names.length - max} more` : "");
}

function truncate(text: string, max: number): string {
  return text.length > max ? `${text.slice(0, max).replace(/[\ud800-\udbff]$/, "")}...` : text;
}

function describeColumns({ added, removed, retyped, reordered }: ColumnChanges): string[] {
  const types = retyped.map(
    ({ name, before, after, isCompared }) =>
      `${name} from ${before} to ${after} (${isCompared ? "old values cast" : "values not compared"})`,
  );
  return [
    added.length > 0 && `Columns added: ${listOf(added)}.`,
    removed.length > 0 && `Columns removed: ${listOf(removed)}.`,
    types.length > 0 && `Types changed: ${listOf(types)}.`,
    reordered && "The columns come in a different order.",
  ].filter((line) => line !== false);
}

function describeReach(reached: readonly Reached[]): string[] {
  const computed = reached.filter(({ columns }) => columns.length > 0);
  const others = reached.filter(({ columns }) => columns.length === 0).map(({ table }) => table);
  const count = computed.reduce((sum, { columns }) => sum + columns.length, 0);
  return [
    ...(count > 0 ? [`Reaches ${pluralize(count, "column")} downstream:`] : []),
    ...computed.slice(0, MAX_TABLES).map(({ table, columns }) => `  ${table}: ${listOf(columns)}`),
    ...(computed.length > MAX_TABLES ? [`  and ${computed.length - MAX_TABLES} more tables`] : []),
    ...(others.length > 0 ? [`May reach, through a filter or a join: ${listOf(others)}.`] : []),
  ];
}

/** The lines below a report's heading, as plain text. */
function describeChange({ oldFile, comparison, calls, downstream }: ChangeReport): string[] {
  if (!comparison) return [];
  const { verdict, columns, differing, upstream } = comparison;
  const explanation = explainVerdict(verdict);
  const inputs = upstream && listOf(upstream.tables);
  return [
    ...(oldFile ? [`Was ${oldFile}.`] : []),
    ...(columns ? describeColumns(columns) : []),
    ...(columns
      ? `On the common columns, ${explanation}`
      : explanation.replace(/^(?=\w+ )./, (letter) => letter.toUpperCase())
    )
      .replace(/^.*[^.?\n]$/m, "$&.")
      .split("\n"),
    ...(differing ? [`Only these columns differ: ${listOf(differing)}.`] : []),
    ...(calls.length > 0 ? [`Calls changed routines: ${listOf(calls)}.`] : []),
    ...(upstream
      ? [
          upstream.inlined
            ? `Compared together with the queries upstream: ${inputs}.`
            : `Compared on the same rows of the inputs that changed too: ${inputs}.`,
        ]
      : []),
    ...describeReach(downstream),
  ].map((line) => truncate(oneLine(line), MAX_LINE_LENGTH));
}

function counterexampleOf({ comparison }: ChangeReport): string | undefined {
  return comparison?.verdict.verdict === "differ" ? comparison.verdict.counterexample : undefined;
}

function titleOf({ file, name }: ChangeReport): string {
  return name === undefined || file.includes(`${name}.`) ? file : `${file} (${name})`;
}

export function changePretty(report: ChangeReport, colors: Colors): string {
  const { red, yellow, green, cyan, dim } = colors;
  const paint = { differ: red, columns: cyan, unverified: yellow, agree: green, added: dim, deleted: dim }[
    report.status
  ];
  const example = counterexampleOf(report);
  const lines = [...describeChange(report), ...(example ? ["", ...printable(example).split("\n")] : [])];
  return `${colors.bold(oneLine(titleOf(report)))}: ${paint(LABELS[report.status])}\n${lines.map((line) => (line ? `  ${line}\n` : "\n")).join("")}\n`;
}

export function changesJson(reports: readonly ChangeReport[]): string {
  return toJson(
    reports.map(({ file, oldFile, name, status, comparison, calls, downstream }) => {
      const { verdict, ...details } = comparison ?? {};
      return { file, oldFile, name, ...verdict, verdict: status, ...details, calls, downstream };
    }),
  );
}

function isTested({ comparison }: ChangeReport): boolean {
  const verdict = comparison?.verdict;
  return verdict?.verdict === "agree" && verdict.dataSets > 0;
}

export function summarizeChanges(reports: readonly ChangeReport[]): string {
  if (reports.length === 0) return "No query, view or model has changed.";
  const counts = STATUSES.flatMap((status) => {
    const { length } = reports.filter((report) => report.status === status);
    return length > 0
      ? `${length} ${status === "columns" || status === "agree" ? "with " : ""}${LABELS[status]}`
      : [];
  });
  return `${pluralize(reports.length, "change")}: ${counts.join(", ")}.${reports.some(isTested) ? ` ${EVIDENCE_NOTE}` : ""}`;
}

/** A comment for a pull request, with the differences first. All text that comes from the files is set as code. */
export function changesMarkdown(reports: readonly ChangeReport[], failed: readonly string[]): string {
  const blocks = ["## zetashift verify", summarizeChanges(reports)];
  if (failed.length > 0)
    blocks.push(
      `**Not compared**, for a reason that the log gives: ${codeSpan(truncate(listOf(failed), MAX_LINE_LENGTH))}`,
    );
  const sections = STATUSES.flatMap((status) => reports.filter((report) => report.status === status)).map(
    changeSection,
  );
  let room = MAX_COMMENT_LENGTH - blocks.join().length;
  const shown = sections.filter((section) => (room -= section.length + 2) >= 0);
  const rest = sections.length - shown.length;
  return `${[...blocks, ...shown, ...(rest > 0 ? [`${rest} more did not fit here. \`--format json\` lists them all.`] : [])].join("\n\n")}\n`;
}

/** A long counterexample loses the end of its data, and keeps the comments that give each version's result. */
function abridge(sql: string): string {
  if (sql.length <= MAX_BLOCK_LENGTH) return sql;
  const lines = sql.split("\n").map((line) => truncate(line, MAX_LINE_LENGTH));
  const start = lines.findLastIndex((line) => !line.startsWith("--")) + 1;
  const results = ["-- Abridged; --format json has all of it.", ...lines.slice(start)].join("\n");
  const data = truncate(
    lines.slice(0, start).join("\n"),
    Math.max(0, MAX_BLOCK_LENGTH - results.length - "...\n".length),
  );
  return data ? `${data}\n${results}` : results;
}

function changeSection(report: ChangeReport): string {
  const [lines, example] = [describeChange(report), counterexampleOf(report)];
  const block = (text: string, language: string): string =>
    codeBlock(`${truncate(printable(text), MAX_BLOCK_LENGTH)}\n`, language);
  return [
    `**${LABELS[report.status].replace(/^./, (letter) => letter.toUpperCase())}**: ${codeSpan(truncate(titleOf(report), MAX_LINE_LENGTH))}`,
    ...(lines.length > 0 ? [block(lines.join("\n"), "text")] : []),
    ...(example
      ? ["<details><summary>Counterexample</summary>", block(abridge(example), "sql"), "</details>"]
      : []),
  ].join("\n\n");
}
