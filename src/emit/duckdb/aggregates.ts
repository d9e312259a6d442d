import { sortKey } from "../transpile/comparisons.ts";
import type { AggregatePrimitives } from "../transpile/functions/aggregate-primitives.ts";
import type { AggregateSite } from "../transpile/functions/aggregates.ts";
import { weightedMean } from "../transpile/functions/percentiles.ts";
import type { Translations } from "../transpile/functions/translation.ts";
import { allOf, caseWhen, cast, infix, not } from "../transpile/sql.ts";
import { joinSql, SQL, type Sql } from "../transpile/tree.ts";

/** A product of two NUMERICs has room for only 20 whole digits, so the whole parts and the fractions are weighted apart. */
function interpolateDecimals(left: Sql, right: Sql, share: Sql, type: string): Sql {
  const meanOf = (part: (value: Sql) => Sql): Sql =>
    weightedMean(part(left), part(right), cast(share, "DECIMAL(10, 9)"));
  const wholes = meanOf((value) => cast(SQL`trunc(${value})`, "DECIMAL(38, 0)"));
  const fractions = meanOf((value) => cast(infix("%", value, "1"), "DECIMAL(20, 9)"));
  const rounded = cast(fractions, type);
  const error = infix("-", cast(rounded, "DECIMAL(20, 9)"), fractions);
  const total = infix("+", wholes, rounded);
  // A half was rounded by the sign of the fractions, which may not be that of the total.
  const wentTowardZero = allOf(SQL`abs(${error}) = 0.0000000005`, SQL`sign(${error}) <> sign(${total})`);
  return cast(
    caseWhen([[wentTowardZero, infix("-", total, cast(infix("*", error, "2"), type))]], total),
    type,
  );
}

export const AGGREGATION: AggregatePrimitives = {
  hasWindowModifiers: true,
  averagesAsFloat: true,
  collect: ({ apply }, value, _, modifiers) => apply("array_agg", value, modifiers),
  // Over a window `first` means `first_value`, which takes no FILTER. `arbitrary` is its other name.
  first: ({ apply, isWindow }, value, modifiers) => apply(isWindow ? "arbitrary" : "first", value, modifiers),
  percentile: ({ apply }, kind, value, fraction) => apply(`quantile_${kind}`, SQL`${value}, ${fraction}`),
  extremeByKey: ({ apply, args, term, writer }, name) =>
    apply(`arg_${name}`, joinSql([args[0], sortKey(term(0), writer)])),
  interpolateDecimals,
  tuple: (keys) => SQL`{${joinSql(keys.map((key, index) => SQL`${`k${index + 1}`}: ${key}`))}}`,
  pick: (array, last, positionOf) =>
    SQL`list_transform(range(${last} + 1), lambda _number: (${array})[${positionOf("_number")}])`,
};

export const AGGREGATE_TRANSLATIONS: Translations<AggregateSite> = {
  ARRAY_CONCAT_AGG: {
    handlesSafe: true,
    write: ({ apply, args, nullTests }) =>
      SQL`flatten(${apply("array_agg", joinSql(args), { where: nullTests(0).map(not) })})`,
  },
};
