// The word at the cursor gives way to a placeholder, so that the text parses and the analyzer comes to look that name up.

import { type Analysis, analyzeFile } from "../../analyze/index.ts";
import type { Probe } from "../../analyze/probe.ts";
import { withRecovery } from "../../analyze/recovery.ts";
import { analyzeRendering } from "../../analyze/renderings.ts";
import { contains, type Span, textOf } from "../../base/span.ts";
import { RESERVED_WORDS } from "../../syntax/keywords.ts";
import type { ParsedFile } from "../../syntax/parser.ts";
import type { Token } from "../../syntax/token.ts";
import { parseBranches, parseFile } from "../../templates/index.ts";
import { withMacros } from "../../templates/macros/rendering.ts";
import { findTemplateTags } from "../../templates/mask/tags.ts";
import type { SourceFile } from "../source-file.ts";

export const PLACEHOLDER = "zetashift_cursor_";

export interface Cursor {
  readonly offset: number;
  /** The word that the cursor touches. It may be empty. */
  readonly word: Span;
  /** It is within backquotes, as far as its line tells. */
  readonly isQuoted: boolean;
  /** The file's text with the placeholder. */
  readonly marked: string;
}

const OPEN_BACKQUOTE = /^(?:[^`'"]|`[^`]*`|'[^']*'|"[^"]*")*`([^`]*)$/;

/** Each string, word or character costs the pattern above some stack. */
const MAX_LINE_LENGTH = 10_000;

/** Within a tag, a backquote is not SQL's. */
export function cursorAt(text: string, offset: number, isInTag: boolean): Cursor {
  const before =
    text
      .slice(Math.max(0, offset - MAX_LINE_LENGTH), offset)
      .split("\n")
      .at(-1) ?? "";
  const after = text.slice(offset, offset + MAX_LINE_LENGTH).split("\n", 1)[0] ?? "";
  const isQuoted = !isInTag && OPEN_BACKQUOTE.test(before);
  const isClosed = after.split("`").length % 2 === 0;
  const isPart = (character: string): boolean => (isQuoted ? /[\p{L}\w -]/u : /\w/).test(character);
  let [start, end] = [offset, offset];
  while (isPart(text.charAt(start - 1))) start--;
  while (isQuoted && isClosed ? isPart(text.charAt(end)) : /\w/.test(text.charAt(end))) end++;
  const precedesKeyword =
    !isQuoted && start === offset && RESERVED_WORDS.has(text.slice(start, end).toUpperCase());
  const word = { start, end: precedesKeyword ? start : end };
  const closer = precedesKeyword ? " " : isQuoted && !isClosed ? "`" : "";
  return {
    offset,
    word,
    isQuoted,
    marked: text.slice(0, start) + PLACEHOLDER + closer + text.slice(word.end),
  };
}

/** The index of the name that has the placeholder, or -1 if that is in a comment, a string or a tag. */
export function placeholderIndex(tokens: readonly Token[]): number {
  return tokens.findIndex(({ kind, value }) =>
    kind === "quotedName" ? value.split(".").includes(PLACEHOLDER) : kind === "word" && value === PLACEHOLDER,
  );
}

/** Analyzes only one version of a template: the first rendering with the placeholder, or else the text with holes for its tags. */
export function analyzeMarked(
  file: SourceFile,
  { marked, word }: Cursor,
  probe: Probe,
): Analysis | undefined {
  const environment = { ...file.environment(), probe };
  const rendered = withMacros(marked, environment.renderer?.(marked, environment.catalog));
  const rendering = rendered?.renderings.find(({ sql }) => sql.text.includes(PLACEHOLDER));
  if (rendering) return withRecovery(analyzeRendering(rendering, environment));
  const body = findTemplateTags(marked)?.find(
    (tag) => tag.body && contains(tag.body, { ...word, end: word.start }),
  )?.body;
  const parsed = versionWithPlaceholder(marked) ?? (body && versionWithPlaceholder(textOf(marked, body)));
  return parsed && withRecovery(analyzeFile(parsed, environment));
}

function versionWithPlaceholder(text: string): ParsedFile | undefined {
  const hasPlaceholder = ({ tokens }: ParsedFile): boolean => placeholderIndex(tokens) >= 0;
  const file = parseFile(text);
  const isParsed = file.statements.length > 0;
  return (
    (isParsed ? [file, ...(file.template?.otherRenderings ?? [])].find(hasPlaceholder) : undefined) ??
    parseBranches(text).find(hasPlaceholder)
  );
}

/** The names that dots join to the front of a token. */
export function qualifierBefore(tokens: readonly Token[], index: number): string[] {
  const parts: string[] = [];
  for (let at = index; tokens[at - 1]?.key === "."; at -= 2) {
    const token = tokens[at - 2];
    parts.push(token && isName(token) ? token.value : "");
  }
  return parts.reverse();
}

export function isName({ kind }: Token): boolean {
  return kind === "word" || kind === "quotedName";
}
