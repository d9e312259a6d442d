import type { Sql } from "../tree.ts";
import type { AggregateSite } from "./aggregates.ts";

/** What the translations of aggregate and window calls need from an engine. */
export interface AggregatePrimitives {
  /** Whether a window call may have DISTINCT or IGNORE NULLS, or be a percentile. */
  readonly hasWindowModifiers: boolean;
  /** Whether the average of integers is a double. */
  readonly averagesAsFloat: boolean;
  /** The values as an array of the given type. */
  collect(site: AggregateSite, value: Sql, type: string, modifiers: Modifiers): Sql;
  /** The value of the first row in order, even if it is NULL. */
  first(site: AggregateSite, value: Sql, modifiers: Modifiers): Sql;
  percentile(site: AggregateSite, kind: "cont" | "disc", value: Sql, fraction: Sql): Sql;
  /** MIN or MAX of values that the engine orders rightly only by their `sortKey`. */
  extremeByKey(site: AggregateSite, name: "min" | "max"): Sql;
  /** The decimal that lies this share of the way from `left` to `right`, rounded half away from zero. */
  interpolateDecimals(left: Sql, right: Sql, share: Sql, type: string): Sql;
  /** A value that sorts by these keys in turn. */
  tuple(keys: readonly Sql[]): Sql;
  /** The array's elements at these positions, which are given for each number from 0 to `last`. */
  pick(array: Sql, last: Sql, positionOf: (number: Sql) => Sql): Sql;
}

/** What a translation adds to a call's own DISTINCT, ORDER BY and WHERE. */
export interface Modifiers {
  readonly where?: readonly Sql[];
  /** Replaces the call's ORDER BY. */
  readonly orderBy?: readonly Sql[];
  /** Leaves out the call's DISTINCT and ORDER BY. */
  readonly ignoresModifiers?: boolean;
  readonly withinGroup?: Sql;
}
