import { encodeValue } from "../../types/encode.ts";
import { type Type, UNKNOWN } from "../../types/type.ts";
import { asInterval, asList, asString, type Value } from "../../types/value.ts";
import { quotedString } from "./engine.ts";
import { intervalLiteral } from "./functions/time/interval-values.ts";
import type { Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

export function writeLiteral(value: Value, type: Type, writer: Writer): Sql {
  const { engine } = writer;
  if (value === null) return type.kind === "UNKNOWN" ? "NULL" : `NULL::${writer.type(type)}`;
  if (type.kind === "ENUM") return quotedString(asString(value));
  const name = writer.type(type);
  const text = (): string => quotedString(String(encodeValue(value, type)));
  switch (type.kind) {
    case "BOOL":
      return value ? "TRUE" : "FALSE";
    case "INT64":
      return value === -(2n ** 63n) ? `${text()}::${name}` : String(value);
    case "FLOAT64":
      return Number.isFinite(value)
        ? engine.float(Object.is(value, -0) ? "-0" : String(value))
        : `${text()}::${name}`;
    case "STRING":
      return engine.string(asString(value));
    case "BYTES":
      return engine.bytes(
        Array.from(asString(value), (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join(""),
      );
    case "DATE":
    case "TIME":
    case "DATETIME":
    case "TIMESTAMP":
      return `${name} ${text().replace("T", " ").replace("Z", "+00")}`;
    case "INTERVAL":
      return intervalLiteral(asInterval(value));
    case "ARRAY":
      return engine.array(
        asList(value).map((item) => writeLiteral(item, type.element, writer)),
        name,
      );
    case "STRUCT":
      if (type.fields.length === 0) return "TRUE";
      return engine.struct(
        writer
          .fieldNames(type)
          .map((field, index) => [
            field,
            writeLiteral(asList(value)[index] ?? null, type.fields[index]?.type ?? UNKNOWN, writer),
          ]),
        () => name,
      );
    default:
      return `${text()}::${name}`;
  }
}
