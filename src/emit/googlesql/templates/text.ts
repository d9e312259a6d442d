// Lays out a template's own text, in which the body of a macro is just one tag.

import { applyEdits, type TextEdit, withLineEndsOf } from "../../../base/edits.ts";
import { firstFrom, type Span, textOf, within } from "../../../base/span.ts";
import { RESERVED_WORDS } from "../../../syntax/keywords.ts";
import type { Token } from "../../../syntax/token.ts";
import { moveBlockComments } from "../block-comments.ts";
import { restoreRegions } from "../regions.ts";
import { applyCase, type Style } from "../style.ts";
import { type KeptPart, layOutBranches } from "./branches.ts";
import { indentBlocks } from "./indentation.ts";
import { isolateTags } from "./isolation.ts";
import { type Branch, branchTree, type Outline, TemplateLayoutError } from "./outline.ts";
import { preserveRendering } from "./white-space.ts";

export interface TemplateLayout {
  readonly text: string;
  /** The parts that are kept as they are written, with spans in the source. */
  readonly kept: readonly KeptPart[];
  /** How many tokens are laid out. */
  readonly tokenCount: number;
}

export interface Settings {
  readonly style: Style;
  readonly outlineOf: (text: string) => Outline;
  /** Whether any file may put the text of this macro into a string. */
  readonly isQuotedMacro: (name: string) => boolean;
}

const MAX_CONNECTIVE_TOKENS = 4;

export function layOutOwnText(
  source: string,
  margin: number,
  context: string,
  settings: Settings,
): TemplateLayout {
  const { style, outlineOf: outlineOfText } = settings;
  const original = outlineOfText(source);
  const { edits, openers } = isolateTags(original);
  const treeOf = (outline: Outline): Branch =>
    branchTree(outline, (tags) => openers.has(firstFrom(outline.tags, tags[0]?.start ?? 0)));
  const isolated = outlineOfText(applyEdits(source, edits));
  const inSource = ({ start, end }: Span): Span => {
    const inserted = edits.filter((edit, index) => edit.start + index < start).length;
    return { start: start - inserted, end: end - inserted };
  };

  let branches;
  try {
    const narrowed = { ...style, width: style.width - margin };
    branches = layOutBranches(isolated, treeOf(isolated), { ...settings, style: narrowed, context });
  } catch (error) {
    throw error instanceof TemplateLayoutError
      ? new TemplateLayoutError(inSource(error.span), error.message)
      : error;
  }
  const printed = outlineOfText(branches.text);
  const keptTags = [...branches.kept.keys()].map(({ start, end }) => ({
    start: firstFrom(isolated.tags, start),
    end: firstFrom(isolated.tags, end),
  }));
  const isPrinted = (branch: Branch): boolean => {
    const index = firstFrom(printed.tags, branch.start);
    const isWhole = branch.start === 0;
    return (
      isWhole ||
      (within(printed.tokens, branch).length > 0 &&
        !keptTags.some((range) => range.start <= index && index <= range.end))
    );
  };
  let text = indentBlocks(printed, treeOf(printed), { margin, step: style.indent, isPrinted });
  const indented = outlineOfText(text);
  text = applyEdits(text, [
    ...recaseReservedWords(indented, style),
    ...dropBlankLines(text, treeOf(indented)),
  ]);
  text = moveBlockComments(original, outlineOfText(text));
  text = restoreRegions(original, text, (own) => outlineOfText(own).comments);
  text = preserveRendering(original, outlineOfText(withLineEndsOf(source, text)));
  verifyUnchanged(original, outlineOfText(text));

  const kept = [...branches.kept]
    .map(([branch, part]) => ({ ...part, tokens: within(isolated.tokens, branch) }))
    .filter(({ tokens }) => !isConnective(tokens));
  return {
    text,
    kept: kept.map(({ cause, reason }) => ({ cause: inSource(cause), reason })),
    tokenCount: kept.reduce((sum, { tokens }) => sum - tokens.length, original.tokens.length),
  };
}

/** Whether the tokens only join other SQL, as `UNION ALL` does, and so have no layout of their own. */
function isConnective(tokens: readonly Token[]): boolean {
  return (
    tokens.length <= MAX_CONNECTIVE_TOKENS &&
    tokens.every(({ kind, key }) => kind !== "word" || key === "NAME" || RESERVED_WORDS.has(key))
  );
}

/** Text that was not parsed gets the case of its reserved words all the same. */
function recaseReservedWords({ source, tokens }: Outline, { keywordCase }: Style): TextEdit[] {
  return tokens.flatMap(({ start, end, kind, key }, index): TextEdit[] => {
    const isInName =
      tokens[index - 1]?.key === "." || /[-.@]/.test(source.charAt(start - 1) + source.charAt(end));
    if (kind !== "word" || isInName || !RESERVED_WORDS.has(key)) return [];
    return [{ start, end, text: applyCase(source.slice(start, end), keywordCase) }];
  });
}

/** Drops the blank lines at the start and the end of each branch. */
function dropBlankLines(source: string, { blocks }: Branch): TextEdit[] {
  const keepLastLine = (start: number, end: number): TextEdit => {
    const space = source.slice(start, end);
    return { start, end, text: space.slice(Math.max(0, space.lastIndexOf("\n"))) };
  };
  return blocks
    .flatMap(({ branches }) => branches)
    .flatMap((branch) => {
      const text = textOf(source, branch);
      const [first, last] = [branch.end - text.trimStart().length, branch.start + text.trimEnd().length];
      const atStart = keepLastLine(branch.start, first);
      return first > last
        ? atStart
        : [atStart, ...dropBlankLines(source, branch), keepLastLine(last, branch.end)];
    });
}

/** Throws unless both texts have the same tags, tokens and comments, with each tag after the same token. */
export function verifyUnchanged(before: Outline, after: Outline): void {
  const keysOf = ({ source, tags, tokens, comments }: Outline): (readonly [Span, string])[] => [
    ...tags.map((tag) => [tag, `${firstFrom(tokens, tag.start)} ${textOf(source, tag)}`] as const),
    ...tokens.map((token) => [token, token.key] as const),
    ...comments.map((comment) => [comment, comment.text.trimEnd().replace(/\n[ \t]*/g, "\n")] as const),
    [{ start: 0, end: 0 }, ""],
  ];
  const keys = keysOf(after);
  const changed = keysOf(before).find(([, key], index) => key !== keys[index]?.[1]);
  if (changed) throw new TemplateLayoutError(changed[0], "a new layout could change what is rendered here");
}
