// Decides which table has which column. A name that the analyzer could not resolve comes with the places that may hold it:
// open tables, and values of unknown type whose fields are in scope. Names with one such place are placed first, and the rest
// go where they already are, or else to the likeliest. Then the inputs of each set operation are given the same columns.

import { extend, getOrCompute, groupBy } from "../../base/collections.ts";
import { sameName } from "../../syntax/names.ts";
import { UNKNOWN } from "../../types/type.ts";
import {
  findField,
  type Member,
  membersOf,
  shapeIdentity,
  type Solver,
  takesFields,
  Variable,
  variableOf,
} from "./solver.ts";
import { isPseudoColumn, type TableVariables } from "./tables.ts";

/** A table that may have further columns, or a struct that may have further fields. */
export type Holder = TableVariables | Variable;

/** The columns of a holder that a `*` gives. */
export interface Expansion {
  readonly holder: Holder;
  /** The lower-case names in EXCEPT and REPLACE. */
  readonly excluded: ReadonlySet<string>;
}

/** A row of which only some columns are known. */
export interface OpenRow {
  readonly names: readonly (string | undefined)[];
  readonly expansions: readonly Expansion[];
}

/** An item of FROM that may have a name. */
export interface Candidate {
  readonly expansions: readonly Expansion[];
  /** The number of subqueries around it. */
  readonly depth: number;
  readonly form: "table" | "element" | "aliased element";
  /** Whether other names are read from it through its alias, which is known once all of the query has been seen. */
  readonly isQualified: () => boolean;
}

export interface NameUse {
  readonly name: string;
  readonly variable: Variable;
  /** The innermost first. */
  readonly candidates: readonly Candidate[];
  /** What the name means if no candidate has it. */
  readonly outer?: { readonly variable: Variable; readonly isConstant: boolean } | undefined;
}

/** The fields of the arrays that stand in for maps. */
const ENTRY_FIELD = /^(key|value)$/i;
/** Stands for the columns or fields that the SQL never names. */
export const SPARE_COLUMN = "other_column";
/** Each pass carries names through one more level of nesting. */
const MAX_PASSES = 20;

export class Placement {
  readonly uses: NameUse[] = [];
  /** Rows that are used as structs. */
  readonly rowValues: {
    readonly variable: Variable;
    readonly known: readonly Member[];
    readonly expansions: readonly Expansion[];
  }[] = [];
  /** Rows that must have the same columns. */
  readonly alignments: (readonly OpenRow[])[] = [];
  /** The holders whose unnamed columns could be seen in a result. */
  readonly exposed = new Set<Holder>();
  /** The structs that `.*` expands. Each needs a field. */
  readonly expanded = new Set<Variable>();
  /** What each `* EXCEPT` leaves, which must be something. */
  readonly remainders: (readonly Expansion[])[] = [];
  /** The names that a SELECT list has beside a holder's `*`, and so the holder is unlikely to have. */
  readonly aliases = new Map<Holder, (string | undefined)[]>();
  /** The variables of the names that could have been in another place. */
  readonly guessed = new Set<Variable>();
  /** The holders whose number of columns a query has fixed. */
  private readonly complete = new Set<Holder>();
  private readonly ranks = new Map<string, number>();
  private additions = 0;

  constructor(private readonly solver: Solver) {}

  /** The position of a name among the columns of any table, so that the inputs of a UNION line up. */
  rank(name: string): number {
    return getOrCompute(this.ranks, name.toLowerCase(), () => this.ranks.size);
  }

  placeAll(tables: readonly TableVariables[]): void {
    const choices = ({ candidates, outer }: NameUse): number =>
      candidates.reduce(
        (count, { expansions, depth }) => count + (depth === candidates[0]?.depth ? expansions.length : 0.5),
        outer ? 0.5 : 0,
      );
    for (const use of this.uses.toSorted((a, b) => choices(a) - choices(b)))
      this.solver.equate(this.place(use) ?? use.variable, use.variable);
    this.alignRowValues();
    // A row that names its columns gives the order to those that are aligned with it.
    const rows = this.alignments
      .flat()
      .sort((a, b) => Math.sign(a.expansions.length) - Math.sign(b.expansions.length));
    for (const name of [...rows.flatMap(({ names }) => names), ...this.uses.map((use) => use.name)])
      this.rank(name ?? "");
    this.spread();
    this.addSpares(tables);
  }

  /** Rows that meet as structs, as in `IF(c, old, new)`, have the same columns. */
  private alignRowValues(): void {
    for (const values of groupBy(this.rowValues, ({ variable }) => shapeIdentity(variable)).values()) {
      const [{ variable }] = values;
      const rows = values.map(({ known, expansions }) => ({
        names: known.map(({ name }) => name),
        expansions,
      }));
      if (!takesFields(variable))
        rows.push({ names: membersOf(variable).map(({ name }) => name), expansions: [] });
      if (rows.length > 1) this.alignments.push(rows);
    }
  }

