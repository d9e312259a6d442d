import type { Finding } from "../../base/diagnostic.ts";
import type { Span } from "../../base/span.ts";
import { spellHoles } from "../holes.ts";
import { INVALID_TEMPLATE, UNRENDERED_TAG } from "../rendering.ts";
import type { Failure } from "./session.ts";

export function invalidTemplate({ start, end }: Span, message: string): Finding {
  return { rule: INVALID_TEMPLATE, severity: "error", message: spellHoles(message), span: { start, end } };
}

/** The notice for code other than a tag that has not run to its end. */
export function unrenderedCode({ start, end }: Span, subject: string, reason: string): Finding {
  const message = `This ${subject} did not run to its end, so not all of its SQL is checked: ${spellHoles(reason)}`;
  return { rule: UNRENDERED_TAG, severity: "info", message, span: { start, end } };
}

export function findingOfFailure(span: Span, subject: string, { isCertain, message }: Failure): Finding {
  return isCertain
    ? invalidTemplate(span, `This ${subject} fails: ${message}`)
    : unrenderedCode(span, subject, message);
}
