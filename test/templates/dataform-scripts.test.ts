import { readFileSync, rmSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { lintIn } from "../../src/api/lint.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { openRepository } from "../support/project.ts";
import { BASE, MODEL, open, openScript, SCRIPT, SETTINGS, VIEW } from "../support/dataform.ts";

describe("a Dataform script", () => {
  it("defines every kind of action", () => {
    const script = `
      publish("a", { type: "incremental", schema: "s" }).preOps(["x", "y"]).query((ctx) => \`\${ctx.self()} \${ctx.incremental()}\`).tags("t");
      publish("b").config({ database: "q" }).type("table").query((ctx) => ctx.postOps("z") + ctx.ref("c"));
      declare({ dataset: "raw", name: "c" });
      operate("d", (ctx) => ["one", ctx.resolve("b")]);
      assert("e").query("check");
      test("f").dataset("b").input("c", "given").expect("wanted");`;
    expect(openScript(script).render(SCRIPT)).to.eql([
      "x ; y ; `p.s.a` false",
      "x ; y ; `p.s.a` true",
      "`p.raw.c` ; z",
      "one ; `q.d.b`",
      "check",
      "given",
      "wanted",
    ]);
  });

  it("has each action's findings at their text, or else at the call", () => {
    const script = [
      "for (const name of ['a', 'b'])",
      "  publish(name).query((ctx) => `SELECT id,",
      "    ${name === 'a' ? 'id' : 'si' + 'ze'} AS other",
      "    FROM ${ctx.ref('ships')} WHERE weight > 0`);",
      "operate('c', (ctx) => 'SELECT 1 FROM ' +",
      "  ctx.ref('boats'));",
    ].join("\n");
    const places = openScript(script)
      .lint(SCRIPT)
      .map(({ rule, line, column }) => `${rule} ${line}:${column}`);
    expect(places).to.eql(["unknown-name 2:3", "unknown-name 4:36", "unknown-ref 6:12"]);
  });

  it("keeps the actions that it defined before it failed", () => {
    const repository = openScript("publish('a', 'SELECT 1 AS x');\n\npublsh('b');", {
      [MODEL]: "SELECT y FROM ${ref('a')}; SELECT y FROM ${ref('c')}",
    });
    expect(repository.findings(SCRIPT)).to.eql(["error invalid-template 3"]);
    expect(repository.findings(MODEL)).to.eql(["error unknown-name 1"]);
  });

  it("says that an absent package hides its actions", () => {
    expect(openScript("\nrequire('absent')({});").findings(SCRIPT)).to.eql(["info unrendered-tag 2"]);
  });

  it("is checked in the text at hand", () => {
    const { environment } = openScript("publish('a', 'SELECT 1')");
    expect(lintIn(environment(SCRIPT), "publish('a', 'SELECT x')").map(({ rule }) => rule)).to.eql([
      "unknown-name",
    ]);
  });

  it("pairs its actions across two instants, though their number depends on the time", () => {
    const script =
      "for (let y = 2030; y < new Date().getFullYear(); y++) declare({ name: 'y' + y });\npublish('a', 'SELECT 1');";
    const repository = openScript(script, { [MODEL]: "SELECT 1 FROM ${ref('later')}" });
    expect(repository.render(SCRIPT)).to.eql(["SELECT 1"]);
    expect(repository.findings(MODEL)).to.eql([]);
  });
});

describe("Dataform's sandbox", () => {
  const OTHER = "definitions/z.sqlx";
  const others = {
    "includes/h.js": "exports.column = 'size'",
    [OTHER]: "SELECT ${h.column} FROM ${ref('ships')}",
  };
  for (const [what, code] of [
    ["an endless loop", "(() => { for (;;); })()"],
    ["endless recursion", "(function f() { return f() + 1; })()"],
    ["runaway memory", "(() => { for (const a = []; ; ) a.push(new ArrayBuffer(1e8)); })()"],
    ["a file", "require('fs').readFileSync('zetashift.yaml')"],
    ["a module outside the project", "require('../../outside.js')"],
    ["the environment", "process.env.HOME"],
    ["a way out through a prototype", "ref.constructor('return process')().env.HOME"],
  ])
    it(`makes a hole of ${what}, and goes on`, () => {
      const repository = open(
        `js { const own = 'weight'; } SELECT \${${code}},\n\${own} FROM \${ref('ships')}`,
        others,
      );
      expect(repository.findings(MODEL)).to.eql(["info unrendered-tag 1", "error unknown-name 2"]);
      expect(repository.findings(OTHER)).to.eql(["error unknown-name 1"]);
    });

  it("outlives endless loops in an include, a script, a config and a js block", () => {
    const stuck = {
      "definitions/a.js": "for (;;) publish('t', 'SELECT 1');",
      "definitions/b.sqlx": "config { name: (() => { for (;;); })() } SELECT 1",
      "definitions/c.sqlx": "js { for (;;); } SELECT 1",
      "definitions/d.sqlx": "SELECT ${a.x}",
    };
    const repository = openRepository({ ...BASE, ...others, ...stuck, "includes/a.js": "for (;;);" });
    for (const path of Object.keys(stuck))
      expect(repository.findings(path), path).to.eql(["info unrendered-tag 1"]);
    expect(repository.findings(OTHER)).to.eql(["error unknown-name 1"]);
  });

  it("survives a script that breaks the built-in objects", () => {
    const repository = openScript("Object.prototype.toJSON = () => 1;", others);
    expect(repository.lint(OTHER).map(({ severity }) => severity)).not.to.include("error");
  });
});

const MUTABLE = {
  ...BASE,
  ...Object.fromEntries(
    Array.from({ length: 8 }, (_, index) => [`definitions/v${index}.sqlx`, `${VIEW}SELECT ${index} AS n`]),
  ),
  "zetashift.yaml": "",
  "includes/h.js": "exports.column = dataform.projectConfig.vars.column ?? require('pkg');",
  "node_modules/pkg/index.js": "module.exports = 'id';",
  [MODEL]: `${VIEW}SELECT \${h.column} FROM \${ref('ships')}`,
};
const CHANGES = [
  ["an include", "includes/h.js", "exports.column = 'size';", "unknown-name"],
  ["a package", "node_modules/pkg/index.js", "module.exports = 'size';", "unknown-name"],
  [
    "a new file that a require prefers",
    "includes/node_modules/pkg.js",
    "module.exports = 'size';",
    "unknown-name",
  ],
  ["the settings", "workflow_settings.yaml", `${SETTINGS}vars: { column: size }`, "unknown-name"],
  ["the config", "zetashift.yaml", "vars: { column: size }", "unknown-name"],
  ["a table's columns", "definitions/ships.sqlx", `${VIEW}SELECT 1 AS key`, "unknown-name"],
  [
    "a table's name",
    "definitions/ships.sqlx",
    "config { type: 'view', name: 'boats' } SELECT 1 AS id",
    "unknown-ref",
  ],
  ["a new namesake", "definitions/more.js", "declare({ schema: 'raw', name: 'ships' })", "unknown-ref"],
  ["a deleted file", "definitions/ships.sqlx", undefined, "unknown-ref"],
];

describe("an open Dataform project", () => {
  for (const [what, path, text, rule] of CHANGES)
    it(`follows a change of ${what}`, () => {
      const repository = openRepository(MUTABLE);
      expect(repository.findings(MODEL)).to.eql([]);
      repository.change(path, text);
      expect(repository.findings(MODEL)).to.eql([`error ${rule} 2`]);
    });
});

describe("the commands in a Dataform project", () => {
  inScratchFolder();
  /** A file that has only just changed is never cached. */
  const lint = async () => {
    await setTimeout(40);
    return JSON.parse((await zetashift("lint", "--format", "json")).out).map(
      ({ file, rule }) => `${file} ${rule}`,
    );
  };

  for (const [what, path, text, rule] of CHANGES)
    it(`keep no cached result past a change of ${what}`, async () => {
      writeFiles(MUTABLE);
      expect(await lint()).to.eql([]);
      if (text === undefined) rmSync(path);
      else writeFiles({ [path]: text });
      expect(await lint()).to.eql([`${MODEL} ${rule}`]);
    });

  it("check and trace scripts, and never change them", async () => {
    const script =
      "publish('s', (ctx) => `with unused as (select 1) select json_extract(name, '$') as j from ${ctx.ref('ships')}`)";
    writeFiles({
      ...BASE,
      "zetashift.yaml": "",
      [SCRIPT]: script,
      "includes/h.js": "exports.a = 1",
      "tool.js": "run()",
    });
    expect(await lint()).to.eql([`${SCRIPT} unused-cte`, `${SCRIPT} deprecated-syntax`]);
    expect((await zetashift("lineage", "--upstream", "s.j")).out).to.include("ships.name");
    for (const command of [
      ["format", "--write"],
      ["migrate", "--write"],
      ["lint", "--fix", "--unsafe-fixes"],
    ])
      for (const path of [".", SCRIPT]) await zetashift(...command, path);
    expect(readFileSync(SCRIPT, "utf8")).to.equal(script);
  });

  it("run a view on the table that a script publishes", async () => {
    const script = "publish('s', 'SELECT 20 AS x UNION ALL SELECT 22'); operate('other', 'SELECT 1');";
    writeFiles({
      ...BASE,
      "zetashift.yaml": "",
      [SCRIPT]: script,
      [MODEL]: `${VIEW}SELECT SUM(x) FROM \${ref('s')}`,
    });
    const { out, err } = await zetashift("run", MODEL);
    expect(out).to.include("42");
    expect(err).not.to.include("other");
  });

  it("leave scripts out if rendering is off", async () => {
    writeFiles({ ...BASE, "zetashift.yaml": "render: false", [SCRIPT]: "publish('s', 'SELECT x')" });
    expect(await lint()).to.eql([]);
  });
});
