import {
  boolCoreTag,
  CORE_SCHEMA,
  defineMappingTag,
  defineScalarTag,
  defineSequenceTag,
  intCoreTag,
  load,
  mergeTag,
  NOT_RESOLVED,
  parseEvents,
  Schema as YamlSchema,
  YAMLException,
} from "js-yaml";
import { type Source, withoutByteOrderMark } from "../source.ts";
import { UserError } from "../user-error.ts";
import { checkAliases } from "./aliases.ts";
import { UNRESOLVED } from "./data.ts";

const CUSTOM_TAG = { matchByTagPrefix: true, identify: (): boolean => false };
const unresolved = (): symbol => UNRESOLVED;

/** A value with a custom tag, such as `!include`, is known to be there and no more. */
const YAML_SCHEMA = new YamlSchema([
  ...CORE_SCHEMA.tags,
  mergeTag,
  defineScalarTag("!", { ...CUSTOM_TAG, resolve: unresolved }),
  defineSequenceTag("!", { ...CUSTOM_TAG, create: unresolved, addItem: () => undefined }),
  defineMappingTag("!", {
    ...CUSTOM_TAG,
    create: unresolved,
    addPair: () => "",
    has: () => false,
    keys: () => [],
    get: () => undefined,
  }),
]);

/** dbt reads YAML 1.1, in which these words are booleans too. */
export const DBT_SCHEMA = new YamlSchema([
  ...YAML_SCHEMA.tags.filter((tag) => tag !== boolCoreTag),
  defineScalarTag("tag:yaml.org,2002:bool", {
    implicit: true,
    identify: () => false,
    resolve: (word) =>
      /^(true|yes|on|false|no|off)$/i.test(word) ? /^(true|yes|on)$/i.test(word) : NOT_RESOLVED,
  }),
]);

/** An integer is a `bigint`, and digits after a leading zero are text. */
const DIGITS_SCHEMA = new YamlSchema([
  defineScalarTag("tag:yaml.org,2002:int", {
    implicit: true,
    identify: () => false,
    resolve: (text) =>
      /^[-+]?0\d+$/.test(text)
        ? text
        : /^([-+]?\d+|0x[\da-fA-F]+|0o[0-7]+)$/.test(text)
          ? BigInt(text)
          : NOT_RESOLVED,
  }),
  ...YAML_SCHEMA.tags.filter((tag) => tag !== intCoreTag),
]);

const MAX_REPAIRS = 500;

export interface YamlDocument {
  readonly data: unknown;
  /** The text that gave the data. It has the file's lines, some of them indented further. */
  readonly parsed: string;
}

function loadTree(text: string, schema: YamlSchema, hasUniqueKeys: boolean): unknown {
  if (/(?:^|[\s[{,:])&\S/.test(text) && text.includes("*")) checkAliases(text, parseEvents(text, {}));
  return load(text, { schema, json: !hasUniqueKeys });
}

/**
 * Python's parser, and so dbt, lets a bracket or a quoted string go on in a line that is not indented enough. Indenting that line
 * changes nothing else.
 */
function loadAsDbt(text: string, schema: YamlSchema): YamlDocument {
  const original = text.split(/\r\n?|\n/);
  const lines = [...original];
  for (let repairs = 0; ; repairs++) {
    try {
      const parsed = lines.join("\n");
      return { data: loadTree(parsed, schema, false), parsed };
    } catch (error) {
      if (!(error instanceof YAMLException) || !error.mark) throw error;
      const { line, column } = error.mark;
      const current = lines[line] ?? "";
      // The library's errors have no codes.
      if (error.reason !== "deficient indentation" || repairs >= MAX_REPAIRS) {
        error.mark.column = Math.max(0, column - current.length + (original[line]?.length ?? 0));
        throw error;
      }
      lines[line] = " ".repeat(80) + current;
    }
  }
}

export function readYaml(
  { path, text }: Source,
  { hasUniqueKeys = false, isDbt = false, keepsDigits = false } = {},
): unknown {
  const body = withoutByteOrderMark(text);
  if (!/^\s*[^\s#]/m.test(body)) return undefined;
  return withYamlErrors(path, () =>
    isDbt
      ? loadAsDbt(body, DBT_SCHEMA).data
      : loadTree(body, keepsDigits ? DIGITS_SCHEMA : YAML_SCHEMA, hasUniqueKeys),
  );
}

/** Reads a file as dbt does, with a schema of the caller's. */
export function readDbtYaml({ path, text }: Source, schema: YamlSchema): YamlDocument {
  return withYamlErrors(path, () => loadAsDbt(withoutByteOrderMark(text), schema));
}

function withYamlErrors<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    throw new UserError(
      `${path}:${(error.mark?.line ?? 0) + 1}:${(error.mark?.column ?? 0) + 1}: invalid YAML: ${error.reason}`,
    );
  }
}
