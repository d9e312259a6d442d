import { skipParentheses } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { insert, matchKeywordCase, replace, unsafeFix } from "../fixes.ts";
import { defineRule } from "../rule.ts";

const isNull = (node: syntax.Expression): boolean => skipParentheses(node).kind === "NullLiteral";

const NULL_TESTS: Readonly<Record<string, string>> = {
  "=": "IS NULL",
  "!=": "IS NOT NULL",
  "<>": "IS NOT NULL",
};

export const nullOperand = defineRule({
  name: "null-operand",
  category: "bugs",
  level: "error",
  why: "The engines reject a bare NULL in a comparison, since the result could only be NULL. `= NULL` never tests for one.",
  example: { bad: "SELECT id FROM t WHERE name = NULL", good: "SELECT id FROM t WHERE name IS NULL" },
  fix: "writes IS NULL or IS NOT NULL for = and != (unsafe).",
  syntax: {
    Binary(node, { report, file }) {
      const { left, operator, right } = node;
      if (!/^([=!<>]=?|<>|.*LIKE)$/.test(operator) || !(isNull(left) || isNull(right))) return;
      const test = NULL_TESTS[operator];
      if (!test) return report(node, `An operand of ${operator} cannot be a bare NULL`);
      const words = matchKeywordCase(node, test, file);
      // Unsafe: where an engine takes the comparison, it gives NULL.
      const edits = isNull(right)
        ? [replace({ start: left.end, end: node.end }, ` ${words}`)]
        : [replace({ start: node.start, end: right.start }, ""), insert(node.end, ` ${words}`)];
      report(
        node,
        `${operator} NULL cannot test for NULL: write ${test}`,
        unsafeFix(`Write ${test}`, ...edits),
      );
    },
  },
});
