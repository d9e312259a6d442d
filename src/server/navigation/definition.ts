import { unlessUserError } from "../../base/user-error.ts";
import { findColumn, type Table } from "../../catalog/table.ts";
import { isSqlOrScript } from "../../workspace/changes/revisions.ts";
import type { Documents } from "../documents.ts";
import { originOf, SourceFile } from "../source-file.ts";
import type { Meaning } from "./entities.ts";
import { linksOf } from "./links.ts";
import { memberKey, type Mentions, mentionsIn } from "./mentions.ts";
import { type Place, placeOf, placeOfColumn } from "./places.ts";
import type { NameSymbol } from "./symbols.ts";

/** The nearest place that spells the symbol's name, through any number of `*` in any number of files. */
export function findDefinition(symbol: NameSymbol, documents: Documents): Place | undefined {
  const { mention, mentions, definition, table } = symbol;
  const { path, text } = mentions.file;
  if (mention.isDeclaration) return { path, text, span: mention.span };
  const written = followMeaning(mention, mentions, documents, new Set());
  if (written) return written;
  if (definition?.file === path && "span" in definition) return { path, text, span: definition.span };
  return (
    (definition && placeOf(definition, documents)) ??
    (table && !symbol.path ? placeOfTable(table, mentions.file, documents) : undefined)
  );
}

/** A model whose columns are not known has no location, but its project knows its file. */
export function placeOfTable(
  { name, location }: Table,
  { workspace }: SourceFile,
  documents: Documents,
): Place | undefined {
  const file = workspace.definitionOf(name)?.path;
  const own = file === undefined ? location : { file, span: { start: 0, end: 0 } };
  return own && placeOf(own, documents);
}

function followMeaning(
  { site, entities }: Meaning,
  mentions: Mentions,
  documents: Documents,
  seen: Set<string>,
): Place | undefined {
  const { path, text } = mentions.file;
  if (site) return { path, text, span: originOf(mentions.analysis, site) };
  const member = entities.find((entity) => entity.kind === "member");
  const key = member && memberKey(mentions.keyOfTable(member.table), member.path);
  if (!member || key === undefined || seen.size === seen.add(key).size) return undefined;
  const { table, path: names } = member;
  const location = findColumn(table, names[0] ?? "")?.location;
  const definer =
    mentions.file.workspace.definitionOf(table.name)?.path ?? (location ?? table.location)?.file;
  const file =
    definer === undefined
      ? mentions.file
      : isSqlOrScript(definer) && unlessUserError(() => documents.fileAt(definer));
  for (const own of file ? mentionsIn(file) : [])
    for (const link of linksOf(own, names.at(-1) ?? "")) {
      const place = link.key === key ? followMeaning(link.source, own, documents, seen) : undefined;
      if (place) return place;
    }
  return location && placeOfColumn(location, names, documents);
}
