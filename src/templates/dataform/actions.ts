// An action is a table, view, operation, assertion, test or declaration, however it was defined.

import { groupBy } from "../../base/collections.ts";
import type { Finding } from "../../base/diagnostic.ts";
import { type Data, listOf, member, textAt } from "../../base/documents/data.ts";
import type { Span } from "../../base/span.ts";
import { didYouMean } from "../../base/spelling.ts";
import { containsHole } from "../holes.ts";
import type { DataformProject, ProjectConfig } from "./project.ts";
import type { Reference } from "./protocol.ts";
import type { SectionKind, Sqlx } from "./sqlx.ts";

export type Target = Required<Readonly<Record<keyof Reference, string>>>;

export type ActionBody =
  | { readonly kind: "sqlx"; readonly sqlx: Sqlx }
  /** `index` is the action's place in the runtime's list. */
  | {
      readonly kind: "script";
      readonly index: number;
      readonly sections: readonly { readonly kind: SectionKind; readonly label: readonly string[] }[];
    }
  /** The whole file is the SQL. */
  | { readonly kind: "sql" };

export interface Action {
  /** The file that has its SQL, from the project's root. */
  readonly path: string;
  /** The config block, or the call that defines it. */
  readonly site: Span;
  /** A hole if the config is not known. */
  readonly type: string;
  /** As a reference names it: without the project's prefix and suffixes. */
  readonly target: Target;
  readonly config: Data;
  readonly body: ActionBody;
}

const TABLE_TYPES = ["table", "view", "incremental"];
export const ACTION_TYPES = [
  ...TABLE_TYPES,
  "operations",
  "assertion",
  "declaration",
  "test",
  "notebook",
  "dataPreparation",
];

export function isTable({ type }: Action): boolean {
  return TABLE_TYPES.includes(type);
}

/** The project builds a table for it. */
export function hasOutput(action: Action): boolean {
  return (
    isTable(action) ||
    action.type === "assertion" ||
    (action.type === "operations" && Boolean(action.config.hasOutput))
  );
}

export function createAction(
  path: string,
  site: Span,
  config: Data,
  body: ActionBody,
  defaults: ProjectConfig,
): Action {
  const type = textAt(config, "type") ?? "operations";
  const { name, schema, database } = toReference(config);
  const defaultSchema = (type === "assertion" && defaults.assertionSchema) || defaults.defaultSchema;
  // A test's `dataset` is the table that it tests.
  const target = {
    name,
    schema: (type !== "test" && schema) || defaultSchema,
    database: database || defaults.defaultDatabase,
  };
  return { path, site, type, target, config, body };
}

/** A name, or an object with the older or the newer words for its parts. */
export function toReference(value: unknown): Reference {
  if (typeof value === "string") return { name: value };
  return {
    name: textAt(value, "name") ?? "",
    schema: textAt(value, "schema") || textAt(value, "dataset"),
    database: textAt(value, "database") || textAt(value, "project"),
  };
}

/** The parts of the action's name in the warehouse. */
export function realName(
  { type, target }: Action,
  config: ProjectConfig,
): [database: string, schema: string, name: string] {
  const { database, schema, name } = target;
  const join = (...parts: string[]): string => parts.filter(Boolean).join("_");
  return type === "declaration"
    ? [database, schema, name]
    : [
        join(database, config.databaseSuffix),
        join(schema, config.schemaSuffix),
        join(config.tablePrefix, name),
      ];
}

/** The assertions that Dataform makes of a table's config. They can be depended on by name. */
function inlineAssertions(action: Action, defaults: ProjectConfig): Action[] {
  const { path, site, config, target } = action;
  const keys =
    listOf(member(config.assertions, "uniqueKeys")).length ||
    Number(member(config.assertions, "uniqueKey") !== undefined);
  const hasConditions = ["nonNull", "rowConditions"].some(
    (key) => member(config.assertions, key) !== undefined,
  );
  const prefix = textAt(defaults, "builtinAssertionNamePrefix");
  return [
    ...Array.from({ length: keys }, (_, index) => `uniqueKey_${index}`),
    ...(hasConditions ? ["rowConditions"] : []),
  ].map((suffix) => {
    const name = `${prefix ? `${prefix}_` : ""}${target.schema}_${target.name}_assertions_${suffix}`;
    return createAction(path, site, { type: "assertion", name }, { kind: "sql" }, defaults);
  });
}

