import { getOrCompute } from "../base/collections.ts";
import { baseName, isWithin, parentOf, resolvePath } from "../base/paths.ts";
import { unlessUserError } from "../base/user-error.ts";
import { type Config, CONFIG_NAMES, findRoot, readConfig, type Root } from "./config/index.ts";
import type { IndexData } from "./declarations/index.ts";
import { SCHEMA_EXTENSIONS } from "./declarations/schema-files.ts";
import { displayPath, type FileSystem, type Host } from "./file-system.ts";
import { findFiles, hasExtension, SQL_EXTENSIONS } from "./find.ts";
import { FolderCache } from "./folders.ts";
import { PROJECT_FILES } from "./projects.ts";
import { PROTO_EXTENSIONS } from "./protos.ts";
import { RoutineFiles } from "./routine-files.ts";
import type { ConfiguredFiles, Settings } from "./settings.ts";
import { Workspace } from "./workspace.ts";

const TAG_EXTENSIONS = [".yaml", ".yml", ".json"];

/** A change to a file of one of these names may change which files there are, and where they belong. */
const LAYOUT_FILES = [...CONFIG_NAMES, ".git", ".gitignore"];

/** The roots and indexes that one thread has found, as plain data for the others to start from. */
export interface WorkspacesSnapshot {
  /** By folder. `null` outside any repository. */
  readonly roots: Map<string, Root | null>;
  /** By root. */
  readonly indexes: Map<string, IndexData>;
}

/** Finds each file's workspace: one run may span several configs. */
export class Workspaces {
  readonly files: FileSystem;
  readonly folders: FolderCache;
  readonly routineFiles: RoutineFiles;
  private readonly byFolder = new Map<string, Workspace>();
  private readonly byRoot = new Map<string, Workspace>();
  /** Outside any repository, the folders that the user named stand in for one. */
  private readonly namedFolders: readonly string[];

  constructor(
    private readonly host: Host,
    private readonly flags: Settings,
    paths: readonly string[] = [],
    private readonly known: WorkspacesSnapshot = { roots: new Map(), indexes: new Map() },
  ) {
    const { files } = host;
    this.files = files;
    this.folders = new FolderCache(files);
    this.routineFiles = new RoutineFiles(files);
    this.namedFolders = paths
      .filter((path) => files.kindOf(path) === "folder")
      .map((path) => files.resolve(path));
  }

  of(path: string): Workspace {
    const folder = parentOf(this.files.resolve(path));
    return getOrCompute(this.byFolder, folder, () => {
      const { config } = this.flags;
      const found = config
        ? { root: parentOf(this.files.resolve(config)), file: config }
        : this.rootOf(folder);
      const root = found?.root ?? this.impliedRootOf(folder);
      return getOrCompute(this.byRoot, root ?? "", () =>
        this.open(
          found?.file ? readConfig(this.files, found.file) : { root: root ?? this.files.resolve(".") },
          root !== undefined,
        ),
      );
    });
  }

  /** The workspaces of other files at the same paths, such as those of an earlier commit. What is cached by path is not for them. */
  withFiles(files: FileSystem): Workspaces {
    const { loadEngine, parseOnce, digest } = this.host;
    return new Workspaces({ files, loadEngine, parseOnce, digest }, this.flags, this.namedFolders);
  }

  /** Forgets all that depends on a file that was changed, created or deleted. Ask `of` again afterwards. */
  invalidate(path: string): void {
    const absolute = this.files.resolve(path);
    const isLayout =
      LAYOUT_FILES.includes(baseName(absolute)) || absolute === this.files.resolve(this.flags.config ?? ".");
    this.folders.clear();
    this.routineFiles.invalidate(absolute);
    this.byFolder.clear();
    this.known.indexes.clear();
    if (isLayout) this.known.roots.clear();
    for (const [root, workspace] of this.byRoot) {
      const configured = unlessUserError(() => this.findConfiguredFiles(workspace.config));
      const isKept = !isLayout && configured !== undefined && workspace.update(absolute, configured);
      if (!isKept) this.byRoot.delete(root);
    }
  }

  /** A workspace that cannot be indexed is left to report that for each file. */
  snapshot(withIndexes: boolean): WorkspacesSnapshot {
    const indexes = new Map<string, IndexData>();
    for (const [root, workspace] of withIndexes ? this.byRoot : []) {
      const data = root && unlessUserError(() => workspace.index.data());
      if (data) indexes.set(root, data);
    }
    return { roots: this.known.roots, indexes };
  }

  isTagFile(path: string): boolean {
    // The workspace of a folder that has no SQL is opened only to ask this, and its broken config must not stop the run.
    return (
      hasExtension(path, TAG_EXTENSIONS) &&
      (unlessUserError(() => this.of(path))?.tagFiles.includes(displayPath(this.files, path)) ?? false)
    );
  }

  isScript(path: string): boolean {
    return hasExtension(path, [".js"]) && (unlessUserError(() => this.of(path))?.isScript(path) ?? false);
  }

  private rootOf(folder: string): Root | undefined {
    const find = (): Root | null => findRoot(folder, this.folders, (parent) => this.rootOf(parent)) ?? null;
    return getOrCompute(this.known.roots, folder, find) ?? undefined;
  }

  /** Outside a repository, the root is a folder that the user named or that of a dbt or Dataform project, whichever holds the other. */
  private impliedRootOf(folder: string): string | undefined {
    const named = this.namedFolders.find((own) => isWithin(own, folder));
    for (let root = named ?? folder; ; root = parentOf(root)) {
      if (PROJECT_FILES.some((name) => this.folders.has(root, name))) return root;
      if (parentOf(root) === root) return named;
    }
  }

  private open(config: Config, isRepository: boolean): Workspace {
    return new Workspace(config, this.flags, this.findConfiguredFiles(config), {
      host: this.host,
      folders: this.folders,
      routineFiles: this.routineFiles,
      isRepository,
      index: this.known.indexes.get(config.root),
    });
  }

  private findConfiguredFiles({ root, schemas = [], tags = [] }: Config): ConfiguredFiles {
    const find = (
      own: readonly string[],
      flagged: readonly string[] = [],
      extensions: readonly string[],
    ): string[] =>
      findFiles(
        this.folders,
        [...own.map((path) => displayPath(this.files, resolvePath(root, path))), ...flagged],
        extensions,
      );
    return {
      schemas: find(schemas, this.flags.schema, [
        ...SQL_EXTENSIONS,
        ...SCHEMA_EXTENSIONS,
        ...PROTO_EXTENSIONS,
      ]),
      tags: find(tags, this.flags.tags, TAG_EXTENSIONS),
    };
  }
}
