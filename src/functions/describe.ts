import { isSpecial, parametersOf, patternParts } from "./overloads.ts";
import type { Parameter, Pattern, Signature, SpecialForm } from "./signature.ts";

/** A signature's parameters as messages and the docs show them. */
export function describeParameters(signature: Signature): string {
  return parametersOf(signature).map(describeParameter).join(", ");
}

export function describeParameter({ type, name, namedOnly, cardinality }: Parameter): string {
  const text =
    (namedOnly ? `${name} => ` : "") + (isSpecial(type) ? describeForm(type) : describePattern(type));
  return cardinality ? `[${text}${cardinality === "repeated" ? ", ..." : ""}]` : text;
}

function describeForm(form: SpecialForm): string {
  switch (form.kind) {
    case "LAMBDA":
      return `(${form.params.map(describePattern).join(", ")}) -> ${describePattern(form.returns)}`;
    case "WORD":
      return form.description;
    case "STEP":
      return "INTERVAL INT64 date_part";
    case "STAR":
      return "*";
    case "OBJECT":
      return "object";
  }
}

export function describePattern(pattern: Pattern): string {
  if (pattern.kind === "VARIABLE" || pattern.kind === "ENUM" || pattern.kind === "PROTO") return pattern.name;
  const parts = patternParts(pattern);
  return parts.length > 0 ? `${pattern.kind}<${parts.map(describePattern).join(", ")}>` : pattern.kind;
}
