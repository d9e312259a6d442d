import { locator } from "../../src/base/diagnostic.ts";
import { describeCause } from "../../src/lint/coverage/causes.ts";
import { coverageOf } from "../../src/lint/coverage/index.ts";
import { type Findings, INPUTS, type Message } from "../protocol.ts";
import type { Inputs } from "./inputs.ts";

export function findingsOf(inputs: Inputs): Findings {
  const coverages = INPUTS.map((input) => coverageOf(inputs[input].analysis(), inputs[input].levels, true));
  return {
    messages: INPUTS.flatMap((input) => {
      const file = inputs[input];
      const locate = locator(file.text);
      return file
        .findings()
        .toSorted((a, b) => a.span.start - b.span.start)
        .map(({ rule, severity, message, span, fix }): Message => ({
          input,
          rule,
          severity,
          message,
          fix,
          ...locate(span),
        }));
    }),
    references: coverages.reduce((sum, { references }) => sum + references, 0),
    checked: coverages.reduce((sum, { checked }) => sum + checked, 0),
    gaps: [...new Set(coverages.flatMap(({ hidden }) => hidden.map(({ cause }) => describeCause(cause))))],
  };
}
