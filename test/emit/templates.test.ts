import { expect } from "chai";
import fc from "fast-check";
import { formatIn } from "../../src/api/format.ts";
import { loadEngine } from "../../src/host/engine.ts";
import { tokenize } from "../../src/syntax/lexer.ts";
import { renderJinja } from "../../src/templates/jinja/index.ts";
import { MemoryFileSystem } from "../../src/workspace/memory-file-system.ts";
import { TASKS } from "../../src/workspace/tasks/index.ts";
import { Workspaces } from "../../src/workspace/workspaces.ts";

const lines = (...own) => own.join("\n") + "\n";
const noticesOf = (sql) =>
  formatIn(sql, {}).diagnostics.map(({ line, column, message }) => `${line}:${column} ${message}`);

function check(sql, expected) {
  expect(noticesOf(sql)).to.eql([]);
  expect(formatIn(sql, {}).text).to.equal(expected);
  expect(formatIn(expected, {}).text).to.equal(expected);
}

describe("formatting a template", () => {
  const CASES = {
    "indents the tags of a condition alike, and each branch below its tag": [
      "select a from t where a > 1\n   {% if x %}\nand   b > 5\n {% else %} and c<1\n      {% endif %} group by a",
      lines(
        "SELECT a",
        "FROM t",
        "WHERE",
        "  a > 1",
        "  {% if x %}",
        "    AND b > 5",
        "  {% else %}",
        "    AND c < 1",
        "  {% endif %}",
        "GROUP BY a",
      ),
    ],
    "lays out a loop over queries": [
      "{% for t in ts %}\nselect a,b from {{ t }}\n{% if not loop.last %}\nunion all\n{% endif %}\n{% endfor %}",
      lines(
        "{% for t in ts %}",
        "  SELECT a, b FROM {{ t }}",
        "  {% if not loop.last %}",
        "    UNION ALL",
        "  {% endif %}",
        "{% endfor %}",
      ),
    ],
    "keeps a comma on its side of a tag": [
      "select a\n{% for c in cs %}\n,{{ c }} as x\n{% endfor %}\nfrom t",
      lines("SELECT", "  a", "  {% for c in cs %}", "    , {{ c }} AS x", "  {% endfor %}", "FROM t"),
    ],
    "keeps an operator on its side of a tag": [
      "select 1 from t where\n{% if x %}\na=1 and\n{% endif %}\nb=2",
      lines("SELECT 1", "FROM t", "WHERE", "  {% if x %}", "    a = 1 AND", "  {% endif %}", "  b = 2"),
    ],
    "keeps a short block on its line": [
      "select {% if x %}a{% else %}b{% endif %} as c,d from t",
      lines("SELECT {% if x %}a{% else %}b{% endif %} AS c, d FROM t"),
    ],
    "takes a macro for the body of a CTE": [
      "with d as (\n{{ m(ref('t')) }}\n)\nselect  a,b from d",
      lines("WITH d AS (", "  {{ m(ref('t')) }}", ")", "SELECT a, b", "FROM d"),
    ],
    "takes a macro for a CTE": [
      "with\n{{ ctes() }}\nd as (select 1 as a) select a from d",
      lines("WITH", "  {{ ctes() }}", "  d AS (SELECT 1 AS a)", "SELECT a", "FROM d"),
    ],
    "leaves a line end after a call, whose text may end in a comment": [
      "select {{ m() }}\n,b from t",
      lines("SELECT", "  {{ m() }}", "  , b", "FROM t"),
    ],
    "accepts a file of one tag": ["{{  m( 1 ) }}", lines("{{  m( 1 ) }}")],
    "lays out the SQL of macros": [
      "{% macro m(x) %}\n{% set q %}\nselect  1\n{% endset %}\ncoalesce({{x}},0)\n    {% endmacro %}",
      lines(
        "{% macro m(x) %}",
        "  {% set q %}",
        "    SELECT 1",
        "  {% endset %}",
        "  COALESCE({{x}}, 0)",
        "{% endmacro %}",
      ),
    ],
    "lays out Dataform's blocks": [
      'config {type:"test"}\nselect a,b from ${ref("t")}\n---\nselect  2\npost_operations {delete from ${self()} where a=1}\ninput "t" {\nselect 1 as a }',
      lines(
        'config {type:"test"}',
        'SELECT a, b FROM ${ref("t")}',
        "---",
        "SELECT 2",
        "post_operations {",
        "  DELETE FROM ${self()} WHERE a = 1",
        "}",
        'input "t" {',
        "  SELECT 1 AS a",
        "}",
      ),
    ],
    "lays out Terraform's directives": [
      "select a\n%{ if x ~}\n,b\n%{ endif ~}\nfrom t",
      lines("SELECT", "  a", "  %{ if x ~}", "    , b", "  %{ endif ~}", "FROM t"),
    ],
    "keeps names and signs that touch a tag": [
      "select {{p}}-1,- {{ n }}, {{ q -}}\n count(x) from t{% if x %}_a\n{% endif %}",
      lines(
        "SELECT",
        "  {{p}}-1,",
        "  - {{ n }}, {{ q -}}",
        "  count(x)",
        "FROM t{% if x %}_a",
        "{% endif %}",
      ),
    ],
    "moves a block comment whole": [
      "select\n      /* one\n         two */\n      {{ a }} from t",
      lines("SELECT", "  /* one", "     two */", "  {{ a }}", "FROM t"),
    ],
    "keeps CRLF and a byte order mark": [
      "\uFEFFselect a\r\n{% if x %},b\r\n{% endif %}\r\n",
      "\uFEFFSELECT\r\n  a\r\n  {% if x %}\r\n    , b\r\n  {% endif %}\r\n",
    ],
    "keeps a protected region": [
      "select  {{ a }},\n-- zetashift-format off\n{% if x %}b   as c,\n{% endif %}\n-- zetashift-format on\nd",
      lines(
        "SELECT",
        "  {{ a }},",
        "  -- zetashift-format off",
        "{% if x %}b   as c,",
        "{% endif %}",
        "-- zetashift-format on",
        "  d",
      ),
    ],
  };
  for (const [name, [sql, expected]] of Object.entries(CASES)) it(name, () => check(sql, expected));

  for (const [what, sql] of Object.entries({
    "a name": "{% macro m() %}\n    {{ a }}_date\n{% endmacro %}\n",
    "one line": "{% macro m() -%}\n    if(a,b,c)\n{%- endmacro %}\n",
    "a pattern": "{% macro m() -%}\n{%- if x -%}\nv(a|b)\n{%- endif -%}\n{%- endmacro %}\n",
    Python: "{% macro py_write() %}\nsave(a,b)\n{% endmacro %}\n",
    "a string": "{% set q %}\nselect  1\n{% endset %}\nSELECT '{{ q }}'\n",
  }))
    it(`keeps a body that is ${what}`, () => check(sql, sql));

  it("keeps a macro that another file calls within a string, at any distance", async () => {
    const text = "{% macro default__inner() %}\ncoalesce(a,b)\n{% endmacro %}\n";
    const formatted = async (model) => {
      const files = new MemoryFileSystem({
        "zetashift.yaml": "",
        "inner.sql": text,
        "outer.sql": "{% macro outer() %} {{ inner() }} {% endmacro %}",
        "model.sql": model,
      });
      const workspace = new Workspaces({ files }, {}).of("inner.sql");
      return (await TASKS.format())({ path: "inner.sql", text }, workspace, {}).formatted;
    };
    expect(await formatted('SELECT * FROM EXTERNAL_QUERY("c", """SELECT {{ outer() }}""")')).to.equal(
      undefined,
    );
    expect(await formatted("SELECT {{ outer() }}")).to.include("COALESCE(a, b)");
  });

  it("declines blocks that nest without end", () => {
    const sql = `SELECT 1\n${"{% if a %}\n".repeat(3000)}, 2\n${"{% endif %}\n".repeat(3000)}`;
    expect(noticesOf(sql)).to.eql(["52:1 This file is left alone: its blocks nest too deeply"]);
  });

  it("declines a string that one tag opens and another closes", () => {
    expect(noticesOf(`select {{ "'" }}a   +b{{ "'" }}`)).to.eql([
      "1:8 This file is left alone: this tag may open or close a string",
    ]);
    expect(noticesOf(`select {{ "'" ~ a ~ "'" }}, {{ b | replace("'", "") }}`)).to.eql([]);
  });

  it("declines a quote that the file gives a name, wherever it is printed", () => {
    for (const [definition, tag] of [
      [`{% set q = "'" %}`, "{{ q }}"],
      ['{% set q %}"{% endset %}', "{{ q }}"],
      ["{% macro q() -%} ` {%- endmacro %}", "{{ q() }}"],
      [`{% macro q() %}{{ return("'") }}{% endmacro %}`, "{{ q() }}"],
    ])
      expect(noticesOf(`${definition}\n{% if false %}select\n${tag}a   +b${tag}{% endif %}`), tag).to.eql([
        "3:1 This file is left alone: this tag may open or close a string",
      ]);
    expect(noticesOf(`js { const q = "'"; }\nselect \${q}a   +b\${q}`)).to.have.length(1);
    expect(noticesOf(`{% set q = "'" %}\nselect {{ q ~ a ~ q }}, {{ b | replace(q, "") }}`)).to.eql([]);
    const macro = `{% macro m(q="'") %}\nselect {{ q }}a   +b{{ q }}\nfrom t\n{% endmacro %}\n`;
    expect(formatIn(macro, {}).text).to.equal(macro);
  });

  it("declines a layout that renders other tokens", () => {
    expect(noticesOf(`{% set q = "%c" | format(39) %}\nselect {{ q }}a   +b{{ q }}`)).to.eql([
      "2:8 This file is left alone: a new layout would change what is rendered here",
    ]);
  });

  const DBT = { "dbt_project.yml": `name: p\nvars: { q: "'", dashes: "--" }` };
  for (const [what, path, text, others] of [
    ["a quote from a variable", "models/a.sql", "select {{ var('q') }}a   +b{{ var('q') }}", DBT],
    ["a comment from a variable", "models/a.sql", "select 1, {{ var('dashes') }}, 2, 3\nfrom t where a", DBT],
    [
      "a quote from another file's macro",
      "models/a.sql",
      "select 1\n{% if is_incremental() %}\n, {{ q() }}a   +b{{ q() }}\n{% endif %}",
      { ...DBT, "macros/q.sql": "{% macro q() %}'{% endmacro %}" },
    ],
    [
      "a quote from the config",
      "a.sql",
      "select {{ q }}a   +b{{ q }}",
      { "zetashift.yaml": `vars: { q: "'" }` },
    ],
    [
      "a quote from an include",
      "definitions/a.sqlx",
      'config { type: "view" }\nselect ${marks.q}a   +b${marks.q}',
      { "workflow_settings.yaml": "defaultProject: p", "includes/marks.js": `exports.q = "'";` },
    ],
  ])
    it(`sees ${what}`, async () => {
      const files = new MemoryFileSystem({ "zetashift.yaml": "", [path]: text, ...others });
      const workspace = new Workspaces({ files, loadEngine }, {}).of(path);
      const { formatted, diagnostics } = (await TASKS.format())({ path, text }, workspace, {});
      expect(formatted).to.equal(undefined);
      expect(diagnostics[0].message).to.include("would change what is rendered here");
    });

  it("lays out both branches of each of hundreds of conditions", () => {
    const items = Array.from(
      { length: 600 },
      (_, i) => `{% if a${i} %}\n1+1,\n{% else %}\n2+2,\n{% endif %}`,
    );
    const { text, diagnostics } = formatIn(`select\n${items.join("\n")}\n3`, {});
    expect([text.match(/1 \+ 1/g).length, text.match(/2 \+ 2/g).length, diagnostics]).to.eql([600, 600, []]);
  });

  it("points a notice at its cause", () => {
    expect(noticesOf("{{ config(a=1) }}\nselect 1\n{% if x %}\nfrom t")).to.eql([
      "3:1 This file is left alone: this tag has no matching tag",
    ]);
  });

  it("keeps a branch that does not parse, and lays out the rest", () => {
    const sql = "select a,b from t\n{% if x %}\nwhere a  ilike {{ b }}\n{% endif %}";
    expect(formatIn(sql, {}).text).to.equal(
      lines("SELECT a, b FROM t", "{% if x %}", "  WHERE a  ilike {{ b }}", "{% endif %}"),
    );
    expect(noticesOf(sql)[0]).to.match(/^3:10 A part of this file is kept as written/);
  });

  it("keeps a CTE that does not parse, and lays out the rest", () => {
    const sql = "with a as (\n  select  1 {{ x }} over by {{ y }} 2\n)\nselect  *\nfrom a";
    const expected = lines("WITH a AS (", "  select  1 {{ x }} over by {{ y }} 2", ")", "SELECT *", "FROM a");
    expect(formatIn(sql, {}).text).to.equal(expected);
    expect(formatIn(expected, {}).text).to.equal(expected);
    expect(noticesOf(sql)[0]).to.match(/^2:\d+ A part of this file is kept as written/);
  });

  it("renders the same tokens, whatever white space the tags have or strip", () => {
    const skeleton =
      `select a , {%if~x%} b , {%else%} {{v}} , {%endif%} {%for~i~in~[1,2]%} count ( {{v}} ) {%if~not~loop.last%} + {%endif%}
      {%endfor%} as c {#note#} from {{v}} {%set~z=1%} where a > {{v}} {%if~y%} and not b {%endif%} order by a`.split(
        /\s+/,
      );
    const piece = fc.record({
      space: fc.constantFrom(" ", " ", " ", "\n", "\n  ", "\n", "", " -- c\n", " /* c */ "),
      left: fc.constantFrom("", "", "-"),
      right: fc.constantFrom("", "", "-"),
    });
    const tokensOf = (sql, variables) =>
      tokenize(renderJinja(sql, { variables }).renderings[0].sql.text).tokens.map(({ key, value }) =>
        /val/i.test(key) ? value : key,
      );
    let changed = 0;
    const property = fc.property(
      fc.array(piece, { minLength: skeleton.length, maxLength: skeleton.length }),
      (pieces) => {
        const sql = skeleton
          .map((word, index) => {
            const { space, left, right } = pieces[index];
            if (!word.startsWith("{")) return word + (space || " ");
            return `${word.slice(0, 2)}${left} ${word.slice(2, -2).replaceAll("~", " ")} ${right}${word.slice(-2)}${space}`;
          })
          .join("");
        const { text } = formatIn(sql, { lineWidth: 40 });
        changed += Number(text !== sql);
        expect(formatIn(text, { lineWidth: 40 }).text).to.equal(text);
        for (const x of [true, false])
          for (const y of [true, false])
            expect(tokensOf(text, { x, y, v: "val" }), `${sql}\n${text}`).to.eql(
              tokensOf(sql, { x, y, v: "val" }),
            );
      },
    );
    const numRuns = Number(process.env.FUZZ_RUNS ?? 100);
    fc.assert(property, { seed: 15, numRuns });
    expect(changed).to.be.above(numRuns * 0.8);
  });
});
