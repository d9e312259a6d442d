import { rmSync } from "node:fs";
import { commitAll, writeFiles, zetashift } from "./cli.ts";

export const PLAIN = {
  "zetashift.yaml": "version: 1\ndialect: bigquery\n",
  "tables.sql": "CREATE TABLE shop.orders (id INT64, total INT64, region STRING);\n",
  "big.sql": "CREATE VIEW shop.big AS SELECT id, total, region FROM shop.orders WHERE total > 100\n",
  "regions.sql":
    "CREATE VIEW shop.regions AS SELECT region, SUM(total) AS revenue FROM shop.big GROUP BY region\n",
  "report.sql": "SELECT revenue FROM shop.regions\n",
};

export const DBT = {
  "zetashift.yaml": "version: 1\ndialect: bigquery\n",
  "tables.sql": "CREATE TABLE shop.orders (id INT64, total INT64, region STRING);\n",
  "dbt_project.yml": "name: shop\nvars: { least: 100 }\n",
  "macros/gross.sql": "{% macro gross(c) %}{{ c }} + 7{% endmacro %}\n",
  "models/staged.sql": "SELECT id, total, region FROM shop.orders\n",
  "models/big.sql":
    "SELECT id, {{ gross('total') }} AS gross FROM {{ ref('staged') }} WHERE total > {{ var('least') }}\n",
  "models/summary.sql": "SELECT COUNT(id) AS n, MAX(gross) AS top FROM {{ ref('big') }}\n",
};

export function commitThenWrite(before, after) {
  writeFiles(before);
  commitAll();
  for (const [path, text] of Object.entries(after)) {
    if (text === null) rmSync(path);
    else writeFiles({ [path]: text });
  }
}

export async function verifyChanges(...args) {
  const { status, out, err } = await zetashift(
    "verify",
    "--changed-since",
    "HEAD",
    "--format",
    "json",
    ...args,
  );
  const reports = JSON.parse(out);
  return { status, err, reports, verdicts: reports.map(({ file, verdict }) => `${file} ${verdict}`) };
}

export const big = (query) => ({ "big.sql": `CREATE VIEW shop.big AS ${query}\n` });
