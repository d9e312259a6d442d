// The names under which the catalog and the result cache know the parts of a project.

import { memoize } from "../base/collections.ts";

const idOf = memoize(1000, (root: string) =>
  root.replace(/[^a-z\d]/g, (character) => `_${character.charCodeAt(0).toString(16)}`),
);

/** The catalog's name for a project's table. No real table has such a name. Lineage shows the label. */
export function projectTableName(root: string, kind: string, label: string): string[] {
  return [`${kind}_${idOf(root)}(${label.replaceAll(".", ":")})`];
}

/** The reverse of `projectTableName`, for a name in lower case. */
export function labelOfTable(root: string, kind: string, part: string): string | undefined {
  const prefix = `${kind}_${idOf(root)}(`;
  return part.startsWith(prefix) ? part.slice(prefix.length, -1).replaceAll(":", ".") : undefined;
}

/** The part that stands for all the inputs of a project, and for the list of its files. */
export const projectInput = (root: string): string => `project:${root}`;

/** The part that stands for a dbt project's settings, packages and macros. */
export const settingsInput = (root: string): string => `settings:${root}`;

/** The part that stands for what a dbt project's properties say of one of its nodes. `key` is the project's own. */
export const nodeInput = (root: string, key: string): string => `node:${idOf(root)}:${key}`;

/** The part that stands for one file that a template includes. */
export const fileInput = (path: string): string => `file:${path}`;

/** The part that stands for the text of a project's node, which may be in a package that git ignores. */
export const textInput = (path: string): string => `text:${path}`;

/** The part that stands for all of the repository's Terraform files. */
export const TERRAFORM_INPUT = "terraform:";

/** The part that stands for all of the repository's SQL files. */
export const SQL_INPUT = "sql:";

/** The part that stands for the folders of migrations that have a file in a directory. */
export const migrationsInput = (directory: string): string => `migrations:${directory}`;

/** The part that stands for all `.proto` files and descriptor sets. */
export const PROTO_INPUT = "protos:";
