import { type NameList, rowOf } from "../../../analyze/names.ts";
import type { Source } from "../../../analyze/queries/tables.ts";
import { isOrdered, isVolatile } from "../../../analyze/resolved/properties.ts";
import { quoteName } from "../../../syntax/escapes.ts";
import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { descendants } from "../../../syntax/walk.ts";
import { findReferences, referencesName } from "../../references.ts";
import { refuse, type RewriteContext } from "../../rewrite.ts";
import { type Fragment, sql, Sql, withAlias } from "../../sql.ts";
import { Block, type SortItem } from "./block.ts";

/** The operators after which no earlier table alias is in scope. */
const SCOPE_ENDING_OPERATORS = [
  "PipeSelect",
  "PipeAggregate",
  "PipeAs",
  "PipeSetOperation",
  "PipeRecursive",
  "PipeCall",
  "Pivot",
  "Unpivot",
  "MatchRecognize",
];

/** The state of lowering one pipe query: the current block, and what the remaining operators need from it. */
export class Chain {
  /** The index of the current operator. */
  position = 0;
  readonly ctes: Fragment[] = [];
  isRecursive = false;
  /** The order's keys are in terms of the block's input, which its items may have replaced. */
  private ordersInput = false;
  /** A column that a table alias stands for has been changed or dropped. */
  hasChangedColumns = false;

  constructor(
    public block: Block,
    private readonly pipes: readonly syntax.Pipe[],
    readonly context: RewriteContext,
    private readonly finalAlias?: string,
  ) {}

  /** The input of the current operator. */
  get input(): Source | undefined {
    const { pipes } = this.context.resolutions;
    const [own, last] = [this.pipes[this.position], this.pipes.at(-1)];
    return own ? pipes.get(own)?.input : last && pipes.get(last)?.output;
  }

  /** Whether the present order lasts until a LIMIT or the end. */
  get needsOrder(): boolean {
    for (const pipe of this.pipes.slice(this.position)) {
      const output = this.context.resolutions.pipes.get(pipe)?.output;
      if (pipe.operator.kind === "Limit") return true;
      if (!output || !isOrdered(output.scan) || ["OrderBy", "PipeAggregate"].includes(pipe.operator.kind))
        return false;
    }
    return true;
  }

  sortBy(order: readonly SortItem[]): void {
    this.block.order = order;
    this.ordersInput = false;
  }

  /** Prepares a block for new items. `names` are the columns that they add, change or drop. */
  project(names: readonly string[], replacesAll = false, mergesIntoBlock = false): Block {
    if (!mergesIntoBlock && (this.block.isProjected || this.block.limit)) this.wrap();
    const { block } = this;
    if (this.needsOrder && block.order.some(({ value }) => typeof value === "number"))
      refuse("ORDER BY has the number of a column without a unique name; name it and migrate again");
    if (!this.needsOrder && !block.limit) block.order = [];
    const isHidden = block.order.some(({ node, value }) =>
      names.some((name) => (node ? referencesName(node, name) : value === quoteName(name))),
    );
    if (isHidden) this.materializeSortKeys();
    else this.ordersInput ||= replacesAll;
    block.newNames.push(...names);
    return block;
  }

  addHelper(value: Fragment, base: string): string {
    const name = this.context.freshName(base);
    this.block.helpers.push({ name, sql: withAlias(value, name) });
    return name;
  }

  private materializeSortKeys(): void {
    const { block } = this;
    this.sortBy(
      block.order.map(({ value, modifiers }) => ({ value: this.addHelper(value, "sort_key"), modifiers })),
    );
  }

