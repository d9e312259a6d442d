// The keywords that the parser's tables accept after the tokens before the cursor.

import { lazy } from "../../base/collections.ts";
import { firstFrom } from "../../base/span.ts";
import { IDENTIFIER, type Lookahead, terminal } from "../../syntax/automaton.ts";
import { TERMINALS } from "../../syntax/generated/tables.ts";
import type { ParsedFile } from "../../syntax/parser.ts";
import { Recognizer, START } from "../../syntax/recovery/recognizer.ts";
import { repairStatement } from "../../syntax/recovery/search.ts";
import { applyRepairs } from "../../syntax/recovery/statements.ts";
import type { Token } from "../../syntax/token.ts";
import type { Candidate } from "./candidate.ts";

/** These are offered before the others, in this order. */
const COMMON =
  `SELECT FROM WHERE AND OR AS ON USING JOIN LEFT INNER GROUP ORDER HAVING QUALIFY LIMIT UNION WITH CASE WHEN THEN ELSE END
  DISTINCT NOT NULL IS IN`.split(/\s+/);

const keywords = lazy(() => [
  ...new Set([
    ...COMMON,
    ...TERMINALS.flatMap((spelling) => /^"([A-Z]\w+)"$/.exec(spelling)?.[1] ?? []).sort(),
  ]),
]);

/** The word that nearly always comes next, wherever it may. */
const SECOND_WORDS: ReadonlyMap<string, string> = new Map([
  ...["GROUP", "ORDER", "PARTITION", "CLUSTER"].map((word) => [word, "BY"] as const),
  ...["LEFT", "RIGHT", "FULL", "INNER", "CROSS"].map((word) => [word, "JOIN"] as const),
]);

const lookahead = (keyword: string): Lookahead => ({ terminal: terminal(`"${keyword}"`), soft: false });

/** Enough for the longest statement that an engine takes. */
const MAX_STEPS = 10_000_000;

export interface Continuations {
  readonly keywords: readonly Candidate[];
  readonly allowsName: boolean;
  /** In some places, such as the target of an assignment, only a path may stand. */
  readonly allowsExpression: boolean;
}

/** What may stand in place of the token at an index. */
export function continuationsAt({ tokens, statements }: ParsedFile, index: number): Continuations {
  const cursor = tokens[index]?.start ?? 0;
  const start = statements.findLast((statement) => statement.start <= cursor)?.start ?? 0;
  const before = tokens.slice(firstFrom(tokens, start), index);
  const recognizer = new Recognizer(MAX_STEPS);
  const stacks = recognizer.readAll(START, repaired(before, tokens.slice(-1)));
  const allows = (...next: readonly Lookahead[]): boolean => recognizer.readAll(stacks, next).length > 0;
  return {
    keywords: keywords().flatMap((word): Candidate | [] => {
      if (!allows(lookahead(word))) return [];
      const second = SECOND_WORDS.get(word);
      const isPhrase =
        second && tokens[index + 1]?.key !== second && allows(lookahead(word), lookahead(second));
      return { kind: "keyword", label: isPhrase ? `${word} ${second}` : word };
    }),
    // At the start of a statement, a name could only be a label.
    allowsName: allows({ terminal: IDENTIFIER, soft: false }) && !allows(lookahead("DECLARE")),
    allowsExpression: allows(lookahead("CAST")),
  };
}

/** The start of a statement with its mistakes repaired, other than that it ends early. */
function repaired(tokens: readonly Token[], end: readonly Token[]): Token[] {
  const repairs = repairStatement([...tokens, ...end], 0, new Recognizer(MAX_STEPS))?.repairs ?? [];
  return applyRepairs(
    tokens,
    repairs.filter(({ failure }) => failure < tokens.length),
  );
}
