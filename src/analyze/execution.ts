// Lint can check every rendering of a template and step over its holes. To run, compare or translate SQL takes one text that
// is wholly known. This module finds that text, or says at a place in the user's file why there is none. It never guesses.

import type { Cause } from "../base/cause.ts";
import { getOrCompute, groupBy } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import { contains, enclosingFinder, type Span, textOf } from "../base/span.ts";
import { nameKey, type Schema, splitName } from "../catalog/catalog.ts";
import { referencedTable } from "../catalog/references.ts";
import { type Table, unknownTable } from "../catalog/table.ts";
import { pathParts } from "../syntax/names.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { explainCause } from "../templates/causes.ts";
import { SPELLED_HOLES } from "../templates/holes.ts";
import { parseFile } from "../templates/index.ts";
import { withMacros } from "../templates/macros/rendering.ts";
import type { UnknownCondition } from "../templates/outcomes.ts";
import {
  asRenderedFile,
  MAIN_SCENARIO,
  relocateFinding,
  type RenderedFile,
  type Rendering,
  UNRENDERED_TAG,
} from "../templates/rendering.ts";
import { type Analysis, analyzeFile, type Environment } from "./index.ts";
import type { Statement } from "./resolved/index.ts";

/** A user's file with its renderings. Text that no renderer takes is its own one rendering. */
export interface RenderedSource extends RenderedFile {
  readonly source: string;
  readonly environment: Environment;
}

export type RenderedAnalysis = Analysis & { readonly rendering: Rendering };

export function renderSource(source: string, environment: Environment): RenderedSource {
  // JavaScript callers forget to decode a file.
  if (typeof source !== "string") throw new TypeError(`SQL must be a string, not ${typeof source}`);
  const rendered = withMacros(source, environment.renderer?.(source, environment.catalog));
  return { ...(rendered ?? asRenderedFile(source)), source, environment };
}

/** Whether rendering has changed the text. */
export function isTemplate({ source, renderings: [only, another] }: RenderedSource): boolean {
  return only?.sql.text !== source || another !== undefined;
}

export function allRenderings({ renderings, omitted = [] }: RenderedFile): Rendering[] {
  return [...renderings, ...omitted];
}

/** Why SQL cannot be executed, at a place in the user's file. */
export function obstacle({ start, end }: Span, message: string): Finding {
  return { rule: UNRENDERED_TAG, severity: "error", message, span: { start, end } };
}

export function undecidedCondition({ cause, span }: UnknownCondition): Finding {
  return obstacle(span, `This condition cannot be decided: ${explainCause(cause)}`);
}

export function conditionsOf({ assumptions = [] }: Rendering): UnknownCondition[] {
  return assumptions.flatMap(({ condition }) => condition ?? []);
}

/** A tag that failed and left no hole, as one that only has an effect does. Any of the SQL may be wrong for it. */
export function findSilentFailure(rendered: RenderedFile): Finding | undefined {
  const holes = allRenderings(rendered).flatMap(holesOf);
  const failure = rendered.findings.find(
    ({ rule, span }) => rule === UNRENDERED_TAG && !holes.some(({ finding }) => contains(finding.span, span)),
  );
  return failure && { ...failure, severity: "error" };
}

/** The SQL of the file's first build, or of that of one of its tables, if no unknown condition changes it. It may have holes. */
export function firstBuildOf(rendered: RenderedSource, table?: readonly string[]): Rendering | Finding {
  const error = rendered.findings.find(({ severity }) => severity === "error") ?? findSilentFailure(rendered);
  if (error) return error;
  const outputKey = ({ output }: Rendering): string => nameKey(output?.table ?? []);
  const scenario = table ? MAIN_SCENARIO : rendered.renderings[0]?.scenario;
  const builds = allRenderings(rendered).filter(
    (rendering) => rendering.scenario === scenario && (!table || outputKey(rendering) === nameKey(table)),
  );
  const [first] = builds;
  const start = { start: 0, end: 0 };
  if (!first)
    return obstacle(start, "This file gives no SQL: it is disabled, or only defines things for other files");
  const other = builds.find(({ sql }) => sql.text !== first.sql.text);
  if (!other) {
    const [unexplored] = rendered.isPartial ? conditionsOf(first) : [];
    return unexplored ? undecidedCondition(unexplored) : first;
  }
  // The last condition that any of them took otherwise is the nearest to the difference.
  const differing = builds.filter(
    (build) => build.sql.text !== first.sql.text && outputKey(build) === outputKey(first),
  );
  const fork = first.assumptions?.findLast((_, index) =>
    differing.some((build) => forkOf(first, build) === index),
  );
  return fork?.condition
    ? undecidedCondition(fork.condition)
    : obstacle(
        other.sql.segments[0]?.origin ?? start,
        "This file renders to more than one script, but only one can be used here",
      );
}

