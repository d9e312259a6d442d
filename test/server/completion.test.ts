import { expect } from "chai";
import { withEditor } from "../support/editor.ts";

const FILES = {
  "schema.sql": `CREATE TABLE d.t (id INT64, \`from\` STRING, info STRUCT<a INT64, b STRUCT<c DATE>>, tags ARRAY<STRING>, at_ TIMESTAMP);
    CREATE TABLE d.u (id INT64, w STRING);
    CREATE TABLE \`my-project\`.e.v (x INT64);
    CREATE FUNCTION d.twice(n INT64, unit STRING) RETURNS INT64 AS (n * 2);
    CREATE TABLE FUNCTION d.recent(days INT64) AS SELECT days;
    CREATE PROCEDURE d.tidy(OUT n INT64) BEGIN END`,
};
const T = ["id", "from", "info", "tags", "at_"];
const U = ["id", "w"];

const DBT = {
  "dbt_project.yml": "name: shop\n",
  "models/orders.sql": "SELECT 1 AS order_id, 'a' AS status",
  "models/sources.yml": "sources:\n  - name: raw\n    tables: [{name: events}, {name: users}]\n",
  "macros/money.sql": "{% macro cents(column, scale=2) %}{{ column }} / 100{% endmacro %}",
};

const DATAFORM = {
  "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n",
  "definitions/orders.sqlx": `config { type: "table" }\nSELECT 1 AS order_id, 'a' AS status`,
  "includes/money.js": "module.exports = { RATE: 2, cents: (column, scale = 2) => column, half: x => x };",
  "definitions/events.sqlx": `config { type: "declaration", schema: "raw" }`,
};

const KEYWORD = 14;
const FUNCTION = 3;

