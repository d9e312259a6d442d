import { assert } from "chai";
import { paragraph, sql, toMarkdown } from "../../src/server/hover/blocks.ts";
import { withEditor } from "../support/editor.ts";

const SCHEMA = `
CREATE TABLE shop.orders (
  id INT64 OPTIONS (description = "The order's number"),
  amount NUMERIC OPTIONS (description = 'In euros'),
  items ARRAY<STRUCT<sku STRING OPTIONS (description = 'Stock unit'), n INT64>>,
  note STRING OPTIONS (description = 'Old')
) OPTIONS (description = 'One row for each order');
ALTER TABLE shop.orders ALTER COLUMN note SET OPTIONS (description = 'New');
CREATE TABLE shop.refunds (id INT64, paid NUMERIC);
CREATE VIEW shop.totals AS SELECT id AS order_id, amount * 2 AS twice FROM shop.orders;
CREATE FUNCTION shop.net(x NUMERIC) RETURNS NUMERIC AS (x) OPTIONS (description = 'Without tax');`;

const DBT = {
  "dbt_project.yml": "name: shop\n",
  "zetashift.yaml": "dialect: bigquery\nproject: p\ndataset: d\n",
  "schema.sql":
    "CREATE TABLE p.raw.orders (id INT64, amt NUMERIC, day DATE OPTIONS (description = 'From DDL'));",
  "models/properties.yml": `
sources:
  - name: raw
    tables:
      - name: orders
        description: As loaded
        columns: [{ name: amt, description: "{{ doc('money') }}" }]
models:
  - name: staged
    description: Cleaned orders
    columns: [{ name: id, description: The key }]`,
  "models/docs.md": "{% docs other %}No{% enddocs %}\n{% docs money %}\nIn euros\n{% enddocs %}",
  "models/staged.sql": "select * except (amt), amt as amount from {{ source('raw', 'orders') }}",
  "models/mart.sql": "select 1",
  "macros/m.sql": "{% macro twice(x) %}\n    2 * {{ x }}\n{% endmacro %}",
};

const DATAFORM = {
  "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n",
  "includes/docs.js": "module.exports = { id: 'The key' };",
  "definitions/a.sqlx": `config { type: "table", description: "Table A", columns: { id: docs.id, s: { description: "S", columns: { x: "X" } } } }
SELECT 1 AS id, STRUCT(2 AS x) AS s`,
  "definitions/more.js": `publish("b").description("Table B").columns({ n: "A count" }).query("SELECT 1 AS n");
declare({ schema: "raw", name: "c", description: "Declared", columns: { x: "Outside" } });`,
  "definitions/q.sqlx": "",
};

const QUERY = 'config { type: "view" }\n';

