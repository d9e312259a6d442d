import { join } from "node:path";
import { isJsonFile } from "../../base/documents/json.ts";
import type { Source } from "../../base/source.ts";
import { pluralize } from "../../base/spelling.ts";
import { UserError } from "../../base/user-error.ts";
import { DISK, nodeHost } from "../../host/file-system.ts";
import { makeFolder, readSource, replaceFile } from "../../host/files.ts";
import { type Conversion, exportRoutines, importRoutines } from "../../routines/convert.ts";
import { displayPath } from "../../workspace/file-system.ts";
import { findFiles } from "../../workspace/find.ts";
import { openRoutines } from "../../workspace/tasks/routines.ts";
import { Workspaces } from "../../workspace/workspaces.ts";
import { BROKEN, CLEAN, FOUND, reportFailure } from "../exit.ts";
import { codeFrames } from "../reporters/code-frame.ts";
import { toJson } from "../reporters/findings.ts";
import { type RunFlags, selectFiles } from "../selection.ts";
import type { Terminal } from "../terminal.ts";

interface RoutinesFlags extends RunFlags {
  readonly out?: string;
  readonly project?: string;
  readonly dataset?: string;
  readonly qualify?: boolean;
  readonly replace?: boolean;
}

type Converted = Conversion["routines"][number];

export async function exportCommand(
  paths: readonly string[],
  flags: RoutinesFlags,
  terminal: Terminal,
): Promise<number> {
  const { files, workspaces } = await selectFiles(paths, flags);
  const { routines, status } = convertEach(files, terminal, ({ path, text }) => {
    const workspace = workspaces.of(path);
    const { project, dataset } = workspace.settingsFor(path);
    return exportRoutines(
      text,
      workspace.environmentFor(path),
      { project: flags.project ?? project, dataset: flags.dataset ?? dataset },
      flags.qualify ?? false,
    );
  });
  if (flags.out) await writeEach(routines, flags.out, ".json");
  else terminal.out.write(toJson(routines.map(({ text }): unknown => JSON.parse(text))));
  terminal.err.write(`${pluralize(routines.length, "routine")} exported.\n`);
  return status;
}

export async function importCommand(
  paths: readonly string[],
  flags: RoutinesFlags,
  terminal: Terminal,
): Promise<number> {
  const wanted = paths.length > 0 ? paths : ["."];
  const workspaces = new Workspaces(nodeHost(flags), flags, wanted);
  const files = findFiles(workspaces.folders, wanted, [".json"]).filter(
    (path) =>
      !isJsonFile(path) ||
      workspaces.routineFiles.has(path) ||
      wanted.some((named) => displayPath(DISK, named) === path),
  );
  const { routines, status } = convertEach(files, terminal, (source) => {
    const file = openRoutines(source, workspaces.of(source.path));
    if (file.resources.length === 0) throw new UserError(`${source.path} holds no Routine resource`);
    return importRoutines(file, flags.replace ?? false);
  });
  if (flags.out) await writeEach(routines, flags.out, ".sql");
  else terminal.out.write(routines.map(({ text }) => text).join("\n"));
  terminal.err.write(`${pluralize(routines.length, "routine")} imported.\n`);
  return status;
}

/** Trouble with one file or routine does not stop the others. */
function convertEach(
  files: readonly string[],
  terminal: Terminal,
  convert: (source: Source) => Conversion,
): { routines: Converted[]; status: number } {
  let status = CLEAN;
  const routines = files.flatMap((path) => {
    try {
      const source = readSource(path);
      const { routines: own, diagnostics } = convert(source);
      terminal.err.write(codeFrames(path, source.text, diagnostics, terminal.err.colors));
      if (diagnostics.some(({ severity }) => severity === "error")) status = Math.max(status, FOUND);
      return own;
    } catch (error) {
      reportFailure(error, terminal, path);
      status = BROKEN;
      return [];
    }
  });
  return { routines, status };
}

/** A file for each routine. Whatever its name holds, it stays in the folder. */
async function writeEach(routines: readonly Converted[], folder: string, extension: string): Promise<void> {
  const files = new Map<string, string>();
  for (const { name, text } of routines) {
    const path = join(folder, encodeURIComponent(name.join(".")) + extension);
    if ((files.get(path) ?? text) !== text)
      throw new UserError(`Nothing was written: ${name.join(".")} is defined twice, in different ways`);
    files.set(path, text);
  }
  makeFolder(folder);
  for (const [path, text] of files) await replaceFile(path, text);
}
