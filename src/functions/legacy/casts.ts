import { withArticle } from "../../base/spelling.ts";
import {
  BIGNUMERIC,
  BOOL,
  BYTES,
  DATE,
  DATETIME,
  FLOAT64,
  INT64,
  NUMERIC,
  STRING,
  TIME,
  TIMESTAMP,
  type Type,
} from "../../types/type.ts";
import { displayName, type FunctionDefinition } from "../definition.ts";
import { legacyFunction, signature } from "./definition.ts";

/** Legacy SQL can pass these on, and cast them to and from STRING. Any computation with them is undefined. */
export const LIMITED_TYPES: readonly Type[] = [NUMERIC, BIGNUMERIC, DATE, TIME, DATETIME];

export const isLimited = ({ kind }: Type): boolean => LIMITED_TYPES.some((type) => type.kind === kind);

export function describeUndefined(fn: FunctionDefinition, { kind }: Type): string {
  return `legacy SQL's result is undefined where ${displayName(fn)} takes ${withArticle(kind)}; write what was meant in GoogleSQL`;
}

function cast(name: string, to: Type, sources: readonly Type[]): readonly [Type["kind"], FunctionDefinition] {
  const signatures = sources.map((from) => signature(to, from));
  return [
    to.kind,
    legacyFunction(name, `A value as ${to.kind}, or NULL if it has no such form.`, ...signatures),
  ];
}

/** CAST to one of these types is a call of its function. */
export const CASTS: ReadonlyMap<Type["kind"], FunctionDefinition> = new Map([
  cast("BOOLEAN", BOOL, [INT64, FLOAT64, BOOL, STRING]),
  cast("BYTES", BYTES, [STRING, BYTES]),
  cast("FLOAT", FLOAT64, [INT64, FLOAT64, STRING]),
  cast("INTEGER", INT64, [STRING, INT64, FLOAT64, BOOL, TIMESTAMP]),
  cast("STRING", STRING, [INT64, STRING, FLOAT64, BOOL, BYTES, TIMESTAMP, ...LIMITED_TYPES]),
  cast("TIMESTAMP", TIMESTAMP, [STRING, INT64, TIMESTAMP]),
]);

export const CAST_FUNCTIONS: readonly FunctionDefinition[] = [
  ...CASTS.values(),
  legacyFunction("HEX_STRING", "An integer in hexadecimal digits.", signature(STRING, INT64)),
];
