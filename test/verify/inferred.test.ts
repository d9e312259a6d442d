import { expect } from "chai";
import { run, verify } from "../../src/index.ts";
import { explainVerdict } from "../../src/verify/explanation.ts";

const inJavaScript = (body, query) =>
  `CREATE TEMP FUNCTION f(x INT64) RETURNS INT64 LANGUAGE js AS '${body}'; ${query}`;

const SUITES = {
  "without a schema": {
    agree: [
      [
        "a filter in other words",
        "SELECT a FROM t WHERE b BETWEEN c AND d",
        "SELECT a FROM t WHERE NOT (b < c OR d < b)",
      ],
      [
        "a name that gains its table",
        "SELECT a FROM t JOIN u USING (k) WHERE k > 1",
        "SELECT u.a FROM t JOIN u USING (k) WHERE k >= 2",
      ],
    ],
    differ: [
      [
        "a column that only the new version names",
        "SELECT a FROM t WHERE b > 1",
        "SELECT a FROM t WHERE c > 1",
      ],
      [
        "a column that only a star gives",
        "SELECT DISTINCT * FROM t WHERE a > 1",
        "SELECT * FROM t WHERE a > 1 QUALIFY ROW_NUMBER() OVER (PARTITION BY a) = 1",
      ],
      ["rounding", "SELECT ROUND(SUM(a)) AS n FROM t", "SELECT FLOOR(SUM(a)) AS n FROM t"],
      ["a parameter", "SELECT a FROM t WHERE b >= @since", "SELECT a FROM t WHERE b > @since"],
      [
        "a keyed array",
        "SELECT (SELECT MAX(value) FROM UNNEST(p) WHERE key = 'a') AS v FROM t",
        "SELECT (SELECT MAX(value) FROM UNNEST(p) WHERE key = 'b') AS v FROM t",
      ],
    ],
    unverified: [
      ["uses that no one type suits", "SELECT 1 FROM t WHERE a", "SELECT 1 FROM t WHERE a = 1"],
      ["a star against a list", "SELECT * FROM t", "SELECT a, b FROM t"],
      [
        "a cast that fails only for some types",
        "SELECT CAST(a AS INT64) AS n FROM t",
        "SELECT SAFE_CAST(a AS INT64) AS n FROM t",
      ],
    ],
  },
  "with a function that cannot be evaluated": {
    agree: [
      ["the same arguments", "SELECT udf.f(a + a) AS v FROM t", "SELECT udf.f(2 * a) AS v FROM t"],
      [
        "a filter on its result",
        "SELECT a + a AS v FROM t WHERE udf.f(a) = 'rare'",
        "SELECT 2 * a AS v FROM t WHERE udf.f(a) = 'rare'",
      ],
      [
        "an aggregate",
        "SELECT HLL_COUNT.EXTRACT(HLL_COUNT.INIT(a + a)) AS n FROM t",
        "SELECT HLL_COUNT.EXTRACT(HLL_COUNT.INIT(2 * a)) AS n FROM t",
      ],
      [
        "geography",
        "SELECT ST_X(ST_GEOGPOINT(a + a, b)) AS v FROM t",
        "SELECT ST_X(ST_GEOGPOINT(2 * a, b)) AS v FROM t",
      ],
    ],
    differ: [
      [
        "another column",
        "SELECT udf.f(a) AS v, a + 1 AS w FROM t",
        "SELECT udf.f(a) AS v, a + 2 AS w FROM t",
      ],
      [
        "the number of rows",
        "SELECT udf.f(a) AS v FROM t WHERE a > 1",
        "SELECT udf.f(a) AS v FROM t WHERE a >= 1",
      ],
      [
        "rows that do not call it",
        "SELECT a FROM t WHERE IF(a < 9, a > 1, udf.f(a))",
        "SELECT a FROM t WHERE IF(a < 9, a > 2, udf.f(a))",
      ],
    ],
    unverified: [
      ["other arguments", "SELECT udf.f(a, b) AS v FROM t", "SELECT udf.f(b, a) AS v FROM t"],
      ["other constants", "SELECT a FROM t WHERE udf.f(1)", "SELECT a FROM t WHERE udf.f(2)"],
      ["other names of arguments", "SELECT udf.f(x => a) AS v FROM t", "SELECT udf.f(y => a) AS v FROM t"],
      ["SAFE", "SELECT udf.f(a) AS v FROM t", "SELECT SAFE.udf.f(a) AS v FROM t"],
      ["DISTINCT", "SELECT udf.f(a) AS v FROM t", "SELECT udf.f(DISTINCT a) AS v FROM t"],
      [
        "another body that is declined",
        inJavaScript("return Intl.x", "SELECT f(a) AS v FROM t"),
        inJavaScript("return Intl.y", "SELECT f(a) AS v FROM t"),
      ],
      ["a result that may be NULL", "SELECT udf.f(a) AS v FROM t", "SELECT IFNULL(udf.f(a), 0) AS v FROM t"],
      [
        "rows that it lets through",
        "SELECT a FROM t WHERE udf.f(a) AND a > 1",
        "SELECT a FROM t WHERE udf.f(a) AND a > 2",
      ],
      [
        "groups that it makes",
        "WITH x AS (SELECT udf.f(a) AS k, b FROM t) SELECT MIN(b) AS v FROM x GROUP BY k",
        "WITH x AS (SELECT udf.f(a) AS k, b FROM t) SELECT MAX(b) AS v FROM x GROUP BY k",
      ],
      [
        "a window that it orders",
        "SELECT RANK() OVER (ORDER BY udf.f(a)) AS v FROM t",
        "SELECT DENSE_RANK() OVER (ORDER BY udf.f(a)) AS v FROM t",
      ],
      [
        "another geography",
        "SELECT ST_X(a) AS v, ST_X(b) AS w FROM t",
        "SELECT ST_X(b) AS v, ST_X(b) AS w FROM t",
      ],
      [
        "swapped coordinates",
        "SELECT TO_JSON_STRING(ST_GEOGPOINT(a, b)) AS v FROM t",
        "SELECT TO_JSON_STRING(ST_GEOGPOINT(b, a)) AS v FROM t",
      ],
      [
        "a volatile function",
        "SELECT KEYS.NEW_KEYSET(a) AS v, b + b AS w FROM t",
        "SELECT KEYS.NEW_KEYSET(a) AS v, 2 * b AS w FROM t",
      ],
    ],
  },
  "with holes": {
    agree: [
      [
        "a value",
        "SELECT a + a AS v FROM {{ table }} WHERE a > {{ low }}",
        "SELECT 2 * a AS v FROM {{ table }} WHERE {{ low }} < a",
      ],
    ],
    differ: [
      [
        "a string",
        "SELECT a FROM `${dataset}.t` WHERE a > '${day}'",
        "SELECT a FROM `${dataset}.t` WHERE a >= '${day}'",
      ],
      [
        "a format field",
        "SELECT a FROM {dataset}.t WHERE a > {n}",
        "SELECT a FROM {dataset}.t WHERE a >= {n}",
      ],
    ],
    unverified: [
      ["another value", "SELECT a FROM t WHERE a > {{ low }}", "SELECT a FROM t WHERE a > {{ high }}"],
      ["another string", "SELECT a FROM t WHERE a > '{{ low }}'", "SELECT a FROM t WHERE a > '{{ high }}'"],
      ["another table", "SELECT a FROM {{ this }}", "SELECT a FROM {{ that }}"],
      [
        "another assignment",
        "{% set n = x %}SELECT a FROM t WHERE a > {{ n }}",
        "{% set n = y %}SELECT a FROM t WHERE a > {{ n }}",
      ],
    ],
  },
};

