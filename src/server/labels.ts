// Signatures as the editor shows them.

import { displayTableName } from "../catalog/references.ts";
import type { Routine } from "../catalog/routine.ts";
import type { FunctionDefinition } from "../functions/definition.ts";
import { describeParameter, describePattern } from "../functions/describe.ts";
import { parametersOf } from "../functions/overloads.ts";
import type { Signature } from "../functions/signature.ts";
import { shortTypeName } from "../types/type.ts";
import type { MacroSignature } from "../workspace/projects.ts";
import { describeType } from "./completion/candidate.ts";

export interface SignatureLabel {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly returns?: string | undefined;
}

export function labelText({ name, parameters, returns }: SignatureLabel): string {
  return `${name}(${parameters.join(", ")})${returns ? ` -> ${returns}` : ""}`;
}

export function builtInLabel({ name }: FunctionDefinition, signature: Signature): SignatureLabel {
  const { returns } = signature;
  return {
    name,
    parameters: parametersOf(signature).map(describeParameter),
    returns:
      typeof returns === "function" || returns.kind === "UNKNOWN" ? undefined : describePattern(returns),
  };
}

export function routineLabel({ name, parameters, returns, role }: Routine): SignatureLabel {
  return {
    name: displayTableName(name),
    parameters: parameters.map((parameter) => {
      const type = parameter.table ? "TABLE" : parameter.type ? shortTypeName(parameter.type) : "ANY TYPE";
      const text = [parameter.isOutput && "OUT", parameter.name, type].filter(Boolean).join(" ");
      return parameter.optional ? `[${text}]` : text;
    }),
    returns: role === "table" ? "TABLE" : returns && describeType(returns),
  };
}

export function macroLabel(macro: MacroSignature): SignatureLabel | undefined {
  const parameters = macro.parameters()?.map(({ name, isOptional }) => (isOptional ? `[${name}]` : name));
  return parameters && { name: macro.name, parameters };
}
