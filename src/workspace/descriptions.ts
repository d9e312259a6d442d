// Finds the descriptions of a table or routine among the files that declare it. Nothing is read before one is asked for.

import { getOrCompute, lazy } from "../base/collections.ts";
import { textAt, valueAtPath } from "../base/documents/data.ts";
import { readStructured } from "../base/documents/index.ts";
import type { SourceLocation } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import { sameFullName } from "../catalog/catalog.ts";
import { qualifyName } from "../catalog/declarations.ts";
import {
  ddlDescriber,
  type Describer,
  descriptionOption,
  firstDescriber,
  schemaDataDescriber,
} from "../catalog/descriptions.ts";
import type { Routine } from "../catalog/routine.ts";
import type { Table } from "../catalog/table.ts";
import { pathParts } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import { parseExpanded } from "../templates/index.ts";
import { isSqlFile } from "./find.ts";
import type { Workspace } from "./workspace.ts";

/** A project's own words come first, then those of the declaration that counts, then those of the others. `reader` is the file that names the table. */
export function describeTable(table: Table, workspace: Workspace, reader: string): Describer {
  const { describer, aliases = [] } =
    workspace.projects.documentationOf(table.name, workspace.pathFromRoot(reader)) ?? {};
  const others = lazy(() =>
    [table.name, ...aliases].flatMap((name) => workspace.declarations.allTablesNamed(name)),
  );
  return firstDescriber([
    ...(describer ? [describer] : []),
    declarationDescriber(table, workspace),
    (path) => firstDescriber(others().map((other) => declarationDescriber(other, workspace)))(path),
  ]);
}

export function describeRoutine({ definition, location }: Routine, workspace: Workspace): string | undefined {
  return location && "path" in location
    ? textAt(valueAtPath(dataOf(location, workspace), location.path), "description")
    : descriptionOption(definition);
}

function declarationDescriber(table: Table, workspace: Workspace): Describer {
  const { location, definition } = table;
  if (location && "path" in location)
    return (path) => schemaDataDescriber(dataOf(location, workspace), location.path)(path);
  return (path) => definition && ddlDescriber([definition, ...alterationsOf(table, workspace)])(path);
}

/** Those of the table's own file come first, and the rest by their paths. */
function alterationsOf({ name, location, definition }: Table, workspace: Workspace): syntax.Alter[] {
  if (!location || !definition) return [];
  const { files, declarations } = workspace;
  const paths = new Set([location.file, ...declarations.originsOf(name, "change").sort()]);
  return [...paths].filter(isSqlFile).flatMap((path) => {
    const text = unlessUserError(() => files.read(path).text) ?? "";
    const statements = /\bALTER\b/i.test(text) ? parseExpanded(text).statements : [];
    return statements
      .filter((node) => node.kind === "Alter")
      .filter(
        (node) =>
          /TABLE$|VIEW$/.test(node.object) &&
          node.name?.kind === "Path" &&
          (path !== location.file || node.start > definition.start) &&
          sameFullName(qualifyName(pathParts(node.name), workspace.settingsFor(path)), name),
      );
  });
}

/** An export of a whole warehouse is large, so the last few files stay parsed. */
const MAX_FILES_KEPT = 4;
const parsed = new WeakMap<Workspace, Map<string, { readonly text: string; readonly data: unknown }>>();

function dataOf({ file }: SourceLocation, workspace: Workspace): unknown {
  const source = unlessUserError(() => workspace.files.read(file));
  if (!source) return undefined;
  const kept = getOrCompute(parsed, workspace, () => new Map());
  if (kept.get(file)?.text !== source.text) {
    if (kept.size >= MAX_FILES_KEPT) kept.clear();
    kept.set(file, { text: source.text, data: unlessUserError(() => readStructured(source)) });
  }
  return kept.get(file)?.data;
}
