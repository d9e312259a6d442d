import type { Analysis } from "../../analyze/index.ts";
import { itemsNamed, type NameList } from "../../analyze/names.ts";
import type { ResolvedSelectItem } from "../../analyze/queries/select-list.ts";
import { readsAny } from "../../analyze/resolved/traverse.ts";
import { lineStartAt } from "../../base/diagnostic.ts";
import { applyEdits, type TextEdit, withLineEndsOf } from "../../base/edits.ts";
import { contains, textOf, within } from "../../base/span.ts";
import { quoteName } from "../../syntax/escapes.ts";
import { identifiersOf, sameName } from "../../syntax/names.ts";
import type { SelectStar } from "../../syntax/tree.ts";
import { typeName } from "../../types/type.ts";
import { literalOriginOf, type Site, type SourceFile } from "../source-file.ts";
import type { Action, ActionProvider } from "./action.ts";

const TITLE = "Expand * to its columns";
/** A longer list gets a line for each column. */
const MAX_INLINE_LENGTH = 50;

export const expandStar: ActionProvider = {
  kind: "refactor.rewrite",
  provide(file, { start }) {
    const expansions = file.sitesAt(start).map((site) => expansionAt(site, file.text));
    const first = expansions.find(Boolean);
    if (!first) return [];
    const refuse = (refusal: string): Action[] => [{ title: TITLE, edits: [], refusal }];
    if (typeof first === "string") return refuse(first);
    if (expansions.some((other) => JSON.stringify(other) !== JSON.stringify(first)))
      return refuse("Its columns differ from one rendering of the template to another");
    return outlineOf(file.withText(applyEdits(file.text, [first]))) === outlineOf(file)
      ? [{ title: TITLE, edits: [first] }]
      : refuse("Some of its columns cannot be named here");
  },
};

/** The number of errors, and the columns of each SELECT, which an expansion must keep. */
function outlineOf(source: SourceFile): string {
  return JSON.stringify(
    source
      .analysis()
      .analyses.map(({ file, findings, resolutions }) => [
        file.findings.length + findings.length,
        Array.from(resolutions.selects.values(), ({ list }) =>
          list.items.map(({ name, value }) => [name, typeName(value.type)]),
        ),
      ]),
  );
}

/** The edit for the `*` at a site, or why there is none. */
function expansionAt({ analysis, offset }: Site, source: string): TextEdit | string | undefined {
  const { file, resolutions } = analysis;
  const star = file.nodes
    .ofKind("SelectStar")
    .find(({ start, end, replace }) => start <= offset && offset <= (replace?.start ?? end));
  const [, select] =
    [...resolutions.selects].find(
      ([node]) => node.kind === "Select" && node.clause.items.some((item) => item === star),
    ) ?? [];
  if (!star || !select) return undefined;
  if (file.findings.length > 0) return "The file has a syntax error";
  const span = literalOriginOf(analysis, star);
  if (!span || within(file.comments, star).length > 0) return "It holds a comment or a template tag";
  if (select.list.unknownColumns)
    return "Not all columns here are known: a table has no schema, or a tag is not rendered";
  if (star.base && !identifiersOf(star.base)) return "Each column would compute the expression again";
  const items = select.list.items
    .filter(({ value }) => contains(star, value.syntax))
    .map((item) => spell(item, star, select.names, analysis));
  const before = source.slice(lineStartAt(source, span.start), span.start);
  const indentation = /^[ \t]*/.exec(before)?.[0] ?? "";
  const startsLine = before === indentation;
  const isInline = !startsLine && items.join(", ").length <= MAX_INLINE_LENGTH;
  const separator = isInline ? ", " : `,\n${indentation}${startsLine ? "" : "  "}`;
  return { ...span, text: withLineEndsOf(source, items.join(separator)) };
}

function spell(
  { name = "", value }: ResolvedSelectItem,
  star: SelectStar,
  { ranges }: NameList,
  { file }: Analysis,
): string {
  const replacement = star.replace?.items.find(({ alias }) => sameName(alias.name.name, name));
  if (replacement) return textOf(file.source, replacement);
  if (star.base) return `${textOf(file.source, star.base)}.${quoteName(name)}`;
  const tables = new Set(ranges.map(({ names }) => names));
  if (tables.size === 1 && itemsNamed(ranges, name).length === 0) return quoteName(name);
  // A column that USING merges belongs to no table.
  const owner = ranges.findLast(({ names }) =>
    readsAny(value, new Set(names.columns.map(({ column }) => column))),
  );
  const isWholeRow =
    value.kind === "ColumnRef" &&
    owner?.names.columns.some(({ isRow, column }) => isRow && column === value.column);
  return owner && !isWholeRow ? `${quoteName(owner.name)}.${quoteName(name)}` : quoteName(name);
}
