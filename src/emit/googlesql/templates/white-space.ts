/**
 * White space beside a tag may matter. Without any, a word runs on into the tag's text, or past a tag that gives none into the
 * next word. And where `{%-` strips the line end after a `--` comment, the comment runs on over the code that follows. Both
 * depend on the branches taken, so each chunk of literal text gets to know what may be rendered beside it, on any path.
 */

import { append } from "../../../base/collections.ts";
import { applyEdits, type TextEdit } from "../../../base/edits.ts";
import { escapeRegExp } from "../../../base/regexp.ts";
import { firstFrom, type Span, textOf } from "../../../base/span.ts";
import type { Tag } from "../../../templates/mask/tags.ts";
import { isLineComment } from "../gaps.ts";
import { chunksOf, type Outline } from "./outline.ts";

export interface Chunk extends Span {
  readonly text: string;
  /** The text without the white space that the tags beside it strip. */
  readonly rendered: string;
  readonly isStartStripped: boolean;
  readonly isEndStripped: boolean;
  readonly endsInComment: boolean;
  mayStartInComment: boolean;
  /** Whether the character rendered before the chunk may be part of a word, a number, a path or a string. */
  mayFollowWord: boolean;
  mayPrecedeWord: boolean;
}

/** A character that white space beside it can part from its token. */
const JOINING = /[^\s()[\],;=<>+*/|]/;
/** A character that never needs white space beside it. */
const DELIMITER = /[()[\],;]/;

