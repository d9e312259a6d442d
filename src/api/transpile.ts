import {
  analyzeForExecution,
  findHole,
  firstBuildOf,
  otherScenarios,
  type RenderedAnalysis,
  renderSource,
  statementsOfBuild,
} from "../analyze/execution.ts";
import { type Analysis, analyzeFile, type Environment } from "../analyze/index.ts";
import { type Diagnostic, type Finding, toDiagnostics } from "../base/diagnostic.ts";
import { applyEdits, type TextEdit } from "../base/edits.ts";
import { SourceMap } from "../base/source-map.ts";
import { DEFAULT_STYLE, type Style } from "../emit/googlesql/style.ts";
import { type EngineName, TARGET_ENGINES } from "../emit/transpile/engine.ts";
import { ENGINES_BY_NAME, type Translation, TRANSPILE_RULE, transpileFile } from "../emit/transpile/index.ts";
import type { TargetSettings } from "../emit/transpile/writer.ts";
import { quoteName } from "../syntax/escapes.ts";
import { hasHole } from "../syntax/token.ts";
import { withoutUnknownProject } from "../templates/holes.ts";
import { parseFile } from "../templates/index.ts";
import { INCREMENTAL_SCENARIO, relocateFinding } from "../templates/rendering.ts";
import { netFunctions } from "../transform/deprecated/net-functions.ts";
import { regexpMatch } from "../transform/deprecated/regexp-match.ts";
import { arrayAggregates } from "../transform/lower/array-aggregates.ts";
import { arrayLambdas } from "../transform/lower/array-lambdas.ts";
import { arrayParts } from "../transform/lower/array-parts.ts";
import { arraySearch } from "../transform/lower/array-search.ts";
import { arrayZip } from "../transform/lower/array-zip.ts";
import { vectorDistances } from "../transform/lower/vector-distances.ts";
import type { Rewrite } from "../transform/rewrite.ts";
import { transform } from "../transform/runner.ts";
import { environmentOf, oneOf, type Options } from "./options.ts";
import { type InferredTranslation, translateWithInference } from "./transpile-inferred.ts";

export interface TranspileOptions extends Options {
  to: EngineName;
  /** The engine's schema for each `project.dataset` or `dataset`. Any other dataset keeps its name. */
  datasets?: Readonly<Record<string, string>> | undefined;
  /** Writes long emulations in place, for a database in which no macro or function may be created. */
  inlineHelpers?: boolean | undefined;
}

export interface TranspileResult {
  /** Empty if a diagnostic is an error. */
  text: string;
  diagnostics: Diagnostic[];
}

/** The emitter has no form of its own for what these lower. The rest it reads straight from the resolved tree. */
const LOWERED_FIRST: readonly Rewrite[] = [
  regexpMatch,
  netFunctions,
  arrayZip,
  arrayLambdas,
  arraySearch,
  arrayParts,
  arrayAggregates,
  vectorDistances,
];

/** Translates to DuckDB or PostgreSQL with the same meaning, or says what has no such translation. Of a template, it takes the first build. */
export function transpile(sql: string, options: TranspileOptions): TranspileResult {
  const { translation, diagnostics } = translateFile(environmentOf(options), sql, options);
  return { text: translation?.text ?? "", diagnostics };
}

export interface TranslationSettings extends Pick<TranspileOptions, "to" | "datasets" | "inlineHelpers"> {
  /** A model's query becomes the statement that creates its table or view. */
  readonly createsModels?: boolean;
}

export interface FileTranslation {
  /** Absent if a diagnostic is an error, or the file gives no SQL. */
  readonly translation?: InferredTranslation;
  readonly diagnostics: Diagnostic[];
}

