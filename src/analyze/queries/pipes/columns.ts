import { sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import type { QueryContext } from "../../context.ts";
import { resolveExpression } from "../../expressions/index.ts";
import {
  columnRef,
  itemsNamed,
  namesOfRelation,
  typeOfUnknowns,
  unknownField,
  type VisibleColumn,
} from "../../names.ts";
import type { Binding } from "../../resolved/index.ts";
import { lookUp, scopeOf } from "../../scope.ts";
import { newColumn, Session } from "../../session.ts";
import { starRelation } from "../from.ts";
import { addCompute } from "../relations.ts";
import type { Source } from "../tables.ts";
import { withWindows } from "./projections.ts";

export function resolvePipeSet(source: Source, node: syntax.PipeSet, outer: QueryContext): Source {
  const [scan, changes] = withWindows(source, "pipe SET", undefined, outer, (context) =>
    node.items.map(({ name, value: written }) => {
      const value = resolveExpression(written, context);
      return { name, column: newColumn(name.name, value.type, name), value };
    }),
  );
  const input = { scan: addCompute(scan, changes), names: source.names };
  return changeColumns(
    input,
    "SET",
    changes.map(({ name, column }) => [name, () => [{ name: name.name, column }]]),
    outer.session,
  );
}

export function resolvePipeDrop(source: Source, node: syntax.PipeDrop, session: Session): Source {
  const names = node.names.filter((name) => name.kind === "Identifier");
  const result = changeColumns(
    source,
    "DROP",
    names.map((name) => [name, () => []]),
    session,
  );
  if (result.names.columns.every(({ pseudo }) => pseudo) && result.names.unknownColumns.length === 0)
    session.report("invalid-query", node, "DROP leaves no column");
  return result;
}

export function resolveRename(source: Source, node: syntax.PipeRename, session: Session): Source {
  const copies: Binding[] = [];
  const renameColumn = (
    { name, alias }: syntax.Renaming,
    old: VisibleColumn | undefined,
  ): VisibleColumn[] => {
    const value = old
      ? columnRef(old.column, name)
      : unknownField(
          source.names.unknownColumns.length === 1 && source.names.unknownColumns[0]
            ? columnRef(source.names.unknownColumns[0], name)
            : undefined,
          name.name,
          name,
        );
    const column = newColumn(alias.name.name, value.type, alias.name);
    copies.push({ column, value });
    return [{ name: column.name, column }];
  };
  const { scan, names } = changeColumns(
    source,
    "RENAME",
    node.items.map((item) => [item.name, (old) => renameColumn(item, old)]),
    session,
  );
  return { scan: addCompute(scan, copies), names };
}

/** A column's name, and a function that gives its replacements. `old` is `undefined` for an unknown column. */
type Change = readonly [syntax.Identifier, (old: VisibleColumn | undefined) => VisibleColumn[]];

/** Applies SET, DROP or RENAME. Table aliases still refer to the old columns. */
function changeColumns(
  input: Source,
  operator: string,
  changes: readonly Change[],
  session: Session,
): Source {
  for (const [node] of changes)
    session.probeAt(node.name)?.expectName(node, scopeOf({ ...input.names, ranges: [] }, undefined));
  const { scan, names } = withFieldsAsColumns(
    input,
    changes.map(([name]) => name),
    session,
  );
  const replacements = new Map<VisibleColumn, VisibleColumn[]>();
  const added: VisibleColumn[] = [];
  for (const [node, replace] of changes) {
    session.noteReference(node, typeOfUnknowns(names.unknownColumns));
    const same = itemsNamed(names.columns, node.name);
    for (const { column } of same)
      session.noteReferent(node, { kind: "value", value: columnRef(column, node) });
    const [old, another] = same.filter(({ pseudo }) => !pseudo || operator === "DROP");
    if (old && replacements.has(old))
      session.report("invalid-query", node, `${operator} names ${node.name} twice`);
    else if (another && operator !== "DROP")
      session.report("ambiguous-name", node, `${node.name} is ambiguous: more than one column has that name`);
    else if (!old && names.unknownColumns.length === 0)
      session.report(
        "unknown-name",
        node,
        `The input has no column ${node.name}${session.suggestion(node.name, () =>
          names.columns.flatMap(({ name }) => name ?? []),
        )}`,
      );
    if (!old) added.push(...replace(undefined));
    else for (const column of same) replacements.set(column, replace(column));
  }
  const ranges = names.ranges.filter(
    (range) => operator === "RENAME" || !changes.some(([{ name }]) => sameName(name, range.name)),
  );
  return {
    scan,
    names: {
      ...names,
      ranges,
      columns: [...names.columns.flatMap((column) => replacements.get(column) ?? column), ...added],
    },
  };
}

/** If one of the names is a field of a value table's row, the table's fields become its columns. */
function withFieldsAsColumns(source: Source, nodes: readonly syntax.Identifier[], session: Session): Source {
  const { scan, names } = source;
  if (!names.columns.some(({ isRow }) => isRow)) return source;
  const scope = scopeOf({ ...names, ranges: [] }, undefined);
  const node = nodes.find((candidate) => {
    const target = lookUp(scope, candidate.name, candidate);
    return target?.kind === "value" && target.value.kind !== "ColumnRef";
  });
  if (!node) return source;
  const expanded = starRelation(scan, names, node, session);
  return { scan: expanded.scan, names: { ...namesOfRelation(expanded), ranges: names.ranges } };
}
