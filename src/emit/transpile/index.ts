/**
 * Translates a resolved GoogleSQL file to the SQL of a target engine, DuckDB or PostgreSQL.
 *
 * The same text often means something else there: NULL and NaN sort elsewhere, small integers have 32 bits,
 * structs match by name. So the translation starts from the resolved tree, where every type and coercion is
 * explicit. Scans are merged into SELECT blocks (`block.ts`), expressions become phrases of the output tree (`tree.ts`), with guards
 * where the engines differ (`functions/`, `casts/`), and `layout.ts` breaks the lines and puts the comments
 * back.
 *
 * A construct with no faithful translation is declined with a position, never approximated. Nothing here
 * resolves a name, infers a type or calls the evaluator, which checks the translations.
 */

import type { Analysis } from "../../analyze/index.ts";
import type { Finding, Severity } from "../../base/diagnostic.ts";
import { contains, type Span, within } from "../../base/span.ts";
import { isStackOverflow, STACK_OVERFLOW_MESSAGE } from "../../syntax/limits.ts";
import { DUCKDB } from "../duckdb/index.ts";
import { POSTGRES } from "../postgres/index.ts";
import { Declined, type EngineName, type TargetEngine } from "./engine.ts";
import { definitionsOfHelpers } from "./helpers.ts";
import { commentLines, layOutStatement, noteLines } from "./layout.ts";
import { withoutBlocks } from "./scripts.ts";
import { writeStatement } from "./statements.ts";
import type { Sql } from "./tree.ts";
import { type TargetSettings, Writer } from "./writer.ts";

export const ENGINES_BY_NAME: Readonly<Record<EngineName, TargetEngine>> = {
  duckdb: DUCKDB,
  postgres: POSTGRES,
};

export const TRANSPILE_RULE = "transpile";

export interface Translation {
  readonly text: string;
  readonly findings: readonly Finding[];
  /** The engine's marker for each query parameter that has no value, by lower-case name. */
  readonly parameters: ReadonlyMap<string, string>;
  /** The length of the text without the types and functions that it declares for its own use. */
  readonly sizeWithoutHelpers: number;
}

/**
 * The file in the target engine's SQL, with an error for each statement that is declined. The text is usable
 * only if there is no error.
 */
export function transpileFile(analysis: Analysis, settings: TargetSettings): Translation {
  const { file, statements } = analysis;
  const writer = new Writer(analysis, settings);
  const findings: Finding[] = [];
  const written: Sql[] = [];
  let start = 0;
  const texts = withoutBlocks(statements).map((statement) => {
    const node = statement.syntax;
    const report = (severity: Severity, message: string, span: Span = node): void =>
      void findings.push({
        rule: TRANSPILE_RULE,
        severity,
        message,
        span: contains(node, span) ? span : node,
      });
    const comments = within(file.comments, { start, end: (start = node.end) });
    const [before, inside] = [
      comments.filter((comment) => comment.start < node.start),
      comments.filter((comment) => comment.start >= node.start),
    ];
    const assumed = writer.assumptions.size;
    try {
      const translated = writeStatement(statement, writer, (message) => report("warning", message));
      for (const [message, span] of [...writer.assumptions].slice(assumed)) report("warning", message, span);
      written.push(...translated);
      const laidOut = translated.map((sql, index) =>
        layOutStatement(sql, file, index === translated.length - 1 ? inside : [], settings.style),
      );
      return [...(translated.length > 0 ? before : comments).flatMap(commentLines), ...laidOut].join("\n");
    } catch (error) {
      if (error instanceof Declined) report("error", error.messageFor(settings.engine.title), error.span);
      else if (isStackOverflow(error)) report("error", STACK_OVERFLOW_MESSAGE);
      else throw error;
      return "";
    }
  });
  const rest = within(file.comments, { start, end: Infinity }).flatMap(commentLines).join("\n");
  const preamble = [
    ...writer.declarations.values(),
    ...definitionsOfHelpers([...writer.importedFunctions, ...written], writer),
    ...new Set(writer.importedFunctions),
  ]
    .map((sql) => layOutStatement(sql, file, [], settings.style))
    .join("\n");
  const { parameters } = writer;
  const legend = [...parameters].flatMap(([name, marker]) =>
    marker === `$${name}` ? [] : `-- ${marker} is @${name.replace(/\s/g, " ")}.`,
  );
  const text = [
    [...Array.from(writer.assumptions.keys(), noteLines), ...legend].join("\n"),
    preamble,
    ...texts,
    rest,
  ]
    .filter(Boolean)
    .map((part) => `${part}\n`)
    .join("\n");
  return { text, findings, parameters, sizeWithoutHelpers: text.length - preamble.length };
}
