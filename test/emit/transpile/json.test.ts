import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines, database } from "../../support/engines.ts";

const queryOver = (select, values) =>
  `SELECT ${select} FROM UNNEST([NULL, ${values.join(", ")}]) AS j WITH OFFSET AS i ORDER BY i`;
const texts = (list) => list.map((text) => `r'${text}'`);
const documents = (list) => list.map((text) => `JSON r'${text}'`);
const SCALARS =
  `null true false 0 -7 2.5 -2.5 0.49999999999999994 1e2 -0.0 1e15 1234567890123456.5 1e-5 1e100 0.30000000000000004
  9223372036854775807 9223372036854775808 "" "é" "TRue" "10" "+1.5" "-2.5" "1.1e2" "1e100" "1_0" "0x10" "-inf" "NaN" [] {}`.split(
    /\s+/,
  );
const NESTED = [
  `{"a": {"b": [1.50, "x y|", null, 1e2]}, "0": true, "c/~": 1}`,
  `{"a": null}`,
  `[[1], {"a": "\\"1"}]`,
  `["p", 2]`,
  `[]`,
  `"a"`,
  `null`,
];
const PATHS = ["$", "$.a", "$.a.b", "$.a.b[0]", "$.a.b[2]", "$[0]", "$[1].a", '$."c/~"'];
const atPaths = (name) => PATHS.map((path) => `${name}(j, '${path}')`).join(", ");

