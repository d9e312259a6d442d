import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

/** The errors that lint finds in a query, among these files. */
async function errors(files, query, ...flags) {
  writeFiles({ ...files, "probe.sql": query });
  const { out, err, status } = await zetashift("lint", "probe.sql", "--format", "json", ...flags);
  expect(status, err).to.not.equal(2);
  return JSON.parse(out)
    .filter(({ severity }) => severity === "error")
    .map(({ message }) => message);
}

const REPOSITORY = { "zetashift.yaml": "" };
const FIELDS = [
  { name: "id", type: "INTEGER", mode: "REQUIRED" },
  { name: "lines", type: "RECORD", mode: "REPEATED", fields: [{ name: "price", type: "FLOAT" }] },
];
const PROBE = "SELECT LOWER(lines[0].price), di FROM shop.orders";
const FOUND = [/LOWER cannot take \(FLOAT64\)/, /Unknown name di/];

function expectAll(messages, patterns) {
  expect(messages).to.have.length(patterns.length);
  patterns.forEach((pattern, index) => expect(messages[index]).to.match(pattern));
}

describe("schemas", () => {
  inScratchFolder();

  describe("in DDL for another engine", () => {
    const query = "SELECT DATETIME_DIFF(seen, DATETIME(2020, 1, 1, 0, 0, 0), YEAR) FROM `p.shop.visits`";
    const visits = (columns = "") => `CREATE TABLE shop.visits (seen TIMESTAMP${columns});`;
    const foreign = {
      "a column's type": { "a.sql": visits(", kind VARCHAR(10)") },
      "a type of two words": { "a.sql": `${visits()} CREATE TABLE b (c DOUBLE PRECISION)` },
      "another table's type": { "a.sql": `${visits()} CREATE TABLE b ("c" TEXT)` },
      "a cast": { "a.sql": `${visits()} SELECT CAST(f(1) AS VARCHAR)` },
      "the :: operator": { "a.sql": `${visits()} SELECT 1::INT` },
      "MySQL's table options": { "a.sql": `${visits()} CREATE TABLE b (c INT) ENGINE=InnoDB` },
      "its path": { "concepts_postgres/a.sql": visits() },
      "another migration of its folder": {
        "migrations/1_a.sql": visits(),
        "migrations/2_b.sql": "CREATE TABLE b (id SERIAL)",
      },
    };
    for (const [sign, files] of Object.entries(foreign))
      it(`are not used, judging by ${sign}`, async () => {
        expect(await errors({ ...REPOSITORY, ...files }, query)).to.eql([]);
      });

    const own = {
      "could be either's": { "a.sql": visits() },
      "has one wrong type": { "a.sql": visits(", id INT64, kind VARCHAR") },
      "has such a word as a name": { "a.sql": `${visits(", text STRING")} SELECT 1, a text, (b) AS real` },
      "is about data from that engine": { "postgres/a.sql": visits(", id INT64") },
      "has both engines in its path": { "mysql_to_bigquery/a.sql": visits() },
      "has one wrong migration": {
        "migrations/1_a.sql": visits(", id INT64"),
        "migrations/2_b.sql": "ALTER TABLE shop.visits ADD COLUMN kind VARCHAR",
      },
      "stands beside it": { "a.sql": visits(), "b.sql": "CREATE TABLE shop.visits (seen TEXT)" },
    };
    for (const [trait, files] of Object.entries(own))
      it(`are told from GoogleSQL that ${trait}`, async () => {
        expectAll(await errors({ ...REPOSITORY, ...files }, query), [/DATETIME_DIFF cannot take/]);
      });

    it("are used if they are named", async () => {
      const found = await errors({ "postgres/a.sql": visits() }, query, "--schema", "postgres/a.sql");
      expectAll(found, [/DATETIME_DIFF cannot take/]);
    });
  });

  const given = {
    "shop.orders.json": JSON.stringify(FIELDS),
    "resource.json": JSON.stringify({
      tableReference: { projectId: "p", datasetId: "shop", tableId: "orders" },
      schema: { fields: FIELDS },
    }),
    "columns.csv":
      "\uFEFFTABLE_SCHEMA;table_name;column_name;data_type\r\nshop;orders;id;INT64\r\n\r\nshop;orders;lines;ARRAY<STRUCT<price FLOAT64>>\r\n",
    "columns.ndjson":
      '{"table_schema":"shop","table_name":"orders","column_name":"lines","data_type":"ARRAY<STRUCT<price FLOAT64>>"}\n{"table_schema":"shop","table_name":"orders","column_name":"id","data_type":"INT64"}\n',
  };
  for (const [name, text] of Object.entries(given))
    it(`reads ${name}`, async () =>
      expectAll(await errors({ [name]: text }, PROBE, "--schema", name), FOUND));

  it("passes over an unreadable file in a folder of schemas, unless it is meant as one", async () => {
    const files = {
      "lib/metadata.yaml": 'description: "two\nlines"',
      "lib/t.sql": "CREATE TABLE t (a INT64)",
    };
    expectAll(await errors(files, "SELECT b FROM t", "--schema", "lib"), [/Unknown name b/]);
    writeFiles({ "lib/u.json": '[{"name": "a", "type": "INT64"' });
    expect((await zetashift("lint", "probe.sql", "--schema", "lib")).status).to.equal(2);
  });

  it("passes over an object in a row of INFORMATION_SCHEMA", async () => {
    const rows = given["columns.ndjson"].replace("{", '{"policy":{"toString":1},');
    expectAll(await errors({ "c.ndjson": rows }, PROBE, "--schema", "c.ndjson"), FOUND);
  });

  it("finds a schema.yaml by its folders", async () =>
    expectAll(
      await errors(
        { ...REPOSITORY, "sql/p/shop/orders/schema.yaml": JSON.stringify({ fields: FIELDS }) },
        PROBE,
      ),
      FOUND,
    ));

  it("takes a list with a foreign tag for partial", async () => {
    const yaml =
      "fields:\n- !include-field { file: other.yaml }\n- name: id\n  type: INT64\n  description: !include x\n";
    expectAll(
      await errors(
        { ...REPOSITORY, "p/shop/orders/schema.yaml": yaml },
        "SELECT more, LOWER(id) FROM shop.orders",
      ),
      [/LOWER/],
    );
  });

  it("follows views across files", async () => {
    const files = {
      ...REPOSITORY,
      "a.sql": "CREATE VIEW shop.orders AS SELECT * FROM shop.raw",
      "z/b.sql": "CREATE TABLE shop.raw AS SELECT 1 AS id, [STRUCT(1.5 AS price)] AS lines",
    };
    expectAll(await errors(files, PROBE), FOUND);
  });

  it("knows nothing of a table that two files create differently, or that is temporary", async () => {
    const files = {
      ...REPOSITORY,
      "a.sql": "CREATE TABLE d.t (a INT64); CREATE TEMP TABLE u (a INT64)",
      "b.sql": "CREATE TABLE d.t (b INT64)",
    };
    expect(await errors(files, "SELECT t.c, u.c FROM d.t, u")).to.eql([]);
  });

  it("tells apart tables and routines that share the last part of their names", async () => {
    const files = {
      ...REPOSITORY,
      "a.sql": "CREATE TABLE p.a.t (x INT64); CREATE FUNCTION a.f(x INT64) AS (x)",
      "b.sql": "CREATE TABLE p.b.T (x STRING); CREATE FUNCTION b.f(x INT64) AS (x)",
      "c.sql": "CREATE FUNCTION b.f(x STRING) AS (x)",
    };
    const query = "SELECT LOWER(l.x), LOWER(r.x), a.f(r.x), b.f(TRUE) FROM a.t AS l CROSS JOIN p.b.t AS r";
    expectAll(await errors(files, query), [/LOWER cannot take \(INT64\)/, /a\.f cannot take \(STRING\)/i]);
  });

  it("applies the migrations of other files", async () => {
    const files = {
      ...REPOSITORY,
      "1.sql": "CREATE TABLE t (a INT64)",
      "2.sql": "ALTER TABLE t ADD COLUMN b INT64",
    };
    expectAll(await errors(files, "SELECT a, b, c FROM t"), [/Unknown name c/]);
  });

  it("maps paths to tables, and completes names from the file's own place", async () => {
    const files = {
      "zetashift.yaml":
        "project: p\ndataset: shop\ntables:\n  - { path: 'concepts/**/{table}.sql', dataset: derived }\n  - path: 'raw/{dataset}/{table}.json'\n",
      "raw/shop/orders.json": JSON.stringify(FIELDS),
      "concepts/deep/first.sql": "SELECT id FROM shop.orders",
      "concepts/second.sql": "SELECT id AS renamed FROM first",
    };
    expectAll(await errors(files, "SELECT LOWER(renamed), lines, o.di FROM p.derived.second, orders AS o"), [
      /LOWER cannot take \(INT64\)/,
      /no column di/,
    ]);
  });

  it("never calls a column unknown that dbt does not list", async () => {
    const files = {
      ...REPOSITORY,
      "dbt_project.yml": "name: shop",
      "models/sources.yml":
        "sources:\n- name: shop\n  tables:\n  - name: orders\n    columns: [{ name: id, data_type: int64 }]",
      "target/catalog.json": JSON.stringify({
        nodes: {
          "model.shop.daily": {
            metadata: { schema: "shop", name: "daily" },
            columns: { day: { name: "day", type: "DATE", index: 1 } },
          },
        },
      }),
    };
    expectAll(
      await errors(
        files,
        "SELECT LOWER(o.id), LOWER(d.day), o.more, d.more FROM shop.orders AS o, shop.daily AS d",
      ),
      [/INT64/, /DATE/],
    );
  });

  it("reads a CSV with a space after each comma", async () => {
    writeFiles({
      "c.csv": "table_schema, table_name, column_name, data_type\nshop, orders, id, INT64",
      "q.sql": "SELECT id, idd FROM shop.orders",
    });
    expect((await zetashift("lint", "--schema", "c.csv")).out).to.match(
      /^q.sql:1:12 error .*did you mean id/,
    );
  });

  it("reads each column of COLUMN_FIELD_PATHS once", async () => {
    writeFiles({
      "c.csv": "table_name,column_name,field_path,data_type\nt,s,s,STRUCT<a INT64>\nt,s,s.a,INT64",
      "q.sql": "SELECT s.a FROM t",
    });
    expect(await zetashift("lint", "--schema", "c.csv")).to.include({ status: 0, out: "" });
  });

  for (const path of ["orders.json", "orders.csv"]) {
    it(`refuses an empty ${path}`, async () => {
      writeFiles({ [path]: "", "q.sql": "SELECT id FROM orders" });
      expect((await zetashift("lint", "--schema", path)).err).to.include(`${path} is not a schema`);
    });
  }

  it("names the line of a schema that is no JSON", async () => {
    writeFiles({ "t.json": '[\n{"name": "a",}\n]', "q.sql": "SELECT 1" });
    const { status, err } = await zetashift("lint", "q.sql", "--schema", "t.json");
    expect([status, err]).to.satisfy(
      ([code, text]) => code === 2 && text.includes("t.json:2:14: invalid JSON"),
    );
  });
});

