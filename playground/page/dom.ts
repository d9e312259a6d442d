// All that the page shows is built from elements and text nodes, so nothing of a user's is read as HTML.

export type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: readonly (Child | readonly Child[])[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children.flat()) if (child) node.append(child);
  return node;
}

export function button(
  className: string,
  label: Child | readonly Child[],
  onClick: () => void,
): HTMLButtonElement {
  const node = element("button", className, label);
  node.type = "button";
  node.addEventListener("click", onClick);
  return node;
}

/** An element of index.html. */
export function find<T extends HTMLElement>(selector: string, kind: new () => T): T {
  const node = document.querySelector(selector);
  if (!(node instanceof kind)) throw new Error(`The page has no ${selector}`);
  return node;
}

const CONFIRMATION_TIME = 1600;

/** Says on the button, for a moment, whether the browser allowed it. */
export async function copyText(text: string, source: HTMLButtonElement): Promise<void> {
  const label = (source.dataset["label"] ??= source.textContent);
  try {
    await navigator.clipboard.writeText(text);
    source.textContent = "Copied";
  } catch {
    source.textContent = "Cannot copy";
  }
  setTimeout(() => (source.textContent = label), CONFIRMATION_TIME);
}
