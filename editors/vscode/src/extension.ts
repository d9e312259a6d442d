import { commands, type ExtensionContext } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";

/** VS Code's own language, and those that the extensions for dbt, Dataform and BigQuery add. */
const LANGUAGES = ["sql", "jinja-sql", "sqlx", "sql-bigquery"];

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    LANGUAGES.map((language) => ({ scheme, language })),
  );
  // Another build of zetashift, such as the hook's, would replace the files of a shared cache.
  const env = { ...process.env, ZETASHIFT_CACHE: context.globalStorageUri.fsPath };
  client = new LanguageClient(
    "zetashift",
    { module: context.asAbsolutePath("dist/server.cjs"), transport: TransportKind.stdio, options: { env } },
    { documentSelector },
  );
  context.subscriptions.push(commands.registerCommand("zetashift.restart", () => client?.restart()));
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
