import { displayName, type FunctionDefinition } from "../../functions/definition.ts";
import { describeParameters } from "../../functions/describe.ts";
import { isAvailable } from "../../functions/engines.ts";
import { FEATURES } from "../../functions/features.ts";
import { builtIn } from "../../functions/index.ts";
import { describeMissingFeature, hasLowering } from "../../functions/lowerings.ts";
import { overloadResolverOf } from "../../functions/overload-resolver.ts";
import {
  assignArguments,
  isSpecial,
  type Match,
  parametersOf,
  type Slot,
} from "../../functions/overloads.ts";
import { type KnownArguments, type Parameter, type Signature, T } from "../../functions/signature.ts";
import { mayBeFilledIn } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { adoptCollations, collationOf, isCollated } from "../../types/collated-types.ts";
import { isTemporal } from "../../types/time/kinds.ts";
import { arrayOf, containsUnknown, type Type, typeName, UNKNOWN } from "../../types/type.ts";
import { mergeUnknown, unknownType } from "../../types/unknown.ts";
import type { QueryContext } from "../context.ts";
import type { Call, Expression, Opaque } from "../resolved/index.ts";
import { isConstant } from "../resolved/properties.ts";
import type { Session } from "../session.ts";
import { type CallArgument, ResolvedArgument, wordOf } from "./arguments.ts";
import { convert, describeDifference } from "./coerce.ts";

const MAX_SIGNATURES_SHOWN = 4;

export function callBuiltIn(
  name: string,
  args: readonly Expression[],
  node: syntax.Node,
  { session }: Pick<QueryContext, "session">,
): Call | Opaque {
  return matchCall(
    builtIn(name),
    args.map((arg) => new ResolvedArgument(arg)),
    node,
    session,
  );
}

/** Builds a call whose arguments are known to fit, without overload resolution. */
export function makeCall(name: string, type: Type, args: readonly Expression[], node: syntax.Node): Call {
  return { kind: "Call", fn: builtIn(name), type, args, safe: false, syntax: node };
}

/** Chooses the signature, and converts the arguments to it. */
export function matchCall(
  fn: FunctionDefinition,
  args: readonly CallArgument[],
  node: syntax.Node,
  session: Session,
): Call | Opaque {
  session.options.probe?.visitCall(fn, args, session);
  const adapted = session.options.language?.adaptCall(fn, args, session);
  return adapted ? matchOverload(...adapted, node, session) : matchOverload(fn, args, node, session);
}

function matchOverload(
  fn: FunctionDefinition,
  args: readonly CallArgument[],
  node: syntax.Node,
  session: Session,
): Call | Opaque {
  const { dialect } = session.options;
  checkAvailable(fn, node, session);
  const chooser = overloadResolverOf(fn, dialect);
  const choice = chooser.choose(args);
  if (!choice)
    return session.fail("type-mismatch", node, describeMismatch(fn, chooser.signaturesFor(args), args));
  if (mistakesTextForTime(fn, choice.best.slots)) {
    const others = chooser.signaturesFor(args).filter((signature) => signature !== choice.best.signature);
    return session.fail("type-mismatch", node, describeMismatch(fn, others, args));
  }
  const { best, isOnlyMatch, alternatives } = choice;

  // With an argument of unknown type, any of the matches may be the true one, so nothing is converted.
  const isUnambiguous = isOnlyMatch || !best.slots.some(hasUnknownType);
  const values = best.slots.map((slot) => argumentValue(slot, best, isUnambiguous, session));
  const type = resultType(best, best.slots, values);
  const isTypeKnown =
    isUnambiguous ||
    alternatives.every((match) => {
      const own = resultType(match, best.slots, values);
      return own === type || typeName(own) === typeName(type);
    });

  const error = isUnambiguous ? checkArguments(fn, best.slots, values, session) : undefined;
  if (error) return session.fail("type-mismatch", node, error);
  const call: Call = {
    kind: "Call",
    type: withCauses(isTypeKnown ? type : UNKNOWN, fn, values),
    syntax: node,
    fn,
    args: values,
    safe: false,
  };
  return values.some(hasCollation) ? propagateCollation(call, best, session) : call;
}

