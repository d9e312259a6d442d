// Reads the Dataform projects of a repository. Each folder with a workflow_settings.yaml or a dataform.json is one. Any of a
// project's files may bear on any other through JavaScript, so all of them are inputs of every rendering.

import { routineOfRenderings, tableOfRenderings } from "../../analyze/renderings.ts";
import { distinctBy, getOrCompute, groupBy, lazy } from "../../base/collections.ts";
import { isData, member } from "../../base/documents/data.ts";
import { readStructured } from "../../base/documents/index.ts";
import { baseName, extensionOf, joinPath } from "../../base/paths.ts";
import type { Source } from "../../base/source.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { lastPart, sameFullName, type Schema } from "../../catalog/catalog.ts";
import type { Declaration } from "../../catalog/declarations.ts";
import { dataformDescriber } from "../../catalog/descriptions.ts";
import type { Table } from "../../catalog/table.ts";
import type { Engine } from "../../sandbox/engine.ts";
import { type Action, isTable, realName } from "../../templates/dataform/actions.ts";
import { assertedConstraints } from "../../templates/dataform/config.ts";
import { DataformCompiler, isActionsFile } from "../../templates/dataform/index.ts";
import type { DataformProject } from "../../templates/dataform/project.ts";
import type { RenderedAction } from "../../templates/dataform/renderings.ts";
import type { DataformTests } from "../../templates/dataform/tests.ts";
import { containsHole, spellHoles, withoutUnknownProject } from "../../templates/holes.ts";
import type { Renderer } from "../../templates/rendering.ts";
import { labelOfTable, projectInput, projectTableName } from "../project-names.ts";
import type { Documentation, Project, TableDefinition, TemplateNames } from "../projects.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import { findModule } from "./modules.ts";
import { projectConfigOf, variablesOf } from "./settings.ts";
import { templateNamesOf } from "./template-names.ts";

const [SETTINGS_FILE, LEGACY_SETTINGS_FILE] = ["workflow_settings.yaml", "dataform.json"];
export const DATAFORM_PROJECT_FILES: readonly string[] = [SETTINGS_FILE, LEGACY_SETTINGS_FILE];

const TABLE_KIND = "action";

/** Without an engine there are none, and their files are read with a hole for each tag. */
export function openDataformProjects(repository: Repository): Project[] {
  const { loadEngine } = repository;
  const roots = repository
    .allPaths()
    .filter((path) => DATAFORM_PROJECT_FILES.includes(baseName(path)))
    .map((path) => path.slice(0, -baseName(path).length));
  return loadEngine
    ? Array.from(new Set(roots), (root) => new DataformFolder(root, repository, loadEngine))
    : [];
}

export class DataformFolder implements Project {
  /** Each file that has been asked for, by its path from the project's root. */
  private readonly sources = new Map<string, Source | null>();
  private readonly project = lazy(() => this.describe());
  private readonly compiler = lazy(() => new DataformCompiler(this.loadEngine(), this.project()));
  private readonly declarations = lazy(() => {
    const all = this.compiler()
      .actions()
      .flatMap((rendered) => this.declare(rendered));
    return { all, byPart: groupBy(all, ({ name }) => lastPart(name)) };
  });

  constructor(
    readonly root: string,
    private readonly repository: Repository,
    private readonly loadEngine: () => Engine,
  ) {}

  get renderingInput(): string {
    return projectInput(this.root);
  }

  rendererFor(path: string): Renderer | undefined {
    const own = path.slice(this.root.length);
    return this.defines(own) ? (source) => this.compiler().render(own, source) : undefined;
  }

  tableOf(path: string): readonly string[] | undefined {
    const own = path.slice(this.root.length);
    const [action, other] = this.defines(own) ? this.compiler().actionsOf(own) : [];
    return action && !other ? this.compiler().index.tableOf(action) : undefined;
  }

  definitionOf(table: readonly string[]): TableDefinition | undefined {
    if (this.declarationsOf(lastPart(table)).length === 0) return undefined;
    const compiler = this.compiler();
    const rendered = compiler
      .actions()
      .find(({ action }) => isTable(action) && sameFullName(compiler.index.tableOf(action) ?? [], table));
    // The other actions of its file have no part in it.
    return rendered && { kind: "model", path: this.root + rendered.action.path, renderer: () => rendered };
  }

  documentationOf(table: readonly string[]): Documentation | undefined {
    const compiler = this.compiler();
    const realNameOf = (action: Action): string[] =>
      realName(action, this.project().config).filter((part) => !containsHole(part));
    // A declaration has no name in the catalog but its real one.
    const action = compiler.index
      .referable()
      .find((own) =>
        sameFullName(compiler.index.tableOf(own) ?? realNameOf(own), withoutUnknownProject(table)),
      );
    if (!action) return undefined;
    const real = realNameOf(action);
    const describe = dataformDescriber(compiler.documentationOf(action));
    return { describer: (path) => spellHoles(describe(path) ?? ""), aliases: real.length > 1 ? [real] : [] };
  }

