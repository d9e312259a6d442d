// Text from a user's files must stay text in a comment: it may not add markup, mention anyone or end its code block.

import { fenceFor } from "../../base/markdown.ts";
import { oneLine } from "../terminal.ts";

export function escapeMarkdown(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*_[\]<>&|~#@$!]/g, "\\$&");
}

/** GitHub makes no link, mention or emoji of text in code. */
export function codeSpan(text: string): string {
  const fence = fenceFor(text, 1);
  const padding = fence.length > 1 ? " " : "";
  return fence + padding + oneLine(text) + padding + fence;
}

/** The text must end with a line break. */
export function codeBlock(text: string, language: string): string {
  const fence = fenceFor(text, 3);
  return `${fence}${language}\n${text}${fence}`;
}
