import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { config, repository, template, URI } from "../support/tags.ts";

const SQL =
  "CREATE TABLE d.t (a STRUCT<b INT64>); CREATE TABLE d.plain (a INT64); CREATE TABLE e.other (a INT64)";
const NOTE = { name: "note", type: "string" };
const level = (values) => ({ name: "level", type: "enum", values });
const noted = (uri, value = "x", id = "dg") => config(uri, [{ name: "note", value }], id);
const entryName = (path, location = "us-central1") =>
  `projects/acme/locations/${location}/entryGroups/@bigquery/entries/bigquery.googleapis.com/projects/acme/datasets/${path}`;

async function exported(sections, ...flags) {
  writeFiles(repository(SQL, { templates: [template([NOTE])], static_tags: [noted("d/t")], ...sections }));
  const { out, ...rest } = await zetashift("tags", "plan", "--format", "dataplex", ...flags);
  return { ...rest, ...JSON.parse(out) };
}

describe("the export to Dataplex", () => {
  inScratchFolder();

  it("has an aspect type for a template, and one request for a table and its columns", async () => {
    const fields = [
      { ...level(["LOW", "HIGH"]), required: true },
      { name: "html", type: "richtext" },
      { name: "since", type: "timestamp" },
      { name: "size", type: "double" },
      { name: "ok", type: "bool" },
    ];
    const values = { level: "LOW", html: "<b>", since: "2030-01-02 03:00:00+02", size: "1.5", ok: "TRUE" };
    const { status, aspectTypes, entries } = await exported({
      templates: [template(fields, { template_id: "my_type" })],
      static_tags: [
        config(
          "d/t",
          Object.entries(values).map(([name, value]) => ({ name, value })),
          "my_type",
        ),
        config("d/t.a.b", [{ name: "level", value: "HIGH" }], "my_type"),
      ],
    });
    expect(status).to.equal(0);
    const enumValues = [
      { name: "LOW", index: 1 },
      { name: "HIGH", index: 2 },
    ];
    const recordFields = [
      { name: "level", type: "enum", index: 1, enumValues, constraints: { required: true } },
      { name: "html", type: "string", index: 2, annotations: { stringType: "richText" } },
      { name: "since", type: "datetime", index: 3 },
      { name: "size", type: "double", index: 4 },
      { name: "ok", type: "bool", index: 5 },
    ];
    expect(aspectTypes).to.eql([
      {
        parent: "projects/acme/locations/us-central1",
        aspectTypeId: "my-type",
        aspectType: { metadataTemplate: { name: "my-type", type: "record", recordFields } },
      },
    ]);
    const aspects = {
      "acme.us-central1.my-type": {
        data: { level: "LOW", html: "<b>", since: "2030-01-02T01:00:00Z", size: 1.5, ok: true },
      },
      "acme.us-central1.my-type@Schema.a.b": { data: { level: "HIGH" } },
    };
    expect(entries).to.eql([
      {
        entry: { name: entryName("d/tables/t"), aspects },
        updateMask: "aspects",
        aspectKeys: Object.keys(aspects),
      },
    ]);
  });

  it("keeps indexes through an update, and deprecates what it removes", async () => {
    const { aspectTypes } = await exported({
      templates: [template([{ ...NOTE, index: 5 }, level({ LOW: 1, HIGH: 3 })])],
      template_updates: [
        {
          template_id: "dg",
          fields: [{ ...NOTE, name: "remark", renamed_from: "note" }, level(["MID", "HIGH"])],
        },
      ],
    });
    const { recordFields } = aspectTypes[0].aspectType.metadataTemplate;
    const summary = ({ name, index, annotations, deprecated = annotations?.deprecated }) =>
      `${index} ${name}${deprecated ? " deprecated" : ""}`;
    expect(recordFields.map(summary)).to.eql(["5 note deprecated", "6 level", "7 remark"]);
    expect(recordFields[1].enumValues.map(summary)).to.eql(["1 LOW deprecated", "3 HIGH", "4 MID"]);
  });

  it("puts entries in the stated location of their dataset", async () => {
    const { entries } = await exported({
      templates: [template([NOTE], { region: "global" })],
      static_tags: [noted("d"), noted("pubsub/project/acme/topics/feed")],
      locations: [{ location: "EU", included_uri_patterns: `${URI}*` }],
    });
    expect(entries.map(({ entry }) => entry.name)).to.eql([
      entryName("d", "eu"),
      "projects/acme/locations/global/entryGroups/@pubsub/entries/pubsub.googleapis.com/projects/acme/topics/feed",
    ]);
  });

  it("takes Dataplex's names and sizes in a template that is meant for it", async () => {
    const templates = [template([NOTE, level(["N/A"])], { template_id: "d-g", api: "dataplex" })];
    expect(
      (await exported({ templates, static_tags: [noted("d/t", "x".repeat(3000), "d-g")] })).status,
    ).to.equal(0);
    expect((await zetashift("tags", "plan", "--format", "catalog")).err).to.include(
      '"d-g" is not a valid Data Catalog template id',
    );
  });

  const mistakes = [
    ["its location is not known", { templates: [template([NOTE], { region: "global" })] }],
    [
      "its location is eu and that of dg is us-central1",
      { locations: [{ location: "eu", included_uri_patterns: `${URI}d` }] },
    ],
    ["is not a valid Dataplex field name", { templates: [template([NOTE, { name: "_a", type: "bool" }])] }],
    ["have the same index, 1", { templates: [template([NOTE, { name: "a", type: "bool", index: 1 }])] }],
    [
      "is 1, and cannot change",
      { template_updates: [{ template_id: "dg", fields: [{ ...NOTE, index: 2 }] }] },
    ],
    [
      "name this project by its number",
      { templates: [template([NOTE], { project_id: "example.com:acme" })] },
    ],
    [
      "would both be the aspect type a-b",
      {
        templates: [
          template([NOTE], { template_id: "a_b" }),
          template([NOTE], { template_id: "a-b", api: "dataplex" }),
        ],
        static_tags: [],
      },
    ],
    [
      "limit is 120 KB",
      { templates: [template([NOTE], { api: "dataplex" })], static_tags: [noted("d/t", "é".repeat(70_000))] },
    ],
  ];
  for (const [message, sections] of mistakes)
    it(`reports that ${message}, and then deletes nothing`, async () => {
      const { status, err, entries } = await exported(sections, "--prune");
      expect(err).to.match(new RegExp(`tags.yaml:\\d+:\\d+ error .*${message}`));
      expect([status, entries.filter((request) => request.deleteMissingAspects)]).to.eql([1, []]);
    });

  it("prunes the datasets that have tags", async () => {
    const { status, entries } = await exported({}, "--prune");
    expect(status).to.equal(0);
    expect(entries.map(({ entry }) => entry.name)).to.eql(
      ["d/tables/t", "d", "d/tables/plain"].map((path) => entryName(path)),
    );
    for (const request of entries)
      expect(request).to.deep.include({ aspectKeys: ["acme.us-central1.dg@*"], deleteMissingAspects: true });
  });

  it("does not prune while a value has never been computed", async () => {
    const dynamic_tags = [config("d/plain", [{ name: "note", query_expression: "select 'x'" }])];
    const { status, err, entries } = await exported({ dynamic_tags }, "--prune");
    expect(err).to.include("note is not computed").and.include("No aspect is deleted");
    expect([status, entries.map(({ aspectKeys }) => aspectKeys)]).to.eql([1, [["acme.us-central1.dg"]]]);
  });
});
