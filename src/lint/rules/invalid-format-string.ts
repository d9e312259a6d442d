import { literalText } from "../../analyze/resolved/conditions.ts";
import { isTemporal, type TemporalKind } from "../../types/time/kinds.ts";
import { strftime } from "../../types/time/strftime.ts";
import { strptime } from "../../types/time/strptime.ts";
import { onCalls, runtimeErrorOf } from "../facts.ts";
import { defineRule } from "../rule.ts";

const KINDS: readonly TemporalKind[] = ["DATE", "TIME", "DATETIME", "TIMESTAMP"];

function formatProblemOf(format: string, kind: TemporalKind): string | undefined {
  if (/^[^%]*(YYYY|yyyy|DD|HH|hh)[^%]*$/.test(format))
    return "This format has no element such as %Y, %m or %d";
  const formatted = strftime(format.replaceAll("%%", ""), { civil: 0n, offset: 0 }, kind);
  const [element] = /%[EO]?[A-Za-z]/.exec(formatted) ?? [];
  return element && `A ${kind} has no format element ${element}, so it is printed unchanged`;
}

export const invalidFormatString = defineRule({
  name: "invalid-format-string",
  category: "bugs",
  level: "warning",
  why: "An element that is unknown, or that the type has no value for, makes parsing fail and formatting print the element itself.",
  example: {
    bad: "SELECT FORMAT_DATE('YYYY-MM', day) FROM orders",
    good: "SELECT FORMAT_DATE('%Y-%m', day) FROM orders",
  },
  calls: {
    ...onCalls(
      KINDS.map((kind) => `FORMAT_${kind}`),
      ({ args: [format, value] }, { report }) => {
        const text = literalText(format);
        const kind = value && isTemporal(value.type.kind) ? value.type.kind : "TIMESTAMP";
        const problem = text && formatProblemOf(text, kind);
        if (format && problem) report(format.syntax, problem);
      },
    ),
    ...onCalls(
      KINDS.map((kind) => `PARSE_${kind}`),
      ({ args: [format], type: { kind } }, { report }) => {
        const text = literalText(format);
        const problem =
          text &&
          isTemporal(kind) &&
          (runtimeErrorOf(() => strptime(text, kind, 12)) ??
            (text.includes("%") ? undefined : formatProblemOf(text, kind)));
        if (format && problem) report(format.syntax, problem);
      },
    ),
  },
});
