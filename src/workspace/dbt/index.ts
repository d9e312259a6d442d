// Reads the dbt projects of a repository. Each folder with a dbt_project.yml is the root of its own files, and may be a package
// of another project too. A package's model is rendered apart for each root, whose variables it then sees.

import { getOrCompute, lazy } from "../../base/collections.ts";
import type { Finding } from "../../base/diagnostic.ts";
import { baseName, joinPath, stemOf } from "../../base/paths.ts";
import type { Source } from "../../base/source.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { lastPart, nameKey, type Schema } from "../../catalog/catalog.ts";
import type { Declaration } from "../../catalog/declarations.ts";
import { parseDbtFile } from "../../templates/dbt/blocks.ts";
import { DbtRenderer } from "../../templates/dbt/index.ts";
import { JinjaSyntaxError } from "../../templates/jinja/lexer.ts";
import {
  INVALID_TEMPLATE,
  type RenderedFile,
  type Renderer,
  UNRENDERED_TAG,
} from "../../templates/rendering.ts";
import type { UnitTestProject } from "../../testing/dbt/project.ts";
import { isSqlFile } from "../find.ts";
import { labelOfTable, settingsInput, textInput } from "../project-names.ts";
import type { Documentation, Input, Project, TableDefinition, TemplateNames } from "../projects.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import { type Dependencies, findDependencies, type PackageLoader } from "./dependencies.ts";
import { nodeDescriber } from "./descriptions.ts";
import { inputsOfNodes, partsOfNode } from "./inputs.ts";
import { codeOf, type PackageNodes, type ProjectNode } from "./nodes.ts";
import { DbtPackage, type PackageFile } from "./package.ts";
import { type Neighbours, RootProject } from "./project.ts";
import { NodeTables } from "./tables.ts";
import { templateNamesOf } from "./template-names.ts";

export const DBT_PROJECT_FILE = "dbt_project.yml";

export function dbtRootsAmong(paths: readonly string[]): string[] {
  return paths
    .filter((path) => baseName(path) === DBT_PROJECT_FILE)
    .map((path) => path.slice(0, -DBT_PROJECT_FILE.length));
}

export function openDbtProjects(repository: Repository): Project[] {
  const packages = new Packages(repository);
  const folders: DbtFolder[] = packages.roots.map(
    (root) => new DbtFolder(root, packages, () => folders, repository),
  );
  return folders;
}

/** The packages of a repository, each read once. */
class Packages implements PackageLoader, Neighbours {
  readonly roots: readonly string[];
  private readonly byFolder = new Map<string, DbtPackage | null>();
  private readonly dependencies = new Map<DbtPackage, Dependencies>();
  readonly all = lazy(() => this.roots.flatMap((root) => this.open(root) ?? []));

  constructor(private readonly repository: Repository) {
    this.roots = dbtRootsAmong(repository.allPaths());
  }

  open(folder: string): DbtPackage | undefined {
    const { repository } = this;
    const open = (): DbtPackage | null => {
      // A template may not reach beyond the repository.
      if (
        /^(\.\.)?\//.test(folder) ||
        !repository.files.kindOf(joinPath(repository.root, folder + DBT_PROJECT_FILE))
      )
        return null;
      const paths = (): readonly string[] =>
        this.roots.includes(folder)
          ? repository.allPaths().filter((path) => path.startsWith(folder))
          : repository.pathsBelow(folder);
      return new DbtPackage(folder, repository, lazy(paths));
    };
    return getOrCompute(this.byFolder, folder, open) ?? undefined;
  }

  subfolders(folder: string): string[] {
    const { root, files } = this.repository;
    const entries = unlessUserError(() => files.list(joinPath(root, folder))) ?? [];
    return entries.map((entry) => folder + entry.replace(/\/?$/, "/"));
  }

  dependenciesOf(root: DbtPackage): Dependencies {
    return getOrCompute(this.dependencies, root, () => findDependencies(root, this));
  }
}

