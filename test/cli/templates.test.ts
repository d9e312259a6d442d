import { readFileSync, rmSync } from "node:fs";
import { expect } from "chai";
import { migrate, run, transpile, verify } from "../../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import { INCREMENTAL, withModel } from "../support/dbt-commands.ts";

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
