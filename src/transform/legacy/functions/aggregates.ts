import { literalValue } from "../../../analyze/resolved/conditions.ts";
import type { Call, Expression } from "../../../analyze/resolved/index.ts";
import { displayName } from "../../../functions/definition.ts";
import { DEFAULT_QUANTILES } from "../../../functions/legacy/aggregates.ts";
import { CASTS } from "../../../functions/legacy/casts.ts";
import { type Fragment, joinSql, keyword, type Sql, sql } from "../../sql.ts";
import { operand, Precedence } from "../code.ts";
import type { CallConversion, Converter } from "../converter.ts";
import type { CallConversions } from "./shared.ts";
import { windowOf, writtenCall } from "./windows.ts";

const DEFAULT_THRESHOLD = 1000n;

/** The call under another name and with another first argument, in the author's layout. */
function renamed(name: string, first: Fragment, call: Call, converter: Converter): Sql {
  const node = writtenCall(call);
  return converter.keep(node, [
    [node.callee, keyword(name)],
    ...node.args.slice(0, 1).map((arg) => [arg, first] as const),
  ]);
}

/** The ORDER BY of a call within a scope. Across rows there is none. */
function orderOf(call: Call, converter: Converter, direction = ""): Sql | undefined {
  const offsets = converter.offsets.get(call.syntax) ?? [];
  return offsets.length > 0
    ? sql` ORDER BY ${offsets.map((offset) => sql`${offset}${keyword(direction)}`)}`
    : undefined;
}

/** GoogleSQL's DISTINCT takes no window with an ORDER BY or a frame. */
const countDistinct: CallConversion = ([value], call, converter) => {
  const { over } = writtenCall(call);
  const window = windowOf(call);
  const suffix = over && sql` ${converter.convert(over)}`;
  return window?.orderBy || window?.frame
    ? sql`WITH(${"seen"} AS ARRAY_AGG(${value})${suffix}, (SELECT COUNT(DISTINCT ${"item"}) FROM UNNEST(${"seen"}) AS ${"item"}))`
    : sql`COUNT(DISTINCT ${value})${suffix}`;
};

function concatenation(isQuoting: boolean): CallConversion {
  return ([value, separator], call, converter) => {
    const order = orderOf(call, converter);
    const quotes = isQuoting && mayHaveQuote(call.args[0]);
    const habits = [
      "skips NULLs",
      quotes && "does not quote a value for holding the separator",
      !order && "has no fixed order",
    ];
    converter.warn(
      writtenCall(call).callee,
      `STRING_AGG ${new Intl.ListFormat("en").format(habits.filter((habit) => habit !== false))}; what ${call.fn.label} did is undocumented`,
    );
    const text = quotes
      ? sql`REGEXP_REPLACE(REPLACE(${value}, '"', '""'), ${String.raw`r'(?s).*".*', r'"\0"'`})`
      : value;
    return order
      ? sql`STRING_AGG(${[text, separator]}${order})`
      : renamed("STRING_AGG", text, call, converter);
  };
}

function mayHaveQuote(value: Expression | undefined): boolean {
  if (value?.kind === "Literal") return String(value.value).includes('"');
  const source = value?.kind === "Call" && value.fn === CASTS.get("STRING") ? value.args[0] : value;
  return !source || ["STRING", "BYTES", "UNKNOWN"].includes(source.type.kind);
}

function warnOfOrder(call: Call, converter: Converter): void {
  converter.warn(
    writtenCall(call).callee,
    `Rows have no order, so this may pick a different value than ${call.fn.label} did; to choose, use ARRAY_AGG with an ORDER BY`,
  );
}

function edge(end: "FIRST" | "LAST"): CallConversion {
  return ([value], call, converter) => {
    const order = orderOf(call, converter, end === "LAST" ? " DESC" : "");
    if (order) return sql`ARRAY_AGG(${value}${order} LIMIT 1)[SAFE_OFFSET(0)]`;
    warnOfOrder(call, converter);
    // ANY_VALUE is cheaper, but it would give the same value for two positions.
    return picksElsewhere(call, converter)
      ? sql`ARRAY_${keyword(end)}(ARRAY_AGG(${value}))`
      : renamed("ANY_VALUE", value, call, converter);
  };
}

function picksElsewhere({ fn }: Call, { analysis }: Converter): boolean {
  return [...analysis.resolutions.aggregations.values()].some(
    ({ call }) => call.fn !== fn && ["FIRST", "LAST", "NTH"].includes(displayName(call.fn)),
  );
}

export const AGGREGATE_CONVERSIONS: CallConversions = {
  EXACT_COUNT_DISTINCT: countDistinct,
  COUNT_DISTINCT(args, call, converter) {
    const threshold = call.args[1] ? literalValue(call.args[1]) : DEFAULT_THRESHOLD;
    if (!windowOf(call))
      converter.warn(
        call.syntax,
        `COUNT(DISTINCT) is now exact; legacy SQL gave an estimate above ${typeof threshold === "bigint" ? `${threshold} values` : "its threshold"}`,
      );
    return countDistinct(args, call, converter);
  },

  GROUP_CONCAT: concatenation(true),
  GROUP_CONCAT_UNQUOTED: concatenation(false),

  SOME: ([test], call, converter) => sql`IFNULL(${renamed("LOGICAL_OR", test, call, converter)}, FALSE)`,
  EVERY: ([test], call, converter) => sql`IFNULL(${renamed("LOGICAL_AND", test, call, converter)}, TRUE)`,

  FIRST: edge("FIRST"),
  LAST: edge("LAST"),
  NTH([position, value], call, converter) {
    const order = orderOf(call, converter);
    if (!order) warnOfOrder(call, converter);
    return sql`ARRAY_AGG(${value}${order} LIMIT ${position})[SAFE_ORDINAL(${position})]`;
  },
  NTH_ELEMENT: ([position, array]) => sql`${array}[SAFE_ORDINAL(${position})]`,

  NEST([value], call, converter) {
    converter.warn(call.syntax, "ARRAY_AGG keeps NULLs; legacy SQL does not say whether NEST did");
    return renamed("ARRAY_AGG", joinSql([value, orderOf(call, converter)], ""), call, converter);
  },
  UNIQUE: ([value], call, converter) =>
    renamed("ARRAY_AGG", sql`DISTINCT ${value} IGNORE NULLS`, call, converter),

  QUANTILES([value, written], call, converter) {
    converter.warn(
      call.syntax,
      "APPROX_QUANTILES estimates differently from QUANTILES, so its values may differ",
    );
    const count = written ? literalValue(call.args[1]) : DEFAULT_QUANTILES;
    const intervals =
      typeof count === "bigint"
        ? String(count - 1n)
        : written && sql`${operand(written, Precedence.SUM)} - 1`;
    return sql`APPROX_QUANTILES(${value}, ${intervals})`;
  },
};
