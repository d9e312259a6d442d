import { quotedTerminal } from "./automaton.ts";
import { SOFT_KEYWORDS } from "./generated/tables.ts";

export interface Word {
  /** As written. */
  readonly value: string;
  /** In upper case. */
  readonly key: string;
  /** Its terminal, if it is a keyword. */
  readonly keyword: number | undefined;
  readonly isSoft: boolean;
}

const SOFT: ReadonlySet<string> = new Set(SOFT_KEYWORDS);
const IS_WORD_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/\w/.test(String.fromCharCode(code))),
);
const LAST_DIGIT = 57;
const SLOTS = 2 ** 15;

export function startsWord(code: number): boolean {
  return code > LAST_DIGIT && IS_WORD_CHARACTER[code] === 1;
}

/** Files use few words, over and over, and sharing their strings speeds up every later lookup by name. One for each hash. */
const recent = new Array<Word | undefined>(SLOTS).fill(undefined);

/** The letters, digits and underscores from `start` on. */
export function wordAt(source: string, start: number): Word {
  let end = start;
  let hash = 0;
  for (; end < source.length; end++) {
    const code = source.charCodeAt(end);
    if (IS_WORD_CHARACTER[code] !== 1) break;
    hash = (hash * 31 + code) & (SLOTS - 1);
  }
  const known = recent[hash];
  if (known?.value.length === end - start && source.startsWith(known.value, start)) return known;
  const value = interned(source.slice(start, end));
  const key = interned(value.toUpperCase());
  return (recent[hash] = { value, key, keyword: quotedTerminal(key), isSoft: SOFT.has(key) });
}

/** The engine keeps one copy of each property name. Unlike a slice, it compares at a glance, and holds on to no file. */
function interned(text: string): string {
  const holder: Record<string, null> = Object.create(null);
  holder[text] = null;
  return Object.keys(holder)[0] ?? text;
}
