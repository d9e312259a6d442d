import { sortSpans } from "../../../base/edits.ts";
import { firstFrom, type Span, spanning, textOf } from "../../../base/span.ts";
import type { Comment, Token } from "../../../syntax/token.ts";
import { blocksOf, lexMasked } from "../../../templates/mask/branches.ts";
import type { Tag } from "../../../templates/mask/tags.ts";

/** A template's tags, and its tokens with all branches read in a row. No SQL is parsed for this. */
export interface Outline {
  readonly source: string;
  /** A tag that has a body spans it, and the tags within the body are not listed. */
  readonly tags: readonly Tag[];
  /** The tags of each `if` or `for`, by the first. */
  readonly blocks: ReadonlyMap<Tag, readonly Tag[]>;
  /** Without the end token. */
  readonly tokens: readonly Token[];
  /** The comments, and the tags that give no text. */
  readonly comments: readonly Comment[];
}

/** An `if` or a `for`, outside strings and comments. */
export interface Block extends Span {
  readonly tags: readonly Tag[];
  readonly branches: readonly Branch[];
}

/** The text between two tags of a block, or the whole template. */
export interface Branch extends Span {
  readonly blocks: readonly Block[];
}

/** The text cannot be laid out, because of what stands at the span. */
export class TemplateLayoutError extends Error {
  constructor(
    readonly span: Span,
    reason: string,
  ) {
    super(reason);
  }
}

const MAX_DEPTH = 50;

export function outlineOf(
  source: string,
  found: readonly Tag[] | undefined,
  printsLoneQuote: (tag: string) => boolean,
): Outline {
  if (!found) throw new TemplateLayoutError({ start: 0, end: 0 }, "a tag is never closed");
  const tags: Tag[] = [];
  for (const tag of found) {
    if (tag.start < (tags.at(-1)?.end ?? 0)) continue;
    tags.push(tag.role === "separator" && tag.body ? { ...tag, end: tag.body.end + 1, role: "silent" } : tag);
  }
  const filter = tags.find((tag) =>
    /^\{%[-+]?\s*filter\s+(?!indent|trim|upper|lower)/.test(textOf(source, tag)),
  );
  if (filter) throw new TemplateLayoutError(filter, "this filter may depend on the layout");
  const quote = tags.find((tag) => tag.role === "value" && printsLoneQuote(textOf(source, tag)));
  if (quote) throw new TemplateLayoutError(quote, "this tag may open or close a string");
  const blocks = blocksOf(tags);
  if (!(blocks instanceof Map)) throw new TemplateLayoutError(blocks, "this tag has no matching tag");
  let depth = 0;
  for (const tag of tags) {
    depth += Number(blocks.has(tag)) - Number(tag.role === "end");
    if (depth > MAX_DEPTH) throw new TemplateLayoutError(tag, "its blocks nest too deeply");
  }
  const { tokens, comments } = lexMasked(source, {
    holes: tags.filter(({ role }) => role === "value"),
    hidden: tags.filter(({ role }) => role !== "value"),
    separators: [],
  });
  return { source, tags, blocks, tokens: tokens.slice(0, -1), comments };
}

/** Whether a tag that gives no text stands between tokens, rather than within a string or a comment. */
export function isBetweenTokens({ comments }: Outline, { start }: Tag): boolean {
  return comments[firstFrom(comments, start)]?.start === start;
}

/** The tree of the blocks that pass the test. A block that fails it is left out with all that it holds. */
export function branchTree(outline: Outline, isWanted: (tags: readonly Tag[]) => boolean): Branch {
  const all = [...outline.blocks.values()].flatMap((tags) => {
    const [first, last] = [tags[0], tags.at(-1)];
    if (!first || !last || !tags.some((tag) => isBetweenTokens(outline, tag))) return [];
    const stray = tags.find((tag) => !isBetweenTokens(outline, tag));
    if (stray)
      throw new TemplateLayoutError(
        stray,
        "this tag is within a comment or a string, but its matching tag is not",
      );
    return { ...spanning(first, last), tags };
  });
  const branchOf = (start: number, end: number): Branch => {
    const blocks: Block[] = [];
    for (
      let next = all[firstFrom(all, start)];
      next && next.start < end;
      next = all[firstFrom(all, next.end)]
    ) {
      const { tags } = next;
      if (!isWanted(tags)) continue;
      const branches = tags.slice(1).map((tag, index) => branchOf(tags[index]?.end ?? 0, tag.start));
      blocks.push({ ...next, branches });
    }
    return { start, end, blocks };
  };
  return branchOf(0, outline.source.length);
}

/** The tokens and comments in the order of the text. */
export function atomsOf({ tokens, comments }: Outline): (Token | Comment)[] {
  return sortSpans<Token | Comment>([...tokens, ...comments]);
}

/** The spans of the literal text before each tag, and after the last. */
export function chunksOf(source: string, tags: readonly Span[]): Span[] {
  return [...tags, { start: source.length }].map(({ start }, index) => ({
    start: tags[index - 1]?.end ?? 0,
    end: start,
  }));
}
