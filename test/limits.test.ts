import { expect } from "chai";
import { applyPatch } from "diff";
import { CASES, DEEP_CASES, SCHEMA, withSyntaxError } from "../bench/limits/cases.ts";
import { READER_CASES } from "../bench/limits/readers.ts";
import { readYaml } from "../src/base/documents/yaml.ts";
import { enclosingFinder } from "../src/base/span.ts";
import { unifiedDiff } from "../src/cli/reporters/diff.ts";
import { format, lint, migrate, parse, run, transpile } from "../src/index.ts";
import { inScratchFolder, writeFiles, zetashift } from "./support/cli.ts";

const list = (size, item, separator = ", ") =>
  Array.from({ length: size }, (_, i) => item(i)).join(separator);
const nest = (size, before, core, after) => before.repeat(size) + core + after.repeat(size);
const valueOf = (sql) => run(sql).rows[0][0];
const messages = (sql) => lint(sql).map(({ message }) => message);

describe("the cases of the limits bench", () => {
  inScratchFolder();
  const schema = ["--schema", "schema.sql", "--schema", "case.proto"];
  const flags = {
    lint: schema,
    run: [...schema, "--data", "data"],
    transpile: [...schema, "--to", "duckdb"],
    lineage: schema,
  };
  const statusOf = async (command, sql, protos = "") => {
    writeFiles({
      "case.sql": sql,
      "case.proto": protos,
      "schema.sql": SCHEMA,
      "data/t.csv": "id,name\n1,a\n",
    });
    return (await zetashift(command, "case.sql", ...flags[command])).status;
  };

  for (const { name, sql, protos, failingCommands = [] } of CASES) {
    it(`has sound SQL for ${name}`, async () => {
      for (const command of ["lint", "run"])
        expect(await statusOf(command, sql(3), protos?.(3)), command).to.equal(
          Number(failingCommands.includes(command)),
        );
    });
  }

  for (const { name, size, sql, failingCommands = [] } of DEEP_CASES.filter(({ size }) => size > 100)) {
    it(`has stack enough for ${size} ${name}`, async () => {
      for (const command of Object.keys(flags))
        expect(await statusOf(command, sql(size)), command).to.equal(
          Number(failingCommands.includes(command)),
        );
      const read = name.startsWith("legacy-") ? migrate : parse;
      expect(read(withSyntaxError(sql(size))).diagnostics[0].message).to.include("WHERE");
    });
  }
});

