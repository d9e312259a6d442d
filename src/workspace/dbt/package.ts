import { append, getOrCompute, groupBy, lazy } from "../../base/collections.ts";
import { asText, type Data, isData, listOf, member, textAt } from "../../base/documents/data.ts";
import { readYaml } from "../../base/documents/yaml.ts";
import { extensionOf, relativePath, resolvePath, stemOf } from "../../base/paths.ts";
import { unlessUserError } from "../../base/user-error.ts";
import { parseDbtFile } from "../../templates/dbt/blocks.ts";
import type { DbtMacro, DbtNode } from "../../templates/dbt/project.ts";
import { JinjaSyntaxError } from "../../templates/jinja/lexer.ts";
import { readFromRoot, type Repository } from "../repository.ts";
import { Properties } from "./properties.ts";

export type FileKind = Exclude<DbtNode["kind"], "source"> | "macro";

/** For each kind of file, the keys that name its folders, and the folder by default. */
const FOLDERS: readonly (readonly [FileKind, keys: readonly string[], fallback: string])[] = [
  ["macro", ["macro-paths"], "macros"],
  ["model", ["model-paths", "source-paths"], "models"],
  ["seed", ["seed-paths", "data-paths"], "seeds"],
  ["snapshot", ["snapshot-paths"], "snapshots"],
  ["test", ["test-paths"], "tests"],
  ["analysis", ["analysis-paths"], "analyses"],
];

