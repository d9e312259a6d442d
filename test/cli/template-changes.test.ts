import { readFileSync } from "node:fs";
import { expect } from "chai";
import { inScratchFolder, writeFiles } from "../support/cli.ts";
import { INCREMENTAL, PROJECT, withModel } from "../support/dbt-commands.ts";

describe("verify on templates", () => {
  inScratchFolder();
  const compare = (before, after, ...flags) =>
    withModel(after, ["verify", "old.sql", "models/m.sql", ...flags], { "old.sql": before });
  const from = (items) => `SELECT ${items} FROM {{ ref('boats') }}`;
  const either = (condition, a, b) => from(`{% if ${condition} %}${a}{% else %}${b}{% endif %} AS n`);

  const cases = {
    "a macro for an expression": [
      from("hull + hull AS n"),
      from("{{ twice('hull') }} AS n"),
      /^agree: old and new gave the same/,
    ],
    "a macro for the same text": [
      from("hull*2 AS n"),
      from("{{ twice('hull') }} AS n"),
      /^agree: .* the same SQL/,
    ],
    "a macro without parentheses": [
      from("(hull + 1) * 2 AS n"),
      from("{{ twice('hull + 1') }} AS n"),
      /^differ: [^]*CREATE TABLE `harbor.boats`/,
    ],
    "a change in the incremental branch": [
      INCREMENTAL("hull >"),
      INCREMENTAL("hull >="),
      /^differ: in an incremental run: /,
    ],
    "a new incremental branch": [
      from("hull"),
      `${from("hull")} {% if is_incremental() %}WHERE hull > 1{% endif %}`,
      /^differ: in an incremental run/,
    ],
    "a changed hook": [
      INCREMENTAL("hull >"),
      INCREMENTAL("hull >", "DELETE FROM {{ this }} WHERE hull = 1"),
      /^differ: in post_hook 1/,
    ],
    "a new hook": [
      from("hull"),
      `{{ config(pre_hook='SELECT 1') }}${from("hull")}`,
      /^unverified: only the new version has SQL for pre_hook 1/,
    ],
    "branches in another order": [
      either("var('a')", "hull", "tons"),
      either("not var('a')", "tons", "(hull)"),
      /^agree/,
    ],
    "swapped branches": [
      either("var('a')", "hull", "tons"),
      either("var('a')", "tons", "hull"),
      /^differ: if a is true: /,
    ],
    "a change in the second outcome": [
      either("var('a')", "hull", "tons"),
      either("var('a')", "hull", "hull"),
      /^differ: if a is false: /,
    ],
    "conditions that may be one": [
      either("var('a') == 1", "hull", "tons"),
      either("var('a') in [1]", "hull", "tons"),
      /^unverified: .* different conditions/,
    ],
    "a change in a branch that is not taken": [
      either("var('a', 0)", "hull", "tons"),
      either("var('a', 0)", "7", "tons"),
      /^unverified: line 1 .* is never rendered/,
    ],
    "holes that look alike": [
      from("'{{ var('a') }}'"),
      from("'{{ var('a') | upper }}'"),
      /^unverified: the old version is not wholly rendered on line 1/,
    ],
    "a failed tag that leaves no hole": [
      from("hull"),
      `{% do 1 + 'a' %}${from("hull")}`,
      /^unverified: the new version is not wholly rendered on line 1/,
    ],
    "too many outcomes": Array(2)
      .fill(from("{% for v in 'abcde' %}{% if var(v) %}1 AS {{ v }},{% endif %}{% endfor %} hull"))
      .concat(/^unverified: not every outcome/),
    "an unknown model": [
      from("hull"),
      "SELECT hull FROM {{ ref('boatz') }}",
      /^differ: the new version has an error on line 1/,
    ],
  };
  for (const [what, [before, after, verdict]] of Object.entries(cases))
    it(`judges ${what}`, async () => expect((await compare(before, after)).out).to.match(verdict));

  it("renders the files of two projects each with its own macros", async () => {
    const copy = Object.fromEntries(
      Object.entries(PROJECT).map(([path, text]) => [`copy/${path}`, text.replace("* 2", "* 3")]),
    );
    const text = from("{{ twice('hull') }} AS n");
    const { out } = await withModel(text, ["verify", "copy/models/m.sql", "models/m.sql"], {
      ...copy,
      "copy/models/m.sql": text,
    });
    expect(out).to.match(/^differ/);
  });

  it("takes the types of a model from running it on --data", async () => {
    const select = (item) => `SELECT ${item} AS n FROM {{ ref('all_calls') }}`;
    writeFiles({
      "models/all_calls.sql": "SELECT * FROM {{ source('raw', 'calls') }}",
      "data/calls.csv": "a\n1",
    });
    expect((await compare(select("a + a"), select("a * 3"))).out).to.match(/^differ.*assuming/);
    expect((await compare(select("a + a"), select("a * 3"), "--data", "data")).out).to.match(
      /^differ.*differ$/m,
    );
  });

  it("writes a comparison of the first builds", async () => {
    const { out } = await compare(INCREMENTAL("hull >"), INCREMENTAL("hull >="), "--emit-sql");
    expect(out).to.include("-- Only the first builds are compared.").and.include("FROM `harbor`.`boats`");
    expect((await compare(from("1"), from("{{ var('n') }}"), "--emit-sql")).err).to.include(
      "The new version is not wholly rendered on line 1",
    );
  });
});

