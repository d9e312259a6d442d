import { pluralize } from "../../base/spelling.ts";
import type { MacroDefinition } from "./ast.ts";
import { JinjaError } from "./errors.ts";
import { evaluate } from "./evaluate.ts";
import { NativeFunction } from "./functions.ts";
import type { Run } from "./run.ts";
import type { Scope } from "./scope.ts";
import {
  type CallArguments,
  Dict,
  type Markup,
  PyObject,
  type Result,
  toValue,
  tuple,
  Undefined,
} from "./values.ts";

/** Thrown by dbt's `return`, to end the innermost macro. Outside any macro it is an error like another. */
export class Return extends JinjaError {
  constructor(readonly result: Result) {
    super("return is called outside a macro");
  }
}

export const RETURN = new NativeFunction(({ positional: [result = null] }) => {
  throw new Return(result);
});

export class Macro extends PyObject {
  readonly typeName = "Macro";

  constructor(
    private readonly definition: MacroDefinition,
    private readonly closure: Scope,
    private readonly run: Run,
    private readonly render: (scope: Scope) => Markup,
  ) {
    super();
  }

  override attribute(name: string): Result | undefined {
    if (name === "name") return this.definition.name;
    return name === "arguments"
      ? tuple(this.definition.parameters.map((parameter) => parameter.name))
      : undefined;
  }

  override call({ positional, keywords }: CallArguments): Result {
    const { name: macroName, parameters, takesVarargs, takesKwargs } = this.definition;
    const scope = this.closure.child();
    const extra = new Map(keywords);
    const isCaller = macroName === "caller";
    if (!isCaller) scope.variables.set("caller", keywords.get("caller") ?? new Undefined("caller"));
    extra.delete("caller");
    this.run.spend(1 + parameters.length);
    const missing = parameters.filter(({ name }, index) => {
      const given = index < positional.length ? positional[index] : keywords.get(name);
      if (index >= positional.length) extra.delete(name);
      scope.variables.set(name, given === undefined ? new Undefined(name) : given);
      return given === undefined;
    });
    const [stray] = extra.keys();
    if (takesKwargs)
      scope.variables.set("kwargs", new Dict(Array.from(extra, ([name, value]) => [name, toValue(value)])));
    else if (stray !== undefined)
      throw new JinjaError(`the macro ${macroName} takes no keyword argument ${stray}`);
    if (takesVarargs) scope.variables.set("varargs", tuple(positional.slice(parameters.length).map(toValue)));
    else if (positional.length > parameters.length)
      throw new JinjaError(
        `the macro ${macroName} takes at most ${pluralize(parameters.length, "argument")}, not ${positional.length}`,
      );
    return this.run.nested(() => {
      for (const { name, fallback } of missing)
        if (fallback) scope.variables.set(name, evaluate(fallback, scope, this.run));
      try {
        return this.render(scope);
      } catch (error) {
        // A `return` within a call block ends the macro that holds the block.
        if (error instanceof Return && !isCaller) return error.result;
        throw error;
      }
    });
  }
}
