// Renders the nodes of a dbt project: each model's SQL with its header, on a first build and on an incremental run, and its
// hooks. Nothing here reads a file or a warehouse. The project comes through `DbtProject`, and columns through the catalog.

import { getOrCompute } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import type { Schema } from "../../catalog/catalog.ts";
import { containsHole, spellHoles } from "../holes.ts";
import type { Body } from "../jinja/ast.ts";
import { isTruthy, toRepr, toText } from "../jinja/conversions.ts";
import { hasHitLimit, type JinjaRun, mergeRuns, toFragments } from "../jinja/index.ts";
import { Scope } from "../jinja/scope.ts";
import { Dict, Markup, toValue, type Value } from "../jinja/values.ts";
import { exploreOutcomes, Outcome } from "../outcomes.ts";
import {
  type ConfiguredColumn,
  type Fragment,
  INCREMENTAL_SCENARIO,
  MAIN_SCENARIO,
  type RenderedFile,
  RenderedSql,
  type Rendering,
} from "../rendering.ts";
import type { NodeConfig } from "./config.ts";
import { DbtContext, type Execution, FULL_REFRESH, type Overrides } from "./context.ts";
import { applyWildcards } from "./macros/wildcards.ts";
import { attempt, parseNode, readConfig } from "./parse.ts";
import type { DbtNode, DbtProject, NodeCode } from "./project.ts";
import { RecentRenderings } from "./recent.ts";

const FILE_START: Span = { start: 0, end: 0 };

export class DbtRenderer {
  private readonly parsed = new WeakMap<DbtNode, ReturnType<typeof parseNode>>();
  private readonly recent: RecentRenderings;

  constructor(private readonly project: DbtProject) {
    this.recent = new RecentRenderings(project);
  }

  parse(node: DbtNode): ReturnType<typeof parseNode> {
    return getOrCompute(this.parsed, node, () => parseNode(this.project, node));
  }

  forget(node: DbtNode): void {
    this.parsed.delete(node);
    // Any of them may have printed the node's name in the warehouse.
    this.recent.clear();
  }

  /** `code` spares reading the node's own again. */
  render(node: DbtNode, schema: Schema, code = node.code()): RenderedFile {
    const { status } = this.parse(node);
    if (!code || status === "disabled")
      return { renderings: [], findings: [], unrendered: code?.body.map(({ span }) => span) ?? [] };
    const rendered = this.recent.obtain(node, code.source, schema, (recorded) => {
      const execution = this.executionOf(recorded);
      return mergeRuns(
        exploreOutcomes((outcome) => this.runOnce(node, code, execution, outcome), hasHitLimit),
        code.body,
      );
    });
    return status === "dormant"
      ? {
          ...rendered,
          findings: rendered.findings.map((own) =>
            own.severity === "error" ? { ...own, severity: "warning" } : own,
          ),
        }
      : rendered;
  }

  /** A model's SQL as a unit test runs it: without hooks, and with the test's `header` if it has one. */
  renderForTest(
    node: DbtNode,
    { body }: NodeCode,
    schema: Schema,
    overrides: Overrides,
    header: string | undefined,
  ): RenderedFile {
    const run = (outcome: Outcome): JinjaRun => {
      const context = this.contextOf(node, schema, outcome, overrides);
      outcome.decisions.set(FULL_REFRESH, !isIncrementalTest(overrides));
      const { interpreter, config } = context;
      const { tables, findings } = context.references;
      const query = queryOf(context, body);
      if (header !== undefined) config.inline.set("sql_header", { value: header, site: FILE_START });
      const sql = new RenderedSql([...headerOf(config), ...query]);
      // The test has made this choice, so it is no condition that was left open.
      outcome.decisions.delete(FULL_REFRESH);
      return {
        interpreter,
        findings,
        renderings: [{ sql, scenario: MAIN_SCENARIO, isDormant: false, tables }],
      };
    };
    return mergeRuns(exploreOutcomes(run, hasHitLimit), body);
  }

  /** Whether the model is enabled, as the project is configured or with the variables of a unit test. */
  isEnabledForTest(node: DbtNode, schema: Schema, overrides: Overrides): boolean {
    return (
      this.parse(node).status === "enabled" ||
      readConfig(this.contextOf(node, schema, new Outcome(), overrides), node) === "enabled"
    );
  }

  /** Fills in the templates within a string from a node's properties. `undefined` if the result is not known. */
  renderText(node: DbtNode, text: string): string | undefined {
    const outcome = new Outcome();
    const rendered = attempt(() => toText(new DbtContext(this.project, node, outcome).renderValue(text)));
    return rendered === undefined || containsHole(rendered) || outcome.decisions.size > 0
      ? undefined
      : rendered;
  }

  private contextOf(node: DbtNode, schema: Schema, outcome: Outcome, overrides: Overrides): DbtContext {
    return new DbtContext(this.project, node, outcome, { ...this.executionOf(schema), overrides });
  }

  private executionOf(schema: Schema): Execution {
    return { findTable: (name) => schema.tables.find(name), parse: (other) => this.parse(other) };
  }