export type Resolution =
  | { readonly action: Action }
  | { readonly action?: undefined; readonly problem?: Pick<Finding, "severity" | "message"> };

/** A project's actions by name. */
export class ActionIndex {
  private readonly byName: ReadonlyMap<string, readonly Action[]>;
  private readonly byLabel: ReadonlyMap<string, readonly Action[]>;
  private readonly isComplete: boolean;

  /** `isComplete` if no action can be missing from the list. */
  constructor(
    actions: readonly Action[],
    private readonly project: DataformProject,
    isComplete: boolean,
  ) {
    const named = actions.filter(({ type }) => type !== "test");
    const generated = named.flatMap((action) => inlineAssertions(action, project.config));
    this.byName = groupBy([...named, ...generated], ({ target }) => target.name);
    this.byLabel = groupBy(named.filter(hasOutput), ({ target }) => target.name.toLowerCase());
    this.isComplete = isComplete && !named.some(({ target }) => containsHole(target.name));
  }

  /** The catalog's name for the table that the project builds for an action. It has as few parts as tell it from the others. */
  tableOf(action: Action): readonly string[] | undefined {
    const { database, schema, name } = action.target;
    if (!hasOutput(action) || containsHole(name)) return undefined;
    const others = (this.byLabel.get(name.toLowerCase()) ?? []).filter(
      (other) => other !== action && !isSameSqlx(other, action),
    );
    const parts =
      others.length === 0
        ? [name]
        : others.some(({ target }) => target.schema === schema)
          ? [database, schema, name]
          : [schema, name];
    return this.project.tableName(parts.filter((part) => !containsHole(part)).join("."));
  }

  /** The tables that are built or declared under a known name. */
  referable(): Action[] {
    return [...this.byName.values()]
      .flat()
      .filter((action) => action.type === "declaration" || (hasOutput(action) && action.type !== "assertion"))
      .filter(({ target }) => !containsHole(target.name));
  }

  resolve(reference: Reference): Resolution {
    const { database, schema, name } = reference;
    const fits = (wanted: string | undefined, own: string): boolean =>
      !wanted || wanted === own || containsHole(wanted + own);
    const namesakes = this.byName.get(name) ?? [];
    const candidates = namesakes.filter(
      ({ target }) => fits(schema, target.schema) && fits(database, target.database),
    );
    const [action, other] = candidates;
    if (action && !other) return { action };
    const written = [database, schema, name].filter(Boolean).join(".");
    const fullNames = (actions: readonly Action[]): string[] =>
      actions.map(({ target }) =>
        [database && target.database, target.schema, target.name].filter(Boolean).join("."),
      );
    if (containsHole(written + fullNames(namesakes).join())) return {};
    if (action) {
      const message = `${written} is ambiguous: it may be ${[...new Set(fullNames(candidates))].join(" or ")}`;
      return { problem: { severity: "error", message } };
    }
    // The name of a table's own assertion has the table's schema in it.
    if (name.includes("_assertions_") && [...this.byName.keys()].some(containsHole)) return {};
    const nearName = namesakes.length > 0 ? "" : didYouMean(name, this.byName.keys());
    if (!this.isComplete)
      return nearName
        ? {
            problem: {
              severity: "warning",
              message: `The part of the project that is known has no ${written}${nearName}`,
            },
          }
        : {};
    const suggestion = namesakes.length > 0 ? `; did you mean ${fullNames(namesakes)[0]}?` : nearName;
    return {
      problem: {
        severity: "error",
        message: `The project neither defines nor declares ${written}${suggestion}`,
      },
    };
  }
}

/** The text in hand may be newer than the file that was indexed. */
function isSameSqlx(a: Action, b: Action): boolean {
  return a.body.kind === "sqlx" && a.path === b.path;
}
