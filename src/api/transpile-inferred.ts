// Without a schema, a translation starts from the inferred one. Inference finds only the columns that the SQL names, so the
// translation is made again with one more in each table: if its text changes, it would lose the columns of the real table.
// In the same way, an inferred type is worth a warning only if the text changes without it.

import { type Analysis, analyzeFile } from "../analyze/index.ts";
import { type Assumption, inferSchema } from "../analyze/inference/index.ts";
import { SPARE_COLUMN } from "../analyze/inference/placement.ts";
import { visitReachable } from "../analyze/resolved/reachable.ts";
import { getOrCompute, groupBy } from "../base/collections.ts";
import type { Finding } from "../base/diagnostic.ts";
import type { Span } from "../base/span.ts";
import { displayTableName } from "../catalog/references.ts";
import type { Table } from "../catalog/table.ts";
import { type Translation, TRANSPILE_RULE } from "../emit/transpile/index.ts";
import { noteLines } from "../emit/transpile/layout.ts";
import { arrayOf, BOOL, mapComponents, structOf, type Type, UNKNOWN } from "../types/type.ts";

export interface InferredTranslation extends Translation {
  /** The analysis with the inferred schema, if the translation needed that. */
  readonly analysis: Analysis;
  readonly assumed: readonly Assumption[];
}

const UNNAMED_MEMBER = { name: "not_named_in_the_sql", type: BOOL };
/** How many characters may be translated in the search for the assumptions that matter. */
const SEARCH_BUDGET = 100_000;

/** Translates with the schema that is declared, or else with the inferred one. In strict mode, only parameters are inferred. */
export function translateWithInference(
  original: Analysis,
  translate: (analysis: Analysis) => Translation,
): InferredTranslation {
  const plain = { ...translate(original), analysis: original, assumed: [] };
  const { analyses: [analysis] = [], assumptions = [] } = (hasError(plain) && inferSchema([original])) || {};
  if (!analysis || analysis.findings.length > 0) return plain;
  if (original.environment.strict && assumptions.some(({ kind }) => kind !== "parameter")) return plain;
  const translation = translate(analysis);
  if (hasError(translation)) return { ...plain, findings: translation.findings };
  const changesWith = (widen: (table: Table, isOpen: boolean) => Table): boolean => {
    const wider = withTablesChanged(analysis, original, widen);
    return wider.findings.length > 0 || translate(wider).text !== translation.text;
  };
  const [{ span } = { span: { start: 0, end: 0 } }] = plain.findings;
  const namesSpare = translation.text.includes(SPARE_COLUMN) && !original.file.source.includes(SPARE_COLUMN);
  if (namesSpare || changesWith((table, isOpen) => (isOpen ? withOtherColumn(table) : table))) {
    const message =
      "The translation depends on columns that the SQL does not name: give the schema of its tables";
    return { ...plain, findings: [{ rule: TRANSPILE_RULE, severity: "error", message, span }] };
  }
  const guesses = assumptions.filter(({ kind, forced }) => kind === "column" && !forced);
  const needed = findNeeded(guesses, Math.ceil(SEARCH_BUDGET / translation.text.length), (dropped) =>
    changesWith((table) => withoutTypes(table, dropped)),
  );
  const warnings = describeAssumptions(
    assumptions.filter((own) => own.kind === "parameter" || needed.has(own)),
    analysis,
  );
  if (assumptions.some(({ path }) => path?.includes(".")) && changesWith(withOtherFields))
    warnings.push(warning("Assumed that these structs have no other fields", span));
  return {
    ...translation,
    text: [...warnings.map(({ message }) => `${noteLines(message)}\n`), translation.text].join(""),
    findings: [...warnings, ...translation.findings],
    analysis,
    assumed: assumptions,
  };
}

function hasError({ findings }: Translation): boolean {
  return findings.some(({ severity }) => severity === "error");
}

