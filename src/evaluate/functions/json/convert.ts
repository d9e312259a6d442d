import { withArticle } from "../../../base/spelling.ts";
import { JSON_CONVERTERS, type JsonConverter } from "../../../functions/families/json/converters.ts";
import { runtimeError } from "../../../syntax/sql-error.ts";
import { createConverter } from "../../../types/casts/index.ts";
import { type JsonRules, toJsonNode } from "../../../types/json/convert.ts";
import { isJsonArray, isJsonObject } from "../../../types/json/node.ts";
import type { WideNumberMode } from "../../../types/json/numbers.ts";
import { parseJson } from "../../../types/json/parse.ts";
import { formatJson } from "../../../types/json/print.ts";
import { abs, checkRange, EXACT, formatDecimal, formatFloat } from "../../../types/numbers.ts";
import {
  BIGNUMERIC,
  BOOL,
  componentTypeAt,
  elementOf,
  FLOAT64,
  isDecimal,
  isFloat,
  isInteger,
  type ScalarType,
  STRING,
  type Type,
} from "../../../types/type.ts";
import {
  asJson,
  asList,
  asNumber,
  asString,
  isList,
  Json,
  type JsonNode,
  type Value,
} from "../../../types/value.ts";
import { nullOnError } from "../../errors.ts";
import { argType, type Bodies, type Body, nullable, specialized, strict } from "../body.ts";
import { jsonKind } from "./read.ts";

const CAST_SETTINGS = { timeZone: "UTC" };

function wideNumberMode(mode: Value | undefined, defaultMode: WideNumberMode): WideNumberMode {
  if (mode === undefined) return defaultMode;
  if (mode !== "exact" && mode !== "round") throw runtimeError("wide_number_mode must be 'exact' or 'round'");
  return mode;
}

function exactScalar(node: JsonNode, target: ScalarType, mode: WideNumberMode): Value {
  const { kind } = target;
  if ((kind === "BOOL" && typeof node === "boolean") || (kind === "STRING" && typeof node === "string"))
    return node;
  if (typeof node === "bigint" || typeof node === "number") {
    if (isInteger(kind) && (typeof node === "bigint" || Number.isInteger(node)))
      return checkRange(BigInt(node), kind);
    if (isFloat(kind)) {
      const float = asNumber(createConverter(FLOAT64, target, CAST_SETTINGS)(Number(node)));
      if (mode === "round" || (typeof node === "bigint" ? BigInt(float) : float) === node) return float;
      throw runtimeError(`${kind} cannot hold ${node} exactly`);
    }
  }
  throw runtimeError(
    `The JSON ${jsonKind(node)}${typeof node === "number" ? ` ${node}` : ""} is not ${withArticle(kind)}`,
  );
}

const laxScalar = nullOnError((node: JsonNode, target: ScalarType): Value => {
  const { kind } = target;
  const cast = (value: Value, from: Type): Value => createConverter(from, target, CAST_SETTINGS)(value);
  if (typeof node === "object") return null;
  if (kind === "STRING") return typeof node === "number" ? formatFloat(node, false) : String(node);
  if (typeof node === "boolean") return isFloat(kind) ? null : cast(node, BOOL);
  if (typeof node === "string")
    return isInteger(kind)
      ? cast(createConverter(STRING, BIGNUMERIC, CAST_SETTINGS)(node), BIGNUMERIC)
      : cast(node, STRING);
  if (kind === "BOOL") return Number(node) !== 0;
  return typeof node === "bigint" ? cast(node * EXACT.BIGNUMERIC.one, BIGNUMERIC) : cast(node, FLOAT64);
});

function converter({ target, isLax, isArray }: JsonConverter): Body {
  return strict((json, modeArg) => {
    const { node } = asJson(json);
    const mode = wideNumberMode(modeArg, "round");
    const convert = (item: JsonNode): Value =>
      isLax ? laxScalar(item, target) : exactScalar(item, target, mode);
    if (!isArray) return convert(node);
    if (!isJsonArray(node) && !isLax) throw runtimeError(`The JSON ${jsonKind(node)} is not an array`);
    return isJsonArray(node) ? node.map(convert) : null;
  });
}

const CONVERTERS: Bodies = Object.fromEntries(
  JSON_CONVERTERS.map((definition) => [definition.name, converter(definition)]),
);

