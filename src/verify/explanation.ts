import type { Assumption } from "../analyze/inference/index.ts";
import { pluralize } from "../base/spelling.ts";
import type { Verdict } from "./verdict.ts";

/** The explanation that follows "agree", "differ" or "unverified". `whereListed` follows a list of assumptions that is cut short. */
export function explainVerdict(
  verdict: Verdict,
  whereListed = " (--format json lists all)",
  maxShown = MAX_ASSUMPTIONS_SHOWN,
): string {
  const assumed = verdict.verdict === "unverified" ? undefined : verdict.assumed;
  return (
    explainResult(verdict) +
    (assumed ? `, assuming ${describeAssumptions(assumed, whereListed, maxShown)}` : "")
  );
}

const MAX_ASSUMPTIONS_SHOWN = 4;

/** The guesses come first, since those are what a reader should check. */
function describeAssumptions(assumed: readonly Assumption[], whereListed: string, maxShown: number): string {
  const rank = ({ ambiguous, forced }: Assumption): number => (ambiguous ? 0 : forced ? 2 : 1);
  const count = assumed.length > maxShown + 1 ? maxShown : assumed.length;
  const shown = assumed
    .toSorted((a, b) => rank(a) - rank(b))
    .slice(0, count)
    .map(describeAssumption)
    .join(", ");
  return count < assumed.length ? `${shown} and ${assumed.length - count} more${whereListed}` : shown;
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
      ? `on ${pluralize(verdict.dataSets, "data set")} (${pluralize(verdict.rows, "input row")} in all)`
      : "(they read no data)";
  const given = verdict.restsOn ? `, given that ${verdict.restsOn.join(" and ")}` : "";
  const leftOut = verdict.unreadable
    ? `; this leaves out the data sets on which it fails to read ${verdict.unreadable.join(" or ")}`
    : "";
  return verdict.alone
    ? `the changed part, run alone with generated values for its inputs, gave the same result ${data}`
    : `old and new gave the same result ${data}${given}${leftOut}`;
}
