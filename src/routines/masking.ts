import type { Analysis } from "../analyze/index.ts";
import type { Finding, Severity } from "../base/diagnostic.ts";
import type { Span } from "../base/span.ts";
import { INVALID_ROUTINE } from "../lint/rule-names.ts";
import { walk } from "../syntax/walk.ts";
import { equivalent, shortTypeName } from "../types/type.ts";
import { typeOfData } from "./data-types.ts";
import { invalid, type Issue } from "./issue.ts";
import { argumentsIn, isSet, runtimeOf, valueAt } from "./resource.ts";

/** The functions that BigQuery documents for a masking routine. */
const MASKING_FUNCTIONS = new Set(
  `AEAD.DECRYPT_BYTES AEAD.DECRYPT_STRING AEAD.ENCRYPT CONCAT CURRENT_DATE CURRENT_DATETIME CURRENT_TIME CURRENT_TIMESTAMP
  DETERMINISTIC_DECRYPT_BYTES DETERMINISTIC_DECRYPT_STRING DETERMINISTIC_ENCRYPT FARM_FINGERPRINT FROM_BASE32 FROM_BASE64
  FROM_HEX GENERATE_UUID KEYS.KEYSET_CHAIN LENGTH LOWER LPAD LTRIM MD5 REGEXP_EXTRACT REGEXP_REPLACE REPLACE RPAD RTRIM SHA1
  SHA256 SHA512 STARTS_WITH SUBSTR SUBSTRING TO_BASE32 TO_BASE64 TO_HEX TRIM UPPER`.split(/\s+/),
);

function isMasking(data: unknown): boolean {
  return valueAt(data, "dataGovernanceType") === "DATA_MASKING";
}

/** The rules for a masking routine's signature. */
export function maskingIssues(data: unknown): Issue[] {
  if (!isMasking(data)) return [];
  if (valueAt(data, "routineType") !== "SCALAR_FUNCTION" || runtimeOf(data) !== "SQL")
    return [invalid(["dataGovernanceType"], "Only a scalar function in SQL can mask data")];
  const [first, second] = argumentsIn(data);
  const [input, output] = [typeOfData(valueAt(first, "dataType")), typeOfData(valueAt(data, "returnType"))];
  return [
    second !== undefined && invalid(["arguments", 1], "A masking routine cannot take a second argument"),
    valueAt(first, "argumentKind") === "ANY_TYPE" &&
      invalid(["arguments", 0, "argumentKind"], "A masking routine cannot take ANY_TYPE"),
    (input?.kind === "STRUCT" || input?.kind === "GEOGRAPHY") &&
      invalid(["arguments", 0, "dataType", "typeKind"], `A masking routine cannot take ${input.kind}`),
    !isSet(data, "returnType") && invalid(["returnType"], "returnType is required for a masking routine"),
    input &&
      output &&
      !equivalent(input, output) &&
      invalid(
        ["returnType"],
        `A masking routine must return the type that it takes, ${shortTypeName(input)}`,
      ),
  ].flatMap((issue) => issue || []);
}

/** The rules for its body. */
export function maskingFindings(data: unknown, { file, resolutions }: Analysis): Finding[] {
  const findings: Finding[] = [];
  const report = ({ start, end }: Span, message: string, severity: Severity = "error"): void =>
    void findings.push({ rule: INVALID_ROUTINE, severity, message, span: { start, end } });
  for (const statement of isMasking(data) ? file.statements : []) {
    walk(statement, (node) => {
      if (node.kind === "Query") report(node, "A masking routine cannot hold a subquery");
      if (node.kind !== "Call") return node.kind !== "Query";
      const name = resolutions.callOf(node)?.fn.name;
      // The list of functions grows, so one that is not on it is no sure error.
      if (name && !MASKING_FUNCTIONS.has(name))
        report(node.callee, `${name} is not among the functions for a masking routine`, "warning");
      if (resolutions.expressions.get(node)?.kind === "RoutineCall")
        report(node.callee, "A masking routine cannot call another routine");
      return true;
    });
  }
  return findings;
}
