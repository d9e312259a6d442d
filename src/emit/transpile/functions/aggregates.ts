import type { Expression } from "../../../analyze/resolved/expression.ts";
import type { Aggregation } from "../../../analyze/resolved/index.ts";
import { canonicalName, displayName } from "../../../functions/definition.ts";
import { containsUnknown, FLOAT64, INT64, isDecimal, isNumber } from "../../../types/type.ts";
import { isNaNSql, sortItems, type Term, termOf, withBinaryCollation } from "../comparisons.ts";
import { decline, Declined } from "../engine.ts";
import { writeExpression } from "../expressions.ts";
import { writeSortKeys } from "../grouping.ts";
import { writeLiteral } from "../literals.ts";
import { allOf, caseWhen, cast, infix, not } from "../sql.ts";
import { joinSql, Phrase, phraseOf, SQL, type Sql } from "../tree.ts";
import { Writer } from "../writer.ts";
import type { Modifiers } from "./aggregate-primitives.ts";
import { combine } from "./combine.ts";
import { createCallSite, writeArguments } from "./index.ts";
import { writePercentile, writeQuantiles } from "./percentiles.ts";
import { STATISTIC_TRANSLATIONS } from "./statistics.ts";
import { countAt } from "./text/shared.ts";
import { rangeFromKey } from "./time/ranges.ts";
import { asInteger, type CallSite, type Translation, type Translations } from "./translation.ts";

export interface AggregateSite extends CallSite {
  readonly aggregation: Aggregation;
  readonly isWindow: boolean;
  /** Calls an aggregate of the engine with this call's DISTINCT, ORDER BY, WHERE and OVER. */
  readonly apply: (name: string, args: Sql, modifiers?: Modifiers) => Sql;
}

/** An array from ARRAY_AGG, whose first element the engine can find without collecting the others. */
export class CollectedArray extends Phrase {
  constructor(
    array: Sql,
    readonly first: Sql,
  ) {
    super([phraseOf(array)]);
  }
}

type Translate = (site: AggregateSite) => Sql;

const nativeAggregate = (name: string): Translation<AggregateSite> => ({
  write: ({ apply, args }) => apply(name, joinSql(args)),
});
const notNullTests = ({ nullTests }: AggregateSite): Sql[] => nullTests(0).map(not);

function extreme(name: "min" | "max", site: AggregateSite): Sql {
  const {
    apply,
    args: [value = ""],
    call: { type },
    term,
    writer,
  } = site;
  if (type.kind === "ARRAY" || (type.kind === "INTERVAL" && writer.engine.time.intervalKey))
    return writer.engine.aggregation.extremeByKey(site, name);
  if (type.kind === "RANGE") return rangeFromKey(apply(name, withBinaryCollation(value, type, writer)));
  if (type.kind === "BOOL") return apply(name === "min" ? "bool_and" : "bool_or", value);
  return caseWhen(
    [name === "min" && term(0).mayBeNaN && [isNaNSql(apply("max", value)), writeLiteral(NaN, type, writer)]],
    apply(name, withBinaryCollation(value, type, writer)),
  );
}

function numeric(translate: Translate): Translation<AggregateSite> {
  return {
    write: (site) =>
      isNumber(site.call.type.kind)
        ? translate(site)
        : decline(`${site.call.fn.name} of ${site.call.type.kind}`),
  };
}

function arrayAgg(site: AggregateSite): Sql {
  const {
    args: [value = ""],
    aggregation: { nulls, limit, distinct },
    writer,
    call,
  } = site;
  const { collect, first } = writer.engine.aggregation;
  const type = writer.type(call.type);
  const count = limit?.kind === "Literal" ? limit.value : undefined;
  if (count === 0n) return `NULL::${type}`;
  const modifiers = { where: nulls === "IGNORE" ? notNullTests(site) : [] };
  const all = collect(site, value, type, modifiers);
  const array = limit ? SQL`(${all})[1:${writeExpression(limit, writer)}]` : all;
  return distinct || site.isWindow || (limit && !count)
    ? array
    : new CollectedArray(array, first(site, value, modifiers));
}

