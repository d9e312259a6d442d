// Keeps the state in the address bar, so that reloading the page or going back loses no text.

import { UserError } from "../../src/base/user-error.ts";
import { fromFragment, toFragment } from "./link.ts";
import { showNotice } from "./notice.ts";
import type { State } from "./state.ts";

/** In milliseconds. Safari allows three changes of the address a second. */
const SAVE_DELAY = 350;

export class Address {
  private isSaved = true;
  private timer: number | undefined;

  constructor(
    private readonly getState: () => State,
    private readonly setState: (state: State) => void,
  ) {
    addEventListener("hashchange", () => void this.load());
    addEventListener("beforeunload", (event) => {
      if (this.isSaved) return;
      event.preventDefault();
      this.save();
    });
  }

  /** Shows the state that the address holds, or else `fallback`. */
  async start(fallback: State): Promise<void> {
    if (location.hash) await this.load(fallback);
    else this.show(fallback);
  }

  /** Without a fallback, the editors keep their text if the link cannot be read. */
  private async load(fallback?: State): Promise<void> {
    clearTimeout(this.timer);
    const { hash } = location;
    if (!hash) return;
    try {
      const state = await fromFragment(hash);
      if (hash === location.hash) this.show(state);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (fallback) this.show(fallback);
      showNotice(`${error.message} Nothing was loaded from it.`);
    }
  }

  /** Shows a state that need not be saved, since the same address gives it again. */
  private show(state: State): void {
    this.setState(state);
    clearTimeout(this.timer);
    this.isSaved = true;
  }

  /** Shows another state, from which the browser's Back button returns to the present one. */
  visit(state: State): void {
    if (
      !this.save() &&
      !confirm("Your text is too large for a link, so only Undo can bring it back. Replace it?")
    )
      return;
    history.pushState(null, "", toFragment(state));
    this.show(state);
  }

  saveSoon(): void {
    this.isSaved = false;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.save(), SAVE_DELAY);
  }

  /** Whether the state fits in a link. */
  save(): boolean {
    clearTimeout(this.timer);
    const fragment = toFragment(this.getState());
    if (fragment) history.replaceState(null, "", fragment);
    this.isSaved = fragment !== undefined;
    return this.isSaved;
  }
}
