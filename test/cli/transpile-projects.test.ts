import { readFileSync } from "node:fs";
import { expect } from "chai";
import { openDatabase } from "../../src/host/databases.ts";
import { transpile } from "../../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

for (const to of ["duckdb", "postgres"]) {
  describe(`whole projects and scripts on ${to}`, () => {
    inScratchFolder();
    let database;
    before(async () => (database = await openDatabase(to)));
    after(() => database.close());
    const rowsOf = async (sql) => (await database.query(sql)).map((row) => row.map(String).join());
    const translate = (sql, options) => {
      const { text, diagnostics } = transpile(sql, { to, dialect: "bigquery", ...options });
      expect(diagnostics.filter(({ severity }) => severity === "error")).to.eql([]);
      return text;
    };

    it("builds a dbt project in order, with its seeds and ephemeral models", async () => {
      writeFiles({
        "dbt_project.yml": "name: harbor",
        "seeds/piers.csv": "pier,name\n1,North\n2,\n",
        "models/a.sql": "{{ config(materialized='table') }} SELECT SUM(tons) AS tons FROM {{ ref('b') }}",
        "models/b.sql":
          "{{ config(materialized='ephemeral') }} SELECT pier * 10 AS tons FROM {{ ref('piers') }}",
        "models/c.sql": "SELECT ST_GEOGPOINT(1, 2) AS place",
        "models/d.sql": "SELECT COUNT(*) AS n FROM {{ ref('c') }}",
      });
      const { err } = await zetashift("transpile", "models", "--to", to, "--out", "out");
      expect(err).to.include("builds 3 of 5 models and seeds");
      const script = readFileSync("out/_project.sql", "utf8");
      expect(script).to.include("-- Left out: models/d.sql, which reads a table that is left out.");
      expect(await rowsOf(`${script}SELECT tons FROM harbor.a`)).to.eql(["30"]);
    });

    it("builds a Dataform project in order", async () => {
      writeFiles({
        "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d",
        "definitions/a.sqlx": 'config { type: "view" }\nSELECT n + 1 AS n FROM ${ref("b")}',
        "definitions/b.sqlx": 'config { type: "table" }\nSELECT 1 AS n',
      });
      await zetashift("transpile", "definitions", "--to", to, "--out", "out");
      expect(await rowsOf(`${readFileSync("out/_project.sql", "utf8")}SELECT n FROM d.a`)).to.eql(["2"]);
    });

    it("creates the functions of other files", async () => {
      writeFiles({
        "zetashift.yaml": "dialect: bigquery",
        "f.sql": "CREATE FUNCTION u.f(x INT64) AS (x + 1); CREATE FUNCTION u.g(x INT64) AS (u.f(x) * 2)",
        "q.sql": "SELECT u.g(3)",
      });
      expect(await rowsOf((await zetashift("transpile", "q.sql", "--to", to)).out)).to.eql(["8"]);
    });

    it("verifies with parameters, and over the shards of a wildcard", async () => {
      writeFiles({
        "zetashift.yaml": "dialect: bigquery",
        "s.sql": "CREATE TABLE d.e_1 (a INT64); CREATE TABLE d.e_2 (b STRING, a INT64)",
        "q/a.sql": "SELECT _TABLE_SUFFIX AS s, * FROM `d.e_*`",
        "q/b.sql": "SELECT a + @n AS m, '$1 $n' AS t FROM d.e_1",
      });
      const { err } = await zetashift("transpile", "q", "--to", to, "--verify");
      expect(err).to.include("matches only d.e_1, d.e_2").and.include("2 of 2 files translated, 2 verified");
    });

    it("reads a wildcard without known shards as one table", async () => {
      const table = `CREATE SCHEMA d; CREATE TABLE d."e_*" AS SELECT * FROM (VALUES ('1', 5), ('2', 6)) AS v("_TABLE_SUFFIX", a);`;
      const text = translate("SELECT a, _table_suffix FROM `p.d.e_*` WHERE _table_suffix > '1'");
      expect(text).to.include('-- Assumed that one table, d."e_*", has the rows of all shards');
      expect(await rowsOf(table + text)).to.eql(["6,2"]);
      const schema = "CREATE TABLE `d.e_*` (a INT64)";
      expect(await rowsOf(table + translate("SELECT * FROM `d.e_*` ORDER BY a", { schema }))).to.eql([
        "5",
        "6",
      ]);
      expect(transpile("SELECT a FROM `d.e_*`", { to, schema, strict: true }).text).to.equal("");
    });

    const verify = async (sql) => {
      writeFiles({
        "s.sql": "CREATE TABLE d.t (a INT64, s STRING, day DATE, wait INTERVAL, big BIGNUMERIC)",
        "q.sql": sql,
      });
      const [{ verdict }] = JSON.parse(
        (await zetashift("transpile", "q.sql", "--to", to, "--verify", "--format", "json")).out,
      );
      return verdict;
    };
    for (const [name, sql] of Object.entries({
      "with one clock for both sides":
        "SELECT CURRENT_TIMESTAMP() AS t, day < CURRENT_DATE('+14') AS b, 'now()' AS s FROM d.t",
      "columns of types that the engine lacks": "SELECT a, wait, big FROM d.t",
      "a check that the engine makes before it reads a row":
        "SELECT a FROM d.t WHERE a = 7 AND IF(@n > 1, ERROR('too many'), NULL) IS NULL",
      "a subquery that the engine runs before it reads a row":
        "WITH c AS (SELECT b FROM d.u) SELECT a FROM d.t WHERE a IS NOT NULL AND a <= (SELECT b FROM c)",
      "a wildcard without known shards": "SELECT b FROM `d.e_*` WHERE _TABLE_SUFFIX > '2020'",
    }))
      it(`verifies ${name}`, async () => expect(await verify(sql)).to.include({ verdict: "agree" }));

    it("says which data it left out", async () => {
      const verdict = await verify("SELECT JSON_VALUE(IF(a = 7, '{\"k\": 1', '{}'), '$.k') AS k FROM d.t");
      expect(verdict).to.deep.include({ verdict: "agree", unreadable: ["malformed JSON"] });
    });

    it("warns only of the inferred types that matter", () => {
      const text = translate("SELECT id, s.name, s.n / 2 AS h, UNIX_DATE(day) AS d FROM d.t WHERE x > 5");
      expect(text).to.match(/^-- Assumed that d.t has the columns \(x INT64, s.n INT64\)\.\n/);
    });

    it("runs a straight-line script", async () => {
      const script = `DECLARE a, b INT64 DEFAULT 3; DECLARE s STRING;
        BEGIN DECLARE c DEFAULT [1, 2]; SET (a, b) = (b + 1, ARRAY_LENGTH(c) + a); END;
        ASSERT a = 4; SELECT a, b, s, COUNT(*) FROM UNNEST([2, 9]) AS n WHERE n > a GROUP BY 1, 2, 3`;
      expect(await rowsOf(translate(script))).to.eql(["4,5,null,1"]);
      const failure = await rowsOf(translate("ASSERT 1 > 2 AS 'too few'")).catch(({ message }) => message);
      expect(failure).to.include("too few");
    });

    it("stores a NULL array as an empty one", async () => {
      const script = `CREATE TABLE d.t AS SELECT 1 AS id, CAST(NULL AS ARRAY<INT64>) AS xs;
        INSERT d.t (id) VALUES (2); INSERT d.t VALUES (3, NULL), (4, [1]); INSERT d.t (id) SELECT 5 FROM d.t LIMIT 1;
        UPDATE d.t SET xs = NULL WHERE id = 4; SELECT COUNTIF(ARRAY_LENGTH(xs) = 0) FROM d.t`;
      expect(await rowsOf(translate(script))).to.eql(["5"]);
    });

    it("keeps the columns that only * names, or declines", async () => {
      const table = translate("CREATE TABLE d.t AS SELECT 1 AS a, 7 AS b");
      expect(await rowsOf(table + translate("SELECT * FROM d.t WHERE b > 5"))).to.eql(["1,7"]);
      const { diagnostics } = transpile("SELECT TO_JSON_STRING(t) FROM d.t AS t WHERE b > 5", { to });
      expect(diagnostics.map(({ severity }) => severity)).to.eql(["error"]);
    });
  });
}