  /** `now` is the time at which they run. */
  testsOf(path: string, now?: number): DataformTests {
    return this.compiler().testsOf(path.slice(this.root.length), now);
  }

  resolveReference(name: readonly string[]): readonly string[] | undefined {
    const [, wanted] = /^ref\((.*)\)$/.exec(name.join()) ?? [];
    const action =
      wanted === undefined
        ? undefined
        : this.compiler().index.resolve({ name: wanted.replaceAll(":", ".") }).action;
    return (
      action &&
      (this.compiler().index.tableOf(action) ??
        realName(action, this.project().config).filter((part) => !containsHole(part)))
    );
  }

  templateNames(): TemplateNames {
    return templateNamesOf(this.compiler(), this.root);
  }

  declarationsOf(part: string): readonly Declaration[] {
    if (part === "*") return this.declarations().all;
    return labelOfTable(this.root, TABLE_KIND, part) === undefined
      ? []
      : (this.declarations().byPart.get(part) ?? []);
  }

  inputs(): string[] {
    this.compiler();
    return [...this.sources].flatMap(([path, source]) => (source ? this.root + path : []));
  }

  fingerprint(): string {
    return this.project().paths.join();
  }

  /** Every file that is read is an input. */
  invalidate(): string[] {
    return [];
  }

  private defines(path: string): boolean {
    const extension = extensionOf(path);
    if (!path.startsWith("definitions/") || this.project().config.warehouse !== "bigquery") return false;
    if (extension !== ".sql") return extension === ".sqlx" || extension === ".js";
    if (!this.project().paths.some(isActionsFile)) return false;
    this.repository.use(projectInput(this.root));
    return this.compiler().actionsOf(path).length > 0;
  }

  private read(path: string): Source | undefined {
    const { repository, root } = this;
    const read = (): Source | null =>
      (repository.files.kindOf(joinPath(repository.root, root + path)) === "file" &&
        readFromRoot(repository, root + path)) ||
      null;
    return getOrCompute(this.sources, path, read) ?? undefined;
  }

  private describe(): DataformProject {
    const { repository, root } = this;
    const current = this.read(SETTINGS_FILE);
    const source = current ?? this.read(LEGACY_SETTINGS_FILE);
    const settings = source && unlessUserError(() => readStructured(source));
    const paths = repository
      .allPaths()
      .filter((path) => path.startsWith(`${root}definitions/`) || path.startsWith(`${root}includes/`))
      .map((path) => path.slice(root.length))
      .sort();
    // Early versions made actions of plain .sql files, and later ones make them of a graph.yaml.
    const hasOtherActions = paths.some((path) =>
      current ? baseName(path) === "graph.yaml" : /^definitions\/.*\.sql$/.test(path),
    );
    return {
      config: projectConfigOf(isData(settings) ? settings : {}, repository.defaultsOf(root + SETTINGS_FILE)),
      vars: variablesOf(member(settings, "vars"), repository.config.vars),
      paths,
      isComplete: isData(settings) && !hasOtherActions && member(settings, "extension") === undefined,
      read: (path) => this.read(path),
      findModule: (request) => findModule(request, (path) => this.read(path)),
      tableName: (label) => projectTableName(root, TABLE_KIND, label),
    };
  }

  private declare(rendered: RenderedAction): Declaration[] {
    const { repository } = this;
    const name = this.compiler().index.tableOf(rendered.action);
    if (!name) return [];
    const path = this.root + rendered.action.path;
    const origin = joinPath(repository.root, path);
    const header = {
      name,
      origin,
      priority: "query",
      defaults: repository.defaultsOf(path),
      isLight: true,
    } as const;
    const table: Declaration = {
      ...header,
      kind: "table",
      load: (schema) => this.loadTable(name, rendered, schema),
    };
    if (rendered.action.type !== "operations") return [table];
    const load = (schema: Schema): ReturnType<typeof routineOfRenderings> => {
      repository.use(projectInput(this.root));
      return routineOfRenderings(name, rendered.renderings, repository.optionsOf(path), schema, origin);
    };
    return [table, { ...header, kind: "routine", isLight: false, load }];
  }

  private loadTable(
    name: readonly string[],
    { action, renderings, mayHaveOtherColumns }: RenderedAction,
    schema: Schema,
  ): Table | undefined {
    const { repository } = this;
    const path = this.root + action.path;
    repository.use(projectInput(this.root));
    const table = tableOfRenderings(
      name,
      renderings,
      repository.optionsOf(path),
      schema,
      joinPath(repository.root, path),
    );
    const constraints = assertedConstraints(action);
    if (table && !table.open && !mayHaveOtherColumns) return { ...table, constraints };
    // An exported schema may know what the SQL does not tell, but may be older than the SQL.
    const real = realName(action, this.project().config).filter((part) => !containsHole(part));
    const columns = [table, real.length > 1 ? schema.tables.find(real) : undefined].flatMap(
      (own) => own?.columns ?? [],
    );
    return {
      ...table,
      name,
      constraints,
      columns: distinctBy(columns, (column) => column.name?.toLowerCase()),
      open: true,
    };
  }
}
