import { groupBy } from "../../base/collections.ts";
import { pluralize } from "../../base/spelling.ts";
import type { LegacyFeature } from "../../transform/legacy/features.ts";
import { explainVerdict } from "../../verify/explanation.ts";
import type { MigrateResult } from "../../verify/migration-report.ts";
import { formatLocation } from "./code-frame.ts";
import { codeBlock, escapeMarkdown } from "./markdown.ts";
import { EVIDENCE_NOTE } from "./verdict.ts";

export interface FileMigration extends Omit<MigrateResult, "text"> {
  file: string;
  /** Empty if nothing changes. */
  diff: string;
}

export interface RewriteTotals {
  rewrite: string;
  done: number;
  /** How many of the applied rewrites were verified. */
  verified: number;
  refused: number;
}

export function totalsOf(files: readonly FileMigration[]): RewriteTotals[] {
  const totals = new Map<string, RewriteTotals>();
  for (const { name, status } of files.flatMap(({ rewrites }) => rewrites)) {
    const total = totals.get(name) ?? { rewrite: name, done: 0, verified: 0, refused: 0 };
    total[status === "refused" ? "refused" : "done"]++;
    if (status === "verified") total.verified++;
    totals.set(name, total);
  }
  return [...totals.values()].sort((a, b) => (a.rewrite < b.rewrite ? -1 : 1));
}

export interface FeatureTotals extends LegacyFeature {
  /** How many files use it. */
  files: number;
}

const FEATURE_SETS: readonly LegacyFeature["set"][] = ["basic", "extended", "functions"];
const FEATURES_TITLE = "Features of legacy SQL in use, as BigQuery restricts them";

export function featureTotalsOf(files: readonly FileMigration[]): FeatureTotals[] {
  const uses = groupBy(
    files.flatMap(({ legacyFeatures = [] }) => legacyFeatures),
    ({ name }) => name,
  );
  return Array.from(uses.values(), (same) => ({ ...same[0], files: same.length })).sort(
    (a, b) => FEATURE_SETS.indexOf(a.set) - FEATURE_SETS.indexOf(b.set) || (a.name < b.name ? -1 : 1),
  );
}

/** Empty if no file is legacy SQL. */
export function featuresTable(totals: readonly FeatureTotals[]): string {
  const width = Math.max(...totals.map(({ name }) => name.length));
  const lines = totals.map(
    ({ set, name, files }) => `  ${set.padEnd(11)}${name.padEnd(width)}  ${pluralize(files, "file")}\n`,
  );
  return lines.length > 0 ? `${FEATURES_TITLE}:\n${lines.join("")}\n` : "";
}

const HEADINGS = ["rewrite", "done", "verified", "refused"] as const;

export function totalsTable(totals: readonly RewriteTotals[]): string {
  const width = Math.max(...totals.map(({ rewrite }) => rewrite.length), "rewrite".length);
  const line = (cells: readonly (string | number)[]): string =>
    `${cells.map((cell, index) => (index === 0 ? String(cell).padEnd(width) : String(cell).padStart(10))).join("")}\n`;
  return line(HEADINGS) + totals.map((total) => line(HEADINGS.map((heading) => total[heading]))).join("");
}

/** A Markdown report for the description of a pull request. */
export function migrationMarkdown(files: readonly FileMigration[]): string {
  const totals = totalsOf(files);
  const row = (cells: readonly (string | number)[]): string => `| ${cells.join(" | ")} |`;
  const table = [
    HEADINGS,
    ["---", "--:", "--:", "--:"],
    ...totals.map((total) => HEADINGS.map((heading) => total[heading])),
  ];
  const changed = files.filter(({ diff }) => diff).length;
  const overview = totals.length > 0 ? [table.map(row).join("\n")] : [];
  if (totals.some(({ verified }) => verified > 0)) overview.push(EVIDENCE_NOTE);
  const features = featureTotalsOf(files).map(({ set, name, files }) =>
    row([set, escapeMarkdown(name), files]),
  );
  if (features.length > 0)
    overview.push(
      `${FEATURES_TITLE}:`,
      [row(["set", "feature", "files"]), row(["---", "---", "--:"]), ...features].join("\n"),
    );
  const blocks = [
    "## zetashift migrate",
    `${pluralize(changed, "file")} changed.`,
    ...overview,
    ...files.flatMap(fileSection),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function fileSection({ file, diff, verdicts, diagnostics }: FileMigration): string[] {
  const items = [
    ...verdicts.map(
      (verdict) =>
        `- ${escapeMarkdown(formatLocation(file, verdict))} **${verdict.verdict}**: ${escapeMarkdown(explainVerdict(verdict))}`,
    ),
    ...diagnostics.map(
      (found) =>
        `- ${escapeMarkdown(formatLocation(file, found))} **${found.severity}**: ${escapeMarkdown(found.message)}`,
    ),
  ];
  return [`### ${escapeMarkdown(file)}`, items.join("\n"), diff && codeBlock(diff, "diff")].filter(Boolean);
}
