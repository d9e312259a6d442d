// A dbt or Dataform project renders the templates below its folder, and declares its models under names that no other project
// has. Projects are found by their files, and read only when one of their files or names is asked for.

import { lazy } from "../base/collections.ts";
import { joinPath } from "../base/paths.ts";
import { lastPart, nameKey, type Schema } from "../catalog/catalog.ts";
import type { Declaration, DeclarationHeader, DeclarationIndex } from "../catalog/declarations.ts";
import type { Describer } from "../catalog/descriptions.ts";
import type { Table } from "../catalog/table.ts";
import type { Renderer } from "../templates/rendering.ts";
import type { UnitTestProject } from "../testing/dbt/project.ts";
import type { Memo, WorkspaceCache } from "./cache.ts";
import { DATAFORM_PROJECT_FILES, openDataformProjects } from "./dataform/index.ts";
import { DBT_PROJECT_FILE, openDbtProjects } from "./dbt/index.ts";
import { isSqlFile } from "./find.ts";
import {
  fileInput,
  labelOfTable,
  projectInput,
  settingsInput,
  SQL_INPUT,
  TERRAFORM_INPUT,
  textInput,
} from "./project-names.ts";
import type { Repository } from "./repository.ts";
import { isTerraformFile } from "./terraform/index.ts";

/** The file that gives a table its rows: a CSV file, or a template with the table among the outputs of its renderings. */
export type TableDefinition =
  | { readonly kind: "seed"; readonly path: string }
  | { readonly kind: "model"; readonly path: string; readonly renderer: Renderer };

/** A table as `ref()` or `source()` names it. */
export interface Referable {
  /** The first of two arguments: a package, a source or a dataset. */
  readonly group: string;
  readonly name: string;
  /** What it is, in a few words. */
  readonly detail: string;
}

export interface MacroSignature {
  readonly name: string;
  /** `undefined` if they are not known, or it is no function. */
  parameters(): readonly { readonly name: string; readonly isOptional: boolean }[] | undefined;
}

/** The names that a project's templates may use. */
export interface TemplateNames {
  readonly language: "jinja" | "javascript";
  references(): readonly Referable[];
  sources(): readonly Referable[];
  packageNames(): readonly string[];
  /** Without a package, those that need none. */
  macros(packageName: string | undefined): readonly MacroSignature[];
}

/** What a project says of one of its tables. */
export interface Documentation {
  readonly describer: Describer;
  /** The other names under which a schema may describe the table. */
  readonly aliases: readonly (readonly string[])[];
}

/** A file on which a result depends, by its path from the repository's root. `fact` is whatever else the result depends on. */
export interface Input {
  readonly path: string;
  readonly fact?: string | undefined;
}

export interface Project {
  /** From the repository's root, with a closing slash unless it is that root. */
  readonly root: string;
  /** The part on which each of its renderings depends. */
  readonly renderingInput: string;
  /** For a file that is one of the project's. Paths are from the repository's root. */
  rendererFor(path: string): Renderer | undefined;
  /** The catalog's name for the table that a file defines. */
  tableOf(path: string): readonly string[] | undefined;
  /** For a table of this project whose rows its files give. A source has none, and neither has a snapshot, which keeps history. */
  definitionOf(table: readonly string[]): TableDefinition | undefined;
  documentationOf(table: readonly string[]): Documentation | undefined;
  /** For a properties file of dbt's, the project that runs its unit tests. */
  unitTestProjectOf?(path: string): UnitTestProject | undefined;
  /** The catalog's name for what `referencedTable` makes of a tag that is not rendered. */
  resolveReference(name: readonly string[]): readonly string[] | undefined;
  templateNames(): TemplateNames | undefined;
  /** The declarations whose names end in this part. For `*`, all. */
  declarationsOf(part: string): readonly Declaration[];
  /** All that other files can learn from the text of the models with this part, besides their tables. */
  summaryOf?(part: string): string;
  /** The files on which any rendering may depend: settings, macros and includes. */
  inputs(): readonly string[];
  /** The inputs behind one of its own parts, or behind the name of one of its tables. They depend on no model's text. */
  inputsOf?(part: string): readonly Input[];
  /** Changes whenever a file joins or leaves the project. */
  fingerprint(): string;
  /** Forgets what was read of a file that has changed and is no input, and gives the parts of the names that it declares. */
  invalidate(path: string): readonly string[];
}

/** The files that mark the root of a project. */
export const PROJECT_FILES: readonly string[] = [DBT_PROJECT_FILE, ...DATAFORM_PROJECT_FILES];

const innermostFirst = (a: Project, b: Project): number => b.root.length - a.root.length;

