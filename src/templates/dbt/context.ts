// The names that dbt gives to the code of a node.

import { getOrCompute } from "../../base/collections.ts";
import { type Data, member } from "../../base/documents/data.ts";
import { nameKey } from "../../catalog/catalog.ts";
import type { Table } from "../../catalog/table.ts";
import { spellHoles } from "../holes.ts";
import { asString, fromData, toText } from "../jinja/conversions.ts";
import { addWork, ITEM_WORK, JinjaError } from "../jinja/errors.ts";
import { evaluateValue } from "../jinja/evaluate.ts";
import { defineFunction, NativeFunction, required } from "../jinja/functions.ts";
import { Interpreter } from "../jinja/interpreter.ts";
import { JinjaSyntaxError } from "../jinja/lexer.ts";
import { RETURN } from "../jinja/macros.ts";
import { parseJinja } from "../jinja/parser.ts";
import { type JinjaContext, Run } from "../jinja/run.ts";
import { Scope, type Template } from "../jinja/scope.ts";
import {
  Attributes,
  type CallArguments,
  Dict,
  PyObject,
  type Result,
  toValue,
  Undefined,
  Unknown,
  type Value,
} from "../jinja/values.ts";
import type { Outcome } from "../outcomes.ts";
import { type AdapterHost, adapterObject, API, columnsOf, fromWarehouse, ifExists } from "./adapter.ts";
import { type InlineSetting, NodeConfig } from "./config.ts";
import { MacroNamespace } from "./macro-namespace.ts";
import { PROPOSE_WILDCARD } from "./macros/wildcards.ts";
import type { DbtNode, DbtProject } from "./project.ts";
import { References } from "./references.ts";
import { Relation, type RelationPath } from "./relations.ts";
import { fromYamlData } from "./serialization.ts";
import { UTILITIES, valueOfRunAt } from "./utilities.ts";

/** What dbt learns of a node when it parses the project, before it renders any SQL. */
export interface ParsedNode {
  readonly settings: ReadonlyMap<string, InlineSetting>;
  readonly materialized: string | undefined;
  /** `dormant` if the project as it is configured disables it, but a variable could enable it. */
  readonly status: "enabled" | "dormant" | "disabled";
  readonly path: RelationPath;
}

/** Given for a run that renders SQL. The run that reads a node's config has no access to other nodes. */
export interface Execution {
  readonly findTable: (name: readonly string[]) => Table | undefined;
  readonly parse: (node: DbtNode) => ParsedNode;
  /** Given if the run is that of a unit test. */
  readonly overrides?: Overrides | undefined;
}

/** What a unit test sets, by name, as `propertiesSchema` reads it. A macro is set to its result. */
export interface Overrides {
  readonly macros: Data;
  readonly vars: Data;
  readonly env: Data;
  /** The clock, in microseconds since 1970. */
  readonly now: bigint;
}

/** The key of the condition that holds when an incremental model is first built. */
export const FULL_REFRESH = "full refresh";

const WAREHOUSE_FUNCTIONS = new Set(
  "run_query load_result get_columns_in_query get_column_schema_from_query get_partitions_metadata list_relations_without_caching".split(
    " ",
  ),
);
const RUNTIME_VALUES = new Set(
  "run_started_at invocation_id invocation_args_dict thread_id selected_resources graph flags dbt_version dbt_metadata_envs results schemas sql compiled_code validation".split(
    " ",
  ),
);

/** The other names that a template reads and does not call. */
const CONTEXT_VALUES = new Set("this database schema model target project_name execute modules".split(" "));

export class DbtContext implements JinjaContext, AdapterHost {
  readonly run: Run;
  readonly interpreter: Interpreter;
  readonly config: NodeConfig;
  readonly references: References;
  private readonly macros: MacroNamespace;
  private readonly variables = new Map<string, Value>();
  private readonly builtIns = new Map<string, Value | undefined>();

  /** `assumed` has parts of the target that stand in for those that the user's config does not give. */
  constructor(
    private readonly project: DbtProject,
    private readonly node: DbtNode,
    outcome: Outcome,
    private readonly execution?: Execution,
    private readonly assumed: RelationPath & { readonly name?: string } = {},
  ) {
    this.references = new References(project, node, execution, assumed);
    this.run = new Run(this, outcome);
    this.interpreter = new Interpreter(this.run);
    this.config = new NodeConfig(
      node,
      (value) => this.renderValue(value),
      new Map(execution?.parse(node).settings),
    );
    this.macros = new MacroNamespace(project, node.packageName, this.interpreter, {
      override: (packageName, name) => this.macroOverride(packageName, name),
      hasOverridesIn: (name) =>
        Object.keys(execution?.overrides?.macros ?? {}).some((key) => key.startsWith(`${name}.`)),
      dbtFunction: (name) => this.builtIn(name),
      hasUnknownColumns: (relation) => columnsOf(relation, this) instanceof Unknown,
    });
  }

