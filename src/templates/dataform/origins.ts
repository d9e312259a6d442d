// JavaScript gives SQL as a string, with no record of where its parts were written. Most of it is copied from the template
// literals that made it, so each run of its tokens is looked up in the code. The result only places findings: it is a guess,
// and so never counts as literal text, which could be edited.

import { groupBy, memoizeLast } from "../../base/collections.ts";
import { escapeRegExp } from "../../base/regexp.ts";
import { firstFrom, type Span, textOf } from "../../base/span.ts";
import { RESERVED_WORDS } from "../../syntax/keywords.ts";
import type { Fragment, MacroSite } from "../rendering.ts";

interface Token extends Span {
  readonly text: string;
}

/** A hole is one token. A backslash is none, since it is doubled in the code or escapes a backquote. */
const TOKEN = /\uFDD0[^\uFDD1]*\uFDD1|\w+|[^\s\\]/gu;
/** Of the places that have a token, only so many are tried. */
const MAX_CANDIDATES = 24;
const MAX_RUN = 200;
const MAX_SQL_LENGTH = 1 << 20;

function tokenize(text: string, shift = 0): Token[] {
  return Array.from(text.matchAll(TOKEN), ({ 0: own, index }) => ({
    text: own,
    start: shift + index,
    end: shift + index + own.length,
  }));
}

const isWord = ({ text }: Token): boolean => /^\w/.test(text);

/** The tokens of some code. */
export class CodeIndex {
  private readonly tokens: readonly Token[];
  /** For each text, the indexes of its tokens as spans. */
  private readonly places: ReadonlyMap<string, readonly Span[]>;

  constructor(source: string, span: Span) {
    const tokens = (this.tokens = tokenize(textOf(source, span), span.start));
    this.places = groupBy(
      tokens.map((_, start) => ({ start, end: start + 1 })),
      ({ start }) => tokens[start]?.text ?? "",
    );
  }

  /** Splits SQL that the code gave into fragments. One that is not found stands at `site`, where the search starts too. */
  locate(sql: string, site: Span, via?: MacroSite): Fragment[] {
    const wanted = sql.length > MAX_SQL_LENGTH ? [] : tokenize(sql);
    const fragments: Fragment[] = [];
    let [copied, cursor] = [0, firstFrom(this.tokens, site.start)];
    const copy = (end: number, origin?: Span): void => {
      if (end > copied)
        fragments.push({
          text: sql.slice(copied, end),
          origin: origin ?? site,
          isLiteral: false,
          via: origin ? undefined : via,
        });
      copied = Math.max(copied, end);
    };
    for (let index = 0; index < wanted.length;) {
      const run = this.longestRun(wanted, index, cursor);
      for (const [offset, { start, end }] of this.tokens.slice(run.start, run.end).entries()) {
        copy(wanted[index + offset]?.start ?? copied);
        copy(wanted[index + offset + 1]?.start ?? sql.length, { start, end });
      }
      if (run.end - run.start > 1) cursor = run.end;
      index += Math.max(1, run.end - run.start);
    }
    copy(sql.length);
    return fragments;
  }

  /** The indexes of the code's tokens that best match the SQL's from an index. Empty if the match may be chance. */
  private longestRun(wanted: readonly Token[], from: number, cursor: number): Span {
    const places = this.places.get(wanted[from]?.text ?? "") ?? [];
    const next = firstFrom(places, cursor);
    const nearby = [
      ...places.slice(next, next + MAX_CANDIDATES),
      ...places.slice(Math.max(0, next - MAX_CANDIDATES), next).reverse(),
    ];
    let best: Span = { start: 0, end: 0 };
    for (const { start } of nearby) {
      let length = 1;
      while (
        length < MAX_RUN &&
        wanted[from + length] &&
        wanted[from + length]?.text === this.tokens[start + length]?.text
      )
        length++;
      if (length > best.end - best.start) best = { start, end: start + length };
    }
    const [word, second] = this.tokens.slice(best.start, best.end).filter(isWord);
    const isTelling =
      second ??
      (word &&
        !RESERVED_WORDS.has(word.text.toUpperCase()) &&
        (best.end - best.start > 2 || this.places.get(word.text)?.length === 1));
    return isTelling ? best : { start: 0, end: 0 };
  }
}

const lineStartsOf = memoizeLast((source: string) => [
  0,
  ...Array.from(source.matchAll(/\n/g), ({ index }) => index + 1),
]);

/** The call in a script at which a stack trace of its own was taken: the one that defines an action, or else the outermost. */
export function callSiteOf(stack: string, source: string): Span {
  const lineStarts = lineStartsOf(source);
  const offsets = Array.from(stack.matchAll(/<input>:(\d+):(\d+)/g), ([, line, column]) =>
    Math.min(source.length, (lineStarts[Number(line) - 2] ?? source.length) + Number(column) - 1),
  );
  // The frames of other files cannot be told from this one's but by the text.
  const nameBefore = (offset: number): string =>
    /[\w$]*$/.exec(source.slice(Math.max(0, offset - 80), offset))?.[0] ?? "";
  const offset =
    offsets.find((own) => /^(publish|operate|assert|test|declare)$/.test(nameBefore(own))) ??
    offsets.at(-1) ??
    0;
  const name = nameBefore(offset);
  return name
    ? { start: offset - name.length, end: offset }
    : { start: offset, end: Math.min(source.length, offset + 1) };
}

/** The last of some words that stand in this order within a span, or else `fallback`. */
export function findWords(source: string, within: Span, words: readonly string[], fallback: Span): Span {
  let found = { start: within.start, end: within.start };
  for (const word of words) {
    const pattern = new RegExp(`(?<!\\w)${escapeRegExp(word)}(?!\\w)`, "g");
    pattern.lastIndex = found.end;
    const start = pattern.exec(source)?.index ?? Infinity;
    if (start >= within.end) return fallback;
    found = { start, end: start + word.length };
  }
  return found;
}
