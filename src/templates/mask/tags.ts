import { sortSpans } from "../../base/edits.ts";
import { firstFrom, type Span, textOf } from "../../base/span.ts";
import { HOLE_TAG } from "../holes.ts";
import { findPlaceholders } from "./placeholders.ts";
import { findSqlMeshTags, isSqlMesh } from "./sqlmesh.ts";

/**
 * What a tag does to the SQL around it. A `value` stands for text, `silent` for none, and a `separator` ends a
 * statement. The others open, divide and close the parts that are left out or repeated.
 */
type TagRole = "value" | "silent" | "separator" | "if" | "for" | "else" | "end";

export interface Tag extends Span {
  readonly role: TagRole;
  /** The condition of `if` and `elif`; empty for a plain `else`. */
  readonly condition: string;
  /** The text that a block such as `macro` or `post_operations` encloses, which is SQL of its own. */
  readonly body?: Span;
  /** The tag is a driver's parameter, and so stands for a value or a list of values only. */
  readonly isParameter?: boolean;
}

const AT_PATH = String.raw`(?<!@)@\w+(?=\.@)|(?<=\b(?:FROM|JOIN|INTO|TABLE|VIEW|UPDATE|EXISTS|MERGE|USING)\s+(?:[\w.@-]*[\w.-])?)@\w+(?=[\w@-]*\.)|(?<=\.\w*)@\w+|(?<=\b(?:FROM|JOIN|INTO|TABLE)\s+)@\w+(?!\w*\s*(?:\)|AT\b))`;
const DATAFORM_BLOCK = String.raw`^[ \t\uFEFF]*(?:config|js|pre_operations|post_operations|incremental_where|input\s+"[^"\n]*"(?:\s*,\s*"[^"\n]*")*)\s*\{`;
const TERRAFORM_DIRECTIVE = String.raw`(?<!%)%\{(?=~?\s*(?:if|else|endif|for|endfor)\b)`;
/** A field of Python's `str.format` that has a name. Its format must not look like the value in `{name: value}`. */
const NAMED_FIELD = String.raw`\{[A-Za-z_][\w.]*(?:\[[^\]{}\n]+\][\w.]*)*(?:![rsa](?::[^{}\n]*)?|:(?=.?[%<>^]|[,.]|\d*[dfs]\}|0\d)[^{}\n]*)?\}`;
/** Three dashes at the end of a line that has no comment yet. */
const DATAFORM_SEPARATOR = String.raw`(?<!-)---(?=[ \t]*$)(?<!(?:--|#).*---)`;
const OPENER = new RegExp(
  String.raw`\{[{%#]|\$?\$\{|${TERRAFORM_DIRECTIVE}|${NAMED_FIELD}|${DATAFORM_BLOCK}|${DATAFORM_SEPARATOR}|(?=@)(?:${AT_PATH})`,
  "gim",
);

/** The offset after the `closer` that ends code starting at `from`. Quotes and braces within are passed over. */
function endOfCode(source: string, from: number, closer: string, isJavaScript: boolean): number {
  const piece = isJavaScript
    ? /"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|\/\/.*|\/\*[^]*?\*\/|[{}`]/g
    : /"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\[^])*'|%\}|[{}]/g;
  piece.lastIndex = from;
  for (let depth = 0, match = piece.exec(source); match; match = piece.exec(source)) {
    if (depth === 0 && source.startsWith(closer, match.index)) return match.index + closer.length;
    if (match[0] === "`") piece.lastIndex = endOfBackquotes(source, piece.lastIndex);
    else depth += match[0] === "{" ? 1 : match[0] === "}" ? -1 : 0;
  }
  return -1;
}

