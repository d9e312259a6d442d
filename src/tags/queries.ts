import { type Analysis, analyzeFile, type Environment } from "../analyze/index.ts";
import { asSourceAnalysis } from "../analyze/renderings.ts";
import { distinctBy } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import type { DocumentText } from "../base/documents/positions.ts";
import { applyEdits, type TextEdit } from "../base/edits.ts";
import type { Span } from "../base/span.ts";
import { fixFile } from "../lint/fixer.ts";
import { INVALID_TAG } from "../lint/rule-names.ts";
import { type Levels, lintFile } from "../lint/runner.ts";
import { parseFile } from "../templates/index.ts";
import { type MigrateResult, relocateReport, type RewriteReport } from "../verify/migration-report.ts";
import type { Asset } from "./assets.ts";
import type { Conventions } from "./conventions/conventions.ts";
import { Inventory } from "./inventory.ts";
import type { DataLocation, TagConfig, TagFinding, TemplateField } from "./model.ts";
import { FilledQuery } from "./placeholders.ts";
import { assetsIn } from "./refresh.ts";
import { Templates } from "./templates.ts";

/** A query of a tag file, and what it becomes for each of its assets. */
export interface TagQuery {
  readonly at: DataLocation;
  readonly sql: string;
  readonly field: TemplateField | undefined;
  readonly conventions: Conventions;
  readonly uses: readonly { readonly filled: FilledQuery; readonly environment: Environment }[];
}

export function tagQueriesOf(
  configs: readonly TagConfig[],
  templates: Templates,
  inventory: Inventory,
  environment: Environment,
): TagQuery[] {
  const queryOf = (
    { at, sql }: Pick<TagQuery, "at" | "sql">,
    conventions: Conventions,
    field: TemplateField | undefined,
    assets: readonly Asset[],
  ): TagQuery => {
    const all = (assets.length > 0 ? assets : [undefined]).map(
      (asset) => new FilledQuery(sql, asset, conventions),
    );
    const uses = distinctBy(all, (filled) => filled.sql).map((filled) => {
      const table = filled.asset?.table;
      const isHypothetical =
        filled.unfilled !== undefined || (table !== undefined && !environment.catalog.tables.find([table]));
      return { filled, environment: isHypothetical ? { ...environment, strict: false } : environment };
    });
    return { at, sql, field, conventions, uses };
  };
  return configs
    .filter(({ queries }) => queries.length > 0)
    .flatMap((config) => {
      const { columnsQuery, queries, template, conventions } = config;
      const assets = assetsIn(config, inventory, { environment, tables: new Map() }, () => undefined);
      return [
        ...(columnsQuery ? [queryOf(columnsQuery, conventions, undefined, inventory.within(config))] : []),
        ...queries.map((query) => queryOf(query, conventions, templates.field(template, query.name), assets)),
      ];
    });
}

/** The findings of all the uses, each once, with spans in the file. */
export function lintTagQuery(
  { at, sql, field, conventions, uses }: TagQuery,
  strings: DocumentText,
  levels: Levels,
): Finding[] {
  const inFile = strings.stringMap(at.path);
  const invalid = (span: Span, message: string): Finding[] =>
    tagFinding(inFile.originOf(span), { severity: "error", message }, levels);
  const findings = uses.flatMap(({ filled, environment }) => {
    const { asset, unfilled: lacking } = filled;
    // A project or a dataset may just not be known. A table or a column is not there.
    if (asset && lacking && !/project|dataset/.test(lacking.placeholder))
      return invalid(
        lacking,
        `${lacking.placeholder} has no value, since the tag is not on a ${lacking.placeholder === "$column" ? "column" : "table"}`,
      );
    const analysis = analyzeFile(parseFile(filled.sql), environment);
    const own = lintFile(analysis, levels).map((finding) => ({
      ...finding,
      span: filled.sourceMap.through(inFile).originOf(finding.span),
    }));
    const fault =
      field && analysis.file.findings.length === 0
        ? checkQueryResult(analysis, field, conventions)
        : undefined;
    return fault ? [...own, ...invalid({ start: 0, end: sql.trimEnd().length }, fault)] : own;
  });
  return distinctBy(findings, ({ span, message }) => `${span.start} ${message}`);
}