function withTablesChanged(
  { file, environment }: Analysis,
  original: Analysis,
  change: (table: Table, isOpen: boolean) => Table,
): Analysis {
  const { tables, routines } = environment.catalog;
  const changed = new Map<Table, Table>();
  const find = (name: readonly string[]): Table | undefined => {
    const table = tables.find(name);
    const declared = original.environment.catalog.tables.find(name);
    return table && table !== declared
      ? getOrCompute(changed, table, () => change(table, declared?.open ?? true))
      : table;
  };
  return analyzeFile(file, {
    ...environment,
    catalog: { routines, tables: { find, names: () => tables.names() } },
  });
}

/** The assumptions that cannot be dropped, found by halving. Those that are undecided after `maxTrials` count as needed. */
function findNeeded(
  assumptions: readonly Assumption[],
  maxTrials: number,
  changesWithout: (dropped: readonly Assumption[]) => boolean,
): Set<Assumption> {
  const dropped: Assumption[] = [];
  const groups = assumptions.length > 0 ? [assumptions] : [];
  for (const [trial, group] of groups.entries()) {
    if (trial >= maxTrials) break;
    const middle = group.length >> 1;
    if (!changesWithout([...dropped, ...group])) dropped.push(...group);
    else if (middle > 0) groups.push(group.slice(0, middle), group.slice(middle));
  }
  return new Set(assumptions.filter((own) => !dropped.includes(own)));
}

/** The table with an unknown type wherever one of the assumptions gave it one. */
function withoutTypes(table: Table, assumptions: readonly Assumption[]): Table {
  const name = displayTableName(table.catalogName ?? table.name);
  const paths = new Set(assumptions.flatMap((own) => (own.name === name ? own.path : [])));
  const forget = (type: Type, path: string): Type =>
    paths.has(path)
      ? UNKNOWN
      : mapComponents(type, (part, index) =>
          forget(part, type.kind === "STRUCT" ? `${path}.${type.fields[index]?.name}` : `${path}[]`),
        );
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, type: forget(column.type, column.name ?? "") })),
  };
}

function withOtherColumn(table: Table): Table {
  return { ...table, columns: [...table.columns, UNNAMED_MEMBER] };
}

function withOtherFields(table: Table): Table {
  const widen = (type: Type): Type =>
    type.kind === "ARRAY"
      ? arrayOf(widen(type.element))
      : type.kind === "STRUCT"
        ? structOf([...type.fields.map((field) => ({ ...field, type: widen(field.type) })), UNNAMED_MEMBER])
        : type;
  return {
    ...table,
    columns: table.columns.map((column) =>
      column.isInferred ? { ...column, type: widen(column.type) } : column,
    ),
  };
}

/** A warning for each table and parameter, at its first use. */
function describeAssumptions(assumptions: readonly Assumption[], { statements, file }: Analysis): Finding[] {
  const places = new Map<string, Span>();
  const note = (name: string, span: Span): void => {
    if (span.end <= file.source.length && !places.has(name)) places.set(name, span);
  };
  visitReachable(statements, {
    scan(scan) {
      if (scan.kind === "Table")
        note(displayTableName(scan.table.catalogName ?? scan.table.name), scan.syntax);
    },
    expression(node) {
      if (node.kind === "Parameter") note(`@${node.name?.toLowerCase()}`, node.syntax);
    },
  });
  const typed = assumptions.filter(({ kind }) => kind === "column" || kind === "parameter");
  const bySubject = groupBy(typed, ({ kind, name }) => (kind === "column" ? name : `@${name.toLowerCase()}`));
  return Array.from(bySubject, ([subject, own]) => {
    const clauses = Array.from(
      groupBy(own, ({ ambiguous }) => ambiguous),
      ([isAmbiguous, same]) => {
        const list = same.map(({ path, type }) => (path ? `${path} ${type}` : type)).join(", ");
        if (same[0].path === undefined) return `${subject} is ${list}`;
        const noun = (same[0].kind === "column" ? "column" : "field") + (same.length > 1 ? "s" : "");
        return `${subject}${isAmbiguous ? " or a table beside it" : ""} has the ${noun} (${list})`;
      },
    );
    return warning(
      `Assumed that ${clauses.join(", and that ")}`,
      places.get(subject) ?? { start: 0, end: 0 },
    );
  });
}

function warning(message: string, span: Span): Finding {
  return { rule: TRANSPILE_RULE, severity: "warning", message, span };
}
