/**
 * Variances, covariances and correlations. The engines fail on infinity and NaN, where GoogleSQL gives NaN, and
 * when a square overflows. So a group with huge values is computed from values that are scaled down by a power of two.
 */

import type { Expression } from "../../../analyze/resolved/expression.ts";
import { builtIn } from "../../../functions/index.ts";
import { FLOAT64, INT64, isNumber, type Type } from "../../../types/type.ts";
import { writeLiteral } from "../literals.ts";
import { allOf, caseWhen, cast, infix, not } from "../sql.ts";
import { joinSql, type Sql, SQL } from "../tree.ts";
import { Writer } from "../writer.ts";
import type { AggregateSite } from "./aggregates.ts";
import { combine } from "./combine.ts";
import type { Translation, Translations } from "./translation.ts";

/** Below this, sums of squares cannot overflow. */
const HUGE = "1e140";
/** Beside a huge value, a smaller one than this has no effect. Scaling it could underflow. */
const NEGLIGIBLE = "1e-100";
const SCALE = 2 ** 600;

interface Statistic {
  readonly name: string;
  readonly minRows: number;
  /** Scaling an argument by k scales the result by k to this power. */
  readonly degree: number;
}

const isBelow = (value: Sql, limit: Sql): Sql => SQL`abs(${value}) < ${limit}`;

/** Integers and decimals are not, nor are their differences. */
function mayBeHuge(node: Expression | undefined): boolean {
  if (node?.type.kind !== "FLOAT64") return false;
  if (node.kind === "Cast") return !isNumber(node.operand.type.kind) || mayBeHuge(node.operand);
  return node.kind !== "Call" || !["IF", "$subtract"].includes(node.fn.name) || node.args.some(mayBeHuge);
}

/** The arguments as doubles, and the positions of those that may be huge or not finite. */
function operandsOf({ args, call, term, writer }: AggregateSite): { values: Sql[]; floats: number[] } {
  return {
    values: args.map((arg, index) =>
      term(index).type.kind === "FLOAT64" ? arg : cast(arg, writer.type(FLOAT64)),
    ),
    floats: [...args.keys()].filter((index) => mayBeHuge(call.args[index])),
  };
}

/** The tests that a row counts. A sole NULL needs none. */
const completeRow = ({ args, nullTests }: AggregateSite): Sql[] =>
  args.length > 1 ? nullTests().map(not) : [];

/** Fails on huge values, since scaling would merge distinct values, or overflow within a correlation. */
function withoutScaling(site: AggregateSite, { name, minRows }: Statistic): Sql {
  const { apply, nullTests, writer } = site;
  const { values, floats } = operandsOf(site);
  const finite = floats.map((index) => isBelow(values[index] ?? "", "'Infinity'"));
  const native = apply(name, joinSql(values), { where: finite });
  if (finite.length === 0 && name !== "corr") return native;
  const nan = writeLiteral(NaN, FLOAT64, writer);
  return caseWhen(
    [
      [SQL`${apply("count", values[0] ?? "", { where: completeRow(site) })} < ${minRows}`, "NULL"],
      finite.length > 0 && [
        not(apply("bool_and", allOf(finite), { where: nullTests().map(not), ignoresModifiers: true })),
        nan,
      ],
    ],
    name === "corr" ? SQL`coalesce(${native}, ${nan})` : native,
  );
}

/** Multiplies by the scale so many times, to infinity if that overflows. */
function scaleUp(value: Sql, times: number, writer: Writer): Sql {
  if (times === 0) return value;
  const float = (number: number): Sql => writeLiteral(number, FLOAT64, writer);
  const factors = Array.from({ length: times }, () => SCALE);
  const limit = factors.reduce((rest, factor) => rest / factor, Number.MAX_VALUE);
  return caseWhen(
    [[SQL`abs(${value}) > ${float(limit)}`, infix("*", value, float(Infinity))]],
    infix("*", value, ...factors.map(float)),
  );
}

function writeStatistic(site: AggregateSite, statistic: Statistic): Sql {
  const { name, minRows, degree } = statistic;
  const { aggregation, apply, writer } = site;
  const { values, floats } = operandsOf(site);
  if (floats.length === 0 || degree === 0 || aggregation.distinct) return withoutScaling(site, statistic);
  const valueAt = (index: number): Sql => values[index] ?? "";
  const scaleDown = (value: Sql): Sql =>
    combine({ ...site, call: { ...site.call, fn: builtIn("$divide") } }, [[value, FLOAT64]], ([own = ""]) =>
      caseWhen([
        [isBelow(own, NEGLIGIBLE), "0"],
        [isBelow(own, "'Infinity'"), infix("/", own, writeLiteral(SCALE, FLOAT64, writer))],
      ]),
    );
  // The statistic is computed for each choice of arguments to scale, and their greatest magnitudes pick one.
  const choices = floats.reduce<number[][]>(
    (all, index) => [...all, ...all.map((own) => [...own, index])],
    [[]],
  );
  const unscaled = (choice: readonly number[]): number[] => floats.filter((index) => !choice.includes(index));
  const results = choices.map((choice) =>
    apply(name, joinSql(values.map((value, index) => (choice.includes(index) ? scaleDown(value) : value))), {
      where: unscaled(choice).map((index) => isBelow(valueAt(index), HUGE)),
    }),
  );
  const where = completeRow(site);
  const magnitudes = floats.map((index) => apply("max", SQL`abs(${valueAt(index)})`, { where }));
  return combine(
    site,
    [
      ...[...magnitudes, ...results].map((sql): [Sql, Type] => [sql, FLOAT64]),
      [apply("count", valueAt(0), { where }), INT64],
    ],
    (parts) => {
      const fits = (choice: readonly number[]): Sql =>
        allOf(
          floats.map((index, at) =>
            infix("<", parts[at] ?? "", choice.includes(index) ? "'Infinity'" : HUGE),
          ),
        );
      return caseWhen(
        [
          [SQL`${parts.at(-1)} < ${minRows}`, "NULL"],
          ...choices.map((choice, number): [Sql, Sql] => [
            fits(choice),
            scaleUp(parts[floats.length + number] ?? "", degree * choice.length, writer),
          ]),
        ],
        writeLiteral(NaN, FLOAT64, writer),
      );
    },
  );
}

const STATISTICS: readonly Statistic[] = [
  { name: "var_pop", minRows: 1, degree: 2 },
  { name: "var_samp", minRows: 2, degree: 2 },
  { name: "stddev_pop", minRows: 1, degree: 1 },
  { name: "stddev_samp", minRows: 2, degree: 1 },
  { name: "covar_pop", minRows: 1, degree: 1 },
  { name: "covar_samp", minRows: 2, degree: 1 },
  { name: "corr", minRows: 2, degree: 0 },
];

export const STATISTIC_TRANSLATIONS: Translations<AggregateSite> = Object.fromEntries(
  STATISTICS.map((statistic): [string, Translation<AggregateSite>] => [
    statistic.name.toUpperCase(),
    { write: (site) => writeStatistic(site, statistic) },
  ]),
);
