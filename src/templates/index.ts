/**
 * Parses SQL that has template tags, without running them. The tags are found (`tags.ts`), a few renderings pick
 * branches of the conditions (`branches.ts`), and each hole, a tag that stands for text, gets the syntactic role
 * with which the file parses (`roles.ts`). Spans refer to the file as written. An error that a tag could explain is
 * never reported: the file is skipped with a notice instead.
 */

import type { Finding, FindingCode } from "../base/diagnostic.ts";
import { applyEdits, sortSpans, type TextEdit } from "../base/edits.ts";
import { firstFrom, type Span, textOf, within } from "../base/span.ts";
import { type ParsedFile, parseSql, parseTokens, skippedFile, type Template } from "../syntax/parser.ts";
import type { Token } from "../syntax/token.ts";
import type { Statement } from "../syntax/tree.ts";
import { outlineMacros } from "./macros/outline.ts";
import { expandRendering } from "./macros/rendering.ts";
import { findTags, overlapsMacro } from "./macros/tags.ts";
import { blocksOf, lexMasked, type Masking, maskingsOf } from "./mask/branches.ts";
import { isPositional } from "./mask/placeholders.ts";
import {
  droppedHoles,
  inferHoleRoles,
  isHoleIn,
  MAX_HOLE_DISTANCE,
  type RoleInference,
} from "./mask/roles.ts";
import { type Tag, templateKindOf } from "./mask/tags.ts";
import { asRendering, relocateFinding } from "./rendering.ts";

export const TEMPLATE_RULE = "template";
/** The start of the notice for a template that is formatted only in part. */
export const PART_KEPT = "A part of this file is kept as written";

/** Parses a user's file. Text that is not plain SQL is read as a template, if it has tags. */
export function parseFile(source: string): ParsedFile {
  return parseSql(source, parseTemplate);
}

/**
 * Parses a user's file with its macros expanded, for what it declares. The tree has the spans of the expanded text, and the
 * findings those of the file.
 */
export function parseExpanded(source: string): ParsedFile {
  if (!outlineMacros(source)) return parseFile(source);
  const { rendering, findings } = expandRendering(asRendering(source));
  const { sql } = rendering;
  const file = parseSql(sql.text, parseAroundTags);
  const own = file.findings.map((finding) => relocateFinding(finding, sql));
  const errors = findings.filter(({ severity }) => severity === "error");
  return {
    ...file,
    sourceMap: sql.sourceMap,
    findings: [...errors, ...own].sort((a, b) => a.span.start - b.span.start),
  };
}

/** Errors that a gap anywhere in the file can cause, since it may hold a bracket, a quote or a statement's end. */
const UNBALANCED_CODES: ReadonlySet<FindingCode | undefined> = new Set<FindingCode>([
  "unclosed",
  "closing-parenthesis",
  "unexpected-end",
]);

interface Attempt {
  readonly file: ParsedFile & { readonly template: Template };
  /** Parsing failed, and a tag is near enough to be the cause. */
  readonly mayBeTagError: boolean;
}

function parseMasked(source: string, tags: readonly Tag[], rendering: Masking): Attempt {
  const lexed = lexMasked(source, rendering);
  const isHole = (token: Token): boolean => isHoleIn(source, token);
  const parse = (roles: RoleInference): ParsedFile =>
    parseTokens(
      source,
      { ...lexed, tokens: roles.tokens, comments: sortSpans([...lexed.comments, ...droppedHoles(roles)]) },
      true,
    );
  let inference = inferHoleRoles(lexed.tokens, { source, tags });
  let file = parse(inference);
  // `FROM t {{ filter }}` parses with the hole as an alias, which it hardly is.
  const aliases = file.nodes
    .ofKind("Alias")
    .filter(({ start, name }) => start === name.start)
    .flatMap((alias) => within(lexed.tokens, alias).filter(isHole));
  const second = aliases.length > 0 ? inferHoleRoles(lexed.tokens, { source, tags }, aliases) : undefined;
  if (second && !second.failure) file = parse((inference = second));
  const control = tags.filter(({ role }) => role !== "value" && role !== "silent" && role !== "separator");
  const clauses = sortSpans(inference.reinterpreted);
  const template = {
    tags,
    gaps: sortSpans([...control, ...clauses]),
    clauses,
    hidden: rendering.hidden,
    otherRenderings: [],
  };
  const isNearTag = ({ start }: Span): boolean => {
    const index = firstFrom(lexed.tokens, start);
    const around = {
      start: lexed.tokens[index - MAX_HOLE_DISTANCE]?.start ?? 0,
      end: lexed.tokens[index + 1]?.end ?? source.length,
    };
    return within(tags, around).some(({ role, isParameter }) => role !== "silent" && !isParameter);
  };
  const mayBeTagError = file.findings.some(
    ({ span, code }) =>
      isNearTag(span) ||
      (inference.failure && isNearTag(inference.failure)) ||
      (template.gaps.length > 0 && UNBALANCED_CODES.has(code)),
  );
  return { file: { ...file, statements: inExecutionOrder(file, tags), template }, mayBeTagError };
}

