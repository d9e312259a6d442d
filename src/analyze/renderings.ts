// A template is analyzed as the SQL that it renders to, once for each rendering. Spans in such an analysis are those of the
// rendered SQL, and its rendering leads back to the user's file.

import { causeKey } from "../base/cause.ts";
import { distinctBy } from "../base/collections.ts";
import type { SourceLocation } from "../base/source.ts";
import { contains } from "../base/span.ts";
import { nameKey, type Schema } from "../catalog/catalog.ts";
import { causeOfName, causesOfTable } from "../catalog/causes.ts";
import type { Declaration } from "../catalog/declarations.ts";
import { RecordingSchema } from "../catalog/recording.ts";
import type { Routine } from "../catalog/routine.ts";
import { sameShape, type Table, unknownTable } from "../catalog/table.ts";
import { sameName } from "../syntax/names.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { parseFile } from "../templates/index.ts";
import { expandRendering, withMacros } from "../templates/macros/rendering.ts";
import { MAIN_SCENARIO, type RenderedFile, type Rendering } from "../templates/rendering.ts";
import { identical, UNKNOWN } from "../types/type.ts";
import { type Analysis, analyzeFile, type Environment } from "./index.ts";
import { withRecovery } from "./recovery.ts";
import { findOutput, keepOutput } from "./known-outputs.ts";
import type { Statement } from "./resolved/index.ts";
import { declarationsIn, tableOfQuery } from "./schema.ts";
import type { AnalysisOptions } from "./session.ts";

/** A user's file, analyzed. */
export interface SourceAnalysis {
  readonly source: string;
  readonly environment: Environment;
  /** Set if the file is a template that has been rendered. */
  readonly rendered: RenderedFile | undefined;
  /** One for each rendering, or else that of the text as it stands. */
  readonly analyses: readonly Analysis[];
}

/** Analyzes a file for `lint` and the editor. A statement with a syntax error is recovered where it can be. */
export function analyzeSource(source: string, environment: Environment): SourceAnalysis {
  const analyzed = analyzeAsWritten(source, environment);
  return { ...analyzed, analyses: analyzed.analyses.map(withRecovery) };
}

export function withoutRecovery(analyzed: SourceAnalysis): SourceAnalysis {
  return { ...analyzed, analyses: analyzed.analyses.map((analysis) => analysis.asWritten ?? analysis) };
}

/** Like `analyzeSource`, but a statement with a syntax error is left out. */
export function analyzeAsWritten(source: string, environment: Environment): SourceAnalysis {
  const rendered = withMacros(source, environment.renderer?.(source, environment.catalog));
  if (!rendered) return asSourceAnalysis(analyzeFile(parseFile(source), environment));
  return {
    source,
    environment,
    rendered,
    analyses: rendered.renderings.map((rendering) => analyzeRendering(rendering, environment)),
  };
}

export function asSourceAnalysis(analysis: Analysis): SourceAnalysis {
  return {
    source: analysis.file.source,
    environment: analysis.environment,
    rendered: undefined,
    analyses: [analysis],
  };
}

export function analyzeRendering(rendering: Rendering, environment: Environment): Analysis {
  const within = (schema: Schema): Environment => ({
    ...environment,
    catalog: schemaOfRendering(rendering, schema),
  });
  const lookups = new RecordingSchema(environment.catalog);
  const analysis = analyzeFile(parseRendering(rendering), within(lookups));
  keepOutput(rendering, analysis, lookups);
  return { ...analysis, environment: within(environment.catalog), rendering };
}

function parseRendering({ sql }: Rendering): ParsedFile {
  return { ...parseFile(sql.text), holes: sql.holes };
}

/** Finds the project's tables by the names that they have in the rendered SQL. */
function schemaOfRendering({ tables }: Rendering, schema: Schema, unbuilt?: readonly string[]): Schema {
  const isUnbuilt = (own: readonly string[]): boolean =>
    unbuilt !== undefined && nameKey(own) === nameKey(unbuilt);
  const find = (name: readonly string[]): Table | undefined => {
    const own = tables.get(nameKey(name));
    if (!own) return schema.tables.find(name);
    return (isUnbuilt(own) ? undefined : schema.tables.find(own)) ?? unknownTable(own);
  };
  const routines: Schema["routines"] = {
    find: (name) => {
      const own = tables.get(nameKey(name));
      return (own && !isUnbuilt(own) ? schema.routines.find(own) : undefined) ?? schema.routines.find(name);
    },
    names: () => schema.routines.names(),
  };
  return tables.size === 0 ? schema : { routines, tables: { find, names: () => schema.tables.names() } };
}

