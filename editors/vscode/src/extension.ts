import { commands, type ExtensionContext } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

/** VS Code's own language, and those that the extensions for dbt, Dataform and BigQuery add. */
const LANGUAGES = ["sql", "jinja-sql", "sqlx", "sql-bigquery"];

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    LANGUAGES.map((language) => ({ scheme, language })),
  );
  client = new LanguageClient(
    "zetashift",
    { module: context.asAbsolutePath("dist/server.cjs"), transport: TransportKind.stdio },
    { documentSelector },
  );
  context.subscriptions.push(commands.registerCommand("zetashift.restart", () => client?.restart()));
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
