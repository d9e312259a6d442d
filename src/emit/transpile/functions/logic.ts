import { columnRef } from "../../../analyze/names.ts";
import type { Call } from "../../../analyze/resolved/index.ts";
import { newColumn } from "../../../analyze/session.ts";
import { builtIn } from "../../../functions/index.ts";
import { BOOL, containsUnknown, FLOAT64, STRING, typeName } from "../../../types/type.ts";
import { convert } from "../casts/index.ts";
import {
  type Comparator,
  COMPARATORS,
  compare,
  comparesNatively,
  isNaNSql,
  withBinaryCollation,
} from "../comparisons.ts";
import { decline, declineWithoutSchema } from "../engine.ts";
import { withBindings, writeAs } from "../expressions.ts";
import { writeLiteral } from "../literals.ts";
import { allOf, anyOf, caseWhen, infix, negated, parenthesize } from "../sql.ts";
import { writeQuantified } from "../subqueries.ts";
import { joinSql, PRECEDENCE, SQL, type Sql } from "../tree.ts";
import { rangeFromKey } from "./time/ranges.ts";
import {
  type CallSite,
  nativeFunction,
  type Translation,
  type Translations,
  unlessNull,
} from "./translation.ts";

const operation = (translate: (site: CallSite) => Sql, isGeneric = false): Translation => ({
  write: translate,
  handlesSafe: true,
  isGeneric,
});
const postfix = (words: string): Translation =>
  operation(({ args: [value = ""] }) => SQL`${parenthesize(value)} ${words}`, true);

/** Operands must have known types, except in an equality test against a STRING, INT64 or BOOL literal. */
function comparison(operator: Comparator): Translation {
  return operation(({ call, term, writer }) => {
    const unknown = call.args.find((arg) => arg && containsUnknown(arg.type));
    if (
      unknown &&
      !(
        (operator === "=" || operator === "<>") &&
        call.args.some(
          (arg) => arg?.kind === "Literal" && ["STRING", "INT64", "BOOL"].includes(arg.type.kind),
        )
      )
    )
      declineWithoutSchema(
        `the type of ${unknown.kind === "UnknownField" ? unknown.name : "this value"}`,
        unknown.syntax,
      );
    return compare(operator, term(0), term(1), writer);
  }, true);
}

function pairs(items: readonly Sql[]): [Sql, Sql][] {
  return items.flatMap((item, index): [Sql, Sql][] =>
    index % 2 === 0 && index + 1 < items.length ? [[item, items[index + 1] ?? ""]] : [],
  );
}

function elseBranchOf({ args, literal: valueAt }: CallSite): Sql | undefined {
  return valueAt(args.length - 1) === null ? undefined : args.at(-1);
}

/** The engines skip NULLs here, and take NaN for the greatest. */
function extreme(name: "greatest" | "least"): Translation {
  return operation(({ args, term, nullTests, call, writer }) => {
    if (call.type.kind === "ARRAY") decline("ordering arrays");
    if (call.type.kind === "RANGE")
      return unlessNull(
        nullTests(),
        rangeFromKey(
          SQL`${name}(${joinSql(args.map((arg) => withBinaryCollation(arg, call.type, writer)))})`,
        ),
      );
    const nanCandidates = name === "least" ? args.filter((_, index) => term(index).mayBeNaN) : [];
    const tests = nullTests();
    return caseWhen(
      [
        tests.length > 0 && [anyOf(tests), "NULL"],
        nanCandidates.length > 0 && [anyOf(nanCandidates.map(isNaNSql)), writeLiteral(NaN, FLOAT64, writer)],
      ],
      SQL`${name}(${joinSql(args.map((arg, index) => (index === 0 ? withBinaryCollation(arg, call.type, writer) : arg)))})`,
    );
  });
}

/** The lambda's body, with the value in place of its parameter. */
function applyLambda({ call, writer }: CallSite): Sql {
  const [value, lambda] = call.args;
  const [column] = lambda?.kind === "Lambda" ? lambda.params : [];
  if (!value || !column || lambda?.kind !== "Lambda" || call.safe) return decline("this APPLY");
  return withBindings([{ column, value }], writer, () => writeAs(lambda.body, call.type, writer));
}

function typeOf({ term, writer }: CallSite): Sql {
  const { type } = term(0);
  return containsUnknown(type)
    ? declineWithoutSchema("the type of this value")
    : writeLiteral(typeName(type), STRING, writer);
}

