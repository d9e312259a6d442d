import { expect } from "chai";
import { transpile } from "../../../src/index.ts";
import { agreesOnEngines } from "../../support/engines.ts";

const sql = String.raw;
const TEXTS = sql`[NULL, '', 'a', 'abcabc', ' \u00a0a b\t\u3000', 'e\u0301😀x', 'a,b,,', 'a\nb', '50%_\\']`;
const queryOver = (select, texts = TEXTS) =>
  `SELECT ${select} FROM UNNEST(${texts}) AS s WITH OFFSET AS i ORDER BY i`;
const queryOverPairs = (select, others) =>
  `SELECT ${select} FROM UNNEST(${TEXTS}) AS s WITH OFFSET AS i, UNNEST(${others}) AS t WITH OFFSET AS j ORDER BY i, j`;
const WORDS = sql`[NULL, '', 'dock 57b', 'a1 b22\nc333', '٣ é_x', 'CPAP Mas\u212a', 'x-y]z.', '007']`;

describe("text functions on other engines", () => {
  agreesOnEngines({
    "finds any occurrence, from either end": queryOverPairs(
      "SAFE.INSTR(s, 'a', t), SAFE.INSTR(s, 'bc', t, 2), SAFE.INSTR(s, '', t, j - 1), SAFE.INSTR(s, ',', -1, t), SAFE.INSTR('abbba', 'bb', t, 2)",
      "[-9, -2, -1, 0, 1, 2, 6, 7, NULL]",
    ),
    "finds an occurrence in an aggregate":
      "SELECT INSTR(MAX(s), 'a', -1, COUNT(*)) FROM UNNEST(['banana', 'a']) AS s",
    "locates a match": queryOver(
      "REGEXP_INSTR(s, 'b+c?'), REGEXP_INSTR(s, '[bx]', 3, 1, 1), REGEXP_INSTR(s, '^a', 4), REGEXP_INSTR(s, ''), REGEXP_INSTR(s, '$')",
    ),
    "takes pieces of a text": queryOverPairs(
      "SPLIT_SUBSTR(s, ',', t), SPLIT_SUBSTR(s, 'b', t, 2), SAFE.SPLIT_SUBSTR(s, 'ca', t, j - 1), SPLIT_SUBSTR(s, '', 1)",
      "[-9, -2, 0, 1, 3, 4, 9223372036854775807, NULL]",
    ),
  });

  agreesOnEngines({
    casing: queryOver(
      "UPPER(s), LOWER(s), LOWER(s) < UPPER(s), UPPER('a') = LOWER(s)",
      "[NULL, '', 'aB', 'Straße ﬁn ǰ ᾳ', 'İI ΟΔΟΣ Σ ΑΣ.Α ΑΣ, ΑΣΣ', 'É']",
    ),
    "initial capitals": queryOver(
      "INITCAP(s), INITCAP(s, 'b'), INITCAP('ab', s)",
      sql`[NULL, '', 'aB-cD\te\'f', 'ßa ﬁn ǆ ᾳ', 'İİ ΟΔΟΣ']`,
    ),
    "normalized search": queryOver(
      "CONTAINS_SUBSTR(s, 'Strasse'), CONTAINS_SUBSTR(s, 'fi x'), CONTAINS_SUBSTR(s, 'e'), CONTAINS_SUBSTR(s, 'i')",
      sql`[NULL, '', 'a STRASSE', 'Straße', 'ﬁ\u00a0Ｘ', 'e\u0301', 'ｅ\u0301', 'İ', 'ı']`,
    ),
    hosts: queryOver(
      "NET.HOST(s)",
      "[NULL, '', ' HTTP://u:p@a.B:80/x@y?z ', '//[::1]:80', 'a.b#c', 'mailto:?to=', ':80', '[a:b', '/x']",
    ),
    "hexadecimal and sizes in FORMAT": queryOver(
      "FORMAT('%x %04X %*d', s, s, 3, s)",
      "[NULL, 0, 255, -255, -9223372036854775808]",
    ),
    lengths: queryOver(
      "LENGTH(s), CHAR_LENGTH(s), BYTE_LENGTH(s), CONCAT(s, '-', i), REVERSE(s), UNICODE(s), TO_CODE_POINTS(s), NORMALIZE(s)",
    ),
    "parts at literal places": queryOver(
      "SUBSTR(s, 0, 2), SUBSTR(s, 2), SUBSTR(s, -2), SUBSTR(s, -9, 2), SUBSTR(s, 2, 9223372036854775807)",
    ),
    "parts at any place": queryOverPairs("SUBSTR(s, t), SUBSTR(s, t, 2)", "[NULL, -9, -2, 0, 1, 3, 9]"),
    counts: queryOverPairs(
      "SUBSTR(s, 2, t), LEFT(s, t), RIGHT(s, t), REPEAT(s, t), LPAD(s, t), RPAD(s, t, 'é.')",
      "[NULL, 0, 2, 9]",
    ),
    "a negative length": queryOver("LEFT(s, i - 3)"),
    "safe calls": queryOverPairs(
      "SAFE.SUBSTR(s, 1, i - 3), SAFE.LPAD(s, 4, t), SAFE.TRANSLATE(s, t, 'x'), SAFE.ASCII(t)",
      "['', 'aba', 'ab', 'é']",
    ),
    trimming: queryOver("TRIM(s), LTRIM(s), RTRIM(s), TRIM(s, 'ac'), LTRIM(s, 'e'), RTRIM(s, '')"),
    searching: queryOverPairs(
      "STRPOS(s, t), INSTR(s, t, 2), STARTS_WITH(s, t), ENDS_WITH(s, t), REPLACE(s, t, '-'), SPLIT(s, t), SPLIT(s)",
      "[NULL, '', 'a', 'bc', ',', 'x']",
    ),
    like: queryOverPairs(
      sql`s LIKE t, s LIKE 'a%', s NOT LIKE r'%\%\_\\'`,
      sql`[NULL, '', '%', '_', 'a_b', '___x', r'\a%', r'%\\']`,
    ),
    "a pattern that ends in a backslash": queryOver(sql`s LIKE 'x\\'`),
    joining: queryOver(
      "ARRAY_TO_STRING(['a', NULL, s], '-'), ARRAY_TO_STRING([s], ','), ARRAY_TO_STRING(['a', NULL, 'b'], s), ARRAY_TO_STRING([NULL, 'a'], '-', s), ARRAY_TO_STRING(SPLIT(s), '')",
    ),
    "joining with an outer column":
      "SELECT (SELECT ARRAY_TO_STRING(SPLIT(p), sep) FROM UNNEST([gear]) p) FROM (SELECT 'oar,rope' AS gear, '-' AS sep)",
    bytes: queryOver(
      sql`LENGTH(s), SUBSTR(s, -2, 1), SUBSTR(s, 2), LEFT(s, 0), RIGHT(s, 2), CONCAT(s, b'\x00'), STARTS_WITH(s, b'\xff'), ENDS_WITH(s, b'b'), ASCII(s), TO_HEX(s), TO_BASE64(s), MD5(s)`,
      sql`[NULL, b'', b'\xff\x00ab', b'${"x".repeat(70)}']`,
    ),
    hashes: queryOver("TO_HEX(MD5(s)), SHA256(s)"),
    decoding: queryOver(
      "SAFE.FROM_HEX(s), SAFE.FROM_BASE64(s)",
      "[NULL, '', 'a', 'aBc', 'YQ==', 'YQ=', 'YQ', '-_ 8=', 'é']",
    ),
    characters: queryOver("SAFE.CHR(s)", "[NULL, -1, 65, 55296, 128512, 1114112]"),
    "constant NULLs":
      "SELECT UPPER(NULL), REVERSE(NULL), TO_CODE_POINTS(NULL), SPLIT(NULL), REGEXP_EXTRACT(NULL, 'a'), REGEXP_EXTRACT_ALL(NULL, '(a)'), SUBSTR('a', NULL), NULL LIKE 'a', 'a' LIKE NULL",
    "casing of aggregates and subqueries":
      "SELECT UPPER(MAX(s)), LOWER((SELECT 'É')), UPPER((SELECT 'ß')), UPPER(LAG(MAX(s)) OVER (ORDER BY 1 + 1)) FROM UNNEST(['ß']) AS s",
    uuids: "SELECT LENGTH(UPPER(GENERATE_UUID())), GENERATE_UUID() = GENERATE_UUID()",
    format: queryOver(
      "FORMAT('%s|%4s|%-4.2s|%t 100%%', s, s, s, s), FORMAT('%d %03d %3d %t', i, i - 3, i * 999, s = 'a')",
    ),
    "testing patterns": queryOver(
      sql`REGEXP_CONTAINS(LOWER(s), '(cpap mask|bipap)'), REGEXP_CONTAINS(s, r'^\d'), REGEXP_CONTAINS(s, r'2.c'), REGEXP_CONTAINS(s, r'\b_'), REGEXP_CONTAINS(s, r'(?i)mask$'), REGEXP_CONTAINS(s, r'[]\d-]z\.\z'), REGEXP_CONTAINS(s, r'\W\S+?')`,
      WORDS,
    ),
    extracting: queryOver(
      sql`REGEXP_EXTRACT(s, r'\d+'), REGEXP_EXTRACT(s, r'[a-z](\d+)'), REGEXP_EXTRACT(s, r'(x)?-?\d'), REGEXP_EXTRACT(s, r'\d*'), REGEXP_EXTRACT(s, r'\d+', 3, 2), REGEXP_EXTRACT(s, r'(.*) '), REGEXP_EXTRACT_ALL(s, r'\w+'), REGEXP_EXTRACT_ALL(s, r'(a)|b')`,
      WORDS,
    ),
    replacing: queryOver(
      sql`REGEXP_REPLACE(s, r'([a-z])(\d+)', r'\2\1\\\0&'), REGEXP_REPLACE(s, r'^0*', '-'), REGEXP_REPLACE(s, r'[^\w\s]', '')`,
      WORDS,
    ),
  });
  agreesOnEngines(
    {
      "what only RE2 has": queryOver(
        sql`REGEXP_EXTRACT(s, r'\pL.*?\d'), REGEXP_REPLACE(s, r'\d*', '-'), REGEXP_CONTAINS('dock 57b', s), SHA1(s)`,
        WORDS,
      ),
      fingerprints: queryOver(
        "FARM_FINGERPRINT(SUBSTR(REPEAT('The quick brown fox, é. ', 20), 1, s)), FARM_FINGERPRINT(b'\\xff')",
        "ARRAY_CONCAT([NULL], GENERATE_ARRAY(0, 200))",
      ),
      "floats in FORMAT": queryOver(
        "FORMAT('%f %8.2f %.1e %.*f', s, s, s, 2, s)",
        "[NULL, 2.675, -0.001, 1e20, 0.125]",
      ),
    },
    { engines: ["duckdb"] },
  );
  agreesOnEngines(
    {
      "what only PostgreSQL has": queryOver(
        sql`s LIKE b'_\x00%', STRPOS(s, b'a'), TRIM(s, b'\xffb'), SHA512(s), FORMAT('%06.2f', NUMERIC '-0.001')`,
        sql`[NULL, b'', b'\xff\x00ab']`,
      ),
    },
    { engines: ["postgres"] },
  );

  for (const pattern of ["a|ab", "a.*?b", "a?(?:ab)?", sql`\pL`, "(?s).", "(a)+", "a{300}"])
    it(`declines to extract ${pattern} on PostgreSQL`, () => {
      const { diagnostics } = transpile(`SELECT REGEXP_EXTRACT('ab', r'${pattern}')`, { to: "postgres" });
      expect(diagnostics[0].message).to.match(/^The translation to \w+ does not support.*regular expression/);
    });

  it("keeps a macro for as long as the view that calls it", () => {
    const query = "SELECT LOWER(s) AS s FROM UNNEST(['É']) AS s";
    expect(transpile(query, { to: "duckdb" }).text).to.match(/^CREATE TEMP MACRO/);
    expect(transpile(`CREATE VIEW v AS ${query}`, { to: "duckdb" }).text).to.match(/^CREATE MACRO/);
  });
});

describe("REGEXP_INSTR on PostgreSQL", () => {
  agreesOnEngines(
    {
      "locates a group of a later match": queryOver(
        "REGEXP_INSTR(s, 'a(b)c', 1, 2), REGEXP_INSTR(s, 'a(b)?', 1, 1, 1)",
      ),
    },
    { engines: ["postgres"] },
  );
});
