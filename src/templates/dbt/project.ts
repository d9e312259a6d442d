// What the renderer needs to know of a dbt project. `workspace/dbt/` reads it from the files.

import type { Data } from "../../base/documents/data.ts";
import type { Body, MacroDefinition } from "../jinja/ast.ts";
import type { Template } from "../jinja/scope.ts";

export interface DbtMacro {
  readonly definition: MacroDefinition;
  readonly template: Template;
}

/** A column as a properties file lists it. */
export interface DocumentedColumn {
  readonly name: string;
  readonly type: string | undefined;
}

export interface DbtNode {
  readonly kind: "model" | "seed" | "snapshot" | "source" | "test" | "analysis";
  readonly name: string;
  readonly version?: string | undefined;
  readonly packageName: string;
  /** The package, the folders and the name. */
  readonly fqn: readonly string[];
  /** From the repository's root. */
  readonly path: string;
  /** Its name in the catalog. */
  readonly table: readonly string[];
  /** Settings from YAML, which `config()` overrides. Later layers win, and a string may be a template. */
  readonly defaults: readonly Data[];
  /** The root project's settings for a package's node, which win over `config()`. */
  readonly overrides: readonly Data[];
  readonly columns: readonly DocumentedColumn[];
  /** Its Jinja, if it has any that parses. */
  readonly code: () => NodeCode | undefined;
}

export interface NodeCode {
  readonly source: string;
  readonly body: Body;
}

/** What the user's config says about the runs of a project. */
export interface RunSettings {
  readonly database: string | undefined;
  readonly schema: string | undefined;
  readonly env: Readonly<Record<string, string>>;
}

/** A root project with its packages. */
export interface DbtProject {
  readonly name: string;
  readonly settings: RunSettings;
  /** Every package that may define a model or a source is there, so a name that is not found is a mistake. */
  readonly isComplete: boolean;
  hasPackage(name: string): boolean;
  findMacro(packageName: string, name: string): DbtMacro | undefined;
  /** The packages in which `adapter.dispatch` looks for a namespace's macros, if the project says. */
  dispatchOrder(namespace: string): readonly string[] | undefined;
  /** A behavior flag, if dbt_project.yml sets it. */
  flag(name: string): boolean | undefined;
  /** The value of a variable for a package's nodes. `undefined` if it has none. */
  variable(packageName: string, name: string): unknown;
  /** The nodes that `ref` may mean, the nearest to the package `from` first. Some may be disabled. */
  findRef(
    name: string,
    packageName: string | undefined,
    version: string | undefined,
    from: string,
  ): readonly DbtNode[];
  findSource(sourceName: string, tableName: string, from: string): DbtNode | undefined;
  refNames(): readonly string[];
  /** Each as `source.table`. */
  sourceNames(): readonly string[];
  /** Records that the work in hand depends on a node's file. */
  use(node: DbtNode): void;
  /** `useAgain` records that the work then in hand depends on all that this work asked of the project. */
  recording<T>(work: () => T): [result: T, useAgain: () => void];
}
