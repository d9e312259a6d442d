// The symbol at an offset of a file: what the name there is, and where it is defined.

import type { Analysis } from "../../analyze/index.ts";
import { itemsNamed, rowOf, typeOfUnknowns } from "../../analyze/names.ts";
import type { Referent } from "../../analyze/session.ts";
import type { SourceLocation } from "../../base/source.ts";
import type { Span } from "../../base/span.ts";
import { displayTableName } from "../../catalog/references.ts";
import type { Routine } from "../../catalog/routine.ts";
import { findColumn, type Table, type TableColumn } from "../../catalog/table.ts";
import { implicitName, pathParts } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import type { Field, Type } from "../../types/type.ts";
import { literalOriginOf, originOf, type SourceFile } from "../source-file.ts";
import type { Entity, LocalRole } from "./entities.ts";
import { type Mention, type Mentions, mentionsIn } from "./mentions.ts";
import { fieldsWithin } from "./tracer.ts";

export interface NameSymbol {
  readonly kind: LocalRole | "table" | "routine";
  readonly name: string;
  /** In the user's file. For a table or routine that a tag names, the tag. */
  readonly span: Span;
  /** Set for a value. */
  readonly type: Type | undefined;
  /** The known columns of a table, a CTE or a table's alias. */
  readonly columns: readonly Field[] | undefined;
  /** For a CTE or an alias that may have more columns, the type of their placeholder. */
  readonly unknownColumns?: Type | undefined;
  /** The table itself, or the one from which a column or field comes under this very name. */
  readonly table: Table | undefined;
  /** That table's column, which for a field is the one that holds it. */
  readonly column: TableColumn | undefined;
  /** The names of that column and of the fields within it. */
  readonly path: readonly string[] | undefined;
  readonly routine: Routine | undefined;
  /** The nearest place that spells the name in this file, or else the catalog's location. `findDefinition` follows a `*` there. */
  readonly definition: SourceLocation | undefined;
  readonly mention: Mention;
  readonly mentions: Mentions;
}

/** The symbol whose name holds the offset, or ends there. Within a tag, only a table or routine that the tag names is found. */
export function symbolAt(file: SourceFile, offset: number): NameSymbol | undefined {
  const found = mentionsIn(file).flatMap((mentions) =>
    mentions
      .all()
      .filter(({ span }) => span.start <= offset && offset <= span.end)
      .filter(({ node, entities }) => literalOriginOf(mentions.analysis, node) ?? entities.some(isGlobal))
      .map((mention) => ({ mention, mentions })),
  );
  const best =
    found.find(({ mention }) => mention.entities.some(({ kind }) => kind !== "hidden")) ?? found[0];
  return best && describeMention(best.mention, best.mentions);
}

const isGlobal = ({ kind }: Entity): boolean => kind === "table" || kind === "routine";

function describeMention(mention: Mention, mentions: Mentions): NameSymbol {
  const { node, span, entities } = mention;
  const entity = entities.find(({ kind }) => kind !== "hidden");
  const [referent] = mentions.analysis.resolutions.referents.get(node) ?? [];
  const table = entity?.kind === "member" || entity?.kind === "table" ? entity.table : undefined;
  const path = entity?.kind === "member" ? entity.path : undefined;
  const column = table && path && findColumn(table, path[0] ?? "");
  const routine = entity?.kind === "routine" ? entity.routine : undefined;
  const kind = kindOf(entity);
  const declared = path
    ?.slice(1)
    .reduce((type, name) => type && itemsNamed(fieldsWithin(type), name)[0]?.type, column?.type);
  const own = entity?.kind === "local" ? describeLocal(entity.node, mentions) : undefined;
  return {
    kind,
    name: table && !path ? displayTableName(table.name) : (routine?.name.join(".") ?? nameOf(node)),
    span,
    type: (referent && typeOf(referent)) ?? own?.type ?? declared,
    columns: kind === "table" ? table?.columns : own?.columns,
    unknownColumns: own?.unknownColumns,
    table,
    column,
    path,
    routine,
    definition: definitionOf(mention, entity, mentions),
    mention,
    mentions,
  };
}

function nameOf(node: syntax.Node): string {
  return node.kind === "Path" ? pathParts(node).join(".") : (implicitName(node) ?? "");
}

function kindOf(entity: Entity | undefined): NameSymbol["kind"] {
  if (!entity || entity.kind === "hidden") return "column";
  if (entity.kind === "member") return entity.path.length > 1 ? "field" : "column";
  return entity.kind === "local" ? entity.role : entity.kind;
}

function typeOf(referent: Referent): Type | undefined {
  if (referent.kind === "value") return referent.value.type;
  return referent.kind === "range" ? rowOf(referent.range.names)?.column.type : undefined;
}

function describeLocal(
  node: syntax.Identifier,
  mentions: Mentions,
): Pick<NameSymbol, "type" | "columns" | "unknownColumns"> {
  const { analysis, tracer } = mentions;
  const { role, type } = tracer.declarations.get(node) ?? {};
  if (role === "cte" || role === "alias") return describeTable(node, analysis);
  const use = type ? undefined : mentions.all().find(({ site }) => site === node);
  const [referent] = (use && analysis.resolutions.referents.get(use.node)) ?? [];
  return { type: type ?? (referent && typeOf(referent)), columns: undefined };
}

function describeTable(
  node: syntax.Identifier,
  { file, resolutions }: Analysis,
): Pick<NameSymbol, "type" | "columns" | "unknownColumns"> {
  const cte = file.nodes.ofKind("Cte").find(({ name }) => name === node);
  const sources = [
    ...resolutions.tables.values(),
    ...Array.from(resolutions.pipes.values(), ({ output }) => output),
  ];
  const names = sources
    .flatMap((source) => source.names.ranges)
    .find(({ namedBy }) => namedBy === node)?.names;
  const type = names && rowOf(names)?.column.type;
  const query = cte && resolutions.queries.get(cte.query);
  const outputs = cte ? query?.outputs : type ? undefined : names?.columns;
  return {
    type,
    columns: outputs?.map(({ name, column }) => ({ name, type: column.type })),
    unknownColumns: cte ? query?.unknownColumns?.type : names && typeOfUnknowns(names.unknownColumns),
  };
}

function definitionOf(
  { site }: Mention,
  entity: Entity | undefined,
  mentions: Mentions,
): SourceLocation | undefined {
  const { file, analysis } = mentions;
  const key = entity && mentions.keyOf(entity);
  const node =
    site ??
    mentions.all().find((own) => own.isDeclaration && mentions.keysOf(own).some((other) => other === key))
      ?.node;
  if (node) return { file: file.path, span: originOf(analysis, node) };
  if (entity?.kind === "member") return findColumn(entity.table, entity.path[0] ?? "")?.location;
  return entity?.kind === "table"
    ? entity.table.location
    : entity?.kind === "routine"
      ? entity.routine.location
      : undefined;
}
