// Renames an alias, a CTE, a variable or a column. A column keeps one name wherever it is passed on without an alias, so it is renamed
// from its declaration down to the last table that has it. Whatever might hide a use refuses the whole rename, with its place.

import type { WorkspaceEdit } from "vscode-languageserver";
import { isTemporary } from "../../../analyze/schema.ts";
import { withArticle } from "../../../base/spelling.ts";
import { unlessUserError, UserError } from "../../../base/user-error.ts";
import { displayTableName, labelOf } from "../../../catalog/references.ts";
import { findColumn, type Table } from "../../../catalog/table.ts";
import { sameName } from "../../../syntax/names.ts";
import { type Feature, handle, type Request } from "../../feature.ts";
import { offsetAt, rangeOf } from "../../positions.ts";
import { originOf, type SourceFile } from "../../source-file.ts";
import { macrosFor } from "../macros.ts";
import { memberKey, Mentions } from "../mentions.ts";
import { type Place, placeOfColumn, toLocation } from "../places.ts";
import { pathsIn, wordOf } from "../readers.ts";
import { Search, type Searched } from "../search.ts";
import { type NameSymbol, symbolAt } from "../symbols.ts";
import { findWord, hasWord } from "../words.ts";
import { checkOutcome } from "./guard.ts";
import { Plan } from "./plan.ts";
import { renameInProperties, renameInSchema } from "./schemas.ts";
import { SqlRenamer } from "./sql.ts";
import { checkMacros, renameInTemplate } from "./templates.ts";

export const rename: Feature = {
  capabilities: { renameProvider: { prepareProvider: true } },
  register(server) {
    server.connection.onPrepareRename(
      handle(server, ({ file }, { position }) => {
        const { span, name } = renamableAt(file, offsetAt(file.text, position));
        return { range: rangeOf(file.text, span), placeholder: name };
      }),
    );
    server.connection.onRenameRequest(
      handle(server, async (request, { position, newName }) => {
        const symbol = renamableAt(request.file, offsetAt(request.file.text, position));
        return toWorkspaceEdit(await planRename(request, symbol, readName(newName)));
      }),
    );
  },
};

const KINDS: readonly NameSymbol["kind"][] = ["column", "alias", "cte", "variable"];

function renamableAt(file: SourceFile, offset: number): NameSymbol {
  const symbol = symbolAt(file, offset);
  if (!symbol || !KINDS.includes(symbol.kind))
    throw new UserError(
      `Only a column, an alias, a CTE or a variable can be renamed${symbol ? `, and ${symbol.name} is ${withArticle(symbol.kind)}` : ""}`,
    );
  if (symbol.mention.entities.some(({ kind }) => kind === "hidden"))
    throw new UserError(`Cannot rename ${symbol.name}: what the name refers to here is not known`);
  return symbol;
}

/** Any other character could end a quote or open a tag in one of the files. */
function readName(given: string): string {
  const name = given.trim().replace(/^`(.*)`$/, "$1");
  if (/^[\p{L}\p{N}_]+(?:[ -][\p{L}\p{N}_]+)*$/u.test(name)) return name;
  throw new UserError(
    "A new name may have letters, digits and underscores, and single spaces or hyphens between them",
  );
}

async function planRename(request: Request, symbol: NameSymbol, newName: string): Promise<Plan> {
  const search = await new Search(request, symbol, true).run();
  const plan = new Plan(request, search, newName);
  const schemas = renameDeclarations(plan);
  const words = [...search.tables.values()].map(wordOf);
  const macros = macrosFor(request.file, request.documents);
  // A file may name a table where no analysis sees it.
  const affected = [...search.files.values()].filter(
    ({ file, parts }) =>
      parts.some((part) => search.isAffected(part) || readsWildcard(part.mentions)) ||
      (hasWord(file.text, symbol.name) && words.some((word) => hasWord(file.text, word))),
  );
  for (const { file, parts } of affected) {
    for (const part of parts) checkLinks(plan, part);
    for (const { mentions } of parts) new SqlRenamer(plan, mentions).run();
    renameInTemplate(
      plan,
      file,
      parts.some(({ links }) => links.some(({ key }) => search.found.has(key))),
    );
    checkMacros(plan, file, macros);
    await search.readers.pause();
  }
  renameInYaml(plan, schemas);
  checkEmbeddedSql(plan, words);
  await checkOutcome(
    plan,
    affected.map(({ file }) => file),
  );
  return plan;
}

