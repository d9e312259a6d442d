import { ACCEPT, type Action, actionOf, ERROR, type Lookahead, soleAction, terminal } from "./automaton.ts";
import { Explorer } from "./forks.ts";
import { REDUCERS, statementOf } from "./generated/reducers.js";
import { RULE_HEADS, RULE_LENGTHS, TERMINALS } from "./generated/tables.ts";
import type { Node, Statement } from "./generated/tree.ts";
import type { KindIndex } from "./kind-index.ts";
import type { Token } from "./token.ts";

const INVALID: Lookahead = { terminal: terminal("%invalid"), soft: false };

export interface Parsed {
  readonly statement: Statement;
  /** The index of the token after the statement's semicolon. */
  readonly next: number;
}

export interface Failure {
  /** The indexes of the innermost statement's first token, and of the token that does not fit. */
  readonly first: number;
  readonly position: number;
  /** Whether a token could have stood there. */
  readonly allows: (token: Lookahead) => boolean;
}

/** The index of the semicolon, or of the end, at or after `position`. */
export function nextTerminator(tokens: readonly Token[], position: number): number {
  let index = position;
  while (index < tokens.length - 1 && tokens[index]?.key !== ";") index++;
  return index;
}

/** By rule: whether its reduction only gives the value on top of the stack another name. */
const RENAMES = RULE_LENGTHS.map((length, rule) => length === 1 && !REDUCERS[rule]);

const shortcuts = new Array<Map<number, number> | undefined>(ACCEPT).fill(undefined);

/** A lone operand is renamed once for each level of precedence. This gives the state after the whole run. */
function afterRenamings(below: number, first: Action, token: Lookahead): number {
  const known = (shortcuts[below] ??= new Map<number, number>());
  const key = (~first * TERMINALS.length + token.terminal) * 2 + Number(token.soft);
  let state = known.get(key);
  if (state !== undefined) return state;
  let action = first;
  do state = actionOf(below, RULE_HEADS[~action] ?? 0);
  while ((action = soleAction(state, token)) < ERROR && RENAMES[~action]);
  known.set(key, state);
  return state;
}

/**
 * Parses one top-level statement from the LALR tables. After an error, the innermost statement
 * becomes an `InvalidStatement` and parsing goes on. Gives `undefined` if a conflict costs too many steps.
 * `index` gets every node that is made, also those that an error leaves out of the tree.
 */
export function parseFromTables(
  tokens: readonly Token[],
  first: number,
  onFailure: (failure: Failure) => void,
  index?: KindIndex<Node>,
): Parsed | undefined {
  const states = [0];
  const values: unknown[] = [undefined];
  const firstTokens = [first];
  const explorer = new Explorer(states);
  let depth = 0;
  let state = 0;
  let position = first;
  let end = 0;
  let lastFailure = -1;

  for (let token = tokens[position]; token;) {
    let action: number | undefined = token.soft ? soleAction(state, token) : actionOf(state, token.terminal);
    if (action > ACCEPT) action = explorer.choose(depth, tokens, position);
    if (action === undefined) return undefined;

    if (action < ERROR && RENAMES[~action]) {
      states[depth] = state = afterRenamings(states[depth - 1] ?? 0, action, token);
    } else if (action < ERROR) {
      const length = RULE_LENGTHS[~action] ?? 0;
      depth += 1 - length;
      const reduce = REDUCERS[~action];
      if (length === 0) firstTokens[depth] = position;
      if (reduce)
        values[depth] = reduce(
          values,
          depth,
          Math.min(tokens[firstTokens[depth] ?? 0]?.start ?? 0, end),
          end,
          index,
        );
      states[depth] = state = actionOf(states[depth - 1] ?? 0, RULE_HEADS[~action] ?? 0);
    } else if (action === ACCEPT) {
      return { statement: statementOf(values[depth]), next: position + 1 };
    } else if (action !== ERROR) {
      states[++depth] = state = action;
      values[depth] = token.value;
      firstTokens[depth] = position;
      end = token.end;
      token = tokens[++position];
    } else {
      const failedDepth = depth;
      const terminator = nextTerminator(tokens, position);
      // Only the top level can take up an error at the end, or one that recovery did not get past.
      const giveUpBlocks = position === lastFailure || tokens[terminator]?.kind === "end";
      while (depth > 0 && (giveUpBlocks || actionOf(states[depth] ?? 0, INVALID.terminal) <= ERROR)) depth--;
      const start = depth === failedDepth ? position : (firstTokens[depth + 1] ?? first);
      if (position !== lastFailure)
        onFailure({ first: start, position, allows: (next) => explorer.allows(failedDepth, next) });
      state = actionOf(states[depth] ?? 0, INVALID.terminal);
      states[++depth] = state;
      firstTokens[depth] = start;
      lastFailure = position = terminator;
      end = Math.max(end, tokens[position - 1]?.end ?? 0);
      token = tokens[position];
    }
  }
  throw new Error("The parser ran past the end token");
}
