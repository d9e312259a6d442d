import type {
  Block,
  Column,
  Conditional,
  Jump,
  Loop,
  Relation,
  Scan,
  SetInput,
  Statement,
} from "../analyze/resolved/index.ts";
import { isOrdered } from "../analyze/resolved/properties.ts";
import type { CreateTable, Definition } from "../analyze/resolved/statement.ts";
import { getOrCompute } from "../base/collections.ts";
import type { Span } from "../base/span.ts";
import { nameKey, splitName, withoutSession } from "../catalog/catalog.ts";
import { unknownTable } from "../catalog/table.ts";
import { isStackOverflow, STACK_OVERFLOW_MESSAGE } from "../syntax/limits.ts";
import { pathParts } from "../syntax/names.ts";
import { isRuntimeError, RaisedError, runtimeError, SqlError, unsupported } from "../syntax/sql-error.ts";
import type { Field } from "../types/type.ts";
import { asList, asString } from "../types/value.ts";
import { type Cell, collect, Compiler, type RowProducer } from "./compiler.ts";
import { applyChanges, asStored, changesOf, targetOf } from "./modify.ts";
import { type Row, type RunSettings, Runtime } from "./runtime.ts";
import { compileSetInput } from "./scans/set-operations.ts";
import { compileLimits, compileStorage } from "./storage.ts";

export interface QueryResult {
  readonly columns: readonly Field[];
  readonly rows: readonly Row[];
  /** Whether the query asked for this order. */
  readonly isOrdered: boolean;
}

/** Gives an error that has no position yet that of its statement. */
export function locatedAt(statement: Span, error: unknown): unknown {
  if (isStackOverflow(error)) return new SqlError("unsupported", STACK_OVERFLOW_MESSAGE, statement);
  if (error instanceof SqlError) error.span ??= statement;
  return error;
}

export function strayJump({ to, label, syntax }: Jump): SqlError {
  return new SqlError(
    "analysis",
    `${to.toUpperCase()} is not within a loop${label ? ` named ${label}` : ""}`,
    syntax,
  );
}

/** Runs resolved statements one after another, keeping their tables and variables. */
export class Interpreter {
  readonly runtime: Runtime;
  /** The result of the last query that ran. */
  result: QueryResult | undefined;
  /** What the statements have dropped that may have been there before them, such as `VIEW d.v`. */
  readonly dropped = new Set<string>();
  /** The tables that were not there before the statements. */
  private readonly fresh = new Set<string>();
  readonly compiler: Compiler;
  private readonly queries = new Map<Scan, RowProducer>();
  private readonly tableQueries = new WeakMap<SetInput, () => Row[]>();
  /** The error that the innermost running handler has caught. */
  currentError: SqlError | undefined;

  constructor(settings: RunSettings) {
    this.runtime = new Runtime(settings);
    this.compiler = new Compiler(this.runtime);
  }

  /** Gives the jump that ended the statements early, if one did. */
  run(statements: readonly Statement[]): Jump | undefined {
    for (const statement of statements) {
      try {
        const jump = this.execute(statement);
        if (jump) return jump;
      } catch (error) {
        throw locatedAt(statement.syntax, error);
      }
    }
    return undefined;
  }

  /** Makes ready to run the same statements on other rows. Their queries stay compiled. */
  reset(seed: number): void {
    this.runtime.reset(seed);
    this.result = this.currentError = undefined;
    this.dropped.clear();
    this.fresh.clear();
  }

  variable(column: Column): Cell {
    return this.compiler.cell(column);
  }

  query({ scan, outputs, unknownColumns }: Relation): QueryResult {
    const rows = getOrCompute(this.queries, scan, () => this.compiler.scan(scan));
    if (unknownColumns) throw unsupported("a query whose columns are not known");
    const frame = this.compiler.frame(outputs.map(({ column }) => column));
    const all = collect(rows, frame.save);
    const columns = outputs.map(({ name, column }) => ({ name, type: column.type }));
    return {
      columns,
      rows: isOrdered(scan) ? all : this.runtime.choices.arrange(all, (row) => row),
      isOrdered: isOrdered(scan),
    };
  }