describe("transpile on a template", () => {
  inScratchFolder();
  const translate = (text, ...flags) =>
    withModel(text, ["transpile", "models/m.sql", "--to", "duckdb", ...flags]);

  it("translates the first build, and verifies it", async () => {
    const { out, err } = await translate(INCREMENTAL("hull >"), "--verify");
    expect(out).to.equal("SELECT hull\nFROM harbor.boats;\n");
    expect(err).to.include("1 of 1 file translated, 1 verified");
    expect(err).to.match(/Only the first build is translated. Left out: .*post_hook 1/);
  });

  it("needs a table's dataset, but not its project", async () => {
    const sources = (key) => ({
      "models/sources.yml": `sources:\n- name: raw\n  ${key}: "{{ env_var('P') }}"\n  tables:\n  - name: calls`,
    });
    const args = ["transpile", "models/m.sql", "--to", "duckdb"];
    const text = "SELECT COUNT(*) FROM {{ source('raw', 'calls') }}";
    expect((await withModel(text, args, sources("database"))).out).to.include("FROM raw.calls");
    expect((await withModel(text, args, sources("schema"))).err).to.match(/m.sql:1:22 error .* under `env`/);
  });

  it("declines at places in the template", async () => {
    expect((await translate("SELECT\n'{{ var('n') }}'")).err).to.match(/m.sql:2:2 error .* under `vars`/);
    expect((await translate("SELECT 1\n{% if var('a') %}, 2{% endif %}")).err).to.match(
      /m.sql:2:1 error This condition/,
    );
    expect((await translate("SELECT {{ twice('1') }},\n  ST_GEOGPOINT(1, 2)")).err).to.match(
      /m.sql:2:3 error/,
    );
  });

  it("skips files that give no SQL", async () => {
    const { status, err } = await withModel("SELECT 1", ["transpile", "--to", "duckdb"]);
    expect([status, err]).to.eql([0, "2 of 2 files translated; 1 more gave no SQL.\n"]);
  });
});

