import { isJsonFile } from "../base/documents/json.ts";
import { isWithin } from "../base/paths.ts";
import { STDIN } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import { DISK, nodeHost } from "../host/file-system.ts";
import type { FileChange } from "../workspace/changes/revisions.ts";
import type { Host } from "../workspace/file-system.ts";
import { findFiles, hasExtension, SQL_EXTENSIONS } from "../workspace/find.ts";
import { hasLegacyViews } from "../workspace/legacy-views.ts";
import { PROTO_EXTENSIONS } from "../workspace/protos.ts";
import type { TaskFlags } from "../workspace/tasks/index.ts";
import { Workspaces } from "../workspace/workspaces.ts";

export interface RunFlags extends TaskFlags {
  readonly changedSince?: string;
  readonly dependents?: boolean;
  readonly staged?: boolean;
  readonly stagedDependents?: boolean;
  readonly write?: boolean;
  readonly jobs?: number;
  readonly shard?: readonly [index: number, count: number];
}

/** The files besides SQL files that a command works on. */
interface OtherFiles {
  /** Tag files, and routines and legacy views in JSON. */
  readonly takesEmbedded?: boolean;
  /** A Dataform project's JavaScript. */
  readonly takesScripts?: boolean;
}

/** `files` are what `--changed-since`, `--staged`, `--dependents` and `--shard` make of `all`. */
export async function selectFiles(
  paths: readonly string[],
  flags: RunFlags,
  { takesEmbedded = false, takesScripts = false }: OtherFiles = {},
  host: Host = nodeHost(flags),
): Promise<{ all: string[]; files: string[]; workspaces: Workspaces }> {
  const wanted = paths.length > 0 || flags.stagedDependents ? paths : ["."];
  const workspaces = new Workspaces(host, flags, wanted);
  const holdsSql = (file: string): boolean =>
    (takesEmbedded &&
      (workspaces.isTagFile(file) ||
        workspaces.routineFiles.has(file) ||
        hasLegacyViews(workspaces.files, file))) ||
    (takesScripts && workspaces.isScript(file) && workspaces.of(file).rendersScript(file));
  const git = flags.changedSince || flags.dependents ? await import("../host/git.ts") : undefined;
  const changes = flags.changedSince
    ? git?.changesSince(flags.changedSince)
    : flags.staged
      ? git?.stagedChanges()
      : undefined;
  // A deleted file or a descriptor has nothing to check, but it may have dependents.
  const isGone = (path: string): boolean =>
    path !== STDIN &&
    !DISK.kindOf(path) &&
    hasDeleted(changes ?? unlessUserError(() => git?.changesSince("HEAD")) ?? [], path);
  const present = flags.dependents
    ? wanted.filter((path) => !isGone(path) && !hasExtension(path, PROTO_EXTENSIONS))
    : wanted;
  const all = findFiles(workspaces.folders, present, SQL_EXTENSIONS, holdsSql).filter(
    (file) =>
      (!(isJsonFile(file) || workspaces.isTagFile(file) || workspaces.isScript(file)) || holdsSql(file)) &&
      workspaces.of(file).includes(file),
  );
  const files = new Set(git && changes ? all.filter(git.isAmong(changes)) : all);
  if (flags.dependents) {
    const { dependentsOfChanges, dependentsOfFiles } = await import("./dependents.ts");
    const scope = { paths: wanted, files: all, workspaces };
    for (const file of changes
      ? dependentsOfChanges(changes, scope)
      : dependentsOfFiles(scope, flags.stagedDependents ?? false))
      files.add(file);
  }
  return { workspaces, all, files: inShard([...files], flags) };
}

export function inShard<T>(items: readonly T[], { shard }: RunFlags): T[] {
  return items.filter((_, place) => !shard || place % shard[1] === shard[0] - 1);
}

/** Whether the changes delete or move the file at a path, or one below it. */
export function hasDeleted(changes: readonly FileChange[], path: string): boolean {
  return changes.some(
    ({ before, after }) => before && before !== after && isWithin(DISK.resolve(path), before),
  );
}
