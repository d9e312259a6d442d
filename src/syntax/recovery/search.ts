/**
 * Searches for the edits of its tokens that make a broken statement parse. At each error it tries, in this order:
 * to supply what is missing there; to insert, drop or replace one token at or just before it, after Burke and Fisher;
 * and to skip ever more tokens and supply what is missing then, after Röhrich. The edit that parses furthest wins.
 */

import { lazy } from "../../base/collections.ts";
import { oneEditFrom } from "../../base/spelling.ts";
import { IDENTIFIER, quotedTerminal, terminal } from "../automaton.ts";
import { TERMINALS } from "../generated/tables.ts";
import { MISSING_NAME, type Token } from "../token.ts";
import { type Recognizer, type Stacks, START } from "./recognizer.ts";
import { keywords } from "./repairs.ts";

/** Replaces the tokens from the index `first` up to `next` by `inserted`. */
export interface TokenEdit {
  readonly first: number;
  readonly next: number;
  readonly inserted: readonly Token[];
}

export interface Repair extends TokenEdit {
  /** The index of the token that did not fit. */
  readonly failure: number;
}

export interface RepairedStatement {
  /** In order, and never empty. */
  readonly repairs: readonly Repair[];
  /** The index of the semicolon or end token that ends the statement. */
  readonly terminator: number;
}

/** An edit on trial, with the stacks before the token at `position`. */
interface Trial {
  readonly edit: TokenEdit;
  stacks: Stacks;
  position: number;
}

interface Completion {
  readonly inserted: readonly Token[];
  readonly stacks: Stacks;
}

/** How many tokens before an error an edit may be. */
const MAX_LOOKBACK = 3;
/** An edit counts only if this many tokens after it and after the error parse, or all up to a semicolon. */
const MIN_PROGRESS = 3;
const MAX_COMPLETION = 64;
/** Text with more mistakes than this in one statement is hardly SQL. */
const MAX_REPAIRS = 20;

/** The tokens that stand for all of their kind. */
const OPERANDS: ReadonlyMap<string, Pick<Token, "kind" | "terminal" | "key" | "value">> = new Map([
  ["_", { kind: "quotedName", terminal: IDENTIFIER, key: MISSING_NAME, value: MISSING_NAME }],
  ["''", { kind: "string", terminal: terminal("%string"), key: MISSING_NAME, value: MISSING_NAME }],
  ["1", { kind: "integer", terminal: terminal("%integer"), key: "1", value: "1" }],
]);

/** A token that is not in the text. It is given a place when it is inserted. */
function missingToken(key: string): Token {
  const kind = /^\w/.test(key) ? "word" : "punctuation";
  const own = OPERANDS.get(key) ?? { kind, terminal: quotedTerminal(key) ?? 0, key, value: key };
  return { ...own, soft: false, start: 0, end: 0 };
}

const missingTokens = (keys: string): (() => Token[]) => lazy(() => keys.split(" ").map(missingToken));

const allTokens = lazy(() =>
  [...OPERANDS.keys(), ...TERMINALS.flatMap((spelling) => /^"(.+)"$/.exec(spelling)?.[1] ?? [])].map(
    missingToken,
  ),
);

/** To take the first of these that fits, again and again, brings a statement to its end. `_` is a name. */
const closingTokens = missingTokens(
  ") ] } END ; THEN SELECT VIEW _ AS WHEN FROM BY ALL NULL ON DO PRECEDING AND > JOIN USING SET MATCHED DELETE = IN 1 '' (",
);
/** The tokens that are most often left out or mistyped. */
const likelyTokens = missingTokens(
  "_ , ) ( AND FROM SELECT AS ON WHERE BY JOIN CASE WHEN THEN END ALL . ] [ WITH",
);

const isTerminator = ({ key, kind }: Token): boolean => key === ";" || kind === "end";

/** Repairs the top-level statement that starts at the index `first`. Gives `undefined` if it finds no way, or if none is needed. */
export function repairStatement(
  tokens: readonly Token[],
  first: number,
  recognizer: Recognizer,
): RepairedStatement | undefined {
  const repairs: Repair[] = [];
  /** The stacks before each of the last tokens, back to the last repair at most. */
  let history = [START];
  for (let position = first, token = tokens[position]; token; token = tokens[position]) {
    const stacks = recognizer.read(history.at(-1) ?? START, token);
    if (stacks === START) return repairs.length > 0 ? { repairs, terminator: position } : undefined;
    if (stacks.length > 0) {
      if (history.push(stacks) > MAX_LOOKBACK + 1) history.shift();
      position++;
      continue;
    }
    const search = new EditSearch(tokens, position, history, recognizer);
    const edit = repairs.length < MAX_REPAIRS ? search.findEdit() : undefined;
    if (!edit) return undefined;
    repairs.push({ ...edit, failure: position });
    history = [search.stacksAfter(edit)];
    position = edit.next;
  }
  return undefined;
}

/** The search at one error. */
class EditSearch {
  /** `history` ends with the stacks before the token at `failure`. */
  constructor(
    private readonly tokens: readonly Token[],
    private readonly failure: number,
    private readonly history: readonly Stacks[],
    private readonly recognizer: Recognizer,
  ) {}

