import type { Routine } from "./routine.ts";
import type { Table } from "./table.ts";

/** A backquoted `a.b` is the same name as a.b. */
export function splitName(parts: readonly string[]): string[] {
  return parts.some((part) => part.includes(".")) ? parts.join(".").split(".") : [...parts];
}

/** Things by their qualified names, whatever the case. */
export interface Lookup<T> {
  find(name: readonly string[]): T | undefined;
  names(): string[];
}

/** The tables and routines that SQL may name. */
export interface Schema {
  readonly tables: Lookup<Table>;
  readonly routines: Lookup<Routine>;
}

export interface Named {
  readonly name: readonly string[];
}

export function nameKey(name: readonly string[]): string {
  return name.join(".").toLowerCase();
}

export function lastPart(name: readonly string[]): string {
  return name.at(-1)?.toLowerCase() ?? "";
}

/** Those that the name means. `dataset.table` and `project.dataset.table` find each other, as long as only one name fits. */
export function meantBy<T extends Named>(name: readonly string[], candidates: readonly T[]): T[] {
  const key = nameKey(name);
  const exact = candidates.filter((candidate) => nameKey(candidate.name) === key);
  if (exact.length > 0) return exact;
  const near = candidates.filter((candidate) => differInProjectAlone(candidate.name, name));
  return new Set(near.map((candidate) => nameKey(candidate.name))).size === 1 ? near : [];
}

function differInProjectAlone(a: readonly string[], b: readonly string[]): boolean {
  return (
    a.length + b.length === 5 &&
    Math.min(a.length, b.length) === 2 &&
    nameKey(a.slice(-2)) === nameKey(b.slice(-2))
  );
}

/** What a script has defined or dropped so far, in front of what was there before. */
class Namespace<T> implements Lookup<T> {
  private readonly byLastPart = new Map<string, (Named & { readonly value: T | undefined })[]>();

  constructor(private readonly parent: Lookup<T> | undefined) {}

  /** Replaces whatever had the name. `undefined` drops it. */
  define(written: readonly string[], value: T | undefined): void {
    const name = splitName(written);
    const others =
      this.byLastPart.get(lastPart(name))?.filter((other) => nameKey(other.name) !== nameKey(name)) ?? [];
    this.byLastPart.set(lastPart(name), [...others, { name, value }]);
  }

  find(written: readonly string[]): T | undefined {
    if (this.byLastPart.size === 0) return this.parent?.find(written);
    const name = splitName(written);
    const entries = this.byLastPart.get(lastPart(name));
    const own = entries && meantBy(name, entries)[0];
    return own ? own.value : this.parent?.find(name);
  }

  names(): string[] {
    return [
      ...[...this.byLastPart.values()].flat().map(({ name }) => name.join(".")),
      ...(this.parent?.names() ?? []),
    ];
  }
}

/** A script's own view of the schema. */
export class Catalog implements Schema {
  readonly tables: Namespace<Table>;
  readonly routines: Namespace<Routine>;

  constructor(parent?: Schema) {
    this.tables = new Namespace(parent?.tables);
    this.routines = new Namespace(parent?.routines);
  }
}
