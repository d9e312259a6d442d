// Finds the places in one file at which a mistake would be real. They are chosen from tokens and syntax, never by whether a schema
// is known there.

import type { SourceAnalysis } from "../../src/analyze/renderings.ts";
import { distinctBy } from "../../src/base/collections.ts";
import type { TextEdit } from "../../src/base/edits.ts";
import { contains, type Span, textOf, within } from "../../src/base/span.ts";
import { findBuiltIn } from "../../src/functions/index.ts";
import { parametersOf } from "../../src/functions/overloads.ts";
import type { Check } from "../../src/lint/coverage/index.ts";
import { estimateReferences } from "../../src/lint/coverage/unanalyzed.ts";
import { removeItem } from "../../src/lint/fixes.ts";
import { identifiersOf, implicitName, sameName } from "../../src/syntax/names.ts";
import type { ParsedFile } from "../../src/syntax/parser.ts";
import type * as syntax from "../../src/syntax/tree.ts";
import { walkWithAncestors } from "../../src/syntax/walk.ts";
import { parseFile } from "../../src/templates/index.ts";
import type { Rendering } from "../../src/templates/rendering.ts";

export const KINDS = [
  "misspelt column",
  "misspelt ref",
  "dropped GROUP BY key",
  "wrong type",
  "column removed upstream",
] as const;

export interface Mistake {
  readonly kind: (typeof KINDS)[number];
  /** The file to edit. */
  readonly path: string;
  readonly edits: readonly TextEdit[];
  /** Where the engine would fail, and the check of which `--coverage` must say that it is not made there. */
  readonly place: { readonly path: string; readonly span: Span; readonly check: Check };
}

/** A syntax tree of a file, and the way from its spans to the user's own text. */
interface Tree {
  readonly file: ParsedFile;
  readonly inFile: (span: Span) => Span | undefined;
}

/** Gives a whole number below the limit. */
export type Random = (limit: number) => number;

/** Park and Miller's generator. */
export function seededRandom(seed: number): Random {
  let state = seed;
  return (limit) => (state = (state * 48_271) % 2_147_483_647) % Math.max(1, limit);
}

/** The user's text that a span of a rendering is a copy of, if it starts and ends in such text. */
export function literalOrigin(rendering: Rendering | undefined, { start, end }: Span): Span | undefined {
  const sql = rendering?.sql;
  if (!sql) return { start, end };
  return sql.segmentAt(start)?.isLiteral && sql.segmentAt(end - 1)?.isLiteral
    ? sql.sourceMap.originOf({ start, end })
    : undefined;
}

/** The trees of the renderings, and for the branches that none takes, those of the text with its tags masked. */
function treesOf({ source, rendered, analyses }: SourceAnalysis): Tree[] {
  const variants = (file: ParsedFile, inFile: Tree["inFile"]): Tree[] =>
    [file, ...(file.template?.otherRenderings ?? [])].map((own) => ({ file: own, inFile }));
  const unrendered = rendered?.unrendered ?? [];
  const ifUnrendered = (span: Span): Span | undefined =>
    unrendered.some((own) => contains(own, span)) ? span : undefined;
  return [
    ...analyses.flatMap(({ file, rendering }) => variants(file, (span) => literalOrigin(rendering, span))),
    ...(unrendered.length > 0 ? variants(parseFile(source), ifUnrendered) : []),
  ];
}

