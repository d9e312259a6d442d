import { diffArrays } from "diff";
import { groupBy } from "../../base/collections.ts";
import { firstFrom, type Span, spanning, within } from "../../base/span.ts";
import type { Token } from "../../syntax/token.ts";
import type { Program } from "../program.ts";

/** The time of a diff grows by the square of its edits. */
const MAX_EDITS = 2000;

/** A run of tokens that one version has, or both. */
interface Part {
  readonly added: boolean;
  readonly removed: boolean;
  readonly count: number;
}

function diffTokens(old: readonly Token[], fresh: readonly Token[]): Part[] | undefined {
  return diffArrays([...old], [...fresh], {
    comparator: (a, b) => a.key === b.key,
    maxEditLength: MAX_EDITS,
  });
}

/** Cuts both versions before the tokens that each has just once. Pieces that still differ too much are taken to share nothing. */
function diffBetweenAnchors(old: readonly Token[], fresh: readonly Token[]): Part[] {
  const inFresh = uniquePositions(fresh);
  const cuts: (readonly [number, number])[] = [];
  for (const [key, position] of uniquePositions(old)) {
    const other = inFresh.get(key) ?? 0;
    if (other > (cuts.at(-1)?.[1] ?? 0)) cuts.push([position, other]);
  }
  cuts.push([old.length, fresh.length]);
  return cuts.flatMap(([oldEnd, freshEnd], index) => {
    const [a, b] = [old.slice(cuts[index - 1]?.[0], oldEnd), fresh.slice(cuts[index - 1]?.[1], freshEnd)];
    return (
      diffTokens(a, b) ?? [
        { removed: true, added: false, count: a.length },
        { removed: false, added: true, count: b.length },
      ]
    );
  });
}

/** By their keys, in the order of the text. */
function uniquePositions(tokens: readonly Token[]): Map<string, number> {
  const groups = [...groupBy(tokens.entries(), ([, { key }]) => key)];
  return new Map(groups.flatMap(([key, [[position], other]]) => (other ? [] : [[key, position]])));
}

/** How one version's tokens stand to the other's. */
export class TokenChanges {
  /** The tokens that the other version lacks. */
  readonly changed: Token[] = [];
  /** For each token that both have, its number among those. */
  private readonly numbers = new Map<Token, number>();

  private constructor(private readonly tokens: readonly Token[]) {}

  static between(before: Program, after: Program): [TokenChanges, TokenChanges] {
    const sides: [TokenChanges, TokenChanges] = [
      new TokenChanges(tokensOf(before)),
      new TokenChanges(tokensOf(after)),
    ];
    const [old, fresh] = sides;
    const parts = diffTokens(old.tokens, fresh.tokens) ?? diffBetweenAnchors(old.tokens, fresh.tokens);
    for (const side of sides) {
      let position = 0;
      for (const { added, removed, count } of parts) {
        if (side === old ? added : removed) continue;
        for (const token of side.tokens.slice(position, (position += count)))
          if (added || removed) side.changed.push(token);
          else side.numbers.set(token, side.numbers.size);
      }
    }
    return sides;
  }

  /** The same in both versions for a span that starts and ends with shared tokens. */
  keyOf({ start, end }: Span): string | undefined {
    const [first, last] = [firstFrom(this.tokens, start), firstFrom(this.tokens, end) - 1].map((index) => {
      const token = this.tokens[index];
      return token && this.numbers.get(token);
    });
    return first === undefined || last === undefined ? undefined : `${first} ${last}`;
  }
}

function tokensOf({ statements, analysis }: Program): Token[] {
  const [first, last] = [statements[0], statements.at(-1)];
  return first && last ? within(analysis.file.tokens, spanning(first.syntax, last.syntax)) : [];
}
