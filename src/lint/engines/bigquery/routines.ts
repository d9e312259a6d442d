import type { Analysis } from "../../../analyze/index.ts";
import { findDuplicateOutput } from "../../../analyze/queries/relations.ts";
import { isTemporary } from "../../../analyze/schema.ts";
import type { CreateRoutine } from "../../../analyze/statements/create-routine.ts";
import type { Span } from "../../../base/span.ts";
import { splitName } from "../../../catalog/catalog.ts";
import { pathParts, sameName } from "../../../syntax/names.ts";
import { hasHole } from "../../../syntax/token.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { findKind } from "../../../syntax/walk.ts";
import { containsType, type Type, UNKNOWN } from "../../../types/type.ts";
import type { ByKind, Visit } from "../../rule.ts";
import type { EngineCheck } from "../check.ts";
import { DDL } from "./pages.ts";
import { hasTag } from "./query-facts.ts";

const CREATE_FUNCTION = `${DDL}#create_function_statement`;
const MAX_NAME_LENGTH = 256;

function onRoutines(visit: Visit<CreateRoutine>): ByKind<syntax.Node> {
  return { CreateFunction: visit, CreateTableFunction: visit, CreateProcedure: visit };
}

/** `SQL`, `REMOTE`, or the name after LANGUAGE in upper case. */
export function runtimeOf({ runtime }: syntax.CreateFunction): string {
  if (findKind(runtime, "Remote")) return "REMOTE";
  return findKind(runtime, "Language")?.name.name.toUpperCase() ?? "SQL";
}

const RUNTIMES: Readonly<
  Record<string, { readonly label: string; readonly unsupportedTypes: readonly Type["kind"][] }>
> = {
  JS: { label: "A JavaScript function", unsupportedTypes: [] },
  PYTHON: { label: "A Python function", unsupportedTypes: ["JSON", "RANGE", "INTERVAL", "GEOGRAPHY"] },
  REMOTE: { label: "A remote function", unsupportedTypes: ["ARRAY", "STRUCT", "INTERVAL", "GEOGRAPHY"] },
};

/** The types of a function's parameters and result, each with its place in the text. */
export function signatureTypes(
  node: syntax.CreateFunction,
  { resolutions }: Analysis,
): { at: Span; type: Type }[] {
  const routine = resolutions.routines.get(node);
  return [
    ...node.parameters.items.map(({ type }, index) => ({
      at: type,
      type: routine?.parameters[index]?.type ?? UNKNOWN,
    })),
    ...(node.returns ? [{ at: node.returns.type, type: routine?.returns ?? UNKNOWN }] : []),
  ];
}

function checkTypesOf(runtime: "PYTHON" | "REMOTE"): Visit<syntax.CreateFunction> {
  return (node, context) => {
    const rules = runtimeOf(node) === runtime && RUNTIMES[runtime];
    if (!rules) return;
    for (const { at, type } of signatureTypes(node, context)) {
      const kind = rules.unsupportedTypes.find((unsupported) =>
        containsType(type, (part) => part.kind === unsupported),
      );
      if (kind) context.report(at, `${rules.label} cannot take or return ${kind}`);
    }
  };
}

