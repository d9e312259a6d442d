import { readFileSync } from "node:fs";
import { expect } from "chai";
import { writeFiles, zetashift } from "./cli.ts";

export const read = (path) => readFileSync(path, "utf8");
export const type = (typeKind) => ({ typeKind });
export const argument = (name, kind, more = {}) => ({ name, dataType: type(kind), ...more });
export const reference = (routineId, projectId = "p") => ({ projectId, datasetId: "d", routineId });
export const routine = (fields = {}) => ({
  routineReference: reference("f"),
  routineType: "SCALAR_FUNCTION",
  language: "SQL",
  definitionBody: "1",
  ...fields,
});
export const writeJson = (path, value) => writeFiles({ [path]: JSON.stringify(value, undefined, 2) });

/** Each finding as its severity, the text that it marks and its message. */
export async function findings(...args) {
  const { out, err } = await zetashift("lint", "--format", "json", ...args);
  expect(err).not.to.include("zetashift:");
  return JSON.parse(out).map(
    ({ file, severity, message, line, column, endColumn }) =>
      `${severity} ${read(file)
        .split(/\r?\n/)
        .at(line - 1)
        .slice(column - 1, endColumn - 1)}: ${message}`,
  );
}

export const CONNECTION = "projects/p/locations/us/connections/c";
export const JS = { language: "JAVASCRIPT", returnType: type("INT64"), definitionBody: "return 1" };
export const REMOTE = {
  language: undefined,
  definitionBody: undefined,
  returnType: type("INT64"),
  remoteFunctionOptions: { endpoint: "https://f.example", connection: CONNECTION },
};
export const SPARK = {
  routineType: "PROCEDURE",
  language: "PYTHON",
  definitionBody: "pass",
  sparkOptions: { connection: CONNECTION },
};
export const PROCEDURE = { routineType: "PROCEDURE", definitionBody: "SELECT 1" };
export const TABLE = { routineType: "TABLE_VALUED_FUNCTION", definitionBody: "SELECT 1 AS n" };
export const MASK = {
  dataGovernanceType: "DATA_MASKING",
  arguments: [argument("s", "STRING")],
  returnType: type("STRING"),
  definitionBody: "UPPER(s)",
};
