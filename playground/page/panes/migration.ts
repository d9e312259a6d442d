import { diffLines } from "diff";
import { DIALECT_NAMES } from "../../../src/functions/engines.ts";
import type { Migration } from "../../protocol.ts";
import { button, element } from "../dom.ts";
import { GOOGLESQL, highlightLines } from "../highlight.ts";
import type { Pane } from "./pane.ts";
import { banner, emptyState, figure, messageList, note, verdictParts } from "./parts.ts";

/** Past so many changed lines, finding them would hold up the page. */
const MAX_DIFF_LENGTH = 1000;

export const migration: Pane<Migration> = {
  render({ text, rewrites, verdicts, messages }, { state, editors }) {
    const dialect = DIALECT_NAMES[state.dialect];
    const isChanged = text !== state.query;
    if (!isChanged && verdicts.length === 0 && messages.length === 0)
      return [
        emptyState(
          "Nothing to migrate",
          `No rewrite applies. They replace legacy SQL, deprecated syntax and what ${dialect} lacks.`,
        ),
      ];
    const apply = button("primary", "Apply", () => editors.setText("query", text));
    return [
      !isChanged && banner("warning", "The query is left as it is"),
      ...verdicts.flatMap((verdict) => verdictParts(verdict, verdicts.length > 1)),
      isChanged && figure(`Migrated for ${dialect}`, diff(state.query, text), apply),
      rewrites.length > 0 && note(`Rewrites: ${rewrites.join(", ")}`),
      ...messageList(messages, editors),
    ];
  },
};

function diff(before: string, after: string): HTMLElement {
  const [oldLines, newLines] = [highlightLines(before, GOOGLESQL), highlightLines(after, GOOGLESQL)];
  const changes = diffLines(before, after, { maxEditLength: MAX_DIFF_LENGTH }) ?? [
    { added: false, removed: true, count: oldLines.length },
    { added: true, removed: false, count: newLines.length },
  ];
  const lines = changes.flatMap(({ added, removed, count }) => {
    const [old, fresh] = [oldLines.splice(0, added ? 0 : count), newLines.splice(0, removed ? 0 : count)];
    return (removed ? old : fresh).map((line) =>
      element(added ? "ins" : removed ? "del" : "span", "line", line, "\n"),
    );
  });
  return element("pre", "code diff", lines);
}