  global(name: string, from: Template): Value {
    const override = this.macroOverride(undefined, name);
    if (override !== undefined) return override;
    return this.macros.find(name, from) ?? this.builtIn(name) ?? new Undefined(name);
  }

  /** What a unit test puts in the place of a name. A macro of dbt's own is overridden both with its package and without. */
  private macroOverride(packageName: string | undefined, name: string): Value | undefined {
    const macros = this.execution?.overrides?.macros;
    if (!macros) return undefined;
    const keys = (packageName ?? "dbt") === "dbt" ? [name, `dbt.${name}`] : [`${packageName}.${name}`];
    const data = keys.map((key) => member(macros, key)).find((own) => own !== undefined);
    if (data === undefined) return undefined;
    const value = this.renderValue(fromYamlData(data));
    return RUNTIME_VALUES.has(name) || CONTEXT_VALUES.has(name) ? value : new NativeFunction(() => value);
  }

  dispatch(name: string, namespace: string | undefined): Value {
    return this.macros.dispatch(name, namespace);
  }

  flag(name: string): boolean | undefined {
    return this.project.flag(name);
  }

  findTable({ facts, parts }: Relation): Table | undefined {
    // A model does not exist before its first build.
    const isUnbuilt =
      facts.table === this.node.table && this.run.outcome.decisions.get(FULL_REFRESH) !== false;
    const name = facts.table ?? this.references.tables.get(nameKey(parts.map(spellHoles))) ?? parts;
    return isUnbuilt || parts.length === 0 ? undefined : this.execution?.findTable(name);
  }

  /** Fills in the templates within a value from YAML. A string that is one tag gives the tag's value as it is. */
  renderValue(value: Value): Value {
    if (Array.isArray(value)) return value.map((item) => this.renderValue(item));
    if (value instanceof Dict)
      return new Dict(value.entries().map(([key, item]) => [key, this.renderValue(item)]));
    return this.renderString(value, true);
  }

