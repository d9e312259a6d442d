import type { Analysis } from "../analyze/index.ts";
import { literalValue } from "../analyze/resolved/conditions.ts";
import type {
  Aggregation,
  Call,
  Column,
  Cte,
  CteScan,
  Expression,
  Join,
  Privacy,
  Scan,
  Statement,
} from "../analyze/resolved/index.ts";
import { allStatements, visitStatement } from "../analyze/resolved/traverse-statements.ts";
import { createVisitor } from "../analyze/resolved/traverse.ts";
import { groupBy } from "../base/collections.ts";
import type { TableColumn } from "../catalog/table.ts";
import { KindIndex } from "../syntax/kind-index.ts";
import { sameName } from "../syntax/names.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { memoizePerFile, type RuleContext, type Visit, type Visitors } from "./rule.ts";

interface ResolvedIndex {
  /** Includes the statements nested in blocks and routines. */
  readonly statements: KindIndex<Statement>;
  readonly scans: KindIndex<Scan>;
  readonly expressions: KindIndex<Expression>;
}

/** The nodes of the file's resolved tree, by kind. */
export const resolvedIndexOf = memoizePerFile((analysis): ResolvedIndex => {
  const index: ResolvedIndex = {
    statements: new KindIndex(),
    scans: new KindIndex(),
    expressions: new KindIndex(),
  };
  const indexer = createVisitor({
    scan: (scan) => index.scans.add(scan),
    expression: (expression) => index.expressions.add(expression),
  });
  for (const statement of allStatements(analysis.statements)) {
    index.statements.add(statement);
    visitStatement(statement, indexer);
  }
  return index;
});

export const cteScansOf = memoizePerFile((analysis): ReadonlyMap<Cte, readonly CteScan[]> =>
  groupBy(resolvedIndexOf(analysis).scans.ofKind("Cte"), ({ cte }) => cte),
);

/** How many places in the text read the CTE. */
export function countReaders(cte: Cte, analysis: Analysis): number {
  return new Set(
    cteScansOf(analysis)
      .get(cte)
      ?.map(({ syntax }) => syntax),
  ).size;
}

interface Usage {
  readonly reads: ReadonlySet<Column>;
  /** Names, in lower case, that could be any table's column. */
  readonly unresolvedNames: ReadonlySet<string>;
}

export const usageOf = memoizePerFile((analysis): Usage => {
  const { scans, expressions } = resolvedIndexOf(analysis);
  return {
    reads: new Set([
      ...expressions.ofKind("ColumnRef").map(({ column }) => column),
      ...scans.ofKind("Project").flatMap(({ distinct, columns }) => (distinct ? columns : [])),
    ]),
    unresolvedNames: new Set(
      expressions.ofKind("UnknownField").flatMap(({ base, name }) => (base ? [] : name.toLowerCase())),
    ),
  };
});

/** Maps each column of a table scan to its definition in the catalog. */
export const tableColumnsOf = memoizePerFile((analysis): ReadonlyMap<Column, TableColumn | undefined> => {
  const stored = new Map<Column, TableColumn | undefined>();
  for (const { columns, table } of resolvedIndexOf(analysis).scans.ofKind("Table"))
    columns.forEach((column, index) => stored.set(column, table.columns[index]));
  return stored;
});

/** How often each unquoted word occurs in the file, by its upper-case form. */
const wordCounts = memoizePerFile(({ file }): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  for (const { kind, key } of file.tokens) if (kind === "word") counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
});

/** How often each word occurs in quoted names and literals. Strings count because of EXECUTE IMMEDIATE. */
const quotedWordCounts = memoizePerFile(({ file }): ReadonlyMap<string, number> => {
  const counts = new Map<string, number>();
  for (const { kind, value } of file.tokens) {
    if (kind === "word" || kind === "punctuation") continue;
    for (const word of value.toUpperCase().match(/\w+/g) ?? []) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return counts;
});

export function occursOnce(name: string, analysis: Analysis): boolean {
  const key = name.toUpperCase();
  const count = wordCounts(analysis).get(key) ?? 0;
  return count <= 1 && count + (quotedWordCounts(analysis).get(key) ?? 0) === 1;
}

/** The joins of a FROM clause, from the last to the first. */
export function joinsOf(from: Scan): Join[] {
  const joins: Join[] = [];
  for (
    let scan = from;
    scan.kind === "Join" || scan.kind === "Compute";
    scan = scan.kind === "Join" ? scan.left : scan.input
  ) {
    if (scan.kind === "Join") joins.push(scan);
  }
  return joins;
}

export function hasAtMostOneRow(scan: Scan, analysis: Analysis): boolean {
  switch (scan.kind) {
    case "SingleRow":
      return true;
    case "Aggregate":
      return scan.keys.length === 0;
    case "Limit":
      return literalValue(scan.count) === 1n || hasAtMostOneRow(scan.input, analysis);
    case "Cte": {
      const definition = analysis.resolutions.ctes.get(scan.cte);
      return definition !== undefined && hasAtMostOneRow(definition, analysis);
    }
    case "Join":
      return (
        scan.type !== "FULL" && hasAtMostOneRow(scan.left, analysis) && hasAtMostOneRow(scan.right, analysis)
      );
    default:
      return "input" in scan && hasAtMostOneRow(scan.input, analysis);
  }
}

/** A `calls` table that has the same visitor for each of the named functions. */
export function onCalls(names: readonly string[], visit: Visit<Call>): Record<string, Visit<Call>> {
  return Object.fromEntries(names.map((name) => [name, visit]));
}

/** The message of the SQL runtime error that the action raises, if it raises one. */
export function runtimeErrorOf(action: () => unknown): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    if (error instanceof SqlError) return error.phase === "runtime" ? error.message : undefined;
    throw error;
  }
}

/** Visits each private aggregation. */
export function onPrivacy(
  visit: (privacy: Privacy, aggregations: readonly Aggregation[], context: RuleContext) => void,
): Visitors {
  return {
    scans: {
      Aggregate: ({ privacy, aggregations }, context) => privacy && visit(privacy, aggregations, context),
    },
  };
}

/** The first given name that the expected list has at another position, with the name expected in its place. */
export function findSwappedName(
  expected: readonly (string | undefined)[],
  given: readonly (string | undefined)[],
): { index: number; name: string; expectedName: string } | undefined {
  const names = new Set(expected.map((name) => name?.toLowerCase()));
  const givenNames = new Set(given.map((name) => name?.toLowerCase()));
  for (const [index, name] of given.entries()) {
    const expectedName = expected[index];
    if (name === undefined || expectedName === undefined || sameName(name, expectedName)) continue;
    if (
      names.has(name.toLowerCase()) &&
      givenNames.has(expectedName.toLowerCase()) &&
      !sameName(given[expected.findIndex((other) => sameName(other, name))], name)
    )
      return { index, name, expectedName };
  }
  return undefined;
}
