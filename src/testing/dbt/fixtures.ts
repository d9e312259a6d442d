// Reads the rows of a `given` or an `expect`, in each of dbt's formats.

import { readCsv } from "../../base/documents/csv.ts";
import { isData } from "../../base/documents/data.ts";
import type { Source } from "../../base/source.ts";
import { UserError } from "../../base/user-error.ts";
import type { DbtNode } from "../../templates/dbt/project.ts";
import type { UnitTestProject } from "./project.ts";
import type { Property } from "./property.ts";

/** Rows whose values get their types from the columns that they fill. */
export interface Records {
  readonly kind: "records";
  /** The names that any row has, by their lower case, each with its first value. */
  readonly columns: ReadonlyMap<string, { readonly name: string; readonly first: Property }>;
  /** By lower-case name. */
  readonly rows: readonly ReadonlyMap<string, Property>[];
  /** All values are text, whatever they spell. */
  readonly isCsv: boolean;
}

export interface QueryFixture {
  readonly kind: "query";
  readonly sql: string;
  readonly place: Property;
}

export type Fixture = Records | QueryFixture;

/** Aliases in YAML can make a little text stand for a great deal of data, or a value contain itself. */
const MAX_VALUES = 1_000_000;
const MAX_DEPTH = 100;

export class FixtureReader {
  private count = 0;

  constructor(
    private readonly project: UnitTestProject,
    private readonly model: DbtNode,
  ) {}

  /** Without rows, an input that is a seed has those of its file. */
  read(fixture: Property, input?: DbtNode): Fixture {
    const [format, rows, file] = [fixture.at("format"), fixture.at("rows"), fixture.at("fixture")];
    const kind = format.isGiven ? format.text() : "dict";
    if (kind === "dict") {
      if (rows.isGiven) return recordsOf(this.render(rows).items(), false);
      if (file.isGiven) throw file.error("A fixture file needs `format: csv` or `format: sql`");
      const seed = input?.kind === "seed" ? this.project.readNode(input) : undefined;
      if (!seed)
        throw fixture.error("`rows` is missing. Only a seed may omit it; write `rows: []` for no rows");
      return csvRecords(seed, fixture);
    }
    if (kind !== "csv" && kind !== "sql") throw format.error("`format` must be dict, csv or sql");
    const source = file.isGiven ? this.fileOf(file, kind) : undefined;
    if (kind === "csv")
      return source ? csvRecords(source, file) : csvRecords({ path: "rows", text: this.text(rows) }, rows);
    const place = source ? file.holding(source.text) : rows;
    return { kind: "query", sql: this.text(place), place };
  }

  /** The string with its Jinja filled in. */
  text(property: Property): string {
    return this.renderText(property.text(), property);
  }

  private fileOf(property: Property, format: string): Source {
    const name = this.text(property);
    const source = this.project.readFixture(name);
    if (!source?.path.toLowerCase().endsWith(`.${format}`))
      throw property.error(
        `There is no ${name}.${format} in the fixtures folder of the project's test-paths`,
      );
    return source;
  }

  private render(property: Property): Property {
    const render = (data: unknown, depth: number): unknown => {
      if (depth > MAX_DEPTH) throw property.error("These rows are nested too deeply");
      if (++this.count > MAX_VALUES) throw property.error("These rows have too many values", "unsupported");
      if (Array.isArray(data)) return data.map((item) => render(item, depth + 1));
      if (isData(data))
        return Object.fromEntries(Object.entries(data).map(([key, own]) => [key, render(own, depth + 1)]));
      return typeof data === "string" ? this.renderText(data, property) : data;
    };
    return property.withData(render(property.data, 0));
  }

  private renderText(text: string, place: Property): string {
    const tag = /\{[{%#].{0,60}/.exec(text)?.[0];
    const rendered = tag === undefined ? text : this.project.renderer.renderText(this.model, text);
    if (rendered === undefined)
      throw place.error(`The output of this Jinja is not known: ${tag}`, "unsupported");
    return rendered;
  }
}

function recordsOf(items: readonly Property[], isCsv: boolean): Records {
  const columns = new Map<string, { name: string; first: Property }>();
  const rows = items.map((item) => {
    const row = new Map<string, Property>();
    for (const [name, value] of item.entries()) {
      const key = name.toLowerCase();
      row.set(key, value);
      if (!columns.has(key)) columns.set(key, { name, first: value });
    }
    return row;
  });
  return { kind: "records", columns, rows, isCsv };
}

/** An empty cell is NULL, with quotes or without. */
function csvRecords(source: Source, place: Property): Records {
  try {
    const [header, ...rows] = readCsv(source, { isPlain: true });
    const names = header?.cells.map((name = "") => name) ?? [];
    const long = rows.find(({ cells }) => cells.length > names.length);
    if (long) throw new UserError(`${source.path}: line ${long.line} has more cells than the header`);
    const data = rows.map(({ cells }) =>
      Object.fromEntries(names.map((name, index) => [name, cells[index] || null])),
    );
    return recordsOf(place.holding(data).items(), true);
  } catch (error) {
    throw error instanceof UserError ? place.error(error.message) : error;
  }
}

/** The values of a column that are not NULL. */
export function valuesOf({ rows }: Records, key: string): unknown[] {
  return rows.map((row) => row.get(key)?.data ?? null).filter((value) => value !== null);
}
