import { readFileSync } from "node:fs";
import { expect } from "chai";
import { sourcesOfSet } from "../../src/catalog/protos/binary.ts";
import { Protos } from "../../src/catalog/protos/index.ts";
import { textSource } from "../../src/catalog/protos/text.ts";
import { lint } from "../../src/index.ts";
import { fieldsOf } from "../../src/types/protos/descriptor.ts";
import { typeName } from "../../src/types/type.ts";

const PROTO3 = 'syntax = "proto3";';
const EDITION = 'edition = "2023";';

function poolOf(texts) {
  const files = typeof texts === "string" ? { "a.proto": texts } : texts;
  return new Protos(() => Object.entries(files).map(([path, text]) => textSource(path, path, () => text)));
}

const fields = (texts, name = "M") => fieldsOf(poolOf(texts).find(name));
const each = (property, texts, name) => fields(texts, name).map((field) => field[property]);
const typed = (texts, name) =>
  fields(texts, name).map((field) => `${field.name} ${typeName(field.type).replaceAll("`", "")}`);

describe("reading .proto files", () => {
  it("types scalars", () =>
    expect(
      typed(
        `${PROTO3} message M { sint32 a = 1; fixed32 b = 2; sfixed64 c = 3; uint64 d = 4; repeated bytes e = 5; }`,
      ),
    ).to.eql(["a INT32", "b UINT32", "c INT64", "d UINT64", "e ARRAY<BYTES>"]));

  it("keeps defaults exactly", () =>
    expect(
      each(
        "valueIfUnset",
        String.raw`enum E { B = 2; A = 1; }
        message M {
          optional int64 a = 1 [default = 9223372036854775807]; optional sint32 b = 2 [default = - 0x10];
          optional bytes c = 3 [default = "\001\xff" 'a\\']; optional string d = 4 [default = "é\u00e9\303\251\""];
          optional double e = 5 [default = -inf]; optional float f = 6 [default = 1e-1]; optional bool g = 7 [default = true];
          optional E h = 8; optional E i = 9 [default = A]; optional uint32 j = 10 [default = 017];
          optional M k = 11; repeated E l = 12; optional string m = 13 [default = ""];
        }`,
      ),
    ).to.eql([
      2n ** 63n - 1n,
      -16n,
      "\x01\xffa\\",
      'ééé"',
      -Infinity,
      Math.fround(0.1),
      true,
      "B",
      "A",
      15n,
      null,
      [],
      "",
    ]));

  it("knows presence in each syntax", () => {
    expect(
      each(
        "hasPresence",
        `${PROTO3} message M { int32 a = 1; optional int32 b = 2; M c = 3; oneof o { int32 d = 4; } }`,
      ),
    ).to.eql([false, true, true, true]);
    const text = `${EDITION} option features.field_presence = IMPLICIT;
      message M { int32 a = 1; int32 b = 2 [features = { field_presence: EXPLICIT }]; int32 c = 3 [features.field_presence = LEGACY_REQUIRED]; }`;
    expect(each("hasPresence", text)).to.eql([false, true, true]);
    expect(each("label", text)).to.eql(["optional", "optional", "required"]);
  });

  it("knows what is packed", () => {
    const body =
      "message M { repeated int32 a = 1; repeated int32 b = 2 [packed = true]; repeated int32 c = 3 [packed = false]; repeated string d = 4; }";
    expect(each("isPacked", body)).to.eql([false, true, false, false]);
    expect(each("isPacked", PROTO3 + body)).to.eql([true, true, false, false]);
  });

  it("reads aliases, and open and closed enums", () => {
    expect(poolOf("enum E { option allow_alias = true; A = 0; B = 0; C = -1; }").find("E")).to.deep.include({
      values: ["A", "B", "C"],
      numbers: [0, 0, -1],
      isOpen: false,
    });
    const pool = poolOf(`${EDITION} enum E { A = 0; } enum F { option features.enum_type = CLOSED; B = 1; }`);
    expect([pool.find("E").isOpen, pool.find("F").isOpen]).to.eql([true, false]);
  });

  it("reads maps and groups", () => {
    const text = `message M {
      map<string, M> by_name = 1;
      repeated group Line = 2 [deprecated = true] { oneof o { group Part = 3 { optional int32 n = 4; } } }
    }`;
    expect(typed(text)).to.eql(["by_name ARRAY<M.ByNameEntry>", "line ARRAY<M.Line>"]);
    expect(typed(text, "M.ByNameEntry")).to.eql(["key STRING", "value M"]);
    expect(each("valueIfUnset", text, "M.ByNameEntry")).to.eql(["", [null, null]]);
    expect(fields(text, "M.Line")[0]).to.include({ name: "part", kind: "group", oneof: "o" });
  });

  it("resolves a name in the innermost scope that the file sees", () =>
    expect(
      typed(
        {
          "src/p/q/m.proto": `${PROTO3} package p.q; import "p/t.proto"; message M { message U {} T a = 1; U b = 2; .p.U c = 3; q . M d = 4; }`,
          "src/p/t.proto": `${PROTO3} package p; message T {} message U {}`,
          "src/p/q/unseen.proto": `${PROTO3} package p.q; message T {}`,
        },
        "p.q.M",
      ),
    ).to.eql(["a p.T", "b p.q.M.U", "c p.U", "d p.q.M"]));

  it("adds extensions from any file", () =>
    expect(
      typed(
        {
          "m.proto": "package p; message M { extensions 10 to max; }",
          "e.proto":
            'package x; import "m.proto"; extend p.M { optional int64 top = 10; } message N { extend p.M { repeated N inner = 11; } }',
        },
        "p.M",
      ),
    ).to.eql(["x.top INT64", "x.N.inner ARRAY<x.N>"]));

  it("follows annotations", () => {
    const text = `message M {
      option (googlesql.use_field_defaults) = false;
      optional int32 a = 1 [(googlesql.format) = DATE, (zetasql.use_defaults) = true];
      optional int64 b = 2 [(zetasql.format) = TIMESTAMP_SECONDS, default = 2, (googlesql.use_defaults) = true];
      optional int32 c = 3 [(googlesql.format) = DATE_DECIMAL, (googlesql.use_defaults) = true];
      optional int64 d = 4 [(other.format) = DATE, json_name = "dé"];
    }`;
    expect(typed(text)).to.eql(["a DATE", "b TIMESTAMP", "c DATE", "d INT64"]);
    expect(each("valueIfUnset", text)).to.eql([0, 2_000_000n, null, null]);
    expect(each("jsonName", text).at(-1)).to.equal("dé");
  });

  it("has the well-known types, and leaves a missing type unknown", () => {
    const [time, date, other] = fields(
      `${PROTO3} message M { google.protobuf.Timestamp t = 1; google.type.Date d = 2; x.Y y = 3; }`,
    );
    expect([time, date].map(({ type }) => fieldsOf(type).length)).to.eql([2, 3]);
    expect(other.type.causes).to.eql([{ kind: "descriptor", subject: "x.Y" }]);
  });

  it("takes any name, and lets none reach a prototype", () => {
    const text = `${PROTO3} package constructor.__proto__;
      option (__proto__).polluted = 1; option (constructor).prototype.polluted = { __proto__ { polluted: 1 } };
      message __proto__ { int32 __proto__ = 1; toString option = 2; string message = 3; int32 default = 4; int32 n1 = 5; }
      enum toString { valueOf = 0; __proto__ = 1; }`;
    expect(each("name", text, "constructor.__proto__.__proto__")).to.eql([
      "__proto__",
      "option",
      "message",
      "default",
      "n1",
    ]);
    expect(poolOf(text).find("constructor.__proto__.toString").values).to.eql(["valueOf", "__proto__"]);
    expect({}.polluted).to.equal(undefined);
  });

  it("locates declarations", () =>
    expect(each("location", "message M { optional int32 id = 1; }")).to.eql([
      { file: "a.proto", span: { start: 27, end: 29 } },
    ]));

  it("gives no type to a name that two files define differently", () => {
    const pool = poolOf({
      "a.proto": "message Same { optional int32 a = 1; } message M { optional int32 a = 1; }",
      "b.proto": "\nmessage Same { optional int32 a = 1; } message M { optional int32 b = 1; }",
    });
    expect([pool.find("Same")?.name, pool.find("M"), pool.faultOf("M")]).to.eql([
      "Same",
      undefined,
      undefined,
    ]);
  });

  for (const [text, fault] of [
    ["message M {\n  optional int32 a 1;\n}", "2:20: Unexpected 1"],
    ["message M {", "1:12: Unexpected end of the file"],
    ["message M {} /* open", "1:14: Unexpected /* open"],
    ['message M { optional string a = 1 [default = "x]; }', '1:46: Unexpected "x]; }'],
    ["message M { optional int32 a = 1; optional int32 b = 1; }", "1:9: M uses the number 1 twice"],
    ["message M { optional int32 a = 1; optional int32 a = 2; }", "1:50: M has the name a twice"],
    ["message M { optional int32 a = 0; }", "1:28: The number of a must be from 1 to 536870911"],
    [
      "message M { optional int32 a = 1 [default = 4000000000]; }",
      "1:28: The default of a is not a valid int32",
    ],
    ["enum M { A = 0; B = 0; }", "1:6: M uses the number 0 twice"],
    ["message M {} option (a) = { b {}", "1:27: This brace is never closed"],
    ["enum M {}", "1:6: The enum M has no values"],
    ["message M {} message M {}", "1:22: M is defined twice"],
    ["message M {".repeat(100_000), "1:374: Declarations nest more than 32 deep"],
  ])
    it(`reports ${fault}`, () => {
      const pool = poolOf(text);
      expect([pool.find("M"), pool.faultOf("M")]).to.eql([undefined, `a.proto:${fault}`]);
    });

  it("refuses a name without end", () =>
    expect(() => lint("SELECT 1", { protos: `package ${"a.".repeat(100_000)}b; message M {}` })).to.throw(
      "more than 2000 characters",
    ));

  it("reports a cycle of imports", () =>
    expect(() =>
      lint("SELECT 1", { protos: { "a.proto": 'import "b.proto";', "b.proto": 'import "a.proto";' } }),
    ).to.throw("a.proto:1:8: The imports form a cycle: a.proto -> b.proto -> a.proto"));
});

describe("reading a descriptor set", () => {
  const bytes = readFileSync("fixtures/protos/mill.binpb");
  const fromSet = new Protos(() => sourcesOfSet("mill.binpb", bytes));
  const fromText = poolOf(
    Object.fromEntries(
      ["mill", "ledger", "store"].map((name) => [
        `${name}.proto`,
        readFileSync(`fixtures/protos/${name}.proto`, "utf8"),
      ]),
    ),
  );
  const withoutIdentity = ({ location: _location, type, ...field }) => ({
    ...field,
    type: JSON.stringify(type),
  });

  for (const name of [
    "Sack",
    "Sack.PartsEntry",
    "ledger.Entry",
    "ledger.Entry.Line",
    "store.Bin",
    "store.Bin.SlotsEntry",
  ])
    it(`gives ${name} the fields that its text does`, () => {
      const [set, text] = [fromSet, fromText].map((pool) =>
        fieldsOf(pool.find(`mill.${name}`)).map(withoutIdentity),
      );
      expect(set).to.eql(text);
    });

  it("refuses nesting without end", () => {
    const wrap = (tag, body) =>
      Buffer.concat([Buffer.from([tag, (body.length & 127) | 128, body.length >> 7]), body]);
    let message = Buffer.alloc(0);
    for (let depth = 0; depth < 5000; depth++) message = wrap(0x1a, message);
    const set = wrap(0x0a, Buffer.concat([wrap(0x0a, Buffer.from("a.proto")), wrap(0x22, message)]));
    expect(() => sourcesOfSet("a.pb", set)).to.throw("Declarations nest more than 32 deep");
  });
});
