import type { Expression, SortKey } from "../../analyze/resolved/index.ts";
import { isNeverNull } from "../../analyze/resolved/properties.ts";
import { componentsOf, elementOf, innermostElementType, STRING, type Type } from "../../types/type.ts";
import { decline, declineWithoutSchema } from "./engine.ts";
import { mayBeNaN } from "./facts.ts";
import { rangeToKey } from "./functions/time/ranges.ts";
import { allOf, anyOf, caseWhen, infix, not, parenthesize } from "./sql.ts";
import { joinSql, SQL, type Sql } from "./tree.ts";
import { Writer } from "./writer.ts";

/** A translated value, with the facts that decide which guards a comparison of it needs. */
export interface Term {
  readonly sql: Sql;
  readonly type: Type;
  readonly mayBeNaN: boolean;
  readonly mayBeNull: boolean;
}

export type Comparator = "=" | "<>" | "<" | "<=" | ">" | ">=";

export const COMPARATORS: Readonly<Record<string, Comparator>> = {
  $equal: "=",
  $not_equal: "<>",
  $less: "<",
  $less_or_equal: "<=",
  $greater: ">",
  $greater_or_equal: ">=",
};

export function termOf(node: Expression, sql: Sql, writer: Writer): Term {
  return { sql, type: node.type, mayBeNaN: mayBeNaN(node, writer), mayBeNull: !isNeverNull(node) };
}

function componentTerm(sql: Sql, type: Type): Term {
  return { sql, type, mayBeNaN: type.kind === "FLOAT64", mayBeNull: true };
}

export const isNaNSql = (sql: Sql): Sql => infix("=", sql, "'NaN'");

/**
 * Makes a string, or an array of strings, compare by code points. A range becomes the string by which it sorts.
 * An interval may become its length. Other values are unchanged.
 */
export function withBinaryCollation(sql: Sql, type: Type, writer: Writer): Sql {
  const { engine } = writer;
  if (type.kind === "RANGE") return withBinaryCollation(rangeToKey(sql), STRING, writer);
  if (type.kind === "INTERVAL") return engine.time.intervalKey?.(sql) ?? sql;
  return engine.binaryCollation && innermostElementType(type).kind === "STRING"
    ? SQL`${parenthesize(sql)} COLLATE ${engine.binaryCollation}`
    : sql;
}

/** Whether the engine's operators compare the term as GoogleSQL does. */
export function comparesNatively({ type, mayBeNaN: needsNaNGuard }: Term): boolean {
  return !needsNaNGuard && !["STRUCT", "ARRAY", "RANGE", "INTERVAL"].includes(type.kind);
}

export function compare(operator: Comparator, a: Term, b: Term, writer: Writer): Sql {
  const isEquality = operator === "=" || operator === "<>";
  if (a.type.kind === "STRUCT" || a.type.kind === "ARRAY") {
    if (!isEquality) return compareArrays(operator, a, b, writer);
    const equal = compareComponents(a, b, writer);
    return operator === "=" ? equal : not(equal);
  }
  if (a.type.kind === "RANGE" && !isEquality)
    return infix(operator, withBinaryCollation(a.sql, a.type, writer), rangeToKey(b.sql));
  if (a.type.kind === "INTERVAL")
    return infix(operator, ...[a, b].map(({ sql, type }) => withBinaryCollation(sql, type, writer)));
  const native = infix(operator, isEquality ? a.sql : withBinaryCollation(a.sql, a.type, writer), b.sql);
  // In both engines NaN equals itself and exceeds every number, so only the greater side needs a guard.
  const [greater, other] = operator.startsWith("<") ? [b, a] : [a, b];
  if (!greater.mayBeNaN || (isEquality && !other.mayBeNaN)) return native;
  const otherIsNull = other.mayBeNull ? [SQL`${parenthesize(other.sql)} IS NULL`] : [];
  return operator === "<>"
    ? anyOf(native, allOf(isNaNSql(greater.sql), ...otherIsNull.map(not)))
    : allOf(native, anyOf(infix("<>", greater.sql, "'NaN'"), ...otherIsNull));
}

