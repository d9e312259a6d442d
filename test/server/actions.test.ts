import { expect } from "chai";
import { withEditor } from "../support/editor.ts";

const FILES = {
  "schema.sql": `CREATE TABLE d.t (id INT64, \`from\` STRING, info STRUCT<a INT64, b INT64>, tags ARRAY<STRING>, doc STRING);
    CREATE TABLE d.u (id INT64, w STRING)`,
};

describe("changes in an editor", () => {
  const open = withEditor();

  /** By title, the text after each action at the cursor, or why it is refused. */
  async function actions(marked, context = {}) {
    const editor = await open(FILES);
    const { textDocument, position } = await editor.edit("q.sql", marked);
    const offered = await editor.connection.sendRequest("textDocument/codeAction", {
      textDocument,
      range: { start: position, end: position },
      context: { diagnostics: [], ...context },
    });
    return Object.fromEntries(
      offered.map(({ title, edit, disabled }) => [
        title,
        disabled?.reason ?? editor.applied("q.sql", edit.changes[textDocument.uri]),
      ]),
    );
  }

  it("formats only the lines that need it, and no text with a syntax error", async () => {
    const editor = await open(FILES);
    const edits = await editor.request("formatting", "q.sql", "SELECT 1;\n\nselect  2;\n");
    expect(edits.map(({ range, newText }) => [range.start.line, newText])).to.eql([[2, "SELECT 2;\n"]]);
    expect(await editor.request("formatting", "q.sql", "select id from d.t where")).to.eql([]);
  });

  it("offers a finding's fix, says if it is unsafe, and offers to ignore the finding", async () => {
    const offered = await actions("SELECT id FROM d.t\n  WHERE id ‸= NULL");
    const [fix, ignore] = Object.keys(offered);
    expect(fix).to.match(/\(may change results or comments\)$/);
    expect(offered[fix]).to.equal("SELECT id FROM d.t\n  WHERE id IS NULL");
    expect(offered[ignore]).to.equal(
      "SELECT id FROM d.t\n  -- zetashift-ignore null-operand\n  WHERE id = NULL",
    );
  });

  it("writes no comment into a string", async () =>
    expect(Object.keys(await actions("SELECT '''a\nb''', ‸nope FROM d.t"))).to.eql([]));

  it("applies all safe fixes on demand", async () =>
    expect(await actions("WITH a AS (SELECT 1 AS x) SELECT id FROM d.t", { only: ["source.fixAll"] })).to.eql(
      { "Apply all safe fixes": "SELECT id FROM d.t" },
    ));

  it("offers a rewrite with its verdict", async () => {
    const offered = await actions("SELECT ‸JSON_EXTRACT_SCALAR(doc, '$.a') FROM d.t", {
      only: ["refactor"],
      triggerKind: 2,
    });
    expect(Object.keys(offered).join()).to.match(/^Migrate json-extract in this file \(agree: old and new /);
    expect(Object.values(offered)).to.eql(["SELECT JSON_VALUE(doc, '$.a') FROM d.t"]);
  });

  for (const [marked, expected] of [
    ["SELECT ‸* FROM d.u", "SELECT id, w FROM d.u"],
    ["SELECT ‸* EXCEPT (info, tags) REPLACE (1 AS doc) FROM d.t", "SELECT id, `from`, 1 AS doc FROM d.t"],
    ["SELECT\r\n  info.*‸\r\nFROM d.t", "SELECT\r\n  info.a,\r\n  info.b\r\nFROM d.t"],
    [
      "SELECT ‸* FROM d.u AS a JOIN d.u AS b USING (id)",
      "SELECT id, a.w, b.w FROM d.u AS a JOIN d.u AS b USING (id)",
    ],
    ["SELECT ‸* FROM d.u, UNNEST([1]) AS n", "SELECT u.id, u.w, n FROM d.u, UNNEST([1]) AS n"],
    ["SELECT ‸* FROM d.u AS w", "SELECT id, w.w FROM d.u AS w"],
    ["{% set x = 1 %}SELECT ‸*, {{ x }} AS x FROM d.u", "{% set x = 1 %}SELECT id, w, {{ x }} AS x FROM d.u"],
    ["SELECT ‸* FROM d.unknown", /^Not all columns here are known/],
    ["SELECT ‸* FROM (SELECT 1)", /cannot be named/],
    ["SELECT ‸* FROM (SELECT 1 AS a, 2 AS a)", /cannot be named/],
    ["SELECT IF(id > 1, info, NULL).‸* FROM d.t", /compute the expression again/],
    ["{% for t in ['t', 'u'] %}SELECT ‸* FROM d.{{ t }};{% endfor %}", /differ from one rendering/],
  ])
    it(`expands * in ${JSON.stringify(marked)}`, async () => {
      const result = (await actions(marked))["Expand * to its columns"];
      if (typeof expected === "string") expect(result).to.equal(expected);
      else expect(result).to.match(expected);
    });
});