const string = specialized((site) => {
  const from = argType(site, 0);
  if (from.kind === "JSON")
    return converter({ name: "STRING", target: STRING, isLax: false, isArray: false });
  return strict((value = null, zone = site.runtime.settings.timeZone) =>
    createConverter(from, STRING, { timeZone: asString(zone) })(value),
  );
});

export function toJsonValue(
  value: Value | undefined,
  type: Type,
  wideNumbers: JsonRules["wideNumbers"] = "round",
): JsonNode {
  return toJsonNode(value ?? null, type, { wideNumbers, nonFinite: "stringify" });
}

/** Unlike JSON values, the text keeps a struct's fields in their order, and whole floats have no point. */
export function toJsonText(value: Value, type: Type, margin: string): string {
  if (value instanceof Json)
    return formatJson(value.node, margin ? "pretty" : "compact").replaceAll("\n", margin);
  if (typeof value === "number" && isFloat(type.kind) && Number.isFinite(value))
    return formatFloat(value, type.kind === "FLOAT32");
  if (typeof value === "bigint" && isDecimal(type.kind)) {
    const digits = formatDecimal(value, EXACT[type.kind].scale);
    return digits.includes(".") || abs(BigInt(digits)) > 2n ** 53n ? `"${digits}"` : digits;
  }
  if (!isList(value)) return formatJson(toJsonValue(value, type, "stringify"));
  if (type.kind === "PROTO") return messageText(toJsonValue(value, type), margin);
  const names =
    type.kind === "STRUCT"
      ? type.fields.map(({ name = "" }) => name)
      : type.kind === "RANGE"
        ? ["start", "end"]
        : undefined;
  return enclose(value, names, margin, (item, inner, index) =>
    toJsonText(item, componentTypeAt(type, index), inner),
  );
}

function messageText(node: JsonNode, margin: string): string {
  if (isJsonArray(node)) return enclose(node, undefined, margin, messageText);
  if (isJsonObject(node)) return enclose([...node.values()], [...node.keys()], margin, messageText);
  return typeof node === "number" ? formatFloat(node, false) : formatJson(node);
}

/** An object if the items have names, and otherwise an array. */
function enclose<Item>(
  items: readonly Item[],
  names: readonly string[] | undefined,
  margin: string,
  print: (item: Item, margin: string, index: number) => string,
): string {
  const inner = margin && `${margin}  `;
  const texts = items.map(
    (item, index) =>
      (names ? `${JSON.stringify(names[index])}:${margin && " "}` : "") + print(item, inner, index),
  );
  const body = texts.length > 0 ? inner + texts.join(`,${inner}`) + margin : "";
  return names ? `{${body}}` : `[${body}]`;
}

const object = specialized((site) =>
  nullable((...args) => {
    const isPaired = argType(site, 0).kind !== "ARRAY";
    if (!isPaired && args.includes(null)) throw runtimeError("The arrays of keys and values cannot be NULL");
    const [keys = [], values = []] = [0, 1].map((side) =>
      isPaired ? args.filter((_, index) => index % 2 === side) : asList(args[side]),
    );
    if (keys.length !== values.length) throw runtimeError("There must be as many keys as values");
    if (keys.includes(null)) throw runtimeError("A key cannot be NULL");
    const entries = keys.map((key, index): [string, JsonNode] => [
      asString(key),
      toJsonValue(values[index], isPaired ? argType(site, 2 * index + 1) : elementOf(argType(site, 1))),
    ]);
    // Of two equal keys the first stays.
    return new Json(new Map(entries.reverse()));
  }),
);

export const JSON_CONVERSIONS: Bodies = {
  ...CONVERTERS,
  STRING: string,
  PARSE_JSON: strict((text, mode) => new Json(parseJson(asString(text), wideNumberMode(mode, "exact")))),
  TO_JSON: specialized((site) =>
    nullable((value, stringifyWideNumbers, mode) =>
      stringifyWideNumbers === null || mode === null
        ? null
        : new Json(toJsonValue(value, argType(site, 0), stringifyWideNumbers ? "stringify" : "exact")),
    ),
  ),
  SAFE_TO_JSON: specialized((site) => nullable((value) => new Json(toJsonValue(value, argType(site, 0))))),
  TO_JSON_STRING: specialized((site) =>
    nullable((value = null, isPretty) =>
      isPretty === null ? null : toJsonText(value, argType(site, 0), isPretty ? "\n" : ""),
    ),
  ),
  JSON_ARRAY: specialized((site) =>
    nullable((...values) => new Json(values.map((value, index) => toJsonValue(value, argType(site, index))))),
  ),
  JSON_OBJECT: object,
};
