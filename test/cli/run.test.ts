import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

async function output(files, query, ...flags) {
  writeFiles({ ...files, "q.sql": query });
  return zetashift("run", "q.sql", ...(Object.keys(files).length > 0 ? ["--data", "data"] : []), ...flags);
}

describe("run", () => {
  inScratchFolder();

  it("prints a table", async () => {
    const { out } = await output(
      {},
      "SELECT @n + 1 AS n, '日本' AS s, [STRUCT(1 AS a)], NULL",
      "--param",
      "n=41",
    );
    expect(out.split("\n")).to.include.members([
      "|  n | s    | f0_       |  f1_ |",
      '| 42 | 日本 | [{"a":1}] | NULL |',
    ]);
  });

  it("computes the ordered rows that LIMIT drops under any seed but 0, as an engine may", async () => {
    const sql = "FROM UNNEST([0, 3]) AS n |> ORDER BY n DESC |> SELECT DIV(6, n) AS q |> LIMIT 1";
    expect((await output({}, sql)).out).to.include("| 2 |");
    expect((await output({}, sql, "--seed", "1")).err).to.include("by zero");
  });

  it("takes the default seed by its number", async () => {
    const byDefault = await output({}, "SELECT RAND()");
    expect(await output({}, "SELECT RAND()", "--seed", "0")).to.eql(byDefault);
    expect((await output({}, "SELECT RAND()", "--seed", "1")).out).to.not.equal(byDefault.out);
  });

  it("keeps text as text in CSV", async () => {
    const { out } = await output(
      {},
      `SELECT '=1+1' AS a, 'x,"y' AS b, '' AS c, NULL AS d, -1 AS e`,
      "--format",
      "csv",
    );
    expect(out).to.equal(`a,b,c,d,e\n'=1+1,"x,""y","",,-1\n`);
  });

  const clean = "id,day,price,zip\n1,2031-04-13,1.5,01234\n2,2031-04-03,,99999\n";
  const saved = {
    "as it is": clean,
    "in UTF-16 with CRLF": Buffer.from(`\uFEFF${clean.replaceAll("\n", "\r\n")}`, "utf16le"),
    "by a German spreadsheet":
      "\uFEFFID;Day ;Price;Zip\r\n1;13.04.2031;1,5;01234\r\n;;;\r\n2;03.04.2031;;99999\r\n\r\n",
  };
  for (const [how, content] of Object.entries(saved)) {
    it(`infers the types of a file saved ${how}`, async () => {
      const { out } = await output(
        { "data/orders.csv": content },
        "SELECT id + 1, day + 1, price * 2, zip FROM shop.orders",
        "--format",
        "json",
      );
      expect(JSON.parse(out).rows).to.eql([
        ["2", "2031-04-14", 3, "01234"],
        ["3", "2031-04-04", null, "99999"],
      ]);
    });
  }

  it("reads nested NDJSON by the schema, and keeps large integers", async () => {
    const files = {
      "s.sql": "CREATE TABLE d.t (id INT64, lines ARRAY<STRUCT<price NUMERIC>>, note STRING)",
      "data/t.ndjson": '{"ID": 9007199254740993, "lines": [{"price": 0.1}]}\n',
    };
    const { out } = await output(files, "SELECT * FROM d.t", "--schema", "s.sql", "--format", "json");
    expect(JSON.parse(out).rows).to.eql([["9007199254740993", [["0.1"]], null]]);
  });

  const unclear = [
    ["day\n03/04/2031\n", "data/t.csv, row 2, column day: 03/04/2031 could have the day or the month first"],
    ["n;m\n1,234;1\n", "data/t.csv, row 2, column n: the comma of 1,234 could mark decimals or thousands"],
    ["a,b\n1,2\n\n3\n", "data/t.csv, row 4: it has 1 cell, but the header has 2"],
  ];
  for (const [content, message] of unclear) {
    it(`says ${message}`, async () => {
      const { status, err } = await output({ "data/t.csv": content }, "SELECT * FROM t");
      expect(err).to.include(message);
      expect(status).to.equal(2);
    });
  }

  it("points at the expression that fails", async () => {
    const { status, err } = await output({}, "SELECT 1,\n  2 + 1 / n FROM UNNEST([0]) AS n");
    expect(err).to.include("q.sql:2:7 error Division by zero");
    expect(status).to.equal(1);
  });

  it("stops a runaway script", async () =>
    expect((await output({}, "LOOP END LOOP", "--max-rows", "5000")).err).to.include("limit of 5,000 rows"));

  it("says that private aggregates are not private", async () => {
    const query =
      "SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS(epsilon = 1, delta = 0.1, privacy_unit_column = id) COUNT(*) FROM t";
    expect((await output({ "data/t.csv": "id\n1\n" }, query)).err).to.include("not private");
  });
});
