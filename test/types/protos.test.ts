// The expected bytes and texts are those of protoc 35.
import { expect } from "chai";
import { run, transpile } from "../../src/index.ts";
import { contentKey } from "../../src/types/compare.ts";
import { sqlLiteral } from "../../src/types/literal.ts";
import { messageFromJson, messageToJson } from "../../src/types/protos/json.ts";
import { parseMessage } from "../../src/types/protos/parse-text.ts";
import { printMessage } from "../../src/types/protos/print-text.ts";
import { decodeMessage, encodeMessage } from "../../src/types/protos/wire.ts";
import { DataGenerator, profileOf } from "../../src/verify/generate.ts";
import { Hints } from "../../src/verify/hints.ts";
import { Random } from "../../src/verify/random.ts";
import { csvRecords, jsonRecords } from "../../src/workspace/data/records.ts";
import { tableOfRecords } from "../../src/workspace/data/typing.ts";
import { PROTOS, protoType } from "../support/protos.ts";
import { accepts, evaluates, fails, gives, rejects } from "../support/sql.ts";

const options = { protos: PROTOS };
const toWire = (text, name = "old.All") => `TO_HEX(CAST(CAST(r'''${text}''' AS ${name}) AS BYTES))`;
const fromWire = (hex, name = "old.All") => `CAST(FROM_HEX('${hex}') AS ${name})`;
const old = (text) => `CAST(r'''${text}''' AS old.All)`;

describe("the wire format", () => {
  evaluates(
    [
      [toWire("a_int32: -1"), "08ffffffffffffffffff01"],
      [toWire("a_sint32: -2 a_fixed32: 1 a_float: 1"), "28033d010000005d0000803f"],
      [toWire("r_int32: [1, 2]"), "a80101a80102"],
      [toWire("r_int32: [1, 2] a_int32: 0 maybe: 0", "fresh.All"), "aa01020102e00200"],
      [toWire("[old.rating]: 3 Extra { size: 1 }"), "f3020801f402a00603"],
      [toWire("flags {}", "fresh.All"), "92030408001000"],
      // Packed or not, whatever the declaration says.
      [fromWire("aa01020102a80103"), "r_int32: 1 r_int32: 2 r_int32: 3"],
      // The last scalar wins, and messages merge.
      [fromWire("08010802da02020801da02021002"), "a_int32: 2 child { a_int32: 1 a_int64: 2 }"],
      [fromWire("f8020182030161"), 'word: "a"'],
      [fromWire("c80209", "fresh.All"), "size: 9"],
      // Unknown fields stay, as does a known one of another wire type.
      [fromWire("c03e070d01000000"), "1000: 7 1: 0x00000001"],
      [`TO_HEX(CAST(${fromWire("c03e070801")} AS BYTES))`, "0801c03e07"],
      [`SAFE_CAST(FROM_HEX('08') AS old.All)`, null],
    ],
    options,
  );
  fails(
    [
      [fromWire("7205"), /end in the middle of a field/],
      [fromWire("00"), /number is out of range/],
      [fromWire("0c"), /never started/],
      [fromWire("ea0200"), /lacks its required field part.id/],
      [`CAST(REPEAT(b'\\x0b', 100000) AS old.All)`, /nest more than 100 deep/],
    ],
    options,
  );

  it("declines a number that a closed enum lacks", () =>
    expect(() => run(`SELECT ${fromWire("c80209")}`, options))
      .to.throw(/holds 9/)
      .with.property("phase", "unsupported"));

  it("writes a message with unknown fields as bytes in SQL", () => {
    const type = protoType("old.All");
    expect(sqlLiteral(decodeMessage(type, "\xda\x02\x03\xc0>\x07"), type)).to.equal(
      String.raw`CAST(b'\xda\x02\x03\xc0>\x07' AS old.All)`,
    );
  });
});

