import { getOrCompute } from "../../base/collections.ts";
import { nameKey } from "../../catalog/catalog.ts";
import type { Table, TableColumn } from "../../catalog/table.ts";
import { findOption, pathParts } from "../../syntax/names.ts";
import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import type * as syntax from "../../syntax/tree.ts";
import { findKind } from "../../syntax/walk.ts";
import type { Database } from "./index.ts";

interface Sequence {
  counter: bigint;
  /** The least and the greatest value that it skips. */
  readonly skipped: readonly bigint[];
}

/** Spanner's bit-reversed sequences. A rollback does not take their values back. */
export class Sequences {
  private readonly named = new Map<string, Sequence>();
  private readonly identities = new Map<string, Map<string | undefined, Sequence>>();

  constructor(private readonly database: Database) {}

  create({ name, clauses, ifNotExists }: syntax.CreateObject): void {
    if (name.kind !== "Path") return;
    const key = nameKey(pathParts(name));
    if (!this.named.has(key)) this.named.set(key, this.sequenceOf(clauses));
    else if (!ifNotExists) throw runtimeError(`The sequence ${pathParts(name).join(".")} already exists`);
  }

  drop(name: readonly string[]): void {
    this.named.delete(nameKey(name));
  }

  next(name: readonly string[]): bigint {
    const sequence = this.named.get(nameKey(name));
    if (!sequence) throw unsupported(`the sequence ${name.join(".")}, which the script has not created`);
    return this.advance(sequence);
  }

  nextIdentity(table: Table, { name, value }: TableColumn): bigint {
    const own = getOrCompute(
      this.identities,
      nameKey(table.name),
      () => new Map<string | undefined, Sequence>(),
    );
    const settings = (value?.kind === "Generated" && value.identity?.settings) || [];
    const sequence = getOrCompute(own, name, () => this.sequenceOf(settings));
    // The rows that the table was given have taken some of the values.
    const index = table.columns.findIndex((column) => column.name === name);
    const taken = new Set(this.database.runtime.rowsOf(table).map((row) => row[index]));
    let next = this.advance(sequence);
    while (taken.has(next)) next = this.advance(sequence);
    return next;
  }

  forgetIdentities({ name }: Table): void {
    this.identities.delete(nameKey(name));
  }

  private sequenceOf(clauses: readonly syntax.Node[]): Sequence {
    if (this.database.catalog.options.dialect !== "spanner")
      throw unsupported("sequences and identity columns outside Spanner");
    const options = findKind(clauses, "Options");
    const numbers = (words: string, names: readonly string[]): bigint[] => {
      const setting = clauses.find((clause) => clause.kind === "Setting" && clause.words === words);
      const nodes =
        setting?.kind === "Setting"
          ? setting.values
          : names.flatMap((name) => findOption(options, name)?.value ?? []);
      return nodes.map((node) => {
        if (node.kind !== "IntegerLiteral") throw unsupported("this setting of a sequence", node);
        return BigInt(node.text);
      });
    };
    const [counter = 1n] = numbers("START COUNTER WITH", ["start_with_counter"]);
    return { counter, skipped: numbers("SKIP RANGE", ["skip_range_min", "skip_range_max"]) };
  }

  /** Spanner may leave any gaps in the counter, so other seeds do. */
  private advance(sequence: Sequence): bigint {
    const { runtime } = this.database;
    const [least = 0n, greatest = 0n] = sequence.skipped;
    for (;;) {
      runtime.countSteps();
      if (!runtime.choices.keepsOrder)
        sequence.counter += BigInt(Math.floor(runtime.choices.random() * 1000));
      const digits = [...(sequence.counter++).toString(2).padStart(63, "0")];
      const value = BigInt(`0b${digits.reverse().join("")}`);
      if (value < least || value > greatest) return value;
    }
  }
}