describe("completion", () => {
  const open = withEditor();
  let editor;

  const itemsAt = async (marked, path = "q.sql") => (await editor.request("completion", path, marked)).items;
  const labelsAt = async (marked, path) => (await itemsAt(marked, path)).map(({ label }) => label);
  const namesAt = async (marked, path) =>
    (await itemsAt(marked, path))
      .filter(({ kind }) => kind !== KEYWORD && kind !== FUNCTION)
      .map(({ label }) => label);
  const itemAt = async (marked, label, path) =>
    (await itemsAt(marked, path)).find((item) => item.label === label);
  const accept = async (marked, label, path = "q.sql") => {
    const { textEdit } = await itemAt(marked, label, path);
    return editor.applied(path, [textEdit]);
  };
  const title = (marked) => marked.replace(/\s+/g, " ");

  /** The active signature, with its active parameter in guillemets. */
  async function signatureAt(marked, path = "q.sql") {
    const help = await editor.request("signatureHelp", path, marked);
    if (!help) return null;
    const { label, parameters } = help.signatures[help.activeSignature];
    const texts = parameters.map((own) => own.label);
    const shown = texts.map((text, index) => (index === help.activeParameter ? `«${text}»` : text));
    return label.replace(`(${texts.join(", ")})`, `(${shown.join(", ")})`);
  }

  describe("in plain SQL", () => {
    before(async () => (editor = await open(FILES)));

    for (const [marked, names] of [
      ["SELECT ‸ FROM d.t", [...T, "t"]],
      ["SELECT ‸FROM d.u", [...U, "u"]],
      ["SELECT id, ‸ w FROM d.u", [...U, "u"]],
      ["SELECT id, ‸ u.w FROM d.u", [...U, "u"]],
      ["SELECT ‸ * FROM d.u", [...U, "u"]],
      ["SELECT ‸ FROM d.u WHERE", [...U, "u"]],
      ["SELECT id +, ABS(‸ FROM d.u", [...U, "u"]],
      ["SELECT CASE WHEN u.‸ FROM d.u", U],
      ["SELECT 1 FROM d.u WHERE ‸ id = 1", [...U, "u"]],
      ["WITH a AS (SELECT u.‸ FROM d.u", U],
      ["BEGIN SELECT ‸ FROM d.u;", [...U, "u"]],
      ["SELECT * EXCEPT (‸ FROM d.u", U],
      ["SELECT 1 FROM d.t JOIN d.u USING (‸", ["id"]],
      ["SELECT 1 FROM d.t JOIN d.u ON t.id = u.‸", U],
      ["INSERT INTO d.u (id, ‸", ["w"]],
      ["INSERT d.u (‸)", U],
      ["UPDATE d.u SET ‸", [...U, "u"]],
      ["UPDATE d.u SET id = 1, ‸ WHERE TRUE", [...U, "u"]],
      ["FROM d.u |> SET ‸", U],
      ["FROM d.u |> RENAME ‸", U],
      ["ALTER TABLE d.u DROP COLUMN ‸", U],
      ["SELECT 1; ‸", []],
      ["SELECT t.a‸ FROM d.t", ["at_", "tags"]],
      ["UPDATE d.‸", ["t", "u"]],
      ["INSERT INTO d.‸", ["t", "u"]],
      ["MERGE d.‸", ["t", "u"]],
      ["SELECT 1 FROM d.u WHERE id = 1 ‸", []],
      ["SELECT CAST(1 AS BO‸", ["BOOL"]],
      ["CREATE TABLE n (a BO‸", ["BOOL"]],
      ["DECLARE a BO‸", ["BOOL"]],
      ["SELECT EXTRACT(ISOW‸", ["ISOWEEK"]],
      ["SELECT in‸xx FROM d.t", ["info"]],
      ["SELECT x.‸ FROM d.t AS x", T],
      ["SELECT info.‸ FROM d.t", ["a", "b"]],
      ["SELECT t.info.b.‸ FROM `d.t`", ["c"]],
      ["SELECT ‸ FROM d.t, UNNEST([info]) AS i WHERE FALSE", [...T, "a", "b", "i", "t"]],
      ["SELECT w AS name FROM d.u WHERE ‸", [...U, "u"]],
      ["SELECT w AS name FROM d.u ORDER BY ‸", ["name", ...U, "u"]],
      ["SELECT w AS name FROM d.u GROUP BY ‸", ["name", ...U, "u"]],
      ["SELECT (SELECT ‸ FROM d.u) FROM d.t", [...U, ...T.slice(1), "u", "t"]],
      ["SELECT 1 FROM d.u JOIN d.u AS o ON ‸", ["u.id", "o.id", "u.w", "o.w", "u", "o"]],
      ["SELECT 1 FROM d.t JOIN d.u USING (‸)", ["id"]],
      ["SELECT 1 FROM d.u JOIN nowhere USING (‸)", U],
      ["SELECT * EXCEPT (id, ‸, tags) FROM d.t", ["from", "info", "at_"]],
      ["SELECT * REPLACE (1 AS ‸) FROM d.u", U],
      ["INSERT d.u (id, ‸) VALUES (1, 'a')", ["w"]],
      ["UPDATE d.u SET ‸ = 1 WHERE TRUE", [...U, "u"]],
      ["MERGE d.u USING d.t ON FALSE WHEN NOT MATCHED THEN INSERT (‸) VALUES (1)", U],
      ["FROM d.u |> EXTEND 1 AS one |> WHERE ‸", [...U, "one", "u"]],
      ["FROM d.u |> DROP ‸", U],
      ["FROM d.u |> AGGREGATE COUNT(*) AS n GROUP BY w |> SELECT ‸", ["w", "n"]],
      ["DECLARE early INT64; BEGIN DECLARE own DATE; SELECT ‸; END", ["own", "early"]],
      ["DECLARE a INT64; DECLARE b INT64 DEFAULT ‸; DECLARE c INT64", ["a"]],
      ["DECLARE a INT64; SET ‸ = 1", ["a"]],
      ["CREATE TEMP FUNCTION f(size INT64) AS (‸)", ["size"]],
      ["SELECT ARRAY_FILTER(['a'], item -> ‸)", ["item"]],
      ["SELECT SUM(id) OVER ‸ FROM d.u WINDOW win AS ()", ["win"]],
      ["SELECT @@script.by‸", ["bytes_billed", "bytes_processed"]],
      ["SELECT 1 FROM ‸", ["d", "e", "my-project", "d.t", "d.u", "e.v"]],
      ["WITH a AS (SELECT 1), b AS (SELECT 1 FROM a‸), ab AS (SELECT 1) SELECT 1", ["a"]],
      ["SELECT 1 FROM d.‸", ["t", "u"]],
      ["SELECT 1 FROM `d.‸`", ["t", "u"]],
      ["SELECT 1 FROM `my-project.‸", ["e", "e.v"]],
      ["SELECT 1 FROM my-project.e.‸", ["v"]],
      ["SELECT 1 FROM d.t, t.‸", T],
      [
        "CREATE TEMP TABLE kept (a INT64); CREATE TEMP TABLE killed (a INT64); DROP TABLE killed; FROM k‸",
        ["kept"],
      ],
      ["DELETE d.‸ WHERE TRUE", ["t", "u"]],
      ["DROP TABLE d.‸", ["t", "u"]],
      ["ALTER TABLE d.‸ ADD COLUMN c INT64", ["t", "u"]],
      ["SELECT CAST(1 AS INT‸)", ["INT64", "INTERVAL"]],
      ["SELECT TIME_TRUNC(CURRENT_TIME(), ‸)", ["HOUR", "MINUTE", "SECOND", "MILLISECOND", "MICROSECOND"]],
      ["SELECT TIME_ADD(CURRENT_TIME(), INTERVAL 1 H‸)", ["HOUR"]],
      ["SELECT EXTRACT(ISOW‸ FROM at_) FROM d.t", ["ISOWEEK"]],
      ["SELECT d.twice(n => 1, ‸)", ["unit =>"]],
    ])
      it(title(marked), async () => expect(await namesAt(marked)).to.deep.equal(names));

    for (const marked of [
      "SELECT 1 -- ‸",
      "SELECT /* `a‸ */ 1",
      "SELECT 'a ‸' FROM d.t",
      "SELECT 'a.‸",
      "SELECT 1.‸",
      "SELECT 12‸",
      "SELECT @‸",
    ])
      it(`offers nothing in ${marked}`, async () => expect(await labelsAt(marked)).to.deep.equal([]));

    it("ranks columns first, and gives types and signatures", async () => {
      const items = (await itemsAt("SELECT t‸ FROM d.t")).sort((a, b) =>
        a.sortText.localeCompare(b.sortText),
      );
      const details = Object.fromEntries(items.map(({ label, detail }) => [label, detail]));
      expect(items[0].label).to.equal("tags");
      expect(details).to.include({
        tags: "ARRAY<STRING>",
        "d.twice": "d.twice(n INT64, unit STRING) -> INT64",
        TO_HEX: "TO_HEX(BYTES) -> STRING",
      });
      expect((await itemAt("WITH a AS (SELECT 1 AS n) FROM ‸", "a")).detail).to.equal("TABLE<n INT64>");
    });

    it("offers each routine where its kind may stand", async () => {
      expect(await labelsAt("SELECT d.‸")).to.deep.equal(["twice"]);
      expect(await labelsAt("SELECT `d.‸`(1)")).to.deep.equal(["twice"]);
      expect(await labelsAt("FROM d.‸")).to.deep.equal(["t", "u", "recent"]);
      expect(await labelsAt("CALL d.‸()")).to.deep.equal(["tidy"]);
      expect(await labelsAt("SELECT SAFE_‸(1 AS STRING)")).to.include.members(["SAFE_CAST", "SAFE_ADD"]);
      expect(await labelsAt("SELECT SAFE.NET.HO‸")).to.include("HOST");
      expect(await labelsAt("UPDATE d.u SET ‸ = 1 WHERE TRUE")).not.to.include("ABS");
    });

    it("offers the keywords that may come next", async () => {
      expect(await labelsAt("SELECT 1; ‸"))
        .to.include.members(["SELECT", "CREATE"])
        .and.not.include("WHERE");
      expect(await labelsAt("SELECT id FROM d.t ‸"))
        .to.include.members(["WHERE", "LEFT JOIN", "GROUP BY"])
        .and.not.include("SELECT");
      expect(await labelsAt("SELECT id FROM d.t ORDER BY id ‸"))
        .to.include("DESC")
        .and.not.include("WHERE");
      expect(await labelsAt("SELECT id FROM d.t ORDER ‸")).to.deep.equal(["BY"]);
      expect(await labelsAt("SELECT id + FROM d.t WHER‸")).to.deep.equal(["WHERE"]);
      expect(await labelsAt("SELECT * EXCEPT (id), (sel‸ a FROM UNNEST(tags) a) FROM d.t")).to.include(
        "SELECT",
      );
      expect(await labelsAt("CALL d.‸")).to.deep.equal(["tidy"]);
      expect(await labelsAt("FROM d.t |> ‸")).to.include.members(["EXTEND", "AGGREGATE"]);
      expect(await labelsAt("SELECT CASE WHEN TRUE TH‸ FROM d.t")).to.deep.equal(["THEN"]);
    });

    it("replaces the word, with backquotes where a name needs them", async () => {
      expect(await accept("SELECT ta‸x FROM d.t", "tags")).to.equal("SELECT tags FROM d.t");
      expect(await accept("SELECT fr‸ FROM d.t", "from")).to.equal("SELECT `from` FROM d.t");
      expect(await accept("SELECT `fr‸` FROM d.t", "from")).to.equal("SELECT `from` FROM d.t");
      expect(await accept("FROM `my-p‸.e.v`", "my-project")).to.equal("FROM `my-project.e.v`");
      expect(await accept("FROM my‸", "my-project")).to.equal("FROM `my-project`");
    });

    for (const [marked, signature] of [
      ["SELECT SUBSTR(b'a', ‸)", "SUBSTR(BYTES, «INT64», [INT64]) -> BYTES"],
      ["SELECT SUBSTR(w, ABS(1), ‸) FROM d.u", "SUBSTR(STRING, INT64, «[INT64]») -> STRING"],
      ["SELECT SUBSTR('a, ‸b', 1)", "SUBSTR(«STRING», INT64, [INT64]) -> STRING"],
      ["SELECT SUBSTR('a', [1, ‸", "SUBSTR(STRING, «INT64», [INT64]) -> STRING"],
      ["SELECT SUBSTR(b'a', ‸ FROM d.t", "SUBSTR(BYTES, «INT64», [INT64]) -> BYTES"],
      ["SELECT SAFE.LENGTH(b'a'‸)", "LENGTH(«BYTES») -> INT64"],
      ["SELECT CONCAT('a', 'b', 'c', ‸", "CONCAT(STRING, «[STRING, ...]») -> STRING"],
      [
        "SELECT TIMESTAMP_TRUNC(at_, DA‸) FROM d.t",
        "TIMESTAMP_TRUNC(TIMESTAMP, «date_part», [STRING]) -> TIMESTAMP",
      ],
      ["SELECT d.twice(unit => ‸", "d.twice(n INT64, «unit STRING») -> INT64"],
      ["FROM d.recent(‸)", "d.recent(«days INT64») -> TABLE"],
      ["CALL d.tidy(‸", "d.tidy(«OUT n INT64»)"],
      ["CREATE TEMP FUNCTION f(a ANY TYPE) AS (a); SELECT f(‸)", "f(«a ANY TYPE»)"],
      ["SELECT ABS(1)‸", null],
      ["SELECT ABS((SELECT ‸))", null],
      ["SELECT ABS( -- ‸\n1)", null],
    ])
      it(`gives the signature in ${title(marked)}`, async () =>
        expect(await signatureAt(marked)).to.equal(signature));
  });

  it("follows the config's dialect, case and default dataset", async () => {
    editor = await open({
      ...FILES,
      "zetashift.yaml": "dialect: bigquery\ndataset: d\nformat: {keywordCase: lower}\n",
    });
    expect(await labelsAt("SELECT 1 FROM t WH‸")).to.include("where");
    expect(await labelsAt("SELECT ‸"))
      .to.include("st_area")
      .and.not.include("pending_commit_timestamp");
    expect(await namesAt("FROM ‸")).to.include.members(["t", "u", "e.v"]);
  });

  it("offers the fields of a protocol buffer", async () => {
    editor = await open({
      "zetashift.yaml": "dialect: spanner\n",
      "a.proto": 'syntax = "proto3"; package shop; message Item { string sku = 1; int64 count = 2; }',
    });
    expect(await namesAt("SELECT CAST(NULL AS shop.Item).‸")).to.deep.equal(["sku", "count"]);
    expect(await namesAt("SELECT NEW shop.Item('a' AS ‸)")).to.deep.equal(["sku", "count"]);
  });

  describe("in dbt", () => {
    const path = "models/q.sql";
    before(async () => (editor = await open(DBT)));

    for (const [marked, names] of [
      ["SELECT o.‸ FROM {{ ref('orders') }} AS o", ["order_id", "status"]],
      ["SELECT 1 FROM {{ ref('orders') }} {% if is_incremental() %} WHERE st‸ {% endif %}", ["status"]],
      ["SELECT 1 FROM {{ ref('orders') }} {% if false %} WHERE st‸ {% endif %}", ["status"]],
      ["{{ config(enabled=false) }} SELECT ABS(st‸ FROM {{ ref('orders') }} WHERE", ["status"]],
      ["SELECT {{ cents('sta‸') }} FROM {{ ref('orders') }}", ["status"]],
      ["SELECT 1 FROM {{ ref('o‸') }}", ["orders"]],
      ["SELECT 1 FROM {{ ref('o‸", ["orders"]],
      ["SELECT 1 FROM {{ source('‸') }}", ["raw"]],
      ['SELECT 1 FROM {{ source("raw", "‸") }}', ["events", "users"]],
      ["{# ‸ #} SELECT 1", []],
      ["{{ config(alias='‸') }} SELECT 1", []],
    ])
      it(marked, async () => expect(await namesAt(marked, path)).to.deep.equal(names));

    it("offers macros with their parameters", async () => {
      expect((await itemAt("SELECT {{ ce‸ }}", "cents", path)).detail).to.equal("cents(column, [scale])");
      expect(await labelsAt("SELECT {{ cents('a', ‸) }}", path))
        .to.include("scale=")
        .and.not.include("column=");
      expect(await labelsAt("SELECT {{ dbt_utils.st‸ }}", path)).to.include("star");
      expect(await signatureAt("SELECT {{ cents('a, b', ‸", path)).to.equal("cents(column, «[scale]»)");
      expect(await signatureAt("SELECT {{ cents(scale=1, column=‸) }}", path)).to.equal(
        "cents(«column», [scale])",
      );
    });

    it("offers keywords in a loop that never runs", async () => {
      const marked =
        "SELECT 1 {% for a in [] %}, (SELECT 1 FROM t AS u WHER‸ a = {{ a }}) AS {{ a }}_b {% endfor %}";
      expect(await labelsAt(marked, path)).to.deep.equal(["WHERE"]);
    });

    it("writes the tag for a model", async () => {
      expect(await accept("FROM ord‸", "orders", path)).to.equal("FROM {{ ref('orders') }}");
      expect(await accept("FROM {{ ref(‸) }}", "orders", path)).to.equal("FROM {{ ref('orders') }}");
    });

    it("completes the SQL in a macro", async () => {
      const marked = "{% macro m() %} SELECT sta‸ FROM {{ ref('orders') }} {% endmacro %}";
      expect(await namesAt(marked, "macros/m.sql")).to.deep.equal(["status"]);
    });
  });

  describe("in Dataform", () => {
    const path = "definitions/q.sqlx";
    const config = 'config { type: "view" }\n';
    before(async () => (editor = await open(DATAFORM)));

    for (const [marked, names] of [
      ['SELECT o.‸ FROM ${ref("orders")} AS o', ["order_id", "status"]],
      ['SELECT 1 FROM ${ref("e‸")}', ["events", "orders"]],
      ['SELECT 1 FROM ${ref("raw", "‸', ["events"]],
      ['SELECT 1 FROM ${ref({ schema: "raw", name: "ev‸', ["events"]],
      ['SELECT 1 FROM ${ref(names.schema("a"), "ev‸', ["events"]],
      ['SELECT 1 FROM ${ref("orders")} ${when(true, `WHERE st‸`)}', ["status"]],
      ["js { const a = ‸ }\nSELECT 1", []],
    ])
      it(title(marked), async () => expect(await namesAt(config + marked, path)).to.deep.equal(names));

    it("offers the includes and what they export", async () => {
      expect(await labelsAt(`${config}SELECT \${mo‸}`, path)).to.deep.equal(["money"]);
      const items = await itemsAt(`${config}SELECT \${money.‸}`, path);
      expect(items.map(({ label, detail }) => detail ?? label)).to.deep.equal([
        "RATE",
        "cents(column, [scale])",
        "half(x)",
      ]);
      expect(await signatureAt(`${config}SELECT \${money.cents("a", ‸)}`, path)).to.equal(
        "cents(column, «[scale]»)",
      );
    });

    it("gives signatures, and writes the tag for a table", async () => {
      expect(await signatureAt(`${config}SELECT LENGTH(status‸) FROM \${ref("orders")}`, path)).to.equal(
        "LENGTH(«STRING») -> INT64",
      );
      expect(await accept(`${config}FROM ord‸`, "orders", path)).to.equal(`${config}FROM \${ref("orders")}`);
    });
  });
});
