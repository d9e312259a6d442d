import { expect } from "chai";
import { CURSOR, withEditor } from "../support/editor.ts";

const SCHEMA =
  "CREATE TABLE d.t (id INT64, n INT64, s STRUCT<id INT64>); CREATE TABLE d.u (id INT64, w STRING)";
const DBT = { "dbt_project.yml": "name: shop\n", "models/base.sql": "select 1 as ‸id, 2 as n" };
const DATAFORM = { "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n" };

describe("renaming in an editor", () => {
  const open = withEditor();

  /** The files that change, or the reason for a refusal. One of the files has the cursor. */
  async function rename(files, newName = "k") {
    const path = Object.keys(files).find((own) => files[own].includes(CURSOR));
    const editor = await open({ ...files, [path]: files[path].replace(CURSOR, "") });
    return editor.request("rename", path, files[path], { newName }).then(
      ({ documentChanges }) =>
        Object.fromEntries(
          documentChanges.map(({ textDocument: { uri }, edits }) => [
            editor.pathOf(uri),
            editor.applied(editor.pathOf(uri), edits),
          ]),
        ),
      ({ message }) => message,
    );
  }

  /** In the text, `«old»` marks each name that must change. */
  const mapFiles = (files, change) =>
    Object.fromEntries(Object.entries(files).map(([path, text]) => [path, change(text)]));
  async function expectRenamed(files, newName = "k", written = newName) {
    const changed = Object.fromEntries(Object.entries(files).filter(([, text]) => text.includes("«")));
    expect(
      await rename(
        mapFiles(files, (text) => text.replace(/[«»]/g, "")),
        newName,
      ),
    ).to.deep.equal(mapFiles(changed, (text) => text.replace(/«.*?»/g, written).replace("\uFEFF", "")));
  }

  for (const [title, sql] of Object.entries({
    "a table's alias": "SELECT «‸a».id, «a».*, (SELECT a.w FROM d.u a) FROM d.t «a»",
    "a CTE, also as a qualifier": "WITH «‸c» AS (SELECT 1 AS c2) SELECT «c».c2, x.c2 AS c FROM «c», «c» x",
    "a recursive CTE's column":
      "WITH RECURSIVE r AS (SELECT 1 AS «i» UNION ALL SELECT «‸i» + 1 AS i FROM r) SELECT «i» FROM r",
    "an alias in GROUP BY, HAVING and ORDER BY":
      "SELECT n + 1 AS «‸id» FROM d.t WHERE id > 0 GROUP BY «id» HAVING «ID» > 1 ORDER BY «id»",
    "a column through *, EXCEPT and REPLACE":
      "WITH a AS (SELECT 1 AS «x», 2 AS y), b AS (SELECT * REPLACE («x» + 1 AS «x») FROM a) SELECT * EXCEPT («‸x») FROM b",
    "only the first input of a UNION by position":
      "SELECT «‸x» FROM (SELECT 1 AS «x» UNION ALL SELECT 2 AS x) ORDER BY «x»",
    "each input of a UNION by name": "SELECT 1 AS «x» UNION ALL BY NAME SELECT 2 AS «‸x»",
    "both sides of USING":
      "SELECT «x», b.«x» + 1 FROM (SELECT 1 AS «‸x») JOIN (SELECT 1 AS «x») b USING («x»)",
    "a column through pipes":
      "SELECT 1 AS «‸x», 2 AS y |> SET «x» = «x» + 1 |> AGGREGATE SUM(y) AS y GROUP BY «x» |> RENAME «x» AS z |> EXTEND 1 AS x",
    "an array's element": "SELECT «e» FROM UNNEST([1]) AS «‸e» WITH OFFSET o WHERE «e» > o",
    "a variable": "DECLARE «v» INT64; SET «‸v» = «v» + 1; SELECT v FROM (SELECT 1 AS v)",
    "a temporary table's column": "CREATE TEMP TABLE m AS SELECT 1 AS «x»; SELECT «‸x» FROM m",
    "no function, comment or string":
      "SELECT DATE(«date»), 'date' /* date */ FROM (SELECT CURRENT_TIMESTAMP() AS «‸date»)",
  }))
    it(`renames ${title}`, () => expectRenamed({ "schema.sql": SCHEMA, "q.sql": sql }));

  it("quotes a reserved word", () =>
    expectRenamed({ "q.sql": "SELECT «‸x» FROM (SELECT 1 AS «x»)" }, "from", "`from`"));

  it("keeps the name of a struct's field", async () => {
    const sql = "SELECT STRUCT(x).x AS y, ARRAY(SELECT AS STRUCT t.x) FROM (SELECT 1 AS ‸x) t";
    expect(await rename({ "q.sql": sql })).to.deep.equal({
      "q.sql": "SELECT STRUCT(k AS x).x AS y, ARRAY(SELECT AS STRUCT t.k AS x) FROM (SELECT 1 AS k) t",
    });
  });

  it("renames a table's column in its DDL, in DML and through views", () =>
    expectRenamed({
      "t.sql":
        "\uFEFFCREATE TABLE d.t («id» INT64, s STRUCT<id INT64>) CLUSTER BY «id»;\r\nCREATE TABLE d.u (id INT64)",
      "v.sql": "CREATE VIEW d.v AS SELECT * FROM d.t",
      "w.sql": "CREATE VIEW d.w AS SELECT «id» AS other, s.id FROM d.v",
      "q.sql": "SELECT v.«‸id», w.id AS b, u.id AS c FROM d.v, d.w, d.u",
      "dml.sql": `INSERT d.t («id») SELECT id FROM d.u; UPDATE d.t SET «id» = «id» + 1 WHERE TRUE;
        MERGE d.t USING d.u ON t.«id» = u.id WHEN NOT MATCHED THEN INSERT («id») VALUES (id)`,
    }));

  it("renames a column in keys and indexes", () =>
    expectRenamed({
      "zetashift.yaml": "dialect: spanner\n",
      "t.sql": `CREATE TABLE t («‸id» INT64, n INT64 AS («id» + 1) STORED) PRIMARY KEY («id»); CREATE INDEX i ON t («id» DESC);
        CREATE TABLE u (id INT64, FOREIGN KEY (id) REFERENCES t («id»)) PRIMARY KEY (id)`,
    }));

  it("renames a column behind dbt_utils.star, and in YAML that only dbt reads", () =>
    expectRenamed({
      ...DBT,
      "models/base.sql": "select 1 as «‸id», 2 as n",
      "models/m.sql":
        "with c as (select {{ dbt_utils.star(ref('base')) }} from {{ ref('base') }}) select «id» from c",
      "models/s.yml": "models:\n  - name: m\n    tags: [\n a\n ]\n    columns:\n      - name: «id»\n",
    }));

  it("leaves a tag that names another column", () =>
    expectRenamed({
      "dbt_project.yml": "name: shop\n",
      "macros/clean.sql": "{% macro clean(c) %}trim({{ c }}){% endmacro %}",
      "models/m.sql": "select {{ clean('city') }} as «‸city» from raw.t",
    }));

  it("renames the column of a table that is a dbt source", () =>
    expectRenamed({
      "dbt_project.yml": "name: shop\n",
      "ddl/t.sql": "CREATE TABLE raw.t («‸id» INT64)",
      "models/s.yml":
        "sources:\n- name: lake\n  schema: raw\n  tables:\n  - name: t\n    columns: [{ name: «id» }]",
      "models/m.sql": "select «id» as a from {{ source('lake', 't') }}",
    }));

  it("renames a column in a schema file", () =>
    expectRenamed({
      "zetashift.yaml": "dialect: bigquery\nschemas: [t.json]\n",
      "t.json": `{"tableReference": {"datasetId": "d", "tableId": "t"}, "schema": {"fields": [{"name": "«n»", "type": "INT64"}]}}`,
      "q.sql": "SELECT «‸n» FROM d.t",
    }));

  it("renames a dbt model's column downstream, and in properties and tests", () =>
    expectRenamed({
      ...DBT,
      "models/base.sql": "select 1 as «id», 2 as n",
      "models/all.sql": "select * from {{ ref('base') }} {# id #}",
      "models/last.sql":
        "select «‸id» as ref_id from {{ ref('all') }} {% if is_incremental() %} where n > 0 {% endif %}",
      "models/other.sql": "select 1 as id",
      "models/schema.yml": `models:
  - name: all
    description: It has an id.
    tests: [{ dbt_utils.unique_combination_of_columns: { combination_of_columns: [«id», n] } }]
    columns: [{ name: "«id»", tests: [unique, { relationships: { to: "ref('other')", field: id } }] }]
  - name: other
    columns: [{ name: id, tests: [{ relationships: { to: "ref('base')", field: «id» } }] }]
`,
    }));

  it("renames a Dataform table's column, and its key in `columns`", () =>
    expectRenamed({
      ...DATAFORM,
      "definitions/a.sqlx": `config { type: "table", description: "an id", columns: { «id»: "The id" } }\nSELECT 1 AS «‸id»`,
      "definitions/b.sqlx": `config { type: "view" }\nSELECT «id» FROM \${ref("a")}`,
    }));

  const inQuery = (sql) => ({ "schema.sql": SCHEMA, "q.sql": sql });
  const inModel = (sql, more) => ({ ...DBT, "models/m.sql": sql, ...more });
  for (const [title, files, reason] of [
    ["a clash", inQuery("SELECT 1 AS ‸x, 2 AS k"), "already has a column k (q.sql:1:1)"],
    [
      "a capture",
      inQuery("SELECT (SELECT k FROM (SELECT 1 AS ‸x)) FROM (SELECT 2 AS k)"),
      "k would refer to something else here (q.sql:1:16)",
    ],
    [
      "being captured",
      inQuery("SELECT (SELECT x FROM (SELECT 1 AS k)) FROM (SELECT 2 AS ‸x)"),
      "x would refer to something else",
    ],
    [
      "a CTE that would hide a table",
      inQuery("WITH ‸c AS (SELECT 1) SELECT * FROM c, k AS z"),
      "k would refer to something else",
    ],
    [
      "a new ambiguity",
      inQuery("SELECT x FROM (SELECT 1 AS ‸x), (SELECT 2 AS k)"),
      "it would cause an error: k is ambiguous",
    ],
    ["a table without a schema", inQuery("SELECT ‸x FROM d.nowhere"), "it comes from d.nowhere"],
    [
      "an open table that may hide it",
      inQuery("SELECT (SELECT x FROM d.nowhere) FROM (SELECT 1 AS ‸x)"),
      "it comes from d.nowhere",
    ],
    ["a whole row", inQuery("SELECT TO_JSON_STRING(r) FROM (SELECT 1 AS ‸x) r"), "r is used as a whole row"],
    [
      "UNPIVOT",
      inQuery("SELECT * FROM (SELECT 1 AS ‸x) UNPIVOT (v FOR l IN (x))"),
      "turns the name into a value",
    ],
    [
      "Terraform",
      { ...inQuery("SELECT ‸n FROM d.t"), "main.tf": 'locals { q = "SELECT n FROM d.t" }' },
      "(main.tf:1:22)",
    ],
    [
      "a column of the same name",
      inQuery("CREATE TABLE d.x (‸a INT64, k INT64)"),
      "d.x already has a column k",
    ],
    [
      "a migration",
      {
        "migrations/V1__a.sql": "CREATE TABLE d.t (a INT64)",
        "migrations/V2__b.sql": "CREATE TABLE d.u (b INT64)",
        "q.sql": "SELECT ‸b FROM d.u",
      },
      "a migration declares it",
    ],
    [
      "a name in a table function's string",
      inQuery(
        "SELECT 1 FROM GAP_FILL((SELECT CURRENT_DATE() AS ‸x), ts_column => 'x', bucket_width => INTERVAL 1 DAY)",
      ),
      "this string may name it",
    ],
    ["a field", inQuery("SELECT s.‸id FROM d.t"), "id is a field"],
    [
      "a syntax error",
      { ...inQuery("SELECT ‸n FROM d.t"), "r.sql": "SELECT n FROM d.t WHERE" },
      "syntax error (r.sql:1:",
    ],
    [
      "dynamic SQL",
      { ...inQuery("SELECT ‸n FROM d.t"), "r.sql": "EXECUTE IMMEDIATE 'SELECT n FROM d.t'" },
      "EXECUTE IMMEDIATE",
    ],
    [
      "a wildcard table",
      { ...inQuery("SELECT ‸n FROM d.t"), "r.sql": "SELECT n FROM `d.t*`" },
      "(r.sql:1:8)",
    ],
    [
      "a table function",
      { ...inQuery("SELECT ‸n FROM d.t"), "r.sql": "CREATE TABLE FUNCTION d.f() AS SELECT * FROM d.t" },
      "a table function returns it",
    ],
    [
      "a seed",
      {
        "dbt_project.yml": "name: shop\n",
        "seeds/s.csv": "a,id\n1,2\n",
        "models/m.sql": "select ‸id from {{ ref('s') }}",
      },
      "seed s (seeds/s.csv:1:3)",
    ],
    [
      "a setting",
      inModel("{{ config(materialized='incremental', unique_key='id') }} select * from {{ ref('base') }}"),
      "unique_key names it (models/m.sql:1:",
    ],
    [
      "a name from a tag",
      inModel("select {{ 'i' ~ 'd' }} from {{ ref('base') }}"),
      "writes the name (models/m.sql:1:8)",
    ],
    [
      "a branch that is not rendered",
      inModel("select n {% if false %}, id{% endif %} from {{ ref('base') }}"),
      "not rendered, has the name (models/m.sql:1:26)",
    ],
    [
      "a macro's other branch",
      inModel("select {{ pick(true) }} from {{ ref('base') }}", {
        "macros/pick.sql": "{% macro pick(a) %}{% if a %}n{% else %}id{% endif %}{% endmacro %}",
      }),
      "the macro pick has the name (macros/pick.sql:1:41)",
    ],
    [
      "a model whose columns are hidden",
      inModel("select {{ lost.star() }} from {{ ref('base') }}", {
        "models/z.sql": "select id from {{ ref('m') }}",
      }),
      "m may have it from there, but its columns are not all known (models/z.sql:1:8)",
    ],
    [
      "a test's expression",
      inModel("select 1", {
        "models/s.yml": "models:\n- name: base\n  tests: [{ check: { expression: id > 0 } }]",
      }),
      "a test or a setting may use it here (models/s.yml:3:",
    ],
    [
      "a shared anchor",
      inModel("select 1 as id", {
        "models/s.yml": "models:\n- name: base\n  columns: [&c { name: id }]\n- name: m\n  columns: [*c]",
      }),
      "an anchor shares",
    ],
    [
      "a Dataform assertion",
      {
        ...DATAFORM,
        "definitions/a.sqlx": `config { type: "table", assertions: { nonNull: ["id"] } }\nSELECT 1 AS ‸id`,
      },
      "assertions.nonNull names it",
    ],
  ])
    it(`refuses for ${title}`, async () =>
      expect(await rename(files))
        .to.be.a("string")
        .that.includes(reason));

  it("refuses a name that is none", async () =>
    expect(await rename(inQuery("SELECT 1 AS ‸x"), "a`b")).to.include("A new name may have"));

  it("offers the name to edit", async () => {
    const editor = await open({});
    const { range, placeholder } = await editor.request("prepareRename", "q.sql", "SELECT 1 AS `fr‸om`");
    expect([editor.textAt("q.sql", range), placeholder]).to.deep.equal(["`from`", "from"]);
  });
});
