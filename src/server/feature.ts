import type * as lsp from "vscode-languageserver";
import { LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { unlessUserError, UserError } from "../base/user-error.ts";
import { isStackOverflow, STACK_OVERFLOW_MESSAGE } from "../syntax/limits.ts";
import type { Documents } from "./documents.ts";
import type { SourceFile } from "./source-file.ts";

/** What lasts as long as the server. */
export interface Server {
  readonly connection: lsp.Connection;
  readonly documents: Documents;
  readonly client: lsp.ClientCapabilities;
}

/** One group of requests, with what it tells the editor of itself. */
export interface Feature {
  readonly capabilities: lsp.ServerCapabilities;
  register(server: Server): void;
}

/** A request about one document. */
export interface Request extends Server {
  readonly file: SourceFile;
  /** Lets other messages in, and throws if the request is cancelled or stale by then. Long work awaits it between files. */
  checkpoint(): Promise<void>;
}

/** The handler of a request about a document. `answer` throws a `UserError` to refuse, with a reason for the user. */
export function handle<Params extends { readonly textDocument: lsp.TextDocumentIdentifier }, Result>(
  server: Server,
  answer: (request: Request, params: Params) => Result | Promise<Result>,
): (params: Params, token: lsp.CancellationToken) => Promise<Result | null> {
  return async (params, token) => {
    const { documents, connection } = server;
    const { revision } = documents;
    const checkpoint = async (): Promise<void> => {
      await new Promise((resolve) => setTimeout(resolve));
      if (token.isCancellationRequested)
        throw new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled");
      if (documents.revision !== revision)
        throw new ResponseError(LSPErrorCodes.ContentModified, "A file has changed since the request");
    };
    try {
      await checkpoint();
      // A broken config shows among the findings, and need not fail every request too.
      const file = unlessUserError(() => documents.sqlDocument(params.textDocument.uri));
      return file ? await answer({ ...server, file, checkpoint }, params) : null;
    } catch (error) {
      if (error instanceof ResponseError) throw error;
      throw new ResponseError(LSPErrorCodes.RequestFailed, describeFailure(error, connection));
    }
  };
}

/** A message for the user. The stack of our own fault goes to the editor's log. */
export function describeFailure(error: unknown, { console: log }: lsp.Connection): string {
  if (error instanceof UserError) return error.message;
  if (isStackOverflow(error)) return STACK_OVERFLOW_MESSAGE;
  log.error((error instanceof Error && error.stack) || String(error));
  return `Internal error, which is a bug in zetashift: ${error instanceof Error ? error.message : String(error)}`;
}
