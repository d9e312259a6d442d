import * as z from "zod/mini";
import { locator } from "../diagnostic.ts";
import type { Source } from "../source.ts";
import { didYouMean } from "../spelling.ts";
import { UserError } from "../user-error.ts";
import { type DataPath, isData, member, valueAtPath } from "./data.ts";
import { YamlText } from "./yaml-text.ts";

/** An error at a value of a YAML file, or of a JSON file, which is YAML too.  */
export function errorAtPath(
  { path: file, text }: Source,
  path: DataPath,
  message: string,
  wantsKey = false,
): UserError {
  const { line, column } = locator(text)(new YamlText(text).spanOf(path, wantsKey));
  return new UserError(`${file}:${line}:${column}: ${message}`);
}

/** The data of a YAML or JSON file that must have a shape. The first mistake is a `UserError` with its line. */
export function readChecked<T>(source: Source, shape: z.ZodMiniType<T>, data: unknown): T {
  const result = shape.safeParse(data);
  if (result.success) return result.data;
  const version = member(data, "version");
  // Another version may well have other keys.
  if (typeof version === "number" && result.error.issues.some(({ path }) => path[0] === "version"))
    throw errorAtPath(
      source,
      ["version"],
      `This release of zetashift cannot read version ${version} of the format; a newer one may`,
    );
  const issue =
    result.error.issues.find(({ code }) => code === "unrecognized_keys") ?? result.error.issues[0];
  const path = (issue?.path ?? []).filter((key) => typeof key !== "symbol");
  const subject = path.filter((key) => typeof key === "string").at(-1) ?? "The file";
  const value = valueAtPath(data, path);
  switch (issue?.code) {
    case "unrecognized_keys": {
      const [key = ""] = issue.keys;
      throw errorAtPath(
        source,
        [...path, key],
        `Unknown key ${key}${didYouMean(key, keysAt(z.toJSONSchema(shape, { unrepresentable: "any" }), path))}`,
        true,
      );
    }
    case "invalid_value": {
      const allowed = issue.values.map(String);
      throw errorAtPath(
        source,
        path,
        `${subject} must be ${allowed.length > 1 ? "one of " : ""}${allowed.join(", ")}${typeof value === "string" ? didYouMean(value, allowed) : ""}`,
      );
    }
    case "invalid_type":
      throw errorAtPath(
        source,
        path,
        value === undefined
          ? `${subject} is missing`
          : `${subject} must be ${TYPE_WORDS[issue.expected] ?? issue.expected}`,
      );
    default:
      throw errorAtPath(
        source,
        path,
        issue?.code === "invalid_format" && "includes" in issue
          ? `${subject} must hold ${String(issue.includes)}`
          : `${subject} cannot be ${JSON.stringify(value)}`,
      );
  }
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  array: "a list",
  object: "a mapping",
  record: "a mapping",
  string: "text",
  boolean: "true or false",
  number: "a number",
  int: "a whole number",
};

function keysAt(schema: unknown, path: DataPath): string[] {
  const inner = path.reduce(
    (outer: unknown, key) =>
      member(member(outer, "properties"), String(key)) ??
      member(outer, "items") ??
      member(outer, "additionalProperties"),
    schema,
  );
  const properties = member(inner, "properties");
  return isData(properties) ? Object.keys(properties) : [];
}
