import ignore, { type Ignore } from "ignore";
import { getOrCompute, lazy } from "../base/collections.ts";
import { joinPath, parentOf } from "../base/paths.ts";
import type { FileCache, FileSystem, Listing } from "./file-system.ts";

interface IgnoreFile {
  /** With its closing slash. */
  readonly folder: string;
  readonly patterns: () => Ignore;
  /** The folders and texts of this file and of those above it. */
  readonly version: string;
}

/** The .gitignore files from a repository's root downward. Paths are absolute. */
export class GitIgnores {
  private readonly byFolder = new Map<string, readonly IgnoreFile[]>();

  /** `cache` has the entries of each folder that the patterns match. */
  constructor(
    private readonly files: FileSystem,
    private readonly cache?: FileCache<Listing>,
  ) {}

  ignores(path: string, isFolder: boolean): boolean {
    return matches(this.inForce(parentOf(path)), path, isFolder) && !(isFolder && this.isRepository(path));
  }

  /** The entries of a folder that are not ignored. */
  filter(folder: string, entries: Listing): Listing {
    const rules = this.inForce(folder, entries);
    if (rules.length === 0) return entries;
    const pathOf = (entry: string): string => joinPath(folder, entry.replace(/\/$/, ""));
    const match = (): Listing =>
      entries.filter((entry) => matches(rules, pathOf(entry), entry.endsWith("/")));
    const matched = new Set(this.cache?.getOrCompute(folder, match, rules[0]?.version) ?? match());
    return entries.filter(
      (entry) => !matched.has(entry) || (entry.endsWith("/") && this.isRepository(pathOf(entry))),
    );
  }

  /** The files that apply in a folder, the nearest first. */
  private inForce(folder: string, entries?: readonly string[]): readonly IgnoreFile[] {
    return getOrCompute(this.byFolder, folder, () => {
      const parent = parentOf(folder);
      const isTop =
        parent === folder ||
        (entries ? entries.includes(".git/") || entries.includes(".git") : this.isRepository(folder));
      const outer = isTop ? [] : this.inForce(parent);
      return entries?.includes(".gitignore") === false ? outer : [...this.read(folder, outer), ...outer];
    });
  }

  private isRepository(folder: string): boolean {
    return this.files.kindOf(joinPath(folder, ".git")) !== undefined;
  }

  private read(folder: string, outer: readonly IgnoreFile[]): IgnoreFile[] {
    const path = joinPath(folder, ".gitignore");
    if (this.files.kindOf(path) !== "file") return [];
    const { text } = this.files.read(path);
    const patterns = lazy(() => ignore({ ignorecase: false, allowRelativePaths: true }).add(text));
    return [
      { folder: joinPath(folder, ""), patterns, version: [outer[0]?.version, folder, text].join("\0") },
    ];
  }
}

/** The nearest file with a matching pattern decides. */
function matches(rules: readonly IgnoreFile[], path: string, isFolder: boolean): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns().test(path.slice(folder.length) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}
