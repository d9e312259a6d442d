import { pathParts, sameName } from "../../syntax/names.ts";
import type * as syntax from "../../syntax/tree.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { resolveCondition } from "../expressions/index.ts";
import { invalidRelation, opaqueRelation } from "../queries/relations.ts";
import type { Source } from "../queries/tables.ts";
import type { Relation, Scan } from "../resolved/index.ts";
import { resolveDecorated } from "./decorators.ts";
import type { LegacySource, LegacyTable, Selection } from "./model.ts";
import { LegacyScope } from "./names.ts";
import { flattenSides, resolveFlatten } from "./repeated/tables.ts";
import { resolveQueryAs } from "./select.ts";
import { resolveUnion } from "./unions.ts";
import { resolveTableCall } from "./wildcards.ts";

/** A source that is no join. */
export interface SingleSource {
  readonly scan: Scan;
  readonly table: LegacyTable;
}

/** GoogleSQL's name for `project:dataset.table`. A colon before the last is that of a domain. */
export function tableNameOf(written: string): string {
  return written.replace(/:(?=[^:]*$)/, ".");
}

/** The commas that follow the first table, and the joins after them. */
export function splitJoins(joins: readonly syntax.Join[]): [readonly syntax.Join[], readonly syntax.Join[]] {
  const index = joins.findIndex(({ type }) => type !== ",");
  return index < 0 ? [joins, []] : [joins.slice(0, index), joins.slice(index)];
}

export function resolveLegacyFrom(
  { first, joins: all }: syntax.From | syntax.LegacyTables,
  outer: QueryContext,
): LegacySource {
  const [commas, joins] = splitJoins(all);
  const last = commas.at(-1);
  const inputs = last ? [first, ...commas.map(({ table }) => table)] : [];
  const union =
    last &&
    resolveUnion(
      inputs.map((node) => ({ node, ...resolveSingle(node, outer) })),
      last,
      outer,
    );
  // Before a JOIN, the alias of a union's last input can only be meant for the whole.
  const alias = joins.length > 0 ? union?.table.inputs?.at(-1)?.table.alias : undefined;
  return joins.reduce(
    (left, join) => resolveJoin(left, resolveLegacyTable(join.table, outer), join, outer),
    union ? record(withAlias(union, alias), outer) : resolveLegacyTable(first, outer),
  );
}

function resolveJoin(
  left: LegacySource,
  right: LegacySource,
  node: syntax.Join,
  outer: QueryContext,
): LegacySource {
  const { session } = outer;
  const [on] = node.conditions;
  const tables = [...left.tables, ...right.tables];
  const duplicate = right.tables.find(({ alias }) =>
    left.tables.some((table) => sameName(table.alias, alias)),
  );
  if (duplicate)
    session.report("ambiguous-name", node.table, `The alias ${duplicate.alias} is used twice in this FROM`);
  if (node.type === ",")
    session.report(
      "invalid-query",
      node,
      "A comma is a union, and cannot follow a JOIN: put the JOIN in a subquery",
    );
  else if ((node.type === "CROSS") === (on !== undefined))
    session.report(
      "invalid-query",
      on ?? node,
      on ? "CROSS JOIN takes no condition" : "This JOIN needs an ON clause",
    );
  const condition =
    on?.kind === "On"
      ? resolveCondition(on.condition, scalarContext(outer, "ON", new LegacyScope(tables)))
      : undefined;
  const type = node.type === "LEFT" || node.type === "RIGHT" || node.type === "FULL" ? node.type : "INNER";
  return {
    tables,
    scan: flattenSides(
      { kind: "Join", type, left: left.scan, right: right.scan, condition, lateral: false, syntax: node },
      node,
      session,
    ),
  };
}

export function resolveLegacyTable(node: syntax.TableExpression, outer: QueryContext): LegacySource {
  switch (node.kind) {
    case "TableReference":
      return record(resolveReference(node, outer), outer);
    case "TableSubquery": {
      const { relation, select } = resolveQueryAs("table", node.query, outer);
      const table = { ...ofRelation(relation, node).table, select, columns: select.items };
      return record(withAlias({ scan: relation.scan, table }, node.alias?.name.name), outer);
    }
    case "LegacyTableCall":
      return record(withAlias(resolveTableCall(node, outer), node.alias?.name.name), outer);
    case "Flatten": {
      const source = resolveFlatten(node, resolveLegacyTable(node.table, outer), outer);
      return node.alias
        ? record(withAlias(singleOf(source, node, outer), node.alias.name.name), outer)
        : source;
    }
    case "LegacyTables": {
      const source = resolveLegacyFrom(node, outer);
      return node.alias
        ? record(withAlias(singleOf(source, node, outer), node.alias.name.name), outer)
        : source;
    }
    default:
      return record(ofRelation(opaqueRelation(node, "legacy SQL"), node), outer);
  }
}

export function resolveSingle(node: syntax.TableExpression, outer: QueryContext): SingleSource {
  return singleOf(resolveLegacyTable(node, outer), node, outer);
}

function singleOf(
  { scan, tables }: LegacySource,
  node: syntax.TableExpression,
  { session }: QueryContext,
): SingleSource {
  const [table, another] = tables;
  if (table && !another) return { scan, table };
  session.report("invalid-query", node, "A JOIN is not allowed here: put it in a subquery");
  return ofRelation(invalidRelation(node, [scan]), node);
}

function resolveReference(node: syntax.TableReference, { session }: QueryContext): SingleSource {
  const written = node.source.kind === "Path" ? pathParts(node.source).join(".") : "";
  const { scan, table } = resolveDecorated(tableNameOf(written), node, session);
  const qualifier = written.replace(/^.*:|[$@].*/g, "");
  return withAlias({ scan, table: { ...table, qualifier } }, node.alias?.name.name);
}

export function ofSource({ scan, names }: Source, node: LegacyTable["node"]): SingleSource {
  const columns = names.columns.flatMap(({ name, ...column }) =>
    name === undefined ? [] : { name, ...column },
  );
  return {
    scan,
    table: { node, alias: undefined, qualifier: undefined, columns, unknownColumns: names.unknownColumns[0] },
  };
}

export function ofRelation(
  { scan, outputs, unknownColumns }: Relation,
  node: LegacyTable["node"],
): SingleSource {
  return ofSource(
    { scan, names: { columns: outputs, ranges: [], unknownColumns: unknownColumns ? [unknownColumns] : [] } },
    node,
  );
}

export function withAlias({ scan, table }: SingleSource, alias: string | undefined): SingleSource {
  return { scan, table: alias === undefined ? table : { ...table, alias, qualifier: alias } };
}

export function withSelection({ scan, table }: SingleSource, selection: Selection): SingleSource {
  return { scan, table: { ...table, selection } };
}

/** Parentheses may give a table another alias, so the last entry holds. */
function record({ scan, table }: SingleSource, { session }: QueryContext): LegacySource {
  session.resolutions.legacy.tables.set(table.node, table);
  return { scan, tables: [table] };
}
