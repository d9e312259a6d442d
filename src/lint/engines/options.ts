// Checks lists of OPTIONS against an engine's tables of them. The published lists are incomplete, so an unknown name is an
// error only if it nearly spells a known one, or belongs to another kind of object.

import { describeOperand, operandOf } from "../../analyze/expressions/coerce.ts";
import { literalValue } from "../../analyze/resolved/conditions.ts";
import type { Expression } from "../../analyze/resolved/index.ts";
import { didYouMean } from "../../base/spelling.ts";
import { hasHole, mayBeFilledIn } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { coerces } from "../../types/coercion.ts";
import { containsUnknown, isDecimal, type Type, typeName } from "../../types/type.ts";
import { isList } from "../../types/value.ts";
import type { RuleContext } from "../rule.ts";

/** What an option takes. Any option takes NULL. */
export interface OptionValue {
  /** The first is the one that messages name. */
  readonly types: readonly [Type, ...Type[]];
  /** For a string or each string of an array, the known values, whatever their case. */
  readonly values?: readonly string[];
  /** Set if `values` is complete. Otherwise only a near misspelling is an error. */
  readonly isClosed?: boolean;
  /** For a number, its least and greatest value. */
  readonly range?: readonly [number, number];
  readonly multipleOf?: number;
}

export interface OptionKind {
  /** The object as a message names it: "a table". */
  readonly object: string;
  /** By lower-case name. */
  readonly options: ReadonlyMap<string, OptionValue>;
}

export function optionKind(object: string, options: Readonly<Record<string, OptionValue>>): OptionKind {
  return { object, options: new Map(Object.entries(options)) };
}

export function ofType(...types: OptionValue["types"]): OptionValue {
  return { types };
}

/** Reports each name that nearly spells one of the kind's, or that only one of `otherKinds` has. */
export function checkOptionNames(
  list: syntax.Options,
  { object, options }: OptionKind,
  otherKinds: readonly OptionKind[],
  { report }: RuleContext,
): void {
  for (const { name: node } of list.entries) {
    const name = optionName(node);
    if (options.has(name) || hasHole(name)) continue;
    const owner = otherKinds.find((other) => other.options.has(name));
    const suggestion = didYouMean(name, options.keys());
    if (suggestion) report(node, `${node.name} is not an option of ${object}${suggestion}`);
    else if (owner) report(node, `${node.name} is an option of ${owner.object}, not of ${object}`);
  }
}

/** Reports each value of a wrong type, and each literal that the option does not take. */
export function checkOptionValues(list: syntax.Options, kind: OptionKind, context: RuleContext): void {
  for (const { name, value: node } of list.entries) {
    const expected = kind.options.get(optionName(name));
    const value = context.resolutions.expressions.get(node);
    if (!expected || !value || containsUnknown(value.type)) continue;
    const fault = typeFault(value, expected) ?? literalFault(value, expected);
    if (fault) context.report(node, `The option ${name.name} ${fault}`);
  }
}

/** Reports each option that is set for the second time. */
export function checkRepeatedOptions(list: syntax.Options, { report }: RuleContext): void {
  const seen = new Set<string>();
  for (const { name, operator } of list.entries)
    if (operator === "=" && !hasHole(name.name) && seen.size === seen.add(name.name.toLowerCase()).size)
      report(name, `The option ${name.name} is already set`);
}

/** The name without a region before it, as in `region-us.default_time_zone`. */
function optionName({ name }: syntax.Identifier): string {
  return name.slice(name.lastIndexOf(".") + 1).toLowerCase();
}

function typeFault(value: Expression, { types }: OptionValue): string | undefined {
  if (types.some((type) => coerces(operandOf(value), type))) return undefined;
  return `must be ${typeName(types[0])}, not ${describeOperand(value)}`;
}

function literalFault(expression: Expression, expected: OptionValue): string | undefined {
  const value = literalValue(expression);
  // A decimal is held in units of its last digit.
  if (isDecimal(expression.type.kind)) return undefined;
  if (typeof value === "bigint" || typeof value === "number") return numberFault(Number(value), expected);
  return (isList(value) ? value : [value])
    .map((item) => (typeof item === "string" ? textFault(item, expected) : undefined))
    .find((fault) => fault !== undefined);
}

function textFault(text: string, { values, isClosed }: OptionValue): string | undefined {
  if (!values || mayBeFilledIn(text) || hasHole(text)) return undefined;
  if (values.some((value) => value.toLowerCase() === text.toLowerCase())) return undefined;
  const suggestion = didYouMean(text, values);
  if (suggestion) return `does not take this value${suggestion}`;
  return isClosed ? `must be one of ${values.join(", ")}` : undefined;
}

function numberFault(number: number, { range, multipleOf }: OptionValue): string | undefined {
  if (!range) return undefined;
  const [min, max] = range;
  if (number >= min && number <= max && (!multipleOf || number % multipleOf === 0)) return undefined;
  const bounds = max === Infinity ? `at least ${min}` : `from ${min} to ${max}`;
  return multipleOf ? `must be a multiple of ${multipleOf} ${bounds}` : `must be ${bounds}`;
}
