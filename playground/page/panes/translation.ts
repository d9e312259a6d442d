import type { Translation } from "../../protocol.ts";
import { STANDARD_SQL } from "../highlight.ts";
import type { Pane } from "./pane.ts";
import { banner, codeFigure, messageList, note } from "./parts.ts";

export function translation(engine: string): Pane<Translation> {
  return {
    render: ({ text, messages }, { editors }) => [
      text
        ? codeFigure(`The query for ${engine}`, text, STANDARD_SQL)
        : banner("warning", `Not translated to ${engine}`),
      ...messageList(messages, editors),
      text && note(`It was not run on ${engine}. The command zetashift transpile --verify does that.`),
    ],
  };
}
