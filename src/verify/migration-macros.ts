// The rewrite that inlines macros changes the whole file at once, before any other: those then see plain SQL. It is verified
// as a change to a template is, by rendering both versions.

import { type RenderedSource, renderSource } from "../analyze/execution.ts";
import type { Environment } from "../analyze/index.ts";
import { type Finding, locator, toDiagnostics } from "../base/diagnostic.ts";
import { SourceMap } from "../base/source-map.ts";
import { spanning } from "../base/span.ts";
import type { ParsedFile } from "../syntax/parser.ts";
import { parseExpanded } from "../templates/index.ts";
import { expandMacros, type Expansion } from "../templates/macros/index.ts";
import { lexMacros } from "../templates/macros/tokens.ts";
import { INLINE_MACROS } from "../transform/index.ts";
import { type MigrateResult, relocateReport, type RewriteReport } from "./migration-report.ts";
import { pairRenderings } from "./renderings.ts";
import { asReason, unverified, type Verdict } from "./verdict.ts";

/** Inlines the macros of a text, if it has any, and hands the result to the other rewrites. */
export function migrateWithoutMacros(
  sql: string,
  environment: Environment,
  requireVerified: boolean,
  migrateRest: (sql: string) => MigrateResult,
): MigrateResult {
  const expansion = expandMacros(sql);
  const [first] = expansion?.uses ?? [];
  if (!expansion || !first) return migrateRest(sql);
  const locate = locator(sql);
  const report = (
    rest: MigrateResult,
    status: RewriteReport["status"],
    findings: readonly Finding[],
    verdict?: Verdict,
  ): MigrateResult => ({
    text: rest.text,
    diagnostics: [...toDiagnostics(sql, findings), ...rest.diagnostics].sort(
      (a, b) => a.line - b.line || a.column - b.column,
    ),
    rewrites: [
      ...expansion.uses.map((use) => ({ name: INLINE_MACROS, status, ...locate(use) })),
      ...rest.rewrites,
    ],
    verdicts: [
      ...(verdict ? [{ ...verdict, ...locate(spanning(first, expansion.edits.at(-1) ?? first)) }] : []),
      ...rest.verdicts,
    ],
  });
  const refuse = (reason: string, verdict?: Verdict): MigrateResult =>
    report(
      migrateRest(sql),
      "refused",
      [{ rule: INLINE_MACROS, severity: "warning", message: `Not rewritten: ${reason}`, span: first }],
      verdict,
    );

  const file = parseExpanded(sql);
  const { source: text, sourceMap = SourceMap.IDENTITY } = file;
  const obstacle = findObstacle(file, expansion);
  if (obstacle) return refuse(obstacle);
  const verdict = compareRenderings(renderSource(sql, environment), renderSource(text, environment));
  if (verdict.verdict === "differ") return refuse(`the result would differ: ${verdict.reason}`, verdict);
  if (verdict.verdict === "unverified" && requireVerified)
    return refuse(`it could not be verified: ${verdict.reason}`, verdict);
  const rest = relocateReport(migrateRest(text), text, sourceMap, sql);
  return report(rest, verdict.verdict === "agree" ? "verified" : "unverified", expansion.findings, verdict);
}

function findObstacle(file: ParsedFile, { findings }: Expansion): string | undefined {
  const notice = findings.find(({ severity }) => severity === "info");
  if (notice) return `${asReason(notice.message)}; change it by hand`;
  const error = file.findings.find(({ severity }) => severity === "error");
  if (error) return `the file has an error: ${error.message}`;
  return file.tokens.length > 1 ? undefined : "the file only defines macros, and nothing of it would be left";
}

function compareRenderings(before: RenderedSource, after: RenderedSource): Verdict {
  const { pairs, gap } = pairRenderings(before, after);
  const spell = (text: string): string =>
    lexMacros(text)
      .tokens.map((token) => token.text)
      .join("\0");
  if (pairs.some((pair) => spell(pair.before.sql.text) !== spell(pair.after.sql.text)))
    return { verdict: "differ", reason: "the template would render to different SQL" };
  return gap ? unverified(gap) : { verdict: "agree", dataSets: 0, rows: 0, sameSql: true };
}
