/**
 * Differential testing of two versions of a program. Both run in the evaluator on the same data: first random, then steered by
 * the search (`search/`), and last with extreme values. A difference counts only if the old version gives one result under many
 * seeds; its data is then shrunk to a counterexample. Agreement counts only if the data would have shown a slip in each changed
 * part, and is evidence, not proof. Anything else is `unverified`, with the reason. The comparison must not depend on which
 * rewrite made the change.
 */

import type { Expression } from "../analyze/resolved/expression.ts";
import { locator } from "../base/diagnostic.ts";
import { contains, type Span, textOf, within } from "../base/span.ts";
import { rowsKey, type Table } from "../catalog/table.ts";
import { isWildcard, shardsOf } from "../catalog/wildcards.ts";
import type { Row } from "../evaluate/runtime.ts";
import { wildcardRows } from "../evaluate/wildcards.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { brokenConstraints, type Constraint, constraintsOf, repair } from "./constraints.ts";
import { findDependentInputs, findWrittenShard } from "./dependent-inputs.ts";
import { DataGenerator, profileOf } from "./generate.ts";
import type { DataSet } from "./inputs.ts";
import { Judge } from "./judge.ts";
import { catchTooManyRows, type Meter } from "./outcome.ts";
import { privacyDifference } from "./privacy.ts";
import type { Program } from "./program.ts";
import { Random } from "./random.ts";
import { Search, type Side } from "./search/index.ts";
import { SearchSpace } from "./search/space.ts";
import type { Version } from "./search/versions.ts";
import { canRunJavaScript, withStandIns } from "./stand-ins.ts";
import { asReason, unverified, type Verdict } from "./verdict.ts";

/** The user's own rows, by `rowsKey`. */
export type GivenRows = ReadonlyMap<string, readonly Row[]>;

/** How hard to look. Work is counted in evaluated expressions and not in time, so that a verdict is the same on any machine. */
export interface Effort {
  readonly randomDataSets: number;
  /** For each series of random or reordered data sets. */
  readonly samplingWork: number;
  readonly work: number;
  /** The search ends after so many rounds without progress. */
  readonly patience: number;
  /** With fewer data sets that give rows, there is no agreement. */
  readonly minDataSets: number;
}

/** For a person's change, which may hold any slip. */
export const THOROUGH: Effort = {
  randomDataSets: 100,
  samplingWork: 500_000,
  work: 3_500_000,
  patience: 2500,
  minDataSets: 40,
};
/** For a rewrite. */
export const QUICK: Effort = {
  randomDataSets: 100,
  samplingWork: 70_000,
  work: 200_000,
  patience: 60,
  minDataSets: 1,
};

/** Without inputs, only the evaluator's nondeterministic choices can vary. */
const RUNS_WITHOUT_INPUTS = 8;
const MIN_RANDOM_DATA_SETS = 10;
/** How many of the search's data sets are run again under other choices of order. */
const MAX_REORDERED = 40;
const TOO_MANY_ROWS = "it makes too many rows to be run on enough data sets";

/** `rewritten` has the spans in the old version of the rewrites that made the change, if they did. */
export function verifyPrograms(
  before: Program,
  after: Program,
  effort: Effort,
  given: GivenRows = new Map(),
  rewritten?: readonly Span[],
): Verdict {
  const reason = privacyDifference(before, after);
  if (reason) return { verdict: "differ", reason };
  const written = findWrittenShard([before, after]);
  if (written) return unverified(written);
  const compare = (runsJavaScript: boolean): Verdict => {
    try {
      return new Comparison(...withStandIns(before, after, runsJavaScript), effort, rewritten).verdict(given);
    } catch (error) {
      if (error instanceof SqlError) return unverified(asReason(error.message));
      throw error;
    }
  };
  // Stand-ins come first: they are cheaper, and versions that agree under them agree whatever the real functions do.
  const first = compare(false);
  const verdict =
    first.verdict === "unverified" && [before, after].some(canRunJavaScript) ? compare(true) : first;
  const dependence = verdict.verdict === "differ" ? findDependentInputs([before, after]) : undefined;
  return dependence ? unverified(`they differ on generated data, which ignores that ${dependence}`) : verdict;
}

