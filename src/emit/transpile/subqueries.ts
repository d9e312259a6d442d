import { addCompute, unnestOf } from "../../analyze/queries/relations.ts";
import type {
  Binding,
  Column,
  Expression,
  Quantified,
  Scan,
  Subquery,
} from "../../analyze/resolved/index.ts";
import { isVolatile } from "../../analyze/resolved/properties.ts";
import { createRewriter, readsAny } from "../../analyze/resolved/traverse.ts";
import { newColumn } from "../../analyze/session.ts";
import { containsUnknown, identical } from "../../types/type.ts";
import { closeBlock, dropUnusedOrder } from "./block.ts";
import { COMPARATORS, comparesNatively, termOf, withBinaryCollation } from "./comparisons.ts";
import { declineWithoutSchema } from "./engine.ts";
import { withBindings, writeAs, writeExpression } from "./expressions.ts";
import { writeScan, writeWithColumns } from "./scans.ts";
import { allOf, anyOf, infix, parenthesize } from "./sql.ts";
import { PRECEDENCE, SQL, type Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

export function writeSubquery({ mode, scan, result, type }: Subquery, writer: Writer): Sql {
  if (mode === "exists")
    return SQL`EXISTS (${closeBlock({ ...writeScan(scan, writer), order: [] }, [], writer)})`;
  const bindings = mode === "scalar" && type.kind === "STRUCT" ? bindingsOfSingleRow(scan) : undefined;
  if (bindings?.every(({ value }) => !isVolatile(value)))
    return withBindings(bindings, writer, () => writeAs(result, type, writer));
  if (mode === "scalar") return SQL`(${selectValue(scan, result, writer)})`;
  const sql = SQL`ARRAY(${selectValue(scan, result, writer, true)})`;
  return !writer.engine.infersNestedIntegers && result.type.kind === "INT64"
    ? SQL`${sql}::${writer.type(type)}`
    : sql;
}

/** What a SELECT without FROM or any other clause computes, as in `(SELECT AS STRUCT s.* EXCEPT (a))`. */
function bindingsOfSingleRow(scan: Scan): readonly Binding[] | undefined {
  if (scan.kind === "SingleRow") return [];
  if (scan.kind === "Project") return bindingsOfSingleRow(scan.input);
  return scan.kind === "Compute" ? bindingsOfSingleRow(scan.input)?.concat(scan.bindings) : undefined;
}

function selectValue(scan: Scan, value: Expression, writer: Writer, keepsOrder = false): Sql {
  if (containsUnknown(value.type)) declineWithoutSchema("the type of this subquery");
  const column = newColumn(undefined, value.type);
  const block = writeWithColumns(scan, [{ column, value }], writer);
  return closeBlock(keepsOrder ? block : dropUnusedOrder(block), [{ column, name: undefined }], writer);
}

function withValueOf(column: Column, value: Expression, within: Expression): Expression {
  const replace = (node: Expression): Expression | undefined =>
    node.kind === "ColumnRef" && node.column === column ? value : undefined;
  return createRewriter(replace).expression(within);
}

export function writeQuantified(node: Quantified, writer: Writer): Sql {
  const { quantifier, operand: subject, candidates, item, test } = node;
  return withBindings([subject], writer, () => {
    if (candidates.kind === "MakeArray") {
      // A test that can see a literal, such as a pattern, needs fewer guards.
      const tests = candidates.items.map((value) =>
        value.kind === "Literal" && identical(value.type, item.type)
          ? writeExpression(withValueOf(item, value, test), writer)
          : withBindings([{ column: item, value }], writer, () => writeExpression(test, writer)),
      );
      return (quantifier === "ANY" ? anyOf : allOf)(tests);
    }
    const isQuery = candidates.kind === "Subquery" && candidates.mode === "array";
    const rows = isQuery
      ? addCompute(candidates.scan, [{ column: item, value: candidates.result }])
      : unnestOf(candidates, item);
    const [left, right] = test.kind === "Call" ? test.args : [];
    const operator = test.kind === "Call" ? COMPARATORS[test.fn.name] : undefined;
    const term =
      left && operator && !readsAny(left, new Set([item]))
        ? termOf(left, writeExpression(left, writer), writer)
        : undefined;
    if (
      !term ||
      !right ||
      !comparesNatively(term) ||
      (term.type.kind === "FLOAT64" && operator !== "=") ||
      containsUnknown(term.type)
    )
      return SQL`TRUE = ${quantifier} (${selectValue(rows, test, writer)})`;
    const values = SQL`(${selectValue(rows, right, writer)})`;
    if (operator === "=" && quantifier === "ANY") return infix("IN", term.sql, values);
    return SQL`${parenthesize(withBinaryCollation(term.sql, term.type, writer), PRECEDENCE.other)} ${operator} ${quantifier} ${values}`;
  });
}
