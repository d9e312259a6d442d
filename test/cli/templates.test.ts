import { readFileSync, rmSync } from "node:fs";
import { expect } from "chai";
import { migrate, run, transpile, verify } from "../../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

const PROJECT = {
  "zetashift.yaml": "dialect: googlesql",
  "dbt_project.yml": "name: harbor",
  "models/sources.yml": "sources:\n- name: raw\n  tables:\n  - name: calls",
  "seeds/piers.csv": "opened,pier,name\n2031-03-04T05:00:00,1,North\n,2,null\n",
  "models/boats.sql":
    "SELECT hull, hull * 10 AS tons, [hull, 7] AS xs, '{}' AS doc FROM UNNEST([1, 2]) AS hull",
  "macros/all.sql": [
    "{% macro twice(x) %}{{ x }} * 2{% endmacro %}",
    "{% macro put(x) %}{{ x }}{% endmacro %}",
    "{% macro broken() %}",
    "  1 + 'a'",
    "{% endmacro %}",
    "{% macro old(x) %}JSON_EXTRACT({{ x }}, '$.a'){% endmacro %}",
  ].join("\n"),
};

/** Runs a command line in a project whose model `m` has this text. */
async function withModel(text, args, files = {}) {
  writeFiles({ ...PROJECT, "models/m.sql": text, ...files });
  const result = await zetashift(...args);
  expect(result.out + result.err).to.not.match(/(model|source)_\w*\(/);
  return result;
}

const INCREMENTAL = (filter, hook = "DELETE FROM {{ this }} WHERE hull = 0") =>
  `{{ config(materialized='incremental', post_hook="${hook}") }}
SELECT hull FROM {{ ref('boats') }}
{% if is_incremental() %}WHERE ${filter} (SELECT MAX(hull) FROM {{ this }}){% endif %}`;

describe("render", () => {
  inScratchFolder();
  const render = (text, ...flags) => withModel(text, ["render", "models/m.sql", ...flags]);

  it("prints a model's SQL, and a plain file as it is", async () => {
    expect(await render("SELECT {{ twice('hull') }} FROM {{ ref('boats') }}\n")).to.eql({
      status: 0,
      out: "SELECT hull * 2 FROM `harbor`.`boats`\n",
      err: "1 file rendered.\n",
    });
    writeFiles({ "q.sql": "select  1 -- x\r\n" });
    expect((await zetashift("render", "q.sql")).out).to.equal("select  1 -- x\r\n");
  });

  it("shows incremental runs and hooks with --all", async () => {
    const first = await render(INCREMENTAL("hull >"));
    expect(first.out).to.not.include("WHERE");
    expect(first.err).to.include("--all shows 2 more renderings");
    const { out } = await render(INCREMENTAL("hull >"), "--all");
    expect(out.match(/^-- .*/gm)).to.have.members(["-- m, main", "-- m, incremental", "-- post_hook 1"]);
  });

  it("lists holes and undecided conditions with their causes", async () => {
    const { out, err, status } = await render(
      "SELECT {{ var('n') }}\n{% if env_var('E') == 'a' %}, 2{% endif %}",
    );
    expect([status, out]).to.eql([0, "SELECT {{ ?n }}\n, 2"]);
    expect(err).to.match(/m.sql:1:8 info .* the variable n has no value; give it one under `vars`/);
    expect(err).to.match(/m.sql:2:1 info This condition cannot be decided: the environment variable E/);
  });

  it("fails on a template's errors", async () => {
    const { err, status } = await render("SELECT * FROM {{ ref('boatz') }}");
    expect(status).to.equal(1);
    expect(err).to.include("did you mean boats?");
  });

  it("prints JSON, and writes a folder without the files that give no SQL", async () => {
    const [{ renderings }] = JSON.parse((await render("SELECT {{ var('n') }}", "--format", "json")).out);
    const hole = { line: 1, column: 8, endLine: 1, endColumn: 22, cause: { kind: "var", subject: "n" } };
    expect(renderings).to.eql([
      { model: "m", scenario: "main", assumes: "", sql: "SELECT {{ ?n }}", holes: [hole] },
    ]);
    const { err } = await withModel("SELECT {{ 1 + 1 }}", ["render", "--out", "out"]);
    expect(err).to.equal("2 files rendered; 1 gave no SQL.\n");
    expect(readFileSync("out/models/m.sql", "utf8")).to.equal("SELECT 2");
  });
});

describe("run on a template", () => {
  inScratchFolder();
  const runModel = (text, files = {}) => {
    const data = Object.keys(files).some((path) => path.startsWith("data/")) ? ["--data", "data"] : [];
    return withModel(text, ["run", "models/m.sql", "--format", "csv", ...data], files);
  };

  it("runs the models that it reads, ephemeral ones and a package's too", async () => {
    const { out } = await runModel("SELECT SUM(n) AS n FROM {{ ref('heavy') }}, {{ ref('kit', 'one') }}", {
      "models/heavy.sql":
        "{{ config(materialized='ephemeral') }} SELECT {{ twice('tons') }} AS n FROM {{ ref('boats') }}",
      "packages.yml": "packages:\n- package: x/kit",
      "dbt_packages/kit/dbt_project.yml": "name: kit",
      "dbt_packages/kit/models/one.sql": "SELECT 1 AS one",
    });
    expect(out).to.equal("n\n60\n");
  });

  it("reads a seed", async () => {
    const { out } = await runModel("SELECT *, name IS NULL AS n FROM {{ ref('piers') }} ORDER BY pier + 1");
    expect(out).to.equal("opened,pier,name,n\n2031-03-04T05:00:00,1,North,false\n,2,,true\n");
  });

  for (const name of ["calls", "raw.calls"]) {
    it(`takes a source's rows and columns from ${name}.csv`, async () => {
      const { out } = await runModel(
        "SELECT {% for c in adapter.get_columns_in_relation(ref('all_calls')) %}{{ c.name }} + {% endfor %}1 AS n FROM {{ ref('all_calls') }}",
        {
          "models/all_calls.sql": "SELECT * FROM {{ source('raw', 'calls') }}",
          [`data/${name}.csv`]: "a,b\n1,2",
        },
      );
      expect(out).to.equal("n\n4\n");
    });
  }

  it("lets a file replace a model, and says so", async () => {
    const { out, err } = await runModel("SELECT hull FROM {{ ref('boats') }}", {
      "data/boats.csv": "hull\n9",
    });
    expect([out, err]).to.eql(["hull\n9\n", "Read from --data instead of being run: boats.\n"]);
  });

  it("does not take one file for two tables", async () => {
    const { status, err } = await runModel("SELECT 1 FROM {{ ref('calls') }}, {{ source('raw', 'calls') }}", {
      "models/calls.sql": "SELECT 1 AS a",
      "data/calls.csv": "a\n1",
    });
    expect(status).to.equal(2);
    expect(err).to.include("may be meant for calls or for raw.calls");
  });

  it("runs the first build, and says that hooks are left out", async () => {
    const { out, err } = await runModel(`${INCREMENTAL("{{ var('unset') }} >")} ORDER BY 1`);
    expect([out, err]).to.eql(["hull\n1\n2\n", "Not run: post_hook 1.\n"]);
  });

  it("needs no value for what makes no difference", async () => {
    const { out } = await runModel(
      "{% if target.name == 'prod' %}{{ config(tags='x') }}{% endif %}SELECT a FROM {{ source('raw', 'calls') }} -- {{ var('v') }}",
      {
        "models/sources.yml": `sources:\n- name: raw\n  database: "{{ env_var('P') }}"\n  tables:\n  - name: calls`,
        "data/calls.csv": "a\n1",
      },
    );
    expect(out).to.equal("a\n1\n");
  });

  const declined = {
    "a hole": ["SELECT\n  {{ var('n') }}", /m.sql:2:3 error .* under `vars` in the config/],
    "a hole in a string": ["SELECT '{{ env_var('E') }}'", /m.sql:1:9 error .* under `env` in the config/],
    "a hole for a clause": [
      "SELECT 1 FROM UNNEST([1]) AS a {{ absent.filter() }}",
      /m.sql:1:32 error .* not known/,
    ],
    "a condition that matters": [
      "{% if var('a') %}{% endif %}SELECT\n{% if var('b') %}1{% else %}2{% endif %}",
      /m.sql:2:1 error This condition cannot be decided: the variable b has no value/,
    ],
    "a failed tag that leaves no hole": [
      "{% set xs = [1] %}\n{% do xs.append(1 + 'a') %}SELECT {{ xs | length }}",
      /m.sql:2:1 error This tag is not rendered/,
    ],
    "a source without rows": [
      "SELECT a + 1 FROM {{ source('raw', 'calls') }}",
      /m.sql:1:19 error .* raw.calls.csv/,
    ],
    "an unknown model": ["SELECT 1 FROM {{ ref('boatz') }}", /m.sql:1:18 error .* did you mean boats/],
    "a macro's mistake": [
      "SELECT\n\n {{ broken() }}",
      /m.sql:3:2 error [^]* In broken, at macros\/all.sql:4/,
    ],
    "a failure after a tag": ["SELECT {{ twice('1') }},\n ERROR('no')", /m.sql:2:2 error no/],
    "a failure in another model": ["SELECT * FROM {{ ref('bad') }}", /models\/bad.sql:1:24 error .*zero/i],
    "a cycle": ["SELECT * FROM {{ ref('back') }}", /back.sql:1:15 error .* m → back → m/],
    "a disabled model": ["{{ config(enabled=false) }} SELECT 1", /gives no SQL/],
  };
  for (const [what, [text, message]] of Object.entries(declined)) {
    it(`stops at the place of ${what}`, async () => {
      const { status, out, err } = await runModel(text, {
        "models/bad.sql": "SELECT {{ put('1') }}, 1 / 0",
        "models/back.sql": "SELECT * FROM {{ ref('m') }}",
      });
      expect([status, out]).to.eql([1, ""]);
      expect(err).to.match(message);
    });
  }

  it("takes no branch when rendering is turned off", async () => {
    const { status } = await runModel("SELECT {% if a %}1{% else %}2{% endif %}", {
      "zetashift.yaml": "render: false",
    });
    expect(status).to.equal(1);
  });
});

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
      /^unverified: the old version has a hole on line 1/,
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
      "The new version has a hole on line 1",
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

describe("the commands on Dataform", () => {
  inScratchFolder();
  const model = (item, post = "SELECT 9") =>
    `config { type: "table" }\npre_operations { DECLARE k DEFAULT 3 }\nSELECT ${item} AS n FROM \${ref("b")}\npost_operations { ${post} }`;
  beforeEach(() =>
    writeFiles({
      "zetashift.yaml": "dialect: googlesql",
      "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d",
      "definitions/many.js":
        'publish("a").query("SELECT 1 AS a"); publish("b").query((ctx) => `SELECT a + 1 AS b FROM ${ctx.ref("a")}`)',
      "definitions/m.sqlx": model("b + k"),
    }),
  );

  it("runs a table after those that a script defines", async () => {
    const { out, err } = await zetashift("run", "definitions/m.sqlx", "--format", "csv");
    expect([out, err]).to.eql(["n\n5\n", "Not run: post_operations.\n"]);
  });

  it("renders each table of a script, but runs none of them alone", async () => {
    expect((await zetashift("render", "definitions/many.js")).out).to.match(
      /^-- .*a, main\n[^]*^-- .*b, main\n/m,
    );
    expect((await zetashift("run", "definitions/many.js")).err).to.include("more than one script");
  });

  const changes = { "its query": model("b - k"), "its post-operations": model("b + k", "SELECT 8") };
  for (const [what, text] of Object.entries(changes)) {
    it(`finds a change in ${what}`, async () => {
      writeFiles({ "old.txt": text });
      expect((await zetashift("verify", "old.txt", "definitions/m.sqlx")).out).to.match(/^differ/);
    });
  }

  const branching = {
    "a tag": { "definitions/m.sqlx": model("${require('absent').flag ? 1 : 2}") },
    "an include": {
      "includes/c.js": "exports.n = require('absent').flag ? 1 : 2",
      "definitions/m.sqlx": model("${c.n}"),
    },
  };
  for (const [what, files] of Object.entries(branching)) {
    it(`declines if ${what} branches on an absent package`, async () => {
      writeFiles({ ...files, "old.txt": model("1") });
      expect((await zetashift("run", "definitions/m.sqlx")).err).to.include("cannot be decided");
      expect((await zetashift("verify", "old.txt", "definitions/m.sqlx")).out).to.match(/^unverified/);
    });
  }

  it("finds the project of a file that is in no repository", async () => {
    rmSync("zetashift.yaml");
    writeFiles({ "definitions/m.sqlx": model("nope") });
    for (const path of ["definitions/m.sqlx", "definitions"])
      expect((await zetashift("lint", path)).out).to.include("Unknown name nope");
  });

  it("need not run post-operations that are the same", async () => {
    const grant = "GRANT `roles/x` ON TABLE ${self()} TO 'a'";
    writeFiles({ "old.txt": model("k + b", grant), "definitions/m.sqlx": model("b + k", grant) });
    expect((await zetashift("verify", "old.txt", "definitions/m.sqlx")).out).to.match(/^agree/);
  });
});

describe("the library on Jinja", () => {
  const loop = "SELECT {% for n in [1, 2] %}{{ n }} AS c{{ n }}{{ ',' if not loop.last }} {% endfor %}";

  it("runs, verifies, translates and migrates what it renders", () => {
    expect(run(loop).rows).to.eql([["1", "2"]]);
    expect(verify("SELECT 1 AS c1, 3 AS c2", loop).verdict).to.equal("differ");
    expect(transpile(loop, { to: "duckdb" }).text).to.include("AS c2");
    const { rewrites } = migrate("{% set n = 1 %}SELECT {{ n }}, ARRAY_LAST([1, 2])", { target: "portable" });
    expect(rewrites.map(({ status }) => status)).to.eql(["verified"]);
  });

  it("throws at the place of a hole", () => {
    expect(() => run("{% set a = 1 %}\nSELECT {{ a }}, {{ b }}"))
      .to.throw(/variable b/)
      .and.include({ phase: "unsupported", line: 2, column: 17 });
  });
});
