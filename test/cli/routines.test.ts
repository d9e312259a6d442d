import { expect } from "chai";
import { copyFixture, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import {
  argument,
  findings,
  JS,
  MASK,
  PROCEDURE,
  read,
  reference,
  REMOTE,
  routine,
  SPARK,
  TABLE,
  type,
  writeJson,
} from "../support/routines.ts";

describe("routines", () => {
  inScratchFolder();

  describe("as a schema", () => {
    beforeEach(() => copyFixture("routines"));

    it("accepts right calls, and any call of a routine that is only listed", async () => {
      expect(await findings("--strict", "--schema", "schema", "calls/right.sql")).to.eql([]);
    });

    it("checks arguments, modes, and declared and inferred results", async () => {
      const found = await findings("--schema", "schema", "calls/wrong.sql");
      const expected = [
        "The procedure sets note",
        "shop.util.add cannot take (INT64)",
        "UPPER cannot take (INT64)",
        "first_of cannot take (INT64). In its body",
        "(STRING, INT64)",
        "Unknown name m",
        "UPPER cannot take (DATE)",
        "UPPER cannot take (FLOAT64)",
        "UPPER cannot take (FLOAT64)",
      ];
      expect(found).to.have.length(expected.length);
      expected.forEach((text, index) => expect(found[index]).to.include(text));
    });

    it("finds them in a repository, where an inferred type follows the routine that it calls", async () => {
      writeFiles({
        "zetashift.yaml": "",
        "schema/add.json": read("schema/add.json").replaceAll("FLOAT64", "INT64"),
      });
      const [increment, decrement] = (await findings("calls/wrong.sql")).slice(-2);
      expect(increment).to.include("UPPER cannot take (INT64)");
      expect(decrement).to.include("UPPER cannot take (FLOAT64)");
    });

    it("keeps the signature of a routine whose body is broken", async () => {
      writeJson("f.json", routine({ definitionBody: "1 +" }));
      writeFiles({ "q.sql": "SELECT UPPER(d.f()), d.f(1)" });
      expect(await findings("--schema", "f.json", "q.sql")).to.have.length(1);
    });

    it("lets the routines of one file see each other", async () => {
      writeJson("f.json", [
        routine({ definitionBody: "UPPER(p.d.g())" }),
        routine({ routineReference: reference("g") }),
      ]);
      expect((await findings("--strict", "f.json")).join()).to.match(
        /^error UPPER\(p.d.g\(\)\): UPPER cannot take \(INT64\)/,
      );
    });
  });

  describe("bodies", () => {
    beforeEach(() => copyFixture("routines/bodies.json", "bodies.json"));

    it("reports at the place in the file, past escapes", async () => {
      expect((await findings()).map((text) => text.split(":")[0])).to.eql([
        "error price = NULL",
        "error prise",
        "warning spare",
      ]);
    });

    it("fixes, and leaves every other byte", async () => {
      const before = `\uFEFF${read("bodies.json").replaceAll("\n", "\r\n")}`;
      writeFiles({ "bodies.json": before });
      await zetashift("lint", "--unsafe-fixes");
      expect(read("bodies.json")).to.equal(
        before.replace("= NULL", "IS NULL").replace("DECLARE spare INT64;\\n  ", ""),
      );
    });

    it("migrates and verifies, and leaves every other byte", async () => {
      const [before, after] = read("bodies.json").split(/ARRAY_ZIP.*\)/);
      const { status, err } = await zetashift("migrate", "--write", "--reformat");
      expect(status).to.equal(0);
      expect(err).to.include("bodies.json:9:23 agree");
      const text = read("bodies.json");
      expect(text.startsWith(before) && text.endsWith(after)).to.equal(true);
      expect(JSON.parse(text).routines[1].definitionBody)
        .to.include("SELECT AS STRUCT")
        .and.not.include("ARRAY_ZIP");
      expect((await zetashift("migrate", "--check")).status).to.equal(0);
    });

    it("leaves them to no formatter, and other JSON to nobody", async () => {
      const before = read("bodies.json");
      expect((await zetashift("format", "--write", "bodies.json")).status).to.equal(0);
      expect(read("bodies.json")).to.equal(before);
      writeFiles({
        "a/q.sql": "SELECT 1",
        "a/broken.json": "{,",
        "a/log.json": '{"event": {"routineType": "PROCEDURE"}}',
      });
      expect(await zetashift("lint", "a", "a/broken.json", "a/*.json")).to.eql({
        status: 0,
        out: "",
        err: "1 file checked: 0 errors, 0 warnings.\n",
      });
    });

    it("tells where a routine's JSON is broken", async () => {
      writeFiles({ "f.json": '{"routineType": "PROCEDURE"\n "definitionBody": ""}' });
      expect((await zetashift("lint", "f.json")).err).to.include("f.json:2:2: invalid JSON");
    });
  });

  describe("the resource's rules", () => {
    const remote = (more) => ({
      ...REMOTE,
      remoteFunctionOptions: { ...REMOTE.remoteFunctionOptions, ...more },
    });
    const spark = (more) => ({ ...SPARK, sparkOptions: { ...SPARK.sparkOptions, ...more } });
    const cases = {
      "defaults spelled out": [
        {
          language: "LANGUAGE_UNSPECIFIED",
          determinismLevel: "DETERMINISM_LEVEL_UNSPECIFIED",
          returnType: null,
        },
      ],
      "the longest id": [{ routineReference: reference("a".repeat(256)) }],
      "a longer id": [{ routineReference: reference("a".repeat(257)) }, "routineId has 257 characters"],
      "a dash in the id": [{ routineReference: reference("a-b") }, "error -: routineId takes only"],
      "no reference": [{ routineReference: undefined }, "error {: routineReference is required"],
      "a misspelt type": [{ routineType: "PROCEDUR" }, "did you mean PROCEDURE?"],
      "an unknown field": [
        { descripton: "" },
        'warning "descripton": descripton is not a known field; did you mean description?',
      ],
      "a body that is no string": [{ definitionBody: 1 }, "error 1: definitionBody must be a string"],
      "no body": [{ definitionBody: undefined }, "definitionBody is required"],
      "an array without elements": [{ returnType: type("ARRAY") }, "arrayElementType is required"],
      "a body of the wrong type": [{ returnType: type("DATE") }, "error 1: The function's body"],
      "a body that ends early": [{ definitionBody: "1 +" }, "error : "],
      "a body that breaks out": [
        { definitionBody: "1); DROP TABLE t; SELECT (1" },
        "error ): This lies beyond",
      ],
      "an argument without a type": [{ arguments: [{ name: "x" }] }, "dataType is required unless"],
      "an argument twice": [
        { arguments: [argument("x", "INT64"), argument("x", "INT64")] },
        "x is declared twice",
      ],
      "a mode in a function": [
        { arguments: [argument("x", "INT64", { mode: "OUT" })] },
        'error "mode": mode is only',
      ],
      "returnType in a table function": [{ ...TABLE, returnType: type("INT64") }, 'error "returnType"'],
      "returnTableType in a scalar function": [
        { returnTableType: { columns: [] } },
        'error "returnTableType"',
      ],
      "a table function in JavaScript": [
        { ...TABLE, language: "JAVASCRIPT" },
        "cannot be written in JAVASCRIPT",
      ],
      "determinism in SQL": [{ determinismLevel: "DETERMINISTIC" }, 'error "determinismLevel"'],
      "libraries in SQL": [{ importedLibraries: ["gs://a/b.js"] }, 'error "importedLibraries"'],
      "JavaScript without returnType": [{ ...JS, returnType: undefined }, "returnType is required"],
      "ANY_TYPE in JavaScript": [
        { ...JS, arguments: [{ name: "x", argumentKind: "ANY_TYPE" }] },
        "ANY_TYPE is only",
      ],
      "a strict procedure": [{ ...PROCEDURE, definitionBody: "SELECT nope" }, "error nope"],
      "a lax procedure": [{ ...PROCEDURE, strictMode: false, definitionBody: "SELECT nope" }],
      "a lax procedure's syntax": [
        { ...PROCEDURE, strictMode: false, definitionBody: "SELECT 1 1" },
        "error 1",
      ],
      "a block with a semicolon": [{ ...PROCEDURE, definitionBody: "BEGIN SELECT 1; END; -- done" }],
      "a call without its project": [
        { ...PROCEDURE, definitionBody: "CALL d.f()" },
        "warning d.f: The API needs the project",
      ],
      "a remote function with a body": [{ ...REMOTE, definitionBody: "1" }, 'error "definitionBody"'],
      "no endpoint": [remote({ endpoint: undefined }), "endpoint is required"],
      "a short connection": [remote({ connection: "us.c" }), 'error "us.c"'],
      "a negative batch": [remote({ maxBatchingRows: "-1" }), "must be a whole number"],
      "a large context": [remote({ userDefinedContext: { k: "é".repeat(4096) } }), "has 8193 bytes"],
      "a remote GEOGRAPHY": [{ ...REMOTE, arguments: [argument("g", "GEOGRAPHY")] }, 'error "GEOGRAPHY"'],
      "Python twice": [
        spark({ mainFileUri: "gs://a/b.py" }),
        "exactly one of definitionBody and mainFileUri",
      ],
      "Java without a start": [
        { ...SPARK, language: "JAVA", definitionBody: undefined },
        "exactly one of mainClass and mainFileUri",
      ],
      "Spark without options": [{ ...SPARK, sparkOptions: undefined }, "connection is required"],
      "Spark options in SQL": [{ ...SPARK, ...PROCEDURE, language: "SQL" }, 'error "sparkOptions"'],
      "masking in JavaScript": [{ ...MASK, ...JS }, "Only a scalar function in SQL"],
      "masking to another type": [
        { ...MASK, returnType: type("BYTES"), definitionBody: "MD5(s)" },
        "must return the type that it takes",
      ],
      "masking two values": [
        { ...MASK, arguments: [argument("s", "STRING"), argument("t", "STRING")] },
        "cannot take a second argument",
      ],
      "masking by a subquery": [{ ...MASK, definitionBody: "(SELECT s)" }, "error SELECT s"],
      "masking by another function": [{ ...MASK, definitionBody: "REVERSE(s)" }, "warning REVERSE"],
    };
    for (const [name, [fields, expected]] of Object.entries(cases)) {
      it(name, async () => {
        writeJson("f.json", routine(fields));
        const found = await findings("f.json");
        expect(found, found.join("\n")).to.have.length(expected ? 1 : 0);
        if (expected) expect(found[0]).to.include(expected);
      });
    }

    it("takes any JSON in any field without a fault of its own", async () => {
      const keys = [
        "routineReference",
        "routineType",
        "language",
        "arguments",
        "returnType",
        "returnTableType",
        "definitionBody",
        "importedLibraries",
        "remoteFunctionOptions",
        "sparkOptions",
        "strictMode",
      ];
      const odd = [
        null,
        1,
        "",
        "constructor",
        true,
        [],
        [null],
        [[1]],
        {},
        { columns: 1 },
        [{ name: 1, dataType: [] }],
      ];
      writeJson("f.json", [
        7,
        ...[JS, REMOTE, SPARK, TABLE, MASK].flatMap((base) =>
          keys.flatMap((key) => odd.map((value) => routine({ ...base, [key]: value }))),
        ),
      ]);
      for (const command of [["lint"], ["migrate"], ["routines", "import"]])
        expect((await zetashift(...command, "f.json")).status).to.equal(1);
    });
  });
});
