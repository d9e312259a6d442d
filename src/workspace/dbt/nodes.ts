// Makes the nodes of a package as one root project sees them: from files, from properties, and from the trees of settings in
// the two dbt_project.yml files.

import { getOrCompute, groupBy, lazy } from "../../base/collections.ts";
import { asText, type Data, isData, listOf, member, textAt } from "../../base/documents/data.ts";
import { baseName, stemOf } from "../../base/paths.ts";
import { parseDbtFile } from "../../templates/dbt/blocks.ts";
import type { DbtNode, DocumentedColumn, NodeCode } from "../../templates/dbt/project.ts";
import type { Body } from "../../templates/jinja/ast.ts";
import { JinjaSyntaxError } from "../../templates/jinja/lexer.ts";
import { parseJinja } from "../../templates/jinja/parser.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import type { DbtPackage, PackageFile } from "./package.ts";
import type { Entry } from "./properties.ts";

export interface ProjectNode extends DbtNode {
  /** Its place in a properties file. */
  readonly entry: Entry | undefined;
  readonly isLatest: boolean;
  /** For `withKey`, if it is the node of a SQL, Python or CSV file. */
  readonly key?: string;
}

const SECTIONS = {
  model: "models",
  seed: "seeds",
  snapshot: "snapshots",
  source: "sources",
  test: "data_tests",
  analysis: "analyses",
} as const;

export class PackageNodes {
  private readonly byFile = new Map<string, ProjectNode>();
  private readonly stemsByLowerCase = lazy(() =>
    groupBy(this.own.filesByName().keys(), (stem) => stem.toLowerCase()),
  );
  private readonly sources = new Map<Data, ProjectNode>();

  /** `tableName` gives the catalog's name for a node of this package. */
  constructor(
    readonly own: DbtPackage,
    private readonly root: DbtPackage,
    private readonly repository: Repository,
    private readonly tableName: (kind: "model" | "source", label: string) => readonly string[],
  ) {}

  /** The nodes that `ref(name)` may mean, in every version. */
  named(name: string): ProjectNode[] {
    const { own } = this;
    const versions = this.entryOf("models", name)?.data.versions;
    const stems = [name, ...listOf(versions).map((version) => fileOfVersion(name, version))];
    const nodes = [...new Set(stems)].flatMap((stem) =>
      (own.filesByName().get(stem) ?? []).map((file) => this.ofFile(file, stem)),
    );
    const snapshot = nodes.length === 0 ? this.entryOf("snapshots", name) : undefined;
    return snapshot?.data.relation
      ? [this.ofYamlSnapshot(name, snapshot)]
      : nodes.filter((node) => node.name === name);
  }

  /** The models, seeds and snapshots that may have this label in the catalog, which is in lower case. */
  withLabel(label: string): ProjectNode[] {
    const stems = [label, label.slice(label.indexOf(".") + 1)].flatMap(
      (own) => this.stemsByLowerCase().get(own) ?? [],
    );
    const nodes = [...new Set(stems)].flatMap(
      (stem) =>
        this.own
          .filesByName()
          .get(stem)
          ?.map((file) => this.ofFile(file, stem)) ?? [],
    );
    const snapshots =
      nodes.length > 0
        ? []
        : this.own
            .properties()
            .entries("snapshots", label)
            .filter(({ data }) => data.relation);
    return [...nodes, ...snapshots.map((entry) => this.ofYamlSnapshot(asText(entry.data.name), entry))];
  }

  all(): ProjectNode[] {
    return [...this.own.filesByName()].flatMap(([stem, files]) =>
      files.map((file) => this.ofFile(file, stem)),
    );
  }

  /** The names of its files' nodes, and of what only its properties name. */
  names(): string[] {
    const described = (["models", "snapshots"] as const).flatMap((section) =>
      this.own.properties().entries(section),
    );
    return [
      ...this.own.filesByName().keys(),
      ...described.flatMap(({ data }) =>
        (data.versions ?? data.relation) ? (textAt(data, "name") ?? []) : [],
      ),
    ];
  }