describe("limits", () => {
  inScratchFolder();

  it("takes 590 nested calls", () => {
    expect(valueOf(`SELECT ${nest(590, "ABS(", "-7", ")")}`)).to.equal("7");
  });

  for (const [what, sql] of Object.entries({
    brackets: `SELECT ${nest(20_000, "(", "1", ")")}`,
    "open brackets": `SELECT ${"(".repeat(20_000)}`,
    calls: `SELECT ${nest(601, "ABS(", "1", ")")}`,
    operators: `SELECT ${nest(20_000, "NOT ", "TRUE", "")}`,
    fields: `SELECT a${".b".repeat(20_000)}`,
    types: `DECLARE a ${nest(5000, "STRUCT<a ", "INT64", " >")}`,
    joins: `SELECT 1 FROM t${", t".repeat(601)}`,
    pipes: `FROM t${" |> WHERE a".repeat(601)}`,
    blocks: nest(5000, "BEGIN ", "SELECT 1", "; END"),
  })) {
    it(`refuses too many ${what}, and goes on to the next statement`, () => {
      const text = `${sql};\nSELECT nobody`;
      const [refusal, ...others] = lint(text);
      expect(refusal).to.include({ line: 1, rule: "syntax" });
      expect(refusal.message).to.include("the limit is 600 levels");
      expect(others.map(({ message }) => message)).to.deep.equal(["Unknown name nobody"]);
      expect(format(text)).to.equal(text);
    });
  }

  it("converts legacy SQL up to the limit on nesting, and refuses it beyond", () => {
    const convert = (value) => migrate(`SELECT ${value} AS x FROM [t]`);
    expect(convert(nest(500, "NVL(", "a", ", 1)")).text).to.include(nest(500, "IFNULL(", "a", ", 1)"));
    for (const value of [nest(20_000, "(", "1", ")"), nest(20_000, "NOT ", "a", ""), `a${".b".repeat(601)}`])
      expect(convert(value).diagnostics[0].message).to.include("the limit is 600 levels");
  });

  for (const [opener, message] of Object.entries({
    "[a:": 'Unexpected character "["',
    "/* ": "This comment is never closed",
    "'\\": "This literal is never closed",
  })) {
    it(`reads legacy SQL in which ${opener} is opened again and again`, () => {
      const { diagnostics } = migrate(`#legacySQL\nSELECT ${opener.repeat(100_000)}`);
      expect(diagnostics[0]).to.include({ line: 2, column: 8, message });
    });
  }

  it("points at the first bracket past the limit", () => {
    expect(parse(`SELECT ${nest(1000, "(", "1", ")")}`).diagnostics[0].column).to.equal(608);
  });

  it("refuses too many characters", async () => {
    const sql = "SELECT 1".padEnd(2 ** 24 + 1);
    expect(lint(sql)).to.have.length(1);
    expect(lint(sql)[0]).to.include({
      column: 2 ** 24 + 1,
      message: "The text is too long: the limit is 16,777,216 characters",
    });
    writeFiles({ "a.sql": sql });
    const { status, err } = await zetashift("format", "--write", "a.sql");
    expect([status, err.split("\n")[0]]).to.deep.equal([
      2,
      "zetashift: a.sql: The text is too long: the limit is 16,777,216 characters",
    ]);
  });

  it("refuses too many tokens", () => {
    expect(messages(",".repeat(4_000_001))).to.deep.equal([
      "The text is too long: the limit is 4,000,000 tokens",
    ]);
  });

  it("refuses a rewrite whose result would nest too deeply", () => {
    const sql = `FROM (SELECT 1 AS a)${" |> AGGREGATE MAX(a) AS a".repeat(310)}`;
    const { text, diagnostics } = migrate(sql, { target: "portable" });
    expect(text).to.equal(sql);
    expect(diagnostics[0].message).to.include("nested too deeply");
  });

  it("tells where a chain of views is too long to run", () => {
    const views = list(2000, (i) => `CREATE TEMP VIEW v${i + 1} AS SELECT a FROM v${i};\n`, "");
    expect(() => run(`CREATE TEMP VIEW v0 AS SELECT 1 AS a;\n${views}SELECT a FROM v2000`))
      .to.throw("too deep to check")
      .with.property("line", 2002);
  });

  it("takes the records of a schema for unknown below some depth", async () => {
    writeFiles({
      "schema/t.json": nest(
        5000,
        '[{"name": "a", "type": "RECORD", "fields": ',
        '[{"name": "b", "type": "INT64"}]',
        "}]",
      ),
      "a.sql": "SELECT a.a.a, b FROM t",
    });
    const { out } = await zetashift("lint", "a.sql", "--schema", "schema", "--format", "json");
    expect(JSON.parse(out).map(({ message }) => message)).to.deep.equal(["Unknown name b"]);
  });
});

describe("YAML's aliases", () => {
  inScratchFolder();
  const read = (text) => readYaml({ path: "a.yaml", text });
  const chain = (size, item) =>
    `a0: &a0 [x]\n${list(size, (i) => `a${i + 1}: &a${i + 1} ${item(`*a${i}`)}\n`, "")}`;

  it("may repeat much, and nest", () => {
    expect(read(chain(16, (alias) => `[${alias}, ${alias}]`)).a16.flat(16)).to.have.length(2 ** 16);
    expect(read(chain(90, (alias) => `[${alias}]`)).a90.flat(90)).to.eql(["x"]);
  });

  it("are refused past a limit", () => {
    expect(() => read(chain(40, (alias) => `[${alias}, ${alias}]`))).to.throw(
      "the limit is 1,000,000 values",
    );
    for (const text of ["a: &a [*a]", chain(101, (alias) => `{ b: ${alias} }`)])
      expect(() => read(text)).to.throw("the limit is 100 levels");
  });

  it("are refused at the alias that passes the limit", () => {
    expect(() => read("a: 1\nb: &b\n  - *b")).to.throw("a.yaml:3:5: invalid YAML: its aliases nest");
    expect(() => read(chain(101, (alias) => `[${alias}]`))).to.throw("a.yaml:100:12:");
    expect(() => read(chain(40, (alias) => `[${alias}, ${alias}]`))).to.throw("a.yaml:19:12:");
  });

  for (const name of Object.keys(READER_CASES).filter((name) => /^(jinja|dbt|dataform)-alias/.test(name))) {
    it(`do not stop lint in ${name}`, async () => {
      const files = READER_CASES[name]();
      writeFiles(files);
      const { out, err } = await zetashift("lint", Object.keys(files)[0]);
      expect(out + err).to.match(/1 file checked|the limit is/);
      expect(err).to.not.include("Internal error");
    });
  }
});