/** The text under each choice of its branches. Unlike `parseFile`, it keeps those with an error that a tag may have caused. */
export function parseBranches(source: string): ParsedFile[] {
  const tags = findTags(source);
  return tags?.length
    ? maskingsOf(source, tags).map((masking) => parseMasked(source, tags, masking).file)
    : [];
}

/** Dataform runs `pre_operations` first, wherever the block stands. */
function inExecutionOrder({ source, statements }: ParsedFile, tags: readonly Tag[]): readonly Statement[] {
  const edges = tags.filter((tag) => tag.role === "separator" && textOf(source, tag) !== "---");
  const isEarly = ({ start }: Span): boolean => {
    const edge = edges[firstFrom(edges, start) - 1];
    return edge !== undefined && textOf(source, edge).includes("pre_operations");
  };
  return [...statements.filter(isEarly), ...statements.filter((statement) => !isEarly(statement))];
}

/** A macro may give any tokens, so only its expansion tells whether the file has a syntax error. */
function parseTemplate(plain: ParsedFile): ParsedFile | undefined {
  if (!outlineMacros(plain.source)) return parseAroundTags(plain);
  const errors = parseExpanded(plain.source).findings.filter(({ severity }) => severity === "error");
  const masked = parseAroundTags(plain) ?? plain;
  if (errors.length > 0) return { ...masked, findings: errors };
  const [failure] = masked.findings;
  return failure ? skipTemplate(plain, failure.span) : masked;
}

function parseAroundTags(plain: ParsedFile): ParsedFile | undefined {
  const { source } = plain;
  const tags = findTags(source);
  if (tags?.length === 0) return undefined;
  const attempts = tags
    ? maskingsOf(source, tags).map((rendering) => parseMasked(source, tags, rendering))
    : [];
  // A mistake counts if every rendering that has its place fails there.
  const isReal = ({ span }: Finding): boolean =>
    attempts.every(
      ({ file }) =>
        isHidden(span, file.template) || file.findings.some((other) => other.span.start === span.start),
    );
  const usable = attempts
    .filter(({ file, mayBeTagError }) => !mayBeTagError && file.findings.every(isReal))
    .map(({ file }) => file);
  const [first, ...others] = usable;
  if (first) return { ...first, template: { ...first.template, otherRenderings: others } };
  const blocks = blocksOf(tags ?? []);
  return skipTemplate(
    plain,
    blocks instanceof Map ? (attempts[0]?.file.findings[0]?.span ?? { start: 0, end: 0 }) : blocks,
  );
}

function skipTemplate(plain: ParsedFile, { start, end }: Span): ParsedFile {
  const span = { start, end };
  const message = "This file is skipped: its SQL cannot be known without running its template tags";
  return skippedFile(plain, { rule: TEMPLATE_RULE, severity: "info", message, span });
}

export function isHidden({ start }: Span, template: Template | undefined): boolean {
  const hidden = template?.hidden ?? [];
  return (hidden[firstFrom(hidden, start + 1) - 1]?.end ?? 0) > start;
}

/** Why the edits could change what the template renders, if they could. */
export function templateHazard(
  { source, template }: ParsedFile,
  edits: readonly TextEdit[],
): string | undefined {
  const tagTexts = (text: string): string[] =>
    (findTags(text, templateKindOf(source)) ?? [{ start: 0, end: 1 }]).map((tag) => textOf(text, tag));
  const span = {
    start: edits.reduce((least, { start }) => Math.min(least, start), Infinity),
    end: edits.reduce((most, { end }) => Math.max(most, end), 0),
  };
  if (edits.some((edit) => overlapsMacro(source, edit))) return "it would copy, drop, change or move a macro";
  if (!/[{}]/.test(textOf(source, span)) && !template) return undefined;
  const touches = (spans: readonly Span[] = []): boolean => within(spans, span).length > 0;
  if (touches(template?.gaps)) return "it would reach across a template tag that may stand for any SQL";
  // A tag within a string or comment of otherwise plain SQL is a tag all the same.
  const after = applyEdits(
    textOf(source, span),
    edits.map((edit) => ({ ...edit, start: edit.start - span.start, end: edit.end - span.start })),
  );
  const before = tagTexts(textOf(source, span));
  // Two placeholders that are spelled alike could change places unnoticed.
  return JSON.stringify(tagTexts(after)) === JSON.stringify(before) && before.filter(isPositional).length < 2
    ? undefined
    : "it would copy, drop, change or reorder a template tag";
}
