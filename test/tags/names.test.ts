import { readFileSync } from "node:fs";
import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { config, repository, template } from "../support/tags.ts";

const NOTE = { name: "note", type: "string" };
const withEnum = (values) => ({ fields: [NOTE, { name: "e", type: "enum", values }] });
const numbered = (count) => Array.from({ length: count }, (_, index) => `n${index}`);

async function exported(more, uri = "d/t", sql = "CREATE TABLE d.t (a INT64)") {
  const own = template([NOTE], more);
  const tag = config(uri, [{ name: "note", value: "x" }], own.template_id);
  writeFiles(repository(sql, { templates: [own], static_tags: [tag] }));
  const { out, ...rest } = await zetashift("tags", "plan", "--format", "catalog");
  return { ...rest, tags: JSON.parse(out) };
}

describe("the names in tag files", () => {
  inScratchFolder();

  const refused = [
    [{ template_id: "Bad Id/../x" }, "Bad Id", "is not a valid Data Catalog template id"],
    [{ template_id: "a-b" }, "a-b", "is not a valid Data Catalog template id"],
    [{ template_id: "a".repeat(65) }, "aaa", "is not a valid Data Catalog template id"],
    [{ template_id: "a-", api: "dataplex" }, "a-", "is not a valid aspect type id"],
    [{ project_id: "My_Project" }, "My_", "is not a valid project"],
    [{ project_id: "acme-" }, "acme-", "is not a valid project"],
    [{ region: "us/central1" }, "us/", "is not a valid location"],
    [{ fields: [NOTE, { name: "1st", type: "bool" }] }, "1st", "is not a valid Data Catalog field name"],
    [withEnum(["a", "N/A"]), "N/A", "is not a valid Data Catalog enum value"],
    [withEnum(["a", "b "]), "b ", "is not a valid Data Catalog enum value"],
    [withEnum(["a", "A"]), "values", "differ only in case"],
    [withEnum(numbered(101)), "values", "too many values: the limit is 100"],
    [
      { fields: [NOTE, ...numbered(500).map((name) => ({ name, type: "bool" }))] },
      "dg",
      "too many fields: the limit is 500",
    ],
  ];
  for (const [more, text, message] of refused)
    it(`refuse ${text}: ${message}`, async () => {
      const { status, err, tags } = await exported(more);
      const [, line] = new RegExp(`tags.yaml:(\\d+):\\d+ error .*${message}`).exec(err);
      expect(readFileSync("tags/tags.yaml", "utf8").split("\n")[line - 1]).to.include(text);
      expect([status, tags]).to.eql([1, []]);
    });

  const accepted = [
    { template_id: "_a1" },
    { project_id: "example.com:acme-1" },
    { project_id: "123456789012", region: "eu" },
    withEnum(["30_DAYS", "Très haut", "a-b"]),
  ];
  for (const more of accepted)
    it(`accept ${JSON.stringify(more)}`, async () => expect((await exported(more)).tags).to.have.length(1));

  it("keep assets with impossible names out of the export", async () => {
    const wildcard = await exported({}, "d/e*", "CREATE VIEW d.v AS SELECT * FROM `d.events_*`");
    expect(wildcard.err).to.include('"events_*" is not a valid table name');
    expect((await exported({}, "pubsub/project/acme/topics/goog1")).err).to.include(
      "is not a valid Pub/Sub name",
    );
  });
});
