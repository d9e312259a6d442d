/**
 * Runs the LALR tables without building a tree. It follows every action at a conflict, as a GLR parser does, and its
 * stacks are immutable, so that a search can go back to an earlier token and try many continuations from there.
 */

import { type Action, ERROR, GOOGLESQL, type Lookahead } from "../automaton.ts";

interface Frame {
  readonly state: number;
  readonly below: Frame | undefined;
}

/** The stacks on which the tokens so far parse. There are none after a token that does not fit. */
export type Stacks = readonly Frame[];

const BOTTOM: Frame = { state: 0, below: undefined };

/** The stacks before a top-level statement, and so also after one's semicolon. */
export const START: Stacks = [BOTTOM];

const NONE: Stacks = [];

export class Recognizer {
  /** Once `stepsLeft` steps have been taken, no token fits. */
  constructor(private stepsLeft: number) {}

  get isExhausted(): boolean {
    return this.stepsLeft <= 0;
  }

  read(stacks: Stacks, token: Lookahead): Stacks {
    const shifted: Frame[] = [];
    const isAccepted = stacks.some((top) =>
      this.act(top, GOOGLESQL.actionFor(top.state, token), token, shifted),
    );
    return isAccepted ? START : this.isExhausted ? NONE : shifted;
  }

  readAll(stacks: Stacks, tokens: readonly Lookahead[]): Stacks {
    return tokens.reduce((before, token) => this.read(before, token), stacks);
  }

  /** Whether the same continuations parse on both. */
  areSame(a: Stacks, b: Stacks): boolean {
    return a.length === b.length && a.every((top, index) => this.isSameStack(top, b[index]));
  }

  /** Reduces until the token is shifted, and adds each stack that gets there to `shifted`. Tells whether the token ends the statement. */
  private act(from: Frame, first: Action, token: Lookahead, shifted: Frame[]): boolean {
    let [top, action] = [from, first];
    for (; action < ERROR; action = GOOGLESQL.actionFor(top.state, token)) {
      this.stepsLeft--;
      for (let count = GOOGLESQL.ruleLengths[~action] ?? 0; count > 0; count--) top = top.below ?? BOTTOM;
      top = { state: GOOGLESQL.actionOf(top.state, GOOGLESQL.ruleHeads[~action] ?? 0), below: top };
    }
    if (--this.stepsLeft <= 0 || action === ERROR) return false;
    if (action === GOOGLESQL.accept) return true;
    if (action > GOOGLESQL.accept)
      return GOOGLESQL.allActionsFor(top.state, token).some((next) => this.act(top, next, token, shifted));
    const pushed = { state: action, below: top };
    if (!shifted.some((other) => this.isSameStack(other, pushed))) shifted.push(pushed);
    return false;
  }

  private isSameStack(a: Frame | undefined, b: Frame | undefined): boolean {
    for (; a !== b; a = a?.below, b = b?.below) {
      this.stepsLeft--;
      if (a?.state !== b?.state) return false;
    }
    return true;
  }
}
