// The catalog of a running script: the schema that it was given, and what the statements that have run did to it. An engine keeps
// a view or a function as text and resolves it on each use, so here each is resolved again once a name that it uses has changed.

import { getOrCompute } from "../base/collections.ts";
import {
  Catalog,
  lastPart,
  type Lookup,
  type Named,
  type NameDefaults,
  type Schema,
  splitName,
  withoutSession,
} from "../catalog/catalog.ts";
import { qualifyName } from "../catalog/declarations.ts";
import { NameMap } from "../catalog/name-map.ts";
import type { Routine } from "../catalog/routine.ts";
import type { Table } from "../catalog/table.ts";
import { pathParts } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Environment } from "./index.ts";
import { isView } from "./resolved/scan.ts";
import { withoutCondition } from "./schema.ts";
import { type AnalysisOptions, Session } from "./session.ts";
import { resolveStatement } from "./statements/index.ts";

/** What a script has made of a name. */
interface Entry<T> extends Named {
  /** `undefined` if it is dropped. */
  readonly value: T | undefined;
}

/** A view or a routine, resolved against the catalog as it is. */
interface Bound {
  readonly table?: Table | undefined;
  readonly routine?: Routine | undefined;
}

export class LiveCatalog {
  /** Rises with each change, after which a statement may resolve otherwise. */
  version = 0;
  options: AnalysisOptions;
  defaults: NameDefaults;
  private tables = new NameMap<Entry<Table>>();
  private routines = new NameMap<Entry<Routine>>();
  private readonly bound = new Map<Table | Routine, Bound>();
  /** The views and routines that use a name, by its last part. */
  private readonly dependents = new Map<string, Set<Table | Routine>>();

  constructor(private readonly environment: Environment) {
    this.options = { ...environment, defersBodies: true };
    this.defaults = environment.defaults ?? {};
  }

  /** The schema that a statement of the script sees. */
  get schema(): Schema {
    return this.schemaFor(this.defaults, undefined);
  }

  /** The name under which CREATE stores a table. */
  fullName(written: readonly string[], isTemporary = false): readonly string[] {
    const name = withoutSession(splitName(written));
    return isTemporary || name.length < splitName(written).length ? name : qualifyName(name, this.defaults);
  }

  /** The table or view of this name, if the script has defined it. */
  ownTable(name: readonly string[]): Table | undefined {
    return this.tables.get(name)?.value;
  }

  ownRoutine(name: readonly string[]): Routine | undefined {
    return this.routines.get(this.routineName(name, this.defaults))?.value;
  }

  isDropped(kind: "tables" | "routines", written: readonly string[]): boolean {
    const entry =
      kind === "tables"
        ? this.tableEntry(written, this.defaults)
        : this.routines.get(this.routineName(written, this.defaults));
    return entry !== undefined && entry.value === undefined;
  }

  hasDroppedFrom(dataset: string): boolean {
    return this.tables.values().some(({ name, value }) => !value && name.at(-2) === dataset);
  }

  /** `undefined` drops the table. */
  defineTable(name: readonly string[], table: Table | undefined): void {
    this.tables.set({ name, value: table });
    this.invalidate(name);
    // Resolving it now keeps the stack flat in a long chain of views.
    if (table) this.bindTable(table);
  }

  defineRoutine(written: readonly string[], routine: Routine | undefined): void {
    this.routines.set({ name: this.routineName(written, this.defaults), value: routine });
    this.invalidate(written);
    if (routine) this.bindRoutine(routine);
  }

  /** Changes how the statements that follow are resolved. */
  configure(settings: { readonly timeZone?: string; readonly defaults?: NameDefaults } = {}): void {
    const { timeZone = this.options.timeZone, defaults = this.defaults } = settings;
    if (timeZone !== this.options.timeZone) this.bound.clear();
    this.options = { ...this.options, timeZone };
    this.defaults = defaults;
    this.version++;
  }

  /** Gives a function that brings back the present tables and routines. */
  savepoint(): () => void {
    const [tables, routines] = [this.tables.copy(), this.routines.copy()];
    return () => {
      [this.tables, this.routines] = [tables, routines];
      this.bound.clear();
      this.version++;
    };
  }

