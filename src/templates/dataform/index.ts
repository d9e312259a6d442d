// Renders a Dataform project. Any of its files may define any action, and all share one JavaScript heap, so the project is
// compiled whole and in Dataform's order: the includes, then the definitions, then the SQL of each action. The project's code
// runs in the sandbox against our own implementation of Dataform's API, in `runtime/`. Nothing here reads a file or a
// warehouse: the project comes through `DataformProject`.

import { distinctBy, getOrCompute, lazy } from "../../base/collections.ts";
import type { Finding } from "../../base/diagnostic.ts";
import { type Data, isData, listOf, member, textAt } from "../../base/documents/data.ts";
import { baseName, extensionOf, parentOf, resolvePath, stemOf } from "../../base/paths.ts";
import { type Span, textOf } from "../../base/span.ts";
import type { Engine } from "../../sandbox/engine.ts";
import { holeText } from "../holes.ts";
import type { RenderedFile } from "../rendering.ts";
import { type Action, ActionIndex, createAction } from "./actions.ts";
import type { ActionSource, Compilation } from "./evaluator.ts";
import { findingOfFailure, invalidTemplate, unrenderedCode } from "./failures.ts";
import { callSiteOf, CodeIndex, findWords } from "./origins.ts";
import type { DataformProject } from "./project.ts";
import type { Export } from "./protocol.ts";
import { renderAction, type RenderedAction } from "./renderings.ts";
import { Session } from "./session.ts";
import { parseSqlx } from "./sqlx.ts";
import { type DataformTests, describeTest } from "./tests.ts";

const FILE_START: Span = { start: 0, end: 0 };

/** The types of action in actions.yaml, as a config block names them. */
const YAML_TYPES = new Map([
  ["incrementalTable", "incremental"],
  ["operation", "operations"],
]);

/** Dataform evaluates tables first, and then these. */
const LATER_TYPES = ["operations", "assertion", "test"];

/** A file, and what loading it has given. */
interface Definition extends ActionSource {
  readonly actions: Action[];
  readonly findings: Finding[];
  /** False if its blocks cannot be told apart. */
  isRenderable: boolean;
}

export function isActionsFile(path: string): boolean {
  return path.startsWith("definitions/") && baseName(path) === "actions.yaml";
}

export class DataformCompiler {
  readonly index: ActionIndex;
  private readonly session: Session;
  private readonly definitions = new Map<string, Definition>();
  private readonly rendered = new Map<Action, RenderedAction>();
  private readonly documentation = new Map<Action, Data>();
  /** The actions that have no file of their own. */
  private readonly others: Action[] = [];
  /** The names of the includes that have loaded. */
  readonly includes = new Set<string>();
  private isComplete: boolean;
  private readonly byTime = new Map<number, DataformCompiler>();

  constructor(
    private readonly engine: Engine,
    private readonly project: DataformProject,
    now?: number,
  ) {
    this.session = new Session(engine, project, now);
    this.isComplete = project.isComplete;
    for (const path of project.paths) if (/^includes\/[^/]+\.js$/.test(path)) this.loadInclude(path);
    for (const path of project.paths.filter(isActionsFile)) this.loadActionsFile(path);
    for (const path of project.paths.filter((own) => /^definitions\/.*\.(js|sqlx)$/.test(own))) {
      const definition = this.open(path);
      if (!definition) this.isComplete = false;
      else if (extensionOf(path) === ".js") this.loadScript(path, definition);
      else this.loadSqlx(path, definition);
    }
    this.listScriptActions();
    const actions = [...this.others, ...[...this.definitions.values()].flatMap((own) => own.actions)];
    this.index = new ActionIndex(actions, project, this.isComplete && !this.session.gap);
    for (const action of actions.toSorted(
      (a, b) => LATER_TYPES.indexOf(a.type) - LATER_TYPES.indexOf(b.type),
    )) {
      const definition = this.definitions.get(action.path);
      if (definition?.isRenderable)
        this.rendered.set(action, renderAction(this.compilation, action, definition));
    }
  }

