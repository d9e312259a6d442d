// Tables and routines are declared all over a repository, in any order, and may build on each other. The resolver loads a
// declaration when its name is first asked for, notes which names that took, and so can tell what a change makes stale.

import { getOrCompute, groupBy, lazy, memoize } from "../base/collections.ts";
import { TaskStack } from "../base/task-stack.ts";
import {
  lastPart,
  matchingCandidates,
  type Named,
  type NameDefaults,
  nameKey,
  type Schema,
  splitName,
} from "./catalog.ts";
import type { Routine } from "./routine.ts";
import { sameShape, type Table, unknownTable } from "./table.ts";
import {
  allPartsOf,
  type DeclarationCache,
  type Load,
  type LookupKind,
  type Trace,
  traceOf,
  usersOf,
  type Work,
} from "./traces.ts";

export function qualifyName(
  written: readonly string[],
  { project, dataset }: NameDefaults,
): readonly string[] {
  const name = splitName(written);
  const inDataset = name.length === 1 && dataset ? [dataset, ...name] : name;
  return inDataset.length === 2 && project ? [project, ...inDataset] : inDataset;
}

/** Where a name has several declarations, the earliest of these counts. */
const PRIORITIES = ["given", "view", "described", "created", "query", "catalogued", "partial"] as const;

export type Priority = (typeof PRIORITIES)[number];

/** The part of a declaration that is known without parsing its file. */
export interface DeclarationHeader extends Named {
  /** An `input` declares nothing. It is a file, such as one of macros, on which a result depends. */
  readonly kind: "table" | "routine" | "change" | "input";
  readonly priority: Priority;
  /** The path of the declaration's file. */
  readonly origin: string;
}

interface Declared<Kind extends DeclarationHeader["kind"], T> extends DeclarationHeader {
  readonly kind: Kind;
  readonly defaults: NameDefaults;
  readonly isView?: boolean;
  /** Neither it nor what it loads keeps a tree alive. */
  readonly isLight?: boolean;
  /** `schema` has the tables and routines that the declaration uses. */
  readonly load: (schema: Schema) => T | undefined;
}

export type Declaration =
  | Declared<"table", Table>
  | Declared<"routine", Routine>
  /** ALTER TABLE: it may or may not have run. */
  | Declared<"change", (table: Table) => Table>;

export interface DeclarationIndex {
  /** By the last part of their names, in lower case. For `*`, all. */
  readonly headersOf: (part: string) => readonly DeclarationHeader[];
  /** The declarations with exactly this full name. */
  readonly declarationsOf: (name: readonly string[]) => readonly Declaration[];
}

export function indexDeclarations(list: () => readonly Declaration[]): DeclarationIndex {
  const all = lazy(list);
  const byLastPart = lazy(() => groupBy(all(), ({ name }) => lastPart(name)));
  const byName = lazy(() => groupBy(all(), ({ name }) => nameKey(name)));
  return {
    headersOf: (part) => (part === "*" ? all() : (byLastPart().get(part) ?? [])),
    declarationsOf: (name) => byName().get(nameKey(name)) ?? [],
  };
}

/** The loading of one name, and its result. */
interface Entry extends Load {
  cycle?: Set<Entry>;
  answer?: string | undefined;
  /** What the cache has for it holds. */
  isVerified?: boolean;
  /** Its name as a view declares it. */
  view?: string | undefined;
  /** The result may keep the tree of a SQL file alive. That of a project's model does not. */
  holdsTree?: boolean;
  result?: { readonly table?: Table | undefined; readonly routine?: Routine | undefined } | undefined;
}

function newWork(): Work {
  return { parts: new Set(), lookups: new Set() };
}

/** Between files, the results that hold trees are dropped once they are so many. */
const MAX_ENTRIES_KEPT = 700;
const MAX_NAMES_KEPT = 10_000;

/** Resolves names to the tables and routines of some indexes, loading each on first use. */
export class DeclarationResolver {
  private readonly byLastPart = new Map<string, readonly DeclarationHeader[]>();
  /** By kind and name. */
  private readonly entries = new Map<string, Entry>();
  private readonly namesByKind = new Map<string, string[]>();
  private readonly loading = new TaskStack<Entry>();
  private classify = this.newClassifier();
  private heavyEntries = 0;
  private root = newWork();

  /** `sharedUses` gives the parts on which any work may have depended. */
  constructor(
    private readonly indexes: readonly DeclarationIndex[],
    private readonly sharedUses: () => readonly string[] = () => [],
    private cache?: DeclarationCache,
  ) {}