  /** `stem` is the file's, or the name of a snapshot in it. */
  ofFile(file: PackageFile, stem = stemOf(file.path)): ProjectNode {
    const key = `${file.path}/${stem}`;
    return getOrCompute(this.byFile, key, () => {
      const kind = file.kind === "macro" ? "analysis" : file.kind;
      const versioned = kind === "model" ? this.versionIn(stem) : undefined;
      const name = versioned?.name ?? stem;
      const entry =
        versioned?.entry ??
        (kind === "test" || kind === "analysis" ? undefined : this.entryOf(SECTIONS[kind], stem));
      const fqn = [this.own.name, ...file.folders, ...(kind === "snapshot" ? [stemOf(file.path)] : []), name];
      const code = (): NodeCode | undefined => {
        const source = file.path.endsWith(".sql")
          ? readFromRoot(this.repository, file.path)?.text
          : undefined;
        return source === undefined ? undefined : codeOf(kind, name, source, parseDbtFile(kind, source));
      };
      return {
        key,
        kind,
        name,
        version: versioned?.version,
        isLatest: versioned?.isLatest ?? true,
        path: file.path,
        table: this.tableName("model", stem),
        columns: versioned ? versionColumns(versioned.entry.data, versioned.data) : columnsOf(entry?.data),
        entry,
        code,
        ...this.placeIn(kind, fqn, [member(entry?.data, "config"), member(versioned?.data, "config")]),
      };
    });
  }

  withKey(key: string): ProjectNode | undefined {
    const file = this.own.classify(key.slice(0, key.lastIndexOf("/")));
    return file && this.ofFile(file, baseName(key));
  }

  /** The tables of its sources, in the files that have this name of a table. Without one, all. */
  sourceTables(name?: string): ProjectNode[] {
    return this.own
      .properties()
      .entries("sources", name)
      .flatMap(({ data: source, file, path }) =>
        listOf(source.tables).flatMap((table, index) => {
          const [group, own] = [source.name, member(table, "name")].map((value) =>
            value === undefined ? undefined : asText(value),
          );
          if (!isData(table) || group === undefined || own === undefined) return [];
          return getOrCompute(this.sources, table, (): ProjectNode => {
            const place = {
              database: source.database ?? source.project ?? null,
              schema: asText(source.schema ?? source.dataset ?? group),
              identifier: asText(table.identifier ?? own),
            };
            return {
              kind: "source",
              name: `${group}.${own}`,
              isLatest: true,
              path: file,
              table: this.tableName("source", `${group}.${own}`),
              columns: columnsOf(table),
              entry: { data: table, file, path: [...path, "tables", index] },
              code: () => undefined,
              ...this.placeIn("source", [this.own.name, group, own], [source.config, table.config, place]),
            };
          });
        }),
      );
  }

  /** The settings that the two dbt_project.yml files give to a unit test. `names` are its model's and its own. */
  unitTestSettings(path: string, names: readonly string[]): Pick<DbtNode, "defaults" | "overrides"> {
    const fqn = [this.own.name, ...(this.own.classify(path)?.folders ?? []), ...names];
    return {
      defaults: layersAlong(this.own.settings.unit_tests, fqn),
      overrides: this.own === this.root ? [] : layersAlong(this.root.settings.unit_tests, fqn),
    };
  }

  private ofYamlSnapshot(name: string, entry: Entry): ProjectNode {
    return getOrCompute(this.byFile, `${entry.file} ${name}`, () => {
      const source = `select * from {{ ${asText(entry.data.relation)} }}`;
      return {
        kind: "snapshot",
        name,
        isLatest: true,
        path: entry.file,
        table: this.tableName("model", name),
        columns: columnsOf(entry.data),
        entry,
        code: lazy(() => codeOf("model", name, source, parseJinja(source))),
        ...this.placeIn("snapshot", [this.own.name, name], [entry.data.config]),
      };
    });
  }

  private placeIn(
    kind: DbtNode["kind"],
    fqn: readonly string[],
    described: readonly unknown[],
  ): Pick<DbtNode, "packageName" | "fqn" | "defaults" | "overrides"> {
    const tree = ({ settings }: DbtPackage): unknown =>
      settings[SECTIONS[kind]] ?? (kind === "test" ? settings.tests : undefined);
    return {
      packageName: this.own.name,
      fqn,
      defaults: [...layersAlong(tree(this.own), fqn), ...described.filter(isData)],
      overrides: this.own === this.root ? [] : layersAlong(tree(this.root), fqn),
    };
  }

