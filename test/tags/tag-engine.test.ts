import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { plan, repository, template, URI } from "../support/tags.ts";

const SQL = ["hr.staff", "hr.old_staff", "hr.Pay", "old_hr.notes", "staffing.plans", "other.hr.staff"]
  .map((name) => `CREATE TABLE ${name} (id INT64, name STRING);`)
  .join("\n");

/** Plans a config of Tag Engine whose one field has the type. */
function planWith(type, field, more = {}, ...flags) {
  writeFiles({
    ...repository(SQL, {
      templates: [template([{ name: "f", type, ...(type === "enum" && { values: ["a", "b"] }) }])],
    }),
    "data/acme.hr.staff.csv": "id,name\n1,a\n2,b\n",
    "tags/engine.json": JSON.stringify({
      template_id: "dg",
      fields: [{ field_id: "f", ...field }],
      included_tables_uris: `${URI}hr/staff`,
      ...more,
    }),
  });
  return plan("--data", "data", ...flags);
}

describe("Tag Engine's configs", () => {
  inScratchFolder();

  const patterns = [
    [`${URI}hr/staff*`, "", ["hr/old_staff", "hr/staff"]],
    [`${URI}hr/staff*old`, "", ["hr/old_staff"]],
    [`${URI}staffing/staff*`, "", ["staffing/plans"]],
    [`${URI}hr/P*`, "", ["hr/Pay"]],
    [`${URI}hr/pay`, "", []],
    [`${URI}hr*`, "", ["hr", "old_hr"]],
    [`${URI}hr*/*`, `${URI}hr/staff*`, ["hr/Pay", "old_hr/notes"]],
    [`${URI}old_hr, ${URI}old_hr/*`, `${URI}old_hr`, ["old_hr/notes"]],
    ["bigquery/project/acme/*", `${URI}hr/*`, ["old_hr/notes", "staffing/plans"]],
    ["gs://b/in/a.csv,gs://b/in_old/a.csv,gs://b/out/a.csv", "gs://b/in/*", ["gs://b/out/a.csv"]],
  ];
  for (const [included, excluded, expected] of patterns)
    it(`match ${included} less ${excluded || "nothing"}`, async () => {
      const more = { included_tables_uris: included, excluded_tables_uris: excluded };
      expect(Object.keys((await planWith("string", { field_value: "x" }, more)).tags)).to.eql(expected);
    });

  const queries = [
    ["string", "select name, id from $table order by id desc", "b"],
    ["enum", "select name from $table order by id", "a"],
    ["double", "select id from $table order by id desc", 2],
    ["double", "select '1.5'", 1.5],
    ["double", "select true", 1],
    ["bool", "select count(*) from $table", true],
    ["bool", "select numeric '0'", false],
    ["bool", "select 'false'", true],
    ["string", "select true", "True"],
    ["string", "select avg(id) * 2 from $table", "3.0"],
    ["string", "select 1e-5", "1e-05"],
    ["string", "select timestamp '2030-01-02 03:04:05.5'", "2030-01-02 03:04:05.500000+00:00"],
    ["richtext", "select concat('<b>', name) from $table order by id", "<b>a<br><b>b"],
    ["string", "select name from $table where false", null],
    ["string", "select '$table'", "staff"],
    ["string", "select '$table' from $table", "acme.hr.staff"],
  ];
  for (const [type, query_expression, value] of queries)
    it(`fill a ${type} from ${query_expression}`, async () => {
      const { tags, err } = await planWith(type, { query_expression });
      expect(err).to.include("0 errors, 0 warnings");
      expect(tags["hr/staff"].f).to.equal(value);
    });

  const values = [
    ["bool", "TRUE", true],
    ["bool", "true", false, /false for any text but "TRUE"/],
    ["bool", false, false, /for a missing value of f, and fails; write "FALSE"/],
    ["richtext", "a,b", "a<br>b"],
    ["timestamp", "2030-01-02T03:04:05+02:00", "2030-01-02T03:04:00Z"],
  ];
  for (const [type, field_value, value, warning = /0 warnings/] of values)
    it(`read the ${type} ${JSON.stringify(field_value)}`, async () => {
      const { tags, err } = await planWith(type, { field_value });
      expect(err).to.match(warning);
      expect(tags["hr/staff"].f).to.equal(value);
    });

  const findings = [
    ["select cast(null as string)", {}, /warning .* gives NULL, which Tag Engine stores as "None"/],
    ["SELECT name FROM $table", {}, /warning .* only in a query with " from \$table"/],
    ["select name from $$", {}, /warning Tag Engine does not know \$\$/],
    ["select '$dataset' from $table", {}, /warning Tag Engine leaves \$project and \$dataset/],
    ["select 'a'", { included_tables_uris: `${URI}hr/staff.id` }, /warning Tag Engine cannot read/],
    ["select name from $table", { included_columns_query: "select 'id'" }, /error .* gives 2 rows/],
    ["select 1, 2", { included_columns_query: "select 'id'" }, /error .* one column, not 2/],
    ["select 'a'", { included_columns_query: "select 'id', 'gone'" }, /has no gone[^]*0 tags/],
  ];
  for (const [query_expression, more, message] of findings)
    it(`report ${message.source}`, async () =>
      expect((await planWith("string", { query_expression }, more)).err).to.match(message));

  it("take an unknown unit of time for days", async () => {
    const refresh = { refresh_mode: "AUTO", refresh_frequency: "1", refresh_unit: "hour" };
    const field = { query_expression: "select 'a'" };
    const { err } = await planWith(
      "string",
      field,
      refresh,
      "--state",
      "s.json",
      "--update-state",
      "--now",
      "2030-01-01",
    );
    expect(err).to.include("Tag Engine reads this as days");
    const isDueAt = async (now) => (await plan("--state", "s.json", "--now", now)).assets[0].fields[0].due;
    expect([await isDueAt("2030-01-01 23:00:00"), await isDueAt("2030-01-02")]).to.eql([false, true]);
  });

  it("find their columns in a data file for INFORMATION_SCHEMA", async () => {
    writeFiles({
      "data/acme.hr.INFORMATION_SCHEMA.COLUMNS.csv": "table_name,column_name\nstaff,name\nPay,id\n",
    });
    const included_columns_query =
      "select column_name from $project.$dataset.INFORMATION_SCHEMA.COLUMNS where table_name = '$table'";
    const { tags } = await planWith(
      "string",
      { query_expression: "select '$column'" },
      { included_columns_query },
    );
    expect(tags).to.eql({ "hr/staff.name": { f: "name" } });
  });

  it("may name an aspect type", async () => {
    const more = { template_id: undefined, aspect_type_id: "data-quality", aspect_type_region: "global" };
    const { status, assets } = await planWith("string", { query_expression: "select 'a'" }, more);
    expect(status).to.equal(0);
    expect(assets[0].fields[0]).to.include({ template: "data-quality", value: "a" });
  });

  it("put a file's tag on the entry that Tag Engine makes for it", async () => {
    await planWith("string", { field_value: "x" }, { included_tables_uris: "gs://my-lake/in/a.parquet" });
    const [{ linkedResource }] = JSON.parse((await zetashift("tags", "plan", "--format", "catalog")).out);
    expect(linkedResource).to.equal(
      "//datacatalog.googleapis.com/projects/acme/locations/us-central1/entryGroups/my_lake/entries/in_a",
    );
  });
});
