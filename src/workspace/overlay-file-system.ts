import picomatch from "picomatch";
import { fromByteArray } from "../base/bytes.ts";
import { getOrCompute } from "../base/collections.ts";
import { baseName, joinPath, parentOf } from "../base/paths.ts";
import type { Source } from "../base/source.ts";
import { UserError } from "../base/user-error.ts";
import type { FileSystem, Listing } from "./file-system.ts";

type FileReader = Pick<FileSystem, "read" | "readBytes">;

/** How to read a file, or `null` if there is none. */
export type OverlayFile = FileReader | null;

/** Another file system with some files replaced, added or hidden. A folder stays when its files are hidden. */
export class OverlayFileSystem implements FileSystem {
  /** The entries that lead to the overlay's files, by folder. */
  private readonly entries = new Map<string, Set<string>>();
  private readonly overlay: Map<string, OverlayFile>;

  /** `overlay` is by absolute path. */
  constructor(
    private readonly base: FileSystem,
    overlay: ReadonlyMap<string, OverlayFile> = new Map(),
  ) {
    this.overlay = new Map(overlay);
    this.listEntries();
  }

  /** Replaces or adds a file. Without a text, the other file system's file shows again. */
  setText(path: string, text: string | undefined): void {
    const { size } = this.overlay;
    if (text === undefined) this.overlay.delete(this.resolve(path));
    else
      this.overlay.set(this.resolve(path), {
        read: (asked) => ({ path: asked, text }),
        readBytes: () => new TextEncoder().encode(text),
      });
    if (this.overlay.size !== size) this.listEntries();
  }

  private listEntries(): void {
    this.entries.clear();
    for (const [file, read] of this.overlay)
      for (let path = file; read && parentOf(path) !== path; path = parentOf(path))
        getOrCompute(this.entries, parentOf(path), () => new Set()).add(
          baseName(path) + (path === file ? "" : "/"),
        );
  }

  resolve(path: string): string {
    return this.base.resolve(path);
  }

  kindOf(path: string): "file" | "folder" | undefined {
    const absolute = this.resolve(path);
    if (this.entries.has(absolute)) return "folder";
    const own = this.overlay.get(absolute);
    return own ? "file" : own === null ? undefined : this.base.kindOf(path);
  }

  list(folder: string): Listing {
    const absolute = this.resolve(folder);
    const added = this.entries.get(absolute);
    const kept = (added && this.base.kindOf(folder) !== "folder" ? [] : this.base.list(folder)).filter(
      (entry) => !this.overlay.has(joinPath(absolute, entry.replace(/\/$/, ""))),
    );
    const nameOf = (entry: string): string => entry.replace(/\/$/, "");
    return added ? [...new Set([...kept, ...added])].sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1)) : kept;
  }

  read(path: string): Source {
    return this.readerOf(path).read(path);
  }

  readBytes(path: string): Uint8Array {
    return this.readerOf(path).readBytes(path);
  }

  private readerOf(path: string): FileReader {
    const own = this.overlay.get(this.resolve(path));
    if (own === null) throw new UserError(`Cannot read ${path}: no such file or folder`);
    return own ?? this.base;
  }

  readHead(path: string, length: number): string {
    return this.overlay.has(this.resolve(path))
      ? fromByteArray(this.readBytes(path).subarray(0, length)).replaceAll("\0", "")
      : this.base.readHead(path, length);
  }

  glob(pattern: string, ignored: readonly string[]): string[] {
    const matches = picomatch(this.resolve(pattern), { ignore: [...ignored] });
    return [
      ...this.base.glob(pattern, ignored).filter((path) => !this.overlay.has(path)),
      ...[...this.overlay].flatMap(([path, read]) => (read && matches(path) ? path : [])),
    ];
  }
}
