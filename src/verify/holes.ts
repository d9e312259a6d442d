// A hole that both versions of a template have alike does not keep them from being compared. In a table's name it makes one
// more table without a schema. Where a value stands, or as the whole of a string, it is taken for a query parameter.

import { findHole, type RenderedAnalysis } from "../analyze/execution.ts";
import { analyzeFile } from "../analyze/index.ts";
import { visitReachable } from "../analyze/resolved/reachable.ts";
import { TEMPLATE_HOLE } from "../analyze/session.ts";
import { locator } from "../base/diagnostic.ts";
import { applyEdits, type TextEdit } from "../base/edits.ts";
import { type Span, textOf } from "../base/span.ts";
import { nameKey } from "../catalog/catalog.ts";
import { referencedTable } from "../catalog/references.ts";
import { pathParts } from "../syntax/names.ts";
import { parseFile } from "../templates/index.ts";

/** A whole tag that prints a value: Jinja's, Dataform's or a shell's, or a field of a Python format string. */
const VALUE_TAG = /^(?:\{\{[^{}]*\}\}|\$?\{\w[^{}]*\})$/;
/** Single braces are common in ordinary strings. */
const STRING_TAG = /^['"](?:\{\{[^{}]*\}\}|\$\{\w[^{}]*\})['"]$/;
const TAG_WITHIN_STRING = /\{\{[^{}]*\}\}/g;
/** A tag that is never closed takes the rest of the text, so that the search does not start again at each later one. */
const STATEMENT_TAGS = /\{%.*?(?:%\}|$)/gs;

/** A value or a table's name that is not known. */
interface Hole {
  readonly span: Span;
  /** What the user wrote there, without white space. */
  readonly tag: string;
  /** The name that the SQL has for it once it is filled. */
  readonly name: string;
  readonly isValue: boolean;
}

export interface TemplateVersion extends RenderedAnalysis {
  readonly rendered: { readonly source: string };
}

/** The versions with their holes filled, or `undefined` unless all of those are simple and shared. Offsets stay as they are. */
export function fillSharedHoles<V extends TemplateVersion>(before: V, after: V): [V, V] | undefined {
  const [old, fresh] = [findSimpleHoles(before), findSimpleHoles(after)];
  if (
    old.length === 0 ||
    !coverAll(old, before) ||
    !coverAll(fresh, after) ||
    findUnsharedHole(before, after)
  )
    return undefined;
  const tags = new Map([...old, ...fresh].map(({ name, tag }) => [name, tag]));
  if ([...old, ...fresh].some(({ name, tag }) => tags.get(name) !== tag)) return undefined;
  const fill = (version: V, holes: readonly Hole[]): V => {
    const edits = holes.flatMap(({ span: { start, end }, name, isValue }): TextEdit[] =>
      isValue ? [{ start, end, text: name.padEnd(end - start) }] : [],
    );
    return {
      ...version,
      ...analyzeFile(parseFile(applyEdits(version.file.source, edits)), version.environment),
    };
  };
  const filled: [V, V] = [fill(before, old), fill(after, fresh)];
  const isValid = ({ file, findings }: V): boolean =>
    file.findings.length + findings.length === 0 && !file.template?.gaps.length;
  return filled.every(isValid) ? filled : undefined;
}

/** A tag that may not give the same in both versions: only one has it, or what comes before it has changed. */
export function findUnsharedHole(before: TemplateVersion, after: TemplateVersion): string | undefined {
  const [old = [], fresh = []] = [before, after].map((version) =>
    findSimpleHoles(version).map(({ tag }) => tag),
  );
  const [oldQuoted = [], freshQuoted = []] = [before, after].map(tagsWithinStrings);
  const statementsOf = ({ rendered }: TemplateVersion): string =>
    String(rendered.source.match(STATEMENT_TAGS));
  if (statementsOf(before) !== statementsOf(after)) return old[0] ?? fresh[0];
  return findUnshared(old, fresh) ?? findUnshared(oldQuoted, freshQuoted);
}

function findUnshared(first: readonly string[], second: readonly string[]): string | undefined {
  const [inFirst, inSecond] = [new Set(first), new Set(second)];
  return first.find((tag) => !inSecond.has(tag)) ?? second.find((tag) => !inFirst.has(tag));
}

/** Such a string is valid SQL as it stands, and the tag's own text then stands in for its value. */
function tagsWithinStrings({ file: { source, nodes } }: TemplateVersion): string[] {
  return (source.includes("{{") ? nodes.ofKind("StringLiteral") : []).flatMap((node) =>
    Array.from(textOf(source, node).matchAll(TAG_WITHIN_STRING), ([tag]) => tag.replace(/\s+/g, "")),
  );
}

/** Why versions cannot be run if they still have a tag where a value stands, and what the user can do. */
export function explainUnfilledTag(version: TemplateVersion): string | undefined {
  const values = findSimpleHoles(version).filter(({ isValue }) => isValue);
  const tags = new Set(values.map(({ tag }) => tag));
  const isAlsoQuoted = ({ tag }: Hole): boolean => tags.has(`'${tag}'`) || tags.has(`"${tag}"`);
  const twofold = values.find(isAlsoQuoted);
  const found = twofold?.span ?? findUnfilledValue(version);
  if (!found) return undefined;
  const { source } = version.rendered;
  const span = version.rendering.sql.sourceMap.originOf(found);
  const place = `${textOf(source, span).replace(/\s+/g, " ")} on line ${locator(source)(span).line}`;
  const fault = twofold
    ? `the tag ${place} is used both as a value and within a string`
    : `the value of ${place} is not known`;
  return `${fault}, so the versions cannot be run; put a value or a query parameter in its place in both`;
}

function findUnfilledValue({ statements }: TemplateVersion): Span | undefined {
  let span: Span | undefined;
  visitReachable(statements, {
    expression(node) {
      if (node.kind === "Opaque" && node.what === TEMPLATE_HOLE) span ??= node.syntax;
    },
  });
  return span;
}

function findSimpleHoles({
  file: { source, nodes },
  rendering,
  rendered,
  resolutions,
}: TemplateVersion): Hole[] {
  if (!source.includes("{")) return [];
  const tagAt = (span: Span): string =>
    textOf(rendered.source, rendering.sql.sourceMap.originOf(span)).replace(/\s+/g, "");
  const values = [
    ...nodes
      .ofKind("Identifier")
      .filter((node) => VALUE_TAG.test(textOf(source, node)) && resolutions.expressions.has(node)),
    ...nodes.ofKind("StringLiteral").filter((node) => STRING_TAG.test(textOf(source, node))),
  ].map((span): Hole => {
    const tag = tagAt(span);
    const name = `@${tag.replace(/\W+/g, "_").replace(/^[_\d]+|_+$/g, "")}`.slice(0, span.end - span.start);
    return { span, tag, name, isValue: true };
  });
  const tables = nodes.ofKind("TableReference").flatMap(({ source: span }): Hole[] => {
    const name = textOf(source, span);
    const isOfProject =
      referencedTable(name) ?? rendering.tables.get(nameKey(span.kind === "Path" ? pathParts(span) : []));
    return span.kind === "Path" && name.includes("{") && !isOfProject
      ? [{ span, tag: tagAt(span), name, isValue: false }]
      : [];
  });
  return [...values, ...tables];
}

/** Whether the rendering has no other holes that matter. A loop or a macro may write several values from one tag. */
function coverAll(holes: readonly Hole[], { rendering, file }: TemplateVersion): boolean {
  const origins = holes
    .filter(({ isValue }) => isValue)
    .map(({ span }) => rendering.sql.sourceMap.originOf(span).start);
  return (
    new Set(origins).size === origins.length &&
    !findHole(
      rendering,
      file,
      undefined,
      holes.map(({ span }) => span),
    )
  );
}