  protected execute(node: Statement): Jump | undefined {
    const { compiler } = this;
    switch (node.kind) {
      case "Query":
        this.result = this.query(node.query);
        break;
      case "CreateTable":
        this.createTable(node);
        break;
      case "Definition":
        this.define(node);
        break;
      case "Insert":
      case "Modify": {
        const table = targetOf(node);
        applyChanges(table, asStored(table, changesOf(node, compiler), this.runtime), this.runtime);
        break;
      }
      case "Assign": {
        const value = compiler.expression(node.value)();
        const values = node.variables.map((variable, index) =>
          compileLimits(
            variable,
            this.runtime.settings,
          )(node.spread ? (asList(value ?? [])[index] ?? null) : value),
        );
        compiler.frame(node.variables).restore(values);
        break;
      }
      case "Raise": {
        if (node.unless) this.runtime.settings.observer?.onAssertion?.();
        if (node.unless && compiler.test(node.unless)()) break;
        if (!node.unless && !node.message)
          throw this.currentError ?? runtimeError("RAISE outside a handler needs a message");
        const given = node.message && compiler.expression(node.message)();
        const error =
          given === undefined
            ? runtimeError("Assertion failed")
            : new RaisedError(given === null ? null : asString(given));
        if (node.unless)
          this.runtime.settings.observer?.onFailedAssertion?.(node.unless, error.message, compiler);
        throw error;
      }
      case "Block":
        return this.runBlock(node);
      case "Conditional":
        return this.runConditional(node);
      case "Loop":
        return this.runLoop(node);
      case "Jump":
        return node;
      case "Deferred":
        throw new Error("Only a database runs deferred statements");
      case "Opaque":
        throw unsupported(node.what);
    }
    return undefined;
  }

  protected isCatchable(error: unknown): error is SqlError {
    return isRuntimeError(error);
  }

  /** Gives a function that tells whether a loop's condition holds. */
  protected loopCondition(node: Loop, clause: "while" | "until"): () => boolean {
    return this.compiler.test(node[clause]);
  }

  /** The rows with which a table is created. */
  initialRows({ table, rows }: CreateTable): readonly Row[] {
    const store = compileStorage(table, this.runtime.settings);
    const compute = rows && getOrCompute(this.tableQueries, rows, () => compileSetInput(rows, this.compiler));
    return compute ? compute().map((row) => store(row)) : [];
  }

  private createTable(node: CreateTable): void {
    const { table, syntax } = node;
    if (syntax.kind !== "CreateTable") return;
    const { variety, ifNotExists, create } = syntax.table;
    if (variety === "LIVE") throw unsupported("live tables");
    const wasDropped = this.dropped.delete(`TABLE ${nameKey(table.name)}`);
    if (!wasDropped && (create.scope === "TEMP" || !(create.replace ?? ifNotExists)))
      this.fresh.add(nameKey(table.name));
    if (!ifNotExists || !this.runtime.written.get(table.name)?.rows)
      this.runtime.write(table, this.initialRows(node));
  }

  /** The analyzer has made all other changes to the catalog. */
  private define({ syntax }: Definition): void {
    if (syntax.kind !== "Drop") return;
    const { object, name: path } = syntax;
    if (!path || /SCHEMA|DATABASE|POLICY/.test(object)) throw unsupported(`DROP ${object}`);
    const name = withoutSession(splitName(pathParts(path)));
    if (!this.fresh.has(nameKey(name))) this.dropped.add(`${object} ${nameKey(name)}`);
    if (object.endsWith("TABLE")) this.runtime.write(unknownTable(name), undefined);
  }

  private runBlock({ label, body, handler }: Block): Jump | undefined {
    let jump: Jump | undefined;
    try {
      jump = this.run(body);
    } catch (error) {
      if (!handler || !this.isCatchable(error)) throw error;
      const outerError = this.currentError;
      this.currentError = error;
      try {
        jump = this.run(handler);
      } finally {
        this.currentError = outerError;
      }
    }
    if (label === undefined || jump?.label !== label) return jump;
    if (jump.to === "Continue") throw strayJump(jump);
    return undefined;
  }

  private runConditional({ operand, branches }: Conditional): Jump | undefined {
    const { compiler } = this;
    if (operand) compiler.cell(operand.column).value = compiler.expression(operand.value)();
    return this.run(branches.find(({ condition }) => compiler.test(condition)())?.body ?? []);
  }

  private runLoop(node: Loop): Jump | undefined {
    const { compiler } = this;
    const { each } = node;
    const rows = each && collect(compiler.scan(each.scan), compiler.expression(each.row.value));
    const [shouldContinue, isDone] = [
      this.loopCondition(node, "while"),
      node.until && this.loopCondition(node, "until"),
    ];
    for (let iteration = 0; iteration < (rows?.length ?? Infinity) && shouldContinue(); iteration++) {
      this.runtime.countSteps();
      if (each) compiler.cell(each.row.column).value = rows?.[iteration] ?? null;
      const jump = this.run(node.body);
      if (jump && (jump.to === "Return" || (jump.label !== undefined && jump.label !== node.label)))
        return jump;
      if (jump?.to === "Break" || isDone?.()) break;
    }
    return undefined;
  }
}
