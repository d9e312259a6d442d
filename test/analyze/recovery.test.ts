import { readFileSync } from "node:fs";
import { expect } from "chai";
import { seededRandom } from "../../bench/mistakes/sites.ts";
import { slipIn, SLIPS, slipTester } from "../../bench/mistakes/syntax.ts";
import { analyzeSource } from "../../src/analyze/renderings.ts";
import { fixIn } from "../../src/api/lint.ts";
import { environmentOf } from "../../src/api/options.ts";
import { applyEdits } from "../../src/base/edits.ts";
import { lint, parse } from "../../src/index.ts";
import { textsOf } from "../support/statements.ts";

const schema = `CREATE TABLE t (id INT64, name STRING, s STRUCT<a INT64>); CREATE TABLE u (id INT64, day DATE)`;
const options = { schema, strict: true };

/** In each case the names that start with `bad` are reported, beside the syntax errors, and nothing else is. */
const CASES = {
  "a missing operand": [
    "SELECT id, bad FROM t WHERE",
    "SELECT bad1, id + FROM t WHERE bad2",
    "SELECT 1 FROM t WHERE bad = 1 AND",
    "SELECT bad FROM t WHERE s.",
    "SELECT name, COUNT(*), bad FROM t GROUP BY",
    "SELECT bad FROM t ORDER",
    "WITH a AS (SELECT id, bad1 FROM t WHERE) SELECT bad2 FROM a",
    "FROM t |> WHERE bad |> SELECT id + |> WHERE total > 0",
  ],
  "a missing closer": [
    "SELECT bad, COUNT(id FROM t",
    "SELECT bad, CAST(id FROM t",
    "SELECT bad, CASE WHEN id > 1 THEN 2 FROM t",
    "SELECT bad FROM t WHERE name = 'abc",
    "SELECT bad FROM t WHERE `na",
    "SELECT bad FROM t WHERE id = 1 /* why",
  ],
  "text that is cut off": [
    "SELECT a, b +",
    "SELECT (SELECT later FROM t WHERE",
    "SELECT later.x FROM t JOIN",
    "SELECT name, COUNT(*) FROM t WHERE",
    "SELECT SUM(id) OVER later, bad FROM t WHERE",
    "SELECT bad1 FROM t WHERE id IN (SELECT bad2 FROM u WHERE",
    "WITH a AS (SELECT bad FROM t WHERE",
    "WITH RECURSIVE a AS (SELECT * FROM later WHERE",
    "UPDATE t SET id = later.id,",
    "BEGIN SELECT bad1 FROM t; IF TRUE THEN SELECT bad2 FROM t WHERE",
  ],
  "tokens that make no sense": [
    "SELECT bad, id id id FROM t",
    "SELECT bad, id::int FROM t",
    "SELECT bad1, id ? ? ! ! one two three, name FROM t WHERE bad2",
    "SELECT bad, COUNT , (*) AS n FROM t",
    "SELECT bad, s.SELECT a AS n FROM t",
    "SELECT later FORM t",
    "SELECT id FROM t SELECT later FROM u",
  ],
  "what a broken part may have declared": [
    "WITH a AS (SELECT id, name name2 name3 FROM t) SELECT name3, id FROM a WHERE later",
    "WITH a AS (SELECT id + 1 1 AS x FROM t) SELECT LENGTH(x) FROM a",
    "WITH a (SELECT id FROM t), b c AS (SELECT 1) SELECT * FROM a, b, c",
    "SELECT id + AS AS later FROM t ORDER BY later",
    "WITH a AS (SELECT id >= , 5 AS x FROM t) SELECT 1 FROM a WHERE x",
    "SELECT day FROM t LEFT u USING (id)",
    "DECLARE v INT64 DEFAULT; SELECT v",
    "CREATE TEMP TABLE w (a INT64 b STRING); SELECT b, c FROM w WHERE",
  ],
  "other statements": [
    "UPDATE t SET bad = 1 WHERE",
    "INSERT INTO t (id) SELECT bad FROM u WHERE",
    "CREATE VIEW v AS SELECT bad FROM t WHERE",
    "BEGIN SELECT bad1 FROM t WHERE; SELECT bad2 FROM t; END",
    "SELECT bad1 FROM t WHERE; SELECT bad2 FROM t WHERE",
  ],
  "a template": [
    "SELECT {% for c in ['id', 'name'] %}{{ c }}, {% endfor %} bad FROM t WHERE",
    "SELECT bad, {{ unknown_macro() }} AS x, id FROM t WHERE id = 1 AND name = 'a' AND s.a = 2 AND AND",
    "SELECT x, bad FROM t {% if var('a') %} CROSS JOIN (SELECT 1 AS x) {% endif %} WHERE",
  ],
};