/** The value at the greatest or least key, and among ties one that is not NULL. NaN is both greatest and least. */
function valueAtExtreme(site: AggregateSite, key: Term, descending: boolean): Sql {
  const { writer } = site;
  const order = sortItems(
    { ...key, mayBeNull: false, mayBeNaN: false },
    { descending, nullsFirst: false },
    writer,
  );
  if (site.aggregation.distinct) decline(`${site.call.fn.name} with DISTINCT`);
  if (site.call.type.kind === "ARRAY" && !writer.engine.hasNestedArrays)
    decline(`${site.call.fn.name} of arrays`);
  return writer.engine.aggregation.first(site, site.args[0] ?? "", {
    where: [not(writer.isNull(key.sql, key.type))],
    orderBy: [
      ...(key.mayBeNaN && !descending ? [not(isNaNSql(key.sql))] : []),
      ...order,
      ...site.nullTests(0),
    ],
  });
}

function anyValue(site: AggregateSite): Sql {
  const { aggregation, args, writer } = site;
  if (!aggregation.havingModifier) return site.apply("any_value", joinSql(args));
  const { value: key, max } = aggregation.havingModifier;
  const sql = writeExpression(key, writer);
  // DuckDB rejects a bare literal in ORDER BY.
  const sortable = mayBeLiteral(key, writer) ? cast(sql, writer.type(key.type)) : sql;
  return valueAtExtreme(site, termOf(key, sortable, writer), max);
}

function navigation(name: string): Translation<AggregateSite> {
  return {
    write: ({ apply, args: [value = "", count, fallback], aggregation: { nulls }, writer, call }) => {
      const nullHandling =
        nulls === "IGNORE"
          ? writer.engine.aggregation.hasWindowModifiers
            ? " IGNORE NULLS"
            : decline(`${call.fn.name} with IGNORE NULLS`)
          : "";
      return apply(
        name,
        SQL`${joinSql([
          call.args[0]?.kind === "Literal" ? cast(value, writer.type(call.type)) : value,
          count && asInteger(count),
          fallback,
        ])}${nullHandling}`,
      );
    },
  };
}

/** A test that the row is among the first or last few of its partition. */
function edgeTest(write: (site: AggregateSite, count: Sql) => Sql): Translation<AggregateSite> {
  return {
    handlesSafe: true,
    limits: "a number of rows that is not a literal",
    write: (site) => {
      const count = site.literal(0);
      if (count === undefined) return decline("a number of rows that is not a literal");
      return typeof count === "bigint" && count >= 0n
        ? write(site, countAt(site, 0))
        : site.fail("The number of rows can be neither negative nor NULL");
    },
  };
}

export const AGGREGATE_TRANSLATIONS: Translations<AggregateSite> = {
  COUNT: {
    handlesSafe: true,
    isGeneric: true,
    write: ({ apply, args: [value] }) => apply("count", value || "*"),
  },
  COUNTIF: {
    handlesSafe: true,
    write: ({ apply, args: [test = ""], aggregation }) =>
      apply("count", aggregation.distinct ? test : "*", { where: [test] }),
  },
  SUM: numeric(({ apply, args: [value = ""], call, writer }) =>
    call.type.kind === "FLOAT64" || (call.type.kind === "NUMERIC" && writer.engine.numbers.hasFixedScale)
      ? apply("sum", value)
      : cast(apply("sum", value), writer.type(call.type)),
  ),
  AVG: numeric((site) => {
    const {
      apply,
      args: [value = ""],
      call: { type },
      term,
      writer,
    } = site;
    if (isDecimal(type.kind))
      return combine(
        site,
        [
          [apply("sum", value), type],
          [apply("count", value), INT64],
        ],
        ([sum = "", count = ""]) => writer.engine.numbers.decimalQuotient(sum, count, type, writer),
      );
    return term(0).type.kind === "FLOAT64" || writer.engine.aggregation.averagesAsFloat
      ? apply("avg", value)
      : cast(apply("avg", value), writer.type(FLOAT64));
  }),
  MIN: { write: (site) => extreme("min", site), handlesSafe: true },
  MAX: { write: (site) => extreme("max", site), handlesSafe: true },
  ANY_VALUE: { write: anyValue, handlesSafe: true },
  MAX_BY: { write: (site) => valueAtExtreme(site, site.term(1), true), handlesSafe: true },
  MIN_BY: { write: (site) => valueAtExtreme(site, site.term(1), false), handlesSafe: true },
  LOGICAL_AND: { ...nativeAggregate("bool_and"), handlesSafe: true },
  LOGICAL_OR: { ...nativeAggregate("bool_or"), handlesSafe: true },
  ...Object.fromEntries(
    ["BIT_AND", "BIT_OR", "BIT_XOR"].map((name) => [
      name,
      { ...numeric(({ apply, args }) => apply(name.toLowerCase(), joinSql(args))), handlesSafe: true },
    ]),
  ),
  APPROX_COUNT_DISTINCT: {
    write: ({ apply, args }) => apply("count", SQL`DISTINCT ${joinSql(args)}`, { ignoresModifiers: true }),
  },
  ARRAY_AGG: { write: arrayAgg, handlesSafe: true },
  STRING_AGG: {
    handlesSafe: true,
    write: ({ apply, args: [value = "", separator], call }) =>
      call.type.kind === "STRING"
        ? apply("string_agg", SQL`${value}, ${separator || "','"}`)
        : decline("STRING_AGG of BYTES"),
  },
  PERCENTILE_CONT: { write: (site) => writePercentile(site, "cont"), limits: "DISTINCT" },
  PERCENTILE_DISC: { write: (site) => writePercentile(site, "disc"), limits: "DISTINCT" },
  APPROX_QUANTILES: { write: writeQuantiles, limits: "a number of quantiles that is not a literal" },
  ...STATISTIC_TRANSLATIONS,
  ...Object.fromEntries(
    ["ROW_NUMBER", "RANK", "DENSE_RANK", "PERCENT_RANK", "CUME_DIST"].map((name) => [
      name,
      { ...nativeAggregate(name.toLowerCase()), handlesSafe: true },
    ]),
  ),
  IS_FIRST: edgeTest(({ apply }, count) => infix("<=", apply("row_number", ""), count)),
  IS_LAST: edgeTest(({ apply }, count) => SQL`${apply("lead", SQL`TRUE, ${count}`)} IS NULL`),
  NTILE: { write: ({ apply, args }) => apply("ntile", asInteger(joinSql(args))) },
  ...Object.fromEntries(
    ["LAG", "LEAD", "FIRST_VALUE", "LAST_VALUE", "NTH_VALUE"].map((name) => [
      name,
      navigation(name.toLowerCase()),
    ]),
  ),
};

