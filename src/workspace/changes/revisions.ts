// A change is seen through two sets of workspaces: those of the files as they are, and those of the files as they were. The
// modules of this folder find what the change affects, and compare the two versions of each query, view and model.

import { type RenderedSource, renderSource } from "../../analyze/execution.ts";
import { getOrCompute, groupBy, lazy } from "../../base/collections.ts";
import { baseName, joinPath } from "../../base/paths.ts";
import { unlessUserError } from "../../base/user-error.ts";
import type { DeclarationHeader } from "../../catalog/declarations.ts";
import { sameShape, type Table, unknownTable } from "../../catalog/table.ts";
import { CONFIG_NAMES, readConfig } from "../config/index.ts";
import { scanOrSkip } from "../declarations/files.ts";
import { displayPath, type FileSystem } from "../file-system.ts";
import { hasExtension, isSqlFile } from "../find.ts";
import { type OverlayFile, OverlayFileSystem } from "../overlay-file-system.ts";
import type { Workspace } from "../workspace.ts";
import type { Workspaces } from "../workspaces.ts";

/** The absolute paths of a changed file. An added file has no old path, and a deleted one no new path. */
export interface FileChange {
  readonly before: string | undefined;
  readonly after: string | undefined;
}

export function pathsOf(changes: readonly FileChange[]): string[] {
  return [...new Set(changes.flatMap(({ before, after }) => [before ?? [], after ?? []].flat()))];
}

/** A file as one revision renders it. */
export interface RenderedPath extends RenderedSource {
  /** Absolute. */
  readonly path: string;
  readonly workspace: Workspace;
}

/** Common kinds of file from whose text no name is taken. */
const WITHOUT_NAMES = ".md .rst .txt .py .ipynb .r .sh .go .java .lkml .toml .lock .html .css".split(" ");

export class Revisions {
  readonly before: Workspaces;
  /** The old and new paths of the changed files. */
  readonly changed: ReadonlySet<string>;
  private readonly isConfigChanged: boolean;
  private readonly touchedParts = new Map<Workspace, Map<string, boolean>>();
  private readonly headers = new Map<Workspace, ReadonlyMap<string, readonly DeclarationHeader[]>>();

  /** Only the code of models has changed, or files that declare nothing, so both revisions have the same names in the same files. */
  private readonly keepsNames = lazy(() =>
    this.workspaces().every((workspace) => {
      const isModel = workspace.projects.modelMatcher();
      const namesIn = ({ files }: Workspaces, path: string): string =>
        JSON.stringify(scanOrSkip(files.read(path).text));
      const keeps = (path: string): boolean =>
        !workspace.isConfiguredSchema(path) &&
        (hasExtension(path, WITHOUT_NAMES) ||
          (isModel(workspace.pathFromRoot(path)) &&
            namesIn(this.before, path) === namesIn(this.after, path)));
      return this.changes.every(
        ({ before, after }) => after && before === after && unlessUserError(() => keeps(after)),
      );
    }),
  );

  /** `selected` are the files that the command works on. Their workspaces are searched, and those of the changed files. */
  constructor(
    readonly after: Workspaces,
    oldFiles: FileSystem,
    readonly changes: readonly FileChange[],
    private readonly selected: readonly string[],
  ) {
    this.changed = new Set(pathsOf(changes));
    this.isConfigChanged = [...this.changed].some(isConfig);
    this.before = after.withFiles(new OverlayFileSystem(oldFiles, this.borrowedSettings(oldFiles)));
  }

  /** The files with SQL in the workspaces that the change may affect, by their absolute paths. */
  sqlFiles(): string[] {
    return this.workspaces().flatMap((workspace) =>
      workspace
        .paths()
        .filter(isSqlOrScript)
        .map((path) => joinPath(workspace.config.root, path))
        .filter(
          (path) => unlessUserError(() => this.after.of(path)) === workspace && holdsSql(workspace, path),
        ),
    );
  }

  /** The tables and routines that a file declares in either revision. */
  declaredBy(path: string): DeclarationHeader[] {
    return this.workspaces()
      .flatMap((workspace) => this.versionsOf(workspace))
      .flatMap(
        (workspace) =>
          getOrCompute(this.headers, workspace, () =>
            groupBy(workspace.declarations.headersOf("*"), ({ origin }) => origin),
          ).get(path) ?? [],
      );
  }