  private invalidate(name: readonly string[]): void {
    this.version++;
    const parts = new Set([lastPart(splitName(name)), ANY_NAME]);
    for (const part of parts) {
      for (const dependent of this.dependents.get(part) ?? []) {
        this.bound.delete(dependent);
        parts.add(lastPart(dependent.name));
      }
      this.dependents.delete(part);
    }
  }

  private schemaFor(defaults: NameDefaults, user: Table | Routine | undefined): Schema {
    const { catalog } = this.environment;
    const use = (name: readonly string[]): void => {
      if (user) getOrCompute(this.dependents, lastPart(splitName(name)), () => new Set()).add(user);
    };
    return {
      tables: {
        find: (name) => {
          use(name);
          const entry = this.tableEntry(name, defaults);
          const table = entry ? entry.value : this.givenTable(name, defaults);
          return table && this.bindTable(table);
        },
        names: () => (use([ANY_NAME]), namesOf(this.tables, catalog.tables)),
      },
      routines: {
        find: (written) => {
          use(written);
          const name = this.routineName(written, defaults);
          const entry = this.routines.get(name);
          const routine = entry ? entry.value : catalog.routines.find(name);
          return routine && this.bindRoutine(routine);
        },
        names: () => namesOf(this.routines, catalog.routines),
      },
    };
  }

  /** A bare name is a built-in's or a temporary function's, never one in the default dataset. */
  private routineName(written: readonly string[], { project }: NameDefaults): readonly string[] {
    return qualifyName(written, { project });
  }

  /** A temporary table hides the table of its name in the default dataset. */
  private tableEntry(written: readonly string[], defaults: NameDefaults): Entry<Table> | undefined {
    const name = withoutSession(splitName(written));
    const temporary = name.length === 1 ? this.tables.get(name) : undefined;
    return temporary?.value ? temporary : this.tables.get(qualifyName(name, defaults));
  }

  private givenTable(name: readonly string[], defaults: NameDefaults): Table | undefined {
    const { catalog, defaults: own = {} } = this.environment;
    if (defaults.project === own.project && defaults.dataset === own.dataset)
      return catalog.tables.find(name);
    const bare = catalog.tables.find(name);
    return catalog.tables.find(qualifyName(name, defaults)) ?? (bare?.name.length === 1 ? bare : undefined);
  }

  private bindTable(table: Table): Table {
    const { name, definition, context } = table;
    if (definition?.kind !== "CreateView" || !isView(table)) return table;
    const bound = this.bind(table, definition, (session) => {
      const view = session.catalog.tables.findOwn(splitName(pathParts(definition.name)));
      const error = session.findings[0]?.message;
      return { table: view && { ...table, ...view, name, definition, context, ...(error && { error }) } };
    });
    return bound.table ?? { ...table, ...{ error: "It depends on itself" } };
  }

  private bindRoutine(routine: Routine): Routine | undefined {
    const { name, definition, context } = routine;
    if (definition?.kind !== "CreateFunction" && definition?.kind !== "CreateTableFunction") return routine;
    return this.bind(routine, definition, (session) => {
      const fresh = session.resolutions.routines.get(definition);
      return { routine: fresh && { ...fresh, name, context } };
    }).routine;
  }

  /** While a definition is being resolved its own name stands for nothing. */
  private bind(item: Table | Routine, node: syntax.Statement, take: (session: Session) => Bound): Bound {
    const known = this.bound.get(item);
    if (known) return known;
    this.bound.set(item, {});
    const { file, defaults = this.defaults } = item.context ?? {};
    const catalog = new Catalog(this.schemaFor(defaults, item));
    const session = new Session({ ...this.options, strict: false }, catalog, file);
    resolveStatement(withoutCondition(node), { session, scope: undefined, ctes: undefined });
    const bound = take(session);
    this.bound.set(item, bound);
    return bound;
  }
}

/** Stands for the list of names, which a wildcard table uses. */
const ANY_NAME = "*";

function namesOf<T>(own: NameMap<Entry<T>>, given: Lookup<T>): readonly string[] {
  const entries = own.values();
  if (entries.length === 0) return given.names();
  return [
    ...given.names().filter((name) => !own.get(name.split("."))),
    ...entries.flatMap(({ name, value }) => (value ? name.join(".") : [])),
  ];
}
