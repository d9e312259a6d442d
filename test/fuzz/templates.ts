// Templates for the fuzzer: a dbt and a Dataform project to mutate, and grammars of Jinja and of SQLX.

import { FILTERS } from "../../src/templates/jinja/builtins/filters.ts";
import { TESTS } from "../../src/templates/jinja/builtins/tests.ts";
import { BUILT_IN_PACKAGES } from "../../src/templates/dbt/macros/index.ts";
import { sentences } from "./grammar.ts";

export const DBT = {
  "dbt_project.yml": `name: mill
profile: mill
model-paths: ["models"]
vars: { kinds: [rye, oat], since: "2024-01-01", mill: { floor: 3 } }
dispatch: [{ macro_namespace: dbt_utils, search_order: [mill, dbt_utils] }]
on-run-end: ["SELECT {{ var('floor') }}"]
models:
  mill:
    +materialized: view
    +post-hook: ["SELECT 1 FROM {{ this }}"]
    totals: { +schema: marts, +enabled: "{{ var('on', true) | as_bool }}" }
seeds: { mill: { grains: { +column_types: { price: NUMERIC } } } }
`,
  "packages.yml": 'packages:\n  - { package: "dbt-labs/dbt_utils", version: "1.3.0" }\n',
  "seeds/grains.csv": "kind,price\nrye,1.5\noat,2\n",
  "models/schema.yml": `version: 2
sources:
  - name: raw
    schema: "{{ env_var('RAW', 'raw') }}"
    quoting: { identifier: true }
    tables:
      - name: sacks
        identifier: sacks_v1
        columns: [{ name: id, data_type: INT64 }, { name: kind, data_type: STRING }, { name: kg, data_type: FLOAT64 }]
models:
  - name: sacks
    description: "{{ doc('sacks') }}"
    config: { contract: { enforced: true }, alias: all_sacks }
    columns:
      - { name: id, data_type: INT64, constraints: [{ type: not_null }], data_tests: [unique] }
      - { name: kind, data_type: STRING, tests: [{ accepted_values: { values: [rye, oat] } }] }
      - { name: kg, data_type: FLOAT64 }
  - name: totals
    latest_version: 1
    versions: [{ v: 1, defined_in: totals }]
unit_tests:
  - name: sums
    model: totals
    overrides: { macros: { is_incremental: false }, vars: { floor: 0 } }
    given:
      - { input: "ref('sacks')", rows: [{ id: 1, kind: rye, kg: 2 }] }
      - { input: "ref('grains')", format: csv, rows: "kind,price\\nrye,1" }
    expect: { rows: [{ rye: 2 }] }
`,
  "macros/weights.sql": `{% macro weight(kind, scale=1) -%}
  {{ return(adapter.dispatch("weight")(kind, scale)) }}
{%- endmacro %}
{% macro default__weight(kind, scale) %}SUM(IF(kind = '{{ kind | lower }}', kg * {{ scale }}, 0)){% endmacro %}
{% macro generate_schema_name(custom, node) %}{{ custom or target.schema }}{% endmacro %}
{% test positive(model, column_name) %}SELECT * FROM {{ model }} WHERE {{ column_name }} < 0{% endtest %}
`,
  "models/sacks.sql": `{% set raw = source("raw", "sacks") %}
SELECT {{ dbt_utils.star(raw, except=["kg"]) }}, ARRAY_FIRST([kg]) AS kg FROM {{ raw }} -- all of them
`,
  "models/totals.sql": `{{ config(materialized="incremental", unique_key="kind", cluster_by=["kind"]) }}
SELECT kind, {% for kind in var("kinds") %}{{ weight(kind) }} AS {{ kind }}{{ "," if not loop.last }}{% endfor %}
FROM {{ ref("sacks") }} JOIN {{ ref("grains") }} USING (kind)
WHERE id > {{ var("floor") }} {% if is_incremental() %}AND id > (SELECT COUNT(*) FROM {{ this }}){% endif %}
GROUP BY ALL
`,
  "snapshots/history.sql": `{% snapshot history %}
{{ config(strategy="check", unique_key="id", check_cols="all") }}
SELECT * FROM {{ ref("sacks") }}
{% endsnapshot %}
`,
};

