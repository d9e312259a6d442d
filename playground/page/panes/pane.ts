import type { Child } from "../dom.ts";
import type { Editors } from "../editors.ts";
import type { State } from "../state.ts";

export interface Context {
  /** The state that the result is for. */
  readonly state: State;
  readonly editors: Editors;
}

export interface Pane<Result> {
  /** What to show in place of a run, if an input is missing. */
  readonly prompt?: (context: Context) => Child[] | undefined;
  readonly render: (result: Result, context: Context) => Child[];
}
