import { sortItems } from "../transpile/comparisons.ts";
import { decline } from "../transpile/engine.ts";
import type { AggregatePrimitives } from "../transpile/functions/aggregate-primitives.ts";
import type { AggregateSite } from "../transpile/functions/aggregates.ts";
import { weightedMean } from "../transpile/functions/percentiles.ts";
import type { Translations } from "../transpile/functions/translation.ts";
import { caseWhen, cast, not } from "../transpile/sql.ts";
import { joinSql, SQL, type Sql } from "../transpile/tree.ts";

/** `array_agg` takes only arrays of one length, so this sorts the arrays' texts, which read back exactly. */
function extremeByKey(
  { apply, args: [array = ""], term, nullTests, call, writer }: AggregateSite,
  name: "min" | "max",
): Sql {
  const order = sortItems(
    { ...term(0), mayBeNull: false },
    { descending: name === "max", nullsFirst: false },
    writer,
  );
  const texts = apply("array_agg", SQL`${cast(array, "TEXT")} ORDER BY ${joinSql(order)}`, {
    where: nullTests(0).map(not),
    ignoresModifiers: true,
  });
  return cast(SQL`(${texts})[1]`, writer.type(call.type));
}

export const AGGREGATION: AggregatePrimitives = {
  hasWindowModifiers: false,
  averagesAsFloat: false,
  // Arrays of INTEGER and of BIGINT do not mix.
  collect: ({ apply }, value, type, modifiers) =>
    SQL`${apply("array_agg", value, modifiers)}${type === "BIGINT[]" ? `::${type}` : ""}`,
  first: ({ apply }, value, modifiers) => SQL`(${apply("array_agg", value, modifiers)})[1]`,
  percentile: ({ apply }, kind, value, fraction) =>
    apply(`percentile_${kind}`, fraction, { withinGroup: value }),
  extremeByKey,
  interpolateDecimals: (left, right, share, type) => cast(weightedMean(left, right, share), type),
  tuple: (keys) => SQL`ROW(${joinSql(keys)})`,
  pick: (array, last, positionOf) =>
    SQL`ARRAY(SELECT (${array})[${positionOf("_number")}]\nFROM generate_series(0, ${last}) AS _number\nORDER BY _number)`,
};

/** `array_agg` takes only arrays of one length, so this joins the arrays' texts, which read back exactly. */
function concatenateArrays({ apply, args: [array = ""], aggregation, call, writer }: AggregateSite): Sql {
  if (aggregation.distinct) decline("ARRAY_CONCAT_AGG with DISTINCT");
  const elements = SQL`nullif(left(substr(${cast(array, "TEXT")}, 2), -1), '')`;
  const text = SQL`concat('{', ${apply("string_agg", SQL`${elements}, ','`)}, '}')`;
  const count = apply("count", array, { ignoresModifiers: true });
  return caseWhen([[SQL`${count} > 0`, cast(text, writer.type(call.type))]]);
}

export const AGGREGATE_TRANSLATIONS: Translations<AggregateSite> = {
  ARRAY_CONCAT_AGG: { handlesSafe: true, write: concatenateArrays },
};
