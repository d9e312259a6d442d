import type { Analysis } from "../analyze/index.ts";
import { sortSpans } from "../base/edits.ts";
import { type Span, textOf } from "../base/span.ts";
import { isHidden } from "../templates/index.ts";
import type { Rewrite } from "./rewrite.ts";

/** Finds deprecated constructs in text that is not parsed, so that they can be reported. */
export function findUnparsedConstructs(
  { file }: Analysis,
  rewrites: readonly Rewrite[],
): { rewrite: string; at: Span; reason: string }[] {
  const isDynamic = file.nodes.has("ExecuteImmediate");
  const regions = [
    ...sortSpans(file.nodes.ofKind("InvalidStatement")).map((span) => ({
      span,
      what: "a statement that does not parse",
    })),
    ...(file.statements.length === 0
      ? [
          {
            span: { start: 0, end: file.tokens.length > 1 ? file.source.length : 0 },
            what: "a file that was skipped",
          },
        ]
      : []),
    ...[
      ...(file.template?.hidden ?? []),
      ...(file.template?.tags ?? []).filter((tag) => !isHidden(tag, file.template)),
    ]
      .filter(({ start }) => !file.source.startsWith("{#", start))
      .map((span) => ({ span, what: "a macro, tag or other branch of a template" })),
    ...file.tokens
      .filter(({ kind }) => kind === "string" && isDynamic)
      .map((span) => ({ span, what: "a string that EXECUTE IMMEDIATE may run" })),
  ];
  return regions.flatMap(({ span, what }) =>
    rewrites.flatMap(({ name, textPattern }) =>
      Array.from(
        textPattern ? textOf(file.source, span).matchAll(textPattern) : [],
        ({ 0: text, index }) => ({
          rewrite: name,
          at: { start: span.start + index, end: span.start + index + text.length },
          reason: `it is in ${what}; change it by hand`,
        }),
      ),
    ),
  );
}