class DbtFolder implements Project {
  private readonly opened = lazy(() => {
    const own = this.packages.open(this.root);
    const project = own && new RootProject(own, this.packages, this.repository);
    const renderer = project && new DbtRenderer(project);
    const nodes = project?.packages().get(project.name);
    return (
      project &&
      renderer &&
      nodes && { project, renderer, nodes, tables: new NodeTables(this.root, renderer, this.repository) }
    );
  });
  /** The projects that run this one's nodes. A package's own tests import it too, but it does not depend on them. */
  private readonly hosts = lazy((): readonly DbtFolder[] => {
    const imports = (user: DbtFolder, used: DbtFolder): boolean =>
      !user.root.startsWith(used.root) && user.allNodes().some(({ own }) => own.root === used.root);
    const hosts = this.folders().filter(
      (user) => imports(user, this) && !this.folders().some((other) => imports(other, user)),
    );
    return hosts.length > 0 ? hosts : [this];
  });
  private readonly declarations = new Map<string, readonly Declaration[]>();

  constructor(
    readonly root: string,
    private readonly packages: Packages,
    private readonly folders: () => readonly DbtFolder[],
    private readonly repository: Repository,
  ) {}

  get renderingInput(): string {
    return settingsInput(this.root);
  }

  rendererFor(path: string): Renderer | undefined {
    const file = path.endsWith(".sql") ? this.packages.open(this.root)?.classify(path) : undefined;
    return file && file.kind !== "seed" ? (source, schema) => this.render(file, source, schema) : undefined;
  }

  tableOf(path: string): readonly string[] | undefined {
    const file = this.packages.open(this.root)?.classify(path);
    return file?.kind === "model" ? this.findNode(file, stemOf(path))?.node.table : undefined;
  }

  definitionOf(table: readonly string[]): TableDefinition | undefined {
    const node = this.enabledNode(table);
    const renderer = node && this.opened()?.renderer;
    if (node?.kind === "seed") return { kind: "seed", path: node.path };
    return renderer && node?.kind === "model"
      ? { kind: "model", path: node.path, renderer: (_source, schema) => renderer.render(node, schema) }
      : undefined;
  }

  documentationOf(table: readonly string[]): Documentation | undefined {
    const node = this.enabledNode(table) ?? this.sourceNode(lastPart(table));
    const tables = node && this.opened()?.tables;
    if (!node || !tables) return undefined;
    const realName = tables.realName(node);
    return {
      describer: nodeDescriber(
        node,
        this.allNodes().map(({ own }) => own),
      ),
      aliases: [...(realName ? [realName] : []), ...tables.cataloguedNames(node)],
    };
  }

  unitTestProjectOf(path: string): UnitTestProject | undefined {
    if (!this.packages.open(this.root)?.isPropertiesFile(path)) return undefined;
    const [host = this] = this.hosts();
    const [opened, nodes] = [host.opened(), host.allNodes().find(({ own }) => own.root === this.root)];
    const read = (own: string | undefined): Source | undefined =>
      own === undefined ? undefined : readFromRoot(this.repository, own);
    return (
      opened &&
      nodes && {
        project: opened.project,
        renderer: opened.renderer,
        findModels: (name) => nodes.named(name).filter(({ kind }) => kind === "model"),
        settingsOf: (model, name) => nodes.unitTestSettings(path, [model, name]),
        inputs: () => host.inputs().filter((own) => isSqlFile(own) || baseName(own) === DBT_PROJECT_FILE),
        readNode: (node) => read(node.path),
        readFixture: (name) => read(nodes.own.findFixture(name)),
      }
    );
  }

