import { diffArrays } from "diff";
import {
  analyzeForExecution,
  findHole,
  findSilentFailure,
  firstBuildOf,
  isTemplate,
  type RenderedAnalysis,
  type RenderedSource,
  renderSource,
  statementsOfBuild,
} from "../analyze/execution.ts";
import type { Analysis, Environment } from "../analyze/index.ts";
import { visitReachable } from "../analyze/resolved/reachable.ts";
import { TEMPLATE_HOLE } from "../analyze/session.ts";
import { type Finding, locator } from "../base/diagnostic.ts";
import { type Span, textOf, within } from "../base/span.ts";
import { nameKey } from "../catalog/catalog.ts";
import { sameShape, type Table } from "../catalog/table.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { relocateFinding, type Rendering } from "../templates/rendering.ts";
import { explainUnfilledTag, fillSharedHoles, findUnsharedHole } from "../verify/holes.ts";
import { type GivenRows, THOROUGH, verifyPrograms } from "../verify/index.ts";
import { hasUnknownColumns, inferVersions, withAssumptions } from "../verify/inferred.ts";
import { inputsOf } from "../verify/inputs.ts";
import { privacyDifference } from "../verify/privacy.ts";
import type { Program } from "../verify/program.ts";
import { areEquivalent } from "../verify/prove/index.ts";
import { pairRenderings, qualifyVerdict } from "../verify/renderings.ts";
import { combineVerdicts, unverified, type Verdict } from "../verify/verdict.ts";
import { comparisonQuery } from "../verify/warehouse.ts";
import { environmentOf, type Options } from "./options.ts";

export function verify(
  before: string,
  after: string,
  options: Options,
  loadEngine?: Environment["loadEngine"],
): Verdict {
  const environment = environmentOf(options, loadEngine);
  return verifyRendered(renderSource(before, environment), renderSource(after, environment));
}

/** Templates agree only if all their renderings were compared, and every change is in one of them. */
export function verifyRendered(before: RenderedSource, after: RenderedSource, given?: GivenRows): Verdict {
  const [oldError, newError] = [before, after].map((own) =>
    describeAt(
      own,
      own.findings.find(({ severity }) => severity === "error"),
    ),
  );
  if (oldError) return unverified(`the old version has an error ${oldError}`);
  if (newError) return { verdict: "differ", reason: `the new version has an error ${newError}` };
  for (const rendered of [before, after]) {
    const failure = describeAt(rendered, findSilentFailure(rendered));
    if (failure)
      return unverified(
        `the ${rendered === before ? "old" : "new"} version is not wholly rendered ${failure}`,
      );
  }
  const { pairs, gap = findUnrenderedChange(before, after) } = pairRenderings(before, after);
  const verdicts: Verdict[] = [];
  for (const pair of pairs) {
    const verdict = qualifyVerdict(
      verifyPair(analyzeVersion(before, pair.before), analyzeVersion(after, pair.after), given),
      pair,
    );
    if (verdict.verdict === "differ") return verdict;
    verdicts.push(verdict);
  }
  return combineVerdicts([...verdicts, ...(gap ? [unverified(gap)] : [])]);
}

/** One rendering of one side. */
interface Version extends RenderedAnalysis {
  readonly rendered: RenderedSource;
}

function verifyPair(before: Version, after: Version, given: GivenRows | undefined): Verdict {
  // In two projects, the same tag may give two values.
  const filled =
    before.rendered.environment === after.rendered.environment ? fillSharedHoles(before, after) : undefined;
  const [old, fresh] = filled ?? [before, after];
  for (const [side, { rendered, rendering, file }] of [
    ["old", old],
    ["new", fresh],
  ] as const) {
    const hole = !filled && describeAt(rendered, findHole(rendering, file));
    if (hole) return unverified(`the ${side} version is not wholly rendered ${hole}`);
  }
  const unshared = !filled && findUnsharedHole(old, fresh);
  if (unshared)
    return unverified(`what ${unshared} gives is not known, and may not be the same in both versions`);
  if (
    (isTemplate(old.rendered) || isTemplate(fresh.rendered)) &&
    haveSameTokens(old.file, fresh.file) &&
    !mayCallOtherRoutines(old, fresh)
  )
    return { verdict: "agree", dataSets: 0, rows: 0, sameSql: true };
  const [oldError, newError] = [firstError(old), firstError(fresh)];
  if (oldError) return unverified(`the old version has an error ${oldError}`);
  if (newError) return { verdict: "differ", reason: `the new version has an error ${newError}` };
  const [oldProgram, newProgram] = [programOf(old), programOf(fresh)];
  const changed =
    old.rendered.environment === fresh.rendered.environment
      ? undefined
      : findChangedInput(oldProgram, newProgram);
  if (changed) return unverified(`${changed.name.join(".")} has different columns in the two projects`);
  // A proof names no assumptions, and a hole that was taken for a value may be more than one.
  if (
    old.file.source === before.file.source &&
    areEquivalent(oldProgram, newProgram) &&
    !privacyDifference(oldProgram, newProgram)
  )
    return { verdict: "agree", dataSets: 0, rows: 0, proved: true };
  const verdict = verifyInferred(old, fresh, given);
  const stoppedAtTag = verdict.verdict === "unverified" && verdict.reason.includes(TEMPLATE_HOLE);
  const explanation = stoppedAtTag && (explainUnfilledTag(old) ?? explainUnfilledTag(fresh));
  return explanation ? unverified(explanation) : verdict;
}

