// The three editors, which share one language server.

import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, undoDepth } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import {
  findReferencesKeymap,
  formatDocument,
  formatKeymap,
  hoverTooltips,
  jumpToDefinitionKeymap,
  renameKeymap,
  serverCompletion,
  serverDiagnostics,
  signatureHelp,
} from "@codemirror/lsp-client";
import { searchKeymap } from "@codemirror/search";
import { type ChangeSpec, Transaction } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import DOMPurify from "dompurify";
import type { Location } from "../../src/base/diagnostic.ts";
import type { TextEdit } from "../../src/base/edits.ts";
import { type Input, URIS } from "../protocol.ts";
import { find } from "./dom.ts";
import { GOOGLESQL, HIGHLIGHTER } from "./highlight.ts";
import { hideNotice, showNotice } from "./notice.ts";
import { Server } from "./server.ts";

export const INPUT_NAMES: Readonly<Record<Input, string>> = {
  schema: "Schema",
  query: "Query",
  revision: "New version",
};

const PLACEHOLDERS: Readonly<Record<Input, string>> = {
  schema: "Optional: CREATE TABLE orders (id INT64, total NUMERIC);",
  query: "SELECT …",
  revision: "Another way to write the query",
};

const KEYS = [
  { key: "Tab", run: acceptCompletion },
  closeBracketsKeymap,
  formatKeymap,
  renameKeymap,
  jumpToDefinitionKeymap,
  findReferencesKeymap,
  lintKeymap,
  searchKeymap,
  historyKeymap,
  defaultKeymap,
].flat();

/** The client's Markdown lets HTML through, and a hover holds the user's names and descriptions. Links and images go too. */
function sanitizeHTML(html: string): string {
  return DOMPurify.sanitize(html, {
    ALLOWED_TAGS: "p br hr pre code span em strong ul ol li table thead tbody tr th td".split(" "),
    ALLOWED_ATTR: ["class"],
    ALLOW_DATA_ATTR: false,
    ALLOW_ARIA_ATTR: false,
  });
}

export class Editors {
  readonly server = new Server({
    sanitizeHTML,
    highlightLanguage: () => GOOGLESQL,
    extensions: [serverCompletion(), hoverTooltips(), signatureHelp(), serverDiagnostics()],
  });
  private readonly views: Readonly<Record<Input, EditorView>>;

  constructor(private readonly onChange: () => void) {
    this.views = {
      schema: this.create("schema"),
      query: this.create("query"),
      revision: this.create("revision"),
    };
  }

  private create(input: Input): EditorView {
    const view = new EditorView({
      parent: find(`#${input}`, HTMLElement),
      extensions: [
        GOOGLESQL,
        syntaxHighlighting(HIGHLIGHTER),
        lineNumbers(),
        EditorView.lineWrapping,
        highlightSpecialChars(),
        history(),
        bracketMatching(),
        closeBrackets(),
        placeholder(PLACEHOLDERS[input]),
        this.server.client.plugin(URIS[input]),
        keymap.of(KEYS),
        EditorView.contentAttributes.of({ "aria-label": INPUT_NAMES[input] }),
        EditorView.updateListener.of(({ docChanged, transactions, view: own }) => {
          if (docChanged) this.onChange();
          // The client moves the cursor to a definition, but not the focus.
          if (transactions.some((transaction) => transaction.isUserEvent("select.definition"))) own.focus();
        }),
      ],
    });
    find(`#${input} header button`, HTMLElement).addEventListener("click", () => void this.format(input));
    return view;
  }

  private async format(input: Input): Promise<void> {
    formatDocument(this.views[input]);
    // They fail if typing goes on, and the notice would then be out of date.
    const findings = await this.server.request("findings").catch(() => undefined);
    const error = findings?.messages.find((own) => own.input === input && own.rule === "syntax");
    if (error) showNotice(`Text with a syntax error is not formatted. Line ${error.line}: ${error.message}`);
    else hideNotice();
  }

  textOf(input: Input): string {
    return this.views[input].state.doc.toString();
  }

  /** Undo brings the old text back. */
  setText(input: Input, text: string): void {
    const old = this.textOf(input);
    if (old !== text) this.change(input, { from: 0, to: old.length, insert: text });
  }

  edit(input: Input, edits: readonly TextEdit[]): void {
    this.change(
      input,
      edits.map(({ start, end, text }) => ({ from: start, to: end, insert: text })),
    );
  }

  private change(input: Input, changes: ChangeSpec): void {
    const view = this.views[input];
    const isFirstText = view.state.doc.length === 0 && undoDepth(view.state) === 0;
    view.dispatch({
      changes,
      annotations: [isolateHistory.of("full"), Transaction.addToHistory.of(!isFirstText)],
    });
  }

  select(input: Input, { line, column, endLine, endColumn }: Location): void {
    const view = this.views[input];
    const { doc } = view.state;
    const offsetAt = (row: number, place: number): number =>
      row > doc.lines ? doc.length : Math.min(doc.line(row).from + place - 1, doc.line(row).to);
    view.dispatch({
      selection: { anchor: offsetAt(endLine, endColumn), head: offsetAt(line, column) },
      scrollIntoView: true,
    });
    view.focus();
  }
}
