import type { Assumption } from "../analyze/inference/index.ts";
import { distinctBy } from "../base/collections.ts";

export type Verdict =
  /** Evidence, unless it is `proved`. */
  | {
      verdict: "agree";
      dataSets: number;
      rows: number;
      /** Only the changed expression or block was run, with generated values for its inputs. */
      alone?: true;
      /** Nothing was run, since the two templates render to the same tokens. */
      sameSql?: true;
      /** Nothing was run, since the two versions have the same normal form. */
      proved?: true;
      /** The declared constraints without which the versions differ. */
      restsOn?: string[];
      /** The kinds of text on which a translation fails by design. Data sets with such text are not counted. */
      unreadable?: string[];
      /** What was inferred for want of a schema. */
      assumed?: Assumption[];
    }
  | {
      verdict: "differ";
      reason: string;
      /** SQL that sets up data on which they differ. Absent if the difference needs no data. */
      counterexample?: string;
      /** The columns whose values differ on that data, if the versions give as many rows. */
      differingColumns?: string[];
      assumed?: Assumption[];
    }
  | { verdict: "unverified"; reason: string };

export function unverified(reason: string): Verdict {
  return { verdict: "unverified", reason };
}

/** A message as the reason of a verdict, which goes on a sentence. */
export function asReason(message: string): string {
  return message.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
}

/** The verdict on several comparisons together: they agree only if each does. */
export function combineVerdicts(verdicts: readonly Verdict[]): Verdict {
  const worst =
    verdicts.find(({ verdict }) => verdict === "differ") ??
    verdicts.find(({ verdict }) => verdict === "unverified");
  if (worst) return worst;
  const runs = verdicts.flatMap((own) => (own.verdict === "agree" && !own.sameSql && !own.proved ? own : []));
  if (runs.length === 0)
    return verdicts.find((own) => "proved" in own) ?? verdicts[0] ?? unverified("there is no SQL to compare");
  const restsOn = [...new Set(runs.flatMap((own) => own.restsOn ?? []))];
  const assumed = distinctBy(
    runs.flatMap((own) => own.assumed ?? []),
    (own) => JSON.stringify(own),
  );
  return {
    verdict: "agree",
    ...(restsOn.length > 0 && { restsOn }),
    ...(assumed.length > 0 && { assumed }),
    dataSets: runs.reduce((sum, { dataSets }) => sum + dataSets, 0),
    rows: runs.reduce((sum, { rows }) => sum + rows, 0),
    ...(runs.some(({ alone }) => alone) && { alone: true }),
  };
}
