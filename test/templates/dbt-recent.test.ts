import { expect } from "chai";
import { openRepository } from "../support/project.ts";

const [BASE, MIDDLE, TOP] = ["models/base.sql", "models/middle.sql", "models/top.sql"];
const open = (middle) =>
  openRepository({
    "dbt_project.yml": "name: port",
    [BASE]: "select 1 as id",
    [MIDDLE]: middle,
    [TOP]: "select id from {{ ref('middle') }}",
  });

describe("a dbt model's kept rendering", () => {
  it("serves the next request for the same text", () => {
    const { environment, read } = open("select * from {{ ref('base') }}");
    const { renderer, catalog } = environment(MIDDLE);
    const render = (text) => renderer(text, catalog).renderings[0];
    expect(render(read(MIDDLE))).to.equal(render(read(MIDDLE)));
    render(read(MIDDLE));
    expect(render("{{ config(alias='x') }}select 1 from {{ this }}").sql.text).to.equal(
      "select 1 from `port`.`x`",
    );
  });

  it("is dropped when a model that it names changes its config", () => {
    const { render, change } = open("select * from {{ ref('base') }}");
    render(MIDDLE);
    change(BASE, "{{ config(alias='other') }}select 1 as id");
    expect(render(MIDDLE)).to.eql(["select * from `port`.`other`"]);
  });

  it("is not used with other columns than it has read", () => {
    const { environment, read } = open("select {{ adapter.get_columns_in_relation(ref('base'))[0].name }}");
    const { renderer, catalog } = environment(MIDDLE);
    const table = { name: ["base"], columns: [{ name: "other", type: { kind: "INT64" } }], open: false };
    const other = { ...catalog, tables: { ...catalog.tables, find: () => table } };
    const texts = [catalog, other].map((own) => renderer(read(MIDDLE), own).renderings[0].sql.text);
    expect(texts).to.eql(["select id", "select other"]);
  });

  it("passes on what it depends on", () => {
    const { findings, change } = open("select 1 as {{ 'id' if ref('base').name == 'base' else 'other' }}");
    findings(MIDDLE);
    expect(findings(TOP)).to.eql([]);
    change(BASE, "{{ config(alias='renamed') }}select 1 as id");
    expect(findings(TOP)).to.eql(["error unknown-name 1"]);
  });
});