/**
 * `1 + 'a'` matches (INT64, DATE), since a string literal may spell a date. Where the text looks like none and nothing else in the call
 * speaks of time, the fault is that it is a STRING.
 */
function mistakesTextForTime(fn: FunctionDefinition, slots: Slots): boolean {
  const isTime = ({ type }: Parameter): boolean => isTemporal(type.kind) || type.kind === "INTERVAL";
  const index = slots.findIndex(({ parameter }) => isTime(parameter));
  const slot = slots[index];
  if (!slot || isSpecial(slot.parameter.type) || slots.some(hasUnknownType)) return false;
  const { form, value } = slot.argument?.operand() ?? {};
  if (form !== "literal" || typeof value !== "string" || mayBeFilledIn(value) || /\d[-/:]\d/.test(value))
    return false;
  const given = slots.filter(({ argument }) => argument);
  return (
    given.every((other) => other === slot || !isTime(other.parameter)) &&
    fn.signatures.map(parametersOf).some((own) => own.length === given.length && !own.some(isTime))
  );
}

/** An unknown result, or the unknown element of an array, has the causes of the arguments. */
function withCauses(type: Type, fn: FunctionDefinition, values: Call["args"]): Type {
  if (type.kind === "ARRAY" && type.element.kind === "UNKNOWN")
    return arrayOf(withCauses(type.element, fn, values));
  if (type.kind !== "UNKNOWN") return type;
  const types = values.flatMap((value) => (value && containsUnknown(value.type) ? value.type : []));
  return types.length > 0
    ? mergeUnknown(types)
    : unknownType("unmodelled", `the result of ${displayName(fn)}`);
}

export function checkAvailable(fn: FunctionDefinition, node: syntax.Node, session: Session): void {
  const { dialect } = session.options;
  if (isAvailable(fn.engines, dialect)) return;
  const clause = FEATURES[fn.privacy === "ANONYMIZATION" ? "anonymization" : "differentialPrivacy"];
  // One message about the clause is enough for its private calls.
  if (fn.privacy && !isAvailable(clause.engines, dialect)) return;
  session.report(
    "missing-in-engine",
    node.kind === "Call" ? node.callee : node,
    describeMissingFeature(dialect, displayName(fn), hasLowering(fn, dialect)),
  );
}

function hasCollation(value: Expression | undefined): boolean {
  return value !== undefined && isCollated(value.type);
}

/**
 * Propagates the collation of STRING parameters to the result. Type variables carry their collations by themselves.
 */
function propagateCollation(
  call: Call,
  { slots, signature }: Match<CallArgument>,
  session: Session,
): Call | Opaque {
  const isText = (pattern: Parameter["type"]): boolean =>
    pattern.kind === "STRING" || (pattern.kind === "ARRAY" && isText(pattern.element));
  const texts = call.args.filter((_, index) => slots[index] && isText(slots[index].parameter.type));
  const [collation, other] = new Set(texts.flatMap((text) => collationOf(text?.type) ?? []));
  if (!collation || call.fn.name === "COLLATE") return call;
  if (other)
    return session.fail("type-mismatch", call.syntax, `The collations ${collation} and ${other} conflict`);
  const text: Type = { kind: "STRING", collation };
  const returnsText = typeof signature.returns === "function" || isText(signature.returns);
  return returnsText
    ? { ...call, type: adoptCollations(call.type, call.type.kind === "ARRAY" ? arrayOf(text) : text) }
    : call;
}

function hasUnknownType({ parameter, argument }: Slot<CallArgument>): boolean {
  const operand = isSpecial(parameter.type) ? undefined : argument?.operand();
  return operand !== undefined && containsUnknown(operand.type);
}

type Slots = readonly Slot<CallArgument>[];

function knownArguments(slots: Slots, values: Call["args"]): KnownArguments {
  return values.map(
    (value, index) =>
      value && {
        type: value.type,
        value: value.kind === "Literal" ? value.value : undefined,
        name: slots[index]?.argument?.label(),
      },
  );
}

function resultType(
  { signature: { returns }, resolve }: Pick<Match<CallArgument>, "signature" | "resolve">,
  slots: Slots,
  values: Call["args"],
): Type {
  return typeof returns === "function" ? returns(knownArguments(slots, values)) : resolve(returns);
}

