import { readdirSync } from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { copyFixture, inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";
import {
  argument,
  findings,
  JS,
  PROCEDURE,
  read,
  reference,
  REMOTE,
  routine,
  TABLE,
  type,
  writeJson,
} from "../support/routines.ts";

describe("routines", () => {
  inScratchFolder();

  describe("export and import", () => {
    async function exported(sql, ...flags) {
      writeFiles({ "in.sql": sql });
      const result = await zetashift("routines", "export", "in.sql", ...flags);
      return { ...result, routines: JSON.parse(result.out) };
    }

    it("takes every kind of routine there and back, letter for letter", async () => {
      copyFixture("routines/all_kinds.sql", "all.sql");
      const { out, status } = await zetashift("routines", "export");
      expect(status).to.equal(0);
      writeFiles({ "all.json": out });
      expect(await findings("all.json")).to.eql([]);
      expect(await zetashift("routines", "import")).to.eql({
        status: 0,
        out: read("all.sql"),
        err: "13 routines imported.\n",
      });
    });

    it("writes the API's fields, and skips what is temporary", async () => {
      const { routines } = await exported(
        "CREATE TEMP FUNCTION t() AS (1); CREATE FUNCTION f(n INTEGER) RETURNS INT64 REMOTE WITH CONNECTION us.c OPTIONS (endpoint = 'https://f.example', max_batching_rows = 0x10)",
        "--project",
        "p",
        "--dataset",
        "d",
      );
      expect(routines).to.eql([
        {
          routineReference: reference("f"),
          routineType: "SCALAR_FUNCTION",
          arguments: [argument("n", "INT64")],
          returnType: type("INT64"),
          remoteFunctionOptions: { ...REMOTE.remoteFunctionOptions, maxBatchingRows: "16" },
        },
      ]);
    });

    it("puts the project in front of calls only with --qualify", async () => {
      writeFiles({ "zetashift.yaml": "project: my-shop" });
      const sql =
        "CREATE FUNCTION d.f() AS (1); CREATE FUNCTION d.g() AS (d.f() + SAFE.d.f() + LENGTH(NET.HOST('a')));";
      expect((await exported(sql)).err).to.include(
        "in.sql:1:57 warning The API needs the project in front of d.f",
      );
      expect((await exported(sql, "--qualify")).routines[1].definitionBody).to.equal(
        "`my-shop`.d.f() + SAFE.`my-shop`.d.f() + LENGTH(NET.HOST('a'))",
      );
    });

    for (const [sql, message] of [
      ["FUNCTION d.f() AS (1)", "1:17 error The API needs the routine's project"],
      ["FUNCTION p.d.f(s STRING(3)) AS (s)", "no length"],
      ["FUNCTION p.d.f(n INT32) AS (n)", "no such type"],
      ["FUNCTION p.d.f(n INT64 DEFAULT 1) AS (n)", "default"],
      ["FUNCTION p.d.f() AS (1) OPTIONS (description = CONCAT('a', 'b'))", "must be a string literal"],
      ["FUNCTION p.d.f() AS (1) OPTIONS (descripton = '')", "did you mean description?"],
      ["FUNCTION p.d.f() LANGUAGE js AS 'return 1'", "returnType is required"],
      ["FUNCTION p.d.f() RETURNS INT64 REMOTE WITH CONNECTION DEFAULT", "location and id"],
      ["FUNCTION p.d.f() AS ({{ value }})", "template tags"],
      ["FUNCTION p.d.f() AS (1 +)", "[syntax]"],
    ]) {
      it(`declines ${sql}`, async () => {
        const { status, err, routines } = await exported(`CREATE ${sql}`);
        expect({ status, routines }).to.eql({ status: 1, routines: [] });
        expect(err).to.include(message);
      });
    }

    for (const [name, fields] of Object.entries({
      "a second statement after a function": { definitionBody: "1); DROP TABLE t; SELECT (1" },
      "a clause after a function": { definitionBody: "1) OPTIONS (description = 'x'" },
      "a second statement after a query": { ...TABLE, definitionBody: "SELECT 1 AS n; DROP TABLE t" },
      "a statement between blocks": { ...PROCEDURE, definitionBody: "END; DROP TABLE t; BEGIN" },
      "a second statement behind a template tag": { definitionBody: "{{ a }}); DROP TABLE t; SELECT (1" },
      "an open comment": { definitionBody: "1 /*" },
      "SQL in the id": { routineReference: reference("f`() AS (1); --") },
      "a summary": { etag: "a", definitionBody: undefined },
    })) {
      it(`imports nothing of ${name}`, async () => {
        writeJson("f.json", routine(fields));
        expect(await zetashift("routines", "import", "f.json")).to.include({ status: 1, out: "" });
      });
    }

    it("puts BEGIN and END around a procedure's bare statements", async () => {
      writeJson("f.json", routine({ ...PROCEDURE, definitionBody: "SELECT 1 -- one" }));
      expect((await zetashift("routines", "import", "--replace")).out).to.equal(
        "CREATE OR REPLACE PROCEDURE p.d.f()\nBEGIN\nSELECT 1 -- one\n;\nEND;\n",
      );
    });

    it("keeps hostile names, descriptions and code as text", async () => {
      const unit = fc.constantFrom(
        "'",
        '"',
        '"""',
        "'''",
        "`",
        "\\",
        "\n",
        "\r",
        "\x1b",
        "\0",
        "\x85",
        "*/",
        "--",
        ");",
        "<b>",
        "{{ a }}",
        "${a}",
        "😀",
        "$&",
        "x",
      );
      const text = fc.string({ unit, minLength: 1, maxLength: 6 });
      const routines = fc
        .sample(fc.tuple(text, text, text), { numRuns: 200, seed: 1 })
        .map(([name, description, definitionBody]) =>
          routine({
            ...JS,
            arguments: [
              {
                name,
                dataType: { typeKind: "STRUCT", structType: { fields: [{ name, type: type("DATE") }] } },
              },
            ],
            description,
            importedLibraries: [description],
            definitionBody,
          }),
        );
      writeJson("f.json", routines);
      expect((await exported((await zetashift("routines", "import", "f.json")).out)).routines).to.eql(
        routines,
      );
    });

    it("writes a file for each routine, within the folder", async () => {
      await exported("CREATE FUNCTION p.d.f() AS (1); CREATE FUNCTION `../x`.d.f() AS (2);");
      await zetashift("routines", "export", "--out", "json");
      await zetashift("routines", "import", "json", "--out", "sql");
      expect(readdirSync("sql")).to.eql(["..%2Fx.d.f.sql", "p.d.f.sql"]);
      expect(JSON.parse(read("json/p.d.f.json"))).to.eql(routine());
    });
  });
});
