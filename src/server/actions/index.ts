import { type CodeAction, type CodeActionContext, CodeActionTriggerKind } from "vscode-languageserver";
import { toDiagnostic } from "../diagnostics.ts";
import { type Feature, handle } from "../feature.ts";
import { spanAt, toTextEdits } from "../positions.ts";
import type { Action, ActionProvider } from "./action.ts";
import { expandStar } from "./expand-star.ts";
import { fixAll, fixFinding } from "./fixes.ts";
import { ignoreFinding } from "./ignore.ts";
import { migrate } from "./migrate.ts";

const PROVIDERS: readonly ActionProvider[] = [fixFinding, migrate, expandStar, ignoreFinding, fixAll];

export const codeActions: Feature = {
  capabilities: { codeActionProvider: { codeActionKinds: [...new Set(PROVIDERS.map(({ kind }) => kind))] } },
  register: (server) =>
    server.connection.onCodeAction(
      handle(server, async ({ file, client, checkpoint }, { textDocument: { uri }, range, context }) => {
        if (file.workspace.isScript(file.path)) return [];
        const isInvoked = context.triggerKind !== CodeActionTriggerKind.Automatic;
        const showsRefusals = client.textDocument?.codeAction?.disabledSupport;
        const offered: CodeAction[] = [];
        for (const { kind, provide } of PROVIDERS.filter(({ kind }) => isWanted(kind, context))) {
          for (const action of await provide(file, spanAt(file.text, range), isInvoked))
            if (showsRefusals || !action.refusal) offered.push(toCodeAction(action, kind, uri, file.text));
          await checkpoint();
        }
        return offered;
      }),
    ),
};

/** An action on the whole file is worked out only on demand. */
function isWanted(kind: string, { only, triggerKind }: CodeActionContext): boolean {
  return only
    ? only.some((wanted) => wanted === "" || `${kind}.`.startsWith(`${wanted}.`))
    : !kind.startsWith("source.") || triggerKind !== CodeActionTriggerKind.Automatic;
}

function toCodeAction(
  { title, edits, finding, isPreferred, refusal }: Action,
  kind: string,
  uri: string,
  text: string,
): CodeAction {
  if (refusal) return { title, kind, disabled: { reason: refusal } };
  return {
    title,
    kind,
    isPreferred,
    diagnostics: finding && [toDiagnostic(text, finding)],
    edit: { changes: { [uri]: toTextEdits(text, edits) } },
  };
}
