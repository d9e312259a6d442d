import { spawnSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { relative, resolve } from "node:path";
import { expect } from "chai";
import { Linter } from "eslint";
import zetashift from "../../src/plugins/eslint.ts";
import { inScratchFolder, writeFiles } from "../support/cli.ts";

const COMMAND = [
  "--import",
  import.meta.resolve("tsx"),
  resolve("node_modules/eslint/bin/eslint.js"),
  "--format=json",
];
const CONFIG = `import zetashift from ${JSON.stringify(import.meta.resolve("../../src/plugins/eslint.ts"))};
export default [
  zetashift.configs.recommended,
  { files: ["own/*.sql"], languageOptions: { dialect: "bigquery", schema: ["u.json"] }, rules: { "zetashift/select-star": "error" } },
];`;
const UNUSED = "WITH unused AS (SELECT 1 AS a) SELECT 2";

function eslint(files, ...flags) {
  writeFiles({
    "eslint.config.mjs": CONFIG,
    "zetashift.yaml": "exclude: [old]",
    "t.sql": "CREATE TABLE t (id INT64)",
    ...files,
  });
  const { stdout, stderr, status } = spawnSync(process.execPath, [...COMMAND, ...flags], {
    encoding: "utf8",
  });
  expect(status, stderr).to.equal(1);
  const results = JSON.parse(stdout).filter(({ messages }) => messages.length > 0);
  return Object.fromEntries(results.map(({ filePath, messages }) => [relative(".", filePath), messages]));
}

describe("the eslint command with our plugin", () => {
  inScratchFolder();

  it("reports what a dbt model's rendering holds, at its place in the template", () => {
    const results = eslint({
      "dbt_project.yml": "name: harbor",
      "macros/twice.sql": "{% macro twice(x) %}{{ x }} * 2{% endmacro %}",
      "models/boats.sql": "SELECT 1 AS hull",
      "models/fleet.sql": "SELECT\n  {{ twice('hul') }}\nFROM {{ ref('boats') }}",
      "models/lost.sql": "SELECT 1 FROM {{ ref('boatz') }}",
    });
    expect(Object.keys(results)).to.have.members(["models/fleet.sql", "models/lost.sql"]);
    const [[name], [ref]] = [results["models/fleet.sql"], results["models/lost.sql"]];
    expect(name).to.include({ ruleId: "zetashift/unknown-name", line: 2, column: 3 });
    expect(name.message).to.include("In twice, at macros/twice.sql:1");
    expect(ref).to.include({ ruleId: "zetashift/unknown-ref", line: 1, column: 18 });
  });

  it("renders Dataform without waiting", () => {
    const results = eslint({
      "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d",
      "includes/math.js": "exports.twice = (x) => `${x} * 2`;",
      "definitions/boats.sqlx": 'config { type: "view" }\nSELECT 1 AS hull',
      "definitions/fleet.sqlx":
        'config { type: "view" }\nSELECT ${math.twice("hul")} AS x FROM ${ref("boats")}',
    });
    expect(Object.keys(results)).to.eql(["definitions/fleet.sqlx"]);
    expect(results["definitions/fleet.sqlx"][0]).to.include({
      ruleId: "zetashift/unknown-name",
      line: 2,
      column: 8,
    });
  });

  it("reports by the recommended config, the user's settings and disable comments", () => {
    const results = eslint({
      "a.sql": "\uFEFFSELECT *,\r\n  '😀', idd FROM t",
      "broken.sqlx": "SELECT (",
      "disabled.sql": [
        "SELECT a; -- eslint-disable-line zetashift/unknown-name -- a reason",
        "# eslint-disable-next-line",
        "SELECT a;",
        "/* eslint-disable zetashift/unknown-name */ SELECT a; /* eslint-enable */",
        "SELECT a; -- zetashift-ignore unknown-name",
        "SELECT '-- eslint-disable-line', a;",
      ].join("\n"),
      "empty.sql": "",
      "old/a.sql": "SELECT (",
      "own/a.sql": "SELECT * FROM u;\nSELECT IFERROR(1, 2);\nSELECT idd FROM u",
      "u.json": '[{ "name": "id", "type": "INTEGER" }]',
      "warned.sql": UNUSED,
    });
    const lines = Object.entries(results).flatMap(([path, messages]) =>
      messages.map(({ line, column, severity, ruleId }) => `${path}:${line}:${column} ${severity} ${ruleId}`),
    );
    expect(lines).to.have.members([
      "a.sql:2:9 2 zetashift/unknown-name",
      "broken.sqlx:1:9 2 zetashift/syntax",
      "disabled.sql:6:34 2 zetashift/unknown-name",
      "own/a.sql:1:8 2 zetashift/select-star",
      "own/a.sql:2:8 2 zetashift/missing-in-engine",
      "own/a.sql:3:8 2 zetashift/unknown-name",
      "warned.sql:1:6 1 zetashift/unused-cte",
    ]);
  });

  it("applies safe fixes, offers the others, and touches nothing that it cannot read", () => {
    const legacy = Buffer.from(`-- café\n${UNUSED}`, "latin1");
    const results = eslint(
      {
        "safe.sql": `\uFEFF${UNUSED}`,
        "unsafe.sql": "SELECT id = NULL FROM t",
        "legacy.sql": legacy,
        "typo/zetashift.yaml": "dialet: spanner",
        "typo/a.sql": UNUSED,
      },
      "--fix",
    );
    expect(readFileSync("safe.sql", "utf8")).to.equal("\uFEFFSELECT 2");
    expect(readFileSync("unsafe.sql", "utf8")).to.equal("SELECT id = NULL FROM t");
    expect(results["unsafe.sql"][0].suggestions[0].fix.text).to.include("IS");
    expect(readFileSync("legacy.sql")).to.eql(legacy);
    expect(results["legacy.sql"][0].message).to.include(
      "ESLint reads only UTF-8, and this file is in Windows-1252",
    );
    expect(results["typo/a.sql"][0].message).to.include("typo/zetashift.yaml:1:1: Unknown key dialet");
  });
});

describe("our plugin in an ESLint that keeps running", () => {
  inScratchFolder();

  it("sees at once that a schema has changed, come or gone", () => {
    const errors = () =>
      new Linter().verify("SELECT id FROM d.t", [zetashift.configs.recommended], resolve("q.sql")).length;
    writeFiles({ "zetashift.yaml": "strict: true" });
    const counts = [errors()];
    for (const column of ["id", "other", "id"]) {
      writeFiles({ "schemas/t.sql": `CREATE TABLE d.t (${column} INT64)` });
      counts.push(errors());
    }
    rmSync("schemas", { recursive: true });
    expect([...counts, errors()]).to.eql([1, 0, 1, 0, 1]);
  });
});
