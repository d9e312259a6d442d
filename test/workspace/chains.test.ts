import { expect } from "chai";
import { list } from "../../bench/limits/text.ts";
import { lint } from "../../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { openRepository } from "../support/project.ts";

const files = (size, file) => Object.fromEntries(Array.from({ length: size }, (_, i) => file(i)));
const models = (size, select) => ({
  "dbt_project.yml": "name: p",
  ...files(size, (i) => [`models/m${i}.sql`, select(`ref('m${i + 1}')`)]),
  [`models/m${size}.sql`]: "SELECT 1 AS id",
  "models/a.sql": "SELECT id, absent FROM {{ ref('m0') }}",
});
const views = (size, next) => list(size, (i) => `CREATE VIEW d.v${i} AS SELECT * FROM d.v${next(i)};\n`, "");
const messages = (diagnostics) => diagnostics.map(({ message }) => message);

describe("a chain of declarations that is deeper than the stack", () => {
  inScratchFolder();

  it("is checked through views", () => {
    const schema = `${views(1000, (i) => i + 1)}CREATE TABLE d.v1000 (id INT64)`;
    expect(messages(lint("SELECT id, absent FROM d.v0", { schema }))).to.eql(["Unknown name absent"]);
  });

  it("is checked through models whose macros ask for columns", () => {
    const repository = openRepository(
      models(300, (ref) => `SELECT {{ dbt_utils.star(${ref}) }} FROM {{ ${ref} }}`),
    );
    expect(messages(repository.lint("models/a.sql"))).to.eql(["Unknown name absent"]);
  });

  it("is still seen to be a cycle", () => {
    const schema = views(500, (i) => (i + 1) % 500);
    expect(messages(lint("SELECT id FROM d.v0", { schema })).join()).to.include("d.v499");
  });

  it("is checked against the cache", async () => {
    writeFiles({ "zetashift.yaml": "", ...models(400, (ref) => `SELECT * FROM {{ ${ref} }}`) });
    for (const cache of ["cold", "warm"])
      expect((await zetashift("lint", "models/a.sql")).status, cache).to.equal(1);
    writeFiles({ "models/m400.sql": "SELECT 1 AS id, 2 AS absent" });
    expect((await zetashift("lint", "models/a.sql")).err).to.match(/0 errors.*100%/);
  });
});

describe("a chain of Dataform's includes that is deeper than the stack", () => {
  it("costs only the tags that use it", () => {
    const repository = openRepository({
      "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d",
      ...files(1000, (i) => [`includes/m${i}.js`, `exports.id = require("includes/m${(i + 1) % 1000}").id;`]),
      "includes/other.js": 'exports.name = "absent";',
      "definitions/a.sqlx": 'config { type: "view" }\nSELECT ${m0.id} AS id;\nSELECT ${other.name}',
    });
    expect(repository.findings("definitions/a.sqlx")).to.eql([
      "info unrendered-tag 2",
      "error unknown-name 3",
    ]);
  });
});