describe("JSON functions on other engines", () => {
  for (const name of ["JSON_VALUE", "JSON_QUERY", "JSON_VALUE_ARRAY", "JSON_QUERY_ARRAY"])
    agreesOnEngines({
      [`${name} of JSON`]: queryOver(atPaths(name), documents(NESTED)),
      [`${name} of text`]: queryOver(atPaths(name), texts([...NESTED, "", "plain"])),
    });
  agreesOnEngines({
    members: queryOver(
      "j.a.b[1], j[0], j['0'], j[i - 4], j[CONCAT('a', '')], j[-1], JSON_TYPE(j.a)",
      documents(NESTED),
    ),
    scalars: queryOver("JSON_VALUE(j), JSON_TYPE(j)", documents(SCALARS)),
    "lax converters": queryOver(
      "LAX_BOOL(j), LAX_INT64(j), LAX_FLOAT64(j), LAX_STRING(j)",
      documents(SCALARS),
    ),
    "safe converters": queryOver(
      "SAFE.BOOL(j), SAFE.INT64(j), SAFE.FLOAT64(j), SAFE.STRING(j)",
      documents(SCALARS),
    ),
    converters: queryOver(
      "INT64(j.n), STRING(j.s), BOOL(j.none), FLOAT64(j.n)",
      documents([`{"n": 3.0, "s": "x"}`]),
    ),
    "a value of another kind": queryOver("INT64(j)", documents(["1", "1.5"])),
    "parsed literals": `SELECT PARSE_JSON('{"a": 1, "a": 2}').a, SAFE.PARSE_JSON('[1,]'), JSON_EXTRACT_SCALAR('{"a.b": 1}', "$['a.b']")`,
    "text of values": queryOver(
      "TO_JSON_STRING(j), TO_JSON_STRING(STRUCT([i, NULL, 9007199254740993] AS n, j = '' AS b, [j]))",
      ["''", String.raw`'é"\n\x1f\\u001F/'`],
    ),
  });
  const DOCUMENTS = [
    ...NESTED,
    `{"b": {"c.d": 1, "é x": [{"e": [[{"f": 1e20}]]}]}, "": {}, "B": "\\u001f", "a-": []}`,
    "[1,2,3,4,5,6,7,8,9,10,11]",
  ];
  const VALUES = `j, i / 4, CAST(i AS NUMERIC) / 2, i * 9007199254740993, b'a', DATE '2031-03-04' + i, TIME '01:02:03.5',
    DATETIME '2031-03-04 05:06:07', TIMESTAMP '2031-03-04 05:06:07.000008+02', [STRUCT(i AS n, 1 AS n)], JSON '{"b": 1, "a": 2.0}'`;
  const FLOATS = ["1.0", "1e15", "1e-7", "-0.0", "CAST('nan' AS FLOAT64)", "CAST('-inf' AS FLOAT64)"];
  const SPELLINGS =
    `0 -0 1.5 1.50 1e2 0.0000001 0.10000000000000001 100000000000000000000 "1.50" "[x" "NaN" [1.0] {} true null`.split(
      " ",
    );
  agreesOnEngines({
    keys: queryOver(
      "JSON_KEYS(j), JSON_KEYS(j, 2), JSON_KEYS(j, mode => 'lax'), SAFE.JSON_KEYS(j, i - 4, mode => 'lax recursive')",
      documents(DOCUMENTS),
    ),
    "text of documents": queryOver(
      "TO_JSON_STRING(j), TO_JSON_STRING(STRUCT(j.a))",
      documents([...DOCUMENTS, ...SCALARS]),
    ),
    "text of each type": queryOver(`TO_JSON_STRING(STRUCT(${VALUES}))`, ["'a'", "''"]),
    "text of floats": queryOver("TO_JSON_STRING(j), TO_JSON_STRING(TO_JSON(j))", FLOATS),
    constructors: queryOver(
      `TO_JSON_STRING(JSON_ARRAY(${VALUES})), TO_JSON(STRUCT(j, i, NUMERIC '0.1' AS n)), JSON_OBJECT('b', j, 'a', [i], 'b', 1), JSON_OBJECT(), JSON_ARRAY()`,
      ["'a'", "''"],
    ),
    "a decimal that is too wide": queryOver("TO_JSON(j)", ["NUMERIC '123456789012.123456789'"]),
    "the spelling of numbers": queryOver(
      "JSON_VALUE(j, '$.a'), JSON_QUERY(j, '$.a'), JSON_VALUE(j, '$.b')",
      texts(SPELLINGS.map((text) => `{"a": ${text}}`)),
    ),
    "emulations in a correlated subquery": queryOver(
      "(SELECT STRUCT(JSON_VALUE(LOWER(j), '$.a') AS a, NULLIF(i, 1) AS n))",
      texts(NESTED),
    ),
    "repeated keys": queryOver(
      "JSON_VALUE(j, '$.a[1].b'), JSON_QUERY(j, '$.a'), JSON_QUERY(j, '$')",
      texts([`{"a": [0, {"b": 1, "b": 2}], "a": 3}`]),
    ),
    "words that only look like NaN or an infinity": queryOver(
      "JSON_VALUE(j, '$.a')",
      texts([`{"info": "x, nan", "a": "Inf"}`, `{"a": "nan"}`, `{"finance": 1, "a": "2031-03-04"}`]),
    ),
    "a constant that is not JSON": "SELECT JSON_VALUE(note, '$.a') FROM (SELECT '3,4' AS note)",
  });
  for (const word of ["nan", "-inf", "NaN", "INFINITY"])
    it(`gives no value from a text with a bare ${word}, which only DuckDB reads`, async () => {
      const sql = queryOver("JSON_VALUE(j, '$.a')", texts([`{"b": ${word}, "a": "x"}`]));
      const { query } = await database("duckdb");
      const outcome = await query(transpile(sql, { to: "duckdb" }).text).catch((error) => error);
      expect(outcome.message).to.contain("cannot read malformed JSON");
    });
  agreesOnEngines(
    {
      "parsed text": queryOver(
        "TO_JSON_STRING(SAFE.PARSE_JSON(j)), TO_JSON_STRING(SAFE.PARSE_JSON(j, wide_number_mode => 'round')), JSON_VALUE(SAFE.PARSE_JSON(j).a)",
        texts([
          ...SPELLINGS,
          ...SCALARS,
          `{"a": 1, "a": 2}`,
          "[1,]",
          "[NaN]",
          "1e999",
          "",
          "18446744073709551617",
        ]),
      ),
    },
    { engines: ["duckdb"] },
  );
  agreesOnEngines(
    {
      arrays: queryOver(
        "INT64_ARRAY(j), FLOAT64_ARRAY(j), LAX_STRING_ARRAY(j), LAX_BOOL_ARRAY(j[0])",
        documents(["[]", "[1, 2.0]"]),
      ),
      "a constant NULL":
        "SELECT BOOL_ARRAY(NULL), JSON_VALUE_ARRAY(CAST(NULL AS STRING)), JSON_QUERY(CAST(NULL AS STRING), '$.a'), TO_JSON_STRING(CAST(NULL AS STRING))",
      "a null in an array": queryOver("INT64_ARRAY(j)", documents(["[1, null]"])),
    },
    { dialect: "googlesql" },
  );

  const ROWS = "FROM UNNEST([JSON '1', JSON '1.0']) AS j";
  for (const sql of [
    `SELECT j = j ${ROWS}`,
    `SELECT j IN (SELECT j) ${ROWS}`,
    `SELECT NULLIF(j, j) ${ROWS}`,
    `SELECT j ${ROWS} ORDER BY j`,
    `SELECT j ${ROWS} GROUP BY j`,
    `SELECT DISTINCT [j] ${ROWS}`,
    `SELECT COUNT(DISTINCT j) ${ROWS}`,
    `SELECT MAX(j) ${ROWS}`,
    `SELECT COUNT(*) OVER (PARTITION BY j) ${ROWS}`,
    `SELECT j ${ROWS} UNION DISTINCT SELECT j ${ROWS}`,
  ])
    it(`declines ${sql}`, () => {
      const { diagnostics } = transpile(sql, { to: "duckdb", dialect: "googlesql" });
      expect(diagnostics[0].message).to.match(/^The translation to \w+ does not support.*JSON/);
    });
});
