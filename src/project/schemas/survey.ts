import { existsSync } from "node:fs";
import { join } from "node:path";
import { lastPart } from "../../catalog/catalog.ts";
import type { Heading, Shelf } from "../../catalog/library.ts";
import { append, memoized } from "../../syntax/collections.ts";
import type { StampedFacts } from "../cache/stamps.ts";
import { declaredBy, mayDeclare, type Repository } from "./declared.ts";
import { dbtCatalogs, dbtRootsAmong } from "./models.ts";

/** The headings of one file's declarations, as they are cached. */
export type Contents = readonly (readonly [Heading["kind"], Heading["standing"], Heading["name"]])[];

/** Which of a repository's files declare what. It is plain data, so that one thread can make it for all. */
export interface Survey {
  readonly dbtRoots: readonly string[];
  /** By the path from the root. */
  readonly contents: ReadonlyMap<string, Contents>;
}

/** With what earlier runs found under the same premises, an unchanged file need not even be read. */
export function surveyOf(
  repository: Repository,
  files: readonly string[],
  factsUnder: (premises: unknown) => StampedFacts<Contents> | undefined,
): Survey {
  const { root } = repository;
  const dbtRoots = dbtRootsAmong(files);
  const catalogs = dbtCatalogs(dbtRoots).filter((path) => existsSync(join(root, path)));
  const facts = factsUnder(dbtRoots);
  const contents = new Map<string, Contents>();
  for (const path of [...files, ...catalogs]) {
    if (!mayDeclare(path, dbtRoots, repository)) continue;
    const read = (): Contents =>
      declaredBy(path, dbtRoots, repository).map(({ kind, standing, name }) => [kind, standing, name]);
    const own = facts?.of(`${root}/${path}`, read) ?? read();
    if (own.length > 0) contents.set(path, own);
  }
  facts?.save();
  return { dbtRoots, contents };
}

/** A file's declarations hold on to its tree once they have been loaded. */
const MOST_FILES_KEPT = 700;

/** It reads a file only when one of its declarations is asked for. */
export function shelfOfSurvey({ dbtRoots, contents }: Survey, repository: Repository): Shelf {
  const byLastPart = new Map<string, string[]>();
  for (const [path, own] of contents)
    for (const [, , name] of own)
      if (byLastPart.get(lastPart(name))?.at(-1) !== path) append(byLastPart, lastPart(name), path);
  const declaredIn = memoized(MOST_FILES_KEPT, (path: string) => declaredBy(path, dbtRoots, repository));
  const headingsIn = (path: string): Heading[] => {
    const origin = join(repository.root, path);
    return (contents.get(path) ?? []).map(([kind, standing, name]) => ({ kind, standing, name, origin }));
  };
  const named = <T extends Heading>(part: string, within: (path: string) => T[]): T[] =>
    byLastPart
      .get(part)
      ?.flatMap(within)
      .filter(({ name }) => lastPart(name) === part) ?? [];
  return {
    headingsOf: (part) => (part === "*" ? [...contents.keys()].flatMap(headingsIn) : named(part, headingsIn)),
    declarationsOf: (part) => named(part, declaredIn),
  };
}
