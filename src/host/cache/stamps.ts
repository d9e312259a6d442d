import { statSync } from "node:fs";
import { getOrCompute } from "../../base/collections.ts";
import type { FileCache } from "../../workspace/file-system.ts";
import { hashOf, type Store } from "./store.ts";

/** File times move in ticks, on some file systems of whole seconds. */
const [TICK, COARSE_TICK] = [25, 2000];

/**
 * A stamp changes whenever the file or folder does. One that changed around or after `since` has none, for it could change
 * again within the same tick, or have changed since it was read.
 */
function stampOf(path: string, since: number): string | undefined {
  try {
    const { size, mtimeMs, ctimeMs, ino } = statSync(path);
    return Math.max(ctimeMs, mtimeMs) < since - (ctimeMs % 1000 === 0 ? COARSE_TICK : TICK)
      ? `${size} ${ctimeMs} ${ino}`
      : undefined;
  } catch {
    return undefined;
  }
}

/** The stamps of one run, which begins when this is made. Each file is asked once. */
export class Stamps {
  private readonly since = Date.now();
  private readonly known = new Map<string, string | null>();

  /** `onAsk` is told of each file first, for its stamp may stand in for reading it. */
  constructor(private readonly onAsk?: (path: string) => void) {}

  of(path: string): string | undefined {
    const ask = (): string | null => {
      this.onAsk?.(path);
      return stampOf(path, this.since) ?? null;
    };
    return getOrCompute(this.known, path, ask) ?? undefined;
  }

  /** Asks again whether the file is as it was before the run. */
  isStillOld(path: string): boolean {
    return stampOf(path, this.since) !== undefined;
  }
}

/** Facts about files or folders, each computed again only if its stamp has changed. */
export class StampedCache<T> implements FileCache<T> {
  private readonly asked = new Set<string>();
  private readonly digests = new Map<string, string>();

  constructor(
    private readonly store: Store<readonly [stamp: string, fact: T]>,
    private readonly stamps: Stamps,
  ) {}

  getOrCompute(path: string, compute: () => T, version?: string): T {
    this.asked.add(path);
    const [own, known] = [this.stamps.of(path), this.store.entries.get(path)];
    const stamp =
      own && version ? `${own} ${getOrCompute(this.digests, version, () => hashOf(version))}` : own;
    if (known && known[0] === stamp) return known[1];
    const fact = compute();
    if (stamp !== undefined) this.store.set(path, [stamp, fact]);
    return fact;
  }

  save(): void {
    this.store.save((path) => this.asked.has(path));
  }
}
