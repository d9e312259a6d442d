import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { joinPath } from "../base/paths.ts";
import { STDIN } from "../base/source.ts";
import { UserError } from "../base/user-error.ts";
import type { FileChange } from "../workspace/changes/revisions.ts";
import { DISK } from "./file-system.ts";

/** What a commit has at a path. */
export interface GitObject {
  readonly kind: "file" | "link" | "submodule";
  readonly id: string;
}

export interface GitChange extends FileChange {
  /** The content at the old path. */
  readonly old?: GitObject | undefined;
}

const KINDS: Readonly<Record<string, GitObject["kind"]>> = { "120000": "link", "160000": "submodule" };

/** One file of `git diff --raw -z`. Only a rename has a second path. */
const RAW_RECORD = /:(\d+) \d+ (\w+) \w+ (?:R\d*\0([^\0]+)|(\w)\d*)\0([^\0]+)\0/g;

function runGit(args: readonly string[], input?: string): Buffer {
  const { status, stdout, stderr, error } = spawnSync("git", args, { input, maxBuffer: 1 << 30 });
  if (status !== 0 && String(stderr).includes("not a git repository"))
    throw new UserError("This needs git, but the current folder is not in a git repository");
  if (status !== 0)
    throw new UserError(
      `git ${args[0]} failed: ${error?.message ?? (String(stderr).trim().split("\n")[0] || "this branch and the ref have no common commit; is the clone shallow?")}`,
    );
  return stdout;
}

function git(...args: readonly string[]): string {
  return String(runGit(args));
}

function findTop(): string {
  return DISK.resolve(git("rev-parse", "--show-toplevel").trim());
}

function diff(top: string, ...args: readonly string[]): GitChange[] {
  const records = git("-C", top, "diff", "--raw", "-z", "--no-abbrev", "--find-renames", ...args, "--");
  return Array.from(records.matchAll(RAW_RECORD), ([, mode = "", id = "", renamed, status, path = ""]) => ({
    before: status === "A" ? undefined : joinPath(top, renamed ?? path),
    after: status === "D" ? undefined : joinPath(top, path),
    old: status === "A" ? undefined : { kind: KINDS[mode] ?? "file", id },
  }));
}

/** The files that differ from where this branch left `ref`. Uncommitted and untracked files do. */
export function changesSince(ref: string): GitChange[] {
  const top = findTop();
  if (spawnSync("git", ["rev-parse", "--verify", "--end-of-options", ref]).status !== 0)
    throw new UserError(`git does not know ${ref}; if the clone is shallow, fetch it with its history`);
  const tracked = diff(top, git("merge-base", "--end-of-options", ref, "HEAD").trim());
  const names = git("-C", top, "ls-files", "--others", "--exclude-standard", "-z").split("\0");
  const untracked = new Set(names.flatMap((name) => (name ? joinPath(top, name) : [])));
  // A file that was only taken out of the index is listed both as deleted and as untracked.
  const changes = tracked.map((change) =>
    change.before && !change.after && untracked.delete(change.before)
      ? { ...change, after: change.before }
      : change,
  );
  return [...changes, ...Array.from(untracked, (after) => ({ before: undefined, after }))];
}

/** The files that the next commit changes. */
export function stagedChanges(): GitChange[] {
  return diff(findTop(), "--cached");
}

/** Whether a path is one of the changed files. */
export function isAmong(changes: readonly FileChange[]): (path: string) => boolean {
  const changed = new Set(changes.map(({ after }) => after));
  const here = realpathSync(".");
  return (path) => path === STDIN || changed.has(DISK.resolve(resolve(here, path)));
}

/** The contents of some objects by their ids, from one run of git. An object that the clone lacks is left out. */
export function readObjects(ids: readonly string[]): Map<string, Buffer> {
  const output = runGit(["cat-file", "--batch"], ids.map((id) => `${id}\n`).join(""));
  const contents = new Map<string, Buffer>();
  let offset = 0;
  for (const id of ids) {
    const start = output.indexOf("\n", offset) + 1;
    const [, , size] = output.toString("latin1", offset, start).split(" ");
    if (size !== undefined) contents.set(id, output.subarray(start, start + Number(size)));
    offset = size === undefined ? start : start + Number(size) + 1;
  }
  return contents;
}
