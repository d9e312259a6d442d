import { STDIN } from "../../base/source.ts";
import { pluralize } from "../../base/spelling.ts";
import { UserError } from "../../base/user-error.ts";
import { DISK } from "../../host/file-system.ts";
import { replaceFile, writeSource } from "../../host/files.ts";
import type { Coverage } from "../../lint/coverage/index.ts";
import { TEMPLATE_RULE } from "../../templates/index.ts";
import { eachResult } from "../each-result.ts";
import { CLEAN, FOUND } from "../exit.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import type { FileCoverage } from "../reporters/coverage.ts";
import { DOCUMENT_REPORTERS, type FileDiagnostic, toFileDiagnostics } from "../reporters/findings.ts";
import type { RunFlags } from "../selection.ts";
import type { Terminal } from "../terminal.ts";

interface LintFlags extends RunFlags {
  readonly format: "pretty" | keyof typeof DOCUMENT_REPORTERS;
  readonly fix?: boolean;
  readonly unsafeFixes?: boolean;
  readonly baseline?: string;
  readonly updateBaseline?: boolean;
  readonly maxWarnings?: number;
}

export async function lintCommand(
  paths: readonly string[],
  flags: LintFlags,
  terminal: Terminal,
): Promise<number> {
  if (flags.updateBaseline && !flags.baseline) throw new UserError("--update-baseline needs --baseline FILE");
  const baseline = flags.baseline
    ? new (await import("../../workspace/baseline.ts")).Baseline(
        DISK,
        flags.baseline,
        flags.updateBaseline ?? false,
      )
    : undefined;
  // Fixed standard input takes the place of the report on standard output.
  const report = flags.fix && paths.includes(STDIN) ? terminal.err : terminal.out;
  const [files, reported] = [new Array<string>(), new Array<FileDiagnostic[]>()];
  const coverages: FileCoverage[] = [];
  const tally = { fixes: 0, accepted: 0, skipped: 0, error: 0, warning: 0, info: 0 };
  const status = await eachResult(
    paths,
    flags,
    terminal,
    "lint",
    async ({ fixed, count, diagnostics, coverage }, source) => {
      const text = fixed ?? source.text;
      if (flags.fix && source.path === STDIN) terminal.out.write(text);
      else if (fixed !== undefined) await writeSource(source, fixed);
      const found = toFileDiagnostics(source.path, text, diagnostics);
      if (flags.updateBaseline) baseline?.accept(source.path, found);
      const fresh = baseline?.unaccepted(source.path, found) ?? found;
      if (flags.format === "pretty") report.write(codeFrames(source.path, text, fresh, report.colors));
      else reported.push(fresh);
      files.push(source.path);
      if (coverage) coverages.push({ path: source.path, ...coverage });
      tally.fixes += count;
      tally.accepted += found.length - fresh.length;
      tally.skipped += Number(found.some(({ rule }) => rule === TEMPLATE_RULE));
      for (const { severity } of fresh) tally[severity]++;
      return fresh.some(({ severity }) => severity === "error") ? FOUND : CLEAN;
    },
  );
  if (flags.updateBaseline && flags.baseline && baseline)
    await replaceFile(flags.baseline, baseline.serialize());
  if (flags.format !== "pretty") report.write(DOCUMENT_REPORTERS[flags.format](reported.flat(), files));
  // Another format keeps standard output for its findings alone.
  const details = flags.format === "pretty" ? report : terminal.err;
  if (flags.coverage)
    details.write((await import("../reporters/coverage.ts")).coverageReport(coverages, details.colors));
  const hasTooMany = tally.warning > (flags.maxWarnings ?? Infinity);
  const parts = [
    pluralize(tally.error, "error"),
    pluralize(tally.warning, "warning") + (hasTooMany ? ` (--max-warnings is ${flags.maxWarnings})` : ""),
    flags.fix && `${tally.fixes} fixed`,
    baseline && `${tally.accepted} in the baseline`,
    tally.skipped > 0 && `${pluralize(tally.skipped, "file")} skipped because of templating`,
  ];
  terminal.err.write(
    `${pluralize(files.length - tally.skipped, "file")} checked: ${parts.filter(Boolean).join(", ")}.${describeShare(coverages, flags)}\n`,
  );
  return Math.max(status, hasTooMany ? FOUND : CLEAN);
}

/** The share is rounded down, so that 100% means all. */
function describeShare(coverages: readonly Coverage[], flags: LintFlags): string {
  const sum = (key: "references" | "checked"): number =>
    coverages.reduce((total, own) => total + own[key], 0);
  const [references, checked] = [sum("references"), sum("checked")];
  if (references === 0) return "";
  const hint = checked < references && !flags.coverage ? "; --coverage says why the rest were not" : "";
  return ` ${Math.floor((100 * checked) / references)}% of ${pluralize(references, "column reference")} checked${hint}.`;
}
