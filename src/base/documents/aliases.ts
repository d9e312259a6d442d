// YAML's aliases let a few lines stand for data that is huge or contains itself. Such a document is refused as it is read, so that
// all other code may walk data as a tree.

/** As js-yaml limits the text. */
const MAX_DEPTH = 100;
/** The values that aliases may add to those that are written out. */
const MAX_REPEATED_VALUES = 1_000_000;

interface Extent {
  readonly values: number;
  readonly depth: number;
}

const SCALAR: Extent = { values: 1, depth: 0 };
const TOO_DEEP: Extent = { values: 1, depth: Infinity };

/** Says which limit the data passes once its aliases are written out, if any. */
export function faultOfAliases(root: unknown): string | undefined {
  const extents = new Map<object, Extent>();
  let repeatedValues = 0;
  const measure = (data: unknown, level: number): Extent => {
    if (typeof data !== "object" || data === null) return SCALAR;
    const known = extents.get(data);
    if (known) {
      repeatedValues += known.values;
      return known;
    }
    if (level > MAX_DEPTH) return TOO_DEEP;
    // A collection that is met again before it is measured contains itself.
    extents.set(data, TOO_DEEP);
    const extent = { values: 1, depth: 1 };
    for (const child of Object.values(data)) {
      const { values, depth } = measure(child, level + 1);
      extent.values += values;
      extent.depth = Math.max(extent.depth, depth + 1);
    }
    extents.set(data, extent);
    return extent;
  };
  if (measure(root, 0).depth > MAX_DEPTH)
    return `its aliases nest too deeply: the limit is ${MAX_DEPTH} levels`;
  return repeatedValues > MAX_REPEATED_VALUES
    ? `its aliases repeat too much: the limit is ${MAX_REPEATED_VALUES.toLocaleString("en-US")} values`
    : undefined;
}
