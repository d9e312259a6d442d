// What may differ after a function or operator is converted: where legacy SQL's reference is silent, where GoogleSQL is
// stricter, and where a type had to be assumed. Each thing is said once, at the first place where it matters.

import { isUntypedNumber, isUntypedSum } from "../../analyze/legacy/untyped.ts";
import { literalText } from "../../analyze/resolved/conditions.ts";
import type { Call, Expression } from "../../analyze/resolved/index.ts";
import { someExpression } from "../../analyze/resolved/traverse.ts";
import type { Resolutions } from "../../analyze/session.ts";
import { withArticle } from "../../base/spelling.ts";
import { legacyName } from "../../functions/legacy/definition.ts";
import { TIME_FUNCTIONS } from "../../functions/legacy/time.ts";
import { TIMESTAMP } from "../../types/type.ts";
import type { Converter } from "./converter.ts";
import { literalNumber } from "./functions/math.ts";
import { isDateText, isTimestampLiteral } from "./functions/timestamps.ts";
import { refuseUndefined } from "./undefined.ts";

type Caveat = (call: Call) => string | false | undefined;

const isLiteral = (value: Expression | undefined): boolean => value?.kind === "Literal";
const kindOf = ({ args: [value] }: Call): string => value?.type.kind ?? "";
const nameOf = ({ syntax }: Expression): string =>
  syntax.kind === "Identifier" ? syntax.name : "this value";
const isTimeCall = (value: Expression): boolean => value.kind === "Call" && TIME_FUNCTIONS.includes(value.fn);

const OVERFLOW = "An overflow is now an error; legacy SQL did not check for one";
const INFINITY = "An infinite result is now NULL; legacy SQL does not say what it gave";

const hashOverflow: Caveat = ({ args }) =>
  args.some((arg) => arg?.kind === "Call" && arg.fn.isHash) && OVERFLOW;

const unreadableTime: Caveat = ({ args: [text] }) =>
  text?.type.kind === "STRING" &&
  !isTimestampLiteral(text) &&
  !isDateText(text) &&
  "Text that GoogleSQL cannot read as a timestamp gives NULL; legacy SQL does not say what it gave";

const timeRange: Caveat = ({ args: [count] }) =>
  count?.type.kind === "INT64" &&
  !isLiteral(count) &&
  !someExpression(count, (part) => part.type.kind === "TIMESTAMP" || isTimeCall(part)) &&
  "A timestamp outside the years 1 to 9999 is now an error";

const toInteger: Caveat = ({ args: [value] }) => {
  if (value?.kind === "Call" && /^(FLOOR|CEIL|ROUND)$/.test(value.fn.name) && !value.args[1])
    return undefined;
  if (value?.type.kind === "UNKNOWN")
    return "Without a schema, what is cast to INT64 is assumed not to be a TIMESTAMP, which needs UNIX_MICROS, nor a fraction, which is now rounded";
  return (
    value?.type.kind === "FLOAT64" &&
    "The cast rounds a fraction; legacy SQL does not say whether it truncated, as TRUNC does"
  );
};

const toText: Caveat = (call) => {
  const kind = kindOf(call);
  if (kind === "UNKNOWN")
    return "Without a schema, what is cast to STRING is assumed to be an integer or a string; another value may now be written differently";
  return (
    /^(FLOAT64|BOOL|TIMESTAMP)$/.test(kind) &&
    `Legacy SQL does not say how it wrote ${withArticle(kind)} as a string, so the text may differ`
  );
};

const dateAdd: Caveat = ({ args }) => {
  const unit = literalText(args[2])?.toUpperCase() ?? "";
  if (/^(WEEK|QUARTER)$/.test(unit))
    return `Legacy SQL does not document the unit ${unit}; it is assumed to mean what GoogleSQL's does`;
  return (
    /^(YEAR|MONTH)$/.test(unit) &&
    "A day that the new month lacks becomes its last day; legacy SQL does not say what it became"
  );
};