/** The start of the tag of Dataform or else of Jinja that is still open at the end of a text, if one is. */
export function tagOpenAtEnd(source: string, isDataform: boolean): number | undefined {
  const opener = isDataform ? /\$\{|^[ \t]*(?:config|js)\s*\{/gm : /\{[{#]|\{%(?=[-+]?\s*(?:[a-z]|$))/g;
  for (let match = opener.exec(source); match; match = opener.exec(source)) {
    const from = opener.lastIndex;
    const end =
      match[0] === "{#"
        ? source.indexOf("#}", from)
        : endOfCode(source, from, isDataform ? "}" : match[0] === "{{" ? "}}" : "%}", isDataform);
    if (end < 0) return match.index;
    opener.lastIndex = end;
  }
  return undefined;
}

function endOfBackquotes(source: string, from: number): number {
  for (let offset = from; offset < source.length && offset > 0;) {
    if (source[offset] === "`") return offset + 1;
    offset = source.startsWith("${", offset)
      ? endOfCode(source, offset + 2, "}", true)
      : offset + (source[offset] === "\\" ? 2 : 1);
  }
  return source.length;
}

/** Jinja's blocks whose content is not rendered in place. */
const HIDING = /^(macro|call|test|data_test|materialization|docs)\b|^set\s+[\w,\s]+(\|[^=]*)?$/;

const STATEMENT_ROLES: ReadonlyMap<string, TagRole> = new Map([
  ["if", "if"],
  ["for", "for"],
  ["elif", "else"],
  ["else", "else"],
  ["endif", "end"],
  ["endfor", "end"],
  ["include", "value"],
]);

/** Jinja's `{% … %}`, or Terraform's `%{ … }`. */
function statement(source: string, start: number, end: number): Tag {
  const code = source
    .slice(start + 2, end - 1)
    .replace(/^[-+~]|[-+]?%$|~$/g, "")
    .trim();
  const [, word = "", condition = ""] = /^(\w*)\s*([^]*)$/.exec(code) ?? [];
  if (HIDING.test(code)) {
    const closer = closerOf(source, end, word);
    if (!closer) return { start, end, role: "silent", condition: "" };
    return { start, end: closer.end, role: "silent", condition: "", body: { start: end, end: closer.start } };
  }
  return { start, end, role: STATEMENT_ROLES.get(word) ?? "silent", condition };
}

/** The tag that closes a block such as `macro`. Comments and blocks of the same kind are passed over. */
function closerOf(source: string, from: number, word: string): Span | undefined {
  const edge = new RegExp(String.raw`\{#[^]*?#\}|\{%[-+]?\s*((end)?${word}\b[^%]*?)\s*[-+]?%\}`, "g");
  edge.lastIndex = from;
  for (let depth = 0, match = edge.exec(source); match; match = edge.exec(source)) {
    if (match[2] && depth-- === 0) return { start: match.index, end: edge.lastIndex };
    if (HIDING.test(match[1] ?? "")) depth++;
  }
  return undefined;
}

/** `{{ … }}`, in which Go templates also have their control flow. */
function expression(source: string, start: number, end: number): Tag {
  const code = source
    .slice(start + 2, end - 2)
    .replace(/^[-+]|-$/g, "")
    .trim();
  const [, word, condition = ""] = /^(if|with|range|else(?:\s+if)?|end)(?:\s+([^]*))?$/.exec(code) ?? [];
  if (word)
    return {
      start,
      end,
      condition,
      role: word === "range" ? "for" : word === "end" ? "end" : word.startsWith("else") ? "else" : "if",
    };
  // One round of a loop needs no separator.
  const isSilent = /^(config\s*\(|\/\*|\$\w+\s*:?=)|\bloop\.(last|first)\b/.test(code);
  return { start, end, role: isSilent ? "silent" : "value", condition: "" };
}

/** The kinds of file in which some text is a tag that elsewhere is none. */
export type TemplateKind = "dataform" | "sqlmesh" | "other";

export function templateKindOf(source: string): TemplateKind {
  if (new RegExp(DATAFORM_BLOCK, "m").test(source)) return "dataform";
  return isSqlMesh(source) ? "sqlmesh" : "other";
}

/** The tags of a text, or of a part of a file of the given kind. `undefined` if one is never closed. */
export function findTemplateTags(source: string, kind = templateKindOf(source)): Tag[] | undefined {
  const delimited = findDelimitedTags(source, kind === "dataform");
  if (!delimited || kind === "dataform") return delimited;
  const others = (kind === "sqlmesh" ? findSqlMeshTags : findPlaceholders)(source, delimited);
  const isCovered = ({ start }: Span): boolean =>
    (others[firstFrom(others, start + 1) - 1]?.end ?? 0) > start;
  return others.length === 0
    ? delimited
    : sortSpans([...delimited.filter((tag) => !isCovered(tag)), ...others]);
}

/** The tags of Jinja, Dataform, Go and Terraform, and named placeholders. These count within strings and comments too. */
function findDelimitedTags(source: string, isDataform: boolean): Tag[] | undefined {
  const tags: Tag[] = [];
  const add = (start: number, end: number, role: TagRole): Tag => ({ start, end, role, condition: "" });
  const closers: number[] = [];
  // Rendered SQL is raw throughout.
  let isRaw = source.includes(HOLE_TAG);
  OPENER.lastIndex = 0;
  for (let match = OPENER.exec(source); match; match = OPENER.exec(source)) {
    const { 0: text, index: start } = match;
    const from = OPENER.lastIndex;
    let tag: Tag | undefined;
    if (text === "{#") tag = add(start, source.indexOf("#}", from) + 2, "silent");
    else if (text === "{{" && !isDataform)
      tag = expression(
        source,
        start,
        source.startsWith("/*", from) ? source.indexOf("}}", from) + 2 : endOfCode(source, from, "}}", false),
      );
    // LIKE '{%' opens no tag.
    else if (text === "{%")
      tag =
        /^[-+]?\s*[a-z]/.test(source.slice(from, from + 200)) && !isDataform
          ? statement(source, start, endOfCode(source, from, "%}", false))
          : undefined;
    else if (text === "%{") tag = statement(source, start, endOfCode(source, from, "}", false));
    // Terraform passes `$${` on as `${`.
    else if (text.endsWith("${")) tag = add(start, endOfCode(source, from, "}", true), "value");
    else if (text.startsWith("---")) tag = isDataform ? add(start, from, "separator") : undefined;
    else if (/^\s*(\w+_operations|input)\b/.test(text)) {
      const end = endOfSqlBlock(source, from);
      tag = { ...add(start + text.search(/\w/), from, "separator"), body: { start: from, end: end - 1 } };
      closers.push(end);
    } else if (text.endsWith("{"))
      tag =
        text === "{{"
          ? undefined
          : add(start + text.search(/\w/), endOfCode(source, from, "}", true), "silent");
    else tag = add(start, from, "value");
    if (!tag) continue;
    // What is raw may be for a second renderer, or else plain SQL.
    if (tag.end < from && isRaw) continue;
    if (tag.end < from) return undefined;
    const rawEdge = /^\{%[-+]?\s*(end)?raw\b/.exec(textOf(source, tag));
    if (rawEdge) isRaw = !rawEdge[1];
    tags.push(tag);
    OPENER.lastIndex = tag.end;
  }
  return closers.includes(-1)
    ? undefined
    : sortSpans([...tags, ...closers.map((end) => add(end - 1, end, "separator"))]);
}

function endOfSqlBlock(source: string, from: number): number {
  const piece = /--.*|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|\$\{|[{}]/g;
  piece.lastIndex = from;
  for (let depth = 0, match = piece.exec(source); match; match = piece.exec(source)) {
    if (match[0] === "${")
      piece.lastIndex = Math.max(piece.lastIndex, endOfCode(source, piece.lastIndex, "}", true));
    else if (match[0] === "}" && depth-- === 0) return piece.lastIndex;
    else if (match[0] === "{") depth++;
  }
  return -1;
}
