import { sameName } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { INT64 } from "../../types/type.ts";
import type { QueryContext } from "../context.ts";
import { expectType } from "../expressions/coerce.ts";
import type { Column, Cte, Expression, Relation, Scan } from "../resolved/index.ts";
import { mapExpression, type Mapper, mapScan } from "../resolved/traverse.ts";
import { newColumn, Session, UNKNOWN_COLUMNS } from "../session.ts";
import { resolveCount } from "./ordering.ts";
import { copyRelation, invalidRelation, opaqueRelationOfShape, outputValues } from "./relations.ts";
import { checkComparable, combineTerms, matchColumns, type SetTerm } from "./set-operations.ts";

/**
 * The state of a possibly recursive query during its resolution. The non-recursive terms are resolved first
 * and fix the column types. Self-references in the last term then see those columns.
 */
export class RecursiveQuery {
  isUsed = false;
  /** The relation that self-references resolve to. It is set only while the recursive term is resolved. */
  private start: Relation | undefined;

  constructor(
    readonly cte: Cte,
    private readonly depth: syntax.Depth | undefined,
    private readonly session: Session,
  ) {}

  reference(at: syntax.Node): Relation {
    this.isUsed = true;
    if (this.start) return this.start;
    this.session.report(
      "invalid-query",
      at,
      `${this.cte.name} can refer to itself only in the last term of its top-level UNION`,
    );
    return invalidRelation(at);
  }

  /** Resolves the UNION, which is a `Recursion` if its last term refers to the query. */
  resolveUnion(
    operator: syntax.SetOperator,
    terms: readonly SetTerm[],
    resolveLast: () => SetTerm,
    outer: QueryContext,
  ): Relation {
    const { session, cte } = this;
    const start = terms.length === 1 && terms[0] ? terms[0].relation : combineTerms(operator, terms, session);
    this.start = start;
    const step = resolveLast();
    this.start = undefined;
    if (!this.isUsed) return combineTerms(operator, [...terms, step], session);
    checkReferences(cte, step, session);
    if (operator.mode ?? (operator.byName?.spelling === "CORRESPONDING" && !operator.strict))
      session.report(
        "invalid-query",
        operator,
        "A recursive UNION matches columns by position, BY NAME or STRICT CORRESPONDING",
      );
    const layout =
      (start.unknownColumns ?? step.relation.unknownColumns)
        ? undefined
        : matchColumns(operator, [{ relation: start, syntax: operator }, step], session);
    const [first, next] = layout?.values ?? [];
    const depthColumns = this.depthColumns(start);
    if (!layout || !first || !next) {
      const columns = [
        ...start.outputs.map(({ name, column }) => ({ name, type: column.type })),
        ...depthColumns,
      ];
      return opaqueRelationOfShape(
        operator,
        UNKNOWN_COLUMNS,
        { columns, open: start.unknownColumns !== undefined },
        [start.scan, step.relation.scan],
        start.unknownColumns?.type,
      );
    }
    // References see the first term's columns in its own order, whatever the order of a BY list.
    const positions = start.outputs.map(({ name }, index) =>
      operator.byName ? layout.names.findIndex((other) => sameName(other, name)) : index,
    );
    const values = start.outputs.flatMap(({ column }, index) => {
      const value = next[positions[index] ?? index];
      checkComparable(operator, column.type, column.name ?? index + 1, session);
      return value
        ? expectType(value, column.type, `Column ${index + 1} of the recursive term`, session)
        : [];
    });
    const bound = (node: syntax.Depth["low"]): Expression | undefined =>
      node && node.kind !== "Unbounded" ? resolveCount(node, "A depth", outer) : undefined;
    const outputs = [...start.outputs, ...depthColumns.map((column) => ({ name: column.name, column }))];
    return copyRelation({ ...start, outputs }, (columns) => ({
      kind: "Recursion",
      cte,
      distinct: operator.quantifier === "DISTINCT",
      start: { scan: start.scan, values: outputValues(start, operator) },
      step: { scan: step.relation.scan, values },
      columns,
      depth: this.depth && { low: bound(this.depth.low), high: bound(this.depth.high) },
    }));
  }

  private depthColumns({ outputs, isValueTable }: Relation): Column[] {
    if (!this.depth) return [];
    const name = this.depth.alias?.name.name ?? "depth";
    if (isValueTable)
      this.session.report("invalid-query", this.depth, "WITH DEPTH cannot add a column to a value table");
    if (outputs.some((output) => sameName(output.name, name)))
      this.session.report(
        "invalid-query",
        this.depth,
        `There is already a column ${name}; give the depth another name with AS`,
      );
    return [newColumn(name, INT64)];
  }
}

/** Checks that the recursive term refers to the query exactly once, and in a position that allows it. */
function checkReferences(cte: Cte, step: SetTerm, session: Session): void {
  const isBigQuery = session.options.dialect === "bigquery";
  let count = 0;
  const checkerFor = (place: string | undefined): Mapper => ({
    expression: (expression) => mapExpression(expression, checkerFor(place ?? "a subquery in an expression")),
    scan(scan) {
      if (scan.kind === "Cte" && scan.cte === cte && (place ?? count > 0))
        session.report(
          "invalid-query",
          scan.syntax,
          place
            ? `${cte.name} cannot refer to itself from ${place}`
            : `${cte.name} can refer to itself only once`,
        );
      if (scan.kind === "Cte" && scan.cte === cte) count++;
      if (scan.kind === "Recursion") {
        checkerFor(place).scan(scan.start.scan);
        return checkerFor(place ?? "an inner recursion").scan(scan.step.scan);
      }
      if (scan.kind !== "With") return mapScan(scan, checkerFor(place ?? forbiddenContext(scan, isBigQuery)));
      for (const definition of scan.definitions) checkerFor(place ?? "an inner WITH").scan(definition.scan);
      return checkerFor(place).scan(scan.input);
    },
  });
  checkerFor(undefined).scan(step.relation.scan);
  if (count === 0)
    session.report(
      "invalid-query",
      step.syntax,
      `${cte.name} depends on itself through another entry of the WITH`,
    );
}

function forbiddenContext(scan: Scan, isBigQuery: boolean): string | undefined {
  if (scan.kind === "SetOperation" && scan.distinct) return "a set operation with DISTINCT";
  if (!isBigQuery) return undefined;
  if (scan.kind === "Aggregate" || scan.kind === "Window")
    return "a query with aggregate or window functions";
  return scan.kind === "Sort" || scan.kind === "Limit" ? "a query with ORDER BY or LIMIT" : undefined;
}
