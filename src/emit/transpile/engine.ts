import type { Call } from "../../analyze/resolved/expression.ts";
import type { Span } from "../../base/span.ts";
import { displayName } from "../../functions/definition.ts";
import type { ScalarKind, Type } from "../../types/type.ts";
import type { CastPrimitives } from "./casts/site.ts";
import type { AggregatePrimitives } from "./functions/aggregate-primitives.ts";
import type { AggregateSite } from "./functions/aggregates.ts";
import type { ArrayPrimitives } from "./functions/arrays.ts";
import type { JsonPrimitives } from "./functions/json/nodes.ts";
import type { NumberPrimitives } from "./functions/math/primitives.ts";
import type { TextPrimitives } from "./functions/text/shared.ts";
import type { TimePrimitives } from "./functions/time/primitives.ts";
import type { Translations } from "./functions/translation.ts";
import type { Sql } from "./tree.ts";

export const TARGET_ENGINES = ["duckdb", "postgres"] as const;
export type EngineName = (typeof TARGET_ENGINES)[number];

/** A quoted name, and the SQL of its type or value. */
export type Member = readonly [name: string, sql: Sql];

interface FunctionSql {
  readonly name: string;
  readonly isTemporary: boolean;
  readonly orReplace: boolean;
  readonly parameters: readonly Member[];
  readonly returns: string;
  readonly body: Sql;
}

/** All in which the target engines differ. What they write alike is in the tables of `functions/`. */
export interface TargetEngine {
  readonly name: EngineName;
  readonly title: string;
  readonly scalarTypes: Readonly<Partial<Record<ScalarKind, string>>>;
  readonly time: TimePrimitives;
  readonly arrays: ArrayPrimitives;
  readonly casts: CastPrimitives;
  readonly numbers: NumberPrimitives;
  readonly aggregation: AggregatePrimitives;
  readonly functions: Translations;
  readonly aggregates: Translations<AggregateSite>;
  readonly text: TextPrimitives;
  readonly json: JsonPrimitives;
  /** The greatest length of an identifier, in UTF-8 bytes. */
  readonly maxNameBytes: number;
  /** A name without quotes is not folded to lower case. */
  readonly keepsNameCase: boolean;
  readonly hasNestedArrays: boolean;
  readonly hasQualify: boolean;
  readonly hasGroupByAll: boolean;
  /** `* EXCLUDE (…)` and `* REPLACE (…)`. */
  readonly hasStarModifiers: boolean;
  /** A column's field can be read without parentheses, as `column.field`. */
  readonly hasFieldPaths: boolean;
  /** UNNEST in FROM gives a column for each field of a struct. */
  readonly unnestExpandsStructs: boolean;
  /** It turns a correlated subquery into a join, so that no FULL JOIN or lambda in it can read an outer column. */
  readonly flattensSubqueries: boolean;
  /** Turns a key or an offset of a RANGE frame into a type in which their sum cannot overflow. */
  widenFrameOperand(sql: Sql, type: Type): Sql;
  /** FULL JOIN needs an equality of its two sides. */
  readonly fullJoinNeedsEquality: boolean;
  /** Small integers in an array constructor or a struct have 32 bits unless the whole is cast. */
  readonly infersNestedIntegers: boolean;
  /** The collation that compares by code points, if the engine's default may not. */
  readonly binaryCollation?: string;
  /** The schema of temporary functions, if calls must name it. */
  readonly temporarySchema?: string;
  /** `declare` takes a statement that must run before the type can be used. */
  structType(
    fields: readonly (readonly [name: string, type: string])[],
    declare: (statement: string) => void,
  ): string;
  struct(fields: readonly Member[], type: () => string): Sql;
  array(items: readonly Sql[], type: string): Sql;
  /** Applies `map` to each element, and keeps a NULL array NULL. */
  mapArray(array: Sql, variable: string, map: (element: string) => Sql): Sql;
  /** A test that the struct itself is NULL, whatever its fields are. */
  isNullStruct(struct: Sql): Sql;
  string(text: string): Sql;
  bytes(hex: string): string;
  /** A finite double, from JavaScript's digits for it. */
  float(digits: string): string;
  /** An expression of the type that raises an error when, and only when, it is evaluated. */
  fail(message: Sql, type: string): Sql;
  /** The value, or NULL if computing it fails, if the engine can catch errors. */
  readonly orNull?: (sql: Sql) => Sql;
  createFunction(definition: FunctionSql): Sql;
  /** A statement that may run again, as when several files need the same helper. */
  createHelper(definition: Omit<FunctionSql, "orReplace">): Sql;
  /** Where helpers are macros, which repeat their arguments: a body that evaluates each of these parameters once. */
  readonly bindMacroArguments?: (
    parameters: readonly string[],
    write: (valueOf: (parameter: string) => Sql) => Sql,
  ) => Sql;
  /** A script's variables, whose names are plain words. */
  readonly variables: {
    declare(name: string, value: Sql): Sql[];
    set(name: string, value: Sql): Sql[];
    read(name: string, type: string): Sql;
  };
  /** It has CREATE OR REPLACE TABLE, and CREATE VIEW IF NOT EXISTS. */
  readonly hasAllCreateModes: boolean;
  /** In INSERT, a later branch of UNION ALL may see the rows that an earlier one has inserted. */
  readonly unionSeesOwnInserts: boolean;
  /** The marker of a query parameter. Positions start at 1. */
  parameter(name: string, position: number): string;
}

/** Thrown for a construct that has no faithful translation. */
export class Declined extends Error {
  constructor(
    /** The message for the user, given the title of the target engine. */
    readonly messageFor: (engine: string) => string,
    readonly span?: Span,
  ) {
    super(messageFor("the target engine"));
  }

  /** Puts the error at a call, and names the function unless the message does. */
  inCall({ fn, syntax }: Call): Declined {
    const name = displayName(fn);
    // The label of an operator, such as "operator +", would add nothing.
    const isNamed = /^[^A-Z]/.test(name) || this.message.includes(name);
    return new Declined((engine) => this.messageFor(engine) + (isNamed ? "" : ` (in ${name})`), syntax);
  }
}

/** Declines to translate a construct. `what` is a noun phrase. */
export function decline(what: string, span?: Span): never {
  throw new Declined((engine) => `The translation to ${engine} does not support ${what}`, span);
}

export function declineWithoutSchema(what: string, span?: Span): never {
  throw new Declined(() => `The translation depends on ${what}: give the schema of its table`, span);
}

export function quotedString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