export class Projects implements DeclarationIndex {
  readonly all = lazy((): readonly Project[] => [...this.dbt(), ...this.dataform()].sort(innermostFirst));
  private readonly dbt = lazy(() => openDbtProjects(this.repository));
  private readonly dataform = lazy(() => openDataformProjects(this.repository));
  /** These headers take the properties files to find, and no model's text bears on them. */
  private readonly dbtHeadersOf = lazy(() => {
    const find = (part: string): DeclarationHeader[] =>
      this.dbt()
        .toSorted(innermostFirst)
        .flatMap((project) => [
          ...project
            .declarationsOf(part)
            .map(({ kind, name, priority, origin }) => ({ kind, name, priority, origin })),
          ...(project.inputsOf?.(part) ?? []).map(({ path, fact }) => this.inputHeader(path, fact)),
        ]);
    const memo = this.openMemo<DeclarationHeader[]>("dbt-names", projectInput);
    return (part: string): DeclarationHeader[] => memo(part, "", () => find(part));
  });
  private readonly summaries = lazy(() => this.openMemo<string>("dbt-summaries", settingsInput));

  constructor(
    private readonly repository: Repository,
    private readonly cache: WorkspaceCache | undefined,
  ) {}

  /** The projects whose folders hold the file, the innermost first. */
  around(path: string): Project[] {
    return this.all().filter(({ root }) => path.startsWith(root));
  }

  rendererFor(path: string): Renderer | undefined {
    for (const project of this.around(path)) {
      const renderer = project.rendererFor(path);
      if (renderer)
        return (source, schema) => (this.repository.use(project.renderingInput), renderer(source, schema));
    }
    return undefined;
  }

  /** A test for the files of dbt's that have no bearing on which names the projects declare. */
  modelMatcher(): (path: string) => boolean {
    const isDbts = (path: string): boolean =>
      this.dbt().some((project) => path.startsWith(project.root) && project.rendererFor(path));
    const inputs = lazy(() => new Set(this.all().flatMap((project) => project.inputs())));
    return (path) => isDbts(path) && !inputs().has(path);
  }

  tableOf(path: string): readonly string[] | undefined {
    return this.around(path)
      .map((project) => project.tableOf(path))
      .find(Boolean);
  }

  definitionOf(table: readonly string[]): TableDefinition | undefined {
    return this.all()
      .map((project) => project.definitionOf(table))
      .find(Boolean);
  }

  /** The projects around the reader are asked first, since several may declare one table of the warehouse. */
  documentationOf(table: readonly string[], reader: string): Documentation | undefined {
    for (const project of new Set([...this.around(reader), ...this.all()])) {
      const documentation = project.documentationOf(table);
      if (documentation) return documentation;
    }
    return undefined;
  }

  /** The schema as a file sees it whose tags are not rendered. */
  schemaFor(path: string, schema: Schema): Schema {
    const find = (name: readonly string[]): Table | undefined => {
      const projects = /^(ref|source)\(/.test(name[0] ?? "") ? this.around(path) : [];
      for (const { root } of projects) this.repository.use(projectInput(root));
      return schema.tables.find(
        projects.map((project) => project.resolveReference(name)).find(Boolean) ?? name,
      );
    };
    return { routines: schema.routines, tables: { find, names: () => schema.tables.names() } };
  }

  headersOf(part: string): readonly DeclarationHeader[] {
    const input = (path: string, fact?: string): DeclarationHeader => this.inputHeader(path, fact);
    if (part === TERRAFORM_INPUT || part === SQL_INPUT)
      return this.repository
        .allPaths()
        .filter(part === SQL_INPUT ? isSqlFile : isTerraformFile)
        .map((path) => input(path));
    if (part.startsWith(textInput(""))) return [input(part.slice(textInput("").length))];
    if (part.startsWith(fileInput("")))
      return this.repository
        .allPaths()
        .filter((path) => fileInput(path) === part)
        .map((path) => input(path));
    if (part.startsWith(projectInput("")))
      return this.all()
        .filter(({ root }) => part === projectInput(root))
        .flatMap((project) =>
          project.inputs().map((path, index) => input(path, index === 0 ? project.fingerprint() : "")),
        );
    return [
      ...this.dbtHeadersOf()(part),
      ...this.dataform().flatMap((project) => project.declarationsOf(part)),
    ];
  }

  private inputHeader(path: string, fact = ""): DeclarationHeader {
    return { kind: "input", priority: "given", name: [fact], origin: joinPath(this.repository.root, path) };
  }

  /** Whether the readers of a name depend on its table and its summary alone, and not on the rest of its file. */
  hasSummary(part: string): boolean {
    return this.dbt().some(({ root }) => labelOfTable(root, "model", part) !== undefined);
  }

  /** `version` is a digest of the name's headers and of their files. */
  summaryOf(part: string, version: string): string {
    return this.summaries()(part, version, () =>
      this.dbt()
        .map((project) => project.summaryOf?.(part))
        .join(),
    );
  }

  private openMemo<T>(name: string, inputOf: (root: string) => string): Memo<T> {
    const inputs = this.dbt().map(({ root }) => inputOf(root));
    const memo = inputs.length > 0 ? this.cache?.openMemo<T>(name, inputs) : undefined;
    return memo ?? ((_key, _version, compute): T => compute());
  }

  declarationsOf(name: readonly string[]): readonly Declaration[] {
    const part = lastPart(name);
    return this.all().flatMap((project) =>
      project.declarationsOf(part).filter((own) => nameKey(own.name) === nameKey(name)),
    );
  }
}
