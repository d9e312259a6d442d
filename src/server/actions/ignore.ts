import { distinctBy } from "../../base/collections.ts";
import { type Finding, lineStartAt } from "../../base/diagnostic.ts";
import { applyEdits, type TextEdit, withLineEndsOf } from "../../base/edits.ts";
import { UNUSED_IGNORE } from "../../lint/rule-names.ts";
import { parseFile } from "../../templates/index.ts";
import { type ActionProvider, findingsAt } from "./action.ts";

export const ignoreFinding: ActionProvider = {
  kind: "quickfix",
  provide(file, selection) {
    const ignorable = findingsAt(file, selection).filter(
      ({ rule }) => rule !== "syntax" && rule !== UNUSED_IGNORE,
    );
    return distinctBy(ignorable, ({ rule }) => rule).flatMap((finding) => {
      const edit = commentAbove(file.text, finding);
      return edit ? { title: `Ignore ${finding.rule} on this line`, edits: [edit], finding } : [];
    });
  },
};

/** `undefined` where a comment would be part of a string, another comment or a tag. */
function commentAbove(text: string, { rule, span }: Finding): TextEdit | undefined {
  const start = lineStartAt(text, span.start);
  const [, indentation = "", tag] = /^([ \t]*)(\{)?/.exec(text.slice(start, span.start + 1)) ?? [];
  // A tag may strip the line end before it, which a line comment needs.
  const comment = tag ? `/* zetashift-ignore ${rule} */` : `-- zetashift-ignore ${rule}`;
  const edit = { start, end: start, text: withLineEndsOf(text, `${indentation}${comment}\n`) };
  const { comments } = parseFile(applyEdits(text, [edit]));
  return comments.some((own) => own.start === start + indentation.length) ? edit : undefined;
}
