import type { Analysis } from "../analyze/index.ts";
import type { Scan, Statement, View } from "../analyze/resolved/index.ts";
import { visitReachable } from "../analyze/resolved/reachable.ts";
import { isView } from "../analyze/resolved/scan.ts";
import { allStatements } from "../analyze/resolved/traverse-statements.ts";
import { distinctBy } from "../base/collections.ts";
import { nameKey } from "../catalog/catalog.ts";
import type { Table } from "../catalog/table.ts";
import type { EngineName, TargetEngine } from "../emit/transpile/engine.ts";
import type { Row } from "../evaluate/runtime.ts";
import type { QueryResult } from "../evaluate/script.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { encodeValue } from "../types/encode.ts";
import { sqlLiteral } from "../types/literal.ts";
import type { Type } from "../types/type.ts";
import { isList, type Value } from "../types/value.ts";
import { compareOutcomes } from "./compare.ts";
import { createTableSql } from "./counterexample.ts";
import { eagerQueries } from "./eager-parts.ts";
import { asStored, encodeEngineValue } from "./engine-rows.ts";
import { DataGenerator, type LiveSlots, profileOf } from "./generate.ts";
import { Hints } from "./hints.ts";
import {
  columnsRead,
  type DataSet,
  type Inputs,
  inputsOf,
  isVariableTable,
  parameterColumnName,
} from "./inputs.ts";
import { catchTooManyRows, createRunner, hasRows, type Outcome } from "./outcome.ts";
import type { Program } from "./program.ts";
import { Random } from "./random.ts";
import { Search } from "./search/index.ts";
import { SearchSpace } from "./search/space.ts";

export interface TrialInputs {
  /** GoogleSQL that creates the tables with their rows. */
  readonly setup: string;
  /** A GoogleSQL literal for each query parameter, by lower-case name. */
  readonly parameters: ReadonlyMap<string, string>;
}

/** One data set on which a translation is to be run. */
export interface Trial extends TrialInputs {
  readonly rows: number;
  /** The evaluator's results: that of the last query, and the tables that change. */
  readonly results: ReadonlyMap<string, QueryResult>;
}

const DATA_SETS = 24;
/** A data set that gives no row shows little, so only so many are run on the engine. */
const MAX_WITHOUT_ROWS = 4;
const [SEARCHED_DATA_SETS, SEARCH_WORK, SEARCH_PATIENCE] = [6, 1_000_000, 300];
const DETERMINISM_SEEDS = 8;

interface Sources {
  /** The tables that the evaluator reads, and the parameters that have no value. */
  readonly inputs: Table[];
  /** The views of other files that this one names. On the engine, each is a table of its rows. */
  readonly views: View[];
  /** False for a table that only such views read. */
  readonly isOnEngine: (table: Table) => boolean;
}

function sourcesOf(analysis: Analysis): Sources {
  const { statements } = analysis;
  const own = new Set(
    allStatements(statements).flatMap((statement) =>
      statement.kind === "CreateTable" ? statement.table : [],
    ),
  );
  const named = allStatements(statements).flatMap((statement) =>
    statement.kind === "Insert" ? statement.table : [],
  );
  const addNamed = (scan: Scan): void => {
    if (scan.kind === "Table") named.push(scan.table, ...(scan.table.shards ?? []).map(({ table }) => table));
  };
  visitReachable(statements, { scan: addNamed }, (view) => own.has(view));
  const keys = new Set(named.map(({ name }) => nameKey(name)));
  const unset = new Set<string | undefined>();
  visitReachable(statements, {
    expression: (node) =>
      void (node.kind === "Parameter" && !node.value && unset.add(parameterColumnName(node))),
  });
  const inputs = inputsOf([{ analysis, statements }]).flatMap((table) => {
    if (!isVariableTable(table))
      return table.shards?.flatMap((shard) => (own.has(shard.table) ? [] : shard.table)) ?? table;
    const columns = table.columns.filter(({ name }) => unset.has(name));
    return columns.length > 0 ? { ...table, columns } : [];
  });
  return {
    inputs: distinctBy(inputs, ({ name }) => nameKey(name)),
    views: [...new Set(named)].filter(isView).filter((view) => !own.has(view)),
    isOnEngine: (table) => isVariableTable(table) || keys.has(nameKey(table.name)),
  };
}

function trialInputsOf(
  data: readonly (readonly [Table, readonly Row[]])[],
  engine: TargetEngine,
): TrialInputs {
  const [variables, [values] = []] = data.find(([table]) => isVariableTable(table)) ?? [];
  return {
    setup: data
      .flatMap(([table, rows]) =>
        isVariableTable(table) ? [] : createTableSql(...asStored(table, rows, engine)),
      )
      .join("\n"),
    parameters: new Map(
      variables?.columns.map(({ name = "", type }, index) => [
        name.slice(1),
        sqlLiteral(values?.[index] ?? null, type),
      ]),
    ),
  };
}

export function emptyInputs(analysis: Analysis, engine: TargetEngine): TrialInputs {
  const { inputs, views, isOnEngine } = sourcesOf(analysis);
  return trialInputsOf(
    [...inputs.filter(isOnEngine), ...views].map((table) => [table, []]),
    engine,
  );
}

