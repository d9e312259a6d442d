// The pieces that several panes are made of.

import type { Language } from "@codemirror/language";
import { pluralize } from "../../../src/base/spelling.ts";
import type { ExplainedVerdict, Message } from "../../protocol.ts";
import { button, type Child, copyText, element } from "../dom.ts";
import { type Editors, INPUT_NAMES } from "../editors.ts";
import { GOOGLESQL, highlightLines } from "../highlight.ts";

type Tone = "success" | "error" | "warning" | "info";

const MAX_MESSAGES = 200;

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function banner(tone: Tone, title: string, ...lines: readonly string[]): HTMLElement {
  return element(
    "div",
    `banner ${tone}`,
    element("h3", "", title),
    lines.map((line) => element("p", "", line)),
  );
}

export function emptyState(title: string, text: string, action?: Child): HTMLElement {
  return element("div", "empty", element("h3", "", title), element("p", "", text), action);
}

export function note(text: string): HTMLElement {
  return element("p", "note", text);
}

/** A box with a title bar. */
export function figure(title: string, content: HTMLElement, action?: Child): HTMLElement {
  return element("figure", "", element("figcaption", "", element("span", "", title), action), content);
}

export function codeFigure(title: string, text: string, language: Language): HTMLElement {
  const copy = button("", "Copy", () => void copyText(text, copy));
  const lines = highlightLines(text.trimEnd(), language).flatMap((line) => [...line, "\n"]);
  return figure(title, element("pre", "code", lines), copy);
}

const VERDICT_TONES: Readonly<Record<ExplainedVerdict["verdict"], Tone>> = {
  agree: "success",
  differ: "error",
  unverified: "warning",
};

export function verdictParts(own: ExplainedVerdict, showsLine = false): Child[] {
  const { verdict, explanation, notes, counterexample, line } = own;
  const title = showsLine ? `Line ${line}: ${verdict}` : capitalize(verdict);
  return [
    banner(VERDICT_TONES[verdict], title, capitalize(explanation).replace(/[^.?]$/, "$&."), ...notes),
    counterexample &&
      element("div", "counterexample", codeFigure("Counterexample", counterexample, GOOGLESQL)),
  ];
}

/** Each message leads to its place in an editor. */
export function messageList(messages: readonly Message[], editors: Editors): Child[] {
  const items = messages.slice(0, MAX_MESSAGES).map((own) => {
    const { input, severity, message, rule, line, column, fix } = own;
    const place = `${INPUT_NAMES[input]} ${line}:${column}`;
    return element(
      "li",
      severity,
      element("p", "", message),
      element(
        "div",
        "details",
        element("span", "severity", severity),
        element("code", "", rule),
        button("link", place, () => editors.select(input, own)),
      ),
      fix &&
        button("fix", [fix.title, !fix.safe && element("span", "", "unsafe")], () =>
          editors.edit(input, fix.edits),
        ),
    );
  });
  const rest = messages.length - items.length;
  return [
    items.length > 0 && element("ul", "messages", items),
    rest > 0 && note(`Not listed: ${pluralize(rest, "other message")}.`),
  ];
}