function argumentValue(
  { parameter: { type }, argument }: Slot<CallArgument>,
  match: Match<CallArgument>,
  converts: boolean,
  session: Session,
): Expression | undefined {
  if (!argument) return undefined;
  if (!isSpecial(type)) {
    const value = argument.expression();
    return value && converts ? convert(value, match.resolve(type), session) : value;
  }
  const value = argument.asForm(type, type.kind === "LAMBDA" ? type.params.map(match.resolve) : []);
  if (value?.kind !== "Lambda" || type.kind !== "LAMBDA") return value;
  const body = convert(value.body, match.resolve(type.returns), session);
  return { ...value, type: body.type, body };
}

function checkArguments(
  fn: FunctionDefinition,
  slots: Slots,
  values: Call["args"],
  session: Session,
): string | undefined {
  let error: string | undefined;
  slots.forEach(({ parameter }, index) => {
    const value = values[index];
    if (value && (parameter.capability ?? parameter.constness))
      error ??= checkArgument(fn, parameter, value, session);
  });
  return error ?? fn.check?.(knownArguments(slots, values));
}

function checkArgument(
  fn: FunctionDefinition,
  parameter: Parameter,
  value: Expression,
  session: Session,
): string | undefined {
  const { capability, constness, name } = parameter;
  const type =
    parameter.type.kind === "ARRAY" && value.type.kind === "ARRAY" ? value.type.element : value.type;
  if (capability && !session.supports(type, capability))
    return `${subjectOf(fn)} needs ${capability}, which ${typeName(type)} does not have`;
  const isComputed = constness === "literal" && value.kind === "Call" && !containsUnknown(value.type);
  if (constness && (isComputed || !isConstant(value, session.constants)))
    return `${name ? `The argument ${name}` : "An argument"} of ${displayName(fn)} must be a literal or a parameter`;
  return undefined;
}

/** The name at the start of a message. An operator's is in lower case. */
function subjectOf(fn: FunctionDefinition): string {
  return displayName(fn).replace(/^[a-z](?=\w* )/, (letter) => letter.toUpperCase());
}

function describeMismatch(
  fn: FunctionDefinition,
  signatures: readonly Signature[],
  args: readonly CallArgument[],
): string {
  const sameArity = signatures.filter((signature) => assignArguments(parametersOf(signature), args));
  const nearest = sameArity.length > 0 ? sameArity : signatures;
  const describe = (argument: CallArgument, index: number): string => {
    const forms = nearest.map((signature) => parametersOf(signature)[index]?.type.kind);
    const word = forms.includes("WORD") ? wordOf(argument.syntax) : undefined;
    const step =
      forms.includes("STEP") && argument.syntax.kind === "IntervalExpression"
        ? `INTERVAL of ${wordOf(argument.syntax.unit)}`
        : undefined;
    return (argument.name ? `${argument.name} => ` : "") + (word ?? step ?? argument.describe());
  };
  const given = args.map(describe);
  const shared = (signature: Signature): number =>
    parametersOf(signature).filter(({ type }, index) => type.kind === given[index]).length;
  const usesUncommonType = (signature: Signature): boolean =>
    parametersOf(signature).some(
      ({ type }) => /^(U?INT32|UINT64|FLOAT32)$/.test(type.kind) && !given.includes(type.kind),
    );
  const usual = nearest.filter((signature) => !usesUncommonType(signature));
  const shown = [
    ...new Set(
      (usual.length > 0 ? usual : nearest)
        .toSorted((a, b) => shared(b) - shared(a))
        .map((signature) => `(${describeParameters(signature)})`),
    ),
  ];
  const list =
    shown.slice(0, MAX_SIGNATURES_SHOWN).join(", ") + (shown.length > MAX_SIGNATURES_SHOWN ? ", ..." : "");
  const needsOneType = shown.every((parameters) => /^\(T(, \[?T(, \.\.\.\])?)+\)$/.test(parameters));
  return `${subjectOf(fn)} cannot take (${given.join(", ")}); it takes ${needsOneType ? "values of a common type" : list}${describeDifference(args.flatMap((arg) => (nearest.some(({ params }) => params.includes(T)) && arg.operand()?.type) || []))}`;
}
