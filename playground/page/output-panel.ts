// Keeps the selected pane up to date with the editors. A result for older text is dimmed and cannot be used.

import type { Findings, Output } from "../protocol.ts";
import { button, type Child, element, find } from "./dom.ts";
import type { Editors } from "./editors.ts";
import { PANES } from "./panes/index.ts";
import { banner, emptyState } from "./panes/parts.ts";
import { Runner } from "./runner.ts";
import { messageOf } from "./server.ts";
import type { State } from "./state.ts";
import type { Tabs } from "./tabs.ts";

/** In milliseconds: the pause in typing that starts a run, and the time after which a run offers to stop. */
const [TYPING_DELAY, PROGRESS_DELAY] = [300, 500];

export class OutputPanel {
  private readonly pane = find("#pane", HTMLElement);
  private readonly progress = find("#progress", HTMLElement);
  private readonly runner = new Runner();
  /** Rises with each change, so that a late result can tell that it is stale. */
  private revision = 0;
  private timer: number | undefined;
  /** An inert pane loses the focus, and gets it back with its next result. */
  private hadFocus = false;
  private shown: Output | undefined;

  constructor(
    private readonly editors: Editors,
    private readonly tabs: Tabs,
    private readonly getState: () => State,
  ) {}

  updateSoon(): void {
    this.invalidate();
    this.timer = setTimeout(() => void this.update(), TYPING_DELAY);
  }

  async update(): Promise<void> {
    const [state, revision] = [this.getState(), this.invalidate()];
    if (state.output !== this.shown) this.pane.replaceChildren();
    this.shown = state.output;
    this.timer = setTimeout(() => this.showProgress(), PROGRESS_DELAY);
    const findings = this.lint(state);
    // If they fail, their own pane says so.
    findings.then(
      ({ messages }) => revision === this.revision && this.tabs.count(messages),
      () => {},
    );
    const content = await this.render(state.output, state, findings).catch((failure: unknown) => [
      banner("error", "Failed", messageOf(failure)),
    ]);
    if (revision === this.revision) this.show(content);
  }

  private invalidate(): number {
    clearTimeout(this.timer);
    this.hadFocus ||= [this.pane, this.progress].some((own) => own.contains(document.activeElement));
    this.pane.inert = true;
    this.pane.ariaBusy = "true";
    return ++this.revision;
  }

  private lint({ dialect }: State): Promise<Findings> {
    const { server } = this.editors;
    server.setDialect(dialect);
    server.client.sync();
    return server.request("findings");
  }

  private async render<O extends Output>(
    output: O,
    state: State,
    findings: Promise<Findings>,
  ): Promise<Child[]> {
    this.runner.stop();
    const context = { state, editors: this.editors };
    if (output === "findings") return PANES.findings.render(await findings, context);
    if (state.query.trim() === "")
      return [emptyState("There is no query yet", "Write one, or pick an example.")];
    const pane = PANES[output];
    return pane.prompt?.(context) ?? pane.render(await this.runner.run(output, state), context);
  }

  private showProgress(): void {
    this.progress.replaceChildren(
      element("span", "", "Working…"),
      button("", "Stop", () => this.stop()),
    );
  }

  private stop(): void {
    this.invalidate();
    this.runner.stop();
    this.show([
      emptyState(
        "Stopped",
        "Your text is as it was.",
        button("", "Run again", () => void this.update()),
      ),
    ]);
  }

  private show(content: readonly Child[]): void {
    clearTimeout(this.timer);
    this.progress.replaceChildren();
    this.pane.replaceChildren(element("div", "stack", content));
    this.pane.inert = false;
    this.pane.ariaBusy = "false";
    if (this.hadFocus && document.activeElement === document.body) this.pane.focus({ preventScroll: true });
    this.hadFocus = false;
  }
}
