import type { Assumption } from "../../analyze/inference/index.ts";
import type { Verdict } from "../../verify/verdict.ts";
import { type Colors, pluralize, printable } from "../terminal.ts";

/** The explanation that follows "agree", "differ" or "unverified". */
export function explainVerdict(verdict: Verdict): string {
  const assumed = verdict.verdict === "unverified" ? undefined : verdict.assumed;
  return explainResult(verdict) + (assumed ? `, assuming ${describeAssumptions(assumed)}` : "");
}

const MAX_ASSUMPTIONS_SHOWN = 4;

/** The guesses come first, since those are what a reader should check. */
function describeAssumptions(assumed: readonly Assumption[]): string {
  const rank = ({ ambiguous, forced }: Assumption): number => (ambiguous ? 0 : forced ? 2 : 1);
  const count = assumed.length > MAX_ASSUMPTIONS_SHOWN + 1 ? MAX_ASSUMPTIONS_SHOWN : assumed.length;
  const shown = assumed
    .toSorted((a, b) => rank(a) - rank(b))
    .slice(0, count)
    .map(describeAssumption)
    .join(", ");
  return count < assumed.length
    ? `${shown} and ${assumed.length - count} more (--format json lists all)`
    : shown;
}

function describeAssumption({ kind, name, path, type }: Assumption): string {
  if (kind === "view") return `any rows in the view ${name}`;
  const subject = { column: name.split(".").at(-1), parameter: `@${name}`, function: `${name}()` }[kind];
  return `${subject}${path === undefined ? "" : path.startsWith("[") ? path : `.${path}`} ${type}`;
}

function explainResult(verdict: Verdict): string {
  if (verdict.verdict !== "agree") return verdict.reason;
  if (verdict.sameSql) return "old and new render to the same SQL";
  if (verdict.proved) return "old and new are proved to give the same result";
  const data =
    verdict.rows > 0
      ? `on ${pluralize(verdict.dataSets, "data set")} with ${pluralize(verdict.rows, "row")}`
      : "(they read no data)";
  const given = verdict.restsOn ? `, given that ${verdict.restsOn.join(" and ")}` : "";
  const leftOut = verdict.unreadable
    ? `; left out are those on which it fails to read ${verdict.unreadable.join(" or ")}`
    : "";
  return verdict.alone
    ? `the changed part, run alone with generated values for its free names, gave the same result ${data}`
    : `old and new gave the same result ${data}${given}${leftOut}`;
}

export function describeVerdict(verdict: Verdict, colors: Colors): string {
  const paint = { agree: colors.green, differ: colors.red, unverified: colors.yellow }[verdict.verdict];
  const example =
    verdict.verdict === "differ" && verdict.counterexample ? `\n\n${verdict.counterexample}\n` : "";
  return `${paint(verdict.verdict)}: ${printable(explainVerdict(verdict) + example)}\n`;
}

export const EVIDENCE_NOTE = "Agreement on generated data is evidence, not proof.";