describe("the text format", () => {
  evaluates(
    [
      [old("a_int32: 0x1F, a_int64: - 017; a_bool: t # note"), "a_int32: 31 a_int64: -15 a_bool: true"],
      [
        old("a_float: 0.1f a_double: -Infinity r_double: [-0, .5]"),
        "a_float: 0.1 a_double: -inf r_double: -0 r_double: 0.5",
      ],
      [
        old(String.raw`a_string: "\u00e9" '\303\251\n' a_bytes: "é\x1" `),
        String.raw`a_string: "éé\n" a_bytes: "\303\251\001"`,
      ],
      [old("parts [{id: 1}, <id: 2>] color: LIME"), "color: GREEN parts { id: 1 } parts { id: 2 }"],
      [
        old("counts {key: 'b'} counts {key: 'a' value: 1} counts {key: 'a' value: 2}"),
        'counts { key: "a" value: 2 } counts { key: "b" value: 0 }',
      ],
      [`IF(FALSE, ${old("")}, 'a_int32: 1').a_int32`, "1"],
      [`IF(FALSE, ${old("")}, b'\\x08\\x02').a_int32`, "2"],
    ],
    options,
  );
  fails(
    [
      [old("a_int33: 1"), /no field a_int33; did you mean a_int32/],
      [old("a_int32: 2147483648"), /out of range/],
      [old("a_int32: 1 a_int32: 2"), /set twice/],
      [old("number: 1 word: 'a' "), /only one of number and word/],
      [old("child { a_int32: 1"), /expected }, not the end/],
      [old("parts {}"), /required field parts.id/],
    ],
    options,
  );
  accepts([`SELECT IF(TRUE, ${old("")}, b'\\x08')`], options);
  rejects(
    [
      [`SELECT IF(TRUE, ${old("")}, 'color: REDD')`, /REDD is not a value of old.Color; did you mean RED/],
      [`SELECT ${old("")} = ${old("")}`, /old.All/],
      [`SELECT CAST(${old("")} AS fresh.All)`, /cast/i],
    ],
    options,
  );
  fails([["CAST(REPEAT('child {', 100000) AS old.All)", /nest more than 100 deep/]], options);
});

describe("annotated formats", () => {
  const protos = `import "googlesql/public/proto/type_annotation.proto";
    message M {
      optional int32 day = 1 [(googlesql.format) = DATE]; optional int32 digits = 2 [(googlesql.format) = DATE_DECIMAL];
      optional int64 millis = 3 [(googlesql.format) = TIMESTAMP_MILLIS]; optional int64 time = 4 [(googlesql.format) = TIME_MICROS];
      optional int64 civil = 5 [(googlesql.format) = DATETIME_MICROS];
    }`;
  const text = `day: -1 digits: 20240229 millis: 1500 time: ${2 ** 32 + 2 * 2 ** 26 + 3 * 2 ** 20 + 4} civil: ${2024n * 2n ** 46n + 2n * 2n ** 42n + 29n * 2n ** 37n + 1n}`;
  gives(
    [
      [
        "are read and written",
        `SELECT m, m.day, m.digits, m.millis, m.time, m.civil FROM (SELECT CAST('${text}' AS M) AS m)`,
        [
          [
            text,
            "1969-12-31",
            "2024-02-29",
            "1970-01-01T00:00:01.500000Z",
            "01:02:03.000004",
            "2024-02-29T00:00:00.000001",
          ],
        ],
      ],
    ],
    { protos },
  );
});

describe("any message", () => {
  const TRIPS = {
    "the wire format": (type, message) => decodeMessage(type, encodeMessage(type, message)),
    "the text format": (type, message) => parseMessage(type, printMessage(type, message, "lines")),
    JSON: (type, message) => messageFromJson(type, messageToJson(type, message)),
  };
  for (const [format, trip] of Object.entries(TRIPS))
    it(`survives ${format}`, () => {
      for (let seed = 0; seed < 100; seed++) {
        const [type, random] = [protoType(seed % 2 ? "old.All" : "fresh.All"), new Random(seed)];
        const domain = { inputs: [], isLive: () => true, hints: new Hints([]) };
        const message = new DataGenerator(domain, random, profileOf(random, 1, true)).sample(type);
        expect(contentKey(trip(type, message)), `seed ${seed}`).to.equal(contentKey(message));
      }
    });
});

describe("enums", () => {
  const COLORS = "UNNEST(ARRAY<old.Color>['RED', 'BLUE', 'LIME']) AS c";
  evaluates(
    [
      [`ARRAY(SELECT c FROM ${COLORS} ORDER BY c)`, ["BLUE", "GREEN", "RED"]],
      [`MAX(c) FROM UNNEST(ARRAY<fresh.Size>[1, 2, 0]) AS c`, "LARGE"],
      [`COUNTIF(c BETWEEN 'SMALL' AND 10) FROM UNNEST(ARRAY<fresh.Size>[1, 2, 0, 9]) AS c`, "3"],
      [`COUNTIF(c IN ('GREEN', 5)) FROM ${COLORS}`, "2"],
      ["GREATEST(CAST(1 AS fresh.Size), 'LARGE', 'NONE')", "LARGE"],
      ["CAST(CAST('BLUE' AS old.Color) AS INT64)", "-1"],
      ["CAST(CAST(9 AS fresh.Size) AS STRING)", "9"],
      [
        "FORMAT('%t %T %T', CAST(1 AS fresh.Size), CAST(1 AS fresh.Size), CAST(9 AS fresh.Size))",
        'SMALL "SMALL" 9',
      ],
      ["TO_JSON_STRING([CAST(1 AS fresh.Size), 9])", '["SMALL",9]'],
    ],
    options,
  );
  fails([[`CAST(c AS UINT64) FROM ${COLORS}`, /overflow/]], options);
  rejects(
    [
      [`SELECT c = 'GREN' FROM ${COLORS}`, /'GREN' is not a value of old.Color; did you mean GREEN/],
      [`SELECT c = 3 FROM ${COLORS}`, /3 is not a value of old.Color, which has RED = 5/],
      [`SELECT c = CAST(1 AS fresh.Size) FROM ${COLORS}`, /fresh.Size/],
      [`SELECT c = LOWER('RED') FROM ${COLORS}`, /STRING/],
    ],
    options,
  );
});