describe("migrate on a template", () => {
  inScratchFolder();
  async function migrated(text) {
    const { out } = await withModel(text, [
      "migrate",
      "models/m.sql",
      "--target",
      "portable",
      "--write",
      "--format",
      "json",
    ]);
    const [{ rewrites, diagnostics, verdicts }] = JSON.parse(out).files;
    return {
      text: readFileSync("models/m.sql", "utf8"),
      statuses: rewrites.map(({ status }) => status),
      messages: diagnostics.map(({ message }) => message).join(),
      verdicts,
    };
  }

  it("verifies the whole statement beside a macro and a ref", async () => {
    const { text, statuses, verdicts } = await migrated(
      "SELECT {{ twice('hull') }} AS n, ARRAY_FIRST(xs) AS x FROM {{ ref('boats') }}",
    );
    expect(text).to.equal("SELECT {{ twice('hull') }} AS n, xs[OFFSET(0)] AS x FROM {{ ref('boats') }}");
    expect(statuses).to.eql(["verified"]);
    expect(verdicts[0]).to.not.have.property("alone");
  });

  const wrong = {
    "an operation": [
      `SELECT {{ put("doc = '' OR doc") }} LIKE ANY ('a', 'b') FROM {{ ref('boats') }}`,
      /would (differ|copy)/,
    ],
    "an operation, without a schema": [
      `SELECT {{ put("a = '' OR b") }} LIKE ANY ('a') FROM {{ source('raw', 'calls') }}`,
      /the rendered SQL would have an error/,
    ],
    "an aggregate": [
      "SELECT hull, tons + {{ put('SUM(tons)') }} AS n, tons FROM {{ ref('boats') }} GROUP BY ALL",
      /the rendered SQL would have an error/,
    ],
    "an aggregate in one outcome": [
      "SELECT hull, hull + {{ '1' if var('a') else 'SUM(tons)' }} AS n FROM {{ ref('boats') }} GROUP BY ALL",
      /if a is false: /,
    ],
    "a list of columns": [
      "SELECT {{ put('hull, tons') }}, COUNT(*) FROM {{ ref('boats') }} GROUP BY ALL",
      /may add columns/,
    ],
    "a list of patterns": [
      "SELECT doc LIKE ANY ({{ absent.patterns() }}) FROM {{ ref('boats') }}",
      /may give a list/,
    ],
    "a key": [
      "SELECT hull, {{ absent.key() }} AS n, COUNT(*) FROM {{ ref('boats') }} GROUP BY ALL",
      /may be a key/,
    ],
  };
  for (const [what, [source, message]] of Object.entries(wrong)) {
    it(`refuses where a tag may give ${what}`, async () => {
      const { text, statuses, messages } = await migrated(source);
      expect([text, statuses]).to.eql([source, ["refused"]]);
      expect(messages).to.match(message);
    });
  }

  it("verifies text that a loop repeats, and reports what another branch holds", async () => {
    const { text, statuses, messages } = await migrated(
      "SELECT {% for c in 'ab' %}ARRAY_FIRST(xs) AS {{ c }},{% endfor %} {% if is_incremental() %}1{% else %}ARRAY_LAST(xs){% endif %} AS n FROM {{ ref('boats') }}",
    );
    expect(text).to.include("{% for c in 'ab' %}xs[OFFSET(0)] AS {{ c }},");
    expect(statuses).to.eql(["verified", "refused"]);
    expect(messages).to.include("it shows only once the template is rendered");
  });

  it("verifies under an inferred schema where the table has none", async () => {
    const { statuses, verdicts } = await migrated(
      "SELECT JSON_EXTRACT({{ put('doc') }}, '$.a') FROM {{ source('raw', 'calls') }}",
    );
    expect(statuses).to.eql(["verified"]);
    expect(verdicts[0].assumed[0]).to.include({ path: "doc", type: "STRING" });
  });

  it("reports what only a macro's expansion holds", async () => {
    const { statuses, messages } = await migrated("SELECT {{ old('doc') }} FROM {{ ref('boats') }}");
    expect(statuses).to.eql(["refused"]);
    expect(messages).to.equal(
      "Not rewritten: a macro writes it; change it by hand\nIn old, at macros/all.sql:6",
    );
  });
});

describe("lint --fix on a template", () => {
  inScratchFolder();
  async function fixed(text) {
    await withModel(text, ["lint", "models/m.sql", "--unsafe-fixes"]);
    return readFileSync("models/m.sql", "utf8");
  }

  it("changes literal text only", async () => {
    const text = (test) =>
      `SELECT hull ${test} AS a, {{ put('tons = NULL') }} AS b, {{ put('doc') }} = NULL AS c FROM {{ ref('boats') }}`;
    expect(await fixed(text("= NULL"))).to.equal(text("IS NULL"));
  });

  for (const condition of ["is_incremental()", "var('a')", "var('a', false)"]) {
    it(`keeps a CTE that is read only if ${condition}`, async () => {
      const text = `WITH c AS (SELECT 1 AS a) SELECT 2 AS a {% if ${condition} %}FROM c{% endif %}`;
      expect(await fixed(text)).to.equal(text);
    });
  }

  it("names a model plainly in a hook's mistake", async () => {
    const { out } = await withModel(
      `{{ config(post_hook="INSERT {{ this }} (b) VALUES (1)") }} SELECT 1 AS a`,
      ["lint", "models/m.sql"],
    );
    expect(out).to.include("m has no column b");
  });
});
