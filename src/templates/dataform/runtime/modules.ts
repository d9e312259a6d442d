// CommonJS modules. The host finds and reads the files.

import type { Host, Module, ModuleRequest } from "../protocol.ts";
import { unknownValue } from "./unknown.ts";

/** QuickJS's own `eval`, in the global scope of the sandbox. */
const evaluate = eval;

export class Modules {
  private readonly loaded = new Map<string, { exports: unknown }>();
  /** The files that are running, the outermost first. */
  readonly running: { readonly path: string; readonly module: { exports: unknown } }[] = [];
  /**
   * The error of each file that was running when the stack ran out. It is not run again, or each file of a long chain of
   * `require` would go down the whole chain.
   */
  private readonly overflows = new Map<string, Error>();
  /** The file whose code was started last. */
  private started = "";

  constructor(
    private readonly host: Host,
    private readonly builtIn: ReadonlyMap<string, unknown>,
  ) {}

  /** The file from which a relative path is meant. */
  get current(): string {
    return this.running.at(-1)?.path ?? this.started;
  }

  require(request: ModuleRequest): unknown {
    if (this.builtIn.has(request.name)) return this.builtIn.get(request.name);
    const found: Module = JSON.parse(this.host.findModule(JSON.stringify(request)));
    if (found.kind === "error") throw Object.assign(new Error(found.message), { name: "ModuleError" });
    if (found.kind === "unknown") return unknownValue(found.cause);
    const { path } = found;
    const known = this.loaded.get(path) ?? this.running.find((other) => other.path === path)?.module;
    if (known) return known.exports;
    if (this.overflows.has(path)) throw this.overflows.get(path);
    const module = { exports: found.kind === "data" ? found.exports : {} };
    this.running.push({ path, module });
    try {
      if (found.kind === "script") this.run(path, found.code.replace(/^\uFEFF?#!/, "//"), {}, module);
    } catch (error) {
      if (error instanceof Error && error.message === "stack overflow") this.overflows.set(path, error);
      throw error;
    } finally {
      this.running.pop();
    }
    this.loaded.set(path, module);
    return module.exports;
  }

  /** Runs the body of a function that has a module's variables and some more. Its line 1 is line 2 in a stack trace. */
  run(
    path: string,
    code: string,
    more: object = {},
    module: { exports: unknown } = { exports: {} },
  ): unknown {
    const variables = {
      module,
      exports: module.exports,
      require: (name: unknown) => this.require({ name: `${name}`, from: path }),
      __filename: `/${path}`,
      __dirname: `/${path}`.replace(/\/[^/]*$/, ""),
      ...more,
    };
    if (this.running.length === 0) this.started = path;
    // The inner function lets the code declare variables of the same names.
    const outer = evaluate(`(${Object.keys(variables).join()}) => function () {\n${code}\n}`);
    return outer(...Object.values(variables)).call(module.exports);
  }
}
