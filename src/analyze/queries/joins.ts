import { didYouMean } from "../../base/spelling.ts";
import { sameName } from "../../syntax/names.ts";
import { hasHole } from "../../syntax/token.ts";
import type * as syntax from "../../syntax/tree.ts";
import { type QueryContext, scalarContext } from "../context.ts";
import { resolveCondition } from "../expressions/index.ts";
import { callBuiltIn } from "../expressions/matching.ts";
import { mergeNames, type NameList, namesOfColumns, rowValue } from "../names.ts";
import type { Binding, Expression, Join, Scan } from "../resolved/index.ts";
import { columnsOf, columnsReadBy } from "../resolved/traverse.ts";
import { lookUp, noteLookUp, type Scope, scopeOf } from "../scope.ts";
import { newColumn, type Session } from "../session.ts";
import { resolveTable } from "./from.ts";
import { addCompute } from "./relations.ts";
import type { Source } from "./tables.ts";

/** In `a JOIN b JOIN c ON p ON q`, a join without a condition waits for a later one. */
export function resolveJoins(first: Source, joins: readonly syntax.Join[], outer: QueryContext): Source {
  const pendingJoins: { left: Source; node: syntax.Join }[] = [];
  let extraConditions = joins.reduce(
    (count, { conditions }) => count + Math.max(0, conditions.length - 1),
    0,
  );
  let current = first;
  for (const node of joins) {
    const right = resolveTable(node.table, current.names, outer);
    const [firstCondition, ...extra] = node.conditions;
    if (!firstCondition && extraConditions > 0 && node.type !== "," && node.type !== "CROSS") {
      pendingJoins.push({ left: current, node });
      current = right;
      extraConditions--;
      continue;
    }
    current = joinSources(current, right, node, firstCondition, outer);
    for (const condition of extra) {
      const pending = pendingJoins.pop();
      if (pending) current = joinSources(pending.left, current, pending.node, condition, outer);
      else outer.session.report("invalid-query", condition, "There is no JOIN left for this condition");
    }
  }
  return current;
}

export function joinSources(
  left: Source,
  right: Source,
  node: syntax.Join,
  written: syntax.JoinCondition | undefined,
  outer: QueryContext,
): Source {
  const { session } = outer;
  const type = node.type === "LEFT" || node.type === "RIGHT" || node.type === "FULL" ? node.type : "INNER";
  const lateral = mayBeLateral(node.table) && readsFrom(right.scan, left.scan);
  const join = (condition: Expression | undefined): Join => ({
    kind: "Join",
    type,
    left: left.scan,
    right: right.scan,
    condition,
    lateral,
    syntax: node,
  });

  const merged = written?.kind === "Using" ? written.columns : [];
  const taken = aliasesOf(left.names);
  const duplicate = [...aliasesOf(right.names)].find(
    (alias) =>
      taken.has(alias) &&
      !hasHole(alias) &&
      !merged.some(({ name }) => sameName(name, alias) && isValueAlias(right.names, alias)),
  );
  if (duplicate)
    session.report("ambiguous-name", node.table, `The alias ${duplicate} is used twice in this FROM`);
  const error = joinError(node, written, lateral, right.scan, session.hasGap(node));
  if (error) session.report("invalid-query", written ?? node, error);

  if (written?.kind === "Using") return joinUsing(left.names, right.names, written, type, join, session);
  const names = mergeNames(left.names, right.names);
  return {
    scan: join(
      written && resolveCondition(written.condition, scalarContext(outer, "ON", scopeOf(names, outer.scope))),
    ),
    names,
  };
}

function aliasesOf({ ranges, columns }: NameList): Set<string> {
  return new Set(
    [...ranges.filter(({ isWeak }) => !isWeak), ...columns.filter(({ isOffset }) => isOffset)].map(
      ({ name = "" }) => name.toLowerCase(),
    ),
  );
}

function isValueAlias({ columns }: NameList, alias: string): boolean {
  return columns.some(({ name, isRow, isOffset }) => (isRow ?? isOffset) && sameName(name, alias));
}

