import { getOrCompute, lazy } from "../../base/collections.ts";
import { asText, isData, listOf, member, textAt } from "../../base/documents/data.ts";
import type { DbtMacro, DbtNode, DbtProject, RunSettings } from "../../templates/dbt/project.ts";
import { projectInput, projectTableName, textInput } from "../project-names.ts";
import type { Repository } from "../repository.ts";
import type { Dependencies } from "./dependencies.ts";
import { PackageNodes, type ProjectNode } from "./nodes.ts";
import type { DbtPackage } from "./package.ts";

/** What a project needs to know of the others in its repository. */
export interface Neighbours {
  dependenciesOf(root: DbtPackage): Dependencies;
  all(): readonly DbtPackage[];
}

/** A package as the root of a run, with the packages that it uses. */
export class RootProject implements DbtProject {
  readonly name: string;
  readonly settings: RunSettings;
  /** By name, the root first. */
  readonly packages = lazy(
    () =>
      new Map(this.neighbours.dependenciesOf(this.own).packages.map((own) => [own.name, this.nodesOf(own)])),
  );
  private readonly allNames = lazy(() => [...this.packages().values()].flatMap((nodes) => nodes.names()));
  private readonly refs = new Map<string, readonly ProjectNode[]>();
  private readonly recordings: Set<string>[] = [];

  constructor(
    readonly own: DbtPackage,
    private readonly neighbours: Neighbours,
    private readonly repository: Repository,
  ) {
    const { project, dataset } = repository.defaultsOf(`${own.root}dbt_project.yml`);
    this.name = own.name;
    this.settings = { database: project, schema: dataset, env: repository.config.env ?? {} };
  }

  get isComplete(): boolean {
    this.useAll();
    const packages = [...this.packages().values()];
    return (
      this.neighbours.dependenciesOf(this.own).isComplete &&
      !packages.some(({ own }) => own.properties().hasBrokenFile()) &&
      // A source's name may be a template, and so may be any name.
      !packages.some((nodes) => nodes.sourceTables().some(({ name }) => name.includes("{{")))
    );
  }

  hasPackage(name: string): boolean {
    return this.packages().has(name);
  }

  findMacro(packageName: string, name: string): DbtMacro | undefined {
    return this.packages().get(packageName)?.own.findMacro(name);
  }

  dispatchOrder(namespace: string): string[] | undefined {
    const entry = listOf(this.own.settings.dispatch).find(
      (item) => textAt(item, "macro_namespace") === namespace,
    );
    return entry === undefined ? undefined : listOf(member(entry, "search_order")).map(asText);
  }

  flag(name: string): boolean | undefined {
    const value = member(this.own.settings.flags, name);
    return typeof value === "boolean" ? value : undefined;
  }

  variable(packageName: string, name: string): unknown {
    const [root, own] = [this.own.settings.vars, this.packages().get(packageName)?.own.settings.vars];
    const scopes = [
      this.repository.config.vars,
      member(root, packageName),
      root,
      member(own, packageName),
      own,
    ];
    return member(
      scopes.find((scope) => isData(scope) && Object.hasOwn(scope, name)),
      name,
    );
  }

  findRef(
    name: string,
    packageName: string | undefined,
    version: string | undefined,
    from: string,
  ): ProjectNode[] {
    return this.searchOrder(from)
      .filter(({ own }) => packageName === undefined || own.name === packageName)
      .flatMap((nodes) => this.named(name, nodes))
      .filter((node) => (version === undefined ? node.isLatest : node.version === version));
  }

  findSource(sourceName: string, tableName: string, from: string): ProjectNode | undefined {
    const find = (hint?: string): ProjectNode | undefined =>
      this.searchOrder(from)
        .flatMap((nodes) => nodes.sourceTables(hint))
        .find(({ name }) => name === `${sourceName}.${tableName}`);
    // The index of names does not see through YAML's anchors.
    const node = find(tableName) ?? find();
    // The catalog's name for a source stands for the one that the root project sees, whatever its case.
    if (node && from === this.name) this.depend(textInput(node.path));
    else this.useAll();
    return node;
  }

  refNames(): readonly string[] {
    this.useAll();
    return this.allNames();
  }

  sourceNames(): string[] {
    this.useAll();
    return [...this.packages().values()].flatMap((nodes) => nodes.sourceTables().map(({ name }) => name));
  }

  use({ table }: DbtNode): void {
    this.depend(table.join().toLowerCase());
  }

  recording<T>(work: () => T): [result: T, useAgain: () => void] {
    const parts = new Set<string>();
    this.recordings.push(parts);
    try {
      return [work(), (): void => parts.forEach((part) => this.depend(part))];
    } finally {
      this.recordings.pop();
    }
  }

  /** The nodes of all packages that `ref` chooses among when it is given this node's name. */
  namesakesOf({ name }: ProjectNode): ProjectNode[] {
    return [...this.packages().values()].flatMap((nodes) => this.named(name, nodes));
  }

  private named(name: string, nodes: PackageNodes): readonly ProjectNode[] {
    return getOrCompute(this.refs, `${nodes.own.name} ${name}`, () => nodes.named(name));
  }

  private useAll(): void {
    this.depend(projectInput(this.own.root));
  }

  private depend(part: string): void {
    this.recordings.at(-1)?.add(part);
    this.repository.use(part);
  }

  /** As in dbt, the root project comes before the package that asks. */
  private searchOrder(from: string): PackageNodes[] {
    const packages = this.packages();
    return [...new Set([this.name, from, ...packages.keys()])].flatMap((name) => packages.get(name) ?? []);
  }

  private nodesOf(own: DbtPackage): PackageNodes {
    const others = [...this.neighbours.all(), ...this.neighbours.dependenciesOf(this.own).packages].filter(
      ({ name }) => name !== own.name,
    );
    const isShared = (name: string): boolean => others.some((other) => other.filesByName().has(name));
    return new PackageNodes(own, this.own, this.repository, (kind, label) =>
      projectTableName(
        this.own.root,
        kind,
        kind === "model" && isShared(label) ? `${own.name}.${label}` : label,
      ),
    );
  }
}
