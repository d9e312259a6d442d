import { getOrCompute } from "../base/collections.ts";
import { type Source, STDIN } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import { ResultCache } from "../host/cache/results.ts";
import { readSource } from "../host/files.ts";
import { type FileOutcome, outcomesOf } from "../host/workers.ts";
import type { TaskName, TaskResults } from "../workspace/tasks/index.ts";
import type { Workspace } from "../workspace/workspace.ts";
import type { Scope } from "./dependents.ts";
import { BROKEN, CLEAN, reportFailure, reportWorkerCrash } from "./exit.ts";
import { Progress } from "./progress.ts";
import { type RunFlags, selectFiles } from "./selection.ts";
import type { Terminal } from "./terminal.ts";

/** For fewer files, reading and writing the results of a whole repository costs more than it saves. */
const MIN_CACHED_FILES = 8;

/** Hands over each file's result in order, and gives the worst exit status. Trouble with one file does not stop the others. */
export async function eachResult<N extends TaskName>(
  paths: readonly string[],
  flags: RunFlags,
  terminal: Terminal,
  name: N,
  handle: (result: TaskResults[N], source: Source) => number | Promise<number>,
): Promise<number> {
  const started = Date.now();
  const selection = await selectFiles(paths, flags, {
    takesEmbedded: name !== "format",
    takesScripts: name === "lint",
  });
  return eachResultOf({ ...selection, paths, started }, flags, terminal, name, handle);
}

/** The files that the paths on a command line have selected. */
interface Selection extends Scope {
  /** When the run began, before it read any file. */
  readonly started: number;
}

export async function eachResultOf<N extends TaskName>(
  { paths, files, workspaces, started }: Selection,
  flags: RunFlags,
  terminal: Terminal,
  name: N,
  handle: (result: TaskResults[N], source: Source) => number | Promise<number>,
): Promise<number> {
  const caches = new Map<Workspace, ResultCache<TaskResults[N]>>();
  const cacheOf = (path: string): ResultCache<TaskResults[N]> | undefined => {
    const workspace = workspaces.of(path);
    // With tags, data or the clock, a result depends on more than the schemas.
    const isUsable =
      flags.cache &&
      name !== "test" &&
      files.length >= MIN_CACHED_FILES &&
      path !== STDIN &&
      !flags.data &&
      workspace.tagFiles.length === 0;
    return isUsable
      ? getOrCompute(caches, workspace, () => new ResultCache(workspace, name, settingsOf(flags), started))
      : undefined;
  };
  const known = files.map((path): FileOutcome<N> | undefined => {
    const source = cacheOf(path) && unlessUserError(() => readSource(path));
    const result = source && cacheOf(path)?.find(source);
    return result && { source, result, uses: [] };
  });
  const progress = new Progress(terminal.err, files.length);
  const fresh = outcomesOf(
    {
      name,
      files: files.filter((_, index) => !known[index]),
      paths: paths.length > 0 ? paths : ["."],
      flags,
    },
    workspaces,
    terminal.script,
    flags.jobs,
    (error) => {
      progress.clear();
      reportWorkerCrash(error, terminal);
    },
  );
  let status = CLEAN;
  for (const [index, path] of files.entries()) {
    const outcome: FileOutcome<N> = known[index] ?? (await fresh.next()).value;
    try {
      if ("error" in outcome) throw outcome.error;
      const { source, result, uses } = outcome;
      if (!known[index]) cacheOf(path)?.keep(source, uses, result);
      if ((name !== "lint" && !flags.write) || ("diagnostics" in result && result.diagnostics.length > 0))
        progress.clear();
      status = Math.max(status, await handle(result, source));
    } catch (error) {
      progress.clear();
      reportFailure(error, terminal, path);
      status = BROKEN;
    }
    progress.advance();
  }
  progress.clear();
  await fresh.return(undefined);
  for (const cache of caches.values()) cache.save();
  return status;
}

/** Flags that only choose files or say what to do with the results. Any other is taken to matter. */
const RESULT_NEUTRAL_FLAGS = [
  "changedSince",
  "dependents",
  "staged",
  "shard",
  "jobs",
  "format",
  "write",
  "check",
  "baseline",
  "updateBaseline",
  "maxWarnings",
];

function settingsOf(flags: RunFlags): unknown {
  return Object.entries(flags)
    .filter(([flag]) => !RESULT_NEUTRAL_FLAGS.includes(flag))
    .sort();
}
