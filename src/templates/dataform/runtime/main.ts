// The runtime is the part of Dataform's renderer that runs inside the sandbox, beside a project's own code. `npm run generate`
// bundles this folder into a string. Nothing outside the folder may import it, since its `eval` must never be ours.

import type { Exception, Export, Host, Request, Response } from "../protocol.ts";
import {
  type Action,
  actionFunctions,
  contextFunctions,
  createContext,
  DOCUMENTATION,
  evaluateSection,
  exportConfig,
  resolver,
} from "./api.ts";
import { Modules } from "./modules.ts";
import {
  hideEnvironment,
  isUncertain,
  takeUsedUnknown,
  toText,
  unknownValue,
  UnknownValueError,
  watchVariables,
} from "./unknown.ts";

export function main(host: Host): (json: string) => string {
  const { parse, stringify } = JSON;
  const runtime = new Runtime(host);
  return (json) => stringify(runtime.respond(parse(json)));
}

class Runtime {
  /** The global `dataform`. */
  private readonly session = {};
  private readonly modules: Modules;
  private readonly actions: Action[] = [];
  private readonly additions: NonNullable<Response["additions"]> = [];
  /** Evaluates an expression within the scope of a file's `js` blocks. */
  private evaluateInScope: unknown;

  constructor(private readonly host: Host) {
    this.modules = new Modules(host, new Map([["@dataform/core", { session: this.session }]]));
  }

  respond(request: Request): Response {
    // An interrupted step runs no `finally`.
    this.modules.running.length = this.additions.length = 0;
    takeUsedUnknown();
    try {
      return {
        ...this.perform(request),
        additions: this.additions,
        isUncertain: isUncertain(),
        usedUnknown: takeUsedUnknown(),
      };
    } catch (error) {
      return { exception: describeException(error), isUncertain: isUncertain() };
    }
  }

  private perform(request: Request): Response {
    const { modules, host } = this;
    const additions = "context" in request && request.context.inputs ? undefined : this.additions;
    switch (request.step) {
      case "start":
        this.defineGlobals({ ...request.projectConfig, vars: watchVariables(request.vars) });
        return {};
      case "load": {
        const exports = modules.require({ name: `./${request.path}`, from: "" });
        if (request.name !== undefined) Reflect.set(globalThis, request.name, exports);
        return {};
      }
      case "defineUnknown":
        Reflect.set(globalThis, request.name, unknownValue(request.cause));
        return {};
      case "listActions":
        return { actions: this.actions.map((action) => action.describe()) };
      case "listExports":
        return { exports: describeExports(Reflect.get(globalThis, request.name)) };
      case "section": {
        const context = createContext(contextFunctions(request.context, host), additions);
        return {
          statements: evaluateSection(
            this.actions[request.action]?.sections[request.section]?.value,
            context,
          ),
        };
      }
      case "config":
      case "configDocumentation": {
        const config = Object(modules.run(request.path, `return ${request.code}`));
        return { config: exportConfig(config, request.step === "config" ? undefined : DOCUMENTATION) };
      }
      case "actionDocumentation":
        return { config: exportConfig(this.actions[request.action]?.settings ?? {}, DOCUMENTATION) };
      case "openScope": {
        const functions = contextFunctions(request.context, host);
        const code = `${request.code}\n;return function () { return eval(arguments[0]); };`;
        this.evaluateInScope = undefined;
        this.evaluateInScope = modules.run(request.path, code, {
          ...functions,
          ctx: createContext(functions, additions),
        });
        return {};
      }
      case "tag":
        if (typeof this.evaluateInScope !== "function")
          throw new UnknownValueError({ kind: "error", subject: "the js block" });
        return { statements: [toText(this.evaluateInScope(`(${request.code}\n)`))] };
    }
  }

  private defineGlobals(projectConfig: object): void {
    const { modules } = this;
    const currentPath = (): string =>
      (modules.running.findLast(({ path }) => path.startsWith("definitions/")) ?? modules.running[0])?.path ??
      "";
    const functions = {
      ...actionFunctions(this.actions, currentPath),
      getContents: (name: string): unknown =>
        Object(modules.require({ name: `./${name}`, from: modules.current })).contents,
    };
    Object.assign(this.session, functions, { projectConfig, resolve: resolver(this.host) });
    // The rest of Dataform's session is not public, but packages use it.
    const internals = unknownValue({ kind: "macro", subject: "Dataform's session" });
    Object.setPrototypeOf(this.session, new Proxy({}, { get: () => internals }));
    Object.assign(globalThis, functions, { dataform: this.session });
    hideEnvironment();
  }
}

const MAX_SIGNATURE_LENGTH = 500;

/** Runs no getter. */
function describeExports(exports: unknown): Export[] {
  return Object.entries(Object.getOwnPropertyDescriptors(Object(exports)))
    .filter(([, { enumerable }]) => enumerable)
    .map(([name, { value }]) =>
      typeof value === "function"
        ? { name, code: Function.prototype.toString.call(value).slice(0, MAX_SIGNATURE_LENGTH) }
        : { name },
    );
}

function describeException(error: unknown): Exception {
  const stack = error instanceof Error ? `${error.stack}` : "";
  return error instanceof UnknownValueError
    ? { message: error.message, stack, cause: error.cause }
    : { message: String(error), stack };
}
