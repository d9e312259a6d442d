// Dataform's JavaScript API. It records what a project defines, and leaves its meaning to the compiler outside the sandbox.

import type { ActionContext, Host, Reference, Response, ScriptAction } from "../protocol.ts";
import type { SectionKind } from "../sqlx.ts";
import { causeOf, toText } from "./unknown.ts";

interface Section {
  readonly kind: SectionKind;
  readonly label: string[];
  /** SQL, a list of statements, or a function from `ctx` to either. */
  readonly value: unknown;
}

/** The settings that bear on the SQL. The others, such as the descriptions of columns, can be large. */
const SETTINGS =
  `type name schema dataset database project disabled hasOutput materialized bigquery partitionBy clusterBy uniqueKey
  assertions dependencies dependencyTargets`.split(/\s+/);
export const DOCUMENTATION = ["description", "columns"];
/** Methods that set the setting of their name. */
const SETTERS = ["type", "schema", "database", "dataset", "bigquery", "uniqueKey", "assertions"];
const SWITCHES = ["disabled", "hasOutput", "materialized"];
const IGNORED = [
  "tags",
  "hermetic",
  "protected",
  "redshift",
  "snowflake",
  "sqldatawarehouse",
  "presto",
  "setDependOnDependencyAssertions",
  "setParentAction",
  "jitCode",
  "ipynb",
];

/** The settings as plain data. */
export function exportConfig(config: object, keys = SETTINGS): Record<string, unknown> {
  const settings = Object.fromEntries(Object.entries(config).filter(([key]) => keys.includes(key)));
  return JSON.parse(
    JSON.stringify(settings, (_, value) => (typeof value === "string" ? toText(value) : value)),
  );
}

export class Action {
  sections: Section[] = [];
  readonly stack = new Error().stack ?? "";

  constructor(
    readonly path: string,
    readonly settings: Record<string, unknown>,
  ) {}

  describe(): ScriptAction {
    const sections = this.sections.map(({ kind, label }) => ({ kind, label }));
    return { path: this.path, stack: this.stack, config: exportConfig(this.settings), sections };
  }

  /** The object that `publish` and its kin return. Each method returns it again. */
  builder(): object {
    const { settings } = this;
    const add = (kind: SectionKind, value: unknown, label: string[] = []): void => {
      const isSingle = kind === "query" || kind === "where";
      this.sections = [
        ...this.sections.filter((other) => !isSingle || other.kind !== kind),
        { kind, label, value },
      ];
    };
    const methods: Record<string, (first?: unknown, second?: unknown) => unknown> = {
      config(config) {
        const { preOperations, postOperations, ...rest } = Object(config);
        Object.assign(settings, rest);
        if (preOperations) add("preOps", preOperations);
        if (postOperations) add("postOps", postOperations);
      },
      dependencies: (more) => (settings.dependencies = [settings.dependencies ?? [], more].flat()),
      input: (name, value) => add("input", value, partsOf(toReference([name]))),
    };
    for (const name of ["query", "queries", "expect"]) methods[name] = (value) => add("query", value);
    for (const kind of ["preOps", "postOps", "where"] as const) methods[kind] = (value) => add(kind, value);
    for (const name of [...SETTERS, ...DOCUMENTATION]) methods[name] = (value) => (settings[name] = value);
    for (const name of SWITCHES) methods[name] = (value = true) => (settings[name] = value);
    for (const name of IGNORED) methods[name] = () => undefined;
    const builder: Record<string, unknown> = {
      getFileName: () => this.path,
      getTarget: () => ({
        name: settings.name,
        schema: settings.schema ?? settings.dataset,
        database: settings.database ?? settings.project,
      }),
    };
    for (const [name, method] of Object.entries(methods))
      builder[name] = (first: unknown, second: unknown) => (method(first, second), builder);
    // Packages written for older versions read the target here.
    return Object.defineProperty(builder, "proto", { get: () => ({ target: Object(builder).getTarget() }) });
  }
}

