import { type DataPath, isData, listOf } from "../base/documents/data.ts";
import { didYouMean } from "../base/spelling.ts";
import { MAX_TYPE_DEPTH, TYPE_KINDS } from "./data-types.ts";
import { forbidden, invalid, type Issue } from "./issue.ts";
import { type OptionKind, ROUTINE_OPTIONS } from "./options.ts";
import { valueAt } from "./resource.ts";

/** The JSON shape of a value. A list of words is an enum. */
type Shape =
  | OptionKind
  | "anything"
  | "type"
  | { readonly words: readonly string[] }
  | { readonly each: Shape }
  | { readonly fields: Readonly<Record<string, Shape>>; readonly required?: readonly string[] };

const words = (...all: string[]): Shape => ({ words: all });
const FIELD = { name: "text", type: "type" } as const;
const TABLE: Shape = { fields: { columns: { each: { fields: FIELD, required: ["name", "type"] } } } };
const ELEMENT_KEYS: ReadonlyMap<unknown, string> = new Map([
  ["ARRAY", "arrayElementType"],
  ["RANGE", "rangeElementType"],
]);

function typeShape(value: unknown): Shape {
  const element = ELEMENT_KEYS.get(valueAt(value, "typeKind"));
  return {
    fields: {
      typeKind: { words: TYPE_KINDS },
      arrayElementType: "type",
      rangeElementType: "type",
      structType: { fields: { fields: { each: { fields: FIELD, required: ["type"] } } } },
    },
    required: element ? ["typeKind", element] : ["typeKind"],
  };
}

function optionGroup(key: string, others: Readonly<Record<string, Shape>> = {}): Shape {
  const own = ROUTINE_OPTIONS.flatMap(({ field: [group, name = ""], kind }): [string, Shape][] =>
    group === key ? [[name, kind]] : [],
  );
  return { fields: { ...Object.fromEntries(own), ...others } };
}

const ROUTINE: Shape = {
  required: ["routineReference", "routineType"],
  fields: {
    etag: "text",
    creationTime: "int64",
    lastModifiedTime: "int64",
    buildStatus: "anything",
    routineReference: {
      fields: { projectId: "text", datasetId: "text", routineId: "text" },
      required: ["projectId", "datasetId", "routineId"],
    },
    routineType: words("SCALAR_FUNCTION", "TABLE_VALUED_FUNCTION", "PROCEDURE", "AGGREGATE_FUNCTION"),
    language: words("SQL", "JAVASCRIPT", "PYTHON", "JAVA", "SCALA"),
    arguments: {
      each: {
        fields: {
          name: "text",
          argumentKind: words("FIXED_TYPE", "ANY_TYPE", "FIXED_TABLE", "ANY_TABLE"),
          mode: words("IN", "OUT", "INOUT"),
          dataType: "type",
          tableType: TABLE,
          isAggregate: "boolean",
        },
      },
    },
    returnType: "type",
    returnTableType: TABLE,
    importedLibraries: "texts",
    definitionBody: "text",
    description: "text",
    determinismLevel: words("DETERMINISTIC", "NOT_DETERMINISTIC"),
    securityMode: words("INVOKER", "DEFINER"),
    strictMode: "boolean",
    dataGovernanceType: words("DATA_MASKING"),
    remoteFunctionOptions: optionGroup("remoteFunctionOptions", { connection: "text" }),
    sparkOptions: optionGroup("sparkOptions", { connection: "text" }),
    pythonOptions: optionGroup("pythonOptions"),
    externalRuntimeOptions: optionGroup("externalRuntimeOptions", { runtimeConnection: "text" }),
  },
};

/** Fields that are missing, unknown or of the wrong JSON type. */
export function shapeIssues(value: unknown, shape: Shape = ROUTINE, path: DataPath = []): Issue[] {
  const last = path.at(-1);
  const subject =
    typeof last === "string" ? last : last === undefined ? "A routine" : `An item of ${path.at(-2)}`;
  const unless = (holds: boolean, what: string): Issue[] =>
    holds ? [] : [invalid(path, `${subject} must be ${what}`)];
  switch (shape) {
    case "anything":
      return [];
    // Half of a surrogate pair has no form in UTF-8.
    case "text":
      return typeof value === "string"
        ? unless(!/\p{Cs}/u.test(value), "valid Unicode")
        : unless(false, "a string");
    case "boolean":
      return unless(typeof value === "boolean", "true or false");
    case "number":
      return unless(Number.isFinite(value), "a number");
    case "int64":
      return unless(isCount(value), "a whole number from 0 to 2^63 - 1");
    case "texts":
      return shapeIssues(value, { each: "text" }, path);
    case "pairs":
      return isData(value)
        ? Object.entries(value).flatMap(([key, item]) => shapeIssues(item, "text", [...path, key]))
        : unless(false, "an object");
    case "type":
      return path.length > MAX_TYPE_DEPTH
        ? unless(false, "less deeply nested")
        : shapeIssues(value, typeShape(value), path);
  }
  if ("words" in shape)
    return unless(
      shape.words.some((word) => word === value),
      `${shape.words.length > 1 ? "one of " : ""}${shape.words.join(", ")}${typeof value === "string" ? didYouMean(value, shape.words) : ""}`,
    );
  if ("each" in shape)
    return Array.isArray(value)
      ? listOf(value).flatMap((item, index) => shapeIssues(item, shape.each, [...path, index]))
      : unless(false, "an array");
  if (!isData(value)) return unless(false, "an object");
  const missing = (shape.required ?? []).filter((key) => (valueAt(value, key) ?? "") === "");
  return [
    ...missing.map((key) => invalid([...path, key], `${key} is required`)),
    ...Object.keys(value).flatMap((key) => {
      const inner = Object.hasOwn(shape.fields, key) ? shape.fields[key] : undefined;
      // The API gains fields, so one that we do not know may well be right.
      if (!inner)
        return forbidden(
          [...path, key],
          `is not a known field${didYouMean(key, Object.keys(shape.fields))}`,
          "warning",
        );
      return valueAt(value, key) === undefined || missing.includes(key)
        ? []
        : shapeIssues(value[key], inner, [...path, key]);
    }),
  ];
}

function isCount(value: unknown): boolean {
  return (
    (typeof value === "string" || Number.isSafeInteger(value)) &&
    /^\d{1,19}$/.test(String(value)) &&
    BigInt(String(value)) < 2n ** 63n
  );
}
