import { expect } from "chai";
import { CURSOR, withEditor } from "../support/editor.ts";

const DBT = { "dbt_project.yml": "name: shop\n" };
const DATAFORM = { "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n" };

describe("navigation in an editor", () => {
  const open = withEditor();

  /** The answer must be the places that `«…»` marks in the files, of which one has the cursor. */
  async function expectPlaces(method, files, params) {
    const strip = (text, marks) => text.replace(marks, "");
    const path = Object.keys(files).find((own) => files[own].includes(CURSOR));
    const editor = await open(
      Object.fromEntries(Object.entries(files).map(([own, text]) => [own, strip(text, /[«»‸]/g)])),
    );
    const found = await editor.request(method, path, strip(files[path], /[«»]/g), params);
    for (const [own, text] of Object.entries(files)) {
      const ranges = found.filter(({ uri = editor.uri(path) }) => editor.pathOf(uri) === own);
      const edits = ranges.map(({ range }) => ({ range, newText: `«${editor.textAt(own, range)}»` }));
      expect(editor.applied(own, edits), own).to.equal(strip(text, CURSOR));
    }
  }

  for (const [title, files] of Object.entries({
    "a column through * and CTEs": {
      "q.sql": "WITH a AS (SELECT 1 AS «x»), b AS (SELECT a.* FROM a) SELECT ‸x FROM b",
    },
    "a column through views with *": {
      "t.sql": "CREATE TABLE d.t («id» INT64)",
      "v.sql": "CREATE VIEW d.v AS SELECT * FROM d.t",
      "q.sql": "SELECT ‸id FROM d.v",
    },
    "a struct's field": {
      "t.sql": "CREATE TABLE d.t (s ARRAY<STRUCT<«a» INT64>>)",
      "q.sql": "SELECT e.‸a FROM d.t, t.s e",
    },
    "a field in a schema file": {
      "zetashift.yaml": "dialect: bigquery\nschemas: [t.json]\n",
      "t.json": `{"tableReference": {"datasetId": "d", "tableId": "t"},
        "schema": {"fields": [{"name": "s", "type": "RECORD", "fields": [{"name": "«a»", "type": "INT64"}]}]}}`,
      "q.sql": "SELECT s.‸a FROM d.t",
    },
    "a table": { "t.sql": "CREATE TABLE «d.t» (id INT64)", "q.sql": "SELECT 1 FROM d.‸t" },
    "a table's alias": { "q.sql": "SELECT ‸a.x FROM d.t AS «a»" },
    "a CTE in a broken statement": { "q.sql": "WITH «c» AS (SELECT 1) SELECT * FROM ‸c WHERE" },
    "a function": { "f.sql": "CREATE FUNCTION «d.f»(x INT64) AS (x)", "q.sql": "SELECT d.‸f(1)" },
    "a parameter": { "q.sql": "CREATE TEMP FUNCTION f(«x» INT64) AS (‸x + 1)" },
    "a variable": { "q.sql": "DECLARE «v» INT64; SELECT ‸v" },
    "a macro of DEFINE MACRO": { "q.sql": "DEFINE MACRO «one» 1; SELECT $o‸ne" },
    "a dbt model": {
      ...DBT,
      "models/a.sql": "«»select 1 as x",
      "models/b.sql": "select * from {{ ref('‸a') }}",
    },
    "a column through dbt models": {
      ...DBT,
      "models/a.sql": "{{ config(materialized='table') }}\nwith c as (select 1 as «x») select * from c",
      "models/b.sql": "select * from {{ ref('a') }}",
      "models/c.sql": "select ‸x from {{ ref('b') }}",
    },
    "a source's column": {
      ...DBT,
      "models/s.yml": "sources:\n- name: raw\n  tables:\n  - name: t\n    columns:\n    - name: «x»\n",
      "models/a.sql": "select ‸x from {{ source('raw', 't') }}",
    },
    "a dbt macro": {
      ...DBT,
      "macros/m.sql": "{% macro «one»() %}1{% endmacro %}",
      "models/a.sql": "select {{ o‸ne() }}",
    },
    "a Dataform table": {
      ...DATAFORM,
      "definitions/a.sqlx": `«»config { type: "table" }\nSELECT 1 AS x`,
      "definitions/b.sqlx": `SELECT x FROM \${ref("‸a")}`,
    },
    "a member of an include": {
      ...DATAFORM,
      "includes/util.js": "function «one»() { return 1; }\nmodule.exports = { one };",
      "definitions/a.sqlx": "SELECT ${util.o‸ne()}",
    },
  }))
    it(`finds the definition of ${title}`, () => expectPlaces("definition", files));

  for (const [title, files] of Object.entries({
    "a column, up and down": {
      "t.sql": "CREATE TABLE d.t («id» INT64); CREATE TABLE d.u (id INT64)",
      "v.sql": "CREATE VIEW d.v AS SELECT * FROM d.t JOIN d.u USING («id») WHERE u.id > 0",
      "q.sql": "SELECT «‸id» AS n FROM d.t ORDER BY n",
      "r.sql": "SELECT «id» FROM d.v; SELECT id FROM d.u",
    },
    "a field": {
      "t.sql": "CREATE TABLE d.t (a INT64, s STRUCT<«a» INT64>); CREATE VIEW d.v AS SELECT s AS r FROM d.t",
      "q.sql": "SELECT r.«‸a» FROM d.v",
      "r.sql": "SELECT a, s.«a» AS b FROM d.t",
    },
    "a column that no schema has": {
      "q.sql": "SELECT «‸x» FROM (SELECT * FROM d.t)",
      "r.sql": "SELECT «x» FROM d.t; SELECT x FROM d.u",
    },
    "a function": { "f.sql": "CREATE FUNCTION «d.‸f»() AS (1)", "q.sql": "SELECT «d.f»()" },
    "a dbt model": {
      ...DBT,
      "models/a.sql": "select 1 as x",
      "models/b.sql": "select * from «{{ ref('‸a') }}»",
      "models/c.sql": "select * from «{{ ref('A' | lower) }}»",
    },
    "a dbt macro": {
      ...DBT,
      "macros/m.sql": "{% macro «o‸ne»() %}1{% endmacro %}",
      "models/a.sql": "select {{ «one»() }} as one",
    },
  }))
    it(`finds the references to ${title}`, () =>
      expectPlaces("references", files, { context: { includeDeclaration: true } }));

  it("leaves the declaration out on request", () =>
    expectPlaces(
      "references",
      { "q.sql": "WITH ‸c AS (SELECT 1) SELECT * FROM «c»" },
      { context: { includeDeclaration: false } },
    ));

  it("highlights a name in its file", () =>
    expectPlaces("documentHighlight", { "q.sql": "SELECT «‸a».x AS a FROM d.t «a»" }));

  it("outlines a file", async () => {
    const editor = await open({});
    const sql =
      "DEFINE MACRO m 1; DECLARE v INT64; CREATE TABLE d.t (id INT64); WITH c AS (SELECT * FROM d.t) SELECT id, 'a' AS s FROM c";
    const show = ({ name, detail, children = [] }) =>
      [name, detail, children.length > 0 && `(${children.map(show).join(", ")})`].filter(Boolean).join(" ");
    expect((await editor.request("documentSymbol", "q.sql", sql)).map(show)).to.deep.equal([
      "m",
      "v",
      "d.t (id INT64)",
      "SELECT (c (id INT64), id INT64, s STRING)",
    ]);
  });
});

describe("navigation in an editor with few capabilities", () => {
  const open = withEditor({ capabilities: {} });

  it("lists symbols flat, and renames by plain changes", async () => {
    const editor = await open({});
    const symbols = await editor.request("documentSymbol", "q.sql", "SELECT 1 AS x");
    expect(symbols.map(({ name, containerName }) => [name, containerName])).to.deep.equal([
      ["SELECT", undefined],
      ["x", "SELECT"],
    ]);
    const { changes } = await editor.request("rename", "q.sql", "SELECT 1 AS ‸x", { newName: "y" });
    expect(editor.applied("q.sql", changes[editor.uri("q.sql")])).to.equal("SELECT 1 AS y");
  });
});
