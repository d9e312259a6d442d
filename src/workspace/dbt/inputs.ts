// What the work on one dbt model depends on, besides SQL. Each rendering depends on the project's settings and macros, but only on
// the properties of its own node and of those that it refers to. So a new model, or an edit of one model's properties, leaves most
// of the cache in place. A name that is not found makes the work depend on the whole project.

import { lastPart } from "../../catalog/catalog.ts";
import { labelOfTable, nodeInput, settingsInput } from "../project-names.ts";
import type { Input } from "../projects.ts";
import type { Repository } from "../repository.ts";
import type { ProjectNode } from "./nodes.ts";
import type { RootProject } from "./project.ts";

/** The parts on which all work on a node depends. A node without a key is declared in its properties, which are its text. */
export function partsOfNode(root: string, { key }: ProjectNode): string[] {
  return [settingsInput(root), ...(key === undefined ? [] : [nodeInput(root, key)])];
}

/** The inputs behind the part of a node, or behind the name of a model, seed or snapshot. */
export function inputsOfNodes(part: string, project: RootProject, { digest = String }: Repository): Input[] {
  const { root } = project.own;
  const [label, prefix] = [labelOfTable(root, "model", part), nodeInput(root, "")];
  const packages = [...project.packages().values()];
  const nodes = part.startsWith(prefix)
    ? packages.flatMap((own) => own.withKey(part.slice(prefix.length)) ?? [])
    : label === undefined
      ? []
      : packages.flatMap((own) => own.withLabel(label)).filter(({ table }) => lastPart(table) === part);
  // The fact has all that the properties say of the node, so the file in which they stand is no input.
  return nodes.map((node) => ({
    path: `${root}dbt_project.yml`,
    fact: digest(spell([node.entry, [node, ...project.namesakesOf(node)].map(identityOf)])),
  }));
}

/** What `ref` chooses by. */
function identityOf({ packageName, name, table, version, isLatest }: ProjectNode): unknown {
  return [packageName, name, table, version, isLatest];
}

/** JSON has no spelling for a custom tag of YAML's, nor for NaN and infinity. */
function spell(data: unknown): string {
  return JSON.stringify(data, (_key, value: unknown) =>
    typeof value === "symbol" || (typeof value === "number" && !Number.isFinite(value))
      ? [String(value)]
      : value,
  );
}
