// A workspace is the files below one config: their settings, and the tables and routines that they declare for each other. It
// reads lazily, through a `FileSystem`, and keeps what it has read until `update` says that a file has changed.

import type { Environment } from "../analyze/index.ts";
import type { AnalysisOptions } from "../analyze/session.ts";
import { analysisOptionsOf } from "../api/options.ts";
import { getOrCompute, lazy } from "../base/collections.ts";
import { baseName, extensionOf, isWithin, parentOf, relativePath, resolvePath } from "../base/paths.ts";
import { STDIN } from "../base/source.ts";
import {
  type Declaration,
  DeclarationResolver,
  indexDeclarations,
  qualifyName,
} from "../catalog/declarations.ts";
import type { FileContext } from "../lineage/writes.ts";
import type { SourceLanguage } from "../syntax/recovery/legacy.ts";
import { findQuotedMacros } from "../templates/mask/quoted-macros.ts";
import type { Renderer } from "../templates/rendering.ts";
import type { UnitTestProject } from "../testing/dbt/project.ts";
import type { DescriptorPool } from "../types/protos/descriptor.ts";
import type { WorkspaceCache } from "./cache.ts";
import { globMatcher, tableMapper, type TablePlace } from "./config/globs.ts";
import type { Config } from "./config/index.ts";
import { dbtRootsAmong } from "./dbt/index.ts";
import { readConfiguredSchema } from "./declarations/configured.ts";
import { dbtCatalogOf } from "./declarations/files.ts";
import { type FileHeaders, type IndexData, RepositoryIndex, scanRepository } from "./declarations/index.ts";
import { displayPath, type FileSystem, type Host } from "./file-system.ts";
import { hasExtension, isSqlFile, isTestScript, listRepository } from "./find.ts";
import { FolderCache } from "./folders.ts";
import { findMigrationFolders, type MigrationFolder } from "./migrations/folders.ts";
import { Migrations } from "./migrations/index.ts";
import { fileInput, SQL_INPUT } from "./project-names.ts";
import { type Project, PROJECT_FILES, Projects, type TableDefinition } from "./projects.ts";
import { isProtoFile, isProtoSchema, ProtoFiles } from "./protos.ts";
import { jinjaRenderer } from "./renderers.ts";
import { readFromRoot, type Repository } from "./repository.ts";
import { RoutineFiles } from "./routine-files.ts";
import { type ConfiguredFiles, type FileSettings, mergeSettings, type Settings } from "./settings.ts";
import {
  isTerraformFile,
  renderRoutineBody,
  type TerraformRoutine,
  terraformRoutineFinder,
} from "./terraform/index.ts";
import { schemaOfTestScript } from "./tests/schema.ts";

interface WorkspaceContext {
  readonly host: Host;
  readonly folders: FolderCache;
  readonly routineFiles: RoutineFiles;
  /** Only a repository is searched for declarations. */
  readonly isRepository: boolean;
  /** The index, if another thread has made it. */
  readonly index: IndexData | undefined;
}

export class Workspace {
  readonly files: FileSystem;
  /** With any tag file, what `lint` finds in one file depends on all the others. */
  readonly tagFiles: readonly string[];
  readonly index: RepositoryIndex;
  readonly declarations: DeclarationResolver;
  readonly migrations: Migrations;
  readonly protos: DescriptorPool;
  readonly projects: Projects;
  cache: WorkspaceCache | undefined;
  private readonly repository: Repository;
  private quotedMacros: ReadonlySet<string> | undefined;
  private readonly terraformRoutineOf: (path: string) => TerraformRoutine | undefined;
  private listed: ReturnType<Workspace["list"]> | undefined;
  private readonly projectFolders = new Map<string, boolean>();
  private readonly dbtRoots = lazy(() => dbtRootsAmong(this.paths()));
  private readonly placeOf: (path: string) => TablePlace | undefined;
  private readonly isExcluded: (path: string) => boolean;
  private readonly isIncluded: (path: string) => boolean;
  private readonly overrides;
  /** By the indexes of the overrides that apply. */
  private readonly byOverrides = new Map<string, FileSettings>();
  private readonly options = new WeakMap<FileSettings, AnalysisOptions>();

