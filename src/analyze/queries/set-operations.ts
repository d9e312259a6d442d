import type * as syntax from "../../syntax/tree.ts";
import { type Type, typeName, UNKNOWN } from "../../types/type.ts";
import { mergeUnknown, unknownColumnType } from "../../types/unknown.ts";
import type { QueryContext } from "../context.ts";
import { convert, supertypeOf } from "../expressions/coerce.ts";
import type { Expression, Relation, Scan } from "../resolved/index.ts";
import { newColumn, type Session, UNKNOWN_COLUMNS } from "../session.ts";
import { listedNames, matchByName } from "./by-name.ts";
import { invalidRelation, opaqueRelationOfShape, outputValues } from "./relations.ts";

export interface SetTerm {
  readonly relation: Relation;
  readonly syntax: syntax.Node;
}

export function operatorText({ mode, operation, quantifier, strict, byName }: syntax.SetOperator): string {
  const names = listedNames(byName).join(", ").toLowerCase();
  return [mode, operation, quantifier, strict, byName?.spelling, names && `(${names})`]
    .filter(Boolean)
    .join(" ");
}

export function checkOperators({ rest }: syntax.SetOperation, session: Session): void {
  const [first, ...others] = rest.map(({ operator }) => operator);
  const mismatch = first && others.find((operator) => operatorText(operator) !== operatorText(first));
  if (first && mismatch)
    session.report(
      "invalid-query",
      mismatch,
      `${operatorText(mismatch)} cannot follow ${operatorText(first)} without parentheses to say which comes first`,
    );
}

/** The result's column names, and each term's values for those columns. */
export interface ColumnLayout {
  readonly names: readonly (string | undefined)[];
  readonly values: readonly (readonly Expression[])[];
}

/** The last term is resolved last, since in a recursive query it depends on the others. */
export function resolveSetOperation(
  operator: syntax.SetOperator,
  terms: readonly SetTerm[],
  resolveLast: () => SetTerm,
  outer: QueryContext,
): Relation {
  const { session } = outer;
  let last: SetTerm | undefined;
  const resolve = (): SetTerm => (last = resolveLast());
  const result =
    session.recursions.get(operator)?.resolveUnion(operator, terms, resolve, outer) ??
    combineTerms(operator, [...terms, resolve()], session);
  session.resolutions.setOperations.set(operator, { terms: last ? [...terms, last] : terms, result });
  return result;
}

export function combineTerms(
  operator: syntax.SetOperator,
  terms: readonly SetTerm[],
  session: Session,
): Relation {
  const scans = terms.map(({ relation }) => relation.scan);
  const first = terms[0]?.relation;
  if (operator.mode && !operator.byName)
    session.report("invalid-query", operator, `${operator.mode} needs BY NAME or CORRESPONDING`);
  const unknown = terms.flatMap(({ relation }) => relation.unknownColumns?.type ?? []);
  if (first && unknown.length > 0) {
    const type = unknownColumnType(mergeUnknown(unknown));
    // The first input still gives the names, even where the types are not known.
    const columns = operator.byName ? [] : first.outputs.map(({ name }) => ({ name, type }));
    const open = operator.byName !== undefined || first.unknownColumns !== undefined;
    return {
      ...opaqueRelationOfShape(
        operator,
        UNKNOWN_COLUMNS,
        { columns, open },
        scans,
        operator.byName ? type : first.unknownColumns?.type,
      ),
      isValueTable: first.isValueTable,
    };
  }
  const layout = matchColumns(operator, terms, session);
  if (!first || !layout) return invalidRelation(operator, scans);
  const outputs = layout.names.map((name, index) => {
    const what = `The inputs of ${operatorText(operator)} for column ${name ?? index + 1}`;
    const type = supertypeOf(
      layout.values.flatMap((row) => row[index] ?? []),
      what,
      operator,
      session,
    );
    checkComparable(operator, type, name ?? index + 1, session);
    return { name, column: newColumn(name, type) };
  });
  const columns = outputs.map(({ column }) => column);
  const inputs = scans.map((scan, term) => ({
    scan,
    values: (layout.values[term] ?? []).map((value, index) =>
      convert(value, columns[index]?.type ?? UNKNOWN, session),
    ),
  }));
  const scan: Scan = {
    kind: "SetOperation",
    operation: operator.operation,
    distinct: operator.quantifier === "DISTINCT",
    inputs,
    columns,
  };
  return { scan, outputs, unknownColumns: undefined, isValueTable: first.isValueTable };
}

export function matchColumns(
  operator: syntax.SetOperator,
  terms: readonly SetTerm[],
  session: Session,
): ColumnLayout | undefined {
  if (operator.byName) return matchByName(operator, terms, session);
  const names = terms[0]?.relation.outputs.map(({ name }) => name) ?? [];
  const mismatch = terms.find(({ relation }) => relation.outputs.length !== names.length);
  if (!mismatch)
    return { names, values: terms.map(({ relation, syntax: node }) => outputValues(relation, node)) };
  session.report(
    "type-mismatch",
    headOf(mismatch.syntax),
    `The inputs of ${operatorText(operator)} need the same number of columns: the first has ${names.length}, and this one has ${mismatch.relation.outputs.length}`,
  );
  return undefined;
}

export function checkComparable(
  operator: syntax.SetOperator,
  type: Type,
  column: string | number,
  session: Session,
): void {
  if (
    (operator.quantifier === "DISTINCT" || operator.operation !== "UNION") &&
    !session.supports(type, "grouping")
  )
    session.report(
      "type-mismatch",
      operator,
      `${operatorText(operator)} cannot compare column ${column}, of type ${typeName(type)}`,
    );
}

export function headOf(term: syntax.Node): syntax.Node {
  return term.kind === "Select" ? term.clause : term;
}
