/** Offsets into the source in UTF-16 units, end exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function spanning(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.start <= inner.start && inner.end <= outer.end;
}

/** Whether two spans overlap or meet. */
export function touches(a: Span, b: Span): boolean {
  return a.start <= b.end && b.start <= a.end;
}

/** Whether a span touches one of the sorted `spans`, which lie apart. */
export function touchesAny(spans: readonly Span[], span: Span): boolean {
  const last = spans[firstFrom(spans, span.end + 1) - 1];
  return last !== undefined && last.end >= span.start;
}

/** The same text as sorted spans that lie apart. */
export function mergeSpans(spans: readonly Span[]): Span[] {
  const merged: { start: number; end: number }[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else merged.push({ start, end });
  }
  return merged;
}

export function textOf(source: string, { start, end }: Span): string {
  return source.slice(start, end);
}

/** The index of the first of the sorted `spans` that starts at or after `offset`. */
export function firstFrom(spans: readonly Span[], offset: number): number {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((spans[middle]?.start ?? offset) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Gives a way to find the items that hold a span, the innermost first. It is quick where the items nest or lie apart. */
export function enclosingFinder<T>(items: readonly T[], spanOf: (item: T) => Span): (inner: Span) => T[] {
  interface Entry extends Span {
    readonly item: T;
    /** The nearest earlier entry that had not ended where this one starts. */
    outer?: Entry | undefined;
  }
  const entries = items
    .map((item): Entry => ({ start: spanOf(item).start, end: spanOf(item).end, item }))
    .sort((a, b) => a.start - b.start || b.end - a.end);
  for (const [index, entry] of entries.entries()) {
    entry.outer = entries[index - 1];
    while (entry.outer && entry.outer.end < entry.start) entry.outer = entry.outer.outer;
  }
  return (inner) => {
    const holders: T[] = [];
    for (let entry = entries[firstFrom(entries, inner.start + 1) - 1]; entry; entry = entry.outer)
      if (inner.end <= entry.end) holders.push(entry.item);
    return holders;
  };
}

/** The members of the sorted `spans` that start within `outer`. */
export function within<T extends Span>(spans: readonly T[], outer: Span): T[] {
  return spans.slice(firstFrom(spans, outer.start), firstFrom(spans, outer.end));
}
