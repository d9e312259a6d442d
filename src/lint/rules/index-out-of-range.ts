import { literalValue } from "../../analyze/resolved/conditions.ts";
import type { Expression } from "../../analyze/resolved/index.ts";
import { isList } from "../../types/value.ts";
import { onCalls } from "../facts.ts";
import { defineRule } from "../rule.ts";

function knownLength(array: Expression | undefined): number {
  if (array?.kind === "MakeArray") return array.items.length;
  const value = literalValue(array);
  return isList(value) ? value.length : Infinity;
}

export const indexOutOfRange = defineRule({
  name: "index-out-of-range",
  category: "bugs",
  level: "warning",
  why: "OFFSET counts from 0 and ORDINAL from 1, and neither counts from the end. Outside the array the query fails, or with SAFE_ gives NULL.",
  example: { bad: "SELECT tags[ORDINAL(0)] FROM posts", good: "SELECT tags[ORDINAL(1)] FROM posts" },
  calls: onCalls(
    ["$offset", "$ordinal", "$safe_offset", "$safe_ordinal"],
    ({ fn, args: [array, index] }, { report }) => {
      const position = literalValue(index);
      if (!index || typeof position !== "bigint") return;
      const first = fn.name.endsWith("ordinal") ? 1 : 0;
      const length = knownLength(array);
      if (position < first)
        report(index.syntax, `This position is before the start: positions count from ${first}`);
      else if (position >= length + first)
        report(index.syntax, `This position is past the end: the array's length is ${length}`);
    },
  ),
});
