// The page: editors on one side, output panes on the other, and the state of both in the address.

import { DIALECT_NAMES, DIALECTS } from "../../src/functions/engines.ts";
import { INPUTS, type Output } from "../protocol.ts";
import { Address } from "./address.ts";
import { button, copyText, find } from "./dom.ts";
import { Editors } from "./editors.ts";
import { EXAMPLES } from "./examples.ts";
import { hideNotice, showNotice } from "./notice.ts";
import { OutputPanel } from "./output-panel.ts";
import { haveSameInputs, type State } from "./state.ts";
import { Tabs } from "./tabs.ts";

let output: Output = "findings";

const dialects = find("#dialect", HTMLSelectElement);
const share = find("#share", HTMLButtonElement);
const address = new Address(getState, setState);
const editors = new Editors(() => {
  panel.updateSoon();
  address.saveSoon();
});
const tabs = new Tabs((selected) => {
  output = selected;
  onChoice();
});
const panel = new OutputPanel(editors, tabs, getState);
const examples = EXAMPLES.map((example) => ({
  ...example,
  chip: button("", example.title, () => address.visit(example.state)),
}));

function getState(): State {
  return {
    dialect: DIALECTS[dialects.selectedIndex] ?? "bigquery",
    output,
    schema: editors.textOf("schema"),
    query: editors.textOf("query"),
    revision: editors.textOf("revision"),
  };
}

function setState(state: State): void {
  hideNotice();
  dialects.value = state.dialect;
  output = state.output;
  for (const input of INPUTS) editors.setText(input, state[input]);
  const example = examples.find((own) => haveSameInputs(own.state, state));
  for (const { chip } of examples) chip.ariaCurrent = String(chip === example?.chip);
  find("#caption", HTMLElement).textContent = example?.caption ?? "";
  refresh();
}

function onChoice(): void {
  refresh();
  address.save();
}

function refresh(): void {
  tabs.select(output);
  find("#revision", HTMLElement).hidden = output !== "compare" && editors.textOf("revision") === "";
  void panel.update();
}

dialects.append(...DIALECTS.map((dialect) => new Option(DIALECT_NAMES[dialect], dialect)));
dialects.addEventListener("change", onChoice);
share.addEventListener("click", () => {
  if (address.save()) void copyText(location.href, share);
  else showNotice("This text is too large for a link. Copy it from the editors to keep it.");
});
find("#examples", HTMLElement).append(...examples.map(({ chip }) => chip));
void address.start(EXAMPLES[0].state);
