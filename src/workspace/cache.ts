// What a workspace keeps from one run to the next. The host stores it, and `catalog/traces.ts` says how it is known to hold.

import type { DeclarationCache, Trace } from "../catalog/traces.ts";

/** Results by the paths of their files. `content` is a digest of the file's text. */
export interface ResultCache<R> {
  /** The caller must still verify the trace. */
  find(path: string, content: string): { readonly trace: Trace; readonly result: R } | undefined;
  keep(path: string, content: string, trace: Trace, result: R): void;
}

/** Gives the fact under a key, which is computed again if it was kept for another version. */
export type Memo<T> = (key: string, version: string, compute: () => T) => T;

export interface WorkspaceCache extends DeclarationCache {
  /** The digest of a file, by its absolute path. `undefined` if it cannot be read, or may be changing. */
  contentOf(path: string): string | undefined;
  /** `inputs` are all that the results depend on besides their traces, the config and the settings. */
  openResults<R>(name: string, inputs?: unknown): ResultCache<R>;
  /** For facts that depend on these parts. `undefined` if their files may be changing. */
  openMemo<T>(name: string, parts: readonly string[]): Memo<T> | undefined;
}
