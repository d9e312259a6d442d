/** Percentiles. The engines' own skip NULL, sort NaN last and compute in doubles; where that matters, these read a sorted array. */

import { EXACT, exactKindOf } from "../../../types/numbers.ts";
import { arrayOf, FLOAT64, INT64, isDecimal, type Type } from "../../../types/type.ts";
import type { Value } from "../../../types/value.ts";
import { arrayLength, isNaNSql, sortItems, withBinaryCollation } from "../comparisons.ts";
import { decline } from "../engine.ts";
import { writeLiteral } from "../literals.ts";
import { allOf, caseWhen, cast, infix, not } from "../sql.ts";
import { type Sql, SQL } from "../tree.ts";
import type { AggregateSite } from "./aggregates.ts";
import { combine } from "./combine.ts";

const MAX_QUANTILES = 100_000n;

/** The values in GoogleSQL's order, with the NULLs only under RESPECT NULLS. */
function sortedValues(site: AggregateSite): readonly [Sql, Type] {
  const { aggregation, term, nullTests, writer } = site;
  const value = term(0);
  const type = arrayOf(value.type);
  const sql = writer.engine.aggregation.collect(site, value.sql, writer.type(type), {
    where: aggregation.nulls === "RESPECT" ? [] : nullTests(0).map(not),
    orderBy: sortItems(value, { descending: false, nullsFirst: true }, writer),
  });
  return [sql, type];
}

export function weightedMean(left: Sql, right: Sql, share: Sql): Sql {
  return infix("+", infix("*", left, infix("-", "1", share)), infix("*", right, share));
}

/** Between a NULL and a number lies that number. */
function interpolate(sorted: Sql, fraction: Sql, { call, writer }: AggregateSite): Sql {
  const type = writer.type(call.type);
  const position = infix("*", fraction, infix("-", arrayLength(sorted, writer), "1"));
  const valueAt = (rounding: string): Sql =>
    cast(SQL`(${sorted})[${cast(SQL`${rounding}(${position})`, "INTEGER")} + 1]`, type);
  const [left, right] = [valueAt("floor"), valueAt("ceil")];
  const weight = SQL`(${position} - floor(${position}))`;
  return caseWhen(
    [[SQL`${weight} = 0 OR ${left} IS NULL`, right]],
    isDecimal(call.type.kind)
      ? writer.engine.aggregation.interpolateDecimals(left, right, weight, type)
      : weightedMean(left, right, weight),
  );
}

/** The engine's own percentile. NaN counts as the least number, and is the result if the fraction falls on one. */
function nativePercentile(site: AggregateSite, kind: "cont" | "disc"): Sql {
  const {
    apply,
    args: [value = "", fraction = ""],
    term,
    call,
    writer,
  } = site;
  if (call.type.kind === "RANGE") decline("a percentile of ranges");
  const { percentile } = writer.engine.aggregation;
  if (!term(0).mayBeNaN) {
    const key =
      kind === "cont" ? cast(value, writer.type(FLOAT64)) : withBinaryCollation(value, call.type, writer);
    return percentile(site, kind, key, fraction);
  }
  const key = caseWhen([[isNaNSql(value), writeLiteral(-Infinity, FLOAT64, writer)]], value);
  return combine(
    site,
    [
      [percentile(site, kind, key, fraction), FLOAT64],
      [fraction, FLOAT64],
      [apply("count", value), INT64],
      [apply("count", "*", { where: [isNaNSql(value)] }), INT64],
    ],
    ([result = "", share = "", count = "", nanCount = ""]) => {
      const fallsOnNaN =
        kind === "cont"
          ? infix("<", infix("*", share, infix("-", count, "1")), nanCount)
          : infix("<=", infix("*", share, count), nanCount);
      return caseWhen(
        [[allOf(infix(">", nanCount, "0"), fallsOnNaN), writeLiteral(NaN, FLOAT64, writer)]],
        result,
      );
    },
  );
}

function isFraction(value: Value | undefined, type: Type): boolean {
  if (typeof value === "number") return value >= 0 && value <= 1;
  return typeof value === "bigint" && value >= 0n && value <= 10n ** BigInt(EXACT[exactKindOf(type)].scale);
}

export function writePercentile(site: AggregateSite, kind: "cont" | "disc"): Sql {
  const {
    args: [, fraction = ""],
    term,
    call,
    aggregation,
    writer,
  } = site;
  if (aggregation.distinct) decline(`${call.fn.name} with DISTINCT`);
  const isPlain =
    aggregation.nulls !== "RESPECT" &&
    !isDecimal(term(1).type.kind) &&
    (kind === "disc" || call.type.kind === "FLOAT64");
  // Over a window, the sorted array would be copied for each row.
  if (isPlain && (site.isWindow || !term(0).mayBeNaN)) return nativePercentile(site, kind);
  if (!isFraction(site.literal(1), term(1).type)) decline(`${call.fn.name} with this fraction`);
  return combine(site, [sortedValues(site), [fraction, term(1).type]], ([sorted = "", share = ""]) => {
    if (kind === "cont") return interpolate(sorted, share, site);
    const rank = cast(SQL`ceil(${infix("*", share, arrayLength(sorted, writer))})`, "INTEGER");
    return SQL`(${sorted})[greatest(${rank}, 1)]`;
  });
}

/** The exact quantiles, which are as good an answer as any approximation. */
export function writeQuantiles(site: AggregateSite): Sql {
  const { writer } = site;
  const count = site.literal(1);
  if (typeof count !== "bigint" || count < 1n || count > MAX_QUANTILES)
    return decline("a number of quantiles that is not a literal from 1 to 100000");
  return combine(site, [sortedValues(site), [String(count), INT64]], ([sorted = "", last = ""]) => {
    const length = cast(arrayLength(sorted, writer), writer.type(FLOAT64));
    const quantiles = writer.engine.aggregation.pick(
      sorted,
      last,
      (number) => SQL`greatest(${cast(SQL`ceil(${number} * ${length} / ${last})`, "INTEGER")}, 1)`,
    );
    return caseWhen([[not(writer.isNull(sorted, site.call.type)), quantiles]]);
  });
}
