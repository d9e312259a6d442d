import { expect } from "chai";
import { EXAMPLES } from "../page/examples.ts";
import { paneText, press, textOf, withPage, write } from "./browser.ts";

const schema = "CREATE TABLE t (id INT64, name STRING);\nINSERT INTO t VALUES (1, 'a'), (2, NULL)";

const cells = (page) => page.locator("#pane td").allInnerTexts();

describe("the playground's panes", () => {
  it("show what each example's caption says", () =>
    withPage("", async (page) => {
      const expected = {
        "Find a counterexample": /Differ.*CREATE TEMP TABLE orders.*-- New: no rows/s,
        "Prove a refactoring": /Agree.*proved/s,
        "Catch mistakes": /did you mean country.*invalid-time-zone.*type-mismatch.*undone-outer-join/s,
        "Leave legacy SQL": /Agree.*evidence, not proof.*UNION ALL/s,
        "Move to Spanner": /Agree.*assuming .*products\.price.*OR sku LIKE/s,
        "Run without a warehouse": /São Paulo\s+42\.8\s+3\s+saopaulo/,
        "Translate exactly": /DOW.*pages\[1\].*NULLS FIRST/s,
      };
      for (const { title } of EXAMPLES) {
        await press(page, title);
        expect(await paneText(page), title).to.match(expected[title]);
      }
    }));

  it("mark and list findings, and follow the schema and the dialect", () =>
    withPage({ schema, query: "SELECT nmae FROM t QUALIFY ROW_NUMBER() OVER () = 1" }, async (page) => {
      expect(await paneText(page)).to.include("did you mean name");
      expect(await page.locator("#query .cm-lintRange-error").innerText()).to.equal("nmae");
      await press(page, "Query 1:8");
      expect(await page.evaluate("getSelection().toString()")).to.equal("nmae");
      await write(page, "schema", "CREATE TABLE t (nmae STRING)");
      expect(await paneText(page)).to.match(/No findings\s+100% of 1 column reference checked/);
      await page.locator("#query .cm-lintRange-error").waitFor({ state: "detached" });
      await page.getByLabel("Dialect").selectOption("Spanner");
      expect(await paneText(page)).to.match(/Spanner.*QUALIFY|QUALIFY.*Spanner/);
      await page.locator("#query .cm-lintRange").first().waitFor();
    }));

  it("say what was not checked, render Jinja, and apply a fix", () =>
    withPage({ query: "SELECT a FROM unknown" }, async (page) => {
      expect(await paneText(page)).to.match(/in what could be checked.*0% of 1 .*unknown has no schema/s);
      await write(page, "query", "SELECT {{ 'no' ~ 'pe' }} FROM (SELECT 1 AS a)");
      expect(await paneText(page)).to.include("nope");
      await write(page, "query", "SELECT a FROM unknown WHERE a = NULL");
      await press(page, "Write IS NULL");
      expect(await textOf(page, "query")).to.equal("SELECT a FROM unknown WHERE a IS NULL");
    }));

  it("show a migration's diff and verdict, and apply it so that it can be undone", () => {
    const query = "-- Kept.\nSELECT REGEXP_MATCH(name, 'a') AS m\nFROM t";
    return withPage({ schema, query, output: "migrate" }, async (page) => {
      expect(await paneText(page)).to.match(/Agree.*Rewrites: regexp-match/s);
      expect(await page.locator("#pane del").innerText()).to.include("REGEXP_MATCH");
      expect(await page.locator("#pane ins").innerText()).to.include("REGEXP_CONTAINS");
      await press(page, "Apply");
      expect(await textOf(page, "query")).to.match(/^-- Kept\.\nSELECT REGEXP_CONTAINS/);
      expect(await paneText(page)).to.include("Nothing to migrate");
      await page.locator("#query .cm-content").press("ControlOrMeta+z");
      expect(await textOf(page, "query")).to.equal(query);
    });
  });

  it("compare two versions, and name every assumption", () =>
    withPage({ query: "SELECT a, b, c, d, e, f FROM u WHERE a + 0 > 1", output: "compare" }, async (page) => {
      await press(page, "Start from the query");
      expect(await paneText(page)).to.include("Agree");
      await write(page, "revision", "SELECT a, b, c, d, e, f FROM u WHERE a >= 1");
      const text = await paneText(page);
      expect(text).to.match(/Differ.*assuming.*Counterexample.*CREATE TEMP TABLE u/s);
      for (const name of "abcdef") expect(text).to.include(`u.${name} `);
      await write(page, "query", "SELECT (");
      expect(await paneText(page)).to.match(/Unverified\s+The old version has an error on line 1/);
    }));

  it("run the query on the schema's rows, and place an error in its editor", () =>
    withPage({ schema, query: "SELECT * FROM t ORDER BY id", output: "rows" }, async (page) => {
      expect(await paneText(page)).to.include("2 rows");
      expect(await cells(page)).to.deep.equal(["1", "a", "2", "NULL"]);
      await write(page, "query", "DECLARE n DEFAULT 2;\nSELECT id * n FROM t WHERE id = n -- the end");
      await paneText(page);
      expect(await cells(page)).to.deep.equal(["4"]);
      await write(page, "query", "SELECT n FROM UNNEST(GENERATE_ARRAY(1, 2000)) AS n");
      expect(await paneText(page)).to.include("2,000 rows, of which the first 500 are shown");
      await write(page, "query", "SELECT 1;\nSELECT 1 / (id - 1) FROM t");
      expect(await paneText(page)).to.match(/division by zero.*Query 2:/is);
      await write(page, "schema", "CREATE TABLE t (id INT64 NOT NULL);\n\nINSERT INTO t VALUES (NULL);");
      expect(await paneText(page)).to.match(/Schema 3:/);
      await write(page, "schema", "/* never closed");
      expect(await paneText(page)).to.match(/syntax.*Schema 1:1/s);
    }));

  it("translate to both engines, or say why not", () =>
    withPage(
      { schema, query: 'SELECT STARTS_WITH(name, "a") AS a, [id][OFFSET(0)] AS b FROM t' },
      async (page) => {
        expect(await paneText(page, "DuckDB")).to.match(
          /for DuckDB.*starts_with\(.*'a'\).*not run on DuckDB/s,
        );
        expect(await paneText(page, "PostgreSQL")).to.match(/for PostgreSQL.*ARRAY\[id\]/s);
        await press(page, /^Copy$/);
        await page.getByRole("button", { name: "Copied" }).waitFor();
        expect(await page.evaluate("navigator.clipboard.readText()")).to.match(/SELECT.*FROM t;\n$/s);
        await write(page, "query", "SELECT nope FROM t");
        expect(await paneText(page)).to.match(/Not translated to PostgreSQL.*nope.*Query 1:8/s);
      },
    ));

  it("leave the editors working during a long run, which can be stopped", () => {
    const query = "LOOP SELECT SHA512(REPEAT(CAST(RAND() AS STRING), 10000)); END LOOP";
    return withPage({ schema: "create table t(id int64)", query, output: "rows" }, async (page) => {
      await press(page, "Stop");
      expect(await paneText(page)).to.include("Stopped");
      expect(await textOf(page, "query")).to.equal(query);
      await press(page, "Run again");
      await page.getByRole("button", { name: "Stop" }).waitFor();
      await press(page, "Format the schema");
      await page.locator("#schema").getByText("CREATE", { exact: true }).waitFor();
      await write(page, "query", "SELECT 6 * 7");
      await paneText(page);
      expect(await cells(page)).to.deep.equal(["42"]);
    });
  });

  it("are chosen by keyboard, and Tab leaves an editor", () =>
    withPage({ query: "SELECT 1 AS one" }, async (page) => {
      await paneText(page);
      await page.locator("#query .cm-content").press("Tab");
      for (const key of ["End", "ArrowRight", "ArrowLeft", "ArrowLeft", "ArrowLeft"])
        await page.keyboard.press(key);
      expect(await page.getByRole("tab", { selected: true }).innerText()).to.equal("Rows");
      expect(await paneText(page)).to.include("1 row");
    }));

  it("fit a phone's width", () =>
    withPage(
      "",
      async (page) => {
        for (const { title } of EXAMPLES) {
          await press(page, title);
          await paneText(page);
          expect(await page.evaluate("document.documentElement.scrollWidth"), title).to.equal(320);
        }
      },
      { viewport: { width: 320, height: 640 }, colorScheme: "dark" },
    ));
});
