/** Comparing takes time by the square of the length. No column of BigQuery has a longer name. */
const MAX_NAME_LENGTH = 300;

/** "; did you mean x?" for the candidate nearest to a misspelt name, or nothing. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  if (name.length > MAX_NAME_LENGTH) return "";
  let best: string | undefined;
  let limit = Math.min(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= limit) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best === undefined ? "" : `; did you mean ${best}?`;
}

/** The candidates that one wrong, missing, extra or swapped letter turns into the word. */
export function oneEditFrom(word: string, candidates: readonly string[]): string[] {
  return candidates.filter((candidate) => isOneEditApart(word, candidate));
}

/** Whether the edit distance is 1, in linear time: all but the edit is a common prefix or suffix. */
export function isOneEditApart(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  const shorter = Math.min(a.length, b.length);
  let prefix = 0;
  while (prefix < shorter && a[prefix] === b[prefix]) prefix++;
  let common = prefix;
  while (common < shorter && a[a.length - 1 - common + prefix] === b[b.length - 1 - common + prefix])
    common++;
  const rest = Math.max(a.length, b.length) - common;
  return (
    rest === 1 ||
    (rest === 2 && a.length === b.length && a[prefix] === b[prefix + 1] && a[prefix + 1] === b[prefix])
  );
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swapped = isSwap ? twoAbove[j - 2] : undefined;
      const edited = Math.min(above[j] ?? Infinity, row[j - 1] ?? Infinity, swapped ?? Infinity) + 1;
      row.push(Math.min(edited, (above[j - 1] ?? Infinity) + Number(a[i - 1] !== b[j - 1])));
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] ?? 0;
}

/** 1234 as 1,234. The first call of `toLocaleString` would slow every command. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function pluralize(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** "a STRING", "an INT64" or "a UUID". */
export function withArticle(noun: string): string {
  return `${/^(?!u[iu]|uni|ur[il]|use)[aeiou]/i.test(noun) ? "an" : "a"} ${noun}`;
}
