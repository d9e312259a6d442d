/**
 * Splits an expression between a SELECT and a new query around it, as when QUALIFY becomes an outer WHERE. The outer
 * query sees only the inner one's output columns, so each largest part that needs the inner scope is hoisted: it
 * becomes an extra item of the inner SELECT, and the outer query refers to it by name.
 *
 * Hoisting must not evaluate a volatile or private call twice, evaluate a branch that a conditional would have
 * skipped, or move a name to where another declaration captures it.
 */
import type { ResolvedSelectItem } from "../analyze/queries/select-list.ts";
import type { Expression } from "../analyze/resolved/index.ts";
import { canFail, Fingerprints, isVolatile } from "../analyze/resolved/properties.ts";
import { someExpression } from "../analyze/resolved/traverse.ts";
import { lookUp, scopeOf } from "../analyze/scope.ts";
import { sortSpans } from "../base/edits.ts";
import { contains, type Span } from "../base/span.ts";
import { quoteName } from "../syntax/escapes.ts";
import { implicitName, sameName, skipParentheses } from "../syntax/names.ts";
import type * as syntax from "../syntax/tree.ts";
import { childrenOf, descendants, walk } from "../syntax/walk.ts";
import { type MatchContext, refuse, type RewriteContext } from "./rewrite.ts";
import { type Fragment, parenthesize, splice, Sql, sql, withAlias } from "./sql.ts";

/** The ORDER BY that belongs to a block, which the parser hangs on the query around it. */
export function orderByOf(block: syntax.Select, { ancestors }: MatchContext): syntax.OrderBy | undefined {
  const query = ancestors.findLast((node) => node.kind === "Query" && node.body === block);
  return query?.kind === "Query" ? query.orderBy : undefined;
}

/** Whether the node contains a window call outside its subqueries. */
export function hasWindow(root: syntax.Node): boolean {
  let found = false;
  walk(root, (node) => !(found ||= node.kind === "Over") && node.kind !== "Query");
  return found;
}

/** Whether the node's children cannot be hoisted separately: one is a query, or the node declares variables. */
function isIndivisible(node: syntax.Node): boolean {
  return (
    node.kind === "WithExpression" ||
    childrenOf(node).some(({ kind }) => ["Lambda", "Query", "ParenthesizedQuery"].includes(kind))
  );
}

/** Whether the expression has the same value in any scope. */
function isScopeIndependent(value: Expression): boolean {
  return (
    !isVolatile(value) &&
    !someExpression(value, ({ kind }) => ["ColumnRef", "UnknownField", "Opaque", "Subquery"].includes(kind))
  );
}

/** Whether the expression evaluates only some of its arguments, or catches their errors. */
function isConditional(value: Expression): boolean {
  return (
    value.syntax.kind === "Case" ||
    (value.kind === "Call" && Boolean(value.fn.shortCircuits || value.fn.catchesErrors))
  );
}

/** Nodes that resolve to an expression, but cannot be an item of a SELECT list. */
const LIST_KINDS: readonly syntax.Node["kind"][] = ["Unnest", "ExpressionList"];

/** Collects the extra items that a block needs so that an outer query can evaluate its expressions. */
export class Hoister {
  readonly items: Sql[] = [];
  readonly names: string[] = [];
  private readonly selectItems: readonly ResolvedSelectItem[];

  /** `mustStayOutside` selects the nodes that the outer query has to evaluate itself. */
  constructor(
    block: syntax.Select,
    private readonly context: RewriteContext,
    private readonly mustStayOutside: (node: syntax.Node) => boolean = () => false,
  ) {
    this.selectItems =
      context.resolutions.selects.get(block)?.list.items ??
      refuse("it is in a construct that is not analyzed");
  }

