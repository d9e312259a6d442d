import { lazy } from "../../../base/collections.ts";
import {
  asDict,
  asInteger,
  asString,
  asText,
  isTruthy,
  iterate,
  joinBounded,
  known,
} from "../conversions.ts";
import { addWork, ITEM_WORK, JinjaError } from "../errors.ts";
import { defineMethod, type Method, MethodTable, required } from "../functions.ts";
import { slice } from "../operators.ts";
import { tuple, Unknown, type Value } from "../values.ts";
import { formatBraces } from "./formatting.ts";
import {
  addSearchWork,
  capitalize,
  center,
  lengthOf,
  pad,
  replace,
  type Sides,
  splitAt,
  splitLines,
  strip,
} from "./text.ts";

type Body = (text: string, ...values: (Value | undefined)[]) => Value;

/** A method that passes holes through. */
const withHoles = (names: readonly string[], body: Body): Method<string> =>
  defineMethod(names, (text, ...values) => body(asText(text), ...values));

/** A method whose result is unknown if the string holds a hole. */
const withoutHoles = (names: readonly string[], body: Body): Method<string> =>
  defineMethod(names, (text, ...values) => body(asString(text), ...values));

/** A pattern with Unicode classes takes long to build, so that waits for its first use. */
function consistsOf(source: string): Method<string> {
  const pattern = lazy(() => new RegExp(`^${source}$`, "u"));
  return withoutHoles([], (text) => pattern().test(text));
}

const stripper = (sides: Sides): Method<string> =>
  withHoles(["chars"], (text, characters = null) => strip(text, characters, sides));

const padder = (leftShare: (padding: number) => number): Method<string> =>
  withoutHoles(["width", "fillchar"], (text, width, fill = " ") =>
    pad(text, asInteger(required(width)), fillCharacter(fill), leftShare),
  );

function fillCharacter(value: Value): string {
  if (lengthOf(asString(value)) !== 1) throw new JinjaError("the fill must be one character");
  return asString(value);
}

/** A method that looks at `text[start:end]`. `offset` is the number of characters before that part. */
const withinRange = (body: (part: string, sought: Value, offset: number) => Value): Method<string> =>
  withoutHoles(["sub", "start", "end"], (text, sought, start = null, end = null) => {
    const cut = (from: Value, to: Value): string => asString(slice(text, [from, to]));
    const part = start === null && end === null ? text : cut(start, end);
    return body(part, required(sought), start === null ? 0 : lengthOf(cut(null, start)));
  });

const finder = (search: "indexOf" | "lastIndexOf", mustFind: boolean): Method<string> =>
  withinRange((part, sought, offset) => {
    addSearchWork(part, asString(sought));
    const index = part[search](asString(sought));
    if (index < 0 && mustFind) throw new JinjaError("the substring is not found");
    return BigInt(index < 0 ? -1 : offset + lengthOf(part.slice(0, index)));
  });

const affixTest = (test: "startsWith" | "endsWith"): Method<string> =>
  withinRange((part, sought) =>
    (Array.isArray(sought) ? iterate(sought) : [sought]).some((affix) => part[test](asString(affix))),
  );

function separatorOf(value: Value): string {
  if (value === "") throw new JinjaError("the separator is empty");
  return asString(value);
}

function split(text: string, separator: Value, limit: number): string[] {
  if (separator !== null) {
    const parts = splitAt(text, separatorOf(separator));
    return limit < 0 || limit >= parts.length
      ? parts
      : [...parts.slice(0, limit), parts.slice(limit).join(separatorOf(separator))];
  }
  const words: string[] = [];
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    addWork(ITEM_WORK);
    if (words.length === limit) return [...words, text.slice(index)];
    words.push(word);
  }
  return words;
}

const reverse = (text: string): string => splitAt(text, "").reverse().join("");

const partitioner = (search: "indexOf" | "lastIndexOf"): Method<string> =>
  withoutHoles(["sep"], (text, given) => {
    const separator = separatorOf(required(given));
    addSearchWork(text, separator);
    const index = text[search](separator);
    if (index < 0) return tuple(search === "indexOf" ? [text, "", ""] : ["", "", text]);
    return tuple([text.slice(0, index), separator, text.slice(index + separator.length)]);
  });

const title = (text: string): string => text.replace(/\p{Cased}+/gu, capitalize);