class Comparison {
  private readonly meter: Meter = { work: 0 };
  private readonly space: SearchSpace;
  private readonly constraints: readonly Constraint[];
  private readonly judge: Judge;

  constructor(
    private readonly before: Program,
    private readonly after: Program,
    private readonly effort: Effort,
    private readonly rewritten: readonly Span[] | undefined,
  ) {
    this.space = new SearchSpace(before, after);
    this.constraints = constraintsOf(this.space.inputs);
    this.judge = new Judge(before, after, this.constraints, this.meter);
  }

  verdict(given: GivenRows): Verdict {
    const { space, judge, effort, constraints, meter } = this;
    const { inputs } = space;
    const search = new Search(space, {
      constraints,
      meter,
      judge: (data, a, b) => judge.record(data, 0, a, b),
    });
    const own = inputs.map((table) => this.givenRows(table, given));
    if (own.some(Boolean)) {
      const generated = this.randomData(5, false);
      judge.test(new Map(inputs.map((table, index) => [table, own[index] ?? generated.get(table) ?? []])), 0);
    }
    if (!search.offer(this.randomData(0, false)) && !judge.found) return unverified(TOO_MANY_ROWS);
    this.sample(inputs.length > 0 ? effort.randomDataSets - 1 : 0, (index) =>
      search.offer(this.randomData(index + 1, false)),
    );
    if (inputs.length > 0 && !judge.found) search.run(effort.work, effort.patience);
    // A part that is not yet tested earns a second, longer search. A rewrite is cheaper to run alone.
    if (inputs.length > 0 && !judge.found && !this.rewritten && this.findUntested(search))
      search.run(1.2 * effort.work, 3 * effort.patience);
    const kept =
      inputs.length > 0
        ? search.dataSets().slice(0, Math.min(MAX_REORDERED, effort.patience / 4))
        : new Array<DataSet>(RUNS_WITHOUT_INPUTS).fill(new Map());
    this.sample(kept.length, (index) => this.tryData(kept[index] ?? new Map(), index + 1));
    if (judge.found) return judge.refutation(false);
    if (inputs.length > 0)
      this.sample(effort.randomDataSets, (seed) =>
        this.tryData(this.randomData(seed + effort.randomDataSets, true), seed),
      );
    return judge.found ? judge.refutation(true) : (this.doubt(search) ?? this.agreement(search));
  }

  /** A wildcard table has the rows of those of its shards that are given. */
  private givenRows(table: Table, given: GivenRows): readonly Row[] | undefined {
    const rows = given.get(rowsKey(table));
    if (rows || given.size === 0 || !isWildcard(table)) return rows;
    const shards = shardsOf(table.name, this.before.analysis.environment.catalog.tables).filter((shard) =>
      given.has(rowsKey(shard.table)),
    );
    return shards.length > 0
      ? wildcardRows(table, shards, (shard) => given.get(rowsKey(shard)) ?? [])
      : undefined;
  }

  /** Does the work so many times, or until a difference is found. Large programs get fewer times. */
  private sample(count: number, work: (index: number) => unknown): void {
    const limit = this.meter.work + this.effort.samplingWork;
    for (
      let index = 0;
      index < count &&
      !this.judge.found &&
      this.meter.work < limit + (index < MIN_RANDOM_DATA_SETS ? this.effort.samplingWork : 0);
      index++
    )
      work(index);
  }

  private tryData(data: DataSet, seed: number): void {
    catchTooManyRows(() => this.judge.test(data, seed));
  }

  /** Seed 0 gives empty tables, and the next few give small ones. */
  private randomData(seed: number, hasEdges: boolean): DataSet {
    const random = new Random(seed);
    const generator = new DataGenerator(this.space, random, profileOf(random, seed, hasEdges));
    return repair(generator.dataSet(), this.constraints, generator);
  }