describe("hover", () => {
  // This client has no Markdown.
  const open = withEditor({ capabilities: {} });
  const check = (title, files, path, cases) =>
    it(title, async () => {
      const editor = await open(files);
      for (const [marked, ...expected] of cases) {
        const found = await editor.request("hover", path, marked);
        assert.deepEqual(found?.contents.value.split("\n\n") ?? [], expected, marked);
        assert.strictEqual(found?.contents.kind ?? "plaintext", "plaintext");
      }
    });
  const plain = (title, ...cases) => check(title, { "schema.sql": SCHEMA }, "q.sql", cases);

  plain(
    "follows a column through stars, CTEs, aliases and views",
    [
      "WITH a AS (SELECT * FROM shop.orders) SELECT am‸ount FROM a",
      "amount NUMERIC",
      "In euros",
      "From shop.orders.amount",
    ],
    [
      "SELECT ‸v FROM (SELECT amount AS v FROM shop.orders)",
      "v NUMERIC",
      "In euros (shop.orders.amount)",
      "From shop.orders.amount",
    ],
    [
      "SELECT ‸order_id FROM shop.totals",
      "order_id INT64",
      "The order's number (shop.orders.id)",
      "From shop.totals.order_id ← shop.orders.id",
    ],
    [
      "SELECT i.‸sku FROM shop.orders, UNNEST(items) i",
      "sku STRING",
      "Stock unit",
      "From shop.orders.items.sku",
    ],
    ["SELECT ‸note FROM shop.orders WHERE", "note STRING", "New", "From shop.orders.note"],
  );

  plain(
    "gives a computed column its expression, and no description of its inputs",
    ["SELECT ‸twice FROM shop.totals", "twice NUMERIC", "From shop.totals.twice, computed as", "amount * 2"],
    ["SELECT ‸n FROM (SELECT COUNT(*) AS n FROM shop.orders)", "n INT64", "Computed as", "COUNT(*)"],
    ["SELECT 1 + 1 AS ‸n", "n INT64"],
  );

  plain("names each term of a union", [
    "SELECT ‸amount FROM (SELECT amount FROM shop.orders UNION ALL SELECT paid FROM shop.refunds)",
    "amount NUMERIC",
    "In euros",
    "From shop.orders.amount",
    "Or from shop.refunds.paid",
  ]);

  check(
    "names each term of a union for a field too",
    {
      "schema.sql":
        "CREATE TABLE d.a (s STRUCT<x INT64>); CREATE TABLE d.b (s STRUCT<x INT64>); CREATE VIEW d.v AS SELECT s FROM d.a UNION ALL SELECT s FROM d.b",
    },
    "q.sql",
    [
      [
        "SELECT s.‸x FROM (SELECT s FROM d.a UNION ALL SELECT s FROM d.b)",
        "x INT64",
        "From d.a.s.x",
        "Or from d.b.s.x",
      ],
      ["SELECT v.s.‸x FROM d.v", "x INT64", "From d.v.s.x ← d.a.s.x", "Or from d.v.s.x ← d.b.s.x"],
    ],
  );

  plain(
    "says why something is not known",
    [
      "SELECT ‸x FROM a.b",
      "x UNKNOWN",
      "Its type is not known: a.b has no schema.",
      "From, presumably, a.b.x",
    ],
    ["SELECT 1 FROM a.‸b", "TABLE a.b", "Its columns are not known: a.b has no schema."],
    [
      "WITH c AS (SELECT 1 AS n, * FROM a.b) SELECT 1 FROM ‸c",
      "WITH c (\n  n INT64\n)",
      "It may have more columns: a.b has no schema.",
    ],
  );

  plain(
    "shows tables, aliases and variables",
    [
      "SELECT 1 FROM shop.‸orders",
      "TABLE shop.orders (\n  id INT64,\n  amount NUMERIC,\n  items ARRAY<STRUCT<sku STRING, n INT64>>,\n  note STRING\n)",
      "One row for each order",
    ],
    ["SELECT ‸r.id FROM shop.refunds r", "TABLE r (\n  id INT64,\n  paid NUMERIC\n)"],
    ["DECLARE d DATE; SELECT ‸d", "VARIABLE d DATE"],
    ["SEL‸ECT 1"],
    ["SELECT 1 -- LENGTH‸(id)"],
  );

  it("cuts a long list of columns", async () => {
    const editor = await open();
    const items = Array.from({ length: 100 }, (_, index) => `1 AS c${index}`);
    const { contents, range } = await editor.request(
      "hover",
      "q.sql",
      `WITH wi‸de AS (SELECT ${items}) SELECT 1`,
    );
    assert.match(contents.value, /c39 INT64\n {2}-- and 60 more columns\n\)$/);
    assert.strictEqual(editor.textAt("q.sql", range), "wide");
  });

  plain("shows a routine", ["SELECT shop.n‸et(1)", "shop.net(x NUMERIC) -> NUMERIC", "Without tax"]);

  it("shows a built-in function, even if the call is wrong", async () => {
    const editor = await open();
    const at = async (marked) => (await editor.request("hover", "q.sql", marked)).contents.value;
    assert.match(
      await at("SELECT SAFE.LEN‸GTH(1, 2)"),
      /^LENGTH\(STRING\) -> INT64\nLENGTH\(BYTES\) -> INT64\n\n\w/,
    );
    assert.match(await at("SELECT CURRENT‸_DATE"), /^CURRENT_DATE\(/);
    assert.notMatch(await at("SELECT A‸BS(1)"), /UINT64/);
  });

  check(
    "finds descriptions in schema files",
    {
      "zetashift.yaml": "dialect: bigquery\nschemas: [a.t.json, paths.csv]\n",
      "a.t.json": JSON.stringify([
        { name: "s", type: "RECORD", fields: [{ name: "x", type: "INTEGER", description: "From JSON" }] },
      ]),
      "paths.csv":
        "table_schema,table_name,column_name,data_type,description\na,v,y,DATE,No\na,u,y,DATE,From CSV\n",
      "p/a/w/schema.yaml": "fields:\n- { name: z, type: INTEGER, description: From YAML }",
      "p/a/w/view.sql": "CREATE VIEW p.a.w AS SELECT 1 AS z",
    },
    "q.sql",
    [
      ["SELECT s.‸x FROM a.t", "x INT64", "From JSON", "From a.t.s.x"],
      ["SELECT ‸y FROM a.u", "y DATE", "From CSV", "From a.u.y"],
      ["SELECT ‸z FROM p.a.w", "z INT64", "From YAML", "From p.a.w.z, computed as", "1"],
    ],
  );

  check("follows a column through dbt's models", DBT, "models/mart.sql", [
    ["select ‸id from {{ ref('staged') }}", "id INT64", "The key", "From staged.id ← raw.orders.id"],
    [
      "select ‸amount from {{ ref('staged') }}",
      "amount NUMERIC",
      "In euros (raw.orders.amt)",
      "From staged.amount ← raw.orders.amt",
    ],
    [
      "select ‸day from {{ ref('staged') }}",
      "day DATE",
      "From DDL (raw.orders.day)",
      "From staged.day ← raw.orders.day",
    ],
  ]);

  check("prefers a model's own description of its column", DBT, "models/staged.sql", [
    [
      "select ‸id from {{ source('raw', 'orders') }}",
      "id INT64",
      "The key (staged.id)",
      "From raw.orders.id",
    ],
  ]);

  check(
    "reads the comments of catalog.json",
    {
      ...DBT,
      "target/catalog.json": JSON.stringify({
        nodes: {
          "model.shop.staged": {
            metadata: { schema: "d", name: "staged" },
            columns: { day: { name: "day", type: "DATE", index: 1, comment: "Catalogued" } },
          },
        },
      }),
    },
    "models/mart.sql",
    [["select ‸day from {{ ref('staged') }}", "day DATE", "Catalogued", "From staged.day ← raw.orders.day"]],
  );

  check("shows what a tag of dbt renders to", DBT, "models/mart.sql", [
    ["select {{ tw‸ice(3) }}", "Renders to", "2 * 3"],
    ["select {% for n in [1, 2, 1] %}{{ ‸n }}, {% endfor %} 0", "Renders to", "1", "and to", "2"],
    ["select 1 {{ ‸'' }}", "Renders to nothing."],
    [
      "select 1 from {{ ref('sta‸ged') }}",
      "Renders to",
      "`p`.`d`.`staged`",
      "TABLE staged (\n  id INT64,\n  day DATE,\n  amount NUMERIC\n)",
      "Cleaned orders",
    ],
    [
      "select {{ var(‸'v') }}",
      "Renders to",
      "{{ ?v }}",
      "Not known, because the variable v has no value; give it one under `vars` in the config.",
    ],
    [
      "{{ config(materialized='incremental') }} select {{ ‸1 if is_incremental() else 2 }}",
      "In the main run, renders to",
      "2",
      "In the incremental run, renders to",
      "1",
    ],
    [
      "select 1 {% if false %} + a + {{ ‸2 }} + b {% endif %}",
      "This tag is not rendered: its branch is not taken, or its model is disabled.",
    ],
  ]);

  check("shows Dataform's tags and descriptions", DATAFORM, "definitions/q.sqlx", [
    [QUERY + 'SELECT ‸id FROM ${ref("a")}', "id INT64", "The key", "From a.id, computed as", "1"],
    [QUERY + 'SELECT s.‸x FROM ${ref("a")}', "x INT64", "X", "From a.s.x, computed as", "2"],
    [QUERY + 'SELECT ‸n FROM ${ref("b")}', "n INT64", "A count", "From b.n, computed as", "1"],
    [QUERY + 'SELECT 1 FROM ${‸ref("b")}', "Renders to", "`p.d.b`", "TABLE b (\n  n INT64\n)", "Table B"],
    [
      QUERY + 'SELECT 1 FROM ${‸ref("c")}',
      "Renders to",
      "`p.raw.c`",
      "TABLE p.raw.c",
      "Declared",
      "Its columns are not known: p.raw.c has no schema.",
    ],
  ]);

  check(
    "finds a declaration whose project is not known",
    { ...DATAFORM, "workflow_settings.yaml": "defaultDataset: d\n" },
    "definitions/q.sqlx",
    [
      [
        QUERY + 'SELECT ‸x FROM ${ref("c")}',
        "x UNKNOWN",
        "Outside",
        "Its type is not known: raw.c has no schema.",
        "From, presumably, raw.c.x",
      ],
    ],
  );

  plain("gives a templated function the result of its call", [
    "CREATE TEMP FUNCTION f(x ANY TYPE) AS ([x]); SELECT ‸f(1)",
    "f(x ANY TYPE) -> ARRAY<INT64>",
  ]);

  plain(
    "expands a GoogleSQL macro",
    ["DEFINE MACRO inc $1 + 1;\nSELECT $i‸nc(id) FROM shop.refunds", "Renders to", "id + 1"],
    ["DEFINE MACRO inc $1 + 1;\nSELECT $inc(i‸d) FROM shop.refunds", "id INT64", "From shop.refunds.id"],
  );
});

describe("hover in Markdown", () => {
  const open = withEditor();

  it("keeps a description text", async () => {
    const description = "<b>a_b</b> ![x](http://e.example/x) www.e.example\\n    # `c` &lt;";
    const editor = await open({
      "schema.sql": `CREATE TABLE a.t (x INT64 OPTIONS (description = '${description}'))`,
    });
    assert.deepEqual((await editor.request("hover", "q.sql", "SELECT ‸x FROM a.t")).contents, {
      kind: "markdown",
      value:
        "```sql\nx INT64\n```\n\n\\<b\\>a_b\\</b\\> !\\[x\\](http\\://e.example/x) www\\.e.example\n\\# \\`c\\` \\&lt;\n\nFrom `a.t.x`",
    });
  });

  it("has fences that the text cannot close", () => {
    assert.strictEqual(
      toMarkdown([sql("a\n````\nb"), paragraph({ code: "`a\n\n<b>" })]),
      "`````sql\na\n````\nb\n`````\n\n`` `a <b> ``",
    );
  });
});
