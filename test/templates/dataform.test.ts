import { expect } from "chai";
import { fixIn, lintIn } from "../../src/api/lint.ts";
import { MemoryFileSystem } from "../../src/workspace/memory-file-system.ts";
import { Workspaces } from "../../src/workspace/workspaces.ts";
import { openRepository } from "../support/project.ts";
import { ABSENT_PACKAGE, BASE, MODEL, open, settings, VIEW } from "../support/dataform.ts";

describe("a .sqlx file renders", () => {
  for (const [what, text, expected, others] of [
    [
      "every form of ref and resolve",
      "${ref('ships')} ${ref('d', 'ships')} ${ref('p', 'd', 'ships')} ${ref(['d', 'ships'])} ${ref({ schema: 'd', name: 'ships' })} ${resolve({ dataset: 'd', name: 'ships' })} ${ctx.ref('ships')}",
      Array(7).fill("`p.d.ships`").join(" "),
    ],
    [
      "its own names",
      "config { name: 'n', schema: 's', database: 'b' } ${self()} ${name()} ${schema()} ${database()}",
      "`b.s.n` n s b",
    ],
    [
      "the prefix and suffixes, except for a declaration",
      "${ref('ships')} ${ref('raw')}",
      "`p_x.d_y.z_ships` `p.d.raw`",
      {
        ...settings("projectSuffix: x\ndatasetSuffix: y\nnamePrefix: z"),
        "definitions/raw.js": "declare({ name: 'raw' })",
      },
    ],
    [
      "an assertion in its own dataset",
      "config { type: 'assertion' } ${self()}",
      "`p.checks.m`",
      settings("defaultAssertionDataset: checks"),
    ],
    [
      "js blocks, wherever they stand",
      "${a + b} js { const a = 1; } js { function f() { return '}'; } const b = f(); }",
      "1}",
    ],
    ["a variable that shadows a function", "js { const name = 'own'; } ${name}", "own"],
    [
      "nested templates and regular expressions",
      "${['a', 'b'].map((x) => `${x}\\``).join().replace(/[`}']/g, '')}",
      "a,b",
    ],
    [
      "tags in strings but not in comments",
      "'${1}' \"${2}\" '''${3}''' /* ${a} */ -- ${b}",
      "'1' \"2\" '''3''' /* ${a} */ -- ${b}",
    ],
    ["backslashes and backquotes as they are", "r'\\d' `a`", "r'\\d' `a`"],
    ["when", "${when(1 > 0, 'a', 'b')}${when(false, 'c')}${when(false, 'd', 'e')}", "ae"],
    [
      "variables, of which the config's win",
      "${dataform.projectConfig.vars.a} ${dataform.projectConfig.vars.b} ${dataform.projectConfig.vars.c ?? 'default'}",
      "1 own default",
      { ...settings("vars: { a: x, b: own }"), "zetashift.yaml": "vars: { a: 1 }" },
    ],
    ["a variable that is not set as a hole", "x_${dataform.projectConfig.vars.region}", "x_{{ ?region }}"],
    [
      "a missing default as a hole",
      "${ref('ships')}",
      "`{{ ?defaultProject }}.d.ships`",
      { "workflow_settings.yaml": "defaultDataset: d" },
    ],
    [
      "includes and what they require",
      "${top.text}",
      "deep 1 2 q packaged",
      {
        "includes/top.js":
          "exports.text = [require('./lib/deep'), require('../a.json').n, require('includes/b.yaml').asJson.n, require('./c.sql').query, require('@s/pkg')].join(' ')",
        "includes/lib/deep.js": "module.exports = 'deep'",
        "a.json": '{ "n": 1 }',
        "includes/b.yaml": "n: 2",
        "includes/c.sql": "q",
        "node_modules/@s/pkg/package.json": '{ "main": "lib/main" }',
        "node_modules/@s/pkg/lib/main.js": "module.exports = 'packaged'",
      },
    ],
    [
      "an absent package as holes",
      "js { const { f } = require('absent/lib'); } a ${f(1).g} ${`b ${f()}`} ${when(f(), 'c')}",
      "a {{ ?absent }} b {{ ?absent }} {{ ?absent }}",
    ],
    [
      "operations around the query",
      "config { type: 'table' } post_operations { c; } b pre_operations { a1 ---\n a2; -- end\n }",
      "a1 ; a2; -- end b ; c;",
    ],
    ["the statements of an operation", "a\n---\nb", "a ; b"],
    [
      "the time as holes, and no more",
      "${new Date().toISOString().slice(0, 7)}-01 ${new Date(0).getFullYear()} ${Math.random() * 0}",
      "{{ ?the_time }}-{{ ?the_time }}-01 1970 0",
    ],
    ["a random number as a hole", "${Math.floor(Math.random() * 1e9)}", "{{ ?the_time }}"],
  ])
    it(what, () => expect(open(text, others).render(MODEL)).to.eql([expected]));

  it("an incremental table both ways", () => {
    const text =
      "config { type: 'incremental' } pre_operations { ${when(incremental(), 'a')} } b ${incremental()} incremental_where { c }";
    expect(open(text).render(MODEL)).to.eql(["b false", "a ; SELECT * FROM ( b true ) AS subquery WHERE c"]);
  });

  it("in a project with a dataform.json, apart from its neighbour", () => {
    const repository = open("${ref('ships')}", {
      "old/dataform.json": '{ "defaultDatabase": "q", "defaultSchema": "e", "vars": { "v": "1" } }',
      "old/definitions/a.sqlx": `${VIEW}\${self()} \${dataform.projectConfig.vars.v}`,
      "old/definitions/b.sqlx": "SELECT 1 FROM ${ref('ships')}",
    });
    expect(repository.render("old/definitions/a.sqlx")).to.eql(["`q.e.a` 1"]);
    expect(repository.findings("old/definitions/b.sqlx")).to.eql(["error unknown-ref 1"]);
  });
});

