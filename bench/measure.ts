import { spawnSync } from "node:child_process";

export interface Measurement {
  /** The wall-clock time of the whole process. */
  readonly seconds: number;
  readonly output: string;
}

/** The fastest of several runs, since noise only ever adds time. Exit status 1 means findings, not failure. */
export function measure(command: readonly string[], runs: number, cwd?: string): Measurement {
  const [program = "", ...args] = command;
  const once = (): Measurement => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd,
      // Reading extra certificates doubles the time of a bare `node`, which would flatter every ratio to it.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      encoding: "utf8",
      maxBuffer: 2 ** 30,
    });
    if (status !== 0 && status !== 1)
      throw new Error(`${command.slice(0, 4).join(" ")} failed: ${stderr?.slice(-2000)}`);
    return { seconds: (performance.now() - start) / 1000, output: stdout };
  };
  return Array.from({ length: runs }, once).reduce((best, next) =>
    next.seconds < best.seconds ? next : best,
  );
}

/** The least seconds of each of two pieces of work. They take turns, because a shared machine's speed drifts. */
export function alternate(rounds: number, first: () => number, second: () => number): [number, number] {
  const times = Array.from({ length: rounds }, () => [first(), second()] as const);
  return [Math.min(...times.map(([own]) => own)), Math.min(...times.map(([, own]) => own))];
}

/** By nearest rank: the least value that this share of the values does not exceed. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1] ?? NaN;
}