  constructor(
    readonly config: Config,
    private readonly flags: Settings,
    private readonly configured: ConfiguredFiles,
    private readonly context: WorkspaceContext,
  ) {
    this.files = context.host.files;
    this.cache = context.host.cacheOf?.(this);
    this.tagFiles = configured.tags;
    this.placeOf = tableMapper(config.tables);
    this.isExcluded = globMatcher(config.exclude ?? []);
    this.isIncluded = config.include ? globMatcher(config.include) : (): boolean => true;
    this.overrides = (config.overrides ?? []).map(({ files, ...settings }, index) => ({
      index,
      matches: globMatcher(files),
      settings,
    }));
    const protoSchemas = new Set(configured.schemas.filter((path) => isProtoSchema(this.files, path)));
    const protoFiles = new ProtoFiles(
      context.host,
      config.root,
      () => this.paths(),
      [...protoSchemas],
      (path) => this.isNamedOutright(path),
    );
    this.protos = protoFiles.pool;
    const given = configured.schemas.flatMap((path) =>
      protoSchemas.has(path) ? [] : this.readConfiguredSchema(path),
    );
    const repository = (this.repository = this.describeRepository());
    this.projects = new Projects(repository, this.cache);
    this.terraformRoutineOf = terraformRoutineFinder(repository);
    this.index = new RepositoryIndex(repository, () => context.index ?? this.scan(repository));
    this.migrations = new Migrations(
      repository,
      [indexDeclarations(() => given), this.index],
      () => context.index?.migrations ?? this.findMigrations(),
    );
    const indexes = [this.migrations, this.projects, protoFiles];
    this.declarations = new DeclarationResolver(indexes, () => protoFiles.uses(), this.cache);
  }

  get isRepository(): boolean {
    return this.context.isRepository;
  }

  /** The repository's files that the config does not exclude, by their paths from the root. */
  paths(): readonly string[] {
    return this.list().included;
  }

  private list(): { readonly all: readonly string[]; readonly included: readonly string[] } {
    if (this.listed) return this.listed;
    const { isRepository, folders, host } = this.context;
    const { root } = this.config;
    const all = isRepository ? listRepository(folders, root, host.openCache) : [];
    return (this.listed = { all, included: all.filter((path) => !this.isExcluded(path)) });
  }

  pathFromRoot(path: string): string {
    return relativePath(this.config.root, this.files.resolve(path));
  }

  /** Takes in a change to one file. Gives false if the change is such that the workspace must be opened anew. */
  update(absolute: string, configured: ConfiguredFiles): boolean {
    if (
      this.isConfiguredSchema(absolute) ||
      configured.tags.length > 0 ||
      JSON.stringify(configured) !== JSON.stringify(this.configured)
    )
      return false;
    if (!isWithin(this.config.root, absolute)) return true;
    const [path, kind] = [this.pathFromRoot(absolute), this.files.kindOf(absolute)];
    const wasListed = this.listed?.all.includes(path) ?? false;
    if (isTerraformFile(path) || isProtoFile(path)) return false;
    this.quotedMacros = this.cache = undefined;
    if (PROJECT_FILES.includes(baseName(path)) || kind === "folder" || (!wasListed && !kind)) return false;
    const projects = this.projects.all();
    if (projects.some((project) => !wasListed || !kind || project.inputs().includes(path))) return false;
    if (!wasListed || !kind) this.listed = undefined;
    const exists =
      this.paths().includes(path) || (kind === "file" && this.dbtRoots().map(dbtCatalogOf).includes(path));
    const declared = this.index.update(path, exists);
    const replayed = this.migrations.update(path, declared.length > 0, () => this.findMigrations());
    if (!replayed) return false;
    this.declarations.invalidate([
      fileInput(path),
      ...declared,
      ...replayed,
      ...projects.flatMap((project) => project.invalidate(path)),
    ]);
    return true;
  }

  isConfiguredSchema(path: string): boolean {
    return this.configured.schemas.includes(displayPath(this.files, path));
  }

