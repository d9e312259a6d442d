import { quotedString } from "../transpile/engine.ts";
import { joinSql, MacroCall, Phrase, phraseOf, PRECEDENCE, SQL, type Sql } from "../transpile/tree.ts";
import type { Writer } from "../transpile/writer.ts";

/** In a correlated subquery, DuckDB loses the name of a struct's field whose value is a macro's call. */
export const keepFieldName = (value: Sql): Sql => SQL`coalesce(${value})`;

/** The functions that translations call and that DuckDB defines as macros. */
const BUILT_IN_MACROS: ReadonlySet<unknown> = new Set([
  "nullif",
  "array_to_string",
  "list_reverse",
  "split_part",
]);

function startsWithMacro(phrase: Phrase): boolean {
  const [first] = phrase.parts;
  return (
    phrase instanceof MacroCall ||
    (first instanceof Phrase ? startsWithMacro(first) : BUILT_IN_MACROS.has(first))
  );
}

export function fieldValue(value: Sql): Sql {
  const phrase = phraseOf(value);
  return phrase.precedence === PRECEDENCE.atom && startsWithMacro(phrase) ? keepFieldName(value) : value;
}

/**
 * Evaluates each value once, and gives `write` a reference to it by name. A lambda cannot hold a subquery or read an
 * outer query's column, but the values may.
 */
export function bind<Name extends string>(
  values: Readonly<Record<Name, Sql>>,
  writer: Writer,
  write: (valueOf: (name: Name) => Sql) => Sql,
): Sql {
  const entries = Object.entries<Sql>(values);
  if (entries.length === 1)
    return writer.withAlias(
      "v",
      (alias) => SQL`list_transform([${entries[0]?.[1]}], lambda ${alias}: ${write(() => alias)})[1]`,
    );
  const fields = joinSql(entries.map(([name, sql]) => SQL`${quotedString(name)}: ${keepFieldName(sql)}`));
  return writer.withAlias(
    "v",
    (alias) =>
      SQL`list_transform([{${fields}}], lambda ${alias}: ${write((name) => SQL`${alias}[${quotedString(name)}]`)})[1]`,
  );
}
