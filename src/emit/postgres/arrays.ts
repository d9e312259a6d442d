import type { ArrayPrimitives } from "../transpile/functions/arrays.ts";
import { SQL } from "../transpile/tree.ts";

export const ARRAY_PRIMITIVES: ArrayPrimitives = {
  length: (array) => SQL`cardinality(${array})`,
  subscriptsCalls: false,
  offsets: (count) => SQL`generate_series(0, ${count} - 1)`,
  mapsWithSubqueries: true,
  fromSeries: (series) => SQL`ARRAY(SELECT ${series})`,
  reverse: (array, writer) =>
    writer.withAlias(
      "i",
      (i) =>
        SQL`ARRAY(SELECT (${array})[${i}.n]\nFROM generate_subscripts(${array}, 1) AS ${i}(n)\nORDER BY ${i}.n DESC)`,
    ),
};
