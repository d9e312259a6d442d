import { append, remembered } from "../syntax/collections.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Context } from "./context.ts";
import type { WrittenCall } from "./expressions/calls.ts";
import {
  getField,
  type Names,
  type Range,
  reference,
  sameName,
  unknownField,
  type VisibleColumn,
} from "./names.ts";
import type { Column, Expression } from "./resolved/index.ts";

export type Meaning =
  /** `hides` is a weak alias of the same name. */
  | { readonly kind: "value"; readonly value: Expression; readonly hides?: Range | undefined }
  | { readonly kind: "range"; readonly range: Range }
  | { readonly kind: "ambiguous" };

/** One level of names, within others. */
export interface Scope {
  readonly parent: Scope | undefined;
  readonly find: (name: string, node: syntax.Node) => Meaning | undefined;
  /** Values of unknown type, any of which may hold a name that `find` does not know. */
  readonly unknowns: readonly Column[];
  /** Resolves a call of a function that exists only here, such as PREV in MATCH_RECOGNIZE. */
  readonly call?: (call: WrittenCall, context: Context) => Expression | undefined;
  /** For suggestions. */
  readonly spellings: () => string[];
}

interface Place {
  readonly visible: VisibleColumn;
  /** Set for a field of a value table's row. */
  readonly field: number | undefined;
  readonly spelling: string;
}

export function scopeOf(names: Names, parent: Scope | undefined): Scope {
  const { find, unknowns, spellings } = remembered(scopes, names, () => indexNames(names));
  return { parent, find, unknowns, spellings };
}

const scopes = new WeakMap<Names, Omit<Scope, "parent">>();

function indexNames({ columns, ranges, rests }: Names): Omit<Scope, "parent"> {
  const places = new Map<string, Place[]>();
  const add = (spelling: string | undefined, visible: VisibleColumn, field?: number): void => {
    if (spelling === undefined) return;
    const key = spelling.toLowerCase();
    if (field !== undefined && visible.hiddenFields?.includes(key)) return;
    append(places, key, { visible, field, spelling });
  };
  const unknowns = [...rests];
  for (const visible of columns) {
    const { type } = visible.column;
    add(visible.name, visible);
    if (!visible.isRow) continue;
    if (type.kind === "STRUCT") type.fields.forEach(({ name }, index) => add(name, visible, index));
    else if (type.kind === "UNKNOWN") unknowns.push(visible.column);
  }

  return {
    unknowns,
    spellings: () => [
      ...[...places.values()].flat().map(({ spelling }) => spelling),
      ...ranges.map(({ name }) => name),
    ],
    find(name, node): Meaning | undefined {
      const range = rangeNamed(ranges, name);
      const found = places.size > 0 ? places.get(name.toLowerCase()) : undefined;
      if (range && !(range.isWeak && found)) return { kind: "range", range };
      const place = found?.[0];
      if (!place) return undefined;
      if (found.length > 1) return { kind: "ambiguous" };
      const column = reference(place.visible.column, node);
      return {
        kind: "value",
        hides: range,
        value: place.field === undefined ? column : getField(column, place.field, node),
      };
    },
  };
}

function rangeNamed(ranges: readonly Range[], name: string): Range | undefined {
  return ranges.find((range) => sameName(range.name, name));
}

/** What a name surely or possibly means. A possible meaning has the unknown type. */
export function lookUp(innermost: Scope | undefined, name: string, node: syntax.Node): Meaning | undefined {
  let holder: Column | undefined;
  let holders = 0;
  for (let scope = innermost; scope; scope = scope.parent) {
    const meaning = scope.find(name, node);
    // An unknown table nearer by may have a column of this name too, but hardly one named like an alias.
    if (meaning && (holders === 0 || meaning.kind === "range")) return meaning;
    if (meaning) return { kind: "value", value: unknownField(undefined, name, node) };
    holders += scope.unknowns.length;
    if (scope.unknowns.length > 0) holder = scope.unknowns[0];
  }
  if (!holder) return undefined;
  return {
    kind: "value",
    value: unknownField(holders > 1 ? undefined : reference(holder, node), name, node),
  };
}

/** Whether a name is in scope for certain. */
export function isDeclared(innermost: Scope | undefined, name: string, node: syntax.Node): boolean {
  for (let scope = innermost; scope; scope = scope.parent) if (scope.find(name, node)) return true;
  return false;
}

export function allSpellings(innermost: Scope | undefined): string[] {
  return innermost ? [...innermost.spellings(), ...allSpellings(innermost.parent)] : [];
}