  resolveReference(name: readonly string[]): readonly string[] | undefined {
    const [, verb, first = "", second = ""] =
      /^(ref|source)\(([^,]*)(?:, (.*))?\)$/.exec(name.join().replaceAll(":", ".")) ?? [];
    const project = verb ? this.opened()?.project : undefined;
    return (
      verb === "ref"
        ? project?.findRef(first, undefined, undefined, project.name)[0]
        : project?.findSource(first, second, project.name)
    )?.table;
  }

  templateNames(): TemplateNames | undefined {
    const project = this.opened()?.project;
    return project && templateNamesOf(project);
  }

  declarationsOf(part: string): readonly Declaration[] {
    return getOrCompute(this.declarations, part, () =>
      this.declare(part).filter(({ name }) => part === "*" || lastPart(name) === part),
    );
  }

  summaryOf(part: string): string {
    const label = labelOfTable(this.root, "model", part);
    const nodes = label === undefined ? [] : this.allNodes().flatMap((own) => own.withLabel(label));
    const facts = nodes.map((node) => {
      const { status, path, materialized } = this.opened()?.renderer.parse(node) ?? {};
      return [status, path, materialized];
    });
    return JSON.stringify(facts);
  }

  inputs(): string[] {
    return this.allNodes().flatMap(({ own }) => own.inputs());
  }

  inputsOf(part: string): Input[] {
    const project = this.opened()?.project;
    if (part !== settingsInput(this.root))
      return project ? inputsOfNodes(part, project, this.repository) : [];
    const fact = this.describePackages(() => []);
    const paths = this.allNodes().flatMap(({ own }) => own.settingsFiles());
    return paths.map((path, index) => ({ path, fact: index === 0 ? fact : undefined }));
  }

  fingerprint(): string {
    return this.describePackages((own) => own.filesOf("model", "seed").map(({ path }) => path));
  }

  /** The other projects count too, since they decide whether a name is shared and whether this one is a package. */
  private describePackages(detailsOf: (own: DbtPackage) => string[]): string {
    const packages = new Set([...this.packages.all(), ...this.allNodes().map(({ own }) => own)]);
    return [...packages]
      .flatMap((own) => [
        own.name,
        ...this.packages.dependenciesOf(own).packages.map(({ root }) => root),
        ...detailsOf(own),
      ])
      .join();
  }

  invalidate(path: string): string[] {
    return this.allNodes().flatMap((nodes) => {
      const file = nodes.own.fileAt(path);
      const node = file && nodes.ofFile(file);
      if (node) this.opened()?.renderer.forget(node);
      return node ? lastPart(node.table) : [];
    });
  }

  private allNodes(): PackageNodes[] {
    return [...(this.opened()?.project.packages().values() ?? [])];
  }

  /** The model, seed or snapshot with a name in the catalog. */
  private enabledNode(table: readonly string[]): ProjectNode | undefined {
    const label = labelOfTable(this.root, "model", lastPart(table));
    const isEnabled = (node: ProjectNode): boolean =>
      this.opened()?.renderer.parse(node).status !== "disabled";
    return label === undefined
      ? undefined
      : this.allNodes()
          .flatMap((nodes) => nodes.withLabel(label))
          .find((own) => nameKey(own.table) === nameKey(table) && isEnabled(own));
  }

  /** The source whose name in the catalog is this part. */
  private sourceNode(part: string): ProjectNode | undefined {
    const label = labelOfTable(this.root, "source", part);
    const find = (hint?: string): ProjectNode | undefined =>
      this.allNodes()
        .flatMap((nodes) => nodes.sourceTables(hint))
        .find(({ table }) => lastPart(table) === part);
    return label === undefined ? undefined : (find(label.replace(/^.*\./, "")) ?? find());
  }

  private projectFindings(): Finding[] {
    const message = `${this.root}${DBT_PROJECT_FILE} is not valid YAML, so the project's settings and variables are not known`;
    return this.packages.open(this.root)?.isSound
      ? []
      : [{ rule: UNRENDERED_TAG, severity: "info", message, span: { start: 0, end: 0 } }];
  }

