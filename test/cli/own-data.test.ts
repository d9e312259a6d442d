import { expect } from "chai";
import { run } from "../../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

const REPOSITORY = { "zetashift.yaml": "", "schema.sql": "CREATE TABLE t (id INT64, name STRING)" };

describe("verify --emit-sql", () => {
  inScratchFolder();
  const emit = (before, after) => {
    writeFiles({ ...REPOSITORY, "a.sql": before, "b.sql": after });
    return zetashift("verify", "a.sql", "b.sql", "--emit-sql");
  };

  it("prints a query that counts the rows which only one side has", async () => {
    const { out } = await emit(
      "SELECT id FROM t -- all",
      "SELECT DISTINCT id FROM t WHERE id IS DISTINCT FROM 2 UNION ALL SELECT 9;",
    );
    const { columns, rows } = run(
      `CREATE TEMP TABLE t AS SELECT id FROM UNNEST([1, 1, 2, NULL]) AS id; ${out}`,
    );
    expect(columns.map(({ name }) => name)).to.eql(["differing_rows", "only_before", "only_after"]);
    expect(rows).to.eql([["3", "2", "1"]]);
  });

  const refused = [
    ["SELECT RAND()", "RAND gives different values on each run"],
    ["DELETE FROM t WHERE TRUE; SELECT 1", "a statement would change the warehouse on line 1"],
    ["DELETE FROM t WHERE TRUE", "each file must end in a query"],
    ["DECLARE x INT64; SELECT x", "the statements before the last query must be the same in both"],
  ];
  for (const [after, reason] of refused) {
    it(`refuses, since ${reason}`, async () => {
      const { status, out, err } = await emit("SELECT 1", after);
      expect(err).to.include(reason);
      expect([status, out]).to.eql([2, ""]);
    });
  }
});

describe("--data", () => {
  inScratchFolder();
  beforeEach(() =>
    writeFiles({ ...REPOSITORY, "data/t.csv": "id,name\n1,Ann\n2,Wolfeschlegelsteinhausenbergerdorff\n" }),
  );

  it("lets verify find what generated data misses", async () => {
    writeFiles({
      "a.sql": "SELECT name FROM t",
      "b.sql": "SELECT IF(REVERSE(name) LIKE 'ffrod%' AND SOUNDEX(name) = 'W412', '', name) AS name FROM t",
    });
    expect((await zetashift("verify", "a.sql", "b.sql")).out).to.match(/^unverified/);
    const { status, out } = await zetashift("verify", "a.sql", "b.sql", "--data", "data");
    expect(out).to.match(/^differ: [^]*Wolfeschlegel/);
    expect(status).to.equal(1);
  });

  it("gives migrate one more data set", async () => {
    writeFiles({ "a.sql": "SELECT name, COUNT(*) AS n FROM t GROUP BY ALL" });
    const verdict = async (...flags) =>
      JSON.parse((await zetashift("migrate", "a.sql", "--target=portable", "--format=json", ...flags)).out)
        .files[0].verdicts[0];
    const { dataSets, rows } = await verdict();
    expect(await verdict("--data", "data")).to.include({
      verdict: "agree",
      dataSets: dataSets + 1,
      rows: rows + 2,
    });
  });

  it("names a value that does not fit the schema", async () => {
    writeFiles({ "a.sql": "SELECT id FROM t", "data/t.csv": "id\nseven" });
    const { status, err } = await zetashift("verify", "a.sql", "a.sql", "--data", "data");
    expect(err).to.match(/data\/t\.csv.*seven/);
    expect(status).to.equal(2);
  });
});

describe("privacyUnits", () => {
  inScratchFolder();
  const migrate = (config) => {
    writeFiles({
      ...REPOSITORY,
      "zetashift.yaml": config,
      "a.sql":
        "SELECT WITH ANONYMIZATION OPTIONS(epsilon = 1, delta = 1e-5, kappa = 1) ANON_COUNT(* CLAMPED BETWEEN 0 AND 1) AS n FROM t",
    });
    return zetashift("migrate", "a.sql", "--target", "bigquery");
  };

  it("names the unit in the new clause", async () => {
    const { status, out, err } = await migrate("privacyUnits: { t: id }");
    expect(out).to.include("privacy_unit_column = id");
    expect(err).to.include("agree");
    expect(status).to.equal(0);
  });

  it("is asked for where no table has a unit", async () => {
    const { status, out, err } = await migrate("");
    expect(err).to.include("name it under privacyUnits");
    expect([status, out]).to.eql([1, ""]);
  });

  it("writes nothing for a column that the table lacks", async () => {
    const { status, out, err } = await migrate("privacyUnits: { t: idd }");
    expect(err).to.include("idd");
    expect([status, out]).to.eql([1, ""]);
  });
});
