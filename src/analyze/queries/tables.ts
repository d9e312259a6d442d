import type { Span } from "../../base/span.ts";
import { matchingCandidates, splitName } from "../../catalog/catalog.ts";
import { causesOfTable } from "../../catalog/causes.ts";
import { referencedTable } from "../../catalog/references.ts";
import { SYSTEM_TABLE, systemView } from "../../catalog/system/index.ts";
import { type Table, unknownTable } from "../../catalog/table.ts";
import { shardedTable, wildcardTable } from "../../catalog/wildcards.ts";
import { pathParts, sameName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { HOLE_TAG } from "../../templates/holes.ts";
import { type Type, UNKNOWN } from "../../types/type.ts";
import { unknownColumnType } from "../../types/unknown.ts";
import type { QueryContext } from "../context.ts";
import { type NameList, namesOfRelation, withAlias } from "../names.ts";
import type { Relation, Scan, TableScan } from "../resolved/index.ts";
import { type AnalysisOptions, newColumn, type Session } from "../session.ts";
import { findCte } from "./ctes.ts";
import { copyRelation } from "./relations.ts";

/** A scan, and the names that refer to its columns. */
export interface Source<S extends Scan = Scan> {
  readonly scan: S;
  readonly names: NameList;
  /** Set if the names are just those of a query's result. */
  readonly relation?: Relation;
}

export function resolveNamedTable(
  path: syntax.Path,
  alias: syntax.Alias | undefined,
  context: QueryContext,
): Source {
  const { session, ctes } = context;
  const parts = pathParts(path);
  session.probeAt(parts)?.expectTable(parts, path, context);
  const visible = parts.length === 1 ? findCte(ctes, parts.join()) : undefined;
  if (!visible) return scanTable(parts, path, alias, session);
  session.noteReferent(path, { kind: "cte", cte: visible.cte });
  const relation = copyRelation(visible.relation(path), (columns) => ({
    kind: "Cte",
    cte: visible.cte,
    columns,
    syntax: path,
  }));
  return {
    scan: relation.scan,
    names: withAlias(namesOfRelation(relation), alias?.name.name ?? parts.join(), alias?.name ?? path),
  };
}

/** The type of the placeholder for an open table's further columns. */
export function typeOfUnknownColumns(table: Table, node: Span, session: Session): Type {
  const isNamedByHole = !table.causes && table.name.some((part) => part.includes(HOLE_TAG));
  return isNamedByHole ? session.holeType(node) : { kind: "UNKNOWN", causes: causesOfTable(table) };
}

export function findTable(parts: readonly string[], node: syntax.Node, session: Session): Table {
  const name = parts.join(".");
  session.probeAt(name)?.expectTable(parts, node, { session });
  // A decorator after $ picks a partition.
  const table = name.endsWith("*")
    ? findWildcard(name, session)
    : session.catalog.tables.find(referencedTable(name)?.name ?? [name.replace(/\$\w+$/, "")]);
  const remover = table ? undefined : session.options.removerOf?.(parts);
  if (remover)
    session.report("unknown-name", node, `The table ${name} no longer exists after the migration ${remover}`);
  else if (!table && session.options.strict && !hasHole(name) && !SYSTEM_TABLE.test(name)) {
    session.report(
      "unknown-name",
      node,
      `Unknown table ${name}${session.suggestion(name, () => session.catalog.tables.names())}`,
    );
  }
  const { dialect, destination = dialect } = session.options;
  const found = withConfiguredUnit(
    table ?? systemView(name, destination) ?? unknownTable(splitName(parts)),
    session.options,
  );
  session.noteReferent(node, { kind: "table", table: found });
  return found;
}

/** A schema or a data file may give the wildcard table itself. */
function findWildcard(pattern: string, { catalog: { tables }, options }: Session): Table | undefined {
  const declared = tables.find([pattern]);
  if (!options.knowsAllShards) return declared ?? wildcardTable(pattern, tables);
  return declared?.open === false ? declared : (shardedTable(pattern, tables) ?? declared);
}

/** Applies the configured privacy unit, but only in a migration to BigQuery, whose tables declare none. */
function withConfiguredUnit(table: Table, { privacyUnits, destination }: AnalysisOptions): Table {
  if (!privacyUnits || destination !== "bigquery" || table.privacyUnit) return table;
  const [entry] = matchingCandidates(
    table.name,
    Object.entries(privacyUnits).map(([name, unit]) => ({ name: name.split("."), path: unit.split(".") })),
  );
  if (!entry) return table;
  const isListed = !table.open || table.columns.some(({ name }) => sameName(name, entry.path[0]));
  return {
    ...table,
    privacyUnit: entry.path,
    columns: isListed ? table.columns : [...table.columns, { name: entry.path[0], type: UNKNOWN }],
  };
}

export function scanTable(
  parts: readonly string[],
  node: syntax.Node,
  alias: syntax.Alias | undefined,
  session: Session,
): Source<TableScan> {
  return scanKnownTable(findTable(parts, node, session), parts, node, alias, session);
}

export function scanKnownTable(
  table: Table,
  parts: readonly string[],
  node: syntax.Node,
  alias: syntax.Alias | undefined,
  session: Session,
): Source<TableScan> {
  const unknown = table.open ? typeOfUnknownColumns(table, node, session) : undefined;
  const known = table.columns.map(({ name, type: declared, pseudo }) => {
    const type =
      unknown && declared.kind === "UNKNOWN" && !declared.causes ? unknownColumnType(unknown) : declared;
    const isRow = table.isValueTable && !pseudo;
    return { name: isRow ? undefined : name, column: newColumn(name, type), pseudo, isRow };
  });
  const unknownColumns = unknown ? [newColumn(undefined, unknown)] : [];
  const scan: TableScan = {
    kind: "Table",
    table,
    columns: [...known.map(({ column }) => column), ...unknownColumns],
    syntax: node,
  };
  if (session.options.recordsReferents) session.resolutions.tableScans.push(scan);
  const written = parts.at(-1);
  const names = withAlias(
    { columns: known, ranges: [], unknownColumns },
    alias?.name.name ?? written,
    alias?.name ?? node,
  );
  const shortName = referencedTable(written ?? "")?.alias ?? splitName(parts).at(-1) ?? "";
  if (alias || shortName === written) return { scan, names };
  const short = names.ranges.map((range) => ({ ...range, name: shortName, isWeak: true }));
  return { scan, names: { ...names, ranges: [...names.ranges, ...short] } };
}