  schemaFor(defaults: NameDefaults): Schema {
    return {
      tables: {
        find: (name) =>
          this.mayDeclare(name)
            ? (this.find("table", qualifyName(name, defaults)) ?? this.find("table", splitName(name), 1))
                ?.table
            : undefined,
        names: () => this.names("table"),
      },
      // A bare name is a built-in's or a temporary function's, never one in the default dataset.
      routines: {
        find: (name) =>
          this.mayDeclare(name)
            ? this.find("routine", qualifyName(name, { project: defaults.project }))?.routine
            : undefined,
        names: () => this.names("routine"),
      },
    };
  }

  /** The work's result, and the last parts of all the names that it depends on. `*` stands for the list of names. */
  tracking<T>(work: () => T): [result: T, uses: string[]] {
    this.startWork();
    return [work(), allPartsOf(this.root, this.sharedUses())];
  }

  /** The work's result, and its trace if there is a cache. */
  tracing<T>(work: () => T): [result: T, trace: Trace | undefined] {
    this.startWork();
    return [work(), this.traceOf(this.root)];
  }

  /** Whether the work that left a trace would give the same result now. The work in hand then depends on all that it did. */
  verify({ parts, inputs, lookups }: Trace): boolean {
    // The first difference ends the search, since after it the work may not make the same lookups.
    const holds =
      this.cache?.digestOf(parts) === inputs &&
      lookups.every(([kind, name, answer]) => this.visit(kind, name, false).answer === answer);
    if (holds) for (const part of parts) this.use(part);
    return holds;
  }

  private startWork(): void {
    this.root = newWork();
    if (this.heavyEntries <= MAX_ENTRIES_KEPT) return;
    for (const entry of this.entries.values()) if (entry.holdsTree) entry.result = undefined;
    this.heavyEntries = 0;
  }

  private traceOf(work: Work): Trace | undefined {
    return this.cache && traceOf(work, this.sharedUses(), this.cache);
  }

  headersOf(part: string): readonly DeclarationHeader[] {
    return getOrCompute(this.byLastPart, part, () => this.indexes.flatMap((index) => index.headersOf(part)));
  }

  /** The files that declare a table, or that alter it. */
  originsOf(name: readonly string[], kind: "table" | "change" = "table"): string[] {
    this.use(lastPart(name));
    const full = this.fullName(kind, name);
    const headers = this.headersOf(lastPart(name)).filter(
      (own) => full && own.kind === kind && nameKey(own.name) === nameKey(full),
    );
    return [...new Set(headers.map(({ origin }) => origin))];
  }

  /** The table as each schema file or statement has it, also those that `find` passes over. Queries are left out. */
  allTablesNamed(name: readonly string[]): Table[] {
    this.use(lastPart(name));
    const full = this.fullName("table", name);
    const declarations = full ? this.declarationsOf("table", full) : [];
    return PRIORITIES.filter((priority) => priority !== "query").flatMap((priority) =>
      declarations.flatMap(
        (own) =>
          (own.priority === priority && own.kind === "table" && own.load(this.schemaFor(own.defaults))) || [],
      ),
    );
  }

  /** Forgets the names with these last parts, and all that depends on them. The cache knows of no change, so its use ends here. */
  invalidate(parts: readonly string[]): void {
    if (parts.length === 0) return;
    this.cache = undefined;
    const stale = usersOf(parts, this.entries.values());
    for (const [key, entry] of this.entries) if (stale.has(entry)) this.entries.delete(key);
    this.byLastPart.clear();
    this.namesByKind.clear();
    this.classify = this.newClassifier();
  }

  /** Gives a written name's last part, and whether any declaration has that. */
  private newClassifier(): (written: string) => { part: string; isKnown: boolean } {
    return memoize(MAX_NAMES_KEPT, (written: string) => {
      const part = lastPart(splitName([written]));
      return { part, isKnown: this.headersOf(part).length > 0 };
    });
  }

  /** Notes the use of a name. Most are those of built-ins, whose last part nothing here has. */
  private mayDeclare(written: readonly string[]): boolean {
    const { part, isKnown } = this.classify(written[written.length - 1] ?? "");
    this.use(part);
    return isKnown;
  }

  /** The full name under which a kind of declaration has the name that is meant. */
  private fullName(kind: DeclarationHeader["kind"], name: readonly string[]): readonly string[] | undefined {
    const headers = this.headersOf(lastPart(name)).filter((header) => header.kind === kind);
    // A partial list under the very name must not hide a whole schema under the name with its project.
    const whole = headers.filter(({ priority }) => priority !== "partial" && priority !== "catalogued");
    return (matchingCandidates(name, whole)[0] ?? matchingCandidates(name, headers)[0])?.name;
  }

  private declarationsOf(kind: DeclarationHeader["kind"], name: readonly string[]): Declaration[] {
    return this.indexes.flatMap((index) => index.declarationsOf(name)).filter((own) => own.kind === kind);
  }

  /** Records that the work in hand depends on a part. */
  use(part: string): void {
    (this.loading.items.at(-1) ?? this.root).parts.add(part);
  }

