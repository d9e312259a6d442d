import { isWithin } from "../base/paths.ts";
import { STDIN } from "../base/source.ts";
import { unlessUserError } from "../base/user-error.ts";
import { DISK } from "../host/file-system.ts";
import { filesBefore } from "../host/git-file-system.ts";
import { changesSince, type GitChange, stagedChanges } from "../host/git.ts";
import { Dependents } from "../workspace/changes/dependents.ts";
import { pathsOf, Revisions } from "../workspace/changes/revisions.ts";
import { displayPath } from "../workspace/file-system.ts";
import type { Workspaces } from "../workspace/workspaces.ts";

/** What the paths on a command line have selected. */
export interface Scope {
  readonly paths: readonly string[];
  readonly files: readonly string[];
  readonly workspaces: Workspaces;
}

/** Whether an absolute path is in the scope. It may be that of a deleted file, or of one that holds no SQL. */
export function scopeMatcher({ paths, files }: Scope): (absolute: string) => boolean {
  const [named, selected] = [paths.map(DISK.resolve), new Set(files.map(DISK.resolve))];
  return (path) => selected.has(path) || named.some((own) => isWithin(own, path));
}

/** The files in the scope that depend on any of the changes, and the files anywhere that depend on a change in the scope. */
export function dependentsOfChanges(changes: readonly GitChange[], scope: Scope): string[] {
  const isInScope = scopeMatcher(scope);
  const inside = changes.filter((change) => pathsOf([change]).some(isInScope));
  const all = findDependents(changes, scope);
  const isKept = (path: string): boolean => isInScope(DISK.resolve(path));
  return inside.length === changes.length || all.every(isKept)
    ? all
    : [...all.filter(isKept), ...findDependents(inside, scope)];
}

/**
 * The files that depend on those of the scope. A file with uncommitted changes is compared with its last commit. Any other
 * is compared with its absence, so that all that it defines counts.
 */
export function dependentsOfFiles(scope: Scope, includesStaged: boolean): string[] {
  const isInScope = scopeMatcher(scope);
  const staged = includesStaged ? stagedChanges() : [];
  const stagedPaths = new Set(pathsOf(staged));
  // A hook names only staged files, and git takes a while to search for the other changes.
  const isStaged = (path: string): boolean =>
    DISK.kindOf(path) === "file" && stagedPaths.has(DISK.resolve(path));
  const changes = [...scope.paths, ...scope.files].every(isStaged)
    ? []
    : unlessUserError(() => changesSince("HEAD"));
  const uncommitted = (changes ?? []).filter(
    (change) =>
      pathsOf([change]).every((path) => !stagedPaths.has(path)) && pathsOf([change]).some(isInScope),
  );
  const known = new Set(pathsOf([...staged, ...uncommitted]));
  const named = [...scope.files, ...scope.paths.filter((path) => DISK.kindOf(path) === "file")];
  const others = [...new Set(named.filter((path) => path !== STDIN).map(DISK.resolve))].filter(
    (path) => !known.has(path),
  );
  return findDependents(
    [...staged, ...uncommitted, ...others.map((after) => ({ before: undefined, after }))],
    scope,
  );
}

/** The unchanged files that depend on the changes, in the workspaces of those and of `files`. */
export function findDependents(
  changes: readonly GitChange[],
  { workspaces, files }: Omit<Scope, "paths">,
): string[] {
  const revisions = new Revisions(workspaces, filesBefore(changes), changes, files);
  return new Dependents(revisions).ofChange().map((path) => displayPath(DISK, path));
}
