import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect } from "chai";
import { exportCommand } from "../../src/cli/reporters/schema-export.ts";
import { lint } from "../../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

describe("lint --coverage", () => {
  inScratchFolder();
  beforeEach(() =>
    writeFiles({
      "zetashift.yaml": "dialect: bigquery\nrules: { missing-suffix-filter: off }",
      "dbt_project.yml": "name: port",
      "models/s.yml":
        "sources: [{ name: raw, tables: [{ name: calls, identifier: call_log, columns: [{ name: a }] }, { name: events, identifier: 'events_*' }] }]",
      "models/staged.sql": "select * from {{ source('raw', 'calls') }}",
      "models/m.sql": "with c as (select a,\n b from {{ ref('staged') }})\nselect a + b as n from c",
      "models/e.sql": "select e from {{ source('raw', 'events') }}",
    }),
  );

  it("is hinted at by the summary", async () =>
    expect((await zetashift("lint")).err).to.equal(
      "3 files checked: 0 errors, 0 warnings. 40% of 5 column references checked; --coverage says why the rest were not.\n",
    ));

  it("ranks the causes", async () =>
    expect((await zetashift("lint", "--coverage")).out).to.match(
      /^Column references that were not checked\n {2}2 {2}raw\.call_log has no schema {2}\(models\/m\.sql:1\)\n.*\n {2}1 {2}raw\.events_\* has/,
    ));

  it("lists every line of a single file", async () =>
    expect((await zetashift("lint", "--coverage", "models/m.sql")).out).to.include("(models/m.sql:1, 2)"));

  it("leaves JSON output as it is", async () => {
    const { out, err } = await zetashift("lint", "--coverage", "--format", "json");
    expect(JSON.parse(out)).to.eql([]);
    expect(err).to.include("raw.call_log has no schema");
  });

  it("gives a remedy that works", async () => {
    const { out } = await zetashift("lint", "--coverage");
    const query = /'([^]*)' > columns\.csv/.exec(out)[1];
    expect(lint(query, { dialect: "bigquery" })).to.eql([]);
    expect(query).to.include('FROM `raw`.INFORMATION_SCHEMA.COLUMNS AS c WHERE table_name IN ("call_log")');
    const header = /SELECT (.*)/.exec(query)[1].replaceAll(" ", "");
    const rows = ["call_log,a,1", "call_log,b,2", "events_*,e,1"].map(
      (row) => `p,raw,${row},INT64,YES,NO,NO,NULL`,
    );
    writeFiles({
      "columns.csv": [header, ...rows].join("\n"),
      "zetashift.yaml": `${readFileSync("zetashift.yaml", "utf8")}\n${/^schemas: .*/m.exec(out)[0]}`,
    });
    expect(await zetashift("lint", "--coverage")).to.eql({
      status: 0,
      out: "",
      err: "3 files checked: 0 errors, 0 warnings. 100% of 5 column references checked.\n",
    });
  });
});

describe("the command that exports schemas", () => {
  it("leaves out any name that a shell or SQL could read as more than text", () => {
    for (const name of ["d.a'b", 'd.a"b', "d`.t", "d.$(x)", "d.a\\", "d.a\nb", "d.a\n", "t"])
      expect(exportCommand([name])).to.equal(undefined);
  });

  it("passes its query as one argument", function () {
    if (process.platform === "win32") this.skip();
    const command = exportCommand(["my-p.d.a b", "d.größe"]).replace(/ > .*$/, "");
    const query = execFileSync("sh", ["-c", `bq() { printf %s "$#$6"; }; ${command}`], { encoding: "utf8" });
    expect(query).to.match(/^6[^]*`d`[^]*"größe"[^]*`my-p\.d`[^]*"a b"\)$/);
  });
});
