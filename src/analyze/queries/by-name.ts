import { append } from "../../base/collections.ts";
import type * as syntax from "../../syntax/tree.ts";
import { INT64 } from "../../types/type.ts";
import { literal } from "../expressions/coerce.ts";
import type { Relation } from "../resolved/index.ts";
import { Session } from "../session.ts";
import { outputValues } from "./relations.ts";
import { type ColumnLayout, headOf, operatorText, type SetTerm } from "./set-operations.ts";

type Mode = NonNullable<syntax.SetOperator["mode"]> | "STRICT";

export function listedNames(byName: syntax.ByName | undefined): string[] {
  return byName?.columns.flatMap((column) => (column.kind === "Identifier" ? column.name : [])) ?? [];
}

/** BY NAME is strict by default, and CORRESPONDING is not. */
function modeOf({ mode, strict, byName }: syntax.SetOperator): Mode {
  return mode ?? ((strict ?? byName?.spelling === "BY NAME") ? "STRICT" : "INNER");
}

export function matchByName(
  operator: syntax.SetOperator,
  terms: readonly SetTerm[],
  session: Session,
): ColumnLayout | undefined {
  const mode = modeOf(operator);
  const listed = listedNames(operator.byName);
  const inputs = terms.map((term) => ({ ...term, positions: positionsByName(term.relation) }));
  const has = ({ positions }: (typeof inputs)[number], name: string): boolean =>
    positions.has(name.toLowerCase());
  const allNames = (mode === "FULL" ? terms : terms.slice(0, 1)).flatMap(({ relation }) =>
    relation.outputs.flatMap(({ name }) => name ?? []),
  );
  const inferredNames = uniqueNames(allNames).filter(
    (name) => mode !== "INNER" || inputs.every((input) => has(input, name)),
  );
  const names = listed.length > 0 ? listed : inferredNames;
  const keys = new Set<string | undefined>(names.map((name) => name.toLowerCase()));

  const errorFor = (input: (typeof inputs)[number], index: number): string | undefined => {
    const { relation, positions } = input;
    if (relation.isValueTable) return "is a value table";
    const mustBeNamed = listed.length === 0 || mode === "STRICT";
    if (mustBeNamed && relation.outputs.some(({ name }) => name === undefined))
      return "has a column without a name";
    const duplicate = (mustBeNamed ? [...positions.keys()] : names).find(
      (name) => (positions.get(name.toLowerCase())?.length ?? 0) > 1,
    );
    if (duplicate !== undefined) return `has more than one column named ${duplicate}`;
    const needsAll = mode === "STRICT" || mode === "INNER" || (mode === "LEFT" && index === 0);
    const missing = needsAll ? names.find((name) => !has(input, name)) : undefined;
    if (missing !== undefined) return `has no column ${missing}`;
    const extra = mode === "STRICT" && relation.outputs.find(({ name }) => !keys.has(name?.toLowerCase()));
    if (extra) return `has the extra column ${extra.name}`;
    const mustShare = mode !== "FULL" && index > 0 && listed.length === 0;
    return mustShare && !names.some((name) => has(input, name))
      ? "shares no column with the others"
      : undefined;
  };
  const errorsBefore = session.findings.length;
  const [error] = inputs
    .flatMap((input, index) => ({ input, text: errorFor(input, index) }))
    .filter(({ text }) => text);
  const unmatched = names.find((name) => !inputs.some((input) => has(input, name)));
  if (error)
    session.report(
      "type-mismatch",
      headOf(error.input.syntax),
      `This input of ${operatorText(operator)} ${error.text}`,
    );
  else if (unmatched !== undefined)
    session.report("unknown-name", operator, `No input has a column ${unmatched}`);
  else if (uniqueNames(listed).length < listed.length)
    session.report("invalid-query", operator, "The list names a column twice");
  if (error ?? session.findings.length > errorsBefore) return undefined;

  const values = inputs.map(({ relation, positions, syntax: node }) => {
    const given = outputValues(relation, node);
    return names.map(
      (name) => given[positions.get(name.toLowerCase())?.[0] ?? -1] ?? literal(null, INT64, node, "null"),
    );
  });
  return { names, values };
}

function positionsByName({ outputs }: Relation): Map<string, number[]> {
  const positions = new Map<string, number[]>();
  for (const [index, { name }] of outputs.entries()) {
    if (name !== undefined) append(positions, name.toLowerCase(), index);
  }
  return positions;
}

/** Removes case-insensitive duplicates, and keeps the first of each. */
function uniqueNames(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return names.filter((name) => seen.size < seen.add(name.toLowerCase()).size);
}
