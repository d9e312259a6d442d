// A language server in a worker, and the client that speaks to it.

import { LSPClient, type LSPClientConfig, type Transport } from "@codemirror/lsp-client";
import { lazy } from "../../src/base/collections.ts";
import { CONFIG_URI, methodOf, type Output, type Results, ROOT_URI, URIS } from "../protocol.ts";
import { find } from "./dom.ts";
import { showNotice } from "./notice.ts";
import type { State } from "./state.ts";

/** The longest delay that a timer takes. It is the user who stops a long run. */
const NO_TIMEOUT = 2 ** 31 - 1;

/** The worker's script is in the page, compressed, since a page from `file:` may load no other file. */
const workerUrl = lazy(async (): Promise<string> => {
  const bytes = Uint8Array.from(atob(find("#worker", HTMLScriptElement).text), (char) => char.charCodeAt(0));
  const script = new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  return URL.createObjectURL(new Blob([await script.arrayBuffer()], { type: "text/javascript" }));
});

const CONTENT_MODIFIED = -32801;

/** The client would report as a failure each request that typing has overtaken. */
function withoutStaleError(message: { readonly error?: { readonly code: number } }): object {
  return message.error?.code === CONTENT_MODIFIED ? { ...message, error: undefined, result: null } : message;
}

export class Server {
  readonly client: LSPClient;
  private readonly worker = workerUrl().then((url) => new Worker(url));
  /** The documents that no editor keeps up to date, by URI. */
  private readonly documents = new Map<string, { readonly text: string; readonly version: number }>();

  constructor(config: LSPClientConfig = {}) {
    this.client = new LSPClient({ ...config, rootUri: ROOT_URI, timeout: NO_TIMEOUT }).connect(
      this.transport(),
    );
    const report = (reason: unknown): void => showNotice(`The language server has failed: ${String(reason)}`);
    this.worker.then((worker) => worker.addEventListener("error", ({ message }) => report(message)), report);
  }

  private transport(): Transport {
    return {
      send: (message) => void this.worker.then((worker) => worker.postMessage(JSON.parse(message))),
      subscribe: (handler) =>
        void this.worker.then(
          (worker) => (worker.onmessage = ({ data }) => handler(JSON.stringify(withoutStaleError(data)))),
        ),
      unsubscribe: () => void this.worker.then((worker) => (worker.onmessage = null)),
    };
  }

  setText(uri: string, text: string, languageId = "sql"): void {
    const previous = this.documents.get(uri);
    if (previous?.text === text) return;
    const version = (previous?.version ?? 0) + 1;
    this.documents.set(uri, { text, version });
    if (previous)
      this.client.notification("textDocument/didChange", {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
    else
      this.client.notification("textDocument/didOpen", { textDocument: { uri, languageId, version, text } });
  }

  /** A config with `vars` has Jinja rendered. */
  setDialect(dialect: State["dialect"]): void {
    this.setText(CONFIG_URI, `dialect: ${dialect}\nvars: {}\n`, "yaml");
  }

  async request<O extends Output>(output: O): Promise<Results[O]> {
    const params = { textDocument: { uri: URIS.query } };
    const result = await this.client.request<object, Results[O] | null>(methodOf(output), params);
    if (!result) throw new Error("The server gave no answer");
    return result;
  }

  terminate(): void {
    this.client.disconnect();
    void this.worker.then((worker) => worker.terminate());
  }
}

/** A request fails with an `Error`, or with the plain object that the server sent. */
export function messageOf(failure: unknown): string {
  return String(failure instanceof Object && "message" in failure ? failure.message : failure);
}
