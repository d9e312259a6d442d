// A tag that prints a lone quote makes a string of the text after it, which looks like SQL. This finds the tags of which the
// file's own text shows that, also in branches and macros that no rendering has.

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
/** A variable or a parameter, of Jinja or JavaScript. */
const ASSIGNMENT = new RegExp(String.raw`\b(\w+)\s*=\s*(${STRING})(?=\s*(?:[,;)}\n]|-?%\}))`, "g");
/** A `set` block or a macro that has only a little text, or only returns a string. */
const SHORT_BLOCK = new RegExp(
  String.raw`\{%[-+]?\s*(?:set|macro)\s+(\w+)[^%{]{0,200}%\}(?:([^{]{1,40})|\s*\{\{-?\s*return\((${STRING})\)\s*-?\}\}\s*)\{%[-+]?\s*end(?:set|macro)\b`,
  "g",
);
const PRINTED = new RegExp(String.raw`${STRING}|\b(\w+)(?:\(\))?`, "g");

function hasLoneQuote(text: string): boolean {
  return ["'", '"', "`"].some((mark) => text.split(mark).length % 2 === 0);
}

/** Gives a test for the tags of a file that print an odd number of some quote. */
export function loneQuoteTest(source: string): (tag: string) => boolean {
  const values = new Map<string, string>();
  const define = (name = "", text = ""): unknown => hasLoneQuote(text) && values.set(name, text);
  for (const [, name, string] of source.matchAll(ASSIGNMENT)) define(name, string?.slice(1, -1));
  for (const [, name, text, string] of source.matchAll(SHORT_BLOCK))
    define(name, text ?? string?.slice(1, -1));
  return (tag) => {
    let printed = "";
    const rest = tag.replace(PRINTED, (match, name?: string) => {
      const value = name === undefined ? match.slice(1, -1) : values.get(name);
      printed += value ?? "";
      return value === undefined ? match : "";
    });
    // What a call takes is not printed as it is.
    return !rest.includes("(") && hasLoneQuote(printed);
  };
}