  private runOnce(
    node: DbtNode,
    { source, body }: NodeCode,
    execution: Execution,
    outcome: Outcome,
  ): JinjaRun {
    const context = new DbtContext(this.project, node, outcome, execution);
    const { interpreter, config } = context;
    const { tables, findings } = context.references;
    const query = queryOf(context, body);
    const header = headerOf(config);
    const sql = new RenderedSql([...header, ...query]);
    const isIncremental = outcome.decisions.get(FULL_REFRESH) === false;
    const materialized = attempt(() => config.materialized);
    const isDormant =
      this.parse(node).status === "dormant" ||
      (isIncremental && ["view", "table", "ephemeral"].includes(materialized ?? ""));
    const output = {
      table: node.table,
      name: attempt(() => context.references.relationOf(node).parts.map(spellHoles)) ?? [],
      isView: ["view", "ephemeral"].includes(materialized ?? "view"),
      query: { start: sql.segments[header.length]?.start ?? sql.text.length, end: sql.text.length },
      configuredColumns: attempt(() => configuredColumns(config, source)) ?? [],
      updateSettings: ["view", "table", "ephemeral"].includes(materialized ?? "")
        ? undefined
        : updateSettingsOf(config),
      contract:
        hasContract((name) => config.get(name)) && materialized !== "ephemeral" ? node.columns : undefined,
    };
    const main: Rendering = {
      sql,
      scenario: isIncremental ? INCREMENTAL_SCENARIO : MAIN_SCENARIO,
      isDormant,
      tables,
      hiddenInputs:
        sql.holes.length > 0 ? Array.from(context.references.referenced, ({ table }) => table) : [],
      output: node.kind === "model" || node.kind === "snapshot" ? output : undefined,
    };
    const hooks = ["pre_hook", "post_hook"].flatMap((name) =>
      hooksOf(context, name).map((fragment, index): Rendering => ({
        sql: new RenderedSql([fragment]),
        scenario: `${name} ${index + 1}`,
        isDormant,
        tables,
      })),
    );
    return { interpreter, findings, renderings: [main, ...hooks] };
  }
}

function queryOf({ interpreter }: DbtContext, body: Body): Fragment[] {
  return toFragments(
    applyWildcards(interpreter.capture(body, new Scope({ body, file: undefined }, undefined))),
  );
}

export function isIncrementalTest({ macros }: Overrides): boolean {
  return macros.is_incremental === true;
}

const UPDATE_SETTINGS =
  `materialized incremental_strategy unique_key incremental_predicates merge_update_columns merge_exclude_columns
  partition_by partitions event_time batch_size lookback begin strategy updated_at check_cols hard_deletes invalidate_hard_deletes`.split(
    /\s+/,
  );

function updateSettingsOf(config: NodeConfig): Record<string, string> {
  const spell = (name: string): string | undefined => {
    const value = config.get(name);
    return value === undefined ? undefined : toRepr(value);
  };
  return Object.fromEntries(
    UPDATE_SETTINGS.flatMap((name) => {
      const text = attempt(() => spell(name));
      return text === undefined ? [] : [[name, text]];
    }),
  );
}

export function hasContract(setting: (name: string) => Value | undefined): boolean {
  const isEnforced = (): boolean => {
    const contract = setting("contract");
    return contract instanceof Dict && isTruthy(contract.get("enforced") ?? false);
  };
  return attempt(isEnforced) ?? false;
}

function headerOf(config: NodeConfig): Fragment[] {
  const { value = attempt(() => config.get("sql_header")) ?? null, site: origin = FILE_START } =
    config.inline.get("sql_header") ?? {};
  const fragments =
    value instanceof Markup
      ? toFragments(value, origin)
      : [{ text: value === null ? "" : toText(value), origin, isLiteral: false }];
  const written = fragments.filter(({ text }) => text !== "");
  return written.length > 0 ? [...written, { text: "\n", origin, isLiteral: false }] : [];
}

/** The hooks that the node's own code sets. Those of dbt_project.yml would repeat their findings in every model. */
function hooksOf(context: DbtContext, name: string): Fragment[] {
  const setting = context.config.inline.get(name);
  if (!setting) return [];
  return [toValue(setting.value)].flat().flatMap((hook) => {
    const code = hook instanceof Dict ? hook.get("sql") : hook;
    const text = typeof code === "string" ? attempt(() => toText(context.renderValue(code))) : undefined;
    return text?.trim() ? { text, origin: setting.site, isLiteral: false } : [];
  });
}

/** The columns that the settings name, where the materialization uses them. */
function configuredColumns(config: NodeConfig, source: string): ConfiguredColumn[] {
  const { materialized = "" } = config;
  const isStored = ["table", "incremental", "materialized_view", "snapshot"].includes(materialized);
  const merges =
    materialized === "snapshot" ||
    (materialized === "incremental" && (config.get("incremental_strategy") ?? "merge") === "merge");
  const settings = [
    ...(isStored ? ["partition_by", "cluster_by"] : []),
    ...(merges ? ["unique_key"] : []),
    ...(materialized === "snapshot" && config.get("strategy") === "timestamp" ? ["updated_at"] : []),
  ];
  return settings.flatMap((setting) => {
    const value = config.get(setting) ?? null;
    const names = [value instanceof Dict ? (value.get("field") ?? null) : value].flat();
    return names.flatMap((item) => {
      const name = typeof item === "string" && !containsHole(item) ? item.replaceAll("`", "").trim() : "";
      // An expression is no name, and dbt adds columns of its own to a snapshot.
      if (!/^[\p{L}_][\p{L}\d_.]*$/u.test(name) || /^(dbt_|_partition)/i.test(name)) return [];
      return {
        name,
        setting,
        span: spanOfName(name, setting, config.inline.get(setting)?.site ?? FILE_START, source),
      };
    });
  });
}

/** The name within the call that sets it, or else the call. */
function spanOfName(name: string, setting: string, call: Span, source: string): Span {
  const start = source.indexOf(name, source.indexOf(setting, call.start) + setting.length);
  return start >= call.start && start < call.end ? { start, end: start + name.length } : call;
}