const unimplemented =
  (name: string): Method<string> =>
  () =>
    new Unknown({ kind: "macro", subject: `str.${name}` });

export const STRING_METHODS = new MethodTable<string>({
  upper: withHoles([], (text) => text.toUpperCase()),
  lower: withHoles([], (text) => text.toLowerCase()),
  casefold: withHoles([], (text) => text.toUpperCase().toLowerCase()),
  swapcase: withHoles([], (text) =>
    splitAt(text, "")
      .map((own) => (own === own.toUpperCase() ? own.toLowerCase() : own.toUpperCase()))
      .join(""),
  ),
  capitalize: withoutHoles([], capitalize),
  title: withoutHoles([], title),
  strip: stripper("both"),
  lstrip: stripper("start"),
  rstrip: stripper("end"),
  removeprefix: withoutHoles(["prefix"], (text, given) => {
    const prefix = asString(required(given));
    return text.startsWith(prefix) ? text.slice(prefix.length) : text;
  }),
  removesuffix: withoutHoles(["suffix"], (text, given) => {
    const suffix = asString(required(given));
    return text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text;
  }),
  replace: withHoles(["old", "new", "count"], (text, old, replacement, count = -1n) =>
    replace(text, asString(required(old)), asText(required(replacement)), asInteger(count)),
  ),
  join: withHoles(["iterable"], (text, items) => joinBounded(iterate(required(items)), asText, text)),
  format: formatBraces,
  format_map: withHoles(["mapping"], (text, mapping) => {
    const entries = asDict(required(mapping)).entries();
    return formatBraces(text, {
      positional: [],
      keywords: new Map(entries.map(([key, item]) => [asString(key), item])),
    });
  }),
  split: withoutHoles(["sep", "maxsplit"], (text, separator = null, limit = -1n) =>
    split(text, separator, asInteger(limit)),
  ),
  rsplit: withoutHoles(["sep", "maxsplit"], (text, separator = null, limit = -1n) =>
    split(reverse(text), known(separator) === null ? null : reverse(asString(separator)), asInteger(limit))
      .map(reverse)
      .reverse(),
  ),
  splitlines: withoutHoles(["keepends"], (text, keepsEnds = false) => splitLines(text, isTruthy(keepsEnds))),
  partition: partitioner("indexOf"),
  rpartition: partitioner("lastIndexOf"),
  startswith: affixTest("startsWith"),
  endswith: affixTest("endsWith"),
  find: finder("indexOf", false),
  rfind: finder("lastIndexOf", false),
  index: finder("indexOf", true),
  rindex: finder("lastIndexOf", true),
  count: withinRange((part, sought) =>
    BigInt(splitAt(part, asString(sought)).length + (sought === "" ? 1 : -1)),
  ),
  ljust: padder(() => 0),
  rjust: padder((padding) => padding),
  center: withoutHoles(["width", "fillchar"], (text, width, fill = " ") =>
    center(text, required(width), fillCharacter(fill)),
  ),
  zfill: withoutHoles(["width"], (text, width) => {
    const sign = /^[-+]?/.exec(text)?.[0] ?? "";
    return (
      sign + pad(text.slice(sign.length), asInteger(required(width)) - sign.length, "0", (padding) => padding)
    );
  }),
  isalpha: consistsOf(String.raw`\p{L}+`),
  isalnum: consistsOf(String.raw`[\p{L}\p{N}]+`),
  isdecimal: consistsOf(String.raw`\p{Nd}+`),
  isdigit: consistsOf("[\\p{Nd}²³¹]+"),
  isnumeric: consistsOf(String.raw`\p{N}+`),
  isspace: consistsOf(String.raw`\s+`),
  isascii: consistsOf(String.raw`\p{ASCII}*`),
  isprintable: consistsOf(String.raw`(?: |[^\p{C}\p{Z}])*`),
  isidentifier: consistsOf(String.raw`[\p{XID_Start}_]\p{XID_Continue}*`),
  islower: withoutHoles([], (text) => text === text.toLowerCase() && text !== text.toUpperCase()),
  isupper: withoutHoles([], (text) => text === text.toUpperCase() && text !== text.toLowerCase()),
  istitle: withoutHoles([], (text) => text === title(text) && text !== text.toLowerCase()),
  ...Object.fromEntries(
    ["encode", "expandtabs", "maketrans", "translate"].map((name) => [name, unimplemented(name)]),
  ),
});
