import type { ExplainedVerdict } from "../../protocol.ts";
import { button } from "../dom.ts";
import type { Pane } from "./pane.ts";
import { emptyState, verdictParts } from "./parts.ts";

export const comparison: Pane<ExplainedVerdict> = {
  prompt: ({ state, editors }) =>
    state.revision.trim() === ""
      ? [
          emptyState(
            "Write a new version of the query",
            "zetashift tries to prove the two equal, or else searches for rows on which they differ.",
            button("", "Start from the query", () => editors.setText("revision", state.query)),
          ),
        ]
      : undefined,
  render: (verdict) => verdictParts(verdict),
};
