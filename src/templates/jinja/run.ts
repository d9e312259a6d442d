import { getOrCompute } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import type { Outcome, UnknownCondition } from "../outcomes.ts";
import { isTruthy } from "./conversions.ts";
import { checkSize, ITEM_WORK, LimitError, NeedsValue, takeWork } from "./errors.ts";
import type { Template } from "./scope.ts";
import { Dict, type Result, Unknown, type Value } from "./values.ts";

/** The world outside a template. It is all that a template can reach. */
export interface JinjaContext {
  /** The value of a name that no scope has, as code in this template sees it. */
  global(name: string, from: Template): Result;
  /** The file that `include` or `import` names. */
  readonly load?: ((name: string, from: Template) => Template | undefined) | undefined;
}

const MAX_STEPS = 1_000_000;
/** Once a tag has used up the steps, the rest of the file gets this many, a few times over. */
const SPARE_STEPS = 50_000;
const MAX_REFILLS = 4;
const MAX_CALL_DEPTH = 100;
/** Making or reading so many characters counts as one step, so that the steps bound the memory too. */
const WORK_PER_STEP = 32;

/** The ways to ask whether a list is empty, as they end the key of a condition, and the answer for an empty one. */
const EMPTINESS_TESTS = Object.entries({
  "": false,
  " length": false,
  " length > 0": false,
  " length >= 1": false,
  " length == 0": true,
  " length <= 0": true,
  " length < 1": true,
});

/** The state of one run of a template: its budget, and what it has assumed about unknown values. */
export class Run {
  /** The tag or the call in the user's file that is being run. */
  site: Span = { start: 0, end: 0 };
  refills = 0;
  private steps = MAX_STEPS;
  private depth = 0;
  /** The collections that have been changed, in order. */
  private readonly changes: Value[] = [];
  /** The first equality that has been taken to hold, by its key up to each `==`. */
  private readonly equalities = new Map<string, string>();
  private readonly tainted = new Map<unknown, Unknown>();
  /** For an unknown value, the known collection of which it is some item. */
  private readonly containers = new WeakMap<Unknown, Value>();

  constructor(
    readonly context: JinjaContext,
    readonly outcome: Outcome,
  ) {
    takeWork();
  }

  spend(steps: number): void {
    if ((this.steps -= steps + takeWork() / WORK_PER_STEP) < 0)
      throw new LimitError("it takes too many steps");
  }

  /** Charges for a value that was made or read whole. */
  charge<T extends Result>(value: T): T {
    const size =
      typeof value === "string"
        ? value.length
        : Array.isArray(value)
          ? ITEM_WORK * value.length
          : value instanceof Dict
            ? ITEM_WORK * value.size
            : 0;
    checkSize(size);
    this.spend(size / WORK_PER_STEP);
    return value;
  }

  refill(): void {
    takeWork();
    this.steps = Math.max(this.steps, ++this.refills <= MAX_REFILLS ? SPARE_STEPS : 0);
  }

  nested<T>(work: () => T): T {
    if (this.depth >= MAX_CALL_DEPTH) throw new LimitError("its calls nest too deeply");
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  /** The truth of a condition. An unknown one is settled by the outcome. */
  decide(value: Value): boolean {
    try {
      return isTruthy(value);
    } catch (error) {
      if (!(error instanceof NeedsValue)) throw error;
      const { key, isNegated, cause } = error.unknown;
      return this.assume(key, { cause, span: this.site }) !== isNegated;
    }
  }

  private assume(key: string, condition: UnknownCondition): boolean {
    // A value that has been taken to equal one constant equals no other.
    const subject = /^.* == (?=[^ ]*$)/s.exec(key)?.[0];
    if (subject !== undefined && (this.equalities.get(subject) ?? key) !== key) return false;
    if (!this.outcome.decide(key, condition)) return false;
    for (const { 0: sign, index } of key.matchAll(/ == /g))
      getOrCompute(this.equalities, key.slice(0, index + sign.length), () => key);
    return true;
  }

  /** Whether a condition of this run has taken an unknown list to be empty. */
  assumesEmpty({ key }: Unknown): boolean {
    return EMPTINESS_TESTS.some(([test, answer]) => this.outcome.decisions.get(key + test) === answer);
  }

  /** Runs one round that stands for all those of a loop over an unknown list. A collection that it changes is unknown after. */
  speculate(items: Unknown, round: () => void): void {
    const mark = this.markChanges();
    try {
      round();
    } finally {
      this.taintChanges(mark, items);
    }
  }

  noteChange(collection: Value): void {
    this.changes.push(collection);
  }

  markChanges(): number {
    return this.changes.length;
  }

  /** Makes unknown each collection that has changed since the mark. */
  taintChanges(mark: number, cause: Unknown): void {
    for (const collection of new Set(this.changes.splice(mark)))
      this.taint(collection, cause.derive(`collected ${this.tainted.size}`));
  }

  /** For a change to a collection that could not be made, such as extending it by an unknown list. */
  taint(collection: Value, cause: Unknown): void {
    this.tainted.set(collection, cause);
  }

  noteItem(item: Unknown, container: Value): void {
    this.containers.set(item, container);
  }

  /** For a change to an item that was picked by an unknown key. */
  taintContainer(item: Unknown): void {
    const container = this.containers.get(item);
    if (container) this.taint(container, item.derive("changed"));
  }

  /** The value as far as it is still known. */
  current(value: Result): Result {
    return this.tainted.size > 0 ? (this.tainted.get(value) ?? value) : value;
  }
}