  private entryOf(section: "models" | "seeds" | "snapshots", name: string): Entry | undefined {
    return this.own
      .properties()
      .entries(section, name)
      .find(({ data }) => data.name === name);
  }

  /** The version of a model that the file with this stem defines. */
  private versionIn(
    stem: string,
  ): { name: string; version: string; isLatest: boolean; entry: Entry; data: unknown } | undefined {
    const properties = this.own.properties();
    const entries = [...new Set([stem, stem.replace(/_v[\w.]+$/, "")])].flatMap((name) =>
      properties.entries("models", name),
    );
    for (const entry of entries) {
      const [name = "", versions] = [textAt(entry.data, "name"), listOf(entry.data.versions)];
      const numbers = versions.map((version) => asText(member(version, "v")));
      const latest = asText(
        entry.data.latest_version ??
          numbers.toSorted((a, b) => Number(a) - Number(b) || Number(a > b) - Number(a < b)).at(-1),
      );
      const isDefined = (version: unknown): boolean =>
        this.own.filesByName().has(fileOfVersion(name, version));
      const index = versions.findIndex(
        (version, at) =>
          fileOfVersion(name, version) === stem ||
          (stem === name && numbers[at] === latest && !isDefined(version)),
      );
      const version = numbers[index];
      if (version !== undefined)
        return { name, version, isLatest: version === latest, entry, data: versions[index] };
    }
    return undefined;
  }
}

function fileOfVersion(name: string, version: unknown): string {
  return textAt(version, "defined_in") ?? `${name}_v${asText(member(version, "v"))}`;
}

/** The code of a node: a snapshot's block, or else the whole file. */
export function codeOf(
  kind: DbtNode["kind"],
  name: string,
  source: string,
  body: Body | JinjaSyntaxError,
): NodeCode | undefined {
  if (body instanceof JinjaSyntaxError) return undefined;
  if (kind !== "snapshot") return { source, body };
  const block = body.find((statement) => statement.kind === "Block" && statement.name === name);
  return block?.kind === "Block" ? { source, body: block.body } : undefined;
}

/** The settings at each level of a tree on the way to a node. A key without a plus that holds a mapping is a level, and no setting. */
function layersAlong(tree: unknown, fqn: readonly string[]): Data[] {
  if (!isData(tree)) return [];
  const settings = Object.entries(tree).flatMap(([key, value]) =>
    key.startsWith("+")
      ? [[key.slice(1).trim(), value]]
      : isData(value) && !MAPPING_SETTINGS.includes(key)
        ? []
        : [[key, value]],
  );
  const [next, ...rest] = fqn;
  return [Object.fromEntries(settings), ...(next === undefined ? [] : layersAlong(member(tree, next), rest))];
}

/** Older projects write even these without a plus. */
const MAPPING_SETTINGS = ["column_types", "partition_by"];

function columnsOf(data: unknown): DocumentedColumn[] {
  const columns = listOf(member(data, "columns")).flatMap((column) => {
    const name = member(column, "name");
    return name === undefined
      ? []
      : { name: asText(name).replaceAll("`", ""), type: textAt(column, "data_type") };
  });
  // Of two columns with one name, dbt keeps the later.
  return [...new Map(columns.map((column) => [column.name, column])).values()];
}

/** A version has the model's columns, unless it includes or excludes some, and its own. */
function versionColumns(model: Data, version: unknown): DocumentedColumn[] {
  const rule = listOf(member(version, "columns")).find(
    (item) => (member(item, "include") ?? member(item, "exclude")) !== undefined,
  );
  const own = columnsOf(version);
  const included =
    member(rule, "include") ?? (rule === undefined && member(version, "columns") !== undefined ? [] : "all");
  const isInherited = ({ name }: DocumentedColumn): boolean =>
    (!Array.isArray(included) || included.includes(name)) &&
    !listOf(member(rule, "exclude")).includes(name) &&
    !own.some((column) => column.name === name);
  return [...columnsOf(model).filter(isInherited), ...own];
}
