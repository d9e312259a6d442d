import { expect } from "chai";
import { toDiagnostics } from "../../src/base/diagnostic.ts";
import { pathParts } from "../../src/syntax/names.ts";
import { descendants } from "../../src/syntax/walk.ts";
import { parseFile } from "../../src/templates/index.ts";

const errors = (sql) =>
  toDiagnostics(sql, parseFile(sql).findings).map((d) => `${d.line}:${d.column} ${d.message}`);
const nodes = (sql, kind) => parseFile(sql).statements.flatMap((statement) => descendants(statement, kind));
const texts = (sql, kind) => nodes(sql, kind).map(({ start, end }) => sql.slice(start, end));

it("refuses SQL that is no string", () => {
  for (const sql of [Buffer.from("SELECT 1"), undefined])
    expect(() => parseFile(sql)).to.throw(TypeError, /must be a string/);
});

describe("the parser", () => {
  it("binds operators by precedence", () => {
    expect(texts("SELECT a | b + c * -d < e", "Binary")).to.eql([
      "a | b + c * -d < e",
      "a | b + c * -d",
      "b + c * -d",
      "c * -d",
    ]);
  });

  it("keeps long chains flat", () => {
    const [chain] = nodes(`SELECT ${Array(5000).fill("a").join(" AND ")}`, "Logical");
    expect(chain.operands).to.have.length(5000);
  });

  it("reads soft keywords as names, and any word after a dot", () => {
    expect(texts("SELECT date, t.select, offset value FROM t", "Identifier")).to.eql([
      "date",
      "t",
      "select",
      "offset",
      "value",
      "t",
    ]);
  });

  it("tells a shift from two closing angles", () => {
    expect(errors("SELECT ARRAY<STRUCT<a ARRAY<INT64>>>[], 1 >> 2")).to.eql([]);
  });

  for (const [name, parts] of [
    ["north-port-42.harbor.boats", ["north-port-42", "harbor", "boats"]],
    ["{{USERNAME}}.view", ["{{USERNAME}}", "view"]],
    ["logs.day_{{ day }}_raw", ["logs", "day_{{ day }}_raw"]],
    ["logs .2031 . 1e5", ["logs", "2031", "1e5"]],
    ["logs.2031_raw", ["logs", "2031_raw"]],
  ]) {
    it(`reads the table name ${name}`, () => {
      expect(nodes(`SELECT 1 FROM ${name}`, "Path").map(pathParts)).to.eql([parts]);
    });
  }

  it("says what it expected and found, and goes on with the next statement", () => {
    expect(errors("SELECT 1 +;\nSELECT 2;\nSELECT a FROM WHERE b")).to.eql([
      '1:11 Expected an expression but found ";"',
      "3:15 Expected a table but found the keyword WHERE",
    ]);
  });

  it("keeps the other statements of a block", () => {
    const sql = "BEGIN SELECT 1; SELECT (; SELECT 3; END";
    expect(errors(sql)).to.have.length(1);
    expect(nodes(sql, "StatementList")[0].statements.map(({ kind }) => kind)).to.eql([
      "Query",
      "InvalidStatement",
      "Query",
    ]);
  });

  it("reports a broken block header once", () => {
    expect(errors("IF a = THEN SELECT 1; ELSE SELECT 2; END IF; SELECT 3")).to.have.length(1);
  });

  for (const [sql, message] of [
    ["SELECT 'a", "1:8 This literal is never closed"],
    ["SELECT 1 /* a", "1:10 This comment is never closed"],
    ["SELECT b'\\u00e9'", "1:8 A bytes literal cannot hold the Unicode escape \\u00e9"],
    [
      "SELECT 'it''s'",
      "1:12 Literals in a row need white space between them; a quote inside a string is written \\'",
    ],
    [
      "FROM a, b RIGHT JOIN c ON p",
      "1:11 A RIGHT JOIN cannot follow a comma join: add parentheses, or write CROSS JOIN for the comma",
    ],
    ["FROM a JOIN b ON p ON q", "1:20 There is no JOIN left for this condition"],
    ["FROM a JOIN b JOIN c JOIN d ON p ON q", "1:8 This JOIN needs an ON or USING clause"],
    ["SELECT 1 LEFT UNION ALL STRICT CORRESPONDING SELECT 2", "1:10 STRICT cannot be combined with LEFT"],
    ["GRAPH g MATCH (a)-[e] ->(b) RETURN a", "1:18 An edge's arrow cannot hold white space"],
    ["CREATE TEMP MATERIALIZED VIEW v AS SELECT 1", "1:1 CREATE MATERIALIZED VIEW cannot be TEMP"],
    ["CREATE FUNCTION f(a ANY INT64) AS (a)", "1:25 Expected TYPE or TABLE after ANY"],
    ["CREATE VIEW v AS SELECT a FROM t FOR UPDATE", "1:34 FOR UPDATE is not allowed in a definition"],
    ["DROP TABLE t CASCADE", "1:1 DROP TABLE takes no CASCADE"],
    ["ALTER FUNCTION f SET OPTIONS ()", "1:1 There is no ALTER FUNCTION"],
    ["ALTER ROW ACCESS POLICY p ON t RENAME TO a.b", "1:42 A policy's name cannot have dots"],
    [
      "ALTER TABLE t ADD CONSTRAINT;",
      "1:19 CONSTRAINT is a reserved word; as a name it needs backquotes: `CONSTRAINT`",
    ],
    ["SELECT 1a", "1:8 Expected white space between the number and the word after it"],
    ["SELECT f(a LIMIT 1 ORDER BY b)", "1:20 ORDER BY must come before LIMIT"],
  ]) {
    it(`rejects ${sql}`, () => expect(errors(sql)).to.eql([message]));
  }
});
