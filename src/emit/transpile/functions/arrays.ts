import type { Subquery } from "../../../analyze/resolved/index.ts";
import { elementOf, equivalent, innermostElementType } from "../../../types/type.ts";
import { arrayLength, offsetSeries } from "../comparisons.ts";
import { decline } from "../engine.ts";
import { writeExpression } from "../expressions.ts";
import { Reference } from "../references.ts";
import { allOf, anyOf, caseWhen, chain, hasSubquery, infix, not, parenthesize } from "../sql.ts";
import { joinSql, phraseOf, PRECEDENCE, SQL, type Sql } from "../tree.ts";
import { Writer } from "../writer.ts";
import { type CallSite, type Translation, type Translations, unlessNull } from "./translation.ts";

/** An engine's own operations on arrays, from which the translations are built. */
export interface ArrayPrimitives {
  length(array: Sql): Sql;
  /** Whether a subscript may follow a call without parentheses around that. */
  readonly subscriptsCalls: boolean;
  /** A select-list expression that yields a row for each number from 0 to `count - 1`. */
  offsets(count: Sql): Sql;
  /** Whether `mapArray` can apply an expression that has a subquery. */
  readonly mapsWithSubqueries: boolean;
  /** The array of what a call to `generate_series` gives. */
  fromSeries(series: Sql): Sql;
  /** The result for a NULL array does not matter. */
  reverse(array: Sql, writer: Writer): Sql;
  /** A faster form of a subquery over an array, if the engine has one for it. */
  subquery?(node: Subquery, writer: Writer): Sql | undefined;
}

function subscriptable(array: Sql, { engine }: Writer): Sql {
  const isCall = phraseOf(array).precedence === PRECEDENCE.atom && phraseOf(array).parts.at(-1) === ")";
  return array instanceof Reference || (isCall && engine.arrays.subscriptsCalls) ? array : SQL`(${array})`;
}

/** PostgreSQL converts a constant position to 32 bits when it plans, even in a branch that is never taken. No array is that long. */
function clampPosition(position: bigint): bigint {
  return position < 0n ? 0n : position < 2n ** 30n ? position : 2n ** 30n;
}

/** The engines count from 1, give NULL out of range, and DuckDB counts a negative index from the end. */
function subscript(first: 0 | 1, isSafe: boolean): Translation {
  return {
    handlesSafe: true,
    write: ({ args: [array = "", index = ""], literal: valueAt, writer, fail, term }) => {
      if (term(0).type.kind !== "ARRAY") decline("this subscript");
      const constant = valueAt(1);
      const position =
        typeof constant === "bigint"
          ? clampPosition(constant + BigInt(1 - first))
          : first === 0
            ? infix("+", index, "1")
            : index;
      const element = SQL`${subscriptable(array, writer)}[${position}]`;
      const isLow = typeof constant === "bigint" ? constant < first : undefined;
      if (isSafe && isLow === false) return element;
      const length = arrayLength(array, writer);
      const isWithin = allOf(
        infix(">=", index, String(first)),
        infix(first === 0 ? "<" : "<=", index, length),
      );
      if (isSafe) return caseWhen([[isWithin, element]]);
      const isHigh = infix(first === 0 ? ">=" : ">", index, length);
      const failure = fail("The array has no such element");
      if (isLow === false) return caseWhen([[isHigh, failure]], element);
      const isGiven = allOf(...[array, index].map((own) => SQL`${parenthesize(own)} IS NOT NULL`));
      return caseWhen([
        [isWithin, element],
        [isGiven, failure],
      ]);
    },
  };
}

/** The engines treat a NULL array as an empty one here. */
function concatenateArrays({ args, nullTests }: CallSite): Sql {
  return unlessNull(nullTests(), chain("||", args));
}

function generateArray(site: CallSite): Sql {
  const {
    args: [low = "", high = "", step],
    call,
    writer,
    nullTests,
    fail,
  } = site;
  if (innermostElementType(call.type).kind !== "INT64") decline("GENERATE_ARRAY of fractions");
  const series = SQL`generate_series(${joinSql([SQL`${parenthesize(low)}::BIGINT`, high, step])})`;
  const tests = nullTests();
  return caseWhen(
    [
      tests.length > 0 && [anyOf(tests), "NULL"],
      Boolean(step) && !site.literal(2) && [infix("=", step ?? "", "0"), fail("The step cannot be 0")],
    ],
    writer.engine.arrays.fromSeries(series),
  );
}

/** A path through an array, which applies its steps to each element. */
function mapPath({
  call: {
    args: [array, steps],
  },
  writer,
}: CallSite): Sql {
  const [element] = steps?.kind === "Lambda" ? steps.params : [];
  if (!array || !element || steps?.kind !== "Lambda") return decline("this path");
  return writer.withAlias("item", (item) =>
    writer.engine.mapArray(writeExpression(array, writer), item, (sql) => {
      writer.boundColumns.set(element, { sql, kind: "stored" });
      const body = writeExpression(steps.body, writer);
      return !writer.engine.arrays.mapsWithSubqueries && hasSubquery(body)
        ? decline("a subquery within a path")
        : body;
    }),
  );
}

export const ARRAY_TRANSLATIONS: Translations = {
  $offset: subscript(0, false),
  $ordinal: subscript(1, false),
  $safe_offset: subscript(0, true),
  $safe_ordinal: subscript(1, true),
  $concat: {
    handlesSafe: true,
    write: (site) => (site.call.type.kind === "ARRAY" ? concatenateArrays(site) : chain("||", site.args)),
  },
  ARRAY_CONCAT: { handlesSafe: true, write: concatenateArrays },
  ARRAY_LENGTH: { handlesSafe: true, write: ({ args: [array = ""], writer }) => arrayLength(array, writer) },
  ARRAY_REVERSE: {
    handlesSafe: true,
    write: ({ args: [array = ""], nullTests, writer }) =>
      unlessNull(nullTests(), writer.engine.arrays.reverse(array, writer)),
  },
  $path: { writesOwnArgs: true, write: mapPath },
  FLATTEN: {
    write: ({ args: [array = ""], term, call, writer }) => {
      let sql = array;
      for (let { type } = term(0); !equivalent(type, call.type); type = elementOf(type))
        sql = SQL`flatten(${sql})`;
      return writer.engine.hasNestedArrays || sql === array ? sql : decline("an array of arrays");
    },
  },
  ARRAY_FIRST_N: {
    handlesSafe: true,
    write: ({ args: [array, count = ""], fail, nullTests }) =>
      caseWhen(
        [[allOf(infix("<", count, "0"), ...nullTests(0).map(not)), fail("The count cannot be negative")]],
        SQL`(${array})[1:${count}]`,
      ),
  },
  ARRAY_DISTINCT: {
    handlesSafe: true,
    write: ({ args: [array = ""], nullTests, writer }) =>
      unlessNull(
        nullTests(),
        writer.withAlias(
          "u",
          (u) =>
            SQL`ARRAY(SELECT ${u}.element\nFROM (SELECT unnest(${array}) AS element, ${offsetSeries(arrayLength(array, writer), writer)} AS n) AS ${u}\nGROUP BY ${u}.element\nORDER BY min(${u}.n))`,
        ),
      ),
  },
  GENERATE_ARRAY: { write: generateArray, limits: "fractions" },
};