  /** The seeds whose columns differ though their files may not, since their types are set elsewhere. */
  retypedSeeds(): string[] {
    const find = ({ declarations }: Workspace, name: readonly string[]): Table =>
      declarations.schemaFor({}).tables.find(name) ?? unknownTable(name);
    return (this.keepsNames() ? [] : this.workspaces()).flatMap((workspace) =>
      workspace.declarations.headersOf("*").flatMap(({ name, origin }) => {
        if (!hasExtension(origin, [".csv"]) || workspace.definitionOf(name)?.kind !== "seed") return [];
        const [table, uses] = workspace.declarations.tracking(() => find(workspace, name));
        const isRetyped =
          this.mayAffect(workspace, uses) && !sameShape(table, find(this.counterpartOf(workspace), name));
        return isRetyped ? origin : [];
      }),
    );
  }

  /** The migrations that run after any of these files, in either revision, and still exist. */
  migrationsAfter(paths: ReadonlySet<string>): string[] {
    return this.workspaces()
      .flatMap((workspace) => this.versionsOf(workspace))
      .flatMap(({ migrations }) => migrations.followersOf(paths))
      .filter((path) => this.after.files.kindOf(path) === "file");
  }

  /** Whether work that has used these parts may give another result in the old revision. */
  mayAffect(workspace: Workspace, uses: readonly string[]): boolean {
    return this.isConfigChanged || uses.some((part) => this.isTouched(workspace, part));
  }

  /** The workspace, and its old version if that may declare other names. */
  private versionsOf(workspace: Workspace): Workspace[] {
    return this.keepsNames() ? [workspace] : [workspace, this.counterpartOf(workspace)];
  }

  private workspaces(): Workspace[] {
    const paths = [...this.selected, ...this.changed];
    return [...new Set(paths.flatMap((path) => unlessUserError(() => this.after.of(path)) ?? []))];
  }

  counterpartOf({ config }: Workspace): Workspace {
    return this.before.of(joinPath(config.root, "any"));
  }

  /** Whether a changed file bears on the names that end in this part, or on the input that it stands for. */
  isTouched(workspace: Workspace, part: string): boolean {
    const known = getOrCompute(this.touchedParts, workspace, () => new Map<string, boolean>());
    return getOrCompute(known, part, () => {
      const [fresh, old = fresh] = this.versionsOf(workspace).map((own) => own.declarations.headersOf(part));
      const spell = (headers: readonly DeclarationHeader[] = []): string =>
        JSON.stringify(headers.map(({ name }) => name));
      return (
        (old !== fresh && spell(old) !== spell(fresh)) ||
        [old ?? [], fresh ?? []].flat().some(({ origin }) => this.changed.has(origin))
      );
    });
  }

  /** The change that brings a config or its schemas, or mends the config, must be read with those on both sides. */
  private borrowedSettings(oldFiles: FileSystem): Map<string, OverlayFile> {
    const { files } = this.after;
    const workspaces = this.workspaces();
    const borrowed = this.changes.flatMap(({ before, after }) => {
      if (after === undefined) return [];
      const isLacking =
        before === after
          ? isConfig(after) && !unlessUserError(() => readConfig(oldFiles, after))
          : isConfig(after) || workspaces.some((workspace) => workspace.isConfiguredSchema(after));
      return isLacking ? after : [];
    });
    return new Map(borrowed.map((path) => [path, files]));
  }
}

export function isConfig(path: string): boolean {
  return CONFIG_NAMES.includes(baseName(path));
}

/** Judges by the path alone, and so without opening a workspace. */
export function isSqlOrScript(path: string): boolean {
  return isSqlFile(path) || path.endsWith(".js");
}

export function holdsSql(workspace: Workspace, path: string): boolean {
  return workspace.includes(path) && (isSqlFile(path) || workspace.rendersScript(path));
}

export function renderPath(workspaces: Workspaces, path: string): RenderedPath {
  const [workspace, { text }] = [
    workspaces.of(path),
    workspaces.files.read(displayPath(workspaces.files, path)),
  ];
  return { ...renderSource(text, workspace.environmentFor(path)), path, workspace };
}