/** Yields the data sets on which the program succeeds within the row limit and is deterministic. */
export function* generateTrials(analysis: Analysis, engine: TargetEngine): Generator<Trial> {
  const program = { analysis, statements: analysis.statements };
  const { inputs, views, isOnEngine } = sourcesOf(analysis);
  const shards = new Set<Table>();
  visitReachable(program.statements, {
    scan: (scan) =>
      void (scan.kind === "Table" && scan.table.shards?.forEach(({ table }) => shards.add(table))),
    expression(node) {
      if (node.kind === "Call" && node.fn.volatility === "volatile")
        throw new SqlError("unsupported", `${node.fn.name} gives a different value on each run`);
    },
  });
  const meter = { work: 0 };
  const [read, hints, run] = [columnsRead([program]), new Hints([program]), createRunner(program, meter)];
  const runEagerParts = createRunner({ analysis, statements: eagerQueries(program.statements) }, meter);
  const trialOn = (data: DataSet): Trial | undefined => {
    // PostgreSQL's text cannot hold a NUL character.
    if (hasNul([...data.values()].flat())) return undefined;
    if ("error" in runEagerParts(data, 0)) return undefined;
    const outcome = run(data, 0);
    if (
      "error" in outcome ||
      Array.from({ length: DETERMINISM_SEEDS }).some((_, other) =>
        compareOutcomes(outcome, run(data, other + 1), true),
      )
    )
      return undefined;
    // A view from another file stands in as a table of its rows.
    const stored = Array.from(views, (view): [Table, readonly Row[]] => {
      const statements = analysis.statements
        .slice(0, 1)
        .map(({ syntax: node }): Statement => ({ kind: "Query", syntax: node, query: view.query }));
      const result = createRunner({ analysis, statements }, meter)(data, 0);
      return [view, "results" in result ? [...result.results.values()].flatMap(({ rows }) => rows) : []];
    });
    return {
      ...trialInputsOf(
        [...data, ...stored].filter(([table]) => isOnEngine(table)),
        engine,
      ),
      rows: [...data.values()].flat().length,
      results: outcome.results,
    };
  };
  const isLive: LiveSlots = (table, path) => shards.has(table) || read(table, path);
  const counts = { withRows: 0, withoutRows: 0 };
  for (let seed = 0; seed < (inputs.length > 0 ? DATA_SETS : 1); seed++) {
    const random = new Random(seed);
    const generator = new DataGenerator({ inputs, isLive, hints }, random, profileOf(random, seed, true));
    const trial = catchTooManyRows(() => trialOn(generator.dataSet()));
    if (!trial) continue;
    if (hasRows(trial)) counts.withRows++;
    else if (++counts.withoutRows > MAX_WITHOUT_ROWS) continue;
    yield trial;
  }
  if (counts.withRows > 0 || inputs.length === 0 || shards.size > 0) return;
  for (const data of searchForRows(program, inputs)) {
    const trial = catchTooManyRows(() => trialOn(data));
    if (trial) yield trial;
  }
}

/** Data sets whose rows get past the filters and joins that random rows do not. */
function searchForRows(program: Program, inputs: Inputs): DataSet[] {
  const space = new SearchSpace(program, program);
  const found: DataSet[] = [];
  const search = new Search(space, {
    constraints: [],
    meter: { work: 0 },
    judge: (data, outcome) => hasRows(outcome) && found.push(data) >= SEARCHED_DATA_SETS,
  });
  search.run(SEARCH_WORK, SEARCH_PATIENCE);
  // The search also varies the parameters that have a value, which the translation has written in.
  const variables = inputs.find(isVariableTable);
  return found.map(
    (data) =>
      new Map(
        [...data].flatMap(([table, rows]): [Table, readonly Row[]][] => {
          if (!isVariableTable(table)) return [[table, rows]];
          const valuesOf = (row: Row): Row =>
            variables?.columns.map(
              (column) => row[table.columns.findIndex(({ name }) => name === column.name)] ?? null,
            ) ?? [];
          return variables ? [[variables, rows.map(valuesOf)]] : [];
        }),
      ),
  );
}

/** How the engine's rows differ from the evaluator's, if they do. */
export function differenceFromEngine(
  name: string,
  expected: QueryResult,
  rows: readonly unknown[][],
  engine: EngineName,
): string | undefined {
  const outcomeOf = (
    own: readonly (readonly unknown[])[],
    encode: (row: number, column: number, type: Type) => Value,
  ): Outcome => ({
    results: new Map([
      [
        name,
        {
          ...expected,
          rows: own.map((_, row) => expected.columns.map(({ type }, column) => encode(row, column, type))),
        },
      ],
    ]),
  });
  return compareOutcomes(
    outcomeOf(expected.rows, (row, column, type) => encodeValue(expected.rows[row]?.[column] ?? null, type)),
    outcomeOf(rows, (row, column, type) => encodeEngineValue(rows[row]?.[column], type, engine)),
    true,
  );
}

function hasNul(value: Value): boolean {
  return isList(value) ? value.some(hasNul) : typeof value === "string" && value.includes("\0");
}