/** The query that gives a model's rows. */
export function outputQueryOf({
  statements,
  rendering,
}: Analysis): Extract<Statement, { kind: "Query" }> | undefined {
  const span = rendering?.output ? rendering.output.query : { start: 0, end: Infinity };
  const query = span && statements.findLast(({ kind, syntax }) => kind === "Query" && contains(span, syntax));
  return query?.kind === "Query" ? query : undefined;
}

/** The table that a template gives on a first build. Where its renderings differ, it has the columns that they share, and is open. */
export function tableOfRenderings(
  name: readonly string[],
  renderings: readonly Rendering[],
  options: AnalysisOptions,
  schema: Schema,
  origin: string,
): Table | undefined {
  const own = renderings
    .filter(
      ({ scenario, output }) =>
        scenario === MAIN_SCENARIO && (!output || nameKey(output.table) === nameKey(name)),
    )
    .map((rendering) => expandRendering(rendering).rendering);
  const tables = own.flatMap((rendering) => {
    const known = findOutput(rendering, options, schema);
    if (known) return relocate({ ...known, name }, rendering, origin);
    const file = parseRendering(rendering);
    // Under conditions that never hold together, the text may be no SQL at all.
    if (file.findings.length > 0 && own.length > 1) return [];
    const table = tableOfRendering(
      name,
      rendering,
      file,
      options,
      schemaOfRendering(rendering, schema, name),
      origin,
    );
    return table ? relocate(table, rendering, origin) : unknownTable(name);
  });
  return tables.length > 0 ? tables.reduce(sharedColumns) : undefined;
}

function tableOfRendering(
  name: readonly string[],
  rendering: Rendering,
  file: ParsedFile,
  options: AnalysisOptions,
  schema: Schema,
  origin: string,
): Table | undefined {
  const { output } = rendering;
  if (output && !output.query) {
    const created = findCreated("table", name, rendering, file, options, origin);
    const table = created?.kind === "table" ? created.load(schema) : undefined;
    return (
      table && {
        name,
        columns: table.columns,
        open: table.open,
        causes: table.causes,
        location: table.location,
      }
    );
  }
  const end = output?.query?.end ?? Infinity;
  return tableOfQuery(
    name,
    { ...file, statements: file.statements.filter(({ start }) => start < end) },
    options,
    schema,
    origin,
  );
}

/** The function or procedure that a template creates under the name of its output. */
export function routineOfRenderings(
  name: readonly string[],
  renderings: readonly Rendering[],
  options: AnalysisOptions,
  schema: Schema,
  origin: string,
): Routine | undefined {
  const main = renderings.find(({ scenario }) => scenario === MAIN_SCENARIO);
  const rendering = main && expandRendering(main).rendering;
  const created =
    rendering && findCreated("routine", name, rendering, parseFile(rendering.sql.text), options, origin);
  const routine =
    rendering && created?.kind === "routine"
      ? created.load(schemaOfRendering(rendering, schema, name))
      : undefined;
  return (
    rendering && routine && { ...routine, location: locationInFile(routine.location, rendering, origin) }
  );
}

/** The last statement that creates the project's table or routine of a name. */
function findCreated(
  kind: Declaration["kind"],
  name: readonly string[],
  { tables }: Rendering,
  file: ParsedFile,
  options: AnalysisOptions,
  origin: string,
): Declaration | undefined {
  return declarationsIn(file, options, { origin, defaults: {}, priority: "created" }).findLast(
    (declaration) =>
      declaration.kind === kind && nameKey(tables.get(nameKey(declaration.name)) ?? []) === nameKey(name),
  );
}

function locationInFile(
  location: SourceLocation | undefined,
  { sql }: Rendering,
  file: string,
): SourceLocation | undefined {
  return location && "span" in location ? { file, span: sql.sourceMap.originOf(location.span) } : location;
}

function relocate(table: Table, rendering: Rendering, file: string): Table {
  return {
    ...table,
    location: locationInFile(table.location, rendering, file),
    columns: table.columns.map((column) => ({
      ...column,
      location: locationInFile(column.location, rendering, file),
    })),
  };
}

function sharedColumns(a: Table, b: Table): Table {
  if (!a.open && sameShape(a, b)) return a;
  const columns = a.columns.flatMap((column) => {
    const other = b.columns.find(({ name }) => sameName(name, column.name));
    return other ? { ...column, type: identical(column.type, other.type) ? column.type : UNKNOWN } : [];
  });
  const hasSameNames =
    a.columns.length === b.columns.length &&
    a.columns.every(({ name }, index) => sameName(name, b.columns[index]?.name));
  const causes = [
    ...causesOfTable(a),
    ...causesOfTable(b),
    ...(hasSameNames ? [] : [causeOfName(a.name.join("."))]),
  ];
  return { ...a, columns, open: causes.length > 0, causes: distinctBy(causes, causeKey) };
}
