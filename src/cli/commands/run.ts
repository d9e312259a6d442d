import { toDiagnostics } from "../../base/diagnostic.ts";
import { pluralize } from "../../base/spelling.ts";
import type { RunLimits } from "../../evaluate/run.ts";
import { nodeHost } from "../../host/file-system.ts";
import { readSource } from "../../host/files.ts";
import { SqlError } from "../../syntax/sql-error.ts";
import { ModelError, runWithModels } from "../../workspace/data/models.ts";
import type { Settings } from "../../workspace/settings.ts";
import { Workspaces } from "../../workspace/workspaces.ts";
import { loadAndReportData } from "../data.ts";
import { CLEAN, FOUND, onFile } from "../exit.ts";
import { paramsOf } from "../params.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import { ROW_PRINTERS } from "../reporters/rows.ts";
import { printable, type Terminal } from "../terminal.ts";

interface ScriptFlags extends Settings, RunLimits {
  readonly format: keyof typeof ROW_PRINTERS;
  readonly data?: string;
  readonly param?: readonly string[];
}

export function runCommand(path: string, flags: ScriptFlags, terminal: Terminal): number {
  return onFile(path, terminal, () => printResult(path, flags, terminal));
}

function printResult(path: string, flags: ScriptFlags, terminal: Terminal): number {
  const { out, err } = terminal;
  const source = { path, text: readSource(path).text };
  const workspace = new Workspaces(nodeHost(flags), { ...flags, params: paramsOf(flags.param) }).of(path);
  const data = loadAndReportData(flags.data, workspace.environmentFor(path), terminal);
  try {
    const { columns, rows, lacksNoise, skipped, replaced } = runWithModels(source, workspace, data, flags);
    out.write(ROW_PRINTERS[flags.format](columns, rows));
    if (lacksNoise)
      err.write(`${err.colors.yellow("This output is not private:")} the evaluator adds no noise.\n`);
    if (replaced.length > 0)
      err.write(`Read from --data instead of being run: ${printable(replaced.join(", "))}.\n`);
    if (skipped.length > 0) err.write(`${err.colors.yellow("Not run:")} ${printable(skipped.join(", "))}.\n`);
    if (flags.format === "pretty") err.write(`${pluralize(rows.length, "row")}.\n`);
    return CLEAN;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    // A value that cannot be shown has no place in the text.
    const { span = { start: 0, end: 0 } } = error;
    const { path: file, text } = error instanceof ModelError ? error.file : source;
    err.write(
      codeFrames(
        file,
        text,
        toDiagnostics(text, [{ rule: error.phase, severity: "error", message: error.message, span }]),
        err.colors,
      ),
    );
    return FOUND;
  }
}
