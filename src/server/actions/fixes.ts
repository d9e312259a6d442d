import { fixFile } from "../../lint/fixer.ts";
import { editsBetween } from "../positions.ts";
import { type ActionProvider, findingsAt } from "./action.ts";

export const fixFinding: ActionProvider = {
  kind: "quickfix",
  provide: (file, selection) =>
    findingsAt(file, selection).flatMap((finding) => {
      const { fix } = finding;
      if (!fix) return [];
      const title = fix.safe ? fix.title : `${fix.title} (may change results or comments)`;
      return { title, edits: fix.edits, finding, isPreferred: fix.safe };
    }),
};

/** What `lint --fix` does. */
export const fixAll: ActionProvider = {
  kind: "source.fixAll.zetashift",
  provide(file) {
    if (!file.findings().some(({ fix }) => fix?.safe)) return [];
    const { text, count } = fixFile(file.analysis(), file.levels, false, file.projectCheck);
    return count > 0 ? [{ title: "Apply all safe fixes", edits: editsBetween(file.text, text) }] : [];
  },
};
