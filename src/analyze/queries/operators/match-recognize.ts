import { builtIn } from "../../../functions/index.ts";
import { findOption, implicitAlias, implicitName, sameName } from "../../../syntax/names.ts";
import type * as syntax from "../../../syntax/tree.ts";
import { BOOL } from "../../../types/type.ts";
import { type QueryContext, scalarContext } from "../../context.ts";
import { makeAggregation } from "../../expressions/aggregates.ts";
import { SyntaxArgument } from "../../expressions/arguments.ts";
import { expectType } from "../../expressions/coerce.ts";
import { resolveCondition, resolveExpression } from "../../expressions/index.ts";
import { matchCall } from "../../expressions/matching.ts";
import { columnRef, NO_NAMES } from "../../names.ts";
import type { Aggregation, Expression, Match, Relation, WindowCall } from "../../resolved/index.ts";
import { type Scope, scopeOf } from "../../scope.ts";
import { newColumn, Session } from "../../session.ts";
import { GroupingKeys } from "../keys.ts";
import { addWindow, resolveSortKey } from "../ordering.ts";
import { projectBindings } from "../relations.ts";
import type { Source } from "../tables.ts";
import { resolveMeasures } from "./measures.ts";
import { resolveRowPattern } from "./row-pattern.ts";
import { resolvePartitionKey } from "./sample.ts";

export function resolveMatchRecognize(
  source: Source,
  node: syntax.MatchRecognize,
  outer: QueryContext,
): Relation {
  const { session } = outer;
  const scope = scopeOf(source.names, outer.scope);
  const context = scalarContext(outer, "MATCH_RECOGNIZE", scope);
  const keys = new GroupingKeys(session, "is neither aggregated nor a key of PARTITION BY");
  const partitions = (node.partitionBy?.keys ?? []).map((key) => {
    const column = keys.add(resolvePartitionKey(key, context));
    return {
      column: newColumn(implicitName(key), column.type, implicitAlias(key)),
      value: columnRef(column, key),
    };
  });
  const orderBy = node.orderBy.items.map((item) => {
    if (item.value.kind === "IntegerLiteral")
      session.report("invalid-query", item, "This ORDER BY cannot use a column number");
    return resolveSortKey(item, resolveExpression(item.value, context), outer);
  });
  const names = node.definitions.items.map(({ name }) => name);
  const navigation: WindowCall[] = [];
  const window = { partitionBy: keys.bindings.map(({ value }) => value), orderBy, frame: undefined };
  const defineContext = scalarContext(
    outer,
    "DEFINE",
    defineClauseScope(names, scope, (aggregation) => navigation.push({ aggregation, ...window }), session),
  );
  const symbols = node.definitions.items.map(({ name, value }) => ({
    name: name.name,
    condition: resolveCondition(value, defineContext),
  }));

  const { measures, ...parts } = resolveMeasures(node.measures, source, names, keys, outer);
  const scan: Match = {
    kind: "Match",
    input: addWindow(source.scan, navigation),
    keys: keys.bindings,
    orderBy,
    pattern: resolveRowPattern(node.pattern.pattern, names, outer),
    symbols,
    overlaps: node.afterMatch?.skip === "TO NEXT ROW",
    longest: resolveLongest(node.options, outer),
    ...parts,
  };
  return projectBindings(scan, [...partitions, ...measures]);
}

/** PREV and NEXT are LAG and LEAD over the partition. */
function defineClauseScope(
  symbols: readonly syntax.Identifier[],
  parent: Scope,
  add: (call: Aggregation) => void,
  session: Session,
): Scope {
  return {
    ...scopeOf(NO_NAMES, parent),
    find(name, at) {
      const isSymbol =
        symbols.some((symbol) => sameName(symbol.name, name)) && parent.find(name, at)?.kind !== "value";
      return isSymbol && parent.unknowns.length === 0
        ? {
            kind: "value",
            value: session.fail("invalid-query", at, "DEFINE cannot read columns through a symbol"),
          }
        : undefined;
    },
    call({ node, name, args }, context) {
      const windowFunction = { PREV: "LAG", NEXT: "LEAD" }[name.join(".").toUpperCase()];
      if (!windowFunction) return undefined;
      if (args.length > 2)
        return session.fail("type-mismatch", node, `${name.join()} takes a value and a number of rows`);
      const call = matchCall(
        builtIn(windowFunction),
        args.map((arg) => new SyntaxArgument(arg, { ...context, scope: parent })),
        node,
        session,
      );
      if (call.kind !== "Call") return call;
      const aggregation = makeAggregation(call);
      add(aggregation);
      return columnRef(aggregation.column, node);
    },
  };
}

function resolveLongest(options: syntax.Options | undefined, outer: QueryContext): Expression | undefined {
  const { session } = outer;
  const option = findOption(options, "use_longest_match");
  const other = options?.entries.find((entry) => entry !== option);
  if (other) session.report("unknown-name", other, "MATCH_RECOGNIZE has the one option use_longest_match");
  const value =
    option &&
    expectType(
      resolveExpression(option.value, scalarContext(outer, "OPTIONS")),
      BOOL,
      "use_longest_match",
      session,
    );
  const isInvalid = value?.kind === "Literal" ? value.value === null : value?.kind === "Call";
  return option && isInvalid
    ? session.fail("invalid-query", option.value, "use_longest_match must be TRUE, FALSE or a parameter")
    : value;
}
