import { nameKey, type Lookup, type Schema } from "./catalog.ts";

/** A schema that notes its answers. Work that used nothing else would come out the same under any schema that repeats them. */
export class RecordingSchema implements Schema {
  readonly tables: Schema["tables"];
  readonly routines: Schema["routines"];
  private readonly answers = new Map<string, readonly [keyof Schema, readonly string[], unknown]>();
  private hasListedNames = false;

  constructor(schema: Schema) {
    this.tables = this.record("tables", schema.tables);
    this.routines = this.record("routines", schema.routines);
  }

  wasAskedFor(name: readonly string[]): boolean {
    return [...this.answers.values()].some(([, own]) => nameKey(own) === nameKey(name));
  }

  /** It asks in the order of the work, and no further than the first difference, so `schema` also learns what the work depends on. */
  isRepeatedBy(schema: Schema): boolean {
    return (
      !this.hasListedNames &&
      [...this.answers.values()].every(([kind, name, answer]) => schema[kind].find(name) === answer)
    );
  }

  private record<T>(kind: keyof Schema, lookup: Lookup<T>): Lookup<T> {
    return {
      find: (name) => {
        const answer = lookup.find(name);
        this.answers.set(`${kind} ${name.join("\0")}`, [kind, name, answer]);
        return answer;
      },
      names: () => {
        this.hasListedNames = true;
        return lookup.names();
      },
    };
  }
}
