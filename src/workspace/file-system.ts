// All that a workspace knows of files comes through this interface, so that the command line, an editor's unsaved buffers and
// a browser share the code above it. Nothing here writes.

import { isWithin, relativePath } from "../base/paths.ts";
import type { Source } from "../base/source.ts";
import type { Engine } from "../sandbox/engine.ts";
import type { WorkspaceCache } from "./cache.ts";
import type { Workspace } from "./workspace.ts";

/** The names in a folder in order, those of folders with a closing slash. Links to folders are not followed, as in git. */
export type Listing = readonly string[];

/** A path may be relative to the working directory. What cannot be read throws a `UserError`. */
export interface FileSystem {
  /** The absolute path, normal and with forward slashes. */
  resolve(path: string): string;
  kindOf(path: string): "file" | "folder" | undefined;
  list(folder: string): Listing;
  read(path: string): Source;
  readBytes(path: string): Uint8Array;
  /** The start of a file, of which only the ASCII need be right. */
  readHead(path: string, length: number): string;
  /** The absolute paths of the files that match. */
  glob(pattern: string, ignored: readonly string[]): string[];
}

/** Facts about files or folders that outlive a run. Each is computed again only if its file has changed. */
export interface FileCache<T> {
  /** `version` is whatever else this one fact depends on. */
  getOrCompute(path: string, compute: () => T, version?: string): T;
  /** Keeps the facts that were asked for, and drops the rest. */
  save(): void;
}

/** The services that a workspace needs from its platform. */
export interface Host {
  readonly files: FileSystem;
  /** The JavaScript engine, without which Dataform is not rendered and no function in JavaScript is run. It is called on first use. */
  readonly loadEngine?: (() => Engine) | undefined;
  /** `inputs` are all that the facts depend on besides their files. */
  readonly openCache?: (<T>(root: string, name: string, inputs: unknown) => FileCache<T>) | undefined;
  /** Gives what `parse` made of the same text in an earlier run, if it can. `key` names the file and the way to parse it. */
  readonly parseOnce?: (<T>(root: string, key: string, text: string, parse: () => T) => T) | undefined;
  /** A short text that stands for a long one. Without it, each text stands for itself. */
  readonly digest?: ((text: string) => string) | undefined;
  /** Called while the workspace is being made. A workspace drops its cache at the first change. */
  readonly cacheOf?: ((workspace: Workspace) => WorkspaceCache | undefined) | undefined;
  readonly saveCache?: (() => void) | undefined;
}

/** The path as messages show it: from the working directory if it lies within that, and otherwise absolute. */
export function displayPath(files: FileSystem, path: string): string {
  const [folder, absolute] = [files.resolve("."), files.resolve(path)];
  return isWithin(folder, absolute) ? relativePath(folder, absolute) : absolute;
}