const DOCS_BLOCK = /\{%[-+]?\s*docs\s+(\w+)\s*-?%\}([^]*?)\{%[-+]?\s*enddocs\b/g;

/** A file of SQL, Python or CSV that dbt reads. */
export interface PackageFile {
  readonly path: string;
  readonly kind: FileKind;
  /** The folders between that of its kind and the file. */
  readonly folders: readonly string[];
}

/** One folder with a dbt_project.yml. It knows its own files, and nothing of the packages that it uses. */
export class DbtPackage {
  readonly settings: Data;
  readonly name: string;
  /** Its dbt_project.yml could be read. */
  readonly isSound: boolean;
  private readonly listing = lazy(() => this.list());
  readonly properties = lazy(() => new Properties(this.listing().yaml, this.repository));
  /** By the file's stem, or for a snapshot by the name of its block. */
  readonly filesByName = lazy(() => {
    const byName = groupBy(this.filesOf("model", "seed"), ({ path }) => stemOf(path));
    for (const file of this.filesOf("snapshot"))
      for (const name of this.blocksIn(file.path, "snapshot")) append(byName, name, file);
    return byName;
  });
  private readonly macroFiles = lazy(
    () =>
      new Map(
        this.filesOf("macro").flatMap(({ path }) =>
          this.blocksIn(path, "macro").map((name) => [name, path] as const),
        ),
      ),
  );
  private readonly fixtures = lazy(() => {
    const folders = this.listing().folders.filter(({ kind }) => kind === "test");
    const paths = this.paths().filter(
      (path) =>
        /\.(csv|sql)$/i.test(path) && folders.some(({ folder }) => path.startsWith(`${folder}fixtures/`)),
    );
    return new Map(paths.map((path) => [stemOf(path), path]));
  });
  private readonly macros = new Map<string, ReadonlyMap<string, DbtMacro>>();

  /** `root` ends with a slash, unless it is that of the repository. */
  constructor(
    readonly root: string,
    private readonly repository: Repository,
    private readonly paths: () => readonly string[],
  ) {
    const data = this.readYaml("dbt_project.yml");
    this.isSound = isData(data);
    this.settings = isData(data) ? data : {};
    this.name = textAt(data, "name") ?? "project";
  }

  /** The path from the repository's root of a folder that the package names. */
  folderAt(path: string): string {
    const { root } = this.repository;
    const folder = relativePath(root, resolvePath(resolvePath(root, this.root), path));
    return folder && `${folder}/`;
  }

  readYaml(name: string): unknown {
    const source = readFromRoot(this.repository, this.root + name);
    return source && unlessUserError(() => readYaml(source, { isDbt: true }));
  }

  fileAt(path: string): PackageFile | undefined {
    return this.listing().files.get(path);
  }

  /** What a file would be, whether or not it exists. */
  classify(path: string): PackageFile | undefined {
    return classify(path, this.listing().folders);
  }

  isPropertiesFile(path: string): boolean {
    return this.listing().yaml.includes(path);
  }

  /** The file of a unit test's fixture, at any depth below `fixtures` in a folder of tests. */
  findFixture(name: string): string | undefined {
    return this.fixtures().get(name);
  }

  filesOf(...kinds: readonly FileKind[]): PackageFile[] {
    return [...this.listing().files.values()].filter(({ kind }) => kinds.includes(kind));
  }

  inputs(): string[] {
    return [...this.settingsFiles(), ...this.listing().yaml];
  }

  /** The files that hold its settings and macros. A snapshot's name is within its file, so that counts too. */
  settingsFiles(): string[] {
    const named = ["dbt_project.yml", "packages.yml", "dependencies.yml"].map((name) => this.root + name);
    return [
      ...this.paths().filter((path) => named.includes(path)),
      ...this.filesOf("macro", "snapshot").map(({ path }) => path),
    ];
  }

  /** The text of a `docs` block. No rendering depends on these files, so they are read anew each time. */
  findDocsBlock(name: string): string | undefined {
    for (const path of this.paths().filter((own) => extensionOf(own) === ".md")) {
      const text = readFromRoot(this.repository, path)?.text ?? "";
      for (const [, own, body] of text.includes(name) ? text.matchAll(DOCS_BLOCK) : [])
        if (own === name) return body?.trim();
    }
    return undefined;
  }

  macroNames(): string[] {
    return [...this.macroFiles().keys()];
  }

  findMacro(name: string): DbtMacro | undefined {
    const path = this.macroFiles().get(name);
    return path === undefined
      ? undefined
      : getOrCompute(this.macros, path, () => this.readMacros(path)).get(name);
  }

  private readMacros(path: string): Map<string, DbtMacro> {
    const file = readFromRoot(this.repository, path);
    const body = parseDbtFile("macro", file?.text ?? "");
    if (body instanceof JinjaSyntaxError) return new Map();
    const template = { body, file, packageName: this.name };
    return new Map(
      body.flatMap((node) =>
        node.kind === "Macro" ? [[node.macro.name, { definition: node.macro, template }] as const] : [],
      ),
    );
  }

  /** The names of a file's blocks of one kind. This finds them without parsing, and leaves out those in comments. */
  private blocksIn(path: string, word: string): string[] {
    const text = readFromRoot(this.repository, path)?.text ?? "";
    return [...text.matchAll(new RegExp(String.raw`\{#[^]*?#\}|\{%[-+]?\s*${word}\s+(\w+)`, "g"))].flatMap(
      ([, name]) => name ?? [],
    );
  }

  private list(): {
    folders: { kind: FileKind; folder: string }[];
    files: Map<string, PackageFile>;
    yaml: string[];
  } {
    const folders = FOLDERS.flatMap(([kind, keys, fallback]) => {
      const named = keys.map((key) => member(this.settings, key)).find((value) => value !== undefined);
      return (named === undefined ? [fallback] : listOf(named)).map((path) => ({
        kind,
        folder: this.folderAt(asText(path)),
      }));
    }).sort((a, b) => b.folder.length - a.folder.length);
    const listing = { folders, files: new Map<string, PackageFile>(), yaml: new Array<string>() };
    for (const path of this.paths()) {
      const file = classify(path, folders);
      const extension = extensionOf(path).toLowerCase();
      if (file && /^\.ya?ml$/.test(extension)) listing.yaml.push(path);
      else if (
        file &&
        (file.kind === "seed"
          ? extension === ".csv"
          : extension === ".sql" || (file.kind === "model" && extension === ".py"))
      )
        listing.files.set(path, file);
    }
    return listing;
  }
}

function classify(
  path: string,
  known: readonly { kind: FileKind; folder: string }[],
): PackageFile | undefined {
  const { kind, folder } = known.find((own) => path.startsWith(own.folder)) ?? {};
  if (kind === undefined || folder === undefined) return undefined;
  const folders = path.slice(folder.length).split("/").slice(0, -1);
  return {
    path,
    kind: kind === "test" && ["generic", "fixtures"].includes(folders[0] ?? "") ? "macro" : kind,
    folders,
  };
}
