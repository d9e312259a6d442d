import { expect } from "chai";
import { fixIn } from "../../src/api/lint.ts";
import { environmentOf } from "../../src/api/options.ts";
import { renderIn } from "../../src/api/render.ts";
import { format, lint, migrate, parse, run, transpile, verify } from "../../src/index.ts";
import { openRepository } from "../support/project.ts";

const rendered = (sql) => renderIn(environmentOf({}), sql, true).renderings[0].sql;
const findings = (sql, options = {}) =>
  lint(sql, options).map(({ line, column, severity, message }) => `${line}:${column} ${severity} ${message}`);

const DEFINITIONS = `DEFINE MACRO e; DEFINE MACRO id $1; DEFINE MACRO two $1 + $2; DEFINE MACRO minus -;
DEFINE MACRO pair $1 $2; DEFINE MACRO own $0; DEFINE MACRO path ds_$1.$2; DEFINE MACRO tagged '<$1>'; DEFINE MACRO q $$STRING($1);
define private macro select 7; DEFINE MACRO late $later; DEFINE MACRO later 1 /* one */ + 2;
`;

describe("GoogleSQL's macros", () => {
  describe("expand", () => {
    for (const [what, text, expansion] of [
      ["as tokens, without parentheses of their own", "$two(1, 2) * 3", "1 + 2 * 3"],
      ["without an argument list", "$select + $select()", "7 + 7"],
      ["without parentheses that stand apart", "$select (1)", "7 (1)"],
      ["with the white space of the body", "$pair(a,b) $pair(c, d)", "a b c d"],
      ["with commas nested in parentheses", "$two(f(a, b), c)", "f(a, b) + c"],
      ["with commas between brackets as separators", "$two([a, b])", "[a + b]"],
      ["a missing argument to nothing", "$two(1) 2", "1 + 2"],
      ["$0 to the macro's name", "$own", "own"],
      ["arguments first, which is no cycle", "$id($id($two($select, 1)))", "7 + 1"],
      ["a macro that is defined after the one that uses it", "$late", "1 + 2"],
      ["and splice words and integers", "a$id(b)$select()_c$e()9", "ab7_c9"],
      ["and splice keywords", "SEL$id(ECT)", "SELECT"],
      ["and splice within a path", "$path(2020, t)", "ds_2020.t"],
      ["and splice the first part of a number", "day_$id(1.t)", "day_1.t"],
      ["but splice nothing across a comment", "a/**/$id(b)", "a/**/b"],
      ["but splice no two integers", "$id(1)$id(2)", "1 2"],
      ["but splice no quoted name", "$id(`a`)$id(b)", "`a`b"],
      ["but start no comment", "1$minus$minus 1 $minus-- c", "1- - 1 - -- c"],
      ["but make no new operator", "a $id(<)= b", "a < = b"],
      ["but make no raw string", "$id(r)'x'", "r 'x'"],
      ["within strings and quoted names", "'$select days', `p.$path(1,t)`", "'7 days', `p.ds_1.t`"],
      ["a string within a string of the same quotes", "$tagged('a')", "'<a>'"],
      ["a string within one of other quotes", '$tagged("a")', `'<' "a" '>'`],
      ["nothing else within a string", "'$.a $1 $other $other(( ^a$'", "'$.a $1 $other $other(( ^a$'"],
      ["$$IDENTIFIER", "$$IDENTIFIER(a, 1, , $select), $$IDENTIFIER(`a b`, c)", "a17, `a bc`"],
      ["$$IDENTIFIER of a keyword", "$$IDENTIFIER(fr, om)", "`from`"],
      ["$$STRING", `$q(a+  'b'), $q(), $q("s"), $$STRING($two(1,2))`, `'a+ \\'b\\'', '', "s", '1 + 2'`],
    ])
      it(what, () => expect(rendered(DEFINITIONS + text).replace("/* one */\n", "")).to.equal(expansion));

    it("a built-in macro in a file that defines none", () =>
      expect(run("SELECT 1 AS $$IDENTIFIER(a, b)").columns[0].name).to.equal("ab"));

    it("nothing in a file that only speaks of them", () => {
      const sql = "-- DEFINE MACRO a 1;\nSELECT 'DEFINE MACRO a 1; $a', '$$STRING($a)'";
      expect([rendered(sql), findings(sql, { dialect: "bigquery" })]).to.eql([sql, []]);
    });

    it("to the latest definition", () => {
      const sql = "DEFINE MACRO a 1; SELECT $a;\nDEFINE MACRO a 2; SELECT $a";
      expect(rendered(sql)).to.equal("SELECT 1;\nSELECT 2");
      expect(findings(sql)).to.eql(["2:1 warning The macro $a is defined again, which an engine may reject"]);
    });
  });

  describe("give one error, at ‸, for", () => {
    for (const [what, marked, message] of [
      ["a cycle", "DEFINE MACRO a $b; DEFINE MACRO b 1 + $a; SELECT ‸$a", "without end: $a → $b → $a"],
      ["a cycle through a string", "DEFINE MACRO a '$a'; SELECT ‸$a", "without end"],
      ["a use before the definition", "SELECT ‸$a; DEFINE MACRO a 1", "$a is not defined"],
      ["a name in another case", "DEFINE MACRO a 1; SELECT ‸$A", "$A is not defined"],
      ["an undefined macro in a body", "DEFINE MACRO a $b; SELECT ‸$a", "not defined here\nIn $a, at line 1"],
      ["an open argument list", "DEFINE MACRO a $1; SELECT ‸$a((1); SELECT 2", "never closed"],
      ["a definition without a name", "‸DEFINE MACRO 1; SELECT 2", "Expected the name"],
      ["a definition in a block", "BEGIN SELECT 1; ‸DEFINE MACRO a 1; END", "within a block"],
      ["a definition that a macro writes", "DEFINE MACRO d DEFINE MACRO a 1; ‸$d", "cannot write"],
      ["an open string in a body", "DEFINE MACRO a ‸'x\n; SELECT $a", "never closed"],
      ["bytes in a string", "DEFINE MACRO a b'x'; SELECT '‸$a'", "cannot put bytes into a string"],
      ["a line end in a string", "DEFINE MACRO a 1\n2; SELECT ‸'$a'", "not valid between these quotes"],
      ["nested arguments in a string", "DEFINE MACRO a $1; SELECT '‸$a(f(1))'", "cannot hold parentheses"],
      ["an unknown built-in", "DEFINE MACRO a 1; SELECT ‸$$string($a)", "is not one of"],
      ["$$IDENTIFIER of two tokens", "SELECT 1 AS ‸$$IDENTIFIER(a b)", "at most one token"],
      ["$$IDENTIFIER of a string", "SELECT 1 AS ‸$$IDENTIFIER('a')", "takes only names"],
      ["$$IDENTIFIER of nothing", "SELECT 1 AS ‸$$IDENTIFIER()", "not empty"],
      ["$$STRING of plain tokens", "SELECT ‸$$STRING(a)", "takes one argument"],
      ["a syntax error in the expansion", "DEFINE MACRO a 1 + * 2; SELECT ‸$a", "In $a, at line 1"],
      ["deep nesting", `DEFINE MACRO a $1; SELECT ‸${"$a(".repeat(5000)}1${")".repeat(5000)}`, "200 levels"],
      [
        "doubling tokens",
        `DEFINE MACRO a $1+$1; SELECT ‸${"$a(".repeat(40)}1${")".repeat(40)}, $a(1)`,
        "tokens",
      ],
      ["a doubling word", `DEFINE MACRO a $1$1; SELECT ‸${"$a(".repeat(40)}x${")".repeat(40)}`, "characters"],
      [
        "doubling invocations",
        `DEFINE MACRO m0; ${Array.from({ length: 40 }, (_, i) => `DEFINE MACRO m${i + 1} $m${i} $m${i};`).join("")} SELECT ‸$m40`,
        "10,000 invocations",
      ],
    ])
      it(what, () => {
        const sql = marked.replace("‸", "");
        const before = marked.split("‸")[0].split("\n");
        const [error, ...others] = lint(sql);
        expect(error).to.include({ rule: "syntax", line: before.length, column: before.at(-1).length + 1 });
        expect([error.message.includes(message), others], error.message).to.eql([true, []]);
        expect(parse(sql).diagnostics).to.eql([error]);
        expect([format(sql), migrate(sql, { target: "bigquery" }).text]).to.eql([sql, sql]);
        expect(() => run(sql)).to.throw(message);
      });
  });

  describe("are linted", () => {
    it("at the invocation, or at the argument, with the line of the definition", () =>
      expect(findings("DEFINE MACRO f\n  lost +\n  $1;\nSELECT $f(1 +\n  gone)")).to.eql([
        "4:8 error Unknown name lost\nIn $f, at line 2",
        "5:3 error Unknown name gone\nIn $f, at line 3",
      ]));

    it("with advice on a body, and with errors in the literals that they fill", () => {
      const sql = "DEFINE MACRO j JSON_EXTRACT('1', '$'); DEFINE MACRO d 2020-13-01;\nSELECT $j, DATE '$d'";
      expect(lint(sql).map(({ severity, rule }) => `${severity} ${rule}`)).to.eql([
        "warning deprecated-syntax",
        "error invalid-literal",
      ]);
    });

    it("for too few and too many arguments", () =>
      expect(findings("DEFINE MACRO f 1 $1;\nSELECT $f, $f(a, b), $f()")).to.eql([
        "2:8 warning The macro $f gets no argument for $1, which gives nothing",
        "2:12 warning The macro $f never uses its argument $2",
      ]));

    for (const dialect of ["bigquery", "spanner", "bigtable"])
      it(`as missing in ${dialect}, unless a comment ignores that`, () => {
        const sql = "DEFINE MACRO a 1;\nDEFINE MACRO b 2; -- zetashift-ignore missing-in-engine\nSELECT $a";
        expect(lint(sql, { dialect }).map(({ rule, line }) => [rule, line])).to.eql([
          ["missing-in-engine", 1],
        ]);
      });

    it("and fixed only outside definitions and invocations", () => {
      const sql = "DEFINE MACRO f 1 = NULL OR $1;\nSELECT 2 = NULL,$f(3 = NULL)";
      expect(fixIn(environmentOf({}), sql, {}, true).text).to.equal(sql.replace("2 = NULL", "2 IS NULL"));
    });
  });

  describe("are formatted", () => {
    for (const [what, sql, formatted] of [
      [
        "as they are written",
        "define macro f  $1+1;\nselect  $f( 1 ) as a",
        "define macro f  $1+1;\nSELECT $f( 1 ) AS a\n",
      ],
      [
        "with their splices",
        "DEFINE MACRO f a;\nselect 1 as date$f, $f  x",
        "DEFINE MACRO f a;\nSELECT 1 AS date$f, $f x\n",
      ],
      [
        "apart from parentheses",
        "DEFINE MACRO f ABS;\nselect $f (1)",
        "DEFINE MACRO f ABS;\nSELECT $f (1)\n",
      ],
      ["if a file only defines them", "DEFINE MACRO f 1;", "DEFINE MACRO f 1;\n"],
    ])
      it(what, () => expect([format(sql), format(formatted)]).to.eql([formatted, formatted]));

    it("not at all, and without an error, if they hold a part of a bracket", () => {
      const sql = "DEFINE MACRO open (((;\nselect $open 1 + 2 + 3 + 4)))";
      expect([format(sql), parse(sql).diagnostics.map(({ severity }) => severity)]).to.eql([sql, ["info"]]);
    });
  });

  describe("are migrated", () => {
    const statuses = ({ rewrites }) => rewrites.map(({ name, status, line }) => `${name} ${status} ${line}`);

    it("by inlining, with every comment and line end", () => {
      const sql =
        "-- a\n\nDEFINE MACRO f $1 -- b\n + 1;\nDEFINE MACRO g 2;\n\nSELECT -$f($g /* c */ -- d\n), 3\n";
      const inlined = "-- a\n\n-- b\n\nSELECT -2\n + 1, /* c */ -- d\n 3\n";
      const result = migrate(sql.replaceAll("\n", "\r\n"), { target: "bigquery" });
      expect(result.text).to.equal(inlined.replaceAll("\n", "\r\n"));
      expect(statuses(result)).to.eql(["macros verified 3", "macros verified 5"]);
    });

    const sql = "DEFINE MACRO first ARRAY_FIRST($1);\n\nSELECT $first([1]),\n  REGEXP_MATCH('a', 'a')";

    it("before the other rewrites, whose places are those of the file", () => {
      const result = migrate(sql, { target: "portable" });
      expect(result.text).to.not.match(/MACRO|ARRAY_FIRST|REGEXP_MATCH/);
      expect(statuses(result)).to.eql([
        "macros verified 1",
        "array-parts verified 3",
        "regexp-match verified 4",
      ]);
    });

    it("around, if the rewrite is skipped", () => {
      expect(migrate(sql, { skip: ["macros"] }).text).to.include("$first([1]),\n  REGEXP_CONTAINS");
      expect(statuses(migrate(sql, { target: "portable", skip: ["macros"] }))).to.eql([
        "array-parts refused 3",
        "regexp-match verified 4",
      ]);
    });

    it("around, without moving an invocation", () => {
      const wrapped = "DEFINE MACRO a [1];\nSELECT ARRAY_FIRST($a)";
      expect(migrate(wrapped, { target: "portable", skip: ["macros"] }).text).to.equal(wrapped);
    });

    it("but not out of a file that has nothing else", () =>
      expect(statuses(migrate("DEFINE MACRO a 1;", { target: "spanner" }))).to.eql(["macros refused 1"]));
  });

  it("are run, translated and verified", () => {
    const sql = "DEFINE MACRO twice ($1 * 2); SELECT $twice(20 + 1) AS n";
    expect(run(sql).rows).to.eql([["22"]]);
    expect(transpile(sql, { to: "duckdb" })).to.eql(transpile("SELECT (20 + 1 * 2) AS n", { to: "duckdb" }));
    expect(verify(sql, sql.replace("$1", "($1)")).verdict).to.equal("differ");
  });

  describe("in a template", () => {
    it("expand in the SQL that it gives", () => {
      const sql =
        "DEFINE MACRO sq $1 * $1;\nSELECT {% for n in [2, 3] %}$sq({{ n }}), {% endfor %}\n$sq(lost)";
      expect(findings(sql)).to.eql(["3:5 error Unknown name lost\nIn $sq, at line 1"]);
      expect(run(sql.replace("lost", "4")).rows).to.eql([["4", "9", "16"]]);
    });

    it("pass its holes on", () =>
      expect(rendered("DEFINE MACRO t ${p}.$1;\nSELECT 1 FROM $t({{ d }}_x)")).to.equal(
        "SELECT 1 FROM ${p}.{{ d }}_x",
      ));

    it("get a notice if its conditions are not rendered", () =>
      expect(lint("DEFINE MACRO a 1;\nSELECT {{if .A}} $a, {{end}} 2").map(({ rule }) => rule)).to.eql([
        "unrendered-tag",
      ]));
  });

  describe("declare tables", () => {
    const schema = "DEFINE MACRO make CREATE TABLE ds.$1_raw (id INT64);\n$make(sacks);";
    const query = "SELECT id, kg FROM ds.sacks_raw";

    it("in a schema", () => expect(findings(query, { schema })).to.eql(["1:12 error Unknown name kg"]));

    it("for other files, at the place of the invocation", () => {
      const repository = openRepository({ "t.sql": schema, "q.sql": query });
      expect(repository.findings("q.sql")).to.eql(["error unknown-name 1"]);
      const { location } = repository.environment("q.sql").catalog.tables.find(["ds", "sacks_raw"])
        .columns[0];
      expect(schema.slice(location.span.start, location.span.end)).to.equal("$make(sacks)");
    });

    it("as a model's columns", () => {
      const repository = openRepository({
        "dbt_project.yml": "name: mill",
        "models/a.sql": "DEFINE MACRO c 1 AS $1_id;\nSELECT $c({{ 'lot' }})",
        "models/b.sql": "SELECT lot_id,\nkg FROM {{ ref('a') }}",
      });
      expect(repository.findings("models/b.sql")).to.eql(["error unknown-name 2"]);
    });
  });
});
