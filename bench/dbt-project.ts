// Generates a dbt project in layers: staging models read sources, and each later model joins one of the layer before it to
// earlier ones. The same options give the same files.
// Usage: npx tsx bench/dbt-project.ts FOLDER [MODELS] [DEPTH]

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export interface ProjectShape {
  readonly models: number;
  /** The number of layers, and so the length of the longest chain of models. */
  readonly depth: number;
  readonly seed?: number;
}

interface Model {
  readonly name: string;
  /** The numeric columns, beside those that every model has. */
  readonly measures: readonly string[];
  readonly sql: string;
}

/** Gives an integer from 0 up to `limit`. */
type Random = (limit: number) => number;

const MODELS_PER_PROPERTIES_FILE = 10;
const WORDS = ["amount", "cost", "fee", "margin", "price", "quantity", "refund", "score", "tax", "weight"];
const KEY_COLUMNS = { id: "int64", account_id: "int64", status: "string", created_at: "timestamp" };

const FIXED_FILES = {
  "dbt_project.yml": `name: shop
profile: shop
vars:
  start_date: "2020-01-01"
  statuses: [placed, shipped, returned]
models:
  shop:
    +materialized: table
    layer_0:
      +materialized: view
`,
  "macros/numbers.sql": `{% macro cents_to_units(column, scale=2) -%}
  round({{ column }} / 100, {{ scale }})
{%- endmacro %}

{% macro ratio(top, bottom) -%}
  coalesce(safe_divide({{ top }}, {{ bottom }}), 0)
{%- endmacro %}
`,
  "macros/rows.sql": `{% macro latest_rows(relation, key) -%}
  select * from {{ relation }}
  qualify row_number() over (partition by {{ key }} order by created_at desc) = 1
{%- endmacro %}
`,
  "seeds/statuses.csv": "status,rank\nplaced,1\nshipped,2\nreturned,3\n",
};

function seededRandom(seed: number): Random {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

function pick<T>(items: readonly T[], random: Random): T {
  const item = items[random(items.length)];
  if (item === undefined) throw new RangeError("Nothing to pick from");
  return item;
}

function newMeasures(random: Random): string[] {
  return Array.from({ length: 6 + random(10) }, (_, index) => `${pick(WORDS, random)}_${index}`);
}

function stagingModel(name: string, random: Random): Model {
  const measures = newMeasures(random);
  const sql = `with source as (
  select * from {{ source('raw', '${name}') }}
),

renamed as (
  select
    id,
    account_id,
    lower(trim(status)) as status,
    created_at,
${measures.map((own) => `    {{ cents_to_units('${own}') }} as ${own}`).join(",\n")}
  from source
  where created_at >= timestamp('{{ var("start_date") }}')
)

select * from renamed
`;
  return { name, measures, sql };
}

function joiningModel(
  name: string,
  [main, side, detail]: readonly [Model, Model, Model],
  random: Random,
): Model {
  const measures = newMeasures(random);
  const of = ({ measures }: Model, alias: string): string => `${alias}.${pick(measures, random)}`;
  const expressions: readonly (() => string)[] = [
    () => of(main, "base"),
    () => `${of(main, "base")} + coalesce(${of(side, "latest")}, 0)`,
    () => `{{ ratio('${of(main, "base")}', 'totals.total_placed') }}`,
    () => `case when statuses.rank > 1 then ${of(side, "latest")} else totals.total_shipped end`,
    () => `sum(${of(main, "base")}) over (partition by base.account_id order by base.created_at)`,
  ];
  const isIncremental = random(8) === 0;
  const config = isIncremental ? "materialized='incremental', unique_key='id'" : "cluster_by='account_id'";
  const filter = `{% if is_incremental() %}
  where base.created_at > (select max(created_at) from {{ this }})
  {% endif %}`;
  const sql = `{{ config(${config}) }}

with base as (
  select * from {{ ref('${main.name}') }}
),

latest as (
  {{ latest_rows(ref('${side.name}'), 'account_id') }}
),

-- One row for each account.
totals as (
  select
    account_id,
    {%- for status in var('statuses') %}
    sum(if(status = '{{ status }}', ${pick(detail.measures, random)}, 0)) as total_{{ status }},
    {%- endfor %}
    count(*) as row_count
  from {{ ref('${detail.name}') }}
  group by account_id
),

joined as (
  select
    base.id,
    base.account_id,
    if(totals.row_count > statuses.rank, latest.status, base.status) as status,
    base.created_at,
${measures.map((own) => `    ${pick(expressions, random)()} as ${own}`).join(",\n")}
  from base
  left join latest on latest.account_id = base.account_id
  left join totals on totals.account_id = base.account_id
  left join {{ ref('statuses') }} as statuses on statuses.status = base.status
  ${isIncremental ? filter : "where base.account_id > 0"}
)

select * from joined
`;
  return { name, measures, sql };
}

function sourcesFile(models: readonly Model[]): string {
  const tables = models.map(({ name, measures }) => {
    const columns = [...Object.entries(KEY_COLUMNS), ...measures.map((own) => [own, "int64"])];
    const lines = columns.map(([own, type]) => `          - name: ${own}\n            data_type: ${type}\n`);
    return `      - name: ${name}\n        columns:\n${lines.join("")}`;
  });
  return `version: 2\nsources:\n  - name: raw\n    tables:\n${tables.join("")}`;
}

function propertiesFile(models: readonly Model[]): string {
  const entries = models.map(
    ({ name, measures }) => `  - name: ${name}
    description: One row for each record of ${name}.
    columns:
      - name: id
        description: The key.
        tests: [unique, not_null]
${measures.map((own) => `      - name: ${own}\n        description: The ${own} of the record, in units.\n`).join("")}`,
  );
  return `version: 2\nmodels:\n${entries.join("")}`;
}

/** The text of each file, by its path within the project. */
export function dbtProject({ models, depth, seed = 1 }: ProjectShape): Map<string, string> {
  const random = seededRandom(seed);
  const files = new Map(Object.entries(FIXED_FILES));
  const layers: Model[][] = [];
  for (let level = 0; level < Math.min(depth, models); level++) {
    const length = Math.ceil((models - level) / depth);
    const previous = layers.at(-1);
    const earlier = (): Model => pick(pick(layers.slice(-5), random), random);
    const layer = Array.from({ length }, (_, index) =>
      previous
        ? joiningModel(`model_${level}_${index}`, [pick(previous, random), earlier(), earlier()], random)
        : stagingModel(`stg_${index}`, random),
    );
    layers.push(layer);
    const folder = `models/layer_${level}`;
    for (const { name, sql } of layer) files.set(`${folder}/${name}.sql`, sql);
    for (let start = 0; start < length; start += MODELS_PER_PROPERTIES_FILE) {
      const group = layer.slice(start, start + MODELS_PER_PROPERTIES_FILE);
      files.set(`${folder}/_models_${start}.yml`, propertiesFile(group));
      if (!previous) files.set(`${folder}/_sources_${start}.yml`, sourcesFile(group));
    }
  }
  return files;
}

export function writeDbtProject(folder: string, shape: ProjectShape): void {
  for (const [path, text] of dbtProject(shape)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

const [, script, folder, models = "2000", depth = "30"] = process.argv;
if (script?.endsWith("dbt-project.ts") && folder)
  writeDbtProject(folder, { models: Number(models), depth: Number(depth) });
