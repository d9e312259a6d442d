import { setFlagsFromString } from "node:v8";

/** Below this, V8 hardly begins to optimize, and its defaults start faster. */
const FEWEST_FILES = 100;

/** From here on, memory matters more than the time that collections take. */
const MANY_FILES = 4000;

/**
 * Sets V8 up for a run over many files. It holds for the whole process, so only the command line asks for it.
 * A flag that the optimizer reads in mid-job, such as a limit on the size of what it inlines, would crash it.
 */
export function tuneFor(files: number): void {
  if (files < FEWEST_FILES) return;
  // Inlining our many small functions takes the optimizer more time than a run of seconds gains from it.
  setFlagsFromString("--no-turbo-inlining");
  // Threads compete with the optimizer for the cores, so it takes only the hottest functions. Later versions lack this flag.
  if (process.versions.v8.startsWith("11.")) setFlagsFromString("--interrupt-budget=1000000");
  // What a long file makes lives long, from which V8 would conclude that the same holds for every file after it.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // By default each thread's heap grows to four times what is alive before it is collected.
  if (files >= MANY_FILES) setFlagsFromString("--heap-growing-percent=70");
}
