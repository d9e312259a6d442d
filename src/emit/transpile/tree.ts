/**
 * The output tree. A phrase holds its tokens and the phrases within it, and knows the precedence of its outermost operator. Only
 * leaves and the fixed text of templates are ever split into tokens; what has been built from them is never read back.
 */
import { getOrCompute, memoize } from "../../base/collections.ts";

/** A string is a leaf: a quoted name, a literal, a type, or a few fixed words. A line feed separates the clauses of a query. */
export type Sql = string | Phrase;

/** Marks what was translated from this source offset. The layout prints comments at anchors. */
export interface Anchor {
  readonly offset: number;
}

export type Token = string | Anchor;

/** How tightly operators bind, the same in both engines. */
export const PRECEDENCE = {
  or: 1,
  and: 2,
  not: 3,
  comparison: 4,
  other: 5,
  sum: 6,
  product: 7,
  atom: 8,
} as const;

export const OPERATORS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    OR: PRECEDENCE.or,
    AND: PRECEDENCE.and,
    NOT: PRECEDENCE.not,
    "= <> < <= > >= IS IN LIKE BETWEEN ~": PRECEDENCE.comparison,
    "|| & | # << >> -> ->> COLLATE AT INTERVAL": PRECEDENCE.other,
    "+ -": PRECEDENCE.sum,
    "* / // %": PRECEDENCE.product,
  }).flatMap(([words, precedence]) => words.split(" ").map((word) => [word, precedence])),
);

export const OPENERS: ReadonlySet<Token> = new Set(["(", "[", "{", "CASE"]);
export const CLOSERS: ReadonlySet<Token> = new Set([")", "]", "}", "END"]);

/** The words after which a bare name may mean something else than before. */
export const SCOPE_OPENERS: ReadonlySet<Token> = new Set(["SELECT", "lambda", "FOR"]);

export class Phrase {
  /** In characters. */
  readonly length: number = 0;
  readonly hasSubquery: boolean = false;
  /** It has a lambda outside any subquery. */
  readonly hasLambda: boolean = false;
  /** It has one of the `SCOPE_OPENERS` outside any bracket. */
  readonly opensScope: boolean = false;
  readonly precedence: number = PRECEDENCE.atom;

  /** Each bracket must close within the phrase that opens it. */
  constructor(readonly parts: readonly (Token | Phrase)[]) {
    let depth = 0;
    for (const part of parts) {
      if (part instanceof Phrase) {
        this.length += part.length;
        this.hasSubquery ||= part.hasSubquery;
        this.hasLambda ||= part.hasLambda;
        this.opensScope ||= depth === 0 && part.opensScope;
        if (depth === 0) this.precedence = Math.min(this.precedence, part.precedence);
      } else if (typeof part === "string") {
        this.length += part.length;
        this.hasSubquery ||= part === "SELECT";
        this.hasLambda ||= part === "lambda";
        this.opensScope ||= depth === 0 && SCOPE_OPENERS.has(part);
        depth += Number(OPENERS.has(part)) - Number(CLOSERS.has(part));
        if (depth === 0) this.precedence = Math.min(this.precedence, OPERATORS.get(part) ?? PRECEDENCE.atom);
      }
    }
    this.hasLambda &&= !parts.includes("SELECT");
    if (depth !== 0) throw new Error(`A bracket is open in ${textOfSql(this)}`);
  }

  /** Guards against a template without the `SQL` tag, which would lose the tree. */
  toString(): never {
    throw new Error("A phrase was used as a string");
  }
}

/** A macro's call, which for the engine is as long as its expansion and has the same subqueries. */
export class MacroCall extends Phrase {
  constructor(
    call: Sql,
    override readonly length: number,
    override readonly hasSubquery: boolean,
    override readonly hasLambda: boolean,
  ) {
    super([phraseOf(call)]);
  }
}

const TOKEN =
  /'[^']*(?:''[^']*)*'|"[^"]*(?:""[^"]*)*"|\d[\d.]*e[+-]?\d+|[\w$.]+|::|[<>!]=|<>|\|\||->>?|\/\/|<<|>>|[^]/g;
const split = (text: string): string[] => text.match(TOKEN) ?? [];

const MAX_LEAVES_KEPT = 5000;
const phraseOfLeaf = memoize(MAX_LEAVES_KEPT, (leaf: string) => new Phrase(split(leaf)));

export function phraseOf(sql: Sql): Phrase {
  return typeof sql === "string" ? phraseOfLeaf(sql) : sql;
}

const templates = new WeakMap<TemplateStringsArray, readonly (readonly string[])[]>();

/** SQL`abs(${a}) > 0`. The values get no parentheses: beside an operator, use `infix` or `parenthesize`. */
export function SQL(
  template: TemplateStringsArray,
  ...values: readonly (Sql | number | bigint | undefined)[]
): Sql {
  const texts = getOrCompute(templates, template, () => template.map(split));
  return new Phrase(
    texts.flatMap((tokens, index): readonly (Token | Phrase)[] => {
      const value = values[index] ?? "";
      return value === "" ? tokens : [...tokens, phraseOf(typeof value === "object" ? value : String(value))];
    }),
  );
}

/** The items that are present, with the separator between them. Without any, the empty string. */
export function joinSql(items: readonly (Sql | false | undefined)[], separator = ", "): Sql {
  const present = items.flatMap((item) => item || []);
  if (present.length <= 1) return present[0] ?? "";
  const between = split(separator);
  return new Phrase(
    present.flatMap((item, index) => (index > 0 ? [...between, phraseOf(item)] : phraseOf(item))),
  );
}

export function anchorAt(offset: number): Sql {
  return new Phrase([{ offset }]);
}

/** Visits parents first. A visitor returns `false` to skip a phrase's parts. */
function walk(root: Sql, visit: (part: Token | Phrase) => unknown): void {
  // An explicit stack, since a long chain of operators makes a tree deeper than the call stack.
  const pending: (Token | Phrase)[] = [phraseOf(root)];
  for (let part = pending.pop(); part !== undefined; part = pending.pop())
    if (visit(part) !== false && part instanceof Phrase)
      for (const inner of part.parts.toReversed()) pending.push(inner);
}

export function tokensOf(sql: Sql): Token[] {
  const tokens: Token[] = [];
  walk(sql, (part) => part instanceof Phrase || tokens.push(part));
  return tokens;
}

export function startsWith(sql: Sql, token: string): boolean {
  let first: Token | Phrase | undefined = phraseOf(sql);
  while (first instanceof Phrase) [first] = first.parts;
  return first === token;
}

/** On one line for each clause, without comments. */
export function textOfSql(sql: Sql): string {
  return typeof sql === "string"
    ? sql
    : tokensOf(sql)
        .filter((token) => typeof token === "string")
        .join("");
}

export function sameSql(a: Sql | undefined, b: Sql | undefined): boolean {
  return a === b || (a !== undefined && a.length === b?.length && textOfSql(a) === textOfSql(b));
}

/** How often each of these very phrases occurs in the tree, not counting those within another of them. */
export function countOccurrences(root: Sql, wanted: readonly Sql[]): number[] {
  const phrases = wanted.map(phraseOf);
  const counts = new Map<Token | Phrase, number>(phrases.map((phrase) => [phrase, 0]));
  walk(root, (part) => {
    const count = counts.get(part);
    if (count !== undefined) counts.set(part, count + 1);
    return count === undefined;
  });
  return phrases.map((phrase) => counts.get(phrase) ?? 0);
}
