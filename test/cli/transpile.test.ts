import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

const PROJECT = {
  "zetashift.yaml": "datasets: { p.d: sales }\n",
  "schema.sql":
    "CREATE TABLE p.d.t (a INT64, `Order` STRING); CREATE VIEW p.d.v AS SELECT a + 1 AS b FROM p.d.t;",
};

describe("zetashift transpile", () => {
  inScratchFolder();

  it("writes what it can translate, with names and comments, and nothing for the rest", async () => {
    writeFiles({
      ...PROJECT,
      "q/a/good.sql": "# Totals\nSELECT\n  `Order`, -- the key\n  COUNT(*) AS n\nFROM p.d.t x GROUP BY 1",
      "q/bad.sql": "SELECT a,\n  ST_GEOGPOINT(1, 2) FROM p.d.t",
    });
    const { status, err } = await zetashift("transpile", "q", "--to", "postgres", "--out", "out");
    expect(status).to.equal(1);
    expect(err).to.include("q/bad.sql:2:3 error The translation to PostgreSQL does not support");
    expect(existsSync("out/bad.sql")).to.equal(false);
    expect(readFileSync("out/a/good.sql", "utf8")).to.equal(
      '-- Totals\nSELECT\n  -- the key\n  "Order",\n  count(*) AS n\nFROM sales.t AS x\nGROUP BY 1;\n',
    );
  });

  it("puts a comment before the word that introduces its line", async () => {
    const lines = [
      "-- all",
      "SELECT a",
      "-- source",
      "FROM sales.t",
      "-- first",
      "WHERE a > 1",
      "  -- second",
      "  AND a < 9",
      "  -- third",
      "  AND (a = 2 OR a = 3)",
      "-- keys",
      "GROUP BY a",
      "-- order",
      "ORDER BY a NULLS FIRST",
      "-- few",
      "LIMIT 3;",
      "",
    ];
    writeFiles({ ...PROJECT, "a.sql": lines.join("\n").replace("sales", "p.d") });
    expect((await zetashift("transpile", "a.sql", "--to", "duckdb")).out).to.equal(lines.join("\n"));
  });

  it("verifies on the other data sets where some are too large", async () => {
    writeFiles({
      ...PROJECT,
      "a.sql":
        "SELECT COUNT(*) AS n FROM UNNEST(GENERATE_ARRAY(1, IF((SELECT COUNT(*) FROM p.d.t) = 0, 900, 1))) AS i, UNNEST(GENERATE_ARRAY(1, i))",
    });
    expect((await zetashift("transpile", "a.sql", "--to", "duckdb", "--verify")).err).to.include(
      "1 verified",
    );
  });

  it("prints what the docs show", async () => {
    const page = readFileSync(new URL("../../docs/transpile.md", import.meta.url), "utf8");
    for (const [, text, file] of page.matchAll(/^\$ echo "(.*)" > (.*)$/gm)) writeFiles({ [file]: text });
    const [, command, shown] = /^\$ zetashift (.*)\n([^`]*)/m.exec(page);
    expect((await zetashift(...command.split(" "))).out).to.equal(shown);
  });

  it("assumes a schema only where the translation depends on a type", async () => {
    writeFiles({ "a.sql": "SELECT a FROM d.u WHERE b = 'x'", "b.sql": "SELECT a / b FROM d.u" });
    expect((await zetashift("transpile", "a.sql", "--to", "duckdb")).out).to.equal(
      "SELECT a\nFROM d.u\nWHERE b = 'x';\n",
    );
    const { out, err } = await zetashift("transpile", "b.sql", "--to", "duckdb", "--verify");
    expect(out).to.match(/^-- Assumed that d.u has the columns \(a \w+, b \w+\)\.\n/);
    expect(err).to.include("b.sql:1:19 warning Assumed that d.u has").and.include("1 verified");
    const strict = await zetashift("transpile", "b.sql", "--to", "duckdb", "--strict");
    expect(strict).to.include({ status: 1, out: "" });
    expect(strict.err).to.contain("Unknown table");
  });

  it("puts a file in the same place whichever shard has it", async () => {
    writeFiles({ "q/a/one.sql": "SELECT 1", "q/b/two.sql": "SELECT 2" });
    await zetashift("transpile", "q", "--to", "duckdb", "--out", "out", "--shard", "2/2");
    expect(readdirSync("out", { recursive: true })).to.eql(["b", "b/two.sql"]);
  });

  it("never writes over its input", async () => {
    writeFiles({ "q/a.sql": "SELECT 1" });
    expect((await zetashift("transpile", "q", "--to", "duckdb", "--out", "q")).status).to.equal(2);
  });

  it("verifies queries over views, and DML, on the engine", async () => {
    writeFiles({
      ...PROJECT,
      "q/a.sql": "SELECT b, COUNT(*) AS n FROM p.d.v GROUP BY b",
      "q/b.sql": "UPDATE p.d.t SET `Order` = 'x' WHERE a > 1",
    });
    expect((await zetashift("transpile", "q", "--to", "duckdb", "--verify")).err).to.include(
      "2 of 2 files translated, 2 verified",
    );
  });
});