/** `window` is the OVER clause, or empty. */
export function writeAggregation(aggregation: Aggregation, window: Sql, writer: Writer): Sql {
  const { call, distinct: isDistinct, where, orderBy } = aggregation;
  const { engine } = writer;
  const translation =
    engine.aggregates[canonicalName(call.fn)] ?? AGGREGATE_TRANSLATIONS[canonicalName(call.fn)];
  try {
    if (!translation) return decline(displayName(call.fn));
    if (call.safe && !translation.handlesSafe) decline(`SAFE.${displayName(call.fn)}`);
    if (!containsUnknown(call.type)) writer.type(call.type);
    const order = writeSortKeys(orderBy, writer);
    const filters = where ? [writeExpression(where, writer)] : [];
    const apply: AggregateSite["apply"] = (
      name,
      args,
      { where: extraFilters = [], orderBy: keys = order, ignoresModifiers = false, withinGroup } = {},
    ) => {
      const tests = [...filters, ...extraFilters];
      const modified = [isDistinct && "DISTINCT", args, keys.length > 0 && SQL`ORDER BY ${joinSql(keys)}`];
      const clauses = [
        SQL`${name}(${ignoresModifiers ? args : joinSql(modified, " ")})`,
        withinGroup && SQL`WITHIN GROUP (ORDER BY ${withinGroup})`,
        tests.length > 0 && SQL`FILTER (WHERE ${allOf(tests)})`,
      ];
      return SQL`${joinSql(clauses, " ")}${window}`;
    };
    // PostgreSQL cannot choose an aggregate for a bare string.
    const args = writeArguments(call, translation, writer).map((sql, index) =>
      index === 0 && call.args[0]?.type.kind === "STRING" && mayBeLiteral(call.args[0], writer)
        ? cast(sql, writer.type(call.args[0].type))
        : sql,
    );
    return translation.write({
      ...createCallSite(call, args, writer),
      aggregation,
      apply,
      isWindow: window !== "",
    });
  } catch (error) {
    throw error instanceof Declined && !error.span ? error.inCall(call) : error;
  }
}

function mayBeLiteral(node: Expression, { boundColumns }: Writer): boolean {
  return node.kind === "ColumnRef"
    ? boundColumns.get(node.column)?.kind === "constant"
    : node.kind === "Literal" || node.kind === "Parameter" || node.kind === "Cast";
}
