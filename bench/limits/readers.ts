// Huge, deep, exponential, endless and malformed input for each reader other than that of plain SQL.

import { list, nest } from "./text.ts";

/** A repository. The first file is the one that a command is given. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

const QUERY = "SELECT 1 AS id";
const DEEP = 100_000;

const jinja = (text: string, others: Files = {}): Files => ({ "a.sql": text, ...others });
const dbt = (text: string, others: Files = {}): Files => ({
  "models/a.sql": text,
  "dbt_project.yml": "name: p\n",
  ...others,
});
const dataform = (text: string, others: Files = {}): Files => ({
  "definitions/a.sqlx": `config { type: "view" }\n${text}`,
  "workflow_settings.yaml": "defaultProject: p\ndefaultDataset: d\n",
  ...others,
});
const legacy = (text: string): Files => ({ "a.sql": `#legacySQL\n${text}` });
const descriptors = (path: string, content: string | Uint8Array): Files => ({
  "a.sql": "SELECT CAST(NULL AS M).id",
  "zetashift.yaml": `schemas: [${path}]\n`,
  [path]: content,
});
const proto = (text: string): Files => descriptors("m.proto", text);
const descriptorSet = (bytes: readonly number[]): Files => descriptors("m.binpb", Uint8Array.from(bytes));

/** A statement makes Jinja render the file. Tags that only print would be holes. */
const printed = (expression: string): string => `{% set x = 1 %}SELECT {{ ${expression} }} AS id`;
const macro = (name: string, body: string): string => `{% macro ${name}() %}${body}{% endmacro %}\n`;

