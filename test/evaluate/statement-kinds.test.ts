import { readFileSync } from "node:fs";
import { expect } from "chai";
import { run } from "../../src/index.ts";
import { parseSql } from "../../src/syntax/parser.ts";

const SET_UP = `DECLARE v INT64 DEFAULT 0; CREATE TABLE t AS SELECT 1 AS n; CREATE PROCEDURE p(OUT o INT64) BEGIN SET o = 1; END;`;
const COUNT = "SELECT SUM(n) FROM t";

/** For each kind, a statement, and what shows that it ran: the value of a query after it, or else its error. */
const RUN = {
  Alter: ["ALTER TABLE t RENAME COLUMN n TO m", "SELECT m FROM t", "1"],
  Assert: ["ASSERT FALSE AS 'no'", COUNT, /no/],
  BeginTransaction: ["BEGIN TRANSACTION", "DELETE t WHERE TRUE; ROLLBACK; SELECT n FROM t", "1"],
  Block: ["BEGIN SET v = 1; END", "SELECT v", "1"],
  Break: ["BREAK", COUNT, /not within a loop/],
  CallStatement: ["CALL p(v)", "SELECT v", "1"],
  CaseStatement: ["CASE v WHEN 0 THEN SET v = 1; END CASE", "SELECT v", "1"],
  Continue: ["CONTINUE", COUNT, /not within a loop/],
  CreateConstant: ["CREATE CONSTANT c = 1", "SELECT c", "1"],
  CreateFunction: ["CREATE FUNCTION f() AS (1)", "SELECT f()", "1"],
  CreateIndex: ["CREATE UNIQUE INDEX i ON t (n)", "INSERT t VALUES (1)", /unique index/],
  CreateObject: ["CREATE SCHEMA s", "CREATE SCHEMA s", /already exists/],
  CreateProcedure: ["CREATE PROCEDURE q() BEGIN SELECT 1; END", "CALL q()", "1"],
  CreateTable: ["CREATE TABLE u COPY t", "SELECT n FROM u", "1"],
  CreateTableFunction: ["CREATE TABLE FUNCTION f() AS SELECT n FROM t", "SELECT n FROM f()", "1"],
  CreateView: ["CREATE VIEW u AS SELECT n FROM t", "SELECT n FROM u", "1"],
  Declare: ["DECLARE w INT64 DEFAULT 1", "SELECT w", "1"],
  Delete: ["DELETE t WHERE TRUE", COUNT, null],
  Drop: ["DROP TABLE t", COUNT, /was dropped/],
  EndTransaction: ["COMMIT", COUNT, /open transaction/],
  ExecuteImmediate: ["EXECUTE IMMEDIATE 'SELECT 1' INTO v", "SELECT v", "1"],
  ForIn: ["FOR r IN (SELECT n FROM t) DO SET v = r.n; END FOR", "SELECT v", "1"],
  HintedStatement: ["@{a = 1} DELETE t WHERE TRUE", COUNT, null],
  IfStatement: ["IF TRUE THEN SET v = 1; END IF", "SELECT v", "1"],
  Insert: ["INSERT t VALUES (2)", COUNT, "3"],
  Labeled: ["a: BEGIN BREAK a; SET v = 1; END", "SELECT v", "0"],
  Loop: ["LOOP SET v = 1; BREAK; END LOOP", "SELECT v", "1"],
  Merge: ["MERGE t USING (SELECT 1) ON TRUE WHEN MATCHED THEN DELETE", COUNT, null],
  Query: ["SELECT 1", "", "1"],
  Raise: ["RAISE USING MESSAGE = 'no'", COUNT, /no/],
  Rename: ["RENAME TABLE t TO u", "SELECT n FROM u", "1"],
  Repeat: ["REPEAT SET v = 1; UNTIL TRUE END REPEAT", "SELECT v", "1"],
  Return: ["RETURN", COUNT, undefined],
  SetStatement: ["SET v = 1", "SELECT v", "1"],
  Truncate: ["TRUNCATE TABLE t", COUNT, null],
  Update: ["UPDATE t SET n = 2 WHERE TRUE", COUNT, "2"],
  While: ["WHILE v < 2 DO SET v = v + 1; END WHILE", "SELECT v", "2"],
};

/** No query can tell whether these have run. */
const WITHOUT_EFFECT = {
  Analyze: "ANALYZE t",
  Grant: "GRANT SELECT ON TABLE t TO 'a'",
  ProtoBundle: "DROP PROTO BUNDLE",
};

const DECLINED = {
  ClientPrefix: "PARTITIONED DELETE t WHERE TRUE",
  ClientStatement: "RESET ALL",
  CloneData: "CLONE DATA INTO t FROM t",
  CreateModel: "CREATE MODEL m AS SELECT n FROM t",
  CreatePolicy: "CREATE ROW ACCESS POLICY a ON t FILTER USING (n > 1)",
  DefineTable: "DEFINE TABLE u (a = 1)",
  Describe: "DESCRIBE t",
  EndBatch: "RUN BATCH",
  Explain: "EXPLAIN SELECT 1",
  Export: "EXPORT MODEL m",
  ExportData: "EXPORT DATA OPTIONS (uri = 'a') AS SELECT n FROM t",
  GraphQuery: "GRAPH g MATCH (a) RETURN 1 AS n",
  Import: "IMPORT MODULE m",
  LoadData: "LOAD DATA INTO t FROM FILES (format = 'CSV')",
  Module: "MODULE m",
  PipedStatement: "SHOW TABLES |> LIMIT 1",
  Run: "RUN 'a.sql'",
  SetTransaction: "SET TRANSACTION READ ONLY",
  Show: "SHOW TABLES",
  StartBatch: "START BATCH",
  Subpipeline: "|> LIMIT 1",
  Undrop: "UNDROP SCHEMA s",
};

describe("the kinds of statement", () => {
  const valueAfter = (kind, sql, query) => {
    expect(parseSql(sql).statements.map((node) => node.kind)).to.eql([kind]);
    return run(`${SET_UP} ${sql}; ${query}`).rows[0]?.[0];
  };

  it("are all listed here", () => {
    const [, union] = /export type Statement = ([^;]*);/.exec(
      readFileSync("src/syntax/generated/tree.ts", "utf8"),
    );
    const listed = [RUN, WITHOUT_EFFECT, DECLINED].flatMap(Object.keys);
    // The parser of GoogleSQL gives neither of the last two for a script without syntax errors.
    expect([...listed, "InvalidStatement", "LegacyQuery"]).to.have.members(union.split(" | "));
  });

  for (const [kind, [sql, query, expected]] of Object.entries(RUN))
    it(`runs ${kind}`, () => {
      if (expected instanceof RegExp) expect(() => valueAfter(kind, sql, query)).to.throw(expected);
      else expect(valueAfter(kind, sql, query)).to.equal(expected);
    });

  for (const [kind, sql] of Object.entries(WITHOUT_EFFECT))
    it(`passes over ${kind}`, () => expect(valueAfter(kind, sql, COUNT)).to.equal("1"));

  for (const [kind, sql] of Object.entries(DECLINED))
    it(`declines ${kind}`, () =>
      expect(() => valueAfter(kind, sql, COUNT))
        .to.throw(/does not support/)
        .with.property("phase", "unsupported"));
});
