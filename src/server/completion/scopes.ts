// The names in scope, as candidates. Each is looked up as the analyzer would look it up.

import type { CteScope } from "../../analyze/context.ts";
import { type NameList, type RangeVariable, rowOf } from "../../analyze/names.ts";
import { type Scope, scopeOf } from "../../analyze/scope.ts";
import type { Session } from "../../analyze/session.ts";
import { distinctBy } from "../../base/collections.ts";
import { quoteName } from "../../syntax/escapes.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { fieldAt, starIndexesOf } from "../../types/fields.ts";
import { type Field, structOf, type Type } from "../../types/type.ts";
import { knownFieldsOf } from "../../types/unknown.ts";
import { type Candidate, type CandidateKind, describeType } from "./candidate.ts";
import { PLACEHOLDER } from "./cursor.ts";

export function nameCandidates(kind: CandidateKind, items: readonly Field[]): Candidate[] {
  return items.flatMap(({ name, type }) =>
    name === undefined || name === PLACEHOLDER || hasHole(name)
      ? []
      : { kind, label: name, text: quoteName(name), detail: describeType(type) },
  );
}

export function fieldCandidates(type: Type): Candidate[] {
  const fields =
    type.kind === "UNKNOWN"
      ? knownFieldsOf(type)
      : starIndexesOf(type).flatMap((at) => fieldAt(type, at) ?? []);
  return nameCandidates("field", fields);
}

/** The innermost first. A name that several tables have is offered with each table's alias. */
export function scopeCandidates(
  innermost: Scope | undefined,
  node: syntax.Node,
  session?: Session,
): Candidate[] {
  const levels: Candidate[][] = [];
  for (let scope = innermost; scope; scope = scope.parent) {
    const { find } = scope;
    const targets = [...new Set(scope.visibleNames())].map((name) => ({ name, target: find(name, node) }));
    const ranges = targets.flatMap(({ target }) => (target?.kind === "range" ? target.range : []));
    levels.push(
      targets.flatMap(({ name, target }) => {
        if (!target) return [];
        if (target.kind === "ambiguous") return ranges.flatMap((range) => qualifiedColumn(range, name, node));
        // The whole of a backquoted `dataset.table` is an alias too, but nobody writes it.
        if (target.kind === "range")
          return name.includes(".")
            ? []
            : nameCandidates("alias", [{ name, type: rowType(target.range.names) }]);
        const { value } = target;
        const isVariable = value.kind === "ColumnRef" && session?.constants.has(value.column);
        return nameCandidates(isVariable ? "variable" : "column", [{ name, type: value.type }]);
      }),
    );
  }
  return distinctBy(levels.flat(), ({ label }) => label.toLowerCase());
}

function qualifiedColumn(
  { name: table, names }: RangeVariable,
  name: string,
  node: syntax.Node,
): Candidate[] {
  const target =
    table.includes(".") || hasHole(table) ? undefined : scopeOf(names, undefined).find(name, node);
  if (target?.kind !== "value") return [];
  const text = `${quoteName(table)}.${quoteName(name)}`;
  return [{ kind: "column", label: `${table}.${name}`, text, detail: describeType(target.value.type) }];
}

function rowType(names: NameList): Type {
  const row = rowOf(names)?.column ?? (names.columns.length === 0 ? names.unknownColumns[0] : undefined);
  return row?.type ?? structOf(names.columns.map(({ name, column }) => ({ name, type: column.type })));
}

/** The latest first. */
export function cteCandidates(
  innermost: CteScope | undefined,
  node: syntax.Node,
  session: Session,
): Candidate[] {
  if (!innermost) return [];
  const own = [...innermost.entries.values()].reverse().flatMap(({ cte, relation }) => {
    // Asking for the result of a recursive CTE that is not resolved yet would change the analysis.
    const outputs = session.resolutions.ctes.has(cte) ? relation(node).outputs : [];
    const type = structOf(outputs.map(({ name, column }) => ({ name, type: column.type })));
    const detail = outputs.length > 0 ? describeType(type)?.replace(/^STRUCT/, "TABLE") : undefined;
    return nameCandidates("cte", [{ name: cte.name, type }]).map((candidate) => ({ ...candidate, detail }));
  });
  return [...own, ...cteCandidates(innermost.parent, node, session)];
}
