// HLL_COUNT and KLL_QUANTILES, exactly: a sketch keeps all the values that went into it. An engine's results are estimates, which
// tend to be exact on little data. Its own sketches are declined, since their format is not read.

import { runtimeError, unsupported } from "../../syntax/sql-error.ts";
import { comparatorOf, contentKey } from "../../types/compare.ts";
import { makeSketch, sketchContent } from "../../types/sketch.ts";
import { innermostElementType } from "../../types/type.ts";
import { asString, type Value } from "../../types/value.ts";
import { countArgument } from "./aggregates/arguments.ts";
import { MAX_QUANTILES } from "./aggregates/percentiles.ts";
import { type AggregateBody, argType, type Bodies, type CallSite, nullable, specialized } from "./body.ts";

interface Sketch {
  /** The algorithm and the type of the values, as in `HLL INT64`. */
  readonly kind: string;
  /** Each distinct value as text, with how often it counts. */
  readonly weights: ReadonlyMap<string, number>;
}

const MAX_WEIGHT = 2 ** 31 - 1;

function sketchOf(kind: string, entries: readonly (readonly [string, number])[]): Sketch {
  const weights = new Map<string, number>();
  for (const [text, weight] of entries) weights.set(text, (weights.get(text) ?? 0) + weight);
  return { kind, weights };
}

/** A line for the kind, and one for each value. No text has a line break, since strings are in JSON's quotes. */
function encode({ kind, weights }: Sketch): Value {
  return makeSketch(
    [kind, ...Array.from(weights, ([text, weight]) => `${weight} ${text}`).sort()].join("\n"),
  );
}

/** `expected` is how the sketch's kind must start. */
function decode(bytes: Value, expected: string): Sketch {
  if (bytes === "") throw runtimeError("Empty bytes are not a valid sketch");
  const content = sketchContent(asString(bytes));
  if (content === undefined) throw unsupported("sketches that were made elsewhere");
  const [kind = "", ...lines] = content.split("\n");
  if (!kind.startsWith(expected)) throw runtimeError(`The sketch must be ${expected}, not ${kind}`);
  return { kind, weights: new Map(lines.map((line) => [line.slice(line.indexOf(" ") + 1), parseInt(line)])) };
}

/** `undefined` if all are NULL. */
function merge(values: readonly Value[], expected: string): Sketch | undefined {
  const sketches = values.filter((value) => value !== null).map((value) => decode(value, expected));
  const [kind, other] = new Set(sketches.map((sketch) => sketch.kind));
  if (other) throw runtimeError(`Sketches of different types cannot be merged: ${kind} and ${other}`);
  return kind === undefined
    ? undefined
    : sketchOf(
        kind,
        sketches.flatMap(({ weights }) => [...weights]),
      );
}

function init(algorithm: string, minPrecision: number, maxPrecision: number): AggregateBody {
  return (site) => (rows) => {
    const [, precision = null] = rows[0] ?? [];
    if (rows.length > 0 && site.argTypes[1])
      countArgument(precision, "The precision", minPrecision, maxPrecision);
    const entries = rows
      .filter(([value]) => value !== null)
      .map(
        ([value = null, , weight]) =>
          [
            contentKey(value),
            site.argTypes[2] ? countArgument(weight, "The weight", 1, MAX_WEIGHT) : 1,
          ] as const,
      );
    return entries.length > 0 ? encode(sketchOf(`${algorithm} ${argType(site, 0).kind}`, entries)) : null;
  };
}

function mergePartial(algorithm: string): AggregateBody {
  return () => (rows) => {
    const sketch = merge(
      rows.map(([value = null]) => value),
      algorithm,
    );
    return sketch ? encode(sketch) : null;
  };
}

/** Computes a result from sketches, which it merges, and from the call's second argument. */
type Reader = (sketches: readonly Value[], argument: Value, site: CallSite) => Value;

const count: Reader = (sketches) => BigInt(merge(sketches, "HLL")?.weights.size ?? 0);

/** `ranksOf` gives the ranks that are asked for, from 0 to the total weight. */
function quantileReader(ranksOf: (argument: Value, total: number) => number[]): Reader {
  return (sketches, argument, { type }) => {
    const element = innermostElementType(type);
    const sketch = merge(sketches, `KLL ${element.kind}`);
    if (!sketch) return null;
    const compare = comparatorOf(element);
    let total = 0;
    const sorted = Array.from(sketch.weights, ([text, weight]) => ({
      value: element.kind === "FLOAT64" ? Number(text) : BigInt(text),
      weight,
    }))
      .sort((a, b) => compare(a.value, b.value))
      .map(({ value, weight }) => ({ value, rank: (total += weight) }));
    let index = 0;
    const values = ranksOf(argument, total).map((rank) => {
      while ((sorted[index]?.rank ?? Infinity) < rank) index++;
      return sorted[index]?.value ?? null;
    });
    return type.kind === "ARRAY" ? values : (values[0] ?? null);
  };
}

const quantiles = quantileReader((argument, total) => {
  const parts = countArgument(argument, "The number of quantiles", 1, MAX_QUANTILES);
  return Array.from({ length: parts + 1 }, (_, index) => (index * total) / parts);
});

const point = quantileReader((fraction, total) => {
  if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= 1))
    throw runtimeError("The quantile must be from 0 to 1");
  return [fraction * total];
});

const KLL_TYPES = ["INT64", "UINT64", "FLOAT64", "DOUBLE"];

/** A body for each reader, under its name with the verb in it. */
function readerBodies<B>(verb: string, bodyOf: (read: Reader) => B): Bodies<B> {
  return Object.fromEntries([
    [`HLL_COUNT.${verb}`, bodyOf(count)],
    ...KLL_TYPES.flatMap((type) => [
      [`KLL_QUANTILES.${verb}_${type}`, bodyOf(quantiles)] as const,
      [`KLL_QUANTILES.${verb}_POINT_${type}`, bodyOf(point)] as const,
    ]),
  ]);
}

export const SKETCH_READERS: Bodies = readerBodies("EXTRACT", (read) =>
  specialized((site) => nullable((sketch = null, argument = null) => read([sketch], argument, site))),
);

export const SKETCH_AGGREGATES: Bodies<AggregateBody> = {
  ...readerBodies<AggregateBody>(
    "MERGE",
    (read) => (site) => (rows) =>
      read(
        rows.map(([value = null]) => value),
        rows[0]?.[1] ?? null,
        site,
      ),
  ),
  ...Object.fromEntries(KLL_TYPES.map((type) => [`KLL_QUANTILES.INIT_${type}`, init("KLL", 1, 100_000)])),
  "KLL_QUANTILES.MERGE_PARTIAL": mergePartial("KLL"),
  "HLL_COUNT.INIT": init("HLL", 10, 24),
  "HLL_COUNT.MERGE_PARTIAL": mergePartial("HLL"),
};
