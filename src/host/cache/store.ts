import type * as Crypto from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { lazy } from "../../base/collections.ts";
import { unlessUserError, withIoErrors } from "../../base/user-error.ts";

declare const ZETASHIFT_BUILD: string | undefined;

/** It takes as long to load as some files take to lint, and a run without the cache can do without it. */
const crypto = lazy((): typeof Crypto => process.getBuiltinModule("node:crypto"));

/** The bundler names each build. Code that runs from its sources trusts only what this process wrote. */
export const buildId = lazy(
  () =>
    `${typeof ZETASHIFT_BUILD === "undefined" ? crypto().randomUUID() : ZETASHIFT_BUILD} ${process.version}`,
);

export function hashOf(content: string | Buffer): string {
  return crypto().hash("sha256", content, "base64url").slice(0, 22);
}

/** A cache that cannot be read or written only costs time. */
export function ignoringIoErrors<R>(operation: () => R): R | undefined {
  return unlessUserError(() => withIoErrors("use the cache", operation));
}

function folderOf(root: string): string {
  const { ZETASHIFT_CACHE, XDG_CACHE_HOME } = process.env;
  return join(
    ZETASHIFT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "zetashift"),
    hashOf(root),
  );
}

/** In hexadecimal, since a file system may ignore case. */
function blobPath(root: string, key: string): string {
  return join(folderOf(root), "blobs", crypto().hash("sha256", key).slice(0, 24));
}

/** A blob is too large to load in each run. It may be damaged or outdated, so its reader must know its digest. */
export function readBlob(root: string, key: string): Buffer | undefined {
  return ignoringIoErrors(() => readFileSync(blobPath(root, key)));
}

export function writeBlob(root: string, key: string, content: string | Buffer): void {
  const path = blobPath(root, key);
  ignoringIoErrors(() => {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(path, content);
  });
}

/** One file of the cache: entries by key. It reads as empty if it is damaged, or was written by another build or for other `inputs`. */
export class Store<T> {
  readonly entries: Map<string, T>;
  isChanged = false;
  private readonly path: string;

  constructor(
    root: string,
    name: string,
    private readonly inputs: unknown,
  ) {
    this.path = join(folderOf(root), name);
    const text = ignoringIoErrors(() => readFileSync(this.path, "utf8")) ?? "";
    const body = text.slice(text.indexOf("\n") + 1);
    this.entries = new Map(text.startsWith(this.checksum(body)) ? JSON.parse(body) : []);
  }

  set(key: string, value: T): T {
    this.entries.set(key, value);
    this.isChanged = true;
    return value;
  }

  /** Of two runs at once the later wins, whole. Every entry is checked again before it is used. */
  save(isStillWanted: (key: string) => boolean = () => true): void {
    if (!this.isChanged) return;
    this.isChanged = false;
    const body = JSON.stringify([...this.entries].filter(([key]) => isStillWanted(key)));
    const temporary = `${this.path}.${crypto().randomUUID()}`;
    ignoringIoErrors(() => {
      mkdirSync(dirname(this.path), { recursive: true, mode: 0o700 });
      try {
        writeFileSync(temporary, this.checksum(body) + body);
        renameSync(temporary, this.path);
      } finally {
        rmSync(temporary, { force: true });
      }
    });
  }

  private checksum(body: string): string {
    return `${hashOf(buildId() + JSON.stringify(this.inputs) + body)}\n`;
  }
}
