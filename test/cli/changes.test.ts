import { mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { commitAll, git, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { big, commitThenWrite, DBT, PLAIN, verifyChanges } from "../support/changes.ts";

describe("verify --changed-since", () => {
  inScratchFolder();

  it("passes when nothing has changed", async () => {
    commitThenWrite(PLAIN, { "README.md": "Hello" });
    expect(await verifyChanges()).to.deep.include({
      status: 0,
      verdicts: [],
      err: "No query, view or model has changed.\n",
    });
  });

  it("agrees with a refactoring", async () => {
    commitThenWrite(PLAIN, big("SELECT * FROM shop.orders AS o WHERE 100 < o.total"));
    expect(await verifyChanges()).to.deep.include({ status: 0, verdicts: ["big.sql agree"] });
  });

  it("gives a counterexample, and all that other rows reach", async () => {
    commitThenWrite(PLAIN, big("SELECT * FROM shop.orders WHERE total >= 100"));
    const { status, reports } = await verifyChanges();
    expect(status).to.equal(1);
    expect(reports[0].counterexample).to.include("100");
    expect(reports[0].downstream).to.have.deep.members([
      { table: "shop.regions", columns: ["region", "revenue"] },
      { table: "report.sql", columns: ["revenue"] },
    ]);
  });

  it("narrows a difference to its columns", async () => {
    commitThenWrite(
      PLAIN,
      big("SELECT id, total, UPPER(region) AS region FROM shop.orders WHERE total > 100"),
    );
    const [report] = (await verifyChanges()).reports;
    expect(report.differing).to.eql(["region"]);
    expect(report.downstream).to.eql([
      { table: "shop.regions", columns: ["region"] },
      { table: "report.sql", columns: [] },
    ]);
  });

  const retyped = { name: "id", before: "INT64", after: "STRING", isCompared: true };
  const columnChanges = [
    ["id, 1 AS one, total, region", { added: ["one"] }, 0],
    ["total, region", { removed: ["id"] }, 1],
    ["total, id, region", { reordered: true }, 1],
    ["CAST(id AS STRING) AS id, total, region", { retyped: [retyped] }, 1],
    ["[id] AS id, total, region", { retyped: [{ ...retyped, after: "ARRAY<INT64>", isCompared: false }] }, 1],
  ];
  for (const [list, change, exit] of columnChanges)
    it(`compares the common columns of ${list}`, async () => {
      commitThenWrite(PLAIN, big(`SELECT ${list} FROM shop.orders WHERE total > 100 -- last`));
      const { status, reports, verdicts } = await verifyChanges();
      expect(verdicts).to.eql(["big.sql columns"]);
      expect(reports[0].columns).to.eql({ added: [], removed: [], retyped: [], reordered: false, ...change });
      expect(status).to.equal(exit);
    });

  it("finds a difference beside an added column", async () => {
    commitThenWrite(PLAIN, big("SELECT *, 1 AS one FROM shop.orders WHERE total > 101"));
    expect((await verifyChanges()).verdicts).to.eql(["big.sql differ"]);
  });

  it("finds a change of order beside an added column", async () => {
    commitThenWrite(
      { ...PLAIN, "q.sql": "SELECT id FROM shop.orders ORDER BY id" },
      { "q.sql": "SELECT id, total FROM shop.orders ORDER BY id DESC" },
    );
    expect((await verifyChanges()).reports[0].reason).to.include("a different order");
  });

  it("tells where a removed column went", async () => {
    commitThenWrite(PLAIN, big("SELECT id, region FROM shop.orders WHERE total > 100"));
    expect((await verifyChanges()).reports[0].downstream).to.deep.include({
      table: "report.sql",
      columns: ["revenue"],
    });
  });

  it("compares each statement of a file apart, wherever it has moved", async () => {
    const view = (name, value) => `CREATE VIEW shop.${name} AS SELECT ${value} AS x FROM shop.orders;\n`;
    commitThenWrite(
      { ...PLAIN, "views.sql": view("a", "id") + view("b", "id") + view("c", "id") + view("d", "id") },
      {
        "views.sql": view("e", "id") + view("a", "id") + view("b", "total"),
        "other.sql": `-- ${"moved ".repeat(50)}\n${view("c", "(id)")}`,
      },
    );
    const { reports } = await verifyChanges();
    expect(reports.map(({ name, verdict }) => `${name} ${verdict}`)).to.have.members([
      "shop.e added",
      "shop.b differ",
      "shop.c agree",
      "shop.d deleted",
    ]);
  });

  it("follows added, deleted and renamed files, committed or not", async () => {
    commitThenWrite({ ...PLAIN, "old/gone.sql": "SELECT 'gone'" }, {});
    git("checkout", "-b", "work");
    renameSync("report.sql", "é report.sql");
    commitAll();
    rmSync("old", { recursive: true });
    writeFiles({ "new.sql": "SELECT 2" });
    const { status, reports, verdicts } = await verifyChanges("--changed-since", "main");
    expect(verdicts).to.eql(["new.sql added", "old/gone.sql deleted", "é report.sql agree"]);
    expect(reports[2].oldFile).to.equal("report.sql");
    expect(status).to.equal(0);
    expect((await verifyChanges("old")).verdicts).to.eql(["old/gone.sql deleted"]);
  });

  it("calls a version that no longer parses different", async () => {
    commitThenWrite(PLAIN, big("SELECT FROM"));
    expect((await verifyChanges()).verdicts).to.eql(["big.sql differ"]);
  });

  it("reads the old side through a link", async () => {
    writeFiles({ "real.txt": "SELECT 1 AS x", "a.sql": "{% include 'part.sql' %}" });
    symlinkSync("real.txt", "part.sql");
    commitThenWrite(PLAIN, { "real.txt": "SELECT 2 AS x", "a.sql": "{% include 'part.sql' %} " });
    expect((await verifyChanges("a.sql")).verdicts).to.eql(["a.sql differ"]);
  });

  it("reads the old side with a config and schemas that the change brings", async () => {
    commitThenWrite(
      { "q.sql": "SELECT id FROM orders WHERE total > 1" },
      {
        "zetashift.yaml": "dataset: shop\nschemas: [ddl]\n",
        "ddl/t.sql": PLAIN["tables.sql"],
        "q.sql": "SELECT id FROM orders WHERE 1 < total",
      },
    );
    expect((await verifyChanges()).verdicts).to.eql(["q.sql agree"]);
  });

  describe("through a routine", () => {
    const routines = (value) => ({
      "tax.sql": `CREATE FUNCTION shop.tax(x INT64) AS (${value});`,
      "gross.sql": "CREATE FUNCTION shop.gross(x INT64) AS (x + shop.tax(x));",
      "q.sql": "SELECT shop.gross(total) AS g FROM {% if true %}shop{% endif %}.orders",
    });

    it("compares its callers at any distance", async () => {
      commitThenWrite({ ...PLAIN, ...routines("DIV(x, 10)") }, routines("DIV(x, 5)"));
      const { verdicts, reports } = await verifyChanges();
      expect(verdicts).to.eql(["gross.sql differ", "q.sql differ", "tax.sql differ"]);
      expect(reports[1].calls).to.have.members(["shop.gross", "shop.tax"]);
    });

    it("compares the callers of a table function", async () => {
      const above = (operator) => ({
        "f.sql": `CREATE TABLE FUNCTION shop.above(n INT64) AS SELECT id FROM shop.orders WHERE total ${operator} n`,
      });
      commitThenWrite(
        { ...PLAIN, ...above(">"), "q.sql": "SELECT * FROM {% if true %}shop{% endif %}.above(5)" },
        above(">="),
      );
      expect((await verifyChanges("q.sql")).verdicts).to.eql(["q.sql differ"]);
    });

    it("does not agree where changed code cannot be run", async () => {
      const script = (value) => ({
        "tax.sql": `CREATE FUNCTION shop.tax(x INT64) RETURNS INT64 LANGUAGE js OPTIONS (library = 'gs://b/l.js') AS 'return ${value}';`,
      });
      commitThenWrite({ ...PLAIN, ...routines(""), ...script(1) }, script(2));
      const { status, verdicts } = await verifyChanges();
      expect(verdicts).to.eql(["gross.sql unverified", "q.sql unverified", "tax.sql unverified"]);
      expect(status).to.equal(1);
      expect((await verifyChanges("--allow-unverified")).status).to.equal(0);
    });
  });

  describe("in dbt", () => {
    it("compares a model whose macro has changed", async () => {
      commitThenWrite(DBT, { "macros/gross.sql": DBT["macros/gross.sql"].replace("7", "8") });
      const { verdicts, reports } = await verifyChanges("models");
      expect(verdicts).to.eql(["models/big.sql differ"]);
      expect(reports[0].downstream).to.eql([{ table: "summary", columns: ["top"] }]);
    });

    it("compares a model whose variable has changed, from a subfolder", async () => {
      commitThenWrite(DBT, { "dbt_project.yml": DBT["dbt_project.yml"].replace("100", "99") });
      const top = process.cwd();
      process.chdir("models");
      const { verdicts } = await verifyChanges().finally(() => process.chdir(top));
      expect(verdicts).to.eql(["big.sql differ"]);
    });

    it("says that a new comment changes no SQL", async () => {
      commitThenWrite(DBT, { "models/big.sql": `{# Large orders. #}\n${DBT["models/big.sql"]}` });
      expect((await verifyChanges()).reports[0]).to.include({ verdict: "agree", sameSql: true });
    });

    it("does not pass over a new key of an incremental model", async () => {
      const project = (key) => ({
        "dbt_project.yml": `${DBT["dbt_project.yml"]}models: { shop: { big: { +materialized: incremental, +unique_key: ${key} } } }`,
      });
      commitThenWrite({ ...DBT, ...project("id") }, project("gross"));
      const { verdicts, reports } = await verifyChanges();
      expect(verdicts).to.eql(["models/big.sql unverified"]);
      expect(reports[0].reason).to.match(/have changed: unique_key$/);
    });

    it("does not pass over a change in what a hole stands for", async () => {
      const model = (macro) => ({ "models/m.sql": `SELECT {{ absent.f('${macro}') }} AS x` });
      commitThenWrite({ ...DBT, ...model("a") }, model("b"));
      expect((await verifyChanges()).verdicts).to.eql(["models/m.sql unverified"]);
    });

    const reader = (query) => ({ "models/big.sql": query.replace(/@(\w+)/g, "{{ ref('$1') }}") });
    const upstreamChanges = {
      "a column that it does not read": [
        {
          "models/staged.sql": "SELECT *, 1 AS one FROM shop.orders",
          ...reader("SELECT id, 7 + total AS gross FROM @staged WHERE total > 100"),
        },
        false,
      ],
      "a renamed column": [
        {
          "models/staged.sql": "SELECT id, total AS net, region FROM shop.orders",
          ...reader("SELECT id, net + 7 AS gross FROM @staged WHERE staged.net > 100"),
        },
        true,
      ],
      "a filter that has moved there": [
        {
          "models/staged.sql": "SELECT * FROM shop.orders WHERE total > 100",
          ...reader("SELECT id, total + 7 AS gross FROM @staged AS s"),
        },
        true,
      ],
      "a model that is split off": [
        {
          "models/kept.sql": "SELECT * FROM {{ ref('staged') }} WHERE total > 100 -- only these",
          ...reader("SELECT id, total + 7 AS gross FROM @kept"),
        },
        true,
      ],
    };
    for (const [what, [files, inlined]] of Object.entries(upstreamChanges))
      it(`agrees with a reader when its upstream gains ${what}`, async () => {
        commitThenWrite(DBT, files);
        const { reports } = await verifyChanges("models/big.sql");
        expect(reports[0].verdict).to.equal("agree");
        expect(reports[0].upstream.inlined).to.equal(inlined);
      });

    it("finds a slip beside a renamed column", async () => {
      const [files] = upstreamChanges["a renamed column"];
      commitThenWrite(DBT, { ...files, "models/big.sql": files["models/big.sql"].replace(">", ">=") });
      expect((await verifyChanges()).verdicts).to.eql(["models/big.sql differ", "models/staged.sql columns"]);
    });

    it("does not take a renamed column of a table for a difference", async () => {
      const rename = (path) => ({ [path]: DBT[path].replace("total", "net") });
      commitThenWrite(DBT, {
        ...rename("tables.sql"),
        "models/staged.sql": "SELECT id, net AS total, region FROM shop.orders",
      });
      const [report] = (await verifyChanges()).reports;
      expect(report.verdict).to.equal("unverified");
      expect(report.reason).to.include("different columns of shop.orders");
    });
  });

  it("compares a Dataform action whose include has changed", async () => {
    const limits = (least) => ({ "includes/limits.js": `module.exports = { least: ${least} };` });
    commitThenWrite(
      {
        "tables.sql": PLAIN["tables.sql"],
        "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n",
        "definitions/big.sqlx":
          'config { type: "view" }\nSELECT id FROM shop.orders WHERE total > ${limits.least}',
        "definitions/all.js":
          'publish("a").query("SELECT 1 AS x"); publish("b").query(`SELECT ${limits.least} AS x`);',
        ...limits(1),
      },
      limits(2),
    );
    const { reports } = await verifyChanges();
    expect(reports.map(({ name, verdict }) => `${name} ${verdict}`)).to.eql(["b differ", "big differ"]);
  });

  it("does not pass over a new key of a Dataform table", async () => {
    const table = (key) => ({
      "definitions/t.sqlx": `config { type: "incremental", uniqueKey: ["${key}"] }\nSELECT 1 AS a, 2 AS b`,
    });
    commitThenWrite(
      { "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n", ...table("a") },
      table("b"),
    );
    expect((await verifyChanges()).reports[0].reason).to.match(/have changed: uniqueKey$/);
  });

  describe("as Markdown", () => {
    const comment = async () =>
      (await zetashift("verify", "--changed-since", "HEAD", "--format", "markdown")).out;

    it("keeps the user's text inside code", async () => {
      const query = (text) => ({ "@all `<b>.sql": `SELECT '${text}' AS x` });
      commitThenWrite(query("a"), query("````"));
      const text = await comment();
      expect(text).to.include("**Different**: `` @all `<b>.sql ``");
      expect(text).to.match(/^`````sql\n[^]*'````'[^]*\n`````$/m);
    });

    it("fits a comment", async () => {
      const queries = (letter) =>
        Object.fromEntries(
          Array.from({ length: 60 }, (_, index) => [`q${index}.sql`, `SELECT '${letter.repeat(9000)}' AS x`]),
        );
      commitThenWrite(queries("a"), queries("b"));
      const text = await comment();
      expect(text.length).to.be.below(65536);
      expect(text).to.match(/^-- Abridged.*\n-- Old: .*\n-- New: /m);
      expect(text).to.match(/\d+ more did not fit/);
    });
  });

  const misuses = [
    [["--changed-since", "mian"], "git does not know mian"],
    [["--changed-since", "HEAD", "absent"], "No file matches absent"],
    [["big.sql"], "verify takes two files"],
    [["big.sql", "big.sql", "--format", "markdown"], "needs --changed-since"],
  ];
  for (const [args, message] of misuses)
    it(`refuses ${args.join(" ")}`, async () => {
      commitThenWrite(PLAIN, {});
      const { status, err } = await zetashift("verify", ...args);
      expect([status, err.includes(message)], err).to.eql([2, true]);
    });

  it("says when a shallow clone lacks the base", async () => {
    commitThenWrite(PLAIN, {});
    git("branch", "base");
    for (const branch of ["main", "base"]) {
      git("checkout", branch);
      commitThenWrite({ "q.sql": `SELECT '${branch}'` }, {});
    }
    const top = process.cwd();
    git("clone", "--depth=1", "--no-single-branch", "--branch=main", `file://${top}`, "clone");
    process.chdir("clone");
    const { status, err } = await zetashift("verify", "--changed-since", "origin/base").finally(() =>
      process.chdir(top),
    );
    expect(err).to.include("is the clone shallow?");
    expect(status).to.equal(2);
  });
});

describe("verify with an old version outside the repository", () => {
  inScratchFolder();

  it("takes the new version's schemas", async () => {
    commitThenWrite({ ...PLAIN, "q.sql": "SELECT id, total, region FROM shop.orders" }, {});
    const outside = mkdtempSync(join(tmpdir(), "zetashift-"));
    writeFileSync(join(outside, "old.sql"), "SELECT * FROM shop.orders");
    const { out } = await zetashift("verify", join(outside, "old.sql"), "q.sql");
    rmSync(outside, { recursive: true });
    expect(out).to.match(/^agree/);
  });
});
