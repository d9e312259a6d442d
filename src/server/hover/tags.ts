// What a tag of dbt or Dataform, or an invocation of a GoogleSQL macro, renders to.

import { distinctBy } from "../../base/collections.ts";
import { contains, type Span, textOf } from "../../base/span.ts";
import { referencedTable } from "../../catalog/references.ts";
import type { Table } from "../../catalog/table.ts";
import { explainCause } from "../../templates/causes.ts";
import { findTags } from "../../templates/macros/tags.ts";
import type { Tag } from "../../templates/mask/tags.ts";
import { describeAssumptions } from "../../templates/outcomes.ts";
import { MAIN_SCENARIO, type RenderedFile, type Rendering } from "../../templates/rendering.ts";
import type { NameSymbol } from "../navigation/symbols.ts";
import type { SourceFile } from "../source-file.ts";
import { type Block, more, paragraph, prose, sql } from "./blocks.ts";
import { routineBlocks } from "./functions.ts";
import { tableBlocks } from "./tables.ts";

const [MAX_RESULTS, MAX_HOLES] = [6, 3];

/** `symbol` is what `symbolAt` finds at the offset. */
export function tagHover(
  file: SourceFile,
  offset: number,
  symbol: NameSymbol | undefined,
): { span: Span; blocks: Block[] } | undefined {
  const tag = findTags(file.text)?.find(({ start, end }) => start <= offset && offset < end);
  if (!tag || tag.isParameter) return undefined;
  const { rendered, analyses } = file.analysis();
  const isMasked = tag.role === "value" && analyses.some((analysis) => analysis.file.template);
  const results = rendered
    ? resultBlocks(tag, rendered, file.text)
    : prose(isMasked ? "This tag is not rendered." : undefined);
  const blocks = [...results, ...namedBlocks(tag, offset, symbol, file)];
  return blocks.length > 0 ? { span: tag, blocks } : undefined;
}

/** The table or routine that is all of the tag's output, or else the table of the `ref()` or `source()` at the offset. */
function namedBlocks(tag: Tag, offset: number, symbol: NameSymbol | undefined, file: SourceFile): Block[] {
  const rendering = symbol?.mentions.analysis.rendering;
  const isWhole = (node: Span): boolean =>
    !rendering || outputsOf(tag, rendering).some((output) => contains(node, output));
  const named = symbol && isWhole(symbol.mention.node) ? symbol : undefined;
  if (named?.routine) return routineBlocks(named.routine, named);
  const table = (named?.kind === "table" ? named.table : undefined) ?? referencedAt(tag, offset, file);
  return table ? tableBlocks(table, file) : [];
}

function referencedAt(tag: Tag, offset: number, file: SourceFile): Table | undefined {
  const calls = [...textOf(file.text, tag).matchAll(/\b(?:ref|source|resolve)\s*\([^()]*\)/g)];
  const [call] =
    calls.find(
      ({ 0: text, index }) => index <= offset - tag.start && offset - tag.start < index + text.length,
    ) ?? [];
  const reference = call === undefined ? undefined : referencedTable(`{{ ${call} }}`);
  return reference && file.environment().catalog.tables.find(reference.name);
}

/** The spans of the SQL that come from the tag: one for each round of a loop around it. */
function outputsOf(tag: Span, { sql: { segments } }: Rendering): Span[] {
  const outputs: Span[] = [];
  for (const { start, end, origin } of segments) {
    if (!contains(tag, origin) || origin.start === origin.end) continue;
    const previous = outputs.at(-1)?.end === start ? outputs.pop() : undefined;
    outputs.push({ start: previous?.start ?? start, end });
  }
  return outputs;
}

/** A tag in a branch that is not taken, or in a block that is captured, has no output either. But then neither has the text around it. */
function isReached(tag: Span, { sql: { segments } }: Rendering, source: string): boolean {
  const isBlank = (start: number, end: number): boolean =>
    start <= end && !/\S/.test(source.slice(start, end));
  return segments.some(
    ({ isLiteral, origin }) =>
      isLiteral && (isBlank(origin.end, tag.start) || isBlank(tag.end, origin.start)),
  );
}

function resultBlocks(tag: Tag, { renderings, unrendered }: RenderedFile, source: string): Block[] {
  const all = renderings.flatMap((rendering) => {
    const outputs = outputsOf(tag, rendering);
    const isEmpty = outputs.length === 0 && tag.role === "value" && isReached(tag, rendering, source);
    return (isEmpty ? [{ start: 0, end: 0 }] : outputs).map((span) => ({
      text: tidy(textOf(rendering.sql.text, span)),
      condition: conditionOf(rendering),
      causes: rendering.sql.holes.filter((hole) => contains(span, hole)).map(({ cause }) => cause),
    }));
  });
  if (all.length === 0) {
    const isRuledOut = tag.role === "value" && unrendered.some((span) => contains(span, tag));
    return prose(
      isRuledOut ? "This tag is not rendered: its branch is not taken, or its model is disabled." : undefined,
    );
  }
  const results = distinctBy(all, ({ text }) => text);
  const differ = results.some(({ condition }) => condition !== results[0]?.condition);
  const reasons = new Set(all.flatMap(({ causes }) => causes.map(explainCause)));
  return [
    ...results.slice(0, MAX_RESULTS).flatMap(({ text, condition }, index) => {
      const lead = differ ? `${condition}, renders to` : index === 0 ? "Renders to" : "and to";
      return text ? [paragraph(lead), sql(text)] : [paragraph(`${lead} nothing.`)];
    }),
    ...prose(results.length > MAX_RESULTS ? `… ${more(results.length - MAX_RESULTS, "result")}.` : undefined),
    ...[...reasons].slice(0, MAX_HOLES).map((reason) => paragraph(`Not known, because ${reason}.`)),
  ];
}

function conditionOf({ scenario, assumptions = [] }: Rendering): string {
  const assumed = describeAssumptions(assumptions);
  if (scenario === MAIN_SCENARIO) return assumed ? `If ${assumed}` : "In the main run";
  return `In the ${scenario} run${assumed && `, if ${assumed}`}`;
}

/** Macros leave blank lines and deep indentation. */
function tidy(text: string): string {
  const lines = text.split(/\r?\n/).filter((line) => /\S/.test(line));
  const width = lines.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return lines.map((line) => line.slice(width).trimEnd()).join("\n");
}
