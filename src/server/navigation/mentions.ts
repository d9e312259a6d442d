// The names in one analysis of a file, each with its meaning.

import type { Analysis } from "../../analyze/index.ts";
import { itemsNamed } from "../../analyze/names.ts";
import { isTemporary } from "../../analyze/schema.ts";
import { getOrCompute, lazy } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import { nameKey, sameFullName } from "../../catalog/catalog.ts";
import { qualifyName } from "../../catalog/declarations.ts";
import type { Routine } from "../../catalog/routine.ts";
import type { Table } from "../../catalog/table.ts";
import type * as syntax from "../../syntax/tree.ts";
import { childrenOf, findKind } from "../../syntax/walk.ts";
import { originOf, type SourceFile } from "../source-file.ts";
import { type Entity, type Meaning, meaningOf } from "./entities.ts";
import { keyColumnsIn } from "./keys.ts";
import { type DefinedTable, definedTables } from "./outputs.ts";
import { Tracer } from "./tracer.ts";

export interface Mention extends Meaning {
  /** An identifier, or the whole name of a table or routine. */
  readonly node: syntax.Node;
  /** In the user's file. For a name that a tag gives, the tag. */
  readonly span: Span;
  readonly isDeclaration: boolean;
}

const cache = new WeakMap<Analysis, Mentions>();

/** One for each rendering of the file. */
export function mentionsIn(file: SourceFile): Mentions[] {
  return file.analysis().analyses.map((own) => getOrCompute(cache, own, () => new Mentions(file, own)));
}

export class Mentions {
  readonly tracer: Tracer;
  readonly tables: readonly DefinedTable[];
  readonly all = lazy(() => this.list());
  /** The meanings in which USING or BY NAME has merged columns, whether or not the text names them. */
  readonly merges = lazy((): Meaning[] => {
    const results = [...this.analysis.resolutions.setOperations].flatMap(([{ byName }, { result }]) =>
      byName ? result.outputs : [],
    );
    return [...this.all(), ...results.map(({ column }) => this.tracer.ofColumn(column))].filter(
      ({ entities }) => entities.length > 1,
    );
  });
  private readonly declared = new Map<Table, Table>();

  constructor(
    readonly file: SourceFile,
    readonly analysis: Analysis,
  ) {
    this.tracer = new Tracer(analysis);
    this.tables = definedTables(file, analysis);
  }

  private list(): Mention[] {
    const { file, resolutions } = this.analysis;
    const found = new Map<syntax.Node, Mention>();
    const add = (node: syntax.Node, meaning: Meaning, isDeclaration = false): void =>
      void found.set(node, { ...meaning, node, span: originOf(this.analysis, node), isDeclaration });
    // The body of a function is resolved at each call, so there are referents of other files' nodes too.
    for (const node of [
      ...file.nodes.ofKind("Identifier"),
      ...file.nodes.ofKind("Path"),
      ...file.nodes.ofKind("FieldAccess"),
    ]) {
      const isDeclaration = this.tracer.declarations.has(node);
      if (isDeclaration || resolutions.referents.has(node))
        add(node, this.tracer.ofName(node), isDeclaration);
    }
    for (const { table, path, listed = [] } of this.tables) {
      if (path) add(path, meaningOf({ kind: "table", table }), true);
      for (const node of listed) add(node, meaningOf({ kind: "member", table, path: [node.name] }), true);
    }
    for (const { node, table } of keyColumnsIn(this.analysis))
      add(node, meaningOf({ kind: "member", table, path: [node.name] }));
    for (const [{ byName }, { result }] of resolutions.setOperations)
      for (const node of byName?.columns.filter((own) => own.kind === "Identifier") ?? [])
        for (const { column } of itemsNamed(result.outputs, node.name))
          add(node, this.tracer.ofColumn(column));
    for (const [node, routine] of resolutions.routines) {
      const name = findKind(childrenOf(node), "Path");
      if (name) add(name, meaningOf({ kind: "routine", routine }), true);
    }
    for (const node of [...file.nodes.ofKind("TableCall"), ...file.nodes.ofKind("CallStatement")]) {
      const routine = resolutions.routineCalls.get(node)?.routine;
      if (routine) add(node.name, meaningOf({ kind: "routine", routine }));
    }
    for (const node of file.nodes.ofKind("Call")) {
      const call = resolutions.expressions.get(node);
      if (call?.kind === "RoutineCall")
        add(node.callee, meaningOf({ kind: "routine", routine: call.routine }));
    }
    return [...found.values()].sort((a, b) => a.node.start - b.node.start);
  }

  /** Equal for one entity in all renderings and all files. A hidden one has none. */
  keyOf(entity: Entity): string | undefined {
    switch (entity.kind) {
      case "local":
        return localKey(this.file.path, originOf(this.analysis, entity.node).start, entity.node.name);
      case "member":
        return memberKey(this.keyOfTable(entity.table), entity.path);
      case "table":
        return this.keyOfTable(entity.table);
      case "routine":
        return this.keyOfRoutine(entity.routine);
      case "hidden":
        return undefined;
    }
  }

  keysOf({ entities }: Meaning): string[] {
    return entities.flatMap((entity) => this.keyOf(entity) ?? []);
  }

  keyOfTable(table: Table): string {
    const { name, definition } = this.declaredAs(table);
    return `table ${nameKey(name)}${definition && isTemporary(definition) ? ` in ${this.file.path}` : ""}`;
  }

  /** The table as the catalog has it. For a dbt source, that is the table behind it, if the repository declares one. */
  declaredAs(table: Table): Table {
    return getOrCompute(this.declared, table, () => {
      const { name, location, definition } = table;
      const { catalog, defaults = {} } = this.file.environment();
      if (definition && isTemporary(definition)) return table;
      if (!location) return catalog.tables.find(name) ?? { ...table, name: qualifyName(name, defaults) };
      const [written] =
        [...(this.analysis.rendering?.tables ?? [])].find(([, own]) => sameFullName(own, name)) ?? [];
      const behind = written === undefined ? undefined : catalog.tables.find([written]);
      return behind?.location === location ? behind : table;
    });
  }

  private keyOfRoutine({ name, location, definition }: Routine): string {
    if (definition?.kind === "CreateFunction" && isTemporary(definition))
      return `routine ${nameKey(name)} in ${this.file.path}`;
    return `routine ${nameKey(location ? name : (this.analysis.environment.catalog.routines.find(name)?.name ?? name))}`;
  }
}

/** One tag may declare many names, so the offset alone is not enough. */
export function localKey(path: string, offset: number, name: string): string {
  return `${path}\n${offset}\n${name.toLowerCase()}`;
}

export function memberKey(tableKey: string, path: readonly string[]): string {
  return [tableKey, ...path.map((name) => name.toLowerCase())].join("\n");
}
