import { getOrCompute } from "../base/collections.ts";
import { joinPath } from "../base/paths.ts";
import type { FileCache, FileSystem, Listing } from "./file-system.ts";

/** The folders that the search for files has listed, so that the searches for configs and schemas need not list them again. */
export class FolderCache {
  private readonly listings = new Map<string, Listing>();

  constructor(readonly files: FileSystem) {}

  /** `stored` has the listings of earlier runs. */
  list(folder: string, stored?: FileCache<Listing>): Listing {
    const read = (): Listing => this.files.list(folder);
    return getOrCompute(this.listings, folder, () => stored?.getOrCompute(folder, read) ?? read());
  }

  /** `name` is in lower case. Whether the case matters is up to the file system. */
  has(folder: string, name: string): boolean {
    const isAbsent = this.listings.get(folder)?.every((entry) => !entry.toLowerCase().startsWith(name));
    return !isAbsent && this.files.kindOf(joinPath(folder, name)) !== undefined;
  }

  clear(): void {
    this.listings.clear();
  }
}