/** By a pattern for the names of functions, without the prefix of legacy SQL's own. */
const CAVEATS: readonly (readonly [RegExp, Caveat])[] = [
  [
    /^\$add$/,
    (call) =>
      isUntypedSum(call) &&
      call.type.kind === "UNKNOWN" &&
      "Without a schema, + is assumed to add numbers; use CONCAT for strings",
  ],
  [/^(\$add|\$subtract|\$multiply|SUM|ABS)$/, hashOverflow],
  [/^\$multiply$/, ({ type, args }) => type.kind !== "FLOAT64" && !args.some(isLiteral) && OVERFLOW],
  [/^(EXP|SINH|COSH)$/, ({ args }) => !args.every(isLiteral) && OVERFLOW],
  [/^(LN|LOG|LOG2|LOG10|ATANH)$/, ({ args }) => !args.every(isLiteral) && INFINITY],
  [/^POW$/, ({ args }) => !args.every(isLiteral) && !(literalNumber(args[1]) >= 0) && INFINITY],
  [/^ROUND$/, () => "ROUND rounds a half away from zero; legacy SQL does not say which way it went"],
  [
    /^\$shift_right$/,
    ({ args }) =>
      !(literalNumber(args[0]) >= 0) &&
      ">> fills with zeros; legacy SQL does not say whether it kept the sign of a negative number",
  ],

  [/^INTEGER$/, toInteger],
  [/^STRING$/, toText],
  [
    /^HEX_STRING$/,
    () =>
      "This writes lower-case digits without padding, and a minus sign; legacy SQL does not say what HEX_STRING wrote",
  ],
  [
    /^STRING_as_(INT64|FLOAT64|BOOL)$/,
    ({ type }) =>
      `This string is read as ${type.kind}, or as NULL if it is not one; legacy SQL does not say how it mixed the two types`,
  ],

  [
    /^(LENGTH|LOWER|UPPER|LEFT|RIGHT|SUBSTR|LPAD|RPAD|INSTR)$/,
    (call) =>
      kindOf(call) !== "BYTES" &&
      !isLiteral(call.args[0]) &&
      "String functions count and change the case of Unicode characters; legacy SQL does not say what it did outside ASCII",
  ],
  [
    /^JSON_EXTRACT/,
    () =>
      "Legacy SQL does not say what it extracted from JSON null or from malformed JSON, so those results may differ",
  ],
  [
    /^(HOST|DOMAIN|TLD)$/,
    () =>
      "The NET functions give different results for capitals, IP addresses, unknown suffixes and malformed URLs",
  ],

  [/^(TIMESTAMP|STRING_as_TIMESTAMP|PARSE_UTC_USEC)$/, unreadableTime],
  [/^(TIMESTAMP|INT64_as_TIMESTAMP|.*SEC_TO_TIMESTAMP)$/, timeRange],
  [/^DATE_ADD$/, dateAdd],
  [
    /^WEEK$/,
    () => "This gives 54 for the last day of a year such as 2028; legacy SQL says that WEEK is at most 53",
  ],
  [
    /^UTC_USEC_TO_WEEK$/,
    ({ args }) =>
      literalNumber(args[1]) !== 0 &&
      "This goes back to the last such weekday; Google's guide goes forward from Sunday instead, which may give a later day",
  ],
];

type Note = readonly [Expression, string];

function assumption(value: Expression | undefined, type: string, advice: string): Note[] {
  return value?.type.kind === "UNKNOWN" && !isUntypedNumber(value)
    ? [[value, `Without a schema, ${nameOf(value)} is assumed to be ${type}; ${advice}`]]
    : [];
}

/** Legacy SQL mixes timestamps with integers and strings, so near a time a name may have any of these types. */
function assumptionsOf(call: Call): Note[] {
  const { fn, args } = call;
  const name = baseName(call);
  if (name === "INT64_as_TIMESTAMP")
    return assumption(args[0], "microseconds", "a TIMESTAMP needs no TIMESTAMP_MICROS");
  if (name === "TIMESTAMP")
    return assumption(args[0], "a STRING or a TIMESTAMP", "an integer needs TIMESTAMP_MICROS");
  const asTimestamp = (arg: Expression | undefined): Note[] =>
    assumption(arg, "a TIMESTAMP", "an integer needs TIMESTAMP_MICROS, and a string a cast");
  if (isTimeCall(call))
    return args.filter((_, index) => fn.signatures[0]?.params[index] === TIMESTAMP).flatMap(asTimestamp);
  if (!/^\$(add|subtract|(not_)?equal|less|greater|between)/.test(name)) return [];
  if (args.some((arg) => arg?.type.kind === "TIMESTAMP")) return args.flatMap(asTimestamp);
  if (args.some(isDateText))
    return args.flatMap((arg) =>
      assumption(arg, "a STRING", "a TIMESTAMP needs the date as a TIMESTAMP too"),
    );
  return args.some(isMicroseconds)
    ? args.flatMap((arg) => assumption(arg, "microseconds", "a TIMESTAMP needs UNIX_MICROS"))
    : [];
}

function isMicroseconds(value: Expression | undefined): boolean {
  if (value?.kind !== "Call" || value.type.kind !== "INT64") return false;
  const name = baseName(value);
  return /^\$(add|subtract)$/.test(name)
    ? value.args.some(isMicroseconds)
    : /^NOW$|USEC|^TIMESTAMP_as/.test(name);
}

const baseName = ({ fn }: Call): string => fn.name.replace(legacyName(""), "");

/** The calls that are written or implied, in the order of the text. */
function callsOf({ expressions, coercions, aggregations }: Resolutions): Call[] {
  const written = [...expressions.values()].flatMap((value) => {
    const inner = value.kind === "Call" && value.fn.name === "$not" ? value.args[0] : undefined;
    return [value, inner].filter((own) => own?.kind === "Call");
  });
  const all = new Set([
    ...written,
    ...coercions.values(),
    ...Array.from(aggregations.values(), ({ call }) => call),
  ]);
  return [...all].filter((call) => call.kind === "Call").sort((a, b) => a.syntax.start - b.syntax.start);
}

export function reportCaveats(converter: Converter): void {
  const calls = callsOf(converter.analysis.resolutions);
  const said = new Set<string>();
  for (const call of calls) {
    refuseUndefined(call, converter);
    const caveats = CAVEATS.flatMap(([pattern, caveat]): Note[] => {
      const message = pattern.test(baseName(call)) && caveat(call);
      return message ? [[call, message]] : [];
    });
    for (const [{ syntax }, message] of [...assumptionsOf(call), ...caveats])
      if (said.size < said.add(message).size) converter.warn(syntax, message);
  }
}
