// Runs the DDL of a folder's migrations through the analyzer, once and in order, and keeps the schema after each.

import { withLocations } from "../../analyze/locations.ts";
import { declarationsOf, isTemporary, resolveIsolated } from "../../analyze/schema.ts";
import type { AnalysisOptions } from "../../analyze/session.ts";
import { withoutIndex, withUniqueIndex } from "../../analyze/statements/constraints.ts";
import { extend } from "../../base/collections.ts";
import { type Lookup, type NameDefaults, nameKey, type Schema } from "../../catalog/catalog.ts";
import { qualifyName } from "../../catalog/declarations.ts";
import type { Routine } from "../../catalog/routine.ts";
import { type Table, unknownTable } from "../../catalog/table.ts";
import { pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { baselineOf } from "./baseline.ts";
import type { Script } from "./script.ts";
import { Timeline } from "./timeline.ts";

/** A view or routine follows later changes to the tables that it reads, so it is loaded in the schema that asks for it. */
type Load<T> = (schema: Schema) => T | undefined;

export class Replay {
  readonly last: Schema;
  /** The migrations are another engine's, so their schema is of no use to the other files. */
  readonly isForeign: boolean;
  private readonly tables = new Timeline<Load<Table>>();
  private readonly routines = new Timeline<Load<Routine>>();
  private readonly baseline: Schema;
  private readonly statements: syntax.Statement[] = [];
  /** The table of each unique index, by the index's name. */
  private readonly indexedTables = new Map<string, readonly string[]>();
  /** By position, the number of statements before it. It ends at the first script that is not certain. */
  private readonly lengths = [0];

  /** `outer` is what the rest of the repository declares. */
  constructor(
    private readonly scripts: readonly Script[],
    outer: Schema,
    private readonly options: AnalysisOptions,
    private readonly defaults: NameDefaults,
  ) {
    const languages = new Set(scripts.map(({ language }) => language));
    this.isForeign = languages.has("foreign") && !languages.has("googlesql");
    this.baseline = baselineOf(
      outer,
      scripts.flatMap(({ statements }) => statements),
      defaults,
    );
    for (const [index, script] of scripts.entries()) {
      this.run(script, index + 1);
      if (!script.isCertain || this.lengths.length <= index) continue;
      extend(this.statements, script.statements);
      this.lengths.push(this.statements.length);
    }
    this.last = this.schemaAt(scripts.length);
  }

  /** The schema once so many migrations have run. */
  schemaAt(position: number): Schema {
    const lookup = <T>(timeline: Timeline<Load<T>>, base: Lookup<T>, defaults: NameDefaults): Lookup<T> => {
      const loaded = new Map<Load<T>, T | undefined>();
      return {
        find(name) {
          const full = qualifyName(name, defaults);
          const version = timeline.versionAt(full, position);
          if (!version) return base.find(name);
          const load = version.value;
          // A view that reads itself finds nothing.
          if (load && !loaded.has(load)) loaded.set(load, undefined).set(load, load(schema));
          return load && loaded.get(load);
        },
        names: () => timeline.namesAt(position, base),
      };
    };
    const schema: Schema = {
      tables: lookup(this.tables, this.baseline.tables, this.defaults),
      routines: lookup(this.routines, this.baseline.routines, { project: this.defaults.project }),
    };
    return schema;
  }

  /** The statements of so many migrations, or none if it is not certain which have run. */
  historyAt(position: number): readonly syntax.Statement[] {
    return this.statements.slice(0, this.lengths[position] ?? 0);
  }

  /** The file of the migration that dropped or renamed a table, if no later one up to the position has brought the name back. */
  removerOf(name: readonly string[], position: number): string | undefined {
    const version = this.tables.versionAt(qualifyName(name, this.defaults), position);
    const isCertain = position < this.lengths.length;
    return version && !version.value && isCertain ? this.scripts[version.position - 1]?.origin : undefined;
  }

  /** Whether any migration creates, changes or drops the table or routine of a full name. */
  touches(kind: "table" | "routine", name: readonly string[]): boolean {
    return (kind === "table" ? this.tables : this.routines).versionsOf(name).length > 0;
  }

  /** The table as it was before the first migration, if it was there. */
  originalOf(name: readonly string[]): Table | undefined {
    return this.baseline.tables.find(name);
  }

  /** The names, in lower case, of the columns that a table has had at any time. */
  columnNamesOf(name: readonly string[]): ReadonlySet<string | undefined> {
    const tables = this.tables
      .versionsOf(name)
      .map(({ position, value }) => value?.(this.schemaAt(position)));
    const names = new Set<string | undefined>();
    for (const table of [this.originalOf(name), ...tables])
      for (const column of table?.columns ?? []) names.add(column.name?.toLowerCase());
    return names;
  }

  /** The table whose unique index the statement creates or drops, as it then is. */
  private withIndexes(node: syntax.Statement, { tables }: Schema): Table | undefined {
    const index = definedName(node);
    if (node.kind === "CreateIndex" && node.unique) {
      const table = tables.find(pathParts(node.target.table));
      if (!table || !this.touches("table", table.name)) return undefined;
      this.indexedTables.set(nameKey(index), table.name);
      return withUniqueIndex(table, node);
    }
    const name = node.kind === "Drop" && node.object === "INDEX" && this.indexedTables.get(nameKey(index));
    const table = name ? tables.find(name) : undefined;
    return table && withoutIndex(table, index);
  }

  private run({ origin, file, statements, obscured }: Script, position: number): void {
    const { options, defaults } = this;
    const temporary = new Set(statements.filter(isTemporary).map((node) => nameKey(definedName(node))));
    const isPermanent = (name: readonly string[]): boolean => !temporary.has(nameKey(name));
    const record = (name: readonly string[], table: Table | undefined): void =>
      this.tables.record(qualifyName(name, defaults), position, table && ((): Table => table));
    for (const node of statements.filter((own) => !isTemporary(own))) {
      const before = this.schemaAt(position);
      const indexed = this.withIndexes(node, before);
      if (indexed) record(indexed.name, indexed);
      const [declaration] = declarationsOf(node, file, options, { origin, defaults, priority: "created" });
      const isKept = node.kind === "CreateView" && node.ifNotExists && before.tables.find(definedName(node));
      if (declaration?.kind === "table" && declaration.isView) {
        if (!isKept) this.tables.record(declaration.name, position, declaration.load);
        continue;
      }
      const { tables, routines } = resolveIsolated(node, file, options, before).session.catalog;
      for (const name of tables.changedNames().filter(isPermanent)) {
        const table = tables.find(name);
        record(
          name,
          table &&
            withLocations({ ...table, name: qualifyName(table.name, defaults) }, node, node, file, origin),
        );
      }
      for (const name of routines.changedNames().filter(isPermanent)) {
        const routine = routines.find(name);
        const load = declaration?.kind === "routine" ? declaration.load : routine && ((): Routine => routine);
        this.routines.record(qualifyName(name, { project: defaults.project }), position, load);
      }
    }
    for (const { kind, name } of obscured)
      if (kind !== "routine") record([name], unknownTable(qualifyName([name], defaults)));
  }
}

function definedName(node: syntax.Statement): readonly string[] {
  const path = node.kind === "CreateTable" ? node.table.name : "name" in node ? node.name : undefined;
  return path?.kind === "Path" ? pathParts(path) : [];
}
