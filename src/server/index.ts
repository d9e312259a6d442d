// The language server. It shows in an editor what the workspace of the command line knows, and resolves nothing itself. It knows
// neither its transport nor its file system, so the same server runs over standard input and in a browser's worker.

import {
  type Connection,
  DidChangeWatchedFilesNotification,
  type InitializeParams,
  TextDocumentSyncKind,
} from "vscode-languageserver";
import manifest from "../../package.json" with { type: "json" };
import type { Host } from "../workspace/file-system.ts";
import type { Settings } from "../workspace/settings.ts";
import { codeActions } from "./actions/index.ts";
import { completion } from "./completion/index.ts";
import { signatureHelp } from "./completion/signature-help.ts";
import { DiagnosticsPublisher } from "./diagnostics.ts";
import { Documents } from "./documents.ts";
import type { Feature, Server } from "./feature.ts";
import { formatting } from "./formatting.ts";
import { hover } from "./hover/index.ts";
import { navigation } from "./navigation/index.ts";
import { outline } from "./navigation/outline.ts";
import { rename } from "./navigation/rename/index.ts";
import { pathOfUri } from "./positions.ts";

const FEATURES: readonly Feature[] = [
  navigation,
  rename,
  outline,
  codeActions,
  completion,
  signatureHelp,
  hover,
  formatting,
];

/** In milliseconds: after an editor's report of a change on disk, and between looks for one that reports none. */
const [SETTLE_DELAY, POLL_INTERVAL] = [50, 2000];

export interface ServerOptions {
  readonly host: Host;
  /** They override each config, as flags do. */
  readonly settings?: Settings;
  /** The absolute paths that have changed on disk since they were read. */
  readonly takeChanges?: () => readonly string[];
  /** Requests besides the standard ones. */
  readonly features?: readonly Feature[];
}

export function startServer(connection: Connection, options: ServerOptions): void {
  const features = [...FEATURES, ...(options.features ?? [])];
  connection.onInitialize((params) => {
    const documents = new Documents(options.host, options.settings ?? {}, foldersOf(params));
    const server = { connection, documents, client: params.capabilities };
    const publisher = new DiagnosticsPublisher(server);
    followDocuments(server, publisher);
    if (options.takeChanges) followDisk(server, publisher, options.takeChanges);
    for (const feature of features) feature.register(server);
    return {
      serverInfo: { name: manifest.name, version: manifest.version },
      capabilities: Object.assign(
        { textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental } },
        ...features.map(({ capabilities }) => capabilities),
      ),
    };
  });
  connection.listen();
}

function foldersOf({ workspaceFolders, rootUri }: InitializeParams): string[] {
  const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
  return uris.flatMap((uri) => pathOfUri(uri) ?? []);
}

function followDocuments({ connection, documents }: Server, publisher: DiagnosticsPublisher): void {
  connection.onDidOpenTextDocument(({ textDocument }) => {
    documents.open(textDocument);
    publisher.schedule(textDocument.uri);
  });
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    documents.change(uri, version, contentChanges);
    publisher.schedule(uri);
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    documents.close(uri);
    publisher.schedule(uri);
  });
}

/** An editor's report only prompts a look at the disk, since most are about files that nothing here has read. */
function followDisk(
  { connection, documents, client }: Server,
  publisher: DiagnosticsPublisher,
  takeChanges: () => readonly string[],
): void {
  const look = (): void => {
    const paths = takeChanges();
    for (const path of paths) documents.invalidate(path);
    if (paths.length > 0) publisher.schedule();
  };
  const poll = (): unknown => setInterval(look, POLL_INTERVAL);
  let timer: ReturnType<typeof setTimeout> | undefined;
  connection.onDidChangeWatchedFiles(() => {
    timer ??= setTimeout(() => {
      timer = undefined;
      look();
    }, SETTLE_DELAY);
  });
  connection.onInitialized(() => {
    const watchers = [{ globPattern: "**/*" }];
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration)
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(poll);
    else poll();
  });
}
