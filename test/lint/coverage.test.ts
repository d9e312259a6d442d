import { expect } from "chai";
import { analyzeSource } from "../../src/analyze/renderings.ts";
import { lintIn } from "../../src/api/lint.ts";
import { oneEditFrom } from "../../src/base/spelling.ts";
import { blindSpotsOf, coverageOf } from "../../src/lint/coverage/index.ts";
import { openRepository } from "../support/project.ts";

const MODEL = "models/m.sql";
const PROJECT = {
  "dbt_project.yml": "name: port\nvars: { wide: false }",
  "packages.yml": "packages: [{ package: a/absent }]",
  "models/s.yml": `sources:
    - { name: raw, database: p, tables: [{ name: calls, identifier: call_log }, { name: crews, columns: [{ name: captain }, { name: deck_10 }] }] }
    - { name: far, schema: "{{ var('far') }}", tables: [{ name: away }] }`,
  "models/ships.sql": "select 1 as id, 'a' as name, struct(1 as x) as s, json '1' as j",
  "models/staged.sql": "with c as (select * from {{ source('raw', 'calls') }}) select *, 1 as one from c",
  "models/named.sql": "select payload, tags from {{ ref('staged') }}",
};
const SHIPS = "{{ ref('ships') }}";
const CALLS = "{{ source('raw', 'calls') }}";
const environmentOf = (sql, others) =>
  openRepository({ ...PROJECT, [MODEL]: sql, ...others }).environment(MODEL);
const analyze = (sql, others) => analyzeSource(sql, environmentOf(sql, others));
const spots = (sql, checks, others) =>
  blindSpotsOf(analyze(sql, others), {})
    .filter(({ check }) => checks.includes(check))
    .sort((a, b) => a.span.start - b.span.start)
    .map(
      ({ span, causes }) =>
        `${sql.slice(span.start, span.end)}: ${causes.map(({ kind, subject }) => `${kind} ${subject}`.trim()).join(" + ")}`,
    );
const findings = (sql, others) =>
  lintIn(environmentOf(sql, others), sql).map(({ severity, rule }) => `${severity} ${rule}`);

describe("coverage of column references", () => {
  const LOG = "schema p.raw.call_log";
  for (const [what, sql, checked, unchecked, others] of [
    [
      "known columns and fields, but no qualifier or JSON member",
      `select t.id, s.x, j.any from ${SHIPS} t`,
      4,
      [],
    ],
    ["a source, by its real name", `select a from ${CALLS}`, 0, [`a: ${LOG}`]],
    ["a source through a CTE, * and a model", "select a from {{ ref('staged') }}", 0, [`a: ${LOG}`]],
    ["a known column of an open table", "select one from {{ ref('staged') }}", 0, [`one: ${LOG}`]],
    [
      "a qualified column beside an open table",
      `select t.id, name from ${SHIPS} t, ${CALLS}`,
      1,
      [`name: ${LOG}`],
    ],
    ["a field of a value of unknown type", "select payload.a from {{ ref('named') }}", 1, [`a: ${LOG}`]],
    [
      "an element of an array of unknown type",
      "select k from {{ ref('named') }}, unnest(array_reverse(tags))",
      1,
      [`k: ${LOG}`],
    ],
    ["two open tables", `select a from ${CALLS}, d.other`, 0, [`a: ${LOG} + schema d.other`]],
    [
      "a source whose name is not known",
      "select a from {{ source('far', 'away') }}",
      0,
      ["a: source far.away"],
    ],
    [
      "an absent package",
      `select a from (select id, {{ absent.columns() }} from ${SHIPS})`,
      1,
      ["a: package absent"],
    ],
    ["a model of an absent package", "select a from {{ ref('elsewhere') }}", 0, ["a: ref ref(elsewhere)"]],
    ["a variable without a value", "select a from {{ var('table') }}", 0, ["a: var table"]],
    ["a function that is not declared", `select d.f(id).a from ${SHIPS}`, 1, ["a: function d.f"]],
    [
      "EXCEPT, and USING with one known side",
      `select * except (a) from ${SHIPS} join ${CALLS} using (id)`,
      1,
      [`a: ${LOG}`],
    ],
    [
      "a loop, once",
      `select {% for i in [1, 2, 3] %}id + {{ i }} as c{{ i }}, {% endfor %} from ${SHIPS}`,
      1,
      [],
    ],
    [
      "both ways of a condition, once",
      `select id from ${SHIPS} {% if is_incremental() %}where name = ''{% endif %}`,
      2,
      [],
    ],
    [
      "a branch that is ruled out",
      `select id {% if var('wide') %}, upper(name) as n{% endif %} from ${SHIPS}`,
      1,
      ["name: branch if var('wide')"],
    ],
    [
      "a loop without rounds",
      `select id {% for c in var('extra', []) %}, upper(name) as n{% endfor %} from ${SHIPS}`,
      1,
      ["name: branch for c in var('extra', [])"],
    ],
    ["a disabled model", `{{ config(enabled=false) }} select id from ${SHIPS}`, 0, ["id: disabled"]],
    ["a syntax error", "select a, t.b as c from d.t t where where", 0, ["a: invalid", "b: invalid"]],
    ["an ignored line", `select id, -- noqa\n name from ${SHIPS}`, 1, ["id: ignored unknown-name"]],
    [
      "tags that are not rendered",
      "select a from (select {{ x }})",
      0,
      ["a: template"],
      { "zetashift.yaml": "render: false" },
    ],
  ])
    it(`counts ${what}`, () => {
      expect(spots(sql, ["name", "sql"], others)).to.eql(unchecked);
      expect(coverageOf(analyze(sql, others), {}, false)).to.eql({
        references: checked + unchecked.length,
        checked,
        hidden: [],
      });
    });

  it("counts nothing as checked while the rule is off", () =>
    expect(coverageOf(analyze(`select id from ${SHIPS}`), { "unknown-name": "off" }, false).checked).to.equal(
      0,
    ));

  it("keeps the cause of a struct's field through a function and an array", () => {
    const models = {
      "models/packed.sql": `select array_agg(struct(a)) as items, [struct(min(b) as b)][0].b from ${CALLS}`,
    };
    expect(spots("select i.a, b from {{ ref('packed') }}, unnest(items) i", ["type"], models)).to.eql([
      `i.a: ${LOG}`,
      `b: ${LOG}`,
      `items: ${LOG}`,
    ]);
  });

  it("tells of types, keys and refs", () => {
    expect(spots("select payload from {{ ref('named') }}", ["type"])).to.eql([`payload: ${LOG}`]);
    expect(spots(`select id, name from ${SHIPS} group by {{ absent.keys() }}`, ["grouping"])).to.eql([
      "group by {{ absent.keys() }}: package absent",
    ]);
    expect(spots(`select id from ${SHIPS} group by id`, ["grouping", "type", "ref"])).to.eql([]);
    expect(spots("select 1 from {{ ref('elsewhere') }}", ["ref"])).to.eql([
      "{{ ref('elsewhere') }}: ref ref(elsewhere)",
    ]);
  });
});

