import { pluralize } from "../../base/spelling.ts";
import { known, wrongType } from "./conversions.ts";
import { addWork, ITEM_WORK, JinjaError } from "./errors.ts";
import { type CallArguments, PyObject, type Result, toValue, type Value } from "./values.ts";

/** A function of ours that a template can call. */
export class NativeFunction extends PyObject {
  readonly typeName = "function";

  constructor(private readonly body: (args: CallArguments) => Result) {
    super();
  }

  override call(args: CallArguments): Result {
    return this.body(args);
  }
}

/** A method that changes its receiver. */
export class MutatingMethod extends NativeFunction {
  constructor(
    readonly receiver: Value,
    body: (args: CallArguments) => Result,
  ) {
    super(body);
  }
}

/** The arguments in the order of the names, whether they were given by position or by keyword. One that is missing is `undefined`. */
export function bindArguments(
  { positional, keywords }: CallArguments,
  names: readonly string[],
): (Value | undefined)[] {
  const stray = [...keywords.keys()].find((keyword) => !names.includes(keyword));
  if (stray !== undefined) throw new JinjaError(`there is no parameter ${stray}`);
  if (positional.length > names.length)
    throw new JinjaError(`expected at most ${pluralize(names.length, "argument")}, not ${positional.length}`);
  return names.map((name, index) => {
    const result = index < positional.length ? positional[index] : keywords.get(name);
    return result === undefined ? undefined : toValue(result);
  });
}

/** A function with named parameters. Give each a default in `body`, or pass it to `required`. */
export function defineFunction(
  names: readonly string[],
  body: (...values: (Value | undefined)[]) => Result,
): NativeFunction {
  return new NativeFunction((args) => body(...bindArguments(args, names)));
}

export function required(value: Value | undefined): Value {
  if (value === undefined) throw new JinjaError("an argument is missing");
  return value;
}

export type Method<T> = (receiver: T, args: CallArguments) => Value;

export function defineMethod<T>(
  names: readonly string[],
  body: (receiver: T, ...values: (Value | undefined)[]) => Value,
): Method<T> {
  return (receiver, args) => body(receiver, ...bindArguments(args, names));
}

/** The methods of a type: those that only read their receiver, and those that change it. */
export class MethodTable<T extends Value> {
  private readonly readers: ReadonlyMap<string, Method<T>>;
  private readonly mutators: ReadonlyMap<string, Method<T>>;

  constructor(readers: Record<string, Method<T>>, mutators: Record<string, Method<T>> = {}) {
    this.readers = new Map(Object.entries(readers));
    this.mutators = new Map(Object.entries(mutators));
  }

  bind(receiver: T, name: string): NativeFunction | undefined {
    const [reader, mutator] = [this.readers.get(name), this.mutators.get(name)];
    if (mutator) return new MutatingMethod(receiver, (args) => mutator(receiver, args));
    return reader && new NativeFunction((args) => reader(receiver, args));
  }
}

/** A filter or a test. Its receiver is the value before the `|` or the `is`. */
export type Filter = Method<Value>;

export const defineFilter = defineMethod<Value>;

/** Calls a value that a template has passed, such as the key of a sort. */
export function callValue(
  callee: Value,
  positional: readonly Value[],
  { site }: CallArguments,
  keywords: CallArguments["keywords"] = new Map(),
): Value {
  const own = known(callee);
  if (!(own instanceof PyObject && own.call)) throw wrongType(own, "something to call");
  addWork(ITEM_WORK);
  return toValue(own.call({ positional, keywords, site }));
}
