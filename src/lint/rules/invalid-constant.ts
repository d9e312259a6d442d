import { literalText, literalValue } from "../../analyze/resolved/conditions.ts";
import { createConverter, createTextParser } from "../../types/casts/index.ts";
import { containsUnknown } from "../../types/type.ts";
import { onCalls, runtimeErrorOf } from "../facts.ts";
import { defineRule } from "../rule.ts";

export const invalidConstant = defineRule({
  name: "invalid-constant",
  category: "bugs",
  level: "warning",
  why: "The constant is not a value of the type that it is converted to, such as a day that does not exist, so the query fails when it gets there.",
  example: { bad: "SELECT DATE('2031-02-30')", good: "SELECT DATE('2031-02-28')" },
  expressions: {
    Cast({ operand, mode, format, declared, type, syntax: node }, { report, environment }) {
      if (mode !== "explicit" || format || operand.kind !== "Literal" || containsUnknown(type)) return;
      const problem = runtimeErrorOf(() =>
        createConverter(operand.type, declared ?? type, environment)(operand.value),
      );
      if (problem) report(node, problem);
    },
  },
  calls: {
    ...onCalls(
      ["DATE", "DATETIME", "TIMESTAMP"],
      ({ args, type, safe, syntax: node }, { report, environment }) => {
        const text = literalText(args[0]);
        const [year, month, day] = args.map((arg) =>
          arg?.type.kind === "INT64" ? literalValue(arg) : undefined,
        );
        const dateText =
          text ??
          (year && typeof month === "bigint" && typeof day === "bigint"
            ? `${String(year).padStart(4, "0")}-${month}-${day}`
            : undefined);
        const problem =
          !safe &&
          dateText !== undefined &&
          runtimeErrorOf(() => createTextParser(type, environment)(dateText));
        if (problem) report(node, problem);
      },
    ),
  },
});
