// A hover is a list of blocks, printed as Markdown or as plain text. All text in a block may be a user's, so none of it is markup.

import { fenceFor } from "../../base/markdown.ts";
import { pluralize } from "../../base/spelling.ts";

export type Inline = string | { readonly code: string };

export type Block =
  | { readonly kind: "sql"; readonly text: string }
  | { readonly kind: "paragraph"; readonly parts: readonly Inline[] };

const [MAX_LINES, MAX_LENGTH] = [60, 4000];

export function sql(text: string): Block {
  return { kind: "sql", text: shorten(text) };
}

export function paragraph(...parts: readonly Inline[]): Block {
  return { kind: "paragraph", parts: parts.map((part) => (typeof part === "string" ? shorten(part) : part)) };
}

export function prose(text: string | undefined): Block[] {
  return text ? [paragraph(text)] : [];
}

function shorten(text: string): string {
  const shown = text.slice(0, MAX_LENGTH).split("\n", MAX_LINES).join("\n");
  return shown.length < text.length ? `${shown}\n… ${more(text.length - shown.length, "character")}` : text;
}

export function more(count: number, noun: string): string {
  return `and ${pluralize(count, `more ${noun}`)}`;
}

export function toPlainText(blocks: readonly Block[]): string {
  const print = (part: Inline): string => (typeof part === "string" ? part : part.code);
  return blocks
    .map((block) => (block.kind === "sql" ? block.text : block.parts.map(print).join("")))
    .join("\n\n");
}

export function toMarkdown(blocks: readonly Block[]): string {
  const print = (part: Inline): string => (typeof part === "string" ? escapeText(part) : codeSpan(part.code));
  return blocks
    .map((block) => (block.kind === "sql" ? codeBlock(block.text) : block.parts.map(print).join("")))
    .join("\n\n");
}

/** Some editors show the backslashes, so only what could be markup gets one. That includes the addresses that become links unasked. */
const MARKUP =
  /[\\`*[\]<>|~@]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=\bwww)\.|^[-+=#]|(?<=^\d+)[.)]/gimu;

function escapeText(text: string): string {
  return text.replace(/(?:\r\n?|\n)[ \t]*/g, "\n").replace(MARKUP, "\\$&");
}

function codeBlock(text: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}sql\n${text}\n${fence}`;
}

function codeSpan(code: string): string {
  const text = code.replace(/\s+/g, " ");
  const [fence, space] = [fenceFor(text, 1), text.includes("`") || !text ? " " : ""];
  return fence + space + text + space + fence;
}