  /** Closes the block, and starts another that reads it. */
  wrap(alias?: string): void {
    const carriesOrder = this.block.order.length > 0 && this.needsOrder;
    if (
      carriesOrder &&
      (this.ordersInput || this.block.order.some(({ node }) => node && this.isUnrepeatable(node)))
    )
      this.materializeSortKeys();
    const { block } = this;
    const order = carriesOrder ? block.order : [];
    const uses = (name: string): (syntax.Node | undefined)[] => [
      ...this.usesOf(name),
      ...order.flatMap(({ node }) => (node ? findReferences(node, name) : [])),
    ];
    const ranges = (this.input?.names.ranges ?? []).filter(
      ({ name, names }) =>
        !block.inheritedHelpers.includes(name) && uses(name).length > 0 && !this.isScalarAlias(name, names),
    );
    // A single table's alias can name the subquery if only its columns are used. Other aliases are passed on as structs.
    const [only, another] = this.input?.names.ranges.filter(({ isWeak }) => !isWeak) ?? [];
    const keepsAlias =
      !alias &&
      only &&
      !another &&
      ranges.length === 1 &&
      !this.hasChangedColumns &&
      !rowOf(only.names) &&
      uses(ranges[0]?.name ?? "").every((parent) => parent?.kind === "FieldAccess") &&
      !block.newNames.some((name) =>
        uses(only.name).some((parent) => parent?.kind === "FieldAccess" && sameName(parent.field.name, name)),
      );
    if (!keepsAlias) for (const { name } of ranges) block.helpers.push({ name, sql: quoteName(name) });
    const isNeeded = (name: string): boolean =>
      order.some(({ value }) => value === name) || uses(name).length > 0;
    const kept = block.inheritedHelpers.filter(isNeeded);
    if ((block.isDistinct || block.selectModifier) && kept.length + block.helpers.length > 0)
      refuse("a table alias or an order outlives DISTINCT or SELECT AS here; select what is needed first");
    const from = withAlias(sql`(${block.print(kept, false)})`, keepsAlias ? ranges[0]?.name : alias);
    this.block = new Block(from, [...kept, ...block.helpers.map(({ name }) => name)]);
    this.sortBy(order);
  }

  /** Continues with the rows under a table alias. */
  applyAlias(alias: string): void {
    this.wrap(alias);
    this.hasChangedColumns = false;
    const isTakenWhole = this.usesOf(alias, this.position + 1).some(
      (parent) => parent?.kind !== "FieldAccess",
    );
    if (isTakenWhole && this.block.inheritedHelpers.length > 0)
      refuse(
        `${alias} would also hold the keys of an earlier ORDER BY; sort later, or list the columns of ${alias}`,
      );
  }

  /** The query so far, without any helper column. */
  close(isOrdered = false): Sql {
    if (this.block.helpers.length > 0) this.wrap();
    return this.block.print([], isOrdered);
  }

  /** Continues from a table that has no helper columns and no order. */
  restart(from: Fragment, whole?: Fragment): void {
    this.block = new Block(from, [], whole);
    this.hasChangedColumns = this.ordersInput = false;
  }

  private usesOf(name: string, from = this.position): (syntax.Node | undefined)[] {
    const rest = this.pipes.slice(from);
    const end = rest.findIndex(({ operator }) => SCOPE_ENDING_OPERATORS.includes(operator.kind));
    const uses = rest
      .slice(0, end < 0 ? undefined : end + 1)
      .flatMap(({ operator }) => findReferences(operator, name));
    return end < 0 && sameName(name, this.finalAlias) ? [...uses, undefined] : uses;
  }

  /** The alias of an array of scalars is a column of `*` already. */
  private isScalarAlias(name: string, names: NameList): boolean {
    const kind = rowOf(names)?.column.type.kind;
    if (kind === "UNKNOWN")
      refuse(
        `the type of ${name} is not known, so neither is what * makes of it; give the schema with --schema`,
      );
    return kind !== undefined && kind !== "STRUCT" && kind !== "PROTO";
  }

  private isUnrepeatable(node: syntax.Expression): boolean {
    const value = this.context.resolutions.expressions.get(node);
    return (value !== undefined && isVolatile(value)) || descendants(node, "Over").length > 0;
  }
}
