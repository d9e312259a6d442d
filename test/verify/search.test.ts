import { expect } from "chai";
import { run, verify } from "../../src/index.ts";

const schema = `
  CREATE TABLE t (id INT64 NOT NULL, g STRING, x INT64, y INT64, f FLOAT64, s STRING, d DATE, ts TIMESTAMP, j JSON,
    kv ARRAY<STRUCT<key STRING, value STRUCT<s STRING, i INT64>>>);
  CREATE TABLE u (id INT64 NOT NULL, t_id INT64, k STRING, v INT64, at_ts TIMESTAMP);`;

/** The two versions of a text in which `{old|new}` stands for the change. */
const versions = (text) => [1, 2].map((side) => text.replace(/\{([^{}|]*)\|([^{}|]*)\}/, `$${side}`));

describe("the search", () => {
  const DIFFERENT = {
    "a count of distinct values": "SELECT g FROM t GROUP BY g HAVING COUNT(DISTINCT d) {>|>=} 25",
    "a count of thousands": "SELECT k FROM u WHERE v > 3 GROUP BY k HAVING COUNT(DISTINCT t_id) {>|>=} 2000",
    "a ratio of counts":
      "SELECT g FROM t GROUP BY g HAVING COUNTIF(x > 5) / COUNT(*) {>|>=} 0.75 AND COUNT(*) >= 8",
    "an exact ratio": "SELECT id FROM t WHERE SAFE_DIVIDE(x, y) {>=|>} 0.35 AND y > 100",
    "a limit": "SELECT id FROM t ORDER BY id LIMIT {50|51}",
    "a frame": "SELECT id, SUM(x) OVER (PARTITION BY g ORDER BY UNIX_DATE(d) RANGE {89|90} PRECEDING) FROM t",
    "a long string": "SELECT SUBSTR(s, 1, {40|41}) FROM t",
    "a late part of a string": "SELECT SPLIT(s, '/')[SAFE_OFFSET({5|6})] FROM t",
    "a regular expression": "SELECT REGEXP_EXTRACT(s, r'source=([^&]{+|*})') FROM t",
    "two patterns on one string": "SELECT id FROM t WHERE s LIKE '%checkout%' AND s NOT LIKE '%/test{/|}%'",
    "a list of words":
      "SELECT id FROM t WHERE EXISTS (SELECT 1 FROM UNNEST(SPLIT(LOWER(s), ' ')) AS w JOIN UNNEST(['st', 'rd', '{blvd|blvx}', 'hwy']) AS v ON w = v)",
    "a branch for a NULL under a cast":
      "SELECT id FROM t WHERE IF(CAST(ts AS DATE) IS NULL AND CAST(x AS STRING) IS NULL, y {<|<=} 77, FALSE)",
    "a far neighbour": "SELECT {LAG|LEAD}(x, 14) OVER (PARTITION BY g ORDER BY id) FROM t",
    "a late digit": "SELECT ROUND(f, {5|6}) FROM t",
    "a count of bits": "SELECT id FROM t WHERE BIT_COUNT(x & 0x0FFFFFFF) {>=|>} 14",
    "an hour in a zone":
      "SELECT id FROM t WHERE EXTRACT(HOUR FROM ts AT TIME ZONE 'Asia/Tokyo') {<|<=} 17 AND EXTRACT(DAYOFWEEK FROM ts) = 6",
    "two keys of one array":
      "SELECT id FROM t WHERE (SELECT value.s FROM UNNEST(kv) WHERE key = 'page') LIKE '%/cart%' AND (SELECT value.i FROM UNNEST(kv) WHERE key = 'ms') {>|>=} 10000",
    "two paths in JSON": "SELECT id FROM t WHERE INT64(j.a.b[2].c) {>|>=} 7 AND JSON_VALUE(j.kind) = 'z'",
    "a funnel of self-joins": `SELECT a.t_id FROM u a JOIN u b ON a.t_id = b.t_id AND b.at_ts > a.at_ts JOIN u c ON c.t_id = b.t_id AND c.at_ts > b.at_ts
      WHERE a.k = 'view' AND b.k = 'cart' AND c.k = 'buy' AND TIMESTAMP_DIFF(c.at_ts, a.at_ts, DAY) {<|<=} 7`,
    "the order within an outer join's matches": `SELECT a.id, b.v FROM u a LEFT JOIN u b ON b.t_id = a.t_id AND b.k = 'dose' AND b.at_ts BETWEEN a.at_ts - INTERVAL 1 HOUR AND a.at_ts
      WHERE a.k = 'test' QUALIFY ROW_NUMBER() OVER (PARTITION BY a.id ORDER BY b.at_ts {DESC|ASC}, b.v) = 1`,
    "the choice among ties":
      "SELECT id FROM t WHERE g = 'a' AND x > 0 QUALIFY {ROW_NUMBER|RANK}() OVER (PARTITION BY y ORDER BY x) = 1",
    "an array in no promised order": "SELECT ARRAY_AGG(n * {2|3}) FROM t, UNNEST([id, id + 1, id + 2]) AS n",
    "a pattern over a concatenation":
      "SELECT x + {1|2} FROM t WHERE REGEXP_CONTAINS(g || '-' || s, r'^\\d+\\.\\d+-[a-c]+$')",
    "a MERGE":
      "MERGE t USING (SELECT t_id, MAX(v) v FROM u GROUP BY 1) z ON t.id = z.t_id WHEN MATCHED AND z.v {>|>=} t.x + 500 THEN UPDATE SET x = z.v",
  };
  for (const [what, text] of Object.entries(DIFFERENT))
    it(`finds a slip in ${what}`, () => {
      const [before, after] = versions(text);
      const { verdict, counterexample } = verify(before, after, { schema });
      expect(verdict).to.equal("differ");
      expect(counterexample.split("\n").length).to.be.below(60);
      const rowsOf = (sql) =>
        run(`${counterexample}\n${sql}${sql.startsWith("MERGE") ? "; FROM t" : ""}`).rows;
      expect(rowsOf(before)).to.not.eql(rowsOf(after));
    });

  it("steers through a function's parameters", () => {
    const get =
      "CREATE TEMP FUNCTION get(m ANY TYPE, k STRING) AS ((SELECT value.s FROM UNNEST(m) WHERE key = k LIMIT 1));";
    const [before, after] = versions(
      `${get} SELECT x + {1|2} FROM t WHERE get(kv, 'a') = 'p' AND get(kv, 'b') = 'q' AND get(kv, 'c') = 'r'`,
    );
    expect(verify(before, after, { schema }).verdict).to.equal("differ");
  });

  it("takes a given parameter as one value among others", () => {
    const [before, after] = versions("SELECT id FROM t WHERE x > {@n|7}");
    expect(verify(before, after, { schema, params: { n: 7 } }).counterexample).to.include("--param");
  });

  it("does not agree without a row right at a changed bound", () => {
    const [before, after] = versions("SELECT id FROM t WHERE MOD(x, 1000) * 2 {>|>=} 5");
    expect(verify(before, after, { schema }).reason).to.match(
      /^no data set would have revealed a mistake in MOD/,
    );
  });

  it("does not agree without a string that a changed pattern matches", () => {
    const [before, after] = versions("SELECT REGEXP_REPLACE(TO_HEX(MD5(s)), 'abcdef0123{4|5}', '') FROM t");
    expect(verify(before, after, { schema }).verdict).to.equal("unverified");
  });

  it("agrees on a join that keeps every row", () => {
    const [before, after] = versions(
      "SELECT x FROM t {|LEFT JOIN (SELECT g, COUNT(*) AS n FROM t GROUP BY g) AS c USING (g)}",
    );
    expect(verify(before, after, { schema }).verdict).to.equal("agree");
  });

  it("spells a number in a string that is cast to one", () => {
    const casts = ["g", "s", "k", "kv[SAFE_OFFSET(0)].key", "kv[SAFE_OFFSET(1)].value.s"].map(
      (text) => `CAST(${text} AS INT64)`,
    );
    const [before, after] = versions(`SELECT ${casts.join(" + ")} {+|-} x FROM t, u`);
    expect(verify(before, after, { schema }).reason).to.equal("the rows of the result differ");
  });

  it("does not agree on another point in a table's history", () => {
    const [before, after] = versions("SELECT x FROM t FOR SYSTEM_TIME AS OF TIMESTAMP '2024-01-0{1|2}'");
    expect(verify(before, after, { schema }).reason).to.include("FOR SYSTEM_TIME");
  });

  it("fills a key that the query does not read", () => {
    const keyed = "CREATE TABLE k (a INT64, b STRING, c INT64) PRIMARY KEY (a, b)";
    expect(verify(...versions("SELECT {DISTINCT|} a FROM k"), { schema: keyed }).verdict).to.equal("differ");
  });

  it("fills a column that only an alias has redirected, however wide the table", () => {
    const names = Array.from({ length: 400 }, (_, index) => `c${index}`);
    const wide = `CREATE TABLE w (${names.map((name) => `${name} INT64`)})`;
    const [before, after] = versions(
      `SELECT ${names.slice(0, -2)}, a, b FROM (SELECT *, c398 AS {a, c399 AS b|b, c399 AS a} FROM w)`,
    );
    expect(verify(before, after, { schema: wide })).to.deep.include({
      verdict: "differ",
      differingColumns: ["a", "b"],
    });
  });

  it("leaves unused columns out of a counterexample", () => {
    const [before, after] = versions("SELECT g FROM t WHERE x {>|>=} 9");
    expect(verify(before, after, { schema }).counterexample).to.include(
      "STRUCT<id INT64, g STRING, x INT64>",
    );
  });
});
