// YAML's aliases let a few lines stand for data that is huge or contains itself. Such a document is refused before it is built, so
// that all other code may walk data as a tree.

import { type Event, EVENT_ID, YAMLException } from "js-yaml";

/** As js-yaml limits the text. */
const MAX_DEPTH = 100;
/** The values that aliases may add to those that are written out. */
const MAX_REPEATED_VALUES = 1_000_000;

const TOO_DEEP = `its aliases nest too deeply: the limit is ${MAX_DEPTH} levels`;
const TOO_MANY = "its aliases repeat too much: the limit is 1,000,000 values";

/** The size of a value once its aliases are written out. */
interface Extent {
  values: number;
  depth: number;
  /** The collection has not ended yet, so an alias for it makes it contain itself. */
  isOpen: boolean;
}

const SCALAR: Readonly<Extent> = { values: 1, depth: 0, isOpen: false };

/** Throws at the first alias with which the document passes a limit. */
export function checkAliases(text: string, events: readonly Event[]): void {
  const anchors = new Map<string, Readonly<Extent>>();
  const open: Extent[] = [];
  let repeatedValues = 0;
  const addToParent = ({ values, depth }: Readonly<Extent>): void => {
    const parent = open.at(-1);
    if (!parent) return;
    parent.values += values;
    parent.depth = Math.max(parent.depth, depth + 1);
  };
  for (const event of events) {
    if (event.type === EVENT_ID.DOCUMENT) continue;
    if (event.type === EVENT_ID.POP) {
      const closed = open.pop();
      if (!closed) continue;
      closed.isOpen = false;
      addToParent(closed);
      continue;
    }
    const anchor = text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) {
      const extent = anchors.get(anchor) ?? SCALAR;
      const star = event.anchorStart - 1;
      if (extent.isOpen || open.length + extent.depth > MAX_DEPTH)
        YAMLException.throwAt(text, star, TOO_DEEP);
      repeatedValues += extent.values;
      if (repeatedValues > MAX_REPEATED_VALUES) YAMLException.throwAt(text, star, TOO_MANY);
      addToParent(extent);
    } else if (event.type === EVENT_ID.SCALAR) {
      if (anchor) anchors.set(anchor, SCALAR);
      addToParent(SCALAR);
    } else {
      const extent = { values: 1, depth: 1, isOpen: true };
      if (anchor) anchors.set(anchor, extent);
      open.push(extent);
    }
  }
}
