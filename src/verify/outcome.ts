import type { Expression } from "../analyze/resolved/index.ts";
import { isView } from "../analyze/resolved/scan.ts";
import { allStatements } from "../analyze/resolved/traverse-statements.ts";
import { isTemporary } from "../analyze/schema.ts";
import { memoize } from "../base/collections.ts";
import type { Span } from "../base/span.ts";
import { nameKey } from "../catalog/catalog.ts";
import { type Row, type RunSettings, StepLimitError } from "../evaluate/runtime.ts";
import { Interpreter, type QueryResult } from "../evaluate/script.ts";
import { withoutNullArrays } from "../evaluate/storage.ts";
import { isRuntimeError, unsupported } from "../syntax/sql-error.ts";
import { structOf } from "../types/type.ts";
import { asList, type Value } from "../types/value.ts";
import { type DataSet, isVariableTable, parameterColumnName, variablesOf } from "./inputs.ts";
import type { Program } from "./program.ts";
import { findStaleDefinition } from "./stale-definitions.ts";

/** The observable results of a run, by names that both versions share, or the error that ended it. */
export type Outcome = (
  | { readonly results: ReadonlyMap<string, QueryResult> }
  | { readonly error: string; readonly span?: Span | undefined }
) & {
  /** The name of the first function for which the run called a stand-in. */
  readonly standIn?: string | undefined;
};

export const LAST_QUERY_RESULT = "the result";

/** 2024-03-10 12:00 UTC, among the days that generated data has. */
export const NOW = 1_710_072_000_000_000n;
/** A run may take so many steps, and so much work in evaluated expressions, beyond what its rows and its size account for. */
const [MAX_STEPS, MAX_WORK] = [100_000, 400_000];
/** The search tests every pair of rows in a join, and must soon give up on a large one. */
const [STEPS_PER_ROW, SEARCH_STEPS_PER_ROW] = [200, 20];

/** Throws a `SqlError` if the evaluator cannot run the program. */
export type Runner = (data: DataSet, seed: number) => Outcome;

/** Adds up the work of all runs, in evaluated expressions. */
export interface Meter {
  work: number;
}

/** What a run costs apart from its expressions, and what each row of a scan does. */
const [WORK_PER_RUN, WORK_PER_STEP] = [60, 3];
/** These parse or search text. */
const COSTLY_FUNCTIONS = /JSON|REGEXP|^PARSE_|^FORMAT/;
const WORK_PER_COSTLY_CALL = 12;
const SANDBOX_WORK_PER_UNIT = 20;

/** Literals are not counted as they are evaluated, but a long list of them takes time. */
const ARGUMENTS_PER_UNIT = 32;

function costOf(node: Expression): number {
  const count = node.kind === "Call" ? node.args.length : node.kind === "MakeArray" ? node.items.length : 0;
  const isCostly = node.kind === "Call" && COSTLY_FUNCTIONS.test(node.fn.name);
  return (isCostly ? WORK_PER_COSTLY_CALL : 1) + Math.floor(count / ARGUMENTS_PER_UNIT);
}