  /** Only a native template can give anything but text. A value that is no string stays as it is. */
  private renderString(value: Value, isNative: boolean): Value {
    if (typeof value !== "string" || !/\{[{%#]/.test(value)) return value;
    const body = parseJinja(value.replace(/\n$/, ""));
    if (body instanceof JinjaSyntaxError) throw new JinjaError(body.message);
    addWork(ITEM_WORK * value.length);
    const scope = new Scope({ body, file: undefined, isNative }, "a setting");
    const [only, another] = body;
    return this.run.nested(() =>
      isNative && only?.kind === "Print" && !another
        ? evaluateValue(only.value, scope, this.run)
        : this.interpreter.capture(body, scope).text,
    );
  }

  private builtIn(name: string): Value | undefined {
    return getOrCompute(this.builtIns, name, () => {
      const now = this.execution?.overrides?.now;
      return (
        (now === undefined ? undefined : valueOfRunAt(now, name)) ??
        UTILITIES.get(name) ??
        this.makeBuiltIn(name)
      );
    });
  }

  private makeBuiltIn(name: string): Value | undefined {
    if (WAREHOUSE_FUNCTIONS.has(name)) return fromWarehouse(name);
    if (RUNTIME_VALUES.has(name)) return new Unknown({ kind: "runtime", subject: name });
    switch (name) {
      case "ref":
        return new NativeFunction((args) => this.references.ref(args));
      case "source":
        return new NativeFunction((args) => this.references.source(args));
      case "this":
        return this.references.relationOf(this.node);
      case "database":
      case "schema":
        return toValue(this.references.relationOf(this.node).attribute(name) ?? null);
      case "config":
        return this.config;
      case "model":
        return this.model();
      case "var":
        return this.varFunction();
      case "env_var":
        return defineFunction(["var", "default"], (variable, fallback) => {
          const [key, { env }] = [asString(required(variable)), this.project.settings];
          const override = member(this.execution?.overrides?.env, key);
          if (override !== undefined) return this.renderValue(fromYamlData(override));
          if (Object.hasOwn(env, key)) return env[key] ?? null;
          return fallback === undefined ? new Unknown({ kind: "env", subject: key }) : fallback;
        });
      case "target":
        return this.target();
      case "project_name":
        return this.project.name;
      case "execute":
        return this.execution !== undefined;
      case "is_incremental":
        return defineFunction(
          [],
          () => this.execution !== undefined && !this.run.outcome.decide(FULL_REFRESH),
        );
      case "should_full_refresh":
        return defineFunction([], () => new Unknown({ kind: "runtime", subject: "should_full_refresh()" }));
      case "return":
        return RETURN;
      case "_propose_wildcard":
        return PROPOSE_WILDCARD;
      case "adapter":
        return adapterObject(this);
      case "api":
        return API;
      case "get_columns_in_relation":
        return defineFunction(["relation"], (relation) => columnsOf(required(relation), this));
      case "load_relation":
      case "load_cached_relation":
        return defineFunction(["relation"], (relation = null) => {
          if (relation === this.builtIn("this"))
            return this.run.outcome.decide(FULL_REFRESH) ? null : relation;
          return relation instanceof Relation ? ifExists(relation, this) : fromWarehouse(name);
        });
      case "set_sql_header":
        return new NativeFunction((args) =>
          this.config.call({
            ...args,
            positional: [],
            keywords: new Map([["sql_header", callerOutput(args)]]),
          }),
        );
      case "statement":
        // The block is run for the tables that it names. Its SQL goes to the warehouse, and is no part of the node's.
        return new NativeFunction((args) => (callerOutput(args), ""));
      case "render":
        return defineFunction(["string"], (text) => toText(this.renderString(required(text), false)));
      case "builtins":
        return new Attributes("builtins", {}, (member) => this.builtIn(member));
      case "context": {
        const find = (member: string): Value => this.global(member, { body: [], file: undefined });
        const get = defineFunction(["key", "default"], (key, fallback = null) => {
          const value = find(asString(required(key)));
          return value instanceof Undefined ? fallback : value;
        });
        return new Attributes("context", { get }, find);
      }
      default:
        return undefined;
    }
  }

  private varFunction(): PyObject {
    const overrideOf = (name: string): unknown => member(this.execution?.overrides?.vars, name);
    const lookUp = (name: string): unknown => this.project.variable(this.node.packageName, name);
    const read = defineFunction(["var_name", "default"], (variable, fallback) => {
      const name = asString(required(variable));
      const [override, data] = [overrideOf(name), lookUp(name)];
      if (override !== undefined)
        return getOrCompute(this.variables, name, () => this.renderValue(fromYamlData(override)));
      if (data !== undefined)
        return getOrCompute(this.variables, name, () => this.renderString(fromData(data), false));
      return fallback === undefined ? new Unknown({ kind: "var", subject: name }) : fallback;
    });
    const has = defineFunction(["var_name"], (variable) =>
      [overrideOf, lookUp].some((find) => find(asString(required(variable))) !== undefined),
    );
    return Object.assign(read, {
      attribute: (name: string): Result | undefined => (name === "has_var" ? has : undefined),
    });
  }

  private target(): PyObject {
    const { database = this.assumed.database, schema = this.assumed.schema } = this.project.settings;
    const unknown = (name: string): Unknown => new Unknown({ kind: "target", subject: `target.${name}` });
    const [project, dataset] = [database ?? unknown("database"), schema ?? unknown("schema")];
    const target: PyObject = new Attributes(
      "target",
      {
        type: "bigquery",
        name: this.assumed.name ?? unknown("name"),
        database: project,
        project,
        schema: dataset,
        dataset,
        get: defineFunction(["key", "default"], (key) => target.attribute(asString(required(key))) ?? null),
      },
      unknown,
    );
    return target;
  }

  private model(): PyObject {
    const { name, kind, packageName, fqn, path, version = null } = this.node;
    return new Attributes(
      "model",
      {
        name,
        version,
        resource_type: kind,
        package_name: packageName,
        unique_id: `${kind}.${packageName}.${name}`,
        fqn: [...fqn],
        path: [...fqn.slice(1, -1), path.slice(path.lastIndexOf("/") + 1)].join("/"),
        config: this.config,
      },
      (member) =>
        member === "alias"
          ? this.references.relationOf(this.node).path.identifier
          : new Unknown({ kind: "runtime", subject: `model.${member}` }),
    );
  }
}

function callerOutput(args: CallArguments): Result {
  const caller = args.keywords.get("caller");
  return (
    (caller instanceof PyObject && caller.call?.({ ...args, positional: [], keywords: new Map() })) || ""
  );
}
