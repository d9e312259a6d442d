/**
 * Writes `*` where the author did. The analyzer has expanded each star, so a run of select items is folded back if it is
 * just what the engine's star gives. No other run is folded: a table may have more columns than its known schema.
 */

import type * as syntax from "../../syntax/tree.ts";
import { foldedName } from "./names.ts";
import type { Source } from "./references.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";

export interface SelectItem {
  readonly sql: Sql;
  /** Quoted. */
  readonly name: string | undefined;
  /** The stars that passed the column on from its source, innermost first. */
  readonly stars: readonly syntax.SelectStar[];
  /** The column of a source that the item is. A struct column counts as the source of its fields. */
  readonly member: { readonly source: Source; readonly name: string } | undefined;
}

/** A star over one source, which stands for the items from `start` up to `end`. */
export interface StarRun {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
  readonly excluded: readonly string[];
  readonly replaced: readonly SelectItem[];
}

/** The runs in order. `mergedNames` are the folded names of USING, which a star over a join moves to the front. */
export function findStarRuns(items: readonly SelectItem[], mergedNames: readonly string[]): StarRun[] {
  const runs: StarRun[] = [];
  const tried = new Set<Source>();
  items.forEach((item, index) => {
    const column = item.member;
    const floor = runs.at(-1)?.end ?? 0;
    if (!column || item.stars.length === 0 || index < floor || tried.has(column.source)) return;
    tried.add(column.source);
    const run = matchStar(items, index, column.source, column.name, mergedNames);
    if (run && run.start >= floor) runs.push(run);
  });
  return runs;
}

/** Matches the source's columns with the items, given that the column `firstName` is the item at `first`. */
function matchStar(
  items: readonly SelectItem[],
  first: number,
  source: Source,
  firstName: string,
  mergedNames: readonly string[],
): StarRun | undefined {
  const stars = items[first]?.stars ?? [];
  const excepted = stars.flatMap(
    ({ except }) =>
      except?.names.flatMap((node) => (node.kind === "Identifier" ? node.name.toLowerCase() : [])) ?? [],
  );
  const replaceable = stars.flatMap(
    ({ replace }) => replace?.items.map(({ alias }) => alias.name.name.toLowerCase()) ?? [],
  );
  const isReplaced = (name: string): boolean =>
    replaceable.includes(foldedName(name)) && !excepted.includes(foldedName(name));
  const start = first - source.names.slice(0, source.names.indexOf(firstName)).filter(isReplaced).length;
  const excluded: string[] = [];
  const replaced: SelectItem[] = [];
  let end = start;
  for (const name of source.names) {
    const item = items[end];
    const column = item?.member;
    if (
      item?.stars.length &&
      column?.source === source &&
      column.name === name &&
      (item.name ?? name) === name
    )
      end++;
    else if (item?.name === name && isReplaced(name)) {
      replaced.push(item);
      end++;
    } else if (
      excepted.includes(foldedName(name)) ||
      mergedNames.includes(foldedName(name)) ||
      source.pseudoNames?.includes(name)
    )
      excluded.push(name);
    else return undefined;
  }
  return start <= first && first < end ? { source, start, end, excluded, replaced } : undefined;
}

export function isPlainStar({ excluded, replaced }: StarRun): boolean {
  return excluded.length + replaced.length === 0;
}

export function writeStar({ source, excluded, replaced }: StarRun, isQualified: boolean): Sql {
  return joinSql(
    [
      isQualified ? `${source.alias}.*` : "*",
      excluded.length > 0 && SQL`EXCLUDE (${joinSql(excluded)})`,
      replaced.length > 0 &&
        SQL`REPLACE (${joinSql(replaced.map(({ sql, name }) => SQL`${sql} AS ${name}`))})`,
    ],
    " ",
  );
}
