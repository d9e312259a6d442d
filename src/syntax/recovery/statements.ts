/**
 * Recovers from syntax errors within statements. The tokens of each broken statement are repaired (`search.ts`) and
 * parsed again, so the tree has only ordinary nodes. A token that is supplied has no width, and a name that is supplied
 * is `MISSING_NAME`. The file's `damage` says which parts are guesses (`damage.ts`). Its tokens and findings stay as
 * they are, so recovery never adds a syntax error, and its tree must never be printed or run.
 */

import { extend } from "../../base/collections.ts";
import { sortSpans } from "../../base/edits.ts";
import { firstFrom, mergeSpans, type Span, within } from "../../base/span.ts";
import { type ParsedFile, parseTokens } from "../parser.ts";
import type { Token } from "../token.ts";
import type { Statement } from "../tree.ts";
import { indexNodes } from "../walk.ts";
import { damagedParts, suspectText } from "./damage.ts";
import { Recognizer } from "./recognizer.ts";
import { type Repair, repairStatement } from "./search.ts";

/** Recovery has these steps for a whole file. It takes about 20 to read a token, and 20,000 to repair an error. */
const BASE_STEPS = 2_000_000;
const STEPS_PER_TOKEN = 60;
/** A recovered file is analyzed twice. BigQuery's longest query has fewer tokens than this. */
const MAX_TOKENS = 500_000;

/** The file with trees in place of its `InvalidStatement`s, or `undefined` if none can be recovered. */
export function recoverStatements(file: ParsedFile): ParsedFile | undefined {
  const { tokens, source } = file;
  if (!file.nodes.has("InvalidStatement") || tokens.length > MAX_TOKENS) return undefined;
  const invalid = sortSpans(file.nodes.ofKind("InvalidStatement"));
  const originals = sortSpans(file.statements);
  const recognizer = new Recognizer(BASE_STEPS + STEPS_PER_TOKEN * tokens.length);
  const replacements = new Map<Statement, readonly Statement[]>();
  const damage: Span[] = [];
  for (const original of originals) {
    if (replacements.has(original) || within(invalid, original).length === 0) continue;
    if (recognizer.isExhausted) break;
    const first = firstFrom(tokens, original.start);
    const repaired = repairStatement(tokens, first, recognizer);
    if (!repaired) continue;
    const own = tokens.slice(first, repaired.terminator + 1);
    const repairs = repaired.repairs.map((repair) => relativeTo(first, repair));
    const edited = [...applyRepairs(own, repairs).slice(0, -1), ...tokens.slice(-1)];
    const { statements, nodes } = parseTokens(source, { tokens: edited, comments: [], findings: [] });
    if (nodes.has("InvalidStatement")) continue;
    // After an error in a block's header, the parser takes the statements in the block for top-level ones.
    for (const replaced of within(originals, { start: original.start, end: own.at(-1)?.end ?? 0 }))
      replacements.set(replaced, []);
    replacements.set(original, statements);
    const suspect = suspectText(own, repairs, source);
    extend(damage, [suspect, ...statements.flatMap((statement) => damagedParts(statement, suspect))]);
  }
  if (replacements.size === 0) return undefined;
  const statements = file.statements.flatMap((statement) => replacements.get(statement) ?? statement);
  return { ...file, statements, nodes: indexNodes(statements), damage: mergeSpans(damage) };
}

function relativeTo(origin: number, { first, next, failure, inserted }: Repair): Repair {
  return { first: first - origin, next: next - origin, failure: failure - origin, inserted };
}

/** An inserted token stands at the end of the token before it. The last of a replacement stands for the text that it replaces. */
export function applyRepairs(tokens: readonly Token[], repairs: readonly Repair[]): Token[] {
  const edited: Token[] = [];
  let position = 0;
  for (const { first, next, inserted } of repairs) {
    extend(edited, tokens.slice(position, first));
    const offset = edited.at(-1)?.end ?? tokens[0]?.start ?? 0;
    const replaced = next === first + 1 ? tokens[first] : undefined;
    for (const [index, token] of inserted.entries()) {
      const { start, end } = (index === inserted.length - 1 && replaced) || { start: offset, end: offset };
      edited.push({ ...token, start, end });
    }
    position = next;
  }
  extend(edited, tokens.slice(position));
  return edited;
}
