import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { CancellationTokenSource, LSPErrorCodes } from "vscode-languageserver";
import { withEditor } from "../support/editor.ts";

const SCHEMA = { "schema.sql": "CREATE TABLE d.t (id INT64, name STRING)" };
const DBT = {
  "dbt_project.yml": "name: shop",
  "macros/m.sql": "{% macro key() %}id{% endmacro %}",
  "models/a.sql": "SELECT 1 AS id",
  "models/b.sql": "SELECT {{ key() }} FROM {{ ref('a') }}",
};
const DATAFORM = {
  "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d",
  "definitions/a.sqlx": 'config { type: "table" }\nSELECT 1 AS id',
  "definitions/b.sqlx": 'config { type: "table" }\nSELECT id FROM ${ref("a")}',
};
const some = (diagnostics) => diagnostics.length > 0;
const none = (diagnostics) => diagnostics.length === 0;

describe("findings in an editor", () => {
  const open = withEditor();

  it("come as the text changes, with columns in UTF-16 units", async () => {
    const editor = await open(SCHEMA);
    await editor.edit("q.sql", "SELECT id FROM d.t");
    expect(await editor.diagnostics("q.sql")).to.eql([]);
    await editor.edit("q.sql", "SELECT\r\n'😀', nmae FROM d.t");
    expect(await editor.diagnostics("q.sql")).to.eql([
      {
        range: { start: { line: 1, character: 6 }, end: { line: 1, character: 10 } },
        severity: 1,
        code: "unknown-name",
        source: "zetashift",
        message: "Unknown name nmae; did you mean name?",
      },
    ]);
    await editor.close("q.sql");
    expect(await editor.diagnostics("q.sql", none)).to.eql([]);
  });

  for (const [what, files, reader, changed, text] of [
    [
      "a schema",
      { ...SCHEMA, "q.sql": "SELECT id FROM d.t" },
      "q.sql",
      "schema.sql",
      "CREATE TABLE d.t (k INT64)",
    ],
    ["a model", DBT, "models/b.sql", "models/a.sql", "SELECT 1 AS k"],
    ["a macro", DBT, "models/b.sql", "macros/m.sql", "{% macro key() %}nope{% endmacro %}"],
    [
      "a Dataform table",
      DATAFORM,
      "definitions/b.sqlx",
      "definitions/a.sqlx",
      'config { type: "table" }\nSELECT 1 AS k',
    ],
    ["the config", { "q.sql": "SELECT 1 FROM d.t" }, "q.sql", "zetashift.yaml", "strict: true"],
  ]) {
    it(`follow an unsaved edit of ${what}, and its undoing`, async () => {
      const editor = await open(files);
      await editor.edit(reader);
      expect(await editor.diagnostics(reader)).to.eql([]);
      await editor.edit(changed, text);
      expect((await editor.diagnostics(reader, some))[0].code).to.equal("unknown-name");
      await editor.close(changed);
      await editor.diagnostics(reader, none);
    });

    it(`follow a change of ${what} on disk`, async () => {
      const editor = await open(files);
      await editor.edit(reader);
      expect(await editor.diagnostics(reader)).to.eql([]);
      await editor.write({ [changed]: text });
      expect((await editor.diagnostics(reader, some))[0].code).to.equal("unknown-name");
    });
  }

  for (const [what, files, path, text] of [
    ["plain SQL", SCHEMA, "q.sql", "SELECT id, nope FROM d.t WHERE"],
    ["a dbt model", DBT, "models/b.sql", "SELECT {{ key() }}, nope FROM {{ ref('a') }} WHERE"],
    [
      "Dataform",
      DATAFORM,
      "definitions/b.sqlx",
      'config { type: "table" }\nSELECT nope FROM ${ref("a")} WHERE',
    ],
  ]) {
    it(`go on after a syntax error in a statement of ${what}`, async () => {
      const editor = await open(files);
      await editor.edit(path, text);
      const codes = (await editor.diagnostics(path, some)).map(({ code }) => code);
      expect(codes).to.have.members(["unknown-name", "syntax"]);
    });
  }

  it("take no columns from a model that has a syntax error", async () => {
    const editor = await open({ ...DBT, "models/a.sql": "SELECT 1 AS k FROM UNNEST([1]) WHERE" });
    await editor.edit("models/b.sql");
    expect(await editor.diagnostics("models/b.sql")).to.eql([]);
  });

  it("follow a folder that comes and goes", async () => {
    const editor = await open({ ...DBT, "models/b.sql": "SELECT * FROM {{ ref('c') }}" });
    await editor.edit("models/b.sql");
    expect((await editor.diagnostics("models/b.sql"))[0].code).to.equal("unknown-ref");
    await editor.write({ "models/new/c.sql": "SELECT 1 AS id" });
    await editor.diagnostics("models/b.sql", none);
    rmSync(join(editor.folder, "models/new"), { recursive: true });
    await editor.reportChanges();
    await editor.diagnostics("models/b.sql", some);
  });

  it("say that a broken config leaves the file unchecked, and fail no request", async () => {
    const editor = await open({ "zetashift.yaml": "dialect: oracle" });
    expect(await editor.request("formatting", "q.sql", "select 1")).to.equal(null);
    expect((await editor.diagnostics("q.sql"))[0].message).to.match(/^This file is not checked: .*dialect/);
  });

  it("leave out a file that the config excludes", async () => {
    const editor = await open({ "zetashift.yaml": "exclude: [old/**]" });
    await editor.edit("old/q.sql", "SELEC");
    expect(await editor.diagnostics("old/q.sql")).to.eql([]);
  });

  it("go on after a malformed request", async () => {
    const editor = await open();
    const failure = await editor.connection
      .sendRequest("textDocument/formatting", {})
      .catch((error) => error);
    expect(failure.code).to.equal(LSPErrorCodes.RequestFailed);
    expect(editor.log.splice(0)).to.have.length(1);
    expect(await editor.request("formatting", "q.sql", "select 1")).to.have.length(1);
  });

  it("do not wait for a request that is cancelled or stale", async () => {
    const editor = await open();
    const { textDocument, position } = await editor.edit("q.sql", "SELECT 1");
    const params = { textDocument, range: { start: position, end: position }, context: { diagnostics: [] } };
    const send = (...token) =>
      editor.connection.sendRequest("textDocument/codeAction", params, ...token).catch(({ code }) => code);
    // The server reads nothing until all of these are on their way.
    editor.process.kill("SIGSTOP");
    const source = new CancellationTokenSource();
    const [cancelled, stale] = [send(source.token), send()];
    source.cancel();
    await editor.edit("q.sql", "SELECT 2");
    editor.process.kill("SIGCONT");
    expect([await cancelled, await stale]).to.eql([
      LSPErrorCodes.RequestCancelled,
      LSPErrorCodes.ContentModified,
    ]);
  });
});

describe("findings in an editor that does not watch files", () => {
  const open = withEditor({ capabilities: {} });

  it("follow a change on disk all the same", async () => {
    const editor = await open({ ...SCHEMA, "q.sql": "SELECT id FROM d.t" });
    await editor.edit("q.sql");
    await editor.diagnostics("q.sql");
    writeFileSync(join(editor.folder, "schema.sql"), "CREATE TABLE d.t (k INT64)");
    expect((await editor.diagnostics("q.sql", some))[0].code).to.equal("unknown-name");
  });
});
