import type { ArrayPrimitives } from "../transpile/functions/arrays.ts";
import { SQL } from "../transpile/tree.ts";
import { writeWithListFunctions } from "./array-subqueries.ts";

export const ARRAY_PRIMITIVES: ArrayPrimitives = {
  length: (array) => SQL`len(${array})`,
  subscriptsCalls: true,
  offsets: (count) => SQL`unnest(range(${count}))`,
  mapsWithSubqueries: false,
  subquery: writeWithListFunctions,
  fromSeries: (series) => series,
  reverse: (array) => SQL`list_reverse(${array})`,
};
