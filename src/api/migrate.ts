import { analyzeFile, type Environment } from "../analyze/index.ts";
import { memoizeLast } from "../base/collections.ts";
import { DEFAULT_STYLE, type Style } from "../emit/googlesql/style.ts";
import { checkSize } from "../syntax/limits.ts";
import { findLegacyMeaning, SOURCE_LANGUAGES, type SourceLanguage } from "../syntax/recovery/legacy.ts";
import { parseFile } from "../templates/index.ts";
import { INLINE_MACROS, LEGACY_SQL, REWRITE_NAMES, REWRITES } from "../transform/index.ts";
import { type Target, TARGETS } from "../transform/target.ts";
import { migrateLegacy, secondOpinion } from "../verify/migration-legacy.ts";
import { migrateWithoutMacros } from "../verify/migration-macros.ts";
import type { MigrateResult } from "../verify/migration-report.ts";
import { migrateVerified, type VerificationOptions } from "../verify/migration.ts";
import { environmentOf, oneOf, type Options } from "./options.ts";

export interface MigrateOptions extends Options {
  /** Take text that is valid as both GoogleSQL and BigQuery's legacy SQL for the latter. */
  from?: SourceLanguage | undefined;
  /** The engine to write for. By default, the dialect. */
  target?: Target | undefined;
  /** Leave alone what could not be verified. */
  requireVerified?: boolean | undefined;
  /** The names of the rewrites to make. By default, all. */
  only?: readonly string[] | undefined;
  skip?: readonly string[] | undefined;
}

export function migrate(
  sql: string,
  options: MigrateOptions,
  loadEngine?: Environment["loadEngine"],
): MigrateResult {
  const from = options.from && oneOf("from", options.from, SOURCE_LANGUAGES);
  return migrateIn({ ...environmentOf(options, loadEngine), from }, sql, options);
}

export function migrateIn(
  environment: Environment,
  sql: string,
  options: Omit<MigrateOptions, keyof Options | "from"> & VerificationOptions,
  style: Style = DEFAULT_STYLE,
): MigrateResult {
  const target = oneOf("target", options.target ?? environment.dialect, TARGETS);
  const destination = target === "portable" ? environment.dialect : target;
  const names = selectRewrites(options);
  const rewrites = REWRITES.filter(({ name }) => names.includes(name));
  // A feature that the dialect lacks is no error here, since lowering it is the point.
  const lenient: Environment = { ...environment, dialect: "googlesql", destination, from: undefined };
  const analyze = memoizeLast((text: string) => analyzeFile(parseFile(text), lenient));
  const rewrite = (text: string): MigrateResult =>
    migrateVerified(analyze(text), { target, rewrites, style }, options);
  const migrateGoogleSql = (text: string): MigrateResult =>
    names.includes(INLINE_MACROS)
      ? migrateWithoutMacros(text, lenient, options.requireVerified ?? false, rewrite)
      : rewrite(text);

  const { file } = analyze(sql);
  // Text that is too long must not be lexed as legacy SQL either.
  if (file.findings.length > 0 && checkSize(sql)) return rewrite(sql);
  const { from } = environment;
  const isLegacy =
    file.findings[0]?.code === "legacy" || (from && findLegacyMeaning(file, from, () => false));
  if (!names.includes(LEGACY_SQL))
    return isLegacy ? { text: sql, diagnostics: [], rewrites: [], verdicts: [] } : migrateGoogleSql(sql);
  const opinion = isLegacy ? "sure" : secondOpinion(file, environment);
  if (opinion === "sure") return migrateLegacy(file, environment, options, rewrite);
  const result = migrateGoogleSql(sql);
  return { ...result, diagnostics: [...result.diagnostics, ...opinion] };
}

/** The names of the rewrites to make. */
export function selectRewrites({ only, skip = [] }: Pick<MigrateOptions, "only" | "skip">): string[] {
  for (const name of [...(only ?? []), ...skip]) oneOf("A rewrite", name, REWRITE_NAMES);
  return REWRITE_NAMES.filter((name) => (only?.includes(name) ?? true) && !skip.includes(name));
}
