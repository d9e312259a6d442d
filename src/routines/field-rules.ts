import { utf8Length } from "../base/bytes.ts";
import type { Severity } from "../base/diagnostic.ts";
import { type DataPath, isData, listOf } from "../base/documents/data.ts";
import { containsTemplateTag } from "../syntax/token.ts";
import { forbidden, invalid, type Issue } from "./issue.ts";
import { maskingIssues } from "./masking.ts";
import { CONNECTION_FIELDS, connectionParts } from "./options.ts";
import { argumentsIn, isSet, isSummary, type Runtime, runtimeOf, stringAt, valueAt } from "./resource.ts";
import { shapeIssues } from "./shape.ts";

const MAX_ID_LENGTH = 256;
const MAX_CONTEXT_BYTES = 8 * 1024;
const NOT_REMOTE = ["ARRAY", "STRUCT", "INTERVAL", "GEOGRAPHY"];

/** The resource's own rules, which need no SQL to be read. */
export function fieldIssues(data: unknown): Issue[] {
  const misshapen = shapeIssues(data);
  // Most rules go by the type and the language.
  const isUnclear = misshapen.some(
    ({ field: [key], severity }) =>
      severity === "error" && (key === undefined || key === "routineType" || key === "language"),
  );
  if (isUnclear || isSummary(data)) return [...misshapen, ...nameIssues(data)];
  const issues = [nameIssues, placementIssues, argumentIssues, runtimeIssues, maskingIssues].flatMap((rule) =>
    rule(data),
  );
  return [
    ...misshapen,
    ...issues.filter(({ field }) => !misshapen.some((issue) => issue.field.join() === field.join())),
  ];
}

function nameIssues(data: unknown): Issue[] {
  return ["datasetId", "routineId"].flatMap((key): Issue[] => {
    const field = ["routineReference", key];
    const id = stringAt(data, ...field) ?? "";
    const stray = containsTemplateTag(id) ? null : /\W/u.exec(id);
    if (stray)
      return [
        {
          ...invalid(
            field,
            `${key} takes only letters, digits and underscores, not ${JSON.stringify(stray[0])}`,
          ),
          span: { start: stray.index, end: stray.index + stray[0].length },
        },
      ];
    return key === "routineId" && id.length > MAX_ID_LENGTH
      ? [invalid(field, `routineId has ${id.length} characters, but can have at most ${MAX_ID_LENGTH}`)]
      : [];
  });
}

/** Fields that only some types and languages take. */
function placementIssues(data: unknown): Issue[] {
  const [kind, runtime] = [valueAt(data, "routineType"), runtimeOf(data)];
  const only = (key: string, fits: boolean, what: string, severity?: Severity): Issue[] =>
    fits || !isSet(data, key) ? [] : [forbidden([key], `is only for ${what}`, severity)];
  return [
    ...only(
      "returnType",
      kind !== "TABLE_VALUED_FUNCTION" && kind !== "PROCEDURE",
      "scalar and aggregate functions",
    ),
    ...only("returnTableType", kind === "TABLE_VALUED_FUNCTION", "a TABLE_VALUED_FUNCTION"),
    ...only(
      "importedLibraries",
      runtime === "JavaScript" || runtime === "Python",
      "JavaScript and Python functions",
    ),
    ...only(
      "determinismLevel",
      runtime === "JavaScript",
      "JavaScript functions",
      runtime === "SQL" ? "error" : "warning",
    ),
    ...only("strictMode", kind === "PROCEDURE", "procedures", "warning"),
    ...only("securityMode", kind === "PROCEDURE", "procedures", "warning"),
    ...only("remoteFunctionOptions", kind === "SCALAR_FUNCTION", "a SCALAR_FUNCTION"),
    ...only(
      "sparkOptions",
      kind === "PROCEDURE" && runtime === "Spark",
      "procedures in PYTHON, JAVA or SCALA",
    ),
    ...only("pythonOptions", runtime === "Python", "Python functions"),
    ...only("externalRuntimeOptions", runtime === "Python", "Python functions"),
  ];
}

function argumentIssues(data: unknown): Issue[] {
  const [routineType, runtime] = [valueAt(data, "routineType"), runtimeOf(data)];
  return argumentsIn(data).flatMap((argument, index) => {
    if (!isData(argument)) return [];
    const at = (key: string): DataPath => ["arguments", index, key];
    const kind = stringAt(argument, "argumentKind") ?? "FIXED_TYPE";
    const isTable = kind === "FIXED_TABLE" || kind === "ANY_TABLE";
    return [
      !isSet(argument, "name") &&
        invalid(at("name"), "The argument has no name, so calls and the body are not checked", "warning"),
      kind === "FIXED_TYPE" &&
        !isSet(argument, "dataType") &&
        invalid(at("dataType"), "dataType is required unless argumentKind is ANY_TYPE"),
      kind === "FIXED_TABLE" &&
        !isSet(argument, "tableType", "columns") &&
        invalid(at("tableType"), "FIXED_TABLE needs a tableType with columns"),
      (isTable || kind === "ANY_TYPE") &&
        isSet(argument, "dataType") &&
        forbidden(at("dataType"), `has no effect with ${kind}`, "warning"),
      kind !== "FIXED_TABLE" &&
        isSet(argument, "tableType") &&
        forbidden(at("tableType"), `has no effect with ${kind}`, "warning"),
      kind === "ANY_TYPE" &&
        runtime !== "SQL" &&
        invalid(at("argumentKind"), "ANY_TYPE is only for routines in SQL"),
      isTable &&
        routineType !== "TABLE_VALUED_FUNCTION" &&
        invalid(at("argumentKind"), `${kind} is only for a TABLE_VALUED_FUNCTION`),
      routineType !== "PROCEDURE" &&
        isSet(argument, "mode") &&
        forbidden(at("mode"), "is only for a procedure's arguments"),
      routineType !== "AGGREGATE_FUNCTION" &&
        isSet(argument, "isAggregate") &&
        forbidden(at("isAggregate"), "is only for the arguments of an AGGREGATE_FUNCTION"),
    ].filter((issue) => issue !== false);
  });
}