function readsWildcard({ analysis }: Mentions): boolean {
  return analysis.file.source.includes("*`");
}

/** Makes sure that the repository declares each column, and renames those of schema files, whose paths it gives. */
function renameDeclarations(plan: Plan): Set<string> {
  const { search, request, oldName, newName } = plan;
  const schemas = new Set<string>();
  const refuse = (reason: string, place: Place | undefined): never =>
    plan.refuse(reason, place ?? request.file, place?.span ?? search.symbol.span);
  const inSql = new Set<string>();
  for (const { mentions, links } of search.parts()) {
    for (const mention of search.matchesIn(mentions))
      if (mention.isDeclaration) for (const key of mentions.keysOf(mention)) inSql.add(key);
    for (const { key } of links) inSql.add(key);
  }
  for (const [key, entity] of search.found) {
    if (
      entity.kind === "local"
        ? !KINDS.includes(entity.role)
        : entity.kind !== "member" || entity.path.length > 1
    )
      refuse("it takes its name from a field, a parameter or a table: give it an alias", undefined);
    if (entity.kind !== "member") continue;
    const { table } = entity;
    const [label, { location }] = [displayTableName(table.name), findColumn(table, oldName) ?? {}];
    const place = location && placeOfColumn(location, [oldName], request.documents);
    if (!sameName(oldName, newName) && findColumn(table, newName))
      refuse(`${label} already has a column ${newName}`, place);
    if (place && location && "path" in location && !table.open && !labelOf(table.name)) {
      renameInSchema(plan, place, location.path);
      schemas.add(place.path);
    } else if (!inSql.has(key))
      refuse(
        place?.path.endsWith(".csv")
          ? `it comes from the header of the seed ${label}`
          : `it comes from ${label}, whose columns the repository does not define: give it an alias`,
        place,
      );
  }
  return schemas;
}

function checkLinks(plan: Plan, { mentions, links }: Searched): void {
  for (const { key, source, table } of links)
    if (plan.search.found.has(key) && source.entities.some(({ kind }) => kind === "hidden"))
      plan.refuse(
        `where ${displayTableName(table.name)} has it from is not known`,
        mentions.file,
        source.site ? originOf(mentions.analysis, source.site) : { start: 0, end: 0 },
      );
}

/** Terraform and Routine JSON hold SQL in strings, which is not edited. */
function checkEmbeddedSql(plan: Plan, words: readonly string[]): void {
  const { file, documents } = plan.request;
  for (const path of words.length > 0 ? pathsIn(file.workspace, (own) => /\.(tf|json)$/.test(own)) : []) {
    const text = unlessUserError(() => documents.files.read(path).text) ?? "";
    const holdsSql = path.endsWith(".tf") || /"(definitionBody|query)"\s*:/.test(text);
    const [word] = holdsSql && words.some((own) => hasWord(text, own)) ? findWord(text, plan.oldName) : [];
    if (word) plan.refuse("the SQL within this file may use it", { path, text }, word);
  }
}

function renameInYaml(plan: Plan, schemas: ReadonlySet<string>): void {
  const {
    search,
    request: { file, documents },
    oldName,
  } = plan;
  const tables = [...search.tables].filter(([, { definition }]) => !(definition && isTemporary(definition)));
  const having = (isFound: boolean): Table[] =>
    tables.flatMap(([key, table]) => (search.found.has(memberKey(key, [oldName])) === isFound ? table : []));
  if (tables.length === 0) return;
  for (const path of pathsIn(file.workspace, (own) => /\.ya?ml$/i.test(own) && !schemas.has(own))) {
    const text = unlessUserError(() => documents.files.read(path).text);
    if (text) renameInProperties(plan, { path, text }, having(true), having(false));
  }
}

function toWorkspaceEdit(plan: Plan): WorkspaceEdit {
  const { documents, client } = plan.request;
  const changes = plan.editedFiles().map(({ path, text }) => {
    const uri = documents.uriOf(path);
    const edits = plan
      .editsOf(path)
      .map((edit) => ({
        range: toLocation({ path, text, span: edit }, documents).range,
        newText: edit.text,
      }));
    return { textDocument: { uri, version: documents.versionOf(uri) ?? null }, edits };
  });
  return client.workspace?.workspaceEdit?.documentChanges
    ? { documentChanges: changes }
    : { changes: Object.fromEntries(changes.map(({ textDocument, edits }) => [textDocument.uri, edits])) };
}
