// Says how much of a file `lint` has really checked. A column reference counts as checked only if a misspelling of it would have
// been reported. The analyzer has recorded each reference with the causes of whatever might hide a mistake there, so nothing is
// resolved again: this folder only brings the records back to the user's text, and adds an estimate for SQL that was not analyzed.

import { type SourceAnalysis, withoutRecovery } from "../../analyze/renderings.ts";
import { type Cause, causeKey } from "../../base/cause.ts";
import { getOrCompute } from "../../base/collections.ts";
import { locator } from "../../base/diagnostic.ts";
import type { Span } from "../../base/span.ts";
import type { Levels } from "../runner.ts";
import { otherBlindSpots } from "./other-checks.ts";
import { checkReferences } from "./references.ts";
import { unanalyzedReferences } from "./unanalyzed.ts";

/**
 * What was not checked at a place: the `name` of a column, all of the `sql` around a likely column, the `type` of a value, the
 * keys of a `grouping`, or the model that a `ref` names.
 */
export type Check = "name" | "sql" | "type" | "grouping" | "ref";

export interface BlindSpot {
  readonly check: Check;
  /** In the user's file. */
  readonly span: Span;
  readonly causes: readonly Cause[];
}

/** The places in one file at which one cause prevents one check. */
export interface Hidden {
  readonly check: Check;
  readonly cause: Cause;
  /** One for each place. */
  readonly lines: number[];
}

/** It is plain data, so that it can come from another thread or from the cache. */
export interface Coverage {
  readonly references: number;
  readonly checked: number;
  /** Empty unless details were asked for. */
  readonly hidden: readonly Hidden[];
}

/** A statement with a syntax error counts as not checked, although recovery finds some of its errors. */
export function coverageOf(recovered: SourceAnalysis, levels: Levels, withDetails: boolean): Coverage {
  const analyzed = withoutRecovery(recovered);
  const { checked, unchecked } = checkReferences(analyzed, levels);
  const spots = [...unchecked, ...unanalyzedReferences(analyzed)];
  return {
    references: checked + spots.length,
    checked,
    hidden: withDetails ? groupByCause([...spots, ...otherBlindSpots(analyzed)], analyzed.source) : [],
  };
}

/** Every place that `lint --coverage` counts as not checked. */
export function blindSpotsOf(recovered: SourceAnalysis, levels: Levels): BlindSpot[] {
  const analyzed = withoutRecovery(recovered);
  return [
    ...checkReferences(analyzed, levels).unchecked,
    ...unanalyzedReferences(analyzed),
    ...otherBlindSpots(analyzed),
  ];
}

function groupByCause(spots: readonly BlindSpot[], source: string): Hidden[] {
  const locate = locator(source);
  const groups = new Map<string, Hidden>();
  for (const { check, span, causes } of spots) {
    const { line } = locate(span);
    for (const cause of causes)
      getOrCompute(groups, `${check} ${causeKey(cause)}`, () => ({ check, cause, lines: [] })).lines.push(
        line,
      );
  }
  return [...groups.values()];
}