  /** A table has columns that are never named. One stands for them where they could be seen, or where there would be none. */
  private addSpares(tables: readonly TableVariables[]): void {
    let spares = 0;
    const addSpare = (holder: Holder): void => {
      this.add(holder, spares++ === 0 ? SPARE_COLUMN : `${SPARE_COLUMN}_${spares}`);
      this.spread();
    };
    for (const holder of [...this.exposed, ...this.expanded, ...tables]) {
      const names = namesOf(holder);
      // `*` also takes an element that is no struct.
      if (holder instanceof Variable && !this.expanded.has(holder)) continue;
      const isEmpty = names.length === 0 && (holder instanceof Variable || holder.declared.length === 0);
      const mayHaveOthers =
        this.exposed.has(holder) &&
        !this.complete.has(holder) &&
        !names.some((name) => name.startsWith(SPARE_COLUMN));
      if (isEmpty || mayHaveOthers) addSpare(holder);
    }
    for (const expansions of this.remainders)
      if (expansions[0] && columnsOf({ names: [], expansions }).length === 0) addSpare(expansions[0].holder);
  }

  private place({ name, candidates, outer }: NameUse): Variable | undefined {
    const able = candidates.flatMap((candidate) =>
      holdersFor(name, candidate.expansions).map((holder) => ({ ...candidate, holder })),
    );
    const inner = able.filter(({ depth }) => depth === able[0]?.depth);
    const firstFound = (among: typeof able): Variable | undefined =>
      among.map(({ holder }) => find(holder, name)).find(Boolean);
    const [near, far] = [firstFound(inner), firstFound(able) ?? outer?.variable];
    if (near ?? outer?.isConstant) return near ?? far;
    const entry = ENTRY_FIELD.test(name) ? inner.find(({ form }) => form === "element") : undefined;
    const tables = inner.filter(({ form }) => form === "table");
    const table =
      tables.find(({ holder }) => !this.aliases.get(holder)?.some((alias) => sameName(alias, name))) ??
      tables[0];
    // A subquery that reads a table by bare names is seldom correlated by one.
    if (far && !entry && (!table || inner.every(({ isQualified }) => isQualified()))) return far;
    const likeliest =
      entry ??
      table ??
      inner.find(({ form }) => form === "element") ??
      able.find(({ form }) => form === "table") ??
      able[0];
    const variable = likeliest && this.add(likeliest.holder, name);
    if (variable && (able.length > 1 || outer)) this.guessed.add(variable);
    return variable;
  }

  private add(holder: Holder, name: string): Variable {
    if (!find(holder, name)) this.additions++;
    return holder instanceof Variable ? this.solver.field(holder, name) : holder.add(name);
  }

  private addToRow({ expansions }: OpenRow, name: string): Variable {
    const holders = holdersFor(name, expansions);
    const holder = holders.find((own) => find(own, name)) ?? holders[0];
    return holder ? this.add(holder, name) : variableOf(UNKNOWN);
  }

  /** Passes names on from structs to the rows that they were made of, and between rows that are aligned. */
  private spread(): void {
    for (let pass = 0, before = -1; pass < MAX_PASSES && before !== this.additions; pass++) {
      before = this.additions;
      for (const { variable, known, expansions } of this.rowValues)
        for (const { name = "", variable: field } of membersOf(variable)) {
          const column =
            known.find((own) => sameName(own.name, name))?.variable ??
            this.addToRow({ names: [], expansions }, name);
          this.solver.equate(column, field);
        }
      for (const rows of this.alignments) this.align(rows);
    }
  }

  private align(rows: readonly OpenRow[]): void {
    const closed = rows.find(({ expansions }) => expansions.length === 0);
    const holders = rows.flatMap(({ expansions }) => expansions.map(({ holder }) => holder));
    if (closed ?? holders.some((holder) => this.complete.has(holder)))
      for (const holder of holders) this.complete.add(holder);
    const pad = (row: OpenRow, names: readonly string[], width: number): void => {
      const own = new Set(columnsOf(row).map((name) => name.toLowerCase()));
      for (const name of names)
        if (own.size < width && own.size < own.add(name.toLowerCase()).size) this.addToRow(row, name);
    };
    if (!closed) {
      const expanded = rows.flatMap(({ expansions }) => columnsOf({ names: [], expansions }));
      for (const row of rows) pad(row, expanded, Infinity);
    }
    const widest = closed
      ? columnsOf(closed)
      : rows.map(columnsOf).reduce((a, b) => (b.length > a.length ? b : a));
    for (const row of rows) pad(row, widest, widest.length);
  }
}

function find(holder: Holder, name: string): Variable | undefined {
  return holder instanceof Variable
    ? findField(holder, name)
    : holder.added.get(name.toLowerCase())?.variable;
}

function namesOf(holder: Holder): string[] {
  return (holder instanceof Variable ? membersOf(holder) : [...holder.added.values()]).flatMap(({ name }) =>
    name === undefined || isPseudoColumn(name) ? [] : name,
  );
}

function holdersFor(name: string, expansions: readonly Expansion[]): Holder[] {
  return expansions.flatMap(({ holder, excluded }) =>
    excluded.has(name.toLowerCase()) ||
    (holder instanceof Variable && !takesFields(holder) && !findField(holder, name))
      ? []
      : holder,
  );
}

/** The names of a row's columns so far. USING gives a column that both its sides have, so each name counts once. */
function columnsOf({ names, expansions }: OpenRow): string[] {
  const all = names.map((name, index) => name ?? `column_${index + 1}`);
  const seen = new Set(all.map((name) => name.toLowerCase()));
  for (const { holder, excluded } of expansions)
    extend(
      all,
      namesOf(holder).filter(
        (name) => !excluded.has(name.toLowerCase()) && seen.size < seen.add(name.toLowerCase()).size,
      ),
    );
  return all;
}
