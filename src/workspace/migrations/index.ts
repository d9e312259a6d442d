// A folder of migrations is replayed in its own order. Each migration is checked against the schema before it, and the other files
// against the schema after the last. This index stands between the repository's declarations and their resolver: in place of the
// CREATE and ALTER statements of a folder, which may or may not have run, it declares their outcome.

import type { Environment } from "../../analyze/index.ts";
import { getOrCompute, groupBy, lazy } from "../../base/collections.ts";
import { baseName, joinPath, relativePath } from "../../base/paths.ts";
import { lastPart, type Schema, splitName } from "../../catalog/catalog.ts";
import {
  type Declaration,
  type DeclarationHeader,
  type DeclarationIndex,
  DeclarationResolver,
} from "../../catalog/declarations.ts";
import type { Routine } from "../../catalog/routine.ts";
import type { Table } from "../../catalog/table.ts";
import { migrationsInput } from "../project-names.ts";
import type { Repository } from "../repository.ts";
import type { MigrationFolder } from "./folders.ts";
import { Replay } from "./replay.ts";
import { readScript } from "./script.ts";

/** A file of a folder, and the number of migrations that run before it. */
interface Member {
  readonly folder: MigrationFolder;
  readonly position: number;
  readonly isUndo: boolean;
}

/** The usual names of a dump. */
const DUMP = /schema|structure|dump|baseline|ddl/i;

export class Migrations implements DeclarationIndex {
  private found: readonly MigrationFolder[] | undefined;
  /** By absolute path. */
  private readonly members = lazy(() => {
    const members = new Map<string, Member>();
    for (const folder of this.folders()) {
      const add = (path: string, position: number, isUndo: boolean): unknown =>
        members.set(this.originOf(path), { folder, position, isUndo });
      folder.steps.forEach((path, position) => add(path, position, false));
      for (const [path, position] of folder.undos) add(path, position, true);
    }
    return members;
  });
  private readonly byDirectory = lazy(() =>
    groupBy(this.members(), ([origin]) => directoryOf(relativePath(this.repository.root, origin))),
  );
  private readonly replays = new Map<MigrationFolder, Replay>();
  private readonly resolvers = new Map<string, DeclarationResolver>();

  /** `declared` has the declarations as each file makes them. */
  constructor(
    private readonly repository: Repository,
    private readonly declared: readonly DeclarationIndex[],
    private readonly findFolders: () => readonly MigrationFolder[],
  ) {}

  folders(): readonly MigrationFolder[] {
    return (this.found ??= this.findFolders());
  }

  /** The schema that a file sees, given that of the whole repository. */
  environmentFor(path: string, schema: Schema): Pick<Environment, "catalog" | "history" | "removerOf"> {
    this.repository.use(migrationsInput(directoryOf(path)));
    if (this.folders().length === 0) return { catalog: schema };
    const member = this.members().get(this.originOf(path));
    const removerOf = (name: readonly string[]): string | undefined => this.removerOf(name, path, member);
    if (!member) return { catalog: this.preferNearest(path, schema), removerOf };
    const { folder, position } = member;
    const before = lazy(() => this.replayOf(folder).schemaAt(position));
    return {
      catalog: {
        tables: { find: (name) => before().tables.find(name), names: () => before().tables.names() },
        routines: { find: (name) => before().routines.find(name), names: () => before().routines.names() },
      },
      history: lazy(() => this.replayOf(folder).historyAt(position)),
      removerOf,
    };
  }

  /** The migrations whose schema these files bear on. Paths are absolute. */
  followersOf(origins: ReadonlySet<string>): string[] {
    return this.folders().flatMap(({ steps, undos, changelogs }) => {
      const isAmong = (path: string): boolean => origins.has(this.originOf(path));
      const isReordered = changelogs.some(isAmong);
      const first = isReordered ? 0 : steps.findIndex(isAmong);
      const later = undos.flatMap(([path, position]) => (position > first ? path : []));
      return first < 0 ? [] : [...steps.slice(first), ...later].map((path) => this.originOf(path));
    });
  }

  /**
   * Takes in a change to one file, and gives the parts that it makes stale. Gives `undefined` if the folders or their order are no
   * longer the same.
   */
  update(
    path: string,
    declaresAnything: boolean,
    findFolders: () => readonly MigrationFolder[],
  ): string[] | undefined {
    if (!this.found) return [];
    if (JSON.stringify(this.found) !== JSON.stringify(findFolders())) return undefined;
    if (!declaresAnything && !this.members().has(this.originOf(path))) return [];
    const parts = this.found.map(partOf);
    this.replays.clear();
    this.resolvers.clear();
    return parts;
  }

