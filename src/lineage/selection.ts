import { append, groupBy } from "../base/collections.ts";
import { didYouMean } from "../base/spelling.ts";
import { sameName } from "../syntax/names.ts";
import { type ColumnPath, type Direction, type Edge, overlaps } from "./columns.ts";
import { type Gap, Lineage, type LineageTable } from "./graph.ts";

/** The part of a lineage that was asked for. */
export interface Selection {
  readonly start: (ColumnPath & { readonly direction: Direction }) | undefined;
  readonly tables: readonly LineageTable[];
  readonly edges: readonly Edge[];
  readonly gaps: readonly Gap[];
}

export function selectAll({ tables, columns, gaps }: Lineage): Selection {
  return {
    start: undefined,
    tables: [...tables.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
    edges: columns.edges,
    gaps,
  };
}

export function neighbours(lineage: Lineage, direction: Direction): (table: string) => readonly string[] {
  const next = new Map<string, string[]>();
  for (const { name, parents } of lineage.tables.values())
    for (const parent of parents)
      append(next, direction === "upstream" ? name : parent, direction === "upstream" ? parent : name);
  return (table) => next.get(table)?.toSorted() ?? [];
}

export function selectReachable(lineage: Lineage, start: ColumnPath, direction: Direction): Selection {
  const edges = lineage.columns.reach(start, direction);
  const names = new Set([start.table, ...edges.flatMap(({ table, to }) => [table, to.table])]);
  const next = neighbours(lineage, direction);
  if (start.path.length === 0) for (const name of names) for (const other of next(name)) names.add(other);
  const columns = groupBy([start, ...edges], ({ table }) => table);
  // Downstream, a gap matters if its table reads a reached table, because the missing edge may start there.
  const isRelevant = ({ at }: Gap): boolean =>
    direction === "upstream"
      ? (columns.get(at.table) ?? []).some(({ path }) => overlaps(path, at.path))
      : [...(lineage.tables.get(at.table)?.parents ?? [])].some((parent) => names.has(parent));
  return {
    start: { ...start, direction },
    tables: selectAll(lineage).tables.filter(({ name }) => names.has(name)),
    edges,
    gaps: lineage.gaps.filter(isRelevant),
  };
}

/** Resolves a name such as `shop.orders.total` to a table, column or field, or returns an error message. */
export function findColumn(lineage: Lineage, written: string): ColumnPath | string {
  const parts = written.replaceAll("`", "").split(".");
  const names = [...lineage.tables.keys()];
  for (let length = parts.length; length > 0; length--) {
    const name = parts.slice(0, length).join(".");
    const endings = names.filter((fullName) => fullName.toLowerCase().endsWith(`.${name.toLowerCase()}`));
    const table = lineage.table(name) ?? (endings.length === 1 ? lineage.table(endings.join()) : undefined);
    if (!table && endings.length > 1) return `${name} could be any of ${endings.slice(0, 5).join(", ")}`;
    if (!table) continue;
    const path = parts.slice(length);
    const columns = columnNames(lineage, table);
    if (path[0] === undefined || table.shape.open || columns.some((column) => sameName(column, path[0])))
      return { table: table.name, path };
    return `${table.name} has no column ${path[0]}${didYouMean(path[0], columns)}`;
  }
  return `These files neither read nor write a table named ${written}${didYouMean(written, names)}`;
}

/** The columns in the table's schema, and the columns that a query writes to it. */
function columnNames({ columns }: Lineage, { name, shape }: LineageTable): string[] {
  return [
    ...shape.columns.flatMap((column) => column.name ?? []),
    ...columns.into({ table: name, path: [] }).flatMap(({ to }) => to.path.slice(0, 1)),
  ];
}
