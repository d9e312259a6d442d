// Comparisons become `=`, `<` and `<=`.

import { fits } from "../../../types/numbers.ts";
import { BOOL, INT64 } from "../../../types/type.ts";
import { argument, type Rule, type Term, type Terms } from "../terms.ts";
import { constantOf, hasKnownType, haveSameKnownType, isCoercible } from "../values.ts";

/** A longer IN list stays a set, since its equalities would use up the work of the proof. */
const MAX_EXPANDED_ITEMS = 1000;

/** A value of one of these types compares with no float, so no NaN is involved. */
const NOT_NUMERIC = /^(BOOL|STRING|BYTES|DATE|TIME|DATETIME|TIMESTAMP)$/;

function isTotallyOrdered(operands: readonly Term[]): boolean {
  return (
    operands.some(({ type }) => NOT_NUMERIC.test(type.kind)) ||
    operands.every(({ type }) => /^(U?INT\d+|(BIG)?NUMERIC)$/.test(type.kind))
  );
}

/** Whether comparing an operand with each of the items coerces it as comparing it with all at once does. */
export function coerceAlike(items: readonly Term[], terms: Terms): boolean {
  return (
    items.length === 1 ||
    (haveSameKnownType(items, terms) &&
      new Set(items.map(isCoercible)).size === 1 &&
      items.every((item) => constantOf(item) !== null || !isCoercible(item)))
  );
}

export const COMPARISON_RULES: readonly Rule[] = [
  {
    // `a > b` is `b < a`, also for NaN.
    name: "flip-comparison",
    ops: ["$greater", "$greater_or_equal"],
    apply: ({ op, args }, terms) => terms.predicate(op.replace("greater", "less"), ...args.toReversed()),
  },
  {
    // `a != b` is `NOT a = b`, also for NaN.
    name: "not-equal",
    ops: ["$not_equal"],
    apply: ({ args }, terms) => terms.predicate("$not", terms.predicate("$equal", ...args)),
  },
  {
    // `NOT a < b` is `b <= a` unless an operand can be NaN.
    name: "negate-comparison",
    ops: ["$not"],
    apply: ({ args: [test] }, terms) =>
      (test?.op === "$less" || test?.op === "$less_or_equal") && isTotallyOrdered(test.args)
        ? terms.predicate(test.op === "$less" ? "$less_or_equal" : "$less", ...test.args.toReversed())
        : undefined,
  },
  {
    // No INT64 lies between n and n + 1.
    name: "integer-bound",
    ops: ["$less"],
    apply({ args }, terms) {
      if (args.some(({ type }) => type.kind !== "INT64")) return undefined;
      const side = args.findIndex((arg) => typeof constantOf(arg) === "bigint");
      const bound = constantOf(args[side]);
      const moved = typeof bound === "bigint" ? bound + (side === 0 ? 1n : -1n) : undefined;
      return moved !== undefined && fits(moved, "INT64")
        ? terms.predicate("$less_or_equal", ...args.with(side, terms.literal(moved, INT64)))
        : undefined;
    },
  },
  {
    // BETWEEN is two comparisons, if they coerce as it does.
    name: "expand-between",
    ops: ["$between"],
    apply(term, terms) {
      const [value, low, high] = [argument(term, 0), argument(term, 1), argument(term, 2)];
      if (!term.args.every(hasKnownType) && !coerceAlike([low, high], terms)) return undefined;
      const atMost = (a: Term, b: Term): Term => terms.predicate("$less_or_equal", a, b);
      return terms.predicate("$and", atMost(low, value), atMost(value, high));
    },
  },
  {
    // IN is a disjunction of equalities, if they coerce as it does.
    name: "expand-in",
    ops: ["$in"],
    apply: (term, terms) =>
      term.args.length <= MAX_EXPANDED_ITEMS && coerceAlike(term.args.slice(1), terms)
        ? terms.make(
            { op: "$or", type: BOOL },
            term.args.slice(1).map((item) => terms.predicate("$equal", argument(term, 0), item)),
          )
        : undefined,
  },
  {
    // The order of an IN list does not matter.
    name: "in-list-as-set",
    ops: ["$in"],
    apply: (term, terms) => terms.predicate("inSet", argument(term, 0), terms.set(term.args.slice(1))),
  },
  {
    // Only a BOOL compares with TRUE or FALSE.
    name: "compare-with-boolean",
    ops: ["$equal"],
    apply({ args }, terms) {
      const side = args.findIndex((arg) => typeof constantOf(arg) === "boolean");
      const other = side < 0 ? undefined : args[1 - side];
      if (!other || isCoercible(other)) return undefined;
      return constantOf(args[side]) ? other : terms.predicate("$not", other);
    },
  },
  {
    // `1 = 1` is TRUE.
    name: "equal-integers",
    ops: ["$equal"],
    apply: ({ args: [a, b] }, terms) =>
      a === b && typeof constantOf(a) === "bigint" ? terms.literal(true, BOOL) : undefined,
  },
];