  private names(kind: Declaration["kind"]): string[] {
    this.use("*");
    return getOrCompute(this.namesByKind, kind, () => [
      ...new Set(
        this.headersOf("*").flatMap((header) => (header.kind === kind ? header.name.join(".") : [])),
      ),
    ]);
  }

  private find(kind: LookupKind, name: readonly string[], maxParts = Infinity): Entry["result"] {
    const full = name.length > maxParts ? undefined : this.fullName(kind, name);
    if (!full) return undefined;
    const entry = this.visit(kind, full, true);
    return entry.cycle
      ? { table: kind === "table" ? cyclicTable(name, entry.cycle) : undefined }
      : entry.result;
  }

  /** Looks up a full name. Unless the result is needed, its digest will do. */
  private visit(kind: LookupKind, name: readonly string[], needsResult: boolean): Entry {
    const key = `${kind} ${nameKey(name)}`;
    const entry = getOrCompute(this.entries, key, (): Entry => ({ kind, name, ...newWork() }));
    (this.loading.items.at(-1) ?? this.root).lookups.add(entry);
    this.noteCycle(entry);
    if (entry.cycle || entry.result || (!needsResult && entry.answer)) return entry;
    this.loading.run(entry, () => {
      if (!this.restore(key, entry, needsResult)) this.compute(key, entry);
    });
    return entry;
  }

  private restore(key: string, entry: Entry, needsResult: boolean): boolean {
    const stored = this.cache?.find(key);
    if (!stored || (needsResult && !stored.table)) return false;
    if (!entry.isVerified && !this.verify(stored.trace)) return false;
    entry.isVerified = true;
    entry.answer = stored.answer;
    const table = needsResult && stored.table ? this.cache?.readTable(key, stored.table) : undefined;
    entry.result = table && { table };
    return !needsResult || table !== undefined;
  }

  private compute(key: string, entry: Entry): void {
    entry.isVerified = false;
    this.use(lastPart(entry.name));
    const declarations = this.declarationsOf(entry.kind, entry.name);
    entry.view = declarations.find(({ isView }) => isView)?.name.join(".");
    entry.holdsTree = declarations.some(({ isLight }) => !isLight);
    entry.result = this.load(declarations);
    this.heavyEntries += Number(entry.holdsTree);
    if (!entry.cycle) entry.answer = this.cache?.keep(key, this.traceOf(entry), entry.result?.table);
  }

  /** Every member of a cycle is unknown, so that it does not matter which was asked for first. */
  private noteCycle(entry: Entry): void {
    if (entry.cycle && entry.cycle === this.loading.items.at(-1)?.cycle) return;
    const start = this.loading.items.findIndex((other) => other === entry || entry.cycle?.has(other));
    if (start < 0) return;
    const cycle = new Set(
      [entry, ...this.loading.items.slice(start)].flatMap((member) => [member, ...(member.cycle ?? [])]),
    );
    for (const member of cycle) member.cycle = cycle;
  }

  /** Among configured declarations the last wins. Among those found, several tables of a name count only if they agree, and several routines never. */
  private load(declarations: readonly Declaration[]): Entry["result"] {
    for (const priority of PRIORITIES) {
      const candidates = declarations.filter((declaration) => declaration.priority === priority);
      const routines: Routine[] = [];
      for (const candidate of candidates) {
        const routine = candidate.kind === "routine" && candidate.load(this.schemaFor(candidate.defaults));
        if (routine && routines.push(routine) > 1 && priority !== "given") return {};
      }
      const tables = candidates.flatMap(
        (candidate) =>
          (candidate.kind === "table" && candidate.load(this.schemaFor(candidate.defaults))) || [],
      );
      if (routines.length > 0) return { routine: routines.at(-1) };
      const table = tables.at(-1);
      if (table)
        return {
          table:
            priority === "given" || tables.every((other) => sameShape(other, table))
              ? this.applyChanges(table, priority)
              : unknownTable(table.name),
        };
    }
    return {};
  }

  private applyChanges(original: Table, priority: Priority): Table {
    const name = this.fullName("change", original.name);
    const changes = name ? this.declarationsOf("change", name).filter((own) => own.kind === "change") : [];
    const applies = (change: Declaration): boolean =>
      priority === "created" || (priority === "given" && change.priority === "given");
    return changes
      .filter(applies)
      .reduce((table, change) => change.load(this.schemaFor(change.defaults))?.(table) ?? table, original);
  }
}

/** A table may well be built from its own earlier rows. Only among views is a cycle a mistake. */
function cyclicTable(name: readonly string[], members: ReadonlySet<Entry>): Table {
  const views = [...members].flatMap(({ view }) => view ?? []);
  return views.length === members.size ? { ...unknownTable(name), cycle: views.sort() } : unknownTable(name);
}
