import { STDIN } from "../../base/source.ts";
import { pluralize } from "../../base/spelling.ts";
import { writeSource } from "../../host/files.ts";
import { PART_KEPT } from "../../templates/index.ts";
import { eachResult } from "../each-result.ts";
import { CLEAN, FOUND } from "../exit.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import type { RunFlags } from "../selection.ts";
import { printable, type Terminal } from "../terminal.ts";

interface FormatFlags extends RunFlags {
  readonly write?: boolean;
  readonly check?: boolean;
}

export async function formatCommand(
  paths: readonly string[],
  flags: FormatFlags,
  terminal: Terminal,
): Promise<number> {
  const { out, err } = terminal;
  const tally = { files: 0, changed: 0, invalid: 0, templated: 0, partial: 0 };
  const status = await eachResult(
    paths,
    flags,
    terminal,
    "format",
    async ({ formatted, diagnostics }, source) => {
      const isInvalid = diagnostics.some(({ severity }) => severity === "error");
      err.write(codeFrames(source.path, source.text, diagnostics, err.colors));
      if (flags.check) out.write(formatted === undefined ? "" : `${printable(source.path)}\n`);
      else if (!flags.write || source.path === STDIN) out.write(formatted ?? source.text);
      else if (formatted !== undefined) await writeSource(source, formatted);
      tally.files++;
      if (formatted !== undefined) tally.changed++;
      if (diagnostics[0]?.message.startsWith(PART_KEPT)) tally.partial++;
      else if (diagnostics.length > 0) tally[isInvalid ? "invalid" : "templated"]++;
      return isInvalid || (flags.check && formatted !== undefined) ? FOUND : CLEAN;
    },
  );
  const skipped =
    (tally.invalid > 0 ? `, ${tally.invalid} left alone because of syntax errors` : "") +
    (tally.templated > 0 ? `, ${tally.templated} left alone because of templating` : "") +
    (tally.partial > 0 ? `, ${tally.partial} formatted only in part` : "");
  if (flags.write || flags.check)
    err.write(
      `${tally.changed} of ${pluralize(tally.files, "file")} ${flags.write ? "changed" : "would change"}${skipped}.\n`,
    );
  return status;
}
