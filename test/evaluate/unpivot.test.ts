import { expect } from "chai";
import { run } from "../../src/index.ts";
import { accepts, gives, rejects } from "../support/sql.ts";

const schema = `CREATE VIEW tides AS SELECT * FROM UNNEST([
  STRUCT('Brest' AS port, 5 AS am, 6 AS pm, 'calm' AS am_sea, 'rough' AS pm_sea),
  ('Cork', NULL, 3, 'calm', NULL),
  ('Oslo', NULL, NULL, NULL, NULL)
]);`;

const HEIGHTS = "(SELECT port, am, pm FROM tides)";
const PAIRS = "(height, sea) FOR half IN ((am, am_sea), (pm, pm_sea))";

const columnsOf = (sql) => run(sql, { schema }).columns.map(({ name, type }) => `${name} ${type}`);

describe("UNPIVOT", () => {
  gives(
    [
      [
        "makes a row of each value that is not NULL",
        `SELECT * FROM ${HEIGHTS} UNPIVOT (height FOR half IN (am, pm)) ORDER BY port, half`,
        [
          ["Brest", "5", "am"],
          ["Brest", "6", "pm"],
          ["Cork", "3", "pm"],
        ],
      ],
      [
        "leaves NULLs out under EXCLUDE NULLS",
        "SELECT port FROM tides UNPIVOT EXCLUDE NULLS (height FOR half IN (am))",
        [["Brest"]],
      ],
      [
        "keeps NULLs under INCLUDE NULLS",
        "SELECT port, height FROM tides UNPIVOT INCLUDE NULLS (height FOR half IN (am)) ORDER BY port",
        [
          ["Brest", "5"],
          ["Cork", null],
          ["Oslo", null],
        ],
      ],
      [
        "leaves a group out only if all of its values are NULL",
        `SELECT * FROM tides UNPIVOT (${PAIRS}) ORDER BY port, half`,
        [
          ["Brest", "5", "calm", "am_am_sea"],
          ["Brest", "6", "rough", "pm_pm_sea"],
          ["Cork", null, "calm", "am_am_sea"],
          ["Cork", "3", null, "pm_pm_sea"],
        ],
      ],
      [
        "keeps a group of NULLs under INCLUDE NULLS",
        `SELECT height, sea FROM tides UNPIVOT INCLUDE NULLS (${PAIRS}) WHERE port = 'Oslo'`,
        [
          [null, null],
          [null, null],
        ],
      ],
      [
        "mixes string labels with column names",
        "SELECT half FROM tides UNPIVOT (height FOR half IN (am AS 'dawn', pm)) ORDER BY height",
        [["pm"], ["dawn"], ["pm"]],
      ],
      [
        "takes integer labels, with or without AS",
        "SELECT SUM(height * hour) FROM tides UNPIVOT (height FOR hour IN (am AS 6, pm 18))",
        [["192"]],
      ],
      [
        "labels a group",
        "SELECT DISTINCT half FROM tides UNPIVOT ((height, sea) FOR half IN ((am, am_sea) AS 'day', (pm, pm_sea) AS 'day'))",
        [["day"]],
      ],
      [
        "labels a qualified column by its last name",
        "SELECT half FROM tides AS t UNPIVOT (height FOR half IN (t.am))",
        [["am"]],
      ],
      [
        "has an alias",
        "SELECT u.port, u.height FROM tides UNPIVOT (height FOR half IN (am)) AS u",
        [["Brest", "5"]],
      ],
      [
        "keeps equal rows",
        "SELECT * FROM (SELECT 7 AS a FROM tides) UNPIVOT (v FOR k IN (a))",
        [
          ["7", "a"],
          ["7", "a"],
          ["7", "a"],
        ],
      ],
      [
        "gives no rows for none",
        "SELECT * FROM (SELECT am FROM tides WHERE FALSE) UNPIVOT INCLUDE NULLS (v FOR k IN (am))",
        [],
      ],
      [
        "takes arrays",
        "SELECT * FROM (SELECT [1, 2] AS a, ARRAY<INT64>[] AS b) UNPIVOT (v FOR k IN (a, b)) ORDER BY k",
        [
          [["1", "2"], "a"],
          [[], "b"],
        ],
      ],
      [
        "keeps a struct of NULLs",
        "SELECT * FROM (SELECT STRUCT(NULL AS n) AS a) UNPIVOT (v FOR k IN (a))",
        [[[null], "a"]],
      ],
      [
        "keeps a collation",
        "SELECT v = 'X' FROM (SELECT COLLATE('x', 'und:ci') AS a) UNPIVOT (v FOR k IN (a))",
        [[true]],
      ],
      [
        "runs again for each outer row",
        "SELECT (SELECT SUM(v) FROM (SELECT am AS a, pm AS b) UNPIVOT (v FOR k IN (a, b))) FROM tides ORDER BY port",
        [["11"], ["3"], [null]],
      ],
      [
        "is undone by PIVOT",
        `SELECT * FROM (SELECT * FROM ${HEIGHTS} UNPIVOT (height FOR half IN (am, pm))) PIVOT (SUM(height) FOR half IN ('am', 'pm')) ORDER BY port`,
        [
          ["Brest", "5", "6"],
          ["Cork", null, "3"],
        ],
      ],
      [
        "is a pipe operator",
        "FROM tides |> UNPIVOT (height FOR half IN (am, pm)) |> AGGREGATE SUM(height) GROUP AND ORDER BY half",
        [
          ["am", "5"],
          ["pm", "9"],
        ],
      ],
      [
        "takes INCLUDE NULLS, groups and an alias in a pipe",
        `FROM tides |> UNPIVOT INCLUDE NULLS (${PAIRS}) AS u |> AGGREGATE COUNT(*), COUNT(u.sea)`,
        [["6", "3"]],
      ],
    ],
    { schema },
  );

  it("puts the other columns first, then the values, then the label", () =>
    expect(columnsOf("FROM tides UNPIVOT (height FOR hour IN (pm AS 18, am AS 6))")).to.eql([
      "port STRING",
      "am_sea STRING",
      "pm_sea STRING",
      "height INT64",
      "hour INT64",
    ]));

  it("takes the names of a struct's fields from the first column", () =>
    expect(
      columnsOf("FROM (SELECT STRUCT(1 AS p) AS a, STRUCT(2 AS q) AS b) UNPIVOT (v FOR k IN (a, b))"),
    ).to.eql(["v STRUCT<p INT64>", "k STRING"]));

  rejects(
    [
      ["FROM (SELECT AS STRUCT 1 AS a) UNPIVOT (v FOR k IN (a))", /value table/],
      ["FROM UNNEST([1]) AS a UNPIVOT (v FOR k IN (a))", /cannot follow an array/],
      ["FROM UNNEST([1]) AS a |> UNPIVOT (v FOR k IN (a))", /value table/],
      ["FROM tides UNPIVOT (t.v FOR k IN (am))", /cannot have dots/],
      ["FROM tides UNPIVOT (v FOR t.k IN (am))", /cannot have dots/],
      ["FROM tides UNPIVOT (v FOR k IN (am, noon))", /noon/],
      ["FROM (SELECT 1 AS a, 2 AS a) UNPIVOT (v FOR k IN (a))", /ambiguous/],
      ["FROM (SELECT STRUCT(1 AS n) AS s) UNPIVOT (v FOR k IN (s.n))", /not fields/],
      ["SELECT (SELECT COUNT(*) FROM (SELECT 1 AS a) UNPIVOT (v FOR k IN (a, am))) FROM tides", /\bam\b/],
      [
        "FROM tides UNPIVOT (v FOR k IN (am, port))",
        /is STRING, but the matching column of the first group is INT64/,
      ],
      ["FROM (SELECT 1.5 AS a, 2 AS b) UNPIVOT (v FOR k IN (a, b))", /is INT64, but/],
      ["FROM tides UNPIVOT ((v, w) FOR k IN ((am, am_sea), (pm)))", /must have 2 columns, not 1/],
      ["FROM tides UNPIVOT (v FOR k IN ((am, pm)))", /must have 1 column, not 2/],
      ["FROM tides UNPIVOT (v FOR k IN (am, AM))", /names am twice/],
      ["FROM tides UNPIVOT ((v, w) FOR k IN ((am, am_sea), (pm, am_sea)))", /names am_sea twice/],
      ["FROM tides UNPIVOT (v FOR k IN (am AS 'dawn', pm AS 18))", /all be strings, or all be integers/],
      ["FROM tides UNPIVOT (v FOR k IN (am AS 6, pm))", /all be strings, or all be integers/],
      ["SELECT am FROM tides UNPIVOT (v FOR k IN (am, pm))", /\bam\b/],
      ["SELECT port FROM tides UNPIVOT (port FOR k IN (am, pm))", /ambiguous/],
      ["FROM tides |> UNPIVOT (v FOR k IN (am, port))", /is STRING, but/],
    ],
    { schema },
  );

  describe("in BigQuery", () => {
    const options = { schema, dialect: "bigquery" };
    accepts(["FROM tides UNPIVOT ((v, w) FOR k IN ((am, am_sea), (pm, am_sea)))"], options);
    rejects([["FROM tides UNPIVOT ((v, w) FOR k IN ((am, am)))", /names am twice/]], options);
  });

  describe("of a table whose columns are not known", () => {
    accepts([
      "SELECT other, v + 1, UPPER(k) FROM elsewhere UNPIVOT (v FOR k IN (a, b))",
      "SELECT v FROM (SELECT *, 1 AS b FROM elsewhere) UNPIVOT (v FOR k IN (a, b))",
    ]);
    rejects([["SELECT k + 1 FROM elsewhere UNPIVOT (v FOR k IN (a, b))", /STRING/]]);
  });
});
