import { getOrCompute } from "../base/collections.ts";
import { type Source, STDIN } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import type { Trace } from "../catalog/traces.ts";
import { hashOf } from "../host/cache/store.ts";
import { CachingHost } from "../host/file-system.ts";
import { readSource } from "../host/files.ts";
import { type FileOutcome, outcomesOf } from "../host/workers.ts";
import type { ResultCache } from "../workspace/cache.ts";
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
  const host = new CachingHost(flags);
  const others = { takesEmbedded: name !== "format", takesScripts: name === "lint" };
  const selection = await selectFiles(paths, flags, others, host);
  return eachResultOf({ ...selection, paths, host }, flags, terminal, name, handle);
}

/** The files that the paths on a command line have selected. */
interface Selection extends Scope {
  /** That of the workspaces, if it keeps results. */
  readonly host?: CachingHost;
}

export async function eachResultOf<N extends TaskName>(
  { paths, files, workspaces, host }: Selection,
  flags: RunFlags,
  terminal: Terminal,
  name: N,
  handle: (result: TaskResults[N], source: Source) => number | Promise<number>,
): Promise<number> {
  // A dependent has not changed, so its result is likely to be there.
  const isWorthCaching = files.length >= (flags.dependents ? 2 : MIN_CACHED_FILES);
  const caches = new Map<Workspace, ResultCache<TaskResults[N]>>();
  const cacheOf = (path: string): ResultCache<TaskResults[N]> | undefined => {
    const workspace = workspaces.of(path);
    // With tags, data or the clock, a result depends on more than the schemas.
    const isUsable = isWorthCaching && path !== STDIN && !flags.data && workspace.tagFiles.length === 0;
    const { cache } = workspace;
    return cache && isUsable
      ? getOrCompute(caches, workspace, () => cache.openResults(name, settingsOf(flags)))
      : undefined;
  };
  const outcomes = new Map<string, FileOutcome<N>>();
  for (const path of files) {
    const cache = cacheOf(path);
    const source = cache && unlessUserError(() => readSource(path));
    const entry = source && cache.find(path, hashOf(source.text));
    if (entry && holds(entry.trace, workspaces.of(path)))
      outcomes.set(path, { source, result: entry.result });
  }
  const pending = files.filter((path) => !outcomes.has(path));
  const progress = new Progress(terminal.err, pending.length);
  const fresh = outcomesOf(
    { name, files: pending, paths: paths.length > 0 ? paths : ["."], flags },
    workspaces,
    terminal.script,
    flags.jobs,
    (error) => {
      progress.clear();
      reportWorkerCrash(error, terminal);
    },
  );
  const takeOutcome = async (path: string): Promise<FileOutcome<N>> => {
    let outcome = outcomes.get(path);
    for (; !outcome; outcome = outcomes.get(path)) {
      const next: FileOutcome<N> = (await fresh.next()).value;
      outcomes.set("error" in next ? next.path : next.source.path, next);
      progress.advance();
    }
    outcomes.delete(path);
    return outcome;
  };
  let status = CLEAN;
  for (const path of files) {
    const outcome = await takeOutcome(path);
    try {
      if ("error" in outcome) throw outcome.error;
      const { source, result, trace, loaded } = outcome;
      if (loaded) host?.cacheOf?.(workspaces.of(path)).addLoaded(loaded);
      if (trace) cacheOf(path)?.keep(path, hashOf(source.text), trace, result);
      if ((name !== "lint" && !flags.write) || ("diagnostics" in result && result.diagnostics.length > 0))
        progress.clear();
      status = Math.max(status, await handle(result, source));
    } catch (error) {
      progress.clear();
      reportFailure(error, terminal, path);
      status = BROKEN;
    }
  }
  progress.clear();
  await fresh.return(undefined);
  host?.saveCache();
  return status;
}

/** A declaration that fails to load is reported when the file that needs it is checked. */
function holds(trace: Trace, { declarations }: Workspace): boolean {
  try {
    return declarations.verify(trace);
  } catch {
    return false;
  }
}

/** Flags that only choose files or say what to do with the results. Any other is taken to matter. */
const RESULT_NEUTRAL_FLAGS = [
  "changedSince",
  "dependents",
  "staged",
  "stagedDependents",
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
