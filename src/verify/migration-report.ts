import { type Diagnostic, type Location, locator, spanOfLocation } from "../base/diagnostic.ts";
import { SourceMap } from "../base/source-map.ts";
import type { LegacyFeature } from "../transform/legacy/features.ts";
import type { Verdict } from "./verdict.ts";

export interface RewriteReport extends Location {
  name: string;
  /** `verified` and `unverified` rewrites are in the text. */
  status: "verified" | "unverified" | "refused";
}

export interface MigrateResult {
  text: string;
  /** Syntax errors, each refusal with its reason, and what to know about the rewrites that were made. */
  diagnostics: Diagnostic[];
  rewrites: RewriteReport[];
  /** One for each statement that a rewrite changed or would have changed. */
  verdicts: (Verdict & Location)[];
  /** For legacy SQL, converted or not: which of the features that BigQuery restricts it uses, by Google's names. */
  legacyFeatures?: LegacyFeature[];
}

/** The result for SQL that is embedded in the text `outer`, with its positions in that text. */
export function relocateReport(
  result: MigrateResult,
  sql: string,
  sourceMap: SourceMap,
  outer: string,
): MigrateResult {
  const locate = locator(outer);
  const relocate = <T extends Location>(item: T): T => ({
    ...item,
    ...locate(sourceMap.originOf(spanOfLocation(sql, item))),
  });
  return {
    ...result,
    diagnostics: result.diagnostics.map(relocate),
    rewrites: result.rewrites.map(relocate),
    verdicts: result.verdicts.map(relocate),
  };
}
