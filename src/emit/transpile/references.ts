/**
 * References to the columns of tables and subqueries. A reference is built with its qualifier, so that it means the
 * same wherever it is inlined. It loses the qualifier last, when the SELECT around it is complete.
 */

import { Phrase, SCOPE_OPENERS, type Sql, type Token } from "./tree.ts";

/** A table or subquery in FROM. All names are quoted. */
export interface Source {
  readonly alias: string;
  /** What `*` gives in the engine. A last name `*` stands for columns that are not known. */
  readonly names: readonly string[];
  /** Those of the names that GoogleSQL's `*` leaves out. */
  readonly pseudoNames?: readonly string[] | undefined;
}

/** `alias.column`, and in DuckDB also `alias.column.field`. */
export class Reference extends Phrase {
  constructor(
    readonly source: Source,
    readonly name: string,
    readonly fields: readonly string[] = [],
    /** The author qualified it, so in a join it stays qualified. */
    readonly isQualified = false,
  ) {
    super([[source.alias, name, ...fields].join(".")]);
  }

  get unqualified(): Phrase {
    return new Phrase([[this.name, ...this.fields].join(".")]);
  }
}

/** The reference, if the SQL is a whole column of a source. */
export function asColumn(sql: Sql | undefined): Reference | undefined {
  return sql instanceof Reference && sql.fields.length === 0 ? sql : undefined;
}

/** A phrase with other parts, which keeps the facts that a macro's call has from its expansion. */
class Rewritten extends Phrase {
  override readonly length: number;
  override readonly hasSubquery: boolean;

  constructor(parts: readonly (Token | Phrase)[], original: Phrase) {
    super(parts);
    this.length = original.length;
    this.hasSubquery = original.hasSubquery;
  }
}

const opensScope = (part: Token | Phrase): boolean =>
  part instanceof Phrase ? part.opensScope : SCOPE_OPENERS.has(part);

/** Replaces phrases from the top down, but not within a subquery or a lambda, whose own names could capture the result. */
export function replaceInScope(sql: Sql, replace: (phrase: Phrase) => Phrase | undefined): Sql {
  if (typeof sql === "string") return sql;
  const results = new Map<Phrase, Phrase>();
  // An explicit stack, since a long chain of operators makes a tree deeper than the call stack.
  const pending = [{ phrase: sql, isEntered: false }];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { phrase, isEntered } = step;
    if (isEntered) {
      const parts = phrase.parts.map((part) => (part instanceof Phrase ? (results.get(part) ?? part) : part));
      const isSame = parts.every((part, index) => part === phrase.parts[index]);
      results.set(phrase, isSame ? phrase : new Rewritten(parts, phrase));
    } else if (!results.has(phrase)) {
      const replacement = replace(phrase);
      results.set(phrase, replacement ?? phrase);
      if (replacement || phrase.parts.some(opensScope)) continue;
      pending.push({ phrase, isEntered: true });
      for (const part of phrase.parts)
        if (part instanceof Phrase) pending.push({ phrase: part, isEntered: false });
    }
  }
  return results.get(sql) ?? sql;
}
