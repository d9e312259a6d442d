/**
 * Diagnoses a syntax error by trial repair: insert or replace one token at or just before the failure, and parse
 * again. A repair only chooses the message. It never changes the tree.
 */

import { lazy } from "../../base/collections.ts";
import { oneEditFrom } from "../../base/spelling.ts";
import { IDENTIFIER, terminal } from "../automaton.ts";
import { nextTerminator, type ParseFailure, parseFromTables } from "../driver.ts";
import { TERMINALS } from "../generated/tables.ts";
import type { Token } from "../token.ts";

/** A repair is accepted if the statement then parses this many tokens further, or to its end. */
const MIN_TOKENS_AFTER_REPAIR = 8;

/** The token before which inserting a comma repairs the statement. */
export function findMissingComma(
  tokens: readonly Token[],
  failure: ParseFailure,
  source: string,
): Token | undefined {
  const startsLine = (index: number): boolean =>
    source.slice(tokens[index - 1]?.end, tokens[index]?.start).includes("\n");
  // An item that lacks its comma is first taken for an alias, and people end their lines with commas.
  const { position } = failure;
  const candidates =
    startsLine(position - 1) && !startsLine(position) ? [position - 1, position] : [position, position - 1];
  const index = candidates.find((candidate) =>
    repairParses(tokens, failure, candidate, (token) => [
      { ...token, kind: "punctuation", key: ",", terminal: terminal('","'), soft: false },
      token,
    ]),
  );
  return tokens[index ?? -1];
}

export const keywords = lazy(() =>
  TERMINALS.flatMap((spelling) => /^"([A-Z]{3,})"$/.exec(spelling)?.[1] ?? []),
);

/** The word, one edit away from a keyword, whose replacement by that keyword repairs the statement. */
export function findMisspeltKeyword(
  tokens: readonly Token[],
  failure: ParseFailure,
): { word: Token; keyword: string } | undefined {
  // The word may pass for an alias or a label, so that only the token after it fails.
  for (const candidate of [failure.position, failure.position - 1]) {
    const word = tokens[candidate];
    if (word?.kind !== "word" || word.key.length < 3 || (word.terminal !== IDENTIFIER && !word.soft))
      continue;
    const keyword = oneEditFrom(word.key, keywords()).find((key) =>
      repairParses(tokens, failure, candidate, () => [
        { ...word, key, terminal: terminal(`"${key}"`), soft: false },
      ]),
    );
    if (keyword) return { word, keyword };
  }
  return undefined;
}

/** The reserved word that repairs the statement if it is read as an identifier. */
export function findReservedName(tokens: readonly Token[], failure: ParseFailure): Token | undefined {
  const index = [failure.position, failure.position - 1].find((candidate) => {
    const token = tokens[candidate];
    const isReserved = token?.kind === "word" && token.terminal !== IDENTIFIER && !token.soft;
    const isLikely = isReserved && (!CLAUSE_WORDS.has(token.key) || tokens[candidate - 1]?.key === "AS");
    return isLikely && repairParses(tokens, failure, candidate, () => [{ ...token, terminal: IDENTIFIER }]);
  });
  return tokens[index ?? -1];
}

/** An unexpected clause keyword far more often follows an omission than is meant as a name. */
const CLAUSE_WORDS = new Set([
  "SELECT",
  "FROM",
  "WHERE",
  "HAVING",
  "AND",
  "OR",
  "AS",
  "BY",
  "ON",
  "JOIN",
  "WHEN",
  "THEN",
  "ELSE",
]);

function repairParses(
  tokens: readonly Token[],
  { first, position }: ParseFailure,
  index: number,
  replace: (token: Token) => Token[],
): boolean {
  const [token, end] = [tokens[index], tokens.at(-1)];
  if (!token || !end || index < first) return false;
  const stop = Math.min(nextTerminator(tokens, position), position + MIN_TOKENS_AFTER_REPAIR + 1);
  if (index >= stop) return false;
  const trial = [...tokens.slice(first, index), ...replace(token), ...tokens.slice(index + 1, stop), end];
  const isTruncated = stop > position + MIN_TOKENS_AFTER_REPAIR;
  let isRepaired = true;
  const parsed = parseFromTables(
    trial,
    0,
    (next) => void (isRepaired &&= isTruncated && next.position === trial.length - 1),
  );
  return parsed !== undefined && isRepaired;
}