  findEdit(): TokenEdit | undefined {
    const { tokens, failure, recognizer } = this;
    const completions = this.completions();
    const supply = (next: number): Trial[] =>
      completions.map(({ inserted, stacks }) => ({
        edit: { first: failure, next, inserted },
        stacks,
        position: next,
      }));
    const trialsOf = (edits: readonly TokenEdit[]): Trial[] =>
      edits.map((edit) => ({ edit, stacks: this.stacksAfter(edit), position: edit.next }));
    const supplied = supply(failure);
    let best = this.furthest(failure, [
      ...trialsOf(this.keywordEdits()),
      ...supplied.filter(({ stacks }) => stacks !== START),
      ...trialsOf(this.singleEdits(likelyTokens())),
      // Nearly anything may follow a semicolon, so one is the last resort.
      ...supplied.filter(({ stacks }) => stacks === START),
    ]);
    best ??= this.furthest(failure, trialsOf(this.singleEdits(allTokens())));
    for (let next = failure; !best && !recognizer.isExhausted;) {
      const skipped = tokens[next++];
      if (!skipped || isTerminator(skipped)) break;
      best = this.furthest(next, supply(next));
    }
    return best;
  }

  stacksAfter({ first, inserted }: TokenEdit): Stacks {
    return this.recognizer.readAll(this.history.at(first - this.failure - 1) ?? [], inserted);
  }

  /** Each start of a short sequence of tokens that would end the statement, the empty one first. */
  private completions(): Completion[] {
    let last: Completion = { inserted: [], stacks: this.history.at(-1) ?? START };
    const all = [last];
    while (last.stacks !== START && all.length <= MAX_COMPLETION) {
      const { inserted, stacks } = last;
      const fits = (token: Token): boolean => this.recognizer.read(stacks, token).length > 0;
      const next = closingTokens().find(fits) ?? allTokens().find(fits);
      if (!next) break;
      all.push((last = { inserted: [...inserted, next], stacks: this.recognizer.read(stacks, next) }));
    }
    return all;
  }

  /** The tokens that an edit may start at, the nearest first. */
  private suspects(): { readonly index: number; readonly token: Token }[] {
    return this.history.flatMap((_, distance) => {
      const token = this.tokens[this.failure - distance];
      return token ? { index: this.failure - distance, token } : [];
    });
  }

  /** Reads a name as a keyword: one that is misspelt, or one that the lexer took for a name since it follows a dot. */
  private keywordEdits(): TokenEdit[] {
    return this.suspects().flatMap(({ index, token }) => {
      if (token.kind !== "word" || (token.terminal !== IDENTIFIER && !token.soft)) return [];
      const edit = (...keys: string[]): TokenEdit => ({
        first: index,
        next: index + 1,
        inserted: keys.map(missingToken),
      });
      const previous = this.tokens[index - 1];
      if (previous?.key === "." && previous.end < token.start) return edit("_", token.key);
      return token.key.length > 3 ? oneEditFrom(token.key, keywords()).map((key) => edit(key)) : [];
    });
  }

  /** Insertions come first, since they keep all of the user's tokens. */
  private singleEdits(candidates: readonly Token[]): TokenEdit[] {
    const suspects = this.suspects();
    const removable = suspects.filter(({ token }) => !isTerminator(token));
    const edits = (first: number, next: number): TokenEdit[] =>
      candidates.map((token) => ({ first, next, inserted: [token] }));
    return [
      ...suspects.flatMap(({ index }) => edits(index, index)),
      ...removable.map(({ index }) => ({ first: index, next: index + 1, inserted: [] })),
      ...removable.flatMap(({ index }) => edits(index, index + 1)),
    ];
  }

  /** Parses on from the token at `from` with all the edits in step, until one is left. Of two that come to the same stacks, the earlier stays. */
  private furthest(from: number, candidates: readonly Trial[]): TokenEdit | undefined {
    const { tokens, recognizer } = this;
    let trials = candidates;
    let best: TokenEdit | undefined;
    for (let goal = from + 1; trials.length > 0 && (!best || trials.length > 1); goal++) {
      trials = trials.filter((trial) => this.advance(trial, goal));
      const token = tokens[goal - 1];
      const isAtTerminator = token !== undefined && isTerminator(token);
      if (goal >= from + MIN_PROGRESS || isAtTerminator) best = trials[0]?.edit ?? best;
      if (!token || (isAtTerminator && trials[0]?.stacks === START)) break;
      trials = trials.filter(
        (trial) => trials.find((other) => recognizer.areSame(other.stacks, trial.stacks)) === trial,
      );
    }
    return best;
  }

  /** Reads the tokens before `goal`, and tells whether they fit. */
  private advance(trial: Trial, goal: number): boolean {
    for (; trial.position < goal && trial.stacks.length > 0; trial.position++) {
      const token = this.tokens[trial.position];
      trial.stacks = token ? this.recognizer.read(trial.stacks, token) : [];
    }
    return trial.stacks.length > 0;
  }
}