  /** A package that other projects import runs only as a part of them, so its node is that of the first one that enables it. */
  private findNode(
    file: PackageFile,
    name: string,
  ): { node: ProjectNode; renderer: DbtRenderer } | undefined {
    const candidates = this.hosts().flatMap((host) => {
      const [renderer, nodes] = [
        host.opened()?.renderer,
        host.allNodes().find(({ own }) => own.root === this.root),
      ];
      const node = nodes?.ofFile(file, name);
      for (const part of node ? partsOfNode(host.root, node) : []) this.repository.use(part);
      return renderer && node ? { node, renderer } : [];
    });
    return (
      (candidates.length > 1 &&
        candidates.find(({ node, renderer }) => renderer.parse(node).status === "enabled")) ||
      candidates[0]
    );
  }

  private render(file: PackageFile, source: string, schema: Schema): RenderedFile | undefined {
    const body = parseDbtFile(file.kind, source);
    if (body instanceof JinjaSyntaxError)
      return {
        renderings: [],
        unrendered: [],
        findings: [{ rule: INVALID_TEMPLATE, severity: "error", message: body.message, span: body.span }],
      };
    const blocks = body.flatMap((statement) =>
      statement.kind === "Block" && statement.type === "snapshot" ? statement.name : [],
    );
    const names = file.kind === "macro" ? [] : file.kind === "snapshot" ? blocks : [stemOf(file.path)];
    const parts = names.flatMap((name) => {
      const found = this.findNode(file, name);
      if (!found) return [];
      const code = codeOf(found.node.kind, name, source, body);
      // The text in hand may be newer than the file, and then nothing that is known of the node holds.
      const isSaved = readFromRoot(this.repository, found.node.path)?.text === source;
      return found.renderer.render(isSaved ? found.node : { ...found.node, code: () => code }, schema, code);
    });
    return {
      renderings: parts.flatMap(({ renderings }) => renderings),
      findings: [...this.projectFindings(), ...parts.flatMap(({ findings }) => findings)],
      unrendered: parts.flatMap(({ unrendered }) => unrendered),
      omitted: parts.flatMap(({ omitted }) => omitted ?? []),
      isPartial: parts.some(({ isPartial }) => isPartial),
    };
  }

  /** The declarations that may have the part: those of the nodes, and those of the sources under their real names. */
  private declare(part: string): Declaration[] {
    const [model, source] = ["model", "source"].map((kind) => labelOfTable(this.root, kind, part));
    if (model === undefined && source === undefined && part.includes("(")) return [];
    const opened = this.opened();
    if (!opened) return [];
    const { tables, renderer } = opened;
    const declare = (node: ProjectNode, realName?: readonly string[]): Declaration => ({
      kind: "table",
      name: realName ?? node.table,
      priority: realName ? "partial" : "query",
      origin: joinPath(this.repository.root, node.path),
      defaults: this.repository.defaultsOf(node.path),
      isLight: true,
      load: (schema) => {
        for (const own of [...partsOfNode(this.root, node), textInput(node.path)]) this.repository.use(own);
        if (realName) return { ...tables.documented(node), name: realName };
        // A disabled model may have the name of one that is enabled.
        return renderer.parse(node).status === "disabled" ? undefined : tables.load(node, schema);
      },
    });
    if (model !== undefined)
      return this.allNodes().flatMap((nodes) => nodes.withLabel(model).map((node) => declare(node)));
    if (source !== undefined) {
      const node = this.sourceNode(part);
      return node ? [declare(node)] : [];
    }
    const sources = opened.nodes.sourceTables(part === "*" ? undefined : part);
    const real = sources.flatMap((node) => {
      const name = node.columns.length > 0 ? tables.realName(node) : undefined;
      return name ? declare(node, name) : [];
    });
    return part === "*"
      ? [...[...opened.nodes.all(), ...sources].map((node) => declare(node)), ...real]
      : real;
  }
}
