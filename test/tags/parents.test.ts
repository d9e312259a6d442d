import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { config, plan, repository, template, URI } from "../support/tags.ts";

const GOVERNANCE = template([{ name: "level", type: "enum", values: { PUBLIC: null, SENSITIVE: null } }]);
const ORIGIN = template(
  [
    { name: "sources", type: "string" },
    { name: "normalized_data", type: "bool" },
    { name: "origin_product", type: "enum", values: ["DATAFLOW", "BigQuery"] },
  ],
  { template_id: "origin" },
);
const sensitive = (uri, more = {}) => ({
  ...config(uri, [{ name: "level", value: "SENSITIVE", cascade: true }]),
  ...more,
});
const external = (name, uri) =>
  `CREATE EXTERNAL TABLE ${name} (a STRING) OPTIONS (format = 'CSV', uris = [${uri}]);`;

function planOf(sql, ...static_tags) {
  const derived_tags = [{ template_id: "origin", parents_field: "sources" }];
  writeFiles(repository(sql, { templates: [GOVERNANCE, ORIGIN], static_tags, derived_tags }));
  return plan();
}
const inheriting = ({ assets }) =>
  assets.filter(({ fields }) => fields.some(({ source }) => source === "inherited")).map(({ uri }) => uri);

describe("the parents of tagged assets", () => {
  inScratchFolder();

  const paths = [
    ["gs://b/hr/*", "gs://b/hr/2030/*.csv", true],
    ["gs://b/hr/*", "gs://b/*", true],
    ["gs://b/hr/a.csv", "gs://b/hr/*.csv", true],
    ["gs://b/hr", "gs://b/hr/a.csv", true],
    ["gs://b/hr", "gs://b/hr_old/a.csv", false],
    ["gs://b/*.json", "gs://b/hr/*.csv", false],
    ["gs://b/*", "gs://b/test/*.csv", false],
    ["gs://b/*", "gs://c/a.csv", false],
  ];
  for (const [tagged, read, cascades] of paths)
    it(`${tagged} ${cascades ? "cascades" : "does not cascade"} to a table over ${read}`, async () => {
      const sql = `${external("d.e", `'${read}'`)} CREATE VIEW d.v AS SELECT a FROM d.e`;
      const result = await planOf(sql, sensitive(tagged, { excluded_uri_patterns: "gs://b/test/*" }));
      expect(inheriting(result)).to.eql(cascades ? ["d/e", "d/v"] : []);
      expect(result.tags["d/e"].sources).to.equal(read);
    });

  it("follow LOAD DATA, temporary tables and EXPORT DATA", async () => {
    const files = "FROM FILES (format = 'CSV', uris = ['gs://b/in/*']);";
    const sql = `LOAD DATA INTO d.loaded ${files}
      LOAD DATA INTO TEMP TABLE staged ${files}
      CREATE TABLE d.kept AS SELECT * FROM staged;
      EXPORT DATA OPTIONS (format = 'CSV', uri = 'gs://c/out/*.csv') AS SELECT * FROM d.kept;
      EXPORT DATA OPTIONS (format = 'CLOUD_PUBSUB', uri = 'https://pubsub.googleapis.com/projects/acme/topics/feed') AS SELECT * FROM d.kept;
      ${external("d.back", "'gs://c/out/*'")}`;
    const result = await planOf(sql, sensitive("gs://b/*"));
    expect(inheriting(result)).to.eql([
      "d/back",
      "d/kept",
      "d/loaded",
      "gs://c/out/*.csv",
      "pubsub/project/acme/topics/feed",
    ]);
  });

  it("include the files of a table resource", async () => {
    const table = {
      tableReference: { projectId: "acme", datasetId: "d", tableId: "e" },
      schema: { fields: [{ name: "a", type: "STRING" }] },
      externalDataConfiguration: { sourceUris: ["gs://b/a.csv"] },
    };
    writeFiles({ "e.json": JSON.stringify(table) });
    await planOf("CREATE VIEW d.v AS SELECT a FROM d.e", sensitive("gs://b/*"));
    expect(inheriting(await plan("--schema", "e.json"))).to.eql(["d/e", "d/v"]);
  });

  it("are reported if a URI is not known", async () =>
    expect((await planOf(external("d.e", "'gs://{{ bucket }}/a'"), sensitive("gs://b/*"))).err).to.include(
      "d/e may lack tags",
    ));

  it("can be stated in the parents field", async () => {
    const feed = "pubsub/project/acme/subscriptions/employee-RTO";
    const stated = (value) =>
      config(
        "d/t",
        [
          { name: "sources", value },
          { name: "origin_product", value: "DATAFLOW" },
        ],
        "origin",
      );
    const sql =
      "CREATE TABLE d.t (a STRING); CREATE TABLE d.u (a STRING); CREATE VIEW d.v AS SELECT a FROM d.t";
    const { tags } = await planOf(sql, sensitive(feed), stated(`${feed}, ${URI}d/u`));
    expect(tags["d/t"]).to.eql({ sources: `${feed}, d/u`, origin_product: "DATAFLOW", level: "SENSITIVE" });
    expect(tags["d/v"]).to.eql({
      sources: "d/t",
      origin_product: "BigQuery",
      normalized_data: false,
      level: "SENSITIVE",
    });
    expect((await planOf(sql, stated("kafka"))).err).to.include('The parent "kafka" is not a URI');
  });

  it("pass on that data is normalized", async () => {
    const { tags } = await planOf(`CREATE TABLE d.t (a STRING);
      CREATE TEMP TABLE clean AS SELECT NORMALIZE(a) AS a FROM d.t;
      CREATE TABLE d.first AS SELECT a FROM clean;
      CREATE VIEW d.second AS SELECT a FROM d.first;
      CREATE VIEW d.filtered AS SELECT a FROM d.t WHERE NORMALIZE(a) = 'x'`);
    expect(Object.keys(tags).filter((uri) => tags[uri].normalized_data)).to.eql(["d/first", "d/second"]);
  });

  it("make the columns over sensitive files sensitive", async () => {
    const sql = `${external("d.e", "'gs://b/a.csv'")}\nCREATE VIEW open.v AS SELECT a FROM d.e`;
    await planOf(sql, sensitive("gs://b/*"), config("open", [{ name: "level", value: "PUBLIC" }]));
    expect((await zetashift("lint", "a.sql")).out).to.include("acme.d.e.a reaches the public");
  });
});