  includes(path: string): boolean {
    const within = this.pathFromRoot(path);
    return path === STDIN || (this.isIncluded(within) && !this.isExcluded(within));
  }

  settingsFor(path: string): FileSettings {
    return this.settingsWithin(this.pathFromRoot(path));
  }

  environmentFor(path: string): Environment {
    const settings = this.settingsFor(path);
    const { dialect, strict, timeZone, params, protos } = this.optionsFor(settings);
    const { privacyUnits } = this.config;
    const own = this.pathFromRoot(path);
    const declared = this.declarations.schemaFor(settings);
    const readOwn = (): string => readFromRoot(this.repository, own)?.text ?? "";
    const schema = isTestScript(own) ? schemaOfTestScript(declared, readOwn) : declared;
    return {
      dialect,
      strict,
      timeZone,
      params,
      protos,
      privacyUnits,
      from: this.languageOf(path),
      defaults: settings,
      ...this.migrations.environmentFor(own, this.projects.schemaFor(own, schema)),
      renderer: this.rendererOf(own),
      loadEngine: this.context.host.loadEngine,
    };
  }

  /** The setting `from` is about files of SQL, and not about the SQL within JSON, YAML or JavaScript. */
  languageOf(path: string): SourceLanguage | undefined {
    const { from } = this.settingsFor(path);
    return from && !hasExtension(path, [".json", ".yaml", ".yml", ".js"]) ? from : undefined;
  }

  /** The table that the file's bare query defines. */
  tableOf(path: string): readonly string[] | undefined {
    const place = this.placeOf(this.pathFromRoot(path));
    return place && qualifyName([place.table], this.settingsFor(path));
  }

  placeOfFile(path: string): FileContext {
    return {
      defaults: this.settingsFor(path),
      defines: this.projects.tableOf(this.pathFromRoot(path)) ?? this.tableOf(path),
    };
  }

  /** The project that renders the file. */
  projectOf(path: string): Project | undefined {
    const own = this.pathFromRoot(path);
    return this.mayBeInProject(own)
      ? this.projects.around(own).find((project) => project.rendererFor(own))
      : undefined;
  }

  /** The settings, macros and includes of the innermost project around the file, by their paths from the root. */
  projectInputsOf(path: string): readonly string[] {
    const own = this.pathFromRoot(path);
    return (this.mayBeInProject(own) ? this.projects.around(own)[0]?.inputs() : undefined) ?? [];
  }

  unitTestProjectOf(path: string): UnitTestProject | undefined {
    const own = this.pathFromRoot(path);
    const projects = this.mayBeInProject(own) ? this.projects.around(own) : [];
    return projects.map((project) => project.unitTestProjectOf?.(own)).find(Boolean);
  }

  /** A script is a JavaScript file that gives SQL to a project. It is checked if it is rendered, and never changed. */
  isScript(path: string): boolean {
    return extensionOf(path) === ".js" && this.projectOf(path) !== undefined;
  }

  rendersScript(path: string): boolean {
    return this.isScript(path) && this.settingsFor(path).render;
  }

  /** Where a project's table gets its rows, with a path as messages show it. */
  definitionOf(table: readonly string[]): TableDefinition | undefined {
    const definition = this.projects.definitionOf(table);
    return (
      definition && {
        ...definition,
        path: displayPath(this.files, resolvePath(this.config.root, definition.path)),
      }
    );
  }

  /** Whether a file of the repository may put the text of a macro into a string. */
  isQuotedMacro(name: string): boolean {
    this.repository.use(SQL_INPUT);
    this.quotedMacros ??= findQuotedMacros(
      this.list()
        .all.filter(isSqlFile)
        .map((path) => readFromRoot(this.repository, path)?.text ?? ""),
    );
    return this.quotedMacros.has(name);
  }

  /** Whether Terraform makes the file the body of a routine. */
  isRoutineBody(path: string): boolean {
    return this.terraformRoutineOf(this.pathFromRoot(path)) !== undefined;
  }

