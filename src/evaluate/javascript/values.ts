// BigQuery's mapping between SQL and JavaScript values, which differs between scalar and aggregate functions. A result that
// cannot be of the declared type is an error. One that BigQuery may well convert, by rules that it does not document, is declined.

import { listOf } from "../../base/documents/data.ts";
import { withArticle } from "../../base/spelling.ts";
import { runtimeError } from "../../syntax/sql-error.ts";
import { createConverter } from "../../types/casts/index.ts";
import { parseJson } from "../../types/json/parse.ts";
import { formatJson } from "../../types/json/print.ts";
import { EXACT, exactKindOf, formatDecimal } from "../../types/numbers.ts";
import { checkDate, checkTimestamp, floorDiv, floorMod } from "../../types/time/calendar.ts";
import { componentTypeAt, STRING, type Type, typeName } from "../../types/type.ts";
import { asBigint, asBool, asJson, asList, asNumber, asString, Json, type Value } from "../../types/value.ts";
import { type Argument, numberText, type Shape } from "./protocol.ts";

const MILLISECONDS_PER_DAY = 86_400_000;
const MAX_EXACT_NUMBER = 2n ** 53n;
const LONE_SURROGATE = /\p{Surrogate}/gu;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

/** Why a function is not run, as a clause. */
export class Declined extends Error {}

export class Encoding {
  constructor(private readonly isAggregate: boolean) {}

  shapeOf(type: Type): Shape {
    switch (type.kind) {
      case "BOOL":
        return "boolean";
      case "INT32":
      case "UINT32":
      case "FLOAT32":
      case "FLOAT64":
        return "number";
      case "INT64":
        return this.isAggregate ? "bigint" : "string";
      case "NUMERIC":
      case "BIGNUMERIC":
        return "decimal";
      case "STRING":
        return "string";
      case "BYTES":
        return this.isAggregate ? "bytes" : "string";
      case "DATE":
        return "date";
      case "TIMESTAMP":
        return "timestamp";
      case "JSON":
        return "json";
      case "ARRAY":
        return { element: this.shapeOf(type.element) };
      case "STRUCT":
        if (type.fields.some(({ name }) => !name)) break;
        return { fields: type.fields.map(({ name = "", type: own }) => [name, this.shapeOf(own)]) };
      default:
    }
    throw new Declined(`${typeName(type)} has no documented form in JavaScript`);
  }

  encode(value: Value, type: Type): Argument {
    if (value === null) return null;
    switch (type.kind) {
      case "BOOL":
        return asBool(value);
      case "FLOAT32":
      case "FLOAT64":
        return numberText(asNumber(value));
      case "NUMERIC":
      case "BIGNUMERIC": {
        const text = formatDecimal(asBigint(value), EXACT[exactKindOf(type)].scale);
        const isExact = !text.includes(".") && BigInt(text.replace("-", "")) <= MAX_EXACT_NUMBER;
        return isExact ? Number(text) : text;
      }
      case "BYTES":
        return this.isAggregate ? asString(value) : btoa(asString(value));
      case "DATE":
        return asNumber(value) * MILLISECONDS_PER_DAY;
      case "TIMESTAMP":
        return [Number(floorDiv(asBigint(value), 1000n)), Number(floorMod(asBigint(value), 1000n))];
      case "JSON":
        return formatJson(asJson(value).node);
      case "ARRAY":
      case "STRUCT":
        return asList(value).map((item, index) => this.encode(item, componentTypeAt(type, index)));
      default:
        return String(value);
    }
  }

  /** `returned` should be a `Returned`. */
  decode(returned: unknown, type: Type): Value {
    if (returned === null) return null;
    const [kind, content, microseconds] = listOf(returned);
    const text = String(content);
    const isNumeric = kind === "number" || kind === "string" || (kind === "bigint" && this.isAggregate);
    switch (type.kind) {
      case "BOOL":
        if (kind === "boolean") return text === "true";
        if (kind === "number" && (text === "0" || text === "1")) return text === "1";
        break;
      case "INT32":
      case "UINT32":
      case "INT64":
        // BigQuery takes a fraction, but whether it rounds or truncates is not known.
        if (kind === "number" && Math.abs(Number(text) % 1) < 0.5)
          return parse(String(BigInt(Math.trunc(Number(text)))), type);
        if (isNumeric && (/^-?\d+$/.test(text) || !Number.isFinite(Number(text)))) return parse(text, type);
        break;
      case "FLOAT32":
      case "FLOAT64":
      case "NUMERIC":
      case "BIGNUMERIC":
        if (kind === "number" && type.kind === "FLOAT64") return Number(text);
        if (isNumeric && (/^-?\d/.test(text) || type.kind !== "FLOAT64")) return parse(text, type);
        break;
      case "STRING":
        if (kind === "string" || kind === "boolean") return text.replace(LONE_SURROGATE, "\uFFFD");
        if (kind === "number") return String(Number(text));
        break;
      case "BYTES":
        if (this.isAggregate && kind === "Uint8Array") return text;
        if (!this.isAggregate && kind === "string" && BASE64.test(text) && text.length % 4 === 0)
          return atob(text);
        break;
      case "DATE":
      case "TIMESTAMP":
        if (kind !== "Date" || !Number.isInteger(Number(text)) || !Number.isInteger(microseconds)) break;
        return type.kind === "DATE"
          ? checkDate(Math.floor(Number(text) / MILLISECONDS_PER_DAY))
          : checkTimestamp(BigInt(Number(text)) * 1000n + BigInt(Number(microseconds)));
      case "JSON":
        if (kind === "JSON") return new Json(parseJson(text, "round"));
        break;
      case "ARRAY":
        if (kind === "array") return listOf(content).map((item) => this.decode(item, type.element));
        if (kind !== "Uint8Array") throw mismatch(kind, content, type);
        break;
      case "STRUCT":
        if (kind === "object")
          return type.fields.map((field, index) => this.decode(listOf(content)[index], field.type));
        if (kind !== "array" && kind !== "Date") throw mismatch(kind, content, type);
        break;
      default:
    }
    throw new Declined(
      `it returns ${describe(kind, content)} as ${typeName(type)}, and what BigQuery makes of that is not documented`,
    );
  }
}

function parse(text: string, type: Type): Value {
  return createConverter(STRING, type, { timeZone: "UTC" })(text);
}

function describe(kind: unknown, content: unknown): string {
  if (typeof content !== "string" || kind === "Uint8Array") return `a JavaScript ${String(kind)}`;
  return `the ${String(kind)} ${kind === "string" ? JSON.stringify(content.slice(0, 40)) : content}`;
}

function mismatch(kind: unknown, content: unknown, type: Type): Error {
  return runtimeError(
    `A JavaScript function returns ${describe(kind, content)}, which is not ${withArticle(typeName(type))}`,
  );
}