/** YAML in which `a40` has 2 ** 40 leaves. */
const ALIASES = `a0: &a0 [x]\n${list(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]\n`, "")}`;
const columnsOfSource = (columns: string): Files =>
  dbt("SELECT * FROM {{ source('s', 't') }}", {
    "models/s.yml": `sources: [{ name: s, tables: [{ name: t, columns: [${columns}] }] }]`,
  });

const varint = (value: number): number[] =>
  value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
/** A field of the wire format that has a length. */
const field = (number: number, content: readonly number[]): number[] =>
  [number * 8 + 2, ...varint(content.length)].concat(content);
const name = (text: string): number[] => field(1, [...new TextEncoder().encode(text)]);
const messageSet = (body: readonly number[]): Files =>
  descriptorSet(field(1, name("m.proto").concat(field(4, name("M").concat(body)))));
const times = <T>(size: number, item: (index: number) => T[]): T[] =>
  Array.from({ length: size }, (_, index) => item(index)).flat();

/** Every command must end on these, within a small heap and without an internal error. */
export const READER_CASES: Readonly<Record<string, () => Files>> = {
  "jinja-loops": () => jinja(nest(4, "{% for i in range(9999) %}", "", "{% endfor %}") + QUERY),
  "jinja-recursion": () => jinja(macro("m", "{{ m() }}{{ m() }}") + printed("m()")),
  "jinja-doubling": () => jinja(`{% set s = "a" %}${"{% set s = s ~ s %}".repeat(60)}${printed("s")}`),
  "jinja-shared-lists": () => jinja(`{% set s = [] %}${"{% set s = [s, s] %}".repeat(60)}${printed("s")}`),
  "jinja-powers": () => jinja(printed("9 ** (9 ** (9 ** 9))")),
  "jinja-brackets": () => jinja(printed(nest(DEEP, "(", "1", ")"))),
  "jinja-filters": () => jinja(printed(`1${" | abs".repeat(DEEP)}`)),
  "jinja-blocks": () => jinja(nest(20_000, "{% if a %}", QUERY, "{% endif %}")),
  "jinja-branches": () =>
    jinja(`SELECT {% if a %}0${list(10_000, (i) => `{% elif a${i} %}${i}`, "")}{% endif %} AS id`),
  "jinja-alternatives": () =>
    jinja(
      `SELECT\n${list(2000, (i) => `{% if a${i} %}\n1 AS c${i},\n{% else %}\n2 AS c${i},\n{% endif %}\n`, "")}1 AS id`,
    ),
  "jinja-open-tags": () => jinja(`${QUERY} ${"{{ {% {# ".repeat(DEEP)}`),
  "jinja-open-blocks": () => jinja(`${QUERY} ${"{% if a %}{% raw %}".repeat(DEEP)}`),
  "jinja-includes": () =>
    jinja(`{% include "b.sql" %}${QUERY}`, {
      "zetashift.yaml": "dialect: bigquery",
      "b.sql": '{% include "b.sql" %}{% include "b.sql" %}',
    }),

  "jinja-aliased-variables": () =>
    jinja(printed("a40"), { "zetashift.yaml": `vars:\n${ALIASES.replace(/^a/gm, "  a")}` }),

  "dbt-models": () =>
    dbt("SELECT id FROM {{ ref('m0') }}", {
      ...Object.fromEntries(
        times(1000, (i) => [[`models/m${i}.sql`, `SELECT * FROM {{ ref('m${i + 1}') }}`]]),
      ),
      "models/m1000.sql": QUERY,
    }),
  "dbt-diamonds": () =>
    dbt("SELECT id FROM {{ ref('m0') }}", {
      ...Object.fromEntries(
        times(40, (i) => [
          [
            `models/m${i}.sql`,
            `SELECT id FROM {{ ref('m${i + 1}') }} JOIN {{ ref('m${i + 1}') }} AS b USING (id)`,
          ],
        ]),
      ),
      "models/m40.sql": QUERY,
      "dbt_project.yml": "name: p\nmodels: { +materialized: ephemeral }\n",
    }),
  "dbt-cycle": () =>
    dbt("SELECT {{ dbt_utils.star(ref('b')) }} FROM {{ ref('b') }}", {
      "models/b.sql": "SELECT {{ dbt_utils.star(ref('a')) }} FROM {{ ref('a') }}",
    }),
  "dbt-macros": () =>
    dbt(printed("m9999()"), { "macros/m.sql": list(10_000, (i) => macro(`m${i}`, String(i)), "") }),
  "dbt-doubling-macros": () =>
    dbt(printed("m0()"), {
      "macros/m.sql":
        list(60, (i) => macro(`m${i}`, `{{ m${i + 1}() }}{{ m${i + 1}() }}`), "") + macro("m60", "1"),
    }),
  "dbt-deep-macro": () =>
    dbt(printed("m()"), { "macros/m.sql": macro("m", nest(20_000, "{% if a %}", "1", "{% endif %}")) }),
  "dbt-variable-cycle": () =>
    dbt(printed("var('a')"), { "dbt_project.yml": `name: p\nvars: { a: "{{ var('a') }}{{ var('a') }}" }\n` }),
  "dbt-backtracking": () => dbt(printed(`modules.re.match("(a*)*b", "a" * 100)`)),
  "dbt-aliased-variables": () =>
    dbt(printed("var('v')"), { "dbt_project.yml": `name: p\n${ALIASES}vars: { v: *a40 }\n` }),
  "dbt-aliased-properties": () =>
    dbt(QUERY, { "models/s.yml": `${ALIASES}models: [{ name: a, config: { meta: *a40 } }]\n` }),
  "dbt-alias-cycle": () => dbt(QUERY, { "dbt_project.yml": "name: p\nmodels: &m { p: *m, a: *m }\n" }),
  "dbt-deep-yaml": () => dbt(QUERY, { "models/s.yml": `models: ${nest(DEEP, "[", "", "]")}` }),
  "dbt-columns": () => columnsOfSource(list(10_000, (i) => `{ name: c${i}, data_type: INT64 }`)),
  "dbt-deep-column": () => columnsOfSource(`{ name: ${"a.".repeat(20_000)}b, data_type: INT64 }`),
  "dbt-deep-type": () =>
    columnsOfSource(`{ name: a, data_type: "${nest(20_000, "STRUCT<a ", "INT64", ">")}" }`),
  "dbt-repeated-keys": () => dbt(QUERY, { "models/s.yml": "models: []\n".repeat(20_000) }),

  "dataform-loop": () => dataform("SELECT ${(() => { for (;;); })()} AS id"),
  "dataform-loops": () => dataform(`SELECT ${list(100, () => "${(() => { for (;;); })()}")}`),
  "dataform-recursion": () => dataform("js { const f = () => f() + 1; }\nSELECT ${f()} AS id"),
  "dataform-memory": () =>
    dataform("js { for (const all = []; ; ) all.push(new Array(1e6).fill(0)); }\n" + QUERY),
  "dataform-output": () => dataform('SELECT ${"1 + ".repeat(1e7)} 1 AS id'),
  "dataform-backtracking": () => dataform('SELECT ${/(a*)*b/.test("a".repeat(100))} AS id'),
  "dataform-tags": () => dataform(`SELECT ${list(5000, (i) => `\${${i}} AS c${i}`)}`),
  "dataform-brackets": () => dataform(`SELECT \${${nest(DEEP, "(", "1", ")")}} AS id`),
  "dataform-strings": () => dataform(`SELECT ${nest(DEEP, "${`", "1", "`}")} AS id`),
  "dataform-open-tags": () => dataform(`SELECT ${"${ js { ".repeat(DEEP)}`),
  "dataform-deep-config": () =>
    dataform(QUERY, { "definitions/b.sqlx": `config ${nest(20_000, "{ bigquery: ", "1", " }")}\n${QUERY}` }),
  "dataform-includes": () =>
    dataform("SELECT ${m0.id} AS id", {
      ...Object.fromEntries(
        times(1000, (i) => [
          [`includes/m${i}.js`, `exports.id = require("includes/m${(i + 1) % 1000}").id;`],
        ]),
      ),
    }),
  "dataform-aliases": () =>
    dataform('SELECT ${require("includes/a.yaml").a40} AS id', { "includes/a.yaml": ALIASES }),
  "dataform-aliased-settings": () =>
    dataform(QUERY, { "workflow_settings.yaml": `${ALIASES}vars: { v: *a40 }\n` }),
  "dataform-alias-cycle": () =>
    dataform('SELECT ${require("includes/a.yaml").a} AS id', { "includes/a.yaml": "a: &a [*a]" }),
  "dataform-deep-json": () =>
    dataform('SELECT ${require("includes/a.json").length} AS id', {
      "includes/a.json": nest(DEEP, "[", "", "]"),
    }),
  "dataform-actions": () =>
    dataform('SELECT id FROM ${ref("v4999")}', {
      "definitions/b.js": `for (let i = 0; i < 5000; i++) publish("v" + i).query("${QUERY}");`,
    }),
  "dataform-endless-actions": () =>
    dataform(QUERY, { "definitions/b.js": `for (let i = 0; ; i++) publish("v" + i).query("${QUERY}");` }),

  "macro-cycle": () => ({ "a.sql": "DEFINE MACRO a $b $b;\nDEFINE MACRO b $a $a;\nSELECT $a" }),
  "macro-chain": () => ({
    "a.sql": `${list(20_000, (i) => `DEFINE MACRO m${i} $m${i + 1};\n`, "")}SELECT $m0`,
  }),
  "macro-open-arguments": () => ({ "a.sql": `DEFINE MACRO m $1;\nSELECT ${"$m(".repeat(DEEP)}` }),
  "macro-arguments": () => ({ "a.sql": `DEFINE MACRO m $1;\nSELECT $m(${list(DEEP, String)})` }),
  "macro-long-word": () => ({ "a.sql": `DEFINE MACRO m $1$1;\nSELECT ${nest(60, "$m(", "a", ")")}` }),
  "macro-strings": () => ({
    "a.sql": `DEFINE MACRO m $$STRING($1);\nSELECT ${nest(60, "$m(", "'\\\\'", ")")}`,
  }),

  "legacy-brackets": () => legacy(`SELECT ${nest(DEEP, "(", "1", ")")} FROM [t]`),
  "legacy-open-names": () => legacy(`SELECT id FROM ${"[a:".repeat(DEEP)}`),
  "legacy-open-comments": () => legacy(`SELECT id FROM [t] ${"/* ".repeat(DEEP)}`),
  "legacy-open-strings": () => legacy(`SELECT ${"\\'".repeat(DEEP)}`),
  "legacy-path": () => legacy(`SELECT ${"a.".repeat(20_000)}b FROM [t]`),
  "legacy-flattens": () => legacy(`SELECT id FROM ${nest(5000, "FLATTEN(", "[t]", ", a)")}`),
  "legacy-doubling": () =>
    legacy(`SELECT ${nest(40, "INTEGER(RIGHT(STRING(", "id", "), 2))")} AS x FROM [t]`),
  "legacy-aliases": () =>
    legacy(`SELECT id AS c0, ${list(40, (i) => `c${i} + c${i} AS c${i + 1}`)} FROM [t] GROUP BY c0, c40`),

  "proto-nesting": () => proto(nest(DEEP, "message M { ", "", "}")),
  "proto-options": () =>
    proto(`option (a) = ${nest(DEEP, "{ a ", "{}", "}")};\nmessage M { optional int64 id = 1; }`),
  "proto-name": () => proto(`message M { optional ${"a.".repeat(DEEP)}B id = 1; }`),
  "proto-values": () =>
    proto(`enum E { ${list(10_000, (i) => `V${i} = ${i};`, "\n")} }\nmessage M { optional E id = 1; }`),
  "proto-open-comments": () => proto(`message M { ${"/* ' ".repeat(DEEP)}`),
  "proto-imports": () => ({
    ...proto('import "i0.proto"; message M { optional N id = 1; }'),
    ...Object.fromEntries(times(5000, (i) => [[`i${i}.proto`, `import public "i${(i + 1) % 5000}.proto";`]])),
  }),
  "set-fields": () =>
    messageSet(
      times(15_000, (i) => field(2, [...name(i ? `f${i}` : "id"), 24, ...varint(i + 1), 32, 1, 40, 3])),
    ),
  "set-nesting": () =>
    messageSet(times(5000, () => [name("M")]).reduce((inner, own) => field(3, own.concat(inner)), [])),
  "set-groups": () => messageSet(times(DEEP, () => [123])),
  "set-length": () => descriptorSet([10, ...varint(2 ** 31 - 1)]),

  "recovery-open-brackets": () => ({ "a.sql": `SELECT ${"f(a, [CASE WHEN ".repeat(150)};\n`.repeat(100) }),
  "recovery-keywords": () => ({ "a.sql": "SELECT FROM WHERE JOIN ON ".repeat(20_000) }),
  "recovery-missing-commas": () => ({ "a.sql": `SELECT ${list(20_000, (i) => `a AS c${i}`, "\n")} FROM t` }),
  "recovery-missing-semicolons": () => ({ "a.sql": "SELECT a FROM t\n".repeat(20_000) }),
  "recovery-open-strings": () => ({ "a.sql": "SELECT 'a, `b\n".repeat(20_000) }),
};