export const ROUTINE_CHECKS: readonly EngineCheck[] = [
  {
    name: "routine-name",
    rule: "A routine's name has at most 256 letters, digits and underscores. A temporary function's has no dots.",
    page: CREATE_FUNCTION,
    bad: "CREATE TEMP FUNCTION d.one() AS (1)",
    good: "CREATE TEMP FUNCTION one() AS (1)",
    syntax: onRoutines((node, { report }) => {
      const parts = splitName(pathParts(node.name));
      const name = parts.at(-1) ?? "";
      if (parts.some(hasHole)) return;
      if (parts.length > 1 && isTemporary(node))
        report(node.name, "The name of a temporary function cannot have dots");
      else if (!/^\w+$/.test(name))
        report(node.name, "A routine's name can have only letters, digits and underscores");
      else if (name.length > MAX_NAME_LENGTH)
        report(node.name, `The routine's name is too long: the limit is ${MAX_NAME_LENGTH} characters`);
    }),
  },
  {
    name: "routine-parameter",
    rule: "A parameter has a name. ANY TYPE is for SQL functions, a table for table functions, and NOT AGGREGATE for aggregates.",
    page: CREATE_FUNCTION,
    bad: "CREATE FUNCTION d.f(x ANY TYPE) RETURNS STRING LANGUAGE js AS 'return x'",
    good: "CREATE FUNCTION d.f(x STRING) RETURNS STRING LANGUAGE js AS 'return x'",
    syntax: onRoutines((node, context) => {
      const { report } = context;
      if (!node.parameters || hasTag(node.parameters, context)) return;
      const foreign = node.kind === "CreateFunction" ? RUNTIMES[runtimeOf(node)] : undefined;
      for (const parameter of node.parameters.items) {
        const { name, type, notAggregate } = parameter;
        const isTable =
          type.kind === "TableType" || (type.kind === "AnyType" && sameName(type.of.name, "TABLE"));
        if (!name) report(parameter, "A parameter needs a name and a type");
        else if (isTable && node.kind === "CreateFunction")
          report(type, "Only a table function can take a table");
        else if (type.kind === "AnyType" && foreign) report(type, `${foreign.label} cannot take ANY TYPE`);
        else if (notAggregate && !(node.kind === "CreateFunction" && node.aggregate))
          report(parameter, "NOT AGGREGATE is only for the parameters of an aggregate function");
      }
    }),
  },
  {
    name: "function-form",
    rule: "A SQL function's body is an expression. A JavaScript or Python function has RETURNS and a string of code, and a remote one RETURNS and no body.",
    page: CREATE_FUNCTION,
    bad: "CREATE FUNCTION d.f(x STRING) LANGUAGE js AS 'return x'",
    good: "CREATE FUNCTION d.f(x STRING) RETURNS STRING LANGUAGE js AS 'return x'",
    syntax: {
      CreateFunction(node, { report }) {
        const runtime = runtimeOf(node);
        const label = RUNTIMES[runtime]?.label;
        const [sql, code] = [findKind(node.definition, "SqlBody"), findKind(node.definition, "CodeBody")];
        const body = sql ?? code;
        if (runtime === "SQL" && code)
          report(code, "A body in quotes needs a LANGUAGE; a SQL body goes in parentheses");
        if (!label) return;
        if (!node.returns) report(node.name, `${label} needs RETURNS`);
        if (runtime === "REMOTE") {
          if (body) report(body, `${label} cannot have a body`);
        } else if (!code) report(sql ?? node.name, `${label} needs its code as a string after AS`);
      },
    },
  },
  {
    name: "function-language",
    rule: "A function is written in SQL, JavaScript or Python. One in Python is not temporary.",
    page: CREATE_FUNCTION,
    bad: "CREATE FUNCTION d.f() RETURNS STRING LANGUAGE javascript AS 'return 1'",
    good: "CREATE FUNCTION d.f() RETURNS STRING LANGUAGE js AS 'return 1'",
    syntax: {
      CreateFunction(node, { report }) {
        const runtime = runtimeOf(node);
        const language = findKind(node.runtime, "Language")?.name;
        if (!language || hasHole(language.name)) return;
        if (runtime !== "SQL" && !RUNTIMES[runtime])
          report(language, `BigQuery's languages are js and python, not ${language.name}`);
        else if (runtime === "PYTHON" && isTemporary(node))
          report(node.create, "A Python function cannot be temporary");
      },
    },
  },
  {
    name: "function-determinism",
    rule: "DETERMINISTIC and NOT DETERMINISTIC are not for SQL functions.",
    page: CREATE_FUNCTION,
    bad: "CREATE FUNCTION d.one() RETURNS INT64 DETERMINISTIC AS (1)",
    good: "CREATE FUNCTION d.one() RETURNS INT64 DETERMINISTIC LANGUAGE js AS 'return 1'",
    syntax: {
      CreateFunction(node, { report }) {
        if (node.determinism && runtimeOf(node) === "SQL")
          report(node.determinism, `A SQL function cannot be declared ${node.determinism.level}`);
      },
    },
  },
  {
    name: "python-function-type",
    rule: "A Python function cannot take or return JSON, RANGE, INTERVAL or GEOGRAPHY.",
    page: "user-defined-functions-python#limitations",
    bad: "CREATE FUNCTION d.f(x JSON) RETURNS INT64 LANGUAGE python OPTIONS (runtime_version = 'python-3.11', entry_point = 'f') AS 'def f(x): return 1'",
    good: "CREATE FUNCTION d.f(x STRING) RETURNS INT64 LANGUAGE python OPTIONS (runtime_version = 'python-3.11', entry_point = 'f') AS 'def f(x): return 1'",
    syntax: { CreateFunction: checkTypesOf("PYTHON") },
  },
  {
    name: "remote-function-type",
    rule: "A remote function cannot take or return ARRAY, STRUCT, INTERVAL or GEOGRAPHY.",
    page: "remote-functions#limitations",
    bad: "CREATE FUNCTION d.f(x ARRAY<INT64>) RETURNS INT64 REMOTE WITH CONNECTION us.c OPTIONS (endpoint = 'https://example.com')",
    good: "CREATE FUNCTION d.f(x JSON) RETURNS INT64 REMOTE WITH CONNECTION us.c OPTIONS (endpoint = 'https://example.com')",
    syntax: { CreateFunction: checkTypesOf("REMOTE") },
  },
  {
    name: "table-function-columns",
    rule: "The query of a table function gives each column a name of its own.",
    page: `${DDL}#create_table_function_statement`,
    bad: "CREATE TABLE FUNCTION d.f(x INT64) AS SELECT x + 1",
    good: "CREATE TABLE FUNCTION d.f(x INT64) AS SELECT x + 1 AS y",
    statements: {
      Definition({ syntax: node, body }, context) {
        if (node.kind !== "CreateTableFunction" || !node.body || node.returns || body?.kind !== "Query")
          return;
        const { query } = body;
        if (query.isValueTable || hasTag(node.body, context)) return;
        const duplicate = findDuplicateOutput(query);
        if (duplicate)
          context.report(node.body, `A table function cannot have two columns named ${duplicate.name}`);
        else if (!query.unknownColumns && query.outputs.some(({ name }) => name === undefined))
          context.report(node.body, "Each column of a table function needs a name");
      },
    },
  },
];
