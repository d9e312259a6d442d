// Columns, fields, variables and parameters.

import { itemsNamed } from "../../analyze/names.ts";
import { displayTableName } from "../../catalog/references.ts";
import { findColumn } from "../../catalog/table.ts";
import { causesOf } from "../../types/unknown.ts";
import { describeTable } from "../../workspace/descriptions.ts";
import type { Request } from "../feature.ts";
import type { NameSymbol } from "../navigation/symbols.ts";
import { type Block, type Inline, more, paragraph, prose, sql } from "./blocks.ts";
import { type Member, type Origin, OriginFinder } from "./origins.ts";
import { because, typeText } from "./types.ts";

const MAX_ORIGINS = 5;

export async function valueBlocks(symbol: NameSymbol, request: Request): Promise<Block[]> {
  const { kind, name, type, mention, mentions } = symbol;
  const isColumn = kind === "column" || kind === "field";
  const origins = isColumn ? await new OriginFinder(request).ofName(mention.node, mentions, mention) : [];
  const prefix = kind === "variable" || kind === "parameter" ? `${kind.toUpperCase()} ` : "";
  return [
    sql(prefix + (type ? `${name} ${typeText(type)}` : name)),
    ...descriptionBlocks([...outputsOf(symbol), ...origins.flatMap(({ members }) => members)], symbol),
    ...because(
      `Its type is not ${type?.kind === "UNKNOWN" ? "" : "wholly "}known`,
      type ? causesOf(type) : [],
    ),
    ...originBlocks(origins, symbol),
  ];
}

/** The columns of the file's own tables that are this very value. */
function outputsOf({ name, mention, mentions }: NameSymbol): Member[] {
  const keys = mentions.keysOf(mention);
  return mentions.tables
    .filter(({ query }) =>
      itemsNamed(query?.outputs ?? [], name).some(({ column }) =>
        mentions.keysOf(mentions.tracer.ofColumn(column)).some((key) => keys.includes(key)),
      ),
    )
    .map(({ table }) => ({ table, path: [name], file: mentions.file }));
}

function nameOf({ table, path }: Member): Inline {
  return { code: [displayTableName(table.name), ...path].join(".") };
}

/** The nearest description. If it is another column's, that column is named. */
function descriptionBlocks(members: readonly Member[], symbol: NameSymbol): Block[] {
  for (const member of members) {
    const { table, path, file } = member;
    const text = describeTable(table, file.workspace, file.path)(path);
    if (text) return [table === symbol.table ? paragraph(text) : paragraph(text, " (", nameOf(member), ")")];
  }
  return [];
}

function originBlocks(origins: readonly Origin[], { mention }: NameSymbol): Block[] {
  const known = origins.filter(({ members, expression }) => members.length > 0 || expression);
  // The expression of an alias stands right beside it.
  if (mention.isDeclaration && known.every(({ members }) => members.length === 0)) return [];
  const rest = known.length > MAX_ORIGINS ? `… ${more(known.length - MAX_ORIGINS, "origin")}.` : undefined;
  const hasHidden = known.length > 0 && known.length < origins.length;
  return [
    ...known.slice(0, MAX_ORIGINS).flatMap((origin, index) => describeOrigin(origin, index === 0)),
    ...prose(rest ?? (hasHidden ? "It has other origins too." : undefined)),
  ];
}

function describeOrigin({ members, expression, isCut }: Origin, isFirst: boolean): Block[] {
  const computed = expression === undefined ? [] : [sql(expression)];
  const [nearest] = members;
  if (!nearest) return [paragraph(isFirst ? "Computed as" : "Or computed as"), ...computed];
  const isAssumed = !findColumn(nearest.table, nearest.path[0] ?? "");
  const opening = `${isFirst ? "From" : "Or from"}${isAssumed ? ", presumably," : ""} `;
  const names = members.flatMap((member, index) => [index === 0 ? opening : " ← ", nameOf(member)]);
  return [paragraph(...names, isCut ? " ← …" : computed.length > 0 ? ", computed as" : ""), ...computed];
}