/** Runs the versions, under an inferred schema where they lack one. */
function verifyInferred(old: Version, fresh: Version, given: GivenRows | undefined): Verdict {
  if (hasUnknownColumns(old) !== hasUnknownColumns(fresh))
    return unverified(
      `the ${hasUnknownColumns(old) ? "old" : "new"} version has a * for columns that are not known, and the other names its columns`,
    );
  const { before, after, assumed } = inferVersions(old, fresh);
  const [oldError, newError] = [firstError(before), firstError(after)];
  if (oldError) return unverified(`no schema was found that suits the old version ${oldError}`);
  if (newError)
    return unverified(`the schema inferred for the old version does not suit the new ${newError}`);
  return withAssumptions(runVersions(before, after, given), assumed);
}

function runVersions(old: Version, fresh: Version, given: GivenRows | undefined): Verdict {
  // What follows a model's query would hide its rows, so it is compared apart, and only if it has changed.
  const [oldBuild, newBuild] = [
    programOf(old, statementsOfBuild(old)),
    programOf(fresh, statementsOfBuild(fresh)),
  ];
  return combineVerdicts([
    verifyPrograms(oldBuild, newBuild, THOROUGH, given),
    ...(tokensAfterBuild(old) === tokensAfterBuild(fresh)
      ? []
      : [verifyPrograms(programOf(old), programOf(fresh), THOROUGH, given)]),
  ]);
}

/** In two revisions of a repository, one name may be that of two routines. */
function mayCallOtherRoutines(old: Version, fresh: Version): boolean {
  if (old.environment.catalog.routines === fresh.environment.catalog.routines) return false;
  let calls = old.file.nodes.ofKind("TableCall").length > 0;
  visitReachable(old.statements, { expression: ({ kind }) => void (calls ||= kind === "RoutineCall") });
  return calls;
}

function haveSameTokens(a: ParsedFile, b: ParsedFile): boolean {
  return a.tokens.length > 1 && spellTokens(a, 0) === spellTokens(b, 0);
}

function tokensAfterBuild({ file, rendering }: Version): string {
  return spellTokens(file, rendering.output?.query?.end ?? Infinity);
}

function spellTokens({ source, tokens }: ParsedFile, start: number): string {
  return JSON.stringify(within(tokens, { start, end: Infinity }).map((token) => textOf(source, token)));
}

function findChangedInput(before: Program, after: Program): Table | undefined {
  const others = inputsOf([after]);
  return inputsOf([before]).find((table) =>
    others.some((other) => nameKey(other.name) === nameKey(table.name) && !sameShape(table, other)),
  );
}

/** Says where the versions differ in SQL that no rendering has, if they do. */
function findUnrenderedChange(before: RenderedSource, after: RenderedSource): string | undefined {
  const wordsOf = ({ source }: RenderedSource, span: Span): string =>
    textOf(source, span).trim().replace(/\s+/g, " ");
  const parts = diffArrays(
    before.unrendered.map((span) => ({ span, file: before, words: wordsOf(before, span) })),
    after.unrendered.map((span) => ({ span, file: after, words: wordsOf(after, span) })),
    { comparator: (a, b) => a.words === b.words },
  );
  const change = parts.find(({ added, removed }) => added || removed)?.value[0];
  if (!change) return undefined;
  const { span, file } = change;
  const start = span.start + textOf(file.source, span).search(/\S/);
  const { line } = locator(file.source)({ start, end: start });
  return `line ${line} of the ${file === before ? "old" : "new"} version has changed, in a template branch that is never rendered; give the \`vars\` that lead there in the config`;
}

/** A query for the user's own warehouse that counts the rows on which the versions differ. Of templates, it takes the first builds. */
export function comparisonOf(before: RenderedSource, after: RenderedSource): string {
  const firstBuild = (rendered: RenderedSource): Version => {
    const side = `The ${rendered === before ? "old" : "new"} version`;
    const rendering = firstBuildOf(rendered);
    if (!("sql" in rendering))
      throw new SqlError("unsupported", `${side} cannot be rendered ${describeAt(rendered, rendering)}`);
    const version = analyzeVersion(rendered, rendering);
    const hole =
      rendering.sql.holes.length > 0 &&
      describeAt(
        rendered,
        findHole(rendering, version.file, () => false),
      );
    if (hole) throw new SqlError("unsupported", `${side} is not wholly rendered ${hole}`);
    const error = firstError(version);
    if (error) throw new SqlError("analysis", `${side} has an error ${error}`);
    return version;
  };
  const versions = [firstBuild(before), firstBuild(after)] as const;
  const notes = [
    [before, after].some(({ renderings }) => renderings.length > 1) && "Only the first builds are compared.",
    findUnrenderedChange(before, after) &&
      "A template branch that is never rendered has changed too, and is not compared.",
    versions.some(({ rendering }) => rendering.tables.size > 0) &&
      "Check the models' names: they follow `project` and `dataset` in zetashift's config.",
  ];
  return notes.map((note) => (note ? `-- ${note}\n` : "")).join("") + comparisonQuery(...versions);
}

/** Either version may use what the engine lacks: that is often why there are two. */
function analyzeVersion(rendered: RenderedSource, rendering: Rendering): Version {
  const { environment } = rendered;
  return {
    ...analyzeForExecution(rendering, {
      ...environment,
      dialect: "googlesql",
      destination: environment.dialect,
    }),
    rendered,
  };
}

function firstError({ file, findings, rendering, rendered }: Version): string | undefined {
  const error = file.findings[0] ?? findings[0];
  return describeAt(rendered, error && relocateFinding(error, rendering.sql));
}

function describeAt({ source }: RenderedSource, finding: Finding | undefined): string | undefined {
  return finding && `on line ${locator(source)(finding.span).line}: ${finding.message}`;
}

/** A file that ends by defining a routine is about what that routine does. */
function programOf(analysis: Analysis, statements = analysis.statements): Program {
  const last = statements.at(-1);
  return { analysis, statements: last?.kind === "Definition" && last.body ? [last.body] : statements };
}
