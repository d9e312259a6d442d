// Reads the order of SQL files from Liquibase's changelogs. Only the entries that name files are read, and those alike in XML,
// YAML and JSON. A changelog that has any other change, or a condition, is not replayed.

import { extend } from "../../base/collections.ts";
import { asText, isData } from "../../base/documents/data.ts";
import { readStructured } from "../../base/documents/index.ts";
import { resolvePath } from "../../base/paths.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { isSqlFile } from "../find.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import type { MigrationFolder } from "./folders.ts";

/** An XML element, or a key of YAML or JSON whose value is a mapping or a list. */
interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, unknown>>;
}

const CHANGELOG = /(?:change-?log|master|liquibase).*\.(?:xml|ya?ml|json)$/i;
const INCLUDES = ["include", "includeAll", "sqlFile"];
/** The elements that change no schema. */
const NEUTRAL =
  /^(?:databaseChangeLog|changeSet|changes|comment|property|tagDatabase|validCheckSum|pre[cC]onditions)$/;
const CONDITIONS = [
  "context",
  "contexts",
  "contextFilter",
  "dbms",
  "ignore",
  "filter",
  "resourceComparator",
  "runOrder",
];

/** `mentioned` are all the files that a changelog includes, whether or not it can be replayed. */
export function readChangelogs(
  paths: readonly string[],
  repository: Repository,
): { folders: MigrationFolder[]; mentioned: ReadonlySet<string> } {
  const changelogs = paths
    .filter((path) => CHANGELOG.test(path))
    .flatMap((path) => expand(path, paths, repository) ?? []);
  const mentioned = new Set(changelogs.flatMap(({ files }) => files.slice(1)));
  const roots = changelogs.filter(({ files: [own = ""] }) => !mentioned.has(own));
  const claimed = new Set<string>();
  const folders = roots.flatMap(({ files, isReplayable }): MigrationFolder | [] => {
    const [[id = ""], steps] = [files, files.filter(isSqlFile)];
    if (!isReplayable || steps.length === 0 || steps.some((path) => claimed.has(path))) return [];
    for (const path of steps) claimed.add(path);
    return { id, steps, undos: [], changelogs: files.filter((path) => !isSqlFile(path)) };
  });
  return { folders, mentioned };
}

/** A changelog, and then the files that it includes at any depth, in order. */
function expand(
  root: string,
  paths: readonly string[],
  repository: Repository,
): { files: string[]; isReplayable: boolean } | undefined {
  const files = new Set<string>();
  let isReplayable = true;
  const visit = (path: string): void => {
    if (files.size === files.add(path).size || isSqlFile(path)) return;
    for (const element of elementsOf(path, repository) ?? [{ name: "", attributes: {} }]) {
      const included = INCLUDES.includes(element.name) ? includedBy(element, path, paths) : [];
      const isUnderstood = included.length > 0 || NEUTRAL.test(element.name);
      isReplayable &&= isUnderstood && !CONDITIONS.some((name) => name in element.attributes);
      included.forEach(visit);
    }
  };
  visit(root);
  return files.size > 1 ? { files: [...files], isReplayable } : undefined;
}

/** A path is relative to the changelog, or else to Liquibase's search path, which is some folder above it. */
function includedBy({ name, attributes }: Element, changelog: string, paths: readonly string[]): string[] {
  const written = asText(attributes.file ?? attributes.path).replace(/^(?:classpath\*?:)?\/*/, "");
  const folders = changelog.split("/").map((_, index, parts) => parts.slice(0, index).join("/"));
  const bases = asText(attributes.relativeToChangelogFile) === "true" ? folders.slice(-1) : folders.reverse();
  for (const base of bases) {
    const target = resolvePath(`/${base}`, written).slice(1);
    if (name !== "includeAll" && paths.includes(target)) return [target];
    const isBelow = (path: string): boolean =>
      path.startsWith(`${target}/`) && /\.(?:sql|xml|ya?ml|json)$/i.test(path);
    const below = name === "includeAll" ? paths.filter(isBelow) : [];
    if (below.length > 0) return below.sort();
  }
  return [];
}

/** In the order of the file, but for those within a rollback. */
function elementsOf(path: string, repository: Repository): Element[] | undefined {
  const source = readFromRoot(repository, path);
  if (!source?.text.includes("databaseChangeLog")) return undefined;
  return /\.xml$/i.test(path)
    ? elementsOfXml(source.text)
    : unlessUserError(() => elementsOfData(readStructured(source)));
}

function elementsOfXml(text: string): Element[] {
  const live = text.replace(/<!--[^]*?-->|<rollback\b[^>]*\/>|<rollback\b[^]*?<\/rollback>/g, "");
  return Array.from(live.matchAll(/<([\w:]+)([^>]*)>/g), ([, name = "", rest = ""]) => ({
    name,
    attributes: Object.fromEntries(
      Array.from(rest.matchAll(/(\w+)\s*=\s*(["'])(.*?)\2/g), ([, key = "", , value]) => [key, value]),
    ),
  }));
}

function elementsOfData(data: unknown): Element[] {
  if (Array.isArray(data)) return data.flatMap(elementsOfData);
  const elements: Element[] = [];
  for (const [name, value] of Object.entries(isData(data) ? data : {})) {
    if (name === "rollback" || (typeof value !== "object" && name !== "sql")) continue;
    elements.push({ name, attributes: isData(value) ? value : {} });
    extend(elements, elementsOfData(value));
  }
  return elements;
}