  headersOf(part: string): readonly DeclarationHeader[] {
    if (part.startsWith(migrationsInput(""))) return this.inputsOf(part.slice(migrationsInput("").length));
    const headers = this.declared.flatMap((index) => index.headersOf(part));
    // What a name stands for changes when a file that declares it joins or leaves a folder.
    const migrations = part === "*" ? [] : headers.filter(({ origin }) => this.members().has(origin));
    return [...headers, ...migrations.map(({ origin }) => input(origin))];
  }

  declarationsOf(name: readonly string[]): readonly Declaration[] {
    const all = this.declared.flatMap((index) => index.declarationsOf(name));
    const folders = this.foldersNaming(name);
    if (folders.length === 0) return all;
    const byFolder = groupBy(all, ({ origin }) => this.members().get(origin)?.folder);
    const others = (byFolder.get(undefined) ?? []).map((declaration) =>
      this.unlessDump(declaration, folders),
    );
    return [
      ...others,
      ...folders.flatMap((folder) => this.outcomeOf(name, folder, byFolder.get(folder) ?? [])),
    ];
  }

  /** Declares what a folder's migrations make of a name. Their changes to a table from elsewhere stay as they are. */
  private outcomeOf(
    name: readonly string[],
    folder: MigrationFolder,
    all: readonly Declaration[],
  ): Declaration[] {
    const own = all.filter(({ origin }) => !this.members().get(origin)?.isUndo);
    const isView = own.findLast(({ kind }) => kind === "table")?.isView ?? false;
    const header = { name, origin: this.originOf(folder.id), defaults: {}, isLight: true };
    const loadTable = (): Table | undefined =>
      this.owns(folder, name) ? this.replayOf(folder).last.tables.find(name) : undefined;
    const loadRoutine = (): Routine | undefined => {
      const replay = this.replayOf(folder);
      return !replay.isForeign && replay.touches("routine", name)
        ? replay.last.routines.find(name)
        : undefined;
    };
    const changes = own
      .filter((change) => change.kind === "change")
      .map((change): Declaration => ({
        ...change,
        load: (schema) =>
          this.replayOf(folder).isForeign || this.owns(folder, name) ? undefined : change.load(schema),
      }));
    return [
      { ...header, kind: "table", priority: isView ? "view" : "created", load: loadTable },
      { ...header, kind: "routine", priority: "created", load: loadRoutine },
      ...changes,
    ];
  }

  /** Whether a folder decides what a table is: it creates the table, or changes one from a file beside it. */
  private owns(folder: MigrationFolder, name: readonly string[]): boolean {
    const replay = this.replayOf(folder);
    if (replay.isForeign) return false;
    const original = replay.originalOf(name);
    const isCreated = this.declared.some((index) =>
      index
        .headersOf(lastPart(name))
        .some(({ kind, origin }) => kind === "table" && this.members().get(origin)?.folder === folder),
    );
    const file = original?.location?.file;
    return (
      replay.touches("table", name) && (isCreated || (file !== undefined && this.isBeside(file, folder)))
    );
  }

  /** A file beside a folder that has a table with no other columns than the migrations know is a dump, and may be outdated. */
  private unlessDump(declaration: Declaration, folders: readonly MigrationFolder[]): Declaration {
    const { name, origin, priority } = declaration;
    const beside = folders.filter((folder) => this.isBeside(origin, folder));
    if (beside.length === 0 || (priority !== "created" && priority !== "view")) return declaration;
    const isNamedDump = DUMP.test(relativePath(this.repository.root, origin));
    if (declaration.kind === "routine") {
      const isDumped = (): boolean =>
        isNamedDump && beside.some((folder) => this.replayOf(folder).touches("routine", name));
      return { ...declaration, load: (schema) => (isDumped() ? undefined : declaration.load(schema)) };
    }
    if (declaration.kind !== "table") return declaration;
    const isDumpOf = (folder: MigrationFolder, { columns }: Table): boolean => {
      if (!this.owns(folder, name)) return false;
      const replay = this.replayOf(folder);
      if (!replay.last.tables.find(name)) return isNamedDump;
      const known = replay.columnNamesOf(name);
      return columns.length > 0 && columns.every((column) => known.has(column.name?.toLowerCase()));
    };
    const load = (schema: Schema): Table | undefined => {
      const table = declaration.load(schema);
      return table && beside.some((folder) => isDumpOf(folder, table)) ? undefined : table;
    };
    return { ...declaration, load };
  }

