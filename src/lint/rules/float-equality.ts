import type { Expression } from "../../analyze/resolved/index.ts";
import { isFloat } from "../../types/type.ts";
import { onCalls } from "../facts.ts";
import { defineRule } from "../rule.ts";

const isInexactLiteral = (value: Expression): boolean =>
  value.kind === "Literal" && typeof value.value === "number" && !Number.isInteger(value.value * 1024);

export const floatEquality = defineRule({
  name: "float-equality",
  category: "bugs",
  level: "off",
  why: "Floating-point arithmetic rounds, so 0.1 + 0.2 is not 0.3. Compare with a tolerance, or use NUMERIC.",
  example: {
    schema: "CREATE TABLE items (price FLOAT64);",
    bad: "SELECT 1 FROM items WHERE price * 3 = 0.3",
    good: "SELECT 1 FROM items WHERE ABS(price * 3 - 0.3) < 1e-9",
  },
  calls: onCalls(["$equal", "$not_equal"], ({ args: [a, b], syntax: node }, { report }) => {
    if (node.kind !== "Binary" || !a || !b || ![a, b].every(({ type }) => isFloat(type.kind))) return;
    // Zero and other numbers that a float holds exactly are fair to test for.
    if ([a, b].every((value) => value.kind !== "Literal" || isInexactLiteral(value)))
      report(node, "Comparing floats for equality is unreliable, since they are rounded");
  }),
});