const RUNTIMES_BY_TYPE: Readonly<Record<string, readonly Runtime[]>> = {
  SCALAR_FUNCTION: ["SQL", "JavaScript", "Python", "remote"],
  AGGREGATE_FUNCTION: ["SQL", "JavaScript"],
  TABLE_VALUED_FUNCTION: ["SQL"],
  PROCEDURE: ["SQL", "Spark"],
};

function runtimeIssues(data: unknown): Issue[] {
  const [kind, runtime] = [stringAt(data, "routineType") ?? "", runtimeOf(data)];
  if (!RUNTIMES_BY_TYPE[kind]?.includes(runtime))
    return runtime === "remote"
      ? []
      : [invalid(["language"], `${kind} cannot be written in ${stringAt(data, "language")}`)];
  const needs = (...field: string[]): Issue[] =>
    isSet(data, ...field)
      ? []
      : [
          invalid(
            field,
            `${field.join(".")} is required for a ${runtime} ${kind === "PROCEDURE" ? "procedure" : "function"}`,
          ),
        ];
  const connectionField = CONNECTION_FIELDS[runtime] ?? [];
  const connection = stringAt(data, ...connectionField);
  const misnamed =
    connection && !connectionParts(connection) && !containsTemplateTag(connection)
      ? [invalid(connectionField, "A connection is named projects/PROJECT/locations/LOCATION/connections/ID")]
      : [];
  switch (runtime) {
    case "SQL":
      return needs("definitionBody");
    case "JavaScript":
      return [...needs("definitionBody"), ...needs("returnType")];
    case "Python":
      return [
        ...needs("definitionBody"),
        ...needs("returnType"),
        ...needs("pythonOptions", "entryPoint"),
        ...misnamed,
      ];
    case "remote":
      return [
        ...needs("returnType"),
        ...needs("remoteFunctionOptions", "endpoint"),
        ...needs(...connectionField),
        ...misnamed,
        ...remoteIssues(data),
      ];
    case "Spark":
      return [...needs(...connectionField), ...misnamed, ...sparkIssues(data)];
  }
}

/** The paths of the types of the arguments and the result. */
function typeFields(data: unknown): DataPath[] {
  return [
    ...argumentsIn(data).map((_, index) => ["arguments", index, "dataType", "typeKind"]),
    ["returnType", "typeKind"],
  ];
}

function remoteIssues(data: unknown): Issue[] {
  const contextField = ["remoteFunctionOptions", "userDefinedContext"];
  const context = valueAt(data, ...contextField);
  const bytes = isData(context)
    ? utf8Length(
        Object.entries(context)
          .flat()
          .filter((text) => typeof text === "string")
          .join(""),
      )
    : 0;
  return [
    ...["language", "definitionBody"].flatMap((key) =>
      isSet(data, key) ? forbidden([key], "is not for a remote function") : [],
    ),
    ...typeFields(data).flatMap((field) =>
      NOT_REMOTE.includes(stringAt(data, ...field) ?? "")
        ? invalid(field, `A remote function cannot take or return ${stringAt(data, ...field)}`)
        : [],
    ),
    ...(bytes >= MAX_CONTEXT_BYTES
      ? [invalid(contextField, `userDefinedContext has ${bytes} bytes, and must have less than 8 KB`)]
      : []),
  ];
}

function sparkIssues(data: unknown): Issue[] {
  const language = stringAt(data, "language");
  const [body, mainClass, mainFile] = [
    ["definitionBody"],
    ["sparkOptions", "mainClass"],
    ["sparkOptions", "mainFileUri"],
  ];
  const [own, foreign] = language === "PYTHON" ? [body, mainClass] : [mainClass, body];
  const files = listOf(valueAt(data, "sparkOptions", "pyFileUris"));
  return [
    ...(isSet(data, ...own) === isSet(data, ...mainFile)
      ? [invalid(mainFile, `A procedure in ${language} needs exactly one of ${own.at(-1)} and mainFileUri`)]
      : []),
    ...(isSet(data, ...foreign) ? [forbidden(foreign, `is not for a procedure in ${language}`)] : []),
    ...files.flatMap((uri, index) =>
      typeof uri === "string" && !/\.(py|egg|zip)$/i.test(uri)
        ? invalid(
            ["sparkOptions", "pyFileUris", index],
            "pyFileUris takes .py, .egg and .zip files",
            "warning",
          )
        : [],
    ),
  ];
}