  /** Why the runs, though they showed no difference, do not earn an agreement. */
  private doubt(search: Search): Verdict | undefined {
    const { counts, failure, inconclusive } = this.judge;
    if (inconclusive) return unverified(inconclusive);
    const changesTime = ({ layout, changes }: Version): boolean =>
      layout.program.analysis.file.nodes
        .ofKind("SystemTime")
        .some((clause) => within(changes.changed, clause).length > 0);
    if (this.space.versions.some(changesTime))
      return unverified("FOR SYSTEM_TIME has changed, and generated data has no history");
    if (counts.dataSets + counts.nondeterministic === 0) return unverified(TOO_MANY_ROWS);
    if (counts.withRows === 0) {
      if (counts.nondeterministic > 0)
        return unverified("the old version's own result changes from run to run");
      return unverified(
        failure === undefined
          ? "no data set gave a row"
          : `no data set gave a row, and both versions fail with: ${failure}`,
      );
    }
    const untested = this.findUntested(search);
    const isScant = this.space.inputs.length > 0 && counts.withRows < this.effort.minDataSets;
    if (!untested)
      return isScant ? unverified(`only ${counts.withRows} of the data sets gave a row`) : undefined;
    const {
      file: { source },
      rendering,
    } = (untested.side === 0 ? this.before : this.after).analysis;
    if (!this.space.versions[untested.side].layout.own.includes(untested.node))
      return unverified(
        "no data set would have revealed a mistake in the changed part of a view or function",
      );
    const text = textOf(source, untested.node.syntax).replace(/\s+/g, " ");
    const place = `line ${locator(source)(untested.node.syntax).line} of the ${untested.side === 0 ? "old" : "new"} version${(rendering?.sql.segments.length ?? 0) > 1 ? " as rendered" : ""}`;
    return unverified(
      `no data set would have revealed a mistake in ${text.length > 60 ? `${text.slice(0, 57)}...` : text}, on ${place}`,
    );
  }

  /** Each changed expression must be tested. A rewrite's new text has guards that data need not reach, so one in its old text will do. */
  private findUntested(search: Search): { side: Side; node: Expression } | undefined {
    const groups = this.rewritten
      ? this.rewritten.map(
          (span) =>
            ({
              side: 0,
              sites: search.sitesOf(0).filter(({ node }) => contains(span, node.syntax)),
            }) as const,
        )
      : ([0, 1] as const).flatMap((side) => search.sitesOf(side).map((site) => ({ side, sites: [site] })));
    const work = this.effort.work / 4 / groups.length;
    for (const { side, sites } of groups)
      if (sites[0] && !sites.some((site) => search.exposes(side, site, work)))
        return { side, node: sites[0].node };
    return undefined;
  }

  private agreement(search: Search): Verdict {
    const { dataSets, rows } = this.judge.counts;
    const restsOn = this.effort === THOROUGH ? this.neededConstraints(search) : [];
    return {
      verdict: "agree",
      dataSets: this.space.inputs.length > 0 ? dataSets : 1,
      rows,
      ...(restsOn.length > 0 && { restsOn }),
    };
  }

  /** The constraints without which the versions differ. Each search drops those not yet known to be needed. */
  private neededConstraints(finished: Search): string[] {
    const { space, meter, effort } = this;
    const needed: Constraint[] = [];
    while (needed.length < this.constraints.length) {
      const judge = new Judge(this.before, this.after, needed, meter);
      const search = new Search(space, {
        constraints: [...needed],
        meter,
        judge: (data, a, b) => judge.record(data, 0, a, b),
      });
      for (const data of finished.dataSets().slice(0, MAX_REORDERED)) search.offer(data);
      search.run(effort.work / 10, effort.patience / 5);
      const broken = judge.found
        ? brokenConstraints(judge.smallestData(this.constraints), this.constraints)
        : [];
      const fresh = broken.filter((constraint) => !needed.includes(constraint));
      if (fresh.length === 0) break;
      needed.push(...fresh);
    }
    return [...new Set(needed.map(({ description }) => description))];
  }
}
