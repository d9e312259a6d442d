import { setFlagsFromString } from "node:v8";

// Flags hold for the whole process, so only the command line asks for any of this. One that the optimizer reads in
// mid-job, such as a limit on the size of what it inlines, would crash it. Each must gain a tenth on the newest Node.

/** Below this, V8 hardly begins to optimize, and its defaults start faster. */
const MIN_FILES = 100;
/** From here on, memory matters more than the time that collections take. */
const MANY_FILES = 4000;

/** Sets V8 up for a run over many files. Code that is loaded afterwards has to be compiled anew. */
export function tuneFor(files: number): void {
  if (files < MIN_FILES) return;
  // Inlining our many small functions takes the optimizer more time than a run of seconds gains from it.
  setFlagsFromString("--no-turbo-inlining");
  // What a long file makes lives long, from which V8 would conclude that the same holds for every file after it.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // By default each thread's heap grows to four times what is alive before it is collected.
  if (files >= MANY_FILES) setFlagsFromString("--heap-growing-percent=70");
}