export function mistakesIn(path: string, analyzed: SourceAnalysis, random: Random): Mistake[] {
  // A disabled model never runs, and a macro's text is wrong only where it is called.
  if (analyzed.analyses.length === 0) return [];
  const { source } = analyzed;
  const trees = treesOf(analyzed);
  const at = (kind: Mistake["kind"], check: Check, span: Span, edits: readonly TextEdit[]): Mistake => ({
    kind,
    path,
    edits,
    place: { path, span, check },
  });
  const misspell = ({ start, end }: Span): TextEdit[] => [
    { start, end, text: slip(source.slice(start, end), source, random) },
  ];
  const inTrees = (kind: Mistake["kind"], check: Check, sitesIn: (file: ParsedFile) => Site[]): Mistake[] =>
    trees.flatMap(({ file, inFile }) =>
      sitesIn(file).flatMap(({ place, edit }) => {
        const span = inFile(edit);
        const isCopy = span && textOf(source, span) === textOf(file.source, edit);
        return span && isCopy
          ? at(kind, check, inFile(place) ?? span, [{ start: span.start, end: span.end, text: edit.text }])
          : [];
      }),
    );
  const all = [
    ...columnNames(analyzed, trees).map((span) => at("misspelt column", "name", span, misspell(span))),
    ...refNames(source).map((span) => at("misspelt ref", "ref", span, misspell(span))),
    ...inTrees("dropped GROUP BY key", "grouping", neededKeys),
    ...inTrees("wrong type", "type", (file) => [...wrongOperands(file), ...wrongArguments(file)]),
  ];
  return distinctBy(all, ({ kind, edits }) => `${kind} ${edits[0]?.start}`);
}

/** Drops, doubles, changes or swaps one letter, so that the name is none that the file has. */
function slip(name: string, source: string, random: Random): string {
  const letters = Array.from(name.matchAll(/[a-z]/gi), ({ index }) => index);
  const at = letters[random(letters.length)] ?? 1;
  const [before, own, after] = [name.slice(0, at), name.charAt(at), name.slice(at + 1)];
  const other = String.fromCharCode("a".charCodeAt(0) + random(26));
  const swapped = /^[a-z]/i.test(after) ? after.charAt(0) + own + after.slice(1) : own + other + after;
  const slipped = before + [after, own + own + after, other + after, swapped][random(4)];
  const isNew = !new RegExp(`(?<!\\w)${slipped.replace(/\W/g, ".")}(?!\\w)`, "i").test(source);
  return isNew ? slipped : `${before}${own}q${other}${after}`;
}

/** The tokens that look like columns, other than those that a tree shows to be something else. */
function columnNames({ source, analyses }: SourceAnalysis, trees: readonly Tree[]): Span[] {
  const others = new Set<number | undefined>();
  for (const { file, inFile } of trees) {
    const columns = new Set(file.statements.flatMap(namesIn).map(({ start }) => start));
    const invalid = new Set(
      file.nodes.ofKind("InvalidStatement").flatMap((node) => within(file.tokens, node)),
    );
    for (const token of file.statements.length > 0 ? file.tokens : [])
      if (!columns.has(token.start) && !invalid.has(token)) others.add(inFile(token)?.start);
  }
  // Any name is a member of a JSON value.
  for (const { resolutions, rendering } of analyses)
    for (const [node, { kind }] of resolutions.expressions)
      if (node.kind === "FieldAccess" && kind === "Call")
        others.add(literalOrigin(rendering, node.field)?.start);
  return estimateReferences(source).filter(({ start }) => !others.has(start));
}

/** Within these nodes, a name is none of a column. */
const DECLARING_KINDS: ReadonlySet<string> = new Set([
  "Path",
  "Alias",
  "Cte",
  "NamedWindow",
  "ColumnDefinition",
  "ViewColumn",
  "StructField",
  "Declare",
  "Option",
  "RoutineParameter",
  "Parameter",
]);

