import { readFileSync, rmSync } from "node:fs";
import { expect } from "chai";
import { Progress } from "../../src/cli/progress.ts";
import { DISK } from "../../src/host/file-system.ts";
import { commitAll, git, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

const WARNING = "WITH unused AS (SELECT 1 AS a) SELECT 2";
const places = async (...args) =>
  JSON.parse((await zetashift("lint", "--format", "json", ...args)).out).map(
    ({ file, line }) => `${file}:${line}`,
  );

describe("a baseline", () => {
  inScratchFolder();
  const BASELINE = ["--baseline", "base.json"];
  const update = (...paths) => zetashift("lint", ...BASELINE, "--update-baseline", ...paths);
  const saved = () => JSON.parse(readFileSync("base.json", "utf8"));
  beforeEach(async () => {
    writeFiles({ "q/a.sql": "SELECT a;", "q/b.sql": "SELECT b;" });
    expect((await update()).status).to.equal(0);
  });

  it("lists the findings by their lines' text, under a format version", () =>
    expect(saved()).to.eql({
      version: 1,
      findings: {
        "q/a.sql": { "unknown-name": ["SELECT a;"] },
        "q/b.sql": { "unknown-name": ["SELECT b;"] },
      },
    }));

  it("survives moved lines, indentation and line ends", async () => {
    writeFiles({ "q/a.sql": "SELECT 1;\r\n\r\n\tSELECT  a;\r\n" });
    expect(await zetashift("lint", ...BASELINE)).to.eql({
      status: 0,
      out: "",
      err: "2 files checked: 0 errors, 0 warnings, 2 in the baseline. 100% of 2 column references checked.\n",
    });
  });

  it("accepts neither a new finding nor a copy of an old one", async () => {
    writeFiles({ "q/a.sql": "SELECT c;\nSELECT a;\nSELECT a;\nSELECT b;" });
    expect(await places(...BASELINE)).to.eql(["q/a.sql:1", "q/a.sql:3", "q/a.sql:4"]);
  });

  it("holds from another folder", async () => {
    const top = process.cwd();
    process.chdir("q");
    const found = await places("--baseline", "../base.json");
    process.chdir(top);
    expect(found).to.eql([]);
  });

  it("accepts a finding whatever its message says, and wherever the command runs", async () => {
    // As the last release wrote it, when the message had other words.
    const findings = { "q/c.sql": { "null-operand": ["SELECT 1 = NULL;"] } };
    writeFiles({ "q/c.sql": "SELECT 1 = NULL;", "old.json": JSON.stringify({ version: 1, findings }) });
    writeFiles({ "elsewhere/.keep": "" });
    const top = process.cwd();
    process.chdir("elsewhere");
    const found = [await places("../q/c.sql"), await places("../q/c.sql", "--baseline", "../old.json")];
    process.chdir(top);
    expect(found).to.eql([[`${DISK.resolve("q/c.sql")}:1`], []]);
  });

  it("keeps the files that an update did not lint, until they are gone", async () => {
    writeFiles({ "q/a.sql": "SELECT 1" });
    await update("q/a.sql");
    expect(saved().findings).to.have.all.keys("q/b.sql");
    rmSync("q/b.sql");
    await update("q/a.sql");
    expect(saved().findings).to.eql({});
  });

  const damaged = [
    [
      '{ "version": 2, "files": {} }',
      "1:14: This release of zetashift cannot read version 2 of the format; a newer one may",
    ],
    ['{\n<<<<<<< HEAD\n"version": 1 }', "2:1: invalid JSON: Expected property name or '}'"],
    ['{ "version":\n<<<<<<< HEAD\n1, "findings": {} }', "2:1: invalid JSON: Unexpected token '<'"],
    ['{ "version": 1 }', "1:1: findings is missing"],
    ["", "1:1: The file must be a mapping"],
  ];
  for (const [text, message] of damaged) {
    it(`is left as it is after: ${message}`, async () => {
      writeFiles({ "base.json": text });
      expect(await update()).to.eql({ status: 2, out: "", err: `zetashift: base.json:${message}\n` });
      expect(readFileSync("base.json", "utf8")).to.equal(text);
    });
  }

  it("must exist", async () =>
    expect((await zetashift("lint", "--baseline", "no.json")).err).to.include(
      "There is no baseline no.json; --update-baseline writes it",
    ));
});

describe("init", () => {
  inScratchFolder();
  const init = async (files, ...flags) => {
    writeFiles(files);
    expect((await zetashift("init", ...flags)).status).to.equal(0);
    return readFileSync("zetashift.yaml", "utf8");
  };

  it("finds the dialect, other engines' SQL and the layout of tables, and lint takes the result", async () => {
    const config = await init({
      "sql/p/shop/orders/schema.yaml": "fields: [{ name: id, type: INT64 }]",
      "sql/p/shop/ids/query.sql": "SELECT id FROM `p.shop.orders`",
      "report.sql": "SELECT\n  idd FROM p.shop.ids",
      "ports/postgres: #1/a.sql": "SELECT 1::int",
    });
    expect(config).to.include("\ndialect: bigquery\n");
    expect(await places()).to.eql(["report.sql:2"]);
  });

  it("knows Spanner", async () =>
    expect(await init({ "a.sql": "CREATE TABLE t (a STRING(MAX)) PRIMARY KEY (a)" })).to.include(
      "\ndialect: spanner\n",
    ));

  it("sets no dialect without a sign of one", async () =>
    expect(await init({ "a.sql": "SELECT _key FROM t" })).to.include("\n# dialect:"));

  it("replaces a config only with --force", async () => {
    writeFiles({ "zetashift.yaml": "mine: [" });
    expect((await zetashift("init")).status).to.equal(2);
    expect(readFileSync("zetashift.yaml", "utf8")).to.equal("mine: [");
    expect(await init({}, "--force")).to.include("version: 1");
  });
});

describe("--changed-since", () => {
  inScratchFolder();
  beforeEach(() => {
    writeFiles({
      "old.sql": "SELECT a",
      "edited.sql": "SELECT 1",
      "gone.sql": "SELECT 1",
      "theirs.sql": "SELECT a",
    });
    commitAll();
  });

  it("takes what this branch committed, edited or added, and not what the other did", async () => {
    git("branch", "work");
    writeFiles({ "theirs.sql": "SELECT b" });
    commitAll();
    git("checkout", "work");
    writeFiles({ "é/new one.sql": "SELECT a" });
    rmSync("gone.sql");
    commitAll();
    writeFiles({ "edited.sql": "SELECT a", "untracked.sql": "SELECT a" });
    expect(await places("--changed-since", "main")).to.eql([
      "edited.sql:1",
      "untracked.sql:1",
      "é/new one.sql:1",
    ]);
  });

  it("passes when nothing changed", async () =>
    expect((await zetashift("lint", "--changed-since", "main")).status).to.equal(0));

  for (const ref of ["mian", "--all"]) {
    it(`refuses ${ref}`, async () => {
      const { status, err } = await zetashift("lint", `--changed-since=${ref}`);
      expect(err).to.include(`git does not know ${ref}`);
      expect(status).to.equal(2);
    });
  }
});

describe("choosing files", () => {
  inScratchFolder();
  beforeEach(() =>
    writeFiles({
      "q/a.sql": "SELECT a",
      "q/b.sql": "SELECT a",
      "r/q/c.sql": "SELECT a",
      "q/README": "Hello",
    }),
  );

  const configs = [
    ['exclude: [q, "!q/a.sql"]', ["q/a.sql:1", "r/q/c.sql:1"]],
    ["include: [/q/]", ["q/a.sql:1", "q/b.sql:1"]],
    ["include: ['r\\q']", ["r/q/c.sql:1"]],
    ["include: [./]\nexclude: [q]\nrules:\n#  select-star: warning", ["r/q/c.sql:1"]],
  ];
  for (const [config, expected] of configs) {
    it(`follows ${JSON.stringify(config)}`, async () => {
      writeFiles({ "zetashift.yaml": config });
      expect(await places()).to.eql(expected);
    });
  }

  it("takes only SQL for a glob without an extension", async () =>
    expect(await places("q/*")).to.eql(["q/a.sql:1", "q/b.sql:1"]));

  it("checks one staged file against the whole repository's schemas", async () => {
    writeFiles({
      "ddl/t.sql": "CREATE TABLE shop.t (id INT64); SELECT broken",
      "q/a.sql": "SELECT id,\nidd FROM shop.t",
    });
    commitAll();
    expect(await places("q/a.sql")).to.eql(["q/a.sql:2"]);
  });

  it("passes a staged file that the config excludes", async () => {
    writeFiles({ "zetashift.yaml": "exclude: [q]" });
    expect((await zetashift("lint", "q/a.sql")).status).to.equal(0);
  });
});

describe("--max-warnings", () => {
  inScratchFolder();
  for (const [limit, status] of [
    ["0", 1],
    ["1", 0],
    ["-1", 2],
  ]) {
    it(`${limit} gives ${status} for one warning`, async () => {
      writeFiles({ "a.sql": WARNING });
      expect((await zetashift("lint", "--max-warnings", limit)).status).to.equal(status);
    });
  }
});

describe("the progress bar", () => {
  /** What a run of four files shows, if each takes a second. */
  function shown(isInteractive) {
    const { now } = Date;
    let [time, text] = [0, ""];
    Date.now = () => time;
    try {
      const progress = new Progress({ isInteractive, write: (more) => (text += more) }, 4);
      for (; time < 3000; time += 1000) progress.advance();
      progress.clear();
    } finally {
      Date.now = now;
    }
    return text.replace(/\[[#-]+\] /g, "");
  }

  it("comes after a while on a terminal, and is wiped", () =>
    expect(shown(true)).to.equal("\r2/4\r3/4\r\x1b[K"));
  it("is not shown elsewhere", () => expect(shown(false)).to.equal(""));
});
