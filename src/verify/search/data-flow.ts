// Where the values of two programs come from. The search follows this backwards, from an expression to the cells of the input.

import type { GetField } from "../../analyze/resolved/expression.ts";
import type {
  Aggregation,
  Binding,
  Column,
  Expression,
  Scan,
  SetInput,
  Statement,
} from "../../analyze/resolved/index.ts";
import { visitReachable } from "../../analyze/resolved/reachable.ts";
import { isView } from "../../analyze/resolved/scan.ts";
import { allStatements } from "../../analyze/resolved/traverse-statements.ts";
import { childExpressions, columnsOf } from "../../analyze/resolved/traverse.ts";
import { append, getOrCompute } from "../../base/collections.ts";
import { nameKey } from "../../catalog/catalog.ts";
import type { Table } from "../../catalog/table.ts";
import { sameName } from "../../syntax/names.ts";
import { fieldsOf } from "../../types/protos/descriptor.ts";
import { identical, innermostElementType, recordFieldsOf, type Type } from "../../types/type.ts";
import { type Inputs, isVariableTable, parameterColumnName } from "../inputs.ts";
import type { Program } from "../program.ts";

/** A column of an input, or a field within one. Arrays on the way are passed through. */
export interface Slot {
  readonly table: Table;
  /** The column's index, and then those of fields. */
  readonly path: readonly number[];
  readonly type: Type;
  readonly name: string | undefined;
}

export interface AggregateSource {
  readonly kind: "aggregate";
  readonly aggregation: Aggregation;
  /** The keys of its group or partition, and those of its window's order. */
  readonly groupKeys: readonly Expression[];
  readonly orderKeys: readonly Expression[];
}

/** One way in which a column gets its value. The column of a UNION has several. */
export type Source =
  /** `scan` tells the two sides of a self-join apart. */
  | { readonly kind: "input"; readonly table: Table; readonly index: number; readonly scan?: Scan }
  | { readonly kind: "value"; readonly value: Expression }
  | { readonly kind: "copy"; readonly column: Column }
  | { readonly kind: "element" | "offset"; readonly array: Expression }
  | AggregateSource;

export class DataFlow {
  readonly sources = new Map<Column, Source[]>();
  private readonly slots = new Map<string, Slot>();
  private readonly slotsByExpression = new Map<Expression, readonly Slot[]>();
  private readonly aggregated = new Map<Expression, boolean>();
  private readonly definitions = new Map<object, readonly Column[]>();
  private readonly filled = new Map<Table, SetInput[]>();

  constructor(
    programs: readonly Program[],
    private readonly inputs: Inputs,
  ) {
    for (const { statements } of programs) {
      for (const statement of allStatements(statements)) this.addStatement(statement);
      visitReachable(statements, {
        scan: (scan) => this.addScan(scan),
        expression: (node) => this.addExpression(node),
      });
    }
  }

  /** The input that a variable or a parameter is, if it is one. */
  variable(name: string | undefined): Source[] {
    const table = this.inputs.find(isVariableTable);
    const index = table?.columns.findIndex((column) => sameName(column.name, name)) ?? -1;
    return table && index >= 0 ? [{ kind: "input", table, index }] : [];
  }

  sourcesOf(column: Column): readonly Source[] {
    return this.sources.get(column) ?? this.variable(column.name);
  }

  slotAt(table: Table, path: readonly number[]): Slot {
    return getOrCompute(this.slots, `${nameKey(table.name)} ${path.join()}`, () => {
      const [index = 0, ...fields] = path;
      let field: { readonly name: string | undefined; readonly type: Type } = table.columns[index] ?? {
        name: undefined,
        type: { kind: "UNKNOWN" },
      };
      for (const step of fields) {
        field = recordFieldsOf(innermostElementType(field.type))?.[step] ?? field;
      }
      return { table, path, type: innermostElementType(field.type), name: field.name };
    });
  }

  /** The slots from which an expression's value is computed. Conditions that only choose its rows do not count. */
  slotsOf(root: Expression): readonly Slot[] {
    return getOrCompute(this.slotsByExpression, root, () => this.trace([root]));
  }

  /** Whether an aggregate or a window function has a part in the value. */
  isAggregated(root: Expression): boolean {
    return getOrCompute(this.aggregated, root, () => {
      let isFound = false;
      this.trace([root], () => (isFound = true));
      return isFound;
    });
  }

