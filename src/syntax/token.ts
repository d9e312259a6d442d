import type { Span } from "../base/span.ts";
import type { Lookahead } from "./automaton.ts";

export type TokenKind =
  "word" | "quotedName" | "integer" | "float" | "string" | "bytes" | "punctuation" | "error" | "end";

export interface Token extends Span, Lookahead {
  readonly kind: TokenKind;
  /** The token as written, but a word in upper case. */
  readonly key: string;
  /** A name or literal without quotes and escapes, an error's message, otherwise the token as written. */
  readonly value: string;
}

/** Tokens, comments and the white space between them make up the whole source. */
export interface Comment extends Span {
  readonly text: string;
}

/** Whether the text contains something that looks like a template tag. */
export function containsTemplateTag(text: string): boolean {
  return text.includes("{") && /\{\{|\{%-?\s*[a-z]|\$\{|\{[A-Za-z_][\w.]*\}/.test(text);
}

/** Whether a literal that is not valid may be so once a template or a format string has been filled in. */
export function mayBeFilledIn(text: string): boolean {
  return (
    containsTemplateTag(text) ||
    /%(?:\(\w+\))?[sd]|\{(?:\d*|\w+(?:\[.*\]|![rsa]|:[%0<>].*)+|:[%0<>].*)\}/.test(text)
  );
}

/** The name that recovery supplies where a name, an expression or a table is missing. To `hasHole` it is a hole. */
export const MISSING_NAME = "{missing}";

const HOLE = /[{@]/;

/** Whether a name is only known once a template has been filled in. */
export function hasHole(name: string): boolean {
  return HOLE.test(name);
}
