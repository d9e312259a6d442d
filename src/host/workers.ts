// Runs a task on files, in as many threads as repay their start.

import { parentPort, workerData } from "node:worker_threads";
import { type Source, STDIN } from "../base/source.ts";
import type { Trace } from "../catalog/traces.ts";
import { upstreamFirst } from "../workspace/order.ts";
import { type TaskFlags, taskFor, type TaskName, type TaskResults } from "../workspace/tasks/index.ts";
import { Workspaces, type WorkspacesSnapshot } from "../workspace/workspaces.ts";
import type { LoadedDeclarations } from "./cache/workspace.ts";
import type { ChangeJob } from "./changes.ts";
import { CachingHost, nodeHost } from "./file-system.ts";
import { readSource } from "./files.ts";
import { resultsInOrder, takeBatches, workerCount } from "./threads.ts";
import { tuneFor } from "./tuning.ts";

/** A command to run on some files, as plain data for a thread. */
export interface Job<N extends TaskName> {
  readonly name: N;
  readonly files: readonly string[];
  /** The paths on the command line. */
  readonly paths: readonly string[];
  readonly flags: TaskFlags;
}

export type FileOutcome<N extends TaskName> =
  | {
      readonly source: Source;
      readonly result: TaskResults[N];
      readonly trace?: Trace | undefined;
      /** From a worker. */
      readonly loaded?: LoadedDeclarations | undefined;
    }
  | { readonly path: string; readonly error: unknown };

/** Neighbouring files tend to need the same schemas. */
const BATCH = 24;
/** The files that each thread must have for its start, and its own loading of the schemas, to pay. */
const FILES_PER_THREAD: Readonly<Record<TaskName, number>> = {
  lint: 700,
  format: 300,
  migrate: 100,
  test: 200,
};

async function runnerFor<N extends TaskName>(
  { name, files, flags }: Job<N>,
  workspaces: Workspaces,
): Promise<(index: number) => FileOutcome<N>> {
  const task = await taskFor(
    name,
    files,
    files.some((file) => workspaces.of(file).tagFiles.length > 0),
  );
  return (index) => {
    const path = files[index] ?? "";
    try {
      const [source, workspace] = [readSource(path), workspaces.of(path)];
      const [result, trace] = workspace.declarations.tracing(() => task(source, workspace, flags));
      return { source, result, trace };
    } catch (error) {
      return { path, error };
    }
  };
}

/** Each file's outcome, in an order that saves work. */
export function outcomesOf<N extends TaskName>(
  asked: Job<N>,
  workspaces: Workspaces,
  script: string | undefined,
  jobs: number | undefined,
  onCrash: (error: unknown) => void,
): AsyncGenerator<FileOutcome<N>> {
  const { files, unread } =
    asked.name === "lint" && asked.files.length > 1
      ? upstreamFirst(asked.files, workspaces)
      : { files: asked.files, unread: asked.files.length };
  const job = { ...asked, files };
  const batching = { items: files.length, size: BATCH };
  // A model that others read is analyzed in each thread that checks one of them, so only the rest repay a thread.
  const worthwhile = unread / FILES_PER_THREAD[job.name];
  const count = script === undefined || files.includes(STDIN) ? 0 : workerCount(batching, worthwhile, jobs);
  return resultsInOrder(batching, { script: script ?? "", workers: count, job, onCrash }, (workers) => {
    // Other flags void the compiled code that workers start from, so with workers it is they who tune.
    if (script !== undefined && count === 0) tuneFor(files.length);
    // They take about as long to start as this takes to make.
    const snapshot = count > 0 && workspaces.snapshot(job.name !== "format");
    for (const worker of workers) worker.postMessage(snapshot);
    return runnerFor(job, workspaces);
  });
}

/** The main function of a worker thread. */
export async function runWorker(): Promise<void> {
  const { job }: { job: Job<TaskName> | ChangeJob } = workerData;
  if (job.name === "verify") return (await import("./changes.ts")).runChangeWorker(job);
  tuneFor(job.files.length);
  const snapshot = await new Promise<WorkspacesSnapshot>((resolve) => parentPort?.once("message", resolve));
  const host = new CachingHost(job.flags);
  const workspaces = new Workspaces(
    job.name === "test" ? nodeHost(job.flags) : host,
    job.flags,
    job.paths,
    snapshot,
  );
  const run = await runnerFor(job, workspaces);
  takeBatches((index) => {
    const outcome = run(index);
    if ("error" in outcome) return undefined;
    return { ...outcome, loaded: host.cacheOf?.(workspaces.of(outcome.source.path)).takeLoaded() };
  });
}