export function tagFinding(
  span: Span,
  { severity, message }: Omit<TagFinding, "at">,
  levels: Levels,
): Finding[] {
  const level = levels[INVALID_TAG] ?? severity;
  return level === "off" ? [] : [{ rule: INVALID_TAG, severity: level, message, span }];
}

function checkQueryResult(
  { statements, findings }: Analysis,
  field: TemplateField,
  conventions: Conventions,
): string | undefined {
  const last = statements.at(-1);
  if (last?.kind !== "Query")
    return findings.length > 0 ? undefined : `The expression for ${field.name} must be a query`;
  if (last.query.unknownColumns) return undefined;
  return conventions.checkColumns(
    last.query.outputs.map(({ column }) => column.type),
    field,
  );
}

/** The edits after which each use reads as its text in `changed`, or why there are none. */
function editsFor(
  { at, sql, conventions, uses }: TagQuery,
  changed: readonly string[],
  strings: DocumentText,
): TextEdit[] | string {
  if (uses.every(({ filled }, index) => filled.sql === changed[index])) return [];
  const candidates = new Set(
    uses.flatMap(({ filled }, index) => filled.restorePlaceholders(changed[index] ?? "") ?? []),
  );
  const fitting = [...candidates].find((candidate) =>
    uses.every(
      ({ filled }, index) => new FilledQuery(candidate, filled.asset, conventions).sql === changed[index],
    ),
  );
  if (fitting === undefined)
    return "no single expression with placeholders gives the new query for each of its assets";
  return strings.replaceString(at.path, sql, fitting) ?? "the expression is shared through a YAML anchor";
}

export function fixTagQueries(
  queries: readonly TagQuery[],
  strings: DocumentText,
  levels: Levels,
  includesUnsafe: boolean,
): { text: string; count: number } {
  let count = 0;
  const edits = queries.flatMap((query) => {
    const results = query.uses.map(({ filled, environment }) =>
      fixFile(asSourceAnalysis(analyzeFile(parseFile(filled.sql), environment)), levels, includesUnsafe),
    );
    const own = editsFor(
      query,
      results.map(({ text }) => text),
      strings,
    );
    if (typeof own === "string") return [];
    count += results[0]?.count ?? 0;
    return own;
  });
  return { text: applyEdits(strings.text, edits), count };
}

/** Each expression is migrated and verified for each of its assets. All positions refer to the tag file. */
export function migrateTagQueries(
  queries: readonly TagQuery[],
  strings: DocumentText,
  migrateSql: (environment: Environment, sql: string) => MigrateResult,
): MigrateResult {
  const edits: TextEdit[] = [];
  const all: Omit<MigrateResult, "text"> = { diagnostics: [], rewrites: [], verdicts: [] };
  for (const query of queries) {
    const inFile = strings.stringMap(query.at.path);
    const results = query.uses.map(({ filled, environment }) =>
      relocateReport(
        migrateSql(environment, filled.sql),
        filled.sql,
        filled.sourceMap.through(inFile),
        strings.text,
      ),
    );
    const own = editsFor(
      query,
      results.map(({ text }) => text),
      strings,
    );
    // The use that went worst speaks for a rewrite.
    const byStatus = results
      .flatMap((result) => result.rewrites)
      .sort((a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status));
    const rewrites = distinctBy(byStatus, ({ name, line, column }) => `${name} ${line} ${column}`);
    all.diagnostics.push(
      ...distinctBy(
        results.flatMap((result) => result.diagnostics),
        ({ line, column, message }) => `${line} ${column} ${message}`,
      ),
    );
    if (typeof own === "string") {
      all.rewrites.push(...rewrites.map((rewrite) => ({ ...rewrite, status: "refused" as const })));
      all.diagnostics.push(
        ...rewrites.map(({ name, line, column, endLine, endColumn }) => ({
          rule: name,
          severity: "warning" as const,
          message: `Not rewritten: ${own}`,
          line,
          column,
          endLine,
          endColumn,
        })),
      );
    } else {
      edits.push(...own);
      all.rewrites.push(...rewrites);
      all.verdicts.push(
        ...distinctBy(
          results.flatMap((result) => result.verdicts),
          ({ verdict, line, column }) => `${verdict} ${line} ${column}`,
        ),
      );
    }
  }
  return { text: applyEdits(strings.text, edits), ...all };
}

const STATUSES: readonly RewriteReport["status"][] = ["refused", "unverified", "verified"];