/** Equality of structs or arrays. The engines treat two NULL components as equal, where GoogleSQL gives NULL. */
function compareComponents(a: Term, b: Term, writer: Writer): Sql {
  const [left, right] = [a.type, b.type];
  if (left.kind === "STRUCT" && left.fields.length === 0) return infix("=", a.sql, b.sql);
  if (left.kind === "STRUCT" && right.kind === "STRUCT")
    return allOf(
      ...left.fields.map(({ type }, index) =>
        compare(
          "=",
          componentTerm(writer.field(a.sql, left, index), type),
          componentTerm(writer.field(b.sql, right, index), right.fields[index]?.type ?? type),
          writer,
        ),
      ),
    );
  if (left.kind !== "ARRAY" || right.kind !== "ARRAY") return decline("this comparison");
  const sameLength = infix("=", arrayLength(a.sql, writer), arrayLength(b.sql, writer));
  return caseWhen(
    [
      [
        sameLength,
        writer.withAlias(
          "pairs",
          (pairs) =>
            SQL`TRUE = ALL (SELECT ${compare("=", componentTerm(`${pairs}.a`, left.element), componentTerm(`${pairs}.b`, right.element), writer)}\nFROM (SELECT unnest(${a.sql}) AS a, unnest(${b.sql}) AS b) AS ${pairs})`,
        ),
      ],
    ],
    sameLength,
  );
}

/** Orders two arrays by the first pair of elements that is not known to be equal, or else by their lengths. */
function compareArrays(operator: Comparator, a: Term, b: Term, writer: Writer): Sql {
  const lengths = [a, b].map(({ sql }) => arrayLength(sql, writer));
  const commonLength = SQL`least(${joinSql(lengths)})`;
  return caseWhen([
    [
      SQL`${infix("+", ...lengths)} IS NOT NULL`,
      writer.withAlias("pairs", (pairs) => {
        const [left, right] = [
          componentTerm(`${pairs}.a`, elementOf(a.type)),
          componentTerm(`${pairs}.b`, elementOf(b.type)),
        ];
        const isPastEnd = SQL`${pairs}.n = ${commonLength}`;
        return SQL`(SELECT ${caseWhen([[isPastEnd, infix(operator, ...lengths)]], compare(operator, left, right, writer))}\nFROM (SELECT unnest(${a.sql}) AS a, unnest(${b.sql}) AS b, ${offsetSeries(SQL`${commonLength} + 1`, writer)} AS n) AS ${pairs}\nWHERE ${isPastEnd} OR (${compare("=", left, right, writer)}) IS NOT TRUE\nORDER BY ${pairs}.n\nLIMIT 1)`;
      }),
    ],
  ]);
}

/** A select-list expression that yields a row for each number from 0 to `count - 1`. */
export function offsetSeries(count: Sql, { engine }: Writer): Sql {
  return engine.arrays.offsets(count);
}

/** A sort key for an array. Among elements too, GoogleSQL puts NULL first and NaN next. */
function sortableArray({ sql, type }: Term, writer: Writer): Sql {
  const element = elementOf(type);
  if (type.kind !== "ARRAY" || componentsOf(element).length > 0) decline("ordering these arrays");
  return writer.withAlias("item", (item) =>
    writer.engine.mapArray(sql, item, (value) =>
      writer.engine.aggregation.tuple([
        SQL`${value} IS NOT NULL`,
        ...(element.kind === "FLOAT64" ? [SQL`${value} <> 'NaN'`] : []),
        withBinaryCollation(value, element, writer),
      ]),
    ),
  );
}

/** A value that sorts as the term does, but for NULL and NaN. */
export function sortKey(term: Term, writer: Writer): Sql {
  return term.type.kind !== "RANGE" && componentsOf(term.type).length > 0
    ? sortableArray(term, writer)
    : withBinaryCollation(term.sql, term.type, writer);
}

export function arrayLength(array: Sql, { engine }: Writer): Sql {
  return engine.arrays.length(array);
}

/** The items of ORDER BY for one key. GoogleSQL puts NULL first and NaN next; the engines put both last. */
export function sortItems(
  term: Term,
  { descending, nullsFirst }: Omit<SortKey, "value">,
  writer: Writer,
): Sql[] {
  if (term.type.kind === "UNKNOWN") declineWithoutSchema("the type of this key");

  const nulls = term.mayBeNull ? ` NULLS ${nullsFirst ? "FIRST" : "LAST"}` : "";
  const item = (sql: Sql): Sql => SQL`${sql}${descending ? " DESC" : ""}${nulls}`;
  return [...(term.mayBeNaN ? [item(infix("<>", term.sql, "'NaN'"))] : []), item(sortKey(term, writer))];
}
