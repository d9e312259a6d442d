import { extensionOf, joinPath } from "../base/paths.ts";
import { STDIN } from "../base/source.ts";
import { unlessUserError, UserError } from "../base/user-error.ts";
import { displayPath, type FileSystem, type Host, type Listing } from "./file-system.ts";
import type { FolderCache } from "./folders.ts";
import { GitIgnores } from "./git-ignores.ts";

export const SQL_EXTENSIONS: readonly string[] = [".sql", ".sqlx", ".bq", ".bqsql", ".googlesql", ".ddl"];

const NEVER_ENTERED = new Set([".git", "node_modules"]);

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  return extensions.includes(extensionOf(path).toLowerCase());
}

export function isSqlFile(path: string): boolean {
  return hasExtension(path, SQL_EXTENSIONS);
}

/** What such a script creates is its own, and no part of the repository's schema. */
export function isTestScript(path: string): boolean {
  return /\.test\.sql$/i.test(path);
}

/**
 * The files that these files, folders and globs name, each once. A file that is named outright is
 * taken whatever its extension; the others must not be ignored by git.
 */
export function findFiles(
  folders: FolderCache,
  paths: readonly string[],
  extensions: readonly string[],
  isAlsoWanted?: (file: string) => boolean,
): string[] {
  const { files } = folders;
  const ignores = new GitIgnores(files);
  const expand = (path: string): string[] => {
    const kind = files.kindOf(path);
    if (kind === "file") return [path];
    const root = files.resolve(path);
    const candidates = kind
      ? walkFolder(root, ignores, (folder) => folders.list(folder)).map((file) => joinPath(root, file))
      : matchGlob(files, path, ignores);
    // A glob may ask for another extension.
    const asked = (!kind && extensionOf(path)) || undefined;
    const wanted = candidates.filter(
      (file) => hasExtension(file, extensions) || extensionOf(file) === asked || isAlsoWanted?.(file),
    );
    if (wanted.length > 0) return wanted;
    const folder = path === "." ? "the current folder" : path;
    throw new UserError(kind ? `There is no ${extensions[0]} file in ${folder}` : `No file matches ${path}`);
  };
  const found = new Set<string>();
  for (const path of paths) {
    if (path === STDIN) found.add(path);
    else for (const file of expand(path)) found.add(displayPath(files, file));
  }
  return [...found];
}

/** The files of a repository, by their paths from its root. A folder that cannot be read has none. */
export function listRepository(folders: FolderCache, root: string, openCache?: Host["openCache"]): string[] {
  const { files } = folders;
  const [cache, ignored] = ["folders", "ignored"].map((name) => openCache?.<Listing>(root, name, undefined));
  const paths = walkFolder(
    root,
    new GitIgnores(files, ignored),
    (folder) => unlessUserError(() => folders.list(folder, cache)) ?? [],
  );
  cache?.save();
  ignored?.save();
  return paths;
}

/** The paths from the root of all the files below it. */
function walkFolder(root: string, ignores: GitIgnores, list: (folder: string) => Listing): string[] {
  const paths: string[] = [];
  // Naming an ignored folder is a way to ask for it.
  const appliesIgnores = !ignores.ignores(root, true);
  const visit = (folder: string, prefix: string): void => {
    const entries = list(folder);
    for (const entry of appliesIgnores ? ignores.filter(folder, entries) : entries) {
      const isFolder = entry.endsWith("/");
      const name = isFolder ? entry.slice(0, -1) : entry;
      if (NEVER_ENTERED.has(name)) continue;
      if (isFolder) visit(joinPath(folder, name), prefix + entry);
      else paths.push(prefix + name);
    }
  };
  visit(root, "");
  return paths;
}

function matchGlob(files: FileSystem, pattern: string, ignores: GitIgnores): string[] {
  return files
    .glob(
      pattern,
      Array.from(NEVER_ENTERED, (name) => `**/${name}/**`),
    )
    .filter((file) => !ignores.ignores(file, false))
    .sort();
}