function joinError(
  { type, natural, table }: syntax.Join,
  condition: syntax.JoinCondition | undefined,
  lateral: boolean,
  right: Scan,
  hasTemplateGap: boolean,
): string | undefined {
  const isCross = type === "," || type === "CROSS";
  if (natural) return "NATURAL JOIN is not supported: list the columns in USING";
  // The engines take any inner join with an array alike.
  if (isCross && condition && right.kind !== "Unnest") return "CROSS JOIN takes no condition";
  if ((lateral || table.kind === "Lateral") && (type === "RIGHT" || type === "FULL"))
    return `The right side of a ${type} JOIN cannot read from the left`;
  if (!isCross && !condition && !hasTemplateGap && right.kind !== "Unnest" && table.kind !== "Lateral")
    return "This JOIN needs an ON or USING clause";
  return undefined;
}

function mayBeLateral(table: syntax.TableExpression): boolean {
  return table.kind === "TableOperation"
    ? mayBeLateral(table.table)
    : table.kind !== "TableSubquery" && table.kind !== "ParenthesizedJoin";
}

function readsFrom(right: Scan, left: Scan): boolean {
  const read = columnsReadBy((mapper) => mapper.scan(right));
  return read.size > 0 && columnsOf(left).some((column) => read.has(column));
}

function joinUsing(
  left: NameList,
  right: NameList,
  node: syntax.Using,
  type: Join["type"],
  join: (condition: Expression) => Join,
  session: Session,
): Source {
  const tests: Expression[] = [];
  const merged = node.columns.map((name): Binding => {
    session.probeAt(name.name)?.expectName(name, columnScope(left), columnScope(right));
    const pair = [usingColumn(left, name, "left", session), usingColumn(right, name, "right", session)];
    const test = callBuiltIn("$equal", pair, name, { session });
    tests.push(test);
    const value =
      test.kind !== "Call"
        ? test
        : type === "FULL"
          ? callBuiltIn("COALESCE", pair, name, { session })
          : (pair[Number(type === "RIGHT")] ?? test);
    return {
      column: { ...newColumn(name.name, value.type, name), ...(type !== "FULL" && { copyOf: value }) },
      value,
    };
  });
  const keys = node.columns.map(({ name }) => name.toLowerCase());
  const both = mergeNames(left, right);
  const others: NameList = {
    ...both,
    ranges: both.ranges.filter(
      ({ name, names }) => !keys.includes(name.toLowerCase()) || !names.columns.some(({ isRow }) => isRow),
    ),
    columns: both.columns
      .filter(({ name }) => !keys.includes(name?.toLowerCase() ?? ""))
      .map((visible) =>
        visible.isRow ? { ...visible, hiddenFields: [...(visible.hiddenFields ?? []), ...keys] } : visible,
      ),
  };
  const condition = tests.length === 1 && tests[0] ? tests[0] : callBuiltIn("$and", tests, node, { session });
  // Which columns are merged is not known, so neither is which names are ambiguous.
  if (keys.some(hasHole) || session.hasGap(node)) {
    const value = session.hole(node, [], "gaps");
    const unknownColumns = newColumn(undefined, value.type);
    return {
      scan: addCompute(join(condition), [{ column: unknownColumns, value }]),
      names: { columns: [], ranges: both.ranges, unknownColumns: [unknownColumns] },
    };
  }
  return {
    scan: addCompute(join(condition), merged),
    names: mergeNames(namesOfColumns(merged.map(({ column }) => column)), others),
  };
}

/** In USING a column is meant, even where a table has the same name. */
function columnScope(names: NameList): Scope {
  return scopeOf({ ...names, ranges: [] }, undefined);
}

function usingColumn(names: NameList, node: syntax.Identifier, side: string, session: Session): Expression {
  const { name } = node;
  if (hasHole(name)) return session.hole(node);
  const scope = columnScope(names);
  const target = lookUp(scope, name, node);
  noteLookUp(scope, node, target, session);
  if (!target)
    return session.fail(
      "unknown-name",
      node,
      `The ${side} side of the join has no column ${name}${didYouMean(name, scope.visibleNames())}`,
    );
  if (target.kind === "ambiguous")
    return session.fail(
      "ambiguous-name",
      node,
      `The ${side} side of the join has more than one column named ${name}`,
    );
  return target.kind === "value" ? target.value : rowValue(target.range.names, node);
}