  actions(): RenderedAction[] {
    return [...this.rendered.values()];
  }

  actionsOf(path: string): readonly Action[] {
    return this.definitions.get(path)?.actions ?? [];
  }

  exportsOf(include: string): readonly Export[] {
    return this.includes.has(include) ? this.session.exportsOf(include) : [];
  }

  /** `text` may be newer than the project's file. */
  render(path: string, text: string): RenderedFile | undefined {
    const known = this.definitions.get(path);
    if (known?.text === text) return collect(known, (action) => this.rendered.get(action));
    if (extensionOf(path) === ".js")
      return new DataformCompiler(this.engine, withScript(this.project, path, text)).render(path, text);
    const definition = newDefinition(text);
    if (extensionOf(path) === ".sqlx") this.loadSqlx(path, definition);
    else definition.actions.push(...this.actionsOf(path));
    return collect(definition, (action) => renderAction(this.compilation, action, definition));
  }

  /** The action's `description` and `columns`, which its config lacks unless it comes from YAML. */
  documentationOf(action: Action): Data {
    const { path, body, config } = action;
    return getOrCompute(this.documentation, action, () => {
      if (body.kind === "sql") return config;
      if (body.kind === "script")
        return this.session.run({ step: "actionDocumentation", action: body.index }).config ?? {};
      const code = body.sqlx.config && textOf(this.definitions.get(path)?.text ?? "", body.sqlx.config);
      return (code && this.session.run({ step: "configDocumentation", path, code }).config) || {};
    });
  }

  /** The file's tests. If `now` is given, they are those that the project has at that time. */
  testsOf(path: string, now?: number): DataformTests {
    if (now !== undefined && this.session.hasReadClock)
      return getOrCompute(
        this.byTime,
        now,
        () => new DataformCompiler(this.engine, this.project, now),
      ).testsOf(path);
    const { actions = [], findings = [] } = this.definitions.get(path) ?? {};
    const sourceOf = (action: Action): ActionSource | undefined => {
      const definition = this.definitions.get(action.path);
      return definition?.isRenderable ? definition : undefined;
    };
    const tests = actions.filter(({ type }) => type === "test");
    return {
      tests: tests.map((action) => describeTest(this.compilation, action, sourceOf)),
      problem: findings.find(({ severity }) => severity === "error") ?? findings[0],
    };
  }

  private get compilation(): Compilation {
    return { project: this.project, session: this.session, index: this.index };
  }

  private open(path: string): Definition | undefined {
    const source = this.project.read(path);
    return source && getOrCompute(this.definitions, path, () => newDefinition(source.text));
  }

  private loadInclude(path: string): void {
    const name = stemOf(path);
    const { failure } = this.session.run({ step: "load", path, name });
    if (!failure) return void this.includes.add(name);
    const { kind } = failure.cause;
    const cause =
      kind === "error" || kind === "limit"
        ? { kind, subject: `${path} fails: ${failure.message}` }
        : failure.cause;
    this.session.run({ step: "defineUnknown", name, cause });
  }

  private loadScript(path: string, { text, findings }: Definition): void {
    const { failure, absentModules } = this.session.run({ step: "load", path });
    if (failure) findings.push(findingOfFailure(callSiteOf(failure.stack, text), "file", failure));
    for (const { kind, subject } of failure ? [] : absentModules) {
      const span = findWords(text, { start: 0, end: text.length }, ["require", subject], FILE_START);
      findings.push(
        unrenderedCode(
          span,
          "file",
          kind === "package" ? `the package ${subject} is not installed` : subject,
        ),
      );
    }
  }