  /** The expression as the outer query writes it. */
  rewriteForOuterQuery(node: syntax.Node, name: (value: Expression) => string): Fragment {
    const value = this.context.resolutions.expressions.get(node);
    if ((value && isScopeIndependent(value)) || this.itemNamedBy(node)) return node;
    if (
      value &&
      !LIST_KINDS.includes(node.kind) &&
      !this.mustStayOutside(node) &&
      this.shouldHoistWhole(node)
    )
      return this.hoist(node, name(value));
    if (value && isConditional(value) && childrenOf(node).some((child) => this.hasFailingPart(child)))
      refuse(
        "a branch that can fail would be computed for every row; move the SELECT list to a subquery",
        node,
      );
    if (isIndivisible(node))
      refuse("a window call is next to a lambda or subquery, or within WITH; compute it in a subquery", node);
    return splice(
      node,
      childrenOf(node).map((child) => [child, this.rewriteForOuterQuery(child, name)]),
    );
  }

  rewriteOrdering(item: syntax.Ordering): Fragment {
    const value = this.context.resolutions.expressions.get(item.value);
    const fingerprints = new Fingerprints();
    // Under DISTINCT only the items themselves can be sorted by.
    const same =
      value && !this.itemNamedBy(item.value)
        ? this.selectItems.find((own) => fingerprints.of(own.value) === fingerprints.of(value))
        : undefined;
    const isUnique = this.selectItems.filter(({ name }) => sameName(name, same?.name)).length === 1;
    return splice(item, [
      [
        item.value,
        same?.name && isUnique
          ? quoteName(same.name)
          : this.rewriteForOuterQuery(item.value, () => "sort_key"),
      ],
    ]);
  }

  /** Whether the name is the alias of an item other than the input column of that name. */
  isAlias(name: string): boolean {
    return this.selectItems.some(
      (item) => sameName(item.name, name) && !this.isColumn(item.value.syntax, name),
    );
  }

  private isColumn(written: syntax.Node, name: string): boolean {
    if (written.kind === "SelectStar") return true;
    const node = written.kind === "Parenthesized" ? skipParentheses(written) : written;
    // In `t.x` the base is a table alias, which has no value; the base of a field access has one.
    const isField = node.kind === "FieldAccess" && this.context.resolutions.expressions.has(node.base);
    return !isField && sameName(name, implicitName(node));
  }

  /** The items that aliases within the node stand for. */
  referencedItems(root: syntax.Node): ResolvedSelectItem[] {
    return this.aliasesIn(root).map(([, item]) => item);
  }

  private itemNamedBy(node: syntax.Node): ResolvedSelectItem | undefined {
    const value = node.kind === "Identifier" ? this.context.resolutions.expressions.get(node) : undefined;
    // Within an aggregate's argument, an alias resolves to the item's own value.
    return (
      value &&
      this.selectItems.find(
        (item) =>
          (value.kind === "ColumnRef" && value.column === item.column) ||
          (value === item.value && value.syntax !== node),
      )
    );
  }

  /** A node that uses aliases is split, unless that would evaluate a failing part that the whole node skips. */
  private shouldHoistWhole(node: syntax.Node): boolean {
    return (
      !this.referencesItems(node) ||
      (this.hasFailingPart(node) && this.referencedItems(node).every((item) => this.isCopyable(item)))
    );
  }

  /** Whether, of the parts that would be hoisted one by one, any can fail. */
  private hasFailingPart(node: syntax.Node): boolean {
    const value = this.context.resolutions.expressions.get(node);
    return value &&
      !LIST_KINDS.includes(node.kind) &&
      !this.mustStayOutside(node) &&
      !this.referencesItems(node)
      ? !isScopeIndependent(value) && canFail(value)
      : !this.itemNamedBy(node) && childrenOf(node).some((child) => this.hasFailingPart(child));
  }

  private isCopyable({ value, hasWindow }: ResolvedSelectItem): boolean {
    const isPrivate = descendants(value.syntax, "Call").some(
      (call) => this.context.resolutions.callOf(call)?.fn.privacy,
    );
    return !hasWindow && !isPrivate && !isVolatile(value);
  }