  trace(roots: readonly (Expression | Column)[], onAggregate?: () => void): Slot[] {
    const found = new Set<Slot>();
    const seen = new Set<string>();
    // A worklist, since a chain of CTEs may be longer than the stack is deep.
    const work: (readonly [Expression | Column, readonly number[]])[] = Array.from(new Set(roots), (root) => [
      root,
      [],
    ]);
    const follow = (source: Source, path: readonly number[]): void => {
      if (source.kind === "aggregate") onAggregate?.();
      if (source.kind === "input") found.add(this.slotAt(source.table, [source.index, ...path]));
      else if (source.kind === "aggregate") work.push([source.aggregation.call, path]);
      else if ("array" in source) work.push([source.array, source.kind === "element" ? path : []]);
      else work.push([source.kind === "copy" ? source.column : source.value, path]);
    };
    for (const [node, path] of work) {
      if (!("kind" in node)) {
        if (seen.size < seen.add(`${node.id} ${path.join()}`).size)
          for (const source of this.sourcesOf(node)) follow(source, path);
      } else if (node.kind === "ColumnRef") work.push([node.column, path]);
      else if (node.kind === "Parameter")
        for (const source of this.variable(parameterColumnName(node))) follow(source, path);
      else if (node.kind === "GetField")
        for (const index of indexesRead(node))
          work.push([node.base, path.length < MAX_PATH_LENGTH ? [index, ...path] : []]);
      else if (node.kind === "MakeStruct" && path.length > 0)
        for (const item of node.items.slice(path[0]).slice(0, 1)) work.push([item, path.slice(1)]);
      else if (node.kind === "RoutineCall" && node.body) work.push([node.body.body, path]);
      else
        for (const child of childExpressions(node))
          work.push([
            child,
            path.length > 0 && identical(innermostElementType(child.type), innermostElementType(node.type))
              ? path
              : [],
          ]);
    }
    return [...found];
  }

  private add(column: Column | undefined, source: Source): void {
    if (column) append(this.sources, column, source);
  }

  private bind(bindings: readonly Binding[]): void {
    for (const { column, value } of bindings) this.add(column, { kind: "value", value });
  }

  private fill(columns: readonly Column[], inputs: readonly SetInput[]): void {
    for (const { values } of inputs)
      for (const [index, value] of values.entries()) this.add(columns[index], { kind: "value", value });
  }

  private copy(columns: readonly Column[], originals: readonly Column[]): void {
    for (const [index, column] of originals.entries()) this.add(columns[index], { kind: "copy", column });
  }

  private addStatement(statement: Statement): void {
    if (statement.kind === "CreateTable" && statement.rows)
      append(this.filled, statement.table, statement.rows);
    if (statement.kind === "Insert")
      for (const rows of statement.rows) append(this.filled, statement.table, rows);
    if (statement.kind !== "Assign") return;
    for (const variable of statement.variables)
      for (const source of [
        ...this.variable(variable.name),
        { kind: "value", value: statement.value } as const,
      ])
        this.add(variable, source);
  }

  private addScan(scan: Scan): void {
    switch (scan.kind) {
      case "Table": {
        if (isView(scan.table))
          return this.copy(
            scan.columns,
            scan.table.query.outputs.map(({ column }) => column),
          );
        const table = this.inputs.find(({ name }) => nameKey(name) === nameKey(scan.table.name));
        if (table)
          for (const index of table.columns.keys())
            this.add(scan.columns[index], { kind: "input", table, index, scan });
        return this.fill(scan.columns, this.filled.get(scan.table) ?? []);
      }
      case "With":
        for (const { cte, scan: own } of scan.definitions) this.definitions.set(cte, columnsOf(own));
        return;
      case "Cte":
        return this.copy(scan.columns, this.definitions.get(scan.cte) ?? []);
      case "Recursion":
        return this.fill(scan.columns, [scan.start, scan.step]);
      case "SetOperation":
        return this.fill(scan.columns, scan.inputs);
      case "Unnest":
        for (const { column, value: array } of scan.arrays) {
          this.add(column, { kind: "element", array });
          this.add(scan.offset, { kind: "offset", array });
        }
        return;
      case "Compute":
        return this.bind(scan.bindings);
      case "Aggregate":
      case "Match":
        this.bind(scan.keys);
        for (const aggregation of scan.aggregations) {
          this.bind(aggregation.inner?.keys ?? []);
          for (const own of [aggregation, ...(aggregation.inner?.aggregations ?? [])])
            this.add(own.column, {
              kind: "aggregate",
              aggregation: own,
              groupKeys: scan.keys.map(({ value }) => value),
              orderKeys: [],
            });
        }
        return;
      case "Window":
        for (const { aggregation, partitionBy, orderBy } of scan.calls)
          this.add(aggregation.column, {
            kind: "aggregate",
            aggregation,
            groupKeys: partitionBy,
            orderKeys: orderBy.map(({ value }) => value),
          });
    }
  }

  private addExpression(node: Expression): void {
    if (node.kind === "Let") this.bind(node.bindings);
    else if (node.kind === "Quantified") {
      this.bind([node.operand]);
      this.add(node.item, { kind: "element", array: node.candidates });
    } else if (node.kind === "RoutineCall")
      for (const [index, value] of node.args.entries())
        this.add(node.body?.params[index], { kind: "value", value });
    else if (node.kind === "Call") {
      const arrays = node.args.filter((arg) => arg?.type.kind === "ARRAY");
      const lambda = node.args.find((arg) => arg?.kind === "Lambda");
      for (const [index, array] of arrays.entries())
        if (array && lambda) this.add(lambda.params[index], { kind: "element", array });
    }
  }
}

/** The case of a oneof depends on each of its fields. */
export function indexesRead({ base: { type }, index, reading }: GetField): number[] {
  if (reading !== "oneofCase" || type.kind !== "PROTO") return [index];
  const fields = fieldsOf(type);
  return [...fields.keys()].filter((own) => fields[own]?.oneof === fields[index]?.oneof);
}

/** A recursive query can nest fields without end. */
const MAX_PATH_LENGTH = 16;
