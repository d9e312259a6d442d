// Tables and routines are declared all over a repository, in any order, and may build on each other. The resolver loads a
// declaration when its name is first asked for, notes which names that took, and so can tell what a change makes stale.

import { getOrCompute, groupBy, lazy, memoize } from "../base/collections.ts";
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

/** The declarations of one name, and the result of loading them. */
interface Entry {
  /** The last part of the name. */
  readonly part: string;
  readonly declarations: readonly Declaration[];
  /** The last parts of the names that it depends on, at any distance. */
  readonly uses: Set<string>;
  /** The entries that depend on each other with it. */
  cycle?: Set<Entry>;
  result?: { readonly table?: Table | undefined; readonly routine?: Routine | undefined };
}

/** An entry holds its declarations, and through those of a SQL file its tree. A project's model holds neither. */
function holdsTree({ declarations }: Entry): boolean {
  return declarations.some(({ isLight }) => !isLight);
}

/** Between files, the entries that hold trees are dropped once they are so many. */
const MAX_ENTRIES_KEPT = 700;
const MAX_NAMES_KEPT = 10_000;

/** Resolves names to the tables and routines of some indexes, loading each on first use. */
export class DeclarationResolver {
  private readonly byLastPart = new Map<string, readonly DeclarationHeader[]>();
  /** By kind and name. */
  private readonly entries = new Map<string, Entry>();
  private readonly namesByKind = new Map<string, string[]>();
  private readonly loading: Entry[] = [];
  private classify = this.newClassifier();
  private heavyEntries = 0;
  private rootUses = new Set<string>();

  /** `sharedUses` gives the parts on which any work may have depended. */
  constructor(
    private readonly indexes: readonly DeclarationIndex[],
    private readonly sharedUses: () => readonly string[] = () => [],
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
    this.rootUses = new Set();
    if (this.heavyEntries > MAX_ENTRIES_KEPT) {
      for (const [key, entry] of this.entries) if (holdsTree(entry)) this.entries.delete(key);
      this.heavyEntries = 0;
    }
    return [work(), [...this.rootUses, ...this.sharedUses()]];
  }

  headersOf(part: string): readonly DeclarationHeader[] {
    return getOrCompute(this.byLastPart, part, () => this.indexes.flatMap((index) => index.headersOf(part)));
  }

  /** The files that declare a table, or that alter it. */
  originsOf(name: readonly string[], kind: "table" | "change" = "table"): string[] {
    const full = this.fullName(kind, name);
    const headers = this.headersOf(lastPart(name)).filter(
      (own) => full && own.kind === kind && nameKey(own.name) === nameKey(full),
    );
    return [...new Set(headers.map(({ origin }) => origin))];
  }

  /** The table as each schema file or statement has it, also those that `find` passes over. Queries are left out. */
  allTablesNamed(name: readonly string[]): Table[] {
    const full = this.fullName("table", name);
    const declarations = full ? this.declarationsOf("table", full) : [];
    return PRIORITIES.filter((priority) => priority !== "query").flatMap((priority) =>
      declarations.flatMap(
        (own) =>
          (own.priority === priority && own.kind === "table" && own.load(this.schemaFor(own.defaults))) || [],
      ),
    );
  }

  /** Forgets the names with these last parts, and all that depends on them. */
  invalidate(parts: readonly string[]): void {
    if (parts.length === 0) return;
    const isStale = ({ part, uses }: Entry): boolean =>
      uses.has("*") || parts.some((own) => own === part || uses.has(own));
    for (const [key, entry] of this.entries)
      if ([...(entry.cycle ?? [entry])].some(isStale)) this.entries.delete(key);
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
    (this.loading.at(-1)?.uses ?? this.rootUses).add(part);
  }

  private names(kind: Declaration["kind"]): string[] {
    this.use("*");
    return getOrCompute(this.namesByKind, kind, () => [
      ...new Set(
        this.headersOf("*").flatMap((header) => (header.kind === kind ? header.name.join(".") : [])),
      ),
    ]);
  }

  private find(kind: "table" | "routine", name: readonly string[], maxParts = Infinity): Entry["result"] {
    const full = name.length > maxParts ? undefined : this.fullName(kind, name);
    if (!full) return undefined;
    const entry = getOrCompute(this.entries, `${kind} ${nameKey(full)}`, (): Entry => ({
      part: lastPart(full),
      declarations: this.declarationsOf(kind, full),
      uses: new Set(),
    }));
    this.noteCycle(entry);
    if (!entry.result && !this.loading.includes(entry)) {
      this.loading.push(entry);
      try {
        entry.result = this.load(entry);
        this.heavyEntries += Number(holdsTree(entry));
      } finally {
        this.loading.pop();
      }
    }
    for (const member of entry.cycle ?? [entry]) for (const part of [...member.uses]) this.use(part);
    return entry.cycle
      ? { table: kind === "table" ? cyclicTable(name, entry.cycle) : undefined }
      : entry.result;
  }

  /** Every member of a cycle is unknown, so that it does not matter which was asked for first. */
  private noteCycle(entry: Entry): void {
    const start = this.loading.findIndex((other) => other === entry || entry.cycle?.has(other));
    if (start < 0) return;
    const cycle = new Set(
      [entry, ...this.loading.slice(start)].flatMap((member) => [member, ...(member.cycle ?? [])]),
    );
    for (const member of cycle) member.cycle = cycle;
  }

  /** Among configured declarations the last wins. Among those found, several tables of a name count only if they agree, and several routines never. */
  private load({ declarations }: Entry): Entry["result"] {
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
  const views = [...members].flatMap(
    ({ declarations }) => declarations.find((declaration) => declaration.isView)?.name.join(".") ?? [],
  );
  return views.length === members.size ? { ...unknownTable(name), cycle: views.sort() } : unknownTable(name);
}