/** The global functions that define actions. */
export function actionFunctions(actions: Action[], currentPath: () => string): object {
  const define = (type: string, name: unknown, queryOrConfig?: unknown): object => {
    const action = new Action(currentPath(), { type, name });
    const builder = Object(action.builder());
    actions.push(action);
    const isConfig =
      (typeof queryOrConfig === "object" && !Array.isArray(queryOrConfig)) || causeOf(queryOrConfig);
    if (isConfig) builder.config(queryOrConfig);
    else if (queryOrConfig) builder.query(queryOrConfig);
    action.settings.type ??= type;
    return builder;
  };
  return {
    publish: (name: unknown, queryOrConfig: unknown) => define("view", name, queryOrConfig),
    operate: (name: unknown, queryOrConfig: unknown) => define("operations", name, queryOrConfig),
    assert: (name: unknown, queryOrConfig: unknown) => define("assertion", name, queryOrConfig),
    test: (name: unknown) => define("test", name),
    declare: (config: object) => define("declaration", undefined, { ...config, type: "declaration" }),
    notebook: (config: object) => define("notebook", undefined, { ...config, type: "notebook" }),
    jitData: (): void => {},
  };
}

/** Every form of a reference: a name, its parts as arguments or in a list, or an object. */
function toReference(parts: unknown[]): Reference {
  const [first] = parts;
  const [last, second, third] = parts.flat().toReversed();
  const isObject = parts.length === 1 && typeof first === "object" && !Array.isArray(first);
  const { name, schema, dataset, database, project } = isObject
    ? Object(first)
    : { name: last, schema: second, database: third };
  const textOf = (part: unknown): string | undefined => (part ? toText(part) : undefined);
  return { name: toText(name), schema: textOf(dataset ?? schema), database: textOf(project ?? database) };
}

/** The parts as they are written, so that an input matches only a reference that is spelled like it. */
function partsOf({ database, schema, name }: Reference): string[] {
  return database ? [database, schema ?? "", name] : schema ? [schema, name] : [name];
}

function inputResolver(inputs: NonNullable<ActionContext["inputs"]>): (...parts: unknown[]) => string {
  const spell = (key: string): string => key.slice(1, -1).replaceAll('","', '", "');
  return (...parts) => {
    const key = JSON.stringify(partsOf(toReference(parts)));
    if (key in inputs) return `(${inputs[key]})`;
    const given = Object.keys(inputs).map(spell).join(" and ");
    throw new Error(`the test has no input ${spell(key)}${given && `, only ${given}`}`);
  };
}

export function resolver(host: Host): (...parts: unknown[]) => string {
  return (...parts) => JSON.parse(host.resolve(JSON.stringify(toReference(parts))));
}

/** The statements of a section. */
export function evaluateSection(value: unknown, context: object): string[] {
  const result = typeof value === "function" ? value(context) : value;
  return [result ?? []].flat().map(toText);
}

/** The functions of `ctx` that a .sqlx file has as variables too. */
export function contextFunctions(
  { self, name, schema, database, incremental, inputs }: ActionContext,
  host: Host,
): object {
  const resolve = inputs ? inputResolver(inputs) : resolver(host);
  return {
    self: () => self,
    name: () => name,
    schema: () => schema,
    database: () => database,
    incremental: () => incremental,
    ref: resolve,
    resolve,
    when: (condition: unknown, ifTrue: unknown, ifFalse: unknown = "") =>
      causeOf(condition) ? condition : condition ? ifTrue : ifFalse,
  };
}

/** The argument `ctx`. Its functions that change the action print nothing, and do nothing without `additions`. */
export function createContext(functions: object, additions: Response["additions"]): object {
  const context: Record<string, unknown> = {
    ...functions,
    apply: (value: unknown) => (typeof value === "function" ? value(context) : value),
  };
  for (const name of [
    "config",
    "type",
    "disabled",
    "bigquery",
    "dependencies",
    "hasOutput",
    ...DOCUMENTATION,
    ...IGNORED,
  ])
    context[name] = () => "";
  for (const kind of ["preOps", "postOps", "where"] as const)
    context[kind] = (value: unknown) => (
      additions?.push(...evaluateSection(value, context).map((text) => ({ kind, text }))),
      ""
    );
  return context;
}