export const LOGIC_TRANSLATIONS: Translations = {
  ...Object.fromEntries(Object.entries(COMPARATORS).map(([name, operator]) => [name, comparison(operator)])),
  $and: operation(({ args }) => allOf(args), true),
  $or: operation(({ args }) => anyOf(args), true),
  $not: operation(({ args: [value = ""] }) => negated(value), true),
  $is_null: operation(
    ({ args: [value = ""], term, writer }) =>
      term(0).type.kind === "UNKNOWN"
        ? writer.engine.isNullStruct(value)
        : writer.isNull(value, term(0).type),
    true,
  ),
  $is_true: postfix("IS TRUE"),
  $is_false: postfix("IS FALSE"),
  $is_unknown: postfix("IS NULL"),
  $is_distinct: operation(({ args: [a = "", b = ""], term, writer }) =>
    infix("IS DISTINCT FROM", a, convert(b, term(1).type, term(0).type, writer)),
  ),
  $between: operation(({ args, term, writer }) =>
    args.every((_, index) => comparesNatively(term(index))) ||
    (!term(1).mayBeNaN &&
      !term(2).mayBeNaN &&
      !term(1).mayBeNull &&
      !term(2).mayBeNull &&
      term(0).type.kind === "FLOAT64")
      ? SQL`${parenthesize(withBinaryCollation(term(0).sql, term(0).type, writer))} BETWEEN ${parenthesize(term(1).sql, PRECEDENCE.sum)} AND ${parenthesize(term(2).sql, PRECEDENCE.sum)}`
      : allOf(compare(">=", term(0), term(1), writer), compare("<=", term(0), term(2), writer)),
  ),
  $in: operation(({ args: [value = "", ...items], term, writer }) =>
    items.every((_, index) => comparesNatively(term(index + 1)))
      ? infix("IN", value, SQL`(${joinSql(items)})`)
      : anyOf(items.map((_, index) => compare("=", term(0), term(index + 1), writer))),
  ),
  $in_array: {
    writesOwnArgs: true,
    ...operation(({ call, writer }) => {
      const [value, candidates] = call.args;
      if (!value || candidates?.type.kind !== "ARRAY") return decline("this IN");
      const [column, item] = [
        newColumn(undefined, value.type),
        newColumn(undefined, candidates.type.element),
      ];
      writer.usedColumns.add(item);
      const test: Call = {
        ...call,
        fn: builtIn("$equal"),
        args: [column, item].map((variable) => columnRef(variable, call.syntax)),
      };
      return writeQuantified(
        {
          kind: "Quantified",
          type: BOOL,
          syntax: call.syntax,
          quantifier: "ANY",
          operand: { column, value },
          candidates,
          item,
          test,
        },
        writer,
      );
    }),
  },
  $case: operation((site) => caseWhen(pairs(site.args), elseBranchOf(site))),
  $case_value: operation((site) => {
    const {
      args: [value, ...rest],
      term,
      writer,
    } = site;
    const branches = pairs(rest);
    if (comparesNatively(term(0))) return caseWhen(branches, elseBranchOf(site), value);
    return caseWhen(
      branches.map(([, result], index) => [compare("=", term(0), term(2 * index + 1), writer), result]),
      elseBranchOf(site),
    );
  }),
  IF: operation((site) => caseWhen(pairs(site.args), elseBranchOf(site))),
  IFNULL: operation(nativeFunction("coalesce")),
  COALESCE: operation(nativeFunction("coalesce")),
  NULLIF: operation((site) =>
    comparesNatively(site.term(0)) || comparesNatively(site.term(1))
      ? nativeFunction("nullif")(site)
      : caseWhen([[compare("=", site.term(0), site.term(1), site.writer), "NULL"]], site.args[0]),
  ),
  GREATEST: extreme("greatest"),
  LEAST: extreme("least"),
  ERROR: operation(({ args: [message = ""], call, writer, fail }) =>
    call.safe ? fail("") : writer.engine.fail(SQL`coalesce(${message}, 'ERROR')`, writer.type(call.type)),
  ),
  APPLY: { writesOwnArgs: true, write: applyLambda, limits: "SAFE" },
  TYPEOF: { writesOwnArgs: true, ...operation(typeOf) },
};