describe("long input", () => {
  it("renders thousands of unknown conditions", () => {
    const sql = `SELECT ${list(3000, (i) => `{% if a${i} %}1,{% endif %}`, "\n")} absent`;
    expect(messages(sql)).to.eql(["Unknown name absent"]);
  });

  it("verifies a statement as a whole though it has thousands of edits", () => {
    const sql = `SELECT ${list(600, (i) => `ARRAY_FIRST([id, ${i}]) AS c${i}`)} FROM t`;
    const { verdicts } = migrate(sql, { schema: SCHEMA, target: "portable" });
    expect(verdicts.map(({ verdict, alone }) => [verdict, alone])).to.eql([["agree", undefined]]);
  });

  it("keeps the order and the types of a long chain of operators", () => {
    const chain = `10000${list(3000, (i) => (i % 2 ? " + 1" : " - 2"), "")}`;
    expect(valueOf(`SELECT ${chain}`)).to.equal("8500");
    expect(run(`SELECT ${chain} + 0.5`).columns[0].type).to.equal("FLOAT64");
    expect(transpile(`SELECT ${chain}`, { to: "duckdb" }).text.replace(/\s+/g, " ")).to.include(
      chain.slice(5),
    );
  });

  it("groups by a long chain of operators", () => {
    const chain = list(1000, () => "a", " + ");
    expect(valueOf(`SELECT ${chain} > 1999 FROM UNNEST([2, 2]) AS a GROUP BY ${chain}`)).to.equal(true);
    expect(messages(`SELECT ${chain} FROM UNNEST([2]) AS a GROUP BY ${chain} + 1`)).to.include(
      "a is neither grouped nor aggregated",
    );
  });

  const ctes = (size, first) =>
    `WITH q0 AS (SELECT ${first} AS a), ${list(size, (i) => `q${i + 1} AS (SELECT a + 1 AS a FROM q${i})`)}`;

  it("runs a long chain of CTEs", () => {
    expect(valueOf(`${ctes(2000, "0")} SELECT a FROM q2000`)).to.equal("2000");
  });

  it("fails in a long chain of CTEs only if the failing one is read", () => {
    const chain = ctes(100, "DIV(1, 0)");
    expect(() => run(`${chain} SELECT a FROM q100`)).to.throw(/by zero/i);
    expect(
      valueOf(`${chain}, last AS (SELECT IF(TRUE, 5, (SELECT a FROM q100)) AS a) SELECT a FROM last`),
    ).to.equal("5");
  });

  it("takes more items than a call has room for arguments", () => {
    const { text } = transpile(`${"-- a\n".repeat(150_000)}SELECT /*${"\nb".repeat(150_000)}*/ 1`, {
      to: "duckdb",
    });
    expect(text.match(/-- [ab]/g)).to.have.length(300_000);
  });

  it("parses a long stretch that stays ambiguous", () => {
    expect(parse(`SELECT f((${list(20_000, () => "a")}))`).diagnostics).to.deep.equal([]);
  });

  it("finds names, and names that stand twice, in a wide struct", () => {
    const struct = `STRUCT(${list(100, (i) => `${i} AS c${i}`)}, 1 AS C7)`;
    expect(valueOf(`SELECT ${struct}.C42`)).to.equal("42");
    expect(messages(`SELECT ${struct}.c7`)).to.include("The struct has more than one field named c7");
  });

  it("gives a patch that applies, however many lines change", () => {
    for (const end of ["", "\n"]) {
      const [before, after] = ["a", "b"].map((word) => list(2000, (i) => word + i, "\n") + end);
      expect(applyPatch(before, unifiedDiff("a.sql", before, after))).to.equal(after);
    }
  });

  it("finds the spans that hold another, the innermost first", () => {
    const spans = [
      [0, 20],
      [2, 9],
      [3, 4],
      [5, 12],
      [14, 15],
    ].map(([start, end]) => ({ start, end }));
    const holders = enclosingFinder(spans, (span) => span);
    expect(holders({ start: 6, end: 8 })).to.deep.equal([spans[3], spans[1], spans[0]]);
    expect(holders({ start: 15, end: 17 })).to.deep.equal([spans[0]]);
    expect(holders({ start: 19, end: 21 })).to.deep.equal([]);
  });
});
