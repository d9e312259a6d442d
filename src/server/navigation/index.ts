// Definition, references and highlights. `tracer.ts` follows a name within one analysis, `links.ts` joins files, and `search.ts`
// follows both through the repository.

import { DocumentHighlightKind } from "vscode-languageserver";
import { distinctBy } from "../../base/collections.ts";
import { findColumn } from "../../catalog/table.ts";
import { isSqlOrScript } from "../../workspace/changes/revisions.ts";
import { type Feature, handle, type Request } from "../feature.ts";
import { offsetAt, rangeOf } from "../positions.ts";
import { findDefinition, placeOfTable } from "./definition.ts";
import { findCalls, macroAt, referenceAt } from "./macros.ts";
import { mentionsIn } from "./mentions.ts";
import { type Place, placeOfColumn, toLocation } from "./places.ts";
import { Search } from "./search.ts";
import { symbolAt } from "./symbols.ts";

export const navigation: Feature = {
  capabilities: { definitionProvider: true, referencesProvider: true, documentHighlightProvider: true },
  register(server) {
    const { connection, documents } = server;
    connection.onDefinition(
      handle(server, (request, { position }) => {
        const place = definitionAt(request, offsetAt(request.file.text, position));
        return place ? [toLocation(place, documents)] : [];
      }),
    );
    connection.onReferences(
      handle(server, async (request, { position, context }) => {
        const places = await referencesAt(
          request,
          offsetAt(request.file.text, position),
          context.includeDeclaration,
        );
        return distinctBy(places, ({ path, span }) => `${span.start} ${path}`).map((place) =>
          toLocation(place, documents),
        );
      }),
    );
    connection.onDocumentHighlight(
      handle(server, ({ file }, { position }) => {
        const symbol = symbolAt(file, offsetAt(file.text, position));
        const keys = new Set(symbol?.mentions.keysOf(symbol.mention));
        const found = mentionsIn(file).flatMap((mentions) =>
          mentions.all().filter((mention) => mentions.keysOf(mention).some((key) => keys.has(key))),
        );
        return distinctBy(found, ({ span }) => span.start).map(({ span, isDeclaration }) => ({
          range: rangeOf(file.text, span),
          kind: isDeclaration ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
        }));
      }),
    );
  },
};

function definitionAt({ file, documents }: Request, offset: number): Place | undefined {
  const table = referenceAt(file, offset);
  const inTag = table ? placeOfTable(table, file, documents) : macroAt(file, offset, documents);
  const symbol = inTag ? undefined : symbolAt(file, offset);
  return symbol ? findDefinition(symbol, documents) : inTag;
}

async function referencesAt(
  request: Request,
  offset: number,
  includesDeclarations: boolean,
): Promise<Place[]> {
  const { file, documents } = request;
  const macro = macroAt(file, offset, documents);
  if (macro) return [...(includesDeclarations ? [macro] : []), ...findCalls(macro, file, documents)];
  const symbol = symbolAt(file, offset);
  if (!symbol) return [];
  const search = await new Search(request, symbol, false).run();
  const inSql = search.parts().flatMap(({ mentions }) =>
    search
      .matchesIn(mentions)
      .filter(({ isDeclaration }) => includesDeclarations || !isDeclaration)
      .map(({ span }) => ({ path: mentions.file.path, text: mentions.file.text, span })),
  );
  const inSchemas = [...(includesDeclarations ? search.found.values() : [])].flatMap((entity) => {
    if (entity.kind !== "member") return [];
    const { location } = findColumn(entity.table, entity.path[0] ?? "") ?? {};
    return (
      (location && !isSqlOrScript(location.file) && placeOfColumn(location, entity.path, documents)) || []
    );
  });
  return [...inSchemas, ...inSql];
}
