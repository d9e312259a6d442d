// Completion. In SQL, a placeholder stands in for the word at the cursor: the analyzer tells which names it looked for there,
// and the parser's tables which keywords may come. Within a tag, the project gives the names.

import * as lsp from "vscode-languageserver";
import { distinctBy } from "../../base/collections.ts";
import type { Span } from "../../base/span.ts";
import { applyCase, DEFAULT_STYLE } from "../../emit/googlesql/style.ts";
import { type Feature, handle, type Request } from "../feature.ts";
import { offsetAt, rangeOf } from "../positions.ts";
import { type Candidate, CANDIDATE_KINDS, type CandidateKind } from "./candidate.ts";
import { cursorAt } from "./cursor.ts";
import { sqlCandidates } from "./sql.ts";
import { tagAt, tagCandidates } from "./tags.ts";

export const completion: Feature = {
  capabilities: { completionProvider: { triggerCharacters: [".", "`", "'", '"'] } },
  register: (server) =>
    server.connection.onCompletion(
      handle(server, (request, { position }) => complete(request, offsetAt(request.file.text, position))),
    ),
};

/** With more, the editor asks again as the user types. */
const MAX_ITEMS = 1000;

function complete(request: Request, offset: number): lsp.CompletionList {
  const { file } = request;
  const tag = tagAt(file, offset);
  const inTag = tag && tagCandidates(tag);
  const cursor = cursorAt(file.text, offset, tag !== undefined);
  if (inTag) {
    const word = { start: offset - inTag.typed.length, end: cursor.word.end };
    return listOf(inTag.candidates, word, offset, request);
  }
  const typed = file.text.slice(cursor.word.start, offset);
  if (/^\d/.test(typed) && !cursor.isQuoted) return { isIncomplete: false, items: [] };
  const candidates = sqlCandidates(file, cursor, matcherOf(typed));
  if (cursor.isQuoted)
    return listOf(
      candidates.map((own) => ({ ...own, text: undefined })),
      cursor.word,
      offset,
      request,
    );
  return listOf(candidates, cursor.word, offset, request);
}

/** Editors take the typed letters in their order anywhere in a label, so no less may be sent. */
function matcherOf(typed: string): (label: string) => boolean {
  const letters = [...typed.toLowerCase()];
  return (label) => {
    const text = label.toLowerCase();
    let from = 0;
    return letters.every((letter) => (from = text.indexOf(letter, from) + 1) > 0);
  };
}

const ITEM_KINDS: Readonly<Record<CandidateKind, lsp.CompletionItemKind>> = {
  word: lsp.CompletionItemKind.EnumMember,
  column: lsp.CompletionItemKind.Field,
  field: lsp.CompletionItemKind.Field,
  variable: lsp.CompletionItemKind.Variable,
  alias: lsp.CompletionItemKind.Reference,
  argument: lsp.CompletionItemKind.Property,
  cte: lsp.CompletionItemKind.Struct,
  model: lsp.CompletionItemKind.Class,
  dataset: lsp.CompletionItemKind.Module,
  table: lsp.CompletionItemKind.Class,
  type: lsp.CompletionItemKind.TypeParameter,
  keyword: lsp.CompletionItemKind.Keyword,
  macro: lsp.CompletionItemKind.Function,
  routine: lsp.CompletionItemKind.Function,
  function: lsp.CompletionItemKind.Function,
};

/** The words of the language, which follow the case of keywords. */
const BUILT_IN_KINDS: readonly CandidateKind[] = ["word", "type", "keyword", "function"];

function listOf(
  candidates: readonly Candidate[],
  word: Span,
  offset: number,
  { file, client }: Request,
): lsp.CompletionList {
  const typed = file.text.slice(word.start, offset);
  const { keywordCase: configured = DEFAULT_STYLE.keywordCase } = file.workspace.settingsFor(file.path);
  const keywordCase = configured === "preserve" && /^[a-z]/.test(typed) ? "lower" : configured;
  const accepts = matcherOf(typed);
  const isPrefixed = ({ label }: Candidate): number =>
    Number(label.toLowerCase().startsWith(typed.toLowerCase()));
  const ranked = distinctBy(
    candidates.filter(({ label }) => accepts(label)),
    ({ kind, label, text = label }) => (BUILT_IN_KINDS.includes(kind) ? ` ${label}` : text),
  ).sort(
    (a, b) =>
      CANDIDATE_KINDS.indexOf(a.kind) - CANDIDATE_KINDS.indexOf(b.kind) || isPrefixed(b) - isPrefixed(a),
  );

  const support = client.textDocument?.completion?.completionItem;
  const [insert, replace] = [rangeOf(file.text, { ...word, end: offset }), rangeOf(file.text, word)];
  const editOf = (newText: string): lsp.TextEdit | lsp.InsertReplaceEdit =>
    support?.insertReplaceSupport
      ? { newText, insert, replace }
      : { newText, range: typed ? replace : insert };
  const items = ranked.slice(0, MAX_ITEMS).map((candidate, index): lsp.CompletionItem => {
    const { kind, text, detail, documentation, isDeprecated } = candidate;
    const label = BUILT_IN_KINDS.includes(kind) ? applyCase(candidate.label, keywordCase) : candidate.label;
    return {
      label,
      kind: ITEM_KINDS[kind],
      sortText: String(index).padStart(String(MAX_ITEMS).length, "0"),
      textEdit: editOf(text ?? label),
      ...(text !== undefined && text !== label && { filterText: label }),
      ...(detail !== undefined && { detail }),
      // Editors show `detail` only for the selected item.
      ...((kind === "column" || kind === "field") &&
        support?.labelDetailsSupport && { labelDetails: { description: detail } }),
      ...(documentation !== undefined && { documentation }),
      ...(isDeprecated && support?.tagSupport && { tags: [lsp.CompletionItemTag.Deprecated] }),
    };
  });
  return { isIncomplete: ranked.length > MAX_ITEMS, items };
}