export function createRunner(program: Program, meter: Meter, instrument?: RunSettings["instrument"]): Runner {
  const variables = variablesOf(program);
  const stale = findStaleDefinition(program);
  let tables = new Map<string, readonly Row[]>();
  let inputs = new Map<string | undefined, Value>();
  let standIn: string | undefined;
  let [currentSeed, rowCount, size, workLimit] = [0, 0, 0, 0];
  // Compiling takes longer than running on a few rows, so an interpreter is used again: one for seed 0, and one for all others.
  const interpreterFor = memoize(
    2,
    (seed: number) =>
      new Interpreter({
        dialect: program.analysis.environment.destination ?? program.analysis.environment.dialect,
        timeZone: program.analysis.environment.timeZone,
        now: NOW,
        seed,
        get maxSteps() {
          return MAX_STEPS + (instrument ? SEARCH_STEPS_PER_ROW : STEPS_PER_ROW) * rowCount;
        },
        load: (table) => tables.get(nameKey(table.name)),
        parameter: (node) =>
          inputs.has(parameterColumnName(node))
            ? (): Value => inputs.get(parameterColumnName(node)) ?? null
            : undefined,
        standIn: (call) =>
          program.standIns?.compile(
            call,
            program,
            () => currentSeed,
            (name) => (standIn ??= name),
          ),
        loadEngine: program.analysis.environment.loadEngine,
        onSandboxWork: (work) => (meter.work += Math.ceil(work / SANDBOX_WORK_PER_UNIT)),
        avoidsHashing: instrument !== undefined,
        instrument(node, evaluate) {
          meter.work += 2;
          size++;
          const probed = instrument?.(node, evaluate) ?? evaluate;
          if (node.kind === "Literal") return probed;
          const cost = costOf(node);
          return (...args) => {
            meter.work += cost;
            if (meter.work > workLimit + size * (rowCount + 10)) throw new StepLimitError(MAX_STEPS);
            return probed(...args);
          };
        },
      }),
  );
  return (data, seed) => {
    if (stale)
      throw unsupported(`reading ${stale} through a view or function once the script has replaced it`);
    tables = new Map([...data].map(([table, rows]) => [nameKey(table.name), rows]));
    const [given, [values] = []] = [...data].find(([table]) => isVariableTable(table)) ?? [];
    inputs = new Map(given?.columns.map(({ name }, index) => [name?.toLowerCase(), values?.[index] ?? null]));
    rowCount = [...tables.values()].reduce((count, rows) => count + rows.length, 0);
    currentSeed = seed;
    workLimit = meter.work + MAX_WORK + STEPS_PER_ROW * rowCount;
    const interpreter = interpreterFor(Math.sign(seed));
    interpreter.reset(seed);
    standIn = undefined;
    for (const variable of variables)
      interpreter.variable(variable).value = inputs.get(variable.name?.toLowerCase()) ?? null;
    try {
      interpreter.run(program.statements);
      return { results: resultsOf(program, interpreter), standIn };
    } catch (error) {
      if (isRuntimeError(error)) return { error: error.message, span: error.span, standIn };
      throw error;
    } finally {
      meter.work += WORK_PER_RUN + WORK_PER_STEP * interpreter.runtime.steps;
    }
  };
}

export function hasRows(outcome: Outcome): boolean {
  return "results" in outcome && [...outcome.results.values()].some(({ rows }) => rows.length > 0);
}

/** Joins multiply rows, so one generated data set may be too much for a program that runs well on the others. */
export function catchTooManyRows<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof StepLimitError) return undefined;
    throw error;
  }
}

/** Temporary tables and variables count as results only of a single statement, whose successors may read them. */
function resultsOf({ statements }: Program, interpreter: Interpreter): Map<string, QueryResult> {
  const results = new Map<string, QueryResult>();
  if (interpreter.result) results.set(LAST_QUERY_RESULT, interpreter.result);
  const isBigQuery = interpreter.runtime.settings.dialect === "bigquery";
  for (const { name, table, rows } of interpreter.runtime.written.values()) {
    const columns = table.columns.map(({ name: column, type }) => ({ name: column, type }));
    // Generated rows may have NULL arrays, which stand for the empty ones that BigQuery would hold.
    const stored = isBigQuery ? rows?.map((row) => asList(withoutNullArrays(row, structOf(columns)))) : rows;
    if (stored) results.set(nameKey(name), { columns, rows: stored, isOrdered: false });
  }
  for (const object of interpreter.dropped)
    results.set(`the dropping of ${object}`, { columns: [], rows: [], isOrdered: false });
  const isOnlyStatement = statements.length === 1;
  for (const statement of allStatements(statements)) {
    if (statement.kind === "Assign" && isOnlyStatement) {
      const row = statement.variables.map((variable) => interpreter.variable(variable).value);
      results.set("the variables", { columns: statement.variables, rows: [row], isOrdered: false });
    }
    if (statement.kind !== "CreateTable") continue;
    const { table } = statement;
    if (isTemporary(statement.syntax) && !isOnlyStatement) results.delete(nameKey(table.name));
    else if (isView(table)) results.set(nameKey(table.name), interpreter.query(table.query));
  }
  return results;
}
