import type { Callable, Exports } from "./compile.ts";
import { decline } from "./host.ts";

/** Takes an aggregate's state through the stages that BigQuery does. */
export class Aggregate {
  private constants: unknown[] = [];
  private state: unknown;
  private earlier: unknown[] = [];

  constructor(private readonly exports: Exports) {
    for (const name of ["initialState", "aggregate", "merge", "finalize"] as const) this.exported(name);
  }

  start(constants: unknown[]): void {
    this.constants = constants;
    this.earlier = [];
    this.state = this.exported("initialState")(...constants);
  }

  add(args: unknown[]): void {
    this.exported("aggregate")(this.state, ...args, ...this.constants);
  }

  split(): void {
    this.earlier.push(this.transfer(this.state));
    this.state = this.exported("initialState")(...this.constants);
  }

  finalize(): unknown {
    const [state, ...others] = [...this.earlier, this.transfer(this.state)];
    for (const other of others) this.exported("merge")(state, other, ...this.constants);
    return this.exported("finalize")(state, ...this.constants);
  }

  private exported(name: keyof Exports): Callable {
    const found = this.exports[name];
    if (!found) throw new Error(`The function ${name} is not exported`);
    return found;
  }

  /** The state as another worker would receive it. */
  private transfer(state: unknown): unknown {
    const { serialize, deserialize } = this.exports;
    const data = serialize ? serialize(state) : state;
    if (typeof data !== "object") throw new Error("The state of an aggregate must be an object");
    return deserialize ? deserialize(copy(data)) : copy(data);
  }
}

/** Keeps the fields of an object, and loses its class. */
function copy(value: unknown): unknown {
  if (typeof value === "function" || typeof value === "symbol")
    throw new Error(`A ${typeof value} in the state of an aggregate cannot be serialized`);
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || value instanceof Date)
    return value;
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [copy(key), copy(item)]));
  if (value instanceof Set) return new Set(Array.from(value, copy));
  const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (tag !== "Object") decline(`its state has an instance of ${tag}, whose serialization is not documented`);
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copy(field)]));
}
