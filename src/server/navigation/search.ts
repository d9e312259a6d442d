// Finds all that goes by one name. From the entities of a symbol it follows links up to where the name is declared and down to every
// table that passes it on, and analyzes only the files that may name one of those tables.

import { isTemporary } from "../../analyze/schema.ts";
import type { Named } from "../../catalog/catalog.ts";
import type { Table } from "../../catalog/table.ts";
import type { Request } from "../feature.ts";
import type { SourceFile } from "../source-file.ts";
import type { Entity, Meaning } from "./entities.ts";
import { type Link, linksOf } from "./links.ts";
import { type Mention, type Mentions, mentionsIn } from "./mentions.ts";
import { Readers } from "./readers.ts";
import type { NameSymbol } from "./symbols.ts";

/** One analysis of a file, with the links of the name. */
export interface Searched {
  readonly mentions: Mentions;
  readonly links: readonly Link[];
}

export class Search {
  /** The entities that go by the name. */
  readonly found = new Map<string, Entity>();
  /** The unknown columns that may be one of those entities. Only a search for a rename looks for them. */
  readonly suspects = new Set<string>();
  /** By key, the tables that have one of those columns. */
  readonly tables = new Map<string, Table>();
  readonly files = new Map<string, { readonly file: SourceFile; readonly parts: readonly Searched[] }>();
  readonly readers: Readers;
  /** The keys from which links are followed upwards too. */
  private readonly origins = new Set<string>();
  /** The tables and routines whose readers are still to be read. */
  private readonly pending = new Map<string, Named | undefined>();

  /** A rename must also take in each column that USING or BY NAME merges with one that is found. */
  constructor(
    private readonly request: Request,
    readonly symbol: NameSymbol,
    private readonly isForRename: boolean,
  ) {
    this.readers = new Readers(request);
    this.add(symbol.mention, symbol.mentions, true);
    this.read(request.file);
  }

  async run(): Promise<this> {
    this.followLinks();
    // The map grows on the way.
    for (const named of this.pending.values()) {
      for (const path of named ? await this.readers.of(named) : []) {
        if (!this.files.has(path)) this.read(this.request.documents.fileAt(path));
        await this.readers.pause();
      }
      this.followLinks();
    }
    return this;
  }

  matches(meaning: Meaning, mentions: Mentions): boolean {
    return mentions.keysOf(meaning).some((key) => this.found.has(key));
  }

  matchesIn(mentions: Mentions): Mention[] {
    return mentions.all().filter((mention) => this.matches(mention, mentions));
  }

  parts(): Searched[] {
    return [...this.files.values()].flatMap(({ parts }) => parts);
  }

  /** Whether the analysis has one of the entities, or names one of the tables. */
  isAffected({ mentions, links }: Searched): boolean {
    return (
      links.some(({ key }) => this.found.has(key)) ||
      mentions
        .all()
        .some((mention) =>
          mentions.keysOf(mention).some((key) => this.found.has(key) || this.tables.has(key)),
        )
    );
  }

  private read(file: SourceFile): void {
    const parts = mentionsIn(file).map((mentions) => ({
      mentions,
      links: linksOf(mentions, this.symbol.name),
    }));
    this.files.set(file.path, { file, parts });
  }

  private followLinks(): void {
    const size = (): number => this.found.size + this.origins.size + this.suspects.size;
    for (let before = -1; before !== size();) {
      before = size();
      for (const part of this.parts()) {
        for (const link of part.links) this.follow(link, part);
        for (const merged of this.isForRename ? part.mentions.merges() : [])
          if (this.matches(merged, part.mentions)) this.add(merged, part.mentions, true);
      }
    }
  }

  private follow({ table, key, path, source, isGuess }: Link, part: Searched): void {
    const { mentions } = part;
    const member: Entity = { kind: "member", table, path };
    if (this.origins.has(key)) this.add(source, mentions, true);
    if (this.matches(source, mentions)) this.add({ entities: [member] }, mentions, this.isForRename);
    if (!this.isForRename || this.found.has(key) || this.suspects.has(key)) return;
    const isHidden = source.entities.some(({ kind }) => kind === "hidden") && (isGuess || path.length === 1);
    if (
      mentions.keysOf(source).some((own) => this.suspects.has(own)) ||
      (isHidden && this.isAffected(part))
    ) {
      this.suspects.add(key);
      this.addTable(table, mentions);
    }
  }

  private add({ entities }: Meaning, mentions: Mentions, isOrigin: boolean): void {
    for (const entity of entities) {
      const key = mentions.keyOf(entity);
      if (key === undefined) continue;
      if (isOrigin) this.origins.add(key);
      if (this.found.has(key)) continue;
      this.found.set(
        key,
        "table" in entity ? { ...entity, table: mentions.declaredAs(entity.table) } : entity,
      );
      if ("table" in entity) this.addTable(entity.table, mentions);
      if (entity.kind === "routine") this.pending.set(key, entity.routine);
    }
  }

  private addTable(table: Table, mentions: Mentions): void {
    const [key, declared] = [mentions.keyOfTable(table), mentions.declaredAs(table)];
    this.tables.set(key, declared);
    if (!(declared.definition && isTemporary(declared.definition))) this.pending.set(key, declared);
  }
}
