// The text that no analysis has seen: tags, branches that are not rendered, macros and Dataform's `config`. Any of it that has the old
// name stops a rename, but for the keys of Dataform's `columns`, which are renamed.

import { contains, type Span, textOf } from "../../../base/span.ts";
import { sameName } from "../../../syntax/names.ts";
import { parseSqlx } from "../../../templates/dataform/sqlx.ts";
import { literalOriginOf, type SourceFile } from "../../source-file.ts";
import { callsIn, findCallee, JINJA_TAG, type MacroDefinition } from "../macros.ts";
import { mentionsIn } from "../mentions.ts";
import { findWord, hasWord } from "../words.ts";
import type { Plan } from "./plan.ts";

/** Comments, and the calls whose strings name no column. */
const INERT = /\{#[^]*?#\}|\b(?:ref|source|resolve|var|env_var|doc)\s*\(\s*(?:(["'])[\w.-]*\1\s*,?\s*)+\)/g;

function spansOf(pattern: RegExp, text: string): Span[] {
  return Array.from(text.matchAll(pattern), ({ index, 0: match }) => ({
    start: index,
    end: index + match.length,
  }));
}

const isIn = (spans: readonly Span[], inner: Span): boolean => spans.some((span) => contains(span, inner));

/** `definesColumn` if the file's own table has the column. */
export function renameInTemplate(plan: Plan, file: SourceFile, definesColumn: boolean): void {
  const { rendered, analyses } = file.analysis();
  const literal = analyses.flatMap(({ rendering }) =>
    rendering ? rendering.sql.segments.flatMap(({ isLiteral, origin }) => (isLiteral ? origin : [])) : [],
  );
  const hidden = analyses.flatMap(({ rendering, file: { template } }) =>
    rendering || !template ? [] : [...template.tags, ...template.hidden],
  );
  const config = file.path.endsWith(".sqlx") ? readConfig(file.text) : undefined;
  const inert = [...spansOf(INERT, file.text), ...(config?.prose ?? []), ...tagsOfOtherColumns(plan, file)];
  for (const word of findWord(file.text, plan.oldName)) {
    if (config?.columns.some(({ start, end }) => start === word.start && end === word.end)) {
      const isQuoted = /["']/.test(file.text.charAt(word.end));
      if (definesColumn)
        plan.edit(
          file,
          word,
          isQuoted || /^[A-Za-z_]\w*$/.test(plan.newName) ? plan.newName : `"${plan.newName}"`,
        );
    } else if (!isIn(inert, word) && (rendered ? !isIn(literal, word) : isIn(hidden, word)))
      plan.refuse("a tag, or SQL that is not rendered, has the name", file, word);
  }
}

/** In `{{ clean('name') }} AS name`, the tag's word is accounted for: it renders to another column than the one that is renamed. */
function tagsOfOtherColumns({ search, oldName }: Plan, file: SourceFile): Span[] {
  const named = mentionsIn(file).flatMap((mentions) =>
    mentions
      .all()
      .filter(
        ({ node }) =>
          node.kind === "Identifier" &&
          sameName(node.name, oldName) &&
          !literalOriginOf(mentions.analysis, node),
      )
      .map((mention) => ({ span: mention.span, isRenamed: search.matches(mention, mentions) })),
  );
  const renamed = named.flatMap(({ span, isRenamed }) => (isRenamed ? span : []));
  return named.flatMap(({ span }) => (isIn(renamed, span) ? [] : span));
}

/** Checks the macros that the file calls, at any depth, since not all their branches are rendered. */
export function checkMacros(plan: Plan, file: SourceFile, macros: readonly MacroDefinition[]): void {
  const called = new Set(callsIn(file).flatMap((call) => findCallee(call, macros) ?? []));
  for (const macro of called) {
    const { path, text, whole, module, name } = macro;
    const body = { path, text: text.slice(whole.start, whole.end) };
    // In a tag, a bare word is a variable of the template's.
    const code = module ? [] : spansOf(JINJA_TAG, body.text);
    const strings = spansOf(/'[^'\n]*'|"[^"\n]*"/g, body.text);
    const inert = [
      ...spansOf(INERT, body.text),
      ...spansOf(module ? /^\s*(?:\/\/|\/?\*).*/gm : /--.*/g, body.text),
    ];
    const word = findWord(body.text, plan.oldName).find(
      (own) => !isIn(inert, own) && (!isIn(code, own) || isIn(strings, own)),
    );
    if (word)
      plan.refuse(`the macro ${name} has the name`, macro, {
        start: whole.start + word.start,
        end: whole.start + word.end,
      });
    for (const callee of callsIn(body).flatMap((call) => findCallee(call, macros) ?? [])) called.add(callee);
    // A dispatched macro, or another member of the module, is named in no call that `callsIn` sees.
    for (const other of macros)
      if (module ? other.path === path && hasWord(body.text, other.name) : other.name.endsWith(`__${name}`))
        called.add(other);
  }
}

const SCRIPT_TOKEN = /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|[\p{L}\p{N}_$]+|\S/gu;

/** The keys of `columns` in a `config` block, and the text there that names no column of the table. */
function readConfig(text: string): { columns: Span[]; prose: Span[] } {
  const { start = 0, end = 0 } = parseSqlx(text).config ?? {};
  const found = { columns: new Array<Span>(), prose: new Array<Span>() };
  const tokens = [...text.slice(start, end).matchAll(SCRIPT_TOKEN)];
  /** The latest key within each open bracket. */
  const keys: string[] = [];
  for (const [at, { index, 0: token, 1: quote = "" }] of tokens.entries()) {
    const span = { start: start + index + quote.length, end: start + index + token.length - quote.length };
    const isKey = tokens[at + 1]?.[0] === ":";
    if (/^[[{(]$/.test(token)) keys.push("");
    else if (/^[\]})]$/.test(token)) keys.pop();
    else if (isKey) keys.splice(-1, 1, textOf(text, span));
    if (isKey && keys.length === 2 && keys[0] === "columns") found.columns.push(span);
    else if (
      isKey ||
      /^\/[/*]/.test(token) ||
      /^(columns|description|name|schema|database|type|tags|dependencies)$/.test(keys[0] ?? "")
    )
      found.prose.push(span);
  }
  return found;
}
