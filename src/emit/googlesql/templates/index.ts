/**
 * Lays out a template from its text. Only the literal text between tags changes, and each chunk of it keeps its tokens.
 *
 * The tags of each `if` and `for` get lines of their own (`isolation.ts`), each branch is printed where it parses (`branches.ts`) and is then
 * indented below its tag (`indentation.ts`). White space on which the rendering depends is put back (`white-space.ts`). The body
 * of a macro or an operations block is a template of its own. A part that does not parse is kept as it is written. Last, a template that
 * can be run must render the same tokens as before (`renderings.ts`).
 */

import { extend, memoize } from "../../../base/collections.ts";
import { applyEdits, type TextEdit, withLineEndsOf } from "../../../base/edits.ts";
import { contains, type Span, textOf, within } from "../../../base/span.ts";
import { findTags } from "../../../templates/macros/tags.ts";
import { startsLine } from "../../../templates/mask/lines.ts";
import { templateKindOf } from "../../../templates/mask/tags.ts";
import { columnOf } from "../block-comments.ts";
import { regionsOf } from "../regions.ts";
import type { Style } from "../style.ts";
import { mayHoldSql } from "./bodies.ts";
import { UNPARSED } from "./branches.ts";
import { type Outline, outlineOf, TemplateLayoutError } from "./outline.ts";
import { loneQuoteTest } from "./quotes.ts";
import { findRenderedChange, type Render } from "./renderings.ts";
import { layOutOwnText, type Settings, type TemplateLayout, verifyUnchanged } from "./text.ts";
import { preserveRendering } from "./white-space.ts";

/** The contexts in which a template may parse, with `_` for its text. A macro or an included file may be any part of a statement. */
const CONTEXTS = [
  "_",
  "SELECT _",
  "SELECT 1 _",
  "WITH _ SELECT 1",
  "WITH _ t AS (SELECT 1) SELECT 1",
  "WITH t AS (SELECT 1) _ SELECT 1",
  "WITH _",
  "WITH t AS (SELECT 1) _",
  "_ SELECT 1",
  "_ t AS (SELECT 1) SELECT 1",
  "SELECT 1 FROM t _",
  "SELECT 1 FROM _",
  "SELECT CASE _ END",
  "SELECT 1 FROM t ORDER BY _",
  "CREATE TABLE t _ AS SELECT 1",
  "CREATE TABLE t _",
  "CREATE TABLE t (_)",
];

const MAX_ROUNDS = 4;
const MAX_KEPT_BRACKETS = 4;

/** What lies outside the template's own text. */
export interface Surroundings extends Pick<Settings, "isQuotedMacro"> {
  readonly render: Render;
}

export function layOutTemplate(
  source: string,
  style: Style,
  { isQuotedMacro, render }: Surroundings,
): TemplateLayout {
  const layout = layOutUntilStable(source, style, isQuotedMacro);
  const change = layout.text === source ? undefined : findRenderedChange(source, layout.text, render);
  return change
    ? leftAlone(source, new TemplateLayoutError(change, "a new layout would change what is rendered here"))
    : layout;
}

function layOutUntilStable(
  source: string,
  style: Style,
  isQuotedMacro: Settings["isQuotedMacro"],
): TemplateLayout {
  const kind = templateKindOf(source);
  const printsLoneQuote = loneQuoteTest(source);
  const settings = {
    style,
    isQuotedMacro,
    outlineOf: memoize(16, (text: string) => outlineOf(text, findTags(text, kind), printsLoneQuote)),
  };
  const mark = source.startsWith("\uFEFF") ? "\uFEFF" : "";
  const layOut = (text: string): TemplateLayout => shiftCauses(layOutFile(text, settings), mark.length);
  const first = layOut(source.slice(mark.length));
  // Where a hole stands on its line tells its role, so a new layout may call for another.
  let [previous, text] = [source.slice(mark.length), first.text];
  for (let round = 0; text !== previous && round < MAX_ROUNDS; round++)
    [previous, text] = [text, layOut(text).text];
  if (text === previous) return { ...first, text: mark + text };
  const lines = text.split("\n");
  const line = previous.split("\n").find((own, index) => own !== lines[index]) ?? "";
  const start = Math.max(0, source.toUpperCase().indexOf(line.trim().toUpperCase()));
  return leftAlone(
    source,
    new TemplateLayoutError({ start, end: start }, "its layout would change on each run"),
  );
}

function leftAlone(text: string, { span, message }: TemplateLayoutError): TemplateLayout {
  return { text, kept: [{ cause: span, reason: message }], tokenCount: 0 };
}

function shiftCauses(layout: TemplateLayout, by: number): TemplateLayout {
  const kept = layout.kept.map(({ cause: { start, end }, reason }) => ({
    cause: { start: start + by, end: end + by },
    reason,
  }));
  return { ...layout, kept };
}

