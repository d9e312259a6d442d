// Finds where two versions differ, and what in each depends on those places.

import type { Column, Expression } from "../../analyze/resolved/index.ts";
import { childExpressions } from "../../analyze/resolved/traverse.ts";
import { append, getOrCompute, spread } from "../../base/collections.ts";
import { contentKey } from "../../types/compare.ts";
import type { Program } from "../program.ts";
import { TokenChanges } from "./changes.ts";
import { DataFlow } from "./data-flow.ts";
import { ProgramLayout } from "./layout.ts";

export interface Version {
  readonly layout: ProgramLayout;
  readonly changes: TokenChanges;
  /** The smallest expressions that differ from the other version's. */
  readonly sites: readonly Expression[];
  /** The sites in which a slip must be seen to show: not a mere name within another, nor what nothing reads. */
  readonly tested: readonly Expression[];
  /** The expressions that use the value of a site, the nearest first. */
  readonly downstream: readonly Expression[];
}

const MAX_TESTED = 30;
const MAX_DOWNSTREAM = 150;

export function compareVersions(before: Program, after: Program, flow: DataFlow): [Version, Version] {
  const [old, fresh] = [new ProgramLayout(before), new ProgramLayout(after)];
  const [oldChanges, newChanges] = TokenChanges.between(before, after);
  const isSameText = oldChanges.changed.length + newChanges.changed.length === 0;
  const [oldBorrowed, newBorrowed] = isSameText ? changesOutsideText(old, fresh) : [[], []];
  return [versionOf(old, oldChanges, oldBorrowed, flow), versionOf(fresh, newChanges, newBorrowed, flow)];
}

function versionOf(
  layout: ProgramLayout,
  changes: TokenChanges,
  borrowed: readonly Expression[],
  flow: DataFlow,
): Version {
  const sites = [...layout.expressionsAt(changes.changed), ...borrowed];
  const siteSet = new Set<Expression | Column>(sites);
  const users = usersIn(layout, flow);
  const reach = (roots: readonly Expression[]): (Expression | Column)[] => {
    const reached = new Set<Expression | Column>(roots);
    for (const node of reached) for (const user of users.get(node) ?? []) reached.add(user);
    return [...reached];
  };
  const ends = new Set([...layout.filters, ...layout.keys, ...layout.outputs]);
  const isPart = (site: Expression): boolean =>
    site.kind === "ColumnRef" && layout.ancestry(site).some((own) => own !== site && siteSet.has(own));
  const needsTest = (site: Expression): boolean => {
    const reached = reach([site]).filter((node) => ends.has(node));
    // A name that only leads to a changed condition, as the key of a join that is added, is tested with that.
    const isOwn = (end: Expression | Column): boolean =>
      layout.outputs.includes(end) || layout.filters.some((own) => own === end && !siteSet.has(own));
    const isSubsumed =
      site.kind === "ColumnRef" &&
      !layout.sortKeys.has(site) &&
      !reached.some(isOwn) &&
      reached.some((end) => end !== site && siteSet.has(end));
    return reached.length > 0 && !isSubsumed;
  };
  const wholes = sites.filter((site) => !isPart(site));
  return {
    layout,
    changes,
    sites,
    tested: spread(wholes, MAX_TESTED).filter(needsTest),
    downstream: reach(sites)
      .filter((node) => "kind" in node)
      .slice(sites.length, sites.length + MAX_DOWNSTREAM),
  };
}

/** The smallest expressions that differ within the views and functions that one text uses in two checkouts. */
function changesOutsideText(old: ProgramLayout, fresh: ProgramLayout): [Expression[], Expression[]] {
  const numbers = new Map<string, number>();
  const known = new Map<Expression, number>();
  const numberOf = (node: Expression): number =>
    getOrCompute(known, node, () => {
      const label =
        node.kind === "Call"
          ? node.fn.name
          : node.kind === "Literal"
            ? contentKey([node.value])
            : node.kind === "ColumnRef"
              ? node.column.name
              : "";
      return getOrCompute(
        numbers,
        `${node.kind} ${label} ${childExpressions(node).map(numberOf).join()}`,
        () => numbers.size,
      );
    });
  const missingFrom = (other: ProgramLayout, { borrowed }: ProgramLayout): Expression[] => {
    const present = new Set(other.borrowed.map(numberOf));
    const isShared = (node: Expression): boolean => present.has(numberOf(node));
    return borrowed.filter((node) => !isShared(node) && childExpressions(node).every(isShared));
  };
  return [missingFrom(fresh, old), missingFrom(old, fresh)];
}

/** For each expression and column, those that are computed from it. */
function usersIn(layout: ProgramLayout, flow: DataFlow): Map<Expression | Column, (Expression | Column)[]> {
  const users = new Map<Expression | Column, (Expression | Column)[]>();
  for (const node of layout.expressions) if (node.kind === "ColumnRef") append(users, node.column, node);
  for (const [child, parent] of layout.parents)
    if (parent.kind !== "Subquery" || parent.mode !== "exists") append(users, child, parent);
  for (const [column, sources] of flow.sources)
    for (const source of sources) {
      const origins =
        source.kind === "aggregate"
          ? [...childExpressions(source.aggregation.call), ...source.orderKeys]
          : "array" in source
            ? [source.array]
            : source.kind === "input"
              ? []
              : [source.kind === "copy" ? source.column : source.value];
      for (const origin of origins) append(users, origin, column);
    }
  return users;
}
