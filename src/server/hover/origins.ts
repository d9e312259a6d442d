// Follows a column back to where its values come from. Within a file the navigation's tracer passes `*` and CTEs. From there the way
// leads through each alias that only renames, and into the file that defines an upstream table, until it ends at a table that no query
// fills or at an expression. It forks at a set operation and at USING.

import { itemsNamed } from "../../analyze/names.ts";
import { getOrCompute } from "../../base/collections.ts";
import { textOf } from "../../base/span.ts";
import { unlessUserError } from "../../base/user-error.ts";
import type { Table } from "../../catalog/table.ts";
import { implicitAlias } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Request } from "../feature.ts";
import type { Entity, Meaning } from "../navigation/entities.ts";
import { memberKey, type Mentions, mentionsIn } from "../navigation/mentions.ts";
import type { DefinedTable } from "../navigation/outputs.ts";
import { fieldsWithin, Tracer } from "../navigation/tracer.ts";
import type { SourceFile } from "../source-file.ts";

/** A column of a table, or a field within one. */
export interface Member {
  readonly table: Table;
  readonly path: readonly string[];
  /** The file that reads it. */
  readonly file: SourceFile;
}

export interface Origin {
  /** The columns that pass the value on unchanged, the nearest first. */
  readonly members: readonly Member[];
  /** The SQL that computes the last of them, or the value itself if there are none. */
  readonly expression?: string;
  /** The way goes on, but is hidden or too long. */
  readonly isCut?: boolean;
}

/** Each takes an analysis. */
const MAX_FILES = 12;

export class OriginFinder {
  private readonly files = new Map<string, SourceFile | null>();
  private readonly tracers = new Map<Mentions, Tracer>();
  /** Ways meet again, and an incremental model reads itself. */
  private readonly seen = new Set<string>();

  constructor(private readonly request: Request) {}

  ofName(node: syntax.Node, mentions: Mentions, fallback: Meaning): Promise<Origin[]> {
    const isTraced = mentions.analysis.resolutions.referents.has(node);
    return this.follow(isTraced ? this.trace(node, mentions) : fallback, mentions, []);
  }

  /** The tracer knows a field by its type, which a union has from one term alone. So the struct that holds the field is tried first. */
  private trace(name: syntax.Node, mentions: Mentions): Meaning {
    const access = mentions.analysis.file.nodes.ofKind("FieldAccess").find(({ field }) => field === name);
    const holder = access && implicitAlias(access.base);
    return (
      (holder && withFields(this.trace(holder, mentions), [access.field.name])) ??
      this.tracerOf(mentions).ofName(name)
    );
  }

  private tracerOf(mentions: Mentions): Tracer {
    return getOrCompute(this.tracers, mentions, () => new Tracer(mentions.analysis, "values"));
  }

  private async follow(
    { entities }: Meaning,
    mentions: Mentions,
    members: readonly Member[],
  ): Promise<Origin[]> {
    const origins: Origin[][] = [];
    for (const entity of entities) origins.push(await this.ofEntity(entity, mentions, members));
    return origins.flat();
  }

  private async ofEntity(entity: Entity, mentions: Mentions, members: readonly Member[]): Promise<Origin[]> {
    if (entity.kind === "member") return this.ofMember({ ...entity, file: mentions.file }, mentions, members);
    const value = entity.kind === "local" ? valueNamedBy(entity.node, mentions) : undefined;
    if (!value) return [{ members, isCut: true }];
    const { file, resolutions } = mentions.analysis;
    const name = implicitAlias(value);
    const meaning = name && resolutions.referents.has(name) ? this.trace(name, mentions) : undefined;
    if (!meaning?.entities.some(isColumn)) return [{ members, expression: dedent(file.source, value) }];
    return this.isNew(mentions.keyOf(entity)) ? this.follow(meaning, mentions, members) : [];
  }

  private async ofMember(member: Member, reader: Mentions, before: readonly Member[]): Promise<Origin[]> {
    const members = [...before, member];
    if (!this.isNew(memberKey(reader.keyOfTable(member.table), member.path))) return [];
    if (this.files.size >= MAX_FILES) return [{ members, isCut: true }];
    await this.request.checkpoint();
    const { mentions, query } = this.definitionOf(member.table, reader) ?? {};
    if (!mentions || !query) return [{ members }];
    const [name = "", ...fields] = member.path;
    const tracer = this.tracerOf(mentions);
    const column = itemsNamed(query.outputs, name)[0]?.column;
    const field = fields.reduce(
      (outer, own) => outer && itemsNamed(fieldsWithin(outer.type), own)[0],
      column && { name: column.name, type: column.type },
    );
    const whole = column
      ? tracer.ofColumn(column)
      : query.unknownColumns && tracer.ofUnknown(query.unknownColumns, name);
    const meaning = whole && fields.length > 0 ? (withFields(whole, fields) ?? tracer.ofField(field)) : whole;
    const origins = meaning ? await this.follow(meaning, mentions, members) : [];
    return origins.length > 0 ? origins : [{ members, isCut: true }];
  }

  private isNew(key = ""): boolean {
    return this.seen.size < this.seen.add(key).size;
  }

  /** The query that fills a table, in the reader's own file or in one that declares the table. */
  private definitionOf(table: Table, reader: Mentions): (DefinedTable & { mentions: Mentions }) | undefined {
    const local = reader.tables.find((own) => table.definition && own.table.definition === table.definition);
    if (local) return { ...local, mentions: reader };
    const key = reader.keyOfTable(table);
    const found = reader.file.workspace.declarations.originsOf(table.name).flatMap((path) => {
      const file = this.fileAt(path);
      const [first] = (file ? mentionsIn(file) : []).flatMap((mentions) =>
        mentions.tables
          .filter((own) => own.query && mentions.keyOfTable(own.table) === key)
          .slice(-1)
          .map((own) => ({ ...own, mentions })),
      );
      return first ?? [];
    });
    // Of several files that define one table, none is known to be the one that runs.
    return found.length === 1 ? found[0] : undefined;
  }

  private fileAt(path: string): SourceFile | null {
    if (!/\.(sqlx?|js)$/i.test(path)) return null;
    return getOrCompute(
      this.files,
      path,
      () => unlessUserError(() => this.request.documents.fileAt(path)) ?? null,
    );
  }
}

/** The fields within a value, if that is nothing but columns of tables. */
function withFields({ entities }: Meaning, fields: readonly string[]): Meaning | undefined {
  const members = entities.filter((entity) => entity.kind === "member");
  return members.length > 0 && members.length === entities.length
    ? { entities: members.map((member) => ({ ...member, path: [...member.path, ...fields] })) }
    : undefined;
}

function isColumn(entity: Entity): boolean {
  return entity.kind === "member" || (entity.kind === "local" && ["column", "field"].includes(entity.role));
}

/** What an alias is given to. */
function valueNamedBy(name: syntax.Identifier, { analysis }: Mentions): syntax.Node | undefined {
  const { nodes } = analysis.file;
  return (
    [...nodes.ofKind("SelectItem"), ...nodes.ofKind("Aliased")].find(({ alias }) => alias?.name === name)
      ?.value ?? nodes.ofKind("Renaming").find(({ alias }) => alias.name === name)?.name
  );
}

/** A node's text, without the indentation of the line on which it starts. */
function dedent(source: string, node: syntax.Node): string {
  const width = source.slice(source.lastIndexOf("\n", node.start) + 1, node.start + 1).search(/\S/);
  return textOf(source, node)
    .replace(/\r?\n\s*\n/g, "\n")
    .replace(new RegExp(`^[ \\t]{0,${width}}`, "gm"), "");
}
