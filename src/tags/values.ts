import { didYouMean } from "../base/spelling.ts";
import { sameName } from "../syntax/names.ts";
import { SqlError } from "../syntax/sql-error.ts";
import { encodeValue } from "../types/encode.ts";
import { parseTimestamp } from "../types/time/parse.ts";
import { resolveTimeZone } from "../types/time/zone.ts";
import { isNumber, TIMESTAMP, type Type, typeName } from "../types/type.ts";
import type { TagValue, TemplateField } from "./model.ts";

/** The limits of Data Catalog. Dataplex limits only the size of a whole aspect. */
const MAX_STRING_LENGTH = 2000;
const MAX_RICH_TEXT_BYTES = 10 * 2 ** 20;
const MAX_RICH_TEXT_BYTES_WITHOUT_IMAGES = 100 * 2 ** 10;

export type Coerced =
  | { readonly value: TagValue; readonly fault?: undefined }
  | { readonly value?: undefined; readonly fault: string };

/** The value as the field holds it, or why it cannot. */
export function coerceToField(value: TagValue, { name, type, api, values = [] }: TemplateField): Coerced {
  const text = String(value);
  const fault = (wanted: string, hint = ""): Coerced => ({
    fault: `${name} takes ${wanted}, not ${JSON.stringify(value)}${hint}`,
  });
  switch (type) {
    case undefined:
      return { value };
    case "richtext":
      return api === "data-catalog" &&
        (byteLength(text) > MAX_RICH_TEXT_BYTES ||
          byteLength(text.replace(/<img\b[^<>]*>/gi, "")) > MAX_RICH_TEXT_BYTES_WITHOUT_IMAGES)
        ? { fault: `The value of ${name} is too long: the limit is 100 KiB of text, and 10 MiB with images` }
        : { value: text };
    case "string":
      return api === "data-catalog" && [...text].length > MAX_STRING_LENGTH
        ? { fault: `The value of ${name} is too long: the limit is ${MAX_STRING_LENGTH} characters` }
        : { value: text };
    case "enum":
      return values.includes(text)
        ? { value: text }
        : fault(`one of ${values.join(", ")}`, didYouMean(text, values));
    case "bool":
      return /^(true|false)$/i.test(text) ? { value: text.toLowerCase() === "true" } : fault("true or false");
    case "double":
      return /^[-+]?\.?\d[\d.e+-]*$/i.test(text) && Number.isFinite(Number(text))
        ? { value: Number(text) }
        : fault("a number");
    case "timestamp": {
      const moment = parseInstant(text);
      return moment === undefined ? fault("a timestamp") : { value: moment };
    }
  }
}

export function byteLength(text: string): number {
  return new TextEncoder().encode(text).length;
}

/** A date or a time in RFC 3339. One that names no zone is in UTC. */
export function parseInstant(text: string): string | undefined {
  try {
    return String(encodeValue(parseTimestamp(text, resolveTimeZone("UTC")), TIMESTAMP));
  } catch (error) {
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/** Why a query with these columns cannot fill the field. */
export function checkResultType(types: readonly Type[], field: TemplateField): string | undefined {
  const [type] = types;
  if (!type || types.length > 1)
    return `The query for ${field.name} must give one column, not ${types.length}`;
  const { kind } = type;
  const isText = kind === "STRING";
  const fits = {
    string: isText,
    richtext: isText,
    enum: isText,
    bool: kind === "BOOL",
    double: isNumber(kind),
    timestamp: isText || kind === "TIMESTAMP" || kind === "DATETIME" || kind === "DATE",
  };
  return kind === "UNKNOWN" || !field.type || fits[field.type]
    ? undefined
    : `The query gives ${typeName(type)}, which does not fit the ${field.type} field ${field.name}`;
}

export type Mark = "sensitive" | "public";

/** Unless the field lists the values that count, SENSITIVE and PUBLIC do. */
export function hasMark(field: TemplateField, value: TagValue, mark: Mark): boolean {
  return (field[mark] ?? [mark]).some((own) => sameName(String(own), String(value)));
}
