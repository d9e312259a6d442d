import type { Message, Output } from "../protocol.ts";
import { button, element, find } from "./dom.ts";
import { OUTPUTS } from "./state.ts";

const TITLES: Readonly<Record<Output, string>> = {
  findings: "Findings",
  migrate: "Migrate",
  compare: "Compare",
  rows: "Rows",
  duckdb: "DuckDB",
  postgres: "PostgreSQL",
};

/** The tabs of the output panes. Arrow keys, Home and End move between them. */
export class Tabs {
  private readonly badge = element("span", "badge");
  private readonly buttons: readonly HTMLButtonElement[];

  constructor(onSelect: (output: Output) => void) {
    this.buttons = OUTPUTS.map((output, index) => {
      const tab = button("", [TITLES[output], output === "findings" && this.badge], () => onSelect(output));
      tab.id = `tab-${output}`;
      tab.role = "tab";
      tab.setAttribute("aria-controls", "pane");
      tab.addEventListener("keydown", (event) => this.move(event, index));
      return tab;
    });
    find("#tabs", HTMLElement).append(...this.buttons);
  }

  private move(event: KeyboardEvent, from: number): void {
    const targets: Readonly<Record<string, number>> = {
      ArrowLeft: from - 1,
      ArrowRight: from + 1,
      Home: 0,
      End: -1,
    };
    const target = targets[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const tab = this.buttons.at(target % this.buttons.length);
    tab?.focus();
    tab?.click();
  }

  select(output: Output): void {
    for (const [index, tab] of this.buttons.entries()) {
      const isSelected = OUTPUTS[index] === output;
      tab.ariaSelected = String(isSelected);
      tab.tabIndex = isSelected ? 0 : -1;
    }
    find("#pane", HTMLElement).setAttribute("aria-labelledby", `tab-${output}`);
  }

  count(findings: readonly Message[]): void {
    const worst = ["error", "warning"].find((level) => findings.some(({ severity }) => severity === level));
    this.badge.textContent = findings.length > 0 ? String(findings.length) : "";
    this.badge.className = `badge ${worst ?? "info"}`;
  }
}
