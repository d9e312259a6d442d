// Spreads a list of items over threads. All threads take batches from one shared counter, and the main thread hands the results
// on in order. An item that fails in a worker is done again by the main thread, which can report the error.

import { availableParallelism } from "node:os";
import { parentPort, Worker, workerData } from "node:worker_threads";

const MANY_BATCHES = 16;
const MAX_THREADS = 8;
/** In multiples of the work that repays the start of a thread. */
const LONG_RUN = 4;

/** How many items there are, and how many of them a thread takes at a time. */
export interface Batching {
  readonly items: number;
  readonly size: number;
}

export interface Threads {
  /** The file that workers start from. */
  readonly script: string;
  readonly workers: number;
  /** The workers' `workerData.job`. */
  readonly job: unknown;
  readonly onCrash: (error: unknown) => void;
}

/** The workers to start beside the main thread. `worthwhile` is the number of threads whose start the work repays. */
export function workerCount(batching: Batching, worthwhile: number, jobs: number | undefined): number {
  const cores = availableParallelism();
  // For its first seconds each thread keeps a second core busy with V8's optimizer, so only a long run gains from all cores.
  const usable = worthwhile >= LONG_RUN * cores ? cores : Math.ceil(cores / 2);
  const wanted = jobs ?? Math.min(usable, MAX_THREADS, Math.floor(worthwhile));
  return Math.max(0, Math.min(wanted, batchCount(batching)) - 1);
}

/** Each item's result, in order. `prepare` runs while the workers start, and may send each of them a message. */
export async function* resultsInOrder<T>(
  batching: Batching,
  { script, workers: count, job, onCrash }: Threads,
  prepare: (workers: readonly Worker[]) => Promise<(index: number) => T> | ((index: number) => T),
): AsyncGenerator<T> {
  const counter = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  const done = new Map<number, (T | undefined)[]>();
  let [alive, wake] = [count, (): void => undefined];
  const workers = Array.from({ length: count }, () =>
    // The arguments select the code cache that the script starts from.
    new Worker(script, { argv: process.argv.slice(2), workerData: { job, batching, counter } })
      .on("message", ([batch, results]) => (done.set(batch, results), wake()))
      .on("error", onCrash)
      .on("exit", () => (alive--, wake())),
  );
  try {
    const run = await prepare(workers);
    const [batches, shared] = [batchCount(batching), sharedCount(batching)];
    for (let batch = 0; batch < batches; batch++) {
      while (count > 0 && !done.has(batch)) {
        const own = Math.min(Atomics.add(counter, 0, 1), shared);
        if (own < batches && !done.has(own)) done.set(own, indexesOf(batching, own).map(run));
        else if (alive === 0) break;
        else await new Promise<void>((resolve) => (wake = resolve));
        // Lets the other threads' messages in.
        await new Promise(setImmediate);
      }
      // An item that failed in a worker, or was lost with it, is done again here.
      for (const [place, index] of indexesOf(batching, batch).entries())
        yield done.get(batch)?.[place] ?? run(index);
      done.delete(batch);
    }
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}

/** In a worker, does batches until none is left. `run` gives `undefined` for an item that fails. */
export function takeBatches(run: (index: number) => unknown): void {
  const { batching, counter }: { batching: Batching; counter: Int32Array } = workerData;
  for (
    let batch = Atomics.add(counter, 0, 1);
    batch < sharedCount(batching);
    batch = Atomics.add(counter, 0, 1)
  )
    parentPort?.postMessage([batch, indexesOf(batching, batch).map(run)]);
}

function batchCount({ items, size }: Batching): number {
  return Math.ceil(items / size);
}

/** Of many batches the last is left to the main thread, which would otherwise stand idle while the workers shut down. */
function sharedCount(batching: Batching): number {
  const count = batchCount(batching);
  return count >= MANY_BATCHES ? count - 1 : count;
}

function indexesOf({ items, size }: Batching, batch: number): number[] {
  return Array.from({ length: Math.min(size, items - batch * size) }, (_, place) => batch * size + place);
}
