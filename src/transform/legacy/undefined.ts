// Calls that legacy SQL accepts, but whose result it does not define or GoogleSQL cannot give.

import { ignoresCase } from "../../analyze/legacy/ignore-case.ts";
import { withoutImplicitCasts } from "../../analyze/resolved/conditions.ts";
import type { Call } from "../../analyze/resolved/index.ts";
import { CASTS, describeUndefined, isLimited } from "../../functions/legacy/casts.ts";
import { expandRepeated, parametersOf } from "../../functions/overloads.ts";
import type { Converter } from "./converter.ts";

/** A function that only passes a value on, or counts it, may have one of any type. */
function computesWith({ fn, args }: Call, index: number): boolean {
  return (
    fn !== CASTS.get("STRING") &&
    fn.signatures.every((signature) => {
      const parameters = expandRepeated(parametersOf(signature), args.length);
      const { type } = parameters[index] ?? {};
      const isGeneric = type?.kind === "ANY" || type?.kind === "VARIABLE";
      return !isGeneric || parameters.some((other) => other.type === type && other.capability);
    })
  );
}

export function refuseUndefined(call: Call, converter: Converter): void {
  for (const [index, arg] of call.args.entries()) {
    const value = arg && withoutImplicitCasts(arg);
    if (value && value.kind !== "Literal" && isLimited(value.type) && computesWith(call, index))
      converter.refuse(value.syntax, describeUndefined(call.fn, value.type));
  }
  if (call.fn.name === "RAND" && call.args[0])
    converter.refuse(
      call.syntax,
      "RAND takes no seed in GoogleSQL; for a repeatable sample, filter on FARM_FINGERPRINT of a key",
    );
  if (
    call.fn.name === "FARM_FINGERPRINT" &&
    ignoresCase(converter.analysis.file) &&
    call.args[0]?.type.kind !== "BYTES"
  )
    converter.refuse(
      call.syntax,
      "legacy SQL does not say which string it hashed under IGNORE CASE; hash the LOWER of it if other values will do",
    );
  if (call.syntax.kind === "ParenthesizedQuery")
    converter.refuse(
      call.syntax,
      `the subquery has a different type than the value before IN; cast its column to ${call.type.kind}`,
    );
}
