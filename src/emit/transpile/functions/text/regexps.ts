import type { RE2JS } from "re2js";
import {
  checkExtractionPattern,
  checkReplacement,
  compileRegexp,
} from "../../../../functions/families/text/regexp-pattern.ts";
import { decline } from "../../engine.ts";
import { SQL, type Sql } from "../../tree.ts";
import { type CallSite, type Translation, type Translations, unlessNull } from "../translation.ts";
import { countAt, forStrings, literalText, nullResult } from "./shared.ts";

/** The text and the pattern as the engine takes them. */
export interface Search {
  readonly regexp: RE2JS;
  readonly text: Sql;
  readonly pattern: Sql;
  /** Whether the engine may count empty matches differently from GoogleSQL when it looks for several. */
  readonly differsOnEmpty: boolean;
}

type Purpose = "test" | "extract" | "replace";

/** How an engine applies a valid literal pattern. */
export interface RegexpPrimitives {
  /** For the generated docs. */
  readonly limits: string;
  readonly locateLimits?: string;
  /** Whether the engine reads RE2's syntax itself, and so fails on an invalid pattern that is not a literal. */
  readonly isRe2: boolean;
  search(regexp: RE2JS, purpose: Purpose, site: CallSite): Search;
  /** The nth match, or its group if the pattern has one. */
  extract(search: Search, nth: Sql): Sql;
  extractAll(search: Search, site: CallSite): Sql;
  /** The position from 1 at which the nth match, or its group, starts or else has ended. 0 if there is none. */
  locate(search: Search, nth: Sql, isEnd: boolean, site: CallSite): Sql;
  /** GoogleSQL's replacement text in the engine's syntax. */
  replacement(text: string): string;
}

function declineEmptyMatches({ differsOnEmpty }: Search): void {
  if (differsOnEmpty) decline("repeated matches of a regular expression that can match nothing");
}

/** The search from the call's position, that position, and the occurrence. */
function fromPosition(search: Search, site: CallSite): [search: Search, start: Sql, nth: Sql] {
  const [start = "1", nth = "1"] = [2, 3].map((index) => {
    const constant = site.args[index] ? site.literal(index) : 1n;
    if (typeof constant !== "bigint" || constant < 1n)
      decline("a position or occurrence that is not a positive literal");
    return site.args[index] ? countAt(site, index) : undefined;
  });
  if (start !== "1" || nth !== "1") declineEmptyMatches(search);
  const text = start === "1" ? search.text : SQL`nullif(substr(${search.text}, ${start}), '')`;
  return [{ ...search, text }, start, nth];
}

function extract(search: Search, site: CallSite, regexps: RegexpPrimitives): Sql {
  const [rest, , nth] = fromPosition(search, site);
  return regexps.extract(rest, nth);
}

function locate(search: Search, site: CallSite, regexps: RegexpPrimitives): Sql {
  const side = site.args[4] ? site.literal(4) : 0n;
  if (side !== 0n && side !== 1n) decline("an occurrence_position that is not a literal 0 or 1");
  if (search.regexp.pattern() === "") return unlessNull(site.nullTests(), "0");
  const [rest, start, nth] = fromPosition(search, site);
  const found = regexps.locate(rest, nth, side === 1n, site);
  return start === "1"
    ? found
    : unlessNull(site.nullTests(), SQL`coalesce(nullif(${found}, 0) + ${start} - 1, 0)`);
}

function replace(search: Search, site: CallSite, regexps: RegexpPrimitives): Sql {
  const replacement = literalText(site, 2, "a replacement");
  if (replacement === null) return nullResult(site);
  const problem = checkReplacement(search.regexp, replacement);
  if (problem) return unlessNull(site.nullTests(), site.fail(problem));
  declineEmptyMatches(search);
  return SQL`regexp_replace(${search.text}, ${search.pattern}, ${site.writer.engine.string(regexps.replacement(replacement))}, 'g')`;
}

export function regexpTranslations(regexps: RegexpPrimitives): Translations {
  const withPattern = (purpose: Purpose, write: typeof extract): Translation =>
    forStrings(
      (site) => {
        if (purpose === "test" && site.literal(1) === undefined && regexps.isRe2 && !site.call.safe)
          return site.writer.engine.text.matches(site.args[0] ?? "", site.args[1] ?? "");
        const patternText = literalText(site, 1, "a pattern");
        if (patternText === null) return nullResult(site);
        const regexp = compileRegexp(patternText);
        const problem =
          typeof regexp === "string" ? regexp : purpose === "extract" && checkExtractionPattern(regexp);
        if (problem || typeof regexp === "string")
          return unlessNull(site.nullTests(), site.fail(String(problem)));
        return write(regexps.search(regexp, purpose, site), site, regexps);
      },
      purpose === "test" && regexps.isRe2 ? "BYTES" : regexps.limits,
    );
  return {
    REGEXP_CONTAINS: withPattern("test", ({ text, pattern }, { writer }) =>
      writer.engine.text.matches(text, pattern),
    ),
    REGEXP_EXTRACT: withPattern("extract", extract),
    REGEXP_EXTRACT_ALL: withPattern("extract", (search, site) => {
      declineEmptyMatches(search);
      return regexps.extractAll(search, site);
    }),
    REGEXP_INSTR: { ...withPattern("extract", locate), limits: regexps.locateLimits ?? regexps.limits },
    REGEXP_REPLACE: withPattern("replace", replace),
  };
}
