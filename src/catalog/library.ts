import { groupBy, lazy, memoized, remembered } from "../syntax/collections.ts";
import { lastPart, meantBy, type Named, nameKey, type Schema, splitName } from "./catalog.ts";
import type { Routine } from "./routine.ts";
import { sameShape, type Table, unknownTable } from "./table.ts";

/** What a name that leaves out its project or dataset is completed with. */
export interface Home {
  readonly project?: string | undefined;
  readonly dataset?: string | undefined;
}

export function qualified(written: readonly string[], { project, dataset }: Home): readonly string[] {
  const name = splitName(written);
  const inDataset = name.length === 1 && dataset ? [dataset, ...name] : name;
  return inDataset.length === 2 && project ? [project, ...inDataset] : inDataset;
}

/** Where a name has several declarations, the earliest of these counts. */
const STANDINGS = ["given", "view", "described", "created", "query", "partial"] as const;

export type Standing = (typeof STANDINGS)[number];

/** What is known of a declaration without its file being read. */
export interface Heading extends Named {
  readonly kind: "table" | "routine" | "change";
  readonly standing: Standing;
  /** The file that it stands in. */
  readonly origin: string;
}

interface Declared<Kind extends Heading["kind"], T> extends Heading {
  readonly kind: Kind;
  readonly home: Home;
  readonly isView?: boolean;
  /** `schema` has whatever it builds on. */
  readonly load: (schema: Schema) => T | undefined;
}

export type Declaration =
  | Declared<"table", Table>
  | Declared<"routine", Routine>
  /** ALTER TABLE: it may or may not have run. */
  | Declared<"change", (table: Table) => Table>;

export interface Shelf {
  /** By the last part of their names, in lower case. For `*`, all. */
  readonly headingsOf: (part: string) => readonly Heading[];
  /** Those with this very name. */
  readonly declarationsOf: (name: readonly string[]) => readonly Declaration[];
}

export function shelfOf(list: () => readonly Declaration[]): Shelf {
  const all = lazy(list);
  const byLastPart = lazy(() => groupBy(all(), ({ name }) => lastPart(name)));
  const byName = lazy(() => groupBy(all(), ({ name }) => nameKey(name)));
  return {
    headingsOf: (part) => (part === "*" ? all() : (byLastPart().get(part) ?? [])),
    declarationsOf: (name) => byName().get(nameKey(name)) ?? [],
  };
}

/** The declarations of one name, and what has become of them. */
interface Entry {
  readonly declarations: readonly Declaration[];
  /** The last parts of the names that it rests on, at any distance. */
  readonly uses: Set<string>;
  /** The entries that depend on each other with it. */
  cycle?: Set<Entry>;
  result?: { readonly table?: Table | undefined; readonly routine?: Routine | undefined };
}

/** Views and routines hold their resolved trees. Between files, a full library starts afresh. */
const MOST_ENTRIES_KEPT = 700;
const MOST_NAMES_KEPT = 10_000;

/** All that a repository declares. Nothing is listed before a name is asked for, and only what it needs is loaded. */
export class Library {
  private readonly byLastPart = new Map<string, readonly Heading[]>();
  /** By kind and name. */
  private readonly entries = new Map<string, Entry>();
  private readonly namesByKind = new Map<string, string[]>();
  private readonly loading: Entry[] = [];
  private readonly endingOf = memoized(MOST_NAMES_KEPT, (written: string) => {
    const part = lastPart(splitName([written]));
    return { part, isKnown: this.headingsOf(part).length > 0 };
  });
  private asked = new Set<string>();

  constructor(private readonly shelves: readonly Shelf[]) {}

  seenFrom(home: Home): Schema {
    return {
      tables: {
        find: (name) =>
          this.mayDeclare(name)
            ? (this.find("table", qualified(name, home)) ?? this.find("table", splitName(name), 1))?.table
            : undefined,
        names: () => this.names("table"),
      },
      // A bare name is a built-in's or a temporary function's, never one in the default dataset.
      routines: {
        find: (name) =>
          this.mayDeclare(name)
            ? this.find("routine", qualified(name, { project: home.project }))?.routine
            : undefined,
        names: () => this.names("routine"),
      },
    };
  }

