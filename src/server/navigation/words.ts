import { escapeRegExp } from "../../base/regexp.ts";
import type { Span } from "../../base/span.ts";

/** Each place where the text has the name as a whole word, in any case. */
export function findWord(text: string, name: string): Span[] {
  const pattern = new RegExp(String.raw`(?<![\p{L}\p{N}_])${escapeRegExp(name)}(?![\p{L}\p{N}_])`, "giu");
  return Array.from(name ? text.matchAll(pattern) : [], ({ index, 0: word }) => ({
    start: index,
    end: index + word.length,
  }));
}

export function hasWord(text: string, name: string): boolean {
  return findWord(text, name).length > 0;
}