  /** Where several databases have a table of one name, a file means that of the migrations beside it. */
  private preferNearest(path: string, schema: Schema): Schema {
    const find = (name: readonly string[]): Table | undefined => {
      const table = schema.tables.find(name);
      const folder = table?.open && table.columns.length === 0 ? this.nearestFolder(name, path) : undefined;
      if (!folder) return table;
      this.repository.use(partOf(folder));
      const resolver = getOrCompute(this.resolvers, homeOf(folder), () => {
        const home = this.originOf(homeOf(folder));
        return new DeclarationResolver([restrict(this, (origin) => origin.startsWith(home))]);
      });
      return resolver.schemaFor(this.repository.defaultsOf(path)).tables.find(name) ?? table;
    };
    return { routines: schema.routines, tables: { find, names: () => schema.tables.names() } };
  }

  private nearestFolder(name: readonly string[], path: string): MigrationFolder | undefined {
    return this.foldersNaming(name)
      .filter((folder) => path.startsWith(homeOf(folder)))
      .sort((a, b) => homeOf(b).length - homeOf(a).length)[0];
  }

  /** Only in Spanner is a table that migrations removed known to be gone. BigQuery's are made by all kinds of jobs too. */
  private removerOf(name: readonly string[], path: string, member: Member | undefined): string | undefined {
    const folder = member?.folder ?? this.nearestFolder(name, path);
    if (!folder || this.repository.optionsOf(path).dialect !== "spanner") return undefined;
    const replay = this.replayOf(folder);
    if (replay.isForeign) return undefined;
    const origin = replay.removerOf(name, member?.position ?? folder.steps.length);
    return origin && baseName(origin);
  }

  private foldersNaming(name: readonly string[]): MigrationFolder[] {
    const headers = this.declared.flatMap((index) => index.headersOf(lastPart(splitName(name))));
    return [...new Set(headers.flatMap(({ origin }) => this.members().get(origin)?.folder ?? []))];
  }

  private isBeside(origin: string, folder: MigrationFolder): boolean {
    return origin.startsWith(this.originOf(homeOf(folder))) && !this.members().has(origin);
  }

  private replayOf(folder: MigrationFolder): Replay {
    const { repository } = this;
    repository.use(partOf(folder));
    return getOrCompute(this.replays, folder, () => {
      const isOuter = (origin: string): boolean => {
        const member = this.members().get(origin);
        return !member || (member.folder !== folder && !member.isUndo);
      };
      const [first = folder.id] = folder.steps;
      const defaults = repository.defaultsOf(first);
      const outer = new DeclarationResolver(this.declared.map((index) => restrict(index, isOuter)));
      const scripts = folder.steps.map((path) => readScript(path, repository));
      return new Replay(scripts, outer.schemaFor(defaults), repository.optionsOf(first), defaults);
    });
  }

  /** The replays that a directory's files belong to depend on their files in order, and on whatever else declares anything. */
  private inputsOf(directory: string): DeclarationHeader[] {
    const folders = new Set(
      this.byDirectory()
        .get(directory)
        ?.map(([, { folder }]) => folder),
    );
    if (folders.size === 0) return [];
    const own = [...folders].flatMap(({ steps, changelogs }) => [...changelogs, ...steps]);
    const declaring = new Set(this.headersOf("*").map(({ origin }) => origin));
    return [...own.map((path) => this.originOf(path)), ...declaring].map(input);
  }

  private originOf(path: string): string {
    return joinPath(this.repository.root, path);
  }
}

function input(origin: string): DeclarationHeader {
  return { kind: "input", priority: "given", name: [""], origin };
}

function directoryOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

function partOf({ id, steps: [first = id] }: MigrationFolder): string {
  return migrationsInput(directoryOf(first));
}

/** The directory that holds a folder, and with it the other files of its database. */
function homeOf({ id }: MigrationFolder): string {
  return directoryOf(directoryOf(id).slice(0, -1));
}

function restrict(index: DeclarationIndex, keeps: (origin: string) => boolean): DeclarationIndex {
  return {
    headersOf: (part) => index.headersOf(part).filter(({ origin }) => keeps(origin)),
    declarationsOf: (name) => index.declarationsOf(name).filter(({ origin }) => keeps(origin)),
  };
}
