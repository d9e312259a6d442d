import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { createProtocolConnection } from "vscode-languageserver/node";
import { writeFiles } from "./cli.ts";

const LOADER = pathToFileURL(resolve("node_modules/tsx/dist/loader.mjs")).href;
const SERVER = ["--import", LOADER, resolve("test/support/start.ts"), "lsp", "--stdio"];

/** Marks the cursor in a text. */
export const CURSOR = "‸";

const CAPABILITIES = {
  workspace: {
    didChangeWatchedFiles: { dynamicRegistration: true },
    workspaceEdit: { documentChanges: true },
  },
  textDocument: {
    codeAction: { disabledSupport: true },
    hover: { contentFormat: ["markdown"] },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    rename: { prepareSupport: true },
  },
};

/** A client of the real server, over standard input and output. Paths are from the folder of the test in hand. */
class Editor {
  root = realpathSync(mkdtempSync(join(tmpdir(), "zetashift-")));
  folder = this.root;
  documents = new Map();
  /** The server's log, which has the stack of each internal error. */
  log = [];
  #published = new Map();
  #onPublish = () => {};

  async start({ capabilities = CAPABILITIES } = {}) {
    this.process = spawn(process.execPath, SERVER, { cwd: this.root, stdio: ["pipe", "pipe", "inherit"] });
    this.connection = createProtocolConnection(this.process.stdout, this.process.stdin);
    this.connection.onRequest("client/registerCapability", () => null);
    this.connection.onNotification("window/logMessage", ({ message }) => this.log.push(message));
    this.connection.onNotification("textDocument/publishDiagnostics", (params) => {
      this.#published.set(params.uri, params);
      this.#onPublish();
    });
    this.connection.listen();
    await this.connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities });
    await this.connection.sendNotification("initialized", {});
  }

  /** Gives the server's exit code. */
  async stop() {
    const exited = new Promise((done) => this.process.on("exit", done));
    await this.connection.sendRequest("shutdown");
    await this.connection.sendNotification("exit");
    const code = await exited;
    this.connection.dispose();
    rmSync(this.root, { recursive: true });
    return code;
  }

  /** Closes all documents, and moves to a new repository that has these files. */
  async useRepository(files = {}) {
    for (const path of [...this.documents.keys()]) await this.close(path);
    this.folder = mkdtempSync(join(this.root, "repository-"));
    this.#save({ "zetashift.yaml": "dialect: bigquery\n", ...files });
  }

  uri = (path) => pathToFileURL(join(this.folder, path)).href;
  pathOf = (uri) => relative(this.folder, fileURLToPath(uri));
  text = (path) =>
    this.documents.get(path)?.getText() ??
    readFileSync(join(this.folder, path), "utf8").replace(/^\uFEFF/, "");

  #save(files) {
    for (const [path, text] of Object.entries(files)) writeFiles({ [join(this.folder, path)]: text });
  }

  /** Writes files to disk, and tells the server. */
  write(files) {
    this.#save(files);
    return this.reportChanges();
  }

  reportChanges = () => this.connection.sendNotification("workspace/didChangeWatchedFiles", { changes: [] });

  /** Opens a document or replaces its text, and gives the parameters of a request at the cursor. */
  async edit(path, marked = this.text(path)) {
    const [uri, text] = [this.uri(path), marked.replace(CURSOR, "")];
    const version = (this.documents.get(path)?.version ?? 0) + 1;
    const document = TextDocument.create(uri, "", version, text);
    this.documents.set(path, document);
    this.#published.delete(uri);
    const [method, params] =
      version === 1
        ? ["didOpen", { textDocument: { uri, languageId: "", version, text } }]
        : ["didChange", { textDocument: { uri, version }, contentChanges: [{ text }] }];
    await this.connection.sendNotification(`textDocument/${method}`, params);
    return { textDocument: { uri }, position: document.positionAt(Math.max(0, marked.indexOf(CURSOR))) };
  }

  close(path) {
    this.documents.delete(path);
    return this.connection.sendNotification("textDocument/didClose", {
      textDocument: { uri: this.uri(path) },
    });
  }

  /** `method` lacks its `textDocument/`. */
  async request(method, path, marked, params = {}) {
    return this.connection.sendRequest(`textDocument/${method}`, {
      ...(await this.edit(path, marked)),
      ...params,
    });
  }

  /** Waits for findings of the document's present version that `accepts` takes, and gives them. */
  async diagnostics(path, accepts = () => true) {
    for (;;) {
      const { version, diagnostics } = this.#published.get(this.uri(path)) ?? {};
      if (diagnostics && version === this.documents.get(path)?.version && accepts(diagnostics))
        return diagnostics;
      await new Promise((done) => (this.#onPublish = done));
    }
  }

  textAt = (path, range) => TextDocument.create("", "", 0, this.text(path)).getText(range);
  applied = (path, edits) => TextDocument.applyEdits(TextDocument.create("", "", 0, this.text(path)), edits);
}

/** One server for the tests of a suite. It must log no internal error, and end cleanly. */
export function withEditor(options) {
  let editor;
  before(() => (editor = new Editor()).start(options));
  after(async () => {
    const code = await editor.stop();
    if (code !== 0 || editor.log.length > 0)
      throw new Error(`The server ended with ${code}\n${editor.log.join("\n")}`);
  });
  return async (files) => (await editor.useRepository(files), editor);
}
