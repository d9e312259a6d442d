import { splitName } from "../../catalog/catalog.ts";
import type { Token } from "../../syntax/token.ts";
import { isName, qualifierBefore } from "./cursor.ts";

/** A call whose parenthesis is open at the cursor. */
export interface OpenCall {
  readonly name: readonly string[];
  /** The offset of the name. */
  readonly start: number;
  /** For each argument up to the cursor's, its name if it has one. */
  readonly labels: readonly (string | undefined)[];
}

/** After these, a comma within a call's parentheses separates no arguments. */
const MODIFIERS: ReadonlySet<string> = new Set(["ORDER", "GROUP", "HAVING", "LIMIT", "WHERE"]);

/** The calls around the end of the first `count` tokens, the innermost first, up to the nearest query. `arrow` follows an argument's name. */
export function openCalls(tokens: readonly Token[], count: number, arrow: string): OpenCall[] {
  const labelAfter = (index: number): string | undefined =>
    tokens[index + 2]?.key === arrow ? tokens[index + 1]?.value : undefined;
  const calls: OpenCall[] = [];
  let labels: (string | undefined)[] = [];
  for (let index = count - 1, depth = 0; index >= 0; index--) {
    const key = tokens[index]?.key ?? "";
    if ([")", "]", "}"].includes(key)) depth++;
    else if (key === ";" || (key === "SELECT" && depth === 0)) break;
    else if (["(", "[", "{"].includes(key) && depth > 0) depth--;
    else if (["(", "[", "{"].includes(key)) {
      const callee = tokens[index - 1];
      if (key === "(" && callee && isName(callee)) {
        const qualifier = qualifierBefore(tokens, index - 1);
        const start = tokens[index - 1 - 2 * qualifier.length]?.start ?? callee.start;
        calls.push({
          name: splitName([...qualifier, callee.value]),
          start,
          labels: [labelAfter(index), ...labels.reverse()],
        });
      }
      labels = [];
    } else if (depth === 0 && key === ",") labels.push(labelAfter(index));
    else if (depth === 0 && arrow === "=>" && MODIFIERS.has(key)) labels = [];
  }
  return calls;
}