describe("a name that no schema confirms", () => {
  const node = (name) => ({
    metadata: { database: "p", schema: "raw", name },
    columns: {
      id: { name: "id", type: "INT64", index: 1 },
      info: { name: "info", type: "STRUCT<a INT64>", index: 2 },
    },
  });
  const CATALOG = {
    "models/opaque.sql": "select {{ absent.columns() }}",
    "target/catalog.json": JSON.stringify({
      nodes: { "model.port.opaque": node("opaque"), "model.port.ships": node("ships") },
      sources: { "source.port.raw.calls": node("call_log") },
    }),
  };
  const WARNING = ["warning uncatalogued-column"];
  for (const [sql, expected] of [
    [`select id, info.a from ${CALLS}`, []],
    [`select other from ${CALLS}`, WARNING],
    [`select other.a.b from ${CALLS}`, WARNING],
    [`select * except (other) from ${CALLS}`, WARNING],
    ["select other from p.raw.call_log", WARNING],
    ["select one, id from {{ ref('staged') }}", []],
    ["select other from {{ ref('staged') }}", WARNING],
    ["select other from {{ ref('opaque') }}", WARNING],
    [`select name from ${SHIPS}`, []],
    [`select info from ${SHIPS}`, ["error unknown-name"]],
    [`select other from ${CALLS} join d.t on true`, []],
    [`select _partitiontime from ${CALLS}`, []],
    [`select (select max(name) from ${CALLS}) from ${SHIPS}`, []],
    [
      `select a, info.b from (select info, info.* from (select * from ${CALLS} union all select * from ${CALLS}))`,
      [],
    ],
  ])
    it(`gives ${expected.join() || "nothing"} beside catalog.json: ${sql}`, () =>
      expect(findings(sql, CATALOG)).to.eql(expected));

  it("counts as checked where catalog.json has the table", () =>
    expect(coverageOf(analyze(`select id from ${CALLS}`, CATALOG), {}, false).checked).to.equal(1));

  for (const [name, expected] of [
    ["captian", ["warning misspelt-column"]],
    ["captain", []],
    ["captains", []],
    ["deck_11", []],
    ["steward", []],
  ])
    it(`gives ${expected.join() || "nothing"} for ${name} beside the documented columns`, () =>
      expect(findings(`select ${name} from {{ source('raw', 'crews') }}`)).to.eql(expected));
});

describe("a name that is one slip from another of its file", () => {
  for (const [query, expected] of [
    ["select captian from d.t where captain = captain || ''", ["warning misspelt-column"]],
    ["select s.captian from d.t where s.captain = s.captain || ''", ["warning misspelt-column"]],
    ["select height, weight from d.t", []],
    ["select t.captian from d.t join d.u on u.captain = u.captain || t.a", []],
    ["select nr_deck from d.t where nu_deck = nu_deck || ''", []],
  ])
    it(`gives ${expected.join() || "nothing"}: ${query}`, () => expect(findings(query)).to.eql(expected));
});

describe("GROUP BY over several tables without schemas", () => {
  for (const [query, expected] of [
    ["select a, b from d.t join d.u using (k) group by a", ["error ungrouped-column"]],
    ["select a, b from d.t join d.u using (k) group by a, u.b", []],
    ["select s.a, u.b + 1 from d.t join d.u using (k) group by t.s, b + 1", []],
    ["select a from d.t, unnest(items) as item group by item", []],
  ])
    it(`gives ${expected.join() || "nothing"}: ${query}`, () => expect(findings(query)).to.eql(expected));
});

describe("one slip", () => {
  it("is a wrong, missing, extra or swapped letter", () => {
    const near = ["abxd", "abd", "abcdd", "xabcd", "bacd", "abdc", "bcd"];
    expect(oneEditFrom("abcd", [...near, "abcd", "ab", "cbad", "axyd", "badc", "acbde"])).to.eql(near);
  });
});
