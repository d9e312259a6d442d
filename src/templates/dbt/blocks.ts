// dbt does not give a file of macros or of snapshots to Jinja whole. It scans the tags for the blocks at the top level, and
// parses each alone. What stands between them, even a tag that is not valid, has no effect.

import { extend, memoize } from "../../base/collections.ts";
import type { Body, Statement } from "../jinja/ast.ts";
import { JinjaSyntaxError, matchAt } from "../jinja/lexer.ts";
import { parseJinja } from "../jinja/parser.ts";

const BLOCK_TYPES: ReadonlyMap<string, readonly string[]> = new Map([
  ["macro", ["macro", "materialization", "test", "data_test"]],
  ["snapshot", ["snapshot"]],
]);

/** A model is read for its config, for its columns and to be checked, mostly in close succession. */
const parseWhole = memoize(200, (source: string) => parseJinja(source));

/** Parses a file of a dbt project. `kind` is "macro", or the kind of the nodes that the file defines. */
export function parseDbtFile(kind: string, source: string): Body | JinjaSyntaxError {
  const types = BLOCK_TYPES.get(kind);
  if (!types) return parseWhole(source);
  const blocks: Statement[] = [];
  let open: Tag | undefined;
  for (const tag of tagsIn(source)) {
    if (!open && types.includes(tag.word)) open = tag;
    else if (open && tag.word === `end${open.word}`) {
      const body = parseJinja(source.slice(0, tag.end), open.start);
      if (body instanceof JinjaSyntaxError) return body;
      extend(blocks, body);
      open = undefined;
    }
  }
  // The parser says best what is wrong with a block that does not end.
  const rest = open ? parseJinja(source, open.start) : [];
  return rest instanceof JinjaSyntaxError ? rest : [...blocks, ...rest];
}

interface Tag {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

const OPENER = /\{#|\{\{|\{%[-+]?\s*(\w+)/g;
const STRING = String.raw`'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"`;
/** Each matches the end of its kind of tag as the first group, and skips strings where they can hide it. */
const COMMENT_END = /(#\})/g;
const RAW_END = /(\{%[-+]?\s*endraw\s*[-+]?%\})/g;
const EXPRESSION_END = new RegExp(String.raw`(\}\})|${STRING}`, "g");
const STATEMENT_END = new RegExp(String.raw`(%\})|${STRING}`, "g");

/** The statement tags outside comments and raw blocks, up to the first tag that is never closed. */
function* tagsIn(source: string): Generator<Tag> {
  let end = 0;
  for (let opener; (opener = matchAt(OPENER, source, end));) {
    const [text, word] = opener;
    const closer =
      text === "{#" ? COMMENT_END : text === "{{" ? EXPRESSION_END : word === "raw" ? RAW_END : STATEMENT_END;
    end = opener.index + text.length;
    for (let isClosed = false; !isClosed;) {
      const match = matchAt(closer, source, end);
      if (!match) return;
      [end, isClosed] = [match.index + match[0].length, match[1] !== undefined];
    }
    if (word) yield { word, start: opener.index, end };
  }
}
