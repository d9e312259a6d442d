// QuickJS words its own errors otherwise than V8, and its stack ends sooner. A function may catch such an error, but it is
// declined if it reads the words or catches a limit.

import { forbid, wrapConstructor } from "./guards.ts";
import { decline } from "./host.ts";

const ENGINE_ERRORS = [TypeError, SyntaxError, RangeError, ReferenceError, URIError];

/** The errors that the function's code has made. */
const ownErrors = new WeakSet<object>();
const hiddenTexts = new WeakMap<object, string>();

export function guardExceptions(): void {
  for (const type of ENGINE_ERRORS)
    wrapConstructor(type, (args, target = type) => {
      const error: object = Reflect.construct(type, args, target);
      ownErrors.add(error);
      return error;
    });
  const { then } = Promise.prototype;
  Reflect.set(Promise.prototype, "then", function (this: unknown, onValue: unknown, onError: unknown) {
    const watched =
      typeof onError === "function" ? (error: unknown): unknown => onError(inspect(error)) : onError;
    return Reflect.apply(then, this, [onValue, watched]);
  });
}

/** Sees each exception before the code that catches it does. */
export function inspect(error: unknown): unknown {
  if (!(error instanceof Error) || hiddenTexts.has(error)) return error;
  const isFromEngine = ENGINE_ERRORS.some((type) => error instanceof type) && !ownErrors.has(error);
  if (error.name === "InternalError" || (isFromEngine && error.message === "stack overflow"))
    decline(String(error));
  forbid(error, "stack", "it reads the stack of an error, which V8 writes differently");
  if (isFromEngine) {
    hiddenTexts.set(error, String(error));
    forbid(error, "message", `it reads the message of a ${error.name}, which V8 words differently`);
  }
  return error;
}

export function describeException(error: unknown): string {
  inspect(error);
  try {
    return hiddenTexts.get(Object(error)) ?? String(error);
  } catch {
    return "an exception without a text";
  }
}
