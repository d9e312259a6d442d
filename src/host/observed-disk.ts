// A process that keeps running must notice changes on disk. This file system notes what has been read through it, and can tell
// which of that has changed since. A file that nothing has read, such as a log or git's own, costs nothing.

import { statSync } from "node:fs";
import { joinPath } from "../base/paths.ts";
import type { Source } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import type { FileSystem, Listing } from "../workspace/file-system.ts";
import { DISK } from "./file-system.ts";

/** Changes whenever the file, or the list of a folder's entries, does. */
function versionOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.size} ${stats.ctimeMs} ${stats.ino}` : "";
  } catch {
    return "";
  }
}

export class ObservedDisk implements FileSystem {
  /** All three are by absolute path. */
  private readonly versions = new Map<string, string>();
  private readonly kinds = new Map<string, "file" | "folder" | undefined>();
  private readonly listings = new Map<string, { readonly version: string; readonly entries: Listing }>();

  readonly resolve = DISK.resolve;
  readonly glob = DISK.glob;

  kindOf(path: string): "file" | "folder" | undefined {
    const [absolute, kind] = [this.resolve(path), DISK.kindOf(path)];
    if (!this.kinds.has(absolute)) this.kinds.set(absolute, kind);
    return kind;
  }

  list(folder: string): Listing {
    const absolute = this.resolve(folder);
    const version = this.listings.has(absolute) ? undefined : versionOf(absolute);
    const entries = DISK.list(folder);
    if (version !== undefined) this.listings.set(absolute, { version, entries });
    return entries;
  }

  read(path: string): Source {
    return DISK.read(this.observe(path));
  }

  readBytes(path: string): Uint8Array {
    return DISK.readBytes(this.observe(path));
  }

  readHead(path: string, length: number): string {
    return DISK.readHead(this.observe(path), length);
  }

  /** Notes a file as read. */
  observe(path: string): string {
    const absolute = this.resolve(path);
    if (!this.versions.has(absolute)) this.versions.set(absolute, versionOf(absolute));
    return path;
  }

  /** The absolute paths that were changed, created or deleted since they were read, each reported once. */
  takeChanges(): string[] {
    const changed = new Set<string>();
    for (const [path, version] of this.versions) if (versionOf(path) !== version) changed.add(path);
    for (const [path, kind] of this.kinds)
      if (!this.versions.has(path) && DISK.kindOf(path) !== kind) changed.add(path);
    for (const [folder, before] of this.listings) {
      const version = versionOf(folder);
      if (version === before.version) continue;
      const entries = unlessUserError(() => DISK.list(folder)) ?? [];
      const [old, present] = [new Set(before.entries), new Set(entries)];
      for (const entry of [...old, ...present])
        if (old.has(entry) !== present.has(entry)) changed.add(joinPath(folder, entry.replace(/\/$/, "")));
      this.listings.set(folder, { version, entries });
    }
    for (const path of changed) {
      this.versions.delete(path);
      this.kinds.delete(path);
    }
    return [...changed];
  }
}