describe("transpile", () => {
  it("declines an enum, which would be ordered by its names", () =>
    expect(
      transpile("SELECT CAST('RED' AS old.Color) < 'GREEN'", { ...options, to: "duckdb" }).diagnostics[0]
        .message,
    ).to.match(/type old.Color/));
});

describe("messages as results", () => {
  const part = "CAST('id: 1 note: \"a\"' AS old.Part)";
  evaluates(
    [
      [
        `FORMAT('%p|%t|%T', ${part}, [${part}], ${part})`,
        `id: 1 note: "a"|[id: 1 note: "a"]|'id: 1 note: "a"'`,
      ],
      [`FORMAT('%P', ${old("part {id: 1}")})`, "part {\n  id: 1\n}\n"],
      [
        `TO_JSON_STRING(${old("a_int64: 1 a_int32: 2 a_double: 1 a_bytes: 'a' colors: RED by_id {key: 1 value {id: 2}} [old.rating]: 3")})`,
        '{"aInt32":2,"aInt64":"1","aDouble":1,"aBytes":"YQ==","colors":["RED"],"byId":{"1":{"id":2}},"[old.rating]":3}',
      ],
      [`TO_JSON_STRING(STRUCT(${part} AS p), TRUE)`, '{\n  "p": {\n    "id": 1,\n    "note": "a"\n  }\n}'],
      [`TO_JSON(${part})`, '{"id":1,"note":"a"}'],
      [
        "TO_JSON_STRING((TO_PROTO(TIMESTAMP '2020-01-01 00:00:00.5'), TO_PROTO(INTERVAL -1 SECOND), TO_PROTO(1.5)))",
        '{"":"2020-01-01T00:00:00.500Z","":"-1s","":1.5}',
      ],
      [
        "CAST([('a', 1), ('b', NULL)] AS ARRAY<old.All.CountsEntry>)",
        ['key: "a" value: 1', 'key: "b" value: 0'],
      ],
    ],
    options,
  );
  rejects(
    [
      ["SELECT PROTO_MAP_CONTAINS_KEY([1], 1)", /takes a map field/],
      [
        `SELECT PROTO_MAP_CONTAINS_KEY(${old("")}.counts, 1)`,
        /it takes \(ARRAY<old.All.CountsEntry>, STRING\)/,
      ],
      [`SELECT FROM_PROTO(${part})`, /FROM_PROTO/],
      ["SELECT ENUM_VALUE_DESCRIPTOR_PROTO(1)", /takes an enum/],
    ],
    options,
  );
});

describe("messages and enums in data files", () => {
  const columns = [
    { name: "p", type: protoType("old.Part") },
    { name: "c", type: protoType("old.Color") },
  ];
  const rowsOf = (read, text) =>
    tableOfRecords(read({ path: "t", text }), { name: ["t"], columns }, { timeZone: "UTC" }).rows;

  it("reads the text format, base64 and JSON from CSV", () =>
    expect(rowsOf(csvRecords, 'p,c\nid: 1,RED\nCAI=,-1\n"{""id"": 3}",LIME\n,2\n')).to.eql([
      [[1n, null], "RED"],
      [[2n, null], "BLUE"],
      [[3n, null], "GREEN"],
      [null, "GREEN"],
    ]));

  it("reads objects from JSON", () =>
    expect(rowsOf(jsonRecords, '{"p": {"id": "1", "note": "a"}, "c": 5}')).to.eql([[[1n, "a"], "RED"]]));

  it("names the place of a wrong field", () =>
    expect(() => rowsOf(jsonRecords, '{"p": {"id": 1, "nots": "a"}}')).to.throw(
      /row 1, column p: .*did you mean note/,
    ));
});
