// Macros expand within strings, bytes and quoted names too. The content of a literal is no SQL, so an argument list there may
// hold neither parentheses nor quotes.

import type { Span } from "../../base/span.ts";
import { lexMacros, MacroError, type MacroToken } from "./tokens.ts";

interface Quoting {
  readonly kind: "a string" | "bytes" | "a quoted name";
  readonly prefix: string;
  readonly quote: string;
  readonly content: string;
}

function quotingOf({ text }: MacroToken): Quoting {
  const [, prefix = "", quote = ""] = /^(\w*)('''(?=[^]{3})|"""(?=[^]{3})|.)/.exec(text) ?? [];
  const kind = quote === "`" ? "a quoted name" : /b/i.test(prefix) ? "bytes" : "a string";
  return { kind, prefix, quote, content: text.slice(prefix.length + quote.length, -quote.length) };
}

/** An invocation or an argument reference within a literal. */
export interface LiteralItem extends Span {
  /** Without the `$`. */
  readonly name: string;
  readonly text: string;
}

const ITEM = /\$(?:(\d+)|([A-Za-z_]\w*)(?:\([^()'"]*\))?)/g;

export function itemsInLiteral({ text, start }: MacroToken): LiteralItem[] {
  return Array.from(text.matchAll(ITEM), ({ 0: item, 1: number, 2: name = "", index }) => ({
    name: number ?? name,
    text: item,
    start: start + index,
    end: start + index + item.length,
  }));
}

/**
 * The literal with some of its items replaced, or `undefined` if there are none. A literal within an expansion loses its
 * quotes if they are those of the outer one. Otherwise the outer one is cut in two around it, and the parts concatenate.
 */
export function expandLiteral(
  literal: MacroToken,
  items: readonly LiteralItem[],
  expand: (item: LiteralItem) => readonly MacroToken[],
): MacroToken[] | undefined {
  if (items.length === 0) return undefined;
  const outer = quotingOf(literal);
  const parts: MacroToken[] = [];
  let [text, position] = ["", 0];
  let { via } = literal;
  const addPart = (own: string): void => {
    const [token, extra] = lexMacros(own).tokens;
    if (token?.kind !== "quoted" || extra)
      throw new MacroError("The macro's expansion is not valid between these quotes", literal);
    const { origin = literal } = literal;
    parts.push({ ...literal, text: own, space: parts.length > 0 ? " " : literal.space, origin, via });
  };
  for (const item of items) {
    const end = item.end - literal.start;
    if (literal.text[end] === "(" && /^\$\D\w*$/.test(item.text))
      throw new MacroError("Within a literal, an argument list cannot hold parentheses or quotes", item);
    const tokens = expand(item);
    via ??= tokens[0]?.via;
    text += literal.text.slice(position, item.start - literal.start);
    position = end;
    for (const token of tokens) {
      const inner = token.kind === "quoted" ? quotingOf(token) : undefined;
      text += token.space;
      if (inner && inner.kind !== outer.kind)
        throw new MacroError(`A macro cannot put ${inner.kind} into ${outer.kind}`, item);
      if (!inner || (inner.quote === outer.quote && inner.prefix.length === outer.prefix.length))
        text += inner?.content ?? token.text;
      else {
        addPart(text + outer.quote);
        parts.push({ ...token, space: " " });
        text = outer.prefix + outer.quote;
      }
    }
  }
  addPart(text + literal.text.slice(position));
  return parts;
}
