// Overload resolution for a call that is still being written: arguments may be missing at its end.

import { valueOperand } from "../types/coercion.ts";
import { UNKNOWN } from "../types/type.ts";
import type { FunctionDefinition } from "./definition.ts";
import { type Dialect, isAvailable } from "./engines.ts";
import { type Argument, chooseSignature, expandRepeated, parametersOf } from "./overloads.ts";
import { optional, type Parameter, type Signature } from "./signature.ts";

const UPSTREAM_INTEGERS = ["INT32", "UINT32", "UINT64"];

const ABSENT_TYPES: Readonly<Record<Dialect, readonly string[]>> = {
  googlesql: [],
  bigquery: [...UPSTREAM_INTEGERS, "FLOAT32"],
  spanner: UPSTREAM_INTEGERS,
  bigtable: UPSTREAM_INTEGERS,
};

/** Without those that take a type which the dialect lacks, unless there are no others. */
export function signaturesIn({ signatures }: FunctionDefinition, dialect: Dialect): Signature[] {
  const available = signatures.filter(({ engines }) => !engines || isAvailable(engines, dialect));
  const isAbsent = ({ type }: Parameter): boolean =>
    ABSENT_TYPES[dialect].includes((type.kind === "ARRAY" ? type.element : type).kind);
  const usable = available.filter((signature) => !parametersOf(signature).some(isAbsent));
  return usable.length > 0 ? usable : available;
}

/** An argument that fits any parameter. */
export function anyArgument(name: string | undefined): Argument {
  const operand = valueOperand(UNKNOWN);
  return { name, operand: () => operand, has: () => true, body: () => operand };
}

export interface PartialMatch {
  readonly signature: Signature;
  /** For each argument, its parameter. */
  readonly parameters: readonly (Parameter | undefined)[];
}

/** The signatures that the arguments fit so far, the best first. */
export function matchPartially(signatures: readonly Signature[], args: readonly Argument[]): PartialMatch[] {
  const count = args.filter(({ name }) => name === undefined).length;
  const matches = signatures.flatMap((signature) => {
    const own = parametersOf(signature);
    // The last round of repeated parameters may be unfinished.
    const expanded = expandRepeated(own, count);
    const parameters = expanded.length < count ? expandRepeated(own, count + 1) : expanded;
    const match = chooseSignature([{ ...signature, params: parameters.map(optional) }], args)?.best;
    if (!match) return [];
    const parameterOf = (arg: Argument): Parameter | undefined =>
      parameters[match.slots.findIndex(({ argument }) => argument === arg)];
    return { signature, parameters: args.map(parameterOf), cost: match.cost };
  });
  return matches.sort((a, b) => a.cost - b.cost);
}
