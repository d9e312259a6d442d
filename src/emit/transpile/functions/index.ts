/**
 * Translates calls to built-in scalar functions and operators. Each family has a table of translations by
 * name (see `translation.ts`), which add guards wherever an engine's function differs from GoogleSQL's on
 * NULL, NaN, overflow or invalid input. A function without an entry is declined.
 */

import { literal } from "../../../analyze/expressions/coerce.ts";
import type { Call, Expression } from "../../../analyze/resolved/index.ts";
import { canFail, isNeverNull } from "../../../analyze/resolved/properties.ts";
import { someExpression } from "../../../analyze/resolved/traverse.ts";
import { canonicalName, displayName } from "../../../functions/definition.ts";
import { containsUnknown, equivalent, UNKNOWN } from "../../../types/type.ts";
import { termOf } from "../comparisons.ts";
import { decline, declineWithoutSchema } from "../engine.ts";
import { shareOperands, writeAs, writeExpression } from "../expressions.ts";
import { dividesOrRaises, mayRaise } from "../facts.ts";
import { inlineOrCallHelper } from "../helpers.ts";
import { hasSubquery } from "../sql.ts";
import { SQL, type Sql } from "../tree.ts";
import { Writer } from "../writer.ts";
import { CollectedArray } from "./aggregates.ts";
import { ARITHMETIC_TRANSLATIONS } from "./arithmetic.ts";
import { ARRAY_TRANSLATIONS } from "./arrays.ts";
import { ERROR_TRANSLATIONS } from "./errors.ts";
import { JSON_TRANSLATIONS } from "./json/index.ts";
import { LOGIC_TRANSLATIONS } from "./logic.ts";
import { MATH_TRANSLATIONS } from "./math/index.ts";
import { TEXT_TRANSLATIONS } from "./text/index.ts";
import { TIME_TRANSLATIONS } from "./time/index.ts";
import type { CallSite, Translation, Translations } from "./translation.ts";

export const SCALAR_TRANSLATIONS: Translations = {
  ...LOGIC_TRANSLATIONS,
  ...ERROR_TRANSLATIONS,
  ...ARITHMETIC_TRANSLATIONS,
  ...ARRAY_TRANSLATIONS,
  ...MATH_TRANSLATIONS,
  ...TEXT_TRANSLATIONS,
  ...JSON_TRANSLATIONS,
  ...TIME_TRANSLATIONS,
};

/** Functions that merge their arguments into one result, so struct arguments must share the result's field names. */
const MERGING_FUNCTIONS = /^(\$case|\$case_value|\$concat|IF|IFNULL|NULLIF|COALESCE|ARRAY_CONCAT|LAG|LEAD)$/;
/** Operators whose arguments may each have a line and a comment, and so get an anchor. */
const LIST_OPERATORS = /^\$(and|or|in|case|case_value)$/;

export function createCallSite(call: Call, args: readonly Sql[], writer: Writer): CallSite {
  const nodeAt = (index: number): Expression => call.args[index] ?? literal(null, UNKNOWN, call.syntax);
  return {
    call,
    writer,
    args,
    term: (index) => termOf(nodeAt(index), args[index] ?? "", writer),
    literal(index) {
      const node = call.args[index];
      return node?.kind === "Literal" ? node.value : undefined;
    },
    nullTests: (...indexes) =>
      (indexes.length > 0 ? indexes : [...args.keys()]).flatMap((index) =>
        args[index] && !isNeverNull(nodeAt(index)) ? writer.isNull(args[index], nodeAt(index).type) : [],
      ),
    fail: (message) => (call.safe ? `NULL::${writer.type(call.type)}` : writer.fail(message, call.type)),
  };
}

export function writeArguments(
  call: Call,
  { isGeneric, writesOwnArgs: isRaw }: Omit<Translation, "write">,
  writer: Writer,
): Sql[] {
  const unknown = call.args.find((arg) => arg && containsUnknown(arg.type));
  if (unknown && !isGeneric)
    declineWithoutSchema(
      `the type of ${unknown.kind === "UnknownField" ? unknown.name : "this value"}`,
      unknown.syntax,
    );
  const written: Sql[] = [];
  // A loop, since a callback would cost nested calls a third more stack.
  for (const arg of isRaw ? [] : call.args) {
    const isMerged = arg && MERGING_FUNCTIONS.test(call.fn.name) && equivalent(arg.type, call.type);
    const sql = isMerged ? writeAs(arg, call.type, writer) : arg ? writeExpression(arg, writer) : "";
    written.push(arg && LIST_OPERATORS.test(call.fn.name) ? SQL`${writer.anchor(arg.syntax)}${sql}` : sql);
  }
  return written;
}

export function writeCall(call: Call, writer: Writer): Sql {
  const { engine } = writer;
  const translation = engine.functions[canonicalName(call.fn)] ?? SCALAR_TRANSLATIONS[canonicalName(call.fn)];
  if (!translation) return decline(displayName(call.fn));
  if (call.fn.shortCircuits) declineEagerFailures(call, writer);
  const prepared = translation.prepare?.(call, writer) ?? call;
  const operands = writeArguments(prepared, translation, writer);
  const [array] = operands;
  if (array instanceof CollectedArray && isFirstSubscript(call)) return array.first;
  const write = (args: readonly Sql[]): Sql => translation.write(createCallSite(prepared, args, writer));
  const sql =
    translation.writesOwnArgs || LIST_OPERATORS.test(call.fn.name)
      ? shareOperands(prepared.args, operands, writer, write)
      : inlineOrCallHelper(prepared, operands, writer, write);
  if (!call.safe || translation.handlesSafe || !canFail({ ...call, safe: false, args: [] })) return sql;
  // TRY would also swallow the errors of the arguments, which SAFE lets through.
  const canTry = !hasSubquery(sql) && !call.args.some((arg) => arg && mayRaise(arg, writer));
  return (canTry && engine.orNull?.(sql)) || decline(`SAFE.${displayName(call.fn)}`);
}

/** Upstream lets what fails in a branch that is not taken go unnoticed. The engines, like BigQuery, may compute it anyway. */
function declineEagerFailures({ args: [, ...branches] }: Call, writer: Writer): void {
  const { analysis, engine, fallibleAggregates } = writer;
  if (analysis.environment.destination === "bigquery") return;
  const inBranch = (test: (part: Expression) => boolean): boolean =>
    branches.some((arg) => arg && someExpression(arg, test));
  if (
    fallibleAggregates.size > 0 &&
    inBranch((part) => part.kind === "ColumnRef" && fallibleAggregates.has(part.column))
  )
    decline("a branch with an aggregate that may fail");
  if (engine.flattensSubqueries && inBranch((part) => part.kind === "Subquery" && dividesOrRaises(part)))
    decline("a branch with a subquery that may fail");
}

function isFirstSubscript({ fn, args: [, position] }: Call): boolean {
  const first = /^\$(safe_)?offset$/.test(fn.name)
    ? 0n
    : /^\$(safe_)?ordinal$/.test(fn.name)
      ? 1n
      : undefined;
  return position?.kind === "Literal" && position.value === first;
}
