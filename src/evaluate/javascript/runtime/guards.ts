// BigQuery runs JavaScript in V8. Where QuickJS lacks a built-in or the language lets the two differ, a function is declined as
// soon as it gets there.

import { INEXACT_MATH, numberText } from "../protocol.ts";
import { ask, decline } from "./host.ts";

const REGEXP_STATICS =
  "input lastMatch lastParen leftContext rightContext $_ $& $+ $` $' $1 $2 $3 $4 $5 $6 $7 $8 $9";
const CASE_AND_ORDER = "localeCompare toLocaleLowerCase toLocaleUpperCase";
const DATE_TEXTS = "toString toTimeString toLocaleString toLocaleDateString toLocaleTimeString";

const MISSING: readonly (readonly [owner: object, prefix: string, names: string])[] = [
  [
    globalThis,
    "",
    "Intl WebAssembly Atomics console Temporal DisposableStack AsyncDisposableStack SuppressedError",
  ],
  [RegExp, "RegExp.", REGEXP_STATICS],
  [Error, "Error.", "captureStackTrace stackTraceLimit"],
  [Array, "Array.", "fromAsync"],
  [JSON, "JSON.", "rawJSON isRawJSON"],
  [Uint8Array, "Uint8Array.", "fromBase64 fromHex"],
  [Uint8Array.prototype, "", "toBase64 toHex setFromBase64 setFromHex"],
  [String.prototype, "", CASE_AND_ORDER],
  [Number.prototype, "", "toLocaleString"],
  [BigInt.prototype, "", "toLocaleString"],
  [Date.prototype, "a Date's ", DATE_TEXTS],
];

const [YEAR, MONTH, DAY] = ["[1-9]\\d{3}", "(0?[1-9]|1[0-2])", "(0?[1-9]|[12]\\d|3[01])"];
const MONTH_NAME = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*";
const TIME = "([01]\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d{1,9})?)?";
const ISO_DATE = `${YEAR}(-(?=\\d\\d)${MONTH}(-(?=\\d\\d)${DAY}([T ]${TIME}(Z|[+-](0\\d|1[0-4]):[0-5]\\d)?)?)?)?`;
const OTHER_DATES = [
  `${YEAR}-${MONTH}-${DAY}`,
  `${YEAR}/${MONTH}/${DAY}`,
  `${MONTH}/${DAY}/${YEAR}`,
  `${MONTH_NAME} ${DAY},? ${YEAR}`,
  `((Mon|Tue|Wed|Thu|Fri|Sat|Sun), )?${DAY} ${MONTH_NAME} ${YEAR}`,
];
/** The texts that both engines read as the same date, or as none. */
const PORTABLE_DATE = new RegExp(`^(\\D*|${ISO_DATE}|(${OTHER_DATES.join("|")})( ${TIME}( UTC| GMT)?)?)$`);

export function guardBuiltIns(): void {
  for (const [owner, prefix, names] of MISSING)
    for (const name of names.split(" "))
      forbid(owner, name, `it uses ${prefix}${name}, which is missing or different in QuickJS`);
  Math.random = (): number => Number(ask("random"));
  for (const name of INEXACT_MATH)
    Math[name] = (...args: number[]): number =>
      Number(ask("math", [name, ...args.map((arg) => numberText(+arg))]));
  guardDateParsing();
  guardSort("sort");
  guardSort("toSorted");
}

/** Declines when the property is read, unless the function has first given it a value of its own. */
export function forbid(owner: object, name: string, reason: string): void {
  Reflect.defineProperty(owner, name, {
    configurable: true,
    get: () => decline(reason),
    set(this: object, value: unknown) {
      Reflect.defineProperty(this, name, { value, configurable: true, writable: true });
    },
  });
}

/** Replaces a global constructor. `target` is `undefined` in a call without `new`. */
export function wrapConstructor<T extends DateConstructor | ErrorConstructor>(
  type: T,
  construct: (args: unknown[], target: T | undefined) => object,
): void {
  const wrapper = new Proxy(type, {
    apply: (_type, _this, args) => construct(args, undefined),
    construct: (_type, args, target: T) => construct(args, target),
  });
  Reflect.set(globalThis, type.name, wrapper);
  Reflect.set(type.prototype, "constructor", wrapper);
}

function guardDateParsing(): void {
  const [type, parse] = [Date, Date.parse];
  const checked = (text: string): string =>
    PORTABLE_DATE.test(text) ? text : decline(`it parses the date "${text}", which V8 may read differently`);
  type.parse = (text): number => parse(checked(String(text)));
  wrapConstructor(type, (args, target) => {
    if (!target) decline("it calls Date without new, which V8 prints differently");
    if (args.length === 1 && typeof args[0] === "string") checked(args[0]);
    return Reflect.construct(type, args, target);
  });
}

/** With a comparison such as `a > b`, or one that never gives 0, the order follows from the engine's algorithm. */
function guardSort(name: "sort" | "toSorted"): void {
  const sort = Array.prototype[name];
  Reflect.set(Array.prototype, name, function (this: unknown, compare: unknown) {
    const sorted: unknown[] = Reflect.apply(sort, this, [compare]);
    if (typeof compare !== "function") return sorted;
    for (let index = 1; index < sorted.length && sorted[index] !== undefined; index++) {
      const [a, b] = [sorted[index - 1], sorted[index]];
      if (Object.is(a, b)) continue;
      const [forward, backward] = [Math.sign(compare(a, b)) || 0, Math.sign(compare(b, a)) || 0];
      if (forward > 0 || forward !== -backward)
        decline("it sorts with an inconsistent comparison, so V8 may give another order");
    }
    return sorted;
  });
}
