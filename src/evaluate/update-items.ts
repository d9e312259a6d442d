// The items of SET. Each sees the row as it was, so all changes are computed before any is made.

import { isCallOf } from "../analyze/resolved/conditions.ts";
import type {
  ArrayUpdate,
  Column,
  Expression,
  NestedStatement,
  RowUpdate,
} from "../analyze/resolved/index.ts";
import { pluralize } from "../base/spelling.ts";
import { runtimeError, unsupported } from "../syntax/sql-error.ts";
import { structOf } from "../types/type.ts";
import { asList, type Value } from "../types/value.ts";
import type { Compiler, Evaluate } from "./compiler.ts";
import { locateErrors } from "./errors.ts";
import type { Row } from "./runtime.ts";
import { replaceAt } from "./set-fields.ts";

/** Gives the new values of the columns. Their cells must hold the row. */
export function compileUpdate(
  { assignments, arrays }: RowUpdate,
  columns: readonly Column[],
  compiler: Compiler,
): (row: Row) => Row {
  const rowType = structOf(columns);
  const items = [
    ...assignments.map(({ target, value }) => ({ target, value: compiler.expression(value) })),
    ...arrays.map((array) => ({ target: array.target, value: compileArrayUpdate(array, compiler) })),
  ].map(({ target, value }) => {
    const pathOf = compilePath(target, columns, compiler);
    return locateErrors(target, (row: Value, changed: (readonly number[])[]) => {
      const path = pathOf();
      // The analyzer has refused the overlaps that do not depend on a subscript.
      if (changed.some((other) => overlap(path, other)))
        throw runtimeError("SET assigns this value, or a part of it, more than once");
      changed.push(path);
      // BigQuery's reference shows such an UPDATE making the struct, while GoogleSQL's rule is to fail.
      if (
        compiler.runtime.settings.dialect === "bigquery" &&
        target.kind === "GetField" &&
        passesNull(row, path)
      )
        throw unsupported("setting a field of a NULL struct");
      const steps = path.map((index) => ({ index, ifUnset: "fail" as const }));
      return replaceAt(rowType, row, steps, value());
    });
  });
  return (row) => {
    const changed: (readonly number[])[] = [];
    return asList(items.reduce<Value>((current, apply) => apply(current, changed), row));
  };
}

function passesNull(row: Value, path: readonly number[]): boolean {
  return path.slice(0, -1).reduce<Value>((value, index) => asList(value ?? [])[index] ?? null, row) === null;
}

function overlap(a: readonly number[], b: readonly number[]): boolean {
  return a.every((index, at) => at >= b.length || index === b[at]);
}

/** The position of the column, and then of each field or element on the way to the target. */
function compilePath(target: Expression, columns: readonly Column[], compiler: Compiler): () => number[] {
  const position = target.kind === "ColumnRef" ? columns.indexOf(target.column) : -1;
  if (position >= 0) return () => [position];
  if (target.kind === "GetField") {
    const base = compilePath(target.base, columns, compiler);
    return () => [...base(), target.index];
  }
  const [array, index] = isCallOf(target, "$offset", "$ordinal") ? target.args : [];
  if (!array || !index) throw unsupported("this kind of assignment", target.syntax);
  const [base, subscript] = [compilePath(array, columns, compiler), compiler.expression(index)];
  const first = isCallOf(target, "$ordinal") ? 1 : 0;
  return () => {
    const at = subscript();
    if (at === null) throw runtimeError("Cannot set the element at a NULL position");
    return [...base(), Number(at) - first];
  };
}

/** The new elements of an array while its nested statements run. Positions are those of the original. */
interface Draft {
  readonly deleted: Set<number>;
  readonly updated: Map<number, Value>;
  readonly inserted: (readonly Value[])[];
}

function compileArrayUpdate({ target, statements }: ArrayUpdate, compiler: Compiler): Evaluate {
  const array = compiler.expression(target);
  const steps = statements.map((statement) => ({
    run: compileNestedStatement(statement, compiler),
    expectedCount: statement.expectedCount && compiler.expression(statement.expectedCount),
  }));
  return () => {
    const original = array();
    if (original === null) throw runtimeError("A nested statement cannot change a NULL array");
    const elements = asList(original);
    const draft: Draft = { deleted: new Set(), updated: new Map(), inserted: [] };
    for (const { run, expectedCount } of steps) {
      const [count, expected] = [run(elements, draft), expectedCount?.()];
      if (expected !== undefined && expected !== BigInt(count))
        throw runtimeError(
          `ASSERT_ROWS_MODIFIED fails: the statement changed ${pluralize(count, "element")}`,
        );
    }
    const { deleted, updated, inserted } = draft;
    return elements
      .map((element, index) => (updated.has(index) ? (updated.get(index) ?? null) : element))
      .filter((_, index) => !deleted.has(index))
      .concat(inserted.flat(1));
  };
}

/** Gives the number of elements that the statement changed. */
function compileNestedStatement(
  statement: NestedStatement,
  compiler: Compiler,
): (elements: readonly Value[], draft: Draft) => number {
  if (statement.kind === "Insert") {
    const added = compiler.expression(statement.elements);
    return (_, { inserted }) => {
      const elements = asList(added());
      inserted.push(elements);
      return elements.length;
    };
  }
  const { element, offset, condition } = statement;
  const frame = compiler.frame(offset ? [element, offset] : [element]);
  const matches = compiler.test(condition);
  const update = statement.update && compileUpdate(statement.update, [element], compiler);
  return (elements, { deleted, updated }) => {
    compiler.runtime.countSteps(elements.length);
    let count = 0;
    for (const [index, value] of elements.entries()) {
      frame.restore([value, BigInt(index)]);
      if (deleted.has(index) || !matches()) continue;
      if (updated.has(index)) throw runtimeError("More than one nested UPDATE changes the same element");
      if (update) updated.set(index, update([value])[0] ?? null);
      else deleted.add(index);
      count++;
    }
    return count;
  };
}
