/**
 * Translates casts. The engines' casts accept other texts than GoogleSQL's, round differently and print
 * differently, so each pair of scalar types has an entry in `table.ts`. Arrays and structs convert component
 * by component. A pair without an entry is declined.
 */

import { literal } from "../../../analyze/expressions/coerce.ts";
import type { Cast, Expression } from "../../../analyze/resolved/index.ts";
import { catchRuntimeError } from "../../../syntax/sql-error.ts";
import { createConverter } from "../../../types/casts/index.ts";
import {
  containsType,
  containsUnknown,
  equivalent,
  isDecimal,
  type Type,
  typeName,
  UNKNOWN,
} from "../../../types/type.ts";
import { decline, declineWithoutSchema, type Member } from "../engine.ts";
import { writeAs, writeExpression, writeWithExactType } from "../expressions.ts";
import { inlineOrCallHelper } from "../helpers.ts";
import { caseWhen, cast, not } from "../sql.ts";
import { SQL, type Sql } from "../tree.ts";
import { Writer } from "../writer.ts";
import { convertWithFormat } from "./formats.ts";
import { type ConversionSite, ifValid } from "./site.ts";
import { CONVERSIONS } from "./table.ts";

/** Folds the cast of a scalar literal to a literal. `undefined` if the cast fails or cannot be folded. */
export function foldCast(
  { operand: source, type, declared, format, timeZone, syntax: node }: Cast,
  writer: Writer,
): Expression | undefined {
  if (
    source.kind !== "Literal" ||
    format ||
    timeZone ||
    !(
      Object.hasOwn(CONVERSIONS, `${source.type.kind} ${type.kind}`) ||
      [source.type.kind, type.kind].some((kind) => kind === "RANGE" || kind === "INTERVAL")
    )
  )
    return undefined;
  const value = catchRuntimeError(() =>
    createConverter(source.type, declared ?? type, { timeZone: writer.timeZone })(source.value),
  );
  return value === undefined ? undefined : literal(value, type, node);
}

/** Enforces type parameters such as those of NUMERIC(5, 2) or STRING(10). */
function enforceTypeParameters(site: ConversionSite, declared: Type): Sql {
  const { sql, to, writer } = site;
  const [limit, scale = 0] = ("parameters" in declared && declared.parameters) || [];
  if (limit === undefined) return decline(`the length or precision of ${typeName(declared)}`);
  const declaredSite: ConversionSite = { ...site, to: declared };
  if (!isDecimal(to.kind))
    return limit === Infinity
      ? sql
      : ifValid(
          declaredSite,
          SQL`${to.kind === "BYTES" ? "octet_length" : "length"}(${sql}) <= ${limit}`,
          sql,
          to,
        );
  const rounded = cast(SQL`round(${sql}, ${scale})`, writer.type(to));
  return limit === Infinity
    ? rounded
    : ifValid(declaredSite, SQL`abs(${rounded}) < 1${"0".repeat(limit - scale)}`, rounded, to);
}

/** Whether the expression is a rounded number, which a cast need not round again. */
function isRounded(node: Expression): boolean {
  return node.kind === "Call" && /^(CEIL|CEILING|FLOOR|ROUND|TRUNC)$/.test(node.fn.name) && !node.args[1];
}

export function writeCast(node: Cast, writer: Writer): Sql {
  const { operand: source, type, mode, format, timeZone, declared } = node;
  if (timeZone && !format) decline("CAST with a time zone");
  if (containsUnknown(source.type)) declineWithoutSchema("the type that is cast");
  const folded = foldCast(node, writer);
  if (folded) return writeWithExactType(folded, type, writer);
  const isSame = equivalent(source.type, type);
  const isSafe = mode === "safe";
  return inlineOrCallHelper(
    node,
    [isSame ? writeAs(source, type, writer) : writeExpression(source, writer)],
    writer,
    ([operandSql = ""]) => {
      const sql = format
        ? convertWithFormat(node, { sql: operandSql, to: type, isSafe, writer })
        : isSame || (type.kind === "INT64" && !isSafe && isRounded(source))
          ? cast(operandSql, writer.type(type))
          : convert(operandSql, source.type, type, writer, isSafe);
      return declared ? enforceTypeParameters({ sql, to: type, isSafe, writer }, declared) : sql;
    },
  );
}

/** Converts a value to another type. With `isSafe`, a failed conversion gives NULL. */
export function convert(sql: Sql, from: Type, to: Type, writer: Writer, isSafe = false): Sql {
  // A range and a string have the same type in the engines.
  const hasRange = [from, to].some((type) => containsType(type, ({ kind }) => kind === "RANGE"));
  if (writer.type(from) === writer.type(to) && (hasRange ? equivalent(from, to) : from.kind === to.kind))
    return sql;
  if (from.kind === "ARRAY" && to.kind === "ARRAY" && !isSafe)
    return writer.withAlias("item", (item) =>
      writer.engine.mapArray(sql, item, (element) => convert(element, from.element, to.element, writer)),
    );
  if (from.kind === "STRUCT" && to.kind === "STRUCT" && !isSafe) {
    const fields = writer
      .fieldNames(to)
      .map((name, index): Member => [
        name,
        convert(
          writer.field(sql, from, index),
          from.fields[index]?.type ?? UNKNOWN,
          to.fields[index]?.type ?? UNKNOWN,
          writer,
        ),
      ]);
    return caseWhen([[not(writer.isNull(sql, from)), writer.engine.struct(fields, () => writer.type(to))]]);
  }
  const conversion = CONVERSIONS[`${from.kind} ${to.kind}`];
  return conversion
    ? conversion({ sql, to, writer, isSafe })
    : decline(`${isSafe ? "SAFE_CAST" : "CAST"} from ${from.kind} to ${to.kind}`);
}
