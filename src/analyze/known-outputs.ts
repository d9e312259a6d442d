// A run needs most models twice: to check them, and to learn their columns for the models that read them. The check leaves the
// model's table here, with all that it rests on, and that spares the second analysis.

import type { Schema } from "../catalog/catalog.ts";
import type { RecordingSchema } from "../catalog/recording.ts";
import type { Table } from "../catalog/table.ts";
import type { Rendering } from "../templates/rendering.ts";
import type { Analysis, Environment } from "./index.ts";
import { withLocations } from "./locations.ts";
import type { AnalysisOptions } from "./session.ts";
import { tableOf } from "./statements/create-table.ts";

interface KnownOutput {
  /** Its locations name no file, and have spans in the rendered SQL. */
  readonly table: Table;
  readonly options: AnalysisOptions;
  readonly lookups: RecordingSchema;
}

const outputs = new WeakMap<Rendering, KnownOutput>();

/** Keeps the table of a model that is a single query. `lookups` are those of the analysis. */
export function keepOutput(rendering: Rendering, analysis: Analysis, lookups: RecordingSchema): void {
  const { file, statements, environment } = analysis;
  const [{ output }, [node], [statement]] = [rendering, file.statements, statements];
  if (!output?.query || statements.length > 1 || file.findings.length > 0 || file.template) return;
  if (node?.kind !== "Query" || statement?.kind !== "Query" || node.start >= output.query.end) return;
  // A model does not see its own table while that is being worked out.
  if (lookups.wasAskedFor(output.table)) return;
  const table = withLocations(tableOf(output.table, statement.query), node, node, file, "");
  outputs.set(rendering, { table, options: optionsIn(environment), lookups });
}

/** The table that an analysis of the rendering has given, if one with these options and this schema would give the same. */
export function findOutput(
  rendering: Rendering,
  options: AnalysisOptions,
  schema: Schema,
): Table | undefined {
  const known = outputs.get(rendering);
  return known &&
    sameOptions(known.options, { ...options, strict: false }) &&
    known.lookups.isRepeatedBy(schema)
    ? known.table
    : undefined;
}

function optionsIn(environment: Environment): AnalysisOptions {
  const { catalog, defaults, from, renderer, loadEngine, history, ...options } = environment;
  return options;
}

function sameOptions(a: AnalysisOptions, b: AnalysisOptions): boolean {
  const given = (options: AnalysisOptions): Map<string, unknown> =>
    new Map(Object.entries(options).filter(([, value]) => value !== undefined));
  const [first, second] = [given(a), given(b)];
  return first.size === second.size && [...first].every(([key, value]) => second.get(key) === value);
}
