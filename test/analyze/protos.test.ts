import { expect } from "chai";
import { transpile } from "../../src/index.ts";
import { FLEET } from "../support/fleet.ts";
import { accepts, rejects } from "../support/sql.ts";

const select = (list) => `SELECT ${list} FROM Boats`;
const set = (items) => `UPDATE Boats t SET ${items} WHERE TRUE`;
const each = (wrap, cases) => cases.map(([text, message]) => [wrap(text), message]);

describe("protocol buffers in SQL", () => {
  describe("reading", () => {
    accepts(
      [
        "SELECT b.hull.len, COUNT(*) FROM Boats GROUP BY b.hull.len",
        "SELECT b.(fleet.tender).len, b.has_id FROM Boats GROUP BY b.(fleet.tender).len, b.has_id",
        "SELECT cut, has_area FROM Boats, Boats.b.sails",
        select("b.(`fleet.Yard`.refits), b.(`fleet`.`tender`), b.(other.unseen).x"),
        "SELECT EXTRACT(FIELD(has_x) FROM NEW fleet.Odd()), EXTRACT(HAS(x) FROM NEW fleet.Odd())",
        "SELECT * FROM UNNEST([NEW fleet.Empty()])",
      ],
      FLEET,
    );
    rejects(
      [
        ["SELECT b.id FROM Boats GROUP BY b.has_id", /group/i],
        ["SELECT NEW fleet.Odd().has_x", /both a field/],
        ["SELECT NEW fleet.Empty().*", /no fields/],
        ["SELECT e.has_key FROM Boats, Boats.b.stores e", /always present/],
        ["SELECT PROTO_DEFAULT_IF_NULL(NEW fleet.Deed(1 AS `no`).`no`)", /cannot take a required field/],
        ...each(select, [
          ["b.nme", /no field nme; did you mean name/],
          ["b.has_flags", /repeated/],
          ["b.sails.cut", /UNNEST the array/],
          ["b.(`fleet.tender`)", /Quote each part/],
          ["k.(fleet.tender)", /Only a protocol buffer/],
          ["b.stores[KEY(1)]", /key must be STRING/],
          ["b.flags[KEY('a')]", /KEY/],
          ["EXTRACT(HAS(flags) FROM b)", /repeated/],
          ["EXTRACT(FIELD(hull.len) FROM b)", /one name/],
          ["EXTRACT(FIELD(n) FROM s)", /reads from a protocol buffer/],
          ["EXTRACT(ONEOF_CASE(port) FROM b)", /no oneof port/],
          ["PROTO_DEFAULT_IF_NULL(k)", /a field of a protocol buffer/],
          ["PROTO_DEFAULT_IF_NULL(b.hull)", /cannot take a message/],
          ["PROTO_DEFAULT_IF_NULL(b.has_id)", /not a test/],
          ["PROTO_DEFAULT_IF_NULL(b.crew)", /annotation/],
        ]),
      ],
      FLEET,
    );
    rejects([[select("b.(fleet.tendr)"), /did you mean fleet.tender/]], { ...FLEET, strict: true });
  });

  describe("building", () => {
    accepts(
      [
        "CREATE FUNCTION f() RETURNS fleet.Hull AS ({len: 1})",
        "CREATE TABLE u (h fleet.Hull DEFAULT ({len: 1}))",
        "INSERT Boats (b, s) VALUES ({id: 1}, (1, {len: 2}))",
      ],
      FLEET,
    );
    rejects(
      [
        ["SELECT AS fleet.Hull 1 AS width", /no field width/],
        ["SELECT AS fleet.Hull 1", /Name the field/],
        ["CREATE FUNCTION f() RETURNS fleet.Hull AS ({width: 1})", /no field width/],
        ...each(select, [
          ["NEW fleet.Hull(k + 1)", /Name the field/],
          ["NEW fleet.Hull(1 AS len, 2 AS LEN)", /set twice/],
          ["NEW fleet.Hull(tags AS len)", /len must be INT32, not ARRAY<STRING>/],
          ["NEW fleet.Hull('wide' AS len)", /wide/],
          ["NEW fleet.Hull(3000000000 AS len)", /3000000000/],
          ["NEW fleet.Boat('YAWL' AS rig)", /YAWL/],
          ["NEW fleet.Deed('a' AS owner)", /required field no/],
          ["NEW fleet.Deed {`no`: 1 prior {}}", /required field no/],
          ["NEW fleet.Boat {hull.len: 1}", /braces of its own/],
          ["NEW fleet.Boat {flags *: 'a'}", /Only UPDATE/],
          ["NEW fleet.Boat {sails: [{cutt: 'a'}]}", /no field cutt/],
          ["NEW fleet.Boat {id {}}", /not INT64/],
          ["NEW fleet.Rig()", /builds a protocol buffer/],
        ]),
      ],
      FLEET,
    );
  });

  describe("copying", () => {
    rejects(
      each(select, [
        ["REPLACE_FIELDS(k, 1 AS a)", /STRUCT or a protocol buffer/],
        ["REPLACE_FIELDS(s, 1 AS h.width)", /no field width/],
        ["REPLACE_FIELDS(s, 'a' AS n)", /must be INT64/],
        ["REPLACE_FIELDS(b, 'a' AS sails.cut)", /through a repeated field/],
        ["REPLACE_FIELDS(b, 'a' AS flags[0])", /path of fields/],
        ["REPLACE_FIELDS(b, NULL AS hull, 1 AS hull.len)", /more than once/],
        ["UPDATE(s) {n: 1}", /takes a protocol buffer/],
        ["UPDATE(b) {id *: 1}", /needs a repeated field/],
        ["UPDATE(b) {sails.cut: 'a'}", /through a repeated field/],
        ["FILTER_FIELDS(b, id)", /starts with/],
        ["FILTER_FIELDS(b, +id, -name)", /already excluded/],
        ["FILTER_FIELDS(b, +id, +id)", /twice/],
        ["FILTER_FIELDS(b, +hull.len, +hull)", /must come before/],
        ["FILTER_FIELDS(NEW fleet.Deed(1 AS `no`), +owner)", /required field no/],
      ]),
      FLEET,
    );
  });

  describe("updating", () => {
    accepts(
      [
        set("b.hull.len = k, b.(fleet.tender) = {len: 1}"),
        set("(DELETE b.flags WHERE flags = 'a'), b.id = 1"),
      ],
      FLEET,
    );
    rejects(
      each(set, [
        ["b.hull = NULL, t.b.hull.len = 1", /more than once/],
        ["b.flags = [], (INSERT b.flags VALUES ('a'))", /more than once/],
        ["(INSERT b.flags VALUES ('a')), (DELETE t.b.flags f WHERE TRUE)", /must come before the INSERT/],
        ["b.has_id = TRUE", /presence/],
        ["b.stores[KEY('a')] = 1", /by its key/],
        ["(DELETE b.hull h WHERE TRUE)", /changes an array/],
        ["(DELETE b.flags f)", /WHERE/],
        ["(INSERT b.flags VALUES (1))", /must be STRING/],
        ["(INSERT b.flags VALUES ('a', 'b'))", /one value/],
        ["(INSERT OR IGNORE b.flags VALUES ('a'))", /conflicts/],
        ["(UPDATE b.sails x SET k = 1 WHERE TRUE)", /Unknown name k/],
      ]),
      FLEET,
    );
  });

  describe("without a descriptor", () => {
    const options = { schema: FLEET.schema };
    accepts(
      [
        select("NEW fleet.Hull(k AS a).b, NEW fleet.Hull {a {c: k}}, b.(x.y).z, REPLACE_FIELDS(b, k AS x.y)"),
        select("FILTER_FIELDS(b, +x, -x.y), EXTRACT(RAW(x) FROM b), b.m[KEY('a')], UPDATE(b) {x {y: 1}}"),
        set("(UPDATE b.xs x SET y = k, x.z = 1 WHERE w), (INSERT b.xs VALUES ('a: 1'))"),
      ],
      options,
    );
    rejects(
      each(select, [
        ["NEW fleet.Hull(kk AS a)", /Unknown name kk/],
        ["NEW fleet.Hull {a {c: kk}}", /Unknown name kk/],
        ["REPLACE_FIELDS(b, kk AS x)", /Unknown name kk/],
        ["bb.(x.y)", /Unknown name bb/],
      ]),
      options,
    );
  });

  for (const [sql, reason] of [
    ["SELECT NEW fleet.Hull(1 AS len).paint", /protocol buffer/],
    [select("b.id"), /protocol buffer/],
    ["SELECT REPLACE_FIELDS(STRUCT(1 AS a), 2 AS a)", /REPLACE_FIELDS/],
    [set("(INSERT tags VALUES ('a'))"), /nested DML/],
  ]) {
    it(`transpile declines ${sql}`, () => {
      const { text, diagnostics } = transpile(sql, { ...FLEET, to: "duckdb" });
      expect(text).to.equal("");
      expect(diagnostics[0].message).to.match(reason);
    });
  }
});
