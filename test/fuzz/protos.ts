import { sentences } from "./grammar.ts";

const words = (text) => text.split(" ");

const GRAMMAR = {
  file: ["$syntax message M { $member $member } $declaration $declaration"],
  syntax: [
    "",
    'syntax = "proto2";',
    'syntax = "proto3"; package M.a;',
    'edition = "2023";',
    'import public "a.proto";',
  ],
  declaration: [
    "",
    "message $name { $member $member }",
    "enum $name { $name = $number; $name = $number [$option]; }",
    "enum $name { option $option; }",
    "extend $type { $field }",
    "option $option;",
    "service $name { rpc $name (stream $type) returns ($type) { option $option; } }",
  ],
  member: [
    "$field",
    "$member $member",
    "$declaration",
    "map<$type, $type> $name = $number;",
    "oneof $name { $type $name = $number; $field }",
    "optional group G = $number { $member }",
    "extensions $number to max;",
    "reserved $number, '$name';",
  ],
  field: ["optional $type $name = $number;", "$label $type $name = $number [$option];"],
  label: ["optional", "repeated", "required", ""],
  type: words("int64 uint32 double bool string bytes M .M N M.N N.a G google.protobuf.Timestamp"),
  name: words("a b M N option message max constructor __proto__"),
  number: words("1 2 3 0 -1 017 0x10 19000 536870911 536870912 99999999999999999999"),
  option: [
    "default = $value",
    "packed = $value",
    "json_name = $value",
    "($name).a = $value",
    "(zetasql.format) = $value",
    "features.field_presence = $value",
  ],
  value: [
    ...words("1 $number $name true -inf nan 1e999 DATE IMPLICIT '' '\\xff\\777\\u12'"),
    "'a' 'b'",
    "{ $name: [$value, $value] }",
  ],
};

/** `.proto` files whose syntax is mostly right, and whose names, numbers and options are mostly wrong. */
export const protoFiles = sentences(GRAMMAR, "file", 30);
