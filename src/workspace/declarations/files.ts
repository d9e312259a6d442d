import { tableOfRenderings } from "../../analyze/renderings.ts";
import { declarationsIn, type DeclarationSource, tableOfQuery } from "../../analyze/schema.ts";
import { lazy } from "../../base/collections.ts";
import { readStructured } from "../../base/documents/index.ts";
import { baseName, joinPath, parentOf } from "../../base/paths.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { nameKey, type Schema } from "../../catalog/catalog.ts";
import { type Declaration, qualifyName } from "../../catalog/declarations.ts";
import { readTableResource } from "../../catalog/readers/bigquery.ts";
import type { Table } from "../../catalog/table.ts";
import { outlineOf } from "../../syntax/parser.ts";
import { parseExpanded } from "../../templates/index.ts";
import { displayPath } from "../file-system.ts";
import { isSqlFile, isTestScript } from "../find.ts";
import { projectTableName } from "../project-names.ts";
import type { Repository } from "../repository.ts";
import { evidentLanguageOf } from "./foreign.ts";
import { type DeclaredName, scanDeclaredNames } from "./scan.ts";
import { isSchemaData, placeOfSchemaFile, readSchemaData } from "./schema-files.ts";

/** The declarations of a file, which is parsed only when one of them is loaded. */
export function declarationsOfFile(
  path: string,
  dbtRoots: readonly string[],
  repository: Repository,
): Declaration[] {
  if (isSqlFile(path)) return declaredBySql(path, repository);
  if (!placeOfSchemaFile(path) && repository.routineFiles.has(joinPath(repository.root, path)))
    return declaredByRoutines(path, repository);
  const dbtRoot = dbtRoots.find((root) => path === dbtCatalogOf(root));
  return dbtRoot === undefined
    ? declaredBySchemaFile(path, repository)
    : declaredByDbtCatalog(path, dbtRoot, repository);
}

/** Whether a file may declare anything, judged by its path. */
export function mayDeclare(path: string, { placeOf }: Repository): boolean {
  if (!isSchemaData(path)) return isSqlFile(path) && !isTestScript(path);
  return /(^|\/)schema\.ya?ml$|\.json$/i.test(path) || placeOf(path) !== undefined;
}

/** Declarations that have their names at once, and parse their file only when one of them is loaded. */
function deferDeclarations(
  names: readonly DeclaredName[],
  { origin, defaults, priority }: DeclarationSource,
  parse: () => readonly Declaration[],
): Declaration[] {
  const parsed = lazy(() => unlessUserError(parse) ?? []);
  const unique = new Map(
    names.map((declared) => [`${declared.kind} ${declared.name.toLowerCase()}`, declared]),
  );
  return [...unique.values()].map(({ kind, name: written }): Declaration => {
    const name = qualifyName([written], kind === "routine" ? { project: defaults.project } : defaults);
    const header = { origin, defaults, priority, name };
    const real = (): Declaration[] =>
      parsed().filter((declaration) => nameKey(declaration.name) === nameKey(name));
    if (kind === "routine")
      return {
        ...header,
        kind,
        load: (schema) =>
          real()
            .findLast((own) => own.kind === kind)
            ?.load(schema),
      };
    if (kind === "change")
      return {
        ...header,
        kind,
        load: (schema) => (table) =>
          real().reduce(
            (current, own) => (own.kind === kind && own.load(schema)?.(current)) || current,
            table,
          ),
      };
    const isView = kind === "view";
    return {
      ...header,
      kind: "table",
      isView,
      priority: isView ? "view" : priority,
      load: (schema) =>
        real()
          .findLast((own) => own.kind === "table")
          ?.load(schema),
    };
  });
}

/** A bug that one file brings out must not stop all the others. It is reported when that file is checked. */
export function scanOrSkip(text: string): DeclaredName[] {
  try {
    return scanDeclaredNames(text);
  } catch {
    return [];
  }
}

function declaredBySql(
  path: string,
  { root, files, placeOf, defaultsOf, optionsOf, rendererOf }: Repository,
): Declaration[] {
  const from: DeclarationSource = {
    origin: joinPath(root, path),
    defaults: defaultsOf(path),
    priority: "created",
  };
  const source = unlessUserError(() => files.read(from.origin));
  const read = lazy(() => {
    const parsed = source && unlessUserError(() => parseExpanded(source.text));
    return parsed && { file: outlineOf(parsed), language: evidentLanguageOf(path, parsed.tokens) };
  });
  const created = deferDeclarations(source ? scanOrSkip(source.text) : [], from, () => {
    const parsed = read();
    return parsed && parsed.language !== "foreign" ? declarationsIn(parsed.file, optionsOf(path), from) : [];
  });
  const place = placeOf(path);
  if (!place) return created;
  const name = qualifyName([place.table], from.defaults);
  const load = (schema: Schema): Table | undefined => {
    const rendered = source && rendererOf(path)?.(source.text, schema);
    if (rendered)
      return tableOfRenderings(
        name,
        rendered.renderings.map((own) => ({ ...own, output: own.output && { ...own.output, table: name } })),
        optionsOf(path),
        schema,
        from.origin,
      );
    const file = read()?.file;
    return file && tableOfQuery(name, file, optionsOf(path), schema, from.origin);
  };
  return [...created, { ...from, kind: "table", priority: "query", name, load }];
}

function declaredBySchemaFile(path: string, { root, files, placeOf, defaultsOf }: Repository): Declaration[] {
  const origin = joinPath(root, path);
  const mapped = placeOf(path);
  const place =
    mapped ??
    placeOfSchemaFile(
      path.split("/").length > 3 ? path : `${baseName(parentOf(root))}/${baseName(root)}/${path}`,
    );
  if (!place) return [];
  const from: DeclarationSource = {
    origin,
    defaults: mapped ? defaultsOf(path) : place,
    priority: "described",
  };
  const name = qualifyName([place.table], from.defaults);
  const load = (): Table | undefined => {
    const read = (): Table | undefined =>
      readTableResource(readStructured(files.read(displayPath(files, origin))), name, origin);
    const table = mapped ? read() : unlessUserError(read);
    return table && { ...table, name };
  };
  return [{ ...from, kind: "table", name, load }];
}

/** Each table has its real name, and a name by which only its own project finds it. */
function declaredByDbtCatalog(
  path: string,
  dbtRoot: string,
  { root, files, defaultsOf, optionsOf }: Repository,
): Declaration[] {
  const from: DeclarationSource = {
    origin: joinPath(root, path),
    defaults: defaultsOf(path),
    priority: "catalogued",
  };
  return (
    unlessUserError(() => readSchemaData(files.read(from.origin), undefined, optionsOf(path), from)) ?? []
  ).map((declaration) => {
    const [reference = ""] = declaration.name;
    return reference.includes("(")
      ? { ...declaration, name: projectTableName(dbtRoot, "catalog", reference) }
      : declaration;
  });
}

/** Where dbt writes the columns that it found in the warehouse. */
export function dbtCatalogOf(dbtRoot: string): string {
  return `${dbtRoot}target/catalog.json`;
}

function declaredByRoutines(path: string, { root, files, defaultsOf, optionsOf }: Repository): Declaration[] {
  const from: DeclarationSource = {
    origin: joinPath(root, path),
    defaults: defaultsOf(path),
    priority: "described",
  };
  return (
    unlessUserError(() => readSchemaData(files.read(from.origin), undefined, optionsOf(path), from)) ?? []
  );
}
