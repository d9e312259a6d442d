import { boundsOf } from "../../analyze/queries/privacy.ts";
import { literalText } from "../../analyze/resolved/conditions.ts";
import type { Aggregate, Aggregation, Privacy } from "../../analyze/resolved/index.ts";
import { distinctBy, groupBy } from "../../base/collections.ts";
import { privateAggregateOf } from "../../functions/families/privacy.ts";
import { runtimeError, SqlError, unsupported } from "../../syntax/sql-error.ts";
import { INT64 } from "../../types/type.ts";
import { asList, type Value } from "../../types/value.ts";
import type { Compiler, Frame } from "../compiler.ts";
import { deferErrors, locateErrors } from "../errors.ts";
import { PRIVATE_BODIES, reportOf } from "../functions/private.ts";
import { rowKeyOf } from "../keys.ts";
import type { Row } from "../runtime.ts";

interface Entry {
  readonly unit: Row;
  readonly key: Row;
  readonly row: Row;
}

/** One unit's rows in one group. */
type Contribution = readonly [Entry, ...Entry[]];

/** Private aggregation under either clause as if epsilon were infinite: bounded and thresholded, but without noise. */
export function compilePrivateGrouping(
  node: Aggregate,
  privacy: Privacy,
  frame: Frame,
  compiler: Compiler,
): (rows: readonly Row[]) => Row[] {
  const { unit, options } = privacy;
  if (!unit) throw new SqlError("unsupported", "The privacy unit is not known");
  const strategy = options.get("group_selection_strategy");
  const hasPublicGroups = literalText(strategy) === "PUBLIC_GROUPS";
  if (strategy && !hasPublicGroups && literalText(strategy) !== "LAPLACE_THRESHOLD")
    throw unsupported("this group selection strategy", strategy.syntax);
  for (const { column } of node.aggregations) compiler.deferredErrorColumns.add(column);
  const unitValue = compiler.row([unit]);
  const unitKey = rowKeyOf([unit]);
  const keyValues = compiler.row(node.keys.map(({ value }) => value));
  const groupKey = rowKeyOf(node.keys.map(({ column }) => column));
  const aggregators = node.aggregations.map((aggregation) =>
    deferErrors(compilePrivateAggregation(aggregation, frame, compiler)),
  );
  const settings = new Map([...options].map(([name, value]) => [name, compiler.expression(value)]));
  const { choices } = compiler.runtime;

  return (rows) => {
    const option = (name: string): number | undefined => {
      const value = settings.get(name)?.() ?? null;
      return value === null ? undefined : Number(value);
    };
    const threshold = hasPublicGroups ? 0 : thresholdOf(option);
    const maxGroups = option("kappa") ?? option("max_groups_contributed") ?? Infinity;
    const maxRows = option("max_rows_contributed");

    const entries = rows.map(
      (row): Entry => (frame.restore(row), { unit: unitValue(), key: keyValues(), row }),
    );
    // The outer join with the public groups gives a row without a unit for each group that has no data.
    const withUnit =
      hasPublicGroups && node.keys.length > 0 ? entries.filter((entry) => entry.unit[0] !== null) : entries;
    const contributions = [...groupBy(withUnit, (entry) => unitKey(entry.unit)).values()].flatMap(
      (unitEntries) => {
        const sampled = choices.sample(unitEntries, maxRows ?? Infinity, ({ row }) => row);
        const byGroup: Contribution[] = [...groupBy(sampled, ({ key }) => groupKey(key)).values()];
        return choices.sample(byGroup, maxGroups, ([{ unit: id, key }]) => [id, key]);
      },
    );
    const groups = groupBy(contributions, ([{ key }]) => groupKey(key));
    const keys =
      hasPublicGroups && node.keys.length === 0
        ? [[]]
        : distinctBy(
            entries.map(({ key }) => key),
            groupKey,
          );
    return keys.flatMap((key) => {
      const perUnit =
        groups.get(groupKey(key))?.map((unitEntries) => unitEntries.map(({ row }) => row)) ?? [];
      // Under a limit on rows there is no per-unit step: each row counts separately.
      const parts = maxRows === undefined ? perUnit : perUnit.flat().map((row) => [row]);
      return perUnit.length >= threshold
        ? [[...key, ...aggregators.map((aggregate) => aggregate(parts))]]
        : [];
    });
  };
}

/** How many units a group needs to be shown. Without noise, any delta above 0 lets a single one through. */
function thresholdOf(option: (name: string) => number | undefined): number {
  const [epsilon, delta, k] = [option("epsilon"), option("delta"), option("k_threshold")];
  if (epsilon === undefined || !(epsilon > 0))
    throw runtimeError("The option epsilon must be given, and be above 0");
  if (k === undefined && !(delta !== undefined && delta >= 0 && delta <= 1))
    throw runtimeError("The option delta must be given, and be from 0 to 1");
  return Math.max(k ?? (delta === 0 ? Infinity : 1), option("min_privacy_units_per_group") ?? 1);
}

function compilePrivateAggregation(
  aggregation: Aggregation,
  frame: Frame,
  compiler: Compiler,
): (units: readonly (readonly Row[])[]) => Value {
  const { call } = aggregation;
  const aggregate = privateAggregateOf(call.fn);
  const name = aggregate?.differentialPrivacyName ?? "";
  const body = PRIVATE_BODIES.get(name);
  const hasReport = aggregate?.hasReport === true && call.args.at(-1) !== undefined;
  if (hasReport && call.type.kind !== "JSON")
    throw unsupported("reports in a format other than JSON", call.syntax);
  // Such a report shows the bounds that the engine's histogram found.
  if (hasReport && !boundsOf(aggregation)) throw unsupported("a report without explicit bounds", call.syntax);
  if (!body || call.args[0]?.type.kind === "NUMERIC")
    throw unsupported(`this use of ${call.fn.name}`, call.syntax);
  const [first, second] = call.args;
  // COUNT(*) counts a value that is never NULL.
  const value = first ? compiler.expression(first) : (): Value => true;
  const constants = compiler.row([boundsOf(aggregation), second]);
  const { choices } = compiler.runtime;
  return locateErrors(call, (units) => {
    const [pair = null, parameter = null] = constants();
    const [low = null, high = null] = asList(pair ?? []);
    if (low !== null && high !== null && low > high)
      throw runtimeError("The lower bound is above the upper bound");
    const values = units.map((rows) =>
      rows.map((row) => (frame.restore(row), value())).filter((item) => item !== null),
    );
    const result = body({
      values,
      bounds: low === null || high === null ? undefined : [low, high],
      parameter,
      type: name === "COUNT" || !first ? INT64 : first.type,
      choices,
    });
    return hasReport ? reportOf(result, name) : result;
  });
}