describe("lint in a .sqlx file", () => {
  const table = (config, sql = "SELECT id, built FROM ${ref('ships')}") => `config {\n${config}\n}\n${sql}`;
  const reader = (text) => ({ "definitions/t.sqlx": text });
  const READ = `${VIEW}SELECT x FROM \${ref('t')}`;
  for (const [what, text, expected, others] of [
    ["knows a table's columns", `${VIEW}SELECT id,\nsize FROM \${ref('ships')}`, ["error unknown-name 3"]],
    [
      "finds a mistake at its line within a tag",
      "config { type: 'incremental' }\nSELECT id FROM ${ref('ships')} ${when(incremental(), `\nWHERE id > 0\nAND size > 0`)}",
      ["error unknown-name 4"],
    ],
    [
      "checks post-operations against the table",
      `${VIEW}SELECT 1 AS a\npost_operations { SELECT b FROM \${self()} }`,
      ["error unknown-name 3"],
    ],
    [
      "lets the query see what pre-operations declare",
      `${VIEW}SELECT n\npre_operations { DECLARE n INT64 }`,
      [],
    ],
    ["lets a later statement of an operation declare", "SELECT 1\n---\nDECLARE n INT64; SELECT n", []],
    [
      "only warns in a disabled action",
      "config { type: 'view', disabled: true }\nSELECT size FROM ${ref('ships')}",
      ["warning unknown-name 2"],
    ],
    [
      "checks a test and its inputs",
      "config { type: 'test', dataset: 'ships' }\ninput \"d\", \"a\" { SELECT x }\nSELECT y",
      ["error unknown-name 2", "error unknown-name 3"],
    ],
    [
      "calls no CTE unused that a branch reads",
      `${VIEW}WITH a AS (SELECT 1 AS x) SELECT 1 \${when(false, 'FROM a')}`,
      [],
    ],
    [
      "knows what an operation creates",
      READ,
      ["error unknown-name 2"],
      reader("config { hasOutput: true } CREATE TABLE ${self()} (y INT64)"),
    ],
    [
      "allows for columns that are added later",
      READ,
      [],
      reader(`${VIEW}SELECT 1 AS y post_operations { ALTER TABLE \${self()} ADD COLUMN x INT64 }`),
    ],
    [
      "knows a function that an operation creates",
      `${VIEW}SELECT \${ref('t')}(1) AS a,\n\${ref('t')}(1, 2) AS b`,
      ["error type-mismatch 3"],
      {
        ...reader("config { hasOutput: true } CREATE FUNCTION ${self()}(n INT64) AS (n)"),
        "zetashift.yaml": "strict: true",
      },
    ],
    [
      "finds a declaration in the catalog",
      READ,
      ["error unknown-name 2"],
      {
        ...reader("config { type: 'declaration', schema: 'raw' }"),
        "ddl.sql": "CREATE TABLE raw.t (y INT64)",
      },
    ],
    [
      "knows the actions of actions.yaml",
      READ,
      ["error unknown-name 2"],
      {
        "definitions/a/actions.yaml": "actions: [{ view: { filename: t.sql } }]",
        "definitions/a/t.sql": "SELECT 1 AS y",
      },
    ],
    [
      "rejects an unknown dependency",
      table("type: 'view',\ndependencies: ['d.ships', 'boats']"),
      ["error unknown-ref 3"],
    ],
    [
      "knows a table's own assertions by name",
      table("type: 'view', dependencies: ['d_t_assertions_uniqueKey_0']"),
      [],
      reader("config { type: 'view', assertions: { uniqueKey: ['y'] } } SELECT 1 AS y"),
    ],
    [
      "rejects an ambiguous reference",
      READ,
      ["error unknown-ref 2"],
      { "definitions/t.js": "for (const schema of 'ab') declare({ schema, name: 't' })" },
    ],
    [
      "rejects a reference to an operation without output",
      READ,
      ["error invalid-template 2"],
      reader("SELECT 1"),
    ],
    ["trusts a reference that an absent package may define", READ, [], ABSENT_PACKAGE],
    [
      "warns of a likely misspelling all the same",
      "SELECT 1 FROM ${ref('shipz')}",
      ["warning unknown-ref 1"],
      ABSENT_PACKAGE,
    ],
    [
      "trusts a reference that a broken file may define",
      READ,
      [],
      { "definitions/other.sqlx": "config { name: }" },
    ],
    [
      "trusts a reference that depends on the time",
      "SELECT 1 FROM ${ref('t' + new Date().getFullYear())}",
      [],
    ],
    [
      "checks partitionBy and clusterBy",
      table(
        "type: 'table', bigquery: {\npartitionBy: 'DATE_TRUNC(build, YEAR)',\nclusterBy: ['id', 'name'] }",
      ),
      ["error unknown-config-column 3", "error unknown-config-column 4"],
    ],
    ["accepts ingestion time", table("type: 'table', partitionBy: 'DATE(_PARTITIONTIME)'"), []],
    [
      "checks uniqueKey",
      table("type: 'incremental',\nuniqueKey: ['key']"),
      ["error unknown-config-column 3"],
    ],
    [
      "checks assertions",
      table(
        "type: 'view', assertions: {\nuniqueKeys: [['id'], ['a']],\nnonNull: ['b', 'id + 1'],\nrowConditions: ['id > 0',\n'built > 1'] }",
      ),
      ["error unknown-config-column 3", "error unknown-config-column 4", "error type-mismatch 6"],
    ],
    ["rejects a tag that is never closed", "SELECT 1,\n${ref('ships'", ["error invalid-template 2"]],
    [
      "rejects a tag's syntax, and checks the rest",
      "SELECT ${1 +},\nsize FROM ${ref('ships')}",
      ["error invalid-template 1", "error unknown-name 2"],
    ],
    [
      "rejects a misspelt helper",
      "SELECT ${h.twise(1)},\n${hh.twice(1)}",
      ["error invalid-template 1", "error invalid-template 2"],
      { "includes/h.js": "exports.twice = (x) => x" },
    ],
    [
      "only notes a name that an absent package may define",
      "SELECT ${helper()}",
      ["info unrendered-tag 1"],
      ABSENT_PACKAGE,
    ],
    [
      "only notes an exception that a variable may avoid",
      "SELECT ${dataform.projectConfig.vars.list.split(',')}",
      ["info unrendered-tag 1"],
    ],
    [
      "notes a broken include where it is used",
      "SELECT ${h.f()}",
      ["info unrendered-tag 1"],
      { "includes/h.js": "exports.f = (" },
    ],
    [
      "blames a js block once",
      "\njs { const a = require('./missing'); }\nSELECT ${a},\nsize FROM ${ref('ships')}",
      ["error invalid-template 2", "error unknown-name 4"],
    ],
    ["rejects a wrong type", "config { type: 'tabel' }\nSELECT 1", ["error invalid-template 1"]],
    ["rejects a closing semicolon", `${VIEW}SELECT 1\n;\n`, ["error invalid-template 3"]],
    ["rejects a second statement in a view", `${VIEW}SELECT 1\n---\nSELECT 2`, ["error invalid-template 3"]],
    [
      "rejects a block that the type cannot have",
      `${VIEW}SELECT 1\nincremental_where { TRUE }`,
      ["error invalid-template 3"],
    ],
  ])
    it(what, () => expect(open(text, others).findings(MODEL)).to.eql(expected));

  it("suggests a name, and names the include that wrote a mistake", () => {
    const repository = open("SELECT ${h.size()} FROM ${ref('ships')}; SELECT 1 FROM ${ref('shipz')}", {
      "includes/h.js": "\nexports.size = () => 'size'",
    });
    const [name, ref] = repository.lint(MODEL);
    expect(name.message).to.include("In h.size, at includes/h.js:2");
    expect(ref).to.include({
      column: 63,
      message: "The project neither defines nor declares shipz; did you mean ships?",
    });
  });

  it("fixes literal text, but none within a tag", () => {
    const sql = "WITH unused AS (SELECT 1 AS a) SELECT 2";
    const fix = (text) => fixIn(open(text).environment(MODEL), text, {}, true).text;
    expect(fix(VIEW + sql)).to.equal(`${VIEW}SELECT 2`);
    expect(fix(`${VIEW}\${\`${sql}\`}`)).to.equal(`${VIEW}\${\`${sql}\`}`);
  });

  it("masks the tags of a file outside any project, and those of all files without an engine", () => {
    const text = `${VIEW}SELECT \${a.b} FROM \${ref('none')} WHERE 1 + TRUE`;
    expect(openRepository({ [MODEL]: text }).findings(MODEL)).to.eql(["error type-mismatch 2"]);
    const workspaces = new Workspaces(
      { files: new MemoryFileSystem({ ...BASE, "zetashift.yaml": "", [MODEL]: text }) },
      {},
    );
    expect(lintIn(workspaces.of(MODEL).environmentFor(MODEL), text).map(({ rule }) => rule)).to.eql([
      "type-mismatch",
    ]);
  });
});