/** Where a tag keeps the file from parsing, what the parentheses around it hold is kept as written, and the rest laid out. */
function layOutFile(source: string, settings: Settings, budget = MAX_KEPT_BRACKETS): TemplateLayout {
  const layout = layOutText(source, 0, settings);
  const [failure] = layout.kept;
  if (layout.tokenCount > 0 || failure?.reason !== UNPARSED || budget === 0) return layout;
  const outline = settings.outlineOf(source);
  const span = enclosingContent(outline, failure.cause);
  if (!span) return layout;
  const standIn = `\${zetashift_kept_${budget}()}`;
  const rest = layOutFile(applyEdits(source, [{ ...span, text: standIn }]), settings, budget - 1);
  if (rest.tokenCount === 0) return layout;
  try {
    const restored = settings.outlineOf(rest.text.replace(standIn, () => textOf(source, span)));
    const text = preserveRendering(outline, restored);
    verifyUnchanged(outline, settings.outlineOf(text));
    const inSource = (offset: number): number =>
      offset > span.start ? offset + span.end - span.start - standIn.length : offset;
    const others = rest.kept.map(({ cause, reason }) => ({
      cause: { start: inSource(cause.start), end: inSource(cause.end) },
      reason,
    }));
    return { text, kept: [failure, ...others], tokenCount: rest.tokenCount };
  } catch (error) {
    if (error instanceof TemplateLayoutError) return layout;
    throw error;
  }
}

/** The content of the innermost parentheses around a span that hold a tag, and no part of a block or a body. */
function enclosingContent({ source, tokens, tags, blocks }: Outline, inner: Span): Span | undefined {
  const openers: Span[] = [];
  for (const token of tokens) {
    if (token.key === "(") openers.push(token);
    const opener = token.key === ")" ? openers.pop() : undefined;
    if (!opener || opener.end > inner.start || token.start < inner.start) continue;
    const whole = { start: opener.end, end: token.start };
    const isInside = (tag: Span): boolean => contains(whole, tag);
    const isWhole = [...blocks.values()].every((block) => block.every(isInside) || !block.some(isInside));
    const own = within(tags, whole);
    if (!isWhole || own.length === 0 || own.some(({ body }) => body)) continue;
    const text = textOf(source, whole);
    return { start: whole.end - text.trimStart().length, end: whole.start + text.trimEnd().length };
  }
  return undefined;
}

/** Lays the text out in the first context in which most of it parses, and then the bodies within it. */
function layOutText(source: string, margin: number, settings: Settings): TemplateLayout {
  let furthest: TemplateLayoutError | undefined;
  let best: TemplateLayout | undefined;
  for (const context of CONTEXTS) {
    try {
      const layout = layOutOwnText(source, margin, context, settings);
      if (!best || layout.tokenCount > best.tokenCount) best = layout;
      if (layout.tokenCount * 2 >= settings.outlineOf(source).tokens.length) break;
    } catch (error) {
      if (!(error instanceof TemplateLayoutError)) throw error;
      if (!furthest || error.span.start > furthest.span.start) furthest = error;
    }
  }
  if (best) return withBodies(source, best, settings);
  return furthest ? leftAlone(source, furthest) : { text: source, kept: [], tokenCount: 0 };
}

/** Lays out the body of each macro, `set` and operations block, one step further in than its tag. */
function withBodies(source: string, layout: TemplateLayout, settings: Settings): TemplateLayout {
  const originals = settings.outlineOf(source).tags;
  const outline = settings.outlineOf(layout.text);
  const regions = regionsOf(layout.text, outline.comments);
  const kept = [...layout.kept];
  let { tokenCount } = layout;
  const edits = outline.tags.flatMap((tag, index): TextEdit[] => {
    const { body } = tag;
    if (!body || !startsLine(layout.text, tag) || regions.some((region) => contains(region, tag))) return [];
    if (!mayHoldSql(outline, tag, body, settings)) return [];
    const text = textOf(layout.text, body);
    const column = columnOf(layout.text, tag.start);
    const inner = layOutText(text, column + settings.style.indent, settings);
    extend(kept, shiftCauses(inner, originals[index]?.body?.start ?? 0).kept);
    // A body of which a part does not parse may be in another language, or a message.
    const isSql =
      inner.kept.length === 0 || !layout.text.startsWith("{%", tag.start) || /(?<![.\w])select\s/i.test(text);
    if (inner.tokenCount === 0 || !isSql) return [];
    tokenCount += inner.tokenCount;
    const lines = `\n${inner.text.replace(/^\s*\n/, "").trimEnd()}\n${" ".repeat(column)}`;
    return [{ ...body, text: withLineEndsOf(source, lines) }];
  });
  return { text: applyEdits(layout.text, edits), kept, tokenCount };
}
