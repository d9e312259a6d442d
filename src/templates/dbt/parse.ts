// Like dbt, we go over a node twice. The first pass reads its config, and with that its name in the warehouse, which other
// nodes need in order to refer to it.

import { isStackOverflow } from "../../syntax/limits.ts";
import { containsHole } from "../holes.ts";
import { isTruthy, toText } from "../jinja/conversions.ts";
import { JinjaError, LimitError, NeedsValue } from "../jinja/errors.ts";
import { Scope } from "../jinja/scope.ts";
import { PyObject, toValue, type Value } from "../jinja/values.ts";
import { Outcome } from "../outcomes.ts";
import type { InlineSetting } from "./config.ts";
import { DbtContext, type ParsedNode } from "./context.ts";
import type { DbtNode, DbtProject } from "./project.ts";
import { pathPart, type RelationPath } from "./relations.ts";

/** The result of some work with a template, or `undefined` if the template fails or needs what is not known. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (
      error instanceof JinjaError ||
      error instanceof LimitError ||
      error instanceof NeedsValue ||
      isStackOverflow(error)
    )
      return undefined;
    throw error;
  }
}

/** Gives a way to read the node's settings too. */
export function parseNode(
  project: DbtProject,
  node: DbtNode,
): ParsedNode & { readonly setting: (name: string) => Value | undefined } {
  const context = new DbtContext(project, node, new Outcome());
  const status = readConfig(context, node);
  return {
    setting: settingReader(project, node, context.config.inline),
    // A header is rendered with the SQL, or else its tables would be those of this pass.
    settings: new Map([...context.config.inline].filter(([name]) => name !== "sql_header")),
    materialized: attempt(() => context.config.materialized),
    status,
    path: pathOf(project, node, context.config.inline),
  };
}

/** Every node keeps its reader, so that holds no context, which is large. */
function settingReader(
  project: DbtProject,
  node: DbtNode,
  inline: ReadonlyMap<string, InlineSetting>,
): (name: string) => Value | undefined {
  return (name) => {
    const { config } = new DbtContext(project, node, new Outcome());
    for (const [own, value] of inline) config.inline.set(own, value);
    return attempt(() => config.get(name));
  };
}

/** Runs the node's code up to its last call of `config`, and gives the status that results. */
export function readConfig(context: DbtContext, node: DbtNode): ParsedNode["status"] {
  const { source = "", body = [] } = node.code() ?? {};
  const lastCall = [...source.matchAll(/\bconfig\s*\(/g)].at(-1)?.index ?? -1;
  const head = body.filter(({ span }) => span.start <= lastCall);
  attempt(() => context.interpreter.capture(head, new Scope({ body, file: undefined }, undefined)));
  return statusOf(context, source);
}

function statusOf({ config }: DbtContext, source: string): ParsedNode["status"] {
  const isEnabled = attempt(() => {
    const value = config.get("enabled") ?? true;
    return typeof value === "string" && !containsHole(value)
      ? !/^\s*false\s*$/i.test(value)
      : isTruthy(value);
  });
  if (isEnabled !== false) return "enabled";
  return config.written("enabled") === false || /\benabled['"]?\s*[=:]\s*false\s*[,)}]/i.test(source)
    ? "disabled"
    : "dormant";
}

/** The node's name in production. Without a profile the dataset is not known, so the project's name stands in for it. */
function pathOf(
  project: DbtProject,
  node: DbtNode,
  inline: ReadonlyMap<string, InlineSetting>,
): RelationPath {
  const target = { name: "prod", schema: node.kind === "source" ? undefined : project.name };
  const context = new DbtContext(project, node, new Outcome(new Map(), false), undefined, target);
  for (const [name, value] of inline) context.config.inline.set(name, value);
  const setting = (name: string): Value | undefined => attempt(() => context.config.get(name));
  return node.kind === "source" ? sourcePath(project, setting) : nodePath(project, node, context, setting);
}

function sourcePath({ settings }: DbtProject, setting: (name: string) => Value | undefined): RelationPath {
  return {
    database: pathPart(setting("database")) ?? settings.database,
    schema: pathPart(setting("schema")),
    identifier: pathPart(setting("identifier")),
  };
}

function nodePath(
  project: DbtProject,
  node: DbtNode,
  context: DbtContext,
  setting: (name: string) => Value | undefined,
): RelationPath {
  const template = { body: [], file: undefined };
  /** The name from the project's own `generate_..._name`, if it has one whose result is known. */
  const generate = (part: string, standard: string | undefined): string | undefined => {
    const name = `generate_${part}_name`;
    const macro = project.findMacro(project.name, name) && context.global(name, template);
    if (!(macro instanceof PyObject)) return standard;
    const positional = [setting(part) ?? null, context.global("model", template)];
    const text = attempt(() =>
      toText(toValue(macro.call?.({ positional, keywords: new Map(), site: { start: 0, end: 0 } }) ?? "")),
    );
    return text === undefined || containsHole(text) ? standard : (pathPart(text) ?? standard);
  };
  const { database, schema = project.name } = project.settings;
  const customSchema = pathPart(setting("schema"));
  const versioned =
    node.version === undefined ? node.name : `${node.name}_v${node.version.replaceAll(".", "_")}`;
  return {
    database:
      pathPart(setting("target_database")) ?? generate("database", pathPart(setting("database")) ?? database),
    schema:
      pathPart(setting("target_schema")) ??
      generate("schema", customSchema ? `${schema}_${customSchema}` : schema),
    identifier: generate("alias", pathPart(setting("alias")) ?? versioned),
  };
}
