import type { Analysis } from "../analyze/index.ts";
import { inferSchema } from "../analyze/inference/index.ts";
import { allStatements } from "../analyze/resolved/traverse-statements.ts";
import { Catalog, nameKey } from "../catalog/catalog.ts";
import { ENGINES_BY_NAME } from "../emit/transpile/index.ts";
import { CANNOT_READ } from "../emit/transpile/writer.ts";
import { quoteName } from "../syntax/escapes.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { withAssumptions } from "../verify/inferred.ts";
import { hasRows, LAST_QUERY_RESULT, NOW } from "../verify/outcome.ts";
import {
  differenceFromEngine,
  emptyInputs,
  generateTrials,
  type Trial,
  type TrialInputs,
} from "../verify/trials.ts";
import { asReason, unverified, type Verdict } from "../verify/verdict.ts";
import type { InferredTranslation } from "./transpile-inferred.ts";
import { translateFile, type TranspileOptions } from "./transpile.ts";

/** Runs a script on the engine, undoes it, and gives the rows of its last query. */
export type RunOnEngine = (sql: string) => Promise<unknown[][]>;

type Target = Pick<TranspileOptions, "to" | "datasets">;

/** Compares a translation on its engine with the original on the evaluator. */
export async function verifyTranslation(
  translation: InferredTranslation,
  options: Target,
  query: RunOnEngine,
): Promise<Verdict> {
  return withAssumptions(await compareOnTrials(translation, options, query), translation.assumed);
}

/** Why the engine does not run the translation when its tables are empty and its parameters NULL, if it does not. */
export async function failureOnEmptyTables(
  translation: InferredTranslation,
  options: Target,
  query: RunOnEngine,
): Promise<string | undefined> {
  try {
    await query(
      scriptFor(emptyInputs(analysisToRun(translation), ENGINES_BY_NAME[options.to]), translation, options),
    );
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Even a translation that needs no schema has to run on tables that have one. */
function analysisToRun({ analysis }: InferredTranslation): Analysis {
  return inferSchema([analysis])?.analyses[0] ?? analysis;
}

function translateSetup(sql: string, { environment }: Analysis, options: Target): string {
  const { translation, diagnostics } = translateFile(
    { ...environment, strict: false, catalog: new Catalog(), renderer: undefined },
    sql,
    options,
  );
  if (translation) return translation.text;
  throw new SqlError("unsupported", `its tables cannot be set up: ${diagnostics[0]?.message}`);
}

/** The markers of parameters and calls without arguments, and the strings, quoted names and comments that may seem to hold one. */
const MARKERS = /'[^']*'|"[^"]*"|--.*|\$\w+|[\w.]+\(\)/g;

/** Creates the tables, and then runs the translation with each parameter's value in place of its marker, and the evaluator's clock. */
function scriptFor(
  { setup, parameters }: TrialInputs,
  translation: InferredTranslation,
  options: Target,
): string {
  const translate = (sql: string): string => translateSetup(sql, translation.analysis, options);
  const declarations: string[] = [];
  const values = new Map(
    Array.from(translation.parameters, ([name, marker], index) => {
      const table = `zetashift_parameter_${index}`;
      declarations.push(`CREATE TEMP VIEW ${table} AS SELECT ${parameters.get(name) ?? "NULL"} AS v;\n`);
      return [marker, `(SELECT v FROM ${table})`];
    }),
  );
  const engine = ENGINES_BY_NAME[options.to];
  values.set(engine.time.now, `CAST('${new Date(Number(NOW / 1000n)).toISOString()}' AS TIMESTAMPTZ)`);
  return (
    translate(declarations.join("") + setup) +
    translation.text.replace(MARKERS, (text) => values.get(text) ?? text)
  );
}

async function compareOnTrials(
  translation: InferredTranslation,
  options: Target,
  query: RunOnEngine,
): Promise<Verdict> {
  const analysis = analysisToRun(translation);
  const tally = { dataSets: 0, rows: 0, fruitful: 0 };
  const unreadable = new Set<string>();
  try {
    for (const trial of generateTrials(analysis, ENGINES_BY_NAME[options.to])) {
      const script = scriptFor(trial, translation, options);
      const { failure, difference } = await compareOnTrial(trial, script, analysis, options, query);
      if (failure?.includes("does not exist"))
        return unverified(`it uses what another file creates: ${failure}`);
      if (failure?.startsWith("Out of Memory")) return unverified("the engine ran out of memory");
      const text = failure?.split(CANNOT_READ)[1]?.match(/[\w ]+/)?.[0];
      if (text) {
        unreadable.add(text);
        continue;
      }
      const reason = failure === undefined ? difference : `only the translation fails: ${failure}`;
      if (reason) return { verdict: "differ", reason, ...(trial.setup && { counterexample: trial.setup }) };
      tally.dataSets++;
      tally.rows += trial.rows;
      tally.fruitful += Number(hasRows(trial));
    }
  } catch (error) {
    if (error instanceof SqlError) return unverified(error.message);
    throw error;
  }
  const { dataSets, rows, fruitful } = tally;
  if (fruitful > 0)
    return { verdict: "agree", dataSets, rows, ...(unreadable.size > 0 && { unreadable: [...unreadable] }) };
  if (unreadable.size > 0) return unverified(asReason(CANNOT_READ) + [...unreadable].join(" or "));
  return unverified(
    dataSets > 0
      ? "it ran, but no data set gave a row"
      : "the original fails, makes too many rows, or changes its result from run to run",
  );
}

/** The first line of the engine's error, or how its first result differs. */
async function compareOnTrial(
  { results }: Trial,
  script: string,
  analysis: Analysis,
  options: Target,
  query: RunOnEngine,
): Promise<{ failure?: string | undefined; difference?: string }> {
  for (const [name, expected] of results) {
    const reader =
      name === LAST_QUERY_RESULT
        ? ""
        : translateSetup(`SELECT * FROM ${quoteName(writtenName(analysis, name))}`, analysis, options);
    const found = await query(script + reader).catch(messageOf);
    if (typeof found === "string") return { failure: found.split("\n")[0] };
    const difference = differenceFromEngine(name, expected, found, options.to);
    if (difference) return { difference };
  }
  return {};
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Results go by a table's name in lower case, but PostgreSQL minds the case. */
function writtenName({ statements }: Analysis, key: string): string {
  const tables = allStatements(statements).flatMap((statement) =>
    "table" in statement ? statement.table : statement.kind === "Modify" ? statement.target.table : [],
  );
  return tables.find(({ name }) => nameKey(name) === key)?.name.join(".") ?? key;
}
