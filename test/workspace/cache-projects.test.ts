import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { commitAll, git, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

// The await gives the very classes that the commands import.
const { NodeTables } = await import("../../src/workspace/dbt/tables.ts");
const { Session } = await import("../../src/analyze/session.ts");
const { CachingHost } = await import("../../src/host/file-system.ts");
const { Documents } = await import("../../src/server/documents.ts");
const { uriOfPath } = await import("../../src/server/positions.ts");

const source = (type) =>
  `sources:\n- name: raw\n  tables:\n  - name: events\n    columns:\n    - {name: s, data_type: ${type}}`;
const macro = (name, value) => `{% macro ${name}() %}${value}{% endmacro %}`;
const project = (value) => `name: shop\nvars: {limit: "${value}"}`;
const PASSES = (name) => `select * from {{ ref('${name}') }}`;

/** Each file's versions, the first of which is sound. `null` is its absence. `last` is three models from `first`. */
const VERSIONS = {
  "zetashift.yaml": ["", "vars: {limit: 'true'}", "dialect: bigquery"],
  "dbt_project.yml": [project(1), project(true)],
  "macros/one.sql": [macro("one", 1), macro("one", true), null],
  "dbt_packages/kit/dbt_project.yml": ["name: kit"],
  "dbt_packages/kit/macros/two.sql": [macro("two", 2), macro("two", true)],
  "seeds/codes.csv": ["code\n1\n", "code\nx\n", "other\n1\n", null],
  "models/sources.yml": [source("int64"), source("bool"), "sources: [", null],
  "models/contract.yml": [
    null,
    "models:\n- name: second\n  config: {contract: {enforced: true}}\n  columns:\n  - {name: a, data_type: bool}",
    "models: [",
  ],
  "models/properties.yml": [
    null,
    "models:\n- name: other\n  config: {alias: another}",
    "models:\n- name: other\n  description: One row.",
    "models:\n- name: first\n  config: {enabled: false}",
    "models:\n- name: first\n  latest_version: 1\n  versions: [{v: 1}, {v: 2}]",
    "models:\n- name: first\n  latest_version: 2\n  versions: [{v: 1}, {v: 2}]",
    "snapshots:\n- name: absent\n  relation: ref('second')",
    source("string"),
    "seeds:\n- name: codes\n  config: {column_types: {code: bool}}",
    "models:\n- name: other\n  config: {alias: !custom tag}",
  ],
  "models/first_v1.sql": [null, "select 1 a, true m, 1 p, 1 v, 1 code, 1 s, 1 t"],
  "models/first_v2.sql": [null, "select 1 a, 1 m, true p, 1 v, 1 code, 1 s, 1 t"],
  "dbt_packages/kit/models/first.sql": [null, "select 1 a, 1 m, 1 p, true v, 1 code, 1 s, 1 t"],
  "models/absent.sql": [null, "select 1 o"],
  "models/alias.sql": ["select 1 + {{ 1 if ref('other').identifier == 'other' else true }} as n"],
  "models/first.sql": [
    "select 1 a, {{ one() }} m, {{ kit.two() }} p, {{ var('limit') }} v, code, s, t\n" +
      "from {{ ref('codes') }}, {{ source('raw', 'events') }}, d.made",
    "select true a, 1 m, 1 p, 1 v, 1 code, 1 s, 1 t",
    "{{ config(enabled=false) }} select 1 a",
    PASSES("third"),
    null,
  ],
  "models/second.sql": [PASSES("first"), `-- Moved.\n${PASSES("first")}`, "select 1 b", null],
  "models/third.sql": [
    PASSES("second"),
    "select {% for c in adapter.get_columns_in_relation(ref('second')) %}{{ c.name }}, {% endfor %} from {{ ref('second') }}",
  ],
  "models/last.sql": ["select a + m + p + v + code + s + t as total from {{ ref('third') }}"],
  "models/other.sql": [
    "select 1 o",
    "{{ config(alias='another') }} select 2 o",
    PASSES("last"),
    PASSES("absent"),
  ],
  "plain/made.sql": ["CREATE TABLE d.made (t INT64)", "CREATE TABLE d.made (t BOOL)", null],
  "plain/part.j2": ["1", "TRUE", null],
  "plain/user.sql": ["SELECT 1 + {% include 'part.j2' %}"],
};

function setVersion(path, index) {
  const text = VERSIONS[path][index];
  if (text === null) rmSync(path, { force: true });
  else writeFiles({ [path]: text });
}

/** Lints with the cache, and expects the same without it. A file that has only just changed is never cached. */
async function lint(...args) {
  await setTimeout(30);
  const [{ load }, loaded] = [NodeTables.prototype, []];
  NodeTables.prototype.load = function (node, schema) {
    loaded.push(node.name);
    return load.call(this, node, schema);
  };
  const cached = await zetashift("lint", ...args).finally(() => (NodeTables.prototype.load = load));
  expect(cached).to.eql(await zetashift("lint", "--no-cache", ...args));
  return { ...cached, loaded };
}

describe("the cache of declarations", () => {
  inScratchFolder();
  beforeEach(async () => {
    for (const path of Object.keys(VERSIONS)) setVersion(path, 0);
    writeFiles({ "plain/q1.sql": "SELECT 1", "plain/q2.sql": "SELECT 2" });
    expect((await lint()).status).to.equal(0);
  });

  it("loads nothing upstream of a model that has changed", async () => {
    writeFiles({ "models/last.sql": "select a + b from {{ ref('third') }}" });
    expect(await lint("models/last.sql")).to.deep.include({ loaded: [] });
  });

  it("stops at a model whose columns have not changed", async () => {
    writeFiles({ "models/first.sql": `-- Moved.\n${VERSIONS["models/first.sql"][0]} where s > 0` });
    expect((await lint("models/last.sql")).loaded).to.eql(["first"]);
  });

  it("follows what a model's config tells its readers", async () => {
    setVersion("models/other.sql", 1);
    expect((await lint()).out).to.include("type-mismatch");
  });

  it("follows what a model's properties tell its readers, in the hook too", async () => {
    commitAll();
    await lint("--dependents", "models/last.sql");
    setVersion("models/properties.yml", 1);
    git("add", ".");
    expect((await lint("--staged-dependents")).out).to.include("models/alias.sql");
  });

  it("checks the readers of a seed whose types change", async () => {
    commitAll();
    setVersion("models/properties.yml", 8);
    git("add", ".");
    expect((await lint("--staged-dependents")).out).to.include("type-mismatch");
  });

  it("keeps the other models when a properties file changes or a model is added", async () => {
    setVersion("models/properties.yml", 2);
    setVersion("models/absent.sql", 1);
    expect((await lint("models/last.sql")).loaded).to.eql([]);
  });

  it("follows a reference to a model that appears, in the hook too", async () => {
    writeFiles({ "models/early.sql": "select o + 1 as n from {{ ref('absent') }}" });
    commitAll();
    expect((await lint("--dependents", "models/early.sql")).out).to.include("unknown-ref");
    writeFiles({ "models/absent.sql": "select true as o" });
    git("add", ".");
    expect((await lint("--staged-dependents", "models/absent.sql")).out).to.include("type-mismatch");
  });

  it("follows the latest version of a model", async () => {
    setVersion("models/first_v1.sql", 1);
    setVersion("models/first.sql", 4);
    writeFiles({ "models/first_v2.sql": VERSIONS["models/first.sql"][0] });
    setVersion("models/properties.yml", 5);
    expect((await lint()).status).to.equal(0);
    setVersion("models/properties.yml", 4);
    expect((await lint()).out).to.include("type-mismatch");
  });

  it("analyzes a model once, for its findings and for its columns", async () => {
    const [{ report }, messages] = [Session.prototype, []];
    Session.prototype.report = function (...args) {
      messages.push(args[2]);
      return report.apply(this, args);
    };
    writeFiles({ "models/second.sql": `select *, 1 + true as x from {{ ref('first') }}` });
    await zetashift("lint", "--no-cache").finally(() => (Session.prototype.report = report));
    expect(messages).to.have.length(1);
  });

  it("follows a changed .gitignore", async () => {
    setVersion("plain/made.sql", 1);
    writeFiles({ ".gitignore": "other" });
    expect((await lint("models/last.sql")).status).to.equal(1);
    writeFiles({ ".gitignore": "made.sql" });
    expect((await lint("models/last.sql")).status).to.equal(0);
  });

  for (const [kind, path] of Object.entries({
    model: "models/first.sql",
    macro: "macros/one.sql",
    variable: "dbt_project.yml",
    package: "dbt_packages/kit/macros/two.sql",
    seed: "seeds/codes.csv",
    source: "models/sources.yml",
    contract: "models/contract.yml",
    config: "zetashift.yaml",
    "CREATE statement": "plain/made.sql",
  }))
    it(`follows a changed ${kind} downstream`, async () => {
      setVersion(path, 1);
      expect((await lint("models/last.sql")).out).to.include("type-mismatch");
      setVersion(path, 0);
      expect((await lint()).status).to.equal(0);
    });

  it("follows a changed include", async () => {
    setVersion("plain/part.j2", 1);
    expect((await lint()).out).to.include("type-mismatch");
  });

  it("follows a model that is renamed, and one that takes its place", async () => {
    renameSync("models/first.sql", "models/renamed.sql");
    expect((await lint()).out).to.include("unknown-ref");
    writeFiles({ "models/deeper/first.sql": VERSIONS["models/first.sql"][1] });
    expect((await lint()).out).to.include("type-mismatch");
  });

  it("ignores a damaged table", async () => {
    for (const entry of readdirSync(process.env.ZETASHIFT_CACHE, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile() && entry.parentPath.endsWith("blobs"))
        writeFileSync(path, readFileSync(path, "utf8").replaceAll("INT64", "BOOL"));
    }
    expect(await lint("models/last.sql")).to.include({ status: 0 });
  });

  it("ignores damaged properties", async () => {
    for (const entry of readdirSync(process.env.ZETASHIFT_CACHE, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      if (entry.isFile())
        writeFileSync(path, readFileSync(path, "latin1").replace("int64", "bytes"), "latin1");
    }
    writeFiles({ "macros/another.sql": macro("another", 1) });
    expect(await lint("models/last.sql")).to.include({ status: 0 });
  });

  for (const isOpenedFirst of [true, false])
    it(`never takes an editor's unsaved text for the file, ${isOpenedFirst ? "before" : "after"} the first findings`, async () => {
      const documents = new Documents(new CachingHost({ cache: true }), {}, [process.cwd()]);
      const open = (path, text) =>
        documents.open({ uri: uriOfPath(resolve(path)), languageId: "sql", version: 1, text });
      const rules = () =>
        documents
          .fileAt("models/last.sql")
          .findings()
          .map(({ rule }) => rule);
      if (!isOpenedFirst) expect(rules()).to.eql([]);
      open("models/first.sql", VERSIONS["models/first.sql"][1]);
      expect(rules()).to.eql(["type-mismatch"]);
      documents.saveCache();
      expect((await lint("models/last.sql")).status).to.equal(0);
    });

  it("gives what a run without it gives, after random edits", async function () {
    this.timeout(600_000);
    commitAll();
    let state = Number(process.env.FUZZ_SEED ?? 7);
    const random = (limit) => Math.floor(((state = (state * 48271) % 2147483647) / 2147483647) * limit);
    const paths = Object.keys(VERSIONS).filter((path) => VERSIONS[path].length > 1);
    const models = paths.filter((path) => path.includes("models/"));
    const findAll = async () => JSON.parse((await zetashift("lint", "--no-cache", "--format", "json")).out);
    let known = JSON.stringify(await findAll());
    for (let step = 0; step < Number(process.env.FUZZ_RUNS ?? 30); step++) {
      const among = random(3) ? models : paths;
      const path = among[random(among.length)];
      setVersion(path, random(2) * random(VERSIONS[path].length));
      git("add", ".");
      const hook = ["--staged-dependents", ...(existsSync(path) && path.endsWith(".sql") ? [path] : [])];
      const kind = random(3);
      const { out } = await lint(...[[], ["models/last.sql"], hook][kind], "--format", "json");
      // The hook must report each finding that the edit brings.
      const all = await findAll();
      const brought = all.filter((finding) => !known.includes(JSON.stringify(finding)));
      if (kind === 2 && !path.startsWith("dbt_packages/"))
        expect(JSON.parse(out)).to.deep.include.members(brought);
      known = JSON.stringify(all);
      if (String(git("status", "--short"))) commitAll();
    }
  });
});
