import { expect } from "chai";
import { run, verify } from "../../src/index.ts";

const define = (signature, code, more = "") =>
  `CREATE TEMP FUNCTION f${signature} LANGUAGE js ${more} AS r"""${code} """;`;
const rowsOf = (sql) => run(sql, { dialect: "bigquery" }).rows;
const call = (type, code) => `${define(`() RETURNS ${type}`, code)} SELECT f()`;
const stops = (sql, phase, message) =>
  expect(() => rowsOf(sql))
    .to.throw(message)
    .with.property("phase", phase);

describe("a JavaScript function", () => {
  for (const [type, value, seen] of [
    ["INT64", "9007199254740993", "string 9007199254740993"],
    ["FLOAT64", "CAST('-inf' AS FLOAT64)", "number -Infinity"],
    ["NUMERIC", "-9007199254740992", "number -9007199254740992"],
    ["NUMERIC", "9007199254740993", "string 9007199254740993"],
    ["BIGNUMERIC", "1.5", "string 1.5"],
    ["BOOL", "FALSE", "boolean false"],
    ["STRING", "'a\\x00😀'", "string a\0😀"],
    ["STRING", "NULL", "object null"],
    ["BYTES", "b'\\xff\\x00'", "string /wA="],
    ["DATE", "'1969-12-31'", 'object "1969-12-31T00:00:00.000Z"'],
    ["TIMESTAMP", "'1969-12-31 23:59:59.123456'", 'object "1969-12-31T23:59:59.123Z"'],
    ["JSON", `JSON '{"a":[1,null]}'`, 'object {"a":[1,null]}'],
    ["ARRAY<STRUCT<a INT64, b FLOAT64>>", "[(1, 2.5)]", 'object [{"a":"1","b":2.5}]'],
  ]) {
    it(`takes and gives back the ${type} ${value}`, () => {
      const show = "return typeof x + ' ' + (typeof x == 'object' ? JSON.stringify(x) : x)";
      expect(rowsOf(`${define(`(x ${type}) RETURNS STRING`, show)} SELECT f(${value})`)).to.eql([[seen]]);
      expect(rowsOf(`${define(`(x ${type}) RETURNS ${type}`, "return x")} SELECT f(${value})`)).to.eql(
        rowsOf(`SELECT CAST(${value} AS ${type})`),
      );
    });
  }

  for (const [type, code, value] of [
    ["INT64", "return 2 ** 60", "1152921504606846976"],
    ["INT64", "return", null],
    ["INT64", "return -2.25", "-2"],
    ["BOOL", "return 1", true],
    ["DATE", "return new Date('March 5, 2031')", "2031-03-05"],
    ["INT64", "try { null.x } catch { return 1 } finally { 'finally {' }", "1"],
    ["NUMERIC", "return 0.1 + 0.2", "0.3"],
    ["STRING", "return 1.5", "1.5"],
    ["STRING", "return '😀'[0]", "\uFFFD"],
    ["STRUCT<a INT64, b STRING>", "return { b: 'x', c: 1 }", [null, "x"]],
    ["INT64", "return (async () => (await 1) + (await Promise.resolve(2)))()", "3"],
    ["TIMESTAMP", "return new Date('2031-03-12 09:45:00')", "2031-03-12T09:45:00Z"],
    ["STRING", "try { JSON.parse('{') } catch (e) { return e.name }", "SyntaxError"],
    ["STRING", "try { throw new TypeError('own') } catch ({ message }) { return message }", "own"],
    ["STRING", "return '} catch (e) {'", "} catch (e) {"],
    ["STRING", "return typeof require + typeof process + typeof host", "undefined".repeat(3)],
    ["ARRAY<INT64>", "return [3, 1, 3, 2].sort((a, b) => (a > b ? 1 : -1))", ["1", "2", "3", "3"]],
    ["FLOAT64", "return Math.exp(1.5) * Math.atan2(-0, -1)", Math.exp(1.5) * -Math.PI],
  ])
    it(`gives ${JSON.stringify(value)} for ${code}`, () =>
      expect(rowsOf(call(type, code))).to.eql([[value]]));

  for (const [type, code, message] of [
    ["INT64", "throw new Error('no good')", /Error: no good/],
    ["INT64", "throw 'plain'", /plain/],
    ["INT64", "return null.x", /TypeError/],
    ["INT64", "return Promise.reject(new RangeError('late'))", /RangeError: late/],
    ["INT64", "return 'abc'", /abc/],
    ["INT64", "return NaN", /NaN/],
    ["INT64", "return 1e19", /INT64/],
    ["ARRAY<INT64>", "return 1", /is not an ARRAY<INT64>/],
  ])
    it(`fails for ${code}, which SAFE covers`, () => {
      stops(call(type, code), "runtime", message);
      expect(rowsOf(call(type, code).replace("SELECT f", "SELECT SAFE.f"))).to.eql([[null]]);
    });

  for (const [code, message] of [
    ["for (;;) try { for (;;) ; } catch {}", /too many steps/],
    ["const g = () => g() + 1; try { return g() } catch { return 0 }", /nest too deeply/],
    ["const a = []; try { for (;;) a.push(new Uint8Array(1 << 24)) } catch { return 0 }", /too much memory/],
    ["const g = () => g() + 1; try { g() } finally { return 0 }", /nest too deeply/],
    ["try { return typeof Intl } catch { return 0 }", /Intl/],
    ["return (1234.5).toLocaleString()", /toLocaleString/],
    ["/(a)/.test('a'); return RegExp.$1", /RegExp\.\$1/],
    ["return '' + new Date(0)", /Date's toString/],
    ["return Date.parse('3rd of 5/6')", /parses the date/],
    ["try { null.x } catch (e) { return e.message }", /message of a TypeError/],
    ["return [2, 1, 3].sort((a, b) => a > b).join()", /inconsistent comparison/],
    ["return new Promise(() => {})", /never settled/],
    ["return Symbol()", /not documented/],
    ["return 1 +* 2", /cannot compile/],
  ])
    it(`is declined for ${code}, past SAFE and a handler`, () =>
      stops(
        `${define("() RETURNS STRING", code)} BEGIN SELECT SAFE.f(); EXCEPTION WHEN ERROR THEN SELECT 1; END`,
        "unsupported",
        message,
      ));

  it("is declined if it has a library, but only when it is called", () => {
    const f = define("() RETURNS INT64", "return 1", "OPTIONS (library = ['gs://b/l.js'])");
    stops(`${f} SELECT f()`, "unsupported", /needs a library/);
    expect(rowsOf(`${f} SELECT IF(FALSE, f(), 2)`)).to.eql([["2"]]);
  });

  it("sees the run's clock in UTC, and draws from its seed", () => {
    const now = define("() RETURNS INT64", "return Date.now() + new Date().getTimezoneOffset()");
    expect(rowsOf(`${now} SELECT f() = UNIX_MILLIS(CURRENT_TIMESTAMP())`)).to.eql([[true]]);
    const random = `${define("() RETURNS FLOAT64", "return Math.random()")} SELECT f(), f()`;
    expect(rowsOf(random)).to.eql(rowsOf("SELECT RAND(), RAND()"));
  });
});

describe("a JavaScript aggregate", () => {
  const LIST = `
    CREATE TEMP AGGREGATE FUNCTION f(x INT64, glue STRING NOT AGGREGATE) RETURNS STRING LANGUAGE js AS r"""
      class List { items = []; text(glue) { return "export function " + this.items.join(glue) } }
      export function initialState() { return new List() }
      export const aggregate = (list, x) => { list.items.push(x === null ? "none" : x * 2n) };
      function merge(list, other) { list.items.push(...other.items) }
      export { merge };
      export function finalize(list, glue) { return list.text(glue).slice(16) }
      export function deserialize(data) { return Object.assign(new List(), data) }""";`;

  it("gets BigInts and its constant, and NULLs only with RESPECT NULLS", () =>
    expect(rowsOf(`${LIST} SELECT f(x, '+'), f(x, '+' RESPECT NULLS) FROM UNNEST([1, NULL, 2]) x`)).to.eql([
      ["2+4", "2+none+4"],
    ]));

  it("starts afresh for each group", () =>
    expect(rowsOf(`${LIST} SELECT f(x, '+') FROM UNNEST([1, 2, 3]) x GROUP BY MOD(x, 2)`)).to.eql([
      ["2+6"],
      ["4"],
    ]));

  it("keeps a Map, a Set and a Date in its state", () => {
    const code = `export const initialState = () => ({ seen: new Map([[1, new Set()]]) });
      export function aggregate({ seen }, day) { seen.get(1).add(day) }
      export function merge() {}
      export const finalize = ({ seen }) => [...seen.get(1)][0];`;
    const f = define("(x DATE) RETURNS DATE", code).replace("FUNCTION", "AGGREGATE FUNCTION");
    expect(rowsOf(`${f} SELECT f(x) FROM UNNEST([DATE '2031-03-12']) x`)).to.eql([["2031-03-12"]]);
  });

  it("loses the class of a state that it does not deserialize", () =>
    stops(
      `${LIST.replace("deserialize", "unused")} SELECT f(x, '') FROM UNNEST([1]) x`,
      "runtime",
      /TypeError/,
    ));
});

describe("verify with JavaScript", () => {
  const version = (code, more?) =>
    `${define("(x FLOAT64) RETURNS FLOAT64", code, more)} SELECT f(x) AS y FROM t`;
  const verdictOf = (a, b) => verify(a, b, { schema: "CREATE TABLE t (x FLOAT64)" });

  it("tells two bodies apart by running them", () =>
    expect(verdictOf(version("return x * 2"), version("return x * 3")).verdict).to.equal("differ"));

  it("finds that two bodies agree", () =>
    expect(verdictOf(version("return x * 2"), version("return x + x")).verdict).to.equal("agree"));

  it("does not run one that needs a library", () => {
    const library = "OPTIONS (library = 'gs://b/l.js')";
    expect(verdictOf(version("return 2", library), version("return 3", library)).verdict).to.equal(
      "unverified",
    );
  });

  it("does not take a random function for a different one", () =>
    expect(
      verdictOf(version("return Math.random()"), version("return Math.random(), Math.random()")).verdict,
    ).to.not.equal("differ"));
});
