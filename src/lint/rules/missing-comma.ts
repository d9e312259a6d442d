import { textOf } from "../../base/span.ts";
import { identifiersOf } from "../../syntax/names.ts";
import { insert, unsafeFix } from "../fixes.ts";
import { defineRule } from "../rule.ts";

export const missingComma = defineRule({
  name: "missing-comma",
  category: "bugs",
  level: "warning",
  why: "Without a comma, two strings in a list join into one, and a column at the start of a line becomes the alias of the one before.",
  example: {
    bad: "SELECT id FROM t WHERE state IN ('new' 'paid', 'sent')",
    good: "SELECT id FROM t WHERE state IN ('new', 'paid', 'sent')",
  },
  fix: "adds the comma (unsafe).",
  syntax: {
    ExpressionList({ items }, { report }) {
      for (const item of items) {
        const [first, second] = item.kind === "StringLiteral" ? item.chunks : [];
        if (first && second)
          report(
            item,
            "These strings are joined into one; is a comma missing?",
            unsafeFix("Add a comma", insert(first.end, ",")),
          );
      }
    },
    SelectItem({ value, alias }, { report, file }) {
      if (!alias || alias.start !== alias.name.start || !identifiersOf(value)) return;
      if (textOf(file.source, { start: value.end, end: alias.start }).includes("\n"))
        report(
          alias,
          `${alias.name.name} is an alias for the column on the line before`,
          unsafeFix("Add a comma", insert(value.end, ",")),
        );
    },
  },
});