export const DATAFORM = {
  "workflow_settings.yaml": 'defaultProject: mill\ndefaultDataset: marts\nvars: { floor: "3" }\n',
  "includes/weights.js": `const { kinds } = require("includes/kinds.json");
const weight = (kind) => \`SUM(IF(kind = '\${kind}', kg, 0)) AS \${kind}\`;
module.exports = { kinds, weight };
`,
  "includes/kinds.json": '{ "kinds": ["rye", "oat"] }',
  "definitions/actions.yaml":
    'actions:\n  - view: { filename: "plain.sql", name: plain, dependencyTargets: [{ name: sacks }] }\n',
  "definitions/plain.sql": "SELECT 1 AS id\n",
  "definitions/scripts.js": `declare({ schema: "raw", name: "lots" });
for (const kind of weights.kinds)
  publish(kind, { type: "table" }).query((ctx) => \`SELECT id FROM \${ctx.ref("sacks")} WHERE kind = '\${kind}'\`);
operate("clean").queries(["SELECT 1", "SELECT 2"]).dependencies("sacks");
`,
  "definitions/sacks.sqlx": `config { type: "table", columns: { id: "The key" }, assertions: { nonNull: ["id"], rowConditions: ["kg > 0"] } }
SELECT 1 AS id, 'rye' AS kind, ARRAY_FIRST([2.5]) AS kg -- one sack
`,
  "definitions/totals.sqlx": `config { type: "incremental", uniqueKey: ["kind"], bigquery: { clusterBy: ["kind"] } }
js { const floor = dataform.projectConfig.vars.floor; /* } */ }
pre_operations { DECLARE n INT64 DEFAULT \${floor}
---
SET n = n + 1 }
SELECT kind, \${weights.kinds.map(weights.weight).join(", ")} FROM \${ref("sacks")}
WHERE id > n \${when(incremental(), \`AND id > (SELECT COUNT(*) FROM \${self()})\`)} GROUP BY ALL
`,
  "definitions/sums.sqlx": `config { type: "test", dataset: "rye" }
input "sacks" { SELECT 1 AS id, 'rye' AS kind }
SELECT 1 AS id
`,
};

const words = (text) => text.split(/\s+/);

const JINJA = {
  model: ["SELECT $item FROM {{ ref('sacks') }}", "$statement SELECT $item, $item FROM t $statement"],
  item: [
    "{{ $value }}",
    "{{ $call }}",
    "'{{ $call }}'",
    "id{{- $value -}}x",
    "{% if $value %}$item{% elif $value %}kg{% else %}$item{% endif %}",
    "{% for a in $value %}$item{{ ',' if not loop.last }}{% else %}1{% endfor %}",
    "{% for a, b in $value if $value recursive %}{{ loop($value) }}{% endfor %}",
    "{% filter $filter %}$item{% endfilter %}",
    "{% call(a) m($value) %}$item{% endcall %}",
    "$statement $item",
  ],
  statement: [
    "{% set a = $value %}",
    "{% set a, b = $value %}",
    "{% set b %} id  +  $item {% endset %}",
    "{% set a = [] %}{% do a.append(a) %}",
    "{% set b = namespace(c=$value) %}{% set b.c = b %}",
    "{% do $call %}",
    "{% macro m(a=$value) %}{{ caller(a) if caller }}$item{% endmacro %}",
    "{% include $value %}",
    "{{ config($setting=$value) }}",
    "{# a #}",
  ],
  value: ["$atom", "$atom", "$call", "[$value, $value]", "{$value: $value }", "($value, $value)"],
  call: [
    "$atom | $filter",
    "$value | $filter($arguments)",
    "($value is $test($arguments))",
    "($value).$method($arguments)",
    "($value $operator $value)",
    "($value)[$value]",
    "($value)[$value:$value:$value]",
    "$function($arguments)",
    "$function($arguments).$method($arguments)",
    "$macro($arguments)",
    "($value if $value else $value)",
  ],
  arguments: [
    "",
    "$value",
    "$value, $value",
    "$value, $value, $value",
    "*$value",
    "**$value",
    "$value, $setting=$value",
  ],
  atom: [
    ...words(
      "1 0 -1 3 10**9 -10**30 2.5 1e308 (1e308*10) (1e308*10*0) true none a b nobody [] {} () this target",
    ),
    ...words(
      `'' 'id' 'é😀' '%s' '%999999999d' '{0:>9}' '{' '(a*)*b' '%Y-%j' '2024-02-30' '__proto__' '{{a}}' 'a,b'`,
    ),
    ...words("var('kinds') var('unset') ref('sacks') run_query('') run_started_at range(3) {'a':1} [[1,2]]"),
    ...words(
      "modules.datetime.date(9999,12,31) modules.datetime.datetime(1,1,1) modules.datetime.timedelta(1)",
    ),
  ],
  operator: [...words("+ - * / // % ** ~ == < in and or"), "not in"],
  filter: [...FILTERS.keys()],
  test: [...TESTS.keys()].filter((name) => /^\w+$/.test(name)),
  method:
    words(`format join split rsplit replace strip center ljust zfill partition splitlines find index count startswith
    encode title append extend insert pop sort update get items setdefault fromkeys union strftime isoformat group groups
    include incorporate render sub`),
  function: [
    ...words(`range dict namespace cycler joiner ref source var env_var config config.get render return fromjson tojson
      fromyaml toyaml set set_strict zip zip_strict local_md5 log weight m adapter.dispatch adapter.quote
      adapter.get_relation adapter.get_columns_in_relation api.Relation.create api.Column exceptions.raise_compiler_error`),
    ...words("compile match search sub split findall escape").map((name) => `modules.re.${name}`),
    ...words("date datetime timedelta datetime.strptime date.fromisoformat").map(
      (name) => `modules.datetime.${name}`,
    ),
    ...words("product chain islice repeat combinations permutations").map(
      (name) => `modules.itertools.${name}`,
    ),
  ],
  macro: [...BUILT_IN_PACKAGES].flatMap(([name, macros]) =>
    Object.keys(macros).map((own) => `${name}.${own}`),
  ),
  setting:
    words(`materialized alias schema enabled partition_by cluster_by unique_key pre_hook sql_header contract
    incremental_predicates attribute default`),
};

