import type { ResolvedSelectItem } from "../../analyze/queries/select-list.ts";
import type { Column, Expression } from "../../analyze/resolved/index.ts";
import { columnsOf, createVisitor, readsAny } from "../../analyze/resolved/traverse.ts";
import { lookUp, scopeOf } from "../../analyze/scope.ts";
import { firstFrom, type Span, textOf, within } from "../../base/span.ts";
import { FEATURES } from "../../functions/features.ts";
import { quoteName } from "../../syntax/escapes.ts";
import { sameName } from "../../syntax/names.ts";
import { defineRewrite, refuse } from "../rewrite.ts";
import { shouldLower } from "../target.ts";

export const groupByAll = defineRewrite(["GroupBy"], {
  name: "group-by-all",
  summary: "GROUP BY ALL to a list of keys.",
  match: (node, { target }) => (node.all && shouldLower(target, FEATURES.groupByAll) ? node : undefined),
  rewrite(node, context) {
    const block = context.ancestors.at(-1);
    const select = block?.kind === "Select" ? context.resolutions.selects.get(block) : undefined;
    if (!select?.allKeys) refuse("it is in a construct that is not analyzed");
    const { allKeys, list, names, aggregate } = select;
    const tagsIn = (span: Span): Span[] => within(context.file.template?.tags ?? [], span);
    if (list.unknownColumns)
      refuse(
        block?.kind === "Select" && tagsIn(block.clause).length > 0
          ? "a template tag may add columns; list the keys by hand"
          : "the columns of * are not known; give the schema with --schema",
        list.unknownColumns.value.syntax,
      );
    // A hole reads no column as far as the analyzer can tell, so its item passes for a constant.
    const templated = list.items.find(
      (item) => !item.hasAggregate && !allKeys.includes(item) && tagsIn(item.value.syntax).length > 0,
    );
    if (templated)
      refuse(
        "this may be a key or not, depending on its template tag; list the keys by hand",
        templated.value.syntax,
      );
    const rows = new Set(columnsOf(select.from));
    const uncertainKey = allKeys.find(({ value }) => !definitelyReads(value, rows));
    if (uncertainKey)
      refuse(
        "this is a key only if its subquery reads the outer table; give the schema with --schema",
        uncertainKey.value.syntax,
      );
    const word = { start: node.end - "ALL".length, end: node.end };
    if (allKeys.length === 0) {
      const { tokens } = context.file;
      const aggregates = list.items.some(({ hasAggregate }) => hasAggregate) && aggregate !== undefined;
      return [
        aggregates
          ? {
              span: { start: tokens[firstFrom(tokens, node.start) - 1]?.end ?? node.start, end: node.end },
              sql: "",
            }
          : { span: word, sql: "()" },
      ];
    }
    // Keys are written as names if each name means only its item, and otherwise as positions.
    const from = scopeOf(names, undefined);
    const hasUnambiguousName = ({ name, value }: ResolvedSelectItem): boolean =>
      name !== undefined &&
      list.items.filter((other) => sameName(other.name, name)).length === 1 &&
      ((value.syntax.kind === "Identifier" && sameName(value.syntax.name, name)) ||
        !lookUp(from, name, node));
    const keys = allKeys.map((item) =>
      allKeys.every(hasUnambiguousName) ? quoteName(item.name ?? "") : String(list.items.indexOf(item) + 1),
    );
    // Keys that stood on a line of their own get a line each.
    const separator =
      /\r?\n[ \t]*$/.exec(textOf(context.file.source, { start: node.start, end: word.start }))?.[0] ?? " ";
    return [{ span: word, sql: keys.join(`,${separator}`) }];
  },
});

/** Within a subquery, a name that no known table has may be the subquery's own. */
function definitelyReads(value: Expression, rows: ReadonlySet<Column>): boolean {
  let hasUnqualifiedName = false;
  createVisitor({
    expression(part) {
      hasUnqualifiedName ||= part.kind === "UnknownField" && !part.base;
      return part.kind !== "Subquery";
    },
  }).expression(value);
  return hasUnqualifiedName || readsAny(value, rows);
}