export function translateFile(
  environment: Environment,
  sql: string,
  { to, datasets = {}, inlineHelpers = false, createsModels = false }: TranslationSettings,
  style: Style = DEFAULT_STYLE,
): FileTranslation {
  const engine = ENGINES_BY_NAME[oneOf("to", to, TARGET_ENGINES)];
  const rendered = renderSource(sql, environment);
  const rendering = firstBuildOf(rendered);
  if (!("sql" in rendering)) {
    // A file of macros, or a disabled model, has nothing to translate.
    const isEmpty = rendered.renderings.length === 0 && rendered.findings.length === 0;
    return { diagnostics: toDiagnostics(sql, [isEmpty ? { ...rendering, severity: "info" } : rendering]) };
  }
  const report = (findings: readonly Finding[]): Diagnostic[] =>
    toDiagnostics(
      sql,
      findings.map((finding) => relocateFinding(finding, rendering.sql)),
    );
  const original = analyzeForExecution(rendering, {
    ...environment,
    dialect: "googlesql",
    knowsAllShards: true,
    destination: environment.dialect,
  });
  // The project is dropped from a table's name, so it need not be known.
  const hole =
    rendering.sql.holes.length > 0 &&
    findHole(rendering, original.file, (name) => !withoutUnknownProject(name).some(hasHole));
  if (hole) return { diagnostics: toDiagnostics(sql, [hole]) };
  const [tag] = original.file.template?.tags ?? [];
  const errors = [...original.file.findings, ...original.findings].map((finding): Finding => ({
    ...finding,
    severity: "error",
  }));
  if (tag)
    errors.push({
      rule: TRANSPILE_RULE,
      severity: "error",
      span: tag,
      message: "A template cannot be translated: render it first",
    });
  if (errors.length > 0) return { diagnostics: report(errors) };
  const edits = createsModels ? editsToCreateModel(original) : [];
  const sourceMap = SourceMap.ofEdits(edits);
  const built =
    edits.length > 0
      ? analyzeFile(parseFile(applyEdits(original.file.source, edits)), original.environment)
      : original;
  const relocated = (findings: readonly Finding[]): Finding[] =>
    findings.map((finding) => ({ ...finding, span: sourceMap.originOf(finding.span) }));
  const faults = [...built.file.findings, ...built.findings];
  if (faults.length > 0)
    return { diagnostics: report(relocated(faults).map((fault) => ({ ...fault, severity: "error" }))) };
  const translation = translateWithInference(built, (analysis) =>
    lowerAndTranslate(analysis, { engine, schemas: datasets, style, inlineHelpers }),
  );
  const others = otherScenarios(rendered, rendering).map((scenario) =>
    scenario === INCREMENTAL_SCENARIO ? "the incremental run" : scenario,
  );
  const message = `Only the first build is translated. Left out: ${others.join(", ")}`;
  return {
    ...(translation.findings.every(({ severity }) => severity !== "error") && { translation }),
    diagnostics: [
      ...toDiagnostics(
        sql,
        others.length > 0
          ? [{ rule: TRANSPILE_RULE, severity: "info", message, span: { start: 0, end: 0 } }]
          : [],
      ),
      ...report(relocated(translation.findings)),
    ],
  };
}

function lowerAndTranslate(original: Analysis, settings: TargetSettings): Translation {
  const { analysis, sourceMap } = transform(
    original,
    { target: "portable", rewrites: LOWERED_FIRST, style: settings.style },
    () => undefined,
  );
  const translation = transpileFile(analysis, settings);
  const findings = translation.findings.map((finding) => ({
    ...finding,
    span: sourceMap.originOf(finding.span),
  }));
  return { ...translation, findings };
}

function editsToCreateModel(analysis: RenderedAnalysis): TextEdit[] {
  const { name, isView, query } = analysis.rendering.output ?? {};
  const statement = query && statementsOfBuild(analysis).findLast(({ kind }) => kind === "Query");
  if (!name || !statement) return [];
  const { start } = statement.syntax;
  const text = `CREATE OR REPLACE ${isView ? "VIEW" : "TABLE"} ${quoteName(withoutUnknownProject(name).join("."))} AS `;
  return [{ start, end: start, text }];
}