for (const [title, suite] of Object.entries(SUITES))
  describe(`verify ${title}`, () => {
    for (const [verdict, cases] of Object.entries(suite))
      for (const [name, before, after] of cases)
        it(`${verdict}: ${name}`, () => {
          const result = verify(before, after);
          expect(result, explainVerdict(result)).to.include({ verdict });
        });
  });

describe("what verify assumes", () => {
  it("lists the types, and gives a counterexample that has them", () => {
    const [before, after] = [
      "SELECT COUNT(*) FROM t WHERE paid AND due_date > '2024-01-01'",
      "SELECT COUNT(*) FROM t WHERE paid AND due_date >= '2024-01-01'",
    ];
    const verdict = verify(before, after);
    expect(verdict.assumed).to.eql([
      { kind: "column", name: "t", path: "paid", type: "BOOL", forced: true },
      { kind: "column", name: "t", path: "due_date", type: "DATE", forced: false },
    ]);
    expect(explainVerdict(verdict)).to.equal(
      "the rows of the result differ, assuming t.due_date DATE, t.paid BOOL",
    );
    expect([before, after].map((sql) => run(`${verdict.counterexample}\n${sql}`).rows)).to.eql([
      [["0"]],
      [["1"]],
    ]);
  });

  it("names a hole that it takes for a value", () => {
    expect(
      verify("SELECT a FROM t WHERE a AND {{ more }}", "SELECT a FROM t WHERE {{ more }} AND a").assumed,
    ).to.deep.include({ kind: "parameter", name: "more", type: "BOOL", forced: true });
  });

  it("names a tag that is both a value and a string, and says what to do", () => {
    const query = (operator) => `SELECT a FROM t\nWHERE b = '{{ day }}' AND a ${operator} {{ day }}`;
    expect(verify(query(">"), query(">="))).to.eql({
      verdict: "unverified",
      reason:
        "the tag {{ day }} on line 2 is used both as a value and within a string, so the versions cannot be run; put a value or a query parameter in its place in both",
    });
  });

  it("does not take a tag within a string for its value if only one version has it", () => {
    expect(verify("SELECT LENGTH('x{{ d }}') AS n", "SELECT 8 AS n")).to.eql({
      verdict: "unverified",
      reason: "what {{d}} gives is not known, and may not be the same in both versions",
    });
  });

  it("names a value that a tag makes unknown", () => {
    const query = (operator) => `SELECT a FROM t WHERE a ${operator} DATE '{{ year }}-01-01'`;
    expect(verify(query(">"), query(">=")).reason).to.match(
      /^the value of DATE '\{\{ year \}\}-01-01' on line 1 is not known, so the versions cannot be run; put/,
    );
  });

  it("sums up many", () => {
    const verdict = verify("SELECT a, b, c, d, e, f FROM t", "SELECT DISTINCT a, b, c, d, e, f FROM t");
    expect(explainVerdict(verdict)).to.match(/t\.d STRING and 2 more/);
  });

  it("names the function on which a difference rests", () => {
    expect(verify("SELECT udf.f(1) AS v", "SELECT udf.f(2) AS v").reason).to.include(
      "udf.f cannot be evaluated",
    );
  });

  it("gives `run` no stand-in", () => {
    expect(() => run("SELECT ST_X(ST_GEOGPOINT(1, 2))")).to.throw(/does not support ST_X/);
  });
});
