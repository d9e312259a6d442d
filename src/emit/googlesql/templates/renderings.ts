// Only running a template shows what its variables and macros print, such as a quote or the start of a comment. So a new layout
// is compared with the old one by the tokens that they render.

import type { Span } from "../../../base/span.ts";
import { tokenize } from "../../../syntax/lexer.ts";
import type { Token } from "../../../syntax/token.ts";
import type { RenderedFile, RenderedSql } from "../../../templates/rendering.ts";

/** `undefined` if the text cannot be run. */
export type Render = (text: string) => RenderedFile | undefined;

/** A tag that prints a table's name, or nothing. */
const HARMLESS_TAG =
  /\{\{[-\s]*(?:(?:ref|source)\([\w\s,'"]*\)|this)[-\s]*\}\}|\{\{[-\s]*config\(|\$\{\s*(?:ref|self)\([\w\s,'"]*\)\s*\}/g;
/** The tags that print, or that make a value of the text within them. */
const PRINTING_TAG = /\{\{|\$\{|\{%[-+\s]*(?:include|call|filter|set|macro)\b/;

interface Lexed {
  readonly sql: RenderedSql;
  readonly tokens: readonly Token[];
}

/** By their tokens, since renderings that differ only in white space may become one. */
function lexRenderings({ renderings, omitted = [] }: RenderedFile): Map<string, Lexed> {
  const distinct = new Map([...renderings, ...omitted].map(({ sql }) => [sql.text, sql]));
  return new Map(
    Array.from(distinct.values(), (sql) => {
      const { tokens } = tokenize(sql.text);
      return [tokens.map(({ key }) => key).join("\0"), { sql, tokens }];
    }),
  );
}

/** The place in the old text that gives the first token which the new text renders otherwise. */
export function findRenderedChange(before: string, after: string, render: Render): Span | undefined {
  if (!PRINTING_TAG.test(before.replace(HARMLESS_TAG, ""))) return undefined;
  const oldFile = render(before);
  if (!oldFile?.renderings.length) return undefined;
  const newFile = render(after);
  const [old, fresh] = [lexRenderings(oldFile), newFile ? lexRenderings(newFile) : new Map<string, Lexed>()];
  const [lost, gained] = [firstMissing(old, fresh), firstMissing(fresh, old)];
  if (!lost) return gained && { start: 0, end: 0 };
  const token = lost.tokens.find(({ key }, index) => key !== gained?.tokens[index]?.key);
  return lost.sql.sourceMap.originOf(token ?? { start: 0, end: 0 });
}

function firstMissing(
  all: ReadonlyMap<string, Lexed>,
  others: ReadonlyMap<string, Lexed>,
): Lexed | undefined {
  return [...all].find(([key]) => !others.has(key))?.[1];
}
