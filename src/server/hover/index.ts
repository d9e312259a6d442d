// Hover: what is known of the name or the tag under the pointer, and why the rest is not.

import { MarkupKind } from "vscode-languageserver";
import type { Span } from "../../base/span.ts";
import { causesOf } from "../../types/unknown.ts";
import { type Feature, handle, type Request } from "../feature.ts";
import { type NameSymbol, symbolAt } from "../navigation/symbols.ts";
import { offsetAt, rangeOf } from "../positions.ts";
import { literalOriginOf } from "../source-file.ts";
import { type Block, toMarkdown, toPlainText } from "./blocks.ts";
import { builtInHover, routineBlocks } from "./functions.ts";
import { relationBlocks, tableBlocks } from "./tables.ts";
import { tagHover } from "./tags.ts";
import { valueBlocks } from "./values.ts";

export const hover: Feature = {
  capabilities: { hoverProvider: true },
  register: (server) =>
    server.connection.onHover(
      handle(server, async (request, { position }) => {
        const { file, client } = request;
        const found = await hoverAt(offsetAt(file.text, position), request);
        if (!found?.blocks.length) return null;
        const contents = client.textDocument?.hover?.contentFormat?.includes(MarkupKind.Markdown)
          ? { kind: MarkupKind.Markdown, value: toMarkdown(found.blocks) }
          : { kind: MarkupKind.PlainText, value: toPlainText(found.blocks) };
        return { contents, range: rangeOf(file.text, found.span) };
      }),
    ),
};

/** SQL that is written within a tag, as a macro's argument is, comes before the tag. */
async function hoverAt(
  offset: number,
  request: Request,
): Promise<{ span: Span; blocks: Block[] } | undefined> {
  const { file } = request;
  const symbol = symbolAt(file, offset);
  const isWritten = symbol && literalOriginOf(symbol.mentions.analysis, symbol.mention.node);
  const [site] = symbol ? [] : file.sitesAt(offset);
  const other = (site && builtInHover(site)) ?? (isWritten ? undefined : tagHover(file, offset, symbol));
  return other ?? (symbol && { span: symbol.span, blocks: await symbolBlocks(symbol, request) });
}

async function symbolBlocks(symbol: NameSymbol, request: Request): Promise<Block[]> {
  const { kind, name, table, routine, columns, unknownColumns } = symbol;
  if (routine) return routineBlocks(routine, symbol);
  if (kind === "table" && table) return tableBlocks(table, request.file);
  if (!columns) return kind === "alias" && !symbol.type ? [] : valueBlocks(symbol, request);
  return relationBlocks(
    `${kind === "cte" ? "WITH" : "TABLE"} ${name}`,
    columns,
    unknownColumns ? causesOf(unknownColumns) : [],
  );
}
