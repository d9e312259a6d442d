import { expect } from "chai";
import { withArticle } from "../../src/base/spelling.ts";
import { inScratchFolder, writeFiles, zetashift } from "../support/cli.ts";

describe("the wording of the output", () => {
  inScratchFolder();

  it("picks an article by a word's sound", () =>
    expect(["INT64", "STRING", "UINT64", "UUID", "unique index", "enum"].map(withArticle)).to.eql([
      "an INT64",
      "a STRING",
      "a UINT64",
      "a UUID",
      "a unique index",
      "an enum",
    ]));

  const cases = [
    ["fits an article to a type", ["run"], `SELECT INT64(JSON '"a"')`, "is not an INT64"],
    ["counts one in the singular", ["lint"], "SELECT STRUCT<a INT64>(1, 2)", "has 1 field, but this gives 2"],
    [
      "names the function that is not translated",
      ["transpile", "--to", "duckdb"],
      "SELECT ROUND(x, 20) FROM UNNEST([1.5]) AS x",
      "The translation to DuckDB does not support a number of digits other than a literal from -15 to 15 (in ROUND)",
    ],
    ["says that git is needed", ["lint", "--staged"], "SELECT 1", "folder is not in a git repository"],
    ["starts with a capital at an operator", ["lint"], "SELECT 1 + TRUE", "error Operator + cannot take"],
    ["shows the decimals of an array alike", ["run"], "SELECT [NUMERIC '120', 19.99]", '["120","19.99"]'],
  ];
  for (const [name, command, sql, expected] of cases)
    it(name, async () => {
      writeFiles({ "q.sql": sql });
      const { out, err } = await zetashift(...command, "q.sql");
      expect(out + err).to.include(expected);
    });
});