  /** The work's result, and the last parts of all the names that it depends on. `*` stands for the list of names. */
  tracking<T>(work: () => T): [result: T, uses: string[]] {
    this.asked = new Set();
    if (this.entries.size > MOST_ENTRIES_KEPT) this.entries.clear();
    return [work(), [...this.asked]];
  }

  headingsOf(part: string): readonly Heading[] {
    return remembered(this.byLastPart, part, () => this.shelves.flatMap((shelf) => shelf.headingsOf(part)));
  }

  /** Notes the use of a name. Most are those of built-ins, whose last part nothing here has. */
  private mayDeclare(written: readonly string[]): boolean {
    const { part, isKnown } = this.endingOf(written[written.length - 1] ?? "");
    this.use(part);
    return isKnown;
  }

  /** The full name under which a kind of declaration has the name that is meant. */
  private fullName(kind: Heading["kind"], name: readonly string[]): readonly string[] | undefined {
    const headings = this.headingsOf(lastPart(name));
    return meantBy(
      name,
      headings.filter((heading) => heading.kind === kind),
    )[0]?.name;
  }

  private declarationsOf(kind: Heading["kind"], name: readonly string[]): Declaration[] {
    return this.shelves.flatMap((shelf) => shelf.declarationsOf(name)).filter((own) => own.kind === kind);
  }

  private use(part: string): void {
    (this.loading.at(-1)?.uses ?? this.asked).add(part);
  }

  private names(kind: Declaration["kind"]): string[] {
    this.use("*");
    return remembered(this.namesByKind, kind, () => [
      ...new Set(
        this.headingsOf("*").flatMap((heading) => (heading.kind === kind ? heading.name.join(".") : [])),
      ),
    ]);
  }

  private find(kind: "table" | "routine", name: readonly string[], mostParts = Infinity): Entry["result"] {
    const full = name.length > mostParts ? undefined : this.fullName(kind, name);
    if (!full) return undefined;
    const entry = remembered(this.entries, `${kind} ${nameKey(full)}`, (): Entry => ({
      declarations: this.declarationsOf(kind, full),
      uses: new Set(),
    }));
    this.noteCycle(entry);
    if (!entry.result && !this.loading.includes(entry)) {
      this.loading.push(entry);
      try {
        entry.result = this.load(entry);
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

  /** What the user gave is taken in order. Of what we found, rival tables count only if they agree, and rival routines never. */
  private load({ declarations }: Entry): Entry["result"] {
    for (const standing of STANDINGS) {
      const rivals = declarations.filter((declaration) => declaration.standing === standing);
      const routines: Routine[] = [];
      for (const rival of rivals) {
        const routine = rival.kind === "routine" && rival.load(this.seenFrom(rival.home));
        if (routine && routines.push(routine) > 1 && standing !== "given") return {};
      }
      const tables = rivals.flatMap(
        (rival) => (rival.kind === "table" && rival.load(this.seenFrom(rival.home))) || [],
      );
      if (routines.length > 0) return { routine: routines.at(-1) };
      const table = tables.at(-1);
      if (table)
        return {
          table:
            standing === "given" || tables.every((other) => sameShape(other, table))
              ? this.changed(table, standing)
              : unknownTable(table.name),
        };
    }
    return {};
  }

  private changed(original: Table, standing: Standing): Table {
    const name = this.fullName("change", original.name);
    const changes = name ? this.declarationsOf("change", name).filter((own) => own.kind === "change") : [];
    const applies = (change: Declaration): boolean =>
      standing === "created" || (standing === "given" && change.standing === "given");
    return changes
      .filter(applies)
      .reduce((table, change) => change.load(this.seenFrom(change.home))?.(table) ?? table, original);
  }
}

/** A table may well be built from its own earlier rows. Only among views is a cycle a mistake. */
function cyclicTable(name: readonly string[], members: ReadonlySet<Entry>): Table {
  const views = [...members].flatMap(
    ({ declarations }) => declarations.find((declaration) => declaration.isView)?.name.join(".") ?? [],
  );
  return views.length === members.size ? { ...unknownTable(name), cycle: views.sort() } : unknownTable(name);
}
