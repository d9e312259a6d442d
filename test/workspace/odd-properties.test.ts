import { expect } from "chai";
import { openRepository } from "../support/project.ts";

describe("a dbt properties file with a collection where text belongs", () => {
  for (const value of ["{toString: 1}", "[!custom tag]"])
    it(`does not stop the check, for ${value}`, () => {
      const { findings } = openRepository({
        "dbt_project.yml": `name: shop\nseed-paths: [${value}]`,
        "models/schema.yml": [
          `sources: [{name: ${value}, schema: ${value}, tables: [{name: t}]}, {name: raw, tables: [{name: t}]}]`,
          `models: [{name: a, columns: [{name: ${value}}], tests: [{unique: {column_name: ${value}}}]}]`,
        ].join("\n"),
        "models/a.sql": "select 1 as n from {{ source('raw', 't') }}",
        "models/b.sql": "select m from {{ ref('a') }}",
      });
      expect(findings("models/b.sql")).to.eql(["error unknown-name 1"]);
    });
});
