import type { Routine } from "../../catalog/routine.ts";
import type { FunctionDefinition } from "../../functions/definition.ts";
import type { Identifier, Node } from "../../syntax/tree.ts";
import type { Type } from "../../types/type.ts";
import type { Value } from "../../types/value.ts";
import type { Scan } from "./scan.ts";

/**
 * A value that a name can refer to: a column of a scan, a lambda or routine parameter, or a variable. Columns
 * are compared by identity. The name is only for messages and output.
 */
export interface Column {
  readonly id: number;
  readonly name: string | undefined;
  readonly type: Type;
  /** The expression that this column equals in GROUP BY. A USING column copies one side of the join. */
  readonly copyOf?: Expression;
  /** A variable's type with limits such as STRING(10). */
  readonly declared?: Type | undefined;
  /** Where it has its name from: the text, or the column or value that it passes on, as for `*`. */
  readonly namedBy?: Identifier | Column | Expression | undefined;
}

export interface Binding {
  readonly column: Column;
  readonly value: Expression;
}

interface Typed {
  readonly type: Type;
  /** The syntax node that the expression was resolved from. */
  readonly syntax: Node;
}

export interface Literal extends Typed {
  readonly kind: "Literal";
  readonly value: Value;
  /** Decides which coercions apply. A `value` has an explicit type, so literal coercions do not. */
  readonly form: "literal" | "value" | "null" | "emptyArray";
}

export interface ColumnRef extends Typed {
  readonly kind: "ColumnRef";
  readonly column: Column;
}

export interface Parameter extends Typed {
  readonly kind: "Parameter";
  readonly name: string | undefined;
  /** The parameter's value, or `undefined` if the caller gave none. */
  readonly value: Expression | undefined;
}

/** A built-in function or operator. */
export interface Call extends Typed {
  readonly kind: "Call";
  readonly fn: FunctionDefinition;
  /** The arguments in signature order, with `undefined` for `*` and for omitted ones. */
  readonly args: readonly (Expression | undefined)[];
  readonly safe: boolean;
}

/** A lambda argument. Its type is the type of its body. */
export interface Lambda extends Typed {
  readonly kind: "Lambda";
  readonly params: readonly Column[];
  readonly body: Expression;
}

export interface RoutineCall extends Typed {
  readonly kind: "RoutineCall";
  readonly routine: Routine;
  readonly args: readonly Expression[];
  readonly safe: boolean;
  /** The SQL body, resolved for these arguments' types. */
  readonly body: Lambda | undefined;
}

export interface Cast extends Typed {
  readonly kind: "Cast";
  readonly operand: Expression;
  readonly mode: "implicit" | "explicit" | "safe";
  /** The target type with its parameters, as in NUMERIC(5, 2), if it has any. */
  readonly declared?: Type | undefined;
  readonly format?: Expression | undefined;
  readonly timeZone?: Expression | undefined;
}

export interface MakeArray extends Typed {
  readonly kind: "MakeArray";
  readonly items: readonly Expression[];
}

export interface MakeStruct extends Typed {
  readonly kind: "MakeStruct";
  readonly items: readonly Expression[];
  /** The struct has an explicit type, so literal coercions do not apply to its fields. */
  readonly isTyped: boolean;
}

/** A field of a struct or of a protocol buffer. */
export interface GetField extends Typed {
  readonly kind: "GetField";
  readonly base: Expression;
  readonly index: number;
  /** What is read of a protocol buffer's field, if not its value. `oneofCase` names the field that is set in its oneof. */
  readonly reading?: "presence" | "raw" | "oneofCase" | undefined;
}

/** A step to a field, or to each element of an array. `ifUnset` applies if the field is NULL and the path goes on. */
export type FieldStep = { readonly index: number; readonly ifUnset: "fail" | "create" | "skip" } | "elements";

export interface FieldChange {
  readonly path: readonly FieldStep[];
  /** NULL clears the field of a protocol buffer. */
  readonly value: Expression;
}

/** A copy of a struct or protocol buffer with fields set in turn, or NULL if it is NULL. A constructor starts from the empty message. */
export interface SetFields extends Typed {
  readonly kind: "SetFields";
  readonly base: Expression;
  readonly changes: readonly FieldChange[];
}

/** A field of a value of unknown type, or a column of a table without a schema. */
export interface UnknownField extends Typed {
  readonly kind: "UnknownField";
  /** `undefined` if the name could come from several places. */
  readonly base: Expression | undefined;
  readonly name: string;
  /** Without a base, the placeholders and rows that it may come from, if it can come from nowhere else. */
  readonly candidates: readonly Column[] | undefined;
  /** Set if an outer scope has the name: its value there, and the placeholders and rows that may hide it. */
  readonly shadowed?: { readonly value: Expression | undefined; readonly by: readonly Column[] };
}

/** `WITH(a AS x, body)`: each value is computed once. */
export interface Let extends Typed {
  readonly kind: "Let";
  readonly bindings: readonly Binding[];
  readonly body: Expression;
}

export interface Subquery extends Typed {
  readonly kind: "Subquery";
  readonly mode: "scalar" | "array" | "exists";
  readonly scan: Scan;
  /** The value of each row. */
  readonly result: Expression;
}

/** `x op ANY | ALL (…)`, and `x IN (subquery)`: `test` is tried with `item` set to each candidate. */
export interface Quantified extends Typed {
  readonly kind: "Quantified";
  readonly quantifier: "ANY" | "ALL";
  readonly operand: Binding;
  /** An array: a list is a `MakeArray`, and a subquery an array `Subquery`. */
  readonly candidates: Expression;
  readonly item: Column;
  readonly test: Expression;
}

/** An expression that has an error, is unknown, or is not modelled. Its inputs are still resolved. */
export interface Opaque extends Typed {
  readonly kind: "Opaque";
  /** A noun phrase, for "cannot evaluate …". */
  readonly what: string;
  readonly inputs: readonly Expression[];
  /** For a plain call of a function that is not declared, its name. The inputs are the arguments. */
  readonly callee?: string;
}

export type Expression =
  | Literal
  | ColumnRef
  | Parameter
  | Call
  | Lambda
  | RoutineCall
  | Cast
  | MakeArray
  | MakeStruct
  | GetField
  | SetFields
  | UnknownField
  | Let
  | Subquery
  | Quantified
  | Opaque;