  private loadSqlx(path: string, definition: Definition): void {
    const { text, actions, findings } = definition;
    const sqlx = parseSqlx(text);
    const { config: block, unclosed } = sqlx;
    const site = block ? { start: block.start - "config ".length, end: block.start - 1 } : FILE_START;
    const result = block && this.session.run({ step: "config", path, code: textOf(text, block) });
    if (result?.failure) findings.push(findingOfFailure(site, "config block", result.failure));
    // Dataform may yet accept a block of SQL that seems open, such as one with an apostrophe after `#`.
    if (unclosed?.isJavaScript)
      findings.push(invalidTemplate(unclosed, `This ${textOf(text, unclosed)} is never closed`));
    definition.isRenderable = !unclosed;
    const isKnown = block ? !result?.failure : !unclosed;
    const hole = holeText({ kind: "model", subject: stemOf(path) });
    const config = isKnown ? { name: stemOf(path), ...result?.config } : { name: hole, type: hole };
    actions.push(createAction(path, site, config, { kind: "sqlx", sqlx }, this.project.config));
  }

  private loadActionsFile(path: string): void {
    const module = this.project.findModule({ name: `./${path}`, from: "" });
    const data = module.kind === "data" ? member(module.exports, "asJson") : undefined;
    this.isComplete &&= isData(data);
    for (const [key, settings] of listOf(member(data, "actions")).filter(isData).flatMap(Object.entries)) {
      const file = textAt(settings, "filename");
      const own = file === undefined ? path : resolvePath(parentOf(`/${path}`), file).slice(1);
      const config: Data = {
        name: stemOf(own),
        ...(isData(settings) && settings),
        type: YAML_TYPES.get(key) ?? key,
      };
      const definition =
        extensionOf(own) === ".sql" && this.project.paths.includes(own) ? this.open(own) : undefined;
      (definition?.actions ?? this.others).push(
        createAction(own, FILE_START, config, { kind: "sql" }, this.project.config),
      );
    }
  }

  private listScriptActions(): void {
    const { actions = [], failure } = this.session.run({ step: "listActions" });
    this.isComplete &&= !failure;
    for (const [path, { findings }] of this.definitions)
      if (failure && extensionOf(path) === ".js")
        findings.push(unrenderedCode(FILE_START, "file", failure.message));
    for (const [index, { path, stack, config, sections }] of actions.entries()) {
      const definition = this.definitions.get(path);
      const site = definition ? callSiteOf(stack, definition.text) : FILE_START;
      (definition?.actions ?? this.others).push(
        createAction(path, site, config, { kind: "script", index, sections }, this.project.config),
      );
    }
  }
}

function newDefinition(text: string): Definition {
  return {
    text,
    code: lazy(() => new CodeIndex(text, { start: 0, end: text.length })),
    actions: [],
    findings: [],
    isRenderable: true,
  };
}

function collect(
  { actions, findings, isRenderable }: Definition,
  render: (action: Action) => RenderedAction | undefined,
): RenderedFile | undefined {
  if (!isRenderable) return findings.length > 0 ? { renderings: [], findings, unrendered: [] } : undefined;
  const parts = actions.flatMap((action) => render(action) ?? []);
  return {
    renderings: parts.flatMap(({ renderings }) => renderings),
    findings: distinctBy(
      [...findings, ...parts.flatMap((part) => part.findings)],
      ({ span, message }) => `${span.start} ${message}`,
    ),
    unrendered: parts.flatMap(({ unrendered }) => unrendered),
    isPartial: parts.some(({ isPartial }) => isPartial),
  };
}

/** The project with another text for one script. */
function withScript(project: DataformProject, path: string, text: string): DataformProject {
  return {
    ...project,
    paths: [...new Set([...project.paths, path])].sort(),
    read: (own) => (own === path ? { path, text } : project.read(own)),
    findModule(request) {
      const module = project.findModule(request);
      const isReplaced = request.name === `./${path}` || (module.kind === "script" && module.path === path);
      return isReplaced ? { kind: "script", path, code: text } : module;
    },
  };
}
