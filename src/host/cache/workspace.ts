import { readFileSync } from "node:fs";
import { getOrCompute, lazy } from "../../base/collections.ts";
import { lastPart } from "../../catalog/catalog.ts";
import type { Table } from "../../catalog/table.ts";
import type { StoredDeclaration, Trace } from "../../catalog/traces.ts";
import type { Memo, ResultCache, WorkspaceCache } from "../../workspace/cache.ts";
import type { Settings } from "../../workspace/settings.ts";
import type { Workspace } from "../../workspace/workspace.ts";
import type { Stamps } from "./stamps.ts";
import { hashOf, ignoringIoErrors, readBlob, Store, writeBlob } from "./store.ts";
import { tableFromJson, tableToJson, withoutSpans } from "./tables.ts";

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

  constructor(
    private readonly workspace: Workspace,
    private readonly settings: Settings,
    private readonly stamps: Stamps,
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

  readTable(key: string, digest: string): Table | undefined {
    const json = readBlob(this.workspace.config.root, key);
    return json !== undefined && hashOf(json) === digest ? tableFromJson(String(json)) : undefined;
  }

  keep(key: string, trace: Trace | undefined, table: Table | undefined): string | undefined {
    const json = table && tableToJson(table);
    // An edit that only moves the columns of a model within its file is nothing to its readers.
    const isSummarized = table && this.workspace.projects.hasSummary(lastPart(table.name));
    const visible = json && isSummarized ? withoutSpans(json) : json;
    if (!trace) return visible && hashOf(visible);
    const stored = { trace, answer: hashOf(visible ?? JSON.stringify(trace)), table: json && hashOf(json) };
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

  openMemo<T>(name: string, parts: readonly string[]): Memo<T> | undefined {
    const digest = this.digestOf(parts);
    if (digest === undefined) return undefined;
    const store = this.open<readonly [version: string, fact: T]>(name, digest);
    return (key, version, compute) => {
      const known = store.entries.get(key);
      return (known?.[0] === version ? known : store.set(key, [version, compute()]))[1];
    };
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
      content === null || this.stamps.isStillOld(path);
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
    const { declarations, projects } = this.workspace;
    const headers = declarations.headersOf(part);
    if (headers.length === 0) return "";
    const contents = part === "*" ? [] : headers.map(({ origin }) => this.contentOf(origin));
    if (contents.includes(undefined)) return null;
    const names = JSON.stringify(
      headers.map(({ kind, name, priority, origin }) => [kind, name, priority, origin]),
    );
    const whole = hashOf(names + contents.join());
    return projects.hasSummary(part) ? hashOf(names + projects.summaryOf(part, whole)) : whole;
  }

  private readContent(path: string): string | null {
    const [stamp, store] = [this.stamps.of(path), this.knownContents()];
    if (stamp === undefined) return null;
    const known = store.entries.get(path);
    if (known?.[0] === stamp) return known[1];
    const bytes = ignoringIoErrors(() => readFileSync(path));
    return bytes ? store.set(path, [stamp, hashOf(bytes)])[1] : null;
  }
}
