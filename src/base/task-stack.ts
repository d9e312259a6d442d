// Tasks that start each other, such as the loading of views that each read the next, can nest deeper than the call stack allows.
// Past a fixed depth, the calls are therefore unwound, and the tasks that they were in are started again, the innermost first.

/** A task may need much of the call stack for itself. */
const MAX_NESTED_CALLS = 32;

/** A task must bear being interrupted where it starts another, and must not start one again that has ended. */
export class TaskStack<T> {
  /** The subjects of the tasks that have begun and not ended, the outermost first. */
  readonly items: T[] = [];
  private readonly tasks: (() => void)[] = [];
  private nestedCalls = 0;
  private unwinding: Error | undefined;

  run(item: T, task: () => void): void {
    this.items.push(item);
    this.tasks.push(task);
    if (this.nestedCalls === 0) this.runAll();
    else if (this.nestedCalls < MAX_NESTED_CALLS) this.runInnermost();
    else throw (this.unwinding ??= new Error("The tasks nest too deeply"));
  }

  private runAll(): void {
    while (this.tasks.length > 0) {
      try {
        this.runInnermost();
      } catch (error) {
        if (error === this.unwinding) continue;
        this.truncate(0);
        throw error;
      }
    }
  }

  private runInnermost(): void {
    const index = this.tasks.length - 1;
    this.nestedCalls++;
    try {
      this.tasks[index]?.();
      this.truncate(index);
    } catch (error) {
      if (error !== this.unwinding) this.truncate(index);
      throw error;
    } finally {
      this.nestedCalls--;
    }
  }

  private truncate(length: number): void {
    this.items.length = this.tasks.length = length;
  }
}
