import { pluralize, withCommas } from "../../../src/base/spelling.ts";
import type { Rows } from "../../protocol.ts";
import { element } from "../dom.ts";
import type { Pane } from "./pane.ts";
import { banner, emptyState, figure, messageList, note } from "./parts.ts";

export const rows: Pane<Rows> = {
  render(result, { editors }) {
    const { columns, count, notes, messages } = result;
    if (messages.length > 0)
      return [banner("error", "The query did not run to its end"), ...messageList(messages, editors)];
    const cut =
      result.rows.length < count ? `, of which the first ${withCommas(result.rows.length)} are shown` : "";
    return [
      columns.length > 0
        ? figure(pluralize(count, "row") + cut, scroller(table(result)))
        : emptyState("The script ran", "It has no query, so it gives no rows."),
      ...notes.map(note),
    ];
  },
};

/** A keyboard can scroll only what has the focus. */
function scroller(content: HTMLElement): HTMLElement {
  return Object.assign(element("div", "rows", content), { tabIndex: 0 });
}

function table({ columns, rows: body }: Rows): HTMLElement {
  const alignment = (index: number): string => (columns[index]?.isNumber ? "number" : "");
  const headings = columns.map(({ name, type }, index) =>
    element("th", alignment(index), name, element("small", "", type)),
  );
  const cell = (value: string | null, index: number): HTMLElement =>
    element("td", alignment(index), value ?? element("span", "null", "NULL"));
  return element(
    "table",
    "",
    element("thead", "", element("tr", "", headings)),
    element(
      "tbody",
      "",
      body.map((row) => element("tr", "", row.map(cell))),
    ),
  );
}
