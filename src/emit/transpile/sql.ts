/** Builds expressions in the target engine's SQL, with parentheses only where the operands' precedence needs them. */

import { joinSql, OPERATORS, Phrase, phraseOf, PRECEDENCE, SQL, type Sql } from "./tree.ts";

/** The SQL, in parentheses if its outermost operator has a precedence below `minPrecedence`. */
export function parenthesize(sql: Sql, minPrecedence: number = PRECEDENCE.atom): Sql {
  return phraseOf(sql).precedence < minPrecedence ? SQL`(${sql})` : sql;
}

/** The left-associative `a op b op c`. */
export function infix(operator: string, ...parts: readonly Sql[]): Sql {
  return chain(operator, parts);
}

/** Like `infix`, for a list that may be too long to pass as arguments. */
export function chain(operator: string, parts: readonly Sql[]): Sql {
  const precedence = OPERATORS.get(operator.split(" ")[0] ?? "") ?? PRECEDENCE.comparison;
  // The engines rank the `other` operators differently, so any operand but an atom gets parentheses.
  const minPrecedenceAt = (index: number): number =>
    precedence === PRECEDENCE.other
      ? PRECEDENCE.atom
      : precedence <= PRECEDENCE.and
        ? precedence
        : precedence === PRECEDENCE.comparison
          ? PRECEDENCE.sum
          : precedence + Number(index > 0);
  const operands =
    parts.length > 1 ? parts.map((part, index) => parenthesize(part, minPrecedenceAt(index))) : parts;
  return joinSql(operands, ` ${operator} `);
}

/** Each argument is a condition or a list of them. */
type Conditions = readonly (Sql | readonly Sql[])[];

export const allOf = (...conditions: Conditions): Sql => chain("AND", conditions.flat()) || "TRUE";
export const anyOf = (...conditions: Conditions): Sql => chain("OR", conditions.flat()) || "FALSE";
export const not = (condition: Sql): Sql => SQL`NOT ${parenthesize(condition)}`;

const NEGATABLE: ReadonlySet<unknown> = new Set(["LIKE", "IN"]);

/** The opposite of a condition, as `x IS NOT NULL` or `x NOT IN (…)` where its operator has such a form. */
export function negated(test: Sql): Sql {
  const { parts, precedence } = phraseOf(test);
  const withNotAt = (index: number): Sql => new Phrase(parts.toSpliced(index, 0, "NOT", " "));
  if (precedence !== PRECEDENCE.comparison || parts.includes("NOT")) return not(test);
  if (parts[0] instanceof Phrase && NEGATABLE.has(parts[2])) return withNotAt(2);
  return parts.at(-1) === "NULL" && parts.at(-3) === "IS" ? withNotAt(-1) : not(test);
}

class Cast extends Phrase {
  constructor(
    operand: Sql,
    readonly type: string,
  ) {
    super(phraseOf(SQL`CAST(${operand} AS ${type})`).parts);
  }
}

/** What is already cast to the type is not cast again. */
export const cast = (sql: Sql, type: string): Sql =>
  sql instanceof Cast && sql.type === type ? sql : new Cast(sql, type);

/**
 * A CASE, which is searched unless it has an `operand`. Branches that are `false` or `undefined` are skipped; if none is left, the result is
 * `otherwise`.
 */
export function caseWhen(
  branches: readonly (readonly [condition: Sql, result: Sql] | false | undefined)[],
  otherwise?: Sql,
  operand?: Sql,
): Sql {
  const whens = branches.flatMap((branch) => (branch ? SQL`WHEN ${branch[0]} THEN ${branch[1]}` : []));
  if (whens.length === 0) return otherwise ?? "NULL";
  return SQL`CASE ${joinSql([operand, ...whens, otherwise && SQL`ELSE ${otherwise}`], " ")} END`;
}

export function hasSubquery(sql: Sql): boolean {
  return phraseOf(sql).hasSubquery;
}
