// The work of `verify --changed-since`. Each thread opens both revisions for itself, and so finds the same list of changes.

import { type ChangeReport, findChanges, type PendingChange } from "../workspace/changes/index.ts";
import { Revisions } from "../workspace/changes/revisions.ts";
import type { Settings } from "../workspace/settings.ts";
import { Workspaces } from "../workspace/workspaces.ts";
import { nodeHost } from "./file-system.ts";
import { filesBefore } from "./git-file-system.ts";
import type { GitChange } from "./git.ts";
import { resultsInOrder, takeBatches, workerCount } from "./threads.ts";

/** It is plain data, for a thread. */
export interface ChangeRequest {
  readonly changes: readonly GitChange[];
  /** The paths on the command line, and the files that they select. */
  readonly paths: readonly string[];
  readonly files: readonly string[];
  readonly settings: Settings;
}

export interface ChangeJob extends ChangeRequest {
  readonly name: "verify";
  /** The places of the wanted changes in the list of all. */
  readonly places: readonly number[];
}

export type ChangeOutcome =
  { readonly report: ChangeReport } | { readonly path: string; readonly error: unknown };

/** A thread must render the whole project again before it can help. */
const CHANGES_PER_THREAD = 6;

export function listChanges(
  { changes, paths, files, settings }: ChangeRequest,
  onFailure: (path: string, error: unknown) => void,
): PendingChange[] {
  if (changes.length === 0) return [];
  const workspaces = new Workspaces(nodeHost(settings), settings, paths);
  return findChanges(new Revisions(workspaces, filesBefore(changes), changes, files), onFailure);
}

/** The outcomes of some of the changes that the request lists, in order. */
export function outcomesOfChanges(
  request: ChangeRequest,
  all: readonly PendingChange[],
  wanted: readonly PendingChange[],
  script: string | undefined,
  jobs: number | undefined,
  onCrash: (error: unknown) => void,
): AsyncGenerator<ChangeOutcome> {
  const batching = { items: wanted.length, size: 1 };
  const workers = script === undefined ? 0 : workerCount(batching, batching.items / CHANGES_PER_THREAD, jobs);
  const job: ChangeJob = { ...request, name: "verify", places: wanted.map((change) => all.indexOf(change)) };
  return resultsInOrder(
    batching,
    { script: script ?? "", workers, job, onCrash },
    () => (index) => outcomeOf(wanted[index]),
  );
}

export function runChangeWorker(job: ChangeJob): void {
  // The main thread reports the files that cannot be read.
  const all = listChanges(job, () => undefined);
  takeBatches((index) => {
    const outcome = outcomeOf(all[job.places[index] ?? -1]);
    return "error" in outcome ? undefined : outcome;
  });
}

function outcomeOf(change: PendingChange | undefined): ChangeOutcome {
  try {
    if (!change) throw new Error("The files changed during the run");
    return { report: change.verify() };
  } catch (error) {
    return { path: change?.path ?? "", error };
  }
}
