import { expect } from "chai";
import { verify } from "../../src/index.ts";
import { createProver } from "../support/proofs.ts";
import { NOT_PROVED, PROVED } from "./prove-cases.ts";

const schema = `
  CREATE TABLE t (id INT64, x INT64, y INT64, f FLOAT64, n NUMERIC, s STRING, ci STRING COLLATE 'und:ci', ok BOOL, a ARRAY<INT64>);
  CREATE TABLE u (id INT64, z INT64);
  CREATE TABLE ds.w (id INT64);
  CREATE VIEW positive AS SELECT id, x FROM t WHERE x > 0;
  CREATE VIEW earlier AS SELECT id FROM u FOR SYSTEM_TIME AS OF '2020-01-01';
  CREATE VIEW noise AS WITH c AS (SELECT RAND() AS r) SELECT r FROM c;
  CREATE FUNCTION ds.twice(v INT64) AS (2 * v);
  CREATE FUNCTION jitter(v INT64) AS (v + RAND())`;

const PROVERS = { "with a schema": [createProver(schema)], "without a schema": [createProver()] };
PROVERS["with or without a schema"] = Object.values(PROVERS).flat();

const asScript = (sql) =>
  /^(SELECT|WITH|FROM|CREATE|DECLARE|@)/i.test(sql) ? sql : `SELECT t.id FROM t WHERE ${sql}`;

function holdPairs(groups, isProved) {
  for (const [group, cases] of Object.entries(groups)) {
    for (const [name, ...versions] of cases) {
      it(`${name}, ${group}`, () => {
        const scripts = versions.map(asScript);
        for (const prove of PROVERS[group])
          for (const [index, before] of scripts.entries())
            for (const after of scripts.slice(index + 1))
              expect(prove(before, after), `${before}\n${after}\n`).to.equal(isProved);
      });
    }
  }
}

describe("the prover", () => {
  describe("sees through", () => holdPairs(PROVED, true));
  describe("tells apart", () => holdPairs(NOT_PROVED, false));

  const chain = (length, step, name) =>
    `WITH ${name}0 AS (SELECT id, x FROM t)${Array.from({ length }, (_, index) => `, ${name}${index + 1} AS (${step(name + index)})`).join("")} SELECT x FROM ${name}${length}`;
  const prove = createProver(schema);
  for (const [name, length, step] of [
    ["filters", 2000, (last) => `SELECT * FROM ${last} WHERE x > 0`],
    ["doubled expressions", 200, (last) => `SELECT id, x + x AS x FROM ${last}`],
    ["self-joins", 60, (last) => `SELECT p.id, q.x FROM ${last} p JOIN ${last} q ON p.x = q.id`],
    ["unions", 60, (last) => `SELECT * FROM ${last} UNION ALL SELECT x, id FROM ${last}`],
    ["groupings", 60, (last) => `SELECT p.id, SUM(q.x) AS x FROM ${last} p, ${last} q GROUP BY 1`],
  ])
    it(`takes a chain of ${length} CTEs with ${name}`, () =>
      expect(prove(chain(length, step, "a"), chain(length, step, "b"))).to.equal(true));

  it("gives up on a chain that is too deep", () => {
    const step = (last) => `SELECT id, MAX(x) AS x FROM ${last} GROUP BY id`;
    expect(prove(chain(3000, step, "a"), chain(3000, step, "b"))).to.equal(false);
  });

  it("gives its verdict without running anything", () =>
    expect(verify("SELECT x FROM t WHERE y > 0", "FROM t |> WHERE 0 < y |> SELECT x")).to.eql({
      verdict: "agree",
      dataSets: 0,
      rows: 0,
      proved: true,
    }));
});
