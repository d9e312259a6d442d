import { pluralize } from "../../../src/base/spelling.ts";
import type { Findings } from "../../protocol.ts";
import { type Child, element } from "../dom.ts";
import type { Pane } from "./pane.ts";
import { banner, messageList } from "./parts.ts";

export const findings: Pane<Findings> = {
  render: (result, { editors }) => [
    result.messages.length === 0 &&
      (result.gaps.length > 0
        ? banner("info", "No findings in what could be checked")
        : banner("success", "No findings")),
    ...messageList(result.messages, editors),
    coverage(result),
  ],
};

function coverage({ references, checked, gaps }: Findings): Child {
  if (references === 0 && gaps.length === 0) return undefined;
  const share = Math.floor((100 * checked) / references);
  const bar = element("span", "");
  bar.style.width = `${share}%`;
  return element(
    "div",
    "coverage",
    references > 0 && [
      element("p", "", `${share}% of ${pluralize(references, "column reference")} checked`),
      element("div", "meter", bar),
    ],
    gaps.length > 0 && [
      element("p", "", "Some checks were not made, since:"),
      element(
        "ul",
        "",
        gaps.map((gap) => element("li", "", gap)),
      ),
    ],
  );
}