  private rendererOf(path: string): Renderer | undefined {
    if (!this.settingsWithin(path).render) return undefined;
    return (source, schema) => {
      const routine = this.terraformRoutineOf(path);
      if (routine) return renderRoutineBody(routine, source);
      // Plain SQL outside a project must not pay for the search for projects.
      return source.includes("{") || this.mayBeInProject(path)
        ? (this.projects.rendererFor(path) ?? jinjaRenderer(path, this.repository))(source, schema)
        : undefined;
    };
  }

  private mayBeInProject(path: string): boolean {
    return this.isProjectFolder(parentOf(resolvePath(this.config.root, path)));
  }

  /** Whether it or a folder above it is the root of a project. */
  private isProjectFolder(folder: string): boolean {
    const { root } = this.config;
    const isRoot = (): boolean => PROJECT_FILES.some((name) => this.context.folders.has(folder, name));
    return getOrCompute(
      this.projectFolders,
      folder,
      () =>
        isWithin(root, folder) && (isRoot() || (folder !== root && this.isProjectFolder(parentOf(folder)))),
    );
  }

  private settingsWithin(path: string): FileSettings {
    const matching = this.overrides.filter(({ matches }) => matches(path));
    const settings = getOrCompute(this.byOverrides, matching.map(({ index }) => index).join(), () =>
      mergeSettings([this.config, ...matching.map((override) => override.settings)], this.flags),
    );
    const place = this.placeOf(path);
    return place
      ? {
          ...settings,
          project: place.project ?? settings.project,
          dataset: place.dataset ?? settings.dataset,
        }
      : settings;
  }

  /** BigQuery has no protocol buffers. */
  private optionsFor(settings: FileSettings): AnalysisOptions {
    return getOrCompute(this.options, settings, () => {
      const options = analysisOptionsOf(settings);
      return options.dialect === "bigquery" ? options : { ...options, protos: this.protos };
    });
  }

  /** Whether the flags or the config name this very schema, and not its folder or a glob. */
  private isNamedOutright(path: string): boolean {
    return [
      ...(this.flags.schema ?? []).map((own) => this.files.resolve(own)),
      ...(this.config.schemas ?? []).map((own) => resolvePath(this.config.root, own)),
    ].includes(this.files.resolve(path));
  }

  private readConfiguredSchema(path: string): Declaration[] {
    const settings = this.settingsFor(path);
    const origin = this.files.resolve(path);
    return readConfiguredSchema(
      this.files.read(path),
      { origin, defaults: settings, priority: "given" },
      this.optionsFor(settings),
      this.tableOf(path),
      this.isNamedOutright(path),
    );
  }

  private findMigrations(): MigrationFolder[] {
    const isModel = (path: string): boolean =>
      (this.placeOf(path) ?? this.projectOf(resolvePath(this.config.root, path))) !== undefined;
    return findMigrationFolders(
      this.paths().filter((path) => !isTestScript(path)),
      this.repository,
      isModel,
    );
  }

  private scan(repository: Repository): IndexData {
    const cache = this.context.host.openCache?.<FileHeaders>(this.config.root, "names", [
      this.config,
      this.dbtRoots(),
    ]);
    const headers = scanRepository(repository, this.paths(), this.dbtRoots(), cache);
    return { dbtRoots: this.dbtRoots(), headers, migrations: this.migrations.folders() };
  }

  private describeRepository(): Repository {
    const { loadEngine, parseOnce, digest } = this.context.host;
    return {
      root: this.config.root,
      config: this.config,
      allPaths: () => this.list().all,
      pathsBelow: (folder) =>
        listRepository(this.context.folders, resolvePath(this.config.root, folder)).map(
          (path) => folder + path,
        ),
      rendererOf: (path) => this.rendererOf(path),
      use: (part) => this.declarations.use(part),
      placeOf: this.placeOf,
      files: this.files,
      routineFiles: this.context.routineFiles,
      loadEngine,
      parseOnce,
      digest,
      defaultsOf: (path) => this.settingsWithin(path),
      optionsOf: (path) => this.optionsFor(this.settingsWithin(path)),
    };
  }
}
