// An editor asks what may stand at its cursor by putting a placeholder name there. Wherever the analyzer looks a name up, it
// shows the probe the candidates if the name is that placeholder. Scopes and catalogs change as the analysis goes on, so a probe
// reads them at once.

import type { Routine } from "../catalog/routine.ts";
import type { FunctionDefinition } from "../functions/definition.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Field, Type } from "../types/type.ts";
import type { QueryContext } from "./context.ts";
import type { CallArgument } from "./expressions/arguments.ts";
import type { Scope } from "./scope.ts";
import type { Session } from "./session.ts";

/** A statement's target has neither CTEs nor other tables in scope. */
export type TableContext = Pick<QueryContext, "session"> & Partial<QueryContext>;

export interface Probe {
  readonly placeholder: string;
  /** A name that starts an expression. */
  expectValue(node: syntax.Identifier, context: QueryContext): void;
  /** A name that each of the scopes must have, and that cannot be a function's. */
  expectName(node: syntax.Identifier, ...scopes: readonly (Scope | undefined)[]): void;
  expectColumn(columns: readonly Field[]): void;
  expectField(base: Type, session: Session): void;
  /** The placeholder may be in any part of the name. */
  expectTable(name: readonly string[], node: syntax.Node, context: TableContext): void;
  expectRoutine(role: Routine["role"], name: readonly string[], session: Session): void;
  expectWindow(windows: readonly syntax.NamedWindow[]): void;
  expectType(session: Session): void;
  /** Each call, before its arguments are matched: a parameter may take a word such as DAY, or have a name. */
  visitCall(fn: FunctionDefinition, args: readonly CallArgument[], session: Session): void;
}
