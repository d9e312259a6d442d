import { styleOf } from "../../api/format.ts";
import { translateFile } from "../../api/transpile.ts";
import { pluralize } from "../../base/spelling.ts";
import type { EngineName } from "../../emit/transpile/engine.ts";
import { openDatabase } from "../../host/databases.ts";
import { readSource } from "../../host/files.ts";
import { UNRENDERED_TAG } from "../../templates/rendering.ts";
import { BROKEN, CLEAN, FOUND, reportFailure } from "../exit.ts";
import { planOutput } from "../out-folder.ts";
import { paramsOf } from "../params.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import { toJson } from "../reporters/findings.ts";
import { describeVerdict } from "../reporters/verdict.ts";
import { type RunFlags, selectFiles } from "../selection.ts";
import { oneLine, type Terminal } from "../terminal.ts";
import { TranslatedProject } from "../translated-project.ts";

interface TranspileFlags extends RunFlags {
  readonly to: EngineName;
  readonly format: "pretty" | "json";
  readonly out?: string;
  readonly verify?: boolean;
  readonly inlineHelpers?: boolean;
  readonly param?: readonly string[];
}

export async function transpileCommand(
  paths: readonly string[],
  flags: TranspileFlags,
  terminal: Terminal,
): Promise<number> {
  const { out, err } = terminal;
  const {
    all,
    files: chosen,
    workspaces,
  } = await selectFiles(paths, { ...flags, params: paramsOf(flags.param) });
  const { files, write } = planOutput(all, chosen, flags.out, "translated");
  const database = flags.verify ? await openDatabase(flags.to) : undefined;
  const project = new TranslatedProject();
  const reports: object[] = [];
  const tally = { done: 0, verified: 0, skipped: 0, status: CLEAN };
  for (const path of files) {
    try {
      const workspace = workspaces.of(path);
      const [{ text: sql }, environment] = [readSource(path), workspace.environmentFor(path)];
      const options = {
        to: flags.to,
        datasets: workspace.config.datasets,
        inlineHelpers: flags.inlineHelpers,
        createsModels: write !== undefined,
      };
      const { translation, diagnostics } = translateFile(
        environment,
        sql,
        options,
        styleOf(workspace.settingsFor(path)),
      );
      const text = translation?.text ?? "";
      const isDeclined = diagnostics.some(({ severity }) => severity === "error");
      if (text === "" && !isDeclined && diagnostics.some(({ rule }) => rule === UNRENDERED_TAG)) {
        tally.skipped++;
        continue;
      }
      const verdict =
        database && translation
          ? await (
              await import("../../api/verify-translation.ts")
            ).verifyTranslation(translation, options, database.query)
          : undefined;
      const isGood = !isDeclined && verdict?.verdict !== "differ";
      if (flags.format === "json")
        reports.push({ file: path, text: isGood ? text : "", diagnostics, verdict });
      else
        err.write(
          codeFrames(path, sql, diagnostics, err.colors) +
            (verdict ? `${oneLine(path)} ${describeVerdict(verdict, err.colors)}` : ""),
        );
      if (isGood && write) await write(path, text);
      else if (isGood && flags.format === "pretty")
        out.write(files.length > 1 ? `-- ${oneLine(path)}\n${text}\n` : text);
      if (write) project.add(path, isGood ? translation : undefined, workspace, options);
      tally.done += Number(isGood);
      tally.verified += Number(verdict?.verdict === "agree");
      tally.status = Math.max(tally.status, isGood ? CLEAN : FOUND);
    } catch (error) {
      reportFailure(error, terminal, path);
      tally.status = BROKEN;
    }
  }
  await database?.close();
  // A shard has only some of the models.
  if (flags.out !== undefined && !flags.shard) err.write(await project.write(flags.out));
  if (flags.format === "json") out.write(toJson(reports));
  err.write(
    `${tally.done} of ${pluralize(files.length - tally.skipped, "file")} translated${database ? `, ${tally.verified} verified` : ""}${tally.skipped > 0 ? `; ${tally.skipped} more gave no SQL` : ""}.\n`,
  );
  return tally.status;
}