/** Calls of every filter, test and built-in macro with extreme arguments, within Jinja's statements. */
export const jinjaModels = sentences(JINJA, "model", 16);

const SQLX = {
  file: ["SELECT $item FROM ${ref('sacks')}", "$block\nSELECT $item, $item FROM ${ref($value)}\n$block"],
  block: [
    "config { $setting: $value }",
    "config { type: $type, $setting: $value, $setting: $value }",
    "js { var a = $value; }",
    "js { $action; }",
    "pre_operations { SELECT $item }",
    "incremental_where { $item }",
    'input "sacks" { SELECT $item }',
    "---",
  ],
  item: ["id", "${$value}", "'${$value}'", "x${$value}", "/* ${$value} */ 1", "$item + $item"],
  script: ["$action", "$action;\n$action"],
  action: [
    "publish($value)",
    "$define($value, $value)",
    "$define('x', { type: $type, $setting: $value }).query('SELECT 1 AS id')",
    "$define('x').$method($value).$method($value)",
    "declare({ name: $value, $setting: $value })",
  ],
  define: words("publish operate assert test declare"),
  method: words(
    "query queries config preOps postOps where dependencies input expect type schema dataset bigquery assertions",
  ),
  type: words("'table' 'view' 'incremental' 'operations' 'assertion' 'declaration' 'test' $value"),
  setting:
    words(`name schema database dataset disabled hasOutput bigquery partitionBy clusterBy uniqueKey uniqueKeys assertions
    nonNull rowConditions dependencies dependencyTargets columns description`),
  value: [
    ...words(
      "'id' 'sacks' '' '}' '`' '\\n' '\\ud800' '__proto__' 1 NaN 1n null undefined true a [] ({}) /}/ Symbol() weights",
    ),
    ...words(
      "self() incremental() Date.now() Math.random() require('absent') Object.create(null) dataform.projectConfig.vars.unset",
    ),
    "[$value, $value]",
    "({ $setting: $value })",
    "`a ${$value}`",
    "((ctx) => $value)",
    "ref($value, $value)",
    "when($value, $value)",
    "require($value)",
    "(() => { throw $value; })()",
    "({ toString: () => $value, toJSON: () => $value })",
    "((o) => (o.name = o))({})",
  ],
};

export const sqlxFiles = sentences(SQLX, "file", 14);
export const dataformScripts = sentences(SQLX, "script", 10);
