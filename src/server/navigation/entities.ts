// An entity is what a name stands for in the end, behind every `*`, CTE and implicit alias of its own file.

import type { Routine } from "../../catalog/routine.ts";
import type { Table } from "../../catalog/table.ts";
import type * as syntax from "../../syntax/tree.ts";

export type LocalRole = "column" | "field" | "alias" | "cte" | "variable" | "parameter";

export type Entity =
  /** Something that the file declares for its own use. */
  | { readonly kind: "local"; readonly role: LocalRole; readonly node: syntax.Identifier }
  /** A column of a table, or with a longer path a field within one. An open table need not be known to have it. */
  | { readonly kind: "member"; readonly table: Table; readonly path: readonly string[] }
  | { readonly kind: "table"; readonly table: Table }
  | { readonly kind: "routine"; readonly routine: Routine }
  /** A template, an error or something that is not modelled hides what the name stands for. */
  | { readonly kind: "hidden" };

export const HIDDEN: Entity = { kind: "hidden" };

/** The meaning of a name. It has several entities if USING or BY NAME merges columns, or if several open tables may have it. */
export interface Meaning {
  readonly entities: readonly Entity[];
  /** The nearest place on the way to them where the name is written. */
  readonly site?: syntax.Identifier | undefined;
}

export function meaningOf(entity: Entity): Meaning {
  return { entities: [entity] };
}

export function mergeMeanings(meanings: readonly Meaning[]): Meaning {
  const [first, second] = meanings;
  if (!second) return first ?? meaningOf(HIDDEN);
  return { entities: [...new Set(meanings.flatMap(({ entities }) => entities))], site: first?.site };
}
