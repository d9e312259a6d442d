import { renderIn, type RenderingReport } from "../../api/render.ts";
import { pluralize } from "../../base/spelling.ts";
import { readSource } from "../../host/files.ts";
import { BROKEN, CLEAN, FOUND, reportFailure } from "../exit.ts";
import { planOutput } from "../out-folder.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import { toJson } from "../reporters/findings.ts";
import { type RunFlags, selectFiles } from "../selection.ts";
import { oneLine, type Terminal } from "../terminal.ts";

interface RenderFlags extends RunFlags {
  readonly format: "pretty" | "json";
  readonly all?: boolean;
  readonly out?: string;
}

export async function renderCommand(
  paths: readonly string[],
  flags: RenderFlags,
  terminal: Terminal,
): Promise<number> {
  const { out, err } = terminal;
  // A written file has the name of its source, and a .js file cannot hold SQL.
  const { all, files: chosen, workspaces } = await selectFiles(paths, flags, { takesScripts: !flags.out });
  const { files, write } = planOutput(all, chosen, flags.out, "rendered");
  const reports: object[] = [];
  const tally = { rendered: 0, withHoles: 0, empty: 0, others: 0, status: CLEAN };
  for (const path of files) {
    try {
      const { text } = readSource(path);
      const { renderings, others, diagnostics } = renderIn(
        workspaces.of(path).environmentFor(path),
        text,
        flags.all ?? false,
      );
      if (flags.format === "json") reports.push({ file: path, renderings, diagnostics });
      else err.write(codeFrames(path, text, diagnostics, err.colors));
      if (diagnostics.some(({ severity }) => severity === "error"))
        tally.status = Math.max(tally.status, FOUND);
      tally[renderings.length > 0 ? "rendered" : "empty"]++;
      tally.withHoles += Number(renderings.some(({ holes }) => holes.length > 0));
      tally.others += others;
      if (renderings.length === 0) continue;
      const sql = joinRenderings(renderings);
      if (write) await write(path, sql);
      else if (flags.format === "pretty")
        out.write(files.length > 1 ? `-- ${oneLine(path)}\n${endLine(sql)}\n` : sql);
    } catch (error) {
      reportFailure(error, terminal, path);
      tally.status = BROKEN;
    }
  }
  if (flags.format === "json") out.write(toJson(reports));
  const summary = [
    `${pluralize(tally.rendered, "file")} rendered${tally.withHoles > 0 ? `, ${tally.withHoles} with unknown parts` : ""}`,
    tally.empty > 0 && `${tally.empty} gave no SQL`,
    tally.others > 0 && `--all shows ${pluralize(tally.others, "more rendering")}`,
  ];
  err.write(`${summary.filter(Boolean).join("; ")}.\n`);
  return tally.status;
}

/** A single rendering is given as it is. Each of several gets a heading. */
function joinRenderings(renderings: readonly RenderingReport[]): string {
  const heading = ({ model, scenario, assumes }: RenderingReport): string =>
    oneLine([model, scenario, assumes && `if ${assumes}`].filter(Boolean).join(", "));
  return renderings
    .map((own) => (renderings.length > 1 ? `-- ${heading(own)}\n${endLine(own.sql)}` : own.sql))
    .join("\n");
}

function endLine(text: string): string {
  return text.endsWith("\n") ? text : `${text}\n`;
}