  /** Whether the node uses an alias in a place where the outer query could read the item. */
  private referencesItems(node: syntax.Node): boolean {
    const isCallOfBlock =
      node.kind === "Call" && this.context.resolutions.expressions.get(node)?.kind === "ColumnRef";
    if (isCallOfBlock || isIndivisible(node)) return false;
    return (
      this.itemNamedBy(node) !== undefined || childrenOf(node).some((child) => this.referencesItems(child))
    );
  }

  private aliasesIn(root: syntax.Node): (readonly [syntax.Node, ResolvedSelectItem])[] {
    return sortSpans(descendants(root, "Identifier")).flatMap((node) => {
      const item = this.itemNamedBy(node);
      return item ? [[node, item] as const] : [];
    });
  }

  /** A name that is taken for a column of a subquery's unknown table, but is spelled like an alias of the block. */
  private findAmbiguousName(root: syntax.Node): syntax.Identifier | undefined {
    return descendants(root, "Query")
      .flatMap((query) => descendants(query, "Identifier"))
      .find(
        (node) =>
          this.context.resolutions.expressions.get(node)?.kind === "UnknownField" &&
          !this.itemNamedBy(node) &&
          this.isAlias(node.name),
      );
  }

  /** A name in the copy that a lambda, WITH or subquery between the root and the alias would capture. */
  private findCapturedName(alias: syntax.Node, root: syntax.Node, copy: syntax.Node): string | undefined {
    const { selects, pipes } = this.context.resolutions;
    const declares = (node: syntax.Node, name: string): boolean => {
      if (node.kind === "Lambda") return node.parameters.some((own) => sameName(own.name, name));
      if (node.kind === "WithExpression")
        return node.bindings.some((own) => own.end <= alias.start && sameName(own.name.name, name));
      // The first table sees none of the FROM clause.
      const isInTable = node.kind === "Select" && node.from && contains(node.from.first, alias);
      const names =
        node.kind === "Select"
          ? selects.get(node)?.names
          : node.kind === "Pipe" && pipes.get(node)?.input.names;
      return Boolean(names && !isInTable && lookUp(scopeOf(names, undefined), name, node));
    };
    const enclosing: syntax.Node[] = [];
    walk(root, (node) => contains(node, alias) && enclosing.push(node));
    return descendants(copy, "Identifier").find(({ name }) => enclosing.some((node) => declares(node, name)))
      ?.name;
  }

  /** Adds the node as an item. Items cannot refer to each other, so each alias is replaced by its expression. */
  private hoist(node: syntax.Node, base: string): string {
    const ambiguous = this.findAmbiguousName(node);
    if (ambiguous)
      refuse(
        `${ambiguous.name} may be an alias or a column of the subquery; give the schema with --schema`,
        ambiguous,
      );
    const copies = this.aliasesIn(node).map(([alias, item]): [Span, Fragment] => {
      const { value, name } = item;
      // A column of `*` has the same name in FROM. One of `base.*` has to be qualified.
      const star = value.syntax.kind === "SelectStar" ? value.syntax : undefined;
      if (star && !star.base) return [alias, alias];
      if (!this.isCopyable(item))
        refuse(
          `${name} would have to be computed twice; move the SELECT list to a subquery and migrate again`,
          alias,
        );
      const captured = this.findCapturedName(alias, node, value.syntax);
      if (captured)
        refuse(
          `${name} stands for ${captured}, which has another meaning here; move the SELECT list to a subquery and migrate again`,
          alias,
        );
      if (star?.base) return [alias, sql`${parenthesize(star.base)}.${alias}`];
      // A number in ORDER BY or PARTITION BY would be a position.
      return [
        alias,
        value.syntax.kind === "IntegerLiteral"
          ? sql`CAST(${value.syntax} AS INT64)`
          : parenthesize(value.syntax),
      ];
    });
    const name = this.context.freshName(base);
    this.names.push(name);
    this.items.push(withAlias(splice(node, copies), name));
    return name;
  }
}
