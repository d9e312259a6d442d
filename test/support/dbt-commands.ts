import { expect } from "chai";
import { writeFiles, zetashift } from "./cli.ts";

export const PROJECT = {
  "zetashift.yaml": "dialect: googlesql",
  "dbt_project.yml": "name: harbor",
  "models/sources.yml": "sources:\n- name: raw\n  tables:\n  - name: calls",
  "seeds/piers.csv": "opened,pier,name\n2031-03-04T05:00:00,1,North\n,2,null\n",
  "models/boats.sql":
    "SELECT hull, hull * 10 AS tons, [hull, 7] AS xs, '{}' AS doc FROM UNNEST([1, 2]) AS hull",
  "macros/all.sql": [
    "{% macro twice(x) %}{{ x }} * 2{% endmacro %}",
    "{% macro put(x) %}{{ x }}{% endmacro %}",
    "{% macro broken() %}",
    "  1 + 'a'",
    "{% endmacro %}",
    "{% macro old(x) %}JSON_EXTRACT({{ x }}, '$.a'){% endmacro %}",
  ].join("\n"),
};

/** Runs a command line in a project whose model `m` has this text. */
export async function withModel(text, args, files = {}) {
  writeFiles({ ...PROJECT, "models/m.sql": text, ...files });
  const result = await zetashift(...args);
  expect(result.out + result.err).to.not.match(/(model|source)_\w*\(/);
  return result;
}

export const INCREMENTAL = (filter, hook = "DELETE FROM {{ this }} WHERE hull = 0") =>
  `{{ config(materialized='incremental', post_hook="${hook}") }}
SELECT hull FROM {{ ref('boats') }}
{% if is_incremental() %}WHERE ${filter} (SELECT MAX(hull) FROM {{ this }}){% endif %}`;
