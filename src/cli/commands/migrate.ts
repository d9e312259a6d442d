import { selectRewrites } from "../../api/migrate.ts";
import { type Source, STDIN } from "../../base/source.ts";
import { pluralize } from "../../base/spelling.ts";
import { nodeHost } from "../../host/file-system.ts";
import { writeSource } from "../../host/files.ts";
import { Workspaces } from "../../workspace/workspaces.ts";
import { loadAndReportData } from "../data.ts";
import { eachResult } from "../each-result.ts";
import { CLEAN, FOUND } from "../exit.ts";
import { codeFrames, formatLocation } from "../reporters/code-frame.ts";
import { colorDiff, unifiedDiff } from "../reporters/diff.ts";
import { toJson } from "../reporters/findings.ts";
import {
  featuresTable,
  featureTotalsOf,
  type FileMigration,
  migrationMarkdown,
  totalsOf,
  totalsTable,
} from "../reporters/migration.ts";
import { describeVerdict, EVIDENCE_NOTE } from "../reporters/verdict.ts";
import type { RunFlags } from "../selection.ts";
import type { Terminal } from "../terminal.ts";

interface MigrateFlags extends RunFlags {
  readonly format: "pretty" | "json" | "markdown";
  readonly write?: boolean;
  readonly check?: boolean;
}

export async function migrateCommand(
  paths: readonly string[],
  flags: MigrateFlags,
  terminal: Terminal,
): Promise<number> {
  const files: FileMigration[] = [];
  let fileCount = 0;
  selectRewrites(flags);
  const status = await eachResult(paths, flags, terminal, "migrate", async ({ text, ...report }, source) => {
    const file = { file: source.path, diff: unifiedDiff(source.path, source.text, text), ...report };
    if (flags.write && source.path === STDIN) terminal.out.write(text);
    else if (flags.write && file.diff) await writeSource(source, text);
    // Each file's task loads the data for itself, and may run in another thread.
    if (fileCount++ === 0 && flags.data !== undefined)
      loadAndReportData(
        flags.data,
        new Workspaces(nodeHost(flags), flags, paths).of(source.path).environmentFor(source.path),
        terminal,
      );
    if (file.diff || file.diagnostics.length > 0 || file.rewrites.length > 0) files.push(file);
    if (flags.format === "pretty") show(file, source, flags, terminal);
    return hasFailures(file) || (flags.check && file.diff) ? FOUND : CLEAN;
  });
  const legacyFeatures = featureTotalsOf(files);
  if (flags.format === "json")
    terminal.out.write(
      toJson({ summary: totalsOf(files), ...(legacyFeatures.length > 0 && { legacyFeatures }), files }),
    );
  if (flags.format === "markdown") terminal.out.write(migrationMarkdown(files));
  terminal.err.write(featuresTable(legacyFeatures) + summary(files, fileCount, flags));
  return status;
}

function hasFailures({ diagnostics, rewrites }: FileMigration): boolean {
  return (
    diagnostics.some(({ severity }) => severity === "error") ||
    rewrites.some(({ status }) => status === "refused")
  );
}

/** Only the diff goes to standard output, so that it can be piped into `git apply`. */
function show(
  file: FileMigration,
  { path, text }: Source,
  { write }: MigrateFlags,
  { out, err }: Terminal,
): void {
  if (!write) out.write(colorDiff(file.diff, out.colors));
  for (const verdict of file.verdicts)
    err.write(`${err.colors.bold(formatLocation(path, verdict))} ${describeVerdict(verdict, err.colors)}`);
  if (file.verdicts.length > 0) err.write("\n");
  err.write(codeFrames(path, text, file.diagnostics, err.colors));
}

function summary(files: readonly FileMigration[], fileCount: number, { write }: MigrateFlags): string {
  const totals = totalsOf(files);
  if (totals.length === 0) return `${pluralize(fileCount, "file")} read: nothing to migrate.\n`;
  const changed = files.filter(({ diff }) => diff).length;
  const outcome = write ? "changed." : `would change${changed > 0 ? "; --write applies the changes" : ""}.`;
  const caveat = totals.some(({ verified }) => verified > 0) ? ` ${EVIDENCE_NOTE}` : "";
  return `${totalsTable(totals)}\n${changed} of ${pluralize(fileCount, "file")} ${outcome}${caveat}\n`;
}
