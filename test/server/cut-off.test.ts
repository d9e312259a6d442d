import { readFileSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { globSync } from "tinyglobby";
import { itHolds } from "../fuzz/hold.ts";
import { CURSOR, withEditor } from "../support/editor.ts";

const read = (folder, pattern) =>
  Object.fromEntries(
    globSync(pattern, { cwd: folder })
      .sort()
      .map((path) => [path, readFileSync(`${folder}/${path}`, "utf8")]),
  );

const PLAIN = {
  ...read("fixtures", ["schema.sql", "{format,lint,migrate}/*.sql", "!**/*.expected.sql"]),
  ...read("fixtures/demo", "**/*.sql"),
};

const DBT = {
  "dbt_project.yml": "name: shop\nvars: {methods: [card, cash]}\n",
  "models/sources.yml":
    "sources:\n  - name: raw\n    tables: [{name: payments, columns: [{name: id}, {name: method}]}]\n",
  "macros/money.sql": `{% macro cents(column, scale=2) -%}
  ROUND({{ column }} / 100, {{ scale }})
{%- endmacro %}`,
  "models/orders.sql": `SELECT 1 AS id, STRUCT('é😀' AS city, [1, 2] AS stops) AS route, DATE '2031-03-12' AS day`,
  "models/revenue.sql": `{{ config(materialized='incremental', unique_key='id') }}
{# One row for each order. #}
{% set methods = var('methods') %}
WITH paid AS (
  SELECT id,
    {% for method in methods -%}
    SUM(IF(method = '{{ method }}', {{ cents('amount', scale=1) }}, 0)) AS {{ method }}_amount{{ "," if not loop.last }}
    {% endfor %}
  FROM {{ source('raw', 'payments') }}
  GROUP BY id
)
SELECT {{ dbt_utils.star(ref('orders'), except=['id']) }}, paid.* EXCEPT (id), o.route.city, DATE_TRUNC(day, MONTH) AS month
FROM {{ ref("orders") }} AS o LEFT JOIN paid USING (id)
{% if is_incremental() %}
WHERE day > (SELECT MAX(day) FROM {{ this }}) -- only what is new
{% elif env_var('MODE') == 'sample' %}
LIMIT 10
{% endif %}`,
};

const DATAFORM = {
  "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n",
  "includes/money.js": "module.exports = { cents: (column) => `ROUND(${column} / 100, 2)` };",
  "definitions/payments.sqlx": `config { type: "declaration", schema: "raw" }`,
  "definitions/orders.sqlx": `config { type: "table" }\nSELECT 1 AS id, STRUCT('é😀' AS city) AS route, 250 AS amount`,
  "definitions/revenue.sqlx": `config { type: "incremental", uniqueKey: ["id"] }
js { const cities = ["Oslo", "Rome"]; }
pre_operations { DECLARE since INT64 DEFAULT 0 }
SELECT o.id, o.route.city, \${money.cents("o.amount")} AS amount /* in euros */
FROM \${ref("orders")} AS o JOIN \${ref("raw", "payments")} AS p ON p.id = o.id
WHERE o.id > since AND route.city IN (\${cities.map((city) => \`'\${city}'\`).join(", ")})
\${when(incremental(), \`AND o.id > (SELECT MAX(id) FROM \${self()})\`)}`,
  "definitions/views.js": `publish("cities").query((ctx) => \`SELECT DISTINCT route.city FROM \${ctx.ref("orders")}\`);`,
};

const METHODS = ["completion", "signatureHelp", "hover", "definition", "documentSymbol"];

/** A file that ends at the cursor, or that lacks a piece there. */
const cutFiles = (files) =>
  fc
    .constantFrom(...Object.keys(files).filter((path) => /^(?!includes).*\.(sqlx?|js)$/.test(path)))
    .chain((path) => {
      const characters = [...files[path]];
      const cut = ([at, gap]) => characters.toSpliced(at, gap, CURSOR).join("");
      const places = fc.tuple(fc.nat(characters.length), fc.oneof(fc.constant(Infinity), fc.nat(20)));
      return fc.record({ path: fc.constant(path), marked: fc.noBias(places).map(cut) });
    });

describe("a file that is cut off", () => {
  const open = withEditor();

  for (const [kind, files, runs] of [
    ["plain SQL", PLAIN, 80],
    ["dbt", DBT, 60],
    ["Dataform", DATAFORM, 30],
  ])
    describe(kind, () => {
      let editor;
      before(async () => (editor = await open(files)));

      itHolds(`fails no request in ${kind}`, {
        runs,
        inputs: [cutFiles(files)],
        async check({ path, marked }) {
          const params = await editor.edit(path, marked);
          const answers = [];
          for (const method of METHODS)
            answers.push(await editor.connection.sendRequest(`textDocument/${method}`, params));
          await editor.diagnostics(path);
          await editor.close(path);
          expect(editor.log).to.deep.equal([]);
          expect(JSON.stringify(answers)).not.to.include("zetashift_cursor");
          const { line, character } = params.position;
          for (const { start, end } of answers[0].items.slice(0, 1).map(({ textEdit }) => textEdit.range)) {
            expect([start.line, end.line]).to.deep.equal([line, line]);
            expect(character).to.be.within(start.character, end.character);
          }
        },
      });
    });
});
