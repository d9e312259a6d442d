/** A run of backticks that is longer than any in the text, so that the text cannot close it. */
export function fenceFor(text: string, minLength: number): string {
  return "`".repeat(
    (text.match(/`+/g) ?? []).reduce((longest, { length }) => Math.max(longest, length + 1), minLength),
  );
}
