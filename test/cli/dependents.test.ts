import { expect } from "chai";
import { git, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { big, commitThenWrite, DBT, PLAIN } from "../support/changes.ts";

describe("lint --dependents", () => {
  inScratchFolder();

  /** The files that are checked, and those with errors. */
  async function lint(...args) {
    const { out } = await zetashift("lint", "--dependents", "--format", "junit", ...args);
    const suites = out.split("<testsuite ").slice(1);
    const nameOf = (suite) => /name="([^"]*)"/.exec(suite)[1];
    return {
      checked: suites.map(nameOf).sort(),
      failed: suites.filter((suite) => suite.includes("<failure")).map(nameOf),
    };
  }

  it("checks the migrations after a changed one, and the readers of a table that it drops", async () => {
    commitThenWrite(
      {
        "zetashift.yaml": "dialect: spanner",
        "migrations/000001.sql": "CREATE TABLE Boat (Id INT64) PRIMARY KEY (Id)",
        "migrations/000002.sql": "",
        "migrations/000003.sql": "CREATE ROLE pilot",
        "boats.sql": "SELECT Id FROM Boat",
        "other.sql": "SELECT 1",
      },
      { "migrations/000002.sql": "DROP TABLE Boat" },
    );
    expect(await lint("migrations/000002.sql")).to.eql({
      checked: ["boats.sql", "migrations/000002.sql", "migrations/000003.sql"],
      failed: ["boats.sql"],
    });
  });

  it("checks readers at any distance, and no other file", async () => {
    commitThenWrite(
      { ...PLAIN, "other.sql": "SELECT big FROM other.big" },
      big("SELECT id, region FROM shop.orders"),
    );
    const expected = { checked: ["big.sql", "regions.sql", "report.sql"], failed: ["regions.sql"] };
    expect(await lint("--changed-since", "HEAD")).to.eql(expected);
    expect(await lint("big.sql")).to.eql(expected);
  });

  it("needs no git", async () => {
    writeFiles(PLAIN);
    expect((await lint("regions.sql")).checked).to.eql(["regions.sql", "report.sql"]);
  });

  it("checks the readers of a name that a file no longer defines", async () => {
    commitThenWrite(PLAIN, { "big.sql": PLAIN["big.sql"].replace("shop.big", "shop.large") });
    expect((await lint("--strict", "big.sql")).failed).to.eql(["regions.sql"]);
  });

  it("checks the readers of a deleted model", async () => {
    commitThenWrite(DBT, { "models/staged.sql": null });
    const expected = { checked: ["models/big.sql", "models/summary.sql"], failed: ["models/big.sql"] };
    expect(await lint("--changed-since", "HEAD")).to.eql(expected);
    expect(await lint("models/staged.sql")).to.eql(expected);
    expect((await lint("--staged")).checked).to.eql([]);
    git("add", "--all");
    expect(await lint("--staged")).to.eql(expected);
    expect(await lint("--staged-dependents")).to.eql(expected);
  });

  it("checks the staged files and their dependents, and no file that is only edited", async () => {
    commitThenWrite({ ...PLAIN, "other.sql": "SELECT 1" }, big("SELECT id, region FROM shop.orders"));
    git("add", "--all");
    writeFiles({ "other.sql": "SELECT oops" });
    const expected = { checked: ["big.sql", "regions.sql", "report.sql"], failed: ["regions.sql"] };
    expect(await lint("--staged")).to.eql(expected);
    expect(await lint("--staged", "big.sql", "other.sql")).to.eql(expected);
    expect(await lint("--staged-dependents", "big.sql")).to.eql(expected);
  });

  it("leaves out a staged file that a hook does not name", async () => {
    commitThenWrite(PLAIN, { ...big("SELECT id, region FROM shop.orders"), "excluded.sql": "SELEC" });
    git("add", "--all");
    expect((await lint("--staged-dependents")).checked).to.eql(["regions.sql", "report.sql"]);
  });

  it("checks the users of a macro, changed or only named", async () => {
    const checked = ["macros/gross.sql", "models/big.sql", "models/summary.sql"];
    commitThenWrite(DBT, {});
    expect(await lint("macros/gross.sql")).to.eql({ checked, failed: [] });
    writeFiles({ "macros/gross.sql": DBT["macros/gross.sql"].replace("7", "tax") });
    expect(await lint("--changed-since", "HEAD")).to.eql({ checked, failed: ["models/big.sql"] });
    expect((await lint("--changed-since", "HEAD", "models")).failed).to.eql(["models/big.sql"]);
  });

  it("checks the readers of a schema file", async () => {
    const schema = (name) => ({ "p/d/t/schema.yaml": `fields:\n  - { name: ${name}, type: INTEGER }\n` });
    commitThenWrite({ ...schema("a"), "q.sql": "SELECT a FROM p.d.t", "r.sql": "SELECT 1" }, schema("b"));
    expect(await lint("--changed-since", "HEAD")).to.eql({ checked: ["q.sql"], failed: ["q.sql"] });
  });
});
