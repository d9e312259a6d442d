import { TASKS } from "../workspace/tasks/index.ts";
import { type Feature, handle } from "./feature.ts";
import { editsBetween, toTextEdits } from "./positions.ts";

/** The config decides the style, as for `zetashift format`, and not the editor's tab size. Text that does not parse stays. */
export const formatting: Feature = {
  capabilities: { documentFormattingProvider: true },
  register: (server) =>
    server.connection.onDocumentFormatting(
      handle(server, async ({ file }) => {
        if (file.workspace.isScript(file.path)) return [];
        const { formatted = file.text } = (await TASKS.format())(file, file.workspace, {});
        return toTextEdits(file.text, editsBetween(file.text, formatted));
      }),
    ),
};