export function analyzeChunks(outline: Outline): Chunk[] {
  const { source, tags, comments } = outline;
  const tagText = (tag: Tag | undefined): string => (tag ? textOf(source, tag) : "");
  const chunks = chunksOf(source, tags).map((span, index): Chunk => {
    const text = textOf(source, span);
    const isStartStripped = /(?:-[}%#]|~)\}$/.test(tagText(tags[index - 1]).slice(-3));
    const isEndStripped = /^(?:\{[{%#]-|[$%]\{~)/.test(tagText(tags[index]));
    const head = isEndStripped ? text.trimEnd() : text;
    const comment = comments[firstFrom(comments, span.start + head.length) - 1];
    return {
      ...span,
      text,
      rendered: isStartStripped ? head.trimStart() : head,
      isStartStripped,
      isEndStripped,
      endsInComment:
        head !== "" && !!comment && isLineComment(comment) && comment.end >= span.start + head.length,
      mayStartInComment: false,
      mayFollowWord: false,
      mayPrecedeWord: false,
    };
  });

  const forward = new Map<Chunk, Chunk[]>();
  const backward = new Map<Chunk, Chunk[]>();
  for (const [from, to] of flowEdges(outline)) {
    const [before, after, tag] = [chunks[from], chunks[to], tags[from]];
    if (!before || !after) continue;
    append(forward, before, after);
    append(backward, after, before);
    if (tag?.role === "value" || /^\{%[-+]?\s*call\b/.test(tagText(tag)))
      before.mayPrecedeWord = after.mayFollowWord = true;
  }
  const spread = (
    edges: ReadonlyMap<Chunk, readonly Chunk[]>,
    flag: "mayStartInComment" | "mayFollowWord" | "mayPrecedeWord",
    passesOn: (chunk: Chunk) => boolean,
  ): void => {
    const pending = new Set(chunks.filter(passesOn));
    for (const chunk of pending)
      for (const next of edges.get(chunk) ?? []) {
        next[flag] = true;
        if (passesOn(next)) pending.add(next);
      }
  };
  spread(forward, "mayFollowWord", ({ rendered, mayFollowWord }) =>
    rendered ? JOINING.test(rendered.slice(-1)) : mayFollowWord,
  );
  spread(backward, "mayPrecedeWord", ({ rendered, mayPrecedeWord }) =>
    rendered ? JOINING.test(rendered.charAt(0)) : mayPrecedeWord,
  );
  spread(
    forward,
    "mayStartInComment",
    (chunk) => chunk.endsInComment || (chunk.mayStartInComment && !chunk.rendered.includes("\n")),
  );
  return chunks;
}

/** The pairs of chunks, by index, of which the second may be rendered right after the first. */
function flowEdges({ tags, blocks }: Outline): [number, number][] {
  const edges = tags.flatMap(({ role }, index): [number, number][] =>
    role === "else" ? [] : [[index, index + 1]],
  );
  for (const block of blocks.values()) {
    const [opener = 0, ...rest] = block.map(({ start }) => firstFrom(tags, start));
    const closer = rest.pop() ?? opener;
    for (const divider of rest) edges.push([opener, divider + 1], [divider, closer + 1]);
    const isLoop = block[0]?.role === "for";
    if (isLoop) edges.push([rest[0] ?? closer, opener + 1]);
    if (rest.length === 0 || block.at(-2)?.condition !== "") edges.push([opener, closer + 1]);
  }
  return edges;
}

/** Whether a word may run on into the chunk's start, with no white space between. */
function isJoinedAtStart({ rendered, mayFollowWord, mayPrecedeWord }: Chunk): boolean {
  return mayFollowWord && (rendered ? JOINING.test(rendered.charAt(0)) : mayPrecedeWord);
}

function isJoinedAtEnd({ rendered, mayFollowWord, mayPrecedeWord }: Chunk): boolean {
  return mayPrecedeWord && (rendered ? JOINING.test(rendered.slice(-1)) : mayFollowWord);
}

/** Whether white space may be put between a tag and the chunks beside it. */
export function canPart(before: Chunk, after: Chunk): boolean {
  const isFree = (chunk: Chunk): boolean =>
    chunk.text.trim() === "" && (chunk.isStartStripped || chunk.isEndStripped);
  return (
    (before.isEndStripped || isFree(before) || !isJoinedAtEnd(before)) &&
    (after.isStartStripped || isFree(after) || !isJoinedAtStart(after))
  );
}

/** The new text, with as much of the old put back as it takes to render the same tokens. Both have the same tags. */
export function preserveRendering(before: Outline, after: Outline): string {
  const originals = analyzeChunks(before);
  const edits = analyzeChunks(after).map((chunk, index): TextEdit => {
    const original = originals[index] ?? chunk;
    return { start: chunk.start, end: chunk.end, text: safeText(original, chunk) };
  });
  return applyEdits(after.source, edits);
}

function safeText(original: Chunk, laidOut: Chunk): string {
  const firstLine = ({ rendered }: Chunk): string =>
    rendered.replace(/[ \t\r]*\n[^]*/, "\n").replace(/^[ \t]+/, "");
  if (original.endsInComment !== laidOut.endsInComment) return original.text;
  if (original.mayStartInComment && firstLine(original) !== firstLine(laidOut)) return original.text;

  const [old, { text }] = [original.text, laidOut];
  const content = text.trim();
  if (content === "") {
    const isFree = original.isStartStripped || original.isEndStripped;
    const isHarmful = old === "" ? isJoinedAtStart(original) : text === "" && original.mayFollowWord;
    return isHarmful && !isFree ? old : text;
  }
  const [joinsStart, joinsEnd] = [isJoinedAtStart(original), isJoinedAtEnd(original)];
  const start = original.isStartStripped || original.start === 0 ? undefined : joinsStart;
  const end = original.isEndStripped ? undefined : joinsEnd;
  const leading = safeSpace(leadingSpace(old), leadingSpace(text), content.charAt(0), start);
  const trailing = safeSpace(trailingSpace(old), trailingSpace(text), content.slice(-1), end);
  // Text that runs on into a tag is part of a name, in which case and dashes matter.
  const head = joinsStart ? (/^[\w.-]*/.exec(old.trim())?.[0] ?? "") : "";
  const tail = joinsEnd ? (/(?<![\w.-])[\w.-]*$/.exec(old.trim())?.[0] ?? "") : "";
  const pattern = (name: string): string => Array.from(name, escapeRegExp).join("\\s*");
  const [first, last] = [new RegExp(`^${pattern(head)}`, "i"), new RegExp(`${pattern(tail)}$`, "i")];
  // A comment may have moved between the tag and the name.
  if (!first.test(content) || !last.test(content)) return old;
  return leading + content.replace(first, head).replace(last, tail) + trailing;
}

const leadingSpace = (text: string): string => text.slice(0, text.length - text.trimStart().length);
const trailingSpace = (text: string): string => text.slice(text.trimEnd().length);

/** The white space between a tag and a character. `isJoined` is `undefined` if that space is never rendered. */
function safeSpace(old: string, wanted: string, character: string, isJoined: boolean | undefined): string {
  if (isJoined === undefined) return wanted;
  if (isJoined) return "";
  return wanted === "" && old !== "" && !DELIMITER.test(character) ? " " : wanted;
}
