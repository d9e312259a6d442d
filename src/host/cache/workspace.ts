import { readFileSync } from "node:fs";
import { getOrCompute, lazy } from "../../base/collections.ts";
import type { Table } from "../../catalog/table.ts";
import type { StoredDeclaration, Trace } from "../../catalog/traces.ts";
import type { ResultCache, WorkspaceCache } from "../../workspace/cache.ts";
import type { Settings } from "../../workspace/settings.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import { stampOf } from "./stamps.ts";
import { hashOf, ignoringIoErrors, readBlob, Store, writeBlob } from "./store.ts";
import { tableFromJson, tableToJson } from "./tables.ts";

/** A larger result holds a file's new text, and is about to be outdated by writing it. */
const MAX_RESULT_LENGTH = 50_000;

/** The declarations that one thread has loaded, by their keys. */
export type LoadedDeclarations = readonly (readonly [key: string, declaration: StoredDeclaration])[];

export class DiskCache implements WorkspaceCache {
  private readonly stores: Pick<Store<unknown>, "isChanged" | "save">[] = [];
  private readonly declarations = lazy(() => this.open<StoredDeclaration>("declarations"));
  private readonly knownContents = lazy(() =>
    this.open<readonly [stamp: string, content: string]>("contents"),
  );
  private readonly contents = new Map<string, string | null>();
  private readonly digests = new Map<string, string | null>();
  private loaded: LoadedDeclarations[number][] = [];
  private isSound = true;

  /** `started` is when the run began, before it read any file. */
  constructor(
    private readonly workspace: Workspace,
    private readonly settings: Settings,
    private readonly started: number,
  ) {}

  digestOf(parts: readonly string[]): string | undefined {
    const digests = parts.map((part) => getOrCompute(this.digests, part, () => this.digestOfPart(part)));
    return digests.includes(null) ? undefined : hashOf(digests.join());
  }

  contentOf(path: string): string | undefined {
    return getOrCompute(this.contents, path, () => this.readContent(path)) ?? undefined;
  }

  find(key: string): StoredDeclaration | undefined {
    return this.declarations().entries.get(key);
  }

  readTable(key: string, answer: string): Table | undefined {
    const json = readBlob(this.workspace.config.root, key);
    return json !== undefined && hashOf(json) === answer ? tableFromJson(json) : undefined;
  }

  keep(key: string, trace: Trace | undefined, table: Table | undefined): string | undefined {
    const json = table && tableToJson(table);
    if (!trace) return json && hashOf(json);
    const stored = { trace, answer: hashOf(json ?? JSON.stringify(trace)), hasTable: json !== undefined };
    if (json !== undefined) writeBlob(this.workspace.config.root, key, json);
    if (JSON.stringify(stored) !== JSON.stringify(this.find(key))) {
      this.declarations().set(key, stored);
      this.loaded.push([key, stored]);
    }
    return stored.answer;
  }

  openResults<R>(name: string, inputs?: unknown): ResultCache<R> {
    const store = this.open<{ content: string; trace: Trace; result: R }>(name, inputs);
    return {
      find: (path, content) => {
        const entry = store.entries.get(this.workspace.pathFromRoot(path));
        return entry?.content === content ? entry : undefined;
      },
      keep: (path, content, trace, result) => {
        if (this.agreesWith(trace) && JSON.stringify(result).length < MAX_RESULT_LENGTH)
          store.set(this.workspace.pathFromRoot(path), { content, trace, result });
      },
    };
  }

  memoize<T>(name: string, parts: readonly string[], compute: (key: string) => T): (key: string) => T {
    const digest = this.digestOf(parts);
    if (digest === undefined) return compute;
    const store = this.open<T>(name, digest);
    return (key) => store.entries.get(key) ?? store.set(key, compute(key));
  }

  /** What has been loaded since the last call. A worker hands that to the main thread, which alone saves. */
  takeLoaded(): LoadedDeclarations {
    const { loaded } = this;
    this.loaded = [];
    return loaded;
  }

  addLoaded(loaded: LoadedDeclarations): void {
    for (const [key, stored] of loaded) {
      this.isSound &&= this.agreesWith(stored.trace);
      this.declarations().set(key, stored);
    }
  }

  /** Nothing is saved if a file changed while it was in use. */
  save(): void {
    const isUnchanged = ([path, content]: readonly [string, string | null]): boolean =>
      content === null || stampOf(path, this.started) !== undefined;
    const changed = this.stores.filter(({ isChanged }) => isChanged);
    if (changed.length > 0 && this.isSound && [...this.contents].every(isUnchanged))
      for (const store of changed) store.save();
  }

  /** Another thread may have made the trace. This one must know its files too, to tell in the end that none has changed. */
  private agreesWith({ parts, inputs }: Trace): boolean {
    return this.digestOf(parts) === inputs;
  }

  private open<T>(name: string, inputs?: unknown): Store<T> {
    const { config } = this.workspace;
    const { schema, dialect, strict, timeZone, params, from, target } = this.settings;
    const settings = [schema, dialect, strict, timeZone, params, from, target];
    const store = new Store<T>(config.root, name, [config, settings, inputs]);
    this.stores.push(store);
    return store;
  }

  private digestOfPart(part: string): string | null {
    const facts = this.workspace.declarations
      .headersOf(part)
      .map(({ kind, name, priority, origin }) => [
        kind,
        name,
        priority,
        origin,
        part === "*" ? "" : this.contentOf(origin),
      ]);
    if (facts.length === 0) return "";
    return facts.some((fact) => fact.includes(undefined)) ? null : hashOf(JSON.stringify(facts));
  }

  private readContent(path: string): string | null {
    const [stamp, store] = [stampOf(path, this.started), this.knownContents()];
    if (stamp === undefined) return null;
    const known = store.entries.get(path);
    if (known?.[0] === stamp) return known[1];
    const bytes = ignoringIoErrors(() => readFileSync(path));
    return bytes ? store.set(path, [stamp, hashOf(bytes)])[1] : null;
  }
}
