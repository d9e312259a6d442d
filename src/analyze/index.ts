// The analyzer resolves names and infers types. It turns a file's syntax tree into the resolved tree, in
// which every column has an identity and every coercion is explicit, and records in `Resolutions` which
// syntax node became which resolved node. No other layer resolves a name or infers a type.
//
// The analyzer must not report a false error. A value that cannot be known, such as a column of a table
// without a schema or a template hole, has the unknown type, which fits everywhere. An expression with an
// error becomes unknown too, so one mistake gives one error.

import type { Finding } from "../base/diagnostic.ts";
import { Catalog, type NameDefaults, type Schema } from "../catalog/catalog.ts";
import type { Engine } from "../sandbox/engine.ts";
import { type ParsedFile, skippedFile } from "../syntax/parser.ts";
import { findLegacyMeaning, type SourceLanguage } from "../syntax/recovery/legacy.ts";
import type * as syntax from "../syntax/tree.ts";
import type { Renderer, Rendering } from "../templates/rendering.ts";
import type { Column, Statement } from "./resolved/index.ts";
import { type AnalysisOptions, type Resolutions, Session } from "./session.ts";
import { resolveStatements } from "./statements/scripts.ts";

/** The options, and the schema that files are checked against. */
export interface Environment extends AnalysisOptions {
  readonly catalog: Schema;
  /** The project and dataset with which the catalog completes a name. */
  readonly defaults?: NameDefaults | undefined;
  /** What the user says that the file is written in, if not GoogleSQL. */
  readonly from?: SourceLanguage | undefined;
  /** Without one, every tag of a template is a hole. */
  readonly renderer?: Renderer | undefined;
  /** The JavaScript engine, for running the functions that are written in it. */
  readonly loadEngine?: (() => Engine) | undefined;
  /** For a file in a folder of migrations, the statements of those before it, in order. */
  readonly history?: (() => readonly syntax.Statement[]) | undefined;
}

export interface Analysis {
  readonly file: ParsedFile;
  readonly environment: Environment;
  /** Set if the file is SQL that a template gave. */
  readonly rendering?: Rendering;
  /** One for each of the file's top-level statements. */
  readonly statements: readonly Statement[];
  readonly resolutions: Resolutions;
  /** Script variables and routine parameters. */
  readonly variables: ReadonlySet<Column>;
  /** Name and type errors. Syntax errors are in `file.findings`. */
  readonly findings: readonly Finding[];
  /** Set if broken statements have been recovered, so that parts of the trees are guesses. It is the analysis without them. */
  readonly asWritten?: Analysis;
}

export function analyzeFile(file: ParsedFile, environment: Environment): Analysis {
  const { from, language, catalog } = environment;
  const mayBeLegacy = !language && file.statements.length > 0;
  const legacy = mayBeLegacy && findLegacyMeaning(file, from, (name) => !!catalog.routines.find([name]));
  // In legacy SQL, any other finding would be noise.
  if (legacy) return analyzeFile(skippedFile(file, legacy), environment);
  const session = new Session(environment, new Catalog(environment.catalog), file);
  const statements = resolveStatements(file.statements, { session, scope: undefined, ctes: undefined });
  return {
    file,
    environment,
    statements,
    resolutions: session.resolutions,
    variables: session.constants,
    findings: session.findings,
  };
}
