import { button, element, find } from "./dom.ts";

/** Shows a message above the editors until it is dismissed. */
export function showNotice(message: string): void {
  find("#notice", HTMLElement).replaceChildren(element("p", "", message), button("", "Dismiss", hideNotice));
}

export function hideNotice(): void {
  find("#notice", HTMLElement).replaceChildren();
}