describe("config", () => {
  inScratchFolder();

  const mistakes = [
    ["dialect: bigquery\nshemas: []", "zetashift.yaml:2:1: Unknown key shemas; did you mean schemas?"],
    [
      "dialect: { toString: 1 }",
      "zetashift.yaml:1:10: dialect must be one of googlesql, bigquery, spanner, bigtable",
    ],
    [
      "dialect: bigqeury",
      "zetashift.yaml:1:10: dialect must be one of googlesql, bigquery, spanner, bigtable; did you mean bigquery?",
    ],
    [
      "overrides:\n  - files: [a]\n    rules:\n      unused-ctes: off",
      "zetashift.yaml:4:7: There is no rule unused-ctes; did you mean unused-cte?",
    ],
    ["format:\n  linewidth: 100", "zetashift.yaml:2:3: Unknown key linewidth; did you mean lineWidth?"],
    ["exclude: old", "zetashift.yaml:1:10: exclude must be a list"],
    ["tables:\n  - path: a.sql", "zetashift.yaml:2:11: path must hold {table}"],
    ["a: [", "invalid YAML"],
    ["exclude: [a]\nexclude: [b]", "zetashift.yaml:2:1: invalid YAML: duplicated mapping key"],
    ["exclude: ['']", 'zetashift.yaml:1:11: exclude cannot be ""'],
    ["version: 2\nnews: 1", "zetashift.yaml:1:10: This release of zetashift cannot read version 2"],
  ];
  for (const [text, message] of mistakes) {
    it(`says ${message}`, async () => {
      writeFiles({ "zetashift.yaml": text, "q.sql": "SELECT 1" });
      const { status, err } = await zetashift("lint");
      expect(err).to.include(message);
      expect(status).to.equal(2);
    });
  }

  it("is found upward, and applies overrides and exclusions by path", async () => {
    const query = "SELECT IFERROR(1, 2)";
    writeFiles({
      "zetashift.yaml":
        "dialect: bigquery\nexclude: [sql/old]\noverrides:\n  - { files: [sql/upstream], dialect: googlesql }\n  - { files: ['**/soft.sql'], rules: { missing-in-engine: warning } }",
      "sql/a.sql": query,
      "sql/soft.sql": query,
      "sql/old/a.sql": query,
      "sql/upstream/a.sql": query,
    });
    process.chdir("sql");
    const { out } = await zetashift("lint", "--format", "json");
    process.chdir("..");
    expect(JSON.parse(out).map(({ file, severity }) => `${file} ${severity}`)).to.eql([
      "a.sql error",
      "soft.sql warning",
    ]);
  });
});