/** The file's other scenarios, such as hooks. */
export function otherScenarios({ renderings }: RenderedFile, taken: Rendering): string[] {
  return [...new Set(renderings.map(({ scenario }) => scenario))].filter(
    (scenario) => scenario !== taken.scenario,
  );
}

/** The statements up to the query that gives a model's rows, without those that run once its table is built. */
export function statementsOfBuild({ statements, rendering }: RenderedAnalysis): Statement[] {
  const end = rendering.output?.query?.end ?? Infinity;
  return statements.filter(({ syntax }) => syntax.start < end);
}

/** The index of the first condition that two renderings took differently. */
function forkOf({ assumptions: a = [] }: Rendering, { assumptions: b = [] }: Rendering): number {
  return a.findIndex(({ holds }, index) => holds !== b[index]?.holds);
}

/** Analyzes a rendering with the project's tables under the names that its SQL has for them. */
export function analyzeForExecution(rendering: Rendering, environment: Environment): RenderedAnalysis {
  const catalog = withRenderedNames(rendering, environment.catalog);
  return { ...analyzeFile(parseFile(rendering.sql.text), { ...environment, catalog }), rendering };
}

function withRenderedNames({ tables }: Rendering, schema: Schema): Schema {
  const renamed = new Map<string, Table>();
  const find = (name: readonly string[]): Table | undefined => {
    const own = tables.get(nameKey(name));
    if (!own) return schema.tables.find(name);
    return getOrCompute(renamed, nameKey(name), () => {
      const table = schema.tables.find(own) ?? unknownTable(own);
      return { ...table, name: splitName(name), catalogName: table.name };
    });
  };
  return { routines: schema.routines, tables: { find, names: () => schema.tables.names() } };
}

export interface Hole {
  /** In the rendered SQL. */
  readonly span: Span;
  readonly cause: Cause;
  /** At its tag in the user's file. */
  readonly finding: Finding;
}

export function holesOf({ sql }: Rendering): Hole[] {
  return [...groupBy(sql.holes, ({ start }) => start).values()].flatMap((holes) => {
    const [fragment] = holes;
    return Array.from(textOf(sql.text, fragment).matchAll(SPELLED_HOLES), ({ 0: tag, index }, place) => {
      const span = { start: fragment.start + index, end: fragment.start + index + tag.length };
      const { cause } = holes[place] ?? fragment;
      const message = tag.startsWith("{%")
        ? "The items of this loop are not known"
        : `The output of this tag is not known: ${explainCause(cause)}`;
      return { span, cause, finding: relocateFinding(obstacle(span, message), sql) };
    });
  });
}

/**
 * The first place where the SQL is not known. A hole in a comment does no harm. Neither does one in the name of a project's
 * table, if `isNameUsable` says that the name will do as it is, nor one within the spans that the caller has `filled`.
 */
export function findHole(
  rendering: Rendering,
  file: ParsedFile,
  isNameUsable: (name: readonly string[]) => boolean = (): boolean => true,
  filled: readonly Span[] = [],
): Finding | undefined {
  const holes = holesOf(rendering);
  const names = (holes.length > 0 ? file.nodes.ofKind("Path") : []).filter((path) => {
    const name = splitName(pathParts(path));
    return rendering.tables.has(nameKey(name)) && isNameUsable(name);
  });
  // The parser takes a hole that stands for a clause for a comment.
  const comments = file.comments.filter(({ start }) => file.source[start] !== "{");
  const harmlessAround = enclosingFinder<Span>([...names, ...comments, ...filled], (span) => span);
  const hole = holes.find(({ span }) => harmlessAround(span).length === 0);
  const [gap] = file.template?.gaps ?? [];
  return hole?.finding ?? (gap && relocateFinding(obstacle(gap, NOT_RENDERED), rendering.sql));
}

const NOT_RENDERED = "This tag is not rendered, so the SQL is not known";

/** The first tag that no renderer has taken and that stands for a value. One that names a table is resolved by the catalog. */
export function findValueTag(
  rendering: Rendering,
  { source, template, tokens }: ParsedFile,
): Finding | undefined {
  const tagsAround = enclosingFinder(template?.tags ?? [], (tag) => tag);
  const tag = tokens.find(
    (token) =>
      token.end > token.start && tagsAround(token).length > 0 && !referencedTable(textOf(source, token)),
  );
  return tag && relocateFinding(obstacle(tag, NOT_RENDERED), rendering.sql);
}
