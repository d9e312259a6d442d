// Times the built language server on a repository, as an editor would see it. Exits with 1 if a goal is missed.
// Usage: npm run bench:editor -- REPOSITORY [EDITS]

import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import * as lsp from "vscode-languageserver/node";
import { spread } from "../src/base/collections.ts";
import { DISK } from "../src/host/file-system.ts";
import { rangeOf, uriOfPath } from "../src/server/positions.ts";
import { findFiles, SQL_EXTENSIONS } from "../src/workspace/find.ts";
import { Workspaces } from "../src/workspace/workspaces.ts";
import { percentile } from "./measure.ts";

const COMMAND = resolve("bin/zetashift.js");
const COLD_STARTS = 10;
const EDITS_PER_FILE = 20;
/** Typed letter by letter after a file's last SELECT, and then taken back, so that most edits leave the text broken. */
const TYPED = " max(key),";

const root = resolve(process.argv[2] ?? ".");
const editCount = Number(process.argv[3] ?? 2000);

class Client {
  private readonly process = spawn(process.execPath, [COMMAND, "lsp", "--stdio"], {
    cwd: root,
    stdio: ["pipe", "pipe", "inherit"],
  });
  private readonly connection = lsp.createProtocolConnection(this.process.stdout, this.process.stdin);
  private onFindings: (params: lsp.PublishDiagnosticsParams) => void = () => {};
  private version = 0;

  async start(): Promise<void> {
    this.connection.onNotification(lsp.PublishDiagnosticsNotification.type, (params) =>
      this.onFindings(params),
    );
    this.connection.listen();
    const params = { processId: process.pid, rootUri: uriOfPath(root), capabilities: {} };
    await this.connection.sendRequest(lsp.InitializeRequest.type, params);
    await this.connection.sendNotification(lsp.InitializedNotification.type, {});
  }

  /** This and `edit` wait for the findings. */
  open(uri: string, text: string): Promise<void> {
    const textDocument = { uri, languageId: "sql", version: ++this.version, text };
    void this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, { textDocument });
    return this.findings();
  }

  edit(uri: string, text: string): Promise<void> {
    const params = { textDocument: { uri, version: ++this.version }, contentChanges: [{ text }] };
    void this.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, params);
    return this.findings();
  }

  private findings(): Promise<void> {
    return new Promise((done) => (this.onFindings = ({ version }) => version === this.version && done()));
  }

  complete(uri: string, position: lsp.Position): Promise<unknown> {
    return this.connection.sendRequest(lsp.CompletionRequest.type, { textDocument: { uri }, position });
  }

  close(uri: string): Promise<void> {
    return this.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, {
      textDocument: { uri },
    });
  }

  megabytes(): number {
    return Number(spawnSync("ps", ["-o", "rss=", "-p", String(this.process.pid)]).stdout) / 1024;
  }

  stop(): void {
    this.connection.dispose();
    this.process.kill();
  }
}

async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const workspaces = new Workspaces({ files: DISK }, {}, [root]);
const models = findFiles(workspaces.folders, [root], SQL_EXTENSIONS)
  .filter((path) => workspaces.of(path).placeOfFile(path).defines)
  .map((path) => ({ uri: uriOfPath(resolve(path)), text: readFileSync(path, "utf8") }))
  .filter(({ text }) => /\bselect\b/i.test(text));

/** The time from the start of a new server to its first findings, for each of some models. */
async function timeStarts(): Promise<number[]> {
  const times: number[] = [];
  for (const { uri, text } of spread(models, COLD_STARTS)) {
    const client = new Client();
    times.push(await timeOf(() => client.start().then(() => client.open(uri, text))));
    client.stop();
  }
  return times;
}

const cache = (process.env.ZETASHIFT_CACHE = mkdtempSync(join(tmpdir(), "zetashift-bench-")));
process.on("exit", () => rmSync(cache, { recursive: true, force: true }));
const coldStarts = await timeStarts();
spawnSync(process.execPath, [COMMAND, "lint"], { cwd: root, stdio: "ignore" });
const warmStarts = await timeStarts();

const client = new Client();
await client.start();
const [opens, edits, completions, sizes] = [
  new Array<number>(),
  new Array<number>(),
  new Array<number>(),
  new Array<number>(),
];
// The second round edits the same files, so that what it adds to the memory is a leak and not a cache.
const edited = spread(models, Math.ceil(editCount / EDITS_PER_FILE / 2));
for (const { uri, text } of [...edited, ...edited]) {
  opens.push(await timeOf(() => client.open(uri, text)));
  const at = ([...text.matchAll(/\bselect\b/gi)].at(-1)?.index ?? 0) + "select".length;
  for (let step = 1; step <= EDITS_PER_FILE; step++) {
    const typed = TYPED.slice(0, Math.min(step, EDITS_PER_FILE - step));
    const [changed, cursor] = [text.slice(0, at) + typed + text.slice(at), at + typed.length];
    edits.push(await timeOf(() => client.edit(uri, changed)));
    completions.push(
      await timeOf(() => client.complete(uri, rangeOf(changed, { start: cursor, end: cursor }).start)),
    );
  }
  await client.close(uri);
  sizes.push(client.megabytes());
}
client.stop();

const peakOfRound = (round: number): number =>
  Math.max(...sizes.slice(round * edited.length, (round + 1) * edited.length));
const rows: readonly (readonly [measure: string, value: number, goal: number])[] = [
  ["Start to first findings, empty cache, median (ms)", percentile(coldStarts, 0.5), 1000],
  ["Start to first findings, empty cache, slowest (ms)", Math.max(...coldStarts), 1000],
  ["Start to first findings, after `lint`, slowest (ms)", Math.max(...warmStarts), 1000],
  ["Findings on opening another file, slowest (ms)", Math.max(...opens), 1000],
  ["Findings after an edit, 95th percentile (ms)", percentile(edits, 0.95), 100],
  ["Completion, 95th percentile (ms)", percentile(completions, 0.95), 100],
  ["Memory, most (MB)", Math.max(...sizes), 500],
  ["Memory, the second half's most over the first half's (%)", (100 * peakOfRound(1)) / peakOfRound(0), 110],
];
console.log(`${edits.length} edits in ${edited.length} of ${models.length} models`);
console.table(rows.map(([measure, value, goal]) => ({ measure, value: Math.round(value), goal })));
if (rows.some(([, value, goal]) => value > goal)) process.exitCode = 1;
