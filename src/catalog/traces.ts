// Loading a declaration or checking a file is work that reads some inputs and looks up other declarations. Its trace has a
// digest of those inputs, and of the answer to each lookup that it made itself. The work need not be done again while they are
// the same. A table that is loaded again and comes out as it was thus spares all that builds on it.

import { append } from "../base/collections.ts";
import type { Table } from "./table.ts";

export type LookupKind = "table" | "routine";

/** Plain data, for the cache and for threads. */
export interface Trace {
  /** The last parts of the names that the work used. Each stands for the files that declare such a name. */
  readonly parts: readonly string[];
  /** The digest of those parts. */
  readonly inputs: string;
  /** In the order in which they were made, with full names. */
  readonly lookups: readonly (readonly [kind: LookupKind, name: readonly string[], answer: string])[];
}

export interface StoredDeclaration {
  readonly trace: Trace;
  /** The digest of what readers see of its table, or of its trace if it has no table that is plain data. */
  readonly answer: string;
  /** The digest of the whole table, if that is stored. */
  readonly table: string | undefined;
}

/** Keeps what was declared from one run to the next. */
export interface DeclarationCache {
  /** `undefined` if a file of these parts cannot be read, or may be changing. */
  digestOf(parts: readonly string[]): string | undefined;
  find(key: string): StoredDeclaration | undefined;
  /** `undefined` if the cache no longer has the table with this digest. */
  readTable(key: string, digest: string): Table | undefined;
  /** Gives the answer, if the table or the trace can tell it. */
  keep(key: string, trace: Trace | undefined, table: Table | undefined): string | undefined;
}

/** What a piece of work has used directly. */
export interface Work {
  /** `*` stands for the list of names. */
  readonly parts: Set<string>;
  readonly lookups: Set<Load>;
}

/** The work of loading one name. */
export interface Load extends Work {
  readonly kind: LookupKind;
  readonly name: readonly string[];
  /** The loads that depend on each other with it. */
  readonly cycle?: ReadonlySet<Load>;
  readonly answer?: string | undefined;
}

/** The work, and all that it leads to through the lookups that `follows` accepts. */
function reachableFrom(work: Work, follows: (lookup: Load) => boolean): Work[] {
  const reached = new Set([work]);
  for (const { lookups } of reached) for (const lookup of lookups) if (follows(lookup)) reached.add(lookup);
  return [...reached];
}

function partsOf(works: readonly Work[], shared: readonly string[]): string[] {
  const parts = new Set(shared);
  for (const work of works) for (const part of work.parts) parts.add(part);
  return [...parts];
}

/** The parts on which the work depends at any distance. */
export function allPartsOf(work: Work, shared: readonly string[]): string[] {
  return partsOf(
    reachableFrom(work, () => true),
    shared,
  );
}

/** A member of a cycle has no answer of its own, so what it used counts as used by the work. */
export function traceOf(work: Work, shared: readonly string[], cache: DeclarationCache): Trace | undefined {
  const works = reachableFrom(work, ({ cycle }) => cycle !== undefined);
  const lookups: Trace["lookups"][number][] = [];
  for (const { kind, name, cycle, answer } of new Set(works.flatMap((own) => [...own.lookups]))) {
    if (cycle) continue;
    if (answer === undefined) return undefined;
    lookups.push([kind, name, answer]);
  }
  const parts = partsOf(works, shared);
  const inputs = cache.digestOf(parts);
  return inputs === undefined ? undefined : { parts, inputs, lookups };
}

/** The loads that have used one of the parts, at any distance. */
export function usersOf(parts: readonly string[], loads: Iterable<Load>): Set<Load> {
  const [users, readers] = [new Set<Load>(), new Map<Load, Load[]>()];
  for (const load of loads) {
    if (load.parts.has("*") || parts.some((part) => load.parts.has(part))) users.add(load);
    for (const lookup of load.lookups) append(readers, lookup, load);
  }
  for (const user of users) for (const reader of readers.get(user) ?? []) users.add(reader);
  return users;
}
