// The host is all that needs Node: the real file system, the cache, threads, git and the databases that check translations.

import { closeSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { globSync } from "tinyglobby";
import { getOrCompute } from "../base/collections.ts";
import { joinPath, NOT_NORMAL, parentOf } from "../base/paths.ts";
import { asUserError, errorCode, withIoErrors } from "../base/user-error.ts";
import { displayPath, type FileSystem, type Host } from "../workspace/file-system.ts";
import type { Settings } from "../workspace/settings.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { parseOnce } from "./cache/parses.ts";
import { StampedCache, Stamps } from "./cache/stamps.ts";
import { hashOf, Store } from "./cache/store.ts";
import { DiskCache } from "./cache/workspace.ts";
import { loadEngine } from "./engine.ts";
import { readBytes, readSource } from "./files.ts";

/** Errors that say no more than that nothing is at a path. */
const ABSENT = ["ENOTDIR", "ENAMETOOLONG", "EINVAL"];

export const DISK: FileSystem = {
  // Node's `resolve` is too slow to call several times for each file.
  resolve(path) {
    if (sep !== "/")
      return resolve(path)
        .replaceAll(sep, "/")
        .replace(/^[a-z]:/, (drive) => drive.toUpperCase());
    if (path === ".") return process.cwd();
    if (NOT_NORMAL.test(path)) return resolve(path);
    return path.startsWith("/") ? path : joinPath(process.cwd(), path);
  },

  kindOf(path) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats && (stats.isDirectory() ? "folder" : "file");
    } catch (error) {
      // Reading it will tell what is wrong with it.
      return ABSENT.includes(errorCode(error) ?? "") ? undefined : "file";
    }
  },

  list(folder) {
    try {
      return readdirSync(folder, { withFileTypes: true })
        .filter((entry) => entry.isFile() || entry.isDirectory() || entry.isSymbolicLink())
        .sort((a, b) => (a.name < b.name ? -1 : 1))
        .map((entry) => (entry.isDirectory() ? `${entry.name}/` : entry.name));
    } catch (error) {
      throw asUserError(`read ${displayPath(DISK, folder)}`, error);
    }
  },

  read: readSource,

  readBytes,

  readHead: (path, length) =>
    withIoErrors(`read ${path}`, () => {
      const [descriptor, bytes] = [openSync(path, "r"), Buffer.allocUnsafe(length)];
      try {
        return bytes.toString("latin1", 0, readSync(descriptor, bytes)).replaceAll("\0", "");
      } finally {
        closeSync(descriptor);
      }
    }),

  glob: (pattern, ignored) => globSync(pattern, { absolute: true, ignore: [...ignored] }).map(DISK.resolve),
};

/** The host of one run, which starts now. */
export function nodeHost({ cache }: { readonly cache?: boolean | undefined }, stamps = new Stamps()): Host {
  return {
    files: DISK,
    loadEngine,
    digest: hashOf,
    parseOnce: cache ? parseOnce : undefined,
    openCache: cache
      ? (root, name, inputs) => new StampedCache(new Store(root, name, inputs), stamps)
      : undefined,
  };
}

/** The host of a run that also keeps declarations and results, if the settings allow a cache. */
export class CachingHost implements Host {
  readonly files = DISK;
  readonly loadEngine = loadEngine;
  readonly digest = hashOf;
  readonly parseOnce: Host["parseOnce"];
  readonly openCache: Host["openCache"];
  readonly cacheOf: ((workspace: Workspace) => DiskCache) | undefined;
  private readonly caches = new Map<Workspace, DiskCache>();

  constructor(settings: Settings, stamps = new Stamps()) {
    ({ openCache: this.openCache, parseOnce: this.parseOnce } = nodeHost(settings, stamps));
    this.cacheOf = settings.cache
      ? (workspace): DiskCache =>
          getOrCompute(this.caches, workspace, () => new DiskCache(workspace, settings, stamps))
      : undefined;
  }

  saveCache(): void {
    for (const cache of this.caches.values()) cache.save();
  }
}

/** The top of the git repository that holds the working directory, or else that directory. */
export function repositoryTop(): string {
  for (let folder = DISK.resolve("."); ; folder = parentOf(folder)) {
    if (DISK.kindOf(joinPath(folder, ".git"))) return folder;
    if (parentOf(folder) === folder) return DISK.resolve(".");
  }
}