describe("a statement with a syntax error", () => {
  for (const [mistake, cases] of Object.entries(CASES)) {
    for (const sql of cases) {
      it(`has no false error for ${mistake}: ${sql}`, () => {
        const diagnostics = lint(sql, options);
        const others = diagnostics.filter(({ rule }) => rule !== "syntax" && rule !== "unrendered-tag");
        expect(others.map(({ message }) => /bad\d?/.exec(message)?.[0] ?? message)).to.eql(
          sql.match(/bad\d?/g) ?? [],
        );
        const syntax = diagnostics.filter(({ rule }) => rule === "syntax");
        expect(syntax).to.not.eql([]);
        if (!sql.includes("{")) expect(syntax).to.eql(parse(sql).diagnostics);
      });
    }
  }

  it("has its type, grouping and table errors", () => {
    const rulesOf = (sql) => lint(sql, options).map(({ rule }) => rule);
    expect(rulesOf("SELECT name + 1 FROM t WHERE")).to.eql(["type-mismatch", "syntax"]);
    expect(rulesOf("SELECT id FROM t, u WHERE")).to.eql(["ambiguous-name", "syntax"]);
    expect(rulesOf("SELECT 1 FROM nowhere WHERE")).to.eql(["unknown-name", "syntax"]);
    expect(rulesOf("WITH a AS (SELECT name FROM t GROUP BY id) SELECT * FROM a WHERE")).to.eql([
      "ungrouped-column",
      "syntax",
    ]);
  });

  it("has a tree and types, and the broken item is unknown", () => {
    const [{ file, statements }] = analyzeSource(
      "SELECT name, id + AS n FROM t",
      environmentOf(options),
    ).analyses;
    expect(file.nodes.has("InvalidStatement")).to.equal(false);
    const { outputs, unknownColumns } = statements[0].query;
    expect(outputs.map(({ name, column }) => [name, column.type.kind])).to.eql([
      ["name", "STRING"],
      ["n", "UNKNOWN"],
    ]);
    expect(unknownColumns).to.not.equal(undefined);
  });

  it("is not fixed, although its neighbour is", () => {
    const sql = (test) => `SELECT id FROM t WHERE name ${test}; SELECT id = NULL FROM t WHERE`;
    expect(fixIn(environmentOf(options), sql("= NULL"), {}, true).text).to.equal(sql("IS NULL"));
  });
});

describe("a slip in a fixture", () => {
  const environment = environmentOf({ schema: readFileSync("fixtures/schema.sql", "utf8"), strict: true });
  const texts = textsOf("fixtures/{lint,migrate}/*.sql");
  for (const slip of SLIPS) {
    it(`brings no finding but the syntax error: ${slip}`, () => {
      const random = seededRandom(1);
      const outcomes = texts.flatMap((text) => {
        const edit = slipIn(text, slip, random);
        const outcome = edit && slipTester(text, environment)(edit);
        if (outcome) expect(outcome.falseFindings, applyEdits(text, [edit])).to.eql([]);
        return outcome ?? [];
      });
      expect(outcomes.length).to.be.above(80);
      expect(outcomes.filter(({ isRecovered }) => isRecovered).length / outcomes.length).to.be.above(0.98);
    });
  }
});