/** The names in a tree that stand where a column does. */
function namesIn(root: syntax.Node): syntax.Identifier[] {
  const names: syntax.Identifier[] = [];
  walkWithAncestors(root, (node, ancestors) => {
    if (node.kind !== "Identifier") return;
    const [parent, holder] = [ancestors.at(-1), ancestors.findLast(({ kind }) => kind !== "FieldAccess")];
    const isCallee = holder?.kind === "Call" && contains(holder.callee, node);
    const isUnit =
      parent?.kind === "IntervalExpression"
        ? parent.unit === node
        : parent?.kind === "Extract" && parent.part === node;
    const isPart =
      parent?.kind === "Call" &&
      /^((ISO)?(YEAR|WEEK)|QUARTER|MONTH|DAY|HOUR|MINUTE|\w*SECOND|\w+DAY|NFK?[CD])$/i.test(node.name);
    if (
      !isCallee &&
      !isUnit &&
      !isPart &&
      !DECLARING_KINDS.has(parent?.kind ?? "") &&
      !/[{@]|^current_/i.test(node.name)
    )
      names.push(node);
  });
  return names;
}

/** The last string of each call of `ref` outside comments. */
function refNames(source: string): Span[] {
  const code = source.replace(/\{#[^]*?#\}|\/\*[^]*?\*\/|(--|\/\/).*/g, (comment) =>
    " ".repeat(comment.length),
  );
  return Array.from(
    code.matchAll(/(\bref\(\s*(?:['"][\w-]+['"]\s*,\s*)?['"])(\w+)['"]\s*\)/g),
    ({ 1: call = "", 2: name = "", index }) => ({
      start: index + call.length,
      end: index + call.length + name.length,
    }),
  );
}

interface Site {
  readonly place: Span;
  readonly edit: TextEdit;
}

/** The removal of each key that is selected, and has a column that no other key has. */
function neededKeys(file: ParsedFile): Site[] {
  return file.nodes.ofKind("Select").flatMap(({ clause: { items }, groupBy }) => {
    if (!groupBy || groupBy.items.length < 2) return [];
    const itemOf = (key: syntax.Node): syntax.Node | undefined => {
      if (key.kind === "IntegerLiteral")
        return items.slice(0, Number(key.text)).some(({ kind }) => kind !== "SelectItem")
          ? undefined
          : items[Number(key.text) - 1];
      return items.find(
        (item) =>
          item.kind === "SelectItem" &&
          (sameName(textOf(file.source, item.value), textOf(file.source, key)) ||
            (key.kind === "Identifier" &&
              sameName(item.alias?.name.name ?? implicitName(item.value), key.name))),
      );
    };
    const columnsOf = (node: syntax.Node): string[] =>
      namesIn(node).flatMap(({ name, end }) => (file.source[end] === "." ? [] : name.toLowerCase()));
    return groupBy.items.flatMap((key) => {
      const item = itemOf(key);
      const others = groupBy.items.flatMap((other) =>
        other === key ? [] : columnsOf(itemOf(other) ?? other),
      );
      const [edit, another] =
        item && columnsOf(item).some((name) => !others.includes(name)) ? removeItem(key, file) : [];
      if (!edit) return [];
      const span = {
        start: Math.min(edit.start, (another ?? edit).start),
        end: Math.max(edit.end, (another ?? edit).end),
      };
      return { place: groupBy, edit: { ...span, text: " " } };
    });
  });
}

/** A value that is compared with a string is no number, and the other way round. */
function wrongOperands({ nodes }: ParsedFile): Site[] {
  return nodes.ofKind("Binary").flatMap((node) => {
    const { operator, left, right } = node;
    if (!/^(=|!=|<>|<=?|>=?)$/.test(operator) || left.kind.endsWith("Literal")) return [];
    const text =
      right.kind === "StringLiteral"
        ? "1.5"
        : /^(Integer|Float|Boolean)Literal$/.test(right.kind)
          ? "'one'"
          : undefined;
    return text ? { place: node, edit: { start: right.start, end: right.end, text } } : [];
  });
}

/** TRUE in place of a column, as the first argument of a function that takes no BOOL there. */
function wrongArguments({ nodes }: ParsedFile): Site[] {
  return nodes.ofKind("Call").flatMap((node) => {
    const [first] = node.args;
    const signatures = (node.callee.kind === "Identifier" && findBuiltIn(node.callee.name)?.signatures) || [];
    const mayTakeBool = signatures.some((signature) =>
      ["ANY", "VARIABLE", "WORD", "BOOL"].includes(parametersOf(signature)[0]?.type.kind ?? "ANY"),
    );
    return first && identifiersOf(first) && signatures.length > 0 && !mayTakeBool
      ? { place: node, edit: { start: first.start, end: first.end, text: "TRUE" } }
      : [];
  });
}
